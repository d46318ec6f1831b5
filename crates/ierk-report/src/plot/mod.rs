//! Small, deterministic SVG pictures.

mod axis;
mod canvas;
mod cell_map;
mod curves;
mod path;

pub(crate) use axis::Axis;
pub(crate) use cell_map::CellMap;
pub(crate) use curves::{Plot, Series};
