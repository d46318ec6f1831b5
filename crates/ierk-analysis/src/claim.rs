//! What a file claims for its method: orders and abscissae.

use crate::{OrderReport, ToleranceSource};
use ierk_exact::Real;
use ierk_family::{Part, Role, Tableau};
use serde::Serialize;

/// An order, and the claim made for it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ClaimedOrder {
    /// The order that the file states.
    pub claimed: Option<usize>,
    /// The largest residual that counts as zero.
    pub tolerance: f64,
    /// Where the tolerance comes from.
    pub tolerance_source: ToleranceSource,
    /// The order found.
    #[serde(flatten)]
    pub found: OrderReport,
}

impl ClaimedOrder {
    /// Whether the claim, if there is one, is met within the tolerance.
    pub fn holds(&self) -> bool {
        self.claimed.is_none_or(|claimed| self.found.attained >= claimed)
    }
}

/// A stored abscissa that is not its row's sum.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WrongAbscissa {
    /// The part.
    pub part: Role,
    /// The stage, from 1.
    pub stage: usize,
    /// What the file stores.
    pub stored: Real,
    /// The row sum.
    pub row_sum: Real,
}

/// All claims of one method, with what was found.
pub(crate) struct Judged<'a> {
    pub(crate) order: &'a ClaimedOrder,
    pub(crate) embedded_order: Option<&'a ClaimedOrder>,
    pub(crate) wrong_abscissae: &'a [WrongAbscissa],
}

/// The method made of each part's image under `convert`.
pub(crate) fn with_parts<T>(
    tableau: &Tableau<T>,
    convert: impl Fn(Role, &Part<T>) -> Option<Part<T>>,
) -> Option<Tableau<T>> {
    let [implicit, explicit] =
        [Role::Implicit, Role::Explicit].map(|role| convert(role, tableau.part(role)?));
    Tableau::new(implicit, explicit)
}

/// The method with the embedded weights in place of the main ones, where a part has them.
pub(crate) fn embedded<T: Clone>(tableau: &Tableau<T>) -> Option<Tableau<T>> {
    tableau.parts().find(|(_, part)| part.b_embedded.is_some())?;
    with_parts(tableau, |_, part| {
        let mut part = part.clone();
        part.b = part.b_embedded.take().unwrap_or(part.b);
        Some(part)
    })
}

pub(crate) fn wrong_abscissae(tableau: &Tableau, tolerance: &Real) -> Vec<WrongAbscissa> {
    let mut wrong = Vec::new();
    for (role, part) in tableau.parts().filter(|(_, part)| part.c.is_some()) {
        for ((stored, row_sum), stage) in part.c.iter().flatten().zip(part.abscissae()).zip(1..) {
            if (stored - &row_sum).abs() > *tolerance {
                wrong.push(WrongAbscissa { part: role, stage, stored: stored.clone(), row_sum });
            }
        }
    }
    wrong
}
