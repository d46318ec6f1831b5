//! The order of a method, from coloured rooted trees.

mod condition;
mod residuals;
#[cfg(test)]
mod tests;
mod weights;

pub use condition::{Condition, conditions};
pub use weights::ElementaryWeights;

use crate::Trees;
use condition::Speller;
use ierk_exact::{Real, Ring};
use ierk_family::{Role, Tableau};
use residuals::{Residual, Residuals};
use serde::Serialize;

/// No more failed conditions than this are listed; all are counted.
const MAX_LISTED: usize = 500;

/// What [`order`] examines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OrderOptions {
    /// The largest residual that counts as zero. The default is 0.
    pub tolerance: Real,
    /// Examine exactly the orders up to this one, and not those up to the first that fails.
    pub max_order: Option<usize>,
    /// List the failed conditions up to this order. The default is 0.
    pub list_failures_to: usize,
}

impl OrderOptions {
    /// The defaults, with this tolerance.
    pub fn within(tolerance: Real) -> Self {
        Self { tolerance, max_order: None, list_failures_to: 0 }
    }
}

impl Default for OrderOptions {
    fn default() -> Self {
        Self::within(Real::zero())
    }
}

/// An order condition whose residual is beyond the tolerance.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FailedCondition {
    /// The condition.
    #[serde(flatten)]
    pub condition: Condition,
    /// Φ(t) − 1/γ(t).
    pub residual: f64,
    /// The same exactly, where the coefficients are short.
    pub exact_residual: Option<Real>,
}

/// The order of a method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrderReport {
    /// The order up to which every residual is zero.
    pub exact: usize,
    /// The order up to which every residual is within the tolerance.
    pub attained: usize,
    /// Whether no examined order failed, so that the true order may be higher.
    pub at_least: bool,
    /// The largest absolute residual of order 1, 2, …; zero only where all are exactly zero.
    pub max_residual: Vec<f64>,
    /// The 2-norm of residual/σ over the trees of order `attained + 1`, if that order was examined.
    pub error_norm: Option<f64>,
    /// The first failed conditions of the orders asked for.
    pub failed: Vec<FailedCondition>,
    /// How many conditions of those orders fail.
    pub failed_count: usize,
}

/// The highest order that is examined: the number of trees grows almost fivefold per order for a pair.
pub(crate) fn highest_order<T>(tableau: &Tableau<T>) -> usize {
    match (tableau.parts().count(), tableau.stages()) {
        (1, ..=40) => 17,
        (1, _) => 16,
        (_, ..=16) => 11,
        _ => 10,
    }
}

/// The differences between the row sums of the two parts; none for a single part.
pub(crate) fn row_sum_gaps<T: Ring>(tableau: &Tableau<T>) -> Vec<T> {
    let (Some(implicit), Some(explicit)) = (tableau.part(Role::Implicit), tableau.part(Role::Explicit))
    else {
        return Vec::new();
    };
    implicit.abscissae().iter().zip(&explicit.abscissae()).map(|(x, y)| x.minus(y)).collect()
}

/// The order of an additive or a classical method. Every comparison with zero or the tolerance is rigorous.
pub fn order(tableau: &Tableau, options: &OrderOptions) -> OrderReport {
    let tolerance = &options.tolerance;
    let roles: Vec<Role> = tableau.parts().map(|(role, _)| role).collect();
    let gaps = row_sum_gaps(tableau);
    let shared_abscissae = gaps.iter().all(|gap| gap.abs() <= *tolerance);
    let mut trees = Trees::new(roles.len(), roles.len() > 1 && gaps.iter().all(Ring::is_zero), 0);
    let mut residuals = Residuals::new(tableau, tolerance);
    let mut report = OrderReport {
        exact: 0,
        attained: 0,
        at_least: true,
        max_residual: Vec::new(),
        error_norm: None,
        failed: Vec::new(),
        failed_count: 0,
    };
    for order in 1..=options.max_order.unwrap_or(usize::MAX).min(highest_order(tableau)) {
        if !report.at_least && options.max_order.is_none() {
            break;
        }
        trees.grow_to(order);
        let level = residuals.of_order(&trees, order);
        let largest = level.iter().map(Residual::to_f64).fold(0.0, |largest, value| value.abs().max(largest));
        let zero = level.iter().all(Residual::is_zero);
        // A residual too small for a float still must not read as zero.
        report.max_residual.push(if zero { 0.0 } else { largest.max(0.0_f64.next_up()) });
        report.exact += usize::from(zero && report.exact + 1 == order);

        let failing =
            trees.of_order(order).zip(&level).filter(|(_, residual)| !residual.is_within(tolerance));
        if report.at_least && failing.clone().next().is_none() {
            report.attained = order;
        } else if report.at_least {
            report.at_least = false;
            report.error_norm = Some(error_norm(&level, &trees.error_weights(order), largest));
        }
        if order <= options.list_failures_to {
            let mut speller = Speller { trees: &trees, roles: &roles, shared_abscissae };
            speller.shared_abscissae &= failing.clone().any(|(index, _)| speller.is_representative(index));
            for (index, residual) in failing.filter(|&(index, _)| speller.is_representative(index)) {
                report.failed_count += 1;
                if report.failed.len() < MAX_LISTED {
                    let exact_residual =
                        residuals.are_short(order).then(|| residuals.exact(&trees, index, order));
                    let residual = exact_residual.as_ref().map_or_else(|| residual.to_f64(), Real::to_f64);
                    report.failed.push(FailedCondition {
                        condition: speller.condition(index, order),
                        residual,
                        exact_residual,
                    });
                }
            }
        }
    }
    report
}

fn error_norm(residuals: &[Residual], weights: &[f64], largest: f64) -> f64 {
    // Scaled, since the square of a residual of 1e-200 is no float.
    let squares = residuals
        .iter()
        .zip(weights)
        .map(|(residual, weight)| weight * (residual.to_f64() / largest).powi(2));
    if largest > 0.0 { largest * squares.sum::<f64>().sqrt() } else { 0.0 }
}
