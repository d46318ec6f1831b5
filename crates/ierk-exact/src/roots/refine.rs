//! Narrowing an isolating interval: Newton steps that exact signs confirm, and bisection when they do not.

use super::{Coordinate, Isolated, Point};
use crate::{Enclosure, Field, Real};
use num_bigint::BigInt;
use std::cmp::Ordering;

/// About `−log₂` of the interval's width, never above it.
fn precision(root: &Isolated) -> i64 {
    let width = &root.high - &root.low;
    width.as_rational().map_or(0, |width| width.denom().bits() as i64 - width.numer().bits() as i64 - 1)
}

impl Point {
    /// Narrows a coordinate's interval to `2^-bits` or less.
    pub(super) fn narrow(&self, variable: usize, bits: u64) {
        let base = self.truncated(variable);
        let mut gain = 2;
        while let Coordinate::Root(root) = self.coordinate(variable)
            && precision(&root) < bits as i64
        {
            let before = precision(&root);
            let target = (before + gain).clamp(0, bits as i64 + 4) as u64;
            let middle = (&root.low + &root.high) / Real::from(2);
            for probe in base.newton_probes(&root, &middle, target) {
                self.cut(variable, probe, target);
            }
            match self.coordinate(variable) {
                Coordinate::Root(root) if precision(&root) < (before + 1).max(target as i64 - 4) => {
                    self.cut(variable, (&root.low + &root.high) / Real::from(2), target);
                    gain = (gain / 2).max(2);
                }
                _ => gain *= 2,
            }
        }
    }

    /// Two numbers of `bits` binary places that should lie just either side of the root.
    fn newton_probes(&self, root: &Isolated, start: &Real, bits: u64) -> Vec<Real> {
        let point = self.with(start.clone());
        let slope = point.enclose(&root.poly.derivative(self.dimension()), 2 * bits + 64);
        if slope.sign().is_none() {
            return Vec::new();
        }
        let step = point.enclose(&root.poly, 2 * bits + 64).over(&slope);
        let scale = Real::from(BigInt::from(1) << bits);
        let nearest = ((start - step.middle()) * &scale).floor();
        vec![Real::from(&nearest - 1) / &scale, Real::from(nearest + 2) / scale]
    }

    /// Keeps the side of `probe` on which the root lies.
    fn cut(&self, variable: usize, probe: Real, bits: u64) {
        let Coordinate::Root(mut root) = self.coordinate(variable) else { return };
        if probe <= root.low || probe >= root.high {
            return;
        }
        let point = self.truncated(variable).with(probe.clone());
        match point.enclose(&root.poly, 2 * bits + 64).sign().unwrap_or_else(|| point.sign(&root.poly)) {
            Ordering::Equal => return drop(self.0[variable].replace(Coordinate::Known(probe))),
            sign if sign == root.sign_below => root.low = probe,
            _ => root.high = probe,
        }
        self.0[variable].replace(Coordinate::Root(root));
    }
}
