//! The loops inside a stage, compiled for each width of vector instructions.
//!
//! Sums run in a fixed order of lanes, so every width gives the same bits.

use std::array::from_fn;

use multiversion::multiversion;

use crate::GradientFlow;

pub(crate) const LANES: usize = 8;

/// Four Fourier coefficients as real and imaginary parts, or a symbol with each value twice.
pub(crate) type Block = [f64; LANES];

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

/// `product = symbol · spectrum`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn multiply(symbol: &[Block], spectrum: &[Block], product: &mut [Block]) {
    let factors = symbol.as_flattened().iter().zip(spectrum.as_flattened());
    for (product, (symbol, value)) in product.as_flattened_mut().iter_mut().zip(factors) {
        *product = symbol * value;
    }
}

/// `sum += Σ weight · term`, for terms that lie one after another.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn accumulate(weights: &[[f64; 2]], terms: &[Block], sum: &mut [Block]) {
    let sum = sum.as_flattened_mut();
    for (weights, pair) in weights.iter().zip(terms.as_flattened().chunks_exact(2 * sum.len())) {
        let (implicit, explicit) = pair.split_at(sum.len());
        for (sum, (implicit, explicit)) in sum.iter_mut().zip(implicit.iter().zip(explicit)) {
            *sum += weights[0] * implicit + weights[1] * explicit;
        }
    }
}

/// `Σ weight · spectrum²`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn quadratic_form(weights: &[Block], spectrum: &[Block]) -> f64 {
    let mut sums = [0.0; LANES];
    for (weights, values) in weights.iter().zip(spectrum) {
        sums = from_fn(|lane| sums[lane] + weights[lane] * values[lane] * values[lane]);
    }
    sums.iter().sum()
}
