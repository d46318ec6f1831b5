//! Why a claim fails, and the smallest repair. Floats search; each repair is then verified in exact arithmetic.

mod claims;
mod loss;
mod patterns;
mod solve;
mod suspects;
#[cfg(test)]
mod tests;

pub use loss::{Loss, losses};

use crate::claim::{ClaimedOrder, Judged};
use claims::{Claims, Place, at};
use ierk_exact::{Real, Rounding};
use ierk_family::{Entry, Family, Role, Tableau};
use serde::Serialize;

/// Residuals below this share of their right sides look like rounding, and not like a lower order.
const SMALL: f64 = 2e-3;

/// A new value for one coefficient.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The part.
    pub part: Role,
    /// The place in it.
    pub entry: Entry,
    /// What stands there.
    pub current: Real,
    /// What repairs it: a short fraction where one fits.
    pub suggested: Real,
}

impl Change {
    fn all(tableau: &Tableau, changes: Vec<(Place, Real)>) -> Vec<Self> {
        let change = |((part, entry), suggested)| {
            Some(Self { part, entry, current: at(tableau, (part, entry))?.clone(), suggested })
        };
        changes.into_iter().filter_map(change).filter(|change| change.current != change.suggested).collect()
    }
}

/// An entry whose change alone makes every claim hold.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suspect {
    /// The entry and its repair.
    #[serde(flatten)]
    pub change: Change,
    /// What goes with it: the same weight where it appears again, and a c that was computed from its row.
    pub also: Vec<Change>,
}

/// A kind of mistake that affects several entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mistake {
    /// Entries of one row stand a column off.
    Shifted,
    /// The weights and the embedded weights are exchanged.
    WeightRowsSwapped,
    /// Each part has the other's weights.
    WeightsOfOtherPart,
    /// The weights should be the last row.
    WeightsNotLastRow,
    /// The embedded row holds differences from the weights.
    WeightDifferences,
    /// The matrix is transposed.
    Transposed,
    /// The tableau is right, and several stored abscissae are not.
    StoredAbscissae,
    /// One entry is wrong, and so are stored abscissae that do not follow from it.
    EntryAndAbscissae,
    /// One wrong number stands in several places.
    Repeated,
    /// An entry is wrong, and the first of its row makes up for it.
    Balanced,
}

/// One thing that explains a failed claim.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Finding {
    /// These changes together make every claim hold.
    Repair {
        /// What went wrong.
        mistake: Mistake,
        /// The new values.
        changes: Vec<Change>,
    },
    /// A new value for a name that the file defines makes every claim hold.
    Constant {
        /// The name.
        name: String,
        /// Its value.
        current: Real,
        /// What repairs it.
        suggested: Real,
    },
    /// The residuals are small, as from rounding.
    TooFewDigits {
        /// A tolerance that every claim holds within.
        tolerance: Real,
    },
    /// The coefficients make a consistent method of lower order.
    Overstated {
        /// Whether this is about the embedded weights.
        embedded: bool,
        /// The order that is claimed.
        claimed: usize,
        /// The order that holds.
        attained: usize,
    },
    /// Neither one entry nor any of the known mistakes repairs it.
    NoSmallRepair,
    /// The method is too large for every repair to be tried.
    SearchCutShort,
}

/// The suspects and the other findings for a check that failed.
pub(crate) fn diagnose(
    family: &Family,
    tableau: &Tableau,
    tolerance: &Real,
    judged: &Judged,
) -> (Vec<Suspect>, Vec<Finding>) {
    // Where nothing is claimed, a repair must at least keep what holds.
    let needed = |order: &ClaimedOrder| order.claimed.unwrap_or(order.found.attained);
    let claims =
        Claims::new(tableau, tolerance, [needed(judged.order), judged.embedded_order.map_or(0, needed)]);
    let suspects = suspects::suspects(&claims);
    let mut findings = patterns::rearranged(&claims);
    if suspects.is_empty() && findings.is_empty() {
        findings = patterns::shifted(&claims);
    }
    if suspects.is_empty() && findings.is_empty() {
        findings = patterns::constants(&claims, family);
    }
    if suspects.is_empty() && findings.is_empty() {
        let repair = |(site, changes): (suspects::Site, _)| Finding::Repair {
            mistake: if site.against.is_empty() { Mistake::Repeated } else { Mistake::Balanced },
            changes,
        };
        findings = suspects::linked(&claims).into_iter().take(3).map(repair).collect();
    }

    if suspects.is_empty() && findings.is_empty() && !judged.wrong_abscissae.is_empty() {
        findings.extend(patterns::with_new_abscissae(&claims));
    }

    let is_repaired = !suspects.is_empty() || !findings.is_empty();
    let rounded = too_few_digits(family, &claims, judged, is_repaired);
    let orders = [(false, Some(judged.order)), (true, judged.embedded_order)];
    let overstated = orders.into_iter().filter_map(|(embedded, order)| {
        let (claimed, attained) = (order?.claimed?, order?.found.attained);
        // A mistyped entry nearly always breaks order 1 or 2. A repair that many entries offer proves little.
        let is_consistent = judged.wrong_abscissae.is_empty()
            && attained >= 2.min(claimed.saturating_sub(1)).max(1)
            && (!embedded || judged.order.holds());
        let is_open = rounded.is_none()
            && (!is_repaired || (attained >= 2 && (order?.found.failed_count == 1 || suspects.len() > 2)));
        (attained < claimed && is_consistent && is_open).then_some(Finding::Overstated {
            embedded,
            claimed,
            attained,
        })
    });
    findings.extend(overstated.collect::<Vec<_>>().into_iter().chain(rounded));
    if claims.is_exhausted() {
        findings.push(Finding::SearchCutShort);
    } else if !is_repaired {
        findings.push(Finding::NoSmallRepair);
    }
    (suspects, findings)
}

fn too_few_digits(family: &Family, claims: &Claims, judged: &Judged, is_repaired: bool) -> Option<Finding> {
    let orders = [Some(judged.order), judged.embedded_order].into_iter().zip(claims.orders);
    let seen = claims.residuals.iter().map(|residual| residual.abs() / claims.magnification);
    let largest = orders
        .flat_map(|(order, needed)| {
            order.into_iter().flat_map(move |order| order.found.max_residual.iter().take(needed).copied())
        })
        .chain(seen)
        .fold(0.0, f64::max);
    let is_explained =
        family.rounding().is_some_and(|error| largest <= 20.0 * family.stages() as f64 * error.to_f64());
    let tolerance = Real::from_f64(largest * 1.001)
        .filter(|_| is_explained || (!is_repaired && claims.relative < SMALL))?
        .round_digits(1, Rounding::Up);
    Claims::new(claims.tableau, &tolerance, claims.orders).verify(claims.tableau)?;
    Some(Finding::TooFewDigits { tolerance })
}
