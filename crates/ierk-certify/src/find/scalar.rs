//! Looks for a counterexample with one unknown and round numbers.

use super::{Equation, significant};
use crate::check::check_counterexample;
use crate::form::Form;
use crate::{Counterexample, Curvature};
use ierk_exact::{Real, Ring};

/// What kind of function G is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Linear,
    /// G″ is one of its bounds.
    Quadratic,
    /// G″ jumps from one bound to the other.
    Kinked,
}

/// How many numbers to try.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// 1, 2 and 5 times powers of ten, with a rise that shows in a few digits.
    Round,
    /// Twenty numbers to a decade, with any rise that floats can see.
    Fine,
}

#[derive(Clone, Copy)]
enum Start {
    /// At 1, with the minimum of the energy at 0.
    Displaced,
    /// At the minimum, which a step may leave where row sums differ.
    AtRest,
    /// At 0, under a force. The implicit first column then plays no part, so neither does a repair of it.
    Pushed,
}

impl Start {
    /// The numbers of [`Equation::stepped`].
    fn numbers<T: Ring>(
        self,
        [tau, l, push, kink, distance]: [T; 5],
        [kappa, curvature, fold]: [T; 3],
    ) -> [T; 8] {
        let (force, u) = match self {
            Self::Displaced => (T::zero(), T::one()),
            Self::AtRest => (l.plus(&curvature).negated(), T::one()),
            Self::Pushed => (push.plus(&fold.times(&distance)).negated(), T::zero()),
        };
        [tau, kappa, l, curvature, force, fold, kink, u]
    }

    fn shows_a_rise(self, step: &Equation<f64>, effort: Effort) -> bool {
        let end = step.stages.len() - 1;
        let (before, after) = (step.energies[0], step.energies[end]);
        let size = step.energies.iter().fold(0.0, |size, energy| energy.abs().max(size));
        match (effort, self) {
            (Effort::Fine, Self::AtRest) => {
                step.l + step.curvature > 0.0 && (step.stages[end] - 1.0).abs() > 1e-14
            }
            (Effort::Fine, _) => after - before > 1e-12 * size,
            (Effort::Round, _) => after - before > 1e-2 * before.abs().max(size / 1e4),
        }
    }
}

/// Pairs of a step size and a rate l, the plainest first, for rates of about 10^`unit`.
fn steps_and_rates(effort: Effort, unit: i32) -> impl Iterator<Item = (f64, f64)> {
    let tenths: &[u8] = match effort {
        Effort::Round => &[10, 20, 50],
        Effort::Fine => &[10, 20, 50, 30, 40, 60, 70, 80, 90, 15, 25, 35, 45, 11, 12, 13, 17, 22, 28, 55],
    };
    let around = |unit: i32| {
        let decade =
            move |power: i32| tenths.iter().map(move |&x| f64::from(x) * 10_f64.powi(power + unit - 1));
        [0, 1, -1, 2, -2, 3, -3, 4, 5, -4, 6, 7, 8].into_iter().flat_map(decade)
    };
    let (steps, rates): (Vec<f64>, Vec<f64>) =
        (around(-unit).collect(), [0.0].into_iter().chain(around(unit)).collect());
    let by_plainness = (0..steps.len() + rates.len()).flat_map(|sum| (0..=sum).map(move |i| (i, sum - i)));
    by_plainness.filter_map(move |(i, j)| Some((*steps.get(i)?, *rates.get(j)?)))
}

/// Round places for a kink: at the stages of a step without one, and halfway between them.
fn kinks(smooth: &Equation<f64>, effort: Effort) -> Vec<f64> {
    let round = |x: f64| {
        let unit = 10_f64.powf(x.abs().log10().floor() - f64::from(effort == Effort::Fine));
        (x / unit).round() * unit
    };
    let places = smooth.stages.windows(2).flat_map(|pair| [(pair[0] + pair[1]) / 2.0, pair[1]]);
    places.filter(|x| x.is_normal()).map(round).collect()
}

/// The plainest example of this shape at this κ.
pub(crate) fn scalar_example(
    form: &Form,
    bounds: &Curvature,
    kappa: &Real,
    (shape, effort): (Shape, Effort),
) -> Option<(Counterexample, Equation)> {
    let [mean, half] = [&bounds.high + &bounds.low, &bounds.high - &bounds.low].map(|x| x / Real::from(2));
    let (functions, start) = match shape {
        Shape::Linear => (vec![[Real::zero(), Real::zero()]], Start::Displaced),
        Shape::Quadratic => {
            (vec![[bounds.high.clone(), Real::zero()], [bounds.low.clone(), Real::zero()]], Start::Pushed)
        }
        Shape::Kinked => (vec![[mean.clone(), half.clone()], [mean, -half]], Start::Pushed),
    };
    let at_rest = (form.drifts() && shape != Shape::Kinked).then_some(Start::AtRest);
    let starts: Vec<Start> = at_rest.into_iter().chain([start]).collect();
    let size = if shape == Shape::Linear { kappa.clone() } else { kappa.clone().max(bounds.lipschitz()) };
    let unit = Some(size.to_f64()).filter(|size| size.is_normal())?.log10().floor() as i32;
    let (floats, push) = (form.floats(), 10_f64.powi(unit));
    functions.into_iter().find_map(|[curvature, fold]| {
        let exact = [kappa.clone(), curvature, fold];
        let [kappa, curvature, fold] = exact.each_ref().map(Real::to_f64);
        let seems_to_rise = |(tau, l, start): (f64, f64, Start)| {
            let trial = |kink: f64| [tau, l, push, kink, kink.abs()];
            let step = |kink: f64, fold: f64| {
                Equation::stepped(&floats, start.numbers(trial(kink), [kappa, curvature, fold]))
            };
            let kinks = if shape == Shape::Kinked { kinks(&step(0.0, 0.0)?, effort) } else { vec![0.0] };
            let rises = |&kink: &f64| step(kink, fold).is_some_and(|step| start.shows_a_rise(&step, effort));
            kinks.into_iter().find(rises).map(|kink| (start, trial(kink)))
        };
        let trials = steps_and_rates(effort, unit)
            .flat_map(|(tau, l)| starts.iter().map(move |&start| (tau, l, start)));
        trials.filter_map(seems_to_rise).take(20).find_map(|(start, trial)| {
            let equation =
                Equation::stepped(form, start.numbers(trial.map(|x| significant(x, 2)), exact.clone()))?;
            let example = equation.counterexample();
            check_counterexample(form, &example, bounds).is_ok().then_some((example, equation))
        })
    })
}
