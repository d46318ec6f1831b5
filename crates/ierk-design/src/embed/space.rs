//! The differences of weights that satisfy given linear conditions, in exact arithmetic.

use ierk_analysis::{ElementaryWeights, Trees};
use ierk_exact::{Real, Ring, Rounding};
use ierk_family::Tableau;

use super::lattice::short_basis;
use crate::digits::length;

/// Fractions of up to so many digits are left as they are.
const SHORT: usize = 8;
/// The most digits, times the square of the dimension, for which a shorter basis is sought.
const MOST_WORK: usize = 20_000;

/// A linear space. Until it is shortened, each vector of the basis has a 1 in some place where the others have 0.
#[derive(Clone)]
pub(super) struct Space {
    pub(super) basis: Vec<Vec<Real>>,
    /// A condition that all vectors miss by no more than this counts as met.
    tolerance: Real,
}

impl Space {
    /// The differences that change no elementary weight up to this order.
    pub(super) fn of_order(tableau: &Tableau, order: usize, tolerance: &Real) -> Self {
        let unit = |place| (0..tableau.stages()).map(|index| Real::from(i64::from(index == place))).collect();
        let mut space =
            Self { basis: (0..tableau.stages()).map(unit).collect(), tolerance: tolerance.clone() };
        let trees = Trees::new(tableau.parts().count(), false, order);
        let mut weights = ElementaryWeights::new(tableau.clone());
        for nodes in 0..order {
            if !space.basis.is_empty() {
                let vectors: Vec<_> =
                    trees.forests_with(nodes).map(|forest| weights.product(&trees, forest)).collect();
                space = space.annihilating(&vectors);
            }
        }
        space
    }

    /// The members whose scalar product with each vector is zero, by elimination with complete pivoting.
    pub(super) fn annihilating(mut self, vectors: &[Vec<Real>]) -> Self {
        let misses = |member: &Vec<Real>| vectors.iter().map(|vector| Real::dot(member, vector)).collect();
        let mut misses: Vec<Vec<Real>> = self.basis.iter().map(misses).collect();
        while let Some((member, condition)) = largest(&misses, &self.tolerance) {
            let (pivot, pivot_misses) = (self.basis.remove(member), misses.remove(member));
            for (member, misses) in self.basis.iter_mut().zip(&mut misses) {
                let factor = &misses[condition] / &pivot_misses[condition];
                for (own, other) in member.iter_mut().zip(&pivot).chain(misses.iter_mut().zip(&pivot_misses))
                {
                    *own = &*own - &factor * other;
                }
            }
        }
        self
    }

    /// The same space with a basis of shorter fractions, which share a denominator with the tableau's weights.
    pub(super) fn shortened(mut self, tableau: &Tableau) -> Self {
        let weights = || tableau.parts().flat_map(|(_, part)| &part.b);
        let longest = self.basis.iter().flatten().map(length).max().unwrap_or(0);
        let is_rational = Real::count_radicals(self.basis.iter().flatten().chain(weights())) == 0;
        if is_rational
            && self.tolerance.is_zero()
            && longest > SHORT
            && longest * self.basis.len().pow(2) <= MOST_WORK
        {
            let denominator = Real::common_denominator(weights());
            let near_one = |vector: Vec<Real>| {
                let decades =
                    vector.iter().map(length).max().unwrap_or(0) as i32 - length(&denominator) as i32;
                let power = Real::from(10).power(decades.unsigned_abs());
                let scale = if decades < 0 { &denominator / power } else { &denominator * power };
                vector.iter().map(|entry| entry / &scale).collect()
            };
            self.basis = short_basis(self.basis).into_iter().map(near_one).collect();
        }
        self
    }

    /// The member with these coordinates. Digits far below the tolerance are dropped.
    pub(super) fn member(&self, coordinates: &[Real]) -> Vec<Real> {
        let entry = |index: usize| {
            let column: Vec<Real> = self.basis.iter().map(|vector| vector[index].clone()).collect();
            let exact = Real::dot(coordinates, &column);
            if self.tolerance.is_zero() {
                return exact;
            }
            let digits = (6.0 - libm::log10(self.tolerance.to_f64().max(1e-300))).max(17.0);
            exact.round_digits(digits as usize, Rounding::Nearest)
        };
        (0..self.basis[0].len()).map(entry).collect()
    }
}

/// The place of the largest entry beyond the tolerance.
fn largest(rows: &[Vec<Real>], tolerance: &Real) -> Option<(usize, usize)> {
    let entries = rows
        .iter()
        .enumerate()
        .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, x)| (x.abs(), (i, j))));
    let sizes = entries.filter(|(size, _)| size > tolerance).map(|(size, place)| (size.to_f64(), place));
    sizes.max_by(|x, y| x.0.total_cmp(&y.0)).map(|(_, place)| place)
}
