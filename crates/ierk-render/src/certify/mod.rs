//! The results of `certify`: one method's verdict, a table of several, a sweep, and a checked file.

mod example;
mod sweep;
mod words;

pub use sweep::{sweep, sweep_plot};
pub(crate) use words::{answer_cell, least_kappa_cell, phrase};

use crate::maths::TEXT;
use crate::sheet::{Sheet, counted};
use crate::{Cell, Format, Table, json};
use ierk_analysis::Verdict;
use ierk_certify::{Answer, Certificate, Certification, Stability, Verification};
use ierk_exact::{Real, Ring};
use words::{Unit, kappa_cell};

/// Text or a line of JSON for each method, and otherwise one table. `verbose` adds the proofs to the text.
pub fn render(results: &[Certification], format: Format, verbose: bool) -> String {
    match format {
        Format::Json => results.iter().map(json).collect(),
        Format::Text => results.iter().map(|result| text(result, verbose)).collect(),
        _ => table("Method", results.iter().map(|result| (Cell::text(&result.name), Some(result))))
            .render(format),
    }
}

/// A row for each verdict, after a cell that says whose it is.
fn table<'a>(heading: &str, rows: impl Iterator<Item = (Cell, Option<&'a Certification>)>) -> Table {
    let rows: Vec<_> = rows.collect();
    let relative = rows.iter().filter_map(|row| row.1).all(|result| Unit::of(result).is_relative());
    let kappa = |what: &str| format!("{what} {}", if relative { "κ/ℓ" } else { "κ" });
    let mut table =
        Table::new([heading, "Verdict", &kappa("Certified"), &kappa("Refuted"), "Reach", "Paper's test"]);
    for (first, result) in rows {
        let Some(result) = result else {
            table.row([first, Cell::text("not defined")]);
            continue;
        };
        let answer = Answer::from(result);
        let verdict = match result.verdict {
            Stability::Stable => "stable",
            Stability::Unstable => "unstable",
            Stability::Undecided => "undecided",
        };
        let refuted =
            if answer.for_every_kappa { Cell::text("all") } else { kappa_cell(answer.unstable_at.as_ref()) };
        let papers = Cell::text(result.paper_verdict.wording().test);
        table.row([
            first,
            Cell::text(verdict),
            kappa_cell(result.kappa()),
            refuted,
            Cell::optional(result.reach, 3),
            papers,
        ]);
    }
    table
}

fn headline(result: &Certification) -> String {
    let (unit, answer) = (Unit::of(result), Answer::from(result));
    let stages = if result.every_stage { " at every stage" } else { "" };
    let steps = if result.problem.is_some() { "on this problem" } else { "at any step size" };
    let asked = result.asked_kappa.as_ref().map(|kappa| format!(" at {}", unit.relation("=", kappa)));
    let claim = match (result.kappa(), &answer.unstable_at, asked) {
        (Some(kappa), ..) if kappa.is_zero() => format!("energy stable{stages} {steps} with no stabiliser"),
        (Some(kappa), ..) => {
            format!("energy stable{stages} {steps} {}", unit.from(kappa, result.holds_for_larger_kappa))
        }
        (None, _, asked) if result.verdict == Stability::Undecided => {
            format!("undecided{}", asked.unwrap_or_default())
        }
        _ if answer.for_every_kappa => format!("no κ makes it energy stable{stages}"),
        (None, Some(kappa), None) if result.curvature.admits_zero() => {
            format!("no κ up to {} makes it energy stable{stages}", unit.amount(kappa))
        }
        (None, kappa, _) => {
            format!(
                "not energy stable{stages} at {}",
                unit.relation("=", kappa.as_ref().unwrap_or(&Real::zero()))
            )
        }
    };
    let member = if result.parameters.is_empty() {
        String::new()
    } else {
        format!(" at {}", TEXT.settings(&result.parameters))
    };
    format!("{}{member}: {claim}", result.name)
}

/// What the counterexample, or the lack of a proof, adds to the headline.
fn evidence(result: &Certification) -> Option<String> {
    let unit = Unit::of(result);
    let Some(example) = &result.counterexample else {
        return match (result.verdict, &result.problem) {
            (Stability::Undecided, Some(_)) => {
                Some("No certificate was found; a smaller step may have one".into())
            }
            (Stability::Undecided, None) => {
                Some("Neither a certificate nor a counterexample passed its check".into())
            }
            (_, None)
                if result.asked_kappa.is_none() && result.kappa().is_some_and(|kappa| !kappa.is_zero()) =>
            {
                Some("No counterexample was found below it, so a smaller κ may do".into())
            }
            _ => None,
        };
    };
    let stage = example.gradients.len() - 1;
    let event = if stage < result.last_stage {
        format!("stage {stage} has more energy than the start")
    } else {
        "one step raises the energy".to_owned()
    };
    let kind = if example.is_linear() { "a linear flow" } else { "a flow" };
    let at = unit.relation("=", &example.kappa);
    let flow = format!(
        "{at} there is {kind} with {} on which {event}",
        counted(example.start.len() as u64, "unknown")
    );
    Some(match result.kappa() {
        Some(above) if example.kappa >= above * Real::ratio(99, 100) => {
            format!("Sharp: at {at} there is a flow on which {event}")
        }
        Some(_) => format!("Not shown to be sharp; but at {flow}"),
        None if result.verdict == Stability::Undecided => format!("No certificate was found, and at {flow}"),
        None if !example.is_linear() && result.asked_kappa.is_none() => {
            let shown = result.equation.is_some() && stage == result.last_stage;
            let lead = if shown { String::new() } else { format!("At {flow}. ") };
            format!("{lead}No example for every κ was found; --kappa decides a larger one")
        }
        None if result.equation.is_some() && stage == result.last_stage => return None,
        None => format!("At {flow}"),
    })
}

fn text(result: &Certification, verbose: bool) -> String {
    let mut sheet = Sheet::default();
    sheet.line(&headline(result));
    let stable = result.verdict == Stability::Stable;
    let mut lines = Vec::from_iter(result.problem.iter().map(|problem| problem.description().to_owned()));
    lines.extend(Unit::of(result).bounds());
    lines.extend(evidence(result));
    if let Some(equation) = result.equation.as_ref().filter(|_| verbose || !stable) {
        lines.extend(example::typed(equation, Answer::from(result).for_every_kappa));
    }
    if result.row_sums_differ && !stable {
        lines.push("The row sums of the two parts differ, so even a state of rest moves".to_owned());
    }
    if result.repeated_stages > 0 {
        lines.push(format!(
            "The proofs leave out {} that an earlier one equals",
            counted(result.repeated_stages as u64, "stage")
        ));
    }
    if stable && result.problem.is_none() && result.paper_verdict != Verdict::Stable {
        lines.push("The paper's test (D_E, D_EI) does not show this".to_owned());
    }
    lines.extend(crate::repair::sentence(&result.repairs).map(|sentence| format!("Repaired: {sentence}")));
    lines.iter().for_each(|line| sheet.hanging("  ", line));
    if verbose {
        result
            .inner_certificates
            .iter()
            .chain(&result.certificate)
            .for_each(|proof| certificate(&mut sheet, proof));
        result.counterexample.iter().for_each(|proof| example::matrices(&mut sheet, proof));
        sheet.verbatim("");
    }
    sheet.finish()
}

fn exactly(rows: &[Vec<Real>]) -> Vec<Vec<String>> {
    rows.iter().map(|row| row.iter().map(words::in_full).collect()).collect()
}

fn certificate(sheet: &mut Sheet, proof: &Certificate) {
    sheet.section(&format!(
        "Certificate for stage {} at κ = {}",
        proof.multiplier.len(),
        words::in_full(&proof.kappa)
    ));
    sheet.matrix("Multiplier Y", &exactly(&proof.multiplier));
    sheet.matrix("Weights w, from stage 0", &exactly(&proof.weights));
    proof.reserve.iter().for_each(|reserve| sheet.matrix("Reserve R", &exactly(reserve)));
}

/// A built-in problem at one step size, as the description of its spectrum.
pub fn describe_problem(setup: &ierk_flow::Setup, tau: f64) -> String {
    format!("{}, τ = {tau}", crate::simulate::describe(setup))
}

/// What `--verify` found: a line of JSON, or text.
pub fn verification(found: &Verification, format: Format) -> String {
    if format == Format::Json {
        return json(found);
    }
    let mut sheet = Sheet::default();
    if !found.failures.is_empty() {
        sheet.line(&format!("{}: the proof does NOT hold", found.name));
        found.failures.iter().for_each(|failure| sheet.hanging("  ", failure));
        return sheet.finish();
    }
    sheet.line(&format!("{}: the proof holds for the tableau in the file", found.name));
    let unit = Unit::new(&found.curvature, found.corners.is_some());
    let stable = found.stable_at.as_ref().map(|kappa| {
        let stages = if found.every_stage { " at every stage" } else { "" };
        let flows = found.corners.map_or("at any step size".to_owned(), |corners| {
            format!("wherever the modes lie in the file's polygon of {corners} corners,")
        });
        format!("Energy stable{stages} {flows} {}", unit.from(kappa, found.holds_for_larger_kappa))
    });
    let unstable = found.unstable_at.as_ref().map(|kappa| {
        let which = if found.for_every_kappa { "every κ > 0".to_owned() } else { unit.relation("=", kappa) };
        let when = found.rising_stage.map_or("one step".to_owned(), |stage| format!("stage {stage}"));
        format!("At {which} there is a flow on which {when} raises the energy")
    });
    [unit.bounds(), stable, unstable].iter().flatten().for_each(|line| sheet.hanging("  ", line));
    sheet.finish()
}
