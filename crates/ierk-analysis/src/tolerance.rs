//! How large a residual may be and still count as zero.

use ierk_exact::{Real, Ring, Rounding};
use ierk_family::{Error, Family, Tableau};
use serde::Serialize;

/// Where a tolerance comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ToleranceSource {
    /// The caller asked for it.
    Requested,
    /// The method's file states it.
    File,
    /// The rounding of the file's long decimals explains residuals of this size.
    Rounding,
    /// None of these: it is 1e-12.
    Default,
}

/// The tolerance for a family, whose coefficients have the sizes of `tableau`.
pub(crate) fn tolerance(
    family: &Family,
    tableau: Option<&Tableau>,
    requested: Option<&Real>,
) -> (Real, ToleranceSource) {
    if let Some(requested) = requested {
        return (requested.clone(), ToleranceSource::Requested);
    }
    if let Some(stated) = family.tolerance() {
        return (stated.clone(), ToleranceSource::File);
    }
    let default = Real::ratio(1, 1_000_000_000_000);
    // A residual sums about one rounding error per stage, each scaled by the other coefficients.
    let rows =
        tableau.into_iter().flat_map(Tableau::parts).flat_map(|(_, part)| part.a.iter().chain([&part.b]));
    let size = rows.map(|row| row.iter().map(|x| x.to_f64().abs()).sum()).fold(1.0, f64::max);
    let gain = Real::from_f64(size * family.stages() as f64).unwrap_or_else(Real::one);
    match family.rounding().map(|error| (error * gain).round_digits(1, Rounding::Up)) {
        Some(explained) if explained > default => (explained, ToleranceSource::Rounding),
        _ => (default, ToleranceSource::Default),
    }
}

/// The tolerance that `check` takes for a family whose tableau this is.
pub fn tolerance_for(family: &Family, tableau: &Tableau, requested: Option<&Real>) -> Result<Real, Error> {
    require_not_negative(requested)?;
    Ok(tolerance(family, Some(tableau), requested).0)
}

pub(crate) fn require_not_negative(requested: Option<&Real>) -> Result<(), Error> {
    match requested.is_some_and(|tolerance| tolerance.sign().is_lt()) {
        true => Err(Error::new("the tolerance is negative").with_hint("give 0 to ask for zero residuals")),
        false => Ok(()),
    }
}

/// Whether a property holds with the coefficients as they stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Holds {
    /// It holds in exact arithmetic.
    Exactly,
    /// It holds only when differences within the tolerance count as zero.
    WithinTolerance,
    /// It does not hold.
    No,
}

impl Holds {
    pub(crate) fn judge(exactly: bool, within_tolerance: impl FnOnce() -> bool) -> Self {
        match exactly {
            true => Self::Exactly,
            false if within_tolerance() => Self::WithinTolerance,
            false => Self::No,
        }
    }

    /// Whether all of the differences vanish.
    pub(crate) fn of_differences(differences: &[Real], tolerance: &Real) -> Self {
        Self::judge(differences.iter().all(Ring::is_zero), || {
            differences.iter().all(|x| x.abs() <= *tolerance)
        })
    }
}

/// The tolerance for all members of a family: that of its default member, where it has one.
pub(crate) fn of_family(family: &Family) -> Real {
    tolerance(family, family.rounding().and_then(|_| family.tableau().ok()).as_ref(), None).0
}
