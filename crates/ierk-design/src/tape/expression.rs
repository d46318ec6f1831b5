//! A number type that records how it was computed, so that generic formulas can be differentiated.

use std::rc::Rc;

use ierk_exact::{Field, Ring};

/// A node of a computation. Clones share it.
#[derive(Clone)]
pub(crate) struct Expression(pub(super) Rc<Operation>);

pub(super) enum Operation {
    Input(usize),
    Sum { constant: f64, multiples: Vec<(f64, Expression)>, products: Vec<(Expression, Expression)> },
    Apply(Function, Expression),
}

#[derive(Clone, Copy)]
pub(super) enum Function {
    Reciprocal,
    SquareRoot,
    Logarithm,
}

impl Function {
    /// The value and the first two derivatives.
    pub(super) fn at(self, x: f64) -> [f64; 3] {
        match self {
            Self::Reciprocal => [1.0 / x, -1.0 / (x * x), 2.0 / (x * x * x)],
            Self::SquareRoot => [x.sqrt(), 0.5 / x.sqrt(), -0.25 / (x * x.sqrt())],
            // The platform's logarithm differs from one system to the next.
            Self::Logarithm => [libm::log(x), 1.0 / x, -1.0 / (x * x)],
        }
    }
}

impl Expression {
    pub(crate) fn input(index: usize) -> Self {
        Self(Rc::new(Operation::Input(index)))
    }

    pub(crate) fn constant(constant: f64) -> Self {
        Self(Rc::new(Operation::Sum { constant, multiples: Vec::new(), products: Vec::new() }))
    }

    pub(crate) fn sqrt(&self) -> Self {
        Self(Rc::new(Operation::Apply(Function::SquareRoot, self.clone())))
    }

    pub(crate) fn ln(&self) -> Self {
        Self(Rc::new(Operation::Apply(Function::Logarithm, self.clone())))
    }

    fn as_constant(&self) -> Option<f64> {
        match &*self.0 {
            Operation::Sum { constant, multiples, products }
                if multiples.is_empty() && products.is_empty() =>
            {
                Some(*constant)
            }
            _ => None,
        }
    }

    /// One node for a whole sum of products, with the constants folded.
    fn sum_of_products<'a>(pairs: impl IntoIterator<Item = (&'a Self, &'a Self)>) -> Self {
        let (mut constant, mut multiples, mut products) = (0.0, Vec::new(), Vec::new());
        for (left, right) in pairs {
            match (left.as_constant(), right.as_constant()) {
                (Some(0.0), _) | (_, Some(0.0)) => {}
                (Some(x), Some(y)) => constant += x * y,
                (Some(factor), None) => multiples.push((factor, right.clone())),
                (None, Some(factor)) => multiples.push((factor, left.clone())),
                (None, None) => products.push((left.clone(), right.clone())),
            }
        }
        match &multiples[..] {
            [(1.0, only)] if constant == 0.0 && products.is_empty() => only.clone(),
            _ => Self(Rc::new(Operation::Sum { constant, multiples, products })),
        }
    }
}

impl Ring for Expression {
    fn integer(value: i64) -> Self {
        Self::constant(value as f64)
    }
    fn is_zero(&self) -> bool {
        self.as_constant() == Some(0.0)
    }
    fn plus(&self, other: &Self) -> Self {
        let one = Self::one();
        Self::sum_of_products([(self, &one), (other, &one)])
    }
    fn minus(&self, other: &Self) -> Self {
        Self::sum_of_products([(self, &Self::one()), (other, &Self::constant(-1.0))])
    }
    fn times(&self, other: &Self) -> Self {
        Self::sum_of_products([(self, other)])
    }
    fn sum(values: &[Self]) -> Self {
        let one = Self::one();
        Self::sum_of_products(values.iter().map(|value| (value, &one)))
    }
    fn dot(left: &[Self], right: &[Self]) -> Self {
        Self::sum_of_products(left.iter().zip(right))
    }
}

impl Field for Expression {
    fn over(&self, divisor: &Self) -> Self {
        self.times(&match divisor.as_constant() {
            Some(value) => Self::constant(1.0 / value),
            None => Self(Rc::new(Operation::Apply(Function::Reciprocal, divisor.clone()))),
        })
    }
}
