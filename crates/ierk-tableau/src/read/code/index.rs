//! Indices and ranges, as each language counts them.

use super::Language::*;
use super::machine::Machine;
use super::node::{Form, Node};
use super::value::{Array, Value};
use crate::error::{Error, Result, Span};
use crate::family::draft::too_many_stages;
use crate::limits;

/// The first and last index of a dimension.
type Bounds = (i64, i64);

impl Machine<'_> {
    fn origin(&self) -> i64 {
        i64::from(!matches!(self.language, Python | C))
    }

    /// The values of a range, or of an index. Negative ones count from the end where the language says so.
    pub(super) fn positions(&mut self, node: &Node, bounds: Option<Bounds>) -> Result<Vec<i64>> {
        let wraps = matches!(self.language, Python | Mathematica);
        let wrapped = |value: i64| {
            bounds.filter(|_| wraps && value < 0).map_or(value, |(_, last)| value.saturating_add(last + 1))
        };
        let (start, stop, step, inclusive) = match &node.form {
            Form::Range { start, stop, step, inclusive } => (start, stop, step, *inclusive),
            Form::Name(all) if all == "All" => (&None, &None, &None, true),
            _ => {
                let contents = self.value(node)?.array(node.span)?.contents().into_iter();
                return contents
                    .map(|scalar| {
                        scalar?
                            .whole
                            .map(wrapped)
                            .ok_or_else(|| Error::at(node.span, "an index must be a known whole number"))
                    })
                    .collect();
            }
        };
        let mut given = |bound: &Option<Box<Node>>| bound.as_ref().map(|bound| self.whole(bound)).transpose();
        let (start, stop, step) =
            (given(start)?.map(wrapped), given(stop)?.map(wrapped), given(step)?.unwrap_or(1));
        let stop = stop.map(|stop| if inclusive { stop } else { stop.saturating_sub(step.signum()) });
        let (first, last) =
            bounds.map(|(first, last)| if step < 0 { (last, first) } else { (first, last) }).unzip();
        let ends = start.or(first).zip(stop.or(last)).filter(|_| step != 0);
        let (start, mut stop) =
            ends.ok_or_else(|| Error::at(node.span, "the ends of this range are not known"))?;
        if let Some((_, last)) = bounds.filter(|_| self.language == Python) {
            stop = stop.min(last);
        }
        let count = ((i128::from(stop) - i128::from(start)) * i128::from(step.signum()))
            .div_euclid(i128::from(step).abs())
            + 1;
        if count > limits::STAGES.pow(2) as i128 {
            return Err(too_many_stages(node.span));
        }
        self.spend(count.max(0) as usize)?;
        Ok((0..count).map(|k| (i128::from(start) + k * i128::from(step)) as i64).collect())
    }

    /// The places, from 0, that an index picks out of `length`; those past the end are left for the caller.
    fn places(&mut self, node: &Node, length: usize, shift: i64) -> Result<Vec<usize>> {
        let first = self.origin() + shift;
        let last = first + length as i64 - 1;
        self.ends.push(last);
        let positions = self.positions(node, Some((first, last)));
        self.ends.pop();
        let hint = format!("{} counts from {}", self.language.title(), self.origin());
        let place = |position: i64| {
            usize::try_from(position.saturating_sub(first)).map_err(|_| outside(node.span).with_hint(&hint))
        };
        positions?.into_iter().map(place).collect()
    }

    fn is_single(&self, index: &Node, places: &[usize]) -> bool {
        places.len() == 1 && !matches!(&index.form, Form::Range { .. } | Form::List(_))
    }

    /// The part of an array that the indices pick. It shares the array's cells.
    pub(super) fn part(&mut self, array: &Array, indices: &[Node], span: Span) -> Result<(Array, bool)> {
        let hint = format!("{} counts from {}", self.language.title(), self.origin());
        let picked = |cells: &[_], places: &[usize]| {
            places
                .iter()
                .map(|&k| cells.get(k).cloned())
                .collect::<Option<Vec<_>>>()
                .ok_or_else(|| outside(span).with_hint(&hint))
        };
        let like =
            |rows, flat| Array { rows, flat, list: array.list, integer: array.integer, ..Array::default() };
        match indices {
            // MATLAB and Julia run through a matrix column by column.
            [index] if array.flat || matches!(self.language, Matlab | Julia) && !array.list => {
                let places = self.places(index, array.len(), array.shifts[0])?;
                let part = like(vec![picked(&array.transposed().cells(), &places)?], self.language != Matlab);
                let is_all = matches!(index.form, Form::Range { start: None, stop: None, .. });
                let is_column = self.language == Matlab && (array.width() == 1 || is_all);
                let part = if is_column { part.transposed() } else { part };
                Ok((part, self.is_single(index, &places)))
            }
            [first, rest @ ..] if rest.len() < 2 && !array.flat => {
                let rows = self.places(first, array.rows.len(), array.shifts[0])?;
                let columns = rest
                    .first()
                    .map(|second| self.places(second, array.width(), array.shifts[1]))
                    .transpose()?;
                self.spend(rows.len() * columns.as_ref().map_or(array.width(), Vec::len))?;
                let row = |&i: &usize| {
                    let row = array.rows.get(i).ok_or_else(|| outside(span).with_hint(&hint))?;
                    columns.as_ref().map_or_else(|| Ok(row.clone()), |columns| picked(row, columns))
                };
                let cells: Vec<Vec<_>> = rows.iter().map(row).collect::<Result<_>>()?;
                let one_row = self.is_single(first, &rows);
                let one_column = columns.is_some_and(|columns| self.is_single(&rest[0], &columns));
                let is_flat = (one_row || one_column) && self.language != Matlab;
                Ok((
                    if is_flat { like(vec![cells.concat()], true) } else { like(cells, false) },
                    one_row && one_column,
                ))
            }
            _ => Err(Error::at(span, "the number of indices does not fit the array")),
        }
    }

    pub(super) fn index(&mut self, array: &Array, indices: &[Node], span: Span) -> Result<Value> {
        match self.part(array, indices, span)? {
            (part, true) => Value::Array(part).scalar(span).map(Value::Scalar),
            // Only NumPy's slices, a list's rows and C's pointers are views.
            (part, _) if self.language == C || (self.language == Python && !(array.list && array.flat)) => {
                Ok(Value::Array(part))
            }
            (part, _) => Ok(Value::Array(part.map(Ok))),
        }
    }

    /// Extends an array so that the indices lie in it. `length` is that of the value, for an index that is just `:`.
    pub(super) fn make_room(
        &mut self,
        array: &mut Array,
        indices: &[Node],
        length: usize,
        span: Span,
    ) -> Result<()> {
        if array.len() == 0 {
            array.flat = indices.len() == 1 && self.language != Matlab;
        }
        let mut needed = |index: &Node, size: usize, shift: i64| match index.form {
            Form::Range { start: None, stop: None, .. } if array.open && length > 1 => Ok(length),
            _ => Ok::<_, Error>(
                self.places(index, size, shift)?.into_iter().max().map_or(0, |last| last.saturating_add(1)),
            ),
        };
        let (rows, columns) = match indices {
            [index]
                if array.rows.len() <= 1
                    && (array.flat || length <= 1 || matches!(index.form, Form::Range { .. })) =>
            {
                (1, needed(index, array.len(), array.shifts[0])?)
            }
            [index] if array.width() == 1 => (needed(index, array.len(), 0)?, 1),
            [first, second] => (
                needed(first, array.rows.len(), array.shifts[0])?,
                needed(second, array.width(), array.shifts[1])?,
            ),
            _ => return Ok(()),
        };
        array.grow(rows, columns, span)
    }
}

fn outside(span: Span) -> Error {
    Error::at(span, "this index lies outside the array")
}
