//! The named arrays of a program in MATLAB, Julia, Python, C, Fortran or Mathematica.
//!
//! The program is never run. A short list of constructs is modelled exactly. Any other makes unknown whatever it
//! could reach, and an unknown value carries the refusal that its reader will show.
//!
//! This crate serves `ierk-tableau`, and its items may change.

mod detect;
mod run;
mod survey;
mod syntax;

pub use detect::likeliest;

use ierk_family::error::{Error, Result, Span};
use ierk_family::expr::Expr;
use ierk_family::{FileFormat, limits};
use std::collections::HashSet;

type Word = std::rc::Rc<str>;

/// The unknown variable that stands for what a class inherits from outside the file.
pub const INHERITED: &str = "(base)";

/// A programming language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Language {
    Matlab,
    Julia,
    Python,
    C,
    Fortran,
    Mathematica,
}

impl Language {
    const ALL: [(Self, FileFormat); 6] = [
        (Self::Matlab, FileFormat::Matlab),
        (Self::Julia, FileFormat::Julia),
        (Self::Python, FileFormat::Python),
        (Self::C, FileFormat::C),
        (Self::Fortran, FileFormat::Fortran),
        (Self::Mathematica, FileFormat::Mathematica),
    ];

    /// The language of a format, if it is code.
    pub fn of(format: FileFormat) -> Option<Self> {
        Self::ALL.into_iter().find_map(|(language, known)| (known == format).then_some(language))
    }
}

/// What one file, function, branch, class or record holds in the end.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The name that it has in the code.
    pub label: String,
    /// The base classes of its class, or the function that its arrays are passed to.
    pub context: String,
    /// Its variables with their places. A field is `owner.field`, and an array may have no name.
    pub variables: Vec<(String, Content, Span)>,
    /// The named formulas that they use.
    pub definitions: Vec<(String, Expr)>,
    /// The function's arguments that have defaults.
    pub parameters: Vec<(String, Option<Expr>)>,
    /// What follows the language, but may not be meant.
    pub warnings: Vec<Error>,
    /// What was taken for granted about code outside the file.
    pub assumed: Vec<String>,
}

/// The value of a variable.
#[derive(Clone, Debug)]
pub enum Content {
    /// A number, and its value if that is whole.
    Number(Expr, Option<i64>),
    /// A row or a column.
    Vector(Vec<Expr>),
    /// Rows, which may differ in length.
    Matrix(Vec<Vec<Expr>>),
    /// An array with an entry that is not known, and whether it is a matrix.
    Damaged(Error, bool),
    /// Anything at all.
    Unknown(Error),
}

impl Scope {
    /// The same for scopes that hold the same.
    fn signature(&self) -> String {
        let shown = |row: &[Expr]| row.iter().map(|entry| format!("{entry},")).collect::<String>();
        let variables = self.variables.iter().map(|(name, content, _)| match content {
            Content::Vector(row) => format!("{name}={}", shown(row)),
            Content::Matrix(rows) => rows.iter().fold(name.clone(), |text, row| text + ";" + &shown(row)),
            Content::Number(..) => String::new(),
            _ => name.clone(),
        });
        variables.chain(self.definitions.iter().map(|(name, value)| format!("{name}={value}"))).collect()
    }
}

fn among(word: &str, words: &str) -> bool {
    !word.is_empty() && words.as_bytes().split(|&byte| byte == b' ').any(|known| known == word.as_bytes())
}

fn compares(sign: &str, order: std::cmp::Ordering) -> bool {
    among(sign, ["< <= !=", "== <= >=", "> >= !="][(order as i8 + 1) as usize])
}

/// Runs `work` with room for the deepest nesting that the limits allow, whatever the caller's stack.
fn with_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(32 << 20).spawn_scoped(scope, work);
        let thread = thread.map_err(|error| Error::new(format!("cannot start to read the code: {error}")))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The scopes that hold a matrix. `is_matrix` tells by its name whether a variable may be one.
///
/// Each function and branch that writes a matrix is followed on its own, and so is each `#if` that the file leaves open.
pub fn read(
    text: &str,
    language: Language,
    extension: &str,
    is_matrix: fn(&str) -> bool,
) -> Result<Vec<Scope>> {
    with_stack(|| {
        let tokens = syntax::lex::tokens(text, language, extension)?;
        let (mut settings, mut switches) = (std::collections::VecDeque::from([Vec::new()]), HashSet::new());
        let (mut scopes, mut seen, mut steps) = (Vec::new(), HashSet::new(), 0);
        while let Some(on) = settings.pop_front() {
            let (file, met) = syntax::parse(&tokens, language, &on)?;
            settings.extend(
                met.into_iter()
                    .filter(|met| switches.insert(met.0))
                    .map(|met| [on.clone(), vec![met]].concat()),
            );
            let survey = survey::Survey::of(&file, language == Language::C, is_matrix);
            steps += tokens.len() / 8;
            for path in &survey.paths {
                for mut scope in run::Machine::new(language, &survey, path).follow(&file, &mut steps)? {
                    if seen.insert((scope.label.clone(), scope.signature())) {
                        scope.label =
                            format!("{} {}", scope.label, on.last().map_or("", |on| &on.1)).trim().into();
                        scopes.push(scope);
                    }
                }
                if scopes.len().max(survey.paths.len()) > limits::ARRAYS {
                    return Err(Error::new(format!("the file holds more than {} methods", limits::ARRAYS)));
                }
            }
        }
        Ok(scopes)
    })
}
