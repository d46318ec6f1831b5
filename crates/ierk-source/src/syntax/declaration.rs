//! Declarations in C and Fortran, and the parameters of functions.

use super::token::{Kind, Token, before, cut, inside, split, word};
use super::{Node, Op, Parser};
use crate::Language::*;
use crate::among;

pub(super) const FORTRAN_TYPES: &str =
    "real double doubleprecision integer logical character complex type class";

fn declare(name: &str, kind: &str, sizes: Vec<Node>, value: Node) -> Node {
    Node::new(Op::Declare, name, [Node::new(Op::Text, kind, []), Node::new(Op::Tuple, "", sizes), value])
}

/// The length of a name such as `Rule::a` or `array<double, 3>` at the start.
fn qualified(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let goes_on = |(at, token): &(usize, &Token)| {
        let was_open = depth > 0;
        depth += i32::from(token.is("<"))
            - i32::from(was_open) * (i32::from(token.is(">")) + 2 * i32::from(token.is(">>")));
        if *at == 0 { token.is_name() } else { was_open || token.is("< ::") || tokens[at - 1].is("::") }
    };
    let length = tokens.iter().enumerate().take_while(goes_on).count();
    if depth == 0 && !tokens[..length].iter().any(|token| token.skip > 0) { length } else { 0 }
}

impl Parser {
    /// The words of a type, with those of its `typedef`.
    pub(super) fn spelled(&self, tokens: &[Token]) -> String {
        let words =
            tokens.iter().map(|token| self.types.get(token.word()).map_or(token.word(), |known| known));
        words.flat_map(|word| word.split(' ')).take(50).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn is_cast(&self, words: &[Token], after: &[Token]) -> bool {
        let is_type = crate::run::number_type(&self.spelled(words)).is_some();
        let has_operand =
            after.first().is_some_and(|next| next.kind != Kind::Sign || next.is("(") || is_type);
        has_operand
            && words.first().is_some_and(Token::is_name)
            && words.is_sorted_by_key(|token| token.is("*"))
            && words.iter().all(|token| token.is_name() || token.is("* ::"))
    }

    /// A cast is a declaration without a name.
    pub(super) fn cast(&self, words: &[Token], operand: Node) -> Node {
        declare("", &self.spelled(words), Vec::new(), operand).over(words)
    }

    /// `static const double *p, A[2][2] = {…}`; `None` if this is no declaration.
    pub(super) fn c_declaration(&mut self, tokens: &[Token]) -> Option<Vec<Node>> {
        let (mut start, mut end) = (0, qualified(tokens));
        while qualified(&tokens[end..]) > 0 {
            (start, end) = (end, end + qualified(&tokens[end..]));
        }
        let (kind, declarators) =
            tokens.split_at(if among(word(tokens, end), "* & &&") { end } else { start });
        if kind.is_empty() || kind[0].is("return delete goto throw new else") {
            return None;
        }
        let is_size = |at: &usize| kind[at - 1].is(",") && kind[*at].kind != Kind::Sign;
        let mut sizes: Vec<Node> = (1..kind.len())
            .filter(is_size)
            .map(|at| self.expression(before(&kind[at..], ", > >>")))
            .collect();
        sizes.retain(|size| !among(&size.word, "Eigen RowMajor ColMajor Dynamic"));
        let kind = self.spelled(kind);
        if !kind.contains("Matrix") {
            sizes.reverse();
        }
        split(declarators, ",").into_iter().map(|one| self.declarator(&kind, sizes.clone(), one)).collect()
    }

    fn declarator(&mut self, kind: &str, mut sizes: Vec<Node>, tokens: &[Token]) -> Option<Node> {
        let (marks, named) =
            tokens.split_at(tokens.iter().position(|token| !token.is("* & && const restrict"))?);
        let (name, mut rest) = named.split_at(Some(qualified(named)).filter(|&length| length > 0)?);
        let mut kind = format!("{kind} {}", self.spelled(marks));
        while let Some((size, after)) = inside(rest, 0).filter(|_| rest[0].is("[")) {
            sizes.push(self.expression(size));
            (rest, kind) = (after, kind + " []");
        }
        let value = match word(rest, 0) {
            "=" => self.expression(&rest[1..]),
            "(" => Node::new(Op::Tuple, "(", self.each(inside(rest, 0)?.0, Self::constructed)),
            "{" => self.expression(rest),
            _ => rest.is_empty().then(Node::empty)?,
        };
        let name: String = name.iter().map(|token| token.word().replace("::", ".")).collect();
        if kind.starts_with("typedef") {
            self.types.insert(name.into(), kind.replace("typedef", "").replace("[]", "typedef"));
            return Some(Node::empty());
        }
        Some(declare(&name, &kind, sizes, value).over(tokens))
    }

    /// An argument of a constructor, which may be a row such as `std::vector<double>(3, 0.0)`.
    fn constructed(&mut self, tokens: &[Token]) -> Node {
        let (kind, rest) = tokens.split_at(qualified(tokens));
        match inside(rest, 0) {
            Some((arguments, [])) if rest[0].is("(") && among("vector", &self.spelled(kind)) => {
                Node::new(Op::Tuple, "", self.each(arguments, Self::expression)).over(tokens)
            }
            _ => self.expression(tokens),
        }
    }

    /// `real(8), parameter :: g = 1, a(2,2)`, `dimension a(2,2)` and the like.
    pub(super) fn fortran_declaration(&mut self, tokens: &[Token]) -> Option<Vec<Node>> {
        let selector = 1 + usize::from(word(tokens, 1) == "precision");
        let (attributes, names) = match (cut(tokens, "::"), word(tokens, selector)) {
            (Some(halves), _) => halves,
            _ if tokens[0].is("parameter allocate") => (&tokens[..1], inside(tokens, 1)?.0),
            (_, "(") => (&tokens[..1], inside(tokens, 1)?.1),
            (_, "*") => (&tokens[..1], tokens.get(selector + 2..)?),
            (_, "/") => (&tokens[..1], cut(&tokens[selector + 1..], "/")?.1),
            _ => tokens.split_at(selector),
        };
        let shared = cut(attributes, "dimension").and_then(|(_, after)| inside(after, 0)).map(|list| list.0);
        let words: Vec<&str> = split(attributes, ",").iter().map(|attribute| word(attribute, 0)).collect();
        let source =
            split(names, ",").into_iter().find(|one| words == ["allocate"] && word(one, 0) == "source");
        let mut declared = |one: &[Token]| {
            let (target, value) =
                cut(one, "=").unwrap_or((one, source.and_then(|source| source.get(2..)).unwrap_or_default()));
            let name = before(target, "( *");
            let sizes =
                self.arguments(inside(target, name.len()).map(|list| list.0).or(shared).unwrap_or_default());
            let name: String = name
                .iter()
                .map(|token| (token.is_name() || token.is(".")).then(|| token.word()))
                .collect::<Option<_>>()?;
            Some(declare(&name, &words.join(" "), sizes, self.expression(value)).over(one))
                .filter(|_| !name.is_empty())
        };
        let is_option = |one: &&[Token]| words == ["allocate"] && among(word(one, 0), "source stat");
        split(names, ",").into_iter().filter(|one| !is_option(one)).map(&mut declared).collect()
    }

    /// `implicit real*8 (a-h)` declares each letter as a variable of its own, such as `#a`.
    pub(super) fn implicit(&mut self, tokens: &[Token]) -> Option<Vec<Node>> {
        let mut letters = Vec::new();
        for rule in split(tokens, ",").into_iter().filter(|rule| word(rule, 0) != "none") {
            let list = inside(rule, rule.iter().rposition(|token| token.is("("))?)?.0;
            for range in split(list, ",") {
                let range = range.first()?.text.chars().next()?..=range.last()?.text.chars().next()?;
                letters.extend(
                    range.take(26).map(|letter| {
                        declare(&format!("#{letter}"), rule[0].word(), Vec::new(), Node::empty())
                    }),
                );
            }
        }
        Some(letters)
    }

    /// `data a /0, 2*1d0/, b /…/`
    pub(super) fn data(&mut self, tokens: &[Token]) -> Option<Vec<Node>> {
        let mut filled = |pair: &[&[Token]]| {
            let targets = self.each(&pair[0][usize::from(word(pair[0], 0) == ",")..], Self::expression);
            let mut values = Vec::new();
            for value in split(pair.get(1)?, ",") {
                let (count, value) = cut(value, "*").map_or((Some(1), value), |(count, value)| {
                    (count.first().and_then(|count| count.text.parse().ok()), value)
                });
                values.extend(vec![
                    self.expression(value);
                    count.filter(|count| count + values.len() < 20_000)?
                ]);
            }
            Some(Node::new(
                Op::Assign,
                "data",
                [Node::new(Op::Tuple, "", targets), Node::new(Op::Tuple, "", values)],
            ))
        };
        split(tokens, "/").chunks(2).take(100).map(&mut filled).collect()
    }

    pub(super) fn function(
        &mut self,
        name: &str,
        list: &[Token],
        body: Vec<Node>,
        results: Node,
        label: &str,
    ) -> Node {
        let mut parameter = |tokens: &[Token]| {
            let (declared, default) = cut(tokens, "=").unwrap_or((tokens, &[]));
            let simple = match before(declared, ": ::") {
                _ if self.language == C => self
                    .c_declaration(tokens)
                    .and_then(|mut all| all.pop())
                    .filter(|one| one.op == Op::Declare),
                [] => Some(declare("#", "", Vec::new(), Node::empty())),
                [name] if name.is_name() => {
                    Some(declare(&name.text, "", Vec::new(), self.expression(default)))
                }
                _ => None,
            };
            simple.map_or_else(|| Node::opaque(tokens), |node| node.over(tokens))
        };
        let list = split(list, ", ;").into_iter().filter(|one| {
            !matches!(one, [] | [Token { kind: Kind::Sign, .. }]) && (one.len() > 1 || !one[0].is("void"))
        });
        let parameters = Node::new(Op::Tuple, "", list.map(&mut parameter).collect::<Vec<_>>());
        Node::new(
            Op::Function,
            name,
            [parameters, Node::new(Op::Block, "", body), results, Node::new(Op::Text, label, [])],
        )
    }
}
