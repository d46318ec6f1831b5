//! The cells of an `array`, `tabular` or matrix environment.

use super::definitions::{Equation, only_symbol};
use super::formula::formula;
use super::symbol::{symbol, visible};
use super::tokens::{Tex, Tokens, argument, group, letters, span_of, split, trimmed};
use crate::error::{Result, Span};
use crate::limits;
use crate::read::gather::grid::{Grid, GridRow};
use crate::read::gather::names::{Name, Shape};
use crate::read::labels::{counts_from, list_entries, listed_entries};

pub(super) struct Array<'t, 'a> {
    rows: Vec<Line<'t, 'a>>,
    /// The columns that have a bar on their right and another column beyond it.
    bars: Vec<usize>,
    /// The number of columns that it declares, if its first row is blank.
    blank_first_row: Option<usize>,
    /// Whether its rows and columns were numbered.
    was_numbered: bool,
}

struct Line<'t, 'a> {
    cells: Vec<&'t Tokens<'a>>,
    below_rule: bool,
    span: Span,
}

impl Line<'_, '_> {
    fn is_heading(&self) -> bool {
        // In `a & a`, a parameter is both the abscissa and the entry.
        let name = |k: usize| Some(only_symbol(self.cells.get(k)?)?.name());
        (name(0).is_none() || name(0) != name(1))
            && self.cells.iter().all(|cell| is_blank(cell) || is_words(cell) || label(cell).is_some())
    }
}

pub(crate) fn is_array(environment: &str) -> bool {
    let name = environment.trim_end_matches('*').to_lowercase();
    ["array", "matrix", "tabular", "tabularx", "tabulary", "longtable", "tblr"]
        .iter()
        .any(|ending| name.ends_with(ending))
        && !name.contains("eqnarray")
}

/// The columns of a specification such as `r|*{4}{c}`, as `c` and `|`.
fn columns(mut tokens: &Tokens, depth: usize) -> String {
    let mut columns_so_far = String::new();
    while let [(token, _), rest @ ..] = tokens {
        tokens = rest;
        match token {
            Tex::Char('*') if depth < 2 => {
                let (count, rest) = argument(rest);
                let (repeated, rest) = argument(rest);
                columns_so_far += &columns(repeated, depth + 1)
                    .repeat(letters(count).parse().unwrap_or(0).min(limits::STAGES));
                tokens = rest;
            }
            Tex::Char('@' | '>' | '<' | '!') => tokens = argument(rest).1,
            Tex::Char('|' | ':') => columns_so_far.push('|'),
            Tex::Char(letter) if letter.is_alphabetic() => {
                columns_so_far.push('c');
                tokens =
                    group(rest, '{', '}').or_else(|| group(rest, '[', ']')).map_or(rest, |(_, rest)| rest);
            }
            _ => {}
        }
        if columns_so_far.len() > 4 * limits::STAGES {
            break;
        }
    }
    columns_so_far
}

/// Takes the spacing and rules off the start of a row, and says whether there was a rule.
fn past_rules<'t, 'a>(tokens: &'t Tokens<'a>) -> (&'t Tokens<'a>, bool) {
    let is_length = |(inner, _): &(&Tokens, _)| {
        letters(inner).trim().ends_with(|c: char| c.is_alphabetic())
            || inner.iter().any(|(token, _)| {
                matches!(token, Tex::Command("jot" | "baselineskip" | "smallskipamount" | "medskipamount"))
            })
    };
    let (mut tokens, mut rule) =
        (group(tokens, '[', ']').filter(is_length).map_or(tokens, |(_, rest)| rest), false);
    while let [(Tex::Command(command), _), rest @ ..] = visible(tokens) {
        tokens = match *command {
            "hline" | "Hline" | "midrule" | "toprule" | "bottomrule" | "hdashline" => rest,
            "cline" | "cdashline" | "cmidrule" | "hhline" | "Xhline" => {
                argument(group(rest, '(', ')').map_or(rest, |(_, rest)| rest)).1
            }
            "specialrule" => (0..3).fold(rest, |rest, _| argument(rest).1),
            "addlinespace" => {
                tokens = group(rest, '[', ']').map_or(rest, |(_, rest)| rest);
                continue;
            }
            _ => break,
        };
        rule = true;
    }
    (tokens, rule)
}

impl<'t, 'a> Array<'t, 'a> {
    pub(super) fn new(environment: &str, body: &'t Tokens<'a>) -> Self {
        let mut body = body;
        if ["tabular*", "tabularx", "tabulary"].contains(&environment) {
            // Their width comes before the columns.
            body = argument(body).1;
        }
        let mut specification = String::new();
        if let Some((option, rest)) =
            group(body, '[', ']').filter(|(option, _)| letters(option).chars().all(|c| "tbclr| ".contains(c)))
        {
            (specification, body) = (columns(option, 0), rest);
        }
        if !environment.to_lowercase().contains("matrix") {
            let (given, rest) = argument(body);
            (specification, body) = (columns(given, 0), rest);
        }
        let blocks = specification.split('|').map(str::len).filter(|&width| width > 0);
        let mut bars: Vec<usize> = blocks
            .scan(0, |total, width| Some(std::mem::replace(total, *total + width) + width - 1))
            .collect();
        bars.pop();

        let (mut rows, mut below_rule) = (Vec::new(), false);
        let mut blank_first_row = None;
        for row in split(body, &[Tex::Command("\\"), Tex::Command("cr"), Tex::Command("tabularnewline")]) {
            let (row, rule) = past_rules(row);
            below_rule |= rule;
            let mut cells = Vec::new();
            for cell in split(row, &[Tex::Char('&')]) {
                let [(Tex::Command("multicolumn"), _), rest @ ..] = trimmed(cell) else {
                    cells.push(cell);
                    continue;
                };
                let (count, rest) = argument(rest);
                cells.push(argument(argument(rest).1).0);
                cells.resize(
                    cells.len() + letters(count).parse().unwrap_or(1).clamp(1, limits::STAGES) - 1,
                    &[],
                );
            }
            if cells.iter().any(|cell| !is_blank(cell)) {
                rows.push(Line { cells, below_rule: std::mem::take(&mut below_rule), span: span_of(row) });
            } else if rows.is_empty() {
                blank_first_row = Some(cells.len().max(specification.matches('c').count()));
            }
        }
        Self { rows, bars, blank_first_row, was_numbered: false }.without_numbering()
    }

    /// Drops the numbers above the columns and before the rows, as a data frame writes them.
    fn without_numbering(mut self) -> Self {
        let [heading, rows @ ..] = &self.rows[..] else { return self };
        let [corner, columns @ ..] = &heading.cells[..] else { return self };
        let text = |cell: &&Tokens| letters(cell).replace('$', "");
        let is_stage = |row: &&Line| label(row.cells[0]).is_none();
        let index: Vec<String> = rows.iter().filter(is_stage).map(|row| text(&row.cells[0])).collect();
        let from = counts_from(&columns.iter().map(text).collect::<Vec<_>>());
        if is_blank(corner) && from.is_some() && from == counts_from(&index) && rows[0].below_rule {
            self.rows.remove(0);
            for row in &mut self.rows {
                row.cells.remove(0);
            }
            self.bars = self.bars.iter().filter_map(|bar| bar.checked_sub(1)).collect();
            self.was_numbered = true;
        }
        self
    }

    /// The equations of a table whose cells are by turns the name of an entry and its value.
    pub(super) fn listed_entries(&self) -> Option<Result<Vec<Equation<'a>>>> {
        let rows = || self.rows.iter().skip_while(|row| row.is_heading());
        let first_names =
            rows().map(|row| Some(only_symbol(row.cells.first()?)?.name())).collect::<Option<Vec<_>>>()?;
        let equation = |pair: &[&Tokens<'a>]| match pair {
            [name, value] if !is_blank(value) => Equation::of_cells(name, value),
            _ => None,
        };
        let pairs =
            rows().flat_map(|row| row.cells.chunks(2)).filter(|pair| !pair.iter().all(|cell| is_blank(cell)));
        let span = rows().fold(Span::NONE, |span, row| span.to(row.span));
        list_entries(&first_names)
            .then(|| pairs.map(equation).collect::<Option<_>>().ok_or_else(|| listed_entries(span)))
    }

    /// Whether it is a table of words, or only sketches a tableau with dots or with letters for whole blocks.
    pub(super) fn is_sketch(&self) -> bool {
        let cells = || self.rows.iter().flat_map(|row| &row.cells);
        let has_dots = cells()
            .flat_map(|cell| cell.iter())
            .any(|(token, _)| matches!(token, Tex::Command(name) if name.contains("dots")));
        let is_prose =
            4 * cells().filter(|cell| is_words(cell) || split(cell, &[Tex::Char('=')]).len() > 1).count()
                > cells().filter(|cell| !is_blank(cell)).count();
        has_dots
            || (is_prose && self.rows.len() > 3 && self.bars.len() > 1)
            || cells().all(|cell| is_blank(cell) || label(cell).is_some())
    }

    /// Whether it lays out equations rather than numbers.
    pub(super) fn holds_equations(&self) -> bool {
        self.bars.is_empty()
            && self
                .rows
                .iter()
                .flat_map(|row| &row.cells)
                .flat_map(|cell| cell.iter())
                .any(|(token, _)| *token == Tex::Char('='))
    }

    pub(super) fn is_ruled(&self) -> bool {
        self.was_numbered || !self.bars.is_empty() || self.rows.iter().skip(1).any(|row| row.below_rule)
    }

    /// One grid, or two where the bars set two tableaux side by side.
    pub(super) fn grids(&self) -> Vec<Grid> {
        let width = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let grid = |columns: Vec<usize>| self.grid(&columns);
        match self.bars[..] {
            // One column of abscissae for both.
            [0, middle] if width == 2 * middle + 1 && middle > 1 => {
                vec![grid((0..=middle).collect()), grid([0].into_iter().chain(middle + 1..width).collect())]
            }
            [0, second] | [0, _, second]
                if second > 1 && width >= 2 * second - 1 && width > self.rows.len() + 1 =>
            {
                vec![grid((0..second).collect()), grid((second..width).collect())]
            }
            _ => vec![grid((0..width).collect())],
        }
    }

    fn grid(&self, columns: &[usize]) -> Grid {
        let mut grid = Grid {
            abscissae: (self.bars.first() == Some(&0) && self.bars.len() <= 3).then_some(true),
            ..Grid::default()
        };
        let rows: Vec<&Line> = self
            .rows
            .iter()
            .skip_while(|row| self.is_ruled() && row.is_heading())
            .take(limits::STAGES + 3)
            .collect();
        // Rules between all rows say nothing about weights.
        let rules = rows.iter().skip(1).filter(|row| row.below_rule).count();
        let mut below_rule = false;
        for (i, row) in rows.iter().enumerate() {
            below_rule |= i > 0
                && row.below_rule
                && rules <= 2
                && rows.len() - i <= 2
                && (rules == 1 || rows.len() > 3);
            let first = columns.first().and_then(|&j| row.cells.get(j));
            let labelled = self.is_ruled()
                && (below_rule || rules != 1)
                && first.is_some_and(|cell| {
                    label(cell) == Some(Shape::Weights) || (below_rule && is_words(cell))
                });
            let cell = |(k, &j): (usize, &usize)| {
                let cell = row.cells.get(j).filter(|cell| !(is_blank(cell) || (k == 0 && labelled)))?;
                // A cell such as `c_1=0` names its value.
                let value = formula(split(cell, &[Tex::Char('=')]).last()?);
                value.map_err(|error| grid.error.get_or_insert(error)).ok()
            };
            let cells = columns.iter().enumerate().take(2 * limits::STAGES).map(cell).collect();
            grid.rows.push(GridRow { cells, weights: below_rule || labelled, span: row.span });
        }
        // A blank row may only make room. It is a stage if the columns call for one more.
        let stages = grid.rows.iter().filter(|row| !row.weights).count();
        let declared = self.blank_first_row.map(|all| if self.bars.len() > 1 { columns.len() } else { all });
        grid.blank_above = declared.is_some() && grid.abscissae.is_none();
        match grid.abscissae {
            Some(true) if declared == Some(stages + 2) => grid.with_blank_first_row(),
            _ => grid,
        }
    }
}

fn is_blank(cell: &Tokens) -> bool {
    match visible(cell) {
        [(Tex::Command("cdot"), _), rest @ ..] => visible(rest).is_empty(),
        cell => group(cell, '{', '}')
            .map_or(cell.is_empty(), |(inner, rest)| visible(inner).is_empty() && visible(rest).is_empty()),
    }
}

fn is_words(cell: &Tokens) -> bool {
    letters(cell).split(|c: char| !c.is_ascii_alphabetic()).any(|word| word.len() > 3)
}

/// What a cell such as `A`, `\mathbf{b}^T` or `c_i` stands for.
fn label(cell: &Tokens) -> Option<Shape> {
    let (symbol, rest) = symbol(cell, 0)?;
    let is_general =
        visible(rest).is_empty() && !symbol.indices.concat().contains(|c: char| c.is_ascii_digit());
    Name::of(&symbol.base).shape.filter(|_| is_general)
}
