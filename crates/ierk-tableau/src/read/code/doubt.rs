//! Marking the variables that code which is not followed may change.

use super::Language::*;
use super::blocks::{Block, Simple};
use super::effects::EVERYTHING;
use super::lex::span_of;
use super::machine::Machine;
use super::node::Form;
use super::statement::Action;
use super::value::Value;
use crate::error::{Error, quoted};

const HINT: &str =
    "give the coefficients as plain assignments, or remove this code if it does not change them";

impl Machine<'_> {
    /// Spoils whatever a block may change, but for its own local variables.
    pub(super) fn doubt(&mut self, block: &Block, why: &str) {
        let statements = block.statements();
        self.steps += statements.len();
        let actions = statements.iter().flat_map(|simple| simple.actions.iter().flatten());
        let declared = actions.filter_map(|action| {
            if let Action::Declare(declaration) = action { Some(&declaration.name) } else { None }
        });
        let local: std::collections::HashSet<&String> = declared.collect();
        for simple in &statements {
            for name in simple
                .effects
                .assigned
                .iter()
                .filter(|name| !local.contains(name) || !self.variables.contains_key(*name))
                .collect::<Vec<_>>()
            {
                let error = Error::at(span_of(simple.tokens), format!("{} is assigned {why}", quoted(name)))
                    .with_hint(HINT);
                self.spoil_named(name, &error);
            }
            self.lend(simple);
        }
    }

    fn spoil_named(&mut self, name: &str, error: &Error) {
        // `A.flat[0] = 1` changes A.
        let owner = name
            .rsplit_once('.')
            .map(|(owner, _)| owner)
            .filter(|owner| matches!(self.variable(owner), Some(Ok(Value::Array(_)))));
        match name {
            EVERYTHING => {
                self.steps += self.variables.len();
                self.variables
                    .keys()
                    .cloned()
                    .collect::<Vec<_>>()
                    .iter()
                    .for_each(|name| self.spoil(name, error, true));
            }
            _ => self.spoil(owner.unwrap_or(name), error, true),
        }
    }

    /// Spoils what the functions that a statement calls may change.
    pub(super) fn lend(&mut self, simple: &Simple) {
        let error = |name: &str| {
            Error::at(span_of(simple.tokens), format!("this call may change {}", quoted(name)))
                .with_hint(HINT)
        };
        for (name, scalars_too) in &simple.effects.lent {
            self.steps += self.variables.len() / 16;
            let is_lent = |known: &str| {
                known.strip_prefix(&**name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            };
            let lent = self.variables.iter().filter(|(known, variable)| {
                is_lent(known)
                    && !variable.constant
                    && (*scalars_too || matches!(variable.value, Some(Ok(Value::Array(_)))))
            });
            let lent: Vec<String> = lent.map(|(known, _)| known.clone()).collect();
            lent.iter().for_each(|name| self.spoil(name, &error(name), true));
        }
        // A function of this file may assign to the entries of a global array.
        let (functions, language) = (self.functions, self.language);
        for function in simple
            .effects
            .called
            .iter()
            .filter_map(|name| functions.get(&**name))
            .filter(|_| language != Matlab)
        {
            let statements = function.statements();
            self.steps += statements.len();
            let is_local = |name: &str| {
                let creates = |action: &Action| match action {
                    Action::Declare(declaration) => declaration.name == name,
                    Action::Assign { target, operator: None, .. } => {
                        matches!(&target.form, Form::Name(target) if target == name)
                            && matches!(language, Python | Julia)
                    }
                    _ => false,
                };
                let is_global = |simple: &&Simple| {
                    simple.tokens[0].word() == "global"
                        && simple.tokens.iter().any(|token| token.word() == name)
                };
                let is_argument = function.header.iter().any(|token| token.word() == name);
                (is_argument
                    || statements.iter().flat_map(|simple| simple.actions.iter().flatten()).any(creates))
                    && !statements.iter().any(is_global)
            };
            let assigned = statements.iter().take(2000).flat_map(|simple| &simple.effects.assigned);
            for name in assigned
                .filter(|name| self.variables.contains_key(*name) && !is_local(name))
                .collect::<Vec<_>>()
            {
                self.spoil(name, &error(name), true);
            }
        }
    }

    pub(super) fn not_understood(&mut self, simple: &Simple, error: &Error) {
        let error = if error.hint().is_some() { error.clone() } else { error.clone().with_hint(HINT) };
        simple.effects.assigned.iter().for_each(|name| self.spoil_named(name, &error));
    }
}
