//! An expression of source code.

use crate::error::{Error, Result, Span};
use crate::expr::Expr;
use crate::limits;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) form: Form,
    pub(super) span: Span,
    depth: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// And whether its type is an integer.
    Number(Expr, bool),
    Name(String),
    Text(String),
    Binary(&'static str, Box<[Node; 2]>),
    /// Signs before or after an operand are calls too: `-`, `sqrt`, `transpose`.
    Call(String, Vec<Node>),
    Index(Box<Node>, Vec<Node>),
    Range {
        start: Option<Box<Node>>,
        stop: Option<Box<Node>>,
        step: Option<Box<Node>>,
        inclusive: bool,
    },
    List(Vec<Node>),
    /// Blocks side by side and on top of each other, as in MATLAB and Julia.
    Rows(Vec<Vec<Node>>),
    /// `[item for name in values]`.
    Each(String, Box<[Node; 2]>),
    /// A keyword argument, or an entry of a dictionary.
    Pair(String, Box<Node>),
    /// An argument that was not understood.
    Bad(Error),
}

impl Node {
    pub(super) fn new(form: Form, span: Span) -> Result<Self> {
        let mut node = Self { form, span, depth: 0 };
        (node.span, node.depth) = node
            .children()
            .iter()
            .fold((span, 1), |(span, depth), child| (span.to(child.span), depth.max(child.depth + 1)));
        if node.depth > limits::CHAIN {
            return Err(Error::at(span, format!("this has more than {} operations in a row", limits::CHAIN)));
        }
        Ok(node)
    }

    pub(super) fn children(&self) -> Vec<&Self> {
        match &self.form {
            Form::Binary(_, operands) | Form::Each(_, operands) => operands.iter().collect(),
            Form::Call(_, items) | Form::List(items) => items.iter().collect(),
            Form::Index(base, items) => items.iter().chain([&**base]).collect(),
            Form::Range { start, stop, step, .. } => {
                [start, stop, step].into_iter().flatten().map(|node| &**node).collect()
            }
            Form::Rows(rows) => rows.iter().flatten().collect(),
            Form::Pair(_, value) => vec![value],
            _ => Vec::new(),
        }
    }

    /// Whether it is an array written out, perhaps inside calls such as `np.array` or `reshape`.
    pub(super) fn is_literal(&self) -> bool {
        match &self.form {
            Form::List(_) | Form::Rows(_) => true,
            Form::Call(_, arguments) => arguments.first().is_some_and(Self::is_literal),
            _ => false,
        }
    }
}
