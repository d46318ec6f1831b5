//! Chooses the values of κ to try, and which kind of proof to look for at each.

use crate::check::{check_certificate, holds_for_larger_kappa};
use crate::find::{Effort, Finder, Lead, Shape, from_dual, linear_dual, scalar_example};
use crate::flows::Flows;
use crate::form::Form;
use crate::{Certificate, Counterexample, Equation};
use ierk_exact::{Real, Ring, Rounding};

/// Without a certificate up to this multiple of ℓ, the search ends with a counterexample there.
const CEILING: i64 = 100;
/// About how many values of κ a search tries.
const EXPECTED_TRIALS: f64 = 14.0;

/// How far a search goes for a stable method.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    AnyKappa,
    LeastKappa,
    /// The least κ, and a counterexample below it.
    Sharp,
}

pub(crate) type Refutation = (Counterexample, Option<Equation>);

#[derive(Default)]
pub(crate) struct Proofs {
    /// One for each stage that was asked about, the end last, or none at all.
    pub(crate) certificates: Vec<Certificate>,
    pub(crate) refutation: Option<Refutation>,
}

pub(crate) struct Search<'a> {
    finders: Vec<Finder<'a>>,
    flows: &'a Flows,
    unit: Real,
    trials: f64,
    /// Told the share that is done; false asks for a stop.
    progress: &'a dyn Fn(f64) -> bool,
    pub(crate) stopped: bool,
}

/// Three digits, or four where the first is 1, so that neighbours are at most 0.5% apart.
fn short(kappa: &Real, rounding: Rounding) -> Real {
    let starts_with_one = kappa.to_f64().log10().rem_euclid(1.0) < std::f64::consts::LOG10_2;
    kappa.round_digits(if starts_with_one { 4 } else { 3 }, rounding)
}

impl<'a> Search<'a> {
    pub(crate) fn new(cuts: Vec<Form>, flows: &'a Flows, progress: &'a dyn Fn(f64) -> bool) -> Self {
        let finders = cuts.into_iter().map(|form| Finder::new(form, flows)).collect();
        Self { finders, flows, unit: flows.curvature.lipschitz(), trials: 0.0, progress, stopped: false }
    }

    fn goes_on(&mut self) -> bool {
        self.trials += 1.0;
        self.stopped |= !(self.progress)(self.trials / EXPECTED_TRIALS.max(self.trials + 1.0));
        !self.stopped
    }

    fn leads(&mut self, kappa: &Real) -> Option<Vec<Lead>> {
        self.goes_on().then(|| self.finders.iter_mut().map(|finder| finder.lead(kappa)).collect())?
    }

    fn rounded(&self, kappa: &Real, leads: &[Lead]) -> Option<Vec<Certificate>> {
        self.finders.iter().zip(leads).map(|(finder, lead)| finder.certificate(kappa, lead)).collect()
    }

    fn prove(&mut self, kappa: &Real) -> Option<Vec<Certificate>> {
        self.leads(kappa).and_then(|leads| self.rounded(kappa, &leads))
    }

    pub(crate) fn hold_for_larger_kappa(&self, certificates: &[Certificate]) -> bool {
        let holds = |(finder, proof): (&Finder, _)| holds_for_larger_kappa(&finder.form, proof, self.flows);
        !certificates.is_empty() && self.finders.iter().zip(certificates).all(holds)
    }

    fn scalar(&self, kappa: &Real, kind: (Shape, Effort)) -> Option<Refutation> {
        let found = self
            .finders
            .iter()
            .find_map(|finder| scalar_example(&finder.form, &self.flows.curvature, kappa, kind));
        found.map(|(example, equation)| (example, Some(equation)))
    }

    /// An example with a linear G, which serves every κ > 0.
    fn refute_all(&self, kappa: &Real, effort: Effort) -> Option<Refutation> {
        if self.flows.modes.is_some() || !self.flows.curvature.admits_zero() || kappa.is_zero() {
            return None;
        }
        let larger = || self.finders.iter().find_map(|finder| linear_dual(&finder.form, self.flows, kappa));
        self.scalar(kappa, (Shape::Linear, effort))
            .or_else(|| Some(((effort == Effort::Fine).then(larger)??, None)))
    }

    /// An example at this κ, with one unknown if this effort finds one.
    fn refute(&mut self, kappa: &Real, effort: Effort) -> Option<Refutation> {
        if self.flows.modes.is_some() || !self.goes_on() {
            return None;
        }
        let kinds =
            [Effort::Round, Effort::Fine].map(|effort| [(Shape::Quadratic, effort), (Shape::Kinked, effort)]);
        let kinds = if effort == Effort::Fine { kinds.as_flattened() } else { &kinds[0][..1] };
        let larger = || self.finders.iter().find_map(|finder| from_dual(&finder.form, self.flows, kappa));
        kinds.iter().find_map(|&kind| self.scalar(kappa, kind)).or_else(|| Some((larger()?, None)))
    }

    /// One proof for one κ.
    pub(crate) fn at(&mut self, kappa: &Real) -> Proofs {
        if let Some(example) = self.refute_all(kappa, Effort::Round) {
            return Proofs { refutation: Some(example), ..Proofs::default() };
        }
        if let Some(certificates) = self.prove(kappa).or_else(|| self.lifted(kappa)) {
            return Proofs { certificates, refutation: None };
        }
        let refutation = self.refute_all(kappa, Effort::Fine).or_else(|| self.refute(kappa, Effort::Fine));
        Proofs { refutation, ..Proofs::default() }
    }

    /// A very large κ hides the margin from floats, but the certificate of a smaller one may serve.
    fn lifted(&mut self, kappa: &Real) -> Option<Vec<Certificate>> {
        let smaller = Some(&self.unit * Real::from(CEILING)).filter(|smaller| smaller < kappa)?;
        let mut certificates = self.prove(&smaller)?;
        certificates.iter_mut().for_each(|proof| proof.kappa = kappa.clone());
        let passes =
            |(finder, proof): (&Finder, _)| check_certificate(&finder.form, proof, self.flows).is_ok();
        self.finders.iter().zip(&certificates).all(passes).then_some(certificates)
    }

    /// The least κ with a certificate and a counterexample just below it, or else the strongest counterexample.
    pub(crate) fn least(&mut self, aim: Aim) -> Proofs {
        let unit = self.unit.clone();
        let curvature = &self.flows.curvature;
        let may_need_none =
            self.flows.modes.is_some() || curvature.low().sign().is_ge() || curvature.high().sign().is_le();
        if let Some(certificates) = may_need_none.then(|| self.prove(&Real::zero())).flatten() {
            return Proofs { certificates, refutation: None };
        }
        if let Some(example) = self.refute_all(&unit, Effort::Round) {
            return Proofs { refutation: Some(example), ..Proofs::default() };
        }
        if let Some(certificates) = self.bisect(aim) {
            let above = certificates[0].kappa.clone();
            let below = [99, 98, 95, 90, 80, 50, 10]
                .map(|percent| short(&(&above * Real::ratio(percent, 100)), Rounding::Up));
            let refutation = below
                .iter()
                .filter(|_| aim == Aim::Sharp)
                .find_map(|kappa| self.refute(kappa, Effort::Round));
            return Proofs { certificates, refutation };
        }
        let effort = if aim == Aim::Sharp { Effort::Fine } else { Effort::Round };
        let descending = [CEILING, 30, 10, 3, 1].map(|multiple| &unit * Real::from(multiple));
        let refutation = self.refute_all(&unit, Effort::Fine);
        let refutation =
            refutation.or_else(|| descending.iter().find_map(|kappa| self.refute(kappa, effort)));
        Proofs { refutation, ..Proofs::default() }
    }

    fn bisect(&mut self, aim: Aim) -> Option<Vec<Certificate>> {
        // Only over all flows that include linear ones does a certificate always serve larger κ.
        let is_monotone = self.flows.modes.is_none() && self.flows.curvature.admits_zero();
        let eighths: &[i64] =
            if is_monotone { &[8, 32, 8 * CEILING] } else { &[1, 2, 4, 8, 16, 32, 64, 200, 8 * CEILING] };
        let (mut low, mut found) = (None, Vec::new());
        for eighths in eighths {
            let kappa = &self.unit * Real::ratio(*eighths, 8);
            match self.leads(&kappa) {
                Some(leads) => {
                    found.push((kappa, leads));
                    break;
                }
                None => low = Some(kappa),
            }
        }
        while let Some((high, _)) = found.last().filter(|_| aim != Aim::AnyKappa) {
            let middle = match &low {
                Some(low) => Real::from_f64((low.to_f64() * high.to_f64()).sqrt())?,
                None if (high / &self.unit).to_f64() < 1e-5 => break,
                None => high / Real::from(1 << found.len()),
            };
            let middle = short(&middle, Rounding::Nearest);
            if middle >= *high || low.as_ref().is_some_and(|low| middle <= *low) {
                break;
            }
            match self.leads(&middle) {
                Some(leads) => found.push((middle, leads)),
                None => low = Some(middle),
            }
        }
        found.iter().rev().find_map(|(kappa, leads)| self.rounded(kappa, leads))
    }
}

/// Whether a counterexample alone amounts to the verdict "unstable".
pub(crate) fn is_conclusive(example: &Counterexample, flows: &Flows) -> bool {
    example.is_linear() || example.kappa >= flows.curvature.lipschitz() * Real::from(CEILING)
}
