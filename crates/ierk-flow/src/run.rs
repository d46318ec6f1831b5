//! One method's run, with the watch on its energy.

use serde::Serialize;

use crate::problem::is_bounded;
use crate::schedule::Schedule;
use crate::{Error, Indicators, Problem, Scheme, Stepper};

/// A rise of the energy by less than this share of its size counts as rounding.
const ROUNDING: f64 = 1e-12;

/// A stage whose energy is above the energy at the start of its step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rise {
    /// When the step starts.
    pub time: f64,
    /// The row of the tableau, from 1; weights that differ from the last rows count as one more.
    pub stage: usize,
    /// By how much the energy is higher.
    pub amount: f64,
}

/// What one method did.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The method's name.
    pub method: String,
    /// What the analysis says about the method, if the scheme came from a family.
    #[serde(flatten)]
    pub indicators: Option<Indicators>,
    /// The step size.
    pub tau: f64,
    /// The stabiliser.
    pub kappa: f64,
    /// The largest |u| at any stage, where κ was certified for a bound on it.
    pub largest_u: Option<f64>,
    /// Whether no step raised the energy beyond rounding.
    pub monotone: bool,
    /// The first stage at which the energy was higher, beyond rounding, than at the start of the step.
    pub first_rise: Option<Rise>,
    /// The end of the step in which the energy passed 1e100. The run stops there.
    pub blew_up_at: Option<f64>,
    /// The energy at the final time; `None` after a blow-up.
    pub final_energy: Option<f64>,
    /// `Σ τ |E_n − E_ref(t_n)|`; `None` without a reference or after a blow-up.
    pub deviation: Option<f64>,
    /// The place among the runs by deviation, from 1.
    pub rank: Option<usize>,
    /// The times of the steps that were kept, from zero.
    pub time: Vec<f64>,
    /// The energy at those times.
    pub energy: Vec<f64>,
    /// The solution at the final time; empty after a blow-up.
    pub solution: Vec<f64>,
}

impl Run {
    /// The energy at a time between kept steps, by linear interpolation.
    pub(crate) fn energy_at(&self, time: f64) -> Result<f64, Error> {
        let after = self.time.partition_point(|&kept| kept < time).max(1);
        if after >= self.time.len() {
            return Err(Error::ReferenceEnds { time: self.time.last().copied().unwrap_or(0.0) });
        }
        let share = (self.time[after] - time) / (self.time[after] - self.time[after - 1]);
        Ok(self.energy[after] + share * (self.energy[after - 1] - self.energy[after]))
    }
}

fn largest_of(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, u| u.abs().max(largest))
}

/// A run under way.
pub(crate) struct Runner<'a> {
    stepper: Stepper<'a>,
    scheme: &'a Scheme,
    /// How many of its own steps it takes for each step of the schedule.
    parts: u64,
    keep_every: Option<u64>,
    /// The least size against which rounding is judged.
    energy_scale: f64,
    pub(crate) run: Run,
    /// The energies after the steps of the latest call to `advance`.
    pub(crate) latest: Vec<f64>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        scheme: &'a Scheme,
        kappa: f64,
        (schedule, parts): (&Schedule, u64),
        keep_every: Option<u64>,
    ) -> Result<Self, Error> {
        let stepper = Stepper::new(problem, scheme, kappa)?;
        let run = Run {
            method: scheme.name().to_owned(),
            indicators: scheme.indicators().cloned(),
            tau: schedule.tau / parts as f64,
            kappa,
            largest_u: None,
            monotone: true,
            first_rise: None,
            blew_up_at: None,
            final_energy: None,
            deviation: None,
            rank: None,
            time: keep_every.iter().map(|_| 0.0).collect(),
            energy: keep_every.iter().map(|_| stepper.energy()).collect(),
            solution: Vec::new(),
        };
        // At a minimum of zero energy, rounding in the solution shows as its square.
        let energy_scale = stepper.energy().abs() + ROUNDING * problem.grid().length();
        Ok(Self { stepper, scheme, parts, keep_every, energy_scale, run, latest: Vec::new() })
    }

    pub(crate) fn watching_size(mut self) -> Self {
        self.run.largest_u = Some(largest_of(self.stepper.solution()));
        self
    }

    pub(crate) fn advance(&mut self, schedule: &Schedule, steps: impl Iterator<Item = u64>) {
        self.latest.clear();
        for step in steps {
            let survived = self.run.blew_up_at.is_none()
                && schedule.pieces(step, self.parts).all(|(tau, time)| self.watched_step(tau, time));
            if !survived {
                return;
            }
            self.latest.push(self.stepper.energy());
            if self.keep_every.is_some_and(|every| step.is_multiple_of(every) || step == schedule.steps) {
                self.run.time.push(self.stepper.time());
                self.run.energy.push(self.stepper.energy());
            }
        }
    }

    /// False when the step blows up.
    fn watched_step(&mut self, tau: f64, end: f64) -> bool {
        let (time, before) = (self.stepper.time(), self.stepper.energy());
        match &mut self.run.largest_u {
            Some(largest) => self.stepper.step_observed(tau, end, |u| *largest = largest.max(largest_of(u))),
            None => self.stepper.step_to(tau, end),
        }
        let ceiling = before + ROUNDING * self.energy_scale.max(before.abs());
        let has_risen = |energy: f64| energy > ceiling || !is_bounded(energy);
        let mut stages = self.scheme.stages.iter().zip(self.stepper.stage_energies());
        if self.run.first_rise.is_none()
            && let Some((stage, energy)) = stages.find(|(_, energy)| has_risen(**energy))
        {
            self.run.first_rise = Some(Rise { time, stage: stage.row, amount: energy - before });
        }
        self.run.monotone &= !has_risen(self.stepper.energy());
        self.run.blew_up_at = (!is_bounded(self.stepper.energy())).then_some(end);
        self.run.blew_up_at.is_none()
    }

    pub(crate) fn finish(self) -> Run {
        match self.run.blew_up_at {
            Some(_) => Run { deviation: None, ..self.run },
            None => Run {
                final_energy: Some(self.stepper.energy()),
                solution: self.stepper.solution().to_vec(),
                ..self.run
            },
        }
    }
}
