//! Calls: of the file's own functions, which are followed, and of others, which may change what they are given.

use super::memory::{Flavour, Number, Place, Record, Role, Value};
use super::vocabulary::{self, is_pure};
use super::{Machine, not_known, unmodelled};
use crate::Language::*;
use crate::among;
use crate::syntax::{Node, Op};
use ierk_family::error::{Error, Span, quoted};
use ierk_family::expr::Expr;

pub(super) const UNCHANGED: &str = "code that takes the tableau does not change it";

/// A value, and how it was written.
pub(super) type Argument<'a> = (&'a Node, Value<'a>);

impl<'a> Machine<'a> {
    pub(super) fn define(&mut self, function: &'a Node) -> Value<'a> {
        let is_seen = |&scope: &usize| self.language != Python || self.records[scope].role != Role::Class;
        let scope = self.scopes().find(is_seen).unwrap_or(0);
        if self.is_on_path(function) {
            self.entry = Some((function, self.scope));
        }
        let (place, value) =
            (self.own(self.scope, &function.word, function.span), Value::Function(function, scope));
        let value = match self.at(place) {
            old @ (Value::Function(..) | Value::Unknown(_)) if self.language != Python => self.unknown(
                unmodelled(
                    function.span,
                    format!("the choice between the definitions of {}", quoted(&function.word)),
                ),
                &[old, value],
            ),
            _ => value,
        };
        self.set(place, value.clone(), function.span);
        for decorator in &function.items[4..] {
            if matches!(self.held(&decorator.root().word), Some(Value::Function(..))) {
                self.spoil(&value, &unmodelled(decorator.span, "this decorator"), false);
            }
        }
        Value::Blank
    }

    pub(super) fn class(
        &mut self,
        name: &str,
        bases: &'a Node,
        body: &'a Node,
        decorators: &'a Node,
    ) -> Value<'a> {
        let (outer, span, mut ancestors) = (self.scope, bases.span.to(body.span), Vec::new());
        let mut outside = None;
        for base in &bases.items {
            let Value::Record(id) = self.value(base) else {
                let is_bare = base.op == Op::Keyword || among(&base.word, "object ABC NamedTuple");
                outside = outside.or((!is_bare).then_some(base));
                continue;
            };
            let line: Vec<usize> = self.lineage(id).into_iter().take(100).collect();
            ancestors.retain(|known| !line.contains(known));
            ancestors.extend(line);
        }
        let context = bases.items.iter().map(|base| &*base.word).collect::<Vec<_>>().join(" ");
        let id = self.record(Record {
            role: Role::Class,
            outer: Some(outer),
            label: name.into(),
            context,
            ..Record::default()
        });
        if let Some(base) = outside.filter(|_| self.language == Python) {
            let message =
                format!("the weights may be inherited from {}, which is not here", quoted(&base.word));
            let error = Error::at(base.span, message).with_hint("add that class, or give b");
            let place = self.own(id, crate::INHERITED, base.span);
            self.cells[place].value = self.unknown(error, &[]);
        }
        // The body of a Python class does not see what it inherits.
        self.records[id].bases = if self.language == C { ancestors.clone() } else { Vec::new() };
        self.scope = id;
        self.value(body);
        (self.scope, self.records[id].bases) = (outer, ancestors);
        for decorator in decorators.items.iter().rev() {
            if let Value::Function(function, scope) = self.value(decorator) {
                self.invoke(function, scope, vec![(bases, Value::Record(id))], span);
            }
        }
        let place = self.own(outer, name, span);
        self.set(place, Value::Record(id), span);
        Value::Blank
    }

    /// Starts on a function of the path. Its arguments are parameters, with their defaults.
    pub(super) fn enter(&mut self, function: &'a Node, home: usize) {
        let is_method = self.records[home].role == Role::Class && self.language == Python;
        self.scope = self.record(Record {
            outer: if is_method { self.records[home].outer } else { Some(home) },
            ..Record::default()
        });
        (self.frame.jump, self.doubt) = (None, None);
        self.symbols.assumed.clear();
        let is_void = self.history.is_void || self.survey.is_helper(function);
        let is_main = self.language == C && &*function.word == "main";
        self.history = super::export::History::since(if is_main { 0 } else { self.steps }, is_void);
        for (k, parameter) in function.items[0].items.iter().enumerate() {
            let default = parameter
                .items
                .get(2)
                .filter(|_| parameter.op == Op::Declare)
                .map_or(Value::Blank, |default| self.value(default));
            for name in
                parameter.walk().filter(|name| name.op == parameter.op || parameter.op == Op::Opaque).take(8)
            {
                let place = self.own(self.scope, &name.word, name.span);
                self.cells[place].value = match &default {
                    _ if is_method && k == 0 => self.object(home),
                    Value::Number(number) if number.expr.names().is_empty() => {
                        let symbol = self.fresh(&name.word);
                        self.symbols.parameters.push((symbol.clone(), Some(number.expr.clone())));
                        Value::Number(Number {
                            kind: number.kind,
                            ..super::arithmetic::real(Expr::name(&symbol, name.span))
                        })
                    }
                    _ => default.clone(),
                };
            }
            if self.language == C && parameter.op == Op::Declare && matches!(default, Value::Blank) {
                self.declare_c(parameter, Value::Blank, None, false);
            }
        }
        self.value(&function.items[1]);
    }

    pub(super) fn call(&mut self, node: &'a Node, function: &'a Node, arguments: &'a [Node]) -> Value<'a> {
        let (span, language) = (node.span, self.language);
        // A macro of Julia's can make anything of its arguments.
        if function.word.starts_with('@')
            && vocabulary::builtin(language, &function.word).is_none()
            && !is_pure(language, &function.word, 0)
        {
            return self.havoc(node, unmodelled(span, format!("the macro {}", quoted(&function.word))));
        }
        let owner = function
            .items
            .first()
            .filter(|_| function.op == Op::Field)
            .map(|owner| (owner, self.value(owner)));
        let own = self
            .held(&function.word)
            .filter(|own| function.op == Op::Name && matches!(own, Value::Function(..)));
        let callee = match &owner {
            Some((_, Value::Array(_) | Value::Number(_))) => {
                Value::Outside(format!(".{}", function.word).into(), span)
            }
            Some((_, owner)) => self.attribute(owner.clone(), &function.word, span),
            None => own.unwrap_or_else(|| self.value(function)),
        };
        if matches!(callee, Value::Array(_)) && matches!(language, Matlab | Fortran | C) {
            return self.index(callee, arguments, node);
        } else if language == Fortran && owner.is_some() && &*function.word == "dt" {
            // A list of steps from another module, and no procedure that could change its owner.
            return Value::Outside("dt".into(), span);
        }
        // Mathematica's functions may hold their arguments back, and run them any number of times.
        let mut argument =
            |node: &'a Node| match language == Mathematica && node.walk().any(|part| part.op == Op::Assign) {
                true => (node, self.deferred(node, &*function.word == "Function")),
                false => (node, self.value(node)),
            };
        let mut given: Vec<Argument> = arguments.iter().map(&mut argument).collect();
        // A method gets its owner, and a function that a class or a dictionary merely holds does not.
        let gets = |owner: &Value| match (owner, &callee) {
            (Value::Record(id), Value::Function(function, _)) => {
                let is_static =
                    function.items[4..].iter().any(|decorator| &*decorator.word == "staticmethod");
                !self.records[*id].bases.is_empty() && self.records[*id].role == Role::Plain && !is_static
            }
            (Value::Record(id), _) => {
                self.records[*id].role == Role::Plain && self.field(*id, &function.word).is_none()
            }
            _ => matches!(owner, Value::Array(_) | Value::Number(_)),
        };
        let callee = match &owner {
            Some((_, Value::Record(id)))
                if self.records[*id].role == Role::Handed && !function.word.starts_with('_') =>
            {
                let error = not_known(span, &function.word);
                let given: Vec<Value> = given.into_iter().map(|(_, value)| value).collect();
                given.iter().for_each(|value| self.spoil(value, &error, false));
                self.assume(UNCHANGED.into());
                return self.unknown(error, &[callee]);
            }
            Some((_, owner @ Value::Record(id))) if gets(owner) && self.records[*id].bases.is_empty() => {
                given.insert(0, (&function.items[0], owner.clone()));
                Value::Outside(format!(".{}", function.word).into(), span)
            }
            _ => {
                given.splice(..0, owner.filter(|(_, owner)| gets(owner)));
                callee
            }
        };
        let name = if let Value::Outside(path, _) = &callee { path.clone() } else { function.word.clone() };
        match callee {
            // In Julia, `Tableau(::Name)` goes on to the `Tableau` that another file defines.
            Value::Function(function, _)
                if language == Julia
                    && (self.is_on_path(function) || self.is_active(function))
                    && self.is_tableau(&given) =>
            {
                self.foreign(node, &name, Value::Blank, given)
            }
            Value::Function(function, scope) if vocabulary::signature(&name).is_none() => {
                self.invoke(function, scope, given, span)
            }
            Value::Record(class) if self.records[class].role == Role::Class => {
                self.instance(class, node, given)
            }
            Value::Outside(..) if let Some(result) = self.builtin(&name, &given, span) => {
                result.unwrap_or_else(|error| self.failed(&name, &given, error))
            }
            _ => self.foreign(node, &name, callee, given),
        }
    }

    /// A known function with arguments that are not modelled. NumPy may take one as the place for the result.
    fn failed(&mut self, path: &str, given: &[Argument<'a>], error: Error) -> Value<'a> {
        let (operation, name) =
            (vocabulary::builtin(self.language, path), path.rsplit('.').next().unwrap_or(path));
        let may_write = matches!(operation, Some("sqrt" | "pow" | "product" | "join" | "sum"));
        let writes = given.iter().any(|(node, _)| &*node.word == "out")
            || (self.language == Python
                && may_write
                && given.len() > 1
                && !is_pure(Python, name, given.len()));
        let values: Vec<Value> = given.iter().map(|(_, value)| value.clone()).collect();
        for value in values.iter().filter(|value| writes || matches!(value, Value::Function(..))) {
            self.spoil(value, &error, false);
        }
        self.unknown(error, &values)
    }

    /// Mathematica's code that runs any number of times: now, or if it `lasts` at any time from now on.
    pub(super) fn deferred(&mut self, code: &'a Node, lasts: bool) -> Value<'a> {
        for target in
            code.walk().filter(|part| lasts && part.op == Op::Assign).map(|part| part.items[0].root())
        {
            let place = self.variable(&target.word, target.span);
            self.forget(place, target.span, "an assignment inside a function", true);
        }
        self.doubting("inside a function", true, |machine| machine.value(code))
    }

    fn object(&mut self, class: usize) -> Value<'a> {
        Value::Record(self.record(Record { bases: self.lineage(class), ..Record::default() }))
    }

    fn instance(&mut self, class: usize, node: &'a Node, mut given: Vec<Argument<'a>>) -> Value<'a> {
        let object = self.object(class);
        let maker = self.field(class, "__init__").map(|place| self.at(place));
        let hooks = "__new__ __setattr__ __getattribute__ __post_init__";
        match maker {
            _ if let Some(hook) = hooks.split(' ').find(|hook| self.field(class, hook).is_some())
                && !self.is_tableau(&given) =>
            {
                let error = unmodelled(node.span, format!("a class with {}", quoted(hook)));
                given.iter().for_each(|(_, value)| self.spoil(value, &error, false));
                self.unknown(error, &[object])
            }
            Some(Value::Function(function, scope)) if !self.is_tableau(&given) || writes_into(function) => {
                given.insert(0, (&node.items[0], object.clone()));
                self.invoke(function, scope, given, node.span);
                object
            }
            _ if given.is_empty() => object,
            _ => self.foreign(node, &self.records[class].label.clone(), Value::Blank, given),
        }
    }

    /// Whether the arguments look like a whole tableau: a matrix with more, or an array that is named or written out.
    fn is_tableau(&self, given: &[Argument<'a>]) -> bool {
        let is_array = |value: &Value| matches!(value, Value::Array(_) | Value::Record(_));
        let is_named = |node: &Node| node.op == Op::Keyword && (self.survey.is_matrix)(&node.word);
        let is_matrix = |(node, value): &Argument| {
            is_named(node)
                || self.holds_matrix(value, 0)
                || (is_array(value) && (self.survey.is_matrix)(&node.word))
        };
        let is_alone = |(node, value): &Argument| {
            is_named(node)
                || matches!(value, Value::Record(_))
                || (is_array(value) && !matches!(node.op, Op::Name | Op::Field | Op::Index))
        };
        given.iter().any(is_matrix)
            && (given.iter().filter(|(_, value)| is_array(value)).count() > 1 || given.iter().any(is_alone))
    }

    /// A call of a function that is not followed.
    fn foreign(
        &mut self,
        node: &'a Node,
        path: &str,
        callee: Value<'a>,
        given: Vec<Argument<'a>>,
    ) -> Value<'a> {
        let (span, language, name) =
            (node.span, self.language, path.rsplit(['.', '?']).next().unwrap_or(path));
        let sources: Vec<Value> =
            given.iter().map(|(_, value)| value.clone()).chain([callee.clone()]).collect();
        let mut values = sources.clone();
        let is_outside =
            matches!(callee, Value::Outside(..) | Value::Blank) || vocabulary::signature(name).is_some();
        let is_library = path.starts_with('.') || vocabulary::is_module(path);
        let is_kept = !self.is_statement(node) || name == "__init__";
        let is_plain = matches!(callee, Value::Outside(..))
            && given.iter().all(|(node, _)| {
                node.op != Op::Keyword
                    || !(among(&node.word, "out copy") || node.word.starts_with("overwrite"))
            });
        let is_pure = is_plain && (is_library || path == name) && is_pure(language, name, given.len());
        let is_class = given.first().is_some_and(|(_, value)| self.is_class(value));
        let takes_tableau = !is_library
            && !name.ends_with('!')
            && (is_outside || language == Julia || name == "__init__")
            && !is_pure
            && (vocabulary::signature(name).is_some()
                || self.is_tableau(&given)
                || (name == "__init__" && given.iter().any(|(_, value)| self.holds_matrix(value, 0))));
        let clears_all =
            among(name, "Clear ClearAll Remove") && given.iter().any(|(node, _)| node.op == Op::Text);
        if (vocabulary::is_almighty(language, path) && !(is_kept && name == "load"))
            || (self.units.shared && !is_kept)
            || clears_all
        {
            self.spoil_all(&Error::at(span, format!("{} may change any variable", quoted(name))));
        } else if takes_tableau
            && (vocabulary::signature(name).is_some()
                || ((is_kept || is_class) && matches!(language, Python | Julia))
                || language == Matlab)
        {
            return self.hand_over(name, &given, span);
        }
        let is_safe = match language {
            Matlab => true,
            Julia => is_kept && is_outside && !name.ends_with('!'),
            Mathematica => is_kept && !vocabulary::is_assignment(name),
            _ => false,
        };
        if is_plain
            && language == Python
            && vocabulary::spares_first(path)
            && matches!(values[0], Value::Array(_))
        {
            values.remove(0);
        }
        // A function that is passed on may be called.
        values.retain(|value| !(is_pure || is_safe) || matches!(value, Value::Function(..)));
        for (written, value) in given.iter().filter(|_| !is_pure && !is_safe) {
            let written = if written.op == Op::Keyword { &written.items[0] } else { written };
            let is_fraction = matches!(value, Value::Number(number) if number.kind == super::Type::Real);
            let may_refer = (is_fraction && written.op == Op::Name)
                || !is_outside
                || among(name, "swap exchange tie ref");
            let refers = matches!(language, Fortran | Mathematica) || (language == C && may_refer);
            if refers && written.root().op == Op::Name && written.op != Op::Unary {
                values.extend(self.lookup(&written.root().word).map(Value::Pointer));
            }
        }
        let changed = given.iter().find(|(node, value)| {
            node.root().op == Op::Name && matches!(value, Value::Array(_) | Value::Number(_))
        });
        let changed = changed.map_or("a variable".into(), |(node, _)| quoted(&node.root().word));
        let error = Error::at(span, format!("this call may change {changed}"));
        values.iter().for_each(|value| self.spoil(value, &error, false));
        // `Table_Alloc(3)` makes room in C.
        if language == C && is_outside && name.to_lowercase().ends_with("alloc") {
            return Value::Record(self.record(Record::default()));
        }
        let error = callee.known().err().unwrap_or_else(|| not_known(span, &format!("{name}(…)")));
        self.unknown(error, &sources)
    }

    fn is_active(&self, function: &Node) -> bool {
        self.calls.iter().any(|&active| std::ptr::eq(active, function))
    }

    /// Follows a call of a function in the file.
    pub(super) fn invoke(
        &mut self,
        function: &'a Node,
        home: usize,
        given: Vec<Argument<'a>>,
        span: Span,
    ) -> Value<'a> {
        let parameters = &function.items[0].items;
        let mut slots: Vec<Option<&Argument>> = vec![None; parameters.len()];
        let mut fits = parameters.iter().all(|parameter| parameter.op == Op::Declare)
            && given.iter().all(|(node, _)| node.op != Op::Opaque)
            && function.items[4..].iter().all(|decorator| among(&decorator.word, "staticmethod"))
            && !(self.language == Python
                && function.walk().any(|part| part.op == Op::Name && among(&part.word, "yield await")));
        for (k, argument) in given.iter().enumerate() {
            let at = if argument.0.op == Op::Keyword {
                parameters.iter().position(|known| known.word == argument.0.word)
            } else {
                Some(k)
            };
            fits &= at.and_then(|at| slots.get_mut(at)).is_some_and(|slot| slot.replace(argument).is_none());
        }
        // Python computes a default once, where the function is defined.
        let is_fixed = |default: &Node| {
            default.op != Op::Empty
                && (self.language != Python
                    || default.walk().all(|part| {
                        !matches!(part.op, Op::List | Op::Call | Op::Name)
                            || among(&part.word, "None True False")
                    }))
        };
        fits = fits
            && parameters
                .iter()
                .zip(&slots)
                .all(|(parameter, slot)| slot.is_some() || is_fixed(&parameter.items[2]));
        if !fits || self.calls.len() > 8 || self.is_active(function) {
            let error = unmodelled(span, format!("this call of {}", quoted(&function.word)));
            let values: Vec<Value> =
                given.into_iter().map(|(_, value)| value).chain([Value::Function(function, home)]).collect();
            let reached = if self.language == Matlab { &values[values.len() - 1..] } else { &values[..] };
            reached.iter().for_each(|value| self.spoil(value, &error, false));
            return self.unknown(error, &values);
        }
        self.survey.called.borrow_mut().extend(self.doubt.is_none().then(|| std::ptr::from_ref(function)));
        let places: Vec<Option<Place>> = slots
            .iter()
            .zip(parameters)
            .map(|(slot, parameter)| self.referred((*slot)?, &parameter.items[0].word))
            .collect();
        self.framed(function, home, |machine| {
            for ((parameter, slot), place) in parameters.iter().zip(&slots).zip(&places) {
                let value =
                    slot.map_or_else(|| machine.value(&parameter.items[2]), |(_, value)| value.clone());
                let own = match (machine.language, place) {
                    (C, _) => {
                        machine.declare_c(parameter, value, *place, false);
                        continue;
                    }
                    (Fortran, Some(place)) => *place,
                    _ => {
                        let value = if machine.language == Matlab { machine.copied(value, 0) } else { value };
                        machine.cell(value, None, parameter.span)
                    }
                };
                machine.records[machine.scope].fields.insert(parameter.word.clone(), own);
            }
        })
    }

    /// The cell that Fortran and C++ pass by reference. Where it is part of an array, that array is given up.
    fn referred(&mut self, (node, value): &Argument<'a>, words: &str) -> Option<Place> {
        let node = if node.op == Op::Keyword { &node.items[0] } else { node };
        let place =
            self.lookup(&node.root().word).filter(|_| self.language == Fortran || words.contains('&'))?;
        let may_change =
            self.language == Fortran || !(among("const", words) || matches!(value, Value::Array(_)));
        if may_change
            && !matches!(node.op, Op::Name | Op::Unary)
            && !matches!(self.at(place), Value::Function(..))
        {
            self.forget(place, node.span, "passing a part of an array", false);
        }
        (node.op == Op::Name).then_some(place)
    }

    /// What may happen when other code calls a function with arguments that are not known.
    pub(super) fn call_blindly(&mut self, value: &Value<'a>, error: &Error) -> Value<'a> {
        let &Value::Function(function, home) = value else { return Value::Blank };
        if self.is_active(function) {
            return Value::Blank;
        }
        self.doubting("in a function whose calls are not known", false, |machine| {
            machine.framed(function, home, |machine| {
                for parameter in &function.items[0].items {
                    let is_plain = parameter.op == Op::Declare;
                    let default = if is_plain { machine.value(&parameter.items[2]) } else { Value::Blank };
                    for name in if is_plain { std::slice::from_ref(parameter) } else { &parameter.items[..] }
                    {
                        let place = machine.own(machine.scope, &name.word, name.span);
                        machine.cells[place].value =
                            machine.unknown(error.clone(), std::slice::from_ref(&default));
                    }
                }
            })
        })
    }

    fn framed(&mut self, function: &'a Node, home: usize, bind: impl Fn(&mut Self)) -> Value<'a> {
        let [_, body, results, ..] = &function.items[..] else { return Value::Blank };
        let outer = (self.scope, std::mem::take(&mut self.frame));
        self.scope = self.record(Record { outer: Some(home), ..Record::default() });
        self.calls.push(function);
        bind(self);
        for name in
            results.walk().filter(|name| name.op == Op::Name && self.language == Matlab).collect::<Vec<_>>()
        {
            self.own(self.scope, &name.word, name.span);
        }
        self.value(body);
        let mut result = self.frame.jump.take().map_or(Value::Blank, |(_, value)| value);
        if self.frame.wavered.0 {
            // The rest of the function may not have run.
            if self.doubt.is_none() {
                self.doubting("after a `return` that may be taken", false, |machine| machine.value(body));
            }
            let all: Vec<Value> = self.frame.results.drain(..).chain([result]).collect();
            result = self.unknown(
                Error::at(function.span, format!("{} returns under a condition", quoted(&function.word))),
                &all,
            );
        }
        result = match (self.language, results.parts()) {
            (C, (_, _, [kind, ..])) if kind.word.contains('&') && !among("const", &kind.word) => {
                self.spoil_all(&unmodelled(function.span, "a function that returns a reference"));
                result
            }
            (C, (_, _, [kind, ..])) => self.cast(&kind.word, result, function.span),
            (Matlab, (Op::Matrix, _, [row])) => {
                let values = self.values(&row.items);
                if values.is_empty() {
                    Value::Blank
                } else {
                    self.list(values, Flavour::Tuple, function.span)
                }
            }
            (Matlab | Fortran, (Op::Name, name, _)) => {
                self.records[self.scope].fields.get(name).map_or(Value::Blank, |&place| self.at(place))
            }
            _ => result,
        };
        self.calls.pop();
        (self.scope, self.frame) = outer;
        match result {
            Value::Blank => self.unknown(
                Error::at(function.span, format!("{} gives no known value", quoted(&function.word))),
                &[],
            ),
            _ => result,
        }
    }
}

/// Whether a constructor looks as if it changed what it is given. Otherwise it is taken to keep a tableau.
fn writes_into(function: &Node) -> bool {
    let is_replaced = |name: &str| {
        function.walk().any(|part| matches!(part.parts(), (Op::Assign, "=", [target, _]) if target.op == Op::Name && *target.word == *name))
    };
    let is_argument = |node: &Node| {
        let name = &node.root().word;
        function.items[0].items.iter().any(|parameter| parameter.word == *name) && !is_replaced(name)
    };
    let is_own_field = |node: &Node| node.op == Op::Field && &*node.items[0].word == "self";
    let changes = |statement: &Node| match statement.parts() {
        (Op::Assign, sign, [target, _]) => is_argument(target) && (sign != "=" || !is_own_field(target)),
        (Op::Call, _, [callee, arguments @ ..]) => {
            let is_check = callee.word.ends_with("Error")
                || among(&callee.word, "__init__ Exception warn")
                || is_pure(Python, &callee.word, arguments.len());
            !is_check && !is_own_field(callee) && statement.items.iter().any(is_argument)
        }
        _ => false,
    };
    function
        .walk()
        .filter(|part| part.op == Op::Block && part.word.is_empty())
        .flat_map(|block| &block.items)
        .any(changes)
}
