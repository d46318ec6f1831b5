//! The least κ that is certified for one problem and step.

use ierk_certify::{CertifyOptions, Curvature, Spectrum, certify};
use ierk_exact::{Real, Rounding};

use crate::error::positive;
use crate::schedule::Schedule;
use crate::{Error, Problem, Scheme};

impl Problem {
    /// The modes of this problem at these step sizes, for [`CertifyOptions::spectrum`].
    pub fn spectrum(&self, description: &str, steps: &[f64]) -> Result<Spectrum, Error> {
        steps.iter().try_for_each(|&tau| positive("the step size tau", tau))?;
        let pair = |k: f64| (self.flow.mobility(k), self.flow.stiffness(k));
        Ok(Spectrum::new(description, &self.grid().wavenumbers().map(pair).collect::<Vec<_>>(), steps)?)
    }

    /// The bounds on G″ while |u| ≤ `bound`, to twelve digits.
    pub fn curvature(&self, bound: f64) -> Result<Curvature, Error> {
        positive("the bound on |u|", bound)?;
        let exact = |end: f64| Some(Real::from_f64(end)?.round_digits(12, Rounding::Nearest));
        let ends = self.flow.curvature(bound).and_then(|(low, high)| exact(low).zip(exact(high)));
        let (low, high) =
            ends.ok_or_else(|| ierk_family::Error::new("the flow gives no finite bounds on G″"))?;
        Ok(Curvature::new(low, high)?)
    }
}

/// A κ with which no step of the schedule raises the energy, as long as every stage keeps |u| ≤ `bound`.
pub(crate) fn least_kappa(
    problem: &Problem,
    scheme: &Scheme,
    schedule: &Schedule,
    bound: f64,
) -> Result<f64, Error> {
    let unsuitable =
        |cause: &str| Error::Unsuitable { method: scheme.name().to_owned(), cause: cause.to_owned() };
    let family =
        scheme.family.as_ref().ok_or_else(|| unsuitable("a certificate needs exact coefficients"))?;
    let mut steps = vec![schedule.size(1), schedule.size(schedule.steps)];
    steps.dedup();
    let mut options = CertifyOptions::default();
    (options.curvature, options.spectrum) = (problem.curvature(bound)?, Some(problem.spectrum("", &steps)?));
    certify(family, &options)?.kappa().map(Real::to_f64).ok_or_else(|| {
        unsuitable(
            "no κ is certified for this problem and step\nhint: take a smaller step, or give κ a value",
        )
    })
}
