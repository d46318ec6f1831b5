//! Typeset formulas, translated into the tokens of the file syntax.

use super::symbol::{Symbol, separate, symbol, visible};
use super::tokens::{Tex, Tokens, argument, group, letters, span_of};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::{Expr, Operator, Token, number_length, parse_tokens, tokens as plain_tokens};
use crate::limits;

/// Gives the entry of a tableau that an indexed name stands for.
pub(super) type Lookup<'a> = &'a dyn Fn(&str, &[usize]) -> Option<Expr>;

pub(super) struct Translator<'a> {
    /// The values of index letters.
    pub(super) indices: Vec<(String, i64)>,
    pub(super) lookup: Lookup<'a>,
    pub(super) output: Vec<(Token, Span)>,
}

pub(super) fn formula(tokens: &Tokens) -> Result<Expr> {
    Translator { indices: Vec::new(), lookup: &|_, _| None, output: Vec::new() }.formula(tokens)
}

/// The `e-3` of `\mathrm{e}{-3}` or `\text{e-}3`, and what follows it.
fn typeset_exponent<'t, 'a>(tokens: &'t Tokens<'a>) -> Option<(String, &'t Tokens<'a>)> {
    let (mut text, mut depth) = (String::new(), 0_usize);
    for (at, (token, _)) in tokens.iter().enumerate().take(32) {
        match token {
            Tex::Command("mathrm" | "text" | "textrm" | "mbox") => {}
            Tex::Char('{') => depth += 1,
            Tex::Char('}') => depth = depth.checked_sub(1)?,
            Tex::Char(c @ ('e' | 'E')) if text.is_empty() => text.push(*c),
            Tex::Char(c @ ('+' | '-')) if text.len() == 1 => text.push(*c),
            Tex::Char(c @ '0'..='9') if !text.is_empty() => text.push(*c),
            _ => return None,
        }
        let rest = &tokens[at + 1..];
        let goes_on = depth > 0 || matches!(rest, [(Tex::Char('0'..='9'), _), ..]);
        if !goes_on && text.ends_with(|c: char| c.is_ascii_digit()) {
            return Some((text, rest));
        }
    }
    None
}

impl Translator<'_> {
    pub(super) fn formula(mut self, tokens: &Tokens) -> Result<Expr> {
        self.translate(tokens, 0)?;
        parse_tokens(&self.output, span_of(tokens))
    }

    fn bracketed(&mut self, tokens: &Tokens, span: Span, depth: usize) -> Result<()> {
        self.output.push((Token::Open, span));
        self.translate(tokens, depth + 1)?;
        self.output.push((Token::Close, span.to(span_of(tokens))));
        Ok(())
    }

    fn fraction(&mut self, above: &Tokens, below: &Tokens, span: Span, depth: usize) -> Result<()> {
        if let Some((Token::Number(_), _)) = self.output.last()
            && [above, below]
                .iter()
                .all(|side| side.iter().all(|(token, _)| matches!(token, Tex::Char('0'..='9'))))
        {
            return Err(Error::at(span, "a mixed number is ambiguous")
                .with_hint(r"write `+` or `\cdot` before the fraction"));
        }
        self.output.push((Token::Open, span));
        self.bracketed(above, span, depth)?;
        self.output.push((Token::Operator(Operator::Divide), span));
        self.bracketed(below, span, depth)?;
        self.output.push((Token::Close, span.to(span_of(below))));
        Ok(())
    }

    /// The value of an index such as `3` or `k-1`.
    fn index(&self, text: &str) -> Option<i64> {
        let term = |term: &str| {
            let bound = || self.indices.iter().rfind(|(letter, _)| letter == term).map(|&(_, value)| value);
            term.parse::<i16>().ok().map(i64::from).or_else(bound)
        };
        let difference = |part: &str| {
            part.split('-')
                .enumerate()
                .map(|(k, piece)| Some(term(piece.trim())? * if k == 0 { 1 } else { -1 }))
                .sum::<Option<i64>>()
        };
        text.split('+').map(difference).sum()
    }

    fn name(&mut self, mut symbol: Symbol, span: Span) -> Result<()> {
        if symbol.name() == "pi" {
            return Err(Error::at(span, "π cannot be written with square roots")
                .with_hint("give the value as a long decimal"));
        }
        let mut entry = None;
        if !self.indices.is_empty() {
            symbol.indices = separate(&symbol.indices);
            if let Some(values) = symbol
                .indices
                .iter()
                .map(|index| usize::try_from(self.index(index)?).ok())
                .collect::<Option<Vec<_>>>()
            {
                symbol.indices = values.iter().map(usize::to_string).collect();
                entry = (self.lookup)(&symbol.base, &values);
            }
        }
        match entry {
            Some(entry) => self
                .output
                .extend([Token::Open, Token::Number(entry), Token::Close].map(|token| (token, span))),
            None => self.output.push((Token::Name(symbol.name()), span)),
        }
        Ok(())
    }

    /// Writes out `\sum_{j=2}^{k}` of the product that follows it.
    fn sum<'t, 'a>(&mut self, tokens: &'t Tokens<'a>, span: Span, depth: usize) -> Result<&'t Tokens<'a>> {
        let (mut rest, mut lower, mut upper) = (visible(tokens), String::new(), String::new());
        while let [(Tex::Char(mark @ ('_' | '^')), _), after @ ..] = rest {
            let (bound, after) = argument(after);
            *if *mark == '_' { &mut lower } else { &mut upper } = letters(bound);
            rest = visible(after);
        }
        let bounds = lower
            .split_once('=')
            .and_then(|(letter, from)| Some((letter.trim(), self.index(from)?, self.index(&upper)?)));
        let (letter, from, to) =
            bounds.ok_or_else(|| Error::at(span, "the bounds of this sum are not known"))?;
        let mut nesting = 0;
        let ends = |(token, _): &(Tex, Span)| {
            nesting += i32::from(matches!(token, Tex::Char('{' | '(' | '[')))
                - i32::from(matches!(token, Tex::Char('}' | ')' | ']')));
            nesting < 0 || (nesting == 0 && matches!(token, Tex::Char('+' | '-')))
        };
        let (term, rest) = rest.split_at(rest.iter().position(ends).unwrap_or(rest.len()));
        self.output.push((Token::Open, span));
        for value in from..=to {
            self.output.extend((value > from).then_some((Token::Operator(Operator::Add), span)));
            self.indices.push((letter.to_owned(), value));
            self.translate(term, depth + 1)?;
            self.indices.pop();
        }
        self.output.extend((from > to).then(|| (Token::Number(Expr::zero()), span)));
        self.output.push((Token::Close, span));
        Ok(rest)
    }

    /// A number, whose digits may be grouped by thin spaces and whose point may be `{,}`.
    fn number<'t, 'a>(&mut self, mut tokens: &'t Tokens<'a>) -> Result<&'t Tokens<'a>> {
        let (all, mut text, mut ends) = (tokens, String::new(), Vec::new());
        loop {
            let (c, rest) = match tokens {
                [(Tex::Char('{'), _), (Tex::Char(','), _), (Tex::Char('}'), _), rest @ ..] => ('.', rest),
                [
                    (Tex::Command("," | " " | ";" | "allowbreak"), _),
                    (Tex::Char(c @ '0'..='9'), _),
                    rest @ ..,
                ] => (*c, rest),
                [(Tex::Char(c @ ('0'..='9' | '.' | 'e' | 'E')), _), rest @ ..] => (*c, rest),
                [(Tex::Char(c @ ('+' | '-')), _), rest @ ..] if text.ends_with(['e', 'E']) => (*c, rest),
                _ => break,
            };
            text.push(c);
            ends.push(all.len() - rest.len());
            tokens = rest;
        }
        text.truncate(number_length(&text, b"eE"));
        let mut rest = &all[ends[text.len().max(1) - 1]..];
        if let Some((exponent, after)) = typeset_exponent(rest).filter(|_| !text.contains(['e', 'E'])) {
            (text, rest) = (text + &exponent, after);
        }
        let span = span_of(&all[..all.len() - rest.len()]);
        self.output.push((Token::Number(Expr::literal(&text, span)?), span));
        Ok(rest)
    }

    fn translate(&mut self, tokens: &Tokens, depth: usize) -> Result<()> {
        let mut nesting = 0;
        let is_over = |(token, _): &(Tex, Span)| {
            nesting += i32::from(*token == Tex::Char('{')) - i32::from(*token == Tex::Char('}'));
            nesting == 0 && *token == Tex::Command("over")
        };
        if depth > limits::NESTING {
            return Err(Error::at(
                span_of(tokens),
                format!("this is nested more than {} levels deep", limits::NESTING),
            ));
        }
        if let Some(at) = tokens.iter().position(is_over) {
            return self.fraction(&tokens[..at], &tokens[at + 1..], tokens[at].1, depth);
        }
        let mut tokens = visible(tokens);
        while let [(token, span), rest @ ..] = tokens {
            if self.output.len() > 5 * limits::ENTRY_SIZE {
                return Err(Error::at(
                    *span,
                    format!("this formula has more than {} numbers and operators", limits::ENTRY_SIZE),
                ));
            }
            tokens = visible(match symbol(tokens, 0) {
                Some((symbol, rest)) => {
                    self.name(symbol, span_of(&tokens[..tokens.len() - rest.len()])).map(|()| rest)?
                }
                None if matches!(token, Tex::Char('0'..='9' | '.')) => self.number(tokens)?,
                None if *token == Tex::Char('{') => {
                    let (inner, rest) = group(tokens, '{', '}')
                        .ok_or_else(|| Error::at(*span, "this brace is never closed"))?;
                    // Braces are invisible: `{-}1` is −1.
                    self.translate(inner, depth + 1).map(|()| rest)?
                }
                None => self.operator(*token, *span, rest, depth)?,
            });
        }
        Ok(())
    }

    fn operator<'t, 'a>(
        &mut self,
        token: Tex,
        span: Span,
        rest: &'t Tokens<'a>,
        depth: usize,
    ) -> Result<&'t Tokens<'a>> {
        let (first, after) = argument(rest);
        let sign = match token {
            Tex::Command("frac" | "tfrac" | "dfrac" | "cfrac" | "sfrac" | "nicefrac") => {
                let (second, after) = argument(after);
                return self.fraction(first, second, span, depth).map(|()| after);
            }
            Tex::Command("sqrt") if group(rest, '[', ']').is_some() => {
                return Err(Error::at(span, "only square roots are exact here")
                    .with_hint("give the value as a long decimal"));
            }
            Tex::Command("sqrt") | Tex::Char('^') => {
                self.output.push((
                    if token == Tex::Char('^') { Token::Operator(Operator::Power) } else { Token::Root },
                    span,
                ));
                return self.bracketed(first, span, depth).map(|()| after);
            }
            Tex::Command("sum") => return self.sum(rest, span, depth),
            Tex::Command(
                "num" | "mathllap" | "mathrlap" | "mathclap" | "text" | "mbox" | "mathrm" | "mathbf"
                | "textbf" | "bm" | "boldsymbol" | "boxed" | "smash",
            ) => {
                return self.translate(first, depth + 1).map(|()| after);
            }
            Tex::Command("cdot" | "times" | "ast") => '*',
            Tex::Command("div") => '/',
            Tex::Command("{" | "lbrack") => '(',
            Tex::Command("}" | "rbrack") => ')',
            Tex::Command("pm" | "mp") => {
                return Err(
                    Error::at(span, "± stands for two methods").with_hint("write the sign that you mean")
                );
            }
            Tex::Command(name) => {
                let error = Error::at(span, format!("unknown command {}", quoted(&format!("\\{name}"))));
                return Err(error.with_hint(r"if it is a macro of the paper, paste its \newcommand too"));
            }
            Tex::Char(c) => c,
            Tex::Space | Tex::Paragraph => ' ',
        };
        self.output.extend(plain_tokens(&sign.to_string(), &|_, _| span)?);
        Ok(rest)
    }
}
