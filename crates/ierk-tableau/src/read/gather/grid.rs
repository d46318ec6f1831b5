//! Which cells of a table are c, the matrix and the weights.

use super::estimate::{Estimator, near};
use crate::error::{Error, Result, Span};
use crate::expr::Expr;
use crate::family::draft::{DraftPart, Row, too_many_stages};
use crate::{Layout, limits};

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    pub(crate) rows: Vec<GridRow>,
    /// Whether the first column is c, where a bar or a heading tells.
    pub(crate) abscissae: Option<bool>,
    /// Whether blank cells stand above it, which may be a first row of zeros.
    pub(crate) blank_above: bool,
    /// Whether blank cells stand to its left, which may be a first column of zeros.
    pub(crate) blank_left: bool,
    /// The first cell that was not understood.
    pub(crate) error: Option<Error>,
}

#[derive(Clone, Debug)]
pub(crate) struct GridRow {
    /// `None` is a blank.
    pub(crate) cells: Vec<Option<Expr>>,
    /// Whether a rule or a label says that it holds weights.
    pub(crate) weights: bool,
    pub(crate) span: Span,
}

impl GridRow {
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1)
    }

    fn first(&self) -> Option<&Expr> {
        self.cells.first()?.as_ref()
    }

    pub(crate) fn entries(&self, skipped: usize) -> Row {
        let cells = self.cells[..self.width()].iter().skip(skipped);
        Row { entries: cells.map(|cell| cell.clone().unwrap_or_else(Expr::zero)).collect(), span: self.span }
    }
}

impl Grid {
    pub(crate) fn of_rows(rows: &[Row]) -> Self {
        let row = |row: &Row| GridRow {
            cells: row.entries.iter().cloned().map(Some).collect(),
            weights: false,
            span: row.span,
        };
        Self { rows: rows.iter().map(row).collect(), ..Self::default() }
    }

    pub(crate) fn width(&self) -> usize {
        self.rows.iter().map(GridRow::width).max().unwrap_or(0)
    }

    pub(crate) fn span(&self) -> Span {
        self.rows.iter().fold(Span::NONE, |span, row| span.to(row.span))
    }

    /// Whether the first column holds the row sums of the rest, but for the odd mistake.
    fn starts_with_sums(&self, estimator: &Estimator) -> bool {
        let rest = |row: &GridRow| estimator.sum(row.cells.iter().skip(1).flatten());
        let Some((last, stages)) = self.rows.split_last() else { return false };
        let stages = stages
            .iter()
            .filter(|row| !row.weights)
            .filter_map(|row| Some((estimator.value(row.first()?), rest(row))));
        let telling: Vec<bool> =
            stages.filter(|&sums| sums != (0.0, 0.0)).map(|(c, sum)| near(c, sum)).collect();
        let agreeing = telling.iter().filter(|&&agrees| agrees).count();
        let closes = near(rest(last), 1.0)
            || last.first().is_some_and(|c| agreeing > 1 && near(estimator.value(c), rest(last)));
        2 * agreeing > telling.len() && (closes || agreeing > 2)
    }

    /// Whether every row is a stage that starts with its sum, as in an explicit tableau without its zeros.
    pub(crate) fn is_led_by_sums(&self, estimator: &Estimator) -> bool {
        let fits = |(i, row): (usize, &GridRow)| {
            let rest = estimator.sum(row.cells.iter().skip(1).flatten());
            row.cells.iter().skip(i + 1).flatten().all(Expr::is_zero)
                && row.first().is_some_and(|c| near(estimator.value(c), rest))
        };
        self.rows.len() > 2 && self.rows.iter().enumerate().all(fits)
    }

    fn has_abscissae(&self, estimator: &Estimator) -> bool {
        let stages = self.rows.iter().take_while(|row| !row.weights).count();
        let (blank_corner, full_column) = match &self.rows[..] {
            [stages @ .., last] => {
                (last.first().is_none() && !stages.is_empty(), stages.iter().all(|row| row.first().is_some()))
            }
            [] => (false, false),
        };
        let weights_fit =
            self.rows.get(stages).is_some_and(|row| row.first().is_some() && row.width() == stages);
        let (before, last) = self.rows.split_at(stages.min(self.rows.len().saturating_sub(1)));
        let is_flush_left = last.first().is_some_and(|row| {
            row.width() == before.len() && near(estimator.sum(row.cells.iter().flatten()), 1.0)
        });
        let led = Self { rows: before.to_vec(), ..Self::default() };
        self.width() == stages + 1
            || (is_flush_left && led.is_led_by_sums(estimator))
            || (!weights_fit && ((blank_corner && full_column) || self.starts_with_sums(estimator)))
    }

    pub(crate) fn with_blank_first_row(mut self) -> Self {
        self.rows.insert(0, GridRow { cells: vec![Some(Expr::zero())], weights: false, span: self.span() });
        self
    }

    fn with_blank_first_column(mut self) -> Self {
        self.rows.iter_mut().for_each(|row| row.cells.insert(0, Some(Expr::zero())));
        Self { abscissae: Some(false), ..self }
    }

    /// The part, and whether only the shape says that its last row holds weights. A blank margin counts as zeros
    /// where nothing else makes a tableau, or one of second order.
    pub(crate) fn part(&self, estimator: &Estimator, layout: Option<Layout>) -> Result<(DraftPart, bool)> {
        let order = |found: &Result<(DraftPart, bool)>| {
            let (part, _) = found.as_ref().ok()?;
            let weights = &part.b.as_ref().or(part.a.last())?.entries;
            let moment =
                weights.iter().zip(estimator.row_sums(&part.a)).map(|(b, c)| estimator.value(b) * c).sum();
            near(estimator.sum(weights), 1.0).then(|| near(moment, 0.5))
        };
        let plain = self.filled_part(estimator, layout);
        let above = self.blank_above.then(|| self.clone().with_blank_first_row());
        let left =
            (self.blank_left && self.abscissae.is_none()).then(|| self.clone().with_blank_first_column());
        let mut others = above.into_iter().chain(left).map(|grid| grid.filled_part(estimator, layout));
        let better = others.find(|other| match order(other) {
            Some(is_second) => plain.is_err() || (is_second && order(&plain) != Some(true)),
            None => false,
        });
        let noted = |(mut part, loose): (DraftPart, bool)| {
            part.assumed.push("the blank margin holds zeros".into());
            (part, loose)
        };
        better.map_or(plain, |better| better.map(noted))
    }

    fn filled_part(&self, estimator: &Estimator, layout: Option<Layout>) -> Result<(DraftPart, bool)> {
        if self.rows.len() > limits::STAGES + 2 {
            return Err(too_many_stages(self.span()));
        }
        self.error.clone().map_or(Ok(()), Err)?;
        let abscissae = layout
            .map(|layout| layout.abscissae)
            .or(self.abscissae)
            .unwrap_or_else(|| self.has_abscissae(estimator));
        let (skipped, count) = (usize::from(abscissae), self.rows.len());
        let blank_corners =
            self.rows.iter().rev().take_while(|row| abscissae && row.first().is_none()).count();
        let marked = self.rows.iter().position(|row| row.weights);
        let marked = marked.or((1..count).contains(&blank_corners).then(|| count - blank_corners));
        let columns = self.width().saturating_sub(skipped);
        let by_shape =
            if columns > 0 && (1..=2).contains(&count.saturating_sub(columns)) { columns } else { count };
        let stages = match layout {
            Some(Layout { weights: false, .. }) => count,
            Some(_) => marked.unwrap_or(by_shape.min(count.saturating_sub(1))),
            None => marked.unwrap_or(by_shape),
        };
        let hint = "mark c and the weights with a bar and a rule, or give --layout";
        if count > stages + 2 || columns > stages {
            let message =
                format!("a table of {count} rows and {} columns does not make a tableau", self.width());
            let culprit =
                self.rows.iter().find(|row| row.width() > stages + skipped).filter(|_| marked.is_some());
            return Err(Error::at(culprit.map_or(self.span(), |row| row.span), message).with_hint(hint));
        }

        let (matrix, weights) = self.rows.split_at(stages);
        let mut part = DraftPart::new(matrix.iter().map(|row| row.entries(skipped)).collect(), self.span());
        // Without a bar, weights may start in the column of c.
        let flush_left = |row: &GridRow| {
            let sums_to_one = |from: usize| near(estimator.sum(row.cells.iter().skip(from).flatten()), 1.0);
            self.abscissae.is_none() && row.first().is_some() && row.width() == stages && sums_to_one(0)
        };
        let mut weights = weights.iter().map(|row| row.entries(if flush_left(row) { 0 } else { skipped }));
        (part.b, part.b_embedded) = (weights.next(), weights.next());
        if abscissae && matrix.iter().any(|row| row.first().is_some()) {
            let entries = matrix.iter().map(|row| row.first().cloned().unwrap_or_else(Expr::zero)).collect();
            part.c = Some(Row { entries, span: self.span() });
        }
        Ok((part, marked.is_none() && layout.is_none() && count == stages + 1))
    }
}
