//! Declarations in C, C++ and Fortran.

use super::memory::{Array, Flavour, Place, Type, Value};
use super::vocabulary::{self, number_type};
use super::{Machine, unmodelled};
use crate::Language::*;
use crate::among;
use crate::syntax::{Node, Op};
use ierk_family::error::{Error, Result, Span, quoted};

impl<'a> Machine<'a> {
    /// An array without entries, as it is declared. It is open if a size is not known.
    fn room(
        &mut self,
        sizes: &'a [Node],
        kind: Option<Type>,
        flavour: Flavour,
        span: Span,
    ) -> Result<Value<'a>> {
        let (mut shape, mut shifts) = (Vec::new(), [0; 2]);
        for (k, size) in sizes.iter().enumerate() {
            let bounds = if size.op == Op::Range { &size.items[..2] } else { std::slice::from_ref(size) };
            let mut bounds = bounds
                .iter()
                .rev()
                .map(|bound| (bound.op != Op::Empty).then(|| self.value(bound)))
                .collect::<Vec<_>>()
                .into_iter();
            let last = bounds.next().flatten().and_then(|last| self.integer(&last, span).ok());
            shifts[k.min(1)] = bounds.next().flatten().map_or(Ok(1), |first| self.integer(&first, span))? - 1;
            shape.push(last.and_then(|last| usize::try_from(last - shifts[k.min(1)]).ok()));
        }
        let sides: Vec<usize> = shape.iter().map(|side| side.unwrap_or(0)).collect();
        let room =
            self.view(Array { flavour, shifts, open: shape.contains(&None), kind, ..Array::default() });
        self.grow(self.arrays.len() - 1, &sides, span).map(|()| room)
    }

    pub(super) fn declare(&mut self, node: &'a Node, source: &'a Node) -> Value<'a> {
        let (words, span) = (&*node.items[0].word, node.span);
        self.target = quoted(&node.word);
        if node.word.is_empty() {
            let value = self.value(source);
            return self.cast(words, value, span);
        } else if self.language == Fortran {
            self.declare_fortran(node, source);
            return Value::Blank;
        }
        let aliased = self.lookup(&source.word).filter(|_| source.op == Op::Name && words.contains('&'));
        let value = self.value(source);
        self.remember(node, source);
        self.declare_c(node, value, aliased, &*source.word == "(" && source.op == Op::Tuple);
        Value::Blank
    }

    /// An integer without a value is no parameter, which could be any fraction.
    fn unset_integer(&mut self, place: Place, span: Span) {
        let error = Error::at(span, format!("the value of the integer {} is not known", self.target));
        self.cells[place].value = self.unknown(error, &[]);
    }

    pub(super) fn cast(&mut self, words: &str, value: Value<'a>, span: Span) -> Value<'a> {
        let kind = number_type(words).unwrap_or(Type::Unsure);
        match value {
            _ if words.contains('*') || among("auto", words) => value,
            _ if words.split(' ').any(|word| among(word, vocabulary::NARROW)) => {
                self.unknown(unmodelled(span, format!("the type {}", quoted(words.trim()))), &[value])
            }
            Value::Array(_) if self.language == Fortran => {
                self.typed(&value, Some(kind), span).unwrap_or_else(|error| self.unknown(error, &[]))
            }
            _ => {
                let place = self.cell(value, Some(kind), span);
                self.at(place)
            }
        }
    }

    pub(super) fn declare_c(
        &mut self,
        node: &'a Node,
        value: Value<'a>,
        aliased: Option<Place>,
        is_constructed: bool,
    ) {
        let (words, span) = (&*node.items[0].word, node.span);
        let has = |any: &str| words.split(' ').any(|word| among(word, any));
        let kind = match &value {
            Value::Number(number) if has("auto") => Some(number.kind),
            _ => Some(number_type(words).unwrap_or(Type::Unsure)).filter(|_| !has("* auto")),
        };
        let is_pointer = has("*") || (has("[]") && self.flavour(&value) == Some(Flavour::Raw));
        let (first, is_empty) = (self.cells.len(), matches!(value, Value::Blank));
        let source = value.clone();
        let value = match value {
            _ if let Some(place) = aliased => {
                self.records[self.scope].fields.insert(node.word.clone(), place);
                return;
            }
            Value::Number(_) | Value::Unknown(_)
                if has("& &&") && (!has("const") || matches!(node.items[2].op, Op::Index | Op::Field)) =>
            {
                let error = unmodelled(span, "this reference");
                let target = self.lookup(&node.items[2].root().word).map_or(value, Value::Pointer);
                if !has("const") {
                    self.spoil(&target, &error, true);
                }
                Err(error)
            }
            _ if has("union") => Err(unmodelled(span, "a union")),
            _ if (has("& &&") && (is_constructed || node.items[2].op == Op::List))
                || (has("Map Ref span mdspan") && !has("const")) =>
            {
                let error = unmodelled(span, "this reference");
                self.spoil(&value, &error, true);
                Ok(self.havoc(&node.items[2], error))
            }
            _ if is_pointer || has("& &&") => Ok(value),
            _ => self.initialised(node, value, kind, is_constructed),
        };
        let value = value.unwrap_or_else(|error| self.unknown(error, &[source]));
        let place = self.cell(Value::Blank, kind, span);
        self.records[self.scope].fields.insert(node.word.clone(), place);
        if !is_empty || matches!(value, Value::Array(_) | Value::Unknown(_)) {
            self.rebind(place, &node.word, value, false, span);
        } else if kind.is_some_and(|kind| kind < Type::Unsure) {
            self.unset_integer(place, span);
        }
        // What is static lives on from one call to the next.
        let (constant, brittle) = (
            has("const constexpr") && !is_pointer && !is_empty,
            has("static") && (!self.calls.is_empty() || self.loops > 0),
        );
        self.cells[first..].iter_mut().for_each(|cell| (cell.constant, cell.brittle) = (constant, brittle));
    }

    /// The value of a C variable that is no pointer.
    fn initialised(
        &mut self,
        node: &'a Node,
        value: Value<'a>,
        kind: Option<Type>,
        is_constructed: bool,
    ) -> Result<Value<'a>> {
        let (words, sizes, span) = (&*node.items[0].word, &node.items[1].items, node.span);
        let eigen = words.split(' ').find_map(vocabulary::eigen_shape);
        let flavour = if eigen.is_some() {
            Flavour::Matrix
        } else if among("[]", words) {
            Flavour::Raw
        } else {
            Flavour::Dense
        };
        let is_braced = self.is_list(&value);
        let given = if is_braced { self.members(&value, span)? } else { Vec::new() };
        let is_list = among("vector", words) && flavour == Flavour::Dense;
        let shape = match (eigen, &given[..]) {
            _ if among("typedef", words) || (is_list && among("[]", words)) => {
                return Err(unmodelled(span, "an array of this type"));
            }
            _ if !is_braced && !matches!(value, Value::Blank) => {
                let value = self.passed(value, self.line(span));
                return Ok(self.cast(words, value, span));
            }
            (Some(shape), _) if is_constructed && shape.contains(&0) && shape.len() == given.len() => {
                self.sizes(&given, span)?
            }
            (None, [_] | [_, _]) if is_constructed && is_list => {
                return self.repeated(given, words.matches("vector").count(), kind, span);
            }
            (_, [only]) if sizes.is_empty() && !is_list && !matches!(only, Value::Array(_)) => {
                return Ok(self.cast(words, only.clone(), span));
            }
            _ if is_constructed => return Err(unmodelled(span, "this constructor")),
            (Some(shape), []) if sizes.is_empty() => shape,
            _ if sizes.is_empty() => {
                return Ok(if is_braced { self.retyped(value, kind.filter(|_| is_list)) } else { value });
            }
            _ => {
                let room = self.room(sizes, kind, flavour, span)?;
                return self.brace(self.arrays.len() - 1, given, is_braced, span).map(|()| room);
            }
        };
        let room = self.view(Array {
            flavour,
            open: shape.contains(&0),
            kind: Some(if words.ends_with("i ") { Type::Integer } else { kind.unwrap_or(Type::Real) }),
            ..Array::default()
        });
        self.grow(self.arrays.len() - 1, &shape, span).map(|()| room)
    }

    /// `vector<double> b(3, 0.5)`, and a vector of such rows.
    fn repeated(
        &mut self,
        mut given: Vec<Value<'a>>,
        rank: usize,
        kind: Option<Type>,
        span: Span,
    ) -> Result<Value<'a>> {
        if let Some(row) = given.pop_if(|last| rank == 2 && self.flavour(last) == Some(Flavour::Tuple)) {
            given.extend(self.members(&row, span)?);
        }
        let (sides, entry) = given
            .split_at_checked(rank)
            .filter(|(_, entry)| entry.len() < 2)
            .ok_or_else(|| unmodelled(span, "this constructor"))?;
        let entry = entry.first().cloned().unwrap_or(Value::whole(0, Type::Integer, Span::NONE));
        let Ok(shape) = self.sizes(sides, span) else {
            let is_zero = self.number(&entry, span)?.whole == Some(0);
            return is_zero
                .then(|| self.view(Array { open: true, kind, ..Array::default() }))
                .ok_or_else(|| unmodelled(span, "this constructor"));
        };
        let entries = vec![Value::Number(self.number(&entry, span)?); self.size(&shape, span)?];
        let array = self.array(entries, &shape, Flavour::Dense, span);
        self.typed(&array, kind, span)
    }

    /// A copy of nested braces whose numbers have a type, or one that is not known.
    pub(super) fn retyped(&mut self, value: Value<'a>, kind: Option<Type>) -> Value<'a> {
        let (first, copy) = (self.cells.len(), self.copied(value, 0));
        for place in first..self.cells.len() {
            self.cells[place].kind = kind.or(Some(Type::Unsure));
            self.set(place, self.at(place), self.cells[place].span);
        }
        copy
    }

    /// C fills an array row by row, from a flat list or a list of rows. What is left out is zero.
    fn brace(&mut self, id: usize, mut given: Vec<Value<'a>>, is_braced: bool, span: Span) -> Result<()> {
        let Array { shape, open, flavour, .. } = self.arrays[id].clone();
        let row = |machine: &mut Self, value: &Value<'a>| machine.members(value, span).ok();
        // `std::array` may have one more pair of braces.
        if let ([only], Flavour::Dense) = (&given[..], flavour)
            && let Some(inner) = row(self, only)
            && (shape.len() == 1 || matches!(inner.first(), Some(Value::Array(_))))
        {
            given = inner;
        }
        if given.iter().any(|value| self.is_list(value)) {
            given.iter().try_for_each(|value| value.clone().known().map(drop))?;
        }
        let rows: Option<Vec<Vec<Value>>> = given.iter().map(|value| row(self, value)).collect();
        let longest = rows.iter().flatten().map(Vec::len).max().unwrap_or(given.len().isqrt());
        let width = shape.get(1).map_or(1, |&width| if width == 0 { longest } else { width }).max(1);
        let rows = rows
            .filter(|_| shape.len() == 2)
            .unwrap_or_else(|| given.chunks(width).map(<[_]>::to_vec).collect());
        if open && is_braced {
            self.arrays[id].open = false;
            self.grow(id, &[shape[0].max(rows.len()), width][..shape.len()], span)?;
        }
        if rows.len() > self.arrays[id].shape[0] || rows.iter().any(|row| row.len() > width) {
            return Err(Error::at(span, "there are more values here than the array holds"));
        }
        for (k, place) in self.arrays[id].cells.clone().into_iter().enumerate().filter(|_| is_braced) {
            let value = rows.get(k / width).and_then(|row| row.get(k % width)).cloned();
            self.set(place, value.unwrap_or(Value::whole(0, Type::Integer, Span::NONE)), span);
        }
        Ok(())
    }

    /// Fortran may give a name's type, its size and its value in separate statements.
    fn declare_fortran(&mut self, node: &'a Node, source: &'a Node) {
        let (words, sizes, span) = (&*node.items[0].word, &node.items[1].items, node.span);
        let place = match node.word.split_once('.') {
            // Its type is not known, and what is assigned to it tells its size.
            Some(_) => return,
            None if among(words, "dimension parameter allocate common") => self.variable(&node.word, span),
            None => {
                // Modules share a scope here, so a name that two declare is known only inside each.
                let old = self.records[self.scope]
                    .fields
                    .get(&node.word)
                    .filter(|&&old| self.scope == 0 && self.cells[old].kind.is_some());
                if old.is_some() && number_type(words).is_some() {
                    self.remember(node, source);
                    self.records[0].fields.remove(&node.word);
                    self.units.twice.push(node);
                }
                self.own(self.scope, &node.word, span)
            }
        };
        self.units.shared |= words == "common";
        let kind = number_type(words).or(self.cells[place].kind);
        self.cells[place].kind = kind;
        let room = (!sizes.is_empty()).then(|| {
            self.room(sizes, kind, Flavour::Dense, span).unwrap_or_else(|error| self.unknown(error, &[]))
        });
        match (self.at(place), room) {
            (Value::Array(id), Some(Value::Array(new)))
                if !self.calls.is_empty() && !self.arrays[id].open =>
            {
                let [old, new] = [id, new].map(|id| &self.arrays[id]);
                if old.shifts != new.shifts
                    || !(old.shape == new.shape
                        || (new.open
                            && old.shape.len() == new.shape.len()
                            && sizes.iter().all(|size| size.op == Op::Range)))
                {
                    self.forget(place, span, "an argument that is declared with another shape", true);
                }
            }
            (Value::Array(id), None) => {
                self.arrays[id].cells.iter().for_each(|&entry| self.cells[entry].kind = kind)
            }
            (Value::Blank, None) if kind == Some(Type::Integer) => self.unset_integer(place, span),
            (_, room) => room.into_iter().for_each(|room| self.cells[place].value = room),
        }
        if source.op != Op::Empty {
            let (value, old) = (self.value(source), self.at(place));
            match old {
                Value::Array(_) => {
                    self.overwrite(&old, &value, span).unwrap_or_else(|error| self.spoil(&old, &error, false))
                }
                _ => self.rebind(place, &node.word, value, false, span),
            }
            // A value given here is given once, not at each call.
            let entries =
                if let Value::Array(id) = old { self.arrays[id].cells.clone() } else { vec![place] };
            let (constant, brittle) =
                (among("parameter", words), !self.calls.is_empty() && words != "allocate");
            entries.into_iter().for_each(|entry| {
                (self.cells[entry].constant, self.cells[entry].brittle) = (constant, brittle)
            });
        }
    }
}
