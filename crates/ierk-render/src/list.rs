//! The result of `ierk list`.

use ierk_family::Family;
use serde::Serialize;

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
}

/// A row for each method, with the order that it claims and its source.
pub fn render(families: &[Family], format: Format) -> String {
    let methods = families.iter().map(|family| Listed {
        method: family.origin(),
        name: family.name(),
        stages: family.stages(),
        order: family.order(),
        embedded_order: family.embedded_order(),
        parameters: family.parameters(),
        source: family.source(),
        note: family.note(),
    });
    let methods: Vec<Listed> = methods.collect();
    if format == Format::Json {
        return json(&Listing { methods });
    }

    // A terminal has room for the authors only; notes follow the table.
    let brief = format == Format::Text;
    let header = ["Method", "Stages", "Order", "Parameters", "Source", "Name", "Note"];
    let columns = if brief { 5 } else { header.len() };
    let mut table = Table::new(header.into_iter().take(columns));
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
        ];
        table.row(cells.into_iter().take(columns));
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
