//! Building arrays, and choosing entries from them.

use super::memory::{Array, Flavour, Record, Type, Value};
use super::{Machine, not_known, unmodelled};
use crate::Language::*;
use crate::syntax::{Node, Op};
use ierk_family::error::{Error, Result, Span, quoted};
use ierk_family::family::draft::too_many_stages;
use ierk_family::limits;

/// From `start` by `step`, up to but without `stop`.
pub(super) fn counted(start: i64, stop: i64, step: i64, span: Span) -> Result<Vec<i64>> {
    let count = (step != 0).then(|| ((stop - start + step - step.signum()) / step).max(0));
    let count =
        count.filter(|&count| count < 1 << 15).ok_or_else(|| unmodelled(span, "a range of this length"))?;
    Ok((0..count).map(|k| start + k * step).collect())
}

impl<'a> Machine<'a> {
    /// The number of entries, if an array of this shape could belong to a tableau.
    pub(super) fn size(&self, shape: &[usize], span: Span) -> Result<usize> {
        let most = if shape.len() > 1 { limits::STAGES + 2 } else { (limits::STAGES + 2).pow(2) };
        if shape.len() > 2 {
            return Err(unmodelled(span, "an array with three indices"));
        }
        let fits = shape.iter().all(|&side| side <= most)
            || (shape.contains(&1) && shape.iter().all(|&side| side <= most * most));
        if fits && !self.is_spent() { Ok(shape.iter().product()) } else { Err(too_many_stages(span)) }
    }

    pub(super) fn integers(&mut self, wholes: Vec<i64>, flavour: Flavour, span: Span) -> Value<'a> {
        let shape = [1, wholes.len()];
        let kind = if self.language == Matlab { Type::Real } else { Type::Integer };
        let values = wholes.into_iter().map(|whole| Value::whole(whole, kind, span)).collect();
        self.array(values, &shape[usize::from(self.language != Matlab)..], flavour, span)
    }

    pub(super) fn collection(&mut self, node: &'a Node) -> Result<Value<'a>> {
        let (language, span) = (self.language, node.span);
        if node.op == Op::Matrix {
            let rows: Vec<Vec<Value>> = node.items.iter().map(|row| self.values(&row.items)).collect();
            return self.joined(&rows, span);
        }
        let values = self.values(&node.items);
        for value in &values {
            if self.flavour(value) == Some(Flavour::Raw) {
                self.doubtful_copy(value.clone(), true);
            }
        }
        Ok(match (node.op, language) {
            // It may stand for any number of entries, as `*rest` does.
            (Op::List | Op::Tuple, _)
                if let Some(at) = node.items.iter().position(|item| item.op == Op::Opaque) =>
            {
                let error = values[at].clone().known().err().unwrap_or_else(|| unmodelled(span, "this list"));
                self.unknown(error, &values)
            }
            (Op::Range, _) => {
                let bound = |machine: &mut Self, k: usize| {
                    if node.items[k].op == Op::Empty && k == 2 {
                        Ok(1)
                    } else {
                        machine.integer(&values[k], span)
                    }
                };
                let (start, stop, step) = (bound(self, 0)?, bound(self, 1)?, bound(self, 2)?);
                self.integers(counted(start, stop + step.signum(), step, span)?, Flavour::Dense, span)
            }
            _ if node.items.iter().any(|item| item.op == Op::Keyword)
                || (values.is_empty() && &*node.word == "{" && language == Python) =>
            {
                let id = self.record(Record::default());
                for (item, value) in node.items.iter().zip(values) {
                    let place =
                        self.own(id, if item.op == Op::Keyword { &item.word } else { "#" }, item.span);
                    self.cells[place].kind = self.field_type(&item.word);
                    self.set(place, value, item.span);
                }
                Value::Record(id)
            }
            (Op::List, Python) if &*node.word == "{" => {
                self.unknown(unmodelled(span, "a set or dictionary like this"), &values)
            }
            (Op::List, Fortran) => {
                let grids = values.iter().map(|value| self.grid(value, span)).collect::<Result<Vec<_>>>()?;
                let places: Vec<_> = grids.iter().flat_map(|grid| grid.transposed().cells).collect();
                self.size(&[places.len()], span)?;
                self.list(self.contents(&places), Flavour::Dense, span)
            }
            (Op::List, Julia) => self.list(values, Flavour::Dense, span),
            (Op::List, Mathematica) => {
                let list = self.list(values, Flavour::List, span);
                let matrix = self.grid(&list, span).ok().filter(|grid| {
                    grid.shape.len() == 2
                        && self.contents(&grid.cells).iter().all(|entry| !matches!(entry, Value::Text(_)))
                });
                matrix.map_or(list, |grid| {
                    self.array(self.contents(&grid.cells), &grid.shape, Flavour::Dense, span)
                })
            }
            (op, _) => self.list(values, if op == Op::Tuple { Flavour::Tuple } else { Flavour::List }, span),
        })
    }

    /// Joins blocks side by side, and then their rows one below the other.
    pub(super) fn joined(&mut self, blocks: &[Vec<Value<'a>>], span: Span) -> Result<Value<'a>> {
        let (mut rows, mut is_flat) = (Vec::<Vec<Value>>::new(), self.language == Julia);
        for band in blocks {
            let first = rows.len();
            for value in band {
                let block = match value {
                    Value::Array(id) if !self.arrays[*id].is_list() || self.language == Python => {
                        self.grid(value, span)?
                    }
                    Value::Unknown(unknown) => return Err(unknown.0.clone()),
                    _ => self.number(value, span).and_then(|_| self.grid(value, span))?,
                };
                is_flat &= band.len() == 1 && block.shape.len() < 2;
                let width = block
                    .shape
                    .get(usize::from(self.language != Python || block.shape.len() > 1))
                    .map_or(1, |&width| width);
                let height = block.cells.len() / width.max(1);
                if height > 0 && rows.len() > first && rows.len() != first + height {
                    return Err(Error::at(span, "the blocks of this matrix differ in height"));
                }
                rows.resize(rows.len().max(first + height), Vec::new());
                rows[first..]
                    .iter_mut()
                    .zip(block.cells.chunks(width.max(1)))
                    .for_each(|(row, places)| row.extend(self.contents(places)));
                self.size(&[rows.len(), rows.last().map_or(0, Vec::len)], span)?;
            }
        }
        let shape = [rows.len(), rows.first().map_or(0, Vec::len)];
        if let Some(k) = rows.iter().position(|row| row.len() != shape[1]) {
            let message = format!(
                "row {} of this matrix has {} entries, but row 1 has {}",
                k + 1,
                rows[k].len(),
                shape[1]
            );
            return Err(Error::at(span, message)
                .with_hint("a blank separates entries: `[1 -2]` has two, and `[1 - 2]` has one"));
        }
        Ok(self.array(rows.concat(), &shape[..if is_flat { 1 } else { 2 }], Flavour::Dense, span))
    }

    pub(super) fn transposed(&mut self, value: &Value<'a>, span: Span) -> Result<Value<'a>> {
        let Value::Array(_) = value else { return self.mapped(value, span, |_, number| Ok(number)) };
        let mut grid = self.grid(value, span)?;
        if self.language == Julia && grid.shape.len() == 1 {
            grid.shape.push(1);
        }
        self.turned = true;
        let view = self.view(Array {
            flavour: if grid.is_list() { Flavour::Dense } else { grid.flavour },
            ..grid.transposed()
        });
        Ok(if grid.flavour == Flavour::Dense {
            view
        } else {
            self.doubtful_copy(view, grid.flavour == Flavour::Matrix)
        })
    }

    /// A copy. If the original may be shared after all, no later store into either is followed.
    pub(super) fn doubtful_copy(&mut self, value: Value<'a>, may_share: bool) -> Value<'a> {
        match value {
            Value::Array(id) if may_share => {
                self.arrays[id].cells.iter().for_each(|&place| self.cells[place].brittle = true);
                value
            }
            _ => self.copied(value, 0),
        }
    }

    /// What a loop over a value goes through.
    pub(super) fn members(&mut self, value: &Value<'a>, span: Span) -> Result<Vec<Value<'a>>> {
        let Value::Array(id) = value.clone().known()? else {
            return Err(unmodelled(span, "going through this"));
        };
        let array = self.intact(id, span)?.clone();
        match (&array.shape[..], self.language) {
            ([_], _) | ([1, _], Matlab) => Ok(self.contents(&array.cells)),
            (&[_, width], Python | Mathematica) if width > 0 && array.flavour == Flavour::Dense => Ok(array
                .cells
                .chunks(width)
                .map(|row| self.view(Array { cells: row.to_vec(), shape: vec![width], ..Array::default() }))
                .collect()),
            _ => Err(unmodelled(span, "going through this matrix")),
        }
    }

    pub(super) fn attribute(&mut self, owner: Value<'a>, name: &str, span: Span) -> Value<'a> {
        let value = match &owner {
            Value::Record(id) => {
                self.field(*id, name).map(|place| self.at(place)).ok_or_else(|| not_known(span, name))
            }
            Value::Outside(path, at) if path.len() < 200 => {
                Ok(Value::Outside(format!("{}.{name}", path.replace('?', "!")).into(), at.to(span)))
            }
            Value::Array(_) if name == "T" => self.transposed(&owner, span),
            Value::Array(id) if name == "shape" => self
                .intact(*id, span)
                .map(|array| array.shape.iter().map(|&side| side as i64).collect())
                .map(|sides| self.integers(sides, Flavour::Tuple, span)),
            _ => owner.clone().known().and(Err(unmodelled(span, quoted(&format!(".{name}"))))),
        };
        // A field that a record lacks holds none of its others.
        let holds = !matches!(owner, Value::Record(id) if self.records[id].role != super::Role::Handed);
        value.unwrap_or_else(|error| {
            let stowed = self.stowed.get(name).into_iter().flatten().cloned();
            self.unknown(error, &stowed.chain(holds.then_some(owner)).collect::<Vec<_>>())
        })
    }

    pub(super) fn index(&mut self, base: Value<'a>, indices: &'a [Node], node: &'a Node) -> Value<'a> {
        let (span, language) = (node.span, self.language);
        let Value::Array(id) = base else {
            let keys = self.values(indices);
            return match (&base, &keys[..]) {
                (Value::Record(_), [Value::Text(key)]) => self.attribute(base, key, span),
                (Value::Outside(name, _), _) if language == Julia => self.parametrised(name, keys, node),
                _ => {
                    let error = match &base {
                        Value::Unknown(unknown) => unknown.0.clone(),
                        Value::Outside(name, at) => not_known(*at, name),
                        _ => Error::at(span, "this is not known to be an array"),
                    };
                    self.unknown(error, &[base])
                }
            };
        };
        match self.select(id, indices, None, span) {
            Ok((part, _)) if part.shape.is_empty() => self.at(part.cells[0]),
            Ok((part, _)) if part.is_list() => self.list(self.contents(&part.cells), part.flavour, span),
            Ok((part, is_view)) => {
                let (may_share, view) = (part.flavour == Flavour::Matrix, self.view(part));
                if is_view && matches!(language, Python | C | Mathematica) && !may_share {
                    view
                } else {
                    self.doubtful_copy(view, may_share)
                }
            }
            Err(error) => {
                let Array { cells, shape, lost, .. } = &self.arrays[id];
                let is_entry = indices.len() == shape.len()
                    && lost.is_none()
                    && indices.iter().all(|index| index.op != Op::Range);
                let holds = !is_entry
                    || cells.iter().any(|&place| !matches!(self.cells[place].value, Value::Number(_)));
                self.steps += cells.len() / 16;
                self.unknown(error, &[base][..holds.into()])
            }
        }
    }

    /// The positions from 0 that an index picks on an axis, whether the axis stays, and whether NumPy gives a view.
    fn positions(
        &mut self,
        index: &'a Node,
        length: usize,
        shift: i64,
        is_open: bool,
    ) -> Result<(Vec<i64>, bool, bool)> {
        let (language, span, size) = (self.language, index.span, length as i64);
        self.frame.ends.push(length);
        let values = if index.op == Op::Range { self.values(&index.items) } else { vec![self.value(index)] };
        self.frame.ends.pop();
        let first = if matches!(language, Python | C) { 0 } else { 1 + shift };
        let from_zero = |k: i64| {
            if k < 0 && matches!(language, Python | Mathematica) && !is_open { k + size } else { k - first }
        };
        if is_open && index.walk().any(|part| &*part.word == "end") {
            return Err(Error::at(span, "the size of this array is not known"));
        } else if index.op == Op::Range {
            let mut bound = |k: usize| {
                (index.items[k].op != Op::Empty).then(|| self.integer(&values[k], span)).transpose()
            };
            let (start, stop, step) =
                (bound(0)?.map(from_zero), bound(1)?.map(from_zero), bound(2)?.unwrap_or(1));
            let (start, stop) = match language {
                Python if is_open => (start.unwrap_or(0), stop.unwrap_or(size)),
                Python if step > 0 => {
                    (start.unwrap_or(0).clamp(0, size), stop.unwrap_or(size).clamp(0, size))
                }
                Python => (start.unwrap_or(size).clamp(-1, size - 1), stop.unwrap_or(-1).clamp(-1, size - 1)),
                _ => (start.unwrap_or(0), stop.unwrap_or(size - 1) + step.signum()),
            };
            return Ok((counted(start, stop, step, span)?, true, true));
        }
        let grid = self.grid(&values[0], span).ok().filter(|grid| {
            grid.flavour != Flavour::Tuple
                && grid.shape.iter().rev().skip(1).all(|&side| side == 1 && language == Matlab)
        });
        let grid = grid.ok_or_else(|| unmodelled(span, "this index"))?;
        let wholes = self
            .contents(&grid.cells)
            .iter()
            .map(|value| self.integer(value, span).map(from_zero))
            .collect::<Result<_>>()?;
        Ok((wholes, !grid.shape.is_empty(), grid.shape.is_empty()))
    }

    /// The part of an array that indices pick, and whether NumPy gives a view. A store of `stored` entries may grow the array.
    pub(super) fn select(
        &mut self,
        id: usize,
        indices: &'a [Node],
        stored: Option<usize>,
        span: Span,
    ) -> Result<(Array, bool)> {
        let Array { mut shape, flavour, shifts, open, .. } =
            Array { cells: Vec::new(), shape: self.arrays[id].shape.clone(), lost: None, ..self.arrays[id] };
        let (language, grows) = (self.language, stored.is_some() && (open || self.language == Matlab));
        shape.resize(if shape.is_empty() { indices.len() } else { shape.len() }, 0);
        let is_linear = matches!(language, Matlab | Julia) && indices.len() == 1 && shape.len() == 2;
        let sides = if is_linear { vec![shape[0] * shape[1]] } else { shape.clone() };
        let mut axes = Vec::new();
        for (k, index) in indices.iter().enumerate() {
            let is_rest = index.op == Op::Range && index.items[1].op == Op::Empty;
            let side = sides.get(k).map_or(0, |&side| {
                stored
                    .filter(|_| is_rest && grows && (open || side == 0))
                    .map_or(side, |stored| stored.max(side))
            });
            axes.push(self.positions(index, side, shifts[k.min(1)], open));
            axes.extend(
                (is_rest && open && stored.is_none_or(|stored| stored < 2))
                    .then(|| Err(Error::at(span, "the size of this array is not known"))),
            );
        }
        let mut axes = axes.into_iter().collect::<Result<Vec<_>>>()?;
        self.arrays[id].lost.clone().map_or(Ok(()), Err)?;
        if axes.len() == 1 && sides.len() == 2 && flavour != Flavour::Matrix && !open && language != Fortran {
            axes.push(((0..sides[1] as i64).collect(), true, true));
        }
        if axes.len() != sides.len()
            || axes.is_empty()
            || (language == Python
                && axes.iter().filter(|axis| !axis.2).count() > usize::from(flavour == Flavour::Dense))
        {
            return Err(unmodelled(span, "this kind of index"));
        }
        let needed: Vec<usize> = axes
            .iter()
            .zip(&sides)
            .map(|(axis, &side)| axis.0.iter().fold(side, |most, &k| most.max((k + 1).max(0) as usize)))
            .collect();
        if axes.iter().flat_map(|axis| &axis.0).any(|&k| k < 0)
            || (needed != sides && (!grows || is_linear && shape[0].min(shape[1]) > 1))
        {
            return Err(Error::at(span, "this index is outside the array"));
        } else if needed != sides {
            shape = if !is_linear {
                needed
            } else if shape[0] > 1 {
                vec![needed[0], 1]
            } else {
                vec![1, needed[0]]
            };
            self.grow(id, &shape, span)?;
        }
        let (cells, width) = (&self.arrays[id].cells, shape.get(1).map_or(1, |&width| width));
        let mut picked: Vec<usize> = axes.iter().filter(|axis| axis.1).map(|axis| axis.0.len()).collect();
        self.size(&picked, span)?;
        let at = |i: i64, j: i64| {
            if is_linear {
                i as usize % shape[0] * width + i as usize / shape[0]
            } else {
                i as usize * width + j as usize
            }
        };
        let cells = axes[0]
            .0
            .iter()
            .flat_map(|&i| axes.get(1).map_or(&[0][..], |axis| &axis.0).iter().map(move |&j| cells[at(i, j)]))
            .collect();
        if let (&[length], true) =
            (&picked[..], language == Matlab || (flavour == Flavour::Matrix && sides.len() == 2))
        {
            let is_column = if is_linear {
                (width == 1 && shape[0] > 1)
                    || indices[0].items.first().is_some_and(|start| start.op == Op::Empty)
            } else {
                axes[0].1
            };
            picked = if is_column { vec![length, 1] } else { vec![1, length] };
        }
        Ok((
            Array { cells, shape: picked, flavour, kind: self.arrays[id].kind, ..Array::default() },
            axes.iter().all(|axis| axis.2),
        ))
    }

    pub(super) fn grow(&mut self, id: usize, shape: &[usize], span: Span) -> Result<()> {
        let (size, old) = (self.size(shape, span)?, self.arrays[id].clone());
        let [width, old_width] = [shape, &old.shape].map(|shape| shape.get(1).map_or(1, |&width| width));
        let filler =
            if self.language == Matlab { Value::whole(0, Type::Real, Span::NONE) } else { Value::Blank };
        let kept = |k: usize| {
            old.cells.get(k / width * old_width + k % width).copied().filter(|_| k % width < old_width)
        };
        self.arrays[id].cells =
            (0..size).map(|k| kept(k).unwrap_or_else(|| self.cell(filler.clone(), old.kind, span))).collect();
        (self.arrays[id].shape, self.steps) = (shape.to_vec(), self.steps + size / 16);
        Ok(())
    }
}
