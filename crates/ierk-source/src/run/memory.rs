//! Values, and the cells that hold them. Variables, fields and entries are all cells, so views and aliases share them.

use super::Machine;
use crate::Language::*;
use crate::Word;
use crate::syntax::Node;
use ierk_family::error::{Error, Result, Span};
use ierk_family::expr::Expr;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub(super) type Place = usize;

/// A number's type. An operation has the later one of its operands'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Type {
    Integer,
    Unsigned,
    /// Declared outside the file, and holding a whole number.
    Unsure,
    Real,
}

#[derive(Clone)]
pub(super) struct Number {
    pub(super) expr: Expr,
    pub(super) whole: Option<i64>,
    pub(super) kind: Type,
}

#[derive(Clone, Default)]
pub(super) enum Value<'a> {
    /// Not assigned yet.
    #[default]
    Blank,
    Number(Number),
    Truth(bool),
    Text(Word),
    /// A name that the file does not define: a module, a function, a type or a parameter. `?` starts an argument's.
    Outside(Word, Span),
    Array(usize),
    Record(usize),
    /// With the scope that it sees.
    Function(&'a Node, usize),
    /// Only ever part of what an unknown value may reach.
    Pointer(Place),
    /// Why, and what a change to it may change as well.
    Unknown(Rc<(Error, Vec<Value<'a>>)>),
}

#[derive(Clone)]
pub(super) struct Cell<'a> {
    pub(super) value: Value<'a>,
    pub(super) kind: Option<Type>,
    pub(super) constant: bool,
    /// Whether it may share memory with another cell, so that no store into it can be followed.
    pub(super) brittle: bool,
    pub(super) time: usize,
    pub(super) span: Span,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Flavour {
    #[default]
    Dense,
    /// Holds any values, and can change its length.
    List,
    Tuple,
    /// SymPy's and Eigen's, whose `*` is the matrix product.
    Matrix,
    /// C's own arrays, which are passed as pointers.
    Raw,
}

#[derive(Clone, Default)]
pub(super) struct Array {
    /// Row by row.
    pub(super) cells: Vec<Place>,
    pub(super) shape: Vec<usize>,
    pub(super) flavour: Flavour,
    /// How far Fortran's lower bounds are from 1.
    pub(super) shifts: [i64; 2],
    /// Whether its size is only known from the entries that are assigned.
    pub(super) open: bool,
    pub(super) kind: Option<Type>,
    /// Why not even its length is known.
    pub(super) lost: Option<Error>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Plain,
    Class,
    /// The scope of a pair of braces.
    Block,
    /// The arguments of a call that takes a tableau.
    Handed,
}

/// A scope, class, object, structure or dictionary.
#[derive(Clone, Default)]
pub(super) struct Record {
    pub(super) fields: HashMap<Word, Place>,
    pub(super) role: Role,
    /// The scope around it.
    pub(super) outer: Option<usize>,
    /// The classes that it inherits from, the nearest first.
    pub(super) bases: Vec<usize>,
    pub(super) label: String,
    pub(super) context: String,
}

impl Value<'_> {
    pub(super) fn whole(whole: i64, kind: Type, span: Span) -> Self {
        Self::Number(Number { expr: Expr::number(whole.into(), span), whole: Some(whole), kind })
    }

    /// The type that it gives to an array. One that is not known may be an integer.
    pub(super) fn kind(&self) -> Type {
        match self {
            Self::Number(number) => number.kind,
            Self::Unknown(_) => Type::Integer,
            _ => Type::Real,
        }
    }

    pub(super) fn known(self) -> Result<Self> {
        if let Self::Unknown(unknown) = &self { Err(unknown.0.clone()) } else { Ok(self) }
    }
}

impl<'a> Machine<'a> {
    pub(super) fn cell(&mut self, value: Value<'a>, kind: Option<Type>, span: Span) -> Place {
        self.steps += 1;
        let value = self.coerced(value, kind, span);
        self.cells.push(Cell { value, kind, constant: false, brittle: false, time: self.steps, span });
        self.cells.len() - 1
    }

    pub(super) fn at(&self, place: Place) -> Value<'a> {
        self.cells[place].value.clone()
    }

    pub(super) fn contents(&self, places: &[Place]) -> Vec<Value<'a>> {
        places.iter().map(|&place| self.at(place)).collect()
    }

    /// `None` for what is no array.
    pub(super) fn flavour(&self, value: &Value) -> Option<Flavour> {
        if let Value::Array(id) = *value { Some(self.arrays[id].flavour) } else { None }
    }

    pub(super) fn is_list(&self, value: &Value) -> bool {
        matches!(self.flavour(value), Some(Flavour::List | Flavour::Tuple))
    }

    pub(super) fn view(&mut self, array: Array) -> Value<'a> {
        self.steps += array.cells.len() / 8;
        self.arrays.push(array);
        Value::Array(self.arrays.len() - 1)
    }

    /// A new array. Unless it is a list, it takes its type from its entries.
    pub(super) fn array(
        &mut self,
        values: Vec<Value<'a>>,
        shape: &[usize],
        flavour: Flavour,
        span: Span,
    ) -> Value<'a> {
        let is_typed = flavour == Flavour::Dense && !matches!(self.language, Matlab | Mathematica);
        let kind = values.iter().map(Value::kind).max().filter(|_| is_typed);
        let cells = values.into_iter().map(|value| self.cell(value, kind, span)).collect();
        self.view(Array { cells, shape: shape.to_vec(), flavour, kind, ..Array::default() })
    }

    pub(super) fn list(&mut self, values: Vec<Value<'a>>, flavour: Flavour, span: Span) -> Value<'a> {
        let length = values.len();
        self.array(values, &[length], flavour, span)
    }

    pub(super) fn record(&mut self, record: Record) -> usize {
        self.records.push(record);
        self.records.len() - 1
    }

    /// An unknown value that may be, or lie in, any of `sources`.
    pub(super) fn unknown(&mut self, error: Error, sources: &[Value<'a>]) -> Value<'a> {
        let (mut reach, mut seen) = (Vec::new(), HashSet::new());
        for source in sources.iter().filter(|_| matches!(self.language, Python | Julia | C)) {
            let all = if let Value::Unknown(unknown) = source {
                &unknown.1[..]
            } else {
                std::slice::from_ref(source)
            };
            reach.extend(
                all.iter().filter(|value| identity(value).is_some_and(|id| seen.insert(id))).cloned(),
            );
        }
        self.steps += reach.len();
        Value::Unknown(Rc::new((error, reach)))
    }

    fn coerced(&mut self, value: Value<'a>, kind: Option<Type>, span: Span) -> Value<'a> {
        let number = match (&value, kind) {
            (Value::Number(_), Some(_)) | (Value::Outside(..), Some(Type::Integer | Type::Unsigned)) => {
                self.number(&value, span)
            }
            _ => return value,
        };
        let typed = number.and_then(|number| match kind.unwrap_or(number.kind) {
            Type::Unsure => Ok(Number { kind: number.kind.max(Type::Unsure), ..number }),
            Type::Real => Ok(Number { kind: Type::Real, ..number }),
            kind if number.whole.map_or(number.kind == kind, |whole| whole >= 0 || kind == Type::Integer) => {
                Ok(Number { kind, ..number })
            }
            _ => Err(Error::at(span, "a fraction is stored as an integer here, which cuts it off")
                .with_hint("give the variable a floating-point type")),
        });
        typed.map_or_else(|error| self.unknown(error, &[]), Value::Number)
    }

    /// Every store goes through here.
    pub(super) fn set(&mut self, place: Place, value: Value<'a>, span: Span) {
        let Cell { value: old, kind, constant, brittle, .. } = self.cells[place].clone();
        let doubt = self.doubt.as_ref().map(|why| format!("{} is assigned {why}", self.target));
        let hidden =
            || format!("{} is constant here, or may share its memory with something else", self.target);
        let value = match doubt.or_else(|| (constant || brittle).then(hidden)) {
            Some(why) => {
                let error =
                    old.clone().known().err().filter(|_| !brittle).unwrap_or_else(|| Error::at(span, why));
                self.unknown(error, &[old, value])
            }
            None => self.coerced(value, kind, span),
        };
        self.steps += 1;
        self.cells[place] = Cell { value, kind, constant, brittle, time: self.steps, span };
    }

    /// Makes unknown all that can be changed through `value`; for good, if `freeze`.
    pub(super) fn spoil(&mut self, value: &Value<'a>, error: &Error, freeze: bool) {
        let (mut pending, mut seen) = (vec![value.clone()], HashSet::new());
        while let Some(value) = pending.pop().filter(|_| !self.is_spent()) {
            self.steps += 1;
            match value {
                _ if identity(&value).is_some_and(|id| !seen.insert(id)) => {}
                Value::Unknown(unknown) => pending.extend(unknown.1.iter().cloned()),
                Value::Function(..) => pending.push(self.call_blindly(&value, error)),
                Value::Record(id) => {
                    let mut fields: Vec<_> =
                        self.lineage(id).into_iter().flat_map(|id| self.fields(id)).collect();
                    fields.retain(|&(_, place)| !matches!(self.cells[place].value, Value::Function(..)));
                    pending.extend(fields.into_iter().map(|(_, place)| Value::Pointer(place)));
                }
                Value::Array(id) => {
                    let Array { cells, flavour, open, lost, .. } = &mut self.arrays[id];
                    let is_constant = cells.first().is_some_and(|&first| self.cells[first].constant);
                    if (*open || *flavour == Flavour::List) && !is_constant {
                        lost.get_or_insert_with(|| error.clone());
                    }
                    let places = cells.iter().map(|&place| {
                        if *flavour == Flavour::Tuple {
                            self.cells[place].value.clone()
                        } else {
                            Value::Pointer(place)
                        }
                    });
                    pending.extend(places);
                }
                Value::Pointer(place) if !self.cells[place].constant => {
                    let old = self.at(place);
                    // Declared arrays and structures keep their cells, which can be assigned anew.
                    let stays = matches!(
                        (&old, self.language),
                        (Value::Unknown(_), _) | (Value::Array(_), Fortran | C) | (Value::Record(_), Fortran)
                    );
                    if !stays {
                        self.cells[place].value = self.unknown(error.clone(), std::slice::from_ref(&old));
                    }
                    (self.cells[place].time, self.cells[place].brittle) =
                        (self.steps, self.cells[place].brittle || freeze);
                    pending.push(old);
                }
                _ => {}
            }
        }
    }

    /// Gives up a variable because of a construct that is not modelled.
    pub(super) fn forget(&mut self, place: Place, span: Span, what: &str, freeze: bool) {
        self.spoil(&Value::Pointer(place), &super::unmodelled(span, what), freeze);
    }

    /// A copy that shares nothing with `value`.
    pub(super) fn copied(&mut self, value: Value<'a>, depth: usize) -> Value<'a> {
        let copy = |machine: &mut Self, place: &mut Place| {
            let Cell { value, kind, span, .. } = machine.cells[*place].clone();
            let value = machine.copied(value, depth + 1);
            *place = machine.cell(value, kind, span);
        };
        match value {
            Value::Array(_) | Value::Record(_) if depth > 8 || self.is_spent() => {
                self.unknown(Error::new("this is nested too deeply to be copied"), &[value])
            }
            // In C's braces, an array's name is a pointer to it.
            Value::Array(id) if self.is_pointed_to(id) => value,
            Value::Array(id) => {
                let mut array = self.arrays[id].clone();
                array.cells.iter_mut().for_each(|place| copy(self, place));
                self.view(array)
            }
            Value::Record(id) if self.records[id].role != Role::Class => {
                let mut fields = self.fields(id);
                fields.iter_mut().for_each(|(_, place)| copy(self, place));
                Value::Record(
                    self.record(Record { fields: fields.into_iter().collect(), ..self.records[id].clone() }),
                )
            }
            _ => value,
        }
    }

    fn is_pointed_to(&self, id: usize) -> bool {
        let Array { cells, flavour, .. } = &self.arrays[id];
        *flavour == Flavour::Raw && cells.first().is_none_or(|&first| self.cells[first].brittle)
    }

    /// A record's own fields, in the order of their making.
    pub(super) fn fields(&mut self, id: usize) -> Vec<(Word, Place)> {
        let mut fields: Vec<_> =
            self.records[id].fields.iter().map(|(name, &place)| (name.clone(), place)).collect();
        fields.sort_by(|x, y| (x.1, &x.0).cmp(&(y.1, &y.0)));
        self.steps += fields.len() / 4;
        fields
    }

    /// A record, and the classes that it inherits from.
    pub(super) fn lineage(&self, id: usize) -> Vec<usize> {
        [&[id], &self.records[id].bases[..]].concat()
    }

    pub(super) fn is_class(&self, value: &Value) -> bool {
        matches!(*value, Value::Record(id) if self.records[id].role == Role::Class)
    }

    /// The value of a variable that is in scope.
    pub(super) fn held(&self, name: &str) -> Option<Value<'a>> {
        self.lookup(name).map(|place| self.at(place))
    }

    pub(super) fn field(&self, id: usize, name: &str) -> Option<Place> {
        [&id]
            .into_iter()
            .chain(&self.records[id].bases)
            .find_map(|&id| self.records[id].fields.get(name).copied())
    }

    /// The record's own cell of this name, made if need be.
    pub(super) fn own(&mut self, id: usize, name: &str, span: Span) -> Place {
        self.records[id].fields.get(name).copied().unwrap_or_else(|| {
            let place = self.cell(Value::Blank, None, span);
            self.records[id].fields.insert(name.into(), place);
            place
        })
    }

    /// The entries of a number, an array or a list of equal rows.
    pub(super) fn grid(&mut self, value: &Value<'a>, span: Span) -> Result<Array> {
        let Value::Array(id) = value else {
            let number = self.number(value, span)?;
            return Ok(Array {
                cells: vec![self.cell(Value::Number(number), None, span)],
                ..Array::default()
            });
        };
        let array = self.intact(*id, span)?.clone();
        self.steps += array.cells.len() / 8;
        let row = |&place: &Place| {
            if let Value::Array(row) = self.cells[place].value { Some(self.intact(row, span)) } else { None }
        };
        let rows = array.cells.iter().filter_map(row).collect::<Result<Vec<&Array>>>()?;
        let Some(first) = rows.first() else { return Ok(array) };
        let is_flat = |row: &&Array| {
            row.shape == [first.cells.len()]
                && row.cells.iter().all(|&place| !matches!(self.cells[place].value, Value::Array(_)))
        };
        if [rows.len()] != array.shape[..]
            || rows.len() * first.cells.len() > 1 << 16
            || !rows.iter().all(is_flat)
        {
            return Err(Error::at(span, "these rows are not all lists of one length"));
        }
        let cells = rows.iter().flat_map(|row| row.cells.iter().copied()).collect();
        Ok(Array { cells, shape: vec![rows.len(), first.cells.len()], ..array })
    }

    /// An array whose size is known.
    pub(super) fn intact(&self, id: usize, span: Span) -> Result<&Array> {
        let array = &self.arrays[id];
        let open = || array.open.then(|| Error::at(span, "the size of this array is not known"));
        array.lost.clone().or_else(open).map_or(Ok(array), Err)
    }
}

fn identity(value: &Value) -> Option<(u8, usize)> {
    match *value {
        Value::Array(id) => Some((0, id)),
        Value::Record(id) => Some((1, id)),
        Value::Pointer(place) => Some((2, place)),
        Value::Function(node, _) => Some((3, std::ptr::from_ref(node).addr())),
        _ => None,
    }
}

impl Array {
    pub(super) fn is_list(&self) -> bool {
        matches!(self.flavour, Flavour::List | Flavour::Tuple)
    }

    pub(super) fn is_vector(&self) -> bool {
        self.shape.iter().filter(|&&side| side != 1).count() < 2
    }

    pub(super) fn transposed(&self) -> Self {
        let &[rows, columns] = &self.shape[..] else { return self.clone() };
        let cells = (0..self.cells.len()).map(|k| self.cells[k % rows * columns + k / rows]).collect();
        Self { cells, shape: vec![columns, rows], shifts: [0; 2], ..self.clone() }
    }
}
