//! What is asked about a method, and what is answered.

use crate::flows::Flows;
use crate::form::Form;
use crate::search::{Aim, Proofs, Search, is_conclusive};
use crate::size::require_tractable;
use crate::{Certificate, Counterexample, Curvature, Equation, Spectrum};
use ierk_analysis::{Pace, Repair, Setting, Verdict};
use ierk_exact::Real;
use ierk_family::{Error, Family, Tableau};
use serde::Serialize;

/// The share of the usual limit on work for a verdict that another command gives in passing.
const ASIDE: f64 = 0.1;

/// What [`certify`] is asked. The default asks for the least κ, in units of ℓ, over all gradient flows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CertifyOptions {
    /// Decide this κ alone.
    pub kappa: Option<Real>,
    /// The bounds on G″.
    pub curvature: Curvature,
    /// Ask that no inner stage has more energy than the start either.
    pub every_stage: bool,
    /// Ask about this problem and step alone.
    pub spectrum: Option<Spectrum>,
    /// The largest gap between rows that is repaired, in place of the file's or the default.
    pub tolerance: Option<Real>,
}

/// The complete verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Stability {
    /// There is a certificate.
    Stable,
    /// There is a counterexample: at the κ that was asked, or else for every κ or at κ = 100ℓ.
    Unstable,
    /// Neither proof was found.
    Undecided,
}

/// The result of [`certify`]. Each proof in it has passed an exact check.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Certification {
    /// The catalogue name or the path.
    pub method: String,
    /// The method's own name.
    pub name: String,
    /// The free parameters, at the values that were used.
    pub parameters: Vec<Setting>,
    /// The verdict.
    pub verdict: Stability,
    /// What the paper's sufficient test says.
    pub paper_verdict: Verdict,
    /// The reach of a stable method, as in `check`.
    pub reach: Option<f64>,
    /// The entries that were moved so that rows agree exactly. The proofs are for the tableau with these changes.
    pub repairs: Vec<Repair>,
    /// The bounds on G″.
    pub curvature: Curvature,
    /// The κ that was asked about, if one was.
    pub asked_kappa: Option<Real>,
    /// Whether the inner stages are covered.
    pub every_stage: bool,
    /// The one problem that was asked about, if one was.
    pub problem: Option<Spectrum>,
    /// m: the number of the last stage in standard form, where the start is stage 0.
    pub last_stage: usize,
    /// How many stages were merged into the earlier ones that they repeat. The proofs number the stages that remain.
    pub repeated_stages: usize,
    /// Whether the parts' row sums differ in some stage.
    pub row_sums_differ: bool,
    /// The proof for the end of the step.
    pub certificate: Option<Certificate>,
    /// With `every_stage`, the proofs for the tableau cut off at each inner stage, at the same κ.
    pub inner_certificates: Vec<Certificate>,
    /// Whether the certificates also hold for every larger κ.
    pub holds_for_larger_kappa: bool,
    /// A flow on which the energy rises.
    pub counterexample: Option<Counterexample>,
    /// The counterexample as an equation, where it has one unknown.
    pub equation: Option<Equation>,
    #[serde(skip)]
    pub(crate) tableau: Tableau,
}

impl Certification {
    /// The κ of the certificate.
    pub fn kappa(&self) -> Option<&Real> {
        self.certificate.as_ref().map(|proof| &proof.kappa)
    }
}

/// Decides whether a method, at the defaults of its parameters, never raises the energy, and from which κ on.
///
/// ```
/// use ierk_certify::{CertifyOptions, Stability, certify};
/// let result = certify(&ierk_tableau::catalogue::get("ars443").unwrap(), &CertifyOptions::default())?;
/// assert_eq!((result.verdict, result.kappa().unwrap().to_decimal(3).as_str()), (Stability::Stable, "3.5"));
/// # Ok::<(), ierk_analysis::Error>(())
/// ```
pub fn certify(family: &Family, options: &CertifyOptions) -> Result<Certification, Error> {
    certify_with(family, options, &|_| true)
}

/// [`certify`], which tells `progress` the share that is done, and ends with an error once that returns false.
pub fn certify_with(
    family: &Family,
    options: &CertifyOptions,
    progress: &dyn Fn(f64) -> bool,
) -> Result<Certification, Error> {
    decide(family, options, Aim::Sharp, progress)
}

pub(crate) fn decide(
    family: &Family,
    options: &CertifyOptions,
    aim: Aim,
    progress: &dyn Fn(f64) -> bool,
) -> Result<Certification, Error> {
    let about = |error: Error| error.with_origin(family.origin());
    if options.kappa.as_ref().is_some_and(|kappa| kappa.sign().is_lt() || kappa.to_f64() > 1e100) {
        return Err(
            Error::new("κ is negative, or past the limit of 1e100").with_hint("0 means no stabiliser")
        );
    }
    let written = family.tableau()?;
    let tolerance = ierk_analysis::tolerance_for(family, &written, options.tolerance.as_ref())?;
    let mut tableau = ierk_analysis::repaired(&written, &tolerance);
    let mut form = Form::of(&tableau).map_err(about)?;
    let numbers = [options.curvature.low(), options.curvature.high()].into_iter().chain(&options.kappa);
    require_tractable(form.end(), form.entries().chain(numbers), if aim == Aim::Sharp { 1.0 } else { ASIDE })
        .map_err(about)?;

    let modes = options.spectrum.as_ref().map(|spectrum| spectrum.corners.clone());
    let flows = Flows { curvature: options.curvature.clone(), modes };
    let run = |form: &Form| {
        let mut search = Search::new(form.cuts(options.every_stage), &flows, progress);
        let proofs = match &options.kappa {
            Some(kappa) => search.at(kappa),
            None => search.least(aim),
        };
        (proofs, search)
    };
    let (mut proofs, mut search) = run(&form);
    // That a stage repeats another is a fact which the programme cannot use.
    let is_settled = proofs.refutation.as_ref().is_some_and(|(example, _)| {
        match (&options.kappa, &proofs.certificates[..]) {
            (None, [.., proof]) => example.kappa >= &proof.kappa * Real::ratio(99, 100),
            (asked, _) => asked.is_some() || is_conclusive(example, &flows),
        }
    }) || options.kappa.is_some() && !proofs.certificates.is_empty();
    let shorter = (!is_settled).then(|| form.without_repeats()).flatten();
    let repeated_stages = shorter.as_ref().map_or(0, |shorter| form.end() + 1 - shorter.stages());
    if let Some(shorter) = shorter {
        (form, tableau) = (Form::of(&shorter)?, shorter);
        (proofs, search) = run(&form);
    }
    let Proofs { mut certificates, refutation } = proofs;
    if search.stopped {
        return Err(Error::new("the search was interrupted"));
    }
    let (counterexample, equation) = refutation.unzip();
    let verdict = match &counterexample {
        _ if !certificates.is_empty() => Stability::Stable,
        Some(example) if options.kappa.is_some() || is_conclusive(example, &flows) => Stability::Unstable,
        _ => Stability::Undecided,
    };
    Ok(Certification {
        method: family.origin().to_owned(),
        name: family.name().to_owned(),
        parameters: ierk_analysis::settings(family, &[]),
        verdict,
        paper_verdict: ierk_analysis::verdict(&written, &tolerance),
        reach: (verdict == Stability::Stable).then(|| Pace::of(&tableau)?.reach()).flatten(),
        repairs: ierk_analysis::repairs(&written, &tolerance),
        curvature: options.curvature.clone(),
        asked_kappa: options.kappa.clone(),
        every_stage: options.every_stage,
        problem: options.spectrum.clone(),
        last_stage: form.end(),
        repeated_stages,
        row_sums_differ: form.drifts(),
        holds_for_larger_kappa: search.hold_for_larger_kappa(&certificates),
        certificate: certificates.pop(),
        inner_certificates: certificates,
        counterexample,
        equation: equation.flatten(),
        tableau,
    })
}
