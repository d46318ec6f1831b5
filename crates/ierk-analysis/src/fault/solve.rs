//! One number that repairs everything: found in floats, then made exact and short.

use super::claims::Claims;
use ierk_exact::{Field, Real, Ring, Rounding};
use ierk_family::Tableau;

/// The tableau after a step of this size in one direction.
pub(super) type Line<'a, T> = &'a dyn Fn(&T) -> Option<Tableau<T>>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// Magnified as the residuals are.
    pub(super) size: f64,
    /// The condition that fixed it.
    pivot: usize,
}

/// The steps along a line that remove the residuals of `conditions`. `current` is the value that moves.
pub(super) fn steps(claims: &Claims, line: Line<f64>, current: f64, conditions: &[usize]) -> Vec<Step> {
    let size = |k: usize| claims.residuals[k].abs();
    let largest = conditions.iter().map(|&k| size(k)).fold(0.0, f64::max);
    // The first clear failure has the lowest degree in the step.
    let Some(&pivot) = conditions.iter().find(|&&k| size(k) > claims.noise.max(1e-3 * largest)) else {
        return Vec::new();
    };
    let residual = |step: f64| claims.residuals_of(&line(&step)?, &[pivot]).next();
    let mut steps: Vec<Step> = Vec::new();
    for start in
        [size(pivot).clamp(1e-6, 0.37), -2.0 * current, -1.0, 1.0].into_iter().filter(|&start| start != 0.0)
    {
        let (root, is_linear) = secant(&residual, claims.residuals[pivot], start);
        let is_new = |root: &f64| steps.iter().all(|step| (step.size - root).abs() > 1e-3 * root.abs());
        let fitted = root.filter(is_new).and_then(|root| fitted(claims, line, root, largest, conditions));
        steps.extend(fitted.map(|size| Step { size, pivot }));
        if is_linear || claims.magnification > 1.0 {
            break;
        }
    }
    steps
}

/// A root near 0 or `start`, and whether the function is a straight line.
fn secant(residual: &dyn Fn(f64) -> Option<f64>, at_zero: f64, start: f64) -> (Option<f64>, bool) {
    let (mut old, mut x) = ((0.0, at_zero), start);
    for round in 0..25 {
        let Some(y) = residual(x).filter(|y| y.is_finite()) else { break };
        if y.abs() <= 1e-9 * at_zero.abs() + 1e-15 {
            return (Some(x), round == 1);
        }
        if (y - old.1).abs() <= 1e-9 * at_zero.abs() {
            return (None, round == 0);
        }
        (old, x) = ((x, y), x - y * (x - old.0) / (y - old.1));
    }
    (None, false)
}

/// The least-squares step near `root`, if it leaves no residual worth the name.
fn fitted(claims: &Claims, line: Line<f64>, root: f64, largest: f64, conditions: &[usize]) -> Option<f64> {
    let within = |step: f64, bound: f64| -> Option<Vec<f64>> {
        claims
            .residuals_of(&line(&step)?, conditions)
            .map(|value| (value.abs() <= bound).then_some(value))
            .collect()
    };
    let here = within(root, (300.0 * claims.noise).min(largest).max(claims.noise) + 1e-7 * largest)?;
    let nudge = 1e-7 * root.abs().max(1.0);
    let slopes: Vec<f64> =
        within(root + nudge, f64::MAX)?.iter().zip(&here).map(|(y, x)| (y - x) / nudge).collect();
    let step = root - f64::dot(&slopes, &here) / f64::dot(&slopes, &slopes);
    [step, root].into_iter().find(|&step| within(step, 1.5 * claims.noise).is_some())
}

/// New values for `current`, the shortest first. `others` are numbers that it may be a copy of.
pub(super) fn values(
    claims: &Claims,
    line: Line<Real>,
    current: &Real,
    step: Step,
    others: &[&Real],
) -> Vec<Real> {
    let Some(rough) = Real::from_f64(step.size / claims.magnification) else { return Vec::new() };
    let residual = |size: &Real| {
        Some(claims.values(&line(size)?).of(claims.condition(step.pivot)) - claims.wanted(step.pivot))
    };
    let secant = |x: &Real, y: &Real| {
        let (at_x, at_y) = (residual(x)?, residual(y)?);
        Some(y - (&at_y * (y - x)).checked_div(&(&at_y - at_x))?)
    };
    let is_near = |size: &Real| {
        (size - &rough).abs().to_f64() * claims.magnification <= 1e-6 * step.size.abs() + 100.0 * claims.noise
    };
    // One secant is exact where the condition is linear in the entry. Otherwise each gains digits.
    let exact = secant(&Real::zero(), &Real::one())
        .filter(|size| is_near(size) && residual(size).is_some_and(|rest| rest.is_zero()));
    let refined = || {
        let start = (&rough * Real::ratio(999_999_999, 1_000_000_000), rough.clone());
        let round = |(x, y): (Real, Real), _| {
            secant(&x, &y).map_or((x, y.clone()), |next| (y, next.round_digits(90, Rounding::Nearest)))
        };
        Some((0..5).fold(start, round).1).filter(is_near)
    };
    let centre = current + exact.clone().or_else(refined).unwrap_or_else(|| rough.clone());

    // What lies further off than this cannot pass the exact test.
    let reach = (1e3 * claims.tolerance.to_f64()).min(0.1 * rough.abs().to_f64()).max(1e-80);
    let mut values: Vec<Real> = exact
        .iter()
        .map(|size| current + size)
        .filter(|value| value.bits() <= 2 * current.bits() + 40)
        .collect();
    let copies = others.iter().flat_map(|&other| [other.clone(), -other]);
    values.extend(
        copies
            .filter(|value| {
                (value.to_f64() - centre.to_f64()).abs() <= reach + 1e-14
                    && (value - &centre).abs().to_f64() <= reach
            })
            .take(2),
    );
    // A fraction counts as short if one so simple would not lie this close by chance.
    for digits in [6, 9, 12, 16, 24, 32, 48, 72] {
        let width = Real::one().over(&Real::from(10).power(digits));
        let fraction = Real::simplest_between(&(&centre - &width), &(&centre + &width));
        let is_short = Real::common_denominator([&fraction]).power(2) * &width <= Real::ratio(1, 1000);
        values.extend(
            Some(fraction).filter(|fraction| is_short && (fraction - &centre).abs().to_f64() <= reach),
        );
    }
    values.sort_by_key(Real::bits);
    values.dedup();
    values.truncate(3);
    let digits = (2.0 - claims.tolerance.to_f64().log10()).clamp(10.0, 80.0) as usize;
    values.extend([
        centre.round_digits(digits, Rounding::Nearest),
        (current + rough).round_digits(digits, Rounding::Nearest),
        centre,
    ]);
    values.dedup();
    values
}
