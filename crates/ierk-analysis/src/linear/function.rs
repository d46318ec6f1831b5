//! The stability function R(z) = P(z)/Q(z) of one part.

use crate::characteristic::{characteristic, truncated_product};
use crate::energy::quotient::map;
use ierk_exact::{Poly, Real, Ring};
use ierk_family::Part;

pub(crate) fn poly(coefficients: &[Real]) -> Poly {
    Poly::from_coefficients(0, coefficients.iter().cloned().map(Poly::from).collect())
}

pub(crate) fn coefficients(poly: &Poly) -> Vec<Real> {
    poly.numbers().into_iter().cloned().collect()
}

pub(super) fn is_lower_triangular(part: &Part) -> bool {
    part.a.iter().enumerate().all(|(i, row)| row[i + 1..].iter().all(Ring::is_zero))
}

/// det(I − zA), and the Taylor coefficients of R up to the same degree.
fn denominator_and_series(part: &Part) -> [Vec<Real>; 2] {
    let scale = Real::common_denominator(part.a.iter().flatten());
    let without_content = |row: &Vec<Real>| {
        let content = Real::content(row);
        (row.iter().map(|x| x / &content).collect::<Vec<_>>(), content)
    };
    let denominator = match is_lower_triangular(part) {
        true => characteristic(&part.a),
        false => characteristic(&map(&part.a, |x| x * &scale))
            .iter()
            .zip(0..)
            .map(|(x, k)| x / scale.power(k))
            .collect(),
    };
    // Aᵏ·1 is kept as coprime integers times one fraction, which takes one reduction per power and not per product.
    let rows: Vec<_> =
        part.a.iter().map(without_content).map(|(row, content)| (row, content * &scale)).collect();
    let (weights, mut factor) = without_content(&part.b);
    let (mut series, mut vector) = (vec![Real::one()], vec![Real::one(); weights.len()]);
    for _ in 0..weights.len() {
        series.push(Real::dot(&weights, &vector) * &factor);
        let (next, content) =
            without_content(&rows.iter().map(|(row, multiple)| Real::dot(row, &vector) * multiple).collect());
        (vector, factor) = (next, factor * (content / &scale));
    }
    [denominator, series]
}

/// P and Q, constant term first, without a common factor and with P(0) = Q(0) = 1. Also P without the leading
/// coefficients that are left only because a cancellation was imperfect by no more than the tolerance.
pub(super) fn stability_function(part: &Part, tolerance: &Real) -> [Vec<Real>; 3] {
    let [q, series] = denominator_and_series(part);
    let p = truncated_product(&q, &series, series.len());
    let size_of_terms = |k: usize| (0..=k).fold(Real::zero(), |sum, i| sum + (&q[i] * &series[k - i]).abs());
    let kept = (1..p.len())
        .rev()
        .find(|&k| !p[k].is_zero() && p[k].abs() > tolerance * size_of_terms(k))
        .unwrap_or(0);

    let (p, q) = (poly(&p), poly(&q));
    let common = p.gcd(&q);
    let common = common.scaled(&(Real::one() / common.numbers()[0]));
    let [p, q] = [p, q].map(|poly| coefficients(&poly.divided(&common)));
    let cleaned = p[..p.len().min((kept + 1).saturating_sub(common.degree(0)).max(1))].to_vec();
    [p, q, cleaned]
}
