//! Real Fourier transforms between grid values and blocks of coefficients.

use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::kernels::{BLOCK, Block};

/// A pair of unnormalised transforms with their own work space.
#[derive(Clone)]
pub(crate) struct Fourier {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    coefficients: Vec<Complex<f64>>,
    scratch: Vec<Complex<f64>>,
}

impl Fourier {
    pub(crate) fn new(points: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (planner.plan_fft_forward(points), planner.plan_fft_inverse(points));
        let scratch = vec![Complex::default(); forward.get_scratch_len().max(inverse.get_scratch_len())];
        Self { coefficients: forward.make_output_vec(), forward, inverse, scratch }
    }

    /// A value for each mode, laid out like a spectrum and padded with zeros.
    pub(crate) fn symbol(&self, value: impl Fn(usize) -> f64) -> Vec<Block> {
        let modes = self.coefficients.len();
        let entry = |mode: usize| if mode < modes { value(mode) } else { 0.0 };
        let twice = |value: f64| Complex { re: value, im: value };
        let block = |index: usize| std::array::from_fn(|offset| twice(entry(index * BLOCK + offset)));
        (0..modes.div_ceil(BLOCK)).map(block).collect()
    }

    /// Overwrites `values` on the way.
    pub(crate) fn forward(&mut self, values: &mut [f64], spectrum: &mut [Block]) {
        let spectrum = &mut spectrum.as_flattened_mut()[..self.coefficients.len()];
        let done = self.forward.process_with_scratch(values, spectrum, &mut self.scratch);
        done.expect("the buffers were made for this length");
    }

    pub(crate) fn inverse(&mut self, spectrum: &[Block], values: &mut [f64]) {
        let modes = self.coefficients.len();
        self.coefficients.copy_from_slice(&spectrum.as_flattened()[..modes]);
        // These are zero already unless the run has overflowed, and realfft insists.
        self.coefficients[0].im = 0.0;
        if values.len().is_multiple_of(2) {
            self.coefficients[values.len() / 2].im = 0.0;
        }
        let done = self.inverse.process_with_scratch(&mut self.coefficients, values, &mut self.scratch);
        done.expect("the buffers were made for this length");
    }
}
