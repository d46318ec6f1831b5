//! The exact check that every result passes before it is called one.

use ierk_analysis::{CheckOptions, Rate, Verdict, check};
use ierk_exact::{Real, Ring};
use ierk_family::Family;
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::coefficients::Coefficients;
use crate::digits::{digits_to_keep, explicit_digits_to_keep, length};
use crate::gauge::Gauge;
use crate::{Error, Measures, Request, Structure};

/// What `check` says of a method, as far as it matters for fitting and design.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// The largest residual of each order, up to the one asked for.
    pub max_residual: Vec<f64>,
    /// The energy verdict.
    pub verdict: Verdict,
    /// The smallest eigenvalues of the symmetric parts of D_E and D_EI, where the theorem applies.
    pub smallest_eigenvalues: Option<[f64; 2]>,
    /// The rate, where the theorem applies.
    pub rate: Option<Rate>,
    /// The order with zero residuals, up to the one asked for.
    pub exact_order: usize,
    /// The order within the tolerance, up to the one asked for.
    pub attained_order: usize,
}

impl Assessment {
    pub(crate) fn of(family: &Family, order: usize, tolerance: &Real) -> Result<Self, Error> {
        let mut options = CheckOptions::default();
        (options.tolerance, options.max_order) = (Some(tolerance.clone()), Some(order));
        let report = check(family, &options)?;
        let (found, energy) = (report.order.found, report.energy);
        Ok(Self {
            max_residual: found.max_residual,
            verdict: energy.verdict,
            smallest_eigenvalues: energy
                .d_e
                .zip(energy.d_ei)
                .map(|(e, ei)| [e.eigenvalues[0], ei.eigenvalues[0]]),
            rate: energy.rate,
            exact_order: found.exact.min(order),
            attained_order: found.attained.min(order),
        })
    }
}

/// A stable method with exact coefficients, and what `check` found for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verified {
    /// The method, with the claims that hold for it.
    #[serde(rename = "tableau", serialize_with = "as_file")]
    pub family: Family,
    /// Its residuals, eigenvalues and rate.
    #[serde(flatten)]
    pub assessment: Assessment,
    /// The 2-norm of the error terms of the order after the one asked for.
    pub error_norm: f64,
    /// The most digits in a numerator or denominator.
    pub longest_fraction: usize,
    /// See [`digits_to_keep`].
    pub digits_to_keep: Option<usize>,
}

fn as_file<S: Serializer>(family: &Family, serializer: S) -> Result<S::Ok, S::Error> {
    let file: Value = serde_json::from_str(&family.to_json()).map_err(serde::ser::Error::custom)?;
    file.serialize(serializer)
}

impl Verified {
    /// `None` unless the method is stable and has equal row sums and the structures asked for, all exactly. It claims
    /// the order that it attains within the tolerance.
    pub(crate) fn new(
        method: &Coefficients<Real>,
        request: &Request,
        name: &str,
        tolerance: &Real,
    ) -> Option<Self> {
        let tableau = method.tableau();
        let mut family = Family::from_tableau(name, &tableau);
        let assessment = Assessment::of(&family, request.order, tolerance).ok()?;
        let unit = assessment.rate.as_ref().is_some_and(|rate| rate.constant == Real::one());
        let holds = assessment.verdict == Verdict::Stable
            && method.implicit.iter().map(|row| Real::sum(row)).eq(method.abscissae())
            && request.defects(method).iter().all(Real::is_zero)
            && (unit || !request.has_unit_constant());
        if !holds {
            return None;
        }
        family = family.with_order(assessment.attained_order);
        if assessment.exact_order < assessment.attained_order {
            family = family.with_tolerance(tolerance.clone());
        }
        let digits_to_keep = digits_to_keep(&tableau);
        let rebuilt = request.has(Structure::Refined).then(|| explicit_digits_to_keep(method)).flatten();
        Some(Self {
            family: family.with_note(&rounding_advice(digits_to_keep, rebuilt)),
            assessment,
            error_norm: Gauge::new(request).measures(&method.to_f64()).error_norm,
            longest_fraction: method.entries().iter().map(length).max().unwrap_or(0),
            digits_to_keep,
        })
    }

    /// The rate and the error norm, in floats.
    pub fn measures(&self) -> Measures {
        let rate = self.assessment.rate.as_ref().expect("a stable method has a rate");
        Measures { constant: rate.constant.to_f64(), slope: rate.slope.to_f64(), error_norm: self.error_norm }
    }
}

fn rounding_advice(digits: Option<usize>, explicit_digits: Option<usize>) -> String {
    match (digits, explicit_digits) {
        (Some(digits), _) => format!("Stays stable when rounded to {digits} or more significant digits."),
        (None, Some(digits)) => format!(
            "Rounding breaks D_EI = 0. Keep the fractions, or round the explicit part to {digits} or more significant \
             digits and take each implicit a[i][j] as the mean of the explicit a[i][j-1] and a[i][j]."
        ),
        (None, None) => "On the boundary of stability: keep the coefficients exact.".to_owned(),
    }
}
