//! LaTeX source as commands and characters, without comments and with the author's macros expanded.

use crate::error::{Error, Result, Span};
use crate::expr::unicode::plain_sign;
use crate::limits;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tex<'a> {
    /// Without its backslash. The end of a row is the command `\`.
    Command(&'a str),
    Char(char),
    Space,
    Paragraph,
}

pub(super) type Tokens<'a> = [(Tex<'a>, Span)];

pub(super) fn tokens(text: &str, locate: impl Fn(usize, usize) -> Span) -> Result<Vec<(Tex<'_>, Span)>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(c) = text[start..].chars().next() {
        let rest = &text[start..];
        let run = |from: usize, keep: fn(char) -> bool| {
            rest[from..].find(|c| !keep(c)).map_or(rest.len(), |end| from + end)
        };
        let (token, length) = match plain_sign(c) {
            '%' => (None, run(0, |c| c != '\n')),
            '\\' if c == '\\' => {
                let letters = run(1, |c| c.is_ascii_alphabetic());
                let end = if letters > 1 {
                    letters
                } else {
                    1 + rest[1..].chars().next().map_or(0, char::len_utf8)
                };
                (Some(Tex::Command(&rest[1..end])), end)
            }
            ' ' | '\t' | '\n' | '~' => {
                let end = run(c.len_utf8(), char::is_whitespace);
                (Some(if rest[..end].matches('\n').count() > 1 { Tex::Paragraph } else { Tex::Space }), end)
            }
            plain => (Some(Tex::Char(plain)), c.len_utf8()),
        };
        tokens.extend(token.map(|token| (token, locate(start, start + length))));
        start += length;
        if tokens.len() > limits::TEX_TOKENS {
            return Err(too_long());
        }
    }
    expanded(tokens)
}

fn too_long() -> Error {
    Error::new(format!(
        "the LaTeX holds more than {} characters and commands, with its macros expanded",
        limits::TEX_TOKENS
    ))
}

pub(super) fn trimmed<'t, 'a>(mut tokens: &'t Tokens<'a>) -> &'t Tokens<'a> {
    while let [(Tex::Space | Tex::Paragraph, _), rest @ ..] = tokens {
        tokens = rest;
    }
    tokens
}

/// The inside of the group that starts `tokens` with `open`, and what follows it.
pub(super) fn group<'t, 'a>(
    tokens: &'t Tokens<'a>,
    open: char,
    close: char,
) -> Option<(&'t Tokens<'a>, &'t Tokens<'a>)> {
    let tokens = trimmed(tokens);
    tokens.first().filter(|(first, _)| *first == Tex::Char(open))?;
    let mut depth = 0;
    // The bound keeps a file of unclosed braces from taking quadratic time.
    for (end, (token, _)) in tokens.iter().enumerate().take(4 * limits::DIGITS) {
        depth += usize::from(*token == Tex::Char(open));
        depth -= usize::from(*token == Tex::Char(close));
        match depth {
            0 => return Some((&tokens[1..end], &tokens[end + 1..])),
            _ if depth > limits::NESTING => break,
            _ => {}
        }
    }
    None
}

/// A command's argument, which is a group or else one token, and what follows it.
pub(super) fn argument<'t, 'a>(tokens: &'t Tokens<'a>) -> (&'t Tokens<'a>, &'t Tokens<'a>) {
    let tokens = trimmed(tokens);
    group(tokens, '{', '}').unwrap_or_else(|| tokens.split_at(tokens.len().min(1)))
}

/// Splits at a token that stands outside all braces.
pub(super) fn split<'t, 'a>(tokens: &'t Tokens<'a>, at: &[Tex]) -> Vec<&'t Tokens<'a>> {
    let mut depth = 0;
    let pieces = tokens.split(|(token, _)| {
        depth += i32::from(*token == Tex::Char('{')) - i32::from(*token == Tex::Char('}'));
        depth <= 0 && at.contains(token)
    });
    pieces.collect()
}

/// The characters alone.
pub(super) fn letters(tokens: &Tokens) -> String {
    let letter = |(token, _): &(Tex, Span)| match token {
        Tex::Char('{' | '}') | Tex::Command(_) => None,
        Tex::Char(c) => Some(*c),
        _ => Some(' '),
    };
    tokens.iter().filter_map(letter).collect()
}

pub(super) fn span_of(tokens: &Tokens) -> Span {
    let mut visible = tokens
        .iter()
        .filter(|(token, _)| !matches!(token, Tex::Space | Tex::Paragraph))
        .map(|(_, span)| *span);
    let first = visible.next().unwrap_or(Span::NONE);
    first.to(visible.next_back().unwrap_or(first))
}

struct Expander<'a> {
    /// The number of arguments, and the body.
    macros: HashMap<&'a str, (usize, Box<Tokens<'a>>)>,
    output: Vec<(Tex<'a>, Span)>,
    work: usize,
}

fn expanded<'a>(tokens: Vec<(Tex<'a>, Span)>) -> Result<Vec<(Tex<'a>, Span)>> {
    let mut expander = Expander { macros: HashMap::new(), output: Vec::new(), work: 0 };
    expander.expand(&tokens, 0)?;
    Ok(expander.output)
}

impl<'a> Expander<'a> {
    fn define<'t>(&mut self, tokens: &'t Tokens<'a>) -> Option<&'t Tokens<'a>> {
        let (name, mut rest) = argument(&tokens[usize::from(tokens.first()?.0 == Tex::Char('*'))..]);
        let [(Tex::Command(name), _)] = name else { return None };
        let mut count = 0;
        if let Some((digits, after)) = group(rest, '[', ']') {
            (count, rest) = (letters(digits).parse::<u8>().ok().filter(|&count| count < 10)?.into(), after);
        }
        while let [(Tex::Char('#'), _), _, after @ ..] = rest {
            (count, rest) = (count + 1, after);
        }
        let (body, rest) = group(rest, '{', '}')?;
        self.macros.insert(name, (count, body.into()));
        Some(rest)
    }

    fn expand(&mut self, mut tokens: &Tokens<'a>, depth: usize) -> Result<()> {
        self.work += tokens.len() + 1;
        if self.work > 2 * limits::TEX_TOKENS {
            return Err(too_long());
        }
        while let [(token, span), rest @ ..] = tokens {
            tokens = rest;
            match token {
                Tex::Command("newcommand" | "renewcommand" | "providecommand" | "def") => {
                    tokens = self.define(rest).unwrap_or(rest)
                }
                // A macro that uses itself stays as it is, and is an error only in a tableau.
                Tex::Command(name) if depth < 8 && self.macros.contains_key(name) => {
                    let (count, body) = &self.macros[name];
                    let mut arguments = Vec::new();
                    for _ in 0..*count {
                        let (next, rest) = argument(tokens);
                        arguments.push(next);
                        tokens = rest;
                    }
                    let (mut filled, mut body) = (Vec::new(), body.iter().map(|&(token, _)| token));
                    while let Some(token) = body.next().filter(|_| filled.len() <= 2 * limits::TEX_TOKENS) {
                        match (token, (token == Tex::Char('#')).then(|| body.next()).flatten()) {
                            (_, Some(Tex::Char(digit @ '1'..='9'))) => {
                                filled.extend_from_slice(
                                    arguments.get(digit as usize - '1' as usize).copied().unwrap_or_default(),
                                );
                            }
                            _ => filled.push((token, *span)),
                        }
                    }
                    self.expand(&filled, depth + 1)?;
                }
                _ => self.output.push((*token, *span)),
            }
        }
        Ok(())
    }
}
