//! From the variables of a program to the sheets that every format gives.

mod libraries;
mod scalars;

pub(crate) use ierk_source::{Language, likeliest};

use super::gather::names::Name;
use super::gather::{Content, Definition, Found, Sheet};
use crate::error::{Error, Result, Span};
use crate::expr::Expr;
use crate::family::draft::Row;
use crate::limits;
use ierk_source::{Content as Value, Scope};

/// A sheet for the file itself, and for each function, branch, class or record that holds a matrix.
pub(crate) fn read(text: &str, language: Language, extension: &str) -> Result<Vec<Sheet>> {
    let is_matrix = |name: &str| Name::of(name).is_matrix();
    let scopes = ierk_source::read(text, language, extension, is_matrix).map_err(with_way_out)?;
    let is_petsc = text.contains("PetscReal");
    Ok(scopes.into_iter().map(|scope| sheet(scope, is_petsc)).collect())
}

fn with_way_out(error: Error) -> Error {
    let fix = error.hint().unwrap_or("write the coefficients as plain assignments").to_owned();
    error.with_hint(fix + ", or build `ierk.Method(implicit=..., explicit=...)` from the arrays in Python")
}

/// A row lies where its entries do.
fn row(entries: Vec<Expr>, whole: Span) -> Row {
    let span = entries.iter().fold(Span::NONE, |span, entry| span.to(entry.span()));
    Row { entries, span: if span == Span::NONE { whole } else { span } }
}

/// The order that variables such as `order` or `B->q` state, if they agree.
fn claim(scope: &Scope, names: &[&str], field: &str) -> Option<usize> {
    let is_table = |owner: &str| scope.variables.iter().any(|(name, ..)| *name == format!("{owner}.A"));
    let is_claim = |name: &str| {
        let (owner, last) = name.rsplit_once('.').unwrap_or(("", name));
        names.contains(&&*last.to_lowercase().replace('_', "")) || (last == field && is_table(owner))
    };
    let mut orders = scope.variables.iter().filter_map(|(name, value, _)| match value {
        Value::Number(_, whole) if is_claim(name) => usize::try_from((*whole)?).ok(),
        _ => None,
    });
    orders.next().filter(|&first| (1..=limits::ORDER).contains(&first) && orders.all(|order| order == first))
}

fn sheet(scope: Scope, is_petsc: bool) -> Sheet {
    let mut sheet = Sheet { is_code: true, ..Sheet::default() };
    sheet.about.order = claim(&scope, &["order"], "q");
    sheet.about.embedded_order = claim(&scope, &["embeddedorder", "orderembedded", "adaptiveorder"], "p");
    let definition =
        |(name, value): (String, Expr)| Definition { name, span: value.span(), value: Ok(value) };
    sheet.definitions = scope.definitions.into_iter().map(definition).collect();
    (sheet.label, sheet.arguments, sheet.warnings) = (scope.label, scope.parameters, scope.warnings);
    sheet.assumed = scope.assumed;
    for (name, value, span) in scope.variables.iter().cloned() {
        let parsed = Name::of(&name);
        let content = match value {
            Value::Vector(entries) => Content::Vector(row(entries, span)),
            Value::Matrix(rows)
                if !parsed.is_matrix() && parsed.shape.is_some() && rows.iter().all(|row| row.len() == 1) =>
            {
                Content::Vector(row(rows.concat(), span))
            }
            Value::Matrix(rows) => {
                Content::Matrix(rows.into_iter().map(|entries| row(entries, span)).collect())
            }
            Value::Damaged(error, is_matrix) if is_matrix || parsed.is_matrix() => {
                Content::Unknown { error: with_way_out(error), whole: false }
            }
            // An entry such as `a21` that is not known counts among the scalars.
            Value::Unknown(_) if scalars::place(&name).is_some_and(|(_, row, _)| row > 0) => continue,
            Value::Damaged(error, _) | Value::Unknown(error) => {
                Content::Unknown { error: with_way_out(error), whole: true }
            }
            Value::Number(..) => continue,
        };
        sheet.found.push(Found { name, content, span });
    }
    let is_matrix =
        |found: &Found| matches!(found.content, Content::Matrix(_) | Content::Unknown { whole: false, .. });
    if !sheet.found.iter().any(is_matrix)
        && let Some(found) = scalars::arrays(&scope.variables, &sheet)
    {
        sheet.found = found;
    }
    if is_petsc {
        libraries::petsc_excerpt(&mut sheet);
    }
    libraries::translate(&mut sheet, &scope.context, &scope.variables);
    sheet
}
