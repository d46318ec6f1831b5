//! Statements, and the functions, branches and loops that hold them.

use super::Language::{self, *};
use super::effects::Effects;
use super::lex::{Kind, Token, bracketed, find, span_of};
use super::statement::{Action, actions};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::read::gather::names::Shape;

#[derive(Debug)]
pub(super) enum Statement<'a> {
    Simple(Simple<'a>),
    /// Branches of which at most one runs.
    Choice(Vec<Block<'a>>),
    Loop(Block<'a>),
    Function(Block<'a>),
}

#[derive(Debug)]
pub(super) struct Simple<'a> {
    pub(super) tokens: &'a [Token],
    pub(super) actions: Result<Vec<Action>>,
    pub(super) effects: Effects,
}

#[derive(Debug)]
pub(super) struct Block<'a> {
    pub(super) header: &'a [Token],
    pub(super) body: Vec<Statement<'a>>,
}

impl<'a> Statement<'a> {
    pub(super) fn blocks(&self) -> &[Block<'a>] {
        match self {
            Self::Simple(_) => &[],
            Self::Choice(blocks) => blocks,
            Self::Loop(block) | Self::Function(block) => std::slice::from_ref(block),
        }
    }
}

impl<'a> Block<'a> {
    /// Its simple statements, at any depth.
    pub(super) fn statements(&self) -> Vec<&Simple<'a>> {
        let nested = self.body.iter().map(|statement| match statement {
            Statement::Simple(simple) => vec![simple],
            other => other.blocks().iter().flat_map(Self::statements).collect(),
        });
        nested.flatten().collect()
    }

    /// Whether it writes a coefficient matrix itself, and so holds a method.
    pub(super) fn writes_matrix(&self) -> bool {
        self.body.iter().any(|statement| matches!(statement, Statement::Simple(simple) if simple.effects.writes.contains(&Shape::Matrix)))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Choice,
    /// Another branch of the choice that is open.
    Branch,
    Loop,
    Function,
}

/// Builds the tree from a flat run of statements, openings and closings.
struct Builder<'a> {
    language: Language,
    /// The blocks that are open, the file itself first, each with the branches before it.
    open: Vec<(Opening, Vec<Block<'a>>, Block<'a>)>,
}

impl<'a> Builder<'a> {
    fn add(&mut self, statement: Statement<'a>) {
        self.open
            .last_mut()
            .into_iter()
            .zip([statement])
            .for_each(|((.., block), statement)| block.body.push(statement));
    }

    fn simple(&mut self, tokens: &'a [Token]) {
        if !tokens.is_empty() {
            self.add(Statement::Simple(Simple {
                tokens,
                actions: actions(tokens, self.language),
                effects: Effects::of(tokens, self.language),
            }));
        }
    }

    fn begin(&mut self, opening: Opening, header: &'a [Token]) -> Result<()> {
        if self.open.len() > limits::NESTING {
            return Err(too_deep(span_of(header)));
        }
        let last = self.open.last_mut().and_then(|(.., block)| {
            block.body.pop_if(|last| opening == Opening::Branch && matches!(last, Statement::Choice(_)))
        });
        let before = if let Some(Statement::Choice(branches)) = last { branches } else { Vec::new() };
        self.open.push((opening, before, Block { header, body: Vec::new() }));
        Ok(())
    }

    fn end(&mut self) {
        let is_inner = self.open.len() > 1;
        let Some((opening, mut branches, block)) = self.open.pop_if(|_| is_inner) else { return };
        self.add(match opening {
            Opening::Loop => Statement::Loop(block),
            Opening::Function => Statement::Function(block),
            Opening::Choice | Opening::Branch => {
                branches.push(block);
                Statement::Choice(branches)
            }
        });
    }

    fn innermost(&self) -> Option<(Opening, &str)> {
        self.open[1..]
            .last()
            .map(|(opening, _, block)| (*opening, block.header.first().map_or("", Token::word)))
    }

    /// MATLAB, Julia and Fortran, whose blocks run from a keyword to `end`.
    fn keyword_line(&mut self, mut line: &'a [Token]) -> Result<()> {
        let labelled = |line: &[Token]| matches!(line, [_, colon, next, ..] if colon.word() == ":" && ["do", "if", "select"].contains(&next.word()));
        line = match (line, self.language) {
            ([Token { kind: Kind::Number(..), .. }, rest @ ..], Fortran) => rest,
            (_, Fortran) if labelled(line) => &line[2..],
            ([at, _, rest @ ..], Julia)
                if at.word() == "@"
                    && rest.first().is_some_and(|next| {
                        ["for", "function", "begin", "struct"].contains(&next.word())
                    }) =>
            {
                rest
            }
            _ => line,
        };
        let Some(first) = line.first() else { return Ok(()) };
        let has = |words: &[&str]| find(line, |token| words.contains(&token.word())).is_some();
        let is_variable = line.get(1).is_some_and(Token::assigns)
            || (self.language == Fortran && first.word() != "do" && find(line, Token::assigns).is_some());
        let opening = match (first.word(), self.language) {
            _ if is_variable && !(self.language == Julia && has(&["begin", "let", "if", "do"])) => None,
            (word, _)
                if word.starts_with("end")
                    && (word == "end" || self.language != Julia)
                    && word.len() < 14
                    && !word.contains('_') =>
            {
                self.end();
                return Ok(());
            }
            ("continue", Fortran) if matches!(self.innermost(), Some((Opening::Loop, _))) => {
                self.end();
                return Ok(());
            }
            ("else" | "elseif" | "case" | "otherwise" | "catch" | "finally" | "elsewhere", _) => {
                self.end();
                Some(Opening::Branch)
            }
            ("for" | "while" | "parfor", Matlab | Julia) | ("do" | "where" | "forall", Fortran) => {
                Some(Opening::Loop)
            }
            ("if", Fortran) if !has(&["then"]) => None,
            ("if" | "switch" | "select" | "selectcase" | "try", _) | ("block" | "associate", Fortran) => {
                Some(Opening::Choice)
            }
            ("function", Matlab) => {
                // A file of functions need not end them.
                if matches!(self.innermost(), Some((_, "function"))) {
                    self.end();
                }
                Some(Opening::Function)
            }
            ("classdef" | "methods" | "properties", Matlab)
            | ("function" | "module" | "struct" | "mutable" | "macro" | "abstract", Julia) => {
                Some(Opening::Function)
            }
            ("module", Fortran) if line.len() == 2 => Some(Opening::Function),
            ("type", Fortran) if line.get(1).is_some_and(|next| next.word() != "(") => {
                Some(Opening::Function)
            }
            (_, Fortran) if has(&["program", "subroutine", "function", "interface"]) => {
                Some(Opening::Function)
            }
            (_, Julia) if has(&["begin", "let", "if", "do", "quote"]) => Some(Opening::Choice),
            _ => None,
        };
        let Some(opening) = opening else {
            self.simple(line);
            return Ok(());
        };
        // What is assigned on a header's line, as in `x = let` or `else A(1) = 2`, stays in doubt.
        let assigned = find(line, Token::assigns).filter(|&at| {
            !["for", "parfor", "do", "function", "let"].contains(&first.word())
                || (opening == Opening::Loop
                    && find(&line[at + 1..], Token::assigns).is_some()
                    && !has(&[","]))
        });
        let is_value = assigned.is_some() && is_variable;
        if is_value {
            self.simple(line);
        }
        self.begin(opening, line)?;
        if assigned.is_some() && !is_value {
            self.simple(line);
        }
        Ok(())
    }

    /// Python, whose blocks are indented.
    fn indented_line(&mut self, line: &'a [Token]) -> Result<()> {
        while self.open[1..].last().is_some_and(|(.., block)| block.header[0].indent >= line[0].indent) {
            self.end();
        }
        let opening = match line[0].word() {
            "def" | "class" => Some(Opening::Function),
            "for" | "while" => Some(Opening::Loop),
            "if" | "try" | "with" | "match" | "case" => Some(Opening::Choice),
            "elif" | "else" | "except" | "finally" => Some(Opening::Branch),
            _ => None,
        };
        let colon = opening.zip(find(line, |token| token.word() == ":"));
        if let Some((opening, at)) = colon {
            self.begin(opening, &line[..at])?;
        }
        super::lex::split(&line[colon.map_or(0, |(_, at)| at + 1)..], ";")
            .into_iter()
            .for_each(|statement| self.simple(statement));
        Ok(())
    }

    /// One statement of C, with the blocks in it. Returns what follows.
    fn braced(&mut self, tokens: &'a [Token]) -> Result<&'a [Token]> {
        let first = tokens[0].word();
        let condition =
            |from: usize| bracketed(&tokens[from..]).map_or(from, |(_, after)| tokens.len() - after.len());
        let control = match first {
            "if" | "switch" => Some((Opening::Choice, condition(1))),
            "else" if tokens.get(1).is_some_and(|next| next.word() == "if") => {
                Some((Opening::Branch, condition(2)))
            }
            "else" => Some((Opening::Branch, 1)),
            "for" | "while" => Some((Opening::Loop, condition(1))),
            "do" => Some((Opening::Loop, 1)),
            "case" | "default" | "public" | "private" | "protected"
                if let Some(colon) = find(&tokens[..tokens.len().min(20)], |token| token.word() == ":") =>
            {
                if matches!(self.innermost(), Some((_, "switch" | "case" | "default"))) {
                    self.end();
                    self.begin(Opening::Branch, &tokens[..colon])?;
                }
                return Ok(&tokens[colon + 1..]);
            }
            _ => None,
        };
        // A brace opens a block if a statement ends inside it; otherwise it opens a list of values.
        let is_block = |at: usize| {
            let mut depth = 0;
            let inside = tokens[at..].iter().take_while(|token| {
                depth += token.nesting();
                depth > 0
            });
            tokens[at].word() == "{"
                && (inside.into_iter().any(|token| token.word() == ";")
                    || (at > 0
                        && tokens[at - 1].word() == ")"
                        && tokens.get(at + 1).is_some_and(|next| next.word() == "}")))
        };
        let mut depth = 0;
        let end = control.map(|(_, end)| end).unwrap_or_else(|| {
            let ends = |at: usize| {
                depth += i32::from(tokens[at].word() == "{") - i32::from(tokens[at].word() == "}");
                tokens[at].word() == ";" || depth < 0 || (depth == 1 && is_block(at))
            };
            (0..tokens.len()).position(ends).unwrap_or(tokens.len())
        });
        let (head, mut rest) = tokens.split_at(end);
        let has_braces = rest.first().is_some_and(|next| next.word() == "{");
        if control.is_none() && !has_braces {
            self.simple(head);
            return Ok(
                &rest[usize::from(head.is_empty() || rest.first().is_some_and(|next| next.word() == ";"))..]
            );
        }
        let is_bare =
            head.is_empty() || head.iter().any(|token| ["namespace", "extern"].contains(&token.word()));
        self.begin(
            control.map_or(if is_bare { Opening::Choice } else { Opening::Function }, |(opening, _)| opening),
            head,
        )?;
        if has_braces {
            rest = &rest[1..];
            while rest.first().is_some_and(|next| next.word() != "}") {
                rest = self.braced(rest)?;
            }
            rest = rest.get(1..).unwrap_or_default();
        } else if !rest.is_empty() {
            rest = self.braced(rest)?;
        }
        self.end();
        Ok(rest)
    }
}

fn too_deep(span: Span) -> Error {
    Error::at(span, format!("this is nested more than {} levels deep", limits::NESTING))
}

/// Drops the line ends that end nothing, and refuses brackets that are nested too deeply.
pub(super) fn joined(tokens: Vec<Token>, language: Language) -> Result<Vec<Token>> {
    let (mut open, mut kept): (Vec<bool>, Vec<Token>) = (Vec::new(), Vec::with_capacity(tokens.len()));
    for token in tokens {
        let awaits_more = |last: &Token| {
            let is_operator = matches!(last.kind, Kind::Sign(sign) if last.nesting() == 0 && ![";", "'", ":", "?"].contains(&sign));
            is_operator && matches!(language, Julia | Mathematica)
        };
        let separates_rows = matches!(language, Matlab | Julia) && open.last() == Some(&true);
        match token.nesting() {
            1 if open.len() >= limits::NESTING => return Err(too_deep(token.span)),
            1 => open.push(token.word() == "["),
            -1 => drop(open.pop()),
            _ if token.kind == Kind::Newline
                && ((!open.is_empty() && !separates_rows) || kept.last().is_some_and(awaits_more)) =>
            {
                continue;
            }
            _ => {}
        }
        kept.push(token);
    }
    Ok(kept)
}

/// The file as one block.
pub(super) fn parse(mut tokens: &[Token], language: Language) -> Result<Block<'_>> {
    let file = Block { header: &[], body: Vec::new() };
    let mut builder = Builder { language, open: vec![(Opening::Function, Vec::new(), file)] };
    while !tokens.is_empty() {
        if language == C {
            tokens = builder.braced(tokens)?;
            continue;
        }
        let ends = |token: &Token| match (token.word(), language) {
            (";", _) => language != Python,
            (",", Matlab) => true,
            ("end", Matlab | Julia) => !std::ptr::eq(token, &tokens[0]),
            _ => token.kind == Kind::Newline,
        };
        let (line, rest) = tokens.split_at(find(tokens, ends).unwrap_or(tokens.len()));
        tokens = &rest[usize::from(rest.first().is_some_and(|next| next.word() != "end"))..];
        match language {
            _ if line.is_empty() => {}
            Python => builder.indented_line(line)?,
            Mathematica => builder.simple(line),
            _ => builder.keyword_line(line)?,
        }
    }
    while builder.open.len() > 1 {
        builder.end();
    }
    Ok(builder.open.remove(0).2)
}
