//! Certificates of methods that neither damp nor amplify the stiffest modes.
//!
//! If Av = t·c, then vᵀQv = v_m(t − v_m/2) whatever Y is. Where that is zero, as for the trapezoidal rule, Q is never
//! definite, and rounding cannot find a certificate. But S(Q)v = 0 then follows, which is linear in Y. Solving for
//! that exactly, and leaving v out of Q, gives the programme an interior again. The same may then hold for Y itself.

use crate::check::Terms;
use crate::form::Form;
use crate::{Certificate, Curvature, Matrix, matrix};
use ierk_exact::{Real, Ring};

/// The coordinates of Y that are left, and the rows of Y and of Q that can be definite.
pub(super) struct Face {
    /// Each row gives the original coordinates for one new one. Only the first row has a size.
    pub(super) basis: Matrix,
    pub(super) floats: Matrix<f64>,
    pub(super) kept: [Vec<usize>; 2],
}

pub(super) fn combined<T: Ring>(amounts: &[T], vectors: &Matrix<T>) -> Vec<T> {
    let column = |j: usize| vectors.iter().map(|vector| vector[j].clone()).collect::<Vec<_>>();
    (0..vectors.first().map_or(0, Vec::len)).map(|j| T::dot(amounts, &column(j))).collect()
}

/// A basis of the combinations of `vectors` on which the linear map vanishes. The first vector is used up last.
fn kernel(vectors: Matrix, map: impl Fn(&[Real]) -> Vec<Real>) -> Matrix {
    let (width, images) = (vectors.first().map_or(0, Vec::len), vectors.iter().map(|vector| map(vector)));
    let mut rows: Matrix =
        vectors.iter().zip(images).map(|(vector, image)| [vector.clone(), image].concat()).collect();
    for column in width..rows.first().map_or(0, Vec::len) {
        let usable = (0..rows.len()).filter(|&k| !rows[k][column].is_zero());
        let Some(largest) = usable.max_by_key(|&k| (k > 0, rows[k][column].abs())) else { continue };
        let pivot = rows.remove(largest);
        for row in &mut rows {
            let factor = &row[column] / &pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry = &*entry - &factor * above);
        }
    }
    rows.into_iter().map(|row| row[..width].to_vec()).collect()
}

fn units(size: usize) -> Matrix {
    matrix(size, size, |i, j| Real::from(i64::from(i == j)))
}

/// The indices of unit vectors that complete independent vectors to a basis.
fn complement(vectors: &Matrix, size: usize) -> Vec<usize> {
    let mut left = vectors.clone();
    let is_spare = |&index: &usize| {
        let count = left.len();
        left = kernel(std::mem::take(&mut left), |vector| vec![vector[index].clone()]);
        left.len() == count
    };
    (0..size).filter(is_spare).collect()
}

impl Face {
    /// `certificate` turns `dimension` coordinates into Y. `None` if nothing is gained, or no certificate is left.
    pub(super) fn of(
        form: &Form,
        dimension: usize,
        certificate: impl Fn(&[Real]) -> Certificate,
    ) -> Option<Self> {
        let (m, c) = (form.end(), form.abscissae());
        // A vector here is v and then t.
        let miss =
            |v: &[Real]| (0..m).map(|i| Real::dot(&form.implicit[i + 1][1..], v) - &v[m] * &c[i]).collect();
        let stiff = kernel(units(m + 1), miss);
        let undamped =
            [0, 2].map(|times| kernel(stiff.clone(), |v| vec![&v[m - 1] - &v[m] * Real::from(times)]));
        let undamped = undamped.into_iter().max_by_key(Vec::len).filter(|vectors| !vectors.is_empty())?;

        let (mut basis, mut kept) = (units(dimension), [(0..m).collect(), (0..m).collect()]);
        for block in [1, 0] {
            // 2·S(D)v for each v, where D is Y or Q.
            let images = |coordinates: &[Real]| {
                let proof = certificate(coordinates);
                let d = if block == 0 {
                    proof.multiplier
                } else {
                    Terms::of(form, &proof, &Curvature::default()).q
                };
                let doubled = matrix(m, m, |i, j| &d[i][j] + &d[j][i]);
                matrix(undamped.len(), m, |k, i| Real::dot(&doubled[i], &undamped[k]))
            };
            let is_flat =
                |images: Matrix| images.iter().zip(&undamped).all(|(image, v)| Real::dot(image, v).is_zero());
            if block == 1 || basis.iter().map(|coordinates| images(coordinates)).all(is_flat) {
                basis = kernel(basis, |coordinates| images(coordinates).concat());
                kept[block] = complement(&undamped, m);
            }
        }
        let floats = matrix(basis.len(), dimension, |k, j| basis[k][j].to_f64());
        (basis.first()?[0] == Real::one()).then_some(Self { basis, floats, kept })
    }
}
