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

/// Rates that differ by no more than this are equal but for rounding.
pub(super) const TIE: f64 = 1e-13;

/// The counts of some points.
#[derive(Clone, Default)]
pub(super) struct Tally {
    /// By outcome.
    pub(super) counts: [u64; 4],
    pub(super) decided_exactly: u64,
    /// The least and the greatest index of a stable point along each grid.
    pub(super) extent: Vec<[u64; 2]>,
    /// The number of the best point, and its rate.
    pub(super) best: Option<(u64, Rate<f64>)>,
}

impl Tally {
    #[inline]
    pub(super) fn count(&mut self, number: u64, indices: &[u64], point: &ScanPoint) {
        self.counts[point.outcome as usize] += 1;
        if point.outcome == Outcome::Stable {
            self.widen(indices.iter().map(|&index| [index; 2]));
            self.offer(number, &point.rate);
        }
    }

    #[inline]
    pub(super) fn widen(&mut self, extent: impl ExactSizeIterator<Item = [u64; 2]>) {
        if self.extent.len() < extent.len() {
            self.extent = vec![[u64::MAX, 0]; extent.len()];
        }
        for (own, [low, high]) in self.extent.iter_mut().zip(extent) {
            *own = [own[0].min(low), own[1].max(high)];
        }
    }

    /// Of points that tie in both the slope and the constant, the first is best.
    #[inline]
    pub(super) fn offer(&mut self, number: u64, rate: &Rate<f64>) {
        let beats = |(first, best): &(u64, Rate<f64>)| {
            let nearer = (best.constant - 1.0).abs() - (rate.constant - 1.0).abs();
            match (rate.slope - best.slope).abs() <= TIE * (1.0 + best.slope) {
                true => nearer > TIE || (nearer >= -TIE && number < *first),
                false => rate.slope < best.slope,
            }
        };
        if self.best.as_ref().is_none_or(beats) {
            self.best = Some((number, rate.clone()));
        }
    }

    /// Adds other points.
    pub(super) fn absorb(&mut self, other: Self) {
        self.counts.iter_mut().zip(other.counts).for_each(|(own, more)| *own += more);
        self.decided_exactly += other.decided_exactly;
        self.widen(other.extent.into_iter());
        other.best.iter().for_each(|(number, rate)| self.offer(*number, rate));
    }
}
