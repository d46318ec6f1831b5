//! The statements of C and C++.

use super::statement::branch;
use super::token::{Token, before, cut, inside, outer, split, word};
use super::{ALIAS, Node, Op, Parser};

fn is_jump(node: &Node, words: &str) -> bool {
    node.op == Op::Command && crate::among(&node.word, words)
}

/// The statements of a case without its closing `break`, and whether it has one.
fn closed(mut body: Vec<Node>) -> (Vec<Node>, bool) {
    match body.pop() {
        Some(last) if is_jump(&last, "break") => (body, true),
        Some(last) if last.op == Op::Block => {
            let (items, ends) = closed(last.items);
            body.push(Node::new(Op::Block, &last.word, items));
            (body, ends)
        }
        last => {
            let ends = last.as_ref().is_some_and(|last| is_jump(last, "return"));
            (body.into_iter().chain(last).collect(), ends)
        }
    }
}

/// Whether it declares something like `double (*p)[3]`.
fn points_to_rows(tokens: &[Token]) -> bool {
    let kind = before(tokens, "( =");
    inside(tokens, kind.len()).is_some_and(|(name, after)| {
        !kind.is_empty() && crate::among(word(name, 0), "* &") && word(after, 0) == "["
    })
}

impl Parser {
    pub(super) fn braced(&mut self, mut tokens: &[Token]) -> Vec<Node> {
        std::iter::from_fn(|| (!tokens.is_empty()).then(|| self.next(&mut tokens))).collect()
    }

    fn next(&mut self, tokens: &mut &[Token]) -> Node {
        let all = *tokens;
        self.nested(all, |parser| parser.structured(tokens)).unwrap_or_else(|| {
            let (own, rest) = cut(all, ";").unwrap_or((all, &[]));
            *tokens = rest;
            let declared = self.c_declaration(own).map(|all| Node::new(Op::Block, "", all));
            match word(own, 0) {
                "using" if word(own, 2) == "=" => {
                    self.types.insert(own[1].text.clone(), self.spelled(&own[3..]));
                    Node::empty()
                }
                "using" => Node::empty(),
                // Eigen's `A << 1, 2, 3, 4`.
                _ if word(own, 1) == "<<" && cut(own, ",").is_some() => {
                    let sides =
                        [self.each(&own[..1], Self::expression), self.each(&own[2..], Self::expression)];
                    Node::new(Op::Assign, "data", sides.map(|side| Node::new(Op::Tuple, "", side)))
                }
                "return" | "break" | "continue" => {
                    Node::new(Op::Command, word(own, 0), [self.expression(&own[1..])]).over(own)
                }
                first if first != "const" && points_to_rows(own) => {
                    Node { word: ALIAS.into(), ..Node::opaque(own) }
                }
                _ => declared.unwrap_or_else(|| self.expression(own)),
            }
        })
    }

    fn structured(&mut self, tokens: &mut &[Token]) -> Option<Node> {
        let all = *tokens;
        let (header, rest) = inside(all, 1).filter(|_| word(all, 1) == "(").unwrap_or((&[], all.get(1..)?));
        *tokens = rest;
        Some(match word(all, 0) {
            "{" => {
                *tokens = inside(all, 0)?.1;
                Node::new(Op::Block, "{", self.braced(inside(all, 0)?.0))
            }
            "public" | "private" | "protected" => Node::empty(),
            "template" => cut(rest, "> >>").map(|(_, after)| *tokens = after).map(|()| Node::empty())?,
            "if" => {
                let mut branches = vec![branch(header, self.expression(header), vec![self.next(tokens)])];
                while word(tokens, 0) == "else" {
                    let (test, after) =
                        inside(tokens, 2).filter(|_| word(tokens, 1) == "if").unwrap_or((&[], &tokens[1..]));
                    *tokens = after;
                    branches.push(branch(test, self.expression(test), vec![self.next(tokens)]));
                }
                Node::new(Op::Choice, "", branches)
            }
            "switch" => {
                *tokens = inside(rest, 0)?.1;
                self.cases(header, inside(rest, 0)?.0)
            }
            "case" => self.cases(&[], std::mem::take(tokens).first().map(|_| all)?),
            "while" => Node::new(Op::While, "", [self.expression(header), self.next(tokens)]),
            "for"
                if let Some((start, (test, step))) =
                    cut(header, ";").and_then(|(start, rest)| Some((start, cut(rest, ";")?))) =>
            {
                let (start, step) = (self.braced(start), self.expression(step));
                let repeated = Node::new(Op::While, "", [self.expression(test), self.next(tokens), step]);
                Node::new(Op::Block, "{", start.into_iter().chain([repeated]).collect::<Vec<_>>())
            }
            "for" | "do" | "try" | "catch" | "else" => {
                Node::new(Op::Doubtful, "in a loop", [Node::opaque(header), self.next(tokens)])
            }
            _ => self.definition(all, tokens)?,
        })
    }

    /// A function, class or namespace; `None` for any other statement.
    fn definition<'t>(&mut self, all: &'t [Token], tokens: &mut &'t [Token]) -> Option<Node> {
        // `TABLE(NAME, { …; })` is how libraries list their methods.
        if let Some(([name, comma, block @ ..], after)) = inside(all, 1).filter(|_| all[0].is_name())
            && let Some((body, [])) =
                inside(block, 0).filter(|body| comma.is(",") && cut(body.0, ";").is_some())
        {
            *tokens = after;
            let body = self.braced(body);
            return Some(self.function("", &[], body, Node::empty(), &name.text));
        }
        let open = outer(all).find(|&at| all[at].is("{ = ;")).filter(|&at| all[at].is("{"))?;
        let (head, (body, after)) = (&all[..open], inside(all, open)?);
        *tokens = after;
        let named = before(head, "( :");
        let name = named.last().map_or("", Token::word);
        if let Some((list, _)) = inside(head, named.len()) {
            let is_macro = name.len() > 1 && name == name.to_uppercase() && named.len() == 1;
            let owner = named.iter().rev().nth(2).filter(|_| word(named, named.len() - 2) == "::");
            let label = if is_macro { list.last() } else { owner }.map_or(name, Token::word);
            let (body, result) =
                (self.braced(body), self.cast(before(&named[..named.len().max(1) - 1], "::"), Node::empty()));
            return Some(self.function(name, list, body, result, label).over(head));
        }
        let is_class = named.iter().any(|token| token.is("struct class namespace"))
            && named.iter().rev().nth(1).is_none_or(|kind| kind.is("struct class namespace typedef"));
        match word(head, 0) {
            "extern" | "namespace" if name.is_empty() || name == "namespace" => {
                Some(Node::new(Op::Block, "", self.braced(body)))
            }
            // An object that is made at once runs its constructor.
            _ if is_class
                && (word(after, 0) == ";"
                    || head[0].is("typedef namespace")
                    || cut(body, "( &").is_none()) =>
            {
                let bases = head[named.len()..]
                    .iter()
                    .filter(|base| base.is_name())
                    .map(|base| Node::leaf(Op::Name, base));
                let items = [
                    Node::new(Op::Tuple, "", bases.collect::<Vec<_>>()),
                    Node::new(Op::Block, "", self.braced(body)),
                    Node::empty(),
                ];
                Some(Node::new(Op::Class, name, items).over(head))
            }
            _ => None,
        }
    }

    fn cases(&mut self, subject: &[Token], tokens: &[Token]) -> Node {
        let starts: Vec<usize> =
            outer(tokens).filter(|&at| tokens[at].is("case default")).chain([tokens.len()]).collect();
        let (mut branches, mut following) = (Vec::new(), Vec::new());
        for pair in starts.windows(2).rev() {
            let (label, body) = cut(&tokens[pair[0] + 1..pair[1]], ":").unwrap_or_default();
            let (mut body, ends) = closed(self.braced(body));
            // Without `break`, a case runs on into the next.
            match following.iter().flat_map(Node::walk).count() {
                _ if ends => {}
                ..2_000 => body.extend(following),
                _ => body.push(Node::opaque(&tokens[pair[1]..pair[1] + 2_000.min(tokens.len() - pair[1])])),
            }
            following = body.clone();
            if body.iter().flat_map(Node::walk).any(|node| is_jump(node, "break")) {
                body = vec![Node::new(Op::Doubtful, "in a case that may be left early", body)];
            }
            let test = self.case(subject, split(label, ",").first().copied().unwrap_or_default());
            branches.insert(if label.is_empty() { branches.len() } else { 0 }, branch(label, test, body));
        }
        Node::new(Op::Choice, "", branches)
    }
}
