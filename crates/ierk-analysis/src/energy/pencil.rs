//! How far `base + y · direction` stays semi-definite.

use super::definiteness::{decide_numbers, pivots, proved};
use super::quotient::{Matrix, Quotient, map, matrix, symmetric_part};
use ierk_exact::{Enclosure, Real, Ring};
use std::cell::LazyCell;

const INTERVAL_BITS: u64 = 320;

/// A matrix both as a quotient and solved.
pub(super) struct Operand<'a> {
    pub(super) quotient: &'a Quotient<Real>,
    pub(super) solved: &'a Matrix<Real>,
}

fn along<T: Ring>([base, direction]: [&Matrix<T>; 2], y: &T) -> Matrix<T> {
    matrix(base.len(), |i, j| base[i][j].plus(&direction[i][j].times(y)))
}

fn enclosed<T: Enclosure>(pencil: &[Matrix<T>; 2], y: &T) -> Option<bool> {
    let symmetric = along(pencil.each_ref(), y);
    proved(pivots(symmetric.clone()).into_iter(), symmetric.iter().enumerate().map(|(k, row)| row[k].clone()))
}

/// The largest float `y` of so many significant bits with `base + y · direction` semi-definite. The base is
/// semi-definite, and the divisors differ only by a factor per row. The admissible `y` form an interval from 0,
/// so bisection finds its end; each step is decided rigorously.
pub(super) fn reach(base: Operand, direction: Operand, significant_bits: u32) -> f64 {
    let both = [base.solved, direction.solved];
    let balls = both.map(|d| symmetric_part(&map(d, Real::to_ball)));
    let intervals = LazyCell::new(|| both.map(|d| symmetric_part(&map(d, |x| x.to_interval(INTERVAL_BITS)))));
    let (divisor, other) = (&base.quotient.divisor, direction.quotient);
    let rescaled = LazyCell::new(|| {
        matrix(divisor.len(), |i, j| &other.dividend[i][j] * &divisor[i][i] / &other.divisor[i][i])
    });
    let holds = |y: Real| {
        enclosed(&balls, &y.to_ball())
            .or_else(|| enclosed(&intervals, &y.to_interval(INTERVAL_BITS)))
            .unwrap_or_else(|| {
                let dividend = along([&base.quotient.dividend, &rescaled], &y);
                decide_numbers(&Quotient { divisor: divisor.clone(), dividend }.cleared()).0.is_semidefinite()
            })
    };
    // Non-negative floats are ordered as their bit patterns are, so each step fixes one bit.
    let set_if_it_holds = |bits: u64, place: u32| {
        let trial = bits | 1 << place;
        if Real::from_f64(f64::from_bits(trial)).is_some_and(holds) { trial } else { bits }
    };
    f64::from_bits((f64::MANTISSA_DIGITS - significant_bits..63).rev().fold(0, set_if_it_holds))
}
