//! Following a program along one way into a function or branch: the order in which things happen.

mod arithmetic;
mod assign;
mod builtin;
mod call;
mod declare;
mod export;
mod index;
mod memory;
mod vocabulary;

pub(crate) use vocabulary::{is_assignment, number_type};

use crate::Language::{self, *};
use crate::survey::Survey;
use crate::syntax::{ALIAS, HIDDEN_CODE, INERT, JUMP, Node, OUTPUT, Op};
use crate::{Scope, Word, among};
use ierk_family::error::{Error, Result, Span, quoted};
use ierk_family::expr::Expr;
use ierk_family::limits;
pub(crate) use memory::Type;
use memory::{Array, Cell, Flavour, Number, Place, Record, Role, Value};
use std::collections::HashMap;

#[derive(Default)]
struct Symbols {
    definitions: Vec<(String, Expr)>,
    /// How often each name has been given out.
    versions: HashMap<String, usize>,
    /// The names in formulas of what the file does not define, and of its macros.
    free: HashMap<Word, String>,
    parameters: Vec<(String, Option<Expr>)>,
    assumed: Vec<String>,
    warnings: Vec<Error>,
}

/// What each call of a function has to itself.
#[derive(Default)]
struct Frame<'a> {
    /// A `return`, `break` or `continue` under way, with its value.
    jump: Option<(&'a str, Value<'a>)>,
    /// Whether a `return`, and whether a jump in a loop, may have been taken.
    wavered: (bool, bool),
    /// What the function being called may have returned.
    results: Vec<Value<'a>>,
    /// What `end` stands for in the indices being read.
    ends: Vec<usize>,
}

/// What Fortran's program units have shown.
#[derive(Default)]
struct Units<'a> {
    /// Fortran's `common` was met.
    shared: bool,
    /// Fortran's `program` was met, so that no declaration was left behind.
    is_whole: bool,
    /// The declarations of Fortran's present module that repeat a name.
    twice: Vec<&'a Node>,
}

pub(crate) struct Machine<'a> {
    language: Language,
    survey: &'a Survey<'a>,
    path: &'a [&'a Node],
    cells: Vec<Cell<'a>>,
    arrays: Vec<Array>,
    records: Vec<Record>,
    scope: usize,
    symbols: Symbols,
    /// The clock, which every operation advances.
    steps: usize,
    nesting: usize,
    /// The functions being called.
    calls: Vec<&'a Node>,
    loops: usize,
    /// Set in code that may or may not run. There, every branch is followed and every store makes its cell unknown.
    doubt: Option<String>,
    /// What is being assigned, for messages.
    target: String,
    /// The next function of the path, once it is defined.
    entry: Option<(&'a Node, usize)>,
    /// The statement whose value nothing takes.
    statement: Option<&'a Node>,
    /// The module that Python imported every name from.
    star: Word,
    /// Whether an array may be laid out by columns, which decides in NumPy between a view and a copy.
    turned: bool,
    /// In Mathematica, the variables that `:=` made depend on each name.
    delayed: Vec<(Word, Place)>,
    /// What was stored under each field name into objects that are not known, any two of which may be one.
    stowed: HashMap<Word, Vec<Value<'a>>>,
    frame: Frame<'a>,
    units: Units<'a>,
    history: export::History,
}

fn unmodelled(span: Span, what: impl std::fmt::Display) -> Error {
    Error::at(span, format!("{what} is not understood"))
}

fn not_known(span: Span, name: &str) -> Error {
    Error::at(span, format!("the value of {} is not known", quoted(name.trim_start_matches(['!', '?']))))
}

impl<'a> Machine<'a> {
    pub(crate) fn new(language: Language, survey: &'a Survey<'a>, path: &'a [&'a Node]) -> Self {
        let (cells, arrays, scope, symbols, steps, nesting, calls, loops, doubt, target) = Default::default();
        let (frame, units, entry, statement, star, turned, delayed, history) = Default::default();
        let records = vec![Record::default()];
        Self {
            language,
            survey,
            path,
            cells,
            arrays,
            records,
            scope,
            symbols,
            steps,
            nesting,
            calls,
            loops,
            doubt,
            target,
            frame,
            units,
            entry,
            statement,
            star,
            turned,
            delayed,
            stowed: HashMap::new(),
            history,
        }
    }

    pub(crate) fn follow(mut self, file: &'a Node, steps: &mut usize) -> Result<Vec<Scope>> {
        self.steps = *steps;
        self.value(file);
        while let Some((function, scope)) = self.entry.take() {
            self.enter(function, scope);
        }
        let scopes = self.finish();
        *steps = self.steps;
        let error = Error::new(format!("the code takes more than {} steps to read", limits::CODE_STEPS));
        if self.is_spent() {
            Err(error.with_hint("keep only the lines that define the tableau"))
        } else {
            Ok(scopes)
        }
    }

    fn is_spent(&self) -> bool {
        self.steps > limits::CODE_STEPS
    }

    fn is_on_path(&self, node: &Node) -> bool {
        self.calls.is_empty() && self.path.iter().any(|&step| std::ptr::eq(step, node))
    }

    /// Whether this is code that the path runs through once and for certain.
    fn is_direct(&self) -> bool {
        self.calls.is_empty() && self.loops == 0 && self.doubt.is_none()
    }

    /// Whether nothing takes its value.
    fn is_statement(&self, node: &Node) -> bool {
        self.statement.is_some_and(|statement| std::ptr::eq(statement, node))
    }

    /// The place of the statement being followed.
    fn line(&self, fallback: Span) -> Span {
        self.statement.map_or(fallback, |statement| statement.span)
    }

    fn assume(&mut self, assumption: String) {
        if self.symbols.assumed.len() < 6 && !self.symbols.assumed.contains(&assumption) {
            self.symbols.assumed.push(assumption);
        }
    }

    fn value(&mut self, node: &'a Node) -> Value<'a> {
        (self.steps, self.nesting) = (self.steps + 1, self.nesting + 1);
        if self.nesting > 3 * limits::CHAIN {
            self.steps += limits::CODE_STEPS;
        }
        let value = if self.is_spent() { Ok(Value::Blank) } else { self.evaluate(node) };
        self.nesting -= 1;
        value.unwrap_or_else(|error| self.unknown(error, &[]))
    }

    fn values(&mut self, nodes: &'a [Node]) -> Vec<Value<'a>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    /// Every operand is evaluated before anything can fail, so that no effect is missed.
    fn evaluate(&mut self, node: &'a Node) -> Result<Value<'a>> {
        let span = node.span;
        Ok(match node.parts() {
            (Op::Empty, ..) => Value::Blank,
            (Op::Number, digits, _) => self.literal(digits, span)?,
            (Op::Text, ..) => Value::Text(node.word.clone()),
            (Op::Name, name, _) => self.named(name, span)?,
            (Op::Constant, name, [body]) => self.constant(name, body),
            (Op::Unary, sign, [operand]) => self.unary(sign, operand, span)?,
            (Op::Binary, sign, [left, right]) => self.binary(node, sign, left, right)?,
            (Op::Range | Op::List | Op::Tuple | Op::Matrix, ..) => self.collection(node)?,
            (Op::Each, _, [element, loops @ ..]) => self.comprehension(element, loops, span)?,
            (Op::Call, _, [function, arguments @ ..]) => self.call(node, function, arguments),
            (Op::Index, _, [base, indices @ ..]) => {
                let base = self.value(base);
                self.index(base, indices, node)
            }
            (Op::Field, name, [owner]) => {
                if self.language == Python && among(name, "modules f_globals f_locals __globals__") {
                    self.spoil_all(&Error::at(span, "this may change any variable"));
                }
                let owner = self.value(owner);
                self.attribute(owner, name, span)
            }
            (Op::Keyword, _, [value]) => self.value(value),
            (Op::Assign, sign, [target, value]) => self.assignment(sign, target, value),
            (Op::Declare, _, [_, _, value]) => self.declare(node, value),
            (Op::Import, name, [path]) => self.import(name, path),
            (Op::Command, word, items) => self.command(word, items, span),
            (Op::Block, word, statements) => {
                self.units.is_whole |= word == "program";
                let last = self.block(statements, word == "{");
                for name in if among(word, "module program") {
                    std::mem::take(&mut self.units.twice)
                } else {
                    Vec::new()
                } {
                    let place = self.own(0, &name.word, name.span);
                    if !matches!(self.at(place), Value::Array(_)) {
                        self.cells[place].value =
                            self.unknown(unmodelled(name.span, "a name that two modules declare"), &[]);
                    }
                }
                last
            }
            (Op::Choice, _, branches) => self.choose(branches, span),
            (Op::For | Op::While, ..) => self.repeat(node),
            (Op::Doubtful, why, statements) => {
                self.doubting(why, true, |machine| machine.block(statements, false))
            }
            (Op::Function, name, _) if self.language == Python && !name.is_empty() => self.define(node),
            (Op::Function, ..) => Value::Function(node, self.scope),
            (Op::Class, name, [bases, body, decorators]) => self.class(name, bases, body, decorators),
            (Op::Opaque, OUTPUT, names)
                if !names.iter().any(|name| matches!(self.held(&name.word), Some(Value::Function(..)))) =>
            {
                Value::Blank
            }
            (Op::Opaque, INERT, names) if !self.is_statement(node) || self.language == Mathematica => {
                let places: Vec<Place> = names.iter().filter_map(|name| self.lookup(&name.word)).collect();
                self.unknown(unmodelled(span, INERT), &self.contents(&places))
            }
            _ => self.havoc(node, unmodelled(span, &node.word)),
        })
    }

    fn scopes(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.scope), |&scope| self.records[scope].outer)
    }

    fn lookup(&self, name: &str) -> Option<Place> {
        let found = |scope: usize| self.field(scope, name).map(|place| (scope, place));
        let (scope, place) = self.scopes().find_map(found)?;
        // MATLAB's functions do not see the script's variables.
        (self.language != Matlab
            || scope > 0
            || self.scope == 0
            || matches!(self.cells[place].value, Value::Function(..)))
        .then_some(place)
    }

    fn named(&mut self, name: &str, span: Span) -> Result<Value<'a>> {
        Ok(match (self.held(name), name, self.frame.ends.last()) {
            (_, "end", Some(&end)) => Value::whole(end as i64, Type::Integer, span),
            (Some(Value::Blank), ..) => Value::Outside(format!("?{name}").into(), span),
            (Some(Value::Number(ref number)), ..)
                if let [(symbol, _)] = number.expr.names()[..]
                    && number.expr.size() == 1 =>
            {
                Value::Number(Number { expr: Expr::name(symbol, span), ..number.clone() })
            }
            (Some(Value::Function(function, scope)), ..) if self.language == Matlab => {
                self.invoke(function, scope, Vec::new(), span)
            }
            (Some(value), ..) => value,
            (None, "True" | "true" | "False" | "false", _) => Value::Truth(name.ends_with("rue")),
            (None, "__name__", _) => Value::Text("__main__".into()),
            (None, "I", _) if self.language == Julia => return Err(unmodelled(span, "the identity `I`")),
            (None, ..) => Value::Outside(name.into(), span),
        })
    }

    /// What code that is not understood does: it may change whatever it names.
    fn havoc(&mut self, node: &'a Node, error: Error) -> Value<'a> {
        let (mut reach, is_alias) = (Vec::new(), &*node.word == ALIAS);
        let jumps = &*node.word == JUMP
            || node.walk().any(|name| {
                name.op == Op::Name
                    && among(&name.word, "goto go entry longjmp")
                    && self.lookup(&name.word).is_none()
            });
        if jumps || &*node.word == HIDDEN_CODE {
            self.spoil_all(&error);
            self.doubt = jumps.then(|| "after a `goto`".into()).or(self.doubt.take());
        }
        for (k, name) in node.walk().filter(|name| name.op == Op::Name).enumerate() {
            let is_variable = !among(&name.word, "del if else for in is")
                && vocabulary::builtin(self.language, &name.word).is_none();
            let place = self
                .lookup(&name.word)
                .filter(|&place| !matches!(self.cells[place].value, Value::Outside(..)));
            match (&*name.word, place) {
                (word, None) if vocabulary::is_almighty(self.language, word) => self.spoil_all(&error),
                ("return" | "break" | "continue" | "exit" | "cycle", None) => {
                    drop(self.doubting("", false, |machine| machine.command("return", &[], node.span)))
                }
                (_, Some(place)) if matches!(self.cells[place].value, Value::Function(..)) => {
                    reach.push(self.at(place))
                }
                (_, Some(place)) => reach.push(Value::Pointer(place)),
                (word, None)
                    if is_variable
                        && (is_alias
                            || (self.is_statement(node) && (k == 0 || (self.survey.is_matrix)(word)))) =>
                {
                    reach.push(Value::Pointer(self.variable(word, name.span)))
                }
                _ => {}
            }
        }
        reach.iter().for_each(|value| self.spoil(value, &error, is_alias));
        self.unknown(error, &reach)
    }

    fn spoil_all(&mut self, error: &Error) {
        let scopes: Vec<usize> = self.scopes().collect();
        for (_, place) in scopes.into_iter().flat_map(|scope| self.fields(scope)).collect::<Vec<_>>() {
            if !matches!(self.cells[place].value, Value::Function(..) | Value::Outside(..)) {
                self.spoil(&Value::Pointer(place), error, false);
            }
        }
    }

    fn block(&mut self, statements: &'a [Node], is_scope: bool) -> Value<'a> {
        let (outer, since, mut last) = (self.scope, self.steps, Value::Blank);
        if is_scope {
            self.scope = self.record(Record { outer: Some(outer), role: Role::Block, ..Record::default() });
        }
        for function in statements.iter().filter(|node| node.op == Op::Function) {
            if self.language != Python {
                self.define(function);
            }
        }
        for statement in statements {
            if self.frame.jump.is_some() {
                break;
            }
            last = self.run(statement);
        }
        if is_scope {
            self.leave(since);
        }
        self.scope = outer;
        last
    }

    fn run(&mut self, statement: &'a Node) -> Value<'a> {
        let outer = self.statement.replace(statement);
        let value = self.value(statement);
        self.statement = outer;
        match (&value, statement.op) {
            // A bare name runs a script in MATLAB.
            (Value::Outside(name, span), Op::Name)
                if self.language == Matlab && !vocabulary::is_pure(Matlab, name, 0) =>
            {
                self.spoil_all(&Error::at(
                    *span,
                    format!("the script {} may change any variable", quoted(name)),
                ));
            }
            (_, Op::List | Op::Matrix | Op::Call | Op::Tuple) => self.keep(statement, &value),
            _ => {}
        }
        value
    }

    /// Follows code that may not run at all, or many times if it `repeats`.
    fn doubting(
        &mut self,
        why: &str,
        repeats: bool,
        mut follow: impl FnMut(&mut Self) -> Value<'a>,
    ) -> Value<'a> {
        let outer = self.doubt.replace(self.doubt.clone().unwrap_or(why.into()));
        // Later rounds see what earlier ones made unknown.
        let rounds = if repeats && self.loops < 1 << 16 { 3 } else { 1 };
        self.loops += usize::from(repeats) << 16;
        let value = (0..rounds).map(|_| follow(self)).last().unwrap_or_default();
        self.loops -= usize::from(repeats) << 16;
        self.doubt = self.doubt.take().filter(|why| why.contains("goto")).or(outer);
        self.unknown(Error::at(self.line(Span::NONE), format!("this value is chosen {why}")), &[value])
    }

    fn command(&mut self, word: &'a str, items: &'a [Node], span: Span) -> Value<'a> {
        match word {
            "global" | "nonlocal" => {
                for name in items {
                    let place = if word == "global" {
                        Some(self.own(0, &name.word, span))
                    } else {
                        self.lookup(&name.word)
                    };
                    self.records[self.scope].fields.extend(place.map(|place| (name.word.clone(), place)));
                }
            }
            "clear" => {
                let is_named = |name: &Word| {
                    items.is_empty() || items.iter().any(|item| item.word == *name || &*item.word == "all")
                };
                for (_, place) in self.fields(self.scope).into_iter().filter(|(name, _)| is_named(name)) {
                    if !matches!(self.cells[place].value, Value::Function(..)) {
                        self.set(place, Value::Blank, span);
                    }
                }
            }
            _ => {
                let value = items.first().map_or(Value::Blank, |item| self.value(item));
                items.iter().for_each(|item| self.keep(item, &value));
                if self.doubt.is_none() {
                    self.frame.jump.get_or_insert((word, value));
                } else {
                    self.frame.wavered = (self.frame.wavered.0 || word == "return", true);
                    self.frame.results.push(value);
                    if word == "return" && self.calls.is_empty() {
                        self.checkpoint();
                    }
                }
            }
        }
        Value::Blank
    }

    fn truth(&mut self, test: &'a Node) -> Option<bool> {
        let value = self.value(test);
        if test.op == Op::Empty { self.doubt.is_none().then_some(true) } else { self.truth_of(&value) }
    }

    fn truth_of(&self, value: &Value) -> Option<bool> {
        let truth = match value {
            Value::Truth(truth) => Some(*truth),
            Value::Number(number) => number.whole.map(|whole| whole != 0),
            Value::Outside(name, _) if &**name == "None" => Some(false),
            _ => None,
        };
        truth.filter(|_| self.doubt.is_none())
    }

    fn choose(&mut self, branches: &'a [Node], span: Span) -> Value<'a> {
        let (survey, forks) = (self.survey, self.calls.is_empty() && self.loops == 0);
        let is_menu = forks && branches.iter().filter(|branch| survey.is_method(branch)).count() > 1;
        let chosen = branches.iter().find(|branch| self.is_on_path(branch));
        let (mut values, mut is_certain) = (Vec::new(), true);
        for branch in branches {
            let (test, body) = (&branch.items[0], &branch.items[1]);
            let truth = if is_certain {
                self.truth(test)
            } else {
                self.doubting("under a condition", false, |machine| machine.value(test));
                None
            };
            let truth = truth.filter(|_| !is_menu);
            let is_chosen = chosen.is_some_and(|chosen| std::ptr::eq(chosen, branch));
            if is_chosen && truth.is_none() || truth == Some(true) {
                // A path through a choice that is decided anyway adds nothing.
                self.history.is_void |= truth.is_some()
                    && self
                        .path
                        .last()
                        .is_some_and(|&last| branches.as_ptr_range().contains(&std::ptr::from_ref(last)));
                return match self.value(body) {
                    // In C, the other side of `?:` may make it a floating-point number.
                    Value::Number(number) if self.language == C => {
                        Value::Number(Number { kind: number.kind.max(Type::Unsure), ..number })
                    }
                    value => value,
                };
            }
            self.history.is_void |= is_chosen;
            is_certain &= truth.is_some();
            self.history.has_passed_over |= is_menu && chosen.is_none();
            // A branch with a method of its own is left to its own path.
            if truth.is_none() && chosen.is_none() && !(forks && survey.is_method(branch)) {
                values.push(self.doubting("under a condition", false, |machine| machine.value(body)));
            }
        }
        if is_certain {
            Value::Blank
        } else {
            self.unknown(Error::at(span, "this value is chosen under a condition"), &values)
        }
    }

    fn repeat(&mut self, node: &'a Node) -> Value<'a> {
        let (outer, wavered) = (self.scope, std::mem::take(&mut self.frame.wavered.1));
        let (head, rest) = node.items.split_at(if node.op == Op::For { 2 } else { 1 });
        let over = head.get(1).map(|values| self.value(values));
        let mut rounds = over.as_ref().map(|over| self.members(over, node.span).map(Vec::into_iter));
        if self.language == Julia {
            self.scope = self.record(Record { outer: Some(outer), role: Role::Block, ..Record::default() });
        }
        // Only a loop that may fill an array is written out in full.
        let fills = |part: &Node| {
            part.op == Op::Assign
                && part.items[0].root().op == Op::Name
                && (self.survey.is_matrix)(&part.items[0].root().word)
        };
        let most = if node.walk().take(200).any(fills) { usize::MAX } else { 130 };
        self.loops += 1;
        let (started, is_empty) = (self.steps, matches!(&rounds, Some(Ok(values)) if values.len() == 0));
        let is_done = (0..most).find_map(|round| {
            let goes_on = match &mut rounds {
                _ if self.doubt.is_some() || self.frame.wavered.1 || self.is_spent() => return Some(false),
                Some(Ok(values)) if round == 0 && values.len() > most => None,
                Some(Ok(values)) => Some(values.next().map(|value| self.count(&head[0], value)).is_some()),
                Some(Err(_)) => None,
                None => self.truth(&head[0]),
            };
            if goes_on != Some(true) {
                return Some(goes_on.is_some());
            }
            self.run(&rest[0]);
            self.frame.jump.take_if(|jump| jump.0 == "continue");
            let is_left =
                self.frame.jump.take_if(|jump| jump.0 == "break").is_some() || self.frame.jump.is_some();
            rest[1..].iter().filter(|_| !is_left).for_each(|step| drop(self.value(step)));
            is_left.then_some(!self.frame.wavered.1)
        });
        // Python's loops see changes to the list that they go through, and Fortran's counters end one step on.
        let is_changed = matches!(over, Some(Value::Array(id)) if self.arrays[id].lost.is_some() || self.arrays[id].cells.iter().any(|&place| self.cells[place].time > started));
        if is_done != Some(true) || is_changed {
            self.doubting("in a loop whose rounds are not known", true, |machine| {
                let element = machine.unknown(unmodelled(node.span, "this loop"), over.as_slice());
                if over.is_some() {
                    machine.count(&head[0], element)
                } else {
                    drop(machine.value(&head[0]))
                }
                machine.block(rest, false)
            });
        } else if node.op == Op::For && (self.language == Fortran || (self.language == Matlab && is_empty)) {
            let error = self.unknown(unmodelled(head[0].span, "the value of a counter after its loop"), &[]);
            self.count(&head[0], error);
        }
        (self.loops, self.scope, self.frame.wavered.1) =
            (self.loops - 1, outer, wavered || self.frame.wavered.0);
        Value::Blank
    }

    /// Sets a loop's counter, which in Julia is the loop's own.
    fn count(&mut self, counter: &'a Node, value: Value<'a>) {
        if self.language == Julia {
            counter
                .walk()
                .filter(|name| name.op == Op::Name)
                .for_each(|name| _ = self.own(self.scope, &name.word, name.span));
        }
        self.store(counter, value, "for");
    }

    fn comprehension(&mut self, element: &'a Node, loops: &'a [Node], span: Span) -> Result<Value<'a>> {
        let outer = self.scope;
        let overs: Vec<Value> = loops.chunks(2).map(|pair| self.value(&pair[1])).collect();
        let axes: Result<Vec<Vec<Value>>> = overs.iter().map(|over| self.members(over, span)).collect();
        let shape: Vec<usize> = axes.iter().flatten().map(Vec::len).collect();
        self.scope = self.record(Record { outer: Some(outer), ..Record::default() });
        self.loops += 1;
        let round = |machine: &mut Self, values: Vec<Value<'a>>| {
            loops.chunks(2).zip(values).for_each(|(pair, value)| machine.count(&pair[0], value));
            machine.value(element)
        };
        let value = match axes.and_then(|axes| self.size(&shape, span).map(|size| (axes, size))) {
            Ok((axes, size)) => {
                let at = |k: usize| {
                    axes.iter()
                        .zip([k / shape.get(1).unwrap_or(&1), k])
                        .map(|(axis, k)| axis[k % axis.len()].clone())
                        .collect()
                };
                let values = (0..size).map(|k| round(self, at(k))).collect();
                self.array(
                    values,
                    &shape,
                    if self.language == Python { Flavour::List } else { Flavour::Dense },
                    span,
                )
            }
            Err(error) => {
                let some = self.unknown(error.clone(), &overs);
                let value = self.doubting("in a loop whose rounds are not known", true, |machine| {
                    round(machine, vec![some.clone(); 2])
                });
                self.unknown(error, &[value])
            }
        };
        (self.loops, self.scope) = (self.loops - 1, outer);
        Ok(value)
    }
}
