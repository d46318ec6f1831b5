//! The equations in the text around a tableau: `where $\gamma = 1 - \sqrt2/2$`, and `b = (0, 1)^T`.

use super::formula::{Translator, formula};
use super::symbol::{Symbol, separate, symbol, visible};
use super::tokens::{Tex, Tokens, argument, span_of, split};
use crate::error::{Result, Span};
use crate::expr::{Expr, Kind};
use crate::family::draft::Row;
use crate::read::gather::grid::Grid;
use crate::read::gather::{Content, Definition, Found};

pub(super) struct Equation<'a> {
    pub(super) name: Symbol,
    right: Vec<(Tex<'a>, Span)>,
    pub(super) span: Span,
}

const RELATIONS: [&str; 14] = [
    "le", "ge", "leq", "geq", "leqslant", "geqslant", "ne", "neq", "in", "to", "approx", "simeq", "ldots",
    "dots",
];

/// Splits running text at everything that ends a formula.
fn clauses<'a>(mut tokens: &Tokens<'a>) -> Vec<Vec<(Tex<'a>, Span)>> {
    let mut clauses: Vec<Vec<(Tex, Span)>> = vec![Vec::new()];
    let mut depth = 0;
    while let [(token, span), rest @ ..] = tokens {
        let is_digit = |token: Option<&(Tex, Span)>| matches!(token, Some((Tex::Char('0'..='9'), _)));
        let word = |tokens: &Tokens| {
            tokens.iter().take_while(|(token, _)| matches!(token, Tex::Char('a'..='z'))).count()
        };
        let spelled = |length: usize| super::tokens::letters(&tokens[..length]);
        let current = clauses.last().map_or(&[][..], Vec::as_slice);
        let awaits_value = matches!(visible_end(current), Some(Tex::Char('=' | '+' | '-')));
        let (ends, after) = match token {
            Tex::Command("text" | "mbox" | "textrm" | "hbox" | "intertext" | "begin" | "end" | "label")
                if depth == 0
                    && !current.last().is_some_and(|(last, _)| matches!(last, Tex::Char('_' | '^'))) =>
            {
                (true, argument(rest).1)
            }
            // A formula may go on in the next line of an alignment.
            Tex::Command("\\") => {
                let rest = super::tokens::group(rest, '[', ']').map_or(rest, |(_, rest)| rest);
                let next = rest.iter().take(20).map(|(token, _)| token).find(|token| {
                    !matches!(token, Tex::Space | Tex::Char('&') | Tex::Command("quad" | "qquad" | ","))
                });
                if awaits_value || matches!(next, Some(Tex::Char('+' | '-' | '='))) {
                    tokens = rest;
                    continue;
                }
                (true, rest)
            }
            Tex::Char('&') | Tex::Command("quad" | "qquad") => {
                let next = visible(&rest[..rest.len().min(20)]).first().map(|(token, _)| token);
                if awaits_value
                    || depth > 0
                    || matches!(
                        next,
                        Some(Tex::Char('=' | ':' | '+' | '-' | '&') | Tex::Command("approx" | "coloneqq"))
                    )
                {
                    tokens = rest;
                    continue;
                }
                (true, rest)
            }
            Tex::Char('$') | Tex::Paragraph | Tex::Command("[" | "]" | "(" | ")" | "item") => (true, rest),
            Tex::Char(',' | ';') => (depth == 0, rest),
            Tex::Char('.') => (
                !is_digit(rest.first())
                    && !matches!(current.last(), Some((Tex::Command("left" | "right"), _))),
                rest,
            ),
            // Prose that was pasted without its dollar signs.
            Tex::Char('a' | 'w' | 'f')
                if ["and", "where", "with", "for"]
                    .contains(&&*spelled(word(&tokens[..tokens.len().min(8)]))) =>
            {
                (true, &tokens[word(tokens)..])
            }
            _ => (false, rest),
        };
        depth = (depth + i32::from(matches!(token, Tex::Char('{' | '(' | '[')))
            - i32::from(matches!(token, Tex::Char('}' | ')' | ']'))))
        .max(0);
        match clauses.last_mut() {
            Some(clause) if !ends => clause.push((*token, *span)),
            Some(clause) if clause.is_empty() => depth = 0,
            _ => {
                depth = 0;
                clauses.push(Vec::new());
            }
        }
        tokens = after;
    }
    clauses
}

fn visible_end<'a>(tokens: &Tokens<'a>) -> Option<Tex<'a>> {
    tokens
        .iter()
        .rev()
        .take(10)
        .map(|(token, _)| *token)
        .find(|token| !matches!(token, Tex::Space | Tex::Command("," | ";" | "!")))
}

pub(super) fn only_symbol(tokens: &Tokens) -> Option<Symbol> {
    let (symbol, rest) = symbol(tokens, 0)?;
    visible(rest).iter().all(|(token, _)| matches!(token, Tex::Char(':') | Tex::Space)).then_some(symbol)
}

const EQUALS: [Tex; 4] =
    [Tex::Char('='), Tex::Command("coloneqq"), Tex::Command("equiv"), Tex::Command("triangleq")];

/// The name that the text ends by defining, as in `A = \left(`.
pub(super) fn name_before(tokens: &Tokens) -> Option<String> {
    let clause = clauses(&tokens[tokens.len().saturating_sub(200)..]).pop()?;
    let [.., left, right] = split(&clause, &EQUALS)[..] else { return None };
    is_bracket(right).then(|| only_symbol(left)).flatten().map(|symbol| symbol.name())
}

/// What stands between the last `=` and a matrix, such as the factor in `A = \frac16 \begin{pmatrix}`.
pub(super) fn factor_before(tokens: &Tokens) -> Option<(String, Result<Expr>)> {
    let clause = clauses(&tokens[tokens.len().saturating_sub(200)..]).pop()?;
    let [.., left, mut right] = split(&clause, &EQUALS)[..] else { return None };
    while let [rest @ .., (Tex::Space | Tex::Char('(' | '[') | Tex::Command("left" | "cdot" | "times"), _)] =
        right
    {
        right = rest;
    }
    Some((only_symbol(left)?.name(), formula(right)))
}

fn is_bracket(tokens: &Tokens) -> bool {
    match visible(tokens) {
        [(Tex::Char('(' | '['), _), rest @ ..] => visible(rest).is_empty(),
        rest => rest.is_empty(),
    }
}

pub(super) fn equations<'a>(tokens: &Tokens<'a>) -> Vec<Equation<'a>> {
    let mut equations = Vec::new();
    for clause in clauses(tokens) {
        let mut sides = split(&clause, &EQUALS);
        if sides.len() == 1 {
            sides = split(&clause, &[Tex::Command("approx"), Tex::Command("simeq"), Tex::Char('≈')]);
        }
        // In `a = b = 1/2 = 0.5` both names get the first value.
        let names: Vec<Symbol> =
            sides[..sides.len() - 1].iter().take(20).map_while(|side| only_symbol(side)).collect();
        let is_relation = |(token, _): &(Tex, Span)| {
            matches!(token, Tex::Char('<' | '>' | '≈' | '≤' | '≥'))
                || matches!(token, Tex::Command(name) if RELATIONS.contains(name))
        };
        let right = sides[names.len()].split(is_relation).next().unwrap_or_default();
        if !is_bracket(right) {
            equations.extend(names.into_iter().map(|name| Equation {
                name,
                right: right.to_vec(),
                span: span_of(&clause),
            }));
        }
    }
    equations
}

impl<'a> Equation<'a> {
    pub(super) fn of_cells(name: &Tokens<'a>, value: &Tokens<'a>) -> Option<Self> {
        Some(Self { name: only_symbol(name)?, right: value.to_vec(), span: span_of(name).to(span_of(value)) })
    }

    pub(super) fn definition(&self) -> Definition {
        Definition { name: self.name.name(), value: formula(&self.right), span: self.span }
    }

    /// The vector on the right, if there is one.
    pub(super) fn vector(&self) -> Option<Found> {
        let [(Tex::Char('(' | '[') | Tex::Command("{"), _), inner @ ..] = visible(&self.right) else {
            return None;
        };
        let end =
            inner.iter().rposition(|(token, _)| matches!(token, Tex::Char(')' | ']') | Tex::Command("}")))?;
        let items =
            Some(split(&inner[..end], &[Tex::Char(','), Tex::Char(';')])).filter(|items| items.len() > 1)?;
        let content = match items.into_iter().map(formula).collect() {
            Ok(entries) => Content::Vector(Row { entries, span: self.span }),
            Err(error) => Content::Unknown { error, whole: false },
        };
        Some(Found { name: self.name.name(), content, span: self.span })
    }

    /// Applies a rule such as `a_{k,1} = c_k - \sum_{j=2}^k a_{k,j}` to each cell that holds just its own name.
    pub(super) fn instances(&self, grid: &Grid) -> Vec<Definition> {
        let pattern = separate(&self.name.indices);
        if pattern.len() != 2 || pattern.iter().all(|index| index.parse::<usize>().is_ok()) {
            return Vec::new();
        }
        let offset = usize::from(grid.abscissae == Some(true));
        let cell = |i: usize, j: usize| {
            Some(grid.rows.get(i.checked_sub(1)?)?.cells.get(j).cloned().flatten().unwrap_or_else(Expr::zero))
        };
        let lookup = |base: &str, indices: &[usize]| match *indices {
            [i, j] if base == self.name.base && j > 0 => cell(i, j - 1 + offset),
            [i] if offset == 1 && base.starts_with('c') => cell(i, 0),
            _ => None,
        };
        let mut instances = Vec::new();
        for (i, row) in (1..).zip(grid.rows.iter().filter(|row| !row.weights)) {
            for (j, cell) in (1..).zip(row.cells.iter().skip(offset)) {
                let Some(Kind::Name(name)) = cell.as_ref().map(Expr::kind) else { continue };
                let fits = |index: &str, value: i64| {
                    index.parse().map_or(index.len() == 1, |fixed: i64| fixed == value)
                };
                if **name == format!("{}{i}{j}", self.name.base)
                    && fits(&pattern[0], i)
                    && fits(&pattern[1], j)
                    && (pattern[0] != pattern[1] || i == j)
                {
                    let indices = vec![(pattern[0].clone(), i), (pattern[1].clone(), j)];
                    let value =
                        Translator { indices, lookup: &lookup, output: Vec::new() }.formula(&self.right);
                    instances.push(Definition { name: name.to_string(), value, span: self.span });
                }
            }
        }
        instances
    }
}
