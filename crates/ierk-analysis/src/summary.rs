//! One line about a method, for a table.

use crate::size::require_tractable;
use crate::symbolic::Symbolic;
use crate::{
    Best, Error, Formula, Interval, Optimum, OrderOptions, RangeOptions, Rate, Region, Repair, Verdict,
};
use crate::{energy, order, range, tolerance};
use ierk_exact::{Real, Ring};
use ierk_family::{Family, Role, Tableau};
use serde::Serialize;

/// The shape of an implicit part whose first stage is explicit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// Later stages use the first: the first column is not zero.
    Lobatto,
    /// The first column is zero.
    Radau,
}

fn kind<T: Ring>(tableau: &Tableau<T>) -> Option<Kind> {
    let part = tableau.part(Role::Implicit).filter(|part| part.a[0].iter().all(Ring::is_zero))?;
    tableau.part(Role::Explicit)?;
    Some(if part.a.iter().chain([&part.b]).all(|row| row[0].is_zero()) { Kind::Radau } else { Kind::Lobatto })
}

/// The result of [`summarise`]. What needs numbers is taken at the defaults, and is `None` without them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The catalogue name or the path.
    pub method: String,
    /// The method's own name.
    pub name: String,
    /// The shape of its implicit part, for all values of its parameters.
    #[serde(rename = "type")]
    pub kind: Option<Kind>,
    /// The number of stages.
    pub stages: usize,
    /// The order within the tolerance.
    pub order: usize,
    /// The order with zero residuals.
    pub exact_order: usize,
    /// The verdict at the defaults.
    pub verdict: Option<Verdict>,
    /// The entries that move to give the exact method or family that the verdict belongs to.
    pub repairs: Vec<Repair>,
    /// The rate at the defaults.
    pub rate: Option<Rate>,
    /// The error norm at the defaults, or without them at the best member.
    pub error_norm: Option<f64>,
    /// The step limit at the defaults, for a method that is not stable.
    pub step_limit: Option<f64>,
    /// The reach at the defaults.
    pub reach: Option<f64>,
    /// The free parameters.
    pub parameters: Vec<String>,
    /// The rate in the parameters.
    pub rate_formula: Option<Rate<Formula>>,
    /// As in [`crate::Range`]; `None` where no range was solved.
    pub intervals: Option<Vec<Interval>>,
    /// As in [`crate::Range`].
    pub regions: Option<Vec<Region>>,
    /// As in [`crate::Range`].
    pub best: Option<Best>,
    /// Why the range of a family was not solved.
    pub unsolved: Option<String>,
}

fn error_norm_at(family: &Family, best: &Best, tolerance: &Real) -> Option<f64> {
    let mut member = family.clone();
    for choice in best.member.iter().filter(|_| best.optimum == Optimum::Attained) {
        member
            .set_value(&choice.name, choice.value.exact.clone().or(Real::from_f64(choice.value.value))?)
            .ok()?;
    }
    order(&member.tableau().ok()?, &OrderOptions::within(tolerance.clone())).error_norm
}

/// The order, verdict, rate and admissible range of a method or a family.
pub fn summarise(family: &Family) -> Result<Summary, Error> {
    let (parameters, tolerance) = (family.parameters(), tolerance::of_family(family));
    let symbolic =
        (!parameters.is_empty()).then(|| Symbolic::new(family, &parameters, &tolerance).ok()).flatten();
    let lacks_default = parameters.iter().any(|name| family.default(name).is_none());
    let (tableau, (exact_order, attained, error_norm)) = match &symbolic {
        Some(symbolic) if lacks_default => {
            let orders = symbolic.order();
            (None, (orders.exact, orders.attained, None))
        }
        _ => {
            let tableau = family.tableau()?;
            require_tractable(&tableau).map_err(|error| error.with_origin(family.origin()))?;
            let found = order(&tableau, &OrderOptions::within(tolerance.clone()));
            (Some(tableau), (found.exact, found.attained, found.error_norm))
        }
    };
    let energy = tableau.as_ref().map(|tableau| energy(tableau, &tolerance));
    let solved = (!parameters.is_empty()).then(|| range(family, &RangeOptions::default())).transpose();
    let unsolved = solved.as_ref().err().map(|error| error.message().to_owned());
    let (intervals, regions, best) = solved
        .ok()
        .flatten()
        .map_or_else(Default::default, |range| (Some(range.intervals), range.regions, range.best));
    let error_norm = error_norm.or_else(|| error_norm_at(family, best.as_ref()?, &tolerance));
    Ok(Summary {
        method: family.origin().to_owned(),
        name: family.name().to_owned(),
        kind: symbolic
            .as_ref()
            .map_or_else(|| tableau.as_ref().and_then(kind), |symbolic| kind(&symbolic.tableau)),
        stages: family.stages(),
        order: attained,
        exact_order,
        verdict: energy.as_ref().map(|energy| energy.verdict),
        repairs: match &symbolic {
            Some(symbolic) => symbolic.repairs(),
            None => energy.as_ref().map(|energy| energy.repairs.clone()).unwrap_or_default(),
        },
        reach: energy.as_ref().and_then(|energy| energy.reach),
        step_limit: energy.as_ref().and_then(|energy| energy.step_limit),
        rate: energy.and_then(|energy| energy.rate),
        error_norm,
        parameters,
        rate_formula: symbolic
            .as_ref()
            .and_then(|symbolic| Some(symbolic.rate_formulas(&Rate::of(&symbolic.quotients()?)))),
        intervals,
        regions,
        best,
        unsolved,
    })
}
