//! The variables of a program, and what assigning to them does.

use super::Language::{self, *};
use super::blocks::Block;
use super::node::{Form, Node};
use super::statement::Declaration;
use super::value::{Array, Scalar, Value};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::unicode::is_name;
use crate::expr::{Expr, Kind};
use crate::limits;
use crate::read::gather::names::Name;
use crate::read::gather::{Definition, Sheet};
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// `None` if it is only declared; an error if what it holds is not understood.
    pub(super) value: Option<Result<Value>>,
    /// Its declared type: whether that is an integer.
    integer: Option<bool>,
    pub(super) constant: bool,
    pub(super) span: Span,
    /// When it was last assigned as a whole.
    pub(super) time: usize,
}

pub(super) struct Machine<'a> {
    pub(super) language: Language,
    pub(super) variables: HashMap<String, Variable>,
    /// The counters of loops and comprehensions.
    pub(super) bound: Vec<(String, Result<Value>)>,
    /// What `end` stands for in the indices being read.
    pub(super) ends: Vec<i64>,
    pub(super) functions: &'a HashMap<&'a str, &'a Block<'a>>,
    /// The variable being assigned, whose name its fields inherit.
    owner: String,
    pub(super) definitions: Vec<Definition>,
    versions: HashMap<String, usize>,
    pub(super) parameters: Vec<(String, Option<Expr>)>,
    pub(super) warnings: Vec<Error>,
    /// The methods that later assignments overwrote.
    pub(super) earlier: Vec<Sheet>,
    pub(super) steps: usize,
    /// The time when the function being read was entered.
    pub(super) entered: usize,
}

/// Starts the name of an array that has none.
pub(super) const UNNAMED: char = '#';

impl<'a> Machine<'a> {
    pub(super) fn new(
        language: Language,
        functions: &'a HashMap<&'a str, &'a Block<'a>>,
        steps: usize,
    ) -> Self {
        let (variables, bound, ends, owner, definitions, versions, parameters, warnings, earlier) =
            Default::default();
        Self {
            language,
            variables,
            bound,
            ends,
            functions,
            owner,
            definitions,
            versions,
            parameters,
            warnings,
            earlier,
            steps,
            entered: 0,
        }
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        match self.steps > limits::CODE_STEPS {
            true => Err(Error::new(format!("the code takes more than {} steps to read", limits::CODE_STEPS))
                .with_hint("keep only the lines that define the tableau")),
            false => Ok(()),
        }
    }

    pub(super) fn variable(&self, name: &str) -> Option<Result<Value>> {
        let counter = self.bound.iter().rfind(|(known, _)| known == name).map(|(_, value)| value.clone());
        counter.or_else(|| self.variables.get(name)?.value.clone())
    }

    fn entry(&mut self, name: &str, span: Span) -> &mut Variable {
        let blank = Variable { value: None, integer: None, constant: false, span, time: self.steps };
        self.variables.entry(name.to_owned()).or_insert(blank)
    }

    /// A name for one more value of a variable: `g`, then `g_2`.
    pub(super) fn fresh(&mut self, name: &str) -> String {
        let base = symbol(name);
        loop {
            let version = self.versions.entry(base.clone()).and_modify(|version| *version += 1).or_insert(1);
            let name = if *version == 1 { return base } else { format!("{base}_{version}") };
            if self.versions.insert(name.clone(), 1).is_none() {
                return name;
            }
        }
    }

    /// Marks a variable as not understood. With `in_place`, so are the arrays that share its cells.
    pub(super) fn spoil(&mut self, name: &str, error: &Error, in_place: bool) {
        let variable = self.entry(name, error.raw_span());
        match &variable.value {
            Some(Ok(Value::Array(array))) if in_place && array.len() > 0 => {
                array.fill(std::iter::repeat(Err(error.clone())))
            }
            Some(Err(_)) => {}
            _ => variable.value = Some(Err(error.clone())),
        }
    }

    pub(super) fn bind(&mut self, name: &str, value: Result<Value>, span: Span) {
        let Variable { value: old, integer, .. } = self.entry(name, span).clone();
        let value = value.and_then(|value| match (value, old) {
            (Value::Text(text), _) => Ok(Value::Text(text)),
            // Fortran assigns into the array that was declared.
            (value, Some(Ok(Value::Array(old)))) if self.language == Fortran && !old.open => self.write(&old, value, span).map(|()| Value::Array(old)),
            (Value::Scalar(scalar), _) if integer == Some(true) && scalar.whole.is_none() => Err(not_whole(span)),
            (Value::Scalar(scalar), _) => {
                let is_symbol = matches!(scalar.expr.kind(), Kind::Name(symbol) if **symbol == *name && !self.versions.contains_key(name));
                let defined = self.fresh(name);
                if !is_symbol {
                    self.definitions.push(Definition { name: defined.clone(), value: Ok(scalar.expr), span });
                }
                Ok(Value::Scalar(Scalar { expr: Expr::name(&defined, span), whole: scalar.whole, integer: integer.unwrap_or(scalar.integer) }))
            }
            (Value::Array(array), _) if matches!(self.language, Matlab | Fortran | Mathematica) => Ok(Value::Array(array.map(Ok))),
            (value, _) => Ok(value),
        });
        self.steps += 1;
        let time = self.steps;
        let variable = self.entry(name, span);
        (variable.value, variable.span, variable.time) = (Some(value), span, time);
    }

    /// Evaluates the value of `name`, so that any fields in it are named after it.
    pub(super) fn value_for(&mut self, name: &str, node: &Node) -> Result<Value> {
        let outer = std::mem::replace(&mut self.owner, name.to_owned());
        let value = self.value(node);
        self.owner = outer;
        value
    }

    /// Makes variables of the arrays in a dictionary or in a constructor's arguments; `None` if there are none.
    pub(super) fn record(&mut self, items: &[Node]) -> Option<Value> {
        let (mut found, mut after_matrix) = (false, false);
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            let (key, node) = match &item.form {
                Form::Pair(key, node) => (Some(key), &**node),
                // MATLAB's `struct('A', …)`.
                Form::Text(key) if self.language == Matlab && items.peek().is_some() => {
                    (Some(key), items.next()?)
                }
                _ => (None, item),
            };
            let is_named = matches!(&node.form, Form::Name(name) if Name::of(name).shape.is_some() || Name::of(name).is_matrix());
            let name = key.map_or_else(
                || self.owner.clone(),
                |key| format!("{}.{key}", self.owner).trim_start_matches('.').to_owned(),
            );
            let is_coefficients =
                key.is_some_and(|key| Name::of(key).shape.is_some() || Name::of(key).is_matrix());
            match (key, self.value_for(&name, node)) {
                (_, Ok(Value::Record)) => found = true,
                (Some(key), value @ Ok(Value::Scalar(_))) if key.ends_with("order") => {
                    self.bind(&name, value, node.span)
                }
                (Some(_), _) if is_named => {}
                (Some(_), value)
                    if matches!(value, Ok(Value::Array(_)))
                        || (is_coefficients && value.is_err() && !matches!(node.form, Form::Name(_))) =>
                {
                    self.bind(&name, value, node.span);
                    found = true;
                }
                (None, Ok(Value::Array(array)))
                    if node.is_literal() && (after_matrix || !array.is_vector()) =>
                {
                    self.bind(
                        &format!("{UNNAMED}{} {}", self.steps, if array.is_vector() { "" } else { &name }),
                        Ok(Value::Array(array)),
                        node.span,
                    );
                    (found, after_matrix) = (true, true);
                }
                _ => {}
            }
        }
        found.then_some(Value::Record)
    }

    pub(super) fn declare(&mut self, declaration: &Declaration) {
        let Declaration { name, dimensions, integer, constant, value, span } = declaration;
        // Fortran declares a name more than once: its type, then its size.
        let known = self
            .variables
            .remove(name)
            .filter(|_| self.language == Fortran && dimensions.is_empty() && value.is_none());
        let time = self.steps;
        self.variables.insert(
            name.clone(),
            Variable {
                value: known.and_then(|known| known.value),
                integer: *integer,
                constant: *constant,
                span: *span,
                time,
            },
        );
        let room = (!dimensions.is_empty()).then(|| self.room(dimensions, *integer == Some(true), *span));
        // The value may ask for the array's own shape.
        if let Some(Ok(room)) = &room {
            self.entry(name, *span).value = Some(Ok(Value::Array(room.clone())));
        }
        let value = value.as_ref().map(|node| self.value_for(name, node.as_ref().map_err(Error::clone)?));
        let value = match (room, value) {
            (None, None) => return,
            (None, Some(value)) => value,
            (Some(room), None) => room.map(Value::Array),
            (Some(room), Some(value)) => room.and_then(|room| self.initialised(room, value?, *span)),
        };
        self.entry(name, *span).value = None;
        self.bind(name, value, *span);
    }

    /// An array of zeros, left open where a size is not known.
    fn room(&mut self, dimensions: &[Option<Node>], integer: bool, span: Span) -> Result<Array> {
        let mut array = Array { flat: dimensions.len() == 1, integer, ..Array::default() };
        if dimensions.len() > 2 {
            return Err(Error::at(span, "an array with three indices is not understood"));
        }
        let mut sizes = [1, 1];
        for (k, dimension) in dimensions.iter().enumerate() {
            let size = dimension.as_ref().and_then(|node| match &node.form {
                Form::Range { start: Some(start), stop: Some(stop), .. } => {
                    array.shifts[k] =
                        self.whole(start).ok().filter(|start| start.unsigned_abs() < 1 << 20)? - 1;
                    self.whole(stop).ok()?.checked_sub(array.shifts[k])
                }
                _ => self.whole(node).ok(),
            });
            array.open |= size.is_none();
            sizes[k + 2 - dimensions.len()] = size.and_then(|size| usize::try_from(size).ok()).unwrap_or(0);
        }
        array.grow(sizes[0], sizes[1], span)?;
        self.spend(array.len()).map(|()| array)
    }

    fn initialised(&mut self, mut room: Array, value: Value, span: Span) -> Result<Value> {
        let Value::Array(mut given) = value else {
            return if self.language == C {
                Ok(value)
            } else {
                self.write(&room, value, span).map(|()| Value::Array(room))
            };
        };
        if self.language == Fortran && !room.open {
            return self.write(&room, Value::Array(given), span).map(|()| Value::Array(room));
        }
        // C fills a matrix row by row from a flat list, and what is left out is zero.
        if given.flat && !room.flat && self.language == C {
            let width = Some(room.width()).filter(|&width| width > 0).unwrap_or(given.len().isqrt().max(1));
            given = Array::of(given.cells().chunks(width).map(<[_]>::to_vec).collect());
        }
        if !room.open && (given.rows.len() > room.rows.len() || given.width() > room.width()) {
            return Err(Error::at(span, "there are more values here than the array holds"));
        }
        room.grow(given.rows.len(), given.width(), span)?;
        for (row, values) in room.rows.iter().zip(given.rows) {
            self.write(
                &Array { integer: room.integer, ..Array::flat(row[..values.len()].to_vec()) },
                Value::Array(Array::flat(values)),
                span,
            )?;
        }
        Ok(Value::Array(Array { open: false, ..room }))
    }

    /// Writes a value into the cells of an array, or of a part of one.
    pub(super) fn write(&mut self, target: &Array, value: Value, span: Span) -> Result<()> {
        self.spend(target.len())?;
        let given = value.array(span)?;
        let is_alike = given.rows.len() == target.rows.len() || given.is_vector();
        let contents = match given.contents() {
            single if single.len() == 1 => vec![single[0].clone(); target.len()],
            all if all.len() == target.len() && is_alike => all,
            all => {
                return Err(Error::at(
                    span,
                    format!("{} values do not fit into {} places of this shape", all.len(), target.len()),
                ));
            }
        };
        let typed = |scalar: Scalar| {
            if target.integer && scalar.whole.is_none() {
                Err(not_whole(span))
            } else {
                Ok(Scalar { integer: target.integer, ..scalar })
            }
        };
        // A flat list fills a Fortran matrix column by column.
        let order = if self.language == Fortran && given.flat { target.transposed() } else { target.clone() };
        order.fill(contents.into_iter().map(|content| content.and_then(typed)));
        Ok(())
    }

    /// Assigns to indexed places of a variable.
    pub(super) fn store(&mut self, name: &str, indices: &[&[Node]], value: Value, span: Span) -> Result<()> {
        let mut array = match self.variable(name).transpose()? {
            Some(Value::Array(array)) => array,
            Some(Value::Scalar(Scalar { whole: Some(0), .. })) | None => {
                Array { open: true, ..Array::default() }
            }
            _ => return Err(Error::at(span, format!("{} is not known to be an array", quoted(name)))),
        };
        let all: Vec<Node> = indices.concat();
        let length = if let Value::Array(given) = &value { given.len() } else { 1 };
        if array.open
            && all.iter().all(|index| matches!(index.form, Form::Range { start: None, stop: None, .. }))
            && (length > 1 || array.len() == 0)
        {
            self.bind(name, Ok(value), span);
            return Ok(());
        }
        if array.open || self.language == Matlab {
            self.make_room(&mut array, &all, length, span)?;
            self.spend(array.len() / 16)?;
            let time = self.steps;
            let variable = self.entry(name, span);
            (variable.value, variable.time) = (Some(Ok(Value::Array(array.clone()))), time);
        }
        for indices in indices {
            array = self.part(&array, indices, span)?.0;
        }
        self.write(&array, value, span)
    }
}

/// A variable's name in formulas: `self.lambda_` is `lambda`.
pub(super) fn symbol(name: &str) -> String {
    let last = name.rsplit('.').next().unwrap_or(name).trim_end_matches(['!', '_']);
    if is_name(last) { last.to_owned() } else { format!("x{last}") }
}

fn not_whole(span: Span) -> Error {
    Error::at(span, "a fraction is stored as an integer here, which cuts it off")
        .with_hint("give the variable a floating-point type")
}
