//! Errors and observed orders over halved steps.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use crate::error::require;
use crate::problem::is_bounded;
use crate::schedule::Schedule;
use crate::{Error, Indicators, Problem, Progress, Scheme, Stepper};

/// Progress is told after this many steps.
const STEPS_PER_TICK: u64 = 256;

/// How to run [`converge`].
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct ConvergeOptions<'a> {
    /// The largest step size.
    pub tau: f64,
    /// The stabiliser κ.
    pub kappa: f64,
    /// When each run stops.
    pub final_time: f64,
    /// How often the step is halved.
    pub halvings: u32,
    /// Who to tell about progress.
    pub progress: Option<Progress<'a>>,
}

impl ConvergeOptions<'_> {
    /// Runs with `tau`, `tau/2`, … `tau/2^halvings`.
    pub fn new(tau: f64, kappa: f64, final_time: f64, halvings: u32) -> Self {
        Self { tau, kappa, final_time, halvings, progress: None }
    }
}

/// One method's errors.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ErrorCurve {
    /// The method's name.
    pub method: String,
    /// What the analysis says about the method, if the scheme came from a family.
    #[serde(flatten)]
    pub indicators: Option<Indicators>,
    /// The step sizes, descending.
    pub tau: Vec<f64>,
    /// The largest error over all steps and grid points; `None` after a blow-up.
    pub error: Vec<Option<f64>>,
    /// The binary logarithm of the previous error over this one; `None` for the first.
    pub observed_order: Vec<Option<f64>>,
    /// Whether each error is so small that rounding may have made it.
    pub rounding: Vec<bool>,
}

impl ErrorCurve {
    /// The observed orders that rounding has no part in, each with its step, from the largest step down.
    pub fn clear_orders(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        let clear = (0..self.tau.len()).filter(|&k| !self.rounding[k]);
        clear.filter_map(|k| Some((self.observed_order[k]?, self.tau[k])))
    }

    /// The last of [`Self::clear_orders`], unless the run with the smallest step blew up.
    pub fn settled_order(&self) -> Option<(f64, f64)> {
        (*self.error.last()?).and(self.clear_orders().next_back())
    }
}

/// Which errors are within reach of rounding. It grows with the number of steps, by about an epsilon each, and shows
/// where tiny errors stop falling.
fn near_rounding(errors: &[Option<f64>], steps: impl Iterator<Item = u64>) -> Vec<bool> {
    const CLEARANCE: f64 = 50.0;
    const TINY: f64 = 1e-9;
    let size = |k: usize| errors[k].unwrap_or(f64::INFINITY);
    let least = (0..errors.len()).min_by(|&j, &k| size(j).total_cmp(&size(k)));
    let stalled = least.and_then(|k| *errors.get(k + 1)?).filter(|&error| error < TINY).unwrap_or(0.0);
    let floor = |steps: u64| CLEARANCE * (f64::EPSILON * steps as f64).max(stalled / 2.0);
    let mut reached = false;
    let mark = |(k, steps)| {
        reached |= size(k) <= floor(steps);
        reached
    };
    steps.enumerate().map(mark).collect()
}

/// The result of [`converge`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Convergence {
    /// The stabiliser.
    pub kappa: f64,
    /// The final time.
    pub final_time: f64,
    /// Whether errors are taken against an exact solution; if not, against the run with half the step.
    pub exact_solution: bool,
    /// One per method, in the order given.
    pub runs: Vec<ErrorCurve>,
}

/// Runs each method with each step size, in parallel.
pub fn converge(
    problem: &Problem,
    schemes: &[Scheme],
    options: &ConvergeOptions,
) -> Result<Convergence, Error> {
    let &ConvergeOptions { tau, kappa, final_time, halvings, progress } = options;
    Schedule::new(tau, final_time)?;
    // A longer step would be cut to the final time, and halving it would change nothing.
    require(tau <= final_time, "the step size tau", "at most the final time", tau)?;
    require(halvings <= 30, "the number of halvings", "at most 30", halvings.into())?;
    let taus: Vec<f64> = (0..=halvings).map(|k| tau / f64::from(1 << k)).collect();
    let schedules = taus.iter().map(|&tau| Schedule::new(tau, final_time)).collect::<Result<Vec<_>, _>>()?;

    let total = schedules.iter().map(|schedule| schedule.steps as f64).sum::<f64>() * schemes.len() as f64;
    let done = AtomicU64::new(0);
    let tick = || {
        progress.inspect(|tell| tell(done.fetch_add(STEPS_PER_TICK, Ordering::Relaxed) as f64 / total));
    };
    let curve = |scheme: &Scheme| {
        let errors =
            schedules.par_iter().with_max_len(1).map(|s| largest_error(problem, scheme, kappa, s, &tick));
        let error: Vec<Option<f64>> = errors.collect::<Result<_, Error>>()?;
        let orders =
            error.windows(2).map(|pair| Some((pair[0]? / pair[1]?).log2()).filter(|p| p.is_finite()));
        let observed_order = std::iter::once(None).chain(orders).collect();
        let (method, indicators) = (scheme.name().to_owned(), scheme.indicators().cloned());
        let rounding = near_rounding(&error, schedules.iter().map(|schedule| schedule.steps));
        Ok(ErrorCurve { method, indicators, tau: taus.clone(), error, observed_order, rounding })
    };
    let runs = schemes.par_iter().map(curve).collect::<Result<_, Error>>()?;
    Ok(Convergence { kappa, final_time, exact_solution: problem.forced, runs })
}

fn largest_error(
    problem: &Problem,
    scheme: &Scheme,
    kappa: f64,
    schedule: &Schedule,
    tick: &impl Fn(),
) -> Result<Option<f64>, Error> {
    let start = || Stepper::new(problem, scheme, kappa);
    let (mut stepper, mut finer) = (start()?, (!problem.forced).then(start).transpose()?);
    let mut largest = 0f64;
    for step in 1..=schedule.steps {
        stepper.step_to(schedule.size(step), schedule.time(step));
        if let Some(finer) = &mut finer {
            schedule.pieces(step, 2).for_each(|(tau, time)| finer.step_to(tau, time));
        }
        if !finer.iter().chain([&stepper]).all(|run| is_bounded(run.energy())) {
            return Ok(None);
        }
        let (factor, truth) = match &finer {
            Some(finer) => (1.0, finer.solution()),
            None => ((-stepper.time()).exp(), problem.initial.as_slice()),
        };
        let errors = stepper.solution().iter().zip(truth).map(|(u, truth)| (u - factor * truth).abs());
        largest = errors.fold(largest, f64::max);
        if step.is_multiple_of(STEPS_PER_TICK) {
            tick();
        }
    }
    Ok(Some(largest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_shows_by_the_number_of_steps_or_by_a_stall() {
        let first = |errors: &[f64], steps: u64| {
            let errors: Vec<_> = errors.iter().copied().map(Some).collect();
            near_rounding(&errors, (0..errors.len()).map(|k| steps << k)).iter().position(|&near| near)
        };
        assert_eq!(first(&[1e-9, 6e-11, 4e-12], 10), None);
        assert_eq!(first(&[1e-9, 6e-11, 4e-12], 1000), Some(2));
        assert_eq!(first(&[1e-6, 6e-8, 4e-9, 3e-10, 5e-10], 10), Some(2));
        assert_eq!(first(&[1e-3, 6e-5, 8e-5], 10), None);
    }
}
