//! Consecutive rows of a table, and the grids in them.

use super::split::{Cell, is_bar};
use super::values::vector;
use crate::error::{Error, Span};
use crate::read::gather::grid::{Grid, GridRow};
use crate::read::gather::names::{Shape, role_in_title};
use crate::read::gather::{Content, Estimator, Found};
use crate::read::labels::{is_index, list_entries, listed_entries};

#[derive(Clone, Debug)]
pub(super) struct Line<'a> {
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) below_rule: bool,
    /// Whether the line before it has cells, and all are blank.
    pub(super) below_blanks: bool,
    /// Whether a blank line comes before it.
    pub(super) apart: bool,
    pub(super) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block<'a> {
    /// The cells of the last line of text above it.
    pub(super) title: Vec<Cell<'a>>,
    pub(super) heading: Vec<Cell<'a>>,
    pub(super) lines: Vec<Line<'a>>,
    /// Whether its cells are told apart by spaces, so that blanks show only in their positions.
    pub(super) spaced: bool,
    /// Whether a blank column was cut off on its left.
    pub(super) blank_left: bool,
}

fn blank<'a>() -> Cell<'a> {
    Cell { text: "", span: Span::NONE, columns: 0..0 }
}

impl Line<'_> {
    fn bars(&self) -> Vec<usize> {
        (0..self.cells.len()).filter(|&k| self.cells[k].text.starts_with(is_bar)).collect()
    }

    fn width(&self) -> usize {
        let values = self.cells.iter().filter(|cell| !cell.text.starts_with(is_bar));
        values.enumerate().filter(|(_, cell)| !cell.is_blank()).last().map_or(0, |(last, _)| last + 1)
    }

    fn label(&self) -> Option<(String, Shape)> {
        self.cells.first()?.label().filter(|_| self.cells.len() > 1)
    }
}

impl<'a> Block<'a> {
    fn with_lines(&self, lines: Vec<Line<'a>>) -> Self {
        Self { title: self.title.clone(), heading: self.heading.clone(), lines, ..*self }
    }

    /// Splits at blank lines, but not where a side would be too flat for a tableau.
    pub(super) fn stacked(self) -> Vec<Self> {
        let is_flat = |lines: &[Line]| {
            let width = lines.iter().map(Line::width).max().unwrap_or(0);
            width > lines.len() + 1 || (lines.len() == 1 && (width > 1 || self.lines.len() > 2))
        };
        let mut pieces: Vec<Vec<Line>> = Vec::new();
        let wide = self.sides().len() > 1;
        for piece in self.lines.chunk_by(|_, next| !next.apart || next.below_rule) {
            let labelled = piece[0].label().is_some_and(|(_, shape)| shape != Shape::Matrix);
            match pieces.last_mut() {
                Some(last)
                    if (wide && piece.len() < 3)
                        || (!wide && (is_flat(last) || is_flat(piece) || labelled)) =>
                {
                    last.extend_from_slice(piece)
                }
                _ => pieces.push(piece.to_vec()),
            }
        }
        let mut blocks: Vec<Self> = pieces.into_iter().map(|lines| self.with_lines(lines)).collect();
        blocks.iter_mut().skip(1).for_each(|block| block.title.clear());
        blocks
    }

    /// The tableaux that stand side by side in it, without the empty columns around them.
    pub(super) fn sides(&self) -> Vec<Self> {
        let side = |cut: &dyn Fn(&Line<'a>) -> Vec<Cell<'a>>| {
            let lines = self.lines.iter().map(|line| Line { cells: cut(line), ..line.clone() });
            self.with_lines(lines.filter(|line| line.cells.iter().any(|cell| !cell.is_blank())).collect())
        };
        if self.spaced {
            if !self.lines.iter().all(|line| line.bars().len() == 2) {
                return vec![self.clone()];
            }
            // The second c stands just before the second bar, in the rows that have a first.
            let middle = |line: &Line| {
                let bars = line.bars();
                bars[1] - usize::from(bars[0] > 0 && bars[1] > bars[0] + 1)
            };
            let mut sides = vec![
                side(&|line| line.cells[..middle(line)].to_vec()),
                side(&|line| line.cells[middle(line)..].to_vec()),
            ];
            let roles: Vec<&Cell> =
                self.title.iter().filter(|cell| role_in_title(cell.text).is_some()).collect();
            sides.iter_mut().enumerate().for_each(|(k, side)| {
                side.title = roles.get(k).filter(|_| roles.len() == 2).copied().cloned().into_iter().collect()
            });
            return sides;
        }
        let width = self.lines.iter().map(Line::width).max().unwrap_or(0);
        let is_filled =
            |j: usize| self.lines.iter().any(|line| line.cells.get(j).is_some_and(|cell| !cell.is_blank()));
        let filled: Vec<usize> = (0..width).filter(|&j| is_filled(j)).collect();
        let (Some(&first), Some(&last)) = (filled.first(), filled.last()) else { return Vec::new() };
        let mut runs: Vec<(usize, usize)> =
            filled.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1] + 1)).collect();
        if last - first <= self.lines.len() {
            runs = vec![(first, last + 1)];
        } else if runs.len() == 1
            && (last + 1 - first) % 2 == 0
            && last + 1 - first >= 2 * self.lines.len() - 2
            && self.lines.len() > 1
        {
            let middle = (first + last).div_ceil(2);
            runs = vec![(first, middle), (middle, last + 1)];
        }
        let cut = |cells: &[Cell<'a>], (from, to): (usize, usize)| {
            cells.iter().take(to).skip(from).cloned().collect::<Vec<_>>()
        };
        let one = |&run: &(usize, usize)| Self {
            title: if runs.len() > 1 { cut(&self.title, run) } else { self.title.clone() },
            heading: cut(&self.heading, run),
            blank_left: run.0 == first && first > 0,
            ..side(&|line| cut(&line.cells, run))
        };
        runs.iter().map(one).collect()
    }

    /// Drops a first column that only counts the stages.
    fn without_counter(mut self) -> Self {
        // Between spaces, the blank above an index shows only in the count of cells.
        if self.spaced
            && self.heading.first().is_some_and(|cell| is_index(cell.text, 0) || is_index(cell.text, 1))
            && self
                .lines
                .iter()
                .all(|line| line.cells.len() == self.heading.len() + 1 && line.bars().is_empty())
        {
            self.heading.insert(0, blank());
        }
        let titled = self.heading.first().is_some_and(|cell| cell.label().is_none());
        let counts = |(line, k): (&Line, usize)| {
            let first = line.cells.first().map_or("", |cell| cell.text).to_lowercase();
            let number = first.trim_start_matches(|c: char| c.is_alphabetic() || " _=".contains(c));
            is_index(number, k)
                && (titled || ["stage", "row", "i"].iter().any(|word| first.starts_with(word)))
        };
        let stages = self.lines.iter().take_while(|line| line.label().is_none() && !line.cells[0].is_blank());
        // pandas counts from 0, under a heading that is no column number.
        let from_zero =
            self.heading.first().is_none_or(|cell| !cell.text.starts_with(|c: char| c.is_ascii_digit()))
                && self.lines.iter().all(|line| !line.cells[0].is_blank())
                && stages.clone().zip(0..).all(counts);
        if stages.clone().count() > 1 && (from_zero || stages.zip(1..).all(counts)) {
            for line in &mut self.lines {
                let label = line.cells.remove(0);
                if label.label().is_some() {
                    // The label takes the place of an empty c, or stands before the weights.
                    let has_c = self
                        .heading
                        .get(1)
                        .and_then(Cell::label)
                        .is_some_and(|(_, shape)| shape == Shape::Abscissae);
                    line.cells.splice(..usize::from(has_c).min(line.cells.len()), [label]);
                } else if line.cells.is_empty() {
                    line.cells.push(blank());
                }
            }
            self.heading.drain(..self.heading.len().min(1));
            if self.heading.first().is_some_and(Cell::is_unnamed) {
                return self.without_counter();
            }
        }
        self
    }

    /// The cells of each line with one for c in front, blanks put where the spacing shows them.
    fn barred(&self) -> Vec<Vec<Cell<'a>>> {
        let halves = |line: &Line<'a>| {
            // A frame around the table is no bar.
            let framed = line.bars().len() > 1 && line.bars()[0] == 0;
            let cells = &line.cells[usize::from(framed)..];
            let bar = cells.iter().position(|cell| cell.text.starts_with(is_bar));
            let entries =
                cells[bar.map_or(0, |bar| bar + 1)..].iter().filter(|cell| !cell.text.starts_with(is_bar));
            (cells[..bar.unwrap_or(0)].to_vec(), entries.cloned().collect::<Vec<_>>())
        };
        let rows: Vec<(Vec<Cell>, Vec<Cell>)> = self.lines.iter().map(halves).collect();
        let widest = rows
            .iter()
            .map(|(_, entries)| entries)
            .max_by_key(|entries| entries.len())
            .cloned()
            .unwrap_or_default();
        let bar_column = |line: &Line| line.bars().first().map(|&bar| line.cells[bar].columns.start);
        let is_aligned = self.lines.windows(2).all(|pair| bar_column(&pair[0]) == bar_column(&pair[1]));
        let placed = |entries: &[Cell<'a>]| {
            let mut cells: Vec<Cell> = Vec::new();
            for (k, cell) in entries.iter().enumerate() {
                let gap =
                    k.checked_sub(1).map_or(0, |before| entries[before].columns.end)..cell.columns.start;
                let lies_in_gap =
                    |column: &Cell| gap.start <= column.columns.start && column.columns.end < gap.end;
                while cells.len() + entries.len() - k < widest.len() && lies_in_gap(&widest[cells.len()]) {
                    cells.push(blank());
                }
                cells.push(cell.clone());
            }
            let overlaps = |(cell, column): (&Cell, &Cell)| {
                cell.text.is_empty()
                    || (cell.columns.start < column.columns.end && column.columns.start < cell.columns.end)
            };
            if is_aligned && cells.iter().zip(&widest).all(overlaps) { cells } else { entries.to_vec() }
        };
        let row = |(c, entries): &(Vec<Cell<'a>>, Vec<Cell<'a>>)| {
            [if c.is_empty() { vec![blank()] } else { c.clone() }, placed(entries)].concat()
        };
        rows.iter().map(row).collect()
    }

    pub(super) fn found(self) -> Vec<Found> {
        let block = self.without_counter();
        let has_bar = block.spaced && block.lines.iter().any(|line| !line.bars().is_empty());
        let rows = if has_bar {
            block.barred()
        } else {
            block.lines.iter().map(|line| line.cells.clone()).collect()
        };
        let mut title = block
            .title
            .iter()
            .map(|cell| cell.text)
            .collect::<Vec<_>>()
            .join(" ")
            .trim_matches([' ', ':', '#', '=', '%'])
            .to_owned();
        let span = block.lines.iter().fold(Span::NONE, |span, line| span.to(line.span));
        if let Some((name, Shape::Weights | Shape::Abscissae)) = (Cell { text: &title, ..blank() }).label()
            && (rows.len() == 1 || rows.iter().all(|row| row.iter().skip(1).all(Cell::is_blank)))
        {
            let cells: Vec<Cell> =
                if rows.len() == 1 { rows.concat() } else { rows.iter().map(|row| row[0].clone()).collect() };
            return vec![vector(name, &cells, span)];
        }

        let heads_c = block.heading.first().and_then(Cell::label).map(|(_, shape)| shape == Shape::Abscissae);
        let mut grid = Grid { abscissae: if has_bar { Some(true) } else { heads_c }, ..Grid::default() };
        (grid.blank_above, grid.blank_left) =
            (block.lines.first().is_some_and(|line| line.below_blanks), block.blank_left);
        let rules = block.lines.iter().skip(1).filter(|line| line.below_rule).count();
        let label_column =
            !has_bar && block.lines.iter().all(|line| line.label().is_some() || line.cells[0].is_blank());
        let label_column = label_column
            || (!has_bar
                && block
                    .lines
                    .first()
                    .and_then(Line::label)
                    .is_some_and(|(_, shape)| shape == Shape::Matrix));
        let has_points = rows.iter().flatten().any(|cell| cell.text.contains('.') && cell.text.len() > 1);
        if let Some(cell) = rows.iter().flatten().find(|cell| has_points && cell.may_group_thousands()) {
            let error = Error::at(
                cell.span,
                "this comma may mark decimals or thousands, since the table has decimal points too",
            );
            grid.error = Some(error.with_hint("use one decimal mark throughout, and none for thousands"));
        }
        let first = |row: &Vec<Cell>| Some(row.first()?.value().ok()?.to_string());
        if rows.iter().map(first).collect::<Option<Vec<_>>>().is_some_and(|names| list_entries(&names)) {
            grid.error = Some(listed_entries(span));
        }
        let (mut vectors, mut labelled, mut below_rule) = (Vec::new(), Vec::new(), false);
        for (i, (line, mut cells)) in block.lines.iter().zip(rows).enumerate() {
            below_rule |= i > 0
                && line.below_rule
                && block.lines.len() - i <= 2
                && (rules == 1 || (rules == 2 && block.lines.len() > 3));
            let label = line
                .label()
                .filter(|(_, shape)| !has_bar || (*shape == Shape::Weights && (below_rule || rules != 1)));
            match &label {
                Some((name, Shape::Matrix)) if i == 0 => {
                    title = format!("{} {name}", role_in_title(&title).map_or("", |role| role.name()))
                }
                Some((name, shape))
                    if *shape != Shape::Matrix
                        && !has_bar
                        && (*shape == Shape::Abscissae || line.apart || grid.rows.is_empty()) =>
                {
                    vectors.push(vector(name.clone(), &cells[1..], line.span));
                    continue;
                }
                _ => {}
            }
            let weights = below_rule || label.as_ref().is_some_and(|(_, shape)| *shape == Shape::Weights);
            if label.is_some() || (label_column && !block.spaced && cells[0].is_blank()) {
                cells.remove(0);
                if weights && !label_column {
                    labelled.push(grid.rows.len());
                }
            }
            let mut value = |cell: &Cell| {
                (!cell.is_blank())
                    .then(|| cell.value().map_err(|error| grid.error.get_or_insert(error)).ok())
                    .flatten()
            };
            let cells = cells.iter().map(&mut value).collect();
            grid.rows.push(GridRow { cells, weights, span: line.span });
        }
        // A label stands in the column of c, where there is one.
        if let Some(&first) = labelled.first() {
            let stages = Grid { rows: grid.rows[..first].to_vec(), ..Grid::default() };
            if *grid
                .abscissae
                .get_or_insert(stages.width() > first || stages.is_led_by_sums(&Estimator::default()))
            {
                labelled.into_iter().for_each(|i| grid.rows[i].cells.insert(0, None));
            }
        }
        let table = (!grid.rows.is_empty()).then(|| Found {
            name: title.trim().to_owned(),
            content: Content::Grid(grid),
            span,
        });
        table.into_iter().chain(vectors).collect()
    }
}
