//! Rounding block by block, and the search for the shortest fractions.

use std::iter::successors;

use ierk_exact::{Real, Ring};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::conditions::{Conditions, Progress};
use super::{Rounding, quadratic};
use crate::coefficients::{Coefficients, places};
use crate::digits::length;
use crate::solver::Term;

/// A shape v this small is taken for zero.
const VANISHING: f64 = 1e-6;
/// A damage of more than so many allowances is not worth a repair.
const BEYOND_REPAIR: f64 = 12.0;
/// When pins on a grid this fine cannot be met, there are too many of them, and a finer grid will not help.
const HOPELESS_GRID: i64 = 100_000_000;
/// Beside a finer grid, a quadratic's coefficients are too large to be guessed.
const FINEST_GRID_BESIDE_A_ROOT: i64 = 30;

impl Rounding<'_> {
    /// The method with the shortest fractions among so many attempts, or the uniform rounding if none succeeds.
    pub(crate) fn shortest(&self, attempts: u64) -> Option<Coefficients<Real>> {
        self.best_attempt(attempts).or_else(|| self.uniform())
    }

    /// Each attempt has other grids and other pivots.
    fn best_attempt(&self, attempts: u64) -> Option<Coefficients<Real>> {
        let conditions = Conditions::new(self.model, self.order, self.fixed);
        let scored = |number, swapped| {
            let method = Attempt { swapped, ..Attempt::new(self, &conditions, number) }.run()?;
            let lengths: Vec<usize> = method.entries().iter().map(length).collect();
            Some(((lengths.iter().copied().max(), lengths.iter().sum::<usize>(), number), method))
        };
        let plans = [(0, false), (0, true), (1, false)];
        let (first, swapped) =
            plans.into_iter().find_map(|(number, swapped)| Some((scored(number, swapped)?, swapped)))?;
        let others = first.0.2 + 1..attempts;
        let best = (!others.is_empty()).then(|| {
            others.into_par_iter().filter_map(|number| scored(number, swapped)).min_by_key(|found| found.0)
        });
        Some(best.flatten().filter(|best| best.0 < first.0).unwrap_or(first).1)
    }

    /// Rounds all blocks to as few decimals as will do, without repair. This moves the method least.
    pub(crate) fn uniform(&self) -> Option<Coefficients<Real>> {
        let conditions = Conditions::new(self.model, self.order, self.fixed);
        decimal_grids()
            .find_map(|grid| Attempt { uniform_grid: Some(grid), ..Attempt::new(self, &conditions, 0) }.run())
    }

    /// Lets one abscissa have a square root. At order 2, two structures can leave an equation among the abscissae
    /// that no fractions satisfy.
    pub(crate) fn with_square_root(&self) -> Option<Coefficients<Real>> {
        let conditions = Conditions::new(self.model, self.order, self.fixed);
        let attempt = |(grid, abscissa)| {
            Attempt { irrational: Some((abscissa, grid)), ..Attempt::new(self, &conditions, 0) }.run()
        };
        let on_grid = |grid| conditions.abscissae.clone().map(move |abscissa| (grid, abscissa));
        (1..=FINEST_GRID_BESIDE_A_ROOT).flat_map(on_grid).find_map(attempt)
    }
}

struct Attempt<'a> {
    task: &'a Rounding<'a>,
    conditions: &'a Conditions<'a>,
    /// The first attempt is quick: decimal grids, the usual pivots, no optimising. The others draw theirs.
    random: Option<ChaCha8Rng>,
    /// Whether shapes and weights change places, as they must when a structure ties the two parts together.
    swapped: bool,
    /// One grid for all blocks, with no repair.
    uniform_grid: Option<i64>,
    /// The abscissa that is the root of a quadratic, and the grid of the others.
    irrational: Option<(usize, i64)>,
    /// The problem with the unknowns settled so far pinned, and its minimum.
    terms: Vec<Term>,
    point: Vec<f64>,
    least_cost: f64,
}

impl<'a> Attempt<'a> {
    fn new(task: &'a Rounding<'a>, conditions: &'a Conditions<'a>, number: u64) -> Self {
        let random = (number > 0).then(|| ChaCha8Rng::seed_from_u64(number));
        let least_cost = (task.cost)(&task.model.method(task.point));
        let (terms, point) = (task.terms.to_vec(), task.point.to_vec());
        Self {
            task,
            conditions,
            random,
            swapped: false,
            uniform_grid: None,
            irrational: None,
            terms,
            point,
            least_cost,
        }
    }

    fn run(mut self) -> Option<Coefficients<Real>> {
        let conditions = self.conditions;
        let mut progress = conditions.begin();
        let (values, [u, v]) = (self.values(), conditions.shapes.clone());
        let parallel = v.clone().all(|index| values[index].abs() < VANISHING);
        if parallel && !v.is_empty() {
            self.terms.extend(self.task.model.parallel_shapes());
            progress.system.assign(v.clone().map(|index| (index, Real::zero())));
        }
        // With v ≠ 0 the weights have too few unknowns to annihilate given shapes, so they come first.
        let (shapes, weights) = (u.chain(v).collect(), conditions.weights());
        let [third, fourth] = if parallel != self.swapped { [shapes, weights] } else { [weights, shapes] };
        // One entry of the subdiagonal is left to make the constant 1. It gets long, so it had best not be a weight.
        let mut subdiagonal = conditions.subdiagonal();
        if subdiagonal.len() > 1 {
            subdiagonal.remove((subdiagonal.len() - 2).max(1));
        }
        let blocks = [conditions.abscissae.clone().collect(), subdiagonal, third, fourth];

        let preferences = self.preferences();
        let stage = |index| blocks.iter().position(|block| block.contains(&index)).unwrap_or(blocks.len());
        let merit = |index: usize, coefficient: f64| (stage(index), coefficient.abs() * preferences[index]);
        conditions.propagate(&mut progress, merit)?;
        if let Some((abscissa, grid)) = self.irrational {
            self.settle_abscissae(&mut progress, abscissa, grid)?;
            conditions.propagate(&mut progress, merit)?;
        }
        for (number, block) in blocks.iter().enumerate() {
            let free: Vec<usize> =
                block.iter().copied().filter(|&index| progress.system.is_free(index)).collect();
            if !free.is_empty() && !conditions.is_linear(&progress) {
                let share = [0.5, 0.7, 0.8, 0.9][number];
                progress = self.grids().into_iter().find_map(|grid| {
                    let (terms, point, values) = self.pinned(&free, grid, share)?;
                    let mut next = progress.clone();
                    next.system.assign(free.iter().copied().zip(values));
                    conditions.propagate(&mut next, merit)?;
                    (self.terms, self.point) = (terms, point);
                    Some(next)
                })?;
            }
        }
        conditions.is_linear(&progress).then(|| self.finish(&progress))?
    }

    /// Puts the other abscissae on the grid, and gives this one the square root that they leave it.
    fn settle_abscissae(&mut self, progress: &mut Progress, abscissa: usize, grid: i64) -> Option<()> {
        let mut free: Vec<usize> =
            self.conditions.abscissae.clone().filter(|&index| progress.system.is_free(index)).collect();
        free.remove(free.iter().position(|&index| index == abscissa)?);
        let (terms, point, values) = self.pinned(&free, grid, 0.9)?;
        (self.terms, self.point) = (terms, point);
        let root = quadratic::guess(self.values()[abscissa])?;
        progress.system.assign(free.into_iter().zip(values).chain([(abscissa, root)]));
        Some(())
    }

    /// The present value of each unknown.
    fn values(&self) -> Vec<f64> {
        let outputs = self.task.model.tape.values(&self.point);
        self.conditions.outputs.iter().map(|&output| outputs[output]).collect()
    }

    /// How gladly each unknown is solved for. Pivots that share few rows and columns have small determinants.
    fn preferences(&mut self) -> Vec<f64> {
        let stages = self.task.model.request.stages;
        let ladder =
            |ratio: f64| successors(Some(1.0), move |x| Some(x * ratio)).take(stages).collect::<Vec<f64>>();
        let (mut rows, mut columns) = (ladder(8.0), ladder(0.25));
        if let Some(random) = &mut self.random {
            if random.random() {
                rows.shuffle(random);
            }
            columns[random.random_range(0..2)..].shuffle(random);
        }
        let mut preferences: Vec<f64> =
            places(stages).map(|place| rows[place.row] * columns[place.column]).collect();
        preferences.resize(self.conditions.outputs.len(), 1.0);
        preferences
    }

    /// Denominators to try, ascending.
    fn grids(&mut self) -> Vec<i64> {
        if let Some(grid) = self.uniform_grid {
            return vec![grid];
        }
        let order = self.task.order as u32;
        let coarsest = if self.random.is_some() { 2_i64.pow(order) / 2 } else { 10_i64.pow(order / 2) };
        let mut next = |&grid: &i64| match &mut self.random {
            Some(random) if grid < 1000 => Some(grid + random.random_range(1..=grid)),
            _ => Some(10_i64.pow(grid.ilog10() + 1)).filter(|&finer| finer <= HOPELESS_GRID),
        };
        successors(Some(coarsest), &mut next).skip(1).collect()
    }

    /// The problem and its minimum with the `free` unknowns on the grid, and their values, if that uses no more than
    /// this `share` of the allowance.
    fn pinned(&self, free: &[usize], grid: i64, share: f64) -> Option<(Vec<Term>, Vec<f64>, Vec<Real>)> {
        let (model, values) = (self.task.model, self.values());
        let rounded: Vec<Real> = free.iter().map(|&index| on_grid(values[index], grid)).collect();
        if self.uniform_grid.is_some() {
            return Some((Vec::new(), self.point.clone(), rounded));
        }
        let pin = |(&index, x): (&usize, &Real)| Term::equal(self.conditions.outputs[index], x.to_f64(), 1e4);
        let terms: Vec<Term> = self.terms.iter().copied().chain(free.iter().zip(&rounded).map(pin)).collect();
        let excess =
            |point: &[f64]| ((self.task.cost)(&model.method(point)) - self.least_cost) / self.task.allowance;

        let optimiser = model.optimiser();
        let inside = model.inflated(&self.point, (0.1 / grid as f64).min(0.03 * self.task.allowance));
        let mut point = optimiser.project(&terms, &inside).feasible()?;
        if self.random.is_some() && (share..BEYOND_REPAIR).contains(&excess(&point)) {
            point = optimiser.improve(&terms, &point).feasible()?;
        }
        (excess(&point) <= share).then_some((terms, point, rounded))
    }

    /// Gives the unknowns that are still free as few decimals as will do.
    fn finish(&self, progress: &Progress) -> Option<Coefficients<Real>> {
        let (stages, values) = (self.task.model.request.stages, self.values());
        let forms = &progress.system.forms[self.conditions.entries.clone()];
        let acceptable = |entries: Vec<f64>| {
            let method = Coefficients::from_entries(stages, &entries);
            self.task.model.carries_over(&self.point, &method)
                && (self.task.admissible)(&method)
                && (self.task.cost)(&method) <= self.least_cost + self.task.allowance
        };
        decimal_grids().find_map(|grid| {
            let floats: Vec<f64> =
                values.iter().map(|value| (value * grid as f64).round() / grid as f64).collect();
            if !acceptable(forms.iter().map(|form| form.at(Real::to_f64, &floats)).collect()) {
                return None;
            }
            let rounded: Vec<Real> = values.iter().map(|&value| on_grid(value, grid)).collect();
            let entries: Vec<Real> = forms.iter().map(|form| form.at(Real::clone, &rounded)).collect();
            acceptable(entries.iter().map(Real::to_f64).collect())
                .then(|| Coefficients::from_entries(stages, &entries))
        })
    }
}

/// Powers of ten, as far as floats tell their grids apart.
fn decimal_grids() -> impl Iterator<Item = i64> {
    (0..=15).map(|decimals| 10_i64.pow(decimals))
}

/// The nearest multiple of 1/`grid`.
fn on_grid(value: f64, grid: i64) -> Real {
    Real::from_f64((value * grid as f64).round()).unwrap_or_else(Real::zero) / Real::from(grid)
}
