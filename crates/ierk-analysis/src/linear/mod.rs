//! The classical properties of one part: order, stage order, stiff accuracy, linear stability and SSP.

mod function;
mod region;
mod ssp;
#[cfg(test)]
mod tests;

pub(crate) use function::{coefficients, poly};
pub(crate) use region::first_descent;

use crate::energy::class::weight_gaps;
use crate::{Holds, OrderReport};
use ierk_exact::{Real, Ring};
use ierk_family::{Part, Role};
use nalgebra::Complex;
use region::{has_no_left_pole, imaginary_limit, imaginary_margin, is_bounded_on_axis, real_limit};
use serde::Serialize;

/// An order with zero residuals, and the order within the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Orders {
    /// The order up to which every residual is zero.
    pub exact: usize,
    /// The order up to which every residual is within the tolerance.
    pub attained: usize,
}

/// The stability function R(z) = P(z)/Q(z), in lowest terms.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StabilityFunction {
    /// The coefficients of P, constant term first.
    pub numerator: Vec<Real>,
    /// The coefficients of Q, constant term first.
    pub denominator: Vec<Real>,
}

impl StabilityFunction {
    /// |R(x + iy)| in floats, for plots.
    pub fn magnitude(&self) -> impl Fn(f64, f64) -> f64 + use<> {
        let [p, q] =
            [&self.numerator, &self.denominator].map(|all| all.iter().map(Real::to_f64).collect::<Vec<_>>());
        move |x, y| {
            let value = |all: &[f64]| {
                all.iter()
                    .rev()
                    .fold(Complex::new(0.0, 0.0), |sum: Complex<f64>, next| sum * Complex::new(x, y) + next)
            };
            (value(&p).norm_sqr() / value(&q).norm_sqr()).sqrt()
        }
    }
}

/// How far along each axis an explicit method is stable. `None` is no limit.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct StabilityLimits {
    /// The largest x with |R| ≤ 1 from −x to 0.
    pub real: Option<f64>,
    /// The largest y with |R| ≤ 1 from 0 to iy.
    pub imaginary: Option<f64>,
    /// The same when terms that only rounding explains count as zero.
    pub imaginary_within_tolerance: Option<f64>,
}

/// One part, taken as a classical Runge-Kutta method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartReport {
    /// Which part it is.
    pub part: Role,
    /// Its order alone.
    pub order: Orders,
    /// The order to which every stage is accurate; never above the order.
    pub stage_order: Orders,
    /// Whether the weights are the last row.
    pub stiffly_accurate: Holds,
    /// Its stability function.
    pub stability_function: StabilityFunction,
    /// R(∞); `None` where R is unbounded.
    pub at_infinity: Option<Real>,
    /// R(∞) when terms that only rounding explains count as zero.
    pub at_infinity_within_tolerance: Option<Real>,
    /// Whether |R(z)| ≤ 1 wherever Re z ≤ 0.
    pub a_stable: Holds,
    /// Whether it is A-stable with R(∞) = 0.
    pub l_stable: Holds,
    /// The limits along the axes, where R is a polynomial.
    pub limits: Option<StabilityLimits>,
    /// The SSP coefficient, rounded down to a double. `None` is no limit.
    pub ssp_coefficient: Option<f64>,
    /// For rounded decimals, the same when violations that only rounding explains count as zero.
    pub ssp_coefficient_within_tolerance: Option<f64>,
}

fn stage_order(part: &Part, order: Orders, tolerance: &Real) -> Orders {
    let c = part.abscissae();
    let mut powers = c.clone();
    let mut found = Orders { exact: order.exact.min(1), attained: order.attained.min(1) };
    for k in 2..=order.attained {
        let next: Vec<Real> = powers.iter().zip(&c).map(|(power, c)| power * c).collect();
        let defect =
            |(row, power): (&Vec<Real>, &Real)| Real::dot(row, &powers) - power / Real::from(k as i64);
        match Holds::of_differences(&part.a.iter().zip(&next).map(defect).collect::<Vec<_>>(), tolerance) {
            Holds::No => break,
            Holds::Exactly if found.exact + 1 == k && k <= order.exact => {
                found = Orders { exact: k, attained: k }
            }
            _ => found.attained = k,
        }
        powers = next;
    }
    found
}

fn at_infinity(p: &[Real], q: &[Real]) -> Option<Real> {
    (p.len() <= q.len()).then(|| p.get(q.len() - 1).map_or_else(Real::zero, |top| top / &q[q.len() - 1]))
}

pub(crate) fn examine(
    role: Role,
    part: &Part,
    order: &OrderReport,
    tolerance: &Real,
    is_rounded: bool,
) -> PartReport {
    let order = Orders { exact: order.exact, attained: order.attained };
    let [p, q, cleaned] = function::stability_function(part, tolerance);
    let margin = imaginary_margin(&p, &q, |_, _, _| false);
    // A method of order p has no term below y^(p + 1), so what stands there comes from rounding.
    let is_noise =
        |k: usize, value: &Real, size: &Real| 2 * k <= order.attained || value.abs() <= tolerance * size;
    let cleaned_margin = imaginary_margin(&cleaned, &q, is_noise);
    let differs = cleaned_margin != margin;

    let no_pole = has_no_left_pole(part, &q);
    let bounded = no_pole && is_bounded_on_axis(&margin);
    let a_stable = Holds::judge(bounded, || no_pole && differs && is_bounded_on_axis(&cleaned_margin));
    let l_stable =
        Holds::judge(bounded && p.len() < q.len(), || a_stable != Holds::No && cleaned.len() < q.len());
    let limits = (q.len() == 1).then(|| {
        let imaginary = imaginary_limit(&margin);
        let imaginary_within_tolerance = if differs { imaginary_limit(&cleaned_margin) } else { imaginary };
        StabilityLimits { real: real_limit(&p), imaginary, imaginary_within_tolerance }
    });
    let ssp_coefficient = ssp::ssp_coefficient(part);
    let ssp_coefficient_within_tolerance = match ssp_coefficient {
        Some(exact) if is_rounded => {
            ssp::ssp_coefficient_within(part, tolerance).map(|loose| loose.max(exact))
        }
        _ => ssp_coefficient,
    };
    PartReport {
        part: role,
        order,
        stage_order: stage_order(part, order, tolerance),
        stiffly_accurate: Holds::of_differences(&weight_gaps(part), tolerance),
        at_infinity: at_infinity(&p, &q),
        at_infinity_within_tolerance: at_infinity(&cleaned, &q),
        stability_function: StabilityFunction { numerator: p, denominator: q },
        a_stable,
        l_stable,
        limits,
        ssp_coefficient,
        ssp_coefficient_within_tolerance,
    }
}
