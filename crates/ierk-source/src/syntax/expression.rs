//! Expressions, with each language's precedence.

use super::token::{Kind, Token, cut, inside, outer, spaced, split, word};
use super::{ALIAS, HIDDEN_CODE, INERT, Node, Op, Parser, UNPARSED};
use crate::Language::{self, *};
use crate::among;
use ierk_family::limits;

const ASSIGNMENTS: &str = "= += -= *= /= ^= **= //= %= ÷= @= &= |= <<= >>= .= .+= .-= .*= ./= .^= :=";
const COMPARISONS: &str = "== != < > <= >= === !== is in isa <:";

/// The binary operators, from the loosest to the tightest. Signs in front and powers bind more tightly still.
fn levels(language: Language) -> &'static [&'static str] {
    match language {
        Matlab => &["||", "&&", "| &", COMPARISONS, ":", "+ -", "* / .* ./ \\ .\\"],
        Julia => {
            &["||", "&&", COMPARISONS, "|>", ":", "+ - .+ .- |", "* / .* ./ ÷ % \\ &", "// .//", "<< >>"]
        }
        Python => &["||", "&&", COMPARISONS, "| ^ & << >>", "+ -", "* / // % @"],
        C => &["||", "&&", "| ^ &", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"],
        Fortran => &["||", "&&", "== != < > <= >=", "//", "+ -", "* /"],
        Mathematica => &["//", "||", "&&", COMPARISONS, "+ -", "* /", "."],
    }
}

fn take<'t>(tokens: &mut &'t [Token], words: &str) -> Option<&'t Token> {
    tokens.first().filter(|token| token.is(words)).inspect(|_| *tokens = &tokens[1..])
}

fn binary(sign: &str, left: Node, right: Node) -> Node {
    Node::new(Op::Binary, sign, [left, right])
}

impl Parser {
    /// All of the tokens as one expression.
    pub(super) fn expression(&mut self, tokens: &[Token]) -> Node {
        let node = self.nested(tokens, |parser| parser.loosest(tokens));
        node.map_or_else(|| self.unparsed(tokens), |node| node.over(tokens))
    }

    pub(super) fn each(&mut self, tokens: &[Token], parse: fn(&mut Self, &[Token]) -> Node) -> Vec<Node> {
        split(tokens, ",").into_iter().map(|piece| parse(self, piece)).collect()
    }

    fn loosest(&mut self, mut tokens: &[Token]) -> Option<Node> {
        let language = self.language;
        tokens = &tokens[..tokens.iter().rposition(|token| !token.is("\n")).map_or(0, |last| last + 1)];
        let sequence = match language {
            C => ",",
            Mathematica => ";",
            _ => "",
        };
        if tokens.is_empty() {
            return Some(Node::empty());
        } else if language == Python && word(tokens, 0) == "lambda" {
            return cut(&tokens[1..], ":").map(|(parameters, body)| self.lambda(parameters, body));
        } else if matches!(language, Python | Julia) && cut(tokens, "for").is_some() {
            return self.comprehension(tokens);
        } else if language == Julia && word(tokens, 0) == "@" && word(tokens, 2) != "(" {
            let name =
                Node::leaf(Op::Name, &tokens.get(1)?.respelled(Kind::Name, &format!("@{}", word(tokens, 1))));
            let arguments = spaced(&tokens[2..]).into_iter().map(|piece| self.expression(piece));
            return Some(Node::new(Op::Call, "", [name].into_iter().chain(arguments).collect::<Vec<_>>()));
        } else if cut(tokens, sequence).is_some() {
            let statements: Vec<Node> =
                split(tokens, sequence).into_iter().map(|piece| self.expression(piece)).collect();
            return Some(Node::new(Op::Block, "", statements));
        } else if let Some((target, value)) = cut(tokens, ASSIGNMENTS) {
            let sides = [self.expression(target), self.expression(value)];
            return Some(Node::new(Op::Assign, word(tokens, target.len()), sides));
        } else if cut(tokens, ",").is_some() {
            return Some(Node::new(Op::Tuple, "", self.each(tokens, Self::expression)));
        } else if let Some((parameters, body)) = cut(tokens, "->").filter(|_| language == Julia) {
            return Some(self.lambda(inside(parameters, 0).map_or(parameters, |list| list.0), body));
        } else if let Some([condition, yes, no]) = self.conditional(tokens) {
            let mut branch =
                |test, value| Node::new(Op::Branch, "", [self.expression(test), self.expression(value)]);
            return Some(Node::new(Op::Choice, "", [branch(condition, yes), branch(&[], no)]));
        }
        self.level(&mut tokens, 0).filter(|_| tokens.is_empty())
    }

    fn conditional<'t>(&self, tokens: &'t [Token]) -> Option<[&'t [Token]; 3]> {
        let (first, rest) = cut(tokens, if self.language == Python { "if" } else { "?" })?;
        let is_middle = |&at: &usize| {
            rest[at].is("else ?") || (rest[at].is(":") && (self.language == C || rest[at].gap > 0))
        };
        let (second, no) = outer(rest)
            .find(is_middle)
            .filter(|&at| !rest[at].is("?"))
            .map(|at| (&rest[..at], &rest[at + 1..]))?;
        Some(if self.language == Python { [second, first, no] } else { [first, second, no] })
    }

    fn lambda(&mut self, parameters: &[Token], body: &[Token]) -> Node {
        let body = vec![Node::new(Op::Command, "return", [self.expression(body)])];
        self.function("", parameters, body, Node::empty(), "")
    }

    fn comprehension(&mut self, tokens: &[Token]) -> Option<Node> {
        let (element, loops) = cut(tokens, "for").filter(|(_, loops)| cut(loops, "for if").is_none())?;
        let mut items = vec![self.expression(element)];
        for header in if self.language == Julia { split(loops, ",") } else { vec![loops] } {
            let (counter, values) = cut(header, "in = ∈")?;
            items.extend([self.expression(counter), self.expression(values)]);
        }
        Some(Node::new(Op::Each, "", items)).filter(|each| matches!(each.items.len(), 3 | 5))
    }

    fn level(&mut self, tokens: &mut &[Token], level: usize) -> Option<Node> {
        let Some(&signs) = levels(self.language).get(level) else { return self.juxtaposed(tokens) };
        if level == 2 && matches!(self.language, Python | Fortran) && take(tokens, "!").is_some() {
            return Some(Node::new(Op::Unary, "!", [self.nested(tokens, |parser| parser.level(tokens, 2))?]));
        }
        let (mut left, mut last) = (self.level(tokens, level + 1)?, None::<Node>);
        loop {
            let follows = tokens.first().is_some_and(|next| next.kind != Kind::Sign || next.is("( {"));
            let implied = (self.language == Mathematica && signs == "* /" && follows).then_some("*");
            let Some(mut sign) = take(tokens, signs).map(Token::word).or(implied) else { return Some(left) };
            if sign == "is" && take(tokens, "!").is_some() {
                sign = "is not";
            }
            let right = self.level(tokens, level + 1)?;
            let is_chain = signs == COMPARISONS && self.language != Matlab;
            let previous = std::mem::replace(&mut last, (is_chain || sign == ":").then(|| right.clone()));
            left = match previous {
                None if sign == ":" => Node::new(Op::Range, "", [left, right, Node::empty()]),
                Some(step) if sign == ":" && left.op == Op::Range && left.items[2].op == Op::Empty => {
                    Node::new(Op::Range, "", [left.items.remove(0), right, step])
                }
                // `x |> f` in Julia and `x // f` in Mathematica are calls.
                _ if sign == "|>" || (sign == "//" && self.language == Mathematica) => {
                    Node::new(Op::Call, "", [right, left])
                }
                Some(middle) if is_chain => binary("&&", left, binary(sign, middle, right)),
                _ => binary(sign, left, right),
            };
            (left.depth <= 2 * limits::CHAIN).then_some(())?;
        }
    }

    /// In Julia `1/2x` is `1/(2x)`, but `√2x` is `(√2)x`.
    fn juxtaposed(&mut self, tokens: &mut &[Token]) -> Option<Node> {
        let (all, left) = (*tokens, self.signed(tokens)?);
        let last = &all[all.len() - tokens.len() - 1];
        let follows = tokens.first().is_some_and(|next| next.gap == 0 && (next.is_name() || next.is("( √")));
        match self.language == Julia && follows && (last.kind == Kind::Number || last.is(")")) {
            true => Some(binary("*", left, self.nested(tokens, |parser| parser.juxtaposed(tokens))?)),
            false => Some(left),
        }
    }

    fn signed(&mut self, tokens: &mut &[Token]) -> Option<Node> {
        let all = *tokens;
        let prefixes = ["+ - ~ ! ++ --", "+ - ! √ ::", "+ - ~", "+ - ! ~ & * ++ --", "+ -", "+ - !"]
            [self.language as usize];
        let cast = inside(all, 0)
            .filter(|(words, after)| self.language == C && all[0].is("(") && self.is_cast(words, after));
        if cast.is_none() && !all.first()?.is(prefixes) && all[0].kind != Kind::Macro {
            return self.power(tokens);
        }
        *tokens = cast.map_or(&all[1..], |cast| cast.1);
        let operand = self.nested(all, |parser| parser.signed(tokens))?;
        Some(match cast {
            Some((words, _)) => self.cast(words, operand),
            None if all[0].kind == Kind::Macro => Node::new(Op::Constant, &all[0].text, [operand]),
            None => unary(&all[0], operand),
        })
    }

    fn power(&mut self, tokens: &mut &[Token]) -> Option<Node> {
        let mut base = self.postfixed(tokens)?;
        while let Some(sign) = take(tokens, ["^ .^ **", "^ .^", "**", "", "**", "^"][self.language as usize])
        {
            // MATLAB groups powers from the left, and `'` binds no more tightly than they do.
            let exponent = match self.language {
                Matlab => {
                    let sign = take(tokens, "+ -");
                    let operand = self
                        .postfixed(tokens)
                        .filter(|operand| operand.op != Op::Unary || !operand.word.ends_with('\''))?;
                    sign.into_iter().fold(operand, |operand, sign| unary(sign, operand))
                }
                _ => self.nested(tokens, |parser| parser.juxtaposed(tokens))?,
            };
            base = Some(binary(sign.word(), base, exponent)).filter(|node| node.depth < limits::CHAIN)?;
        }
        Some(base)
    }

    fn postfixed(&mut self, tokens: &mut &[Token]) -> Option<Node> {
        let (all, language) = (*tokens, self.language);
        let mut node = self.operand(tokens)?;
        while let Some(next) = tokens.first() {
            let is_factor =
                language == Mathematica || (language == Julia && (node.op == Op::Number || all[0].is("(")));
            let (within, after) = inside(tokens, 0).unwrap_or((&[], &tokens[1..]));
            let (op, items) = match (next.word(), language) {
                ("(", _) if !is_factor => (Op::Call, self.arguments(within)),
                ("[", Mathematica) if word(within, 0) == "[" => {
                    (Op::Index, self.each(inside(within, 0)?.0, Self::part))
                }
                ("[", Mathematica) => (Op::Call, self.arguments(within)),
                ("[", Julia) => match self.list(within) {
                    list if list.op == Op::List => (Op::Index, list.items),
                    typed => (Op::Call, vec![typed]),
                },
                ("[", _) => (Op::Index, self.each(within, Self::argument)),
                ("{", Julia) => (Op::Index, self.each(within, Self::expression)),
                ("{", C) => (Op::Call, vec![self.expression(&tokens[..tokens.len() - after.len()])]),
                ("." | "->" | "::", _) if language != Mathematica => {
                    *tokens = after;
                    node = match after.first()? {
                        open if open.is("(") && language == Julia => Node::new(Op::Unary, ".", [node]),
                        _ if next.is("::") && language == Julia => {
                            binary("::", node, self.nested(after, |parser| parser.postfixed(tokens))?)
                        }
                        _ => Node::new(
                            Op::Field,
                            &tokens.split_off_first().filter(|name| name.is_name())?.text,
                            [node],
                        )
                        .over(&after[..1]),
                    };
                    (node.depth < limits::CHAIN).then_some(())?;
                    continue;
                }
                ("'" | ".'" | "++" | "--", _) => (Op::Unary, Vec::new()),
                _ => break,
            };
            *tokens = after;
            node = if op == Op::Unary {
                unary(next, node)
            } else {
                Node::new(op, next.word(), [node].into_iter().chain(items).collect::<Vec<_>>())
            };
            node =
                Some(node.over(&all[..all.len() - after.len()])).filter(|node| node.depth < limits::CHAIN)?;
        }
        Some(node)
    }

    fn operand(&mut self, tokens: &mut &[Token]) -> Option<Node> {
        let (all, language) = (*tokens, self.language);
        let (first, next) = (all.first()?, all.get(1));
        let (within, after) = inside(all, 0).unwrap_or((&[], &all[1..]));
        *tokens = after;
        let node = match (first.kind, first.word(), language) {
            (Kind::Number, ..) => Node::leaf(Op::Number, first),
            (Kind::Text, ..) => Node::leaf(Op::Text, first),
            (_, "return", Julia) => {
                Node::new(Op::Command, "return", [self.expression(std::mem::take(tokens))])
            }
            (_, "break" | "continue", Julia) => Node::leaf(Op::Command, first),
            (_, "static_cast", C) => {
                let (words, rest) = cut(after.get(1..)?, ">")?;
                *tokens = inside(rest, 0)?.1;
                let operand = self.expression(inside(rest, 0)?.0);
                self.cast(words, operand)
            }
            (Kind::Name, _, Julia) if next.is_some_and(|text| text.kind == Kind::Text && text.gap == 0) => {
                Node::new(
                    Op::Call,
                    "",
                    [Node::leaf(Op::Name, first), Node::leaf(Op::Text, tokens.split_off_first()?)],
                )
            }
            (Kind::Name, ..) => Node::leaf(Op::Name, first),
            (_, ":", Matlab | Julia) if next.is_none() => {
                Node::new(Op::Range, "", [0; 3].map(|_| Node::empty()))
            }
            (_, ":", Julia) if next?.is_name() => Node::leaf(Op::Text, tokens.split_off_first()?),
            (_, "@", Julia) => Node::new(Op::Name, &format!("@{}", tokens.split_off_first()?.word()), []),
            (_, "(", Python | Julia)
                if cut(within, "for").is_none()
                    && (within.is_empty() || cut(within, ",").is_some() || word(within, 0) == ";") =>
            {
                Node::new(Op::Tuple, "", self.arguments(within))
            }
            // A generator runs only when it is used.
            (_, "(", Python | Julia) if cut(within, "for").is_some() => return None,
            (_, "(", _) => Node::new(Op::Block, "(", [self.expression(within)]),
            (_, "[", Matlab | Julia) => self.list(within),
            (_, "[", Python) if cut(within, "for").is_some() => self.comprehension(within)?,
            (_, "[", Fortran) if let Some((words, values)) = cut(within, "::") => {
                let list = Node::new(Op::List, "", self.each(values, Self::expression));
                self.cast(words, list)
            }
            (_, "[", Python | Fortran) => Node::new(Op::List, "", self.each(within, Self::expression)),
            (_, "{", Python | C | Mathematica) if cut(within, "for").is_none() => {
                Node::new(Op::List, "{", self.each(within, Self::member))
            }
            _ => return None,
        };
        Some(node.over(&all[..all.len() - tokens.len()]))
    }

    /// What square brackets hold in MATLAB and Julia.
    fn list(&mut self, tokens: &[Token]) -> Node {
        if self.language == Julia && cut(tokens, "for").is_some() {
            return self.expression(tokens);
        }
        let rows: Vec<&[Token]> = split(tokens, "; \n").into_iter().filter(|row| !row.is_empty()).collect();
        let is_single = cut(tokens, ";").is_none() && rows.len() < 2 && spaced(tokens).len() < 2;
        if self.language == Julia && (is_single || cut(tokens, ",").is_some()) {
            return Node::new(Op::List, "", self.each(tokens, Self::expression));
        } else if self.language == Julia && tokens.windows(2).any(|pair| pair[0].is(";") && pair[1].is(";")) {
            return Node::opaque(tokens);
        }
        let mut row = |row: &&[Token]| {
            let entries = split(row, ",").into_iter().flat_map(spaced).map(|entry| self.expression(entry));
            Node::new(Op::List, "", entries.collect::<Vec<_>>())
        };
        Node::new(Op::Matrix, "", rows.iter().map(&mut row).collect::<Vec<_>>())
    }

    pub(super) fn arguments(&mut self, tokens: &[Token]) -> Vec<Node> {
        let is_generator = |&at: &usize| tokens[at].is("for") && matches!(self.language, Python | Julia);
        let end = outer(tokens).find(is_generator).map_or(tokens.len(), |at| {
            outer(&tokens[..at]).filter(|&at| tokens[at].is(",")).last().map_or(0, |comma| comma + 1)
        });
        let (given, named) =
            cut(&tokens[..end], ";").filter(|_| self.language == Julia).unwrap_or((&tokens[..end], &[]));
        // After Julia's `;`, a bare name is its own keyword.
        let keyword = |node: Node| {
            if node.op == Op::Name { Node::new(Op::Keyword, &node.word.clone(), [node]) } else { node }
        };
        let mut arguments = self.each(given, Self::argument);
        arguments.extend(self.each(named, Self::argument).into_iter().map(keyword));
        arguments.extend((end < tokens.len()).then(|| self.expression(&tokens[end..])));
        arguments
    }

    fn argument(&mut self, tokens: &[Token]) -> Node {
        let is_slice = matches!(self.language, Python | Fortran) && word(tokens, 0) != "lambda";
        match (tokens, cut(tokens, ": ::").filter(|_| is_slice), cut(tokens, "=>")) {
            ([name, sign, value @ ..], ..)
                if name.is_name() && sign.is("=") && !matches!(self.language, C | Mathematica) =>
            {
                Node::new(Op::Keyword, &name.text, [self.expression(value)])
            }
            (_, Some((start, rest)), _) => {
                let (stop, step) = if word(tokens, start.len()) == "::" {
                    (&[][..], rest)
                } else {
                    cut(rest, ":").unwrap_or((rest, &[]))
                };
                Node::new(Op::Range, "", [start, stop, step].map(|bound| self.expression(bound))).over(tokens)
            }
            (.., Some((key, value))) => {
                let key: String =
                    key.iter().filter(|token| !token.is(":")).map(|token| &*token.text).collect();
                Node::new(Op::Keyword, &key, [self.expression(value)])
            }
            _ => self.expression(tokens),
        }
    }

    /// An index in Mathematica.
    fn part(&mut self, tokens: &[Token]) -> Node {
        let bounds = if tokens.len() == 1 && tokens[0].is("All") {
            Some((&[][..], &[][..]))
        } else {
            cut(tokens, ";;")
        };
        let Some((start, stop)) = bounds else { return self.expression(tokens) };
        Node::new(Op::Range, "", [start, stop, &[]].map(|bound| self.expression(bound))).over(tokens)
    }

    /// What is not understood, told apart by how much it can change.
    fn unparsed(&self, tokens: &[Token]) -> Node {
        let assigns = tokens.iter().any(|token| {
            token.is(ASSIGNMENTS)
                || token.is("++ -- =. << yield")
                || (self.language == Mathematica && crate::run::is_assignment(token.word()))
        });
        let calls = tokens.windows(2).any(|pair| {
            pair[1].is("(")
                && pair[0].ends_operand()
                && !pair[0].is("in if else range len zip enumerate sum abs")
        });
        let hides = |pair: &[Token]| {
            pair[0].ends_operand()
                && pair[0].kind != Kind::Text
                && pair[1].kind == Kind::Text
                && pair[1].text.contains([';', ','])
        };
        let opaque = Node::opaque(tokens);
        let what = match self.language {
            _ if &*opaque.word != UNPARSED => return opaque,
            // In `x = b '; A = 0; % '` the quote transposes, and opens no string.
            Matlab if tokens.windows(2).any(hides) => HIDDEN_CODE,
            // It may be a function, which assigns whenever it is called.
            Mathematica if assigns => ALIAS,
            Matlab | Mathematica if !assigns => INERT,
            Python | Julia if !assigns && !calls && !tokens.iter().any(|token| token.is("@ |>")) => INERT,
            _ => UNPARSED,
        };
        Node { word: what.into(), ..opaque }
    }

    /// An item in braces: `"A": …`, `.A = …`, `"A" -> …`, or a value.
    fn member(&mut self, tokens: &[Token]) -> Node {
        match (tokens, self.language) {
            ([key, sign, value @ ..], Python | Mathematica) if key.kind == Kind::Text && sign.is(": ->") => {
                Node::new(Op::Keyword, &key.text, [self.expression(value)])
            }
            ([open, ..], C) if open.is("[") => Node::opaque(tokens),
            ([dot, key, sign, value @ ..], C) if dot.is(".") && sign.is("=") => {
                Node::new(Op::Keyword, &key.text, [self.expression(value)])
            }
            _ => self.expression(tokens),
        }
    }
}

fn unary(sign: &Token, operand: Node) -> Node {
    let one = Node { span: sign.span, ..Node::new(Op::Number, "1", []) };
    match sign.word() {
        step if among(step, "++ --") => Node::new(Op::Assign, step, [operand, one]),
        other => Node::new(Op::Unary, other, [operand]).over(std::slice::from_ref(sign)),
    }
}
