//! Exact real numbers built from rationals and square roots.

mod decimal;
mod operators;
mod sqrt;
mod surd;
mod terms;
#[cfg(test)]
mod tests;

pub use decimal::Rounding;
pub(crate) use surd::Radical;
pub(crate) use terms::Term;

use crate::{Ball, Field, Interval, Ring, rational};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use std::cmp::Ordering;
use std::sync::Arc;
use surd::Surd;

/// A rational of any size, or a number built from square roots, nested ones too. Sign and equality are exact.
///
/// ```
/// use ierk_exact::Real;
/// let root = |n: i64| Real::from(n).sqrt().unwrap();
/// assert_eq!((Real::from(5) + Real::from(2) * root(6)).sqrt(), Some(root(2) + root(3)));
/// ```
#[derive(Clone)]
pub struct Real(Kind);

#[derive(Clone)]
enum Kind {
    Rational(BigRational),
    /// Never zero in value.
    Surd(Arc<Surd>),
}

impl Real {
    /// The fraction. Panics when the denominator is zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::from(numerator).over(&Self::from(denominator))
    }

    /// The exact value of a finite float.
    pub fn from_f64(value: f64) -> Option<Self> {
        BigRational::from_float(value).map(Self::from)
    }

    /// The fraction in lowest terms, when the number is held without a root.
    pub fn as_rational(&self) -> Option<&BigRational> {
        match &self.0 {
            Kind::Rational(value) => Some(value),
            Kind::Surd(_) => None,
        }
    }

    pub(crate) fn as_integer(&self) -> Option<&BigInt> {
        self.as_rational().filter(|value| value.is_integer()).map(BigRational::numer)
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Kind::Rational(value) => value.numer().cmp(&BigInt::ZERO),
            Kind::Surd(surd) => surd.sign(),
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { self.negated() } else { self.clone() }
    }

    /// The quotient, or `None` when the divisor is zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.over(divisor))
    }

    /// The nearest float, even where the terms cancel almost completely.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Kind::Rational(value) => value.to_f64().unwrap_or(f64::NAN),
            Kind::Surd(_) => self.nearby().to_f64(),
        }
    }

    /// A fraction that matches the number to 64 significant bits.
    fn nearby(&self) -> Self {
        match &self.0 {
            Kind::Rational(_) => self.clone(),
            Kind::Surd(_) => self.refined(|around| around.is_accurate_to(64).then(|| around.middle())),
        }
    }

    /// The first answer that `judge` gives on ever narrower intervals around the number.
    fn refined<T>(&self, judge: impl Fn(&Interval) -> Option<T>) -> T {
        let mut bits = 128;
        loop {
            if let Some(answer) = judge(&self.to_interval(bits)) {
                return answer;
            }
            bits *= 2;
        }
    }

    /// A float with an error bound.
    #[doc(hidden)]
    pub fn to_ball(&self) -> Ball {
        let value = match &self.0 {
            Kind::Rational(value) => value,
            Kind::Surd(surd) => return surd.ball,
        };
        if let Some(small) = self.as_integer().and_then(BigInt::to_i64) {
            return Ball::integer(small);
        }
        let quick = value.numer().to_f64().zip(value.denom().to_f64());
        let quick = quick.filter(|(n, d)| n.is_finite() && d.is_finite());
        let middle = quick.map_or_else(|| self.to_f64(), |(n, d)| n / d);
        Ball::rounded(middle, middle.abs() * 2.0 * f64::EPSILON)
    }

    /// An interval around the number, with `bits` binary places.
    #[doc(hidden)]
    pub fn to_interval(&self, bits: u64) -> Interval {
        match &self.0 {
            Kind::Rational(value) => Interval::of_rational(value, bits),
            Kind::Surd(surd) => {
                let root = surd.radical.radicand.to_interval(bits).sqrt();
                surd.a.to_interval(bits).plus(&surd.b.to_interval(bits).times(&root))
            }
        }
    }

    /// The number of bits in all of its numerators and denominators: a measure of size.
    #[doc(hidden)]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Kind::Rational(value) => value.numer().bits() + value.denom().bits(),
            Kind::Surd(surd) => surd.a.bits() + surd.b.bits() + surd.radical.radicand.bits(),
        }
    }
}

impl Ring for Real {
    fn integer(value: i64) -> Self {
        BigInt::from(value).into()
    }
    fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Zero::is_zero)
    }
    fn plus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            _ if self.is_zero() => other.clone(),
            _ if other.is_zero() => self.clone(),
            (Kind::Rational(x), Kind::Rational(y)) => rational::add(x, y, |a, b| a + b).into(),
            _ => surd::componentwise(self, other, Self::plus),
        }
    }
    fn minus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            _ if other.is_zero() => self.clone(),
            (Kind::Rational(x), Kind::Rational(y)) => rational::add(x, y, |a, b| a - b).into(),
            _ => surd::componentwise(self, other, Self::minus),
        }
    }
    fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            _ if self.is_zero() || other.is_zero() => Self::zero(),
            (Kind::Rational(x), Kind::Rational(y)) => rational::multiply(x, y).into(),
            _ => surd::multiply(self, other),
        }
    }
    fn negated(&self) -> Self {
        match &self.0 {
            Kind::Rational(value) => (-value).into(),
            Kind::Surd(_) => Self::zero().minus(self),
        }
    }
}

impl Field for Real {
    fn over(&self, divisor: &Self) -> Self {
        match (&self.0, &divisor.0) {
            (Kind::Rational(x), Kind::Rational(y)) => rational::divide(x, y).into(),
            (_, Kind::Rational(y)) => self.times(&y.recip().into()),
            (_, Kind::Surd(surd)) => surd.divide(self),
        }
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Kind::Rational(x), Kind::Rational(y)) if x.denom() == y.denom() => x.numer().cmp(y.numer()),
            (Kind::Rational(x), Kind::Rational(y)) => (x.numer() * y.denom()).cmp(&(y.numer() * x.denom())),
            _ => self.minus(other).sign(),
        }
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Kind::Rational(x), Kind::Rational(y)) => x.numer() == y.numer() && x.denom() == y.denom(),
            _ => self.minus(other).is_zero(),
        }
    }
}

impl Eq for Real {}

impl From<BigRational> for Real {
    fn from(value: BigRational) -> Self {
        Self(Kind::Rational(value))
    }
}

impl From<BigInt> for Real {
    fn from(value: BigInt) -> Self {
        BigRational::from_integer(value).into()
    }
}

impl From<i64> for Real {
    fn from(value: i64) -> Self {
        Self::integer(value)
    }
}

impl serde::Serialize for Real {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut number = serializer.serialize_struct("Number", 2)?;
        number.serialize_field("exact", &self.to_string())?;
        number.serialize_field("value", &self.to_f64())?;
        number.end()
    }
}
