//! The table of methods that `table` prints.

use crate::check::rounded_down;
use crate::maths::{Maths, cell};
use crate::{Cell, Format, Table, json};
use ierk_analysis::{Kind, Optimum, Summary, Verdict};

/// The condition is only sufficient, so a plain "no" would say too much.
const NO_GUARANTEE: &str = "not guaranteed";

fn admissible(row: &Summary) -> Cell {
    let names = &row.parameters;
    let verdict = match row.verdict {
        Some(Verdict::Stable) => "yes",
        Some(Verdict::NotSemidefinite) => NO_GUARANTEE,
        Some(_) => "outside the theory",
        None => "not solved",
    };
    match (&row.intervals, &row.regions) {
        (None, _) if names.is_empty() || row.verdict.is_none() => Cell::text(verdict),
        (None, _) => Cell::text(format!("{verdict} at the defaults")),
        (Some(intervals), _) if intervals.is_empty() => {
            Cell::text(if row.rate_formula.is_some() { NO_GUARANTEE } else { "outside the theory" })
        }
        (Some(intervals), None) => cell(|maths| maths.intervals(&names[0], intervals, false)),
        (Some(_), Some(regions)) => cell(|maths| {
            let mut named = Vec::new();
            let pieces: Vec<String> =
                regions.iter().map(|region| maths.region(names, region, &mut named)).collect();
            pieces.join(&maths.words(", or "))
                + &if named.is_empty() { String::new() } else { maths.words(" (see ierk range)") }
        }),
    }
}

/// The rate describes a method only where it is stable.
fn rate(row: &Summary) -> Cell {
    let stable = row
        .intervals
        .as_ref()
        .map_or(row.verdict != Some(Verdict::NotSemidefinite), |intervals| !intervals.is_empty());
    match (&row.rate_formula, &row.rate) {
        (Some(rate), _) if stable => cell(|maths| maths.rate(rate, Maths::formula)),
        (None, Some(rate)) if stable => cell(|maths| maths.rate(rate, Maths::number)),
        _ => Cell::empty(),
    }
}

fn best(row: &Summary) -> Cell {
    row.best.as_ref().map_or_else(Cell::empty, |best| match best.optimum {
        Optimum::Attained => cell(|maths| maths.member(best)),
        Optimum::RateIsConstant => Cell::text("any"),
        _ => Cell::text("not attained"),
    })
}

fn cells(row: &Summary) -> [Cell; 9] {
    let kind = row.kind.map_or("", |kind| if kind == Kind::Radau { "Radau" } else { "Lobatto" });
    [
        Cell::text(&row.name),
        Cell::text(kind),
        Cell::number(row.stages),
        Cell::number(row.order),
        admissible(row),
        rate(row),
        best(row),
        row.error_norm.map_or_else(Cell::empty, |norm| Cell::float(norm, 3)),
        row.step_limit.map_or_else(Cell::empty, |limit| Cell::number(rounded_down(limit))),
    ]
}

/// The table. Outside CSV and JSON, a column that no row uses is left out.
pub fn render(rows: &[Summary], format: Format) -> String {
    const HEADER: [&str; 9] = [
        "Method",
        "Type",
        "Stages",
        "Order",
        "Energy stable",
        "Rate",
        "Best choice",
        "Error norm",
        "Step limit",
    ];
    if format == Format::Json {
        return json(&serde_json::json!({ "rows": rows }));
    }
    let body: Vec<[Cell; 9]> = rows.iter().map(cells).collect();
    let part = |columns: &[usize], body: &[&[Cell; 9]]| {
        let is_used =
            |k: &usize| format == Format::Csv || *k == 0 || body.iter().any(|row| row[*k] != Cell::empty());
        let used: Vec<usize> = columns.iter().copied().filter(is_used).collect();
        let mut table = Table::new(used.iter().map(|&k| HEADER[k]));
        body.iter().for_each(|row| table.row(used.iter().map(|&k| row[k].clone())));
        table.render(format)
    };
    let all: Vec<_> = body.iter().collect();
    if format != Format::Text {
        let table = part(&[0, 1, 2, 3, 4, 5, 6, 7, 8], &all);
        // Fractions in neighbouring rows would touch.
        return if format == Format::Latex {
            format!("{{\\renewcommand{{\\arraystretch}}{{1.4}}%\n{}}}\n", table.trim_end())
        } else {
            table
        };
    }
    // A terminal has no room for three columns of formulas beside the others.
    let rated: Vec<_> = body.iter().filter(|row| row[5] != Cell::empty()).collect();
    let rates = if rated.is_empty() { String::new() } else { format!("\n{}", part(&[0, 5, 6], &rated)) };
    part(&[0, 1, 2, 3, 7, 8, 4], &all) + &rates
}
