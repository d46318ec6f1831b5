//! Quick estimates in floats, which steer the rounding. No verdict rests on them.

use ierk_analysis::Trees;
use nalgebra::DMatrix;

use crate::coefficients::Coefficients;
use crate::{Measures, Request, Structure};

/// Measures methods against one request.
pub(crate) struct Gauge<'a> {
    request: &'a Request,
    trees: Trees,
    error_weights: Vec<f64>,
}

impl<'a> Gauge<'a> {
    pub(crate) fn new(request: &'a Request) -> Self {
        let trees = Trees::new(2, true, request.order + 1);
        Self { request, error_weights: trees.error_weights(request.order + 1), trees }
    }

    /// The residuals up to the order asked for.
    pub(crate) fn residuals(&self, method: &Coefficients<f64>) -> Vec<f64> {
        method.residuals(&self.trees)[..self.request.order].concat()
    }

    pub(crate) fn measures(&self, method: &Coefficients<f64>) -> Measures {
        let mean = |matrix: Vec<Vec<f64>>| symmetric_part(&matrix).diagonal().mean();
        let [constant, slope] = method.matrices().map_or([f64::INFINITY; 2], |both| both.map(mean));
        let errors = method.residuals(&self.trees).swap_remove(self.request.order);
        let square: f64 =
            errors.iter().zip(&self.error_weights).map(|(error, weight)| weight * error * error).sum();
        Measures { constant, slope, error_norm: square.sqrt() }
    }

    /// The reach, where it counts.
    pub(crate) fn reach(&self, method: &Coefficients<f64>) -> Option<f64> {
        self.request.kappa.map(|_| method.reach())
    }

    /// Whether the matrices keep the margin. Another certificate than the paper's cannot be told from the method alone.
    fn is_stable(&self, method: &Coefficients<f64>) -> bool {
        if self.request.sought_certificate().is_some() {
            return true;
        }
        let judged = if self.request.has(Structure::Refined) { 1 } else { 2 };
        let Some(both) = method.matrices() else { return false };
        both[..judged].iter().map(|matrix| symmetric_part(matrix)).all(|matrix| {
            let margin = DMatrix::identity(matrix.nrows(), matrix.nrows()) * (self.request.margin + 1e-11);
            (matrix - margin).cholesky().is_some()
        })
    }

    /// Whether the method also keeps the bounds and caps.
    pub(crate) fn is_admissible(&self, method: &Coefficients<f64>) -> bool {
        let Request { min_abscissa, max_abscissa, max_coefficient, caps, .. } = *self.request;
        let under = |value: f64, cap: Option<f64>| cap.is_none_or(|cap| value <= cap + 1e-12);
        let under_caps = |measures: Measures| {
            under(1.0 + measures.costs()[0], caps.constant)
                && under(measures.slope, caps.slope)
                && under(measures.error_norm, caps.error_norm)
        };
        method.abscissae()[1..].iter().all(|&c| under(c, Some(max_abscissa)) && under(min_abscissa, Some(c)))
            && method.entries().iter().all(|entry| entry.abs() <= max_coefficient)
            && self.is_stable(method)
            && self.request.min_reach.is_none_or(|least| method.reach() >= least)
            && self.request.max_pace.is_none_or(|cap| method.fastest_pace() <= cap)
            && under_caps(self.measures(method))
    }
}

pub(crate) fn symmetric_part(matrix: &[Vec<f64>]) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.len(), matrix.len(), |row, column| {
        (matrix[row][column] + matrix[column][row]) / 2.0
    })
}
