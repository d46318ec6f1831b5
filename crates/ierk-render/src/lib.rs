//! Text, tables and plots for ierk: a module for the result of each command.

pub mod certify;
pub mod check;
pub mod converge;
pub mod convert;
pub mod design;
pub mod embed;
pub mod fit;
pub mod list;
pub mod pace;
pub mod range;
pub mod scan;
pub mod simulate;
pub mod summary;

mod format;
mod sheet;

pub use format::Format;

use format::json;

// For the pages in `ierk-report` only, and free to change.
#[doc(hidden)]
pub mod escape;
#[doc(hidden)]
pub mod maths;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod plot;
#[doc(hidden)]
pub mod repair;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub use {
    number::significant,
    plot::{Axis, CellMap, Plot, Series},
    table::{Cell, Table},
};
