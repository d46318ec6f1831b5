//! Every method on one problem, at each amount of work.

use ierk_flow::{Run, Scheme, SimulateOptions};
use rayon::prelude::*;

use crate::pages::PageError;
use crate::pages::cases::{Case, REFERENCE_TAU};
use crate::pages::trial::{Trial, deviation, scheme};

/// The reference's steps for each evaluation of the nonlinear term. So every step ends where one of the reference does.
const SPACINGS: [f64; 5] = [60.0, 30.0, 15.0, 8.0, 4.0];
/// The stabilisers that a rival may choose from.
pub(super) const KAPPAS: [f64; 5] = [0.0, 0.5, 1.0, 2.0, 4.0];
/// The bound on |u| for which κ is certified.
pub(super) const BOUND: f64 = 1.0;

/// The amounts of work, in evaluations for each unit of time.
pub(super) fn works() -> [f64; 5] {
    SPACINGS.map(|spacing| 1.0 / (spacing * REFERENCE_TAU))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// The `ec` methods.
    Certified,
    /// The `es` methods.
    Sufficient,
    Paper,
    Established,
}

pub(super) struct Entrant {
    pub(super) scheme: Scheme,
    pub(super) kind: Kind,
}

impl Entrant {
    /// Whether it chooses its κ with hindsight.
    pub(super) fn is_rival(&self) -> bool {
        matches!(self.kind, Kind::Paper | Kind::Established)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Measure {
    Deviation,
    Error,
}

impl Measure {
    pub(super) const BOTH: [Self; 2] = [Self::Deviation, Self::Error];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Deviation => "energy deviation",
            Self::Error => "solution error",
        }
    }

    /// Infinite after a blow-up.
    fn of(self, run: &Run, trial: &Trial) -> f64 {
        let gaps = run.solution.iter().zip(&trial.reference.solution).map(|(u, truth)| (u - truth).abs());
        match self {
            Self::Deviation => deviation(run),
            Self::Error => gaps.reduce(f64::max).unwrap_or(f64::INFINITY),
        }
    }
}

/// A measure, and the run that it was taken from.
pub(super) struct Score {
    pub(super) value: f64,
    pub(super) tau: f64,
    pub(super) kappa: f64,
    pub(super) monotone: bool,
    pub(super) largest_u: Option<f64>,
}

pub(super) struct Contest {
    pub(super) case: &'static Case,
    /// By entrant, amount of work and measure.
    scores: Vec<Vec<[Score; 2]>>,
    /// Each measure of the reference's own method, at twice its step.
    resolutions: [f64; 2],
}

impl Contest {
    pub(super) fn run(case: &'static Case, entrants: &[Entrant]) -> Result<Self, PageError> {
        let trial = case.trial()?;
        let at_each_work = |entrant: &Entrant| {
            SPACINGS.par_iter().map(|spacing| best_scores(&trial, entrant, spacing * REFERENCE_TAU)).collect()
        };
        let scores = entrants.par_iter().map(at_each_work).collect::<Result<_, _>>()?;
        let coarser = run(&trial, &scheme("ierk4-a2")?, 2.0 * REFERENCE_TAU, Some(0.0))?;
        Ok(Self { case, scores, resolutions: Measure::BOTH.map(|measure| measure.of(&coarser, &trial)) })
    }

    pub(super) fn score(&self, entrant: usize, work: usize, measure: Measure) -> &Score {
        &self.scores[entrant][work][measure as usize]
    }

    pub(super) fn resolution(&self, measure: Measure) -> f64 {
        self.resolutions[measure as usize]
    }

    /// How many times closer one entrant is than another. No value counts as less than the resolution.
    pub(super) fn gain(&self, own: usize, other: usize, work: usize, measure: Measure) -> f64 {
        let value = |entrant| self.score(entrant, work, measure).value.max(self.resolution(measure));
        if value(own).is_finite() { value(other) / value(own) } else { 0.0 }
    }

    /// The closest of these entrants.
    pub(super) fn best(&self, among: &[usize], work: usize, measure: Measure) -> usize {
        let value = |entrant: usize| self.score(entrant, work, measure).value;
        among.iter().copied().min_by(|&x, &y| value(x).total_cmp(&value(y))).unwrap_or(0)
    }
}

fn best_scores(trial: &Trial, entrant: &Entrant, time_per_evaluation: f64) -> Result<[Score; 2], PageError> {
    let tau = entrant.scheme.evaluations() as f64 * time_per_evaluation;
    let kappas = if entrant.is_rival() { KAPPAS.map(Some).to_vec() } else { vec![None] };
    let runs = kappas.into_iter().map(|kappa| run(trial, &entrant.scheme, tau, kappa));
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    Ok(Measure::BOTH.map(|measure| {
        let score = |run: &Run| {
            let &Run { kappa, monotone, largest_u, .. } = run;
            Score { value: measure.of(run, trial), tau, kappa, monotone, largest_u }
        };
        runs.iter().map(score).min_by(|x, y| x.value.total_cmp(&y.value)).expect("there is a run")
    }))
}

/// Without a `kappa`, the certified one is taken.
fn run(trial: &Trial, scheme: &Scheme, tau: f64, kappa: Option<f64>) -> Result<Run, PageError> {
    let mut options = SimulateOptions::new(tau, kappa.unwrap_or(0.0), trial.final_time);
    (options.keep_every, options.auto_kappa) = (None, kappa.is_none().then_some(BOUND));
    Ok(trial.simulate(std::slice::from_ref(scheme), options)?.runs.remove(0))
}
