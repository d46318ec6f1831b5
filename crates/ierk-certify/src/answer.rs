//! The complete verdict in brief, for a line of another command's output.

use crate::search::Aim;
use crate::verdict::decide;
use crate::{Certification, CertifyOptions, Stability};
use ierk_exact::{Real, Ring};
use ierk_family::Family;
use serde::Serialize;

/// What checked proofs show of a method, over all gradient flows and in units of ℓ.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub verdict: Stability,
    /// The κ from which the energy never rises.
    pub kappa: Option<Real>,
    /// The κ of a counterexample.
    pub unstable_at: Option<Real>,
    /// Whether that counterexample scales to every κ.
    pub for_every_kappa: bool,
}

impl From<&Certification> for Answer {
    fn from(found: &Certification) -> Self {
        let example = found.counterexample.as_ref();
        Self {
            verdict: found.verdict,
            kappa: found.kappa().cloned(),
            unstable_at: example.map(|example| example.kappa.clone()),
            for_every_kappa: example.is_some_and(|example| example.is_linear() && !example.kappa.is_zero()),
        }
    }
}

fn brief(family: &Family, tolerance: Option<&Real>, aim: Aim) -> Option<Answer> {
    let options = CertifyOptions { tolerance: tolerance.cloned(), ..CertifyOptions::default() };
    Some(Answer::from(&decide(family, &options, aim, &|_| true).ok()?))
}

/// The verdict with the least κ, but no counterexample below it. `None` for what [`crate::certify`] refuses, and
/// for a method that would take more than a few seconds.
pub fn answer(family: &Family, tolerance: Option<&Real>) -> Option<Answer> {
    brief(family, tolerance, Aim::LeastKappa)
}

/// As [`answer`], with a κ that suffices and need not be the least.
pub fn quick_answer(family: &Family) -> Option<Answer> {
    let tableau = family.tableau().ok()?;
    let tolerance = ierk_analysis::tolerance_for(family, &tableau, None).ok()?;
    let by_the_paper = Answer {
        verdict: Stability::Stable,
        kappa: Some(Real::one()),
        unstable_at: None,
        for_every_kappa: false,
    };
    match ierk_analysis::verdict(&tableau, &tolerance) == ierk_analysis::Verdict::Stable {
        true => Some(by_the_paper),
        false => brief(family, None, Aim::AnyKappa),
    }
}
