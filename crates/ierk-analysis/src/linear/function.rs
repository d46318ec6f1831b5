//! The stability function R(z) = P(z)/Q(z) of one part.

use ierk_exact::{Poly, Real, Ring};
use ierk_tableau::Part;

pub(super) fn poly(coefficients: &[Real]) -> Poly {
    Poly::from_coefficients(0, coefficients.iter().cloned().map(Poly::from).collect())
}

pub(super) fn coefficients(poly: &Poly) -> Vec<Real> {
    poly.numbers().into_iter().cloned().collect()
}

/// `leftᵀ Aᵏ right` for k = 0, 1, …, on the leading block of the size of `right`.
fn moments<'a>(a: &'a [Vec<Real>], left: &'a [Real], right: Vec<Real>) -> impl Iterator<Item = Real> + 'a {
    let advance = |x: &Vec<Real>| Some(a[..x.len()].iter().map(|row| Real::dot(row, x)).collect());
    std::iter::successors(Some(right), advance).map(|x| Real::dot(left, &x))
}

fn truncated_product(left: &[Real], right: &[Real], length: usize) -> Vec<Real> {
    let mut product = coefficients(&poly(left).times(&poly(right)));
    product.resize(length, Real::zero());
    product
}

/// det(I − zA) by Berkowitz's recurrence, which divides nothing and costs little for a triangular matrix.
fn denominator(a: &[Vec<Real>]) -> Vec<Real> {
    (0..a.len()).fold(vec![Real::one()], |block, k| {
        let column: Vec<Real> = a[..k].iter().map(|row| row[k].clone()).collect();
        let coupled = if column.iter().all(Ring::is_zero) { 0 } else { k };
        let border =
            [Real::one(), -&a[k][k]].into_iter().chain(moments(a, &a[k], column).take(coupled).map(|x| -x));
        truncated_product(&block, &border.collect::<Vec<_>>(), k + 2)
    })
}

/// P and Q, constant term first, without a common factor and with P(0) = Q(0) = 1. Also P without the leading
/// coefficients that are left only because a cancellation was imperfect by no more than the tolerance.
pub(super) fn stability_function(part: &Part, tolerance: &Real) -> [Vec<Real>; 3] {
    // Working with z/scale keeps every number an integer.
    let scale = Real::common_denominator(part.a.iter().flatten().chain(&part.b));
    let integers = |row: &Vec<Real>| row.iter().map(|x| x * &scale).collect::<Vec<_>>();
    let (a, b): (Vec<_>, _) = (part.a.iter().map(integers).collect(), integers(&part.b));
    let length = a.len() + 1;
    let q = denominator(&a);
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
