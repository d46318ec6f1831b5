//! The one exact tableau that an energy verdict belongs to, where rows agree only within the tolerance.
//!
//! The explicit matrix stays. The weights become the last rows, and the first column of the implicit part takes up
//! the gaps between row sums. D_E and D_EI depend on none of the entries that move.

use crate::energy::class::weight_gaps;
use crate::symbolic::Symbolic;
use crate::{Error, Formula, tolerance};
use ierk_exact::{Ratio, Real, Ring};
use ierk_family::{Entry, Family, Role, Tableau};
use serde::Serialize;
use std::sync::Arc;

/// An entry in which the repaired tableau differs from the written one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Repair {
    /// The part.
    pub part: Role,
    /// The place in it.
    pub entry: Entry,
    /// The entry of the repaired tableau.
    pub value: Formula,
    /// That value minus the written one.
    pub shift: Formula,
}

/// A family with its repairs made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairedFamily {
    /// The result.
    pub family: Family,
    /// The entries that moved.
    pub repairs: Vec<Repair>,
    /// Whether its weights are its last rows. No other method is energy stable.
    pub ends_at_last_stage: bool,
    /// Whether the written weights were not, which makes the written method blow up on stiff problems.
    pub weights_moved: bool,
}

fn all_weight_gaps<T: Ring>(tableau: &Tableau<T>) -> Vec<T> {
    tableau.parts().flat_map(|(_, part)| weight_gaps(part)).collect()
}

fn mended<T: Ring>(tableau: &Tableau<T>, is_small: impl Fn(&T) -> bool) -> Tableau<T> {
    let (Some(implicit), Some(explicit)) = (tableau.part(Role::Implicit), tableau.part(Role::Explicit))
    else {
        return tableau.clone();
    };
    let (mut implicit, mut explicit) = (implicit.clone(), explicit.clone());
    let ends_at_last_stage = all_weight_gaps(tableau).iter().all(&is_small);
    let weights = (!ends_at_last_stage).then_some((&mut implicit.b, &explicit.b));
    let rows = implicit.a.iter_mut().zip(&explicit.a).chain(weights);
    let gaps: Vec<(T, &mut T)> =
        rows.map(|(row, other)| (T::sum(other).minus(&T::sum(row)), &mut row[0])).collect();
    // An implicit first stage stays implicit, however small its entry.
    if gaps[0].0.is_zero() && gaps.iter().all(|(gap, _)| is_small(gap)) {
        gaps.into_iter().for_each(|(gap, first)| *first = first.plus(&gap));
    }
    for part in [&mut implicit, &mut explicit].into_iter().filter(|_| ends_at_last_stage) {
        part.b = part.a[tableau.stages() - 1].clone();
    }
    Tableau::new(Some(implicit), Some(explicit)).expect("no size has changed")
}

fn differences<T: Ring>(
    written: &Tableau<T>,
    mended: &Tableau<T>,
    spell: impl Fn(T) -> Formula,
) -> Vec<Repair> {
    let first_column = (0..written.stages()).map(|i| Entry::A(i, 0));
    let entries = first_column.chain((0..written.stages()).map(Entry::B));
    let places = written.parts().flat_map(|(role, _)| entries.clone().map(move |entry| (role, entry)));
    let repair = |(part, entry)| {
        let value = mended.part(part)?.get(entry)?;
        let shift = value.minus(written.part(part)?.get(entry)?);
        (!shift.is_zero()).then(|| Repair { part, entry, value: spell(value.clone()), shift: spell(shift) })
    };
    places.filter_map(repair).collect()
}

/// The tableau in which weights and last rows, and the row sums, are equal if they agree within the tolerance.
pub fn repaired(tableau: &Tableau, tolerance: &Real) -> Tableau {
    mended(tableau, |gap| gap.abs() <= *tolerance)
}

/// [`repaired`] for a family at its defaults, with the tolerance that `check` takes.
pub fn repaired_tableau(family: &Family) -> Result<Tableau, Error> {
    let tableau = family.tableau()?;
    Ok(repaired(&tableau, &tolerance::tolerance(family, Some(&tableau), None).0))
}

/// The entries that [`repaired`] moves.
pub fn repairs(tableau: &Tableau, tolerance: &Real) -> Vec<Repair> {
    let constant = |value: Real| Formula::rational(Ratio::from(value), &Arc::default());
    differences(tableau, &repaired(tableau, tolerance), constant)
}

impl Symbolic {
    pub(crate) fn repairs(&self) -> Vec<Repair> {
        let mended = mended(&self.tableau, |gap| self.is_negligible(gap));
        differences(&self.tableau, &mended, |value| self.formula(value))
    }
}

/// The repaired family, with its parameters kept. `None` if its entries are no rational functions of them.
pub fn repaired_family(family: &Family) -> Option<RepairedFamily> {
    let symbolic = Symbolic::new(family, &family.parameters(), &tolerance::of_family(family)).ok()?;
    let ends_at_last_stage = symbolic.tableau.parts().count() == 2 && symbolic.weight_gaps().is_empty();
    let repairs = symbolic.repairs();
    let entries = repairs.iter().filter(|repair| !ends_at_last_stage || matches!(repair.entry, Entry::A(..)));
    let formulas = entries.map(|repair| (repair.entry, as_written(&repair.value)));
    Some(RepairedFamily {
        family: family.repaired(formulas, ends_at_last_stage).ok()?,
        repairs,
        ends_at_last_stage,
        weights_moved: ends_at_last_stage && !all_weight_gaps(&symbolic.tableau).iter().all(Ring::is_zero),
    })
}

/// A decimal where that is exact, since the neighbours of a repaired entry are decimals as a rule.
fn as_written(value: &Formula) -> String {
    let decimal = |number: &Real| {
        Some(number.to_decimal(100)).filter(|text| Real::from_decimal(text).as_ref() == Some(number))
    };
    value.as_constant().and_then(decimal).unwrap_or_else(|| value.to_string())
}
