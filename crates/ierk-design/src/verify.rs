//! The exact check that every result passes before it is called one.

use ierk_analysis::{CheckOptions, Rate, Verdict, check};
use ierk_certify::{CertifyOptions, Stability, certify};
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
    /// The verdict of the paper's test.
    pub verdict: Verdict,
    /// The smallest eigenvalues of the symmetric parts of D_E and D_EI, where the theorem applies.
    pub smallest_eigenvalues: Option<[f64; 2]>,
    /// The rate, where the theorem applies.
    pub rate: Option<Rate>,
    /// The order with zero residuals, up to the one asked for.
    pub exact_order: usize,
    /// The order within the tolerance, up to the one asked for.
    pub attained_order: usize,
    /// With `kappa`, the complete verdict at that stabiliser.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stability: Option<Stability>,
    /// With `kappa`, the reach.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reach: Option<f64>,
}

/// The verdict at the stabiliser as it is printed. A method that is past the limits for a proof is undecided.
fn stability(family: &Family, kappa: f64) -> Stability {
    let mut options = CertifyOptions::default();
    options.kappa =
        Some(Real::from_decimal(&kappa.to_string()).expect("a request's kappa is a plain decimal"));
    certify(family, &options).map_or(Stability::Undecided, |found| found.verdict)
}

impl Assessment {
    pub(crate) fn of(family: &Family, request: &Request, tolerance: &Real) -> Result<Self, Error> {
        let (order, mut options) = (request.order, CheckOptions::default());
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
            stability: request.kappa.map(|kappa| stability(family, kappa)),
            reach: request.kappa.and(energy.reach),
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
    /// See [`digits_to_keep`]. It belongs to the paper's test, and is `None` with `kappa`.
    pub digits_to_keep: Option<usize>,
}

pub(crate) fn as_file<S: Serializer>(family: &Family, serializer: S) -> Result<S::Ok, S::Error> {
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
        let assessment = Assessment::of(&family, request, tolerance).ok()?;
        let unit = assessment.rate.as_ref().is_some_and(|rate| rate.constant == Real::one());
        let holds = assessment
            .stability
            .map_or(assessment.verdict == Verdict::Stable, |own| own == Stability::Stable)
            && request.min_reach.is_none_or(|least| assessment.reach.is_some_and(|reach| reach >= least))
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
        let digits_to_keep = digits_to_keep(&tableau).filter(|_| request.kappa.is_none());
        let rebuilt = request.has(Structure::Refined).then(|| explicit_digits_to_keep(method)).flatten();
        let note = match request.kappa {
            Some(kappa) => format!("Certified energy stable for κ ≥ {kappa}·ℓ."),
            None => rounding_advice(digits_to_keep, rebuilt),
        };
        Some(Self {
            family: family.with_note(&note),
            assessment,
            error_norm: Gauge::new(request).measures(&method.to_f64()).error_norm,
            longest_fraction: method.entries().iter().map(length).max().unwrap_or(0),
            digits_to_keep,
        })
    }

    /// The rate and the error norm, in floats. A zero on the explicit subdiagonal makes the rate infinite.
    pub fn measures(&self) -> Measures {
        let rate = self.assessment.rate.as_ref().map(|rate| [rate.constant.to_f64(), rate.slope.to_f64()]);
        let [constant, slope] = rate.unwrap_or([f64::INFINITY; 2]);
        Measures { constant, slope, error_norm: self.error_norm }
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
