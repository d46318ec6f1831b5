//! Whether a symmetric matrix is positive semi-definite.

use super::quotient::{Quotient, map};
use ierk_exact::{Elimination, Enclosure, Field, Point, Poly, Real};
use serde::Serialize;

/// How definite the symmetric part of a matrix is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Definiteness {
    /// xᵀDx > 0 for every x ≠ 0.
    PositiveDefinite,
    /// xᵀDx ≥ 0 for every x, and the symmetric part is singular.
    PositiveSemidefinite,
    /// xᵀDx < 0 for some x.
    NotSemidefinite,
}

impl Definiteness {
    /// Whether xᵀDx ≥ 0 for every x.
    pub fn is_semidefinite(self) -> bool {
        self != Self::NotSemidefinite
    }
}

/// The exact test, for a symmetric matrix of polynomials at a point: eliminate while some diagonal entry is
/// positive; the matrix is semi-definite exactly when all that is left is zero.
pub(crate) fn decide(symmetric: &[Vec<Poly>], point: &Point) -> (Definiteness, Elimination) {
    let elimination = Elimination::new(symmetric, |entry| point.sign(entry).is_gt());
    let definiteness = if elimination.remaining().is_empty() {
        Definiteness::PositiveDefinite
    } else if elimination.rest().all(|(i, j)| point.sign(elimination.entry(i, j)).is_eq()) {
        Definiteness::PositiveSemidefinite
    } else {
        Definiteness::NotSemidefinite
    };
    (definiteness, elimination)
}

/// [`decide`] for a quotient of numbers, which is quickest without fractions.
pub(crate) fn decide_numbers(quotient: &Quotient<Real>) -> (Definiteness, Elimination) {
    decide(&map(&quotient.congruent(), |entry| entry.clone().into()), &Point::default())
}

/// Step `k` of LDLᵀ without exchanges, on the lower triangle.
pub(crate) fn eliminate<T: Field>(symmetric: &mut [Vec<T>], k: usize) {
    let (done, below) = symmetric.split_at_mut(k + 1);
    for i in (0..below.len()).rev() {
        let factor = below[i][k].over(&done[k][k]);
        for j in 0..=i {
            below[i][k + 1 + j] = below[i][k + 1 + j].minus(&factor.times(&below[j][k]));
        }
    }
}

/// The pivots of all steps of [`eliminate`].
pub(crate) fn pivots<T: Field>(mut symmetric: Vec<Vec<T>>) -> Vec<T> {
    (0..symmetric.len()).for_each(|k| eliminate(&mut symmetric, k));
    symmetric.into_iter().enumerate().map(|(k, mut row)| row.swap_remove(k)).collect()
}

/// What enclosures of [`pivots`] and of the diagonal prove: definite (true), not semi-definite (false), or nothing.
#[inline]
pub(crate) fn proved<T: Enclosure>(
    mut pivots: impl Iterator<Item = T>,
    mut diagonal: impl Iterator<Item = T>,
) -> Option<bool> {
    let negative = |entry: T| entry.sign().is_some_and(|sign| sign.is_lt());
    match pivots.find(|pivot| !pivot.sign().is_some_and(|sign| sign.is_gt())) {
        None => Some(true),
        Some(pivot) => (negative(pivot) || diagonal.any(negative)).then_some(false),
    }
}
