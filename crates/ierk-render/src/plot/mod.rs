//! Small, deterministic SVG pictures.

mod axis;
mod canvas;
mod cell_map;
mod curves;
mod path;

pub use axis::Axis;
pub use cell_map::CellMap;
pub use curves::{Plot, Series};
