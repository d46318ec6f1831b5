//! Why a simulation cannot run.

/// Bad input to a simulation. A blow-up of a method under test is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its range.
    #[error("{name} must be {expected}, but is {value:?}")]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// Its range, in words.
        expected: &'static str,
        /// What was given.
        value: f64,
    },
    /// A formula does not parse.
    #[error("at character {position} of the formula: {cause}")]
    Formula {
        /// Counted from 1.
        position: usize,
        /// What is wrong there.
        cause: String,
    },
    /// The initial data cannot be used.
    #[error("the initial data is not finite at x = {x}")]
    InitialData {
        /// The first such grid point.
        x: f64,
    },
    /// The stepper cannot run this tableau.
    #[error("{method}: {cause}")]
    Unsuitable {
        /// The method's name.
        method: String,
        /// What it lacks.
        cause: String,
    },
    /// The curves would take too much memory.
    #[error("the curves would hold {points} energies, and the limit is 10 million")]
    CurvesTooLong {
        /// Kept steps times methods.
        points: u64,
    },
    /// The reference has no energy to compare with from this time on.
    #[error("the reference run ends at t = {time}, before the final time")]
    ReferenceEnds {
        /// When it blew up or stopped.
        time: f64,
    },
    /// The method has no tableau at its parameters.
    #[error(transparent)]
    Tableau(#[from] ierk_family::Error),
}

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    expected: &'static str,
    value: f64,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::OutOfRange { name, expected, value }) }
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<(), Error> {
    require(value > 0.0 && value.is_finite(), name, "positive and finite", value)
}
