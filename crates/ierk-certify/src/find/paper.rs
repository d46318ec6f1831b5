//! The certificate that the test of Liao, Wang and Wen amounts to. Methods on that test's boundary have no other.

use crate::form::Form;
use crate::{Certificate, Matrix, matrix};
use ierk_exact::Field;

/// Y = A_E⁻ᵀE⁻¹ with a unit weight from each stage to the next, unless A_E is singular.
pub(super) fn papers_certificate<T: Field>(
    form: &Form<T>,
    kappa: T,
    reserved: bool,
) -> Option<Certificate<T>> {
    let m = form.end();
    // Back substitution in A_EᵀY = E⁻¹, where row i of A_E is the explicit row of stage i + 1.
    let mut multiplier: Matrix<T> = vec![Vec::new(); m];
    for i in (0..m).rev() {
        let pivot = Some(&form.explicit[i + 1][i]).filter(|pivot| !pivot.is_zero())?;
        let entry = |j: usize| {
            let difference = T::integer(i64::from(i == j) - i64::from(i == j + 1));
            let known = (i + 1..m).map(|k| form.explicit[k + 1][i].times(&multiplier[k][j]));
            known.fold(difference, |rest, term| rest.minus(&term)).over(pivot)
        };
        multiplier[i] = (0..m).map(entry).collect();
    }
    let weights = matrix(m + 1, m + 1, |i, j| T::integer(i64::from(j == i + 1)));
    Some(Certificate {
        kappa,
        multiplier,
        weights,
        reserve: reserved.then(|| matrix(m, m, |_, _| T::zero())),
    })
}
