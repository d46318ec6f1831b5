//! Tables, plots and reports for ierk.

mod escape;
mod format;
pub mod list;
mod number;
pub mod pages;
mod plot;
mod table;

pub use format::{Format, json};
pub use number::significant;
pub use plot::{Axis, CellMap, Plot, Series};
pub use table::{Cell, Table};
