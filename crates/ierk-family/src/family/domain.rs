//! The kinds of number that a family can be evaluated over.

use crate::limits;
use ierk_exact::{Real, Ring};

/// A kind of number to evaluate a [`Family`](crate::Family) over: floats, intervals, rational functions.
///
/// An `Err` holds the cause alone; the family adds the entry's place.
pub trait Domain {
    /// The number type.
    type Value: Ring;
    /// A subexpression that is free of parameters.
    fn constant(&mut self, value: &Real) -> Self::Value;
    /// The value of a free parameter, or `None` to use its default.
    fn parameter(&mut self, name: &str) -> Option<Self::Value>;
    /// The quotient.
    fn divide(&mut self, dividend: &Self::Value, divisor: &Self::Value) -> Result<Self::Value, String>;
    /// The non-negative square root.
    fn sqrt(&mut self, radicand: &Self::Value) -> Result<Self::Value, String>;
    /// A guard against runaway sizes, called on every intermediate result.
    fn admit(&mut self, _value: &Self::Value) -> Result<(), String> {
        Ok(())
    }
}

/// Exact numbers within the limits, with parameters at their defaults.
#[derive(Default)]
pub(crate) struct Exact {
    roots: Vec<Real>,
    work: u64,
}

impl Domain for Exact {
    type Value = Real;

    fn constant(&mut self, value: &Real) -> Real {
        value.clone()
    }

    fn parameter(&mut self, _name: &str) -> Option<Real> {
        None
    }

    fn divide(&mut self, dividend: &Real, divisor: &Real) -> Result<Real, String> {
        // Each root in the divisor doubles the size of the quotient.
        if divisor.bits() << divisor.radicals().saturating_sub(1) > 4 * MAX_BITS {
            return Err(too_large());
        }
        dividend.checked_div(divisor).ok_or_else(|| "division by zero".to_owned())
    }

    fn sqrt(&mut self, radicand: &Real) -> Result<Real, String> {
        // The search for square factors costs about a thousand short divisions.
        self.work += 4000 * (radicand.bits() / 64) + 500;
        let root = radicand.sqrt().ok_or("square root of a negative number")?;
        let before = Real::count_radicals(&self.roots);
        match Real::count_radicals(self.roots.iter().chain([&root])) {
            count if count > limits::SQUARE_ROOTS => {
                return Err(format!(
                    "the method has more than {} independent square roots",
                    limits::SQUARE_ROOTS
                ));
            }
            count if count > before => self.roots.push(root.clone()),
            _ => {}
        }
        Ok(root)
    }

    fn admit(&mut self, value: &Real) -> Result<(), String> {
        if value.bits() > MAX_BITS {
            return Err(too_large());
        }
        let roots = if value.as_rational().is_some() { 0 } else { value.radicals().min(16) };
        self.work += (value.bits() / 64 + 8).pow(2) + (100 << (2 * roots));
        match self.work > limits::ARITHMETIC {
            true => Err("the entries take too much arithmetic to evaluate".to_owned()),
            false => Ok(()),
        }
    }
}

const MAX_BITS: u64 = (limits::COMPUTED_DIGITS as f64 * std::f64::consts::LOG2_10) as u64;

fn too_large() -> String {
    format!("this number has more than {} digits", limits::COMPUTED_DIGITS)
}
