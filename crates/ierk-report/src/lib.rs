//! Tables, plots and reports for ierk: a module for the result of each command.

pub mod check;
pub mod converge;
pub mod convert;
pub mod design;
pub mod fit;
pub mod list;
pub mod pages;
pub mod range;
pub mod scan;
pub mod simulate;
pub mod summary;

mod escape;
mod format;
mod maths;
mod number;
mod plot;
mod sheet;
mod table;

pub use format::Format;

use format::json;
use number::significant;
use plot::{Axis, CellMap, Plot, Series};
use table::{Cell, Table};
