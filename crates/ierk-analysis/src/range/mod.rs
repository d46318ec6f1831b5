//! The values of one or two parameters for which a family is stable, found by algebra.

mod best;
mod boundary;
mod interval;
mod line;
mod plane;
mod region;
mod system;
#[cfg(test)]
mod tests;

pub use best::{Best, Choice, Optimum, Value};
pub use boundary::Boundary;
pub use interval::{End, Interval};
pub use region::{Band, Region};
pub use system::Cause;

use crate::check::settings;
use crate::symbolic::Symbolic;
use crate::{Definiteness, Error, Formula, Orders, Rate, Reason, Repair, Setting, tolerance};
use best::Search;
use ierk_exact::Point;
use ierk_family::Family;
use ierk_family::expr::unicode::plain_name;
use interval::Describer;
use line::{Line, runs};
use plane::Arrangement;
use serde::Serialize;
use system::System;

/// The most digits that may be asked for.
const MAX_DIGITS: usize = 1000;

/// What [`range`] varies, and how it rounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RangeOptions {
    /// One or two parameters; the others keep their defaults. When empty, all free parameters.
    pub parameters: Vec<String>,
    /// The significant digits of the decimals. The default is 6; more are given where it takes more.
    pub digits: usize,
}

impl Default for RangeOptions {
    fn default() -> Self {
        Self { parameters: Vec::new(), digits: 6 }
    }
}

/// Where one of the two matrices is semi-definite.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixRange {
    /// The values, ascending.
    pub intervals: Vec<Interval>,
    /// Whether it is positive definite for every real value.
    pub always_definite: bool,
}

/// The result of [`range`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Range {
    /// The catalogue name or the path.
    pub method: String,
    /// The method's own name.
    pub name: String,
    /// The number of stages.
    pub stages: usize,
    /// The parameters that vary.
    pub parameters: Vec<String>,
    /// The other free parameters, at their defaults.
    pub fixed: Vec<Setting>,
    /// The order that holds for every value.
    pub order: Orders,
    /// The admissible values, ascending. With two parameters, those of the first that have an admissible partner.
    pub intervals: Vec<Interval>,
    /// With two parameters, the admissible set.
    pub regions: Option<Vec<Region>>,
    /// With one parameter, where D_E is semi-definite.
    pub d_e: Option<MatrixRange>,
    /// With one parameter, where D_EI is semi-definite.
    pub d_ei: Option<MatrixRange>,
    /// Why the theory covers no member.
    pub reasons: Vec<Reason>,
    /// Whether the weights differ from the last rows for every value, and became one more stage.
    pub appended_stage: bool,
    /// The entries that move where rows agree only within the tolerance. The range is that of the repaired family.
    pub repairs: Vec<Repair>,
    /// The average dissipation rate.
    pub rate: Option<Rate<Formula>>,
    /// The best admissible member.
    pub best: Option<Best>,
}

/// The family's own spelling of each of these parameters.
pub(crate) fn resolve(family: &Family, names: &[String]) -> Result<Vec<String>, Error> {
    let free = family.parameters();
    let mut resolved: Vec<String> = Vec::new();
    for name in names {
        let plain = plain_name(name);
        let Some(found) = free.iter().find(|&known| known == name || *known == plain) else {
            // Setting it says what is wrong with a mistyped name.
            family.clone().set(name, "7919/7907")?;
            return Err(
                Error::new(format!("`{name}` has a fixed value")).with_hint("only a free parameter can vary")
            );
        };
        if resolved.contains(found) {
            return Err(
                Error::new(format!("the parameter `{name}` is named twice")).with_hint("name it once")
            );
        }
        resolved.push(found.clone());
    }
    Ok(resolved)
}

fn varied(family: &Family, options: &RangeOptions) -> Result<Vec<String>, Error> {
    if !(1..=MAX_DIGITS).contains(&options.digits) {
        return Err(Error::new(format!("the number of digits is not from 1 to {MAX_DIGITS}"))
            .with_hint("the default is 6"));
    }
    let names = if options.parameters.is_empty() {
        family.parameters()
    } else {
        resolve(family, &options.parameters)?
    };
    match names.len() {
        0 => {
            Err(Error::new("this method has no free parameter")
                .with_hint("`ierk check` decides a single method"))
        }
        1 | 2 => Ok(names),
        count => Err(Error::new(format!(
            "{count} parameters are free ({}), and a range is solved in one or two",
            names.join(", ")
        ))
        .with_hint("fix the others with --set, choose with --param, or explore them all with `ierk scan`")),
    }
}

/// The admissible cells of a line, and the ranges of the two matrices.
fn one_parameter(system: &System, axis: &Describer, report: &mut Range) -> Vec<bool> {
    let status = |point: &Point| match system.uncovered(point) {
        Some(cause) => Err(cause),
        None => Ok([0, 1].map(|k| system.matrices[k].at(point))),
    };
    let statuses: Vec<Result<[Definiteness; 2], Cause>> = axis.line.0.iter().map(status).collect();
    let causes = |index: usize, among: &[usize]| match statuses[index] {
        Err(cause) => vec![cause],
        Ok(both) => among
            .iter()
            .filter(|&&k| !both[k].is_semidefinite())
            .map(|&k| [Cause::DE, Cause::DEi][k])
            .collect(),
    };
    let marks = |among: &[usize]| {
        (0..statuses.len()).map(|index| causes(index, among).is_empty()).collect::<Vec<_>>()
    };
    let intervals = |among: &[usize]| {
        runs(marks(among)).iter().map(|run| axis.interval(run, |index| causes(index, among))).collect()
    };
    [report.d_e, report.d_ei] = [0, 1].map(|k| {
        let always_definite =
            statuses.iter().all(|status| status.is_ok_and(|both| both[k] == Definiteness::PositiveDefinite));
        system.reasons.is_empty().then(|| MatrixRange { intervals: intervals(&[k]), always_definite })
    });
    report.intervals = intervals(&[0, 1]);
    marks(&[0, 1])
}

/// The complete set of real values for which a family is energy stable, and its best member.
///
/// ```
/// use ierk_analysis::{RangeOptions, range};
/// let found = range(&ierk_tableau::catalogue::get("ierk3-1").unwrap(), &RangeOptions::default())?;
/// assert_eq!(found.intervals[0].lower.as_ref().unwrap().inward.as_deref(), Some("0.717375"));
/// # Ok::<(), ierk_analysis::Error>(())
/// ```
pub fn range(family: &Family, options: &RangeOptions) -> Result<Range, Error> {
    let named = |error: Error| error.with_origin(family.origin());
    let parameters = varied(family, options).map_err(named)?;
    let symbolic = Symbolic::new(family, &parameters, &tolerance::of_family(family))?;
    let system = System::new(&symbolic).map_err(named)?;
    let mut report = Range {
        method: family.origin().to_owned(),
        name: family.name().to_owned(),
        stages: family.stages(),
        fixed: settings(family, &parameters),
        order: symbolic.order(),
        intervals: Vec::new(),
        regions: None,
        d_e: None,
        d_ei: None,
        reasons: system.reasons.clone(),
        appended_stage: system.appended_stage,
        repairs: symbolic.repairs(),
        rate: system.rate.as_ref().map(|rate| symbolic.rate_formulas(rate)),
        best: None,
        parameters,
    };
    let arrangement =
        (report.parameters.len() == 2).then(|| Arrangement::new(&system)).transpose().map_err(named)?;
    let line = arrangement
        .as_ref()
        .map_or_else(|| Line::new(&Point::default(), system.critical()), Arrangement::axis);
    let axis = Describer::new(&line, &symbolic.names, options.digits);
    let admissible = match &arrangement {
        None => one_parameter(&system, &axis, &mut report),
        Some(arrangement) => {
            let (shadow, regions) = region::regions(&system, arrangement, &axis);
            report.intervals = shadow.iter().map(|run| axis.interval(run, |_| Vec::new())).collect();
            report.regions = Some(regions);
            (0..line.0.len()).map(|index| shadow.iter().any(|run| run.contains(&index))).collect()
        }
    };
    if !report.intervals.is_empty() {
        let search = Search { system: &system, names: &symbolic.names, digits: options.digits };
        report.best = search.best(&line, &admissible, arrangement.as_ref());
    }
    Ok(report)
}
