//! Lines that name a table or its columns, and hold no entry.

use super::split::{Cell, is_bar, is_rule};
use crate::expr::unicode::plain_name;
use crate::read::labels::{counts_from, is_index};
use std::collections::HashSet;

/// Whether a row only heads the columns: `c, a1, a2` or `, 1, 2, 3`.
pub(super) fn is_heading(cells: &[Cell], filled: &[&Cell], defined: &HashSet<String>) -> bool {
    let number = |cell: &Cell| {
        let text = plain_name(cell.text.trim_end_matches(['$', '}', ')', ']']));
        text[text.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse::<usize>().ok()
    };
    let titles = filled
        .iter()
        .take_while(|cell| number(cell).is_none() && cell.text.contains(char::is_alphabetic))
        .count();
    let counted = &filled[titles..];
    let from = counted
        .first()
        .and_then(|cell| number(cell))
        .filter(|&from| from <= 1 && (from == 1 || counted.len() > 2));
    let counts = from.is_some_and(|from| counted.iter().zip(from..).all(|(cell, k)| number(cell) == Some(k)));
    let is_plain = |cell: &&Cell| !cell.text.contains(['/', '+', '-', '.']);
    match counted {
        [] => {
            let is_entry =
                |k: usize| defined.contains(filled[k].text) || (k > 0 && filled[k].text == filled[0].text);
            titles > 1 && (0..titles).all(|k| filled[k].label().is_some() && !is_entry(k))
        }
        _ => {
            counts
                && counted.len() > 1
                && counted.iter().all(is_plain)
                && (counted.len() > 2 || cells[0].is_blank() || filled[0].text.contains(char::is_alphabetic))
        }
    }
}

/// Whether a first line is how a data frame numbers its columns, above an index or above floats.
pub(super) fn is_frame_heading(cells: &[Cell], next: &[Cell]) -> bool {
    let (cells, next) = (without_blank_end(cells), without_blank_end(next));
    let corner = cells.iter().take_while(|cell| cell.is_blank()).count();
    let numbers: Vec<&str> = cells[corner..].iter().map(|cell| cell.text).collect();
    let Some((from, index)) = counts_from(&numbers).zip(next.first()) else { return false };
    let is_floats = |cells: &[Cell]| cells.iter().all(|cell| cell.text.contains('.'));
    match corner {
        // Between spaces, the corner shows only as an indent.
        0 if next.len() == cells.len() + 1 => {
            is_index(index.text, from)
                && index.columns.end < cells[0].columns.start
                && !next.iter().any(|cell| cell.text.starts_with(is_bar))
        }
        0 => numbers == ["0", "1"] && next.len() == 2 && is_floats(next),
        _ if numbers.len() == 1 => from == 0 && is_index(index.text, 0),
        _ => is_index(index.text, from) || index.text.starts_with(char::is_alphabetic),
    }
}

fn without_blank_end<'c, 'a>(cells: &'c [Cell<'a>]) -> &'c [Cell<'a>] {
    &cells[..cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1)]
}

/// Whether a line heads a table with a row for each entry: `row, column, value`.
pub(super) fn heads_triplets(cells: &[Cell]) -> bool {
    let words: Vec<String> =
        cells.iter().filter(|cell| !cell.is_blank()).map(|cell| cell.text.to_lowercase()).collect();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    matches!(words[..], ["i", "j", _] | ["row", "col" | "column", _])
}

/// Whether a line above a table only names it, in letters too few for prose: `RK4`, or `M 1` above rows with bars.
pub(super) fn is_short_title(line: &str, filled: &[&Cell], below: &str, defined: &HashSet<String>) -> bool {
    let next_row = below.lines().take(8).find(|line| !line.trim().is_empty() && !is_rule(line));
    let Some(next_row) = next_row else { return false };
    let lacks_bar = !line.contains(is_bar) && next_row.contains(is_bar);
    let is_word =
        filled[0].text.starts_with(|c: char| c.is_ascii_alphabetic()) && filled[0].label().is_none();
    (lacks_bar && (is_word || filled[0].is_equation_number()))
        || filled.iter().all(|cell| cell.is_acronym(defined, next_row))
}

/// Whether a line without a bar, under a row that has one, only names or numbers the table.
pub(super) fn is_caption(line: &str, filled: &[&Cell], above: &str, defined: &HashSet<String>) -> bool {
    let is_label = |cell: &&Cell| cell.is_equation_number() || cell.is_acronym(defined, above);
    !line.contains(is_bar) && above.contains(is_bar) && filled.iter().all(is_label)
}
