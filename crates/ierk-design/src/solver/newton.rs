//! A damped Newton method behind argmin's `Solver`.

use argmin::core::{Error, IterState, KV, Problem, Solver, State, TerminationReason};
use nalgebra::DVector;

use super::Stop;
use super::merit::{Merit, Step};

pub(super) type Iterate = IterState<DVector<f64>, (), (), (), (), f64>;

/// Minimises a [`Merit`] by Newton steps with Levenberg-Marquardt damping and second-order corrections.
///
/// Damping gives steps of least norm, so the equations may be under-determined or redundant, as order conditions are.
/// Reference: Nocedal and Wright, Numerical Optimization, on least squares and on augmented Lagrangians.
pub(super) struct Newton<'a> {
    stop: Stop<'a>,
    goal: Goal,
    damping: f64,
    /// The forces that the last step predicted. Unlike those at the point reached, they are not swamped by a stiff
    /// spring's second-order stretch.
    forces: Option<Vec<f64>>,
    /// The merit when progress was last judged.
    milestone: f64,
    /// A step that gains less than this ends a round of [`Goal::Optimum`].
    least_gain: f64,
    round_length: usize,
    rounds: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// A zero of a sum of squares, by Gauss-Newton steps.
    Zero,
    /// A constrained minimum, by exact Hessians and rounds of multiplier updates.
    Optimum,
}

const LEAST_DAMPING: f64 = 1e-14;
const MOST_DAMPING: f64 = 1e14;
const CORRECTIONS: usize = 4;
/// The sum of squares at which only rounding errors are left.
const SOLVED: f64 = 1e-30;
/// Least squares gives up when this many steps gain less than a tenth.
const PATIENCE: u64 = 15;
const LONGEST_ROUND: usize = 150;
/// The longest rounds with cones. A step gains about as much as the barrier is high, so the late rounds only polish.
const BARRIER_ROUNDS: [usize; 7] = [70, 60, 40, 20, 10, 10, 10];

impl<'a> Newton<'a> {
    pub(super) fn new(goal: Goal, damping: f64, stop: Stop<'a>) -> Self {
        Self {
            stop,
            goal,
            damping,
            forces: None,
            milestone: f64::INFINITY,
            least_gain: 1e-5,
            round_length: 0,
            rounds: 0,
        }
    }

    /// Moves `point` downhill, and returns the gain that the model promised; 0 when there is no way down.
    fn descend(&mut self, merit: &mut Merit, point: &mut DVector<f64>) -> f64 {
        if self.goal == Goal::Optimum && self.forces.is_none() {
            let outputs = merit.outputs(point);
            self.forces = Some(merit.forces(&outputs));
        }
        let outputs = merit.expand(point, self.forces.as_deref());
        let before = merit.value(&outputs);
        while self.damping < MOST_DAMPING && before.is_finite() {
            if let Some(step) = merit.step(&outputs, self.damping) {
                let promised = before - step.merit;
                if promised.abs() <= 1e-14 * before.abs() {
                    break;
                }
                if promised > 0.0 {
                    let (trial, after) = corrected(merit, point, &step, before - 0.75 * promised);
                    let ratio = (before - after) / promised;
                    if ratio > 0.01 {
                        let factor = if ratio > 0.75 && step.share > 0.5 {
                            0.3
                        } else if ratio > 0.25 {
                            1.0
                        } else {
                            2.0
                        };
                        self.damping = (self.damping * factor).max(LEAST_DAMPING);
                        if self.goal == Goal::Optimum {
                            self.forces = Some(step.forces);
                        }
                        *point = trial;
                        return promised;
                    }
                }
            }
            merit.release_bounds(&outputs);
            self.damping *= 3.0;
        }
        0.0
    }

    fn is_finished(&mut self, merit: &mut Merit, outputs: &[f64], gain: f64, iteration: u64) -> bool {
        if self.goal == Goal::Zero {
            let value = merit.value(outputs);
            let stalled = iteration.is_multiple_of(PATIENCE)
                && value > 0.9 * std::mem::replace(&mut self.milestone, value);
            return gain == 0.0 || value < SOLVED || stalled;
        }
        self.round_length += 1;
        let (longest, least_gain) = match merit.has_cones() {
            true => (BARRIER_ROUNDS[self.rounds], 20.0 * self.least_gain),
            false => (LONGEST_ROUND, self.least_gain),
        };
        if gain > least_gain && self.round_length < longest {
            return false;
        }
        self.round_length = 0;
        self.damping = self.damping.min(1.0);
        let moved = merit.adapt(outputs, 5.0);
        self.least_gain = (self.least_gain * 0.3).max(1e-7);
        self.rounds += 1;
        moved < 1e-8 || (merit.has_cones() && self.rounds == BARRIER_ROUNDS.len())
    }
}

/// The end of the step and its merit, bent back towards the constraints until the merit is `good_enough`.
fn corrected(merit: &mut Merit, point: &DVector<f64>, step: &Step, good_enough: f64) -> (DVector<f64>, f64) {
    let mut trial = point + &step.change;
    let mut outputs = merit.outputs(&trial);
    let mut value = merit.value(&outputs);
    for _ in 0..CORRECTIONS {
        if value <= good_enough {
            break;
        }
        let next = &trial + merit.correction(step, &outputs);
        outputs = merit.outputs(&next);
        let next_value = merit.value(&outputs);
        if next_value >= value {
            break;
        }
        (trial, value) = (next, next_value);
    }
    (trial, value)
}

impl Solver<Merit<'_>, Iterate> for Newton<'_> {
    fn name(&self) -> &str {
        "damped Newton"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<Merit<'_>>,
        mut state: Iterate,
    ) -> Result<(Iterate, Option<KV>), Error> {
        let (Some(merit), Some(mut point)) = (problem.problem.as_mut(), state.take_param()) else {
            return Err(Error::msg("the solver needs a problem and a starting point"));
        };
        let gain = self.descend(merit, &mut point);
        let outputs = merit.outputs(&point);
        let finished = self.is_finished(merit, &outputs, gain, state.get_iter());
        let state = state.param(point).cost(merit.value(&outputs));
        Ok(match finished {
            true => (state.terminate_with(TerminationReason::SolverConverged), None),
            false if (self.stop)() => (state.terminate_with(TerminationReason::Interrupt), None),
            false => (state, None),
        })
    }
}
