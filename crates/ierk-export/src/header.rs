//! The comment at the top of each file. It is ASCII but for a user's text, which is escaped.

use crate::method::Method;
use ierk_certify::{Answer, Stability};
use ierk_exact::Rounding;
use ierk_family::write::commented;

const SPLITTING: &str = "\
Split a gradient flow u' = M (L u + G'(u)), with M negative definite, L semi-definite and |G''| <= ell, into
    the implicit term  M (L + kappa) u
    the explicit term  M (G'(u) - kappa u)";

pub(crate) fn header(method: &Method) -> String {
    let family = method.family;
    let mut lines = vec![format!("Method: {}, written by ierk.", commented(family.name()))];
    lines.extend(family.source().map(|source| format!("Source: {}", commented(source))));
    let setting = |name: &String| Some(commented(&format!("{name} = {}", family.default(name)?)));
    lines.extend(family.parameters().iter().filter_map(setting).map(|setting| format!("At {setting}.")));
    let embedded = method
        .embedded_order
        .map_or("no error estimate".to_owned(), |order| format!("embedded weights of order {order}"));
    lines.push(format!("Stages: {}. Order: {}, with {embedded}.", method.tableau.stages(), method.order));
    if method.tableau.parts().count() == 2 {
        let is_repaired = !ierk_analysis::repairs(&method.tableau, &method.tolerance).is_empty();
        let verdict = stability(ierk_certify::answer(family, None), is_repaired);
        lines.extend([String::new(), SPLITTING.to_owned(), verdict]);
    }
    lines.join("\n")
}

fn stability(answer: Option<Answer>, is_repaired: bool) -> String {
    match answer.as_ref().map(|answer| (answer, &answer.kappa, &answer.unstable_at)) {
        Some((_, Some(_), _)) if is_repaired => {
            "No kappa is certified for these entries, whose rows agree only within rounding.".to_owned()
        }
        Some((_, Some(kappa), _)) => format!(
            "Certified for the exact coefficients: with kappa >= {} ell, no step of any size raises the energy.",
            kappa.round_digits(3, Rounding::Up).to_decimal(3)
        ),
        Some((answer, ..)) if answer.for_every_kappa => {
            "No kappa makes it energy stable: on some flow, a step raises the energy.".to_owned()
        }
        Some((answer, _, Some(kappa))) if answer.verdict == Stability::Unstable => format!(
            "No kappa is certified: on some flow, a step raises the energy even with kappa = {} ell.",
            kappa.to_decimal(3)
        ),
        _ => "No kappa is certified here; `ierk certify` may decide it.".to_owned(),
    }
}
