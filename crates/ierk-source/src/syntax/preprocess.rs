//! The C preprocessor, which Fortran shares.

use super::token::{Kind, Token, word};
use ierk_family::error::{Error, Result};
use ierk_family::limits;
use std::collections::HashMap;

struct Macro<'t> {
    parameters: Option<Vec<&'t str>>,
    body: &'t [Token],
}

/// A condition that the file does not decide: the number of its line, and the name that it asks about.
pub(crate) type Switch = (usize, String);

#[derive(Default)]
struct Preprocessor<'t> {
    /// `None` after `#undef`.
    macros: HashMap<&'t str, Option<Macro<'t>>>,
    /// The macros being expanded.
    active: Vec<&'t str>,
    total: usize,
}

/// The code when just the switches `on` hold, and the other switches that were met.
pub(crate) fn preprocessed(tokens: &[Token], on: &[Switch]) -> Result<(Vec<Token>, Vec<Switch>)> {
    let (mut state, mut output, mut met) = (Preprocessor::default(), Vec::new(), Vec::new());
    let lines: Vec<&[Token]> = tokens.split_inclusive(|token| token.is("\n")).collect();
    // For each open `#if`: whether its present branch counts, and whether none of its later ones can.
    let (mut open, mut pending) = (Vec::<(bool, bool)>::new(), Vec::new());
    for (number, line) in lines.iter().enumerate() {
        let counts = open.last().is_none_or(|branch| branch.0);
        if word(line, 0) != "#" {
            pending.extend_from_slice(if counts { line } else { &[] });
            continue;
        }
        state.expand(&std::mem::take(&mut pending), &mut output)?;
        let rest = line.get(2..line.len() - usize::from(line[line.len() - 1].is("\n"))).unwrap_or_default();
        match word(line, 1) {
            directive @ ("if" | "ifdef" | "ifndef" | "elif" | "else") => {
                let settled = if directive.starts_with('i') {
                    !counts
                } else {
                    open.pop().is_some_and(|branch| branch.1)
                };
                let [next, after] = [1, 2].map(|k| lines.get(number + k).copied().unwrap_or_default());
                // It guards a header or gives a default. With a value and more code, a header may have defined it.
                let is_guard = word(next, 1) == "define"
                    && word(next, 2) == word(rest, 0)
                    && (next.len() < 5 || word(after, 0) == "#");
                let holds = !settled
                    && state.decide(directive, rest, is_guard).unwrap_or_else(|| {
                        let name = rest.iter().rfind(|token| token.is_name()).map_or("", Token::word);
                        let is_on = on.iter().any(|switch| switch.0 == number);
                        met.extend((!is_on).then(|| (number, name.to_owned())));
                        is_on != (directive == "ifndef")
                    });
                open.push((holds, settled || holds));
            }
            "endif" => drop(open.pop()),
            _ if !counts || rest.is_empty() => {}
            "define" => state.define(rest),
            "undef" => drop(state.macros.insert(rest[0].word(), None)),
            "include"
                if output.iter().rfind(|last| !last.is("\n")).is_some_and(|last| last.is("{ , ( =")) =>
            {
                output.push(line[1].respelled(Kind::Bad, "a file included here"));
            }
            _ => {}
        }
    }
    state.expand(&pending, &mut output)?;
    Ok((output, met))
}

/// The arguments in the brackets that start `tokens`, and the number of tokens that they take up.
fn arguments(tokens: &[Token]) -> Option<(Vec<&[Token]>, usize)> {
    let (mut depth, mut from, mut arguments) = (0, 1, Vec::new());
    for (at, token) in tokens.iter().enumerate().take_while(|_| word(tokens, 0) == "(") {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        if depth == 0 || (depth == 1 && token.is(",")) {
            arguments.push(&tokens[std::mem::replace(&mut from, at + 1)..at]);
        }
        if depth == 0 {
            return Some((arguments, at + 1));
        }
    }
    None
}

impl<'t> Preprocessor<'t> {
    fn define(&mut self, line: &'t [Token]) {
        let list = arguments(&line[1..]).filter(|_| line[1].gap == 0);
        let body = &line[1 + list.as_ref().map_or(0, |list| list.1)..];
        let parameters = list.map(|(names, _)| names.iter().map(|name| word(name, 0)).collect());
        self.macros.insert(line[0].word(), Some(Macro { parameters, body }));
    }

    fn decide(&self, directive: &str, condition: &[Token], is_guard: bool) -> Option<bool> {
        let is_defined = |name: &str| self.macros.get(name).map(Option::is_some);
        let number = |token: &Token| match self.macros.get(token.word()) {
            Some(Some(Macro { body: [only], .. })) => only.text.parse::<i64>().ok(),
            _ => token.text.parse().ok(),
        };
        match (directive, condition) {
            ("else", _) => Some(true),
            ("ifdef", _) => is_defined(word(condition, 0)),
            ("ifndef", _) => is_defined(word(condition, 0)).map(|is| !is).or(is_guard.then_some(true)),
            (_, [not, rest @ ..]) if not.is("!") && word(rest, 0) == "defined" => {
                self.decide(directive, rest, false).map(|holds| !holds)
            }
            (_, [first, name] | [first, _, name, _]) if first.is("defined") => is_defined(name.word()),
            (_, [only]) => Some(number(only)? != 0),
            (_, [x, sign, y]) if sign.is("== != < > <= >=") => {
                Some(crate::compares(sign.word(), number(x)?.cmp(&number(y)?)))
            }
            _ => None,
        }
    }

    fn expand(&mut self, mut tokens: &[Token], output: &mut Vec<Token>) -> Result<()> {
        while let [token, rest @ ..] = tokens {
            (tokens, self.total) = (rest, self.total + 1);
            if self.total > 4 * limits::CODE_TOKENS || self.active.len() > limits::NESTING {
                return Err(Error::at(token.span, "the macros expand to too many signs"));
            }
            let known =
                self.macros.get_key_value(token.word()).filter(|(name, _)| !self.active.contains(name));
            let Some((&name, Some(Macro { parameters, body }))) = known else {
                output.push(token.clone());
                continue;
            };
            let (body, mut values) = (*body, HashMap::new());
            if let Some(parameters) = parameters.clone() {
                let Some((given, length)) = arguments(rest).filter(|given| given.0.len() == parameters.len())
                else {
                    output.push(token.respelled(Kind::Bad, "this use of a macro"));
                    continue;
                };
                self.active.push("");
                for (parameter, argument) in parameters.into_iter().zip(given) {
                    self.expand(argument, values.entry(parameter).or_default())?;
                }
                self.active.pop();
                tokens = &rest[length..];
            } else if is_constant(body)
                && !output.last().is_some_and(|last| last.is_name() && !last.is("return case"))
            {
                output.push(token.respelled(Kind::Macro, name));
            }
            let mut replaced = Vec::new();
            for piece in body {
                let own = [Token { span: token.span, ..piece.clone() }];
                replaced.extend_from_slice(values.get(piece.word()).map_or(&own, Vec::as_slice));
                self.total += replaced.len() / limits::CODE_TOKENS * limits::CODE_TOKENS;
                replaced.truncate(limits::CODE_TOKENS);
            }
            self.active.push(name);
            self.expand(&replaced, output)?;
            self.active.pop();
        }
        Ok(())
    }
}

/// Whether it is one operand, which can keep the macro's name.
fn is_constant(body: &[Token]) -> bool {
    let operand = &body[usize::from(body.len() > 1 && (body[0].is_name() || body[0].is("-")))..];
    matches!(operand, [only] if only.kind == Kind::Number)
        || arguments(operand).is_some_and(|(all, length)| all.len() == 1 && length == operand.len())
}
