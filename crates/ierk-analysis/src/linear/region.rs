//! Exact questions about the set where |R(z)| ≤ 1.

use super::function::{coefficients, is_lower_triangular, poly};
use ierk_exact::{Point, Poly, Real, Ring, leading_minors};
use ierk_family::Part;

/// The first x ≥ 0 beyond which the polynomial is negative; `None` if there is none.
pub(crate) fn first_descent(all: &[Real]) -> Option<Point> {
    let lowest = all.iter().position(|x| !x.is_zero())?;
    let origin = Point::default();
    if all[lowest].sign().is_lt() {
        return Some(origin.with(Real::zero()));
    }
    let poly = poly(&all[lowest..]);
    let crosses = |root: &Point| {
        let derivatives = std::iter::successors(Some(poly.derivative(0)), |last| Some(last.derivative(0)));
        derivatives.take_while(|derivative| root.sign(derivative).is_eq()).count() % 2 == 0
    };
    origin.positive_roots(&poly).find(crosses)
}

fn reflected(all: &[Real]) -> Vec<Real> {
    all.iter().enumerate().map(|(k, x)| if k % 2 == 0 { x.clone() } else { -x }).collect()
}

/// |Q(iy)|² − |P(iy)|² as a polynomial in y², without the coefficients that `is_noise` names from their index,
/// their value and the size of their terms.
pub(super) fn imaginary_margin(
    p: &[Real],
    q: &[Real],
    is_noise: impl Fn(usize, &Real, &Real) -> bool,
) -> Vec<Real> {
    let scale = Real::common_denominator(p.iter().chain(q));
    let [p, q] = [p, q].map(|all| all.iter().map(|x| x * &scale).collect::<Vec<_>>());
    let coefficient = |k: usize| {
        let (mut value, mut size) = (Real::zero(), Real::zero());
        for (all, offset) in [(&q, 0), (&p, 1)] {
            for i in (0..=k).filter(|i| 2 * k - i < all.len()) {
                let term = &all[i] * &all[2 * k - i] * Real::from(if i == k { 1 } else { 2 });
                size = size + term.abs();
                value = if (i + k + offset).is_multiple_of(2) { value + term } else { value - term };
            }
        }
        if is_noise(k, &value, &size) { Real::zero() } else { value }
    };
    (0..p.len().max(q.len())).map(coefficient).collect()
}

/// Whether R has no pole with Re z ≤ 0.
pub(super) fn has_no_left_pole(part: &Part, q: &[Real]) -> bool {
    if is_lower_triangular(part) {
        let mut negative = part.a.iter().enumerate().map(|(i, row)| &row[i]).filter(|x| x.sign().is_lt());
        return negative.all(|x| !poly(q).at(0, &(Real::one() / x)).is_zero());
    }
    // Hurwitz's criterion for zⁿQ(−1/z), whose roots lie to the left exactly when those of Q lie to the right.
    let scale = Real::common_denominator(q);
    let (q, degree) = (reflected(q), q.len() - 1);
    let entry = |i: usize, j: usize| {
        (2 * j + 1).checked_sub(i).and_then(|k| q.get(k)).map_or_else(Poly::zero, |x| (x * &scale).into())
    };
    let minors = leading_minors(&crate::energy::quotient::matrix(degree, entry));
    minors.iter().all(|minor| Point::default().sign(minor).is_gt())
}

/// Whether |R(iy)| ≤ 1 for every real y.
pub(super) fn is_bounded_on_axis(margin: &[Real]) -> bool {
    let leading = margin.iter().rfind(|x| !x.is_zero());
    leading.is_none_or(|x| x.sign().is_gt()) && first_descent(margin).is_none()
}

/// The largest y with |R| ≤ 1 from 0 to iy; `None` where there is no end.
pub(super) fn imaginary_limit(margin: &[Real]) -> Option<f64> {
    first_descent(margin).map(|square| square.to_f64(&Poly::variable(0)).sqrt())
}

/// The largest x with |P| ≤ 1 from −x to 0; `None` where there is no end.
pub(super) fn real_limit(p: &[Real]) -> Option<f64> {
    let p = poly(&reflected(p));
    let ends =
        [Poly::one().minus(&p), Poly::one().plus(&p)].map(|margin| first_descent(&coefficients(&margin)));
    ends.into_iter().flatten().map(|end| end.to_f64(&Poly::variable(0))).reduce(f64::min)
}
