//! The values of variables: formulas, and arrays of them.

use crate::error::{Error, Result, Span};
use crate::expr::Expr;
use crate::family::draft::{Row, too_many_stages};
use crate::limits;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub(super) enum Value {
    Scalar(Scalar),
    Array(Array),
    Text(String),
    /// An object or a dictionary, whose arrays have become variables of their own.
    Record,
}

#[derive(Clone, Debug)]
pub(super) struct Scalar {
    pub(super) expr: Expr,
    /// Its value, if that is a small whole number.
    pub(super) whole: Option<i64>,
    /// Whether its type is an integer.
    pub(super) integer: bool,
}

/// Arrays share cells where the language shares memory. A cell that is not understood holds the reason.
pub(super) type Cell = Rc<RefCell<Result<Scalar>>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Array {
    /// They may differ in length.
    pub(super) rows: Vec<Vec<Cell>>,
    /// Whether it has one index, and so one row.
    pub(super) flat: bool,
    /// Whether it is a Python list, which `+` joins and `*` repeats.
    pub(super) list: bool,
    /// Whether it can hold only integers.
    pub(super) integer: bool,
    /// Whether assigning past its end extends it.
    pub(super) open: bool,
    /// Fortran's lower bounds, less one.
    pub(super) shifts: [i64; 2],
}

pub(super) fn cell(content: Result<Scalar>) -> Cell {
    Rc::new(RefCell::new(content))
}

impl Scalar {
    pub(super) fn real(expr: Expr) -> Self {
        Self { expr, whole: None, integer: false }
    }

    pub(super) fn whole(value: i64, integer: bool, span: Span) -> Self {
        Self { expr: Expr::number(value.into(), span), whole: Some(value), integer }
    }
}

impl Value {
    pub(super) fn scalar(self, span: Span) -> Result<Scalar> {
        match self {
            Self::Scalar(scalar) => Ok(scalar),
            Self::Text(text) => Expr::parse(&text, |_, _| span).map(Scalar::real),
            Self::Array(array) if array.len() == 1 => array.cells()[0].borrow().clone(),
            _ => Err(Error::at(span, "a single number is needed here")),
        }
    }

    /// A scalar counts as an array of one.
    pub(super) fn array(self, span: Span) -> Result<Array> {
        match self {
            Self::Array(array) => Ok(array),
            other => Ok(Array::flat(vec![cell(Ok(other.scalar(span)?))])),
        }
    }
}

impl Array {
    pub(super) fn flat(cells: Vec<Cell>) -> Self {
        Self { rows: vec![cells], flat: true, ..Self::default() }
    }

    pub(super) fn of(rows: Vec<Vec<Cell>>) -> Self {
        Self { rows, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub(super) fn width(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub(super) fn is_rectangular(&self) -> bool {
        self.rows.windows(2).all(|pair| pair[0].len() == pair[1].len())
    }

    pub(super) fn is_vector(&self) -> bool {
        self.rows.len() == 1 || (self.width() == 1 && self.is_rectangular())
    }

    /// Row by row.
    pub(super) fn cells(&self) -> Vec<Cell> {
        self.rows.concat()
    }

    pub(super) fn transposed(&self) -> Self {
        let column = |j: usize| self.rows.iter().filter_map(|row| row.get(j).cloned()).collect();
        Self { rows: (0..self.width()).map(column).collect(), flat: false, list: false, ..self.clone_flags() }
    }

    fn clone_flags(&self) -> Self {
        Self { rows: Vec::new(), ..*self }
    }

    /// New cells, computed from the old ones.
    pub(super) fn map(&self, mut convert: impl FnMut(Scalar) -> Result<Scalar>) -> Self {
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(|old| cell(old.borrow().clone().and_then(&mut convert))).collect());
        Self { rows: rows.collect(), ..self.clone_flags() }
    }

    /// Extends it with zeros to at least this size.
    pub(super) fn grow(&mut self, rows: usize, columns: usize, span: Span) -> Result<()> {
        let (rows, columns) = (rows.max(self.rows.len()), columns.max(self.width()));
        if rows.saturating_mul(columns.max(1)) > (limits::STAGES + 2).pow(2) {
            return Err(too_many_stages(span));
        }
        self.rows.resize(rows, Vec::new());
        let zero = Scalar::whole(0, false, Span::NONE);
        self.rows.iter_mut().for_each(|row| row.resize_with(columns, || cell(Ok(zero.clone()))));
        Ok(())
    }

    /// Writes into its cells, in order.
    pub(super) fn fill(&self, contents: impl IntoIterator<Item = Result<Scalar>>) {
        self.rows.iter().flatten().zip(contents).for_each(|(cell, content)| *cell.borrow_mut() = content);
    }

    pub(super) fn contents(&self) -> Vec<Result<Scalar>> {
        self.rows.iter().flatten().map(|cell| cell.borrow().clone()).collect()
    }

    pub(super) fn to_rows(&self, span: Span) -> Result<Vec<Row>> {
        let row = |cells: &Vec<Cell>| {
            let entries: Vec<Expr> =
                cells.iter().map(|cell| Ok(cell.borrow().clone()?.expr)).collect::<Result<_>>()?;
            Ok(Row {
                span: entries.last().map(Expr::span).filter(|last| last.range().is_some()).unwrap_or(span),
                entries,
            })
        };
        self.rows.iter().map(row).collect()
    }
}
