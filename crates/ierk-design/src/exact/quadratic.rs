//! Guessing the quadratic irrational behind a float.

use ierk_exact::Real;

const LARGEST_COEFFICIENT: i64 = 400;
/// How closely the optimiser meets its equations, with some room.
const ACCURACY: f64 = 1e-11;

/// The root near `value` of a·x² + b·x + c with small integers. A guess: the caller must test it exactly.
pub(super) fn guess(value: f64) -> Option<Real> {
    let mut pairs = (1..=LARGEST_COEFFICIENT).flat_map(|a| (-8 * a - 8..=8 * a + 8).map(move |b| (a, b)));
    let (a, b, c) = pairs.find_map(|(a, b)| {
        let c = -(a as f64 * value + b as f64) * value;
        ((c - c.round()).abs() < ACCURACY * a as f64).then_some((a, b, c.round() as i64))
    })?;
    let root = Real::from(b * b - 4 * a * c).sqrt()?;
    let is_larger = 2.0 * a as f64 * value + b as f64 > 0.0;
    Some((if is_larger { root } else { -root } - Real::from(b)) / Real::from(2 * a))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_roots_are_found_and_pi_is_not() {
        let half_root = Real::ratio(1, 2).sqrt().unwrap();
        for root in [Real::from(1) + &half_root, Real::from(1) - &half_root] {
            assert_eq!(guess(root.to_f64() + 1e-13), Some(root));
        }
        assert_eq!(guess(std::f64::consts::PI), None);
    }
}
