//! Tokens, and finding one's way among them outside brackets.

use crate::Language::{self, *};
use crate::{Word, among};
use ierk_family::error::{Error, Result, Span};
use ierk_family::limits;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Name,
    Number,
    Text,
    Sign,
    /// Names the constant that a macro put after it.
    Macro,
    /// Has no meaning here. Its text says what it is.
    Bad,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) text: Word,
    pub(crate) span: Span,
    /// The width of the blanks before it.
    pub(crate) gap: usize,
    /// For an opening bracket, how far on its partner is.
    pub(crate) skip: usize,
}

impl Token {
    pub(crate) fn word(&self) -> &str {
        if matches!(self.kind, Kind::Name | Kind::Sign) { &self.text } else { "" }
    }

    pub(crate) fn is(&self, words: &str) -> bool {
        among(self.word(), words)
    }

    pub(crate) fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    pub(crate) fn ends_operand(&self) -> bool {
        self.kind != Kind::Sign || self.is(") ] } ' .'")
    }

    pub(crate) fn respelled(&self, kind: Kind, text: &str) -> Self {
        Self { kind, text: text.into(), ..self.clone() }
    }
}

pub(crate) fn word(tokens: &[Token], at: usize) -> &str {
    tokens.get(at).map_or("", Token::word)
}

pub(crate) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map_or(Span::NONE, |(first, last)| first.span.to(last.span))
}

/// The places outside brackets, with the opening brackets.
pub(crate) fn outer(tokens: &[Token]) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), |&at| Some(at + tokens.get(at)?.skip + 1))
        .take_while(|&at| at < tokens.len())
}

/// What stands before and after the first of some words.
pub(crate) fn cut<'t>(tokens: &'t [Token], words: &str) -> Option<(&'t [Token], &'t [Token])> {
    outer(tokens).find(|&at| tokens[at].is(words)).map(|at| (&tokens[..at], &tokens[at + 1..]))
}

pub(crate) fn before<'t>(tokens: &'t [Token], words: &str) -> &'t [Token] {
    cut(tokens, words).map_or(tokens, |(head, _)| head)
}

/// The pieces between separators, without an empty last one.
pub(crate) fn split<'t>(mut tokens: &'t [Token], words: &str) -> Vec<&'t [Token]> {
    let mut pieces = Vec::new();
    while let Some((piece, rest)) = cut(tokens, words) {
        pieces.push(piece);
        tokens = rest;
    }
    pieces.extend((!tokens.is_empty()).then_some(tokens));
    pieces
}

/// What the bracket at `at` holds, and what follows it.
pub(crate) fn inside(tokens: &[Token], at: usize) -> Option<(&[Token], &[Token])> {
    let close = at + tokens.get(at).filter(|token| token.skip > 0)?.skip;
    Some((&tokens[at + 1..close], tokens.get(close + 1..)?))
}

/// The pieces that blanks alone separate, as in `[1 -2]`.
pub(crate) fn spaced(tokens: &[Token]) -> Vec<&[Token]> {
    let starts = |&at: &usize| {
        let is_prefix = tokens[at].is("+ - ~ !") && tokens.get(at + 1).is_some_and(|next| next.gap == 0);
        let opens = tokens[at].kind != Kind::Sign || tokens[at].is("( [ { √ @") || is_prefix;
        at == 0 || (tokens[at].gap > 0 && tokens[at - 1].ends_operand() && opens)
    };
    let starts: Vec<usize> = outer(tokens).filter(starts).chain([tokens.len()]).collect();
    starts.windows(2).map(|pair| &tokens[pair[0]..pair[1]]).collect()
}

pub(crate) fn too_deep(span: Span) -> Error {
    Error::at(span, format!("this is nested more than {} levels deep", limits::NESTING))
}

/// Pairs the brackets, and drops the line ends that end nothing.
pub(crate) fn paired(tokens: Vec<Token>, language: Language) -> Result<Vec<Token>> {
    let (mut paired, mut open) = (Vec::<Token>::new(), Vec::<usize>::new());
    // An excerpt of C may stop inside a function.
    let last = tokens.iter().rfind(|token| !token.is("\n")).filter(|last| language == C && last.is("; }"));
    let closers = last.map_or(Vec::new(), |last| vec![last.respelled(Kind::Sign, "}"); limits::NESTING]);
    for token in tokens.into_iter().chain(closers) {
        let bracket = open.last().map(|&at| paired[at].word());
        match token.word() {
            "\n" => {
                let goes_on = paired.last().is_some_and(|last| !last.ends_operand() && !last.is("; ..."));
                let has_rows = matches!(language, Matlab | Julia) && bracket != Some("(");
                if language == C
                    || (bracket.is_some() && !has_rows)
                    || (goes_on && matches!(language, Julia | Mathematica))
                {
                    continue;
                }
            }
            "(" | "[" | "{" if open.len() == limits::NESTING => return Err(too_deep(token.span)),
            "(" | "[" | "{" => open.push(paired.len()),
            "}" if open.is_empty() && language == C => continue,
            close @ (")" | "]" | "}") => match (bracket.map(|open| open.to_owned() + close), open.pop()) {
                (Some(pair), Some(at)) if among(&pair, "() [] {}") => paired[at].skip = paired.len() - at,
                _ => return Err(Error::at(token.span, "this bracket closes nothing")),
            },
            _ => {}
        }
        paired.push(token);
    }
    open.last().map(|&at| Error::at(paired[at].span, "this bracket is never closed")).map_or(Ok(paired), Err)
}
