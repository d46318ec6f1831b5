//! The entries whose change alone repairs a method.

use super::claims::{Claims, Place, at, changed};
use super::solve::{Step, steps, values};
use super::{Change, Suspect};
use ierk_exact::{Real, Ring};
use ierk_family::{Entry, Part, Role, Tableau};

/// No more repairs than this are made exact.
const MOST: usize = 12;

/// Places that hold one number, and places that move against it.
#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) with: Vec<Place>,
    pub(super) against: Vec<Place>,
}

impl Site {
    fn of(with: Vec<Place>) -> Self {
        Self { with, against: Vec::new() }
    }

    fn changes<T: Ring>(&self, tableau: &Tableau<T>, step: &T) -> Option<Vec<(Place, T)>> {
        let with = self.with.iter().map(|&place| Some((place, at(tableau, place)?.plus(step))));
        with.chain(self.against.iter().map(|&place| Some((place, at(tableau, place)?.minus(step))))).collect()
    }

    fn moved<T: Ring>(&self, tableau: &Tableau<T>, step: &T) -> Option<Tableau<T>> {
        Some(changed(tableau, self.changes(tableau, step)?))
    }

    fn steps(&self, claims: &Claims, conditions: &[usize]) -> Vec<Step> {
        let current = at(&claims.floats, self.with[0]).copied().unwrap_or(0.0);
        if claims.is_exhausted() {
            Vec::new()
        } else {
            steps(claims, &|step| self.moved(&claims.floats, step), current, conditions)
        }
    }
}

/// The places of a row of numbers: a row of a matrix, or weights.
pub(super) type RowOf = (Role, fn(usize, usize) -> Entry, usize);

pub(super) fn place((role, entry, i): RowOf, j: usize) -> Place {
    (role, entry(i, j))
}

/// The rows of a method, each with the rows that repeat it: a last row and its weights, or the weights of both parts.
/// The groups of repeats come first, then their members alone.
pub(super) fn rows(tableau: &Tableau) -> Vec<Vec<RowOf>> {
    let (last, mut groups) = (tableau.stages() - 1, Vec::new());
    let mut ends: Vec<(RowOf, &Vec<Real>)> = Vec::new();
    for (role, part) in tableau.parts() {
        groups.extend((0..last).map(|i| vec![(role, Entry::A as fn(_, _) -> _, i)]));
        ends.extend([
            ((role, Entry::A as fn(_, _) -> _, last), &part.a[last]),
            ((role, |_, j| Entry::B(j), 0), &part.b),
        ]);
        ends.extend(
            part.b_embedded
                .as_ref()
                .map(|row| ((role, (|_, j| Entry::BEmbedded(j)) as fn(_, _) -> _, 0), row)),
        );
    }
    let mut repeats: Vec<Vec<usize>> = Vec::new();
    for scope in 0..3 {
        for (k, (row, entries)) in ends.iter().enumerate() {
            let is_repeat = |&other: &usize| {
                ends[other].1 == *entries && [true, ends[other].0.0 == row.0, other == k][scope]
            };
            let group: Vec<usize> = (0..ends.len()).filter(is_repeat).collect();
            if !repeats.contains(&group) {
                repeats.push(group);
            }
        }
    }
    repeats.into_iter().map(|group| group.into_iter().map(|k| ends[k].0).collect()).chain(groups).collect()
}

/// Whether a mistake could stand here: no one mistypes the zeros above the diagonal into zeros.
pub(super) fn is_open(tableau: &Tableau, (role, entry): Place) -> bool {
    let Entry::A(i, j) = entry else { return true };
    let is_full = |part: &Part| {
        part.a.iter().enumerate().filter(|(i, row)| row[i + 1..].iter().any(|entry| !entry.is_zero())).count()
            * 2
            >= tableau.stages().max(2)
    };
    j < i + usize::from(role == Role::Implicit)
        || tableau.part(role).is_some_and(|part| {
            !part.a[i][j].is_zero()
                || (role == Role::Implicit
                    && part.a[0][tableau.stages() - 1] != Real::zero()
                    && is_full(part))
        })
}

/// Adds the stored abscissae that agree with their rows now, and so were computed from them.
fn with_abscissae(claims: &Claims, mut places: Vec<Place>) -> Site {
    for (role, entry) in places.clone() {
        if let (Entry::A(i, _), Some(part)) = (entry, claims.floats.part(role))
            && part.c.as_ref().is_some_and(|c| {
                (c[i] - f64::sum(&part.a[i])).abs() * claims.magnification
                    <= claims.noise + 1e-15 * claims.magnification
            })
        {
            places.push((role, Entry::C(i)));
        }
    }
    Site::of(places)
}

/// Whether the conditions that see only row sums leave room for a change in this row.
fn may_hold_fault(claims: &Claims, row: &[RowOf]) -> bool {
    let (&[only], true) = (row, matches!(place(row[0], 0).1, Entry::A(..))) else { return true };
    let site = with_abscissae(claims, vec![place(only, 0)]);
    let is_met = |step: f64| {
        site.moved(&claims.floats, &step).is_some_and(|moved| {
            claims.residuals_of(&moved, &claims.quadrature).all(|residual| residual.abs() <= claims.noise)
        })
    };
    is_met(0.37 * (1e3 * claims.noise).min(1.0))
        || is_met(0.0) && claims.noise > 1e-9
        || !site.steps(claims, &claims.quadrature).is_empty()
}

pub(super) fn suspects(claims: &Claims) -> Vec<Suspect> {
    let (tableau, stages) = (claims.tableau, claims.tableau.stages());
    let stored: Vec<Role> =
        tableau.parts().filter(|(_, part)| part.c.is_some()).map(|(role, _)| role).collect();
    let mut sites: Vec<Site> = Vec::new();
    for i in 0..stages {
        let places: Vec<Place> = stored.iter().map(|&role| (role, Entry::C(i))).collect();
        let is_shared = places.len() == 2 && at(tableau, places[0]) == at(tableau, places[1]);
        sites.extend(is_shared.then(|| Site::of(places.clone())));
        sites.extend(places.into_iter().map(|place| Site::of(vec![place])));
    }
    for group in
        rows(tableau).into_iter().filter(|group| !claims.is_exhausted() && may_hold_fault(claims, group))
    {
        let column = |j: usize| group.iter().map(|&row| place(row, j)).collect::<Vec<Place>>();
        let open =
            (0..stages).map(column).filter(|places| places.iter().all(|&place| is_open(tableau, place)));
        sites.extend(open.map(|places| with_abscissae(claims, places)));
    }
    let mut suspects: Vec<Suspect> = Vec::new();
    for (site, changes) in repairs(claims, sites) {
        // An entry that appears twice counts once.
        let is_listed = |known: &Suspect| {
            known.also.iter().chain([&known.change]).any(|change| (change.part, change.entry) == site.with[0])
        };
        if let Some((change, also)) = changes.split_first().filter(|_| !suspects.iter().any(is_listed)) {
            suspects.push(Suspect { change: change.clone(), also: also.to_vec() });
        }
    }
    suspects
}

/// Repairs of one number that stands in several places: a repeated value, or an entry that the first column makes up for.
pub(super) fn linked(claims: &Claims) -> Vec<(Site, Vec<Change>)> {
    let tableau = claims.tableau;
    let mut equal: std::collections::BTreeMap<&Real, Vec<Place>> = std::collections::BTreeMap::new();
    let _ = tableau.try_map(|role, entry, _| {
        at(tableau, (role, entry))
            .filter(|value| !value.is_zero())
            .into_iter()
            .for_each(|value| equal.entry(value).or_default().push((role, entry)));
        Ok::<(), ()>(())
    });
    let mut sites: Vec<Site> = equal.into_values().filter(|places| places.len() > 1).map(Site::of).collect();
    if claims.quadrature.iter().all(|&k| claims.residuals[k].abs() <= claims.noise) {
        for group in rows(tableau) {
            let column = |j: usize| group.iter().map(|&row| place(row, j)).collect::<Vec<Place>>();
            let filled = (1..tableau.stages())
                .filter(|&j| at(tableau, column(j)[0]).is_some_and(|value| !value.is_zero()));
            sites.extend(filled.map(|j| Site { with: column(j), against: column(0) }));
        }
    }
    repairs(claims, sites)
}

/// The sites that repair the method, each with its exact changes, the most plausible first.
fn repairs(claims: &Claims, sites: Vec<Site>) -> Vec<(Site, Vec<Change>)> {
    let tableau = claims.tableau;
    let mut found: Vec<(Site, Step)> = sites
        .iter()
        .flat_map(|site| site.steps(claims, &claims.all).into_iter().map(|step| (site.clone(), step)))
        .collect();
    // Of very many, those that change a nonzero entry go first.
    found.sort_by_key(|(site, _)| at(tableau, site.with[0]).is_some_and(Ring::is_zero));
    let others: Vec<&Real> = tableau.entries().filter(|value| !value.is_zero()).take(1000).collect();
    let exact = |(site, step): (Site, Step)| {
        let current = at(tableau, site.with[0])?;
        let verified = |value: Real| {
            let changes = site.changes(tableau, &(&value - current))?;
            Some((claims.verify(&changed(tableau, changes.clone()))?, value, changes))
        };
        let (attained, value, changes) =
            values(claims, &|size| site.moved(tableau, size), current, step, &others)
                .into_iter()
                .find_map(verified)?;
        let rank = (std::cmp::Reverse(attained), implausibility(current, &value, &others));
        Some((rank, site, Change::all(tableau, changes)))
    };
    let mut repairs: Vec<_> = found.into_iter().take(MOST).filter_map(exact).collect();
    repairs.sort_by_key(|(rank, ..)| *rank);
    repairs.into_iter().map(|(_, site, changes)| (site, changes)).collect()
}

/// Roughly, the keystrokes that it takes to write `wrong` for `right`.
fn implausibility(wrong: &Real, right: &Real, others: &[&Real]) -> usize {
    let distance =
        |x: String, y: String| if x.len() + y.len() < 400 { strsim::osa_distance(&x, &y) } else { 200 };
    let as_decimals = [wrong, right].map(|value| value.to_decimal(40));
    // In lowest terms, a slip in one digit of a fraction may change them all.
    let over_one_denominator =
        [wrong, right].map(|value| (value * Real::common_denominator([wrong, right])).to_string());
    let is_natural = [wrong, right]
        .iter()
        .any(|value| Real::common_denominator([*value]) == Real::common_denominator([wrong, right]));
    let typed = [
        Some([wrong.to_string(), right.to_string()]),
        Some(as_decimals),
        Some(over_one_denominator).filter(|_| is_natural),
    ];
    let typed = typed.into_iter().flatten().map(|[x, y]| distance(x, y)).min().unwrap_or(0);
    match () {
        () if *wrong == -right => 1,
        () if right.is_zero() || others.contains(&right) => (2 * typed).min(4),
        () => 2 * typed + 1 + usize::from(wrong.is_zero()),
    }
}
