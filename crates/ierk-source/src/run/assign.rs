//! Assignments.

use super::memory::{Array, Flavour, Number, Place, Record, Role, Type, Value};
use super::vocabulary;
use super::{Machine, unmodelled};
use crate::Language::*;
use crate::among;
use crate::syntax::{Node, Op};
use ierk_family::error::{Error, Result, Span, quoted};

impl<'a> Machine<'a> {
    /// The cell that assigning to a name writes.
    pub(super) fn variable(&mut self, name: &str, span: Span) -> Place {
        let home = self.scopes().find(|&scope| self.records[scope].role != Role::Block).unwrap_or(0);
        let holder = self.scopes().find(|&scope| self.records[scope].fields.contains_key(name));
        let scope = match self.language {
            Python => self.scope,
            // Nested functions share the variables of those around them.
            Julia | Matlab => holder
                .filter(|&holder| holder > 0 && self.records[holder].role != Role::Class)
                .unwrap_or(self.scope),
            _ => holder.unwrap_or(home),
        };
        if self.language == Julia && home == 0 && scope > 0 && holder == Some(0) {
            let global = self.own(0, name, span);
            self.forget(global, span, "assigning to a global in a loop without `global`", false);
        }
        let place = self.own(scope, name, span);
        if self.language == Fortran && holder.is_none() {
            let letter = format!("#{}", name.chars().next().unwrap_or_default());
            let rule = self.lookup(&letter).and_then(|place| self.cells[place].kind);
            // An excerpt may have left its declarations behind.
            let integer = if self.scope == 0 && !self.units.is_whole { Type::Unsure } else { Type::Integer };
            self.cells[place].kind =
                rule.or(Some(if among(&letter, "#i #j #k #l #m #n") { integer } else { Type::Real }));
        }
        place
    }

    pub(super) fn import(&mut self, name: &str, path: &Node) -> Value<'a> {
        let module = path.word.trim_end_matches(".*").trim_start_matches("nodepy.");
        if name == "*" {
            self.spoil_all(&Error::at(self.line(path.span), "this import may replace any variable"));
            self.star = if vocabulary::is_module(module) { module.into() } else { self.star.clone() };
        } else {
            // What comes from an unknown module is a parameter, and never a known function.
            let path = if vocabulary::is_module(module) { module.into() } else { format!("?{name}") };
            let (place, span) = (self.own(self.scope, name, Span::NONE), self.line(Span::NONE));
            self.cells[place].value = Value::Outside(path.into(), span);
        }
        Value::Blank
    }

    pub(super) fn assignment(&mut self, sign: &'a str, target: &'a Node, source: &'a Node) -> Value<'a> {
        let span = target.span.to(source.span);
        // Whether evaluating the target twice comes to the same.
        let is_plain = target
            .walk()
            .skip(1)
            .all(|part| part.op != Op::Assign && (part.op != Op::Call || self.language == Matlab));
        if sign == "data" {
            self.fill(target, source, span).unwrap_or_else(|error| drop(self.havoc(target, error)));
            return Value::Blank;
        } else if among(sign, "= := .=") {
            // Python's `x = y = 1` stores from the left.
            let (mut targets, mut source) = (vec![target], source);
            while let (Python, (Op::Assign, "=", [next, rest])) = (self.language, source.parts()) {
                targets.push(next);
                source = rest;
            }
            let is_delayed = sign == ":=" && self.language == Mathematica;
            let has_effect = is_delayed && source.walk().any(|part| part.op == Op::Assign);
            let value = if has_effect { self.deferred(source, true) } else { self.value(source) };
            for target in targets {
                self.remember(target, source);
                self.store(target, value.clone(), sign);
            }
            if let Some(place) = self.lookup(&target.root().word).filter(|_| is_delayed) {
                self.delayed.extend(
                    source.walk().filter(|name| name.op == Op::Name).map(|name| (name.word.clone(), place)),
                );
            }
            // In C, an assignment has the value that was stored.
            return match self.language {
                C if is_plain => self.value(target),
                C => self.unknown(unmodelled(span, "the value of this assignment"), &[value]),
                _ => value,
            };
        }
        let (old, change, operator) = (self.value(target), self.value(source), &sign[..sign.len() - 1]);
        let new = match self.flavour(&old).filter(|_| self.language == Python) {
            Some(Flavour::Dense) => self
                .combine(operator, &old, &change, span)
                .and_then(|new| self.overwrite(&old, &new, span))
                .map(|()| old.clone()),
            Some(Flavour::List | Flavour::Matrix) => Err(unmodelled(span, quoted(sign))),
            _ => self.combine(operator, &old, &change, span),
        };
        let new = new
            .and_then(|new| is_plain.then_some(new).ok_or_else(|| unmodelled(span, "this assignment")))
            .unwrap_or_else(|error| {
                if self.language == Python || sign.starts_with('.') {
                    self.spoil(&old, &error, false);
                }
                // A list takes in the members of the other.
                if self.is_list(&old) && self.holds_matrix(&change, 0) {
                    self.spoil(&change, &error, true);
                }
                self.unknown(error, std::slice::from_ref(&old))
            });
        self.store(target, new.clone(), sign);
        if among(sign, "++ --") {
            self.unknown(unmodelled(span, format!("the value of {}", quoted(sign))), &[old])
        } else {
            new
        }
    }

    /// Fortran's `data` fills by columns, and Eigen's `<<` by rows.
    fn fill(&mut self, targets: &'a Node, source: &'a Node, span: Span) -> Result<()> {
        let (values, mut places) = (self.values(&source.items), Vec::new());
        for target in &targets.items {
            match (target.parts(), self.held(&target.root().word)) {
                ((Op::Name, ..), Some(Value::Array(id))) if self.language == C => {
                    places.extend(&self.intact(id, span)?.cells)
                }
                ((Op::Name, ..), Some(Value::Array(id))) => {
                    places.extend(self.intact(id, span)?.transposed().cells)
                }
                ((Op::Name, name, _), _) => places.push(self.variable(name, span)),
                ((Op::Call, _, [_, indices @ ..]), Some(Value::Array(id))) => {
                    places.extend(self.select(id, indices, Some(1), span)?.0.transposed().cells)
                }
                _ => return Err(unmodelled(target.span, "this list of places")),
            }
        }
        self.write(&places, values, span)
    }

    fn write(&mut self, places: &[Place], values: Vec<Value<'a>>, span: Span) -> Result<()> {
        let (given, room) = (values.len(), places.len());
        if given != room {
            return Err(Error::at(
                span,
                format!("{given} values do not fit into {room} places of this shape"),
            ));
        }
        places.iter().zip(values).for_each(|(&place, value)| self.set(place, value, span));
        Ok(())
    }

    /// Stores a value into a part of an array.
    fn spread(&mut self, target: &Array, value: &Value<'a>, span: Span) -> Result<()> {
        let sides = |array: &Array| array.shape.iter().copied().filter(|&side| side != 1).collect::<Vec<_>>();
        let values = match value {
            _ if target.shape.is_empty()
                && (target.is_list() || self.language == Julia || !matches!(value, Value::Array(_))) =>
            {
                Ok(vec![value.clone()])
            }
            _ if target.is_list() => self.members(value, span),
            _ => match self.grid(value, span)? {
                grid if grid.cells.len() == 1 => Ok(vec![self.at(grid.cells[0]); target.cells.len()]),
                grid if sides(&grid) == sides(target) || grid.cells.len() != target.cells.len() => {
                    Ok(self.contents(&grid.cells))
                }
                _ => Err(Error::at(span, "the two sides of this assignment differ in shape")),
            },
        };
        self.write(&target.cells, values?, span)
    }

    /// Writes into all the cells of an array, which takes the value's shape if it has none.
    pub(super) fn overwrite(&mut self, array: &Value<'a>, value: &Value<'a>, span: Span) -> Result<()> {
        let Value::Array(id) = *array else { return Err(unmodelled(span, "this assignment")) };
        if self.arrays[id].open && self.arrays[id].cells.is_empty() && matches!(value, Value::Truth(_)) {
            return Ok(());
        } else if self.arrays[id].open && !matches!(value, Value::Number(Number { whole: Some(0), .. })) {
            let grid =
                Some(self.grid(value, span)?).filter(|grid| !grid.shape.is_empty() && self.doubt.is_none());
            let shape = grid.ok_or_else(|| Error::at(span, "the size of this array is not known"))?.shape;
            self.arrays[id] = Array { kind: self.arrays[id].kind, ..Array::default() };
            self.grow(id, &shape, span)?;
        }
        let target = Array {
            shape: self.arrays[id].shape.iter().copied().chain(self.arrays[id].open.then_some(1)).collect(),
            ..self.arrays[id].clone()
        };
        self.spread(&target, value, span)
    }

    /// What assigning or passing a value hands on: MATLAB, Fortran, Mathematica and C++ copy.
    pub(super) fn passed(&mut self, value: Value<'a>, span: Span) -> Value<'a> {
        match (&value, self.language) {
            (_, Python | Julia) => value,
            (Value::Array(id), C) if self.arrays[*id].flavour == Flavour::Raw => value,
            (Value::Record(id), C)
                if self.records[*id].role == Role::Plain
                    && self.calls.is_empty()
                    && self.records[*id]
                        .fields
                        .values()
                        .any(|&place| self.cells[place].span.to(span) != span) =>
            {
                self.unknown(unmodelled(span, "a copy of a structure, which may be a pointer,"), &[value])
            }
            _ => self.copied(value, 0),
        }
    }

    pub(super) fn store(&mut self, target: &'a Node, value: Value<'a>, sign: &str) {
        let (span, root) = (target.span, target.root());
        self.target = quoted(if target.op == Op::Field { &target.word } else { &root.word });
        self.outdate(&root.word, span);
        let mut holder = Value::Blank;
        let Err(error) = self.try_store(target, &value, sign, &mut holder) else { return };
        self.spoil(&holder, &error, false);
        if target.op == Op::Field && matches!(value, Value::Array(_) | Value::Record(_)) {
            self.stowed.entry(target.word.clone()).or_default().push(value.clone());
        }
        // The holder may now hold the value, and a later store through it change that.
        if matches!(value, Value::Array(_) | Value::Record(_) | Value::Unknown(_))
            && matches!(self.language, Python | Julia | C)
        {
            match self.lookup(&root.word).filter(|_| root.op == Op::Name) {
                Some(place) if let old @ (Value::Unknown(_) | Value::Outside(..)) = self.at(place) => {
                    let error = old.clone().known().err().unwrap_or(error.clone());
                    self.cells[place].value = self.unknown(error, &[old, value]);
                }
                // Entries are copied into an array of numbers.
                _ if self.flavour(&holder).is_some_and(|flavour| flavour != Flavour::List) => {}
                _ => self.spoil(&value, &error, true),
            }
        }
        // `Part[A, 2, 1] = …` and `at(A, 2, 1) = …` store into an argument.
        if let (Op::Call, _, [_, first, ..]) = target.parts()
            && matches!(self.language, C | Mathematica)
            && !matches!(holder, Value::Array(id) if !self.arrays[id].open)
            && first.op == Op::Name
            && matches!(self.held(&first.word), Some(Value::Array(_)))
        {
            self.havoc(first, error.clone());
        }
        match (root.op, holder) {
            (Op::Name, Value::Array(_) | Value::Record(_)) => {}
            (Op::Name, Value::Unknown(_) | Value::Outside(..))
                if matches!(self.language, Python | Julia | C) => {}
            (Op::Name, _) => {
                let place = self.lookup(&root.word).unwrap_or_else(|| self.variable(&root.word, span));
                self.spoil(&Value::Pointer(place), &error, false);
            }
            _ => drop(self.havoc(target, error)),
        }
    }

    /// Gives up what Mathematica's `:=` made depend on a name, and what depends on that in turn.
    fn outdate(&mut self, name: &str, span: Span) {
        let mut changed: Vec<Place> = Vec::new();
        for (used, dependent) in self.delayed.clone() {
            if *used == *name || self.lookup(&used).is_some_and(|place| changed.contains(&place)) {
                self.forget(dependent, span, "a change to what `:=` depends on", false);
                changed.push(dependent);
            }
            self.steps += 1 + changed.len() / 64;
        }
    }

    /// `holder` is left as what must be given up if this fails.
    fn try_store(
        &mut self,
        target: &'a Node,
        value: &Value<'a>,
        sign: &str,
        holder: &mut Value<'a>,
    ) -> Result<()> {
        let (span, language) = (target.span, self.language);
        let place = match target.parts() {
            (Op::Name, name, _) => self
                .lookup(name)
                .filter(|_| sign.starts_with('.'))
                .unwrap_or_else(|| self.variable(name, span)),
            (Op::Block, "(", [inner]) => return self.try_store(inner, value, sign, holder),
            (Op::Binary, "::", [name, kind]) if self.type_named(&kind.word) == Some(Type::Real) => {
                self.variable(&name.word, span)
            }
            (Op::Field, name, [owner]) => {
                *holder = self.container(owner, true);
                let Value::Record(id) = *holder else { return Err(unmodelled(span, "this assignment")) };
                let place = self.own(id, name, span);
                self.cells[place].kind = self.cells[place].kind.or(self.field_type(name));
                place
            }
            (Op::Index | Op::Call, ..) => return self.store_entries(target, value, sign, holder),
            (Op::Tuple | Op::List | Op::Matrix, _, items) => {
                let targets = if let (Op::Matrix, [row]) = (target.op, items) { &row.items } else { items };
                let is_listed = language != Matlab || self.is_list(value);
                let members = self.members(value, span).and_then(|members| {
                    Some(members)
                        .filter(|all| {
                            is_listed
                                && (all.len() == targets.len()
                                    || (all.len() > targets.len() && language != Python))
                        })
                        .ok_or_else(|| unmodelled(span, "this assignment"))
                });
                let members = members.unwrap_or_else(|error| {
                    vec![self.unknown(error, std::slice::from_ref(value)); targets.len()]
                });
                targets.iter().zip(members).for_each(|(target, member)| self.store(target, member, sign));
                return Ok(());
            }
            _ => {
                *holder = self.value(target);
                return Err(unmodelled(span, "this assignment"));
            }
        };
        *holder = self.at(place);
        if sign.starts_with('.') || (language == Fortran && matches!(holder, Value::Array(_))) {
            return self.overwrite(holder, value, span);
        }
        let value = match value {
            // MATLAB's `x = f(…)` takes the first of several results.
            Value::Array(id) if language == Matlab && self.arrays[*id].is_list() => {
                self.at(self.arrays[*id].cells[0])
            }
            Value::Array(id) if language == C && self.arrays[*id].is_list() => {
                self.retyped(value.clone(), self.cells[place].kind)
            }
            _ => self.passed(value.clone(), self.line(span)),
        };
        self.rebind(place, &target.word, value, sign == "for", span);
        Ok(())
    }

    pub(super) fn rebind(
        &mut self,
        place: Place,
        name: &str,
        value: Value<'a>,
        is_counter: bool,
        span: Span,
    ) {
        // Mathematica puts a later value into the formulas that hold its name.
        if let Some(symbol) = self.symbols.free.get(name).cloned().filter(|_| self.language == Mathematica) {
            match self
                .number(&value, span)
                .ok()
                .filter(|_| self.doubt.is_none() && matches!(self.at(place), Value::Blank))
            {
                Some(number) => self.symbols.definitions.push((symbol, number.expr)),
                None => self.spoil_all(&unmodelled(span, "this change to a name that earlier formulas hold")),
            }
        }

        self.set(place, value, span);
        if !is_counter && self.calls.is_empty() && self.cells[place].kind != Some(Type::Integer) {
            self.cells[place].value = self.defined(name, self.at(place), span);
        }
    }

    pub(super) fn field_type(&self, name: &str) -> Option<Type> {
        let kind = if self.survey.integers.contains(name) { Type::Integer } else { Type::Unsure };
        matches!(self.language, C | Fortran).then_some(kind)
    }

    /// The array or record that is about to be stored into. One that the file does not define is made here.
    fn container(&mut self, node: &'a Node, is_record: bool) -> Value<'a> {
        let place = match node.parts() {
            (Op::Name, name, _) => self.lookup(name).unwrap_or_else(|| self.variable(name, node.span)),
            (Op::Field, name, [owner]) => match self.container(owner, true) {
                Value::Record(id) => self.field(id, name).unwrap_or_else(|| self.own(id, name, node.span)),
                owner if matches!(owner, Value::Array(_)) || self.stowed.contains_key(name) => {
                    return self.attribute(owner, name, node.span);
                }
                other => return other,
            },
            _ => return self.value(node),
        };
        self.cells[place].value = match self.at(place) {
            Value::Blank if is_record => Value::Record(self.record(Record::default())),
            Value::Blank if self.language == Matlab => {
                self.array(Vec::new(), &[0, 0], Flavour::Dense, node.span)
            }
            Value::Blank => {
                let kind =
                    self.field_type(&node.word).filter(|&kind| node.op == Op::Field && kind == Type::Integer);
                self.view(Array { open: true, kind, ..Array::default() })
            }
            Value::Number(number) if self.language == Matlab => {
                self.array(vec![Value::Number(number)], &[1, 1], Flavour::Dense, node.span)
            }
            Value::Number(Number { whole: Some(0), .. }) if self.language == Fortran => {
                self.view(Array { open: true, ..Array::default() })
            }
            other => other,
        };
        self.at(place)
    }

    fn store_entries(
        &mut self,
        target: &'a Node,
        value: &Value<'a>,
        sign: &str,
        holder: &mut Value<'a>,
    ) -> Result<()> {
        let (span, base, indices) = (target.span, &target.items[0], &target.items[1..]);
        let inner =
            base.items.first().filter(|_| base.op == Op::Index && matches!(self.language, Python | C));
        let inner = inner
            .filter(|inner| matches!(inner.op, Op::Name | Op::Field))
            .map(|inner| self.container(inner, false));
        *holder = match inner {
            // `A[1][0]`, where the row is yet to be made.
            Some(Value::Array(id))
                if self.arrays[id].open
                    && self.arrays[id].shape.len() != 1
                    && let ([_, row], [column]) = (&base.items[..], indices) =>
            {
                *holder = Value::Array(id);
                let [i, j] = [row, column]
                    .map(|index| self.value(index))
                    .map(|index| self.integer(&index, span).map(|k| usize::try_from(k).unwrap_or(1 << 31)));
                let (i, j, old) = (i?, j?, [&self.arrays[id].shape[..], &[0, 0]].concat());
                self.grow(id, &[old[0].max(i + 1), old[1].max(j + 1)], span)?;
                self.set(self.arrays[id].cells[i * old[1].max(j + 1) + j], value.clone(), span);
                return self.doubt.clone().map_or(Ok(()), |why| {
                    Err(Error::at(span, format!("{} is assigned {why}", self.target)))
                });
            }
            _ => self.container(base, indices.iter().all(|index| index.op == Op::Text)),
        };
        let name = self.target.clone();
        let id = match holder.clone().known()? {
            Value::Record(id)
                if let [key] = indices
                    && let Value::Text(key) = self.value(key) =>
            {
                let place = self.own(id, &key, span);
                self.set(place, value.clone(), span);
                return Ok(());
            }
            Value::Array(id) if self.arrays[id].flavour != Flavour::Tuple => id,
            _ => return Err(Error::at(span, format!("{name} is not known to be an array"))),
        };
        if let Some(why) = self.doubt.clone() {
            self.values(indices);
            return Err(Error::at(span, format!("{name} is assigned {why}")));
        } else if self.arrays[id].open
            && indices
                .iter()
                .all(|index| index.op == Op::Range && index.items.iter().all(|bound| bound.op == Op::Empty))
        {
            return self.overwrite(holder, value, span);
        }
        let stored = if let Value::Array(id) = value { self.arrays[*id].cells.len() } else { 1 };
        let (part, _) = self.select(id, indices, Some(stored), span)?;
        if self.language == Julia && part.shape.is_empty() && sign.starts_with('.') {
            return self.overwrite(&self.at(part.cells[0]), value, span);
        }
        let value = self.passed(value.clone(), span);
        self.target = name;
        self.spread(&part, &value, span)
    }
}
