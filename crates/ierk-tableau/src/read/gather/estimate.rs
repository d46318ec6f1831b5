//! Rough values of entries. They tell rows, columns and parts apart, and decide nothing else.

use super::Sheet;
use crate::expr::{Expr, Kind, Operator};
use crate::family::draft::{DraftPart, Row};
use crate::family::sorted;
use std::collections::HashMap;

#[derive(Default)]
pub(crate) struct Estimator(HashMap<String, f64>);

/// Whether two estimates agree to about the digits that a rounded table keeps.
pub(crate) fn near(x: f64, y: f64) -> bool {
    (x - y).abs() <= 2e-3 * x.abs().max(1.0)
}

impl Estimator {
    pub(crate) fn new(sheet: &Sheet) -> Self {
        let understood = sheet
            .definitions
            .iter()
            .filter_map(|known| Some((known.name.clone(), known.value.clone().ok()?)));
        let mut estimator = Self::default();
        // A circle is reported later, if the method depends on it.
        for (name, expr) in sorted(&understood.collect::<Vec<_>>()).unwrap_or_default() {
            let value = estimator.value(&expr);
            estimator.0.insert(name, value);
        }
        estimator
    }

    pub(crate) fn value(&self, expr: &Expr) -> f64 {
        match expr.kind() {
            Kind::Number(value) | Kind::Decimal(value, _) => value.to_f64(),
            // A parameter takes a value that no identity between entries holds at by chance.
            Kind::Name(name) => self.0.get(&**name).copied().unwrap_or_else(|| {
                0.31 + name
                    .bytes()
                    .fold(0.0, |mix: f64, byte| (mix * 7.77 + f64::from(byte) * 0.618_034).fract())
                    / 7.0
            }),
            Kind::Negate(x) => -self.value(x),
            Kind::Root(x) => self.value(x).abs().sqrt(),
            Kind::Binary(operator, x, y) => {
                let (x, y) = (self.value(x), self.value(y));
                match operator {
                    Operator::Add => x + y,
                    Operator::Subtract => x - y,
                    Operator::Multiply => x * y,
                    Operator::Divide => x / y,
                    Operator::Power => x.powf(y),
                }
            }
        }
    }

    pub(crate) fn sum<'a>(&self, entries: impl IntoIterator<Item = &'a Expr>) -> f64 {
        entries.into_iter().map(|entry| self.value(entry)).sum()
    }

    pub(crate) fn row_sums(&self, rows: &[Row]) -> Vec<f64> {
        rows.iter().map(|row| self.sum(&row.entries)).collect()
    }

    pub(crate) fn agree(&self, entries: &[Expr], values: &[f64]) -> bool {
        entries.len() == values.len()
            && entries.iter().zip(values).all(|(entry, &value)| near(self.value(entry), value))
    }

    /// Whether the matrix is strictly lower triangular.
    pub(crate) fn is_explicit(&self, part: &DraftPart) -> bool {
        part.a
            .iter()
            .enumerate()
            .all(|(i, row)| row.entries.iter().skip(i).all(|entry| self.value(entry) == 0.0))
    }
}
