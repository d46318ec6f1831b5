//! Rank correlation.

use ierk_exact::Ring;

/// Spearman's correlation, in which ties share their mean rank. `None` if either side is constant.
pub(super) fn rank_correlation(left: &[f64], right: &[f64]) -> Option<f64> {
    let ranks = |values: &[f64]| {
        let rank =
            |own: &f64| values.iter().map(|other| f64::from(other < own) - f64::from(other > own)).sum();
        values.iter().map(rank).collect()
    };
    let (left, right): (Vec<f64>, Vec<f64>) = (ranks(left), ranks(right));
    let lengths = (f64::dot(&left, &left) * f64::dot(&right, &right)).sqrt();
    Some(f64::dot(&left, &right) / lengths).filter(|correlation| correlation.is_finite())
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
}
