//! What a method loses when its entries are rounded.

use crate::{Error, OrderOptions, Verdict, order, tolerance, verdict};
use ierk_family::Family;

/// A property that rounding takes away.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loss {
    /// The order falls, judged within the tolerance of the method before rounding.
    Order {
        /// The order before rounding.
        before: usize,
        /// The order after it.
        after: usize,
        /// The largest residual of the conditions that held before.
        residual: f64,
        /// The tolerance.
        tolerance: f64,
    },
    /// The method was energy stable, and now has this verdict.
    Stability(Verdict),
}

/// What `rounded` lacks that `family` has at the defaults of its parameters.
pub fn losses(family: &Family, rounded: &Family) -> Result<Vec<Loss>, Error> {
    let (exact, short) = (family.tableau()?, rounded.tableau()?);
    let (tolerance, _) = tolerance::tolerance(family, Some(&exact), None);
    let mut options = OrderOptions::within(tolerance.clone());
    let before = order(&exact, &options).attained;
    options.max_order = Some(before.max(1));
    let after = order(&short, &options);

    let mut losses = Vec::new();
    if after.attained < before {
        let residual = after.max_residual.iter().copied().fold(0.0, f64::max);
        losses.push(Loss::Order { before, after: after.attained, residual, tolerance: tolerance.to_f64() });
    }
    if verdict(&exact, &tolerance) == Verdict::Stable {
        let now = verdict(&short, &tolerance::tolerance(rounded, Some(&short), None).0);
        losses.extend((now != Verdict::Stable).then_some(Loss::Stability(now)));
    }
    Ok(losses)
}
