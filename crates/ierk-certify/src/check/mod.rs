//! The two exact checkers, which alone decide. docs/theory.md shows why their conditions are enough.

mod algebra;
mod certificate;
mod counterexample;

pub use certificate::Certificate;
pub(crate) use certificate::{Terms, check_certificate, holds_for_larger_kappa};
pub use counterexample::Counterexample;
pub(crate) use counterexample::check_counterexample;

use crate::Curvature;
use ierk_exact::Field;

/// A proof holds, or this is why not.
pub(crate) type Checked = Result<(), &'static str>;

fn require(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(otherwise) }
}

fn has_shape<T>(matrix: &[Vec<T>], rows: usize, columns: usize) -> bool {
    matrix.len() == rows && matrix.iter().all(|row| row.len() == columns)
}

/// q_ij, the most that G can gain from stage i to stage j, as a symmetric form in (U_i, U_j, ∇G_i, ∇G_j):
///
/// q = ⟨∇G_i, δ⟩ + high·‖δ‖²/2 − ‖high·δ − (∇G_j − ∇G_i)‖² / (2(high − low)), with δ = U_j − U_i.
///
/// Some admissible G passes through given points, gradients and values exactly when G_j − G_i ≤ q_ij for all
/// pairs (Taylor, Hendrickx and Glineur, 2017).
pub(crate) fn gain_bound<T: Field>(Curvature { low, high }: &Curvature<T>) -> [[T; 4]; 4] {
    let step = [-1, 1, 0, 0].map(T::integer);
    let gradient = [0, 0, 1, 0].map(T::integer);
    let gap = [high.negated(), high.clone(), T::one(), T::integer(-1)];
    let entry = |p: usize, q: usize| {
        let slope = gradient[p].times(&step[q]).plus(&gradient[q].times(&step[p]));
        let bend = high.times(&step[p]).times(&step[q]);
        let saving = gap[p].times(&gap[q]).over(&high.minus(low));
        slope.plus(&bend).minus(&saving).over(&T::integer(2))
    };
    std::array::from_fn(|p| std::array::from_fn(|q| entry(p, q)))
}
