//! Formulas in numbers and names, as an entry of a tableau holds them.

mod lex;
mod parse;
pub mod print;
pub mod unicode;

pub use lex::{Token, number_length, tokens, tokens_with};
pub use parse::{Builder, parse_tokens, parse_with};

use crate::error::{Error, Result, Span};
use crate::limits;
use ierk_exact::{Real, Ring};
use std::sync::Arc;

/// A formula and where it was written. Clones share their nodes.
#[derive(Clone, Debug)]
pub struct Expr(Arc<Node>);

#[derive(Debug)]
struct Node {
    kind: Kind,
    span: Span,
    /// Bounded, so that no walk overflows the stack.
    depth: usize,
    /// With shared nodes counted at each use. Bounded, so that no walk takes exponential time.
    size: usize,
}

#[derive(Debug)]
pub enum Kind {
    Number(Real),
    /// A number written with a point or an exponent. Its digits tell how it was rounded.
    Decimal(Real, Box<str>),
    Name(Box<str>),
    Negate(Expr),
    Root(Expr),
    Binary(Operator, Expr, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

impl Expr {
    fn leaf(kind: Kind, span: Span) -> Self {
        Self(Arc::new(Node { kind, span, depth: 1, size: 1 }))
    }

    pub fn number(value: Real, span: Span) -> Self {
        Self::leaf(Kind::Number(value), span)
    }

    pub fn zero() -> Self {
        Self::number(Real::zero(), Span::NONE)
    }

    pub fn name(name: &str, span: Span) -> Self {
        Self::leaf(Kind::Name(name.into()), span)
    }

    /// An unsigned integer or decimal, read from its digits.
    pub fn literal(text: &str, span: Span) -> Result<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse::<i64>().map_or(u64::MAX, i64::unsigned_abs);
        if mantissa.bytes().filter(u8::is_ascii_digit).count() > limits::DIGITS
            || exponent > limits::DIGITS as u64
        {
            return Err(Error::at(span, format!("this number has more than {} digits", limits::DIGITS)));
        }
        if let Ok(small) = text.parse::<i64>() {
            return Ok(Self::number(small.into(), span));
        }
        let value = Real::from_decimal(text).ok_or_else(|| Error::at(span, "this is not a number"))?;
        // `2.0` is how code writes 2, but `1e300` stays short.
        let whole = text.bytes().all(|byte| byte.is_ascii_digit())
            || (exponent == 0 && value.as_rational().is_some_and(|value| value.is_integer()));
        Ok(Self::leaf(if whole { Kind::Number(value) } else { Kind::Decimal(value, text.into()) }, span))
    }

    /// An operation, if it stays within the limits.
    pub fn new(kind: Kind, span: Span) -> Result<Self> {
        let (depth, size) = match &kind {
            Kind::Negate(x) | Kind::Root(x) => (x.0.depth + 1, x.0.size + 1),
            Kind::Binary(_, x, y) => (x.0.depth.max(y.0.depth) + 1, x.0.size + y.0.size + 1),
            _ => (1, 1),
        };
        if depth > limits::CHAIN || size > limits::ENTRY_SIZE {
            let (chain, size) = (limits::CHAIN, limits::ENTRY_SIZE);
            let message = format!("this formula has more than {chain} operations in a row, or {size} in all");
            return Err(Error::at(span, message).with_hint("give names to parts of it"));
        }
        Ok(Self(Arc::new(Node { kind, span, depth, size })))
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Result<Self> {
        let span = left.span().to(right.span());
        Self::new(Kind::Binary(operator, left, right), span)
    }

    /// Reads the file syntax. `locate` turns a range of bytes of `text` into a span.
    pub fn parse(text: &str, locate: impl Fn(usize, usize) -> Span) -> Result<Self> {
        parse_tokens(&tokens(text, &locate)?, locate(0, text.len()))
    }

    /// Widens the span to take in brackets.
    fn spanning(mut self, span: Span) -> Self {
        if let Some(node) = Arc::get_mut(&mut self.0) {
            node.span = span;
        }
        self
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    /// Whether it is written as the number zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.kind(), Kind::Number(value) | Kind::Decimal(value, _) if value.is_zero())
    }

    /// Calls `visit` on each number and name, from left to right.
    pub fn visit_leaves<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        match self.kind() {
            Kind::Negate(x) | Kind::Root(x) => x.visit_leaves(visit),
            Kind::Binary(_, x, y) => [x, y].into_iter().for_each(|operand| operand.visit_leaves(visit)),
            _ => visit(self),
        }
    }

    /// The names in it, with repeats.
    pub fn names(&self) -> Vec<(&str, Span)> {
        let mut names = Vec::new();
        self.visit_leaves(&mut |leaf| {
            if let Kind::Name(name) = leaf.kind() {
                names.push((&**name, leaf.span()));
            }
        });
        names
    }
}
