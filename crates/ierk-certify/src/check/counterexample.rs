//! Checks a counterexample by taking its step.

use super::algebra::{semidefinite_rank, solve};
use super::{Checked, gain_bound, has_shape, require};
use crate::form::Form;
use crate::{Curvature, Matrix, matrix};
use ierk_exact::{Real, Ring};
use serde::Serialize;

/// A gradient flow, a step size and a start from which one step raises the energy ½⟨u, Lu⟩ + G(u).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counterexample<T = Real> {
    /// The stabiliser κ.
    pub kappa: T,
    /// N = −M⁻¹/τ.
    pub n: Vec<Vec<T>>,
    /// L.
    pub l: Vec<Vec<T>>,
    /// U_0.
    pub start: Vec<T>,
    /// ∇G at each stage, from 0 to the one at which the energy has risen.
    pub gradients: Vec<Vec<T>>,
    /// G at each stage. Not used where all gradients are equal.
    pub values: Vec<T>,
}

impl Counterexample {
    /// Whether G is linear. Then N, L, ∇G and κ may be scaled together, which gives an example for every κ > 0.
    pub fn is_linear(&self) -> bool {
        self.gradients.windows(2).all(|pair| pair[0] == pair[1])
    }
}

fn apply(square: &Matrix, vector: &[Real]) -> Vec<Real> {
    square.iter().map(|row| Real::dot(row, vector)).collect()
}

/// The stages, from N(U_i − U_0) + Σ a_ij (L + κ) U_j + Σ â_ij (∇G_j − κ U_j) = 0, each times the common factor
/// that comes with them. Carrying the factor spares long fractions.
fn stages(form: &Form, example: &Counterexample) -> Option<(Matrix, Real)> {
    let Counterexample { kappa, n, l, start, gradients, .. } = example;
    let size = start.len();
    let stiff = matrix(size, size, |p, q| if p == q { &l[p][q] + kappa } else { l[p][q].clone() });
    let (mut u, mut factor) = (vec![start.clone()], Real::one());
    for i in 1..=form.end() {
        let (a, explicit) = (&form.implicit[i], &form.explicit[i]);
        let mix = |row: &[Real], vectors: &Matrix| apply(&matrix(size, i, |p, j| vectors[j][p].clone()), row);
        let (pull, stiffness) = (apply(n, &u[0]), apply(&stiff, &mix(a, &u)));
        let (force, shift) = (mix(explicit, gradients), mix(explicit, &u));
        let right: Vec<Real> =
            (0..size).map(|p| &pull[p] - &stiffness[p] - &factor * &force[p] + kappa * &shift[p]).collect();
        let (stage, growth) = solve(&matrix(size, size, |p, q| &n[p][q] + &a[i] * &stiff[p][q]), &right)?;
        u = matrix(i, size, |j, p| &u[j][p] * &growth);
        u.push(stage);
        factor = factor * growth;
    }
    Some((u, factor))
}

/// Checks that the last stage of `form` has more energy than the start.
pub(crate) fn check_counterexample(form: &Form, example: &Counterexample, curvature: &Curvature) -> Checked {
    let Counterexample { kappa, n, l, start, gradients, values } = example;
    let (m, size) = (form.end(), start.len());
    require(has_shape(n, size, size) && has_shape(l, size, size), "N or L has the wrong size")?;
    require(has_shape(gradients, m + 1, size) && values.len() == m + 1, "each stage needs ∇G and G")?;
    require(kappa.sign().is_ge(), "κ is negative")?;
    let is_symmetric = |square: &Matrix| (0..size).all(|p| (0..p).all(|q| square[p][q] == square[q][p]));
    require(is_symmetric(n) && semidefinite_rank(n) == Some(size), "N is not symmetric and definite")?;
    require(is_symmetric(l) && semidefinite_rank(l).is_some(), "L is not symmetric and semi-definite")?;

    // Points and gradients are held times the factor, and so values and energies times its square.
    let (u, factor) = stages(form, example).ok_or("a stage has no unique solution")?;
    let g = matrix(m + 1, size, |j, p| &gradients[j][p] * &factor);
    let values: Vec<Real> = if example.is_linear() {
        require(curvature.admits_zero(), "a linear G is outside the curvature bounds")?;
        u.iter().map(|stage| Real::dot(&g[0], stage)).collect()
    } else {
        let values: Vec<Real> = values.iter().map(|value| value * &factor * &factor).collect();
        let (bound, vectors) = (gain_bound(curvature), [u.as_slice(), &g].concat());
        let gram = matrix(2 * m + 2, 2 * m + 2, |p, q| Real::dot(&vectors[p], &vectors[q]));
        let is_admissible = |i: usize, j: usize| {
            let places = [i, j, m + 1 + i, m + 1 + j];
            let products = places.map(|p| places.map(|q| gram[p][q].clone()));
            &values[j] - &values[i] <= Real::dot(bound.as_flattened(), products.as_flattened())
        };
        let passes = (0..=m).all(|i| (0..=m).all(|j| is_admissible(i, j)));
        require(passes, "no G within the curvature bounds has these gradients and values")?;
        values
    };
    let energy = |j: usize| Real::dot(&u[j], &apply(l, &u[j])) / Real::from(2) + &values[j];
    require(energy(m) > energy(0), "the energy does not rise")
}
