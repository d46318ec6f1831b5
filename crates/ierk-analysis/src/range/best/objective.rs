//! What is minimised, and its exact comparison between points.

use super::{Best, Choice, Optimum, Value};
use crate::Rate;
use crate::range::plane::{X, Y};
use ierk_exact::{Point, Poly, Ratio, Real, Ring};
use std::cmp::Ordering;

/// The quantity to minimise, and the one that breaks ties.
pub(super) struct Objective<'a> {
    pub(super) rate: &'a Rate<Ratio>,
    pub(super) keys: Vec<Ratio>,
}

pub(super) fn value_at(function: &Ratio, point: &Point) -> Value {
    let [above, below] = [function.numerator(), function.denominator()];
    let reduced = [above, below].map(|poly| point.substituted(poly).as_constant().cloned());
    let exact =
        reduced[0].as_ref().zip(reduced[1].as_ref()).and_then(|(above, below)| above.checked_div(below));
    let near = || point.approximate(above, 64).checked_div(&point.approximate(below, 64));
    Value { value: exact.clone().or_else(near).map_or(f64::INFINITY, |value| value.to_f64()), exact }
}

/// Whether two points without closed forms give values that agree to 75 digits. Proving such a tie can take hours,
/// and nothing rests on it: for such a member only [`Best::lower_bound`] is claimed.
fn are_hard_to_tell(function: &Ratio, points: [&Point; 2]) -> bool {
    let agree = |bits: u64| {
        let [a, b] = points.map(|point| {
            point.approximate(function.numerator(), bits) / point.approximate(function.denominator(), bits)
        });
        (&a - &b).abs() * Real::from(2).power(bits as u32 - 4) <= a.abs()
    };
    agree(16) && agree(256) && points.iter().all(|point| value_at(function, point.simplify()).exact.is_none())
}

/// Compares a function's values at two points where it is finite.
pub(super) fn compare(function: &Ratio, first: &Point, second: &Point) -> Ordering {
    if function.numerator().top().max(function.denominator().top()) == Some(Y)
        && are_hard_to_tell(function, [first, second])
    {
        return Ordering::Equal;
    }
    let shifted = |poly: &Poly| poly.composed(&|variable| Poly::variable(variable + first.dimension()));
    let (above, below) = (function.numerator(), function.denominator());
    let sign = first.joined(second).sign(&above.times(&shifted(below)).minus(&shifted(above).times(below)));
    if first.sign(below) == second.sign(below) { sign } else { sign.reverse() }
}

/// The function's limit at infinity, if that is finite.
pub(super) fn at_infinity(function: &Ratio) -> Option<Real> {
    let (above, below) = (function.numerator(), function.denominator());
    let leading = above
        .coefficients(X)
        .get(below.degree(X))
        .map_or(Some(Real::zero()), |top| top.as_constant().cloned())?;
    (above.degree(X) <= below.degree(X)).then(|| leading.checked_div(below.leading(X).as_constant()?))?
}

/// The polynomial that is negative where the function is below the bound.
pub(super) fn excess(function: &Ratio, bound: &Real) -> Poly {
    function.numerator().minus(&function.denominator().scaled(bound)).times(function.denominator())
}

impl<'a> Objective<'a> {
    pub(super) fn new(rate: &'a Rate<Ratio>) -> Self {
        let keys = [rate.slope.clone(), rate.constant.minus(&Ratio::one()).power(2)];
        Self { rate, keys: keys.into_iter().filter(|key| key.as_constant().is_none()).collect() }
    }

    pub(super) fn least(&self, points: impl IntoIterator<Item = Point>) -> Option<Point> {
        let order = |a: &Point, b: &Point| {
            self.keys.iter().fold(Ordering::Equal, |order, key| order.then_with(|| compare(key, a, b)))
        };
        points.into_iter().min_by(order)
    }

    pub(super) fn outcome(&self, optimum: Optimum, member: Vec<Choice>, point: Option<&Point>) -> Best {
        let rate = point.map(|point| Rate {
            constant: value_at(&self.rate.constant, point),
            slope: value_at(&self.rate.slope, point),
        });
        Best {
            optimum,
            slope_is_constant: self.rate.slope.as_constant().is_some(),
            member,
            rate,
            lower_bound: None,
        }
    }
}
