//! Rank correlation and least squares.

use nalgebra::{DMatrix, DVector};

/// The values less their mean.
pub(super) fn centred(values: &[f64]) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| value - mean).collect()
}

/// Spearman's correlation, in which ties share their mean rank. `None` if either side is constant.
pub(super) fn rank_correlation(left: &[f64], right: &[f64]) -> Option<f64> {
    let ranks = |values: &[f64]| {
        let rank =
            |own: &f64| values.iter().map(|other| f64::from(other < own) - f64::from(other > own)).sum();
        DVector::from_iterator(values.len(), values.iter().map(rank))
    };
    let (left, right): (DVector<f64>, DVector<f64>) = (ranks(left), ranks(right));
    Some(left.dot(&right) / (left.norm() * right.norm())).filter(|correlation| correlation.is_finite())
}

/// The shortest weights with which the columns come closest to the target, apart from a constant.
pub(super) fn least_squares(columns: &[Vec<f64>], target: &[f64]) -> Vec<f64> {
    let matrix = DMatrix::from_iterator(
        target.len(),
        columns.len(),
        columns.iter().flat_map(|column| centred(column)),
    );
    let weights = matrix.svd(true, true).solve(&DVector::from_vec(centred(target)), 1e-9);
    weights.expect("both sets of singular vectors were asked for").iter().copied().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rank_correlation_matches_values_worked_by_hand() {
        let close = |left: &[f64], right: &[f64], expected: f64| {
            assert!((rank_correlation(left, right).unwrap() - expected).abs() < 1e-12);
        };
        close(&[1.0, 2.0, 30.0], &[9.0, 1.0, 0.0], -1.0);
        close(&[1.0, 2.0, 3.0, 4.0], &[1.0, 3.0, 2.0, 4.0], 1.0 - 6.0 * 2.0 / (4.0 * 15.0));
        close(&[1.0, 1.0, 2.0], &[1.0, 2.0, 3.0], 0.75f64.sqrt());
        assert_eq!(rank_correlation(&[1.0, 1.0], &[1.0, 2.0]), None);
    }

    #[test]
    fn least_squares_recovers_a_plane() {
        let (x, y) = (vec![0.0, 1.0, 2.0, 5.0], vec![1.0, 0.0, 4.0, 2.0]);
        let target: Vec<f64> = x.iter().zip(&y).map(|(x, y)| 7.0 + 2.0 * x - 3.0 * y).collect();
        let weights = least_squares(&[x, y], &target);
        assert!((weights[0] - 2.0).abs() < 1e-12 && (weights[1] + 3.0).abs() < 1e-12);
    }
}
