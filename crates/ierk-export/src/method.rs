//! What is known of the method that is written.

use ierk_analysis::{CheckOptions, check};
use ierk_exact::Real;
use ierk_family::{Error, Family, Part, Role, Tableau};

pub(crate) struct Method<'a> {
    pub(crate) family: &'a Family,
    pub(crate) tableau: Tableau,
    /// The largest difference that counts as rounding.
    pub(crate) tolerance: Real,
    /// The order that is attained, whatever is claimed.
    pub(crate) order: usize,
    /// The same for the embedded weights, where they give an error estimate.
    pub(crate) embedded_order: Option<usize>,
}

impl<'a> Method<'a> {
    pub(crate) fn new(family: &'a Family) -> Result<Self, Error> {
        let (report, tableau) = (check(family, &CheckOptions::default())?, family.tableau()?);
        let differ = tableau.parts().any(|(_, part)| embedded_weights(part) != part.b);
        let embedded_order = report.embedded_order.map(|order| order.found.attained);
        Ok(Self {
            family,
            tolerance: ierk_analysis::tolerance_for(family, &tableau, None)?,
            tableau,
            order: report.order.found.attained,
            embedded_order: embedded_order.filter(|&order| order > 0 && differ),
        })
    }

    /// For a solver that takes only pairs, once it has accepted the method.
    pub(crate) fn part(&self, role: Role) -> &Part {
        self.tableau.part(role).expect("a single part has been refused")
    }

    /// The diagonal of the implicit part.
    pub(crate) fn diagonal(&self) -> Vec<Real> {
        let rows = self.tableau.part(Role::Implicit).map_or(&[][..], |part| &part.a);
        rows.iter().enumerate().map(|(i, row)| row[i].clone()).collect()
    }
}

/// A part without embedded weights of its own uses its main ones.
pub(crate) fn embedded_weights(part: &Part) -> &[Real] {
    part.b_embedded.as_ref().unwrap_or(&part.b)
}
