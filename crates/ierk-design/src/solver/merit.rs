//! A sum of terms and cones over a tape, with its quadratic model around one point.

use std::ops::Range;

use nalgebra::{Cholesky, DVector, Dyn};

use super::cone::{Cone, Expansion};
use super::dense::{add_outer_products, cholesky, dot};
use super::term::{Local, Term};
use crate::tape::{Sweep, Tape};

/// The function to minimise: argmin's "problem".
pub(super) struct Merit<'a> {
    tape: &'a Tape,
    terms: Vec<Term>,
    /// Each cone, and its places in the list of outputs, where the terms come first.
    cones: Vec<(Cone, Range<usize>)>,
    wanted: Vec<usize>,
    last_output: usize,
    slots: Vec<f64>,
    sweep: Sweep,
    /// The piece of each term that the model uses.
    pieces: Vec<Local>,
    /// The model of each cone, and the forces on their entries.
    expansions: Vec<Expansion>,
    pulls: Vec<f64>,
    /// The model's Hessian, in padded columns; only the lower triangle is complete.
    matrix: Vec<f64>,
}

/// The minimiser of a damped model.
pub(super) struct Step {
    pub(super) change: DVector<f64>,
    /// The outputs after the step, to first order.
    pub(super) outputs: Vec<f64>,
    /// The merit after the step, by the model.
    pub(super) merit: f64,
    /// How much of the Newton step it is.
    pub(super) share: f64,
    /// The forces after the whole Newton step, by the model.
    pub(super) forces: Vec<f64>,
    factor: Cholesky<f64, Dyn>,
}

/// How often a step is solved again because it ran into bounds that were slack.
const BOUND_ROUNDS: usize = 3;
const SHORTER: f64 = 0.6;

impl<'a> Merit<'a> {
    pub(super) fn new(tape: &'a Tape, terms: Vec<Term>, cones: Vec<Cone>) -> Self {
        let mut wanted: Vec<usize> = terms.iter().map(|term| term.output).collect();
        let placed = |cone: Cone| {
            wanted.extend(cone.outputs.clone());
            let places = wanted.len() - cone.outputs.len()..wanted.len();
            (cone, places)
        };
        let cones = cones.into_iter().map(placed).collect();
        let (sweep, last_output) =
            (Sweep::new(tape, wanted.clone()), wanted.iter().copied().max().unwrap_or(0));
        let (slots, pieces, expansions, pulls, matrix) = Default::default();
        Self { tape, terms, cones, wanted, last_output, slots, sweep, pieces, expansions, pulls, matrix }
    }

    /// The output of each term, and the entries of each cone.
    pub(super) fn outputs(&mut self, point: &DVector<f64>) -> Vec<f64> {
        // The slots begin with the point that filled them, and an accepted step asks for the same one again.
        if !self.slots.starts_with(point.as_slice()) {
            self.tape.evaluate(point.as_slice(), self.last_output, &mut self.slots);
        }
        self.wanted.iter().map(|&output| self.tape.output(output, &self.slots)).collect()
    }

    pub(super) fn value(&self, outputs: &[f64]) -> f64 {
        let cones = self.cones.iter().map(|(cone, places)| cone.value(&outputs[places.clone()]));
        let sum: f64 = self.terms.iter().zip(outputs).map(|(term, &y)| term.value(y)).chain(cones).sum();
        if sum.is_finite() { sum } else { f64::INFINITY }
    }

    pub(super) fn forces(&self, outputs: &[f64]) -> Vec<f64> {
        let cones =
            self.cones.iter().flat_map(|(cone, places)| cone.expand(&outputs[places.clone()]).forces(None));
        self.terms.iter().zip(outputs).map(|(term, &y)| term.local(y).force).chain(cones).collect()
    }

    /// The forces on the cones by the quadratic model, after the outputs have moved from one list to the other.
    fn modelled_forces(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = f64> {
        self.cones.iter().zip(&self.expansions).flat_map(|((_, places), expansion)| {
            expansion.forces(Some(&places.clone().map(|place| to[place] - from[place]).collect::<Vec<_>>()))
        })
    }

    pub(super) fn has_cones(&self) -> bool {
        !self.cones.is_empty()
    }

    /// Ends a round of the augmented Lagrangian, and returns how far a rest position moved.
    pub(super) fn adapt(&mut self, outputs: &[f64], stiffening: f64) -> f64 {
        let terms = self.terms.iter_mut().zip(outputs).map(|(term, &y)| term.adapt(y, stiffening));
        let cones =
            self.cones.iter_mut().map(|(cone, places)| cone.adapt(&outputs[places.clone()], stiffening));
        terms.chain(cones).fold(0.0, f64::max)
    }

    /// Builds the model at `point` and returns the outputs there. Without `forces` to weigh the outputs' second
    /// derivatives, it is the Gauss-Newton model.
    pub(super) fn expand(&mut self, point: &DVector<f64>, forces: Option<&[f64]>) -> Vec<f64> {
        let outputs = self.outputs(point);
        self.sweep.run(self.tape, &self.slots, forces);
        self.pieces.clear();
        self.pieces.extend(self.terms.iter().zip(&outputs).map(|(term, &y)| term.local(y)));
        self.matrix.clear();
        for row in 0..self.tape.inputs() {
            self.matrix.extend_from_slice(self.sweep.hessian_row(row));
        }
        self.add_springs(0..self.terms.len());
        self.expansions.clear();
        for (cone, places) in &self.cones {
            let expansion = cone.expand(&outputs[places.clone()]);
            let springs = expansion.springs(&self.sweep, places.start);
            let springs: Vec<_> = springs.iter().map(|(weight, vector)| (*weight, &vector[..])).collect();
            add_outer_products(&mut self.matrix, self.sweep.width(), &springs);
            self.expansions.push(expansion);
        }
        self.pulls = self.expansions.iter().flat_map(|expansion| expansion.forces(None)).collect();
        outputs
    }

    fn add_springs(&mut self, places: impl IntoIterator<Item = usize>) {
        let springs =
            places.into_iter().map(|place| (self.pieces[place].curvature, self.sweep.gradient(place)));
        let springs: Vec<_> = springs.filter(|(curvature, _)| *curvature != 0.0).collect();
        add_outer_products(&mut self.matrix, self.sweep.width(), &springs);
    }

    /// `None` when the damped model is not convex.
    pub(super) fn step(&mut self, outputs: &[f64], damping: f64) -> Option<Step> {
        let (size, width) = (self.tape.inputs(), self.sweep.width());
        let mut round = 0;
        loop {
            let factor = cholesky(&self.matrix, width, damping)?;
            let change = self.response(
                &factor,
                self.pieces.iter().map(|piece| piece.force).chain(self.pulls.iter().copied()),
            );
            let along = |row: &[f64]| dot(row, change.as_slice());
            let moved = |(place, y): (usize, &f64)| y + along(self.sweep.gradient(place));
            let after: Vec<f64> = outputs.iter().enumerate().map(moved).collect();

            let mut entered = Vec::new();
            for (place, piece) in self.pieces.iter_mut().enumerate() {
                if round < BOUND_ROUNDS
                    && piece.curvature == 0.0
                    && let Some(quadratic) = self.terms[place].piece_entered(outputs[place], after[place])
                {
                    *piece = quadratic;
                    entered.push(place);
                }
            }
            if entered.is_empty() {
                let bend: f64 = (0..size).map(|row| change[row] * along(self.sweep.hessian_row(row))).sum();
                let merit = self.value(&after) + 0.5 * bend;
                let terms = self.terms.iter().zip(&after).map(|(term, &y)| term.local(y).force);
                let forces = terms.chain(self.modelled_forces(outputs, &after)).collect();
                let step = Step { merit, share: 1.0, change, outputs: after, forces, factor };
                return Some(if self.has_cones() { self.shortened(step, outputs, bend) } else { step });
            }
            self.add_springs(entered);
            round += 1;
        }
    }

    /// Shortens a step that runs into a cone, since the quadratic model does not see the eigenvalues that are slack.
    fn shortened(&self, mut step: Step, outputs: &[f64], bend: f64) -> Step {
        let before = self.value(outputs);
        while step.share > 0.01 {
            let share = step.share * SHORTER;
            let nearer: Vec<f64> =
                outputs.iter().zip(&step.outputs).map(|(y, aim)| y + SHORTER * (aim - y)).collect();
            let merit = self.value(&nearer) + 0.5 * bend * share * share;
            if merit >= step.merit && step.merit < before {
                break;
            }
            step = Step { share, merit, outputs: nearer, change: step.change * SHORTER, ..step };
        }
        step
    }

    /// Forgets the bounds that an abandoned, longer step ran into.
    pub(super) fn release_bounds(&mut self, outputs: &[f64]) {
        let own = |place: usize| self.terms[place].local(outputs[place]);
        let entered =
            (0..self.terms.len()).filter(|&place| self.pieces[place].curvature != own(place).curvature);
        let entered: Vec<(usize, Local)> = entered.map(|place| (place, own(place))).collect();
        for &(place, _) in &entered {
            self.pieces[place].curvature *= -1.0;
        }
        self.add_springs(entered.iter().map(|&(place, _)| place));
        for (place, piece) in entered {
            self.pieces[place] = piece;
        }
    }

    /// The move that brings the springs from the outputs `reached` back to those that the step aimed at.
    pub(super) fn correction(&self, step: &Step, reached: &[f64]) -> DVector<f64> {
        let terms = self.pieces.iter().zip(reached.iter().zip(&step.outputs));
        let terms = terms.map(|(piece, (reached, aim))| piece.curvature * (reached - aim));
        let cones = self
            .modelled_forces(&step.outputs, reached)
            .zip(&self.pulls)
            .map(|(after, before)| after - before);
        self.response(&step.factor, terms.chain(cones))
    }

    fn response(&self, factor: &Cholesky<f64, Dyn>, forces: impl Iterator<Item = f64>) -> DVector<f64> {
        let mut change = DVector::zeros(self.tape.inputs());
        for (place, force) in forces.enumerate().filter(|pair| pair.1 != 0.0) {
            for (sum, slope) in change.as_mut_slice().iter_mut().zip(self.sweep.gradient(place)) {
                *sum -= force * slope;
            }
        }
        factor.solve_mut(&mut change);
        change
    }
}
