//! Blocks that indentation or `end` closes.

use super::token::{Kind, Token, cut, outer, split, word};
use super::{Node, Op, Parser};
use crate::Language::{self, *};
use crate::among;

/// A line that opens or continues a block, and the statements under it.
pub(super) type Arm<'t> = (&'t [Token], Vec<Node>);

const ARMS: &str = "else elif elseif case otherwise catch except finally elsewhere unwind_protect_cleanup";
const JULIA_BLOCKS: &str = "if for while function begin let try do quote struct module macro";

struct Lines<'t> {
    /// The last comes first.
    pending: Vec<&'t [Token]>,
    /// Whether MATLAB's functions close with `end`.
    closed: bool,
    /// The label of the Fortran line that was taken last.
    label: &'t str,
}

/// The word with which a line opens a block, if it does.
fn opener(line: &[Token], language: Language) -> Option<&str> {
    let first = word(line, 0);
    let among_outer = |words| cut(line, words).map(|(head, _)| word(line, head.len()));
    let opens = match language {
        Python => {
            among(first, "if for while def class try with async match case")
                && cut(line, ":").is_some_and(|(head, _)| word(head, 1) != "=")
        }
        Matlab => among(first, "if for parfor while switch function try classdef unwind_protect do"),
        Julia => {
            return among_outer(JULIA_BLOCKS)
                .or((among(first, "abstract primitive") && word(line, 1) == "type").then_some("struct"));
        }
        Fortran if first == "if" => line[line.len() - 1].is("then"),
        Fortran if among(first, "where forall") => outer(line).count() == 2,
        Fortran if cut(line, "=").is_some() => first == "do" && word(line, 1) != "=",
        Fortran if first == "type" => word(line, 1) != "(" && word(line, 1) != "is",
        Fortran if first.starts_with("end") || word(line, 1) == "procedure" => false,
        Fortran => {
            return among_outer("subroutine function").or(among(
                first,
                "do select selectcase module program interface abstract block associate",
            )
            .then_some(first));
        }
        _ => false,
    };
    opens.then_some(first)
}

fn is_end(line: &[Token], language: Language) -> bool {
    let ends = "end endif endfor endwhile endswitch endfunction end_try_catch end_unwind_protect until enddo endselect endwhere";
    !matches!(language, Python | Mathematica) && line[0].is(ends) && word(line, 1) != "="
}

/// Cuts a line of MATLAB or Julia where a keyword or the end of a condition separates statements.
fn pieces<'t>(mut line: &'t [Token], language: Language, all: &mut Vec<&'t [Token]>) {
    while matches!(language, Matlab | Julia) && line.len() > 1 && all.len() < 200_000 {
        let second =
            outer(line).skip(1).find(|&at| line[at].is("end else elseif") && !line[at - 1].is(". :"));
        let head = &line[..second.unwrap_or(line.len())];
        let length = match word(line, 0) {
            "end" | "else" | "try" | "otherwise" | "begin" if line[1].is_name() => 1,
            "if" | "elseif" | "while" | "for" | "case" => {
                let starts_statement = |&at: &usize| {
                    at > 1
                        && head[at].is_name()
                        && !head[at].is("in isa")
                        && head[at - 1].ends_operand()
                        && !head[at - 1].is("in isa")
                        && (head[at].gap > 0 || language == Matlab)
                };
                outer(head).find(starts_statement).unwrap_or(head.len())
            }
            _ => head.len(),
        };
        all.extend(line.split_off(..length));
    }
    all.extend((!line.is_empty()).then_some(line));
}

impl Parser {
    pub(super) fn lined(&mut self, tokens: &[Token]) -> Vec<Node> {
        let (language, mut pending) = (self.language, Vec::new());
        let separators = match language {
            Python => "\n",
            Matlab => "\n ; ,",
            _ => "\n ;",
        };
        split(tokens, separators).into_iter().for_each(|line| pieces(line, language, &mut pending));
        let ends = pending.iter().filter(|line| is_end(line, language)).count();
        let closed = ends >= pending.iter().filter(|line| opener(line, language).is_some()).count();
        pending.reverse();
        let (mut lines, mut body) = (Lines { pending, closed, label: "" }, Vec::new());
        // An excerpt may start in the middle of a block.
        while let Some(line) = lines.pending.pop() {
            body.extend((!is_end(line, language)).then(|| self.line(line, &mut lines)));
        }
        // A module that is the whole file needs no scope of its own.
        body.retain(|statement| !matches!(statement.op, Op::Empty | Op::Text));
        match &mut body[..] {
            [only] if language == Julia && only.op == Op::Class => only.items.remove(1).items,
            _ => body,
        }
    }

    fn line<'t>(&mut self, mut line: &'t [Token], lines: &mut Lines<'t>) -> Node {
        let (language, indent) = (self.language, line[0].gap);
        match line {
            [label, _, ..] if language == Fortran && label.kind == Kind::Number => {
                (lines.label, line) = (&label.text, &line[1..])
            }
            [_, colon, _, ..] if language == Fortran && colon.is(":") => line = &line[2..],
            _ => {}
        }
        let mut decorators = Vec::new();
        while let Some(next) = lines.pending.pop_if(|_| language == Python && line[0].is("@")) {
            decorators.push(self.expression(&std::mem::replace(&mut line, next)[1..]));
        }
        let is_arm = |line: &[Token]| line[0].is(ARMS) && word(line, 1) != "=" && language != Mathematica;
        let Some(keyword) = opener(line, language).or(is_arm(line).then(|| line[0].word())) else {
            return self.simple(line);
        };
        let label = line
            .get(1)
            .filter(|label| keyword == "do" && label.kind == Kind::Number)
            .map(|label| &*label.text);
        let (mut arms, closed) = (Vec::new(), lines.closed);
        loop {
            let (header, inline) = cut(line, ":").filter(|_| language == Python).unwrap_or((line, &[]));
            let mut body: Vec<Node> = (!inline.is_empty()).then(|| self.simple(inline)).into_iter().collect();
            let belongs = |next: &mut &[Token]| match language {
                Python => next[0].gap > indent && (keyword != "match" || !next[0].is("case")),
                Matlab if next[0].is("function") && !closed => false,
                _ => !is_end(next, language) && !is_arm(next),
            };
            while let Some(next) = lines.pending.pop_if(|next| label != Some(lines.label) && belongs(next)) {
                body.extend(self.nested(next, |parser| Some(parser.line(next, lines))));
            }
            arms.push((header, body));
            let continues = |next: &mut &[Token]| {
                is_arm(next)
                    && label.is_none()
                    && (language != Python
                        || next[0].gap == indent
                        || next[0].is("case") && keyword == "match")
            };
            let Some(next) = lines.pending.pop_if(continues) else { break };
            line = next;
        }
        let end = lines.pending.pop_if(|next| is_end(next, language) && label != Some(lines.label));
        let header = arms[0].0;
        // What follows `end` makes the block part of an expression.
        let is_operand = language != Fortran && end.is_some_and(|end| end.len() > 1);
        arms.extend(end.filter(|_| is_operand).map(|end| (end, Vec::new())));
        self.compound(if is_operand { "" } else { keyword }, arms, decorators).over(header)
    }
}
