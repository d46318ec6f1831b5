//! The result of `check` as text, and its stability regions as a picture.

mod as_read;
mod details;
mod fault;
mod parts;

pub use as_read::as_read;
pub use parts::stability_plot;

use crate::format::Completed;
use crate::maths::{TEXT, is_short};
use crate::number::compact;
use crate::sheet::{Sheet, counted, unbroken};
use crate::{Format, json};
use ierk_analysis::{
    Check, ClaimedOrder, Definiteness, EnergyReport, MatrixReport, ToleranceSource, Verdict,
};
use ierk_certify::{Answer, Stability};

/// Without `--verbose`, no more failed conditions than this are shown.
const FEW: usize = 8;

/// The report: one line of JSON, or text. `verbose` adds whatever details the check was asked for.
pub fn render(check: &Check, format: Format, verbose: bool) -> String {
    render_complete(check, None, format, verbose)
}

/// As [`render`], led by the complete verdict. That is wanted where the paper's test does not show stability.
pub fn render_complete(check: &Check, complete: Option<&Answer>, format: Format, verbose: bool) -> String {
    if format == Format::Json {
        return json(&Completed { result: check, complete });
    }
    let mut sheet = Sheet::default();
    sheet.line(&headline(check, complete));
    if !check.parameters.is_empty() {
        sheet.item("At", &TEXT.settings(&check.parameters));
    }
    order(&mut sheet, "Order", &check.order, verbose);
    if let Some(embedded) = &check.embedded_order {
        order(&mut sheet, "Embedded", embedded, verbose);
    }
    sheet.items("Stored c", check.wrong_abscissae.iter().map(wrong_abscissa));
    fault::diagnosis(&mut sheet, check, verbose);
    energy(&mut sheet, &check.energy, complete);
    sheet.verbatim("");
    parts::table(&mut sheet, &check.parts);
    if verbose {
        details::all(&mut sheet, check);
    }
    sheet.finish()
}

fn wrong_abscissa(wrong: &ierk_analysis::WrongAbscissa) -> String {
    let [stored, sum] = [&wrong.stored, &wrong.row_sum].map(|number| TEXT.number(number));
    let gap = (&wrong.stored - &wrong.row_sum).abs().to_decimal(2);
    format!("{} c[{}] is {stored}, but its row sums to {sum} (off by {gap})", wrong.part.name(), wrong.stage)
}

fn headline(check: &Check, complete: Option<&Answer>) -> String {
    let found = &check.order.found;
    let claim = check
        .order
        .claimed
        .filter(|_| !check.order.holds())
        .map(|claimed| format!(" (NOT the claimed {claimed})"));
    let verdict = complete.map_or(check.energy.verdict.wording().phrase.to_owned(), crate::certify::phrase);
    let is_repaired = is_stable(&check.energy, complete) && !check.energy.repairs.is_empty();
    let once = if is_repaired { " once repaired" } else { "" };
    let other = (check.order.holds() && !check.holds()).then_some("; a claim FAILS");
    format!(
        "{}: {}, order {}{}{}{}, {verdict}{once}{}",
        check.name,
        counted(check.stages as u64, "stage"),
        if found.at_least { "at least " } else { "" },
        found.attained,
        if found.exact < found.attained { " within tolerance" } else { "" },
        claim.unwrap_or_default(),
        other.unwrap_or_default()
    )
}

fn tolerance(order: &ClaimedOrder) -> String {
    let source = match order.tolerance_source {
        ToleranceSource::Requested => "as asked",
        ToleranceSource::File => "as the file states",
        ToleranceSource::Rounding => "what the rounding of its decimals explains",
        _ => "the default",
    };
    format!("{} ({source})", compact(order.tolerance, 3))
}

fn order(sheet: &mut Sheet, label: &str, order: &ClaimedOrder, verbose: bool) {
    let found = &order.found;
    let rounded = found.exact < found.attained;
    let mut text = match rounded {
        true => format!("{} within {}, {} exactly", found.attained, tolerance(order), found.exact),
        false => format!("{} exactly", found.exact),
    };
    text += &match order.claimed {
        Some(claimed) if claimed < found.attained => format!("; only {claimed} is claimed"),
        Some(claimed) if claimed > found.attained => {
            let at = if rounded { String::new() } else { format!(" at tolerance {}", tolerance(order)) };
            format!("; the claim of {claimed} fails{at}")
        }
        _ => String::new(),
    };
    text += &found.error_norm.map_or("; no higher order was examined".to_owned(), |norm| {
        format!("; error\u{a0}norm\u{a0}{}", compact(norm, 4))
    });
    sheet.item(label, &text);
    if verbose || found.exact < found.attained || found.max_residual.len() > found.attained + 1 {
        let each = found
            .max_residual
            .iter()
            .zip(1..)
            .map(|(residual, order)| unbroken(&format!("{} ({order})", compact(*residual, 3))));
        sheet.item("", &format!("largest residual (of order): {}", each.collect::<Vec<_>>().join(", ")));
    }
    let shown = if verbose { &found.failed[..] } else { &found.failed[..found.failed.len().min(FEW)] };
    if let Some(first) = shown.first() {
        let count = counted(found.failed_count as u64, "condition");
        let several = found.failed.iter().any(|failed| failed.condition.order > first.condition.order);
        sheet.item(
            "",
            &format!(
                "{count} of order {}{} not met:",
                first.condition.order,
                if several { " and up" } else { "" }
            ),
        );
    }
    let row = |failed: &ierk_analysis::FailedCondition| {
        let exact =
            failed.exact_residual.as_ref().filter(|exact| is_short(exact)).map(|exact| TEXT.exact(exact));
        vec![
            failed.condition.text.clone(),
            format!("residual {}", exact.unwrap_or_else(|| compact(failed.residual, 5))),
        ]
    };
    sheet.columns(11, &shown.iter().map(row).collect::<Vec<_>>());
    if found.failed_count > shown.len() {
        sheet.item(
            "",
            &format!(
                "  and {} more{}",
                found.failed_count - shown.len(),
                if verbose { "" } else { "; see --verbose" }
            ),
        );
    }
}

fn matrix(sheet: &mut Sheet, label: &str, report: &MatrixReport) {
    let smallest = format!("smallest eigenvalue {}", compact(report.eigenvalues[0], 4));
    let text = match report.definiteness {
        Definiteness::PositiveDefinite => format!("positive definite; {smallest}"),
        Definiteness::PositiveSemidefinite => "positive semi-definite, and singular".to_owned(),
        Definiteness::NotSemidefinite => format!("not semi-definite; {smallest}"),
    };
    sheet.item(label, &text);
    if let (Some(witness), Some(value)) = (&report.witness, &report.witness_value) {
        let entries: Vec<String> = witness.iter().map(|entry| TEXT.exact(entry)).collect();
        sheet.item(
            "",
            &format!(
                "x = ({}) gives {}",
                entries.join(", "),
                unbroken(&format!("xᵀDx = {} < 0", TEXT.number(value)))
            ),
        );
    }
}

fn is_stable(energy: &EnergyReport, complete: Option<&Answer>) -> bool {
    energy.verdict == Verdict::Stable || complete.is_some_and(|answer| answer.verdict == Stability::Stable)
}

fn energy(sheet: &mut Sheet, energy: &EnergyReport, complete: Option<&Answer>) {
    let text = match (&energy.kappa_factor, energy.step_limit) {
        (Some(factor), _) => {
            let factor = Some(factor.to_decimal(4) + "·").filter(|factor| factor != "1·").unwrap_or_default();
            format!("never rises, at any step size, for κ ≥ {factor}ℓ (ℓ: Lipschitz constant)")
        }
        (_, Some(0.0)) => "no guarantee at any step size".to_owned(),
        (_, Some(limit)) => {
            format!("guaranteed only up to the step limit: τ·λ_max(−M L_κ) ≤ {}", rounded_down(limit))
        }
        _ => "the theorem does not apply:".to_owned(),
    };
    if let Some(answer) = complete {
        let pointer = match answer.verdict {
            Stability::Stable => "never rises at such a κ, at any step size; see `ierk certify`",
            Stability::Unstable => "can rise; `ierk certify` shows a flow on which it does",
            Stability::Undecided => "neither proof was found; see `ierk certify`",
        };
        sheet.item("Energy", pointer);
        sheet.item("", &format!("the paper's test alone: {text}"));
    } else {
        sheet.item("Energy", &text);
    }
    energy.reasons.iter().for_each(|reason| sheet.hanging("           - ", &reason.to_string()));
    if energy.appended_stage {
        sheet.item("", "the weights differ from the last rows, so they count as one more stage");
    }
    sheet.items("Repaired", crate::repair::sentence(&energy.repairs));
    for (label, report) in [("  D_E", &energy.d_e), ("  D_EI", &energy.d_ei)] {
        report.iter().for_each(|report| matrix(sheet, label, report));
    }
    if let Some(rate) = &energy.rate {
        sheet.item("Rate", &TEXT.rate(rate, |maths, number| maths.number(number)));
    }
    if let Some(reach) = energy.reach.filter(|_| is_stable(energy, complete)) {
        sheet.item(
            "Reach",
            &format!("{}: up to this κτ|M| the stabiliser keeps the pace within 10%", compact(reach, 4)),
        );
    }
}

/// A limit, with digits cut off so that what is shown is still within it.
pub(crate) fn rounded_down(limit: f64) -> String {
    let exact = ierk_exact::Real::from_f64(limit);
    exact.map_or_else(
        || limit.to_string(),
        |exact| exact.round_digits(6, ierk_exact::Rounding::Down).to_decimal(6),
    )
}
