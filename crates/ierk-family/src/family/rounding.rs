//! How much rounding the decimals of a file suggest.

use crate::expr::{Expr, Kind};
use ierk_exact::Real;

/// Shorter decimals are taken to be exact.
const LONG: usize = 6;

/// Half a unit in the last place of the coarsest typical long decimal.
///
/// A decimal far shorter than the median is exact or mistyped, and says nothing about the rounding.
pub(crate) fn suggested<'a>(formulas: impl Iterator<Item = &'a Expr>) -> Option<Real> {
    let mut long: Vec<(usize, i64)> = Vec::new();
    for formula in formulas {
        formula.visit_leaves(&mut |leaf| {
            if let Kind::Decimal(_, text) = leaf.kind() {
                long.extend(digits(text).filter(|&(significant, _)| significant >= LONG));
            }
        });
    }
    long.sort_unstable();
    let (median, _) = *long.get(long.len() / 2)?;
    let last =
        long.iter().filter(|&&(significant, _)| significant + 2 >= median).map(|&(_, last)| last).max()?;
    Real::from_decimal(&format!("0.5e{last}"))
}

/// The number of significant digits, and the power of ten of the last digit written.
fn digits(text: &str) -> Option<(usize, i64)> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let significant = [whole, fraction].concat().trim_matches('0').len();
    let last = exponent.parse::<i64>().ok()? - fraction.len() as i64;
    // A large number is a numerator or a denominator, whose relative error is what counts.
    Some((significant, last.min(1 - significant as i64)))
}
