//! The energy of several methods over time, and their deviation from a reference.

use rayon::prelude::*;
use serde::Serialize;

use crate::error::{positive, require};
use crate::run::Runner;
use crate::schedule::Schedule;
use crate::stabiliser::least_kappa;
use crate::{Error, Problem, Progress, Run, Scheme};

/// All runs advance in batches of about this many steps times grid points, and are then compared.
/// So the reference needs no memory for its whole curve.
const BATCH_WORK: u64 = 1 << 21;

/// Where the energy to compare with comes from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reference<'a> {
    /// A run beside the others.
    Computed {
        /// Its method.
        scheme: &'a Scheme,
        /// Its largest step size. It takes a whole number of steps for each step of the others.
        tau: f64,
        /// Its stabiliser.
        kappa: f64,
    },
    /// The kept curve of an earlier run, interpolated linearly.
    Recorded(&'a Run),
}

/// How to run [`simulate`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct SimulateOptions<'a> {
    /// The step size. The last step is shorter if the final time is no multiple of it.
    pub tau: f64,
    /// The stabiliser κ.
    pub kappa: f64,
    /// With this bound on |u|, each method runs with the least κ that is certified for it, in place of `kappa`.
    pub auto_kappa: Option<f64>,
    /// When to stop.
    pub final_time: f64,
    /// Keep the energy at every n-th step and the last. With `None`, memory does not grow with the steps.
    pub keep_every: Option<u64>,
    /// What to measure deviations from.
    pub reference: Option<Reference<'a>>,
    /// Who to tell about progress.
    pub progress: Option<Progress<'a>>,
}

impl SimulateOptions<'_> {
    /// Keeps every step, and has no reference.
    pub fn new(tau: f64, kappa: f64, final_time: f64) -> Self {
        Self {
            tau,
            kappa,
            auto_kappa: None,
            final_time,
            keep_every: Some(1),
            reference: None,
            progress: None,
        }
    }
}

/// The result of [`simulate`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The step size.
    pub tau: f64,
    /// The stabiliser; where each run has its own, the largest.
    pub kappa: f64,
    /// The bound on |u| for which each run's κ was certified, if it was.
    pub bound: Option<f64>,
    /// The final time.
    pub final_time: f64,
    /// The number of steps.
    pub steps: u64,
    /// The grid points.
    pub x: Vec<f64>,
    /// One per method, in the order given.
    pub runs: Vec<Run>,
    /// The reference, if it was computed here.
    pub reference: Option<Run>,
}

/// Runs each method on the problem, in parallel, watching the energy at every stage.
pub fn simulate(
    problem: &Problem,
    schemes: &[Scheme],
    options: &SimulateOptions,
) -> Result<Simulation, Error> {
    let &SimulateOptions { tau, kappa, auto_kappa: bound, final_time, keep_every, reference, progress } =
        options;
    let schedule = Schedule::new(tau, final_time)?;
    if let Some(every) = keep_every {
        require(every > 0, "the distance between kept steps", "at least 1", 0.0)?;
        let points = schedule.steps / every * schemes.len() as u64;
        if points > 10_000_000 {
            return Err(Error::CurvesTooLong { points });
        }
    }
    let start = |scheme, kappa, parts| Runner::new(problem, scheme, kappa, (&schedule, parts), keep_every);
    let runner = |scheme| match bound {
        Some(bound) => Ok(start(scheme, least_kappa(problem, scheme, &schedule, bound)?, 1)?.watching_size()),
        None => start(scheme, kappa, 1),
    };
    let mut runners = schemes.iter().map(runner).collect::<Result<Vec<_>, _>>()?;
    let kappa = runners.iter().map(|runner| runner.run.kappa).reduce(f64::max).unwrap_or(kappa);
    let mut parts = 1;
    if let Some(Reference::Computed { scheme, tau: fine, kappa }) = reference {
        positive("the reference's step size", fine)?;
        Schedule::new(fine, final_time)?;
        parts = Schedule::new(fine, schedule.size(1))?.steps;
        runners.push(start(scheme, kappa, parts)?);
    }

    let batch = (BATCH_WORK / (parts * problem.initial.len() as u64)).clamp(1, 1 << 13);
    for first in (1..=schedule.steps).step_by(batch as usize) {
        let steps = first..=schedule.steps.min(first + batch - 1);
        let advance = |runner: &mut Runner| runner.advance(&schedule, steps.clone());
        match runners.as_mut_slice() {
            [only] => advance(only),
            several => several.par_iter_mut().with_max_len(1).for_each(advance),
        }
        let (methods, computed) = runners.split_at_mut(schemes.len());
        let truth = match (reference, computed) {
            (Some(Reference::Recorded(run)), _) => {
                steps.clone().map(|step| run.energy_at(schedule.time(step))).collect::<Result<_, _>>()?
            }
            (_, [runner]) => match runner.run.blew_up_at {
                Some(time) => return Err(Error::ReferenceEnds { time }),
                None => runner.latest.clone(),
            },
            _ => Vec::new(),
        };
        for runner in methods.iter_mut().filter(|_| reference.is_some()) {
            let pairs = steps.clone().zip(runner.latest.iter().zip(&truth));
            let area: f64 =
                pairs.map(|(step, (energy, truth))| schedule.size(step) * (energy - truth).abs()).sum();
            *runner.run.deviation.get_or_insert(0.0) += area;
        }
        progress.inspect(|tell| tell(*steps.end() as f64 / schedule.steps as f64));
        if runners.iter().all(|runner| runner.run.blew_up_at.is_some()) {
            break;
        }
    }

    let mut runs: Vec<Run> = runners.into_iter().map(Runner::finish).collect();
    let reference = runs.split_off(schemes.len()).pop();
    let deviations: Vec<f64> = runs.iter().filter_map(|run| run.deviation).collect();
    for run in &mut runs {
        run.rank = run.deviation.map(|own| 1 + deviations.iter().filter(|&&other| other < own).count());
    }
    let x = problem.grid().nodes().collect();
    Ok(Simulation { tau, kappa, bound, final_time, steps: schedule.steps, x, runs, reference })
}
