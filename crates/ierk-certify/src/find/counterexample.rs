//! From a solution of the dual programme, which holds scalar products only, to a flow that has them.

use super::programme::{Cover, Programme, dense};
use super::{significant, to_places};
use crate::check::{check_counterexample, gain_bound};
use crate::flows::{Curvature, Flows};
use crate::form::Form;
use crate::sdp::{Blocks, Separation, separate};
use crate::{Counterexample, matrix};
use ierk_exact::{Real, Ring};
use nalgebra::{DMatrix, DVector};

/// A flow that starts from U_0 = 0, in floats.
struct Draft {
    n: DMatrix<f64>,
    l: DMatrix<f64>,
    /// A column for each stage.
    gradients: DMatrix<f64>,
}

impl Draft {
    /// The dual blocks are the Gram matrices of W under N, of W under L, and of (W, d). The rows of the last one's
    /// Cholesky factor serve as W = (W₁, 0) and d, and N is completed so that the step holds in all components.
    fn of(programme: &Programme, dual: &Blocks) -> Option<Self> {
        let Programme { form, kappa, .. } = *programme;
        let (m, [g_n, g_l, gram]) = (form.end(), dual.first_chunk()?);
        let [a, explicit] =
            [&form.implicit, &form.explicit].map(|part| dense(part).remove_row(0).remove_column(0));
        let size = gram.nrows();
        let factor = gram.clone().cholesky()?.unpack().resize(2 * m, size, 0.0);
        let (w, d) = (factor.view((0, 0), (m, m)), factor.rows(m, m));
        let unmix = |rows: &DMatrix<f64>| w.solve_lower_triangular(rows);
        let operator = |products: &DMatrix<f64>| unmix(&unmix(products)?.transpose());

        let rest =
            g_n + &a * g_l + ((&a - &explicit) * w * kappa + &explicit * d.columns(0, m)) * w.transpose();
        let c = DMatrix::from_vec(m, 1, form.abscissae());
        let force = unmix(&(rest.tr_mul(&c) / -c.norm_squared()))?.resize(size, 1, 0.0);
        let gradients =
            DMatrix::from_fn(size, m + 1, |p, j| force[p] + if j > 0 { d[(j - 1, p)] } else { 0.0 });

        let (n_11, n_12) = (operator(g_n)?, -unmix(&(&explicit * d.columns(m, size - m)))?);
        let n_22 = n_12.tr_mul(&n_11.clone().lu().solve(&n_12)?) * 2.0;
        let n = DMatrix::from_fn(size, size, |p, q| match (p.min(q), p.max(q)) {
            (p, q) if q < m => n_11[(p, q)],
            (p, q) if p < m => n_12[(p, q - m)],
            (p, q) => n_22[(p - m, q - m)] + if p == q { 1.0 + n_22[(p - m, q - m)] / 8.0 } else { 0.0 },
        });
        let l = operator(g_l)?;
        Some(Self { n, l: ((&l + l.transpose()) / 2.0).resize(size, size, 0.0), gradients })
    }

    fn rounded(&self, digits: i32) -> Self {
        let round = |all: &DMatrix<f64>| all.map(|x| significant(x, digits).to_f64());
        Self { n: round(&self.n), l: round(&self.l), gradients: round(&self.gradients) }
    }

    fn stages(&self, form: &Form<f64>, kappa: f64) -> Option<Vec<DVector<f64>>> {
        let size = self.n.nrows();
        self.n.clone().cholesky()?;
        self.l.view((0, 0), (form.end(), form.end())).cholesky()?;
        let stiff = &self.l + DMatrix::identity(size, size) * kappa;
        let mut u = vec![DVector::zeros(size)];
        for i in 1..=form.end() {
            let (a, explicit) = (&form.implicit[i], &form.explicit[i]);
            let term =
                |j: usize| &stiff * &u[j] * a[j] + (self.gradients.column(j) - &u[j] * kappa) * explicit[j];
            let known: DVector<f64> = (0..i).map(term).sum();
            u.push((&self.n + &stiff * a[i]).lu().solve(&-known)?);
        }
        Some(u)
    }

    /// Values of G with which the energy seems to rise. The greatest admissible ones are the lengths of shortest
    /// paths from stage 0 under the bounds q_ij, here each lessened by the room that rounding needs.
    fn values(&self, programme: &Programme) -> Option<Vec<Real>> {
        let (m, u) = (programme.form.end(), self.stages(programme.form, programme.kappa)?);
        let stored = u[m].dot(&(&self.l * &u[m])) / 2.0;
        if matches!(programme.cover, Cover::Linear) {
            return (stored + self.gradients.column(0).dot(&u[m]) > 0.0).then(|| vec![Real::zero(); m + 1]);
        }
        let bound = gain_bound(programme.curvature);
        let gains = matrix(m + 1, m + 1, |i, j| {
            let vectors =
                [u[i].column(0), u[j].column(0), self.gradients.column(i), self.gradients.column(j)];
            let products = vectors.map(|left| vectors.map(|right| left.dot(&right)));
            f64::dot(bound.as_flattened(), products.as_flattened())
        });
        (0..20).find_map(|places| {
            let room = 2.0 * 10_f64.powi(-places);
            let mut paths = matrix(m + 1, m + 1, |i, j| if i == j { 0.0 } else { gains[i][j] - room });
            for via in 0..=m {
                paths = matrix(m + 1, m + 1, |i, j| paths[i][j].min(paths[i][via] + paths[via][j]));
            }
            let rises = (0..=m).all(|i| paths[i][i] >= 0.0) && stored + paths[0][m] > room;
            rises.then(|| paths[0].iter().map(|&value| to_places(value, places)).collect())
        })
    }
}

/// The example with the fewest digits that passes, scaled by `unit`.
fn realised(
    programme: &Programme,
    dual: &Blocks,
    exact: (&Form, &Curvature),
    kappa: &Real,
    unit: &Real,
) -> Option<Counterexample> {
    let draft = Draft::of(programme, dual)?;
    let likely = [2, 3, 4, 5, 6, 8, 10, 12, 14, 17].into_iter().filter_map(|digits| {
        let scaled = |all: &DMatrix<f64>| {
            matrix(all.ncols(), all.nrows(), |j, p| significant(all[(p, j)], digits) * unit)
        };
        Some(Counterexample {
            values: draft.rounded(digits).values(programme)?.iter().map(|value| value * unit).collect(),
            kappa: kappa.clone(),
            n: scaled(&draft.n),
            l: scaled(&draft.l),
            start: vec![Real::zero(); draft.n.nrows()],
            gradients: scaled(&draft.gradients),
        })
    });
    likely.take(2).find(|example| check_counterexample(exact.0, example, exact.1).is_ok())
}

fn solved(form: &Form, flows: &Flows, cover: Cover, kappa: &Real, unit: &Real) -> Option<Counterexample> {
    let (floats, curvature) = (form.floats(), flows.normalised().curvature);
    let programme = Programme { form: &floats, curvature: &curvature, cover, kappa: (kappa / unit).to_f64() };
    let Separation::Outside(dual) = separate(&programme.basis()) else { return None };
    realised(&programme, &dual, (form, &flows.curvature), kappa, unit)
}

/// A counterexample with 2m unknowns.
pub(crate) fn from_dual(form: &Form, flows: &Flows, kappa: &Real) -> Option<Counterexample> {
    solved(form, flows, Cover::All, kappa, &flows.curvature.lipschitz())
}

/// A counterexample with a linear G and m unknowns, for a κ > 0.
pub(crate) fn linear_dual(form: &Form, flows: &Flows, kappa: &Real) -> Option<Counterexample> {
    solved(form, flows, Cover::Linear, kappa, kappa)
}
