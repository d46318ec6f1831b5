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
mod load;
mod read;

pub use ierk_family::{Entry, Error, Family, FileFormat, Part, Role, Tableau, limits, parse_number};
pub use load::load;
pub use read::{Layout, ReadOptions, read};

// For the other ierk crates only, and free to change.
#[doc(hidden)]
pub use {
    ierk_family::{Domain, latex_name},
    read::decode::decode,
};

use ierk_family::{error, expr, family, write};
