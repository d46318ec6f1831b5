//! Which of the admissible differences of weights makes the best estimate. Floats choose, and decide nothing.

use ierk_analysis::{ElementaryWeights, Trees};
use ierk_exact::Real;
use ierk_family::Tableau;
use nalgebra::{DMatrix, DVector};

use super::space::Space;
use super::stiff::Stiff;

/// The estimate is made as large as the method's error norm, within these bounds.
const SIZES: [f64; 2] = [1e-3, 1.0];
/// A stiff estimate of this size costs as much as C = 1.
const STIFF_SCALE: f64 = 0.5;
/// The same for the 2-norm of the difference, which magnifies the errors of the stages.
const DIFFERENCE_SCALE: f64 = 3.0;
/// How far the estimate may shrink to keep the stiff one within 1 and the difference within its scale.
const MOST_SHRINKING: f64 = 4.0;
/// Short fractions may move the difference by this share, as the cost and the estimate see it.
const ROUNDING_LOSS: f64 = 0.03;
/// Below this share of the difference, an estimate is lost in the rounding of floats.
const VANISHING: f64 = 1e-9;

/// The error terms of one order, residual/σ, for the weights b − δ: `own − change·δ`.
struct Terms {
    own: DVector<f64>,
    change: DMatrix<f64>,
}

/// The error terms of embedded weights of some order q.
pub(super) struct Errors {
    /// Of order q + 1 and q + 2.
    leading: Terms,
    next: Terms,
    /// The method's own error norm.
    norm: f64,
}

impl Errors {
    pub(super) fn new(tableau: &Tableau, own_order: usize, order: usize) -> Self {
        let trees = Trees::new(tableau.parts().count(), false, own_order + 1);
        let mut weights = ElementaryWeights::new(tableau.map(Real::to_f64));
        let mut terms = |order: usize| {
            let (mut own, mut change) = (Vec::new(), Vec::new());
            for (index, tree) in trees.of_order(order).map(|index| (index, trees.tree(index))) {
                let symmetry = tree.symmetry as f64;
                own.push((weights.weight(&trees, index) - 1.0 / tree.density as f64) / symmetry);
                change.extend(weights.product(&trees, tree.forest).iter().map(|x| x / symmetry));
            }
            Terms { change: DMatrix::from_row_slice(own.len(), tableau.stages(), &change), own: own.into() }
        };
        Self { leading: terms(order + 1), next: terms(order + 2), norm: terms(own_order + 1).own.norm() }
    }

    /// The embedded error norm, B, C and E.
    pub(super) fn measures(&self, difference: &[f64]) -> [f64; 4] {
        let difference = DVector::from_column_slice(difference);
        let leading = (&self.leading.own - &self.leading.change * &difference).norm();
        let next = &self.next.change * &difference;
        [leading, (&self.next.own - &next).norm() / leading, next.norm() / leading, self.norm / leading]
    }

    /// `None` if no member of the space estimates anything.
    pub(super) fn best_difference(&self, space: &Space, stiff: Option<&Stiff>) -> Option<Vec<Real>> {
        let stages = space.basis.first()?.len();
        let basis =
            DMatrix::from_fn(stages, space.basis.len(), |stage, index| space.basis[index][stage].to_f64());
        let stiff = stiff.map_or(DVector::zeros(stages), |stiff| DVector::from_column_slice(&stiff.estimate));
        let size = self.norm.clamp(SIZES[0], SIZES[1]);
        let squares = |rows: DMatrix<f64>| rows.tr_mul(&rows);
        let restricted = |rows: &DMatrix<f64>| rows.transpose().tr_mul(&basis);
        let gain = squares(restricted(&self.leading.change));
        let cost = squares(restricted(&self.next.change) / size)
            + squares(restricted(&DMatrix::from_row_slice(1, stages, stiff.as_slice())) / STIFF_SCALE)
            + squares(&basis / DIFFERENCE_SCALE);

        let mut best = leading_direction(&gain, &cost)?;
        let length = |form: &DMatrix<f64>, x: &DVector<f64>| x.dot(&(form * x)).sqrt();
        if !(VANISHING..).contains(&(length(&gain, &best) / (&basis * &best).norm())) {
            return None;
        }
        best *= size / length(&gain, &best);
        let difference = &basis * &best;
        best /=
            stiff.dot(&difference).abs().max(difference.norm() / DIFFERENCE_SCALE).clamp(1.0, MOST_SHRINKING);
        // The sign is free, and B is smaller with this one.
        if self.next.own.dot(&(&self.next.change * difference)) < 0.0 {
            best = -best;
        }

        let grids = (0..15).flat_map(|decimals| [1, 2, 5].map(|factor| factor * 10_i64.pow(decimals)));
        let on_grid = |grid: i64| best.map(|x| (x * grid as f64).round());
        let is_close = |&grid: &i64| {
            let moved = on_grid(grid) / grid as f64 - &best;
            [&gain, &cost]
                .iter()
                .all(|form| length(form, &moved).max(0.0) <= ROUNDING_LOSS * length(form, &best))
        };
        let grid = grids.into_iter().find(is_close)?;
        Some(
            space.member(
                &on_grid(grid).iter().map(|&units| Real::ratio(units as i64, grid)).collect::<Vec<_>>(),
            ),
        )
    }
}

/// The x with the largest xᵀ·gain·x over xᵀ·cost·x.
fn leading_direction(gain: &DMatrix<f64>, cost: &DMatrix<f64>) -> Option<DVector<f64>> {
    gain.iter().chain(cost).all(|entry| entry.abs() < 1e100).then_some(())?;
    let factor = cost.clone().cholesky()?.unpack();
    let half = factor.solve_lower_triangular(gain)?;
    let eigen =
        factor.solve_lower_triangular(&half.transpose())?.try_symmetric_eigen(f64::EPSILON, 10_000)?;
    factor.tr_solve_lower_triangular(&eigen.eigenvectors.column(eigen.eigenvalues.imax()))
}
