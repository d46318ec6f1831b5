//! The difference tableaux and the discrete orthogonal convolution (DOC) kernels.

use super::quotient::{Matrix, matrix};
use ierk_exact::{Real, Ring};
use ierk_family::{Role, Tableau};
use serde::Serialize;

/// The intermediate quantities from which Liao, Wang and Wen derive D_E and D_EI.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Kernels {
    /// Each row of the implicit part minus the row above.
    pub implicit_differences: Matrix<Real>,
    /// Each row of the explicit part minus the row above.
    pub explicit_differences: Matrix<Real>,
    /// The DOC kernels θ, from their recursion. As a matrix they equal D_E.
    pub doc: Matrix<Real>,
}

pub(super) fn kernels(tableau: &Tableau) -> Kernels {
    let [implicit_differences, differences] = [Role::Implicit, Role::Explicit].map(|role| {
        let a = &tableau.part(role).expect("a pair").a;
        matrix(a.len(), |i, j| if i == 0 { a[0][j].clone() } else { &a[i][j] - &a[i - 1][j] })
    });
    let mut doc = matrix(tableau.stages() - 1, |_, _| Real::zero());
    for (k, row) in doc.iter_mut().enumerate() {
        for j in (0..=k).rev() {
            let later = (j + 1..=k).fold(Real::zero(), |sum, l| sum + &row[l] * &differences[l + 1][j]);
            row[j] = (Real::from(i64::from(j == k)) - later) / &differences[j + 1][j];
        }
    }
    Kernels { implicit_differences, explicit_differences: differences, doc }
}
