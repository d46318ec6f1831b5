//! The statements of the languages that have lines.

use super::declaration::FORTRAN_TYPES;
use super::lines::Arm;
use super::token::{Kind, Token, before, cut, inside, split, word};
use super::{ALIAS, JUMP, Node, OUTPUT, Op, Parser};
use crate::Language::*;
use crate::among;

/// Julia's macros that change speed and not meaning.
const TRANSPARENT: &str = "inbounds inline noinline simd fastmath muladd fold generated kwdef";

/// A branch goes by the text that its condition compares with, by `stages=2`, or by its last name.
pub(super) fn branch(header: &[Token], condition: Node, body: Vec<Node>) -> Node {
    let text = header.iter().find(|token| token.kind == Kind::Text);
    let name = header.iter().rfind(|token| token.is_name() && !token.is("then default"));
    let label = match (text, name, header.iter().rfind(|token| token.kind == Kind::Number)) {
        (None, name, Some(number)) => format!("{}={}", name.map_or("case", Token::word), number.text),
        _ => text.or(name).map_or(String::new(), |token| token.text.to_string()),
    };
    Node::new(Op::Branch, &label, [condition, Node::new(Op::Block, "", body)])
}

/// Makes the value of a Julia function's last statement its result.
fn returning(mut body: Vec<Node>) -> Vec<Node> {
    let last = body.pop().map(|last| Node::new(Op::Command, "return", [last]));
    body.into_iter().chain(last).collect()
}

impl Parser {
    pub(super) fn case(&mut self, subject: &[Token], label: &[Token]) -> Node {
        match label {
            [] => Node::empty(),
            [only] if only.is("default _") => Node::empty(),
            // A name in a pattern is assigned.
            _ if self.language == Python && label.iter().any(Token::is_name) => Node::opaque(label),
            _ => Node::new(Op::Binary, "==", [self.expression(subject), self.expression(label)]),
        }
    }

    pub(super) fn simple(&mut self, line: &[Token]) -> Node {
        let block = |items: Option<Vec<Node>>| {
            items.map_or_else(|| Node::opaque(line), |items| Node::new(Op::Block, "", items))
        };
        let (first, rest, assigns) =
            (word(line, 0), line.get(1..).unwrap_or_default(), cut(line, "=").is_some());
        let is_variable = among(word(line, 1), "= . [")
            || (assigns && inside(line, 1).is_some_and(|(_, after)| word(after, 0) == "="));
        let node = match (self.language, first) {
            (Python, _) if cut(line, ";").is_some() => {
                block(Some(split(line, ";").into_iter().map(|one| self.simple(one)).collect()))
            }
            (Python, "import" | "from") => block(self.imports(line)),
            (Python, "pass") | (Julia, "using" | "import" | "export") => Node::empty(),
            (Python, "assert" | "raise") => self.expression(rest),
            (Matlab, "global") => Node::new(Op::Command, first, Node::opaque(rest).items),
            (Python, "global" | "nonlocal") | (Julia, "global") => {
                let names =
                    Node::new(Op::Command, first, self.each(before(rest, "= += -= *= /="), Self::expression));
                block(Some(vec![names, self.expression(rest)]))
            }
            (Python, _)
                if let Some((target, value)) =
                    cut(line, "=").filter(|(target, _)| cut(target, ":").is_some()) =>
            {
                Node::new(Op::Assign, "=", [self.expression(before(target, ":")), self.expression(value)])
            }
            (Python, _) if word(line, 1) == ":" => Node::empty(),
            (Julia, "const") => {
                self.nested(line, |parser| Some(parser.simple(rest))).unwrap_or_else(Node::empty)
            }
            (Julia, "@") if among(word(line, 1), TRANSPARENT) => {
                self.nested(line, |parser| Some(parser.simple(&line[2..]))).unwrap_or_else(Node::empty)
            }
            (Julia, _)
                if let Some((head, value)) = cut(line, "=").filter(|(head, _)| {
                    cut(head, "(").is_some_and(|(name, _)| {
                        !name.is_empty() && name.iter().all(|token| token.is_name() || token.is("."))
                    })
                }) =>
            {
                let body = returning(vec![self.expression(value)]);
                self.procedure(head, body)
            }
            (Python | Julia | Matlab | Fortran, "return" | "break" | "continue")
                if first != "continue" || self.language != Fortran =>
            {
                Node::new(Op::Command, first, [self.expression(rest)])
            }
            (Matlab | Fortran, _) if is_variable => self.expression(line),
            (Matlab, "clear" | "clearvars" | "syms") if rest.iter().all(Token::is_name) => {
                Node::new(Op::Command, "clear", Node::opaque(rest).items)
            }
            (Matlab, "format" | "close" | "hold" | "grid" | "axis" | "pkg" | "warning" | "more") => {
                Node::empty()
            }
            (Fortran, "use")
                if let Some(renames) = cut(line, "=>")
                    .map(|_| split(line, ", :").into_iter().filter(|one| word(one, 1) == "=>")) =>
            {
                Node::new(
                    Op::Opaque,
                    ALIAS,
                    renames.map(|one| Node::leaf(Op::Name, &one[0])).collect::<Vec<_>>(),
                )
            }
            (Fortran, "exit" | "cycle") if rest.is_empty() => {
                Node::new(Op::Command, if first == "exit" { "break" } else { "continue" }, [])
            }
            (
                Fortran,
                "use" | "contains" | "continue" | "private" | "public" | "save" | "format" | "stop"
                | "external" | "intrinsic",
            ) => Node::empty(),
            (Fortran, "print" | "write") if first == "print" || word(rest, 0) == "(" => {
                Node::new(Op::Opaque, OUTPUT, Node::opaque(rest).items)
            }
            (Fortran, "call") => Node::new(Op::Call, "", self.expression(rest).into_call()),
            (Fortran, "if")
                if let Some((test, then)) = inside(line, 1).filter(|(_, then)| {
                    then.first().is_some_and(|first| first.is_name() && !first.is("if"))
                }) =>
            {
                Node::new(Op::Choice, "", [branch(test, self.expression(test), vec![self.simple(then)])])
            }
            (Fortran, "if") if line[line.len() - 1].kind == Kind::Number => Node::new(Op::Opaque, JUMP, []),
            (Fortran, "implicit") => block(self.implicit(rest)),
            (Fortran, "data") => block(self.data(rest)),
            (Fortran, _)
                if among(first, FORTRAN_TYPES) || among(first, "dimension parameter allocate common") =>
            {
                block(self.fortran_declaration(line))
            }
            (Fortran, _) if cut(line, "=>").is_some() || among(first, "equivalence namelist") => {
                Node::new(Op::Opaque, ALIAS, Node::opaque(line).items)
            }
            (Fortran, _) if !assigns && !first.is_empty() && first != "[" && first != "reshape" => {
                Node::opaque(line)
            }
            // A command such as `clear -x A`.
            (Matlab, "clear" | "clearvars" | "load") => Node::opaque(line),
            _ => self.expression(line),
        };
        node.over(line)
    }

    fn imports(&mut self, line: &[Token]) -> Option<Vec<Node>> {
        let (from, names) = cut(line, "import")?;
        let joined = |tokens: &[Token]| tokens.iter().map(Token::word).collect::<String>();
        let import = |one: &[Token]| {
            let (path, alias) =
                cut(one, "as").unwrap_or((&one[..one.len().min(1)], &one[..one.len().min(1)]));
            let path =
                from.get(1..).map_or(joined(path), |module| format!("{}.{}", joined(module), joined(path)));
            Node::new(Op::Import, word(alias, 0), [Node::new(Op::Text, &path, [])]).over(line)
        };
        Some(split(inside(names, 0).map_or(names, |list| list.0), ",").into_iter().map(import).collect())
    }

    pub(super) fn compound(&mut self, keyword: &str, mut arms: Vec<Arm>, decorators: Vec<Node>) -> Node {
        let (language, header) = (self.language, arms[0].0);
        let (prefix, rest) = cut(header, keyword).unwrap_or((&[], header));
        let is_plain =
            language != Julia || prefix.iter().all(|token| token.is("@ . Base") || token.is(TRANSPARENT));
        match keyword {
            "type" => {
                let items = [Node::empty(), Node::new(Op::Block, "", arms.remove(0).1), Node::empty()];
                return Node::new(Op::Class, header.last().map_or("", Token::word), items);
            }
            "struct" | "interface" | "abstract" | "macro" => return Node::empty(),
            "if" | "elif" | "elseif" | "else" | "switch" | "select" | "selectcase" | "match" | "case"
                if is_plain =>
            {
                return self.choice(arms);
            }
            _ if arms.len() > 1 => {}
            "def" | "function" | "subroutine" => {
                let body = arms.remove(0).1;
                let mut function =
                    self.procedure(header, if language == Julia { returning(body) } else { body });
                // A macro is as unknown as a decorator.
                function.items.extend(decorators.into_iter().chain((!is_plain).then(Node::empty)));
                return function;
            }
            "class" => {
                let bases = Node::new(Op::Tuple, "", self.arguments(inside(header, 2).unwrap_or_default().0));
                let items =
                    [bases, Node::new(Op::Block, "", arms.remove(0).1), Node::new(Op::Tuple, "", decorators)];
                return Node::new(Op::Class, word(header, 1), items);
            }
            "module" if language == Julia => {
                let items = [Node::empty(), Node::new(Op::Block, "", arms.remove(0).1), Node::empty()];
                return Node::new(Op::Class, word(rest, 0), items);
            }
            "module" | "program" | "begin" if is_plain => {
                return Node::new(Op::Block, keyword, arms.remove(0).1);
            }
            "with" if !header.iter().any(|token| token.is("suppress raises")) => {
                let header = [Node::opaque(header)].into_iter();
                return Node::new(Op::Block, "", header.chain(arms.remove(0).1).collect::<Vec<_>>());
            }
            "while" | "do" if is_plain && (keyword == "while" || word(rest, 0) == "while") => {
                let test = self.expression(&rest[usize::from(keyword == "do")..]);
                return Node::new(Op::While, "", [test, Node::new(Op::Block, "", arms.remove(0).1)]);
            }
            "for" | "do" if is_plain && let Some(loops) = self.counters(rest) => {
                let body = Node::new(Op::Block, "", arms.remove(0).1);
                // In Julia, one `break` leaves all the loops of one `for`.
                let jumps = loops.len() > 1 && body.walk().any(|node| node.op == Op::Command);
                let body = if jumps {
                    Node::new(Op::Doubtful, "in a loop that may be left early", [body])
                } else {
                    body
                };
                return loops
                    .into_iter()
                    .rfold(body, |body, [counter, values]| Node::new(Op::For, "", [counter, values, body]));
            }
            _ => {}
        }
        let statements =
            arms.into_iter().flat_map(|(header, body)| [Node::opaque(header)].into_iter().chain(body));
        Node::new(Op::Doubtful, &format!("inside `{keyword}`"), statements.collect::<Vec<_>>())
    }

    fn counters(&mut self, mut header: &[Token]) -> Option<Vec<[Node; 2]>> {
        match self.language {
            Matlab => {
                header = inside(header, 0).filter(|list| list.1.is_empty()).map_or(header, |list| list.0)
            }
            Fortran => {
                let (counter, bounds) = cut(header, "=")?;
                let mut bounds = self.each(bounds, Self::expression);
                bounds.resize(3, Node::empty());
                return Some(vec![[Node::leaf(Op::Name, counter.last()?), Node::new(Op::Range, "", bounds)]]);
            }
            _ => {}
        }
        let loops = if self.language == Julia { split(header, ",") } else { vec![header] };
        let mut counter = |one| {
            cut(one, "in = ∈").map(|(counter, values)| [self.expression(counter), self.expression(values)])
        };
        loops
            .into_iter()
            .map(&mut counter)
            .collect::<Option<Vec<_>>>()
            .filter(|loops| (1..5).contains(&loops.len()))
    }

    fn choice(&mut self, arms: Vec<Arm>) -> Node {
        let bare = |header| -> &[Token] {
            let from = usize::from(among(word(header, 1), "if case")) + 1;
            let rest = before(header.get(from..).unwrap_or_default(), "then");
            inside(rest, 0)
                .filter(|list| self.language == Fortran && list.1.len() < 2)
                .map_or(rest, |list| list.0)
        };
        let arms: Vec<_> = arms.into_iter().map(|(header, body)| (header, bare(header), body)).collect();
        let has_subject = arms[0].0[0].is("switch select selectcase match");
        let (subject, mut branches) = (if has_subject { arms[0].1 } else { &[] }, Vec::new());
        for (header, test, body) in arms.into_iter().skip(has_subject.into()) {
            let condition = match word(header, 0) {
                "case" => self.case(subject, test),
                "else" | "otherwise" if word(header, 1) != "if" => Node::empty(),
                _ => self.expression(test),
            };
            branches.push(branch(test, condition, body));
        }
        branches.sort_by_key(|branch| branch.items[0].op == Op::Empty);
        Node::new(Op::Choice, "", branches)
    }

    fn procedure(&mut self, header: &[Token], mut body: Vec<Node>) -> Node {
        let (prefix, named) = cut(header, "def function subroutine").unwrap_or((&[], header));
        let (results, named) = cut(named, "=").unwrap_or((&[], named));
        let head = before(named, "(");
        let (name, (list, after)) =
            (head.last().map_or("", Token::word), inside(named, head.len()).unwrap_or_default());
        let mut results = self.expression(results);
        if self.language == Fortran && word(header, prefix.len()) == "function" {
            results = self.expression(inside(after, 1).map_or(&head[head.len().max(1) - 1..], |list| list.0));
            let kind = prefix.iter().find(|token| token.is(FORTRAN_TYPES));
            body.splice(
                ..0,
                kind.map(|kind| Node {
                    word: results.word.clone(),
                    ..self.cast(std::slice::from_ref(kind), Node::empty())
                }),
            );
        }
        // Julia's `tableau(::Name)` goes by that name.
        let tag = cut(before(list, ", ;"), "::").filter(|(name, tag)| {
            tag.len() == 1 && !tag[0].is("Type") && name.first().is_none_or(|name| name.is("( alg"))
        });
        self.function(name, list, body, results, tag.map_or(name, |(_, tag)| tag[0].word()))
    }
}

impl Node {
    /// The function and arguments of `call f(x)` or `call f`.
    fn into_call(self) -> Vec<Self> {
        if self.op == Op::Call { self.items } else { vec![self] }
    }
}
