//! The pages of `reports/`, and everything in `ierk-render`: a module for the result of each command.

mod digest;
pub mod pages;

pub use ierk_render::*;
