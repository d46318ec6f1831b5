//! What a scan finds at one point.

use super::program::{MatrixSlots, Program};
use crate::energy::definiteness::decide_numbers;
use crate::energy::quotient::{map, symmetric_part};
use crate::energy::{covered, minors};
use crate::{Rate, Verdict};
use ierk_exact::{Ball, Real, Ring};
use ierk_family::Tableau;
use nalgebra::{DMatrix, SMatrix};

/// The verdict at a point. It is always the one that `check` gives there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// D_E and D_EI are semi-definite.
    Stable,
    /// One of them is not.
    NotSemidefinite,
    /// The theory does not cover this member.
    NotApplicable,
    /// A coefficient has no value here, as at a pole.
    Undefined,
}

impl Outcome {
    /// Its name in CSV and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stable => "stable",
            Self::NotSemidefinite => "not_semidefinite",
            Self::NotApplicable => "not_applicable",
            Self::Undefined => "undefined",
        }
    }

    pub(super) fn has_matrices(self) -> bool {
        matches!(self, Self::Stable | Self::NotSemidefinite)
    }
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Stable => Self::Stable,
            Verdict::NotSemidefinite => Self::NotSemidefinite,
            Verdict::NotApplicable => Self::NotApplicable,
        }
    }
}

/// One point of a scan. The floats are for display, and NaN where there are no matrices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScanPoint {
    /// The parameters, in the order of the grids.
    pub values: Vec<f64>,
    /// The verdict.
    pub outcome: Outcome,
    /// The smallest eigenvalues of S(D_E) and S(D_EI).
    pub smallest_eigenvalues: [f64; 2],
    /// The leading minors of S(D_E) and S(D_EI); empty where there are no matrices.
    pub leading_minors: [Vec<f64>; 2],
    /// The average dissipation rate.
    pub rate: Rate<f64>,
}

/// Small matrices stay on the stack, which is several times faster.
fn smallest_eigenvalue(size: usize, entry: impl Fn(usize, usize) -> f64) -> f64 {
    macro_rules! by_size {
        ($($fixed:literal)*) => {
            match size {
                1 => entry(0, 0),
                $($fixed => SMatrix::<f64, $fixed, $fixed>::from_fn(entry).symmetric_eigenvalues().min(),)*
                _ => DMatrix::from_fn(size, size, entry).symmetric_eigenvalues().min(),
            }
        };
    }
    if (0..size).any(|i| (0..=i).any(|j| entry(i, j).is_nan() || entry(i, j).abs() > 1e150)) {
        return f64::NAN;
    }
    by_size!(2 3 4)
}

fn float_minors(slots: &MatrixSlots, at: &impl Fn(usize) -> Ball, minors: &mut Vec<f64>) {
    let mut product = Ball::one();
    for (k, &pivot) in slots.pivots.iter().enumerate() {
        product = product.times(&at(pivot));
        // After a tiny pivot the product has lost its digits, and exchanging rows keeps them.
        let pivoted =
            || DMatrix::from_fn(k + 1, k + 1, |i, j| at(slots.symmetric[i][j]).middle()).determinant();
        minors.push(if product.radius() < 1e-6 * product.middle().abs() {
            product.middle()
        } else {
            pivoted()
        });
    }
}

impl ScanPoint {
    pub(super) fn new() -> Self {
        let (values, leading_minors) = Default::default();
        let rate = Rate { constant: f64::NAN, slope: f64::NAN };
        Self {
            values,
            outcome: Outcome::Undefined,
            smallest_eigenvalues: [f64::NAN; 2],
            leading_minors,
            rate,
        }
    }

    pub(super) fn reset(&mut self, outcome: Outcome) {
        (self.outcome, self.smallest_eigenvalues) = (outcome, [f64::NAN; 2]);
        self.rate = Rate { constant: f64::NAN, slope: f64::NAN };
        self.leading_minors.iter_mut().for_each(Vec::clear);
    }

    /// Fills in what a run of the tape found. `constant` remembers the eigenvalue of a matrix that never changes.
    #[inline]
    pub(super) fn read(
        &mut self,
        program: &Program,
        at: impl Fn(usize) -> Ball,
        constant: &mut [Option<f64>; 2],
    ) {
        let Some((matrices, _)) = program.energy.as_ref().filter(|_| self.outcome.has_matrices()) else {
            return;
        };
        self.rate = program.rate(&at);
        for (k, (slots, remembered)) in matrices.iter().zip(constant).enumerate() {
            let compute =
                || smallest_eigenvalue(slots.pivots.len(), |i, j| at(slots.symmetric[i][j]).middle());
            self.smallest_eigenvalues[k] =
                if slots.constant.is_some() { *remembered.get_or_insert_with(compute) } else { compute() };
            float_minors(slots, &at, &mut self.leading_minors[k]);
        }
    }

    /// Decides the point exactly.
    pub(super) fn decide(&mut self, tableau: &Tableau, tolerance: &Real, with_values: bool) {
        let Some(both) = covered(tableau, tolerance) else { return self.reset(Outcome::NotApplicable) };
        let decided = both.each_ref().map(decide_numbers);
        let stable = decided.iter().all(|(definiteness, _)| definiteness.is_semidefinite());
        self.reset(if stable { Outcome::Stable } else { Outcome::NotSemidefinite });
        let Rate { constant, slope } = Rate::of(&both);
        self.rate = Rate { constant: constant.to_f64(), slope: slope.to_f64() };
        for (k, (quotient, (definiteness, elimination))) in
            both.iter().zip(&decided).enumerate().filter(|_| with_values)
        {
            let floats = symmetric_part(&map(&quotient.solved(), Real::to_f64));
            let singular = *definiteness == crate::Definiteness::PositiveSemidefinite;
            self.smallest_eigenvalues[k] =
                if singular { 0.0 } else { smallest_eigenvalue(floats.len(), |i, j| floats[i][j]) };
            self.leading_minors[k].extend(minors(quotient, elimination).iter().map(Real::to_f64));
        }
    }
}
