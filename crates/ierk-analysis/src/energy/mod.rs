//! Energy stability: D_E and D_EI, their definiteness, and what follows from it.

mod certificate;
pub(crate) mod class;
pub(crate) mod definiteness;
mod kernels;
mod pace;
mod pencil;
pub(crate) mod quotient;
#[cfg(test)]
mod tests;

pub use certificate::Ldl;
pub use class::Reason;
pub use definiteness::Definiteness;
pub use kernels::Kernels;
pub use pace::Pace;
pub use quotient::{Matrix, energy_matrices};

use crate::repair::{Repair, repairs};
use class::{Demand, demands, weight_gaps, with_final_stage};
use definiteness::decide_numbers;
use ierk_exact::{Elimination, Poly, Real, Ring, Rounding, leading_minors};
use ierk_family::Tableau;
use nalgebra::DMatrix;
use pencil::{Operand, reach};
use quotient::{Quotient, map, matrix, mean_diagonal, quotients, symmetric_part};
use serde::Serialize;
use std::borrow::Cow;

/// What the energy theorem says of a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// D_E and D_EI are semi-definite: with a large enough κ the energy never rises, at any step size.
    Stable,
    /// One of them is not, so there is no guarantee. That is no proof that the energy rises.
    NotSemidefinite,
    /// The theorem does not cover the method.
    NotApplicable,
}

/// A verdict in words.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Wording {
    /// For a headline.
    pub phrase: &'static str,
    /// To the question whether the method is energy stable. The test is only sufficient, so this is never "no".
    pub answer: &'static str,
    /// What became of the paper's test.
    pub test: &'static str,
    /// Why.
    pub ground: &'static str,
}

impl Verdict {
    /// It stands here because only this crate can match without a wildcard, so that a new verdict needs its own words.
    #[doc(hidden)]
    pub fn wording(self) -> Wording {
        match self {
            Self::Stable => Wording {
                phrase: "energy stable",
                answer: "yes",
                test: "passes",
                ground: "D_E and D_EI are semi-definite",
            },
            Self::NotSemidefinite => Wording {
                phrase: "no energy guarantee",
                answer: "not guaranteed",
                test: "fails",
                ground: "D_E or D_EI is not semi-definite",
            },
            Self::NotApplicable => Wording {
                phrase: "outside the energy theory",
                answer: "outside the theory",
                test: "does not apply",
                ground: "the theory does not cover the method",
            },
        }
    }
}

/// The average dissipation rate `constant + slope · τλ̄`. The ideal is 1 + 0.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Rate<T = Real> {
    /// The mean of the diagonal of D_E.
    pub constant: T,
    /// The mean of the diagonal of D_EI.
    pub slope: T,
}

impl<T: ierk_exact::Field> Rate<T> {
    pub(crate) fn of([d_e, d_ei]: &[Quotient<T>; 2]) -> Self {
        Self { constant: mean_diagonal(d_e), slope: mean_diagonal(d_ei) }
    }
}

/// D_E or D_EI. Definiteness, minors and eigenvalues are those of the symmetric part S(D).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixReport {
    /// The exact verdict.
    pub definiteness: Definiteness,
    /// The matrix itself, which is lower triangular.
    pub matrix: Matrix<Real>,
    /// The leading minors, smallest block first.
    pub leading_minors: Vec<Real>,
    /// The eigenvalues in floats, ascending. No verdict rests on them.
    pub eigenvalues: Vec<f64>,
    /// Integers x with xᵀDx < 0, if the matrix is not semi-definite.
    pub witness: Option<Vec<Real>>,
    /// xᵀDx for the witness.
    pub witness_value: Option<Real>,
    /// The factors of a semi-definite matrix, when details were asked for.
    pub ldl: Option<Ldl>,
}

/// The energy analysis of one method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct EnergyReport {
    /// The verdict.
    pub verdict: Verdict,
    /// Every reason why the theorem does not apply.
    pub reasons: Vec<Reason>,
    /// Whether the weights differ from the last rows and became one more stage.
    pub appended_stage: bool,
    /// Whether row sums, or weights and last rows, count as equal only within the tolerance.
    pub within_tolerance: bool,
    /// The entries that then move, to give the exact tableau that the verdict belongs to.
    pub repairs: Vec<Repair>,
    /// D_E, where the theorem applies.
    pub d_e: Option<MatrixReport>,
    /// D_EI, where the theorem applies.
    pub d_ei: Option<MatrixReport>,
    /// The average dissipation rate, where the theorem applies.
    pub rate: Option<Rate>,
    /// For a stable method, κ ≥ `kappa_factor` · ℓ suffices, with ℓ the Lipschitz constant of g. Rounded up.
    pub kappa_factor: Option<Real>,
    /// For a method that is not stable, the largest float x with D_E + y·D_EI semi-definite for y in [0, x].
    pub step_limit: Option<f64>,
    /// The largest y = κ/N up to which the [`Pace`] is within a tenth of 1; `None` without a meaning or a limit.
    pub reach: Option<f64>,
    /// The difference tableaux and DOC kernels, when details were asked for.
    pub kernels: Option<Kernels>,
}

/// The tableau that the theorem is applied to, and a report that so far says only whether it applies.
fn classify<'a>(tableau: &'a Tableau, tolerance: &Real) -> (Cow<'a, Tableau>, EnergyReport) {
    let gaps: Vec<Real> = tableau.parts().flat_map(|(_, part)| weight_gaps(part)).collect();
    let appended_stage = tableau.parts().count() == 2 && gaps.iter().any(|gap| gap.abs() > *tolerance);
    let tableau = if appended_stage { Cow::Owned(with_final_stage(tableau)) } else { Cow::Borrowed(tableau) };
    let mut within_tolerance = !appended_stage && !gaps.iter().all(Ring::is_zero);
    let mut reasons = Vec::new();
    for (demand, value, reason) in demands(&tableau) {
        if demand.is_met(&value, tolerance) {
            within_tolerance |= demand == Demand::WithinTolerance && !value.is_zero();
        } else {
            reasons.push(reason);
        }
    }
    reasons.dedup();
    let report = EnergyReport {
        verdict: Verdict::NotApplicable,
        within_tolerance: within_tolerance && reasons.is_empty(),
        repairs: Vec::new(),
        reasons,
        appended_stage,
        d_e: None,
        d_ei: None,
        rate: None,
        kappa_factor: None,
        step_limit: None,
        reach: None,
        kernels: None,
    };
    (tableau, report)
}

/// D_E and D_EI without fractions, where the theorem applies.
pub(crate) fn covered(tableau: &Tableau, tolerance: &Real) -> Option<[Quotient<Real>; 2]> {
    let (tableau, report) = classify(tableau, tolerance);
    report.reasons.is_empty().then(|| quotients(&tableau).map(|quotient| quotient.cleared()))
}

/// The verdict of [`energy()`] alone, which is much quicker.
pub fn verdict(tableau: &Tableau, tolerance: &Real) -> Verdict {
    match covered(tableau, tolerance) {
        None => Verdict::NotApplicable,
        Some(both) if both.iter().all(|d| decide_numbers(d).0.is_semidefinite()) => Verdict::Stable,
        Some(_) => Verdict::NotSemidefinite,
    }
}

/// Applies the energy theorem of Liao, Wang and Wen. The tolerance judges only whether row sums agree and whether
/// the weights are the last rows; definiteness is decided exactly.
pub fn energy(tableau: &Tableau, tolerance: &Real) -> EnergyReport {
    analyse(tableau, tolerance, false)
}

pub(crate) fn analyse(tableau: &Tableau, tolerance: &Real, details: bool) -> EnergyReport {
    let repairs = repairs(tableau, tolerance);
    let pace = Pace::of(&crate::repaired(tableau, tolerance));
    let (tableau, mut report) = classify(tableau, tolerance);
    (report.repairs, report.reach) = (repairs, pace.and_then(|pace| pace.reach()));
    if !report.reasons.is_empty() {
        return report;
    }
    let both = quotients(&tableau).map(|quotient| quotient.cleared());
    let [d_e, d_ei] = both.each_ref().map(|quotient| examine(quotient, details));
    let coupled = Operand { quotient: &both[1], solved: &d_ei.matrix };
    report.verdict = Verdict::NotSemidefinite;
    if !d_e.definiteness.is_semidefinite() {
        report.step_limit = Some(0.0);
    } else if !d_ei.definiteness.is_semidefinite() {
        let explicit = Operand { quotient: &both[0], solved: &d_e.matrix };
        report.step_limit = Some(reach(explicit, coupled, f64::MANTISSA_DIGITS));
    } else {
        report.verdict = Verdict::Stable;
        let definite = d_ei.definiteness == Definiteness::PositiveDefinite;
        report.kappa_factor = Some(if definite { kappa_factor(coupled) } else { Real::one() });
    }
    report.kernels = details.then(|| kernels::kernels(&crate::repaired(&tableau, tolerance)));
    EnergyReport { d_e: Some(d_e), d_ei: Some(d_ei), rate: Some(Rate::of(&both)), ..report }
}

/// 1/(1 + 2λ) for a rigorous lower bound λ on the eigenvalues of S(D_EI); docs/theory.md derives it.
fn kappa_factor(d_ei: Operand) -> Real {
    let divisor = d_ei.quotient.divisor.clone();
    let minus_identity = matrix(divisor.len(), |i, j| Real::from(-i64::from(i == j)));
    let quotient = Quotient { dividend: map(&divisor, Real::negated), divisor };
    let bound = reach(d_ei, Operand { quotient: &quotient, solved: &minus_identity }, 24);
    let bound = Real::from_f64(bound).unwrap_or_else(Real::zero);
    (Real::one() / (Real::one() + &bound + &bound)).round_digits(4, Rounding::Up)
}

/// The eigenvalues of a symmetric matrix, ascending, and an eigenvector of the smallest.
fn eigen(symmetric: &[Vec<f64>]) -> (Vec<f64>, Vec<f64>) {
    let size = symmetric.len();
    let floats = Some(DMatrix::from_fn(size, size, |i, j| symmetric[i][j]))
        .filter(|m| m.iter().all(|x| x.is_finite()));
    let Some(eigen) = floats.and_then(|floats| floats.try_symmetric_eigen(f64::EPSILON, 100 * size)) else {
        return (vec![f64::NAN; size], vec![f64::NAN; size]);
    };
    let mut values: Vec<f64> = eigen.eigenvalues.iter().copied().collect();
    values.sort_by(f64::total_cmp);
    (values, eigen.eigenvectors.column(eigen.eigenvalues.imin()).iter().copied().collect())
}

pub(crate) fn minors(quotient: &Quotient<Real>, elimination: &Elimination) -> Vec<Real> {
    let afresh = || leading_minors(&map(&quotient.congruent(), |entry| entry.clone().into()));
    let unscaled = elimination.leading_minors().unwrap_or_else(afresh);
    unscaled
        .iter()
        .filter_map(Poly::as_constant)
        .zip(quotient.minor_scales())
        .map(|(minor, scale)| minor / scale)
        .collect()
}

fn examine(quotient: &Quotient<Real>, details: bool) -> MatrixReport {
    let (definiteness, elimination) = decide_numbers(quotient);
    let (matrix, leading_minors) = (quotient.solved(), minors(quotient, &elimination));
    let (mut eigenvalues, eigenvector) = eigen(&symmetric_part(&map(&matrix, Real::to_f64)));
    // Floats give noise for an eigenvalue near zero. The rank or the determinant gives what it really is.
    let noise = 1e-7 * eigenvalues.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let tiny: Vec<usize> = (0..eigenvalues.len()).filter(|&k| eigenvalues[k].abs() <= noise).collect();
    if definiteness == Definiteness::PositiveSemidefinite {
        eigenvalues[..elimination.remaining().len()].fill(0.0);
    } else if let ([only], Some(determinant)) = (&tiny[..], leading_minors.last()) {
        let others =
            (0..eigenvalues.len()).filter(|k| k != only).filter_map(|k| Real::from_f64(eigenvalues[k]));
        eigenvalues[*only] =
            (determinant / others.fold(Real::one(), |product, value| product * value)).to_f64();
    }
    let semidefinite = definiteness.is_semidefinite();
    let witness =
        (!semidefinite).then(|| certificate::witness(&matrix, quotient, &elimination, &eigenvector));
    let witness_value = witness.as_ref().map(|x| certificate::quadratic_form(&matrix, x));
    let ldl = (semidefinite && details).then(|| certificate::ldl(quotient, &elimination));
    MatrixReport { definiteness, matrix, leading_minors, eigenvalues, witness, witness_value, ldl }
}
