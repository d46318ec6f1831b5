//! From a method in floats to one with exact coefficients.
//!
//! Up to order 4 the conditions become linear block by block. Write d = 2A·c − c² for the implicit part and d̂ for the
//! explicit one, and split them as d̂ = d̂₂·u and d = d₂·u + v. Then order 4 says that b and b̂ integrate cubics, give
//! 1/12 for A·c² and Â·c², and annihilate w, c·w, A·w and Â·w for w = u and w = v. Most optima have v = 0, where the
//! conditions on the trees are redundant; in this form they are not.
//!
//! So the blocks are c, then u and v, then the weights, then the other coefficients. In each, the unknowns that the
//! equations leave free are rounded to a coarse grid and the optimiser repairs the damage with the later blocks. Only
//! as many coefficients are solved for as there are equations, and only those are long.

mod conditions;
mod linear;
mod quadratic;
mod refine;
mod rounding;

use ierk_exact::Real;

use crate::coefficients::Coefficients;
use crate::model::Model;
use crate::solver::Term;
pub(crate) use refine::{REFINED_TOLERANCE, refine};

/// The highest order that rational coefficients are found for.
pub(crate) const MAX_EXACT_ORDER: usize = 4;

/// A minimum of a problem in floats, and what an exact method near it must keep.
pub(crate) struct Rounding<'a> {
    pub(crate) model: &'a Model,
    /// The problem, and its minimum.
    pub(crate) terms: &'a [Term],
    pub(crate) point: &'a [f64],
    /// The order that must hold exactly.
    pub(crate) order: usize,
    /// Coefficients that keep their values, by flat index.
    pub(crate) fixed: &'a [(usize, Real)],
    /// What rounding may worsen, and by how much.
    pub(crate) cost: &'a (dyn Fn(&Coefficients<f64>) -> f64 + Sync),
    pub(crate) allowance: f64,
    /// What rounding must not break.
    pub(crate) admissible: &'a (dyn Fn(&Coefficients<f64>) -> bool + Sync),
}
