//! One tree for six languages. What has no place in it becomes an opaque node, which keeps the names in it.

mod braces;
mod declaration;
mod expression;
pub(crate) mod lex;
mod lines;
mod preprocess;
mod statement;
mod token;

use crate::{Language, Word};
use ierk_family::error::{Result, Span};
use ierk_family::limits;
use preprocess::Switch;
use std::collections::HashMap;
use token::{Kind, Token, span_of};

/// An opaque construct may change what it names.
pub(crate) const UNPARSED: &str = "this syntax";
/// One that changes nothing while it is only an expression.
pub(crate) const INERT: &str = "this expression";
/// One that changes nothing unless it calls a function of the file.
pub(crate) const OUTPUT: &str = "a call in this output statement";
/// Those that reach further.
pub(crate) const ALIAS: &str = "this second way to a variable";
pub(crate) const HIDDEN_CODE: &str = "a string that may hold code";
pub(crate) const JUMP: &str = "a jump to a label";

/// What a node is. The comments give its `word` and its `[items]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Op {
    Empty,
    Number,
    Name,
    Text,
    /// macro `[value]`
    Constant,
    /// sign `[operand]`
    Unary,
    /// sign `[left, right]`
    Binary,
    /// `[start, stop, step]`
    Range,
    List,
    Tuple,
    /// `[rows]` to be joined as blocks
    Matrix,
    /// `[element, counter, values, counter, values, …]`
    Each,
    /// `[function, arguments]`
    Call,
    /// `[array, indices]`
    Index,
    /// field `[owner]`
    Field,
    /// name `[value]`
    Keyword,
    /// sign `[target, value]`
    Assign,
    /// name `[type, sizes, value]`
    Declare,
    /// name `[path]`
    Import,
    /// `global`, `return`, `break` or `continue` `[values]`
    Command,
    /// `[statements]`; the word is `{` if it has its own variables
    Block,
    /// `[branches]`
    Choice,
    /// label `[condition, block]`
    Branch,
    /// `[counter, values, block]`
    For,
    /// `[condition, block]`
    While,
    /// construct `[statements]` that may run any number of times
    Doubtful,
    /// name `[parameters, block, results, label, decorators…]`
    Function,
    /// name `[bases, block, decorators]`
    Class,
    /// construct `[names]`
    Opaque,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) op: Op,
    pub(crate) word: Word,
    pub(crate) items: Vec<Node>,
    pub(crate) span: Span,
    depth: usize,
}

impl Node {
    pub(crate) fn new(op: Op, word: &str, items: impl Into<Vec<Self>>) -> Self {
        let items: Vec<Self> = items.into();
        let span = items.iter().fold(Span::NONE, |span, item| span.to(item.span));
        let depth = 1 + items.iter().map(|item| item.depth).max().unwrap_or(0);
        Self { op, word: word.into(), items, span, depth }
    }

    fn leaf(op: Op, token: &Token) -> Self {
        Self { op, word: token.text.clone(), items: Vec::new(), span: token.span, depth: 1 }
    }

    fn empty() -> Self {
        Self::new(Op::Empty, "", [])
    }

    fn over(self, tokens: &[Token]) -> Self {
        Self { span: self.span.to(span_of(tokens)), ..self }
    }

    fn opaque(tokens: &[Token]) -> Self {
        let bad = tokens.iter().find(|token| token.kind == Kind::Bad);
        let is_variable = |at: &usize| {
            tokens[*at].is_name() && !at.checked_sub(1).is_some_and(|last| tokens[last].is(". ->"))
        };
        let names = (0..tokens.len()).filter(is_variable).map(|at| Self::leaf(Op::Name, &tokens[at]));
        let what = if tokens.iter().any(|token| token.is("union associate")) { ALIAS } else { UNPARSED };
        Self::new(Op::Opaque, bad.map_or(what, |bad| &bad.text), names.collect::<Vec<_>>()).over(tokens)
    }

    pub(crate) fn parts(&self) -> (Op, &str, &[Self]) {
        (self.op, &self.word, &self.items)
    }

    /// This node and all below it.
    pub(crate) fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|node| pending.extend(node.items.iter().rev())))
    }

    /// The variable that an expression such as `A.b[1]` starts from.
    pub(crate) fn root(&self) -> &Self {
        if matches!(self.op, Op::Call | Op::Index | Op::Field | Op::Unary) {
            self.items[0].root()
        } else {
            self
        }
    }
}

struct Parser {
    language: Language,
    nesting: usize,
    /// Where the nesting first passed its limit.
    overflow: Option<Span>,
    /// The types that C's `typedef` has named.
    types: HashMap<Word, String>,
}

impl Parser {
    fn nested<T>(&mut self, tokens: &[Token], parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.nesting > 3 * limits::NESTING {
            self.overflow.get_or_insert(span_of(tokens));
        }
        self.nesting += 1;
        let parsed = if self.overflow.is_none() { parse(self) } else { None };
        self.nesting -= 1;
        parsed
    }
}

/// The file's tree when just the switches `on` hold, and the other switches that it asks about.
pub(crate) fn parse(tokens: &[Token], language: Language, on: &[Switch]) -> Result<(Node, Vec<Switch>)> {
    let is_preprocessed = matches!(language, Language::C | Language::Fortran);
    let (mut tokens, met) =
        if is_preprocessed { preprocess::preprocessed(tokens, on)? } else { (tokens.to_vec(), Vec::new()) };
    // Fortran ignores letter case, and its preprocessor does not.
    for name in tokens.iter_mut().filter(|token| language == Language::Fortran && token.is_name()) {
        name.text = name.text.to_lowercase().into();
    }
    let tokens = token::paired(tokens, language)?;
    let mut parser = Parser { language, nesting: 0, overflow: None, types: HashMap::new() };
    let body = if language == Language::C { parser.braced(&tokens) } else { parser.lined(&tokens) };
    parser.overflow.map_or(Ok((Node::new(Op::Block, "", body), met)), |span| Err(token::too_deep(span)))
}
