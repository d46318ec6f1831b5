//! Going through the statements along one way into a function or branch.

use super::Language::*;
use super::blocks::{Block, Simple, Statement};
use super::effects::EVERYTHING;
use super::lex::{Token, bracketed, find, span_of, split};
use super::machine::{Machine, UNNAMED};
use super::node::{Form, Node};
use super::statement::{Action, counters};
use super::syntax::expression;
use super::value::{Array, Scalar, Value};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::read::gather::Sheet;
use crate::read::gather::names::{Name, Shape};

/// The methods that a script's later assignments replace.
#[derive(Default)]
pub(super) struct History {
    /// The state before the first array was written out a second time.
    pending: Option<Sheet>,
    /// The time of the last state that was kept.
    since: usize,
}

fn holds_method(block: &Block) -> bool {
    let inner = |statement: &Statement| {
        !matches!(statement, Statement::Loop(_)) && statement.blocks().iter().any(holds_method)
    };
    block.writes_matrix() || block.body.iter().any(inner)
}

impl Machine<'_> {
    /// Follows `block`, entering the blocks of `path`. Returns whether it came to a `return`.
    pub(super) fn follow(&mut self, block: &Block, path: &[&Block], history: &mut History) -> Result<bool> {
        let is_next = |block: &&Block| path.first().is_some_and(|next| std::ptr::eq(*next, *block));
        let mut returned = false;
        for statement in &block.body {
            self.spend(1)?;
            returned = match statement {
                Statement::Simple(simple) => self.simple(simple, history),
                Statement::Choice(branches) if let Some(branch) = branches.iter().find(is_next) => {
                    self.follow(branch, &path[1..], history)?
                }
                // A branch with a matrix of its own is another method. Any other may change this one.
                Statement::Choice(branches) => {
                    let is_counting = !self.bound.is_empty();
                    branches
                        .iter()
                        .filter(|branch| is_counting || !holds_method(branch))
                        .for_each(|branch| self.doubt(branch, "under a condition"));
                    false
                }
                Statement::Loop(body) => self.repeat(body, history).map(|()| false)?,
                Statement::Function(_) => false,
            };
            if returned {
                break;
            }
        }
        let functions = block.body.iter().filter(|statement| matches!(statement, Statement::Function(_)));
        if let Some(function) = functions.flat_map(Statement::blocks).find(is_next) {
            self.enter(function.header, history);
            self.follow(function, &path[1..], history)?;
        }
        Ok(returned)
    }

    /// A function's arguments are parameters, with their defaults.
    fn enter(&mut self, header: &[Token], history: &mut History) {
        (self.entered, self.earlier, *history) =
            (self.steps, Vec::new(), History { pending: None, since: self.steps });
        let arguments = find(header, |token| token.word() == "(")
            .and_then(|at| bracketed(&header[at..]))
            .map_or(&[][..], |(inside, _)| inside);
        for argument in split(arguments, ",").into_iter().flat_map(|piece| split(piece, ";")) {
            let (declared, default) =
                argument.split_at(find(argument, |token| token.word() == "=").unwrap_or(argument.len()));
            let mut names = declared
                .iter()
                .take_while(|token| token.word() != "[")
                .filter(|token| token.name().is_some());
            let Some(token) = (if self.language == C { names.last() } else { names.next() }) else {
                continue;
            };
            let default =
                default.get(1..).and_then(|tokens| self.value(&expression(tokens, self.language).ok()?).ok());
            let shadows = self.variables.remove(token.word()).is_some();
            let default = match default {
                Some(Value::Scalar(scalar)) if scalar.expr.names().is_empty() => Some(scalar),
                Some(Value::Array(array)) => {
                    self.bind(token.word(), Ok(Value::Array(array)), token.span);
                    continue;
                }
                _ if shadows => None,
                _ => continue,
            };
            let name = self.fresh(token.word());
            self.parameters.push((name.clone(), default.as_ref().map(|scalar| scalar.expr.clone())));
            self.bind(token.word(), Ok(Value::Record), token.span);
            let value = Value::Scalar(Scalar::real(Expr::name(&name, token.span)));
            self.variables
                .entry(token.word().to_owned())
                .and_modify(|variable| variable.value = Some(Ok(value)));
        }
    }

    /// Writes out a loop with known bounds that fills a tableau. What any other loop assigns is in doubt.
    fn repeat(&mut self, block: &Block, history: &mut History) -> Result<()> {
        let statements = block.statements();
        self.spend(statements.len())?;
        let jumps = |simple: &&Simple| {
            simple.actions.iter().flatten().any(|action| matches!(action, Action::Jump | Action::Return(_)))
        };
        let is_plain = statements.iter().any(|simple| !simple.effects.writes.is_empty())
            && !statements.iter().any(jumps);
        let moves_counter = |counters: &Vec<(String, Node)>| {
            statements
                .iter()
                .any(|simple| counters.iter().any(|(name, _)| simple.effects.assigned.contains(name)))
        };
        match counters(block.header, self.language).filter(|counters| is_plain && !moves_counter(counters)) {
            Some(counters) => self.count(block, &counters, history),
            None => {
                self.doubt(block, "in a loop whose rounds are not known");
                Ok(())
            }
        }
    }

    fn count(&mut self, block: &Block, counters: &[(String, Node)], history: &mut History) -> Result<()> {
        let [(name, range), inner @ ..] = counters else { return self.follow(block, &[], history).map(drop) };
        let Some(values) = self.positions(range, None).ok().filter(|_| inner.len() < 4) else {
            self.doubt(block, "in a loop whose rounds are not known");
            return Ok(());
        };
        for value in values {
            self.bound.push((name.clone(), Ok(Value::Scalar(Scalar::whole(value, true, range.span)))));
            let round = self.count(block, inner, history);
            self.bound.pop();
            round?;
        }
        Ok(())
    }

    fn simple(&mut self, simple: &Simple, history: &mut History) -> bool {
        let mut returned = false;
        match &simple.actions {
            Ok(actions) if !simple.effects.assigned.iter().any(|name| name == EVERYTHING) => {
                for action in actions {
                    returned |= matches!(action, Action::Return(_));
                    if let Err(error) = self.act(action, history) {
                        self.not_understood(simple, &error);
                    }
                }
            }
            Ok(_) => self
                .not_understood(simple, &Error::at(span_of(simple.tokens), "this may change any variable")),
            Err(error) => self.not_understood(simple, error),
        }
        self.lend(simple);
        returned
    }

    fn act(&mut self, action: &Action, history: &mut History) -> Result<()> {
        match action {
            Action::Declare(declaration) => {
                if let Some(Ok(value)) = &declaration.value {
                    self.remember(&declaration.name, value, history);
                }
                self.declare(declaration);
            }
            Action::Assign { target, operator, value } => {
                let name = if let Form::Name(name) = &target.form { name } else { "" };
                if operator.is_none() {
                    self.remember(name, value, history);
                }
                match (&target.form, &value.form) {
                    (Form::List(targets), Form::List(values)) if targets.len() == values.len() => {
                        let values: Vec<Result<Value>> =
                            values.iter().map(|value| self.value(value)).collect();
                        targets
                            .iter()
                            .zip(values)
                            .try_for_each(|(target, value)| self.assign(target, None, value))?;
                    }
                    _ => {
                        let value = self.value_for(name, value);
                        self.assign(target, *operator, value)?;
                    }
                }
            }
            Action::Evaluate(node) | Action::Return(Some(node)) => {
                match (&node.form, self.value_for("", node)) {
                    // An assignment may hide inside, as in `Do[A[[i, i]] = g, …]`.
                    (_, Err(error)) if matches!(action, Action::Evaluate(_)) && hides_assignment(node) => {
                        return Err(error);
                    }
                    (Form::List(items), _) if items.iter().any(|item| matches!(item.form, Form::Name(_))) => {
                    }
                    (_, Ok(Value::Array(array))) if node.is_literal() => {
                        self.bind(&format!("{UNNAMED}{} ", self.steps), Ok(Value::Array(array)), node.span)
                    }
                    _ => {}
                }
            }
            Action::Return(None) | Action::Jump => {}
        }
        Ok(())
    }

    fn assign(&mut self, target: &Node, operator: Option<&str>, mut value: Result<Value>) -> Result<()> {
        if let Some(sign) = operator.filter(|&sign| sign != ".") {
            value = value.and_then(|value| {
                let old = self.value(target)?;
                self.combine(sign, old, value, target.span)
            });
        }
        let (mut base, mut indices) = (target, Vec::new());
        while let Form::Index(inner, given) = &base.form {
            indices.insert(0, &given[..]);
            base = inner;
        }
        match &base.form {
            Form::Name(name) if indices.is_empty() => match (self.variable(name), &value) {
                // `+=` and `.=` write in place, but Julia's `+=` makes a new array.
                (Some(Ok(Value::Array(old))), Ok(_))
                    if operator.is_some_and(|sign| sign.starts_with('.') || self.language == Python)
                        && !old.open
                        && !old.list =>
                {
                    self.write(&old, value?, target.span)?
                }
                (Some(Ok(Value::Array(_))), Err(error)) if operator.is_some() => return Err(error.clone()),
                _ if name
                    .rsplit_once('.')
                    .is_some_and(|(owner, _)| matches!(self.variable(owner), Some(Ok(Value::Array(_))))) =>
                {
                    return Err(unknown_target(target));
                }
                _ => self.bind(name, value, target.span),
            },
            Form::Name(name) if !name.ends_with(".flat") => {
                self.store(name, &indices, value?, target.span)?
            }
            Form::Call(name, given)
                if indices.is_empty() && matches!(self.language, Matlab | Fortran | C) =>
            {
                self.store(name, &[given], value?, target.span)?
            }
            Form::List(targets) if indices.is_empty() => {
                let array = value?.array(target.span)?;
                let members = Some(array.contents())
                    .filter(|members| array.flat && members.len() == targets.len())
                    .ok_or_else(|| unknown_target(target))?;
                targets
                    .iter()
                    .zip(members)
                    .try_for_each(|(target, member)| self.assign(target, None, member.map(Value::Scalar)))?;
            }
            _ => return Err(value.err().unwrap_or_else(|| unknown_target(target))),
        }
        Ok(())
    }

    /// Keeps the method as it stands when its arrays are about to be written out anew.
    fn remember(&mut self, name: &str, value: &Node, history: &mut History) {
        let is_filled =
            |array: &Array| array.contents().iter().flatten().any(|scalar| !scalar.expr.is_zero());
        let old = self
            .variables
            .get(name)
            .filter(|old| matches!(&old.value, Some(Ok(Value::Array(array))) if is_filled(array)));
        let Some(time) = old
            .map(|old| old.time)
            .filter(|_| self.bound.is_empty() && value.is_literal() && !mentions(value, name))
        else {
            return;
        };
        let name = Name::of(name);
        if time > history.since && history.pending.is_none() && (name.shape.is_some() || name.is_matrix()) {
            history.pending = Some(self.sheet());
        }
        if name.shape.is_none_or(|shape| shape == Shape::Matrix)
            && let Some(sheet) = history.pending.take()
        {
            self.earlier.push(sheet);
            history.since = self.steps;
        }
    }
}

fn unknown_target(target: &Node) -> Error {
    Error::at(target.span, "this assignment is not understood")
}

fn mentions(node: &Node, name: &str) -> bool {
    matches!(&node.form, Form::Name(known) | Form::Call(known, _) if known == name)
        || node.children().into_iter().any(|child| mentions(child, name))
}

fn hides_assignment(node: &Node) -> bool {
    matches!(node.form, Form::Bad(_)) || node.children().into_iter().any(hides_assignment)
}
