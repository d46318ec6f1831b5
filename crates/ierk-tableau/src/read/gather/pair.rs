//! Which tableaux make one method, and which of them is the implicit part.

use super::Table;
use super::estimate::{Estimator, near};
use crate::Role;
use crate::expr::Expr;
use crate::family::draft::{DraftPart, Row};

/// A tableau, its scope, and what its entries say about it.
pub(super) struct Placed {
    pub(super) table: Table,
    pub(super) sheet: usize,
    /// The role by structure; `None` if it was not understood.
    structure: Option<Role>,
    row_sums: Vec<f64>,
    values: Vec<Vec<f64>>,
}

/// Indices of tableaux.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Method {
    pub(super) implicit: Option<usize>,
    pub(super) explicit: Option<usize>,
}

impl Method {
    pub(super) fn tables(self) -> impl Iterator<Item = usize> {
        self.implicit.into_iter().chain(self.explicit)
    }

    fn with(self, role: Role, index: usize) -> Self {
        match role {
            Role::Implicit => Self { implicit: Some(index), ..self },
            Role::Explicit => Self { explicit: Some(index), ..self },
        }
    }
}

impl Placed {
    pub(super) fn new(table: Table, sheet: usize, estimator: &Estimator) -> Self {
        let part = table.part.as_ref().ok();
        let structure =
            part.map(|part| if estimator.is_explicit(part) { Role::Explicit } else { Role::Implicit });
        let row_sums = part.map(|part| estimator.row_sums(&part.a)).unwrap_or_default();
        let estimates = |row: &Row| row.entries.iter().map(|entry| estimator.value(entry)).collect();
        let values =
            part.map(|part| part.a.iter().chain(&part.b).map(estimates).collect()).unwrap_or_default();
        Self { table, sheet, structure, row_sums, values }
    }

    /// Whether the last row sums of both are the same.
    pub(super) fn shares_abscissae(&self, other: &Self) -> bool {
        self.row_sums.iter().rev().zip(other.row_sums.iter().rev()).all(|(&x, &y)| near(x, y))
    }

    pub(super) fn has_unit_weights(&self) -> bool {
        self.values.last().is_some_and(|weights| near(weights.iter().sum(), 1.0))
    }

    /// Whether both have the same entries, as far as estimates tell, or fail in the same place.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (&self.table.part, &other.table.part) {
            (Err(own), Err(others)) => own.raw_span() == others.raw_span(),
            _ => self.values == other.values,
        }
    }

    /// Its role beside `other`, if the two can be the parts of one method. Structure counts before names.
    pub(super) fn role_beside(&self, other: &Self) -> Option<Role> {
        let differing =
            |own: Option<Role>, others: Option<Role>| own.filter(|_| others.is_some() && own != others);
        let by_name = differing(self.table.named_role, other.table.named_role);
        let by_structure = differing(self.structure, other.structure);
        // A part that was not understood must not drop out unnoticed.
        let unknown = (self.structure.is_none() || other.structure.is_none()).then_some(Role::Implicit);
        if self.table.stated { by_name } else { by_structure.or(by_name).or(unknown) }
    }
}

fn opposite(role: Role) -> Role {
    if role == Role::Implicit { Role::Explicit } else { Role::Implicit }
}

pub(super) fn pair(tables: &[Placed], first: usize, second: usize) -> Option<Method> {
    let role = tables[first].role_beside(&tables[second])?;
    Some(Method::default().with(role, first).with(opposite(role), second))
}

/// Pairs neighbours that share a scope and a stem; the rest stand alone.
pub(super) fn methods(tables: &[Placed]) -> Vec<Method> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (index, placed) in tables.iter().enumerate() {
        let pair_only = || tables.iter().filter(|other| other.sheet == placed.sheet).count() == 2;
        let is_kin = |other: &Placed| {
            other.sheet == placed.sheet && (other.table.stem == placed.table.stem || pair_only())
        };
        match groups.iter_mut().find(|group| is_kin(&tables[group[0]])) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }
    let mut methods = Vec::new();
    for group in groups {
        // Beside a whole pair, what was not understood and has no role is something else.
        let understood = |&k: &usize| tables[k].structure.is_some();
        let whole = group.iter().copied().filter(understood).count() == 2;
        let is_array = |k: usize| !tables[k].table.opaque || tables[k].table.named_role.is_some();
        let group: Vec<usize> =
            group.iter().copied().filter(|&k| !whole || understood(&k) || is_array(k)).collect();
        let mut rest = &group[..];
        while let [first, others @ ..] = rest {
            let fits = |&&second: &&usize| {
                let sizes = [*first, second].map(|k| tables[k].row_sums.len());
                group.len() == 2 || sizes[0].abs_diff(sizes[1]) <= 1 || sizes.contains(&0)
            };
            let paired = others.first().filter(fits).and_then(|&second| pair(tables, *first, second));
            let role = tables[*first].table.named_role.or(tables[*first].structure).unwrap_or(Role::Implicit);
            methods.push(paired.unwrap_or(Method::default().with(role, *first)));
            rest = &others[usize::from(paired.is_some())..];
        }
    }
    methods
}

/// Brings two parts to one size where a convention explains the difference.
pub(super) fn align(tables: [&Placed; 2], implicit: &mut DraftPart, explicit: &mut DraftPart) {
    if tables[0].table.stated {
        return;
    }
    if explicit.a.len() + 1 == implicit.a.len() && tables[1].table.loose_weights {
        // The explicit matrix was written without its last column of zeros.
        explicit.promote_weights();
        explicit.assumed.pop();
    } else if implicit.a.len() + 1 == explicit.a.len() && tables[0].shares_abscissae(tables[1]) {
        // Ascher, Ruuth and Spiteri leave out the implicit part's first row and column of zeros.
        let stages = implicit.a.len();
        let rows = implicit
            .a
            .iter_mut()
            .chain(&mut implicit.b)
            .chain(&mut implicit.b_embedded)
            .chain(&mut implicit.c);
        rows.filter(|row| row.entries.len() <= stages).for_each(|row| row.entries.insert(0, Expr::zero()));
        implicit.a.insert(0, Row { entries: Vec::new(), span: implicit.span });
        implicit.assumed.push("the implicit part leaves out a first row and column of zeros".into());
    }
}
