//! Constrained minimisation over a tape, on argmin's executor.

mod cone;
mod dense;
mod merit;
mod newton;
mod term;

use argmin::core::Executor;
use nalgebra::DVector;

use crate::tape::Tape;
pub(crate) use cone::{Cone, triangle};
use merit::Merit;
use newton::{Goal, Iterate, Newton};
pub(crate) use term::Term;

/// A point counts as feasible when no constraint is off by more than this.
pub(crate) const FEASIBLE: f64 = 1e-12;
/// A minimum within cones has cost so much that a projection which gets this close is given more steps.
const NEARLY_FEASIBLE: f64 = 1e-6;

/// Where a solver stopped.
pub(crate) struct Solution {
    pub(crate) point: Vec<f64>,
    /// The most by which a constraint is off.
    pub(crate) violation: f64,
}

impl Solution {
    pub(crate) fn feasible(self) -> Option<Vec<f64>> {
        (self.violation <= FEASIBLE).then_some(self.point)
    }
}

/// What a solver makes of the cones at first.
#[derive(Clone, Copy)]
struct Walls {
    stiffness: f64,
    barrier: f64,
    /// A factor on their floors.
    height: f64,
}

impl Walls {
    const SOFT: Self = Self { stiffness: 0.01, barrier: 0.0, height: 1.0 };

    /// Softer walls let a start slip to degenerate methods on the boundary. Higher ones leave room for a projection.
    fn hard(barrier: f64) -> Self {
        Self { stiffness: 1e8, barrier, height: 1.05 }
    }
}

/// Asked after every step whether to give up.
pub(crate) type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Solves problems that are sums of terms over one tape, always within the same cones.
#[derive(Clone, Copy)]
pub(crate) struct Optimiser<'a> {
    tape: &'a Tape,
    cones: &'a [Cone],
    stop: Stop<'a>,
}

impl<'a> Optimiser<'a> {
    pub(crate) fn new(tape: &'a Tape, cones: &'a [Cone]) -> Self {
        Self { tape, cones, stop: &|| false }
    }

    pub(crate) fn stopping(self, stop: Stop<'a>) -> Self {
        Self { stop, ..self }
    }

    /// Satisfies the constraints among `terms`, from a `point` that may be far off.
    pub(crate) fn satisfy(&self, terms: &[Term], point: &[f64]) -> Solution {
        self.least_squares(terms, point, 1.0, 400)
    }

    /// The same from a `point` that is close.
    pub(crate) fn project(&self, terms: &[Term], point: &[f64]) -> Solution {
        self.least_squares(terms, point, 1e-7, 25)
    }

    /// Minimises the costs among `terms` under the constraints.
    pub(crate) fn minimise(&self, terms: &[Term], point: &[f64]) -> Solution {
        self.descend(terms, point, 1.0, 1500, Walls::hard(2e-3))
    }

    /// A few steps of the same, from a `point` that is close to the minimum.
    pub(crate) fn improve(&self, terms: &[Term], point: &[f64]) -> Solution {
        self.descend(terms, point, 1e-2, 12, Walls::hard(1e-5))
    }

    fn descend(&self, terms: &[Term], point: &[f64], damping: f64, steps: u64, walls: Walls) -> Solution {
        let point =
            self.run(terms.to_vec(), walls, point, Newton::new(Goal::Optimum, damping, self.stop), steps);
        let near = self.project(terms, &point);
        match !self.cones.is_empty() && (FEASIBLE..NEARLY_FEASIBLE).contains(&near.violation) {
            true => self.least_squares(terms, &near.point, 1e-9, 200),
            false => near,
        }
    }

    fn least_squares(&self, terms: &[Term], point: &[f64], damping: f64, steps: u64) -> Solution {
        let residuals: Vec<Term> = terms.iter().filter_map(Term::as_residual).collect();
        let point = self.run(
            residuals.clone(),
            Walls::SOFT,
            point,
            Newton::new(Goal::Zero, damping, self.stop),
            steps,
        );
        let outputs = self.tape.values(&point);
        let violations = residuals.iter().map(|term| term.violation(outputs[term.output]));
        let violations = violations.chain(self.cones.iter().map(|cone| cone.violation(&outputs)));
        let violation =
            violations.map(|size| if size.is_nan() { f64::MAX } else { size }).fold(0.0, f64::max);
        Solution { point, violation: violation.min(f64::MAX) }
    }

    fn run(&self, terms: Vec<Term>, walls: Walls, point: &[f64], solver: Newton, steps: u64) -> Vec<f64> {
        let start = |state: Iterate| state.param(DVector::from_column_slice(point)).max_iters(steps);
        let cones = self.cones.iter().map(|cone| cone.tuned(walls)).collect();
        let result =
            Executor::new(Merit::new(self.tape, terms, cones), solver).configure(start).ctrlc(false).run();
        let end = result.ok().and_then(|mut result| result.state.take_param());
        end.expect("the solver was given a problem and a point").data.into()
    }
}
