//! The result of `range` as text.

use crate::maths::{Maths, TEXT, is_short};
use crate::sheet::{Sheet, counted, unbroken};
use crate::{Format, json};
use ierk_analysis::{Best, Boundary, Cause, End, Interval, MatrixRange, Optimum, Orders, Range, Region};

/// A closed form of more bits than this is left to JSON.
const READABLE_BITS: u64 = 80;

pub(crate) fn order_for_every_value(order: Orders, names: &[String]) -> String {
    let within = if order.exact < order.attained { " within tolerance" } else { "" };
    format!("order {}{within} for every {}", order.attained, names.join(" and "))
}

fn ends(intervals: &[Interval]) -> impl Iterator<Item = &End> {
    intervals
        .iter()
        .flat_map(|interval| {
            [&interval.lower, &interval.upper].into_iter().take(if interval.is_point { 1 } else { 2 })
        })
        .flatten()
}

fn causes(end: &End) -> String {
    let cause = |cause: &Cause| match cause {
        Cause::Pole => "a coefficient has a pole".to_owned(),
        Cause::Theory(reason) if end.closed => format!("beside it, {reason}"),
        Cause::Theory(reason) => reason.to_string(),
        Cause::Weights => "beside it, the weights differ from the last rows".to_owned(),
        Cause::DE => "D_E turns singular".to_owned(),
        _ => "D_EI turns singular".to_owned(),
    };
    end.causes.iter().map(cause).collect::<Vec<_>>().join("; ")
}

fn describe_end(name: &str, end: &End) -> String {
    let place = match (&end.exact, &end.inward) {
        (Some(exact), _) if exact.bits() <= READABLE_BITS => format!("{name} = {}", TEXT.exact(exact)),
        (_, Some(inward)) => format!("{name} ≈ {inward}"),
        _ => format!("{name} ≈ {}", end.value),
    };
    format!("at {}, {}", unbroken(&place), causes(end))
}

fn matrix(sheet: &mut Sheet, label: &str, name: &str, range: &MatrixRange) {
    sheet.item(
        label,
        &match &range.intervals[..] {
            _ if range.always_definite => format!("positive definite for every {name}"),
            [] => format!("semi-definite for no {name}"),
            intervals => format!("semi-definite for {}", TEXT.intervals(name, intervals, false)),
        },
    );
}

/// The headline set, and the same in decimals when it was given in square roots or fractions.
fn intervals(sheet: &mut Sheet, lead: &str, name: &str, intervals: &[Interval]) {
    let (mixed, decimals) = (TEXT.intervals(name, intervals, false), TEXT.intervals(name, intervals, true));
    let rounded =
        ends(intervals).any(|end| end.inward.is_some() && !end.exact.as_ref().is_some_and(is_short));
    sheet.hanging(
        lead,
        &format!(
            "{mixed}{}",
            if rounded && decimals == mixed { "   (ends\u{a0}rounded\u{a0}inward)" } else { "" }
        ),
    );
    if decimals != mixed && ends(intervals).any(|end| end.inward.is_some()) {
        sheet.hanging(&crate::sheet::padded("  rounded inward", lead.len()), &decimals);
    }
}

fn regions(sheet: &mut Sheet, range: &Range, regions: &[Region]) {
    let mut named: Vec<Boundary> = Vec::new();
    let first = &range.parameters[0];
    for (index, region) in regions.iter().enumerate() {
        sheet.hanging(
            if index == 0 { "Energy stable for  " } else { "           or for  " },
            &TEXT.region(&range.parameters, region, &mut named),
        );
    }
    sheet.hanging("  rounded inward   ", &TEXT.intervals(first, &range.intervals, true));
    for (boundary, number) in named.iter().zip(1..) {
        let earlier = named
            .iter()
            .position(|other| other.polynomial == boundary.polynomial)
            .filter(|&other| other + 1 < number);
        let polynomial = earlier.map_or_else(
            || TEXT.exact_formula(&boundary.polynomial),
            |other| format!("the same polynomial as r{}", other + 1),
        );
        let root =
            format!("real root {} (from below) in {} of {polynomial}", boundary.root, range.parameters[1]);
        sheet.item(
            &format!("  r{number} ="),
            &boundary.formula.as_ref().map_or(root, |formula| TEXT.exact_formula(formula)),
        );
    }
}

fn best(sheet: &mut Sheet, names: &[String], best: &Best) {
    let goal = if best.slope_is_constant { "the constant nearest 1" } else { "the least slope" };
    let rate = best.rate.as_ref().map(|rate| TEXT.rate(rate, Maths::value));
    let text = match (best.optimum, rate) {
        (Optimum::RateIsConstant, _) => {
            format!("any admissible value: the rate does not depend on {}", names.join(" or "))
        }
        (Optimum::Attained, Some(rate)) => {
            format!("{} has {goal}, with rate {}", TEXT.member(best), unbroken(&rate))
        }
        (_, Some(rate)) => {
            let place = best.member.first().map_or("infinity".to_owned(), |choice| TEXT.value(&choice.value));
            format!("none: {goal} is not attained; the rate tends to {rate} as {} tends to {place}", names[0])
        }
        _ => format!("none: {goal} is not attained"),
    };
    sheet.item("Best", &text);
    if let Some(bound) = &best.lower_bound {
        let what = if best.slope_is_constant { "(constant − 1)²" } else { "a slope" };
        sheet.item(
            "",
            &format!("the best critical point; proved: no member has {what} below {}", bound.to_decimal(20)),
        );
    }
}

/// The report as one line of JSON, or as text.
pub fn render(range: &Range, format: Format) -> String {
    if format == Format::Json {
        return json(range);
    }
    let (mut sheet, names) = (Sheet::default(), &range.parameters);
    sheet.line(&format!(
        "{}: {}, {}",
        range.name,
        counted(range.stages as u64, "stage"),
        order_for_every_value(range.order, names)
    ));
    match &range.regions {
        _ if range.intervals.is_empty() => {
            sheet.line(&format!("Energy stable for no {}", names.join(" and ")))
        }
        Some(pieces) => regions(&mut sheet, range, pieces),
        None => intervals(&mut sheet, "Energy stable for  ", &names[0], &range.intervals),
    }
    if !range.fixed.is_empty() {
        sheet.item("With", &format!("{} (default)", TEXT.settings(&range.fixed)));
    }
    sheet.items("Because", &range.reasons);
    if range.appended_stage {
        sheet.item("Note", "the weights differ from the last rows, so they count as one more stage");
    }
    sheet.items("Repaired", crate::repair::sentence(&range.repairs));
    for (label, matrix_range) in [("  D_E", &range.d_e), ("  D_EI", &range.d_ei)] {
        matrix_range.iter().for_each(|matrix_range| matrix(&mut sheet, label, &names[0], matrix_range));
    }
    let explained = ends(&range.intervals).filter(|end| !end.causes.is_empty());
    let mut explanations: Vec<String> = explained.map(|end| describe_end(&names[0], end)).collect();
    explanations.dedup();
    sheet.items("Ends", &explanations);
    if let Some(rate) = &range.rate {
        sheet.item("Rate", &TEXT.rate(rate, Maths::formula));
    }
    range.best.iter().for_each(|found| best(&mut sheet, names, found));
    sheet.item("Outside", "the paper's test is only sufficient; `ierk certify --grid` decides");
    sheet.finish()
}
