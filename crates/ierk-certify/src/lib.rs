//! The complete energy verdict: a certificate that no step raises the energy, or a flow on which one does.
//!
//! Floats find the proofs (`find/`, `sdp.rs`). Only the two short exact checkers in `check/` decide, and they use
//! nothing of the search.

mod answer;
mod check;
mod find;
mod flows;
mod form;
mod modes;
mod saved;
mod sdp;
mod search;
mod size;
mod sweep;
#[cfg(test)]
mod tests;
mod verdict;

pub use answer::{Answer, answer, quick_answer};
pub use check::{Certificate, Counterexample};
pub use find::Equation;
pub use flows::{Curvature, Mode};
pub use modes::Spectrum;
pub use saved::{Verification, verify};
pub use size::MAX_STAGES;
pub use sweep::{Sweep, SweepPoint, sweep};
pub use verdict::{Certification, CertifyOptions, Stability, certify, certify_with};

use ierk_exact::Real;

type Matrix<T = Real> = Vec<Vec<T>>;

fn matrix<T>(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> T) -> Matrix<T> {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}
