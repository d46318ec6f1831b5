//! The result of `ierk list`.

use ierk_certify::Answer;
use ierk_family::Family;
use serde::Serialize;

use crate::certify::answer_cell;
use crate::sheet::folded;
use crate::{Cell, Format, Table, json};

#[derive(Serialize)]
struct Listing<'a> {
    methods: Vec<Listed<'a>>,
}

#[derive(Serialize)]
struct Listed<'a> {
    method: &'a str,
    name: &'a str,
    stages: usize,
    order: Option<usize>,
    embedded_order: Option<usize>,
    parameters: Vec<String>,
    source: Option<&'a str>,
    note: Option<&'a str>,
    complete: Option<&'a Answer>,
}

/// A row for each method, with the order that it claims and its source.
pub fn render(families: &[Family], format: Format) -> String {
    render_complete(families, &[], format)
}

/// As [`render`], with a column for the complete verdict of each method in turn.
pub fn render_complete(families: &[Family], answers: &[Option<Answer>], format: Format) -> String {
    let methods = families.iter().enumerate().map(|(k, family)| Listed {
        method: family.origin(),
        name: family.name(),
        stages: family.stages(),
        order: family.order(),
        embedded_order: family.embedded_order(),
        parameters: family.parameters(),
        source: family.source(),
        note: family.note(),
        complete: answers.get(k).and_then(Option::as_ref),
    });
    let methods: Vec<Listed> = methods.collect();
    if format == Format::Json {
        return json(&Listing { methods });
    }

    // A terminal has room for the authors only; notes follow the table.
    let brief = format == Format::Text;
    let header = ["Method", "Stages", "Order", "Parameters", "Source", "Name", "Note", "Energy stable"];
    let columns: &[usize] = if brief { &[0, 1, 2, 7, 3, 4] } else { &[0, 1, 2, 3, 4, 5, 6, 7] };
    let columns = || columns.iter().copied().filter(|&k| k < 7 || !answers.is_empty());
    let mut table = Table::new(columns().map(|k| header[k]));
    let mut notes: Vec<(&str, Vec<&str>)> = Vec::new();
    for listed in &methods {
        let source = listed.source.unwrap_or_default();
        let cells = [
            Cell::text(listed.method),
            Cell::number(listed.stages),
            listed.order.map_or_else(Cell::empty, Cell::number),
            Cell::text(listed.parameters.join(", ")),
            Cell::text(if brief { source.split(':').next().unwrap_or_default() } else { source }),
            Cell::text(listed.name),
            Cell::text(listed.note.unwrap_or_default()),
            answer_cell(listed.complete),
        ];
        table.row(columns().map(|k| cells[k].clone()));
        if let Some(note) = listed.note.filter(|_| brief) {
            match notes.iter_mut().find(|(known, _)| *known == note) {
                Some((_, methods)) => methods.push(listed.method),
                None => notes.push((note, vec![listed.method])),
            }
        }
    }
    let notes =
        notes.iter().map(|(note, methods)| format!("\n{}\n{}", methods.join(", "), folded("  ", note)));
    table.render(format) + &notes.collect::<String>()
}
