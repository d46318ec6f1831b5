//! The constraint that a symmetric matrix of outputs be semi-definite.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::Walls;
use super::dense::combine;
use super::term::MAX_STIFFNESS;
use crate::tape::Sweep;

/// The constraint S ⪰ floor·I, as a spring on each eigenvalue, whose rest position moves with a matrix of multipliers.
///
/// A logarithmic barrier rounds off the corner where a spring sets in: an eigenvalue λ costs the least
/// `stiffness·(λ − s)²/2 − barrier·ln s` over s > 0. The derivatives of such a sum over eigenvalues are those of Lewis
/// and Sendov (Twice differentiable spectral functions, 2001).
#[derive(Clone, Debug)]
pub(crate) struct Cone {
    /// The lower triangle, row by row.
    pub(super) outputs: Range<usize>,
    floor: f64,
    stiffness: f64,
    barrier: f64,
    multiplier: DMatrix<f64>,
}

/// A cone's quadratic model, in the basis of the eigenvectors, where its Hessian is diagonal.
pub(super) struct Expansion {
    basis: DMatrix<f64>,
    /// The first derivative for each eigenvalue.
    slopes: DVector<f64>,
    /// The second derivative for each entry.
    curvatures: DMatrix<f64>,
}

/// Below this the barrier no longer matters.
const LEAST_BARRIER: f64 = 1e-8;

/// The places of a lower triangle, row by row.
pub(crate) fn triangle(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|row| (0..=row).map(move |column| (row, column)))
}

fn place(row: usize, column: usize) -> usize {
    let (row, column) = (row.max(column), row.min(column));
    row * (row + 1) / 2 + column
}

fn unpacked(entries: &[f64]) -> DMatrix<f64> {
    let size = (2 * entries.len()).isqrt();
    DMatrix::from_fn(size, size, |row, column| entries[place(row, column)])
}

/// An entry below the diagonal stands for two.
fn count(row: usize, column: usize) -> f64 {
    if row == column { 1.0 } else { 2.0 }
}

impl Cone {
    pub(crate) fn new(outputs: Range<usize>, floor: f64) -> Self {
        let size = (2 * outputs.len()).isqrt();
        Self { outputs, floor, stiffness: 1.0, barrier: 0.0, multiplier: DMatrix::zeros(size, size) }
    }

    pub(super) fn tuned(&self, Walls { stiffness, barrier, height }: Walls) -> Self {
        Self { stiffness, barrier, floor: height * self.floor, ..self.clone() }
    }

    /// By how much the least eigenvalue is below the floor, given all outputs of the tape.
    pub(crate) fn violation(&self, outputs: &[f64]) -> f64 {
        let entries = &outputs[self.outputs.clone()];
        if !is_tame(entries) {
            return f64::MAX;
        }
        (self.floor - unpacked(entries).symmetric_eigenvalues().min()).max(0.0)
    }

    fn shifted(&self, entries: &[f64]) -> DMatrix<f64> {
        let mut matrix = unpacked(entries) + &self.multiplier / self.stiffness;
        (0..matrix.nrows()).for_each(|index| matrix[(index, index)] -= self.floor);
        matrix
    }

    /// The best s for this eigenvalue, and s − λ. Their product is known, which avoids a cancellation.
    fn split(&self, eigenvalue: f64) -> (f64, f64) {
        let product = self.barrier / self.stiffness;
        let larger = (eigenvalue.abs() + (eigenvalue * eigenvalue + 4.0 * product).sqrt()) / 2.0 + 1e-150;
        if eigenvalue > 0.0 { (larger, product / larger) } else { (product / larger, larger) }
    }

    pub(super) fn value(&self, entries: &[f64]) -> f64 {
        if !is_tame(entries) {
            return f64::INFINITY;
        }
        let cost = |&eigenvalue: &f64| {
            let (slack, stretch) = self.split(eigenvalue);
            let wall = if self.barrier > 0.0 { self.barrier * libm::log(slack) } else { 0.0 };
            0.5 * self.stiffness * stretch * stretch - wall
        };
        self.shifted(entries).symmetric_eigenvalues().iter().map(cost).sum()
    }

    pub(super) fn expand(&self, entries: &[f64]) -> Expansion {
        let size = self.multiplier.nrows();
        let eigen = if is_tame(entries) { self.shifted(entries) } else { DMatrix::identity(size, size) };
        let eigen = eigen.symmetric_eigen();
        let parts: Vec<(f64, f64)> = eigen.eigenvalues.iter().map(|&value| self.split(value)).collect();
        let curvature = |row: usize, column: usize| {
            let (slack, stretch) = (parts[row].0 + parts[column].0, parts[row].1 + parts[column].1);
            self.stiffness * stretch / (slack + stretch)
        };
        Expansion {
            basis: eigen.eigenvectors,
            slopes: DVector::from_fn(size, |index, _| -self.stiffness * parts[index].1),
            curvatures: DMatrix::from_fn(size, size, curvature),
        }
    }

    /// Moves the multipliers to the present forces, stiffens the springs, lowers the barrier, and returns how far the
    /// constraint is from being settled.
    pub(super) fn adapt(&mut self, entries: &[f64], stiffening: f64) -> f64 {
        let Expansion { basis, slopes, .. } = self.expand(entries);
        let force = congruent(&DMatrix::from_diagonal(&slopes), &basis.transpose());
        let moved = (&force - &self.multiplier).amax() / self.stiffness;
        self.multiplier = force;
        self.stiffness = (self.stiffness * stiffening).min(MAX_STIFFNESS);
        self.barrier = (self.barrier / stiffening).max(LEAST_BARRIER.min(self.barrier));
        if self.barrier > LEAST_BARRIER { 1.0 } else { moved }
    }
}

/// Whether an eigenvalue routine is sure to end on these entries.
fn is_tame(entries: &[f64]) -> bool {
    entries.iter().all(|entry| entry.abs() < 1e50)
}

/// BᵀSB, by plain sums: a matrix product would fuse multiplications on some processors and not on others.
fn congruent(matrix: &DMatrix<f64>, basis: &DMatrix<f64>) -> DMatrix<f64> {
    matrix.tr_mul(basis).tr_mul(basis)
}

impl Expansion {
    /// The model's derivative for each entry, after the entries have changed so much.
    pub(super) fn forces(&self, change: Option<&[f64]>) -> Vec<f64> {
        let mut turned = DMatrix::from_diagonal(&self.slopes);
        if let Some(change) = change {
            turned += congruent(&unpacked(change), &self.basis).component_mul(&self.curvatures);
        }
        let force = congruent(&turned, &self.basis.transpose());
        triangle(force.nrows()).map(|(row, column)| count(row, column) * force[(row, column)]).collect()
    }

    /// The model's Hessian as weights and padded vectors, given the place of the first entry in the sweep.
    pub(super) fn springs(&self, sweep: &Sweep, first: usize) -> Vec<(f64, Vec<f64>)> {
        let size = self.slopes.len();
        let mut springs = Vec::new();
        for left in 0..size {
            let bent = |right: &usize| self.curvatures[(left, *right)] > 1e-100;
            // Each pair is taken once, from the side that is bent more, so that slack eigenvalues cost nothing.
            let rank = |index: usize| (self.slopes[index], index);
            let rights: Vec<usize> =
                (0..size).filter(|&right| rank(left) <= rank(right)).filter(bent).collect();
            if rights.is_empty() {
                continue;
            }
            let half = |column: usize| {
                let rows = (0..size).map(|row| sweep.gradient(first + place(row, column)));
                combine(self.basis.column(left).as_slice(), &rows.collect::<Vec<_>>())
            };
            let halves: Vec<Vec<f64>> = (0..size).map(half).collect();
            let halves: Vec<&[f64]> = halves.iter().map(Vec::as_slice).collect();
            springs.extend(rights.into_iter().map(|right| {
                let weight = count(left, right) * self.curvatures[(left, right)];
                (weight, combine(self.basis.column(right).as_slice(), &halves))
            }));
        }
        springs
    }
}
