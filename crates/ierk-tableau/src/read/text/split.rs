//! Splitting the lines of a table into cells.

use crate::error::Span;
use crate::expr::unicode::plain_sign;

#[derive(Clone, Debug)]
pub(super) struct Cell<'a> {
    /// Trimmed, and without quotes.
    pub(super) text: &'a str,
    pub(super) span: Span,
    /// Where it stands in its line, in characters.
    pub(super) columns: std::ops::Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Spaces,
    Char(char),
}

pub(super) fn is_bar(c: char) -> bool {
    matches!(c, '|' | '│' | '┃' | '║' | '¦')
}

/// Whether the line only draws a rule.
pub(super) fn is_rule(line: &str) -> bool {
    let is_dash =
        |c: char| matches!(plain_sign(c), '-' | '=' | '_' | '~' | '\u{2500}'..='\u{257f}') && !is_bar(c);
    line.chars().filter(|&c| is_dash(c)).count() >= 2
        && line.chars().all(|c| is_dash(c) || is_bar(c) || "+: \t,;".contains(c))
}

/// The separator that most of these lines of numbers use.
pub(super) fn separator(lines: &[&str]) -> Separator {
    let share = |fits: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| fits(line)).count() >= lines.len().max(1)
    };
    let bars = |line: &str| line.chars().filter(|&c| is_bar(c)).count();
    let splits = |line: &str, c: char| cells(line, 0, Separator::Char(c)).len() > 1;
    // In a row of Markdown no two numbers share a cell.
    let crowded = |line: &str, c: char| {
        cells(line, 0, Separator::Char(c))
            .iter()
            .any(|cell| !cell.text.contains(['$', '\\']) && cells(cell.text, 0, Separator::Spaces).len() > 1)
    };
    let is_clean = |c: char| 4 * lines.iter().filter(|line| crowded(line, c)).count() <= lines.len();
    match () {
        () if share(&|line| bars(line) > 1) && is_clean('|') => Separator::Char('|'),
        () if share(&|line| bars(line) > 0) => Separator::Spaces,
        () => ['\t', ';', ',', '&']
            .into_iter()
            .find(|&c| share(&|line| splits(line, c)) && is_clean(c))
            .map_or(Separator::Spaces, Separator::Char),
    }
}

/// The cells of a line that starts at byte `offset`. Between spaces, a bar is a cell of its own.
pub(super) fn cells(line: &str, offset: usize, separator: Separator) -> Vec<Cell<'_>> {
    let mut cells = Vec::new();
    let (mut start, mut start_column, mut column) = (0, 0, 0);
    let (mut depth, mut quote) = (0, None);
    let mut push = |start: usize, end: usize, columns: std::ops::Range<usize>| {
        let text = unwrapped(&line[start..end]);
        let from = offset + (text.as_ptr() as usize - line.as_ptr() as usize);
        if separator != Separator::Spaces || !text.is_empty() {
            cells.push(Cell { text, span: Span::new(from, from + text.len()), columns });
        }
    };
    for (at, c) in line.char_indices() {
        let next_column = if c == '\t' {
            column / 8 * 8 + 8
        } else {
            column + usize::from(!('\u{300}'..'\u{370}').contains(&c))
        };
        match c {
            '"' | '$' if quote.is_none_or(|open| open == c) => {
                quote = if quote.is_none() { Some(c) } else { None }
            }
            '(' | '{' => depth += 1,
            ')' | '}' => depth = (depth - 1).max(0),
            _ => {}
        }
        let after = at + c.len_utf8();
        let ends = quote.is_none()
            && match separator {
                Separator::Char('|') => is_bar(c),
                Separator::Char(wanted) => c == wanted && (depth == 0 || c != ','),
                Separator::Spaces if is_bar(c) => true,
                Separator::Spaces if depth > 0 => false,
                Separator::Spaces if c == ';' || c == ',' => {
                    c == ';' || !line[after..].starts_with(|c: char| c.is_ascii_digit())
                }
                Separator::Spaces => is_space(c) && !joins(&line[start..at], &line[after..]),
            };
        if ends {
            push(start, at, start_column..column);
            if separator == Separator::Spaces && is_bar(c) {
                push(at, after, column..next_column);
            }
            (start, start_column, depth) = (after, next_column, 0);
        }
        column = next_column;
    }
    push(start, line.len(), start_column..column);
    cells
}

fn is_space(c: char) -> bool {
    plain_sign(c).is_whitespace()
}

/// Whether a space lies inside a formula: `1 - x` is one cell, and `1 -x` is two.
fn joins(before: &str, after: &str) -> bool {
    let is_operator = |c: char| matches!(plain_sign(c), '+' | '-' | '*' | '/' | '^');
    let mut after = after.chars();
    let spaced_operator = match (after.next(), after.next(), after.next()) {
        (Some(c), Some(next), Some(operand)) => is_operator(c) && is_space(next) && !is_space(operand),
        _ => false,
    };
    !before.is_empty() && (before.ends_with(is_operator) || spaced_operator)
}

/// Without quotes, Markdown's emphasis and a spreadsheet's leading `=` or `'`.
fn unwrapped(mut text: &str) -> &str {
    for mark in ["\"", "=\"", "'", "**", "`"] {
        text = text.trim_matches(is_space);
        text = text
            .strip_prefix(mark)
            .and_then(|rest| rest.strip_suffix(mark.trim_start_matches('=')))
            .unwrap_or(text);
    }
    text.trim_start_matches(['=', '\'']).trim_matches(is_space)
}
