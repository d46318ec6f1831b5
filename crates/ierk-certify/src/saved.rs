//! Proofs as files, and checking them again without solving anything.

use crate::check::{check_certificate, check_counterexample, holds_for_larger_kappa};
use crate::flows::Flows;
use crate::form::Form;
use crate::size::require_tractable;
use crate::{Certificate, Certification, Counterexample, Curvature, MAX_STAGES, Matrix, Mode};
use ierk_exact::Real;
use ierk_family::{Error, Part, Role, Tableau, parse_number};
use serde::Serialize;
use serde_json::{Value, json};

const FORMAT: &str = "ierk-proof";
const VERSION: u64 = 1;
const MAX_CORNERS: usize = 20_000;
/// A proof's numbers are longer than its tableau's, so a file may take this many times the work.
const ALLOWANCE: f64 = 20.0;

impl Certification {
    /// The proofs with their tableau, as the text of a file for [`verify`]; `None` if there is no proof.
    pub fn to_proof(&self) -> Option<String> {
        let part = |role: Role| self.tableau.part(role).map(|part| json!({ "A": part.a, "b": part.b }));
        let file = json!({
            "format": FORMAT,
            "version": VERSION,
            "name": self.name,
            "tableau": { "implicit": part(Role::Implicit), "explicit": part(Role::Explicit) },
            "curvature": self.curvature,
            "every_stage": self.every_stage,
            "problem": self.problem,
            "certificate": self.certificate,
            "inner_certificates": self.inner_certificates,
            "counterexample": self.counterexample,
        });
        let lines = file.as_object()?.iter().map(|(key, value)| format!("  \"{key}\": {value}"));
        let text = format!("{{\n{}\n}}\n", lines.collect::<Vec<_>>().join(",\n"));
        (self.certificate.is_some() || self.counterexample.is_some()).then_some(text)
    }
}

/// What a file's proofs show. Nothing here but the name is taken on trust.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The name that the file gives its tableau.
    pub name: String,
    /// Why each proof that fails does so. The claims below hold only if this is empty.
    pub failures: Vec<String>,
    /// The bounds on G″.
    pub curvature: Curvature,
    /// The κ at which the energy never rises.
    pub stable_at: Option<Real>,
    /// Whether that is so for every larger κ.
    pub holds_for_larger_kappa: bool,
    /// Whether that is so at the inner stages.
    pub every_stage: bool,
    /// Where that is so only for modes within a polygon, the number of its corners.
    pub corners: Option<usize>,
    /// The κ at which the energy rises on some flow.
    pub unstable_at: Option<Real>,
    /// The inner stage at which it does, if that is not the end of the step.
    pub rising_stage: Option<usize>,
    /// Whether that flow scales to every κ > 0.
    pub for_every_kappa: bool,
}

/// A value in the file, with the way to it.
struct Place<'a> {
    value: &'a Value,
    path: String,
}

impl Place<'_> {
    fn fault(&self, cause: &str) -> Error {
        Error::new(format!("`{}` {cause}", self.path.trim_start_matches('.')))
            .with_hint("the proof is damaged; `ierk certify METHOD -o FILE` makes it again")
    }

    fn get(&self, key: &str) -> Result<Self, Error> {
        let path = format!("{}.{key}", self.path);
        match self.value.get(key) {
            Some(value) => Ok(Self { value, path }),
            None => Err(Self { value: self.value, path }.fault("is missing")),
        }
    }

    fn unless_null<T>(&self, read: impl Fn(&Self) -> Result<T, Error>) -> Result<Option<T>, Error> {
        (!self.value.is_null()).then(|| read(self)).transpose()
    }

    fn list<T>(&self, limit: usize, read: impl Fn(&Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let items = self.value.as_array().ok_or_else(|| self.fault("is not a list"))?;
        if items.len() > limit {
            return Err(self.fault(&format!("is past the limit of {limit} entries")));
        }
        items
            .iter()
            .enumerate()
            .map(|(k, value)| read(&Self { value, path: format!("{}[{k}]", self.path) }))
            .collect()
    }

    fn number(&self) -> Result<Real, Error> {
        let exact = self.get("exact")?.value.as_str().and_then(|text| parse_number(text).ok());
        let exact = exact.ok_or_else(|| self.fault("has no number in `exact`"))?;
        let (shown, float) = (self.get("value")?.value.as_f64(), exact.to_f64());
        match shown.map_or(!float.is_finite(), |shown| (shown - float).abs() <= 1e-14 * float.abs()) {
            true => Ok(exact),
            false => Err(self.fault("has a `value` that is not its `exact`")),
        }
    }

    fn vector(&self, key: &str) -> Result<Vec<Real>, Error> {
        self.get(key)?.list(2 * MAX_STAGES, Self::number)
    }

    fn matrix(&self, key: &str) -> Result<Matrix, Error> {
        self.get(key)?.list(2 * MAX_STAGES, |row| row.list(2 * MAX_STAGES, Self::number))
    }

    fn tableau(&self) -> Result<Tableau, Error> {
        let part = |role: Role| {
            let place = self.get(role.name())?;
            let (a, b) = (place.matrix("A")?, place.vector("b")?);
            if a.is_empty() || a.iter().chain([&b]).any(|row| row.len() != a.len()) {
                return Err(place.fault("is not square"));
            }
            let mut part = Part::from_rows(a);
            part.b = b;
            Ok(Some(part))
        };
        Tableau::new(part(Role::Implicit)?, part(Role::Explicit)?)
            .ok_or_else(|| self.fault("has parts of two sizes"))
    }

    fn certificate(&self) -> Result<Certificate, Error> {
        Ok(Certificate {
            kappa: self.get("kappa")?.number()?,
            multiplier: self.matrix("multiplier")?,
            weights: self.matrix("weights")?,
            reserve: self.value.get("reserve").map(|_| self.matrix("reserve")).transpose()?,
        })
    }

    fn counterexample(&self) -> Result<Counterexample, Error> {
        Ok(Counterexample {
            kappa: self.get("kappa")?.number()?,
            n: self.matrix("n")?,
            l: self.matrix("l")?,
            start: self.vector("start")?,
            gradients: self.matrix("gradients")?,
            values: self.vector("values")?,
        })
    }

    fn flows(&self) -> Result<Flows, Error> {
        let bounds = self.get("curvature")?;
        let curvature = Curvature::new(bounds.get("low")?.number()?, bounds.get("high")?.number()?)?;
        let mode = |place: &Self| Ok(Mode { n: place.get("n")?.number()?, l: place.get("l")?.number()? });
        let modes = self.get("problem")?.unless_null(|problem| {
            let corners = problem.get("corners")?;
            Some(corners.list(MAX_CORNERS, mode)?)
                .filter(|all| !all.is_empty())
                .ok_or_else(|| corners.fault("is empty"))
        })?;
        Ok(Flows { curvature, modes })
    }
}

/// Checks the proofs in the text of a file that [`Certification::to_proof`] wrote. A file that cannot be read is an
/// error; one whose proofs do not hold gives [`Verification::failures`].
pub fn verify(text: &str) -> Result<Verification, Error> {
    let hint = "a proof is a file that `ierk certify METHOD -o FILE` wrote";
    let value: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .map_err(|error| Error::new(format!("the file is damaged, or no proof: {error}")).with_hint(hint))?;
    let file = Place { value: &value, path: String::new() };
    if value["format"] != FORMAT {
        return Err(Error::new(format!("`format` is not \"{FORMAT}\", so this is no proof")).with_hint(hint));
    } else if value["version"] != VERSION {
        return Err(Error::new(format!(
            "`version` is {}, and this ierk reads proofs of version {VERSION}",
            value["version"]
        )));
    }
    let (form, flows) = (Form::of(&file.get("tableau")?.tableau()?)?, file.flows()?);
    let (name, every_stage) = (file.get("name")?, file.get("every_stage")?);
    let name = name.value.as_str().ok_or_else(|| name.fault("is not text"))?.to_owned();
    let every_stage = every_stage.value.as_bool().ok_or_else(|| every_stage.fault("is not true or false"))?;
    let mut certificates = file.get("inner_certificates")?.list(MAX_STAGES, Place::certificate)?;
    certificates.extend(file.get("certificate")?.unless_null(Place::certificate)?);
    let example = file.get("counterexample")?.unless_null(Place::counterexample)?;
    if certificates.is_empty() && example.is_none() {
        return Err(file.get("certificate")?.fault("and `counterexample` are both null"));
    }

    let shared = || form.entries().chain([flows.curvature.low(), flows.curvature.high()]);
    let mut failures = Vec::new();
    let cuts = form.cuts(every_stage);
    if !certificates.is_empty()
        && (certificates.len() != cuts.len() || certificates.iter().any(|c| c.kappa != certificates[0].kappa))
    {
        failures.push("the certificates are not one for each stage, at one κ".to_owned());
    }
    for (cut, proof) in cuts.iter().zip(&certificates) {
        let matrices =
            [&proof.multiplier, &proof.weights].into_iter().chain(&proof.reserve).flatten().flatten();
        let modes = flows.modes.iter().flatten().flat_map(|mode| [&mode.n, &mode.l]);
        require_tractable(
            form.end(),
            shared().chain([&proof.kappa]).chain(matrices).chain(modes),
            ALLOWANCE,
        )?;
        let stage = if every_stage { format!(" of stage {}", cut.end()) } else { String::new() };
        failures.extend(
            check_certificate(cut, proof, &flows)
                .err()
                .map(|why| format!("the certificate{stage} fails: {why}")),
        );
    }
    let holds = |(cut, proof)| holds_for_larger_kappa(cut, proof, &flows);
    let holds_for_larger_kappa =
        failures.is_empty() && !certificates.is_empty() && cuts.iter().zip(&certificates).all(holds);
    let stage = example.as_ref().map(|example| example.gradients.len().saturating_sub(1));
    let rising_stage = stage.filter(|stage| every_stage && (1..form.end()).contains(stage));
    if let Some(example) = &example {
        let matrices = [&example.n, &example.l, &example.gradients].into_iter().flatten().flatten();
        let numbers = shared().chain([&example.kappa]).chain(matrices).chain(&example.start);
        require_tractable(form.end().max(example.start.len() / 2), numbers, ALLOWANCE)?;
        let checked =
            check_counterexample(&form.cut(rising_stage.unwrap_or(form.end())), example, &flows.curvature);
        failures.extend(checked.err().map(|why| format!("the counterexample fails: {why}")));
    }
    Ok(Verification {
        name,
        failures,
        stable_at: certificates.pop().map(|proof| proof.kappa),
        holds_for_larger_kappa,
        every_stage,
        corners: flows.modes.as_ref().map(Vec::len),
        for_every_kappa: example
            .as_ref()
            .is_some_and(|example| example.is_linear() && example.kappa.sign().is_gt()),
        unstable_at: example.map(|example| example.kappa),
        rising_stage,
        curvature: flows.curvature,
    })
}
