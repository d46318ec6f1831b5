//! Everything that can be said of one method, and whether its claims hold.

use crate::claim::{ClaimedOrder, Judged, WrongAbscissa, embedded, with_parts, wrong_abscissae};
use crate::fault::{Finding, Suspect, diagnose};
use crate::order::highest_order;
use crate::symbolic::Symbolic;
use crate::{EnergyReport, Error, FamilyFormulas, OrderOptions, Orders, PartReport};
use crate::{energy, linear, order, tolerance};
use ierk_exact::Real;
use ierk_family::{Family, Part, Role, Tableau};
use serde::Serialize;

/// What [`check`] examines.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The largest residual that counts as zero, in place of the file's or the default.
    pub tolerance: Option<Real>,
    /// Examine exactly the orders up to this one.
    pub max_order: Option<usize>,
    /// Add the LDLᵀ factors, the kernels, the conditions of the first order that fails, and a family's formulas.
    pub details: bool,
}

/// A parameter and its value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// The parameter.
    pub name: String,
    /// Its value.
    pub value: Real,
}

/// The defaults of the free parameters that are not among `varied`.
pub fn settings(family: &Family, varied: &[String]) -> Vec<Setting> {
    let others = family.parameters().into_iter().filter(|name| !varied.contains(name));
    others.filter_map(|name| Some(Setting { value: family.default(&name)?, name })).collect()
}

/// What holds for every value of a family's parameters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FamilyReport {
    /// The order whose conditions hold identically.
    pub order: Orders,
    /// The energy analysis, where the matrices exist and their minors are not too large.
    pub formulas: Option<FamilyFormulas>,
}

/// The result of [`check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The catalogue name or the path.
    pub method: String,
    /// The method's own name.
    pub name: String,
    /// Its authors and publication.
    pub source: Option<String>,
    /// The number of stages.
    pub stages: usize,
    /// The free parameters, at the defaults that were used.
    pub parameters: Vec<Setting>,
    /// The order of the whole method.
    pub order: ClaimedOrder,
    /// The order with the embedded weights, if there are any.
    pub embedded_order: Option<ClaimedOrder>,
    /// The stored abscissae that miss their row sums by more than the tolerance.
    pub wrong_abscissae: Vec<WrongAbscissa>,
    /// The entries whose change alone makes every claim hold, the likeliest first. Empty when all claims hold.
    pub suspects: Vec<Suspect>,
    /// What else explains a failed claim.
    pub diagnosis: Vec<Finding>,
    /// The energy analysis.
    pub energy: EnergyReport,
    /// Each part alone, the implicit one first.
    pub parts: Vec<PartReport>,
    /// With details, for a family whose entries are rational functions of its parameters.
    pub family: Option<FamilyReport>,
}

impl Check {
    /// Whether the claimed orders are met and the stored abscissae are right.
    pub fn holds(&self) -> bool {
        self.order.holds()
            && self.embedded_order.as_ref().is_none_or(ClaimedOrder::holds)
            && self.wrong_abscissae.is_empty()
    }
}

fn require_examinable(family: &Family, tableau: &Tableau, options: &CheckOptions) -> Result<(), Error> {
    let (highest, claimed) = (highest_order(tableau), family.order().max(family.embedded_order()));
    tolerance::require_not_negative(options.tolerance.as_ref())?;
    if let Some(order) = options.max_order.into_iter().chain(claimed).find(|&order| order > highest) {
        let message =
            format!("order {order} is past the limit of {highest} for a method of this kind and size");
        return Err(Error::new(message)
            .with_hint("the number of conditions grows three to five times with each order"));
    }
    if options.max_order == Some(0) {
        return Err(Error::new("the highest order to examine is 0").with_hint("orders start at 1"));
    }
    if family.embedded_order().is_some() && tableau.parts().all(|(_, part)| part.b_embedded.is_none()) {
        return Err(Error::new("an embedded order is claimed, but there are no embedded weights")
            .with_hint("add b_embedded"));
    }
    crate::size::require_tractable(tableau)
}

/// Checks a method at the defaults of its parameters: order, energy stability and the properties of each part.
///
/// ```
/// use ierk_analysis::{CheckOptions, Verdict, check};
/// let report = check(&ierk_tableau::catalogue::get("ierk3-2").unwrap(), &CheckOptions::default())?;
/// assert_eq!((report.order.found.exact, report.energy.verdict), (3, Verdict::Stable));
/// # Ok::<(), ierk_analysis::Error>(())
/// ```
pub fn check(family: &Family, options: &CheckOptions) -> Result<Check, Error> {
    let tableau = family.tableau()?;
    require_examinable(family, &tableau, options).map_err(|error| error.with_origin(family.origin()))?;
    let (tolerance, tolerance_source) =
        tolerance::tolerance(family, Some(&tableau), options.tolerance.as_ref());
    let judge = |tableau: &Tableau, claimed: Option<usize>, max_order: Option<usize>| {
        let list_failures_to = if options.details { usize::MAX } else { claimed.unwrap_or(0) };
        // A claim is judged in full even when fewer orders were asked for.
        let max_order = max_order.map(|order| order.max(claimed.unwrap_or(0)));
        let found =
            order(tableau, &OrderOptions { tolerance: tolerance.clone(), max_order, list_failures_to });
        ClaimedOrder { claimed, tolerance: tolerance.to_f64(), tolerance_source, found }
    };
    let mut main = judge(&tableau, family.order(), options.max_order);
    let alone = |(role, part): (Role, &Part)| {
        let single = with_parts(&tableau, |other, part| (other == role).then(|| part.clone()));
        let own = single
            .filter(|_| tableau.parts().count() > 1)
            .map(|single| order(&single, &OrderOptions::within(tolerance.clone())));
        linear::examine(
            role,
            part,
            own.as_ref().unwrap_or(&main.found),
            &tolerance,
            family.rounding().is_some(),
        )
    };
    let parts = tableau.parts().map(alone).collect();
    main.found.max_residual.truncate(options.max_order.unwrap_or(usize::MAX));
    let names = family.parameters();
    let symbolic =
        (options.details && !names.is_empty()).then(|| Symbolic::new(family, &names, &tolerance).ok());
    let mut check = Check {
        method: family.origin().to_owned(),
        name: family.name().to_owned(),
        source: family.source().map(str::to_owned),
        stages: tableau.stages(),
        parameters: settings(family, &[]),
        order: main,
        embedded_order: embedded(&tableau).map(|embedded| judge(&embedded, family.embedded_order(), None)),
        wrong_abscissae: wrong_abscissae(&tableau, &tolerance),
        suspects: Vec::new(),
        diagnosis: Vec::new(),
        energy: energy::analyse(&tableau, &tolerance, options.details),
        parts,
        family: symbolic
            .flatten()
            .map(|symbolic| FamilyReport { order: symbolic.order(), formulas: symbolic.formulas() }),
    };
    if !check.holds() {
        let (order, embedded_order) = (&check.order, check.embedded_order.as_ref());
        let judged = Judged { order, embedded_order, wrong_abscissae: &check.wrong_abscissae };
        (check.suspects, check.diagnosis) = diagnose(family, &tableau, &tolerance, &judged);
    }
    Ok(check)
}
