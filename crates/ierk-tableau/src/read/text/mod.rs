//! Plain Butcher tables, Markdown tables, CSV and TSV.

mod block;
mod split;
mod titles;
mod values;

use super::gather::names::role_in_title;
use super::gather::{Definition, Sheet};
use super::header;
use crate::error::{Error, Result, Span};
use crate::expr::unicode::{is_name, plain_name};
use crate::family::draft::too_many_stages;
use crate::limits;
use crate::read::labels::listed_entries;
use block::{Block, Line};
use split::{Cell, Separator, cells, is_bar, is_rule};
use std::collections::HashSet;
use titles::{heads_triplets, is_caption, is_frame_heading, is_heading, is_short_title};
use values::is_missing;

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    (line.starts_with(['#', '%', '!']) || line.starts_with("//")) && !is_missing(line)
}

fn is_equation(line: &str) -> bool {
    let before = line.split_once(['=', '≈']).map(|(before, _)| before.trim_end_matches([' ', ':']));
    before.is_some_and(|before| before.ends_with(|c: char| !",;\t\"|=-".contains(c)))
}

/// Whether the text has rows with bars, outside any comment.
pub(crate) fn has_bars(text: &str) -> bool {
    let is_row = |line: &&str| {
        line.contains(is_bar)
            && !line.contains(['=', ';', '[', '&'])
            && !is_comment(line)
            && !line.trim_start().starts_with('*')
    };
    text.lines().filter(is_row).count() >= 2
}

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split('\n').map(|line| (line.as_ptr() as usize - text.as_ptr() as usize, line))
}

pub(crate) fn read(text: &str) -> Result<Vec<Sheet>> {
    if text.lines().nth(limits::TABLE_LINES).is_some() {
        return Err(Error::new(format!("the file has more than {} lines", limits::TABLE_LINES)));
    }
    let is_numbers =
        |line: &&str| line.contains(|c: char| c.is_ascii_digit()) && !is_comment(line) && !is_equation(line);
    let no_names = HashSet::new();
    let is_wordy = |line: &&str| Cell { text: line, span: Span::NONE, columns: 0..0 }.is_prose(&no_names);
    let sample = |wordy: bool| {
        text.lines()
            .filter(is_numbers)
            .take(1000)
            .filter(|line| line.len() < 1 << 16 && (wordy || !is_wordy(line)))
            .collect::<Vec<_>>()
    };
    let separator = split::separator(
        &Some(sample(false)).filter(|lines| lines.len() > 1).unwrap_or_else(|| sample(true)),
    );

    let mut sheet = Sheet::default();
    for (offset, line) in lines(text).filter(|(_, line)| {
        is_equation(line) && !line.starts_with("sep=") && header::field(line, true).is_none()
    }) {
        if !is_comment(line) {
            values::equations(line, offset, separator, &mut sheet);
        }
    }
    let blocks = blocks(text, separator, &mut sheet)?;
    sheet.found.extend(
        blocks.into_iter().flat_map(Block::stacked).flat_map(|block| block.sides()).flat_map(Block::found),
    );
    sheet.found.sort_by_key(|found| found.span.range().map(|range| range.start));
    Ok(vec![sheet])
}

/// The cells of a line, without the frame of a Markdown table.
fn row(line: &str, offset: usize, separator: Separator) -> Vec<Cell<'_>> {
    let mut cells = cells(line, offset, separator);
    if separator == Separator::Char('|') && line.trim_start().starts_with(is_bar) {
        cells.remove(0);
    }
    cells
}

/// Sorts the lines into titles, headings, rules and rows.
fn blocks<'a>(text: &'a str, separator: Separator, sheet: &mut Sheet) -> Result<Vec<Block<'a>>> {
    let mut defined: HashSet<String> = sheet.definitions.iter().map(|known| known.name.clone()).collect();
    let declared =
        text.lines().filter_map(|line| header::field(line, true)).filter(|&(key, _)| key == "parameters");
    defined.extend(declared.flat_map(|(_, list)| list.split([',', '=', ' '])).map(str::to_owned));
    let fresh = || Block { spaced: separator == Separator::Spaces, ..Block::default() };
    let (mut blocks, mut block) = (Vec::new(), fresh());
    let (mut below_rule, mut below_blanks, mut apart, mut total) = (false, false, false, 0);
    for (offset, line) in lines(text) {
        let (span, below) = (Span::new(offset, offset + line.len()), &text[offset + line.len()..]);
        if line.len() > limits::STAGES * 4
            && line.matches([',', ';', '\t', '|', ' ']).count() > limits::TOKENS / 10
        {
            return Err(Error::at(span, "this line is too long for a row of a tableau"));
        }
        let remark = line
            .match_indices([' ', '\t'])
            .map(|(at, _)| at)
            .find(|&at| line[at + 1..].starts_with(['#', '%']) && is_comment(&line[at..]));
        let content = &line[..remark.filter(|_| !is_comment(line)).unwrap_or(line.len())];
        let cells = row(content, offset, separator);
        if heads_triplets(&cells) && !is_comment(line) {
            return Err(listed_entries(span));
        }
        let filled: Vec<&Cell> =
            cells.iter().filter(|cell| !cell.is_blank() && !cell.text.starts_with(is_bar)).collect();
        let prose = filled
            .iter()
            .filter(|cell| cell.is_prose(&defined) && (cell.label().is_none() || filled.len() == 1))
            .count();
        let above = block.lines.last().and_then(|row| text.get(row.span.range()?)).unwrap_or_default();
        let only_label = filled.len() == 1 && filled[0].label().is_some();
        let goes_on =
            !block.lines.is_empty() && !apart && filled.len() > prose && !filled[0].is_prose(&defined);
        let next_row = || {
            let next = below.lines().skip(1).take(2).find(|line| !is_rule(line) && line.len() < 1 << 16);
            row(next.unwrap_or_default(), 0, separator)
        };
        let is_blank_row = filled.is_empty() && (cells.len() > 1 || line.contains(is_bar));
        if is_rule(line) {
            // Markdown rules off its first row whatever that holds.
            below_rule = separator != Separator::Char('|') || block.lines.len() > 1;
        } else if filled.first().is_none_or(|first| ["total", "sum"].contains(&&*first.text.to_lowercase())) {
            apart = true;
        } else if let Some(definition) =
            definition_row(&filled, &cells, separator, block.lines.is_empty() || apart)
        {
            defined.insert(definition.name.clone());
            sheet.definitions.push(definition);
        } else if is_equation(line) && !line.trim_end().ends_with('=') && !is_comment(line)
            || header::field(line, true).is_some()
            || line.starts_with("sep=")
        {
            apart = true;
        } else if !is_comment(line)
            && (block.lines.is_empty() || apart)
            && (is_heading(&cells, &filled, &defined)
                || (block.lines.is_empty() && is_frame_heading(&cells, &next_row())))
        {
            if !block.lines.is_empty() {
                blocks.push(std::mem::replace(&mut block, fresh()));
            }
            block.heading = cells;
        } else if is_comment(line)
            || only_label
            || line.trim_end().ends_with('=')
            || (2 * prose >= filled.len() && !goes_on)
            || ((block.lines.is_empty() || apart) && is_short_title(line, &filled, below, &defined))
            || (!below_rule && is_caption(line, &filled, above, &defined))
        {
            if !block.lines.is_empty() {
                blocks.push(std::mem::replace(&mut block, fresh()));
            }
            // A remark under `explicit:` does not replace that title.
            if role_in_title(line).is_some()
                || only_label
                || !block.title.iter().any(|cell| role_in_title(cell.text).is_some())
            {
                block.title = cells;
            }
        } else {
            let is_title = |cell: &&Cell| cell.text.starts_with(char::is_alphabetic);
            if block.lines.is_empty()
                && filled.iter().all(is_title)
                && filled.iter().any(|cell| cell.text == "c")
                && filled.len() > 2
            {
                return Err(Error::at(span, "these column headings are not understood")
                    .with_hint("the columns are c, then those of the matrix in order"));
            }
            total += cells.len();
            if total > limits::TOKENS / 4 || cells.len() > 3 * limits::STAGES || blocks.len() > limits::ARRAYS
            {
                return Err(too_many_stages(span));
            }
            block.lines.push(Line {
                cells,
                below_rule: std::mem::take(&mut below_rule),
                below_blanks,
                apart: std::mem::take(&mut apart),
                span,
            });
            if block.lines.len() > 8 * limits::STAGES {
                return Err(too_many_stages(span));
            }
        }
        below_blanks = is_blank_row;
    }
    blocks.extend((!block.lines.is_empty()).then_some(block));
    Ok(blocks)
}

/// A spreadsheet's `gamma;0,25`, where it stands apart from any table and the name is a Greek letter.
fn definition_row(filled: &[&Cell], cells: &[Cell], separator: Separator, apart: bool) -> Option<Definition> {
    let [name, value] = filled else { return None };
    let name = plain_name(name.text);
    let is_greek = crate::expr::unicode::GREEK.contains(&&*name);
    let value = value
        .value()
        .ok()
        .filter(|value| !value.is_zero() && value.names().iter().all(|(used, _)| *used != name))?;
    let fits = apart && is_greek && is_name(&name) && separator != Separator::Spaces && !cells[0].is_blank();
    fits.then(|| Definition { name, span: value.span(), value: Ok(value) })
}
