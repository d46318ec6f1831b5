//! Tables, plots and reports for ierk.

pub mod check;
mod converge;
pub mod convert;
pub mod design;
mod escape;
pub mod fit;
mod format;
pub mod list;
mod maths;
mod number;
pub mod pages;
mod plot;
pub mod range;
pub mod scan;
mod sheet;
mod simulate;
pub mod summary;
mod table;

pub use converge::{convergence_plot, render_convergence};
pub use format::{Format, json};
pub use number::significant;
pub use plot::{Axis, CellMap, Plot, Series};
pub use simulate::{energy_plot, solution_plot, write_simulation, write_solutions};
pub use table::{Cell, Table};
