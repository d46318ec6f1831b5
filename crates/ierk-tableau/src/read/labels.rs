//! Cells that say where a number belongs, and are no entries themselves.

use super::gather::names::{Name, Shape};
use crate::error::{Error, Span};
use std::collections::HashSet;

/// Whether the text is this number of a row or column, in any of a spreadsheet's spellings: `2`, `2.0`, `2E+00`.
pub(super) fn is_index(text: &str, index: usize) -> bool {
    text.trim().replace(',', ".").parse() == Ok(index as f64)
}

/// The first number, 0 or 1, if the texts count upwards from it.
pub(super) fn counts_from(texts: &[impl AsRef<str>]) -> Option<usize> {
    (0..=1).find(|&from| {
        !texts.is_empty() && texts.iter().zip(from..).all(|(text, k)| is_index(text.as_ref(), k))
    })
}

/// Whether these names, which start the rows of a table, list entries as `a21, b1, b2` do. `a21, a31, b1` may be a first column.
pub(super) fn list_entries(names: &[String]) -> bool {
    let shape = |name: &String| {
        let base = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        Name::of(base).shape.filter(|_| base.len() < name.len())
    };
    let columns: HashSet<_> = names.iter().map(|name| name.chars().last()).collect();
    names.len() > 2
        && columns.len() > 1
        && names.iter().all(|name| shape(name).is_some())
        && names.iter().any(|name| shape(name) == Some(Shape::Matrix))
}

/// The refusal of a table that has a row for each entry.
pub(super) fn listed_entries(span: Span) -> Error {
    Error::at(span, "this table lists entries one by one, in a form that ierk does not read").with_hint(
        "write each entry of one method as an equation, such as `a21 = 1/2`, or lay them out as a matrix",
    )
}
