//! Counts over a whole scan.

use super::{Grid, Outcome, ScanPoint};
use crate::{Rate, Setting};
use serde::Serialize;

/// The stable grid point with the least slope in floats; ties go to the constant nearest 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BestPoint {
    /// Its parameters.
    pub member: Vec<Setting>,
    /// Its rate.
    pub rate: Rate<f64>,
}

/// The result of a scan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ScanSummary {
    /// The catalogue name or the path.
    pub method: String,
    /// The method's own name.
    pub name: String,
    /// The grids.
    pub grids: Vec<Grid>,
    /// The other free parameters, at their defaults.
    pub fixed: Vec<Setting>,
    /// The number of points.
    pub points: u64,
    /// How many are stable.
    pub admissible: u64,
    /// At how many D_E or D_EI is not semi-definite.
    pub not_semidefinite: u64,
    /// How many are outside the theory.
    pub not_applicable: u64,
    /// At how many a coefficient has no value.
    pub undefined: u64,
    /// How many were too close to call in floats, and were decided exactly.
    pub decided_exactly: u64,
    /// For each grid, its least and greatest value at a stable point; empty when there is none.
    pub extent: Vec<[f64; 2]>,
    /// The best stable point.
    pub best: Option<BestPoint>,
}

/// The counts of some consecutive points.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// By outcome.
    pub(super) counts: [u64; 4],
    pub(super) decided_exactly: u64,
    pub(super) extent: Vec<[f64; 2]>,
    /// The number of the best point, and its rate.
    pub(super) best: Option<(u64, Rate<f64>)>,
}

impl Tally {
    #[inline]
    pub(super) fn count(&mut self, number: u64, point: &ScanPoint) {
        self.counts[point.outcome as usize] += 1;
        if point.outcome == Outcome::Stable {
            self.widen(point.values.iter().map(|&value| [value; 2]));
            self.offer(number, &point.rate);
        }
    }

    #[inline]
    fn widen(&mut self, extent: impl ExactSizeIterator<Item = [f64; 2]>) {
        if self.extent.len() < extent.len() {
            self.extent = vec![[f64::INFINITY, f64::NEG_INFINITY]; extent.len()];
        }
        for (own, [low, high]) in self.extent.iter_mut().zip(extent) {
            *own = [own[0].min(low), own[1].max(high)];
        }
    }

    #[inline]
    fn offer(&mut self, number: u64, rate: &Rate<f64>) {
        // Slopes that are equal but for rounding are a tie.
        let beats = |best: &Rate<f64>| match (rate.slope - best.slope).abs() <= 1e-13 * (1.0 + best.slope) {
            true => (rate.constant - 1.0).abs() < (best.constant - 1.0).abs() - 1e-13,
            false => rate.slope < best.slope,
        };
        if self.best.as_ref().is_none_or(|(_, best)| beats(best)) {
            self.best = Some((number, rate.clone()));
        }
    }

    /// Adds the points that follow.
    pub(super) fn absorb(&mut self, later: Self) {
        self.counts.iter_mut().zip(later.counts).for_each(|(own, more)| *own += more);
        self.decided_exactly += later.decided_exactly;
        self.widen(later.extent.into_iter());
        later.best.iter().for_each(|(number, rate)| self.offer(*number, rate));
    }
}
