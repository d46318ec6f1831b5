//! Narrowing an isolating interval: Newton steps that exact signs confirm, and bisection when they do not.

use super::{Coordinate, Isolated, Point};
use crate::{Ball, Enclosure, Field, Poly, Real, Ring};
use num_bigint::BigInt;
use std::cmp::Ordering;

/// About `−log₂` of the interval's width, never above it.
fn precision(root: &Isolated) -> i64 {
    let width = &root.high - &root.low;
    width.as_rational().map_or(0, |width| width.denom().bits() as i64 - width.numer().bits() as i64 - 1)
}

/// Gains up to a float's digits at almost no cost, where the coefficients are numbers.
fn bisect_in_floats(root: &mut Isolated, variable: usize) {
    let numbers: Option<Vec<&Real>> =
        root.poly.coefficients(variable).iter().map(Poly::as_constant).collect();
    let Some(numbers) = numbers.filter(|_| precision(root) < 40) else { return };
    let scale = Real::from(
        BigInt::from(1) << numbers.iter().map(|x| x.bits()).max().unwrap_or(0).saturating_sub(300),
    );
    let balls: Vec<Ball> = numbers.iter().rev().map(|&x| (x / &scale).to_ball()).collect();
    let (mut ends, mut moved) = ([root.low.to_f64(), root.high.to_f64()], [false; 2]);
    for _ in 0..200 {
        let middle = ends[0] / 2.0 + ends[1] / 2.0;
        let value = balls.iter().fold(Ball::zero(), |sum, next| sum.times(&Ball::point(middle)).plus(next));
        // A float strictly between the rounded ends is strictly between the true ones.
        let Some(sign) = value.sign().filter(|_| ends[0] < middle && middle < ends[1]) else { break };
        let side = usize::from(sign != root.sign_below);
        (ends[side], moved[side]) = (middle, true);
    }
    for (side, end) in [&mut root.low, &mut root.high].into_iter().enumerate() {
        if let Some(narrower) = Real::from_f64(ends[side]).filter(|_| moved[side]) {
            *end = narrower;
        }
    }
}

impl Point {
    /// Narrows a coordinate's interval to `2^-bits` or less.
    pub(super) fn narrow(&self, variable: usize, bits: u64) {
        let base = self.truncated(variable);
        let mut gain = match &mut *self.0[variable].borrow_mut() {
            Coordinate::Root(root) if precision(root) < bits as i64 => {
                bisect_in_floats(root, variable);
                (precision(root) * 3 / 4).max(2)
            }
            _ => return,
        };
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
        match root
            .side(point.enclose(&root.poly, 2 * bits + 64).sign().unwrap_or_else(|| point.sign(&root.poly)))
        {
            Ordering::Equal => return drop(self.0[variable].replace(Coordinate::Known(probe))),
            Ordering::Less => root.low = probe,
            Ordering::Greater => root.high = probe,
        }
        self.0[variable].replace(Coordinate::Root(root));
    }
}
