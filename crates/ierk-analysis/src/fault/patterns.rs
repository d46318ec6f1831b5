//! Mistakes that move several entries at once.

use super::claims::{Claims, Place, at, changed};
use super::solve::{steps, values};
use super::suspects::{RowOf, is_open, place, rows, suspects};
use super::{Change, Finding, Mistake};
use crate::claim::{with_parts, wrong_abscissae};
use ierk_exact::{Real, Ring};
use ierk_family::{Domain, Entry, Family, Role};

/// No more repairs of one kind than this are reported.
const MOST: usize = 3;

/// New values as sums of old ones: each place with the places to add, and those to subtract.
type Recipe = Vec<(Place, Vec<Place>, Vec<Place>)>;

fn cooked<T: Ring>(tableau: &ierk_family::Tableau<T>, recipe: &Recipe) -> Option<Vec<(Place, T)>> {
    let sum = |places: &[Place]| {
        places.iter().try_fold(T::zero(), |sum, &place| Some(sum.plus(at(tableau, place)?)))
    };
    recipe
        .iter()
        .map(|(place, added, taken)| at(tableau, *place).and(Some((*place, sum(added)?.minus(&sum(taken)?)))))
        .collect()
}

fn tried(claims: &Claims, mistake: Mistake, recipe: &Recipe) -> Option<Finding> {
    let floats = cooked(&claims.floats, recipe).filter(|_| !claims.is_exhausted())?;
    floats.iter().find(|(place, value)| at(&claims.floats, *place) != Some(value))?;
    claims
        .residuals_of(&changed(&claims.floats, floats), &claims.all)
        .all(|residual| residual.abs() <= 2.0 * claims.noise)
        .then_some(())?;
    let changes = cooked(claims.tableau, recipe)?;
    claims.verify(&changed(claims.tableau, changes.clone()))?;
    Some(Finding::Repair { mistake, changes: Change::all(claims.tableau, changes) })
}

/// Exchanged rows, weights that are differences, a transposed matrix, and a wrong c throughout.
pub(super) fn rearranged(claims: &Claims) -> Vec<Finding> {
    let (stages, both) = (claims.tableau.stages(), [Role::Implicit, Role::Explicit]);
    let copy = |to: Place, from: Place| (to, vec![from], Vec::new());
    let exchange = |x: Place, y: Place| vec![copy(x, y), copy(y, x)];
    let each = |recipe: &dyn Fn(usize) -> Recipe| (0..stages).flat_map(recipe).collect::<Recipe>();
    let mut recipes = vec![(
        Mistake::WeightsOfOtherPart,
        each(&|j| exchange((both[0], Entry::B(j)), (both[1], Entry::B(j)))),
    )];
    for roles in [&both[..1], &both[1..], &both[..]] {
        let each = |recipe: &dyn Fn(Role, usize) -> Recipe| {
            each(&|j| roles.iter().flat_map(|&role| recipe(role, j)).collect())
        };
        let (b, second) = (|role, j| (role, Entry::B(j)), |role, j| (role, Entry::BEmbedded(j)));
        let row = |role, i| (0..stages).map(move |j| (role, Entry::A(i, j)));
        recipes.extend([
            (Mistake::WeightRowsSwapped, each(&|role, j| exchange(b(role, j), second(role, j)))),
            (
                Mistake::WeightsNotLastRow,
                each(&|role, j| vec![copy(b(role, j), (role, Entry::A(stages - 1, j)))]),
            ),
            (
                Mistake::WeightDifferences,
                each(&|role, j| vec![(second(role, j), vec![b(role, j)], vec![second(role, j)])]),
            ),
            (
                Mistake::WeightDifferences,
                each(&|role, j| vec![(second(role, j), vec![b(role, j), second(role, j)], Vec::new())]),
            ),
            (
                Mistake::Transposed,
                each(&|role, i| {
                    (0..stages).map(|j| copy((role, Entry::A(i, j)), (role, Entry::A(j, i)))).collect()
                }),
            ),
            (
                Mistake::StoredAbscissae,
                each(&|role, i| vec![((role, Entry::C(i)), row(role, i).collect(), Vec::new())]),
            ),
        ]);
        // Weights that were taken from the last row go along when the matrix is turned.
        let turned = |role, i| {
            (0..stages)
                .map(|j| copy((role, Entry::A(i, j)), (role, Entry::A(j, i))))
                .chain([copy(b(role, i), (role, Entry::A(i, stages - 1)))])
                .collect()
        };
        recipes.push((Mistake::Transposed, each(&turned)));
    }
    let mut findings: Vec<Finding> = Vec::new();
    for (mistake, recipe) in recipes {
        let is_known = findings
            .iter()
            .any(|known| matches!(known, Finding::Repair { mistake: same, .. } if *same == mistake));
        let finding = (!is_known).then(|| tried(claims, mistake, &recipe)).flatten();
        // A single change is a suspect already.
        findings.extend(
            finding.filter(|finding| matches!(finding, Finding::Repair { changes, .. } if changes.len() > 1)),
        );
    }
    findings
}

/// Entries that stand one column off: two neighbours exchanged, or the rest of a row moved along.
pub(super) fn shifted(claims: &Claims) -> Vec<Finding> {
    let (tableau, stages) = (claims.tableau, claims.tableau.stages());
    let sums_hold = claims.quadrature.iter().all(|&k| claims.residuals[k].abs() <= claims.noise);
    let mut findings = Vec::new();
    for group in rows(tableau) {
        // Moving entries within a row of the matrix leaves its sum as it is.
        if !sums_hold && group.iter().all(|&row| matches!(place(row, 0).1, Entry::A(..))) {
            continue;
        }
        let is_zero = |j: usize| at(tableau, place(group[0], j)).is_none_or(Ring::is_zero);
        let end = (0..stages).rposition(|j| !is_zero(j)).map_or(0, |last| last + 1);
        let moved = |from: usize, to: usize, source: &dyn Fn(usize) -> usize| {
            let of_row = |&row: &RowOf| {
                (from..=to)
                    .map(move |j| (place(row, j), vec![place(row, source(j))], Vec::new()))
                    .collect::<Recipe>()
            };
            let lands_well = (from..=to).all(|j| is_zero(source(j)) || is_open(tableau, place(group[0], j)));
            lands_well.then(|| group.iter().flat_map(of_row).collect::<Recipe>())
        };
        for j in (0..end.min(stages - 1)).take_while(|_| !claims.is_exhausted()) {
            let recipes = [
                moved(j, j + 1, &|k| 2 * j + 1 - k),
                (is_zero(j) && j + 2 < end)
                    .then(|| moved(j, end - 1, &|k| if k + 1 == end { j } else { k + 1 }))
                    .flatten(),
                (end < stages && j + 1 < end)
                    .then(|| moved(j, end, &|k| if k == j { end } else { k - 1 }))
                    .flatten(),
            ];
            for finding in
                recipes.iter().flatten().filter_map(|recipe| tried(claims, Mistake::Shifted, recipe))
            {
                if !findings.contains(&finding) {
                    findings.push(finding);
                }
            }
            if findings.len() >= MOST {
                return findings;
            }
        }
    }
    findings
}

/// The one entry that repairs the orders when the stored abscissae are set aside, and the abscissae that follow.
pub(super) fn with_new_abscissae(claims: &Claims) -> Option<Finding> {
    let bare = with_parts(claims.tableau, |_, part| {
        let mut part = part.clone();
        part.c = None;
        Some(part)
    })?;
    let best = suspects(&Claims::new(&bare, claims.tolerance, claims.orders)).into_iter().next()?;
    let mut changes: Vec<(Place, Real)> = [best.change]
        .into_iter()
        .chain(best.also)
        .map(|change| ((change.part, change.entry), change.suggested))
        .collect();
    let wrong = wrong_abscissae(&changed(claims.tableau, changes.clone()), claims.tolerance);
    changes.extend(wrong.into_iter().map(|wrong| ((wrong.part, Entry::C(wrong.stage - 1)), wrong.row_sum)));
    claims.verify(&changed(claims.tableau, changes.clone()))?;
    Some(Finding::Repair {
        mistake: Mistake::EntryAndAbscissae,
        changes: Change::all(claims.tableau, changes),
    })
}

/// Floats, with one name set apart from its default.
struct Varied<'a>(&'a str, f64);

impl Domain for Varied<'_> {
    type Value = f64;

    fn constant(&mut self, value: &Real) -> f64 {
        value.to_f64()
    }

    fn parameter(&mut self, name: &str) -> Option<f64> {
        (name == self.0).then_some(self.1)
    }

    fn divide(&mut self, dividend: &f64, divisor: &f64) -> Result<f64, String> {
        Ok(dividend / divisor)
    }

    fn sqrt(&mut self, radicand: &f64) -> Result<f64, String> {
        Ok(radicand.sqrt())
    }
}

/// The named constants whose change alone repairs the method.
pub(super) fn constants(claims: &Claims, family: &Family) -> Vec<Finding> {
    let repair = |name: String| {
        let mut freed = family.clone();
        freed.free(&name).ok()?;
        let current = freed.default(&name)?;
        let at = |value: Real| {
            let mut member = freed.clone();
            member.set_value(&name, value).and_then(|()| member.tableau()).ok()
        };
        let rough = current.to_f64();
        let steps =
            steps(claims, &|step| freed.evaluate(&mut Varied(&name, rough + step)).ok(), rough, &claims.all);
        let step = steps.into_iter().min_by(|x, y| x.size.abs().total_cmp(&y.size.abs()))?;
        let values = values(claims, &|size| at(&current + size), &current, step, &[&current]);
        let suggested = values
            .into_iter()
            .find(|value| at(value.clone()).is_some_and(|repaired| claims.verify(&repaired).is_some()))?;
        Some(Finding::Constant { name, current, suggested })
    };
    let affordable = 20_000 / claims.tableau.stages().pow(2);
    family
        .definitions()
        .into_iter()
        .take(affordable.min(64))
        .filter(|_| !claims.is_exhausted())
        .filter_map(repair)
        .take(MOST)
        .collect()
}
