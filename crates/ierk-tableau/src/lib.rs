//! Butcher tableaux, their file formats and the catalogue of ierk.
//!
//! Text is read into a [`Family`], which keeps parameters symbolic. A family evaluates to a [`Tableau`].
//!
//! ```
//! use ierk_tableau::{ReadOptions, Role, load, parse_number};
//! let mut family = load("ierk1", &ReadOptions::default())?;
//! family.set("theta", "0.8")?;
//! let tableau = family.tableau()?;
//! assert_eq!(tableau.part(Role::Implicit).unwrap().b[0], parse_number("1/5")?);
//! # Ok::<(), ierk_tableau::Error>(())
//! ```

pub mod catalogue;
mod error;
mod expr;
mod family;
pub mod limits;
mod read;
mod tableau;
mod write;

pub use error::Error;
pub use family::{Family, parse_number};
pub use read::{FileFormat, Layout, ReadOptions, load, read};
pub use tableau::{Entry, Part, Role, Tableau};

// For the other ierk crates only, and free to change.
#[doc(hidden)]
pub use {expr::print::latex_name, family::Domain};
