//! Polynomials and rational functions in numbered variables, with exact real coefficients.

mod division;
mod factor;
mod gcd;
mod modular;
mod ratio;
mod spelling;
#[cfg(test)]
mod tests;

pub(crate) use gcd::Remainders;
pub use ratio::Ratio;

use crate::{Real, Ring};
use std::slice;

/// A polynomial in its highest variable, whose coefficients are polynomials in the lower ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Poly(Shape);

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Constant(Real),
    /// At least two coefficients, from the constant term up; the last is not zero.
    Nested(usize, Vec<Poly>),
}

impl From<Real> for Poly {
    fn from(value: Real) -> Self {
        Self(Shape::Constant(value))
    }
}

impl Poly {
    /// The variable with this number.
    pub fn variable(variable: usize) -> Self {
        Self::from_coefficients(variable, vec![Self::zero(), Self::one()])
    }

    /// The polynomial with these coefficients, constant term first; they use only lower variables.
    pub fn from_coefficients(variable: usize, mut coefficients: Vec<Self>) -> Self {
        while coefficients.last().is_some_and(Ring::is_zero) {
            coefficients.pop();
        }
        if coefficients.len() < 2 {
            return coefficients.pop().unwrap_or_else(Self::zero);
        }
        Self(Shape::Nested(variable, coefficients))
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<&Real> {
        match &self.0 {
            Shape::Constant(value) => Some(value),
            Shape::Nested(..) => None,
        }
    }

    /// The highest variable that occurs.
    pub fn top(&self) -> Option<usize> {
        match self.0 {
            Shape::Constant(_) => None,
            Shape::Nested(variable, _) => Some(variable),
        }
    }

    /// The coefficients in a variable that is at least [`Self::top`], constant term first. Never empty.
    pub fn coefficients(&self, variable: usize) -> &[Self] {
        match &self.0 {
            Shape::Nested(top, coefficients) if *top == variable => coefficients,
            _ => slice::from_ref(self),
        }
    }

    /// The last of [`Self::coefficients`].
    pub fn leading(&self, variable: usize) -> &Self {
        self.coefficients(variable).last().unwrap_or(self)
    }

    /// The highest power of the variable; 0 for zero.
    pub fn degree(&self, variable: usize) -> usize {
        match &self.0 {
            Shape::Nested(top, coefficients) if *top == variable => coefficients.len() - 1,
            Shape::Nested(top, coefficients) if *top > variable => {
                coefficients.iter().map(|inner| inner.degree(variable)).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The highest sum of exponents in a term; 0 for zero.
    pub fn total_degree(&self) -> usize {
        let Some(variable) = self.top() else { return 0 };
        let terms = self.coefficients(variable).iter().enumerate().filter(|(_, inner)| !inner.is_zero());
        terms.map(|(power, inner)| power + inner.total_degree()).max().unwrap_or(0)
    }

    /// Every numerical coefficient, the leading one last.
    pub fn numbers(&self) -> Vec<&Real> {
        match &self.0 {
            Shape::Constant(value) => vec![value],
            Shape::Nested(_, coefficients) => coefficients.iter().flat_map(Self::numbers).collect(),
        }
    }

    fn map_coefficients(variable: usize, coefficients: &[Self], convert: impl Fn(&Self) -> Self) -> Self {
        Self::from_coefficients(variable, coefficients.iter().map(convert).collect())
    }

    pub(crate) fn map_numbers(&self, convert: &impl Fn(&Real) -> Real) -> Self {
        match &self.0 {
            Shape::Constant(value) => convert(value).into(),
            Shape::Nested(top, all) => Self::map_coefficients(*top, all, |inner| inner.map_numbers(convert)),
        }
    }

    /// The multiple by a number.
    pub fn scaled(&self, factor: &Real) -> Self {
        self.map_numbers(&|value| value * factor)
    }

    /// The value in any ring, by Horner's rule, given the images of numbers and of variables.
    pub fn evaluate<T: Ring>(&self, number: &impl Fn(&Real) -> T, variable: &impl Fn(usize) -> T) -> T {
        match &self.0 {
            Shape::Constant(value) => number(value),
            Shape::Nested(top, coefficients) => {
                let x = variable(*top);
                let values = coefficients.iter().rev().map(|inner| inner.evaluate(number, variable));
                values.reduce(|sum, next| sum.times(&x).plus(&next)).unwrap_or_else(T::zero)
            }
        }
    }

    fn is_one(&self) -> bool {
        self.as_constant().and_then(Real::as_integer).is_some_and(num_traits::One::is_one)
    }

    /// The polynomial with each variable replaced by its image.
    pub fn composed(&self, image: &impl Fn(usize) -> Self) -> Self {
        self.evaluate(&|value| value.clone().into(), image)
    }

    /// The polynomial with one variable fixed.
    pub fn at(&self, variable: usize, value: &Real) -> Self {
        self.composed(&|other| if other == variable { value.clone().into() } else { Self::variable(other) })
    }

    /// The partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        match &self.0 {
            Shape::Nested(top, all) if *top == variable => {
                let terms =
                    all.iter().zip(0..).skip(1).map(|(inner, power)| inner.scaled(&Real::integer(power)));
                Self::from_coefficients(variable, terms.collect())
            }
            Shape::Nested(top, all) if *top > variable => {
                Self::map_coefficients(*top, all, |inner| inner.derivative(variable))
            }
            _ => Self::zero(),
        }
    }

    fn termwise(&self, other: &Self, combine: fn(&Real, &Real) -> Real) -> Self {
        if let (Shape::Constant(x), Shape::Constant(y)) = (&self.0, &other.0) {
            return combine(x, y).into();
        }
        let variable = self.top().max(other.top()).unwrap_or(0);
        let (left, right, zero) = (self.coefficients(variable), other.coefficients(variable), Self::zero());
        let term = |k: usize| left.get(k).unwrap_or(&zero).termwise(right.get(k).unwrap_or(&zero), combine);
        Self::from_coefficients(variable, (0..left.len().max(right.len())).map(term).collect())
    }
}

impl Ring for Poly {
    fn integer(value: i64) -> Self {
        Real::integer(value).into()
    }
    fn is_zero(&self) -> bool {
        self.as_constant().is_some_and(Ring::is_zero)
    }
    fn plus(&self, other: &Self) -> Self {
        self.termwise(other, Real::plus)
    }
    fn minus(&self, other: &Self) -> Self {
        self.termwise(other, Real::minus)
    }
    fn times(&self, other: &Self) -> Self {
        let variable = match (&self.0, &other.0) {
            (Shape::Constant(x), Shape::Constant(y)) => return x.times(y).into(),
            _ if other.is_one() => return self.clone(),
            _ => self.top().max(other.top()).unwrap_or(0),
        };
        let (left, right) = (self.coefficients(variable), other.coefficients(variable));
        let mut product = vec![Self::zero(); left.len() + right.len() - 1];
        for (i, x) in left.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            for (slot, y) in product[i..].iter_mut().zip(right).filter(|(_, y)| !y.is_zero()) {
                *slot = if slot.is_zero() { x.times(y) } else { slot.plus(&x.times(y)) };
            }
        }
        Self::from_coefficients(variable, product)
    }
}
