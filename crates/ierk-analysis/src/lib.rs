//! Order, energy stability and admissible ranges of IMEX Runge-Kutta methods.

mod trees;

pub use trees::{Tree, Trees};
