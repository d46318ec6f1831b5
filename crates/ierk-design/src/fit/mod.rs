//! From a user's coefficients to a stable method of a given order nearby.

mod entry;
mod nearest;

use ierk_exact::{Real, Ring};
use ierk_family::{Family, Role, Tableau};
use serde::Serialize;

use crate::coefficients::{Coefficients, places};
use crate::exact::{MAX_EXACT_ORDER, REFINED_TOLERANCE};
use crate::gauge::Gauge;
use crate::request::MAX_STAGES;
use crate::{Assessment, Error, Request, Structure, Verified};
pub use entry::Fixed;
use nearest::Fitter;

const MAX_ORDER: usize = 6;
const DEFAULT_TOLERANCE: &str = "1e-12";
const DEFAULT_MARGIN: f64 = 1e-6;
/// A certificate is found afresh for the result, which takes more room.
const CERTIFICATE_MARGIN: f64 = 1e-4;
const LARGEST_ENTRY: f64 = 1e4;
/// Weights this close to the last row are taken for a rounded copy of it.
const SAME_ROW: f64 = 1e-2;

/// What [`fit`] aims at.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// The order, from 1 to 6.
    pub order: usize,
    /// The largest residual allowed at that order.
    pub tolerance: Real,
    /// Remove the last residual too. Above order 4, bring all below 1e-40.
    pub exact: bool,
    /// The entries to keep.
    pub fixed: Vec<Fixed>,
    /// The structures to impose.
    pub structures: Vec<Structure>,
    /// The least eigenvalue allowed. Without one, a method that has to move gets 1e-6.
    pub margin: Option<f64>,
    /// Asks for a certificate at this multiple of ℓ in place of the paper's test. The default margin is then 1e-4.
    pub kappa: Option<f64>,
}

impl FitOptions {
    /// The defaults: a tolerance of 1e-12, and nothing kept.
    pub fn new(order: usize) -> Self {
        let tolerance = decimal(DEFAULT_TOLERANCE);
        Self {
            order,
            tolerance,
            exact: false,
            fixed: Vec::new(),
            structures: Vec::new(),
            margin: None,
            kappa: None,
        }
    }

    /// The residual that counts as success.
    fn target(&self) -> Real {
        match (self.exact, self.order <= MAX_EXACT_ORDER) {
            (false, _) => self.tolerance.clone(),
            (true, true) => Real::zero(),
            (true, false) => decimal(REFINED_TOLERANCE),
        }
    }
}

fn decimal(text: &str) -> Real {
    Real::from_decimal(text).expect("the constant is a decimal")
}

/// The result of [`fit`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The name of the user's method.
    pub name: String,
    /// The order asked for.
    pub order: usize,
    /// The stabiliser that a certificate was asked for at.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kappa: Option<f64>,
    /// The residual that counts as success.
    pub tolerance: f64,
    /// Whether `after` meets the target.
    pub reached: bool,
    /// Why the target cannot be met exactly, where that is known.
    pub impossible: Option<String>,
    /// Whether an explicit first stage was put in front, as the energy theorem needs.
    pub prepended_stage: bool,
    /// Whether the weights became one more stage, as the energy theorem needs.
    pub appended_stage: bool,
    /// The user's method.
    pub before: Assessment,
    /// The stable method with the least residual that was found. It claims only the order that it has.
    pub after: Option<Verified>,
    /// The largest change of a coefficient.
    pub largest_change: Option<f64>,
}

/// Moves a method, as little as it can, to a stable one of the order asked for.
///
/// The lower orders hold exactly, up to order 4. Where the target is out of reach, the residuals are minimised by least
/// squares and [`Fit::reached`] is false.
///
/// ```
/// use ierk_design::{FitOptions, fit};
/// let result = fit(&ierk_tableau::catalogue::get("ierk4-a1").unwrap(), &FitOptions::new(4))?;
/// assert!(result.reached && result.largest_change.unwrap() < 1e-3);
/// # Ok::<(), ierk_design::Error>(())
/// ```
pub fn fit(family: &Family, options: &FitOptions) -> Result<Fit, Error> {
    let (order, target, tableau) = (options.order, options.target(), family.tableau()?);
    if !(1..=MAX_ORDER).contains(&order) {
        return Err(Error::Request(format!("the order must be from 1 to {MAX_ORDER}")));
    }
    if target.sign().is_lt() || (order > MAX_EXACT_ORDER && target < decimal(REFINED_TOLERANCE)) {
        let least = if order > MAX_EXACT_ORDER { REFINED_TOLERANCE } else { "0" };
        return Err(Error::Request(format!("the tolerance must be at least {least} at order {order}")));
    }
    let (original, prepended_stage, appended_stage) = into_class(&tableau)?;
    let resolved =
        options.fixed.iter().map(|fixed| fixed.resolve(&original, tableau.stages(), prepended_stage.into()));
    let fixed = resolved.collect::<Result<Vec<_>, _>>()?.concat();
    let floats = original.to_f64();
    let request = request_for(&floats, options)?;

    let name = format!("{} fitted", family.name());
    let verify = |method: &Coefficients<Real>| Verified::new(method, &request, &name, &target);
    let meets_target = |method: &Verified| method.assessment.attained_order == order;
    let values = [original.entries(), original.abscissae()[1..].to_vec()].concat();
    let unchanged = verify(&original).filter(|method| {
        meets_target(method)
            && method.assessment.exact_order >= (order - 1).min(MAX_EXACT_ORDER)
            && fixed.iter().all(|(index, value)| values[*index] == *value)
            && (options.margin.is_none()
                || (request.sought_certificate().is_none() && Gauge::new(&request).is_admissible(&floats)))
    });
    let fitted = unchanged.map(|method| (method, 0.0)).or_else(|| {
        let method = Fitter::new(&request, &original, &fixed)?.run(target.to_f64())?;
        let changes = method.entries().into_iter().zip(&values).map(|(new, old)| (new - old).abs().to_f64());
        Some((verify(&method)?, changes.fold(0.0, f64::max)))
    });
    let (mut after, largest_change) = fitted.unzip();
    if let Some(method) = &mut after {
        let source = format!(
            "ierk fit, from {}{}",
            family.name(),
            family.source().map_or(String::new(), |x| format!(" ({x})"))
        );
        method.family = method.family.clone().with_source(&source);
    }
    let reached = after.as_ref().is_some_and(meets_target);
    let unclaimed = Family::from_tableau(family.name(), &tableau);
    Ok(Fit {
        name: family.name().to_owned(),
        order,
        kappa: options.kappa,
        tolerance: target.to_f64(),
        reached,
        impossible: request.impossibility().filter(|_| !reached),
        prepended_stage,
        appended_stage,
        before: Assessment::of(
            &unclaimed,
            &request,
            &family.rounding().map_or(target.clone(), |unit| unit * Real::from(100)).max(target.clone()),
        )?,
        after,
        largest_change,
    })
}

/// Bounds wide enough that they only stop a run to infinity.
fn request_for(method: &Coefficients<f64>, options: &FitOptions) -> Result<Request, Error> {
    let largest =
        method.entries().iter().chain(&method.abscissae()).fold(0.0, |largest, x| x.abs().max(largest));
    if largest > LARGEST_ENTRY {
        return Err(Error::Request(format!("a fit takes coefficients up to {LARGEST_ENTRY} in size")));
    }
    let bound = (4.0 * largest).max(10.0);
    let request = Request {
        structures: options.structures.clone(),
        min_abscissa: -bound,
        max_abscissa: bound,
        max_coefficient: bound,
        margin: options.margin.unwrap_or(options.kappa.map_or(DEFAULT_MARGIN, |_| CERTIFICATE_MARGIN)),
        kappa: options.kappa,
        ..Request::new(1, method.stages())
    };
    request.validate()?;
    Ok(Request { order: options.order, ..request })
}

/// The same method with an explicit first stage and its weights as the last row, and whether each took a new stage.
fn into_class(tableau: &Tableau) -> Result<(Coefficients<Real>, bool, bool), Error> {
    let refuse = |why: String| Err(Error::Request(why));
    let (Some(implicit), Some(explicit)) = (tableau.part(Role::Implicit), tableau.part(Role::Explicit))
    else {
        return refuse("a fit needs both an implicit and an explicit part".to_owned());
    };
    for (role, part) in tableau.parts() {
        let first_zero = |row: usize| row + usize::from(role == Role::Implicit);
        if let Some(row) =
            (0..part.a.len()).find(|&row| !part.a[row][first_zero(row)..].iter().all(Real::is_zero))
        {
            return refuse(format!(
                "{} row {} reaches too far right for the energy theorem",
                role.name(),
                row + 1
            ));
        }
    }
    let prepended = !implicit.a[0][0].is_zero();
    let apart = |(weight, entry): (&Real, &Real)| (weight - entry).abs().to_f64() > SAME_ROW;
    let appended = tableau.stages() == 1
        || tableau.parts().any(|(_, part)| part.b.iter().zip(&part.a[part.a.len() - 1]).any(apart));
    let stages = tableau.stages() + usize::from(prepended) + usize::from(appended);
    if stages > MAX_STAGES {
        return refuse(format!("a fit takes at most {MAX_STAGES} stages, and this method needs {stages}"));
    }
    let entry = |role: Role, row: usize, column: usize| {
        let part = if role == Role::Implicit { implicit } else { explicit };
        let row = if row == stages - 1 { &part.b } else { &part.a[row - usize::from(prepended)] };
        row.get(column.checked_sub(prepended.into())?).cloned()
    };
    let entries: Vec<Real> =
        places(stages).map(|at| entry(at.role, at.row, at.column).unwrap_or_else(Real::zero)).collect();
    Ok((Coefficients::from_entries(stages, &entries), prepended, appended))
}
