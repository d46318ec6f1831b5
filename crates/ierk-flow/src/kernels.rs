//! The loops inside a stage, compiled for each width of vector instructions.
//!
//! Sums run in a fixed order of lanes, so every width gives the same bits.

use std::array::from_fn;

use multiversion::multiversion;
use realfft::num_complex::Complex;

use crate::GradientFlow;

const LANES: usize = 8;

pub(crate) const BLOCK: usize = LANES / 2;

/// Neighbouring Fourier coefficients, or values of a real symbol, each in both parts so that they multiply by lanes.
pub(crate) type Block = [Complex<f64>; BLOCK];

/// A flow behind a pointer, with its pointwise functions inlined into a loop over the grid.
pub(crate) trait Pointwise: GradientFlow {
    /// Writes `G'(u) − κu` and returns the sum of `G(u)`.
    fn evaluate(&self, values: &[f64], kappa: f64, force: &mut [f64]) -> f64;
}

impl<F: GradientFlow> Pointwise for F {
    fn evaluate(&self, values: &[f64], kappa: f64, force: &mut [f64]) -> f64 {
        evaluate(self, values, kappa, force)
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn evaluate<F: GradientFlow>(flow: &F, values: &[f64], kappa: f64, force: &mut [f64]) -> f64 {
    for (force, &u) in force.iter_mut().zip(values) {
        *force = flow.potential_derivative(u) - kappa * u;
    }
    let (blocks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for block in blocks {
        sums = from_fn(|lane| sums[lane] + flow.potential(block[lane]));
    }
    sums.iter().sum::<f64>() + rest.iter().map(|&u| flow.potential(u)).sum::<f64>()
}

/// The equation of one stage: `U = solver · (start + implicit · Σ a U_j + mobility · Σ â F_j)`.
pub(crate) struct StageEquation<'a> {
    pub(crate) solver: &'a [Block],
    pub(crate) start: &'a [Block],
    pub(crate) implicit: &'a [Block],
    pub(crate) mobility: &'a [Block],
    /// The pairs `[a, â]`.
    pub(crate) weights: &'a [[f64; 2]],
    /// The spectra `U_j`, one after another.
    pub(crate) states: &'a [Block],
    /// The spectra `F_j`, one after another.
    pub(crate) forces: &'a [Block],
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn solve(equation: &StageEquation, solution: &mut [Block]) {
    let blocks = solution.len();
    let &StageEquation { solver, start, implicit, mobility, weights, states, forces } = equation;
    let [solver, start, implicit, mobility] =
        [solver, start, implicit, mobility].map(|symbol| &symbol[..blocks]);
    for (k, solution) in solution.iter_mut().enumerate() {
        let (mut state, mut force) = ([0.0; LANES], [0.0; LANES]);
        for (j, [implicit_weight, explicit_weight]) in weights.iter().enumerate() {
            let (earlier_state, earlier_force) =
                (lanes(&states[j * blocks + k]), lanes(&forces[j * blocks + k]));
            state = from_fn(|lane| state[lane] + implicit_weight * earlier_state[lane]);
            force = from_fn(|lane| force[lane] + explicit_weight * earlier_force[lane]);
        }
        let (solver, start) = (lanes(&solver[k]), lanes(&start[k]));
        let (implicit, mobility) = (lanes(&implicit[k]), lanes(&mobility[k]));
        let value = |lane: usize| {
            solver[lane] * (start[lane] + implicit[lane] * state[lane] + mobility[lane] * force[lane])
        };
        *solution = from_fn(|mode| Complex { re: value(2 * mode), im: value(2 * mode + 1) });
    }
}

/// `Σ weight · |spectrum|²`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn quadratic_form(weights: &[Block], spectrum: &[Block]) -> f64 {
    let mut sums = [0.0; LANES];
    for (weights, values) in weights.iter().map(lanes).zip(spectrum.iter().map(lanes)) {
        sums = from_fn(|lane| sums[lane] + weights[lane] * values[lane] * values[lane]);
    }
    sums.iter().sum()
}

#[inline(always)]
fn lanes([a, b, c, d]: &Block) -> [f64; LANES] {
    [a.re, a.im, b.re, b.im, c.re, c.im, d.re, d.im]
}
