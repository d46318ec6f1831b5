//! What a repair must achieve: first as floats, to search by, then exactly, to be believed.

use crate::claim::{embedded, wrong_abscissae};
use crate::{ElementaryWeights, OrderOptions, Trees, order};
use ierk_exact::{Real, Ring};
use ierk_family::{Entry, Role, Tableau};
use std::cell::Cell;

/// The search looks at the orders whose conditions number no more than this; the exact test looks at all.
const MOST_TREES: usize = 1500;
/// Multiplications that one diagnosis may spend on its search.
const WORK: usize = 400_000_000;
/// Floats cannot see residuals below this, so such residuals are computed precisely and magnified to `MAGNIFIED`.
const FAINT: f64 = 1e-9;
const MAGNIFIED: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) enum Condition {
    Abscissa(Role, usize),
    /// A tree, with the embedded weights or the main ones.
    Tree {
        index: usize,
        embedded: bool,
    },
}

pub(super) struct Claims<'a> {
    pub(super) tableau: &'a Tableau,
    pub(super) floats: Tableau<f64>,
    pub(super) tolerance: &'a Real,
    /// The orders that the main and the embedded weights must reach.
    pub(super) orders: [usize; 2],
    trees: Trees,
    /// Lowest order first, each with the amount that turns its float value into the residual to remove.
    conditions: Vec<(Condition, f64)>,
    /// The indices of all conditions, and of those that see a row only through its sum.
    pub(super) all: Vec<usize>,
    pub(super) quadrature: Vec<usize>,
    /// The residuals, magnified.
    pub(super) residuals: Vec<f64>,
    pub(super) magnification: f64,
    /// A magnified residual below this may be zero.
    pub(super) noise: f64,
    /// The largest residual as a share of its condition's right side.
    pub(super) relative: f64,
    work: Cell<usize>,
}

/// The left sides of conditions on one tableau, each computed when it is asked for.
pub(super) struct Values<'a, T> {
    trees: &'a Trees,
    tableau: &'a Tableau<T>,
    weights: [Option<ElementaryWeights<T>>; 2],
}

impl<T: Ring> Values<'_, T> {
    pub(super) fn of(&mut self, condition: Condition) -> T {
        match condition {
            Condition::Abscissa(role, i) => {
                let part = self.tableau.part(role).and_then(|part| Some((&part.a[i], &part.c.as_ref()?[i])));
                part.map_or_else(T::zero, |(row, stored)| T::sum(row).minus(stored))
            }
            Condition::Tree { index, embedded: second } => {
                let tableau = || {
                    second.then(|| embedded(self.tableau)).flatten().unwrap_or_else(|| self.tableau.clone())
                };
                self.weights[usize::from(second)]
                    .get_or_insert_with(|| ElementaryWeights::new(tableau()))
                    .weight(self.trees, index)
            }
        }
    }
}

impl<'a> Claims<'a> {
    pub(super) fn new(tableau: &'a Tableau, tolerance: &'a Real, orders: [usize; 2]) -> Self {
        let mut trees = Trees::new(tableau.parts().count(), false, 1);
        let stored = tableau.parts().filter(|(_, part)| part.c.is_some());
        let mut conditions: Vec<Condition> = stored
            .flat_map(|(role, _)| (0..tableau.stages()).map(move |i| Condition::Abscissa(role, i)))
            .collect();
        for order in 1..=orders[0].max(orders[1]) {
            trees.grow_to(order);
            if trees.of_order(order).len() > MOST_TREES {
                break;
            }
            for embedded in [false, true].into_iter().filter(|&second| order <= orders[usize::from(second)]) {
                conditions.extend(trees.of_order(order).map(|index| Condition::Tree { index, embedded }));
            }
        }
        let is_quadrature = |&k: &usize| match conditions[k] {
            Condition::Abscissa(..) => true,
            Condition::Tree { index, .. } => {
                trees.members(trees.tree(index).forest).all(|child| trees.tree(child).forest == 0)
            }
        };
        let mut claims = Self {
            tableau,
            floats: tableau.map(Real::to_f64),
            tolerance,
            orders,
            all: (0..conditions.len()).collect(),
            quadrature: (0..conditions.len()).filter(is_quadrature).collect(),
            conditions: conditions.into_iter().map(|condition| (condition, 0.0)).collect(),
            trees,
            residuals: Vec::new(),
            magnification: 1.0,
            noise: 0.0,
            relative: 0.0,
            work: Cell::new(0),
        };
        claims.measure();
        claims
    }

    fn measure(&mut self) {
        let mut floats = self.values(&self.floats);
        let left: Vec<f64> = self.all.iter().map(|&k| floats.of(self.condition(k))).collect();
        let mut residuals: Vec<f64> = self.all.iter().map(|&k| left[k] - self.wanted(k).to_f64()).collect();
        let largest =
            |residuals: &[f64]| residuals.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
        if largest(&residuals) < FAINT {
            let precise = |value: &Real| value.to_interval(1024);
            let intervals = self.tableau.map(precise);
            let mut values = self.values(&intervals);
            residuals = self
                .all
                .iter()
                .map(|&k| values.of(self.condition(k)).minus(&precise(&self.wanted(k))).to_ball().middle())
                .collect();
            self.magnification = MAGNIFIED / largest(&residuals).max(1e-290);
        }
        let share = |&k: &usize| {
            residuals[k].abs() / Some(self.wanted(k).to_f64()).filter(|&right| right > 0.0).unwrap_or(1.0)
        };
        self.relative = self.all.iter().map(share).fold(0.0, f64::max);
        let size = self.floats.entries().fold(1.0, |size: f64, entry| size.max(entry.abs()));
        let rounding = if self.magnification > 1.0 { 1e-4 * MAGNIFIED } else { 1e-13 };
        self.noise = self.magnification * self.tolerance.to_f64() + rounding * size * size;
        self.residuals = residuals.iter().map(|residual| residual * self.magnification).collect();
        self.conditions
            .iter_mut()
            .zip(self.residuals.iter().zip(left))
            .for_each(|((_, offset), (residual, left))| *offset = residual - left);
    }

    pub(super) fn condition(&self, k: usize) -> Condition {
        self.conditions[k].0
    }

    /// The right side of a condition.
    pub(super) fn wanted(&self, k: usize) -> Real {
        match self.condition(k) {
            Condition::Abscissa(..) => Real::zero(),
            Condition::Tree { index, .. } => Real::ratio(1, self.trees.tree(index).density as i64),
        }
    }

    pub(super) fn values<'b, T>(&'b self, tableau: &'b Tableau<T>) -> Values<'b, T> {
        Values { trees: &self.trees, tableau, weights: [None, None] }
    }

    /// The magnified residuals of some conditions on a changed tableau, computed as far as they are read.
    pub(super) fn residuals_of<'b>(
        &'b self,
        changed: &'b Tableau<f64>,
        conditions: &'b [usize],
    ) -> impl Iterator<Item = f64> {
        let (mut values, stages) = (self.values(changed), changed.stages());
        self.work.set(self.work.get() + 24 * stages * stages);
        conditions.iter().map(move |&k| {
            let (condition, offset) = self.conditions[k];
            self.work.set(
                self.work.get()
                    + 50
                    + if matches!(condition, Condition::Tree { .. }) { stages * stages / 2 } else { stages },
            );
            values.of(condition) + offset
        })
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.work.get() > WORK
    }

    /// Whether a tableau meets every claim, in exact arithmetic; if so, the order that it attains.
    pub(super) fn verify(&self, repaired: &Tableau) -> Option<usize> {
        let attained = |tableau: &Tableau, needed: usize, beyond: usize| {
            let options = OrderOptions {
                max_order: Some((needed + beyond).max(1)),
                ..OrderOptions::within(self.tolerance.clone())
            };
            Some(order(tableau, &options).attained).filter(|&attained| attained >= needed)
        };
        wrong_abscissae(repaired, self.tolerance).is_empty().then_some(())?;
        embedded(repaired).map_or(Some(0), |second| attained(&second, self.orders[1], 0))?;
        // Where little is claimed, a repair that gives more is the likelier one.
        attained(repaired, self.orders[0], 4_usize.saturating_sub(self.orders[0]))
    }
}

/// A coefficient of a method.
pub(super) type Place = (Role, Entry);

pub(super) fn at<T>(tableau: &Tableau<T>, (role, entry): Place) -> Option<&T> {
    tableau.part(role)?.get(entry)
}

/// A copy with new values at some places.
pub(super) fn changed<T: Clone>(
    tableau: &Tableau<T>,
    changes: impl IntoIterator<Item = (Place, T)>,
) -> Tableau<T> {
    let mut tableau = tableau.clone();
    for ((role, entry), value) in changes {
        if let Some(old) = tableau.get_mut(role, entry) {
            *old = value;
        }
    }
    tableau
}
