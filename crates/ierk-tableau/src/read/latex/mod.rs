//! LaTeX, as it is pasted from a paper.

mod arrays;
mod definitions;
mod entries;
mod formula;
mod symbol;
mod tokens;

pub(crate) use arrays::is_array;

use super::gather::grid::Grid;
use super::gather::names::Name;
use super::gather::{Content, Found, Sheet};
use crate::error::{Error, Result, Span};
use crate::expr::{Expr, Operator};
use crate::family::draft::Row;
use crate::limits;
use arrays::Array;
use definitions::Equation;
use tokens::{Tex, Tokens, argument, letters, span_of};

/// A typeset formula inside another format.
pub(crate) fn formula(text: &str, span: Span) -> Result<Expr> {
    formula::formula(&tokens::tokens(text, |_, _| span)?)
}

/// The text between two blank lines.
#[derive(Default)]
struct Paragraph<'a> {
    found: Vec<Found>,
    equations: Vec<Equation<'a>>,
}

pub(crate) fn read(text: &str) -> Result<Vec<Sheet>> {
    let tokens = tokens::tokens(text, Span::new)?;
    let mut paragraphs = paragraphs(&tokens)?;
    for found in
        paragraphs.iter_mut().flat_map(|paragraph| &mut paragraph.found).filter(|found| found.name.is_empty())
    {
        found.name = role_in_comment(text, found.span).unwrap_or_default().to_owned();
    }
    let is_tableau = |found: &&Found| matches!(found.content, Content::Grid(_));
    let tableaux = |paragraph: &Paragraph| paragraph.found.iter().filter(is_tableau).count();
    // In a longer text, an equation counts only for the tableaux of its own paragraph.
    if paragraphs.iter().map(tableaux).sum::<usize>() <= 2 {
        return Ok(vec![sheet(paragraphs)]);
    }
    let mut groups: Vec<Vec<Paragraph>> = Vec::new();
    let mut waiting = false;
    for paragraph in paragraphs.into_iter().filter(|paragraph| tableaux(paragraph) > 0) {
        let single = tableaux(&paragraph) == 1;
        match groups.last_mut() {
            Some(group) if waiting && single => group.push(paragraph),
            _ => groups.push(vec![paragraph]),
        }
        waiting = single && !waiting;
    }
    Ok(groups.into_iter().map(sheet).collect())
}

/// The role in `\begin{array}{c|cc} % implicit`, which is how ierk marks the parts that it writes.
fn role_in_comment(text: &str, array: Span) -> Option<&str> {
    let (_, comment) = text.get(array.range()?)?.lines().next()?.split_once('%')?;
    Some(comment.trim()).filter(|word| ["implicit", "explicit"].contains(word))
}

fn sheet(paragraphs: Vec<Paragraph>) -> Sheet {
    let mut sheet = Sheet::default();
    let mut equations = Vec::new();
    for paragraph in paragraphs {
        sheet.found.extend(paragraph.found);
        equations.extend(paragraph.equations);
    }
    let grids = || {
        sheet
            .found
            .iter()
            .filter_map(|found| if let Content::Grid(grid) = &found.content { Some(grid) } else { None })
    };
    if grids().any(|grid| grid.abscissae.is_some()) {
        // Beside Butcher tableaux, a bare matrix is something derived from them, and so is a vector without a name.
        let lacks_weights = grids().any(|grid| grid.rows.iter().all(|row| !row.weights));
        sheet.found.retain(|found| match found.content {
            Content::Vector(_) => lacks_weights || !found.name.is_empty(),
            _ => matches!(found.content, Content::Grid(_)),
        });
    }
    let is_tableau = |found: &Found| {
        matches!(found.content, Content::Grid(_) | Content::Matrix(_)) || Name::of(&found.name).is_matrix()
    };
    if !sheet.found.iter().any(is_tableau) {
        sheet.found.extend(entries::arrays(&equations));
    }
    let mut instances = Vec::new();
    for equation in &equations {
        match equation.vector() {
            Some(vector) => sheet.found.push(vector),
            None => sheet.definitions.push(equation.definition()),
        }
        for found in sheet.found.iter().take(8) {
            if let Content::Grid(grid) = &found.content
                && instances.len() < limits::STAGES.pow(2)
            {
                instances.extend(equation.instances(grid));
            }
        }
    }
    // A value of its own goes before a general rule.
    let own: std::collections::HashSet<String> =
        sheet.definitions.iter().map(|known| known.name.clone()).collect();
    sheet.definitions.extend(instances.into_iter().filter(|instance| !own.contains(&instance.name)));
    sheet.found.sort_by_key(|found| found.span.range().map(|range| range.start));
    sheet
}

fn paragraphs<'a>(tokens: &Tokens<'a>) -> Result<Vec<Paragraph<'a>>> {
    let mut paragraphs = vec![Paragraph::default()];
    // Where the text since the last array starts, and the array that is open.
    let (mut text_start, mut open, mut label) = (0, None, String::new());
    let mut arrays = 0;
    for (at, (token, _)) in tokens.iter().enumerate() {
        let Some(paragraph) = paragraphs.last_mut() else { break };
        let named = || {
            let (name, rest) = argument(&tokens[at + 1..]);
            (letters(name), tokens.len() - rest.len())
        };
        match token {
            _ if at < text_start => {}
            Tex::Command("label") => label = named().0,
            Tex::Command("begin") if is_array(&named().0) => open = Some((at, named())),
            Tex::Command("begin") if open.is_none() => label.clear(),
            Tex::Command("end") if is_array(&named().0) => {
                let Some((start, (environment, body))) = open.take().filter(|(_, (_, body))| *body <= at)
                else {
                    continue;
                };
                let array = Array::new(&environment, &tokens[body..at]);
                if array.holds_equations() {
                    continue;
                }
                let (before, end) = (&tokens[text_start..start], named().1);
                paragraph.equations.extend(definitions::equations(before));
                if let Some(listed) = array.listed_entries() {
                    paragraph.equations.extend(listed?);
                } else if !array.is_sketch() {
                    let transposed = matches!(&tokens[end..], [(Tex::Char('^'), _), ..]);
                    paragraph.add(&array, before, &label, span_of(&tokens[start..end]), transposed);
                }
                (text_start, arrays) = (end, arrays + 1);
                if arrays > 2 * limits::ARRAYS {
                    return Err(Error::new(format!("the file holds more than {} arrays", limits::ARRAYS)));
                }
            }
            Tex::Paragraph if open.is_none() => {
                paragraph.equations.extend(definitions::equations(&tokens[text_start..at]));
                text_start = at;
                paragraphs.push(Paragraph::default());
            }
            _ => {}
        }
    }
    if let Some((start, _)) = open {
        return Err(Error::at(tokens[start].1, "this environment never ends")
            .with_hint(r"is its \end missing from what was pasted?"));
    }
    paragraphs
        .last_mut()
        .into_iter()
        .for_each(|last| last.equations.extend(definitions::equations(&tokens[text_start..])));
    Ok(paragraphs)
}

impl Paragraph<'_> {
    fn add(&mut self, array: &Array, before: &Tokens, label: &str, span: Span, transposed: bool) {
        let (name, factor) = match (definitions::name_before(before), definitions::factor_before(before)) {
            (None, Some((name, factor))) => (name, Some(factor)),
            (name, _) => (name.unwrap_or_default(), None),
        };
        for grid in array.grids() {
            let (name, content) = match array.is_ruled() && factor.is_none() {
                true => (if name.is_empty() { label } else { &name }, Content::Grid(grid)),
                false => (
                    &*name,
                    bare(&grid, factor.clone(), transposed)
                        .unwrap_or_else(|error| Content::Unknown { error, whole: false }),
                ),
            };
            self.found.push(Found { name: name.to_owned(), content, span });
        }
    }
}

/// A matrix or a vector, times the factor in front of it.
fn bare(grid: &Grid, factor: Option<Result<Expr>>, transposed: bool) -> Result<Content> {
    grid.error.clone().map_or(Ok(()), Err)?;
    let mut rows: Vec<Row> = grid.rows.iter().map(|row| row.entries(0)).collect();
    if grid.blank_above && grid.rows.iter().any(|row| row.cells.len() == rows.len() + 1) {
        rows.insert(0, Row { entries: Vec::new(), span: grid.span() });
    }
    if let Some(factor) = factor.transpose()? {
        for entry in rows.iter_mut().flat_map(|row| &mut row.entries).filter(|entry| !entry.is_zero()) {
            *entry = Expr::binary(Operator::Multiply, factor.clone(), entry.clone())?;
        }
    }
    if rows.len() == 1 || (grid.width() == 1 && rows.len() == grid.rows.len()) {
        return Ok(Content::Vector(Row {
            entries: rows.into_iter().flat_map(|row| row.entries).collect(),
            span: grid.span(),
        }));
    }
    Ok(Content::Matrix(if transposed { Row::transposed(&rows) } else { rows }))
}
