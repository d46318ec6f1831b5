//! A method as one complete file for a solver: ARKODE, PETSc, Dedalus or diffrax.
//!
//! ```
//! use ierk_export::{Solver, export};
//! let file = export(&ierk_tableau::catalogue::get("ars222").unwrap(), Solver::Dedalus, Some("demo"))?;
//! assert!(file.contains("class demo(RungeKuttaIMEX):"));
//! # Ok::<(), ierk_family::Error>(())
//! ```

mod c;
mod header;
mod method;
mod name;
mod python;
mod refusal;
#[cfg(test)]
mod tests;

use ierk_family::{Error, Family};
use method::Method;

/// A solver that takes a user's IMEX pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// ARKStep of SUNDIALS' ARKODE, in C.
    Arkode,
    /// TSARKIMEX of PETSc, in C.
    Petsc,
    /// Dedalus 3, in Python.
    Dedalus,
    /// diffrax, in Python with JAX.
    Diffrax,
}

impl Solver {
    /// Every solver.
    pub const ALL: &[Self] = &[Self::Arkode, Self::Petsc, Self::Dedalus, Self::Diffrax];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Arkode => "arkode",
            Self::Petsc => "petsc",
            Self::Dedalus => "dedalus",
            Self::Diffrax => "diffrax",
        }
    }
}

/// The file for a method at the defaults of its parameters, or the reason why the solver cannot take it.
///
/// `name` is the identifier that the file defines, and is made from the method's name if it is not given.
/// The coefficients are the nearest doubles of those given: nothing is repaired here.
pub fn export(family: &Family, solver: Solver, name: Option<&str>) -> Result<String, Error> {
    let name = name::identifier(name, family.name())?;
    let method = Method::new(family)?;
    refusal::require_fit(&method, solver).map_err(|error| error.with_origin(family.origin()))?;
    let File { template, comment, advice, mut fields } = match solver {
        Solver::Arkode => c::arkode(&method),
        Solver::Petsc => c::petsc(&method),
        Solver::Dedalus => python::dedalus(&method),
        Solver::Diffrax => python::diffrax(&method),
    };
    let commented = |text: &str| {
        let lines = text.lines().map(|line| format!("{comment} {line}").trim_end().to_owned());
        lines.collect::<Vec<_>>().join("\n")
    };
    fields.extend([
        ("header", commented(&header::header(&method))),
        ("advice", commented(advice)),
        ("order", method.order.to_string()),
        ("name", name),
    ]);
    Ok(filled(template, &fields))
}

/// What differs between solvers.
struct File {
    /// The text, in which `@field@` stands for a field.
    template: &'static str,
    /// What starts a comment.
    comment: &'static str,
    /// How to choose steps.
    advice: &'static str,
    fields: Vec<(&'static str, String)>,
}

/// One pass, so that no value is read as a field.
fn filled(template: &str, fields: &[(&str, String)]) -> String {
    let value = |key: &str| &fields.iter().find(|(known, _)| *known == key).expect("a field is missing").1;
    template.split('@').enumerate().map(|(k, piece)| if k % 2 == 0 { piece } else { value(piece) }).collect()
}

/// The nearest doubles, each in the shortest text that C and Python read back as it.
fn doubles(values: &[ierk_exact::Real]) -> String {
    values.iter().map(|value| format!("{:?}", value.to_f64())).collect::<Vec<_>>().join(", ")
}
