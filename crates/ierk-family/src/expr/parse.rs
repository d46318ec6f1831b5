//! From tokens to a formula, with the usual precedence: `-a^b^c` is `-(a^(b^c))`.

use super::{Expr, Kind, Operator, Token};
use crate::error::{Error, Result, Span};
use crate::limits;

/// What the parser builds: an exact [`Expr`], or a program in floats. Operands come before their operation.
pub trait Builder {
    type Node;
    fn number(&mut self, number: &Expr) -> Self::Node;
    fn name(&mut self, name: &str, span: Span) -> Result<Self::Node>;
    fn negate(&mut self, operand: Self::Node, sign: Span) -> Result<Self::Node>;
    /// A root sign is the function `sqrt`.
    fn call(&mut self, function: &str, argument: Self::Node, whole: Span) -> Result<Self::Node>;
    fn binary(&mut self, operator: Operator, left: Self::Node, right: Self::Node) -> Result<Self::Node>;
    fn bracketed(&mut self, inner: Self::Node, _whole: Span) -> Self::Node {
        inner
    }
}

struct Exact;

impl Builder for Exact {
    type Node = Expr;

    fn number(&mut self, number: &Expr) -> Expr {
        number.clone()
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Expr> {
        Ok(Expr::name(name, span))
    }

    fn negate(&mut self, operand: Expr, sign: Span) -> Result<Expr> {
        let span = sign.to(operand.span());
        Expr::new(Kind::Negate(operand), span)
    }

    fn call(&mut self, function: &str, argument: Expr, whole: Span) -> Result<Expr> {
        match function {
            "sqrt" => Expr::new(Kind::Root(argument), whole),
            _ => Err(Error::at(whole, "the only function is `sqrt`")),
        }
    }

    fn binary(&mut self, operator: Operator, left: Expr, right: Expr) -> Result<Expr> {
        Expr::binary(operator, left, right)
    }

    fn bracketed(&mut self, inner: Expr, whole: Span) -> Expr {
        inner.spanning(whole)
    }
}

/// Parses all of `tokens`; `whole` is blamed when there are none.
pub fn parse_tokens(tokens: &[(Token, Span)], whole: Span) -> Result<Expr> {
    parse_with(&mut Exact, tokens, whole)
}

/// As [`parse_tokens`], into anything.
pub fn parse_with<B: Builder>(builder: &mut B, tokens: &[(Token, Span)], whole: Span) -> Result<B::Node> {
    let Some((_, last)) = tokens.last() else {
        return Err(Error::at(whole, "a number is missing").with_hint("write 0 for a zero"));
    };
    let mut parser = Parser { builder, tokens, last: *last, nesting: 0 };
    let expr = parser.sum()?;
    match parser.tokens.first() {
        None => Ok(expr),
        Some((_, span)) => Err(Error::at(*span, "this bracket closes nothing")),
    }
}

struct Parser<'a, B> {
    builder: &'a mut B,
    tokens: &'a [(Token, Span)],
    last: Span,
    nesting: usize,
}

impl<B: Builder> Parser<'_, B> {
    /// The operation on `left` and on what `parse` reads next.
    fn joined(
        &mut self,
        operator: Operator,
        left: B::Node,
        parse: fn(&mut Self) -> Result<B::Node>,
    ) -> Result<B::Node> {
        let right = parse(self)?;
        self.builder.binary(operator, left, right)
    }

    fn operator(&mut self, wanted: &[Operator]) -> Option<(Operator, Span)> {
        let [(Token::Operator(operator), span), rest @ ..] = self.tokens else { return None };
        wanted.contains(operator).then(|| {
            self.tokens = rest;
            (*operator, *span)
        })
    }

    fn nested(&mut self, span: Span, parse: fn(&mut Self) -> Result<B::Node>) -> Result<B::Node> {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            return Err(Error::at(span, format!("this is nested more than {} levels deep", limits::NESTING)));
        }
        let expr = parse(self);
        self.nesting -= 1;
        expr
    }

    fn sum(&mut self) -> Result<B::Node> {
        let mut sum = self.product()?;
        while let Some((operator, _)) = self.operator(&[Operator::Add, Operator::Subtract]) {
            sum = self.joined(operator, sum, Self::product)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<B::Node> {
        let mut product = self.signed()?;
        let mut divided = false;
        loop {
            if let Some((operator, _)) = self.operator(&[Operator::Multiply, Operator::Divide]) {
                divided = operator == Operator::Divide;
                product = self.joined(operator, product, Self::signed)?;
                continue;
            }
            match self.tokens.first() {
                Some((Token::Number(_), span)) => {
                    return Err(Error::at(*span, "an operator is missing before this number"));
                }
                Some((Token::Name(_) | Token::Root | Token::Function(_) | Token::Open, span)) if divided => {
                    let error =
                        Error::at(*span, "it is not clear whether this factor is above or below the line");
                    return Err(error.with_hint("write 1/(2*x) or (1/2)*x"));
                }
                Some((Token::Name(_) | Token::Root | Token::Function(_) | Token::Open, _)) => {
                    product = self.joined(Operator::Multiply, product, Self::power)?;
                }
                _ => return Ok(product),
            }
        }
    }

    fn signed(&mut self) -> Result<B::Node> {
        match self.operator(&[Operator::Add, Operator::Subtract]) {
            Some((Operator::Add, span)) => self.nested(span, Self::signed),
            Some((_, span)) => {
                let operand = self.nested(span, Self::signed)?;
                self.builder.negate(operand, span)
            }
            None => self.power(),
        }
    }

    fn power(&mut self) -> Result<B::Node> {
        let base = self.operand()?;
        match self.operator(&[Operator::Power]) {
            Some((operator, span)) => {
                let exponent = self.nested(span, Self::signed)?;
                self.builder.binary(operator, base, exponent)
            }
            None => Ok(base),
        }
    }

    fn operand(&mut self) -> Result<B::Node> {
        let [(token, span), rest @ ..] = self.tokens else {
            return Err(Error::at(self.last, "a number is missing after this"));
        };
        self.tokens = rest;
        match token {
            Token::Number(number) => Ok(self.builder.number(number)),
            Token::Name(name) => self.builder.name(name, *span),
            Token::Function(_) if !matches!(rest, [(Token::Open, _), ..]) => {
                Err(Error::at(*span, "a bracket must follow this function"))
            }
            Token::Root | Token::Function(_) => {
                let function = if let Token::Function(name) = token { name } else { "sqrt" };
                let before = self.tokens;
                let argument = self.nested(*span, Self::operand)?;
                let last = before[before.len() - self.tokens.len() - 1].1;
                self.builder.call(function, argument, span.to(last))
            }
            Token::Open => {
                let inner = self.nested(*span, Self::sum)?;
                let [(Token::Close, close), rest @ ..] = self.tokens else {
                    return Err(Error::at(*span, "this bracket is never closed"));
                };
                self.tokens = rest;
                Ok(self.builder.bracketed(inner, span.to(*close)))
            }
            Token::Operator(_) | Token::Close => Err(Error::at(*span, "a number is missing before this")),
        }
    }
}
