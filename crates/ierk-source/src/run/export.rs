//! The variables of a program as scopes.

use super::call::Argument;
use super::memory::{Array, Flavour, Place, Record, Role, Value};
use super::vocabulary;
use super::{Machine, not_known};
use crate::Language::*;
use crate::syntax::{Node, Op};
use crate::{Content, Scope, among};
use ierk_family::error::{Result, Span};
use ierk_family::expr::Expr;
use std::collections::HashSet;

#[derive(Default)]
pub(super) struct History {
    /// When the function being read was entered.
    entered: usize,
    /// When a method was last set aside.
    since: usize,
    /// The state before the first array was written out a second time.
    pending: Option<Vec<Scope>>,
    scopes: Vec<Scope>,
    /// The first cells of the matrices that a call has taken.
    handed: HashSet<Place>,
    /// Whether a branch with a method of its own was passed over.
    pub(super) has_passed_over: bool,
    /// Whether the path leads nowhere new.
    pub(super) is_void: bool,
}

impl History {
    pub(super) fn since(time: usize, is_void: bool) -> Self {
        Self { entered: time, since: time, is_void, ..Self::default() }
    }
}

/// A variable, when it last changed, and which array it is.
struct Item {
    variable: (String, Content, Span),
    time: usize,
    identity: Option<(Place, usize)>,
}

/// A class, or the arguments of a call.
type Group = (usize, String, Vec<Item>);

impl<'a> Machine<'a> {
    pub(super) fn holds_matrix(&self, value: &Value, depth: usize) -> bool {
        match *value {
            Value::Array(id) => {
                let is_row = |&place: &Place| matches!(self.cells[place].value, Value::Array(_));
                self.arrays[id].shape.len() > 1 || self.arrays[id].cells.iter().take(4).any(is_row)
            }
            Value::Record(id) => {
                let holds = |&place: &Place| self.holds_matrix(&self.cells[place].value, depth + 1);
                depth < 3 && self.records[id].fields.values().take(200).any(holds)
            }
            _ => false,
        }
    }

    /// The arguments of a call that takes a tableau, under the names that the call gives them.
    pub(super) fn hand_over(&mut self, callee: &str, given: &[Argument<'a>], span: Span) -> Value<'a> {
        let signature: Vec<&str> =
            vocabulary::signature(callee).map_or(Vec::new(), |names| names.split(' ').collect());
        let id = self.record(Record { role: Role::Handed, context: callee.into(), ..Record::default() });
        for (k, (node, value)) in given.iter().enumerate() {
            // `A.astype(float)` still goes by `A`.
            let is_alike = |other: Value| {
                matches!(other, Value::Array(_))
                    && (self.holds_matrix(&other, 0) == self.holds_matrix(value, 0)
                        || matches!(value, Value::Unknown(_)))
            };
            let source =
                node.walk().find(|part| part.op == Op::Name && self.held(&part.word).is_some_and(is_alike));
            let name = match node.op {
                Op::Keyword => &node.word,
                _ if !signature.is_empty() => signature.get(k).copied().unwrap_or("_"),
                Op::Name | Op::Field => &node.word,
                _ => source
                    .filter(|_| callee.is_empty() || node.op == Op::Call)
                    .map_or("", |source| &source.word),
            };
            match value {
                Value::Text(label) | Value::Outside(label, _) if name == "name" => {
                    self.records[id].label = label.to_string()
                }
                Value::Outside(none, _) if among(none, "NULL nullptr None nothing") => {}
                Value::Number(_) if !name.ends_with("order") && name != "s" => {}
                _ if name == "_" => {}
                _ => {
                    let original = source.and_then(|source| self.held(&source.word));
                    for value in original.iter().chain([value]).filter(|_| !callee.is_empty()) {
                        if let Value::Array(id) = *value {
                            self.history.handed.extend(self.arrays[id].cells.first());
                        }
                    }
                    let place = self.own(id, &format!("{name}#{k}"), node.span);
                    self.cells[place].value = value.clone();
                }
            }
        }
        if signature.is_empty()
            && !callee.is_empty()
            && self.language != Matlab
            && self.calls.is_empty()
            && given.iter().any(|(node, value)| {
                matches!(node.op, Op::Name | Op::Field) && matches!(value, Value::Array(_))
            })
        {
            self.assume(super::call::UNCHANGED.into());
        }
        // C registers a tableau, and keeps nothing of it.
        if self.language == C && self.calls.is_empty() && callee.ends_with("Register") {
            let place = self.own(self.scope, &format!("#{}", self.steps), span);
            self.set(place, Value::Record(id), span);
            return Value::Blank;
        }
        Value::Record(id)
    }

    /// Keeps a value that a statement gives without a name: an array that is written out, or what is returned.
    pub(super) fn keep(&mut self, node: &'a Node, value: &Value<'a>) {
        let node = if let (Op::Block, "(", [inner]) = node.parts() { inner } else { node };
        let is_written = matches!(node.op, Op::List | Op::Matrix)
            || node.items.iter().skip(1).any(|item| matches!(item.op, Op::List | Op::Matrix));
        let value = match value {
            _ if !self.is_direct()
                || self.statement.is_some_and(|line| matches!(line.op, Op::Assign | Op::Declare)) =>
            {
                return;
            }
            Value::Array(id) if node.op == Op::Tuple => {
                let given: Vec<Argument> =
                    node.items.iter().zip(self.contents(&self.arrays[*id].cells)).collect();
                self.hand_over("", &given, node.span)
            }
            Value::Record(_) if node.op != Op::Name => value.clone(),
            Value::Array(_) if is_written => value.clone(),
            _ => return,
        };
        let place = self.own(self.scope, &format!("#{}", self.steps), node.span);
        self.set(place, value, node.span);
    }

    /// Sets the method aside when its arrays are about to be written out anew.
    pub(super) fn remember(&mut self, target: &'a Node, source: &'a Node) {
        let own = self.records[self.scope].fields.get(&target.word).copied();
        let Some(place) = own.filter(|_| self.is_direct() && target.op != Op::Field) else { return };
        let Value::Array(id) = self.at(place) else { return };
        let is_anew = source.walk().any(|part| matches!(part.op, Op::List | Op::Matrix))
            && source.walk().all(|part| part.word != target.word);
        let is_free = self.arrays[id].cells.first().is_some_and(|first| !self.history.handed.contains(first));
        let time = self.arrays[id]
            .cells
            .iter()
            .map(|&entry| self.cells[entry].time)
            .fold(self.cells[place].time, usize::max);
        if !is_anew || !is_free || self.content(id, source.span).is_none_or(|content| is_zero(&content)) {
            return;
        }
        if time > self.history.since && self.history.pending.is_none() {
            self.history.pending = Some(self.snapshot(self.history.entered, false));
        }
        if self.holds_matrix(&Value::Array(id), 0) {
            self.history.scopes.extend(self.history.pending.take().into_iter().flatten());
            self.history.since = self.steps;
        }
    }

    /// Sets aside the state at a `return` that may be taken.
    pub(super) fn checkpoint(&mut self) {
        let scopes = self.snapshot(self.history.entered, false);
        self.history.scopes.extend(scopes);
    }

    /// Sets aside the matrices that end with a pair of braces.
    pub(super) fn leave(&mut self, since: usize) {
        let is_matrix = |(name, &place): (&crate::Word, &Place)| {
            self.holds_matrix(&self.at(place), 0)
                || ((self.survey.is_matrix)(name) && matches!(self.at(place), Value::Array(_)))
        };
        if self.is_direct() && self.entry.is_none() && self.records[self.scope].fields.iter().any(is_matrix) {
            let scopes = self.snapshot(since, true);
            self.history.scopes.extend(scopes);
        }
    }

    pub(super) fn finish(&mut self) -> Vec<Scope> {
        let last = self.snapshot(self.history.entered, true);
        let all = std::mem::take(&mut self.history.scopes).into_iter().chain(last);
        all.filter(|_| !self.history.is_void).collect()
    }

    fn label(&self) -> (String, String) {
        let mut words: Vec<&str> = Vec::new();
        for step in self.path {
            let word = &*step.items.get(3).unwrap_or(step).word;
            // A branch that is chosen by name needs no other.
            words.truncate(if step.op == Op::Branch && !word.is_empty() && !word.contains('=') {
                0
            } else {
                words.len()
            });
            words.extend(
                (!among(word, "__init__ __main__ main") && words.last() != Some(&word)).then_some(word),
            );
        }
        let bases =
            self.path.iter().filter(|step| step.op == Op::Class).flat_map(|class| &class.items[0].items);
        (words.join(" ").trim().into(), bases.map(|base| &*base.word).collect::<Vec<_>>().join(" "))
    }

    /// The methods among what has changed `since` a time. Each class is one, and so is each of many calls.
    fn snapshot(&mut self, since: usize, with_groups: bool) -> Vec<Scope> {
        let (mut fields, mut names) = (Vec::new(), HashSet::new());
        for scope in self.scopes().collect::<Vec<_>>() {
            fields.splice(..0, self.fields(scope).into_iter().filter(|(name, _)| names.insert(name.clone())));
        }
        fields.sort_by_key(|&(_, place)| !self.is_class(&self.at(place)));
        fields.retain(|&(_, place)| self.cells[place].time >= since || !self.is_class(&self.at(place)));
        let (mut main, mut groups, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for (name, place) in fields {
            self.flatten(unnumbered(&name), place, &mut main, Some(&mut groups), &mut seen);
        }
        let is_matrix = |item: &Item| match &item.variable.1 {
            Content::Matrix(_) | Content::Damaged(_, true) => true,
            Content::Number(..) => {
                (self.survey.is_matrix)(&item.variable.0)
                    && item.variable.0.ends_with(|c: char| c.is_ascii_digit())
            }
            _ => (self.survey.is_matrix)(&item.variable.0),
        };
        groups.retain(|(_, _, items): &Group| items.iter().any(|item| is_matrix(item) && item.time >= since));
        let taken: HashSet<_> =
            groups.iter().flat_map(|group| &group.2).filter_map(|item| item.identity).collect();
        let is_taken = |item: &Item| {
            item.identity.is_some_and(|identity| {
                taken.contains(&identity) || (self.history.handed.contains(&identity.0) && groups.len() > 2)
            })
        };
        main.retain(|item| !is_taken(item));
        // A function sees the vectors around it, unless a matrix out there makes them another method's.
        let has_outer =
            main.iter().any(|item| item.time < since && is_matrix(item) && item.identity.is_some());
        main.retain(|item| {
            item.time >= since
                || (!has_outer && matches!(item.variable.1, Content::Vector(_) | Content::Damaged(..)))
        });
        let (label, mut context) = self.label();
        let is_apart = |id: usize| {
            self.records[id].role == Role::Class || vocabulary::signature(&self.records[id].context).is_some()
        };
        let is_few = groups.iter().filter(|group| !is_apart(group.0)).count() <= 2
            && groups.iter().all(|group| self.records[group.0].role != Role::Class);
        let (mut parts, mut known) = (Vec::new(), HashSet::new());
        for (id, name, items) in groups {
            let Record { label: own, context: callee, .. } = &self.records[id];
            if is_few && !is_apart(id) {
                context = format!("{context} {callee}");
                let named = |mut item: Item| {
                    let is_plain =
                        item.variable.0.is_empty() && !matches!(item.variable.1, Content::Matrix(_));
                    item.variable.0 = if is_plain {
                        String::new()
                    } else {
                        format!("{name}.{}", item.variable.0).trim_matches('.').into()
                    };
                    item
                };
                let is_new = |item: &Item| {
                    item.identity.is_none() || known.insert((item.variable.0.clone(), item.identity))
                };
                main.extend(items.into_iter().filter(is_new).map(named));
            } else if with_groups {
                let key = name
                    .rsplit('.')
                    .next()
                    .filter(|key| name.contains('.') || (!key.is_empty() && label.is_empty()));
                let own = Some(&**own).filter(|own| !own.is_empty() && !name.contains('.'));
                parts.push((own.or(key).unwrap_or(&label).to_owned(), callee.clone(), items));
            }
        }
        // Beside a method that is taken apart, or a choice of methods, only a named array makes one more.
        let is_beside = !parts.is_empty() || self.history.has_passed_over;
        let is_array = |item: &Item| {
            // What the branches fill is not whole without one of them.
            let is_unfilled = self.history.has_passed_over && matches!(item.variable.1, Content::Damaged(..));
            item.identity.is_some() && (self.survey.is_matrix)(&item.variable.0) && !is_unfilled
        };
        let counts = main.iter().any(|item| {
            is_matrix(item)
                && (!is_beside
                    || is_array(item)
                    || (parts.is_empty()
                        && !matches!(item.variable.1, Content::Unknown(_) | Content::Damaged(..))))
        });
        parts.extend(counts.then_some((label, context, main)));
        parts.into_iter().map(|(label, context, items)| self.scope_of(label, context, items)).collect()
    }

    fn scope_of(&mut self, label: String, context: String, items: Vec<Item>) -> Scope {
        let variables: Vec<_> = items.into_iter().map(|item| item.variable).collect();
        let mut needed: HashSet<&str> = HashSet::new();
        for (_, content, _) in &variables {
            let rows = match content {
                Content::Number(expr, _) => vec![std::slice::from_ref(expr)],
                Content::Vector(row) => vec![&row[..]],
                Content::Matrix(rows) => rows.iter().map(|row| &row[..]).collect(),
                _ => continue,
            };
            self.steps += rows.iter().copied().flatten().map(Expr::size).sum::<usize>() / 4;
            needed.extend(rows.into_iter().flatten().flat_map(Expr::names).map(|(name, _)| name));
        }
        let mut definitions = Vec::new();
        for definition in self.symbols.definitions.iter().rev() {
            if needed.contains(&*definition.0) || self.language == Mathematica {
                needed.extend(definition.1.names().into_iter().map(|(name, _)| name));
                definitions.push(definition.clone());
            }
        }
        definitions.reverse();
        self.steps += self.symbols.definitions.len() / 16;
        let (parameters, warnings, assumed) =
            (self.symbols.parameters.clone(), self.symbols.warnings.clone(), self.symbols.assumed.clone());
        Scope { label, context, variables, definitions, parameters, warnings, assumed }
    }

    fn flatten(
        &mut self,
        name: &str,
        place: Place,
        items: &mut Vec<Item>,
        mut groups: Option<&mut Vec<Group>>,
        seen: &mut HashSet<usize>,
    ) {
        let (mut time, span, mut identity) = (self.cells[place].time, self.cells[place].span, None);
        let content = match self.at(place) {
            _ if self.is_spent() => None,
            Value::Number(number) => Some(Content::Number(number.expr, number.whole)),
            // Julia's and C++'s overloaded functions are no arrays.
            Value::Unknown(unknown)
                if unknown.1.len() > 1
                    && unknown.1.iter().all(|value| matches!(value, Value::Function(..))) =>
            {
                None
            }
            Value::Unknown(unknown) => Some(Content::Unknown(unknown.0.clone())),
            Value::Outside(path, at)
                if !vocabulary::is_module(&path)
                    && !among(&path, "None nothing NULL nullptr")
                    && (path.contains('.') || name.len() < 12) =>
            {
                Some(Content::Unknown(not_known(at, &path)))
            }
            // `def order(self): return 3` is a claim.
            Value::Function(function, _)
                if let [.., last] = &function.items[1].items[..]
                    && let (Op::Command, "return", [number]) = last.parts()
                    && name.contains("order") =>
            {
                number
                    .word
                    .parse()
                    .ok()
                    .filter(|_| number.op == Op::Number)
                    .map(|order| Content::Number(Expr::zero(), Some(order)))
            }
            Value::Record(id)
                if name.len() < 200
                    && (seen.insert(id) || (groups.is_none() && name.matches('.').count() < 3)) =>
            {
                let is_group =
                    matches!(self.records[id].role, Role::Class | Role::Handed) && groups.is_some();
                let (mut own, mut names) = (Vec::new(), HashSet::new());
                let fields: Vec<_> =
                    self.lineage(id).into_iter().flat_map(|owner| self.fields(owner)).collect();
                for (key, place) in fields.into_iter().filter(|(key, _)| names.insert(key.clone())) {
                    let path = format!("{name}.{}", unnumbered(&key));
                    match is_group {
                        true => self.flatten(unnumbered(&key), place, &mut own, None, seen),
                        false => self.flatten(
                            path.trim_start_matches('.'),
                            place,
                            items,
                            groups.as_deref_mut(),
                            seen,
                        ),
                    }
                }
                if let Some(groups) = groups.filter(|_| is_group) {
                    groups.push((id, name.into(), own));
                }
                None
            }
            // A matrix and its vectors side by side, as in a structure of C.
            Value::Array(id)
                if self.arrays[id].is_list()
                    && self.arrays[id].lost.is_none()
                    && name.len() < 200
                    && self
                        .contents(&self.arrays[id].cells)
                        .iter()
                        .any(|member| self.holds_matrix(member, 0)) =>
            {
                let is_new = seen.insert(usize::MAX - id);
                for member in self.arrays[id].cells.clone().into_iter().filter(|_| is_new) {
                    let name = self.holds_matrix(&self.at(member), 0).then(|| format!("{name} "));
                    self.flatten(&name.unwrap_or_default(), member, items, groups.as_deref_mut(), seen);
                }
                None
            }
            Value::Array(id) => {
                let Array { cells, .. } = &self.arrays[id];
                let rows = cells.iter().flat_map(|&entry| match self.cells[entry].value {
                    Value::Array(row) => &self.arrays[row].cells[..],
                    _ => &[],
                });
                time = cells.iter().chain(rows).map(|&entry| self.cells[entry].time).fold(time, usize::max);
                identity = cells.first().map(|&first| (first, cells.len()));
                self.content(id, span)
            }
            _ => None,
        };
        items.extend(content.map(|content| Item {
            variable: (name.trim().into(), content, span),
            time,
            identity,
        }));
    }

    /// `None` for an array that nothing was put into.
    fn content(&mut self, id: usize, span: Span) -> Option<Content> {
        let (array, is_matrix) = (self.arrays[id].clone(), self.holds_matrix(&Value::Array(id), 0));
        let values = self.contents(&array.cells);
        self.steps += values.len() / 4;
        if let Some(error) = array.lost {
            return Some(Content::Damaged(error, is_matrix));
        } else if values.iter().all(|value| matches!(value, Value::Blank | Value::Truth(_))) {
            return None;
        }
        let rows: Result<Vec<Vec<Value>>> = match array.shape[..] {
            [_] if is_matrix => values.iter().map(|row| self.members(row, span)).collect(),
            [_, width] if !array.is_vector() || array.open || width == 1 && values.len() < 3 => {
                Ok(values.chunks(width).map(<[_]>::to_vec).collect())
            }
            _ => Ok(vec![values]),
        };
        let is_vector = rows.as_ref().is_ok_and(|rows| rows.len() == 1)
            && (!is_matrix || (array.shape.len() > 1 && array.cells.len() > 1));
        let mut entry = |value: &Value<'a>| match value {
            Value::Text(text) if array.flavour != Flavour::Dense => Expr::parse(text, |_, _| span),
            _ => self.number(value, span).map(|number| number.expr),
        };
        let rows = rows.and_then(|rows| {
            rows.iter().map(|row| row.iter().map(&mut entry).collect()).collect::<Result<Vec<Vec<Expr>>>>()
        });
        self.steps += rows.iter().flatten().map(Vec::len).sum::<usize>() / 4;
        Some(match rows {
            Err(error) => {
                Content::Damaged(error, is_matrix && (!array.is_vector() || array.shape.len() == 1))
            }
            Ok(mut rows) if is_vector => Content::Vector(rows.remove(0)),
            Ok(mut rows) => {
                // An explicit matrix that grew entry by entry lacks its last column.
                let side = if array.open { rows.len() } else { 0 };
                rows.iter_mut().for_each(|row| row.resize(row.len().max(side), Expr::zero()));
                Content::Matrix(rows)
            }
        })
    }
}

/// A name without the number that keeps it apart from others of its kind.
fn unnumbered(name: &str) -> &str {
    name.split('#').next().unwrap_or_default()
}

fn is_zero(content: &Content) -> bool {
    match content {
        Content::Vector(row) => row.iter().all(Expr::is_zero),
        Content::Matrix(rows) => rows.iter().flatten().all(Expr::is_zero),
        _ => true,
    }
}
