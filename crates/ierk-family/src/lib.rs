//! Butcher tableaux with symbolic entries: all that the mathematics of ierk needs to know about a method.
//!
//! A [`Family`] keeps parameters symbolic, evaluates to a [`Tableau`], and writes itself in any [`FileFormat`].
//! The readers are in `ierk-tableau`.
//!
//! ```
//! use ierk_family::parse_number;
//! assert_eq!(parse_number("√2/2")?, parse_number("1/sqrt(2)")?);
//! # Ok::<(), ierk_family::Error>(())
//! ```

mod format;
pub mod limits;
mod tableau;

pub use error::Error;
pub use family::{Family, parse_number};
pub use format::FileFormat;
pub use tableau::{Entry, Part, Role, Tableau};

// For the other ierk crates only, and free to change.
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod expr;
#[doc(hidden)]
pub mod family;
#[doc(hidden)]
pub mod write;
#[doc(hidden)]
pub use {expr::print::latex_name, family::Domain};
