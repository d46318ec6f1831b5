//! Which methods the energy theorem covers.

use crate::order::row_sum_gaps;
use ierk_exact::{Real, Ring};
use ierk_family::{Part, Role, Tableau};
use std::fmt;

/// A way in which a method is outside the theory. Stages count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has no part with this role.
    MissingPart(Role),
    /// It has no stage after the first.
    OneStage,
    /// The first row of the implicit part is not zero.
    ImplicitFirstStage,
    /// The implicit part has an entry above the diagonal in this stage.
    NotDiagonallyImplicit(usize),
    /// The explicit part has an entry on or above the diagonal in this stage.
    NotExplicit(usize),
    /// The parts have different row sums in this stage.
    RowSumsDiffer(usize),
    /// The explicit part has a zero just left of the diagonal in this stage.
    ZeroSubdiagonal(usize),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::MissingPart(role) => write!(f, "there is no {} part", role.name()),
            Self::OneStage => write!(f, "there is only one stage"),
            Self::ImplicitFirstStage => write!(f, "the first stage is implicit"),
            Self::NotDiagonallyImplicit(i) => write!(f, "implicit row {i} has an entry above the diagonal"),
            Self::NotExplicit(i) => write!(f, "explicit row {i} has an entry on or above the diagonal"),
            Self::RowSumsDiffer(i) => write!(f, "the row sums of the two parts differ in stage {i}"),
            Self::ZeroSubdiagonal(i) => write!(f, "the explicit subdiagonal entry a[{i}][{}] is zero", i - 1),
        }
    }
}

impl serde::Serialize for Reason {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// What the theory asks of one quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    Zero,
    WithinTolerance,
    NotZero,
}

impl Demand {
    pub(crate) fn is_met(self, value: &Real, tolerance: &Real) -> bool {
        match self {
            Self::Zero => value.is_zero(),
            Self::WithinTolerance => value.abs() <= *tolerance,
            Self::NotZero => !value.is_zero(),
        }
    }
}

/// The quantities that decide whether the theory applies, each with the reason that its failure gives.
pub(crate) fn demands<T: Ring>(tableau: &Tableau<T>) -> Vec<(Demand, T, Reason)> {
    let never = |reason: Reason| (Demand::NotZero, T::zero(), reason);
    if let Some(role) =
        [Role::Implicit, Role::Explicit].into_iter().find(|&role| tableau.part(role).is_none())
    {
        return vec![never(Reason::MissingPart(role))];
    }
    let mut demands: Vec<_> = (tableau.stages() == 1).then(|| never(Reason::OneStage)).into_iter().collect();
    for (role, part) in tableau.parts() {
        for (i, row) in part.a.iter().enumerate() {
            let (first_zero, reason) = match role {
                Role::Implicit if i == 0 => (0, Reason::ImplicitFirstStage),
                Role::Implicit => (i + 1, Reason::NotDiagonallyImplicit(i + 1)),
                Role::Explicit => (i, Reason::NotExplicit(i + 1)),
            };
            let entries = row[first_zero..].iter().filter(|entry| !entry.is_zero());
            demands.extend(entries.map(|entry| (Demand::Zero, entry.clone(), reason)));
            if role == Role::Explicit && i > 0 {
                demands.push((Demand::NotZero, row[i - 1].clone(), Reason::ZeroSubdiagonal(i + 1)));
            }
        }
    }
    let gaps = row_sum_gaps(tableau).into_iter().zip(1..);
    demands.extend(gaps.map(|(gap, stage)| (Demand::WithinTolerance, gap, Reason::RowSumsDiffer(stage))));
    demands
}

/// The weights minus the last row.
pub(crate) fn weight_gaps<T: Ring>(part: &Part<T>) -> Vec<T> {
    part.b.iter().zip(&part.a[part.a.len() - 1]).map(|(weight, entry)| weight.minus(entry)).collect()
}

/// The same method with its weights as one more stage.
pub(crate) fn with_final_stage<T: Ring>(tableau: &Tableau<T>) -> Tableau<T> {
    let extend = |part: &Part<T>| Part::from_rows(part.a.iter().chain([&part.b]).cloned().collect());
    let [implicit, explicit] = [Role::Implicit, Role::Explicit].map(|role| tableau.part(role).map(extend));
    Tableau::new(implicit, explicit).expect("both parts grow alike")
}
