//! Rational functions.

use super::Poly;
use crate::{Field, Real, Ring};

/// A quotient of polynomials in lowest terms, with a denominator in the form of [`Poly::primitive`].
#[derive(Clone, Debug, PartialEq)]
pub struct Ratio {
    numerator: Poly,
    denominator: Poly,
}

impl Ratio {
    /// The quotient. Panics when the denominator is zero.
    pub fn new(numerator: &Poly, denominator: &Poly) -> Self {
        let common = numerator.gcd(denominator);
        Self::coprime(numerator.divided(&common), denominator.divided(&common))
    }

    fn coprime(numerator: Poly, denominator: Poly) -> Self {
        if numerator.is_zero() || denominator.is_one() {
            return numerator.into();
        }
        let normal = denominator.primitive();
        let scale = normal.leading_number() / denominator.leading_number();
        Self { numerator: numerator.scaled(&scale), denominator: normal }
    }

    /// The numerator.
    pub fn numerator(&self) -> &Poly {
        &self.numerator
    }

    /// The denominator: 1 for a polynomial.
    pub fn denominator(&self) -> &Poly {
        &self.denominator
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<&Real> {
        self.denominator.as_constant().and(self.numerator.as_constant())
    }

    /// The function with each variable replaced by its image; `None` when the denominator becomes zero.
    pub fn composed(&self, image: &impl Fn(usize) -> Self) -> Option<Self> {
        let value = |poly: &Poly| poly.evaluate(&|number| number.clone().into(), image);
        let denominator = value(&self.denominator);
        (!denominator.is_zero()).then(|| value(&self.numerator).over(&denominator))
    }

    /// The numerator of the partial derivative, over the squared denominator.
    pub fn derivative_numerator(&self, variable: usize) -> Poly {
        let (above, below) = (&self.numerator, &self.denominator);
        above.derivative(variable).times(below).minus(&above.times(&below.derivative(variable)))
    }

    /// The least common multiple of the denominators, with a number that clears the numerators' fractions too.
    pub fn common_denominator<'a>(values: impl Iterator<Item = &'a Self> + Clone) -> Poly {
        let numbers = Real::common_denominator(values.clone().flat_map(|value| value.numerator.numbers()));
        let include = |common: Poly, next: &Self| {
            common.times(&next.denominator.divided(&common.gcd(&next.denominator)))
        };
        values.filter(|value| !value.denominator.is_one()).fold(Poly::one(), include).scaled(&numbers)
    }

    /// The product with a multiple of the denominator.
    pub fn cleared(&self, multiple: &Poly) -> Poly {
        self.numerator.times(&multiple.divided(&self.denominator))
    }

    fn combined(&self, other: &Self, combine: fn(&Poly, &Poly) -> Poly) -> Self {
        if self.denominator.is_one() && other.denominator.is_one() {
            return combine(&self.numerator, &other.numerator).into();
        }
        let common = self.denominator.gcd(&other.denominator);
        let (own, others) = (self.denominator.divided(&common), other.denominator.divided(&common));
        let numerator = combine(&self.numerator.times(&others), &other.numerator.times(&own));
        let shared = numerator.gcd(&common);
        Self::coprime(numerator.divided(&shared), own.times(&other.denominator.divided(&shared)))
    }
}

impl From<Poly> for Ratio {
    fn from(numerator: Poly) -> Self {
        Self { numerator, denominator: Poly::one() }
    }
}

impl From<Real> for Ratio {
    fn from(value: Real) -> Self {
        Poly::from(value).into()
    }
}

impl Ring for Ratio {
    fn integer(value: i64) -> Self {
        Poly::integer(value).into()
    }
    fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }
    fn plus(&self, other: &Self) -> Self {
        if self.denominator.top().or(other.denominator.top()).is_none() {
            return self.numerator.plus(&other.numerator).into();
        }
        self.combined(other, Poly::plus)
    }
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }
    fn negated(&self) -> Self {
        Self { numerator: self.numerator.negated(), denominator: self.denominator.clone() }
    }
    fn times(&self, other: &Self) -> Self {
        if self.denominator.top().or(other.denominator.top()).is_none() {
            return self.numerator.times(&other.numerator).into();
        }
        let (left, right) = (self.numerator.gcd(&other.denominator), other.numerator.gcd(&self.denominator));
        Self::coprime(
            self.numerator.divided(&left).times(&other.numerator.divided(&right)),
            self.denominator.divided(&right).times(&other.denominator.divided(&left)),
        )
    }
}

impl Field for Ratio {
    fn over(&self, divisor: &Self) -> Self {
        self.times(&Self::coprime(divisor.denominator.clone(), divisor.numerator.clone()))
    }
}
