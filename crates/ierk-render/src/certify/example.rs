//! Counterexamples as text.

use super::exactly;
use super::words::in_full;
use crate::sheet::{Sheet, unbroken};
use ierk_certify::{Counterexample, Equation};
use ierk_exact::{Real, Ring};

/// A sum of multiples of functions of u, as it would be typed.
fn sum(terms: &[(Real, &str)]) -> String {
    let mut text = String::new();
    for (coefficient, power) in terms.iter().filter(|(coefficient, _)| !coefficient.is_zero()) {
        text += match (text.is_empty(), coefficient.sign().is_lt()) {
            (true, negative) => &"-"[..usize::from(negative)],
            (false, true) => " - ",
            (false, false) => " + ",
        };
        let size = in_full(&coefficient.abs());
        text += &match size.as_str() {
            _ if power.is_empty() => size,
            "1" => (*power).to_owned(),
            _ if size.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => format!("{size}{power}"),
            _ => format!("({size}){power}"),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}

/// Two numbers with enough digits to tell them apart.
fn apart(numbers: [&Real; 2]) -> [String; 2] {
    let mut spellings = (4..40).map(|digits| numbers.map(|number| number.to_decimal(digits)));
    spellings.find(|[first, second]| first != second).unwrap_or_else(|| numbers.map(in_full))
}

/// The equation, its split and the step.
pub(super) fn typed(equation: &Equation, scales: bool) -> Vec<String> {
    let Equation { tau, kappa, l, curvature, force, fold, kink, stages, energies, .. } = equation;
    let folded = format!("|{}|", sum(&[(Real::one(), "u"), (-kink, "")]));
    let with_rest = |rate: Real| unbroken(&sum(&[(rate, "u"), (-fold, &folded), (-force, "")]));
    let (flow, explicit) = (with_rest(-(l + curvature)), with_rest(kappa - curvature));
    let implicit = sum(&[(-(l + kappa), "u")]);
    let [[from, to], [before, after]] = [stages, energies].map(|all| apart([&all[0], &all[all.len() - 1]]));
    let rise = match fold.is_zero() {
        true => {
            let energy = sum(&[((l + curvature) / Real::from(2), "u²"), (force.clone(), "u")]);
            format!("{} rises from {before} to {after}", unbroken(&energy))
        }
        false => format!("−∫u′du rises by {}", (&energies[energies.len() - 1] - &energies[0]).to_decimal(4)),
    };
    let [kappa, tau] =
        [("κ", kappa), ("τ", tau)].map(|(name, value)| unbroken(&format!("{name} = {}", in_full(value))));
    let mut lines = vec![
        format!("Try u′ = {flow} with {kappa}, so that {implicit} is implicit and {explicit} explicit:"),
        format!("{tau} takes u from {from} to {to}, and the energy {rise}"),
    ];
    lines.extend(scales.then(|| "For any other κ, scale the equation with κ and τ with 1/κ".to_owned()));
    lines
}

pub(super) fn matrices(sheet: &mut Sheet, example: &Counterexample) {
    sheet.section(&format!("Counterexample at κ = {}", in_full(&example.kappa)));
    sheet.matrix("N = −M⁻¹/τ", &exactly(&example.n));
    sheet.matrix("L", &exactly(&example.l));
    sheet.matrix("Start", &exactly(std::slice::from_ref(&example.start)));
    if example.is_linear() {
        sheet.matrix("∇G, which is constant", &exactly(&example.gradients[..1]));
    } else {
        sheet.matrix("∇G, a row for each stage from 0", &exactly(&example.gradients));
        sheet.matrix("G at each stage from 0", &exactly(std::slice::from_ref(&example.values)));
    }
}
