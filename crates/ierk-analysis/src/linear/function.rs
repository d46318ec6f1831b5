//! The stability function R(z) = P(z)/Q(z) of one part.

use crate::characteristic::{characteristic, moments, truncated_product};
use ierk_exact::{Poly, Real, Ring};
use ierk_tableau::Part;

pub(super) fn poly(coefficients: &[Real]) -> Poly {
    Poly::from_coefficients(0, coefficients.iter().cloned().map(Poly::from).collect())
}

pub(super) fn coefficients(poly: &Poly) -> Vec<Real> {
    poly.numbers().into_iter().cloned().collect()
}

/// P and Q, constant term first, without a common factor and with P(0) = Q(0) = 1. Also P without the leading
/// coefficients that are left only because a cancellation was imperfect by no more than the tolerance.
pub(super) fn stability_function(part: &Part, tolerance: &Real) -> [Vec<Real>; 3] {
    // Working with z/scale keeps every number an integer.
    let scale = Real::common_denominator(part.a.iter().flatten().chain(&part.b));
    let integers = |row: &Vec<Real>| row.iter().map(|x| x * &scale).collect::<Vec<_>>();
    let (a, b): (Vec<_>, _) = (part.a.iter().map(integers).collect(), integers(&part.b));
    let length = a.len() + 1;
    let q = characteristic(&a);
    let series: Vec<Real> =
        [Real::one()].into_iter().chain(moments(&a, &b, vec![Real::one(); a.len()])).take(length).collect();
    let p = truncated_product(&q, &series, length);

    let [sizes_q, sizes_series] = [&q, &series].map(|all| all.iter().map(Real::abs).collect::<Vec<_>>());
    let sizes = truncated_product(&sizes_q, &sizes_series, length);
    let kept = (1..length).rev().find(|&k| p[k].abs() > tolerance * &sizes[k]).unwrap_or(0);

    let unscaled =
        |all: &[Real]| poly(&all.iter().zip(0..).map(|(x, k)| x / scale.power(k)).collect::<Vec<_>>());
    let (p, q) = (unscaled(&p), unscaled(&q));
    let common = p.gcd(&q);
    let common = common.scaled(&(Real::one() / common.numbers()[0]));
    let [p, q] = [p, q].map(|poly| coefficients(&poly.divided(&common)));
    let cleaned = p[..p.len().min((kept + 1).saturating_sub(common.degree(0)).max(1))].to_vec();
    [p, q, cleaned]
}
