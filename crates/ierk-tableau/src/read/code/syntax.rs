//! Expressions of source code, each language with its own precedence.

use super::Language::{self, *};
use super::lex::{Kind, Token, bracketed, find, span_of};
use super::node::{Form, Node};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::Expr;
use crate::limits;

/// Parses all of `tokens`. Items between commas make a list.
pub(super) fn expression(tokens: &[Token], language: Language) -> Result<Node> {
    let parser = Parser { tokens, language, in_matrix: false, nesting: 0, whole: span_of(tokens) };
    match find(tokens, |token| token.word() == ",") {
        Some(_) => Node::new(Form::List(parser.items(tokens)?), parser.whole),
        None => parser.all(tokens),
    }
}

struct Parser<'a> {
    tokens: &'a [Token],
    language: Language,
    /// Whether spaces separate entries here.
    in_matrix: bool,
    nesting: usize,
    whole: Span,
}

const JULIA_TYPES: [&str; 12] =
    ["Float64", "Float32", "BigFloat", "Rational", "Real", "Number", "Any", "Int", "T", "FT", "SA", "SA_F64"];

fn call(name: &str, operand: Node, span: Span) -> Result<Node> {
    Node::new(Form::Call(name.to_owned(), vec![operand]), span)
}

fn binary(sign: &'static str, left: Node, right: Node) -> Result<Node> {
    Node::new(Form::Binary(sign, Box::new([left, right])), Span::NONE)
}

impl<'a> Parser<'a> {
    fn inner(&self, tokens: &'a [Token], in_matrix: bool) -> Result<Self> {
        if self.nesting >= limits::NESTING {
            return Err(Error::at(
                span_of(tokens),
                format!("this is nested more than {} levels deep", limits::NESTING),
            ));
        }
        Ok(Self { tokens, in_matrix, nesting: self.nesting + 1, ..*self })
    }

    fn unexpected(&self) -> Error {
        match self.tokens.first() {
            Some(token) if token.nesting() > 0 && bracketed(self.tokens).is_none() => {
                Error::at(token.span, "this bracket is never closed")
            }
            Some(token) if token.word().len() > 1 => {
                Error::at(token.span, format!("{} is not understood here", quoted(token.word())))
            }
            Some(token) => {
                Error::at(token.span, format!("this is not understood as {}", self.language.title()))
            }
            None => Error::at(self.whole, "a value is missing here"),
        }
    }

    fn all(&self, tokens: &'a [Token]) -> Result<Node> {
        let mut parser = self.inner(tokens, false)?;
        let node = parser.range()?;
        if parser.tokens.is_empty() { Ok(node) } else { Err(parser.unexpected()) }
    }

    /// Arguments or entries between commas.
    fn items(&self, tokens: &'a [Token]) -> Result<Vec<Node>> {
        let pieces =
            super::lex::split(tokens, ",").into_iter().flat_map(|piece| super::lex::split(piece, ";"));
        let pieces: Vec<&[Token]> = pieces.collect();
        let item = |(k, tokens): (usize, &&'a [Token])| {
            let tokens = *tokens;
            let is_key = |sign: &Token| ["=", "=>", "->"].contains(&sign.word());
            let (key, tokens) = match tokens {
                [] if k == 0 || k + 1 == pieces.len() => return None,
                [Token { kind: Kind::Text(key), .. }, sign, value @ ..]
                    if is_key(sign) || sign.word() == ":" =>
                {
                    (Some(key), value)
                }
                [Token { kind: Kind::Name(key), .. }, sign, value @ ..] if is_key(sign) => (Some(key), value),
                [
                    Token { kind: Kind::Sign("." | ":"), .. },
                    Token { kind: Kind::Name(key), .. },
                    sign,
                    value @ ..,
                ] if is_key(sign) => (Some(key), value),
                _ => (None, tokens),
            };
            let value = self.all(tokens).or_else(|error| Node::new(Form::Bad(error), span_of(tokens)));
            Some(match key {
                Some(key) => {
                    value.and_then(|value| Node::new(Form::Pair(key.clone(), Box::new(value)), Span::NONE))
                }
                None => value,
            })
        };
        pieces.iter().enumerate().filter_map(item).collect()
    }

    fn peek(&self) -> &'a str {
        self.tokens.first().map_or("", Token::word)
    }

    /// Takes one of these signs, unless it starts the next entry of a matrix, as the minus in `[1 -2]`.
    fn sign(&mut self, wanted: &[&'static str]) -> Option<&'static str> {
        let sign = *wanted.iter().find(|sign| **sign == self.peek())?;
        let starts_entry = self.in_matrix
            && matches!(sign, "+" | "-")
            && self.tokens[0].spaced
            && self.tokens.get(1).is_some_and(|next| !next.spaced);
        (!starts_entry).then(|| {
            self.tokens = &self.tokens[1..];
            sign
        })
    }

    fn range(&mut self) -> Result<Node> {
        let (colon, span) = (
            if self.language == Mathematica { ";;" } else { ":" },
            span_of(&self.tokens[..self.tokens.len().min(1)]),
        );
        let bound = |parser: &mut Self| {
            (!parser.tokens.is_empty() && parser.peek() != colon)
                .then(|| parser.sum().map(Box::new))
                .transpose()
        };
        let start = bound(self)?;
        if self.sign(&[colon]).is_none() {
            // `x // N` changes only how x is shown.
            if self.language == Mathematica
                && matches!(self.tokens, [sign, name] if sign.word() == "//" && ["N", "MatrixForm", "Simplify", "FullSimplify"].contains(&name.word()))
            {
                self.tokens = &[];
            }
            return start.map(|node| *node).ok_or_else(|| self.unexpected());
        }
        let (mut stop, mut step) = (bound(self)?, None);
        if self.sign(&[colon]).is_some() {
            step = bound(self)?;
            if matches!(self.language, Matlab | Julia) {
                std::mem::swap(&mut stop, &mut step);
            }
        }
        Node::new(Form::Range { start, stop, step, inclusive: self.language != Python }, span)
    }

    fn sum(&mut self) -> Result<Node> {
        let mut sum = self.product()?;
        while let Some(sign) = self.sign(&["+", "-", ".+", ".-"]) {
            sum = binary(sign, sum, self.product()?)?;
        }
        Ok(sum)
    }

    fn starts_operand(&self) -> bool {
        self.tokens.first().is_some_and(|token| {
            matches!(token.kind, Kind::Name(_) | Kind::Number(..) | Kind::Sign("(" | "√" | "{"))
        })
    }

    fn product(&mut self) -> Result<Node> {
        let signs: &[&str] =
            if self.language == Python { &["*", "/", "//"] } else { &["*", "/", ".*", "./", "÷"] };
        let mut product = self.ratio()?;
        while let Some(sign) =
            self.sign(signs).or((self.language == Mathematica && self.starts_operand()).then_some("*"))
        {
            product = binary(sign, product, self.ratio()?)?;
        }
        Ok(product)
    }

    /// Julia's `//` binds more tightly than `*` and `/`.
    fn ratio(&mut self) -> Result<Node> {
        let mut ratio = self.signed()?;
        while self.language == Julia && self.sign(&["//", ".//"]).is_some() {
            ratio = binary("/", ratio, self.signed()?)?;
        }
        Ok(ratio)
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Result<Node>) -> Result<Node> {
        let mut inner = self.inner(self.tokens, self.in_matrix)?;
        let node = parse(&mut inner)?;
        self.tokens = inner.tokens;
        Ok(node)
    }

    fn signed(&mut self) -> Result<Node> {
        let [first, rest @ ..] = self.tokens else { return Err(self.unexpected()) };
        let (name, rest) = match (first.word(), bracketed(self.tokens)) {
            ("-" | "+" | "√", _) => (if first.word() == "√" { "sqrt" } else { first.word() }, rest),
            // A cast, or a compound literal.
            ("(", Some((kind, after))) if self.language == C && is_cast(kind, after) => {
                (kind.iter().rev().find_map(Token::name).unwrap_or_default(), after)
            }
            _ => return self.juxtaposed(),
        };
        self.tokens = rest;
        call(name, self.nested(Self::signed)?, first.span)
    }

    /// In Julia `1/2x` is `1/(2x)`, and `2x^3` is `2(x^3)`.
    fn juxtaposed(&mut self) -> Result<Node> {
        let before = self.tokens;
        let factor = self.power()?;
        let last = &before[before.len() - self.tokens.len() - 1];
        let leads = matches!(last.kind, Kind::Number(..) | Kind::Sign(")")) || self.peek() == "√";
        match self.language == Julia && leads && self.starts_operand() && !self.tokens[0].spaced {
            true => binary("*", factor, self.nested(Self::signed)?),
            false => Ok(factor),
        }
    }

    fn power(&mut self) -> Result<Node> {
        let signs: &[&str] = match self.language {
            Python | Fortran => &["**"],
            C => &[],
            _ => &["^", ".^"],
        };
        let mut base = self.postfix()?;
        while let Some(sign) = self.sign(signs) {
            // MATLAB alone groups powers from the left.
            let exponent =
                match self.tokens.first().filter(|first| self.language == Matlab && first.word() == "-") {
                    Some(minus) => {
                        self.tokens = &self.tokens[1..];
                        call("-", self.postfix()?, minus.span)?
                    }
                    None => {
                        self.nested(if self.language == Matlab { Self::postfix } else { Self::signed })?
                    }
                };
            base = binary(if sign == ".^" { sign } else { "^" }, base, exponent)?;
        }
        if self.peek() == "^" {
            let hint = if self.language == C { "write pow(x, y)" } else { "write `**`" };
            return Err(Error::at(
                self.tokens[0].span,
                format!("`^` is not a power in {}", self.language.title()),
            )
            .with_hint(hint));
        }
        Ok(base)
    }

    fn postfix(&mut self) -> Result<Node> {
        let mut node = self.operand()?;
        while let Some(next) = self.tokens.first().filter(|next| !(next.spaced && self.in_matrix)) {
            let (inside, after) = bracketed(self.tokens).unwrap_or((&[], &self.tokens[1..]));
            let closed = after.len() + 1 < self.tokens.len();
            let span = node.span.to(span_of(&self.tokens[..self.tokens.len() - after.len()]));
            let (form, rest) = match (next.word(), &node.form, self.language) {
                ("'" | ".'", ..) => (Form::Call("transpose".to_owned(), vec![node]), after),
                (".", _, Python | C) if after.first().is_some_and(|member| member.name().is_some()) => {
                    let (arguments, rest) = bracketed(&after[1..])
                        .filter(|_| after[1].word() == "(")
                        .unwrap_or((&[], &after[1..]));
                    let name = after[0].word().replace('T', "transpose");
                    (Form::Call(name, [vec![node], self.items(arguments)?].concat()), rest)
                }
                // Broadcasting, type parameters, and a string with a prefix.
                (".", Form::Name(_), Julia) => (node.form, after),
                ("{", Form::Name(name), Julia) if closed => {
                    (Form::Name(if name == "SMatrix" { "SMatrix{}".to_owned() } else { name.clone() }), after)
                }
                ("<", Form::Name(_), C)
                    if let Some(end) = self
                        .tokens
                        .iter()
                        .take(30)
                        .rposition(|token| [">", ">>"].contains(&token.word()))
                        .filter(|&end| self.tokens.get(end + 1).is_some_and(|next| next.nesting() > 0)) =>
                {
                    let end =
                        self.tokens.iter().position(|token| token.nesting() > 0).map_or(end, |open| open - 1);
                    (node.form, &self.tokens[end + 1..])
                }
                ("", Form::Name(name), Julia)
                    if name == "big"
                        && let Kind::Text(text) = &next.kind =>
                {
                    (Form::Text(text.clone()), after)
                }
                _ if !closed => break,
                ("[", Form::Name(name), Julia) if JULIA_TYPES.contains(&&**name) => {
                    (self.matrix(inside)?, after)
                }
                ("[", _, Mathematica)
                    if let Some((indices, [])) = bracketed(inside).filter(|_| inside[0].word() == "[") =>
                {
                    (Form::Index(Box::new(node), self.items(indices)?), after)
                }
                ("[", Form::Name(name), Mathematica) | ("{", Form::Name(name), C) => {
                    (Form::Call(name.clone(), self.items(inside)?), after)
                }
                (_, _, Mathematica) | ("(", Form::Number(..), _) | ("[", _, Matlab) => break,
                ("(", Form::Name(name), _) => (Form::Call(name.clone(), self.items(inside)?), after),
                ("[", ..) | ("(", _, Matlab) => (Form::Index(Box::new(node), self.items(inside)?), after),
                _ => break,
            };
            (node, self.tokens) = (Node::new(form, span)?, rest);
        }
        Ok(node)
    }

    fn operand(&mut self) -> Result<Node> {
        let [first, rest @ ..] = self.tokens else { return Err(self.unexpected()) };
        let (inside, after) = bracketed(self.tokens).unwrap_or((&[], rest));
        let span = span_of(&self.tokens[..self.tokens.len() - after.len()]);
        let form = match (&first.kind, self.language) {
            (Kind::Number(digits, integer), _) => Form::Number(Expr::literal(digits, span)?, *integer),
            (Kind::Name(name), _) => Form::Name(name.clone()),
            (Kind::Text(text), _) => Form::Text(text.clone()),
            // A macro such as `@SMatrix` changes only the type.
            (Kind::Sign("@"), Julia)
                if rest
                    .first()
                    .is_some_and(|name| name.word().starts_with(['S', 'M']) || name.word() == "view") =>
            {
                self.tokens = &rest[1..];
                return self.nested(Self::operand);
            }
            _ if after.len() == rest.len() => return Err(self.unexpected()),
            (Kind::Sign("(" | "["), Python) if let Some(at) = find(inside, |token| token.word() == "for") => {
                let [_, name, within, values @ ..] = &inside[at..] else { return Err(self.unexpected()) };
                let name = name.name().filter(|_| within.word() == "in").ok_or_else(|| self.unexpected())?;
                Form::Each(name.to_owned(), Box::new([self.all(&inside[..at])?, self.all(values)?]))
            }
            (Kind::Sign("("), _)
                if !inside.is_empty()
                    && find(inside, |token| [",", ";", "="].contains(&token.word())).is_none() =>
            {
                self.all(inside)?.form
            }
            (Kind::Sign("("), C | Mathematica | Fortran | Matlab) => return Err(self.unexpected()),
            // `[real(dp) :: 1, 2]` states the type of its entries.
            (Kind::Sign("["), Fortran) if let Some(at) = find(inside, |token| token.word() == "::") => {
                let list = Node::new(Form::List(self.items(&inside[at + 1..])?), span)?;
                Form::Call(inside[0].word().replace("integer", "int"), vec![list])
            }
            (Kind::Sign("["), Matlab | Julia) => self.matrix(inside)?,
            _ => Form::List(self.items(inside)?),
        };
        self.tokens = after;
        Node::new(form, span)
    }

    fn matrix(&self, tokens: &'a [Token]) -> Result<Form> {
        let mut parser = self.inner(tokens, true)?;
        let mut rows: Vec<Vec<Node>> = Vec::new();
        let (mut row, mut has_commas) = (Vec::new(), false);
        while let [next, rest @ ..] = parser.tokens {
            match next.kind {
                Kind::Sign(";") | Kind::Newline => {
                    rows.extend((!row.is_empty()).then(|| std::mem::take(&mut row)))
                }
                Kind::Sign(",") => has_commas = true,
                _ if !row.is_empty()
                    && !next.spaced
                    && tokens[tokens.len() - rest.len() - 2].word() != "," =>
                {
                    return Err(parser.unexpected());
                }
                _ => {
                    row.push(parser.range()?);
                    continue;
                }
            }
            parser.tokens = rest;
        }
        rows.extend((!row.is_empty()).then_some(row));
        Ok(if self.language == Julia && has_commas && rows.len() == 1 {
            Form::List(rows.remove(0))
        } else {
            Form::Rows(rows)
        })
    }
}

fn is_cast(kind: &[Token], after: &[Token]) -> bool {
    let Some(next) = after.first() else { return false };
    let is_type = kind.first().is_some_and(|first| first.name().is_some())
        && (next.word() == "{" || kind.iter().all(|token| token.name().is_some() || token.word() == "*"));
    let is_builtin = kind.last().is_some_and(|last| ["double", "float", "int", "*"].contains(&last.word()));
    is_type
        && (matches!(next.kind, Kind::Name(_) | Kind::Number(..) | Kind::Sign("(" | "{"))
            || (is_builtin && next.word() == "-"))
}
