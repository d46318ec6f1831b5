//! The polynomial conditions under which a member of a family is stable.

use crate::energy::class::{Demand, demands, weight_gaps};
use crate::energy::definiteness::decide;
use crate::energy::quotient::{Quotient, degree_bound, map, quotients};
use crate::symbolic::Symbolic;
use crate::{Definiteness, Error, Matrix, Rate, Reason};
use ierk_exact::{Elimination, Point, Poly, Ratio, Ring};
use serde::Serialize;
use std::cmp::Ordering;

/// The highest total degree that a determinant may have, as bounded from the entries, with one parameter and with two.
const MAX_DEGREES: [usize; 2] = [200, 40];

/// What makes a member inadmissible, or ends a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case", tag = "kind", content = "reason")]
#[non_exhaustive]
pub enum Cause {
    /// A coefficient divides by zero.
    Pole,
    /// The theory does not cover the method.
    Theory(Reason),
    /// The weights differ from the last rows, and as one more stage they are never stable.
    Weights,
    /// D_E is not semi-definite.
    #[serde(rename = "d_e")]
    DE,
    /// D_EI is not semi-definite.
    #[serde(rename = "d_ei")]
    DEi,
}

pub(super) fn too_large(message: String) -> Error {
    Error::new(message).with_hint("fix a parameter with --set, or explore with `ierk scan`")
}

/// A symmetric matrix of polynomials, eliminated once for all values.
pub(super) struct Parametric {
    pub(super) matrix: Matrix<Poly>,
    generic: Elimination,
}

impl Parametric {
    fn new(quotient: &Quotient<Ratio>, dimension: usize) -> Result<Self, Error> {
        let matrix = quotient.cleared().congruent();
        let by_rows = degree_bound(&matrix);
        let limit = MAX_DEGREES[dimension - 1];
        if by_rows > limit {
            let message =
                format!("a determinant may have degree {by_rows} in the parameters; the limit is {limit}");
            return Err(too_large(message));
        }
        Ok(Self { generic: Elimination::new(&matrix, |entry| !entry.is_zero()), matrix })
    }

    /// Nested principal minors that are not identically zero. The last is as large as any.
    pub(super) fn minors(&self) -> impl Iterator<Item = &Poly> {
        self.generic.pivots().iter().map(|&k| self.generic.entry(k, k))
    }

    pub(super) fn last_minor(&self) -> Option<&Poly> {
        self.generic.last_minor()
    }

    /// An entry that is left beside a zero diagonal. The matrix is indefinite unless this or the last minor vanishes.
    pub(super) fn obstacle(&self) -> Option<&Poly> {
        self.generic.rest().map(|(i, j)| self.generic.entry(i, j)).find(|entry| !entry.is_zero())
    }

    pub(super) fn at(&self, point: &Point) -> Definiteness {
        let mut zeros = Vec::new();
        for (k, minor) in self.minors().enumerate() {
            match point.sign(minor) {
                Ordering::Less => return Definiteness::NotSemidefinite,
                Ordering::Equal => zeros.push(k),
                Ordering::Greater => {}
            }
        }
        match zeros[..] {
            [] if self.generic.remaining().is_empty() => Definiteness::PositiveDefinite,
            [] if self.obstacle().is_none() => Definiteness::PositiveSemidefinite,
            [] if self.obstacle().is_some_and(|entry| point.sign(entry).is_ne()) => {
                Definiteness::NotSemidefinite
            }
            [last] if last + 1 == self.matrix.len() => Definiteness::PositiveSemidefinite,
            _ => decide(&map(&self.matrix, |entry| point.substituted(entry)), point).0,
        }
    }
}

/// The conditions, in variable 0 or in variables 0 and 1.
pub(super) struct System {
    /// Each must not vanish.
    pub(super) excluded: Vec<(Poly, Cause)>,
    /// Each must vanish.
    pub(super) required: Vec<(Poly, Cause)>,
    /// Of each list, one must not be negative: a gap that rounding left stays within the tolerance.
    tolerated: Vec<(Vec<Poly>, Cause)>,
    /// D_E and D_EI, or nothing when no member is covered by the theory.
    pub(super) matrices: Vec<Parametric>,
    pub(super) rate: Option<Rate<Ratio>>,
    /// Why no member is covered.
    pub(super) reasons: Vec<Reason>,
    pub(super) appended_stage: bool,
}

impl System {
    pub(super) fn new(family: &Symbolic) -> Result<Self, Error> {
        let gaps = family.weight_gaps();
        // Weights that are the last rows for some values only are a condition on the values.
        let appended_stage =
            family.tableau.parts().count() == 2 && gaps.iter().any(|gap| gap.numerator().top().is_none());
        let tableau = if appended_stage { family.covered_form() } else { family.tableau.clone() };
        let weights =
            gaps.iter().filter(|_| !appended_stage).map(|gap| (gap.numerator().clone(), Cause::Weights));
        let mut required: Vec<(Poly, Cause)> = weights.collect();
        let mut excluded: Vec<(Poly, Cause)> =
            family.poles.iter().map(|pole| (pole.clone(), Cause::Pole)).collect();
        let rounded = tableau.parts().flat_map(|(_, part)| weight_gaps(part));
        let mut small: Vec<(Ratio, Cause)> =
            rounded.filter(|gap| family.is_negligible(gap)).map(|gap| (gap, Cause::Weights)).collect();
        let mut reasons = Vec::new();
        for (demand, value, reason) in demands(&tableau) {
            let condition = (value.numerator().clone(), Cause::Theory(reason));
            match demand {
                Demand::WithinTolerance if family.is_negligible(&value) => small.push((value, condition.1)),
                Demand::NotZero if value.is_zero() => reasons.push(reason),
                Demand::NotZero => excluded.push(condition),
                _ if condition.0.top().is_none() => reasons.push(reason),
                _ => required.push(condition),
            }
        }
        reasons.dedup();
        let both = reasons.is_empty().then(|| quotients(&tableau));
        let matrices = both.iter().flatten().map(|quotient| Parametric::new(quotient, family.names.len()));
        let (matrices, rate) = (matrices.collect::<Result<_, _>>()?, both.as_ref().map(Rate::of));
        let growing = small.into_iter().filter(|(gap, _)| gap.as_constant().is_none());
        let tolerated = growing.map(|(gap, cause)| (family.margins(&gap), cause)).collect();
        Ok(Self { excluded, required, tolerated, matrices, rate, reasons, appended_stage })
    }

    /// On a line, the verdict can change only where one of these vanishes: the inertia of a matrix is constant
    /// while a largest non-singular principal block stays non-singular.
    pub(super) fn critical(&self) -> impl Iterator<Item = &Poly> {
        let conditions = self.excluded.iter().chain(&self.required).map(|(poly, _)| poly);
        let matrices =
            self.matrices.iter().flat_map(|matrix| matrix.last_minor().into_iter().chain(matrix.obstacle()));
        let margins = self.tolerated.iter().flat_map(|(margins, _)| margins);
        conditions.chain(margins).chain(matrices).filter(|poly| poly.top().is_some())
    }

    /// Why D_E and D_EI say nothing about the member at this point, if so.
    pub(super) fn uncovered(&self, point: &Point) -> Option<Cause> {
        let hit = || self.excluded.iter().find(|(poly, _)| point.sign(poly).is_eq());
        let missed = || self.required.iter().find(|(poly, _)| point.sign(poly).is_ne());
        let always = self.reasons.first().map(|&reason| Cause::Theory(reason));
        let outgrown =
            || self.tolerated.iter().find(|(margins, _)| margins.iter().all(|poly| point.sign(poly).is_lt()));
        let exact = || hit().or_else(missed).map(|(_, cause)| *cause);
        always.or_else(exact).or_else(|| outgrown().map(|(_, cause)| *cause))
    }

    pub(super) fn admits(&self, point: &Point) -> bool {
        self.uncovered(point).is_none()
            && self.matrices.iter().all(|matrix| matrix.at(point).is_semidefinite())
    }
}
