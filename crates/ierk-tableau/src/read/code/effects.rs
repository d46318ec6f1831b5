//! What a statement may change, judged from its tokens alone, so that it holds for code that is not understood.

use super::Language::{self, *};
use super::lex::{Kind, Token, bracketed, find, split};
use crate::read::gather::names::{Name, Shape};

/// Stands for every variable, after `eval`.
pub(super) const EVERYTHING: &str = "*";

/// Parts of the names of functions that only look at their arguments.
const HARMLESS: [&str; 24] = [
    "print",
    "disp",
    "show",
    "write",
    "assert",
    "check",
    "test",
    "register",
    "sizeof",
    "free",
    "size",
    "shape",
    "plot",
    "save",
    "log",
    "init__",
    "tableau",
    "butchertable",
    "sqrt",
    "pow",
    "const",
    "abs",
    "sum",
    "allocate",
];

#[derive(Debug, Default)]
pub(super) struct Effects {
    /// Variables that it assigns to, whole or in part.
    pub(super) assigned: Vec<String>,
    /// Variables that it hands to a function which could change them. `true` if a scalar could change too.
    pub(super) lent: Vec<(String, bool)>,
    /// The functions that it calls.
    pub(super) called: Vec<String>,
    /// The shapes of the coefficient arrays that it writes out or fills in.
    pub(super) writes: Vec<Shape>,
}

/// The variable of the target that `tokens` end with, and whether it is indexed.
fn targets(tokens: &[Token]) -> Vec<(&str, bool)> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().rev().take(200) {
        depth -= token.nesting();
        match token.name() {
            Some(name) if depth == 0 && tokens[..at].last().is_none_or(|before| before.word() != ".") => {
                // A macro such as `ENTRY(A, 1, 0)` may stand for an entry of its argument.
                let inner = tokens
                    .get(at + 2)
                    .filter(|_| tokens[at + 1].word() == "(" && Name::of(name).stem.len() > 1)
                    .and_then(Token::name);
                return [name].into_iter().chain(inner).map(|name| (name, at + 1 < tokens.len())).collect();
            }
            _ if depth == 0
                && token.nesting() == 0
                && token.name().is_none()
                && !["'", "."].contains(&token.word()) =>
            {
                break;
            }
            _ => {}
        }
    }
    tokens.iter().rev().take(50).filter_map(Token::name).map(|name| (name, false)).collect()
}

impl Effects {
    pub(super) fn of(tokens: &[Token], language: Language) -> Self {
        let mut effects = Self::default();
        let first_sign = find(tokens, Token::assigns);
        let literal_end = tokens
            .iter()
            .rposition(|token| token.nesting() > 0 && (token.word() != "(" || language == Python));
        let numbers = tokens.iter().filter(|token| matches!(token.kind, Kind::Number(..))).count();
        let is_data = language == Fortran
            && first_sign.is_none()
            && tokens.first().is_some_and(|first| ["data", "read"].contains(&first.word()));
        for (at, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            let is_key = matches!(before.last(), Some(Token { kind: Kind::Text(_), .. }))
                && [":", "=>", ",", "->"].contains(&token.word());
            if token.assigns()
                || (language == C && token.word() == "<<" && at < 8)
                || (language == C && token.word() == "{" && at > 1 && first_sign.is_none())
            {
                let mut found = targets(before);
                if Some(at) == first_sign && language != C {
                    // Several targets, or one with a type.
                    let heads = split(before, ",").into_iter().filter(|piece| {
                        piece.len() < before.len()
                            || find(piece, |token| [":", "::"].contains(&token.word())) == Some(1)
                    });
                    found.extend(heads.filter_map(|piece| Some((piece.first()?.name()?, false))));
                }
                for (name, indexed) in found {
                    let name_parts = Name::of(name);
                    let is_entry = language != Fortran && name_parts.shape.is_some() && name.ends_with("21");
                    let shape = if name_parts.is_matrix() { Some(Shape::Matrix) } else { name_parts.shape };
                    effects.writes.extend(
                        shape.filter(|_| indexed || is_entry || (literal_end > Some(at) && numbers > 1)),
                    );
                    effects.assigned.push(name.to_owned());
                }
            } else if let (true, Some(Token { kind: Kind::Text(key), .. })) = (is_key, before.last()) {
                effects
                    .writes
                    .extend((Name::of(key).is_matrix() && literal_end > Some(at)).then_some(Shape::Matrix));
            } else if let Some(name) = token.name() {
                if is_data {
                    effects.assigned.push(name.to_owned());
                    effects.writes.extend(Name::of(name).shape.filter(|_| tokens[0].word() == "data"));
                }
                if ["eval", "exec", "evalin", "assignin", "load", "ToExpression"].contains(&name)
                    && first_sign.is_none_or(|sign| sign > at)
                {
                    effects.assigned.push(EVERYTHING.to_owned());
                }
                let opens = if language == Mathematica { "[" } else { "(" };
                if after.first().is_some_and(|next| next.word() == opens)
                    || before.last().is_some_and(|last| last.word() == "call")
                {
                    effects.call(name, before, after, first_sign.is_none(), language);
                }
            }
        }
        // A matrix written out as an argument has no name.
        let is_rows = |pair: &[Token]| {
            pair[0].word() == "[" && pair[1].word() == "[" && matches!(pair[2].kind, Kind::Number(..))
        };
        effects.writes.extend(
            (tokens.first().is_some_and(|first| first.word() == "return") && tokens.windows(3).any(is_rows))
                .then_some(Shape::Matrix),
        );
        effects
    }

    fn call(
        &mut self,
        name: &str,
        before: &[Token],
        after: &[Token],
        stands_alone: bool,
        language: Language,
    ) {
        self.called.push(name.to_owned());
        let last = name.rsplit('.').next().unwrap_or(name);
        let is_harmless = HARMLESS.iter().any(|part| last.to_lowercase().contains(part))
            && !["set", "fill", "scale", "resize", "reshape"]
                .iter()
                .any(|part| last.to_lowercase().contains(part));
        let is_statement = stands_alone
            && before.first().is_none_or(|first| !["return", "assert", "print"].contains(&first.word()));
        let changes = match language {
            Matlab => false,
            Mathematica => {
                name.ends_with("To") || ["Set", "TimesBy", "DivideBy", "SubtractFrom"].contains(&name)
            }
            Julia if name.ends_with('!') => !is_harmless,
            Julia | Python => {
                is_statement
                    && !is_harmless
                    && !last.starts_with(char::is_uppercase)
                    && (before.is_empty() || before.last().is_some_and(|last| last.word() == "."))
            }
            Fortran => !is_harmless && before.last().is_some_and(|last| last.word() == "call"),
            C => {
                !is_harmless
                    && before.first().is_none_or(|first| first.word() != "return")
                    && !Name::of(name).is_matrix()
                    && (Name::of(name).shape.is_none() || !Name::of(name).stem.is_empty())
            }
        };
        let arguments =
            bracketed(after).filter(|_| changes || language == Python).map_or(&[][..], |(inside, _)| inside);
        if language == Python
            && let Some(at) = arguments.iter().position(|token| token.word() == "out")
        {
            self.lent
                .extend(arguments.get(at + 2).and_then(Token::name).map(|name| (name.to_owned(), false)));
        }
        if !changes {
            return;
        }
        // The object of a method call.
        let receiver = name.rsplit_once('.').map(|(owner, _)| owner).or_else(|| {
            before.first()?.name().filter(|_| before.last().is_some_and(|last| last.word() == "."))
        });
        let only_reads = matches!(language, C) && !stands_alone;
        self.lent.extend(
            receiver
                .filter(|owner| !only_reads && !["self", "this"].contains(owner))
                .map(|owner| (owner.to_owned(), false)),
        );
        let only_first = ["memcpy", "memmove"].contains(&last) || language == Mathematica;
        for argument in split(arguments, ",").into_iter().take(if only_first { 1 } else { usize::MAX }) {
            let by_address = argument.first().is_some_and(|first| first.word() == "&");
            let argument = &argument[if by_address {
                1
            } else {
                find(argument, |token| token.word() == "=").map_or(0, |at| at + 1)
            }..];
            let is_entry = language == C
                && !by_address
                && argument.iter().filter(|token| token.word() == "[").count() > 1;
            let variable = if language == Julia {
                argument.iter().find(|token| token.name().is_some_and(|name| name != "view"))
            } else {
                argument.first()
            };
            self.lent.extend(
                variable
                    .and_then(Token::name)
                    .filter(|_| !is_entry)
                    .map(|name| (name.to_owned(), by_address || language == Fortran)),
            );
        }
    }
}
