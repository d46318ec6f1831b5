//! The table of methods that `table` prints.

use crate::certify::least_kappa_cell;
use crate::check::rounded_down;
use crate::format::Completed;
use crate::maths::{Maths, cell};
use crate::{Cell, Format, Table, json};
use ierk_analysis::{Kind, Optimum, Summary, Verdict};
use ierk_certify::{Answer, Stability};

fn admissible(row: &Summary) -> Cell {
    let names = &row.parameters;
    let verdict = match row.verdict {
        Some(Verdict::Stable) if !row.repairs.is_empty() => "yes, once repaired",
        Some(verdict) => verdict.wording().answer,
        None => "not solved",
    };
    let once =
        |maths: Maths| if row.repairs.is_empty() { String::new() } else { maths.words(", once repaired") };
    match (&row.intervals, &row.regions) {
        (None, _) if names.is_empty() || row.verdict.is_none() => Cell::text(verdict),
        (None, _) => Cell::text(format!("{verdict} at the defaults")),
        (Some(intervals), _) if intervals.is_empty() => {
            let verdict =
                if row.rate_formula.is_some() { Verdict::NotSemidefinite } else { Verdict::NotApplicable };
            Cell::text(verdict.wording().answer)
        }
        (Some(intervals), None) => cell(|maths| maths.intervals(&names[0], intervals, false) + &once(maths)),
        (Some(_), Some(regions)) => cell(|maths| {
            let mut named = Vec::new();
            let pieces: Vec<String> =
                regions.iter().map(|region| maths.region(names, region, &mut named)).collect();
            pieces.join(&maths.words(", or "))
                + &if named.is_empty() { String::new() } else { maths.words(" (see ierk range)") }
                + &once(maths)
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

fn kind(row: &Summary) -> Cell {
    Cell::text(row.kind.map_or("", |kind| if kind == Kind::Radau { "Radau" } else { "Lobatto" }))
}

fn has_range(row: &Summary) -> bool {
    row.intervals.as_ref().is_some_and(|intervals| !intervals.is_empty())
}

type Row<'a> = Completed<'a, Summary>;

/// A heading, and the cell below it for each method.
type Column = (&'static str, fn(&Row) -> Cell);

const COLUMNS: [Column; 11] = [
    ("Method", |row| Cell::text(&row.name)),
    ("Type", |row| kind(row)),
    ("Stages", |row| Cell::number(row.stages)),
    ("Order", |row| Cell::number(row.order)),
    ("Energy stable", |row| admissible(row)),
    ("Rate", |row| rate(row)),
    ("Best choice", |row| best(row)),
    ("Error norm", |row| row.error_norm.map_or_else(Cell::empty, |norm| Cell::float(norm, 3))),
    ("Step limit", |row| row.step_limit.map_or_else(Cell::empty, |limit| Cell::number(rounded_down(limit)))),
    ("Least κ/ℓ", |row| least_kappa_cell(row.complete)),
    ("Reach", |row| Cell::optional(row.reach.filter(|_| is_stable(row)), 3)),
];

/// The reach says nothing of an unstable method.
fn is_stable(row: &Row) -> bool {
    row.complete.map_or(row.verdict == Some(Verdict::Stable), |answer| answer.verdict == Stability::Stable)
}

fn table(rows: &[&Row], columns: &[Column], format: Format) -> String {
    let is_used = |(_, cell): &&Column| {
        format == Format::Csv || rows.is_empty() || rows.iter().any(|row| cell(row) != Cell::empty())
    };
    let used: Vec<&Column> = columns.iter().filter(is_used).collect();
    let mut table = Table::new(used.iter().map(|(heading, _)| *heading));
    rows.iter().for_each(|row| table.row(used.iter().map(|(_, cell)| cell(row))));
    table.render(format)
}

/// The table. Outside CSV and JSON, a column that no row uses is left out.
pub fn render(rows: &[Summary], format: Format) -> String {
    render_complete(rows, &[], format)
}

/// As [`render`], with the complete verdict of each method in turn, at the defaults of its parameters.
pub fn render_complete(rows: &[Summary], answers: &[Option<Answer>], format: Format) -> String {
    let row = |(k, result)| Row { result, complete: answers.get::<usize>(k).and_then(Option::as_ref) };
    let rows: Vec<Row> = rows.iter().enumerate().map(row).collect();
    let rows: Vec<&Row> = rows.iter().collect();
    let mut columns = COLUMNS;
    // Beside the complete verdict, the released heading would mislead; but programs read it from CSV.
    if format != Format::Csv {
        columns[4].0 = "Stable by the paper's test";
    }
    let whole = || table(&rows, &columns, format);
    match format {
        Format::Json => json(&serde_json::json!({ "rows": rows })),
        Format::Text => for_terminal(&rows, columns),
        // Fractions in neighbouring rows would touch.
        Format::Latex => format!("{{\\renewcommand{{\\arraystretch}}{{1.4}}%\n{}}}\n", whole().trim_end()),
        _ => whole(),
    }
}

/// A terminal has no room for formulas beside the other columns, so they get tables of their own.
fn for_terminal(rows: &[&Row], columns: [Column; 11]) -> String {
    let [method, kind, stages, order, stable, rates, best, error_norm, step_limit, complete, reach] = columns;
    let verdict: Column = ("Paper's test", |row| match row.verdict {
        _ if has_range(row) => Cell::text("in a range"),
        Some(Verdict::Stable) if !row.repairs.is_empty() || !row.parameters.is_empty() => admissible(row),
        Some(verdict) => Cell::text(verdict.wording().test),
        None => admissible(row),
    });
    let further = |has_row: fn(&Summary) -> bool, columns: &[Column]| {
        let rows: Vec<&Row> = rows.iter().copied().filter(|row| has_row(row)).collect();
        if rows.is_empty() { String::new() } else { format!("\n{}", table(&rows, columns, Format::Text)) }
    };
    table(rows, &[method, kind, stages, order, error_norm, reach, complete, verdict], Format::Text)
        + &further(|row| row.step_limit.is_some_and(|limit| limit > 0.0), &[method, step_limit])
        + &further(has_range, &[method, ("Passes the paper's test for", stable.1), best])
        + &further(|row| rate(row) != Cell::empty(), &[method, rates])
}
