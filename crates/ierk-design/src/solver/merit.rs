//! A sum of terms over a tape, with its quadratic model around one point.

use multiversion::multiversion;
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

use super::term::{Local, Term};
use crate::tape::{LANES, Sweep, Tape};

/// The function to minimise: argmin's "problem".
pub(super) struct Merit<'a> {
    tape: &'a Tape,
    pub(super) terms: Vec<Term>,
    last_output: usize,
    slots: Vec<f64>,
    sweep: Sweep,
    /// The piece of each term that the model uses.
    pieces: Vec<Local>,
    /// The model's Hessian, in padded columns; only the lower triangle is complete.
    matrix: Vec<f64>,
}

/// The minimiser of a damped model.
pub(super) struct Step {
    pub(super) change: DVector<f64>,
    /// The terms' outputs after the step, to first order.
    pub(super) outputs: Vec<f64>,
    /// The merit after the step, by the model.
    pub(super) merit: f64,
    factor: Cholesky<f64, Dyn>,
}

/// How often a step is solved again because it ran into bounds that were slack.
const BOUND_ROUNDS: usize = 3;

impl<'a> Merit<'a> {
    pub(super) fn new(tape: &'a Tape, terms: Vec<Term>) -> Self {
        let sweep = Sweep::new(tape, terms.iter().map(|term| term.output).collect());
        let last_output = terms.iter().map(|term| term.output).max().unwrap_or(0);
        Self { tape, terms, last_output, slots: Vec::new(), sweep, pieces: Vec::new(), matrix: Vec::new() }
    }

    /// The output of each term.
    pub(super) fn outputs(&mut self, point: &DVector<f64>) -> Vec<f64> {
        // The slots begin with the point that filled them, and an accepted step asks for the same one again.
        if !self.slots.starts_with(point.as_slice()) {
            self.tape.evaluate(point.as_slice(), self.last_output, &mut self.slots);
        }
        self.terms.iter().map(|term| self.tape.output(term.output, &self.slots)).collect()
    }

    pub(super) fn value(&self, outputs: &[f64]) -> f64 {
        let sum: f64 = self.terms.iter().zip(outputs).map(|(term, &y)| term.value(y)).sum();
        if sum.is_finite() { sum } else { f64::INFINITY }
    }

    pub(super) fn forces(&self, outputs: &[f64]) -> Vec<f64> {
        self.terms.iter().zip(outputs).map(|(term, &y)| term.local(y).force).collect()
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
            let mut matrix = DMatrix::zeros(size, size);
            for (index, (to, from)) in
                matrix.as_mut_slice().chunks_mut(size).zip(self.matrix.chunks(width)).enumerate()
            {
                to[index..].copy_from_slice(&from[index..size]);
                to[index] += damping;
            }
            let factor = Cholesky::new(matrix)?;
            let change = self.response(&factor, |place| self.pieces[place].force);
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
                return Some(Step { merit: self.value(&after) + 0.5 * bend, change, outputs: after, factor });
            }
            self.add_springs(entered);
            round += 1;
        }
    }

    /// Forgets the bounds that an abandoned, longer step ran into.
    pub(super) fn release_bounds(&mut self, outputs: &[f64]) {
        let own = |place: usize| self.terms[place].local(outputs[place]);
        let entered =
            (0..outputs.len()).filter(|&place| self.pieces[place].curvature != own(place).curvature);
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
        self.response(&step.factor, |place| {
            self.pieces[place].curvature * (reached[place] - step.outputs[place])
        })
    }

    fn response(&self, factor: &Cholesky<f64, Dyn>, force: impl Fn(usize) -> f64) -> DVector<f64> {
        let mut change = DVector::zeros(self.tape.inputs());
        for (place, force) in
            (0..self.terms.len()).map(|place| (place, force(place))).filter(|pair| pair.1 != 0.0)
        {
            for (sum, slope) in change.as_mut_slice().iter_mut().zip(self.sweep.gradient(place)) {
                *sum -= force * slope;
            }
        }
        factor.solve_mut(&mut change);
        change
    }
}

/// The scalar product over the length of `right`, in four interleaved sums.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left_blocks, left_rest), (right_blocks, right_rest)) =
        (left[..right.len()].as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (x, y) in left_blocks.iter().zip(right_blocks) {
        sums = std::array::from_fn(|lane| sums[lane] + x[lane] * y[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(x, y)| x * y).sum::<f64>()
}

/// Adds `weight·v·vᵀ` to the lower triangle, for each pair.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_outer_products(matrix: &mut [f64], width: usize, vectors: &[(f64, &[f64])]) {
    for (index, column) in matrix.chunks_exact_mut(width).enumerate() {
        for (block, entries) in column.as_chunks_mut::<LANES>().0.iter_mut().enumerate().skip(index / LANES) {
            let mut sums = *entries;
            for (weight, vector) in vectors {
                let factor = weight * vector[index];
                for (sum, entry) in sums.iter_mut().zip(&vector.as_chunks::<LANES>().0[block]) {
                    *sum += factor * entry;
                }
            }
            *entries = sums;
        }
    }
}
