//! Fitting and searching for energy-stable IMEX Runge-Kutta methods.
//!
//! The search runs in floats over methods that are stable by construction. Its best minimum is then given exact
//! coefficients, and nothing is returned that the exact check of `ierk-analysis` has not passed.
//!
//! ```
//! use ierk_design::{FinishOptions, Outcome, Request, Search};
//! let mut search = Search::new(Request::new(4, 7))?;
//! search.run(0..4);
//! let Outcome::Found { best } = search.outcome(&FinishOptions::default()) else { panic!("nothing found") };
//! assert_eq!(best.method.assessment.exact_order, 4);
//! # Ok::<(), ierk_design::Error>(())
//! ```

mod certificate;
mod coefficients;
mod design;
mod digits;
mod embed;
mod exact;
mod fit;
mod gauge;
mod model;
mod pace;
mod request;
mod search;
mod solver;
mod tape;
mod verify;

pub use design::{Designed, FinishOptions, Outcome};
pub use digits::digits_to_keep;
pub use embed::{EmbedOptions, Embedded, Embedding, embed};
pub use fit::{Fit, FitOptions, Fixed, fit};
pub use request::{Measures, Request, Structure};
pub use search::{Candidate, Search};
pub use verify::{Assessment, Verified};

// For the other ierk crates only, and free to change.
#[doc(hidden)]
pub use design::shell_word;

/// Why a fit or a search could not begin. Finding nothing is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options make no sense, or do not suit the method.
    #[error("{0}")]
    Request(String),
    /// A checkpoint is damaged, or belongs to another search.
    #[error("{0}")]
    Checkpoint(String),
    /// The coefficients could not be evaluated.
    #[error(transparent)]
    Input(#[from] ierk_family::Error),
}
