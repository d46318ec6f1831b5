//! The estimate on u′ = λu, as z = λτ → −∞ in the implicit part.

use ierk_analysis::characteristic;
use ierk_exact::{Real, Ring};
use ierk_family::Part;

/// The estimate is z·δᵀn(z)/q(z), where q(z) = det(I − zA) and n(z) = q(z)·(I − zA)⁻¹·1 are polynomials.
pub(super) struct Stiff {
    /// The coefficients of n/q that δ must annihilate for the estimate to stay bounded.
    pub(super) growing: Vec<Vec<Real>>,
    /// The estimate then tends to its scalar product with δ.
    pub(super) estimate: Vec<f64>,
}

impl Stiff {
    pub(super) fn new(part: &Part) -> Self {
        let (stages, q) = (part.a.len(), characteristic(&part.a));
        let degree = q.iter().rposition(|coefficient| !coefficient.is_zero()).unwrap_or(0);
        // (I − zA)·n = q·1 gives each coefficient of n from the one before.
        let mut n = vec![vec![Real::zero(); stages]];
        for (power, coefficient) in q[..stages].iter().enumerate() {
            n.push(part.a.iter().map(|row| Real::dot(row, &n[power]) + coefficient).collect());
        }
        let mut scaled =
            n[degree..].iter().map(|vector| vector.iter().map(|x| x / &q[degree]).collect::<Vec<_>>());
        let estimate = scaled.next().iter().flatten().map(Real::to_f64).collect();
        Self { growing: scaled.collect(), estimate }
    }
}
