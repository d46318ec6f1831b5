//! The tableau file, a row to a line.

use crate::expr::Expr;
use crate::{Family, Part};
use ierk_exact::Real;

/// The version of the tableau file.
pub const SCHEMA: usize = 1;

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn list(entries: &[Expr]) -> String {
    let entries: Vec<String> = entries.iter().map(|entry| string(&entry.to_string())).collect();
    format!("[{}]", entries.join(", "))
}

fn block(open: char, lines: &[String], close: char) -> String {
    format!("{open}\n  {}\n{close}", lines.join(",\n").replace('\n', "\n  "))
}

fn part(part: &Part<Expr>) -> String {
    let short = |row: &Vec<Expr>| list(&row[..=row.iter().rposition(|entry| !entry.is_zero()).unwrap_or(0)]);
    let rows: Vec<String> = part.a.iter().map(short).collect();
    let mut fields = vec![format!(r#""A": {}"#, block('[', &rows, ']'))];
    let b = Some(&part.b).filter(|b| rows.last() != Some(&short(b)));
    for (key, row) in [("b", b), ("b_embedded", part.b_embedded.as_ref()), ("c", part.c.as_ref())] {
        fields.extend(row.map(|row| format!(r#""{key}": {}"#, list(row))));
    }
    block('{', &fields, '}')
}

/// A tolerance as `2e-6` where that is exact.
pub(crate) fn short_number(value: &Real) -> String {
    let decimal = value.to_decimal(6);
    if Real::from_decimal(&decimal).as_ref() == Some(value) { decimal } else { value.to_string() }
}

impl Family {
    /// The tableau file, with parameters kept symbolic.
    pub fn to_json(&self) -> String {
        let mut fields = vec![format!(r#""schema": {SCHEMA}"#)];
        let mut field = |key: &str, value: Option<String>| {
            fields.extend(value.map(|value| format!(r#""{key}": {value}"#)))
        };
        field("name", Some(string(self.name())));
        field("source", self.source().map(string));
        field("note", self.note().map(string));
        field("command", self.command().map(string));
        field("order", self.order().map(|order| order.to_string()));
        field("embedded_order", self.embedded_order().map(|order| order.to_string()));
        field("tolerance", self.tolerance().map(|tolerance| string(&short_number(tolerance))));

        let object = |members: Vec<String>| (!members.is_empty()).then(|| block('{', &members, '}'));
        let member = |name: &str, value: Option<String>| {
            format!("{}: {}", string(name), value.as_deref().map_or("null".to_owned(), string))
        };
        let parameters =
            self.parameters.iter().map(|(name, default)| member(name, default.as_ref().map(Real::to_string)));
        field("parameters", object(parameters.collect()));
        field(
            "let",
            object(
                self.definitions.iter().map(|(name, expr)| member(name, Some(expr.to_string()))).collect(),
            ),
        );
        for (role, entries) in self.entries.parts() {
            field(role.name(), Some(part(entries)));
        }
        block('{', &fields, '}') + "\n"
    }
}
