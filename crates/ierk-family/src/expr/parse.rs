//! From tokens to a formula, with the usual precedence: `-a^b^c` is `-(a^(b^c))`.

use super::{Expr, Kind, Operator, Token};
use crate::error::{Error, Result, Span};
use crate::limits;

/// Parses all of `tokens`; `whole` is blamed when there are none.
pub fn parse_tokens(tokens: &[(Token, Span)], whole: Span) -> Result<Expr> {
    let Some((_, last)) = tokens.last() else {
        return Err(Error::at(whole, "a number is missing").with_hint("write 0 for a zero"));
    };
    let mut parser = Parser { tokens, last: *last, nesting: 0 };
    let expr = parser.sum()?;
    match parser.tokens.first() {
        None => Ok(expr),
        Some((_, span)) => Err(Error::at(*span, "this bracket closes nothing")),
    }
}

struct Parser<'a> {
    tokens: &'a [(Token, Span)],
    last: Span,
    nesting: usize,
}

impl Parser<'_> {
    fn operator(&mut self, wanted: &[Operator]) -> Option<(Operator, Span)> {
        let [(Token::Operator(operator), span), rest @ ..] = self.tokens else { return None };
        wanted.contains(operator).then(|| {
            self.tokens = rest;
            (*operator, *span)
        })
    }

    fn nested(&mut self, span: Span, parse: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        self.nesting += 1;
        if self.nesting > limits::NESTING {
            return Err(Error::at(span, format!("this is nested more than {} levels deep", limits::NESTING)));
        }
        let expr = parse(self);
        self.nesting -= 1;
        expr
    }

    fn sum(&mut self) -> Result<Expr> {
        let mut sum = self.product()?;
        while let Some((operator, _)) = self.operator(&[Operator::Add, Operator::Subtract]) {
            sum = Expr::binary(operator, sum, self.product()?)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Expr> {
        let mut product = self.signed()?;
        let mut divided = false;
        loop {
            if let Some((operator, _)) = self.operator(&[Operator::Multiply, Operator::Divide]) {
                divided = operator == Operator::Divide;
                product = Expr::binary(operator, product, self.signed()?)?;
                continue;
            }
            match self.tokens.first() {
                Some((Token::Number(_), span)) => {
                    return Err(Error::at(*span, "an operator is missing before this number"));
                }
                Some((Token::Name(_) | Token::Root | Token::Open, span)) if divided => {
                    let error =
                        Error::at(*span, "it is not clear whether this factor is above or below the line");
                    return Err(error.with_hint("write 1/(2*x) or (1/2)*x"));
                }
                Some((Token::Name(_) | Token::Root | Token::Open, _)) => {
                    product = Expr::binary(Operator::Multiply, product, self.power()?)?;
                }
                _ => return Ok(product),
            }
        }
    }

    fn signed(&mut self) -> Result<Expr> {
        match self.operator(&[Operator::Add, Operator::Subtract]) {
            Some((Operator::Add, span)) => self.nested(span, Self::signed),
            Some((_, span)) => {
                let operand = self.nested(span, Self::signed)?;
                let span = span.to(operand.span());
                Expr::new(Kind::Negate(operand), span)
            }
            None => self.power(),
        }
    }

    fn power(&mut self) -> Result<Expr> {
        let base = self.operand()?;
        match self.operator(&[Operator::Power]) {
            Some((operator, span)) => Expr::binary(operator, base, self.nested(span, Self::signed)?),
            None => Ok(base),
        }
    }

    fn operand(&mut self) -> Result<Expr> {
        let [(token, span), rest @ ..] = self.tokens else {
            return Err(Error::at(self.last, "a number is missing after this"));
        };
        self.tokens = rest;
        match token {
            Token::Number(number) => Ok(number.clone()),
            Token::Name(name) => Ok(Expr::name(name, *span)),
            Token::Root => {
                let before = self.tokens;
                let radicand = self.nested(*span, Self::operand)?;
                let last = before[before.len() - self.tokens.len() - 1].1;
                Expr::new(Kind::Root(radicand), span.to(last))
            }
            Token::Open => {
                let inner = self.nested(*span, Self::sum)?;
                let [(Token::Close, close), rest @ ..] = self.tokens else {
                    return Err(Error::at(*span, "this bracket is never closed"));
                };
                self.tokens = rest;
                Ok(inner.spanning(span.to(*close)))
            }
            Token::Operator(_) | Token::Close => Err(Error::at(*span, "a number is missing before this")),
        }
    }
}
