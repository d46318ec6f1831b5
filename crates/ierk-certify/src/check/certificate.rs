//! Checks a certificate: the proof that no step of any size raises the energy.

use super::algebra::semidefinite_rank;
use super::{Checked, gain_bound, has_shape, require};
use crate::flows::{Curvature, Flows, Mode};
use crate::form::Form;
use crate::{Matrix, matrix};
use ierk_exact::{Field, Real, Ring};
use serde::Serialize;

/// Multipliers that turn the equations of a step into the inequality E(U_m) ≤ E(U_0).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Certificate<T = Real> {
    /// The stabiliser κ.
    pub kappa: T,
    /// Y, of size m: the multipliers of the equations of stages 1 to m.
    pub multiplier: Vec<Vec<T>>,
    /// w, of size m + 1: the multipliers of the bounds on G between pairs of stages.
    pub weights: Vec<Vec<T>>,
    /// R, of size m, in a certificate for one problem: what N and L lend to the stabiliser.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reserve: Option<Vec<Vec<T>>>,
}

/// The matrices of a certificate. Each is linear in Y, w and R together.
pub(crate) struct Terms<T> {
    /// Q = YᵀA − eeᵀ/2, with the last entry of Yᵀc for the 1 in eeᵀ.
    pub(crate) q: Matrix<T>,
    /// Yᵀ(A − Â), which κ multiplies.
    pub(crate) stabilised: Matrix<T>,
    /// Z, a form in (W, d).
    pub(crate) z: Matrix<T>,
    /// Yᵀc.
    pub(crate) force: Vec<T>,
}

impl<T: Field> Terms<T> {
    pub(crate) fn of(form: &Form<T>, proof: &Certificate<T>, curvature: &Curvature<T>) -> Self {
        let m = form.end();
        let y_columns = matrix(m, m, |i, k| proof.multiplier[k][i].clone());
        let y_times = |part: &Matrix<T>| {
            let columns = matrix(m, m, |j, k| part[k + 1][j + 1].clone());
            matrix(m, m, |i, j| T::dot(&y_columns[i], &columns[j]))
        };
        let (mut q, explicit, c) = (y_times(&form.implicit), y_times(&form.explicit), form.abscissae());
        let stabilised = matrix(m, m, |i, j| q[i][j].minus(&explicit[i][j]));
        let force: Vec<T> = y_columns.iter().map(|column| T::dot(column, &c)).collect();
        q[m - 1][m - 1] = q[m - 1][m - 1].minus(&force[m - 1].over(&T::integer(2)));

        let mut z = matrix(2 * m, 2 * m, |i, j| match (i < m, j < m) {
            (true, true) => proof.kappa.times(&stabilised[i][j]).plus(&proof.reserved(i, j)),
            (true, false) => explicit[i][j - m].clone(),
            (false, _) => T::zero(),
        });
        let bound = gain_bound(curvature);
        let pairs = (0..=m).flat_map(|i| (0..=m).map(move |j| (i, j)));
        for (i, j) in pairs.filter(|&(i, j)| !proof.weights[i][j].is_zero()) {
            // W_0 and d_0 are zero, and have no place.
            let places = [(i, 0), (j, 0), (i, m), (j, m)].map(|(k, offset)| Some(k.checked_sub(1)? + offset));
            for (row, bounds) in places.iter().zip(&bound) {
                for (column, bound) in places.iter().zip(bounds) {
                    if let (&Some(p), &Some(r)) = (row, column) {
                        z[p][r] = z[p][r].minus(&proof.weights[i][j].times(bound));
                    }
                }
            }
        }
        Self { q, stabilised, z, force }
    }

    /// N·Y + L·Q − R on one mode.
    pub(crate) fn on_mode(&self, proof: &Certificate<T>, Mode { n, l }: &Mode<T>) -> Matrix<T> {
        matrix(self.q.len(), self.q.len(), |i, j| {
            n.times(&proof.multiplier[i][j]).plus(&l.times(&self.q[i][j])).minus(&proof.reserved(i, j))
        })
    }
}

impl<T: Ring> Certificate<T> {
    fn reserved(&self, i: usize, j: usize) -> T {
        self.reserve.as_ref().map_or_else(T::zero, |reserve| reserve[i][j].clone())
    }
}

/// Checks the proof for the method that ends at the last stage of `form`.
pub(crate) fn check_certificate(form: &Form, proof: &Certificate, flows: &Flows) -> Checked {
    let (m, Certificate { kappa, multiplier: y, weights: w, reserve }) = (form.end(), proof);
    require(has_shape(y, m, m) && has_shape(w, m + 1, m + 1), "Y or w has the wrong size")?;
    require(reserve.is_some() == flows.modes.is_some(), "a reserve and a problem go together")?;
    require(reserve.iter().all(|reserve| has_shape(reserve, m, m)), "R has the wrong size")?;
    require(kappa.sign().is_ge(), "κ is negative")?;

    let is_usable = |k: usize| form.has_equal_sums(k + 1) || y[k].iter().all(Ring::is_zero);
    require((0..m).all(is_usable), "Y uses a stage whose row sums differ")?;
    require(w.iter().flatten().all(|weight| weight.sign().is_ge()), "a weight is negative")?;
    require((0..=m).all(|i| w[i][i].is_zero()), "w has an entry on its diagonal")?;
    let unit = |j: usize| Real::from(i64::from(j == m));
    let inflow = |j: usize| (0..=m).fold(Real::zero(), |sum, i| sum + &w[i][j] - &w[j][i]);
    require((1..=m).all(|j| inflow(j) == unit(j)), "w is not a unit flow from the start to the end")?;

    let terms = Terms::of(form, proof, &flows.curvature);
    let holds = |matrix: &Matrix| semidefinite_rank(matrix).is_some();
    require((1..=m).all(|j| terms.force[j - 1] == unit(j)), "Yᵀc is not e")?;
    match &flows.modes {
        None => require(holds(y) && holds(&terms.q), "Y or Q is not semi-definite")?,
        Some(modes) => require(
            modes.iter().all(|mode| holds(&terms.on_mode(proof, mode))),
            "N·Y + L·Q − R is not semi-definite on every mode",
        )?,
    }
    require(holds(&terms.z), "Z is not semi-definite")
}

/// Whether a checked certificate stays one as κ grows. That adds a multiple of Yᵀ(A − Â) to Z, and nothing else.
pub(crate) fn holds_for_larger_kappa(form: &Form, proof: &Certificate, flows: &Flows) -> bool {
    semidefinite_rank(&Terms::of(form, proof, &flows.curvature).stabilised).is_some()
}
