//! D_E, D_EI, their minors and the rate as formulas in a family's parameters.

use crate::energy::class::{Demand, demands};
use crate::energy::quotient::{Quotient, degree_bound, map, quotients};
use crate::symbolic::Symbolic;
use crate::{Formula, Matrix, Rate};
use ierk_exact::{Ratio, leading_minors};
use serde::Serialize;

/// Formulas are left out when a determinant's possible terms times the matrix's entries pass this.
const MAX_WORK: f64 = 30_000.0;

/// One of the two matrices, in the parameters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MatrixFormulas {
    /// The matrix itself.
    pub matrix: Matrix<Formula>,
    /// The leading minors of its symmetric part.
    pub leading_minors: Vec<Formula>,
}

/// The energy analysis of a family, in its parameters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FamilyFormulas {
    /// D_E.
    pub d_e: MatrixFormulas,
    /// D_EI.
    pub d_ei: MatrixFormulas,
    /// The average dissipation rate.
    pub rate: Rate<Formula>,
}

impl Symbolic {
    pub(crate) fn rate_formulas(&self, rate: &Rate<Ratio>) -> Rate<Formula> {
        Rate { constant: self.formula(rate.constant.clone()), slope: self.formula(rate.slope.clone()) }
    }

    fn matrix_formulas(&self, quotient: &Quotient<Ratio>) -> Option<MatrixFormulas> {
        let cleared = quotient.cleared();
        let congruent = cleared.congruent();
        let occurring =
            (0..self.names.len()).filter(|&k| congruent.iter().flatten().any(|entry| entry.degree(k) > 0));
        let degree = degree_bound(&congruent) as f64;
        let terms: f64 = (1..=occurring.count()).map(|k| (degree + k as f64) / k as f64).product();
        if terms * (quotient.size() as f64).powi(2) > MAX_WORK {
            return None;
        }
        let minors = leading_minors(&congruent).into_iter().zip(cleared.minor_scales());
        Some(MatrixFormulas {
            matrix: map(&quotient.solved(), |entry| self.formula(entry.clone())),
            leading_minors: minors.map(|(minor, scale)| self.formula(Ratio::new(&minor, &scale))).collect(),
        })
    }

    /// D_E and D_EI; `None` when they exist for no value of the parameters.
    pub(crate) fn quotients(&self) -> Option<[Quotient<Ratio>; 2]> {
        let tableau = self.covered_form();
        let never_met = |(demand, value, _): &(Demand, Ratio, _)| {
            value.as_constant().is_some_and(|number| !demand.is_met(number, &self.tolerance))
        };
        (!demands(&tableau).iter().any(never_met)).then(|| quotients(&tableau))
    }

    pub(crate) fn formulas(&self) -> Option<FamilyFormulas> {
        let both = self.quotients()?;
        let [d_e, d_ei] = both.each_ref().map(|quotient| self.matrix_formulas(quotient));
        Some(FamilyFormulas { d_e: d_e?, d_ei: d_ei?, rate: self.rate_formulas(&Rate::of(&both)) })
    }
}
