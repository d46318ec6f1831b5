//! The value of an expression, as formulas: nothing is run.

use super::Language::*;
use super::machine::{Machine, symbol};
use super::node::{Form, Node};
use super::value::{Array, Scalar, Value, cell};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::{Expr, Kind, Operator};
use crate::limits;
use num_traits::ToPrimitive;

impl Machine<'_> {
    pub(super) fn value(&mut self, node: &Node) -> Result<Value> {
        self.spend(1)?;
        let span = node.span;
        let value = match &node.form {
            Form::Number(expr, integer) => {
                let whole = match expr.kind() {
                    Kind::Number(value) => value.as_rational().and_then(|value| value.numer().to_i64()),
                    _ => None,
                };
                Value::Scalar(Scalar { expr: expr.clone(), whole, integer: *integer })
            }
            Form::Text(text) => Value::Text(text.clone()),
            Form::Name(name) => self.named(name, span)?,
            Form::Binary(sign, operands) => {
                let (left, right) = (self.value(&operands[0])?, self.value(&operands[1])?);
                self.combine(sign, left, right, span)?
            }
            Form::Call(name, arguments) => self.call(name, arguments, span)?,
            Form::Index(base, indices) => {
                let array = self.indexed(base)?;
                self.index(&array, indices, span)?
            }
            Form::Range { .. } => {
                let values = self
                    .positions(node, None)?
                    .into_iter()
                    .map(|value| cell(Ok(Scalar::whole(value, true, span))));
                Value::Array(Array { flat: self.language != Matlab, ..Array::flat(values.collect()) })
            }
            Form::List(items) => self.list(items, span)?,
            Form::Rows(rows) => {
                let blocks = rows
                    .iter()
                    .map(|row| row.iter().map(|item| self.block(item)).collect())
                    .collect::<Result<_>>()?;
                Value::Array(self.concatenated(blocks, span)?)
            }
            Form::Each(name, parts) => self.each(name, &parts[0], &parts[1])?,
            Form::Pair(..) => return Err(Error::at(span, "a value is needed here")),
            Form::Bad(error) => return Err(error.clone()),
        };
        if let Value::Array(array) = &value {
            self.spend(array.len() + array.rows.len())?;
        }
        Ok(value)
    }

    pub(super) fn whole(&mut self, node: &Node) -> Result<i64> {
        self.value(node)?
            .scalar(node.span)?
            .whole
            .ok_or_else(|| Error::at(node.span, "a known whole number is needed here"))
    }

    fn named(&mut self, name: &str, span: Span) -> Result<Value> {
        if let Some(value) = self.variable(name) {
            return value;
        }
        let (owner, last) = name.rsplit_once('.').unwrap_or(("", name));
        let root = |text: &str| Expr::parse(text, |_, _| span).map(|expr| Value::Scalar(Scalar::real(expr)));
        match last {
            "end" if let Some(&last) = self.ends.last() => Ok(Value::Scalar(Scalar::whole(last, true, span))),
            "T" | "shape" | "size" if let Some(value) = self.variable(owner) => {
                self.apply(if last == "T" { "transpose" } else { last }, vec![value?], &[], span)
            }
            "M_SQRT2" | "PETSC_SQRT2" => root("sqrt(2)"),
            "M_SQRT1_2" => root("1/sqrt(2)"),
            "Half" if !owner.is_empty() => root("1/2"),
            "pi" | "Pi" | "M_PI" | "PETSC_PI" | "NaN" | "nan" | "Inf" | "inf" | "None" | "NULL"
            | "nothing" | "end" => Err(Error::at(span, format!("{} has no exact value", quoted(last)))
                .with_hint("give the entry as a long decimal")),
            // A name with no value is a parameter.
            _ => Ok(Value::Scalar(Scalar::real(Expr::name(&symbol(name), span)))),
        }
    }

    fn indexed(&mut self, base: &Node) -> Result<Array> {
        match self.value(base)? {
            Value::Array(array) => Ok(array),
            _ => Err(Error::at(base.span, "this is not known to be an array")),
        }
    }

    /// An entry of a matrix. One that is not understood spoils only its own cell.
    fn block(&mut self, item: &Node) -> Result<Array> {
        let block = self.value(item).and_then(|value| value.array(item.span));
        block.or_else(
            |error| if item.is_literal() { Err(error) } else { Ok(Array::flat(vec![cell(Err(error))])) },
        )
    }

    pub(super) fn concatenated(&self, blocks: Vec<Vec<Array>>, span: Span) -> Result<Array> {
        let mut rows = Vec::new();
        let is_column = self.language == Julia && blocks.iter().all(|row| row.len() == 1 && row[0].flat);
        let first_error = |rows: &[Vec<_>]| Array::of(rows.to_vec()).to_rows(span).err();
        for row in blocks {
            let mut band: Vec<Vec<_>> = Vec::new();
            for block in row.into_iter().filter(|block| block.len() > 0) {
                let block =
                    if block.flat && self.language == Julia { block.transposed() } else { block }.map(Ok);
                if !band.is_empty() && band.len() != block.rows.len() {
                    return Err(first_error(&band)
                        .unwrap_or_else(|| Error::at(span, "these blocks differ in height")));
                }
                band.resize(block.rows.len(), Vec::new());
                band.iter_mut().zip(block.rows).for_each(|(row, more)| row.extend(more));
            }
            rows.extend(band);
        }
        if let Some(at) = rows.iter().position(|row| row.len() != rows[0].len()) {
            let message = format!(
                "row {} of this matrix has {} entries, but row 1 has {}",
                at + 1,
                rows[at].len(),
                rows[0].len()
            );
            return Err(first_error(&rows).unwrap_or_else(|| {
                Error::at(span, message).with_hint("here `1 -2` is two entries, and `1 - 2` is one")
            }));
        }
        Ok(if is_column { Array::flat(rows.concat()) } else { Array::of(rows) })
    }

    fn list(&mut self, items: &[Node], span: Span) -> Result<Value> {
        let has_rows = |item: &Node| matches!(&item.form, Form::List(inner) if inner.first().is_some_and(Node::is_literal));
        let is_mixed = items.iter().any(|item| !item.is_literal())
            || items.iter().any(|item| !has_rows(item))
            || items.len() > 1;
        if items.iter().any(|item| matches!(item.form, Form::Pair(..)))
            || (is_mixed && items.iter().any(has_rows))
        {
            return self.record(items).ok_or_else(|| Error::at(span, "this is not an array of numbers"));
        }
        let values = items.iter().map(|item| (self.value(item), item.span)).collect();
        self.listed(values, span)
    }

    fn listed(&mut self, mut values: Vec<(Result<Value>, Span)>, span: Span) -> Result<Value> {
        let list = self.language == Python;
        if !values.iter().any(|(value, _)| matches!(value, Ok(Value::Array(_) | Value::Record))) {
            let cells =
                values.into_iter().map(|(value, span)| cell(value.and_then(|value| value.scalar(span))));
            return Ok(Value::Array(Array { list, ..Array::flat(cells.collect()) }));
        }
        match &values[..] {
            // The extra braces of a `std::array`.
            [(Ok(Value::Array(inner)), _)] if self.language == C && !inner.flat => return values.remove(0).0,
            [(Ok(Value::Record), _), ..] => return Ok(Value::Record),
            _ => {}
        }
        let row = |(value, _): (Result<Value>, Span)| match value? {
            Value::Array(row) if row.rows.len() == 1 => Ok(row.cells()),
            Value::Scalar(scalar) if self.language == Fortran => Ok(vec![cell(Ok(scalar))]),
            _ => Err(Error::at(span, "this is neither a vector nor a list of rows")),
        };
        let rows: Vec<_> = values.into_iter().map(row).collect::<Result<_>>()?;
        Ok(Value::Array(if self.language == Fortran {
            Array::flat(rows.concat())
        } else {
            Array { list, ..Array::of(rows) }
        }))
    }

    fn each(&mut self, name: &str, item: &Node, over: &Node) -> Result<Value> {
        let array = self.indexed(over)?;
        let members = match array.flat {
            true => array.contents().into_iter().map(|scalar| scalar.map(Value::Scalar)).collect(),
            false => array
                .rows
                .iter()
                .map(|row| Ok(Value::Array(Array { list: array.list, ..Array::flat(row.clone()) })))
                .collect::<Vec<_>>(),
        };
        let mut values = Vec::new();
        for member in members {
            self.bound.push((name.to_owned(), member));
            values.push((self.value(item), item.span));
            self.bound.pop();
        }
        self.listed(values, item.span)
    }

    pub(super) fn combine(&mut self, sign: &str, left: Value, right: Value, span: Span) -> Result<Value> {
        let is_elementwise = sign.starts_with('.')
            || matches!(sign, "+" | "-")
            || matches!(self.language, Python | Fortran | Mathematica);
        let single = |value: Value| match value {
            Value::Array(array) if array.len() == 1 && self.language == Matlab => {
                Value::Array(array).scalar(span).map(Value::Scalar)
            }
            other => Ok(other),
        };
        let refusal = || Error::at(span, "this operation on arrays is not understood");
        let mut result = match (single(left)?, single(right)?) {
            (Value::Array(x), Value::Array(y)) if x.list && y.list && sign == "+" => {
                let flat = if x.len() == 0 { y.flat } else { x.flat };
                let rows = if flat {
                    vec![[x.map(Ok).cells(), y.map(Ok).cells()].concat()]
                } else {
                    [x.rows, y.rows].concat()
                };
                Array { rows, flat, list: true, ..Array::default() }
            }
            (Value::Array(x), Value::Scalar(times)) | (Value::Scalar(times), Value::Array(x)) if x.list => {
                let times = times
                    .whole
                    .and_then(|times| usize::try_from(times).ok())
                    .filter(|&times| sign == "*" && times <= limits::STAGES.pow(2))
                    .ok_or_else(refusal)?;
                self.spend(times * (x.len() + x.rows.len()))?;
                // Repeated rows are one and the same list.
                let rows = if x.flat {
                    vec![(0..times).flat_map(|_| x.map(Ok).cells()).collect()]
                } else {
                    (0..times).flat_map(|_| x.rows.clone()).collect()
                };
                Array { rows, ..x }
            }
            (Value::Array(x), Value::Array(y)) => {
                let is_alike = x.rows.iter().map(Vec::len).eq(y.rows.iter().map(Vec::len));
                let mut others = Some(y.contents().into_iter())
                    .filter(|_| is_elementwise && is_alike && !(x.list && y.list))
                    .ok_or_else(refusal)?;
                let result = x.map(Ok);
                result.fill(
                    x.contents()
                        .into_iter()
                        .zip(&mut others)
                        .map(|(x, y)| self.arithmetic(sign, x?, y?, span)),
                );
                Array { list: false, ..result }
            }
            (Value::Array(x), Value::Scalar(y)) if is_elementwise || sign != "^" => {
                x.map(|x| self.arithmetic(sign, x, y.clone(), span))
            }
            (Value::Scalar(x), Value::Array(y)) if is_elementwise || sign == "*" => {
                y.map(|y| self.arithmetic(sign, x.clone(), y, span))
            }
            (Value::Scalar(x), Value::Scalar(y)) => {
                return self.arithmetic(sign, x, y, span).map(Value::Scalar);
            }
            _ => return Err(refusal()),
        };
        result.integer &= result.contents().iter().flatten().all(|scalar| scalar.integer);
        Ok(Value::Array(result))
    }

    pub(super) fn arithmetic(&mut self, sign: &str, x: Scalar, y: Scalar, span: Span) -> Result<Scalar> {
        let (integer, wholes) = (x.integer && y.integer, x.whole.zip(y.whole));
        let is_typed = integer && matches!(self.language, C | Fortran);
        let (operator, whole) = match sign.trim_start_matches('.') {
            "+" => (Operator::Add, wholes.and_then(|(x, y)| x.checked_add(y))),
            "-" => (Operator::Subtract, wholes.and_then(|(x, y)| x.checked_sub(y))),
            "*" => (Operator::Multiply, wholes.and_then(|(x, y)| x.checked_mul(y))),
            "^" if !(is_typed && y.whole < Some(0)) => {
                (Operator::Power, wholes.and_then(|(x, y)| x.checked_pow(y.try_into().ok()?)))
            }
            "/" if !is_typed => {
                let whole = wholes.and_then(|(x, y)| x.checked_div(y).filter(|quotient| quotient * y == x));
                // A zero stays a plain zero when a matrix is scaled.
                let expr = if x.whole == Some(0) && y.whole.is_some_and(|y| y != 0) {
                    x.expr
                } else {
                    Expr::binary(Operator::Divide, x.expr, y.expr)?
                };
                return Ok(Scalar { expr, whole, integer: false });
            }
            _ => return self.truncated(sign, wholes, span),
        };
        let expr = if operator == Operator::Multiply && y.expr.is_zero() {
            y.expr
        } else {
            Expr::binary(operator, x.expr, y.expr)?
        };
        Ok(Scalar { expr, whole, integer: integer && (operator != Operator::Power || y.whole >= Some(0)) })
    }

    /// Integer division: towards zero in C, Fortran and Julia, and downwards in Python.
    fn truncated(&mut self, sign: &str, wholes: Option<(i64, i64)>, span: Span) -> Result<Scalar> {
        let wholes = wholes.filter(|&(x, y)| sign != "^" && x.checked_div(y).is_some());
        let (x, y) = wholes.ok_or_else(|| {
            Error::at(span, "this integer division has no known value")
                .with_hint("write one side with a decimal point")
        })?;
        let quotient = x / y - i64::from(self.language == Python && x % y != 0 && (x < 0) != (y < 0));
        if x % y != 0 && sign != "÷" && self.warnings.len() < 100 {
            let message = format!(
                "{x}{sign}{y} is {quotient} in {}, which divides integers without a remainder",
                self.language.title()
            );
            self.warnings.push(Error::at(span, message));
        }
        Ok(Scalar::whole(quotient, true, span))
    }
}
