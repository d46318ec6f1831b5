//! Assignments and declarations.

use super::Language::{self, *};
use super::lex::{Kind, Token, bracketed, find, span_of, split};
use super::node::{Form, Node};
use super::syntax::expression;
use crate::error::{Error, Result, Span};
use crate::family::draft::too_many_stages;
use crate::limits;
use crate::read::gather::names::Name;

#[derive(Debug)]
pub(super) enum Action {
    Declare(Declaration),
    /// With the operator of `+=` and its kin; `.` for filling in place.
    Assign {
        target: Node,
        operator: Option<&'static str>,
        value: Node,
    },
    Evaluate(Node),
    Return(Option<Node>),
    /// `break` or `continue`.
    Jump,
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub(super) name: String,
    /// `None` where a size is left open.
    pub(super) dimensions: Vec<Option<Node>>,
    /// `None` if the value decides.
    pub(super) integer: Option<bool>,
    pub(super) constant: bool,
    pub(super) value: Option<Result<Node>>,
    pub(super) span: Span,
}

pub(super) fn actions(mut tokens: &[Token], language: Language) -> Result<Vec<Action>> {
    while matches!(language, Julia | Matlab | Python)
        && tokens.len() > 1
        && ["const", "local", "global", "persistent"].contains(&tokens[0].word())
    {
        tokens = &tokens[1..];
    }
    let [first, rest @ ..] = tokens else { return Ok(Vec::new()) };
    let is_keyword = rest.first().is_none_or(|next| !next.assigns());
    match (first.word(), language) {
        ("return", _) => return Ok(vec![Action::Return(expression(rest, language).ok())]),
        ("break" | "continue" | "exit" | "cycle" | "goto", _) if is_keyword => return Ok(vec![Action::Jump]),
        (
            "import" | "from" | "using" | "use" | "implicit" | "syms" | "clear" | "clc" | "format" | "assert"
            | "raise" | "export" | "typedef" | "contains" | "pass" | "close" | "save",
            _,
        ) if is_keyword && rest.first().is_none_or(|next| !matches!(next.kind, Kind::Sign(_))) => {
            return Ok(Vec::new());
        }
        ("data", Fortran) if find(tokens, Token::assigns).is_none() => return data(rest),
        ("parameter", Fortran) if let Some((inside, [])) = bracketed(rest) => {
            return Ok(split(inside, ",")
                .into_iter()
                .map(|item| assignment(item, language))
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .flatten()
                .collect());
        }
        _ => {}
    }
    let declared = match language {
        C => c_type(tokens),
        Fortran => fortran_type(tokens),
        _ => None,
    };
    match declared {
        Some((common, declarators)) => {
            split(declarators, ",").into_iter().map(|tokens| declarator(&common, tokens, language)).collect()
        }
        None => assignment(tokens, language),
    }
}

fn assignment(tokens: &[Token], language: Language) -> Result<Vec<Action>> {
    let fills = |token: &Token| {
        language == C && token.word() == "<<" && tokens[0].name().is_some() && std::ptr::eq(token, &tokens[1])
    };
    let Some(at) = find(tokens, |token| token.assigns() || fills(token)) else {
        return Ok(vec![Action::Evaluate(expression(tokens, language)?)]);
    };
    let operator = match tokens[at].word() {
        "=" | ":=" => None,
        ".=" | "<<" => Some("."),
        sign => {
            let operator = ["+", "-", "*", "/", ".+", ".-", ".*", "./"]
                .into_iter()
                .find(|operator| sign.strip_suffix('=') == Some(operator));
            Some(
                operator
                    .ok_or_else(|| Error::at(tokens[at].span, "this kind of assignment is not understood"))?,
            )
        }
    };
    // `a = b = 1` assigns from the right; C's `a = 1, b = 2` is no such chain.
    let sides = if operator.is_none() && tokens[at].word() == "=" {
        split(tokens, "=")
    } else {
        vec![&tokens[..at], &tokens[at + 1..]]
    };
    let pieces = split(tokens, ",");
    if sides.len() > 2 && pieces.len() > 1 && matches!(language, C | Matlab) {
        return Ok(pieces
            .into_iter()
            .map(|piece| assignment(piece, language))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect());
    }
    if sides.len() > limits::NESTING {
        return Err(Error::at(span_of(tokens), "this chain of assignments is too long"));
    }
    let mut value = expression(sides[sides.len() - 1], language)?;
    let mut actions = Vec::new();
    for side in sides.iter().rev().skip(1) {
        let annotation = find(side, |token| [":", "::"].contains(&token.word()))
            .filter(|_| matches!(language, Python | Julia));
        let target = expression(&side[..annotation.unwrap_or(side.len())], language)?;
        let next = target.clone();
        actions.push(match (&target.form, language) {
            // `f(x) = …` defines a function.
            (Form::Call(name, _), Julia)
                if Name::of(name).shape.is_none() || !Name::of(name).stem.is_empty() =>
            {
                continue;
            }
            (Form::Call(..), Julia) => {
                return Err(Error::at(target.span, "Julia indexes with square brackets"));
            }
            _ => Action::Assign { target, operator, value },
        });
        value = next;
    }
    Ok(actions)
}

fn common(integer: Option<bool>, constant: bool) -> Declaration {
    Declaration {
        name: String::new(),
        dimensions: Vec::new(),
        integer,
        constant,
        value: None,
        span: Span::NONE,
    }
}

/// What a C declaration says of all its names, and the declarators.
fn c_type(tokens: &[Token]) -> Option<(Declaration, &[Token])> {
    let (mut at, mut words) = (0, Vec::new());
    while let Some(word) = tokens.get(at)?.name() {
        let mut next = at + 1;
        if tokens.get(next).is_some_and(|token| token.word() == "<") {
            next += tokens[next..]
                .iter()
                .take_while(|token| !token.assigns() && token.nesting() == 0)
                .collect::<Vec<_>>()
                .iter()
                .rposition(|token| [">", ">>"].contains(&token.word()))?
                + 1;
        }
        while matches!(tokens.get(next..next + 2), Some([open, close]) if open.word() == "[" && close.word() == "]")
        {
            next += 2;
        }
        if !tokens
            .get(next)
            .is_some_and(|token| token.name().is_some() || ["*", "**", "&"].contains(&token.word()))
        {
            break;
        }
        words.push(word);
        at = next;
    }
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
    let is_integer =
        has(&["int", "long", "short", "unsigned", "size_t", "std.size_t", "PetscInt"]) && !has(&["double"]);
    (at > 0).then(|| {
        (
            common((!has(&["auto"])).then_some(is_integer), has(&["const", "constexpr", "final"])),
            &tokens[at..],
        )
    })
}

fn fortran_type(tokens: &[Token]) -> Option<(Declaration, &[Token])> {
    let (first, mut rest) = tokens.split_first()?;
    let mut common = common(Some(first.word() == "integer"), false);
    if let Some(colons) = find(tokens, |token| token.word() == "::") {
        for attribute in split(&tokens[..colons], ",") {
            match attribute.first()?.word() {
                "parameter" => common.constant = true,
                "dimension" => common.dimensions = dimensions(bracketed(&attribute[1..])?.0, Fortran),
                _ => {}
            }
        }
        return Some((common, &tokens[colons + 1..]));
    }
    rest = match (first.word(), rest) {
        _ if find(tokens, Token::assigns).is_some() => return None,
        ("allocate", _) => bracketed(rest)?.0,
        ("real" | "integer", [star, _, rest @ ..]) if star.word() == "*" => rest,
        ("real" | "integer" | "dimension", _) => bracketed(rest).map_or(rest, |(_, after)| after),
        ("double", [_, rest @ ..]) => rest,
        _ => return None,
    };
    Some((common, rest))
}

fn dimensions(tokens: &[Token], language: Language) -> Vec<Option<Node>> {
    split(tokens, ",").into_iter().map(|size| expression(size, language).ok()).collect()
}

fn declarator(common: &Declaration, tokens: &[Token], language: Language) -> Result<Action> {
    let start = tokens.iter().take_while(|token| ["*", "**", "&", "const"].contains(&token.word())).count();
    let name = tokens
        .get(start)
        .and_then(Token::name)
        .ok_or_else(|| Error::at(span_of(tokens), "this declaration is not understood"))?;
    let mut declaration = Declaration { name: name.to_owned(), span: span_of(tokens), ..common.clone() };
    let mut rest = &tokens[start + 1..];
    while let Some((sizes, after)) = bracketed(rest).filter(|_| rest[0].word() != "{") {
        if language == Fortran {
            declaration.dimensions.clear();
        }
        // `double x(0.5)` gives a value, and `MatrixXd A(3, 3)` gives sizes.
        match language == C
            && rest[0].word() == "("
            && split(sizes, ",").len() == 1
            && !matches!(sizes, [Token { kind: Kind::Number(_, true) | Kind::Name(_), .. }])
        {
            true => declaration.value = Some(expression(sizes, language)),
            false => declaration.dimensions.extend(dimensions(sizes, language)),
        }
        rest = after;
    }
    if let Some(first) = rest.first() {
        declaration.value = Some(expression(&rest[usize::from(first.word() == "=")..], language));
    }
    Ok(Action::Declare(declaration))
}

/// Fortran's `data a /1, 2*0/, b(1) /3/`.
fn data(tokens: &[Token]) -> Result<Vec<Action>> {
    let mut actions = Vec::new();
    for pair in split(tokens, "/").chunks_exact(2) {
        let target = expression(
            &pair[0][usize::from(pair[0].first().is_some_and(|first| first.word() == ","))..],
            Fortran,
        )?;
        let mut values = Vec::new();
        for item in split(pair[1], ",") {
            let (count, item) = match item {
                [Token { kind: Kind::Number(count, true), .. }, star, item @ ..] if star.word() == "*" => {
                    (count.parse().unwrap_or(usize::MAX), item)
                }
                _ => (1, item),
            };
            if count > limits::STAGES.pow(2) - values.len() || (count > 1 && item.len() > 2) {
                return Err(too_many_stages(span_of(item)));
            }
            values.extend(std::iter::repeat_n(expression(item, Fortran)?, count));
        }
        let value = if values.len() == 1 {
            values.remove(0)
        } else {
            Node::new(Form::List(values), span_of(pair[1]))?
        };
        actions.push(Action::Assign {
            operator: (!matches!(target.form, Form::List(_)) && value.is_literal()).then_some("."),
            target,
            value,
        });
    }
    Ok(actions)
}

/// The variables of a loop with the values that they take, if its header is one of the plain kinds.
pub(super) fn counters(header: &[Token], language: Language) -> Option<Vec<(String, Node)>> {
    let (keyword, mut rest) = header.split_first()?;
    if let Some((inside, [])) = bracketed(rest) {
        rest = inside;
    }
    let bound = |tokens: &[Token]| expression(tokens, language).ok().map(Box::new);
    let named = |tokens: &[Token]| {
        let at = find(tokens, |token| ["=", "in", "∈"].contains(&token.word()))
            .filter(|&at| at == 1 || (language == C && at > 0))?;
        Some((tokens[at - 1].name()?.to_owned(), at + 1))
    };
    let (name, from) = named(rest).filter(|_| ["for", "do"].contains(&keyword.word()))?;
    let form = match (language, &split(&rest[from..], if language == C { ";" } else { "," })[..]) {
        (Fortran, [start, stop, step @ ..]) => {
            let step = match step.first() {
                Some(step) => Some(bound(step)?),
                None => None,
            };
            Form::Range { start: Some(bound(start)?), stop: Some(bound(stop)?), step, inclusive: true }
        }
        (C, [start, [counter, sign, stop @ ..], [x, y]])
            if counter.word() == name
                && ["<", "<="].contains(&sign.word())
                && [[x.word(), y.word()], [y.word(), x.word()]].contains(&[&name, "++"]) =>
        {
            Form::Range {
                start: Some(bound(start)?),
                stop: Some(bound(stop)?),
                step: None,
                inclusive: sign.word() == "<=",
            }
        }
        (C | Fortran, _) => return None,
        _ => {
            return split(rest, ",")
                .into_iter()
                .map(|piece| named(piece).and_then(|(name, from)| Some((name, *bound(&piece[from..])?))))
                .collect();
        }
    };
    Some(vec![(name, Node::new(form, span_of(header)).ok()?)])
}
