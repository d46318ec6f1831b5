//! From what a reader finds to one method. Every format but the strict tableau file goes through these steps:
//! vectors are attached to their matrices, tableaux are paired into methods, and one method is chosen.

mod attach;
mod choose;
pub(crate) mod estimate;
mod forms;
pub(crate) mod grid;
pub(crate) mod names;
mod pair;
mod resolve;

pub(crate) use choose::choose;
pub(crate) use estimate::Estimator;

use crate::Role;
use crate::error::{Error, Result, Span};
use crate::expr::Expr;
use crate::family::draft::{About, DraftPart, Row};

/// What a reader finds in one scope: a file, a function, a branch or a paragraph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sheet {
    /// What `--pick` knows it by.
    pub(crate) label: String,
    pub(crate) about: About,
    pub(crate) parameters: Vec<(String, Option<Expr>)>,
    /// Parameters that count only if the method uses them.
    pub(crate) arguments: Vec<(String, Option<Expr>)>,
    /// A name may be defined more than once. One that was not understood is an error only where it is used.
    pub(crate) definitions: Vec<Definition>,
    /// Whether definitions count even where no entry uses them.
    pub(crate) keeps_unused: bool,
    pub(crate) found: Vec<Found>,
    pub(crate) warnings: Vec<Error>,
    /// What the reader took for granted.
    pub(crate) assumed: Vec<String>,
    pub(crate) is_code: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) value: Result<Expr>,
    pub(crate) span: Span,
}

/// An array, with its name or title if it has one.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// Rows that count as a tableau if the name says so.
    Matrix(Vec<Row>),
    /// Rows that are a tableau, whatever their title.
    Grid(grid::Grid),
    /// A part whose role and shape the file states. Nothing about it is inferred.
    Stated(Role, DraftPart),
    Vector(Row),
    /// Not understood; `whole` unless it is known to be an array with a bad entry.
    Unknown {
        error: Error,
        whole: bool,
    },
}

/// One tableau with its vectors.
#[derive(Clone, Debug)]
struct Table {
    name: String,
    /// What is left of the name without the words for its kind and role. A method's tableaux share it.
    stem: String,
    /// The role that its name gives it.
    named_role: Option<Role>,
    stated: bool,
    /// The orders that its array states, for the weights and the embedded weights.
    claims: [Option<usize>; 2],
    /// Whether it is taken for a tableau only for want of one with a telling name.
    guessed: bool,
    /// Whether it is not even known to be an array.
    opaque: bool,
    /// Whether only the shape says that its last row holds weights.
    loose_weights: bool,
    part: Result<DraftPart>,
    span: Span,
}
