//! Counterexamples with one unknown and round numbers, which a user can type in.

use super::significant;
use crate::check::check_counterexample;
use crate::form::Form;
use crate::{Counterexample, Curvature};
use ierk_exact::{Field, Real, Ring};
use serde::Serialize;

/// The flow u′ = −l·u − G′(u) with G′(u) = `curvature`·u + `force`, and one step of it. The method takes (l + κ)·u
/// implicitly and G′(u) − κ·u explicitly.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Equation<T = Real> {
    /// The step size.
    pub tau: T,
    /// The stabiliser.
    pub kappa: T,
    /// The coefficient of the implicit term.
    pub l: T,
    /// G″.
    pub curvature: T,
    /// G′(0).
    pub force: T,
    /// The value of u at each stage, from the start to the one at which the energy has risen.
    pub stages: Vec<T>,
    /// The energy at each of them.
    pub energies: Vec<T>,
}

impl<T: Field> Equation<T> {
    /// The step, unless a stage has no unique solution.
    fn stepped(form: &Form<T>, [tau, kappa, l, curvature, force, start]: [T; 6]) -> Option<Self> {
        let (stiff, soft, mut u) = (l.plus(&kappa), curvature.minus(&kappa), vec![start]);
        for (i, (a, explicit)) in form.implicit.iter().zip(&form.explicit).enumerate().skip(1) {
            let slope = stiff.times(&T::dot(a, &u)).plus(&soft.times(&T::dot(explicit, &u)));
            let known = u[0].minus(&tau.times(&slope.plus(&force.times(&T::sum(explicit)))));
            let pivot =
                Some(T::one().plus(&tau.times(&a[i]).times(&stiff))).filter(|pivot| !pivot.is_zero())?;
            u.push(known.over(&pivot));
        }
        let half = l.plus(&curvature).over(&T::integer(2));
        let energies = u.iter().map(|u| half.times(u).plus(&force).times(u)).collect();
        Some(Self { tau, kappa, l, curvature, force, stages: u, energies })
    }
}

impl Equation {
    fn counterexample(&self) -> Counterexample {
        let value = |u: &Real| (&self.curvature * u / Real::from(2) + &self.force) * u;
        Counterexample {
            kappa: self.kappa.clone(),
            n: vec![vec![Real::one() / &self.tau]],
            l: vec![vec![self.l.clone()]],
            start: self.stages[..1].to_vec(),
            gradients: self.stages.iter().map(|u| vec![&self.curvature * u + &self.force]).collect(),
            values: self.stages.iter().map(value).collect(),
        }
    }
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
    fn force_and_value<T: Ring>(self, l: &T, push: &T) -> [T; 2] {
        match self {
            Self::Displaced => [T::zero(), T::one()],
            Self::AtRest => [l.negated(), T::one()],
            Self::Pushed => [push.negated(), T::zero()],
        }
    }
}

/// How many numbers to try.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// 1, 2 and 5 times powers of ten, with a rise that shows in three digits.
    Round,
    /// Twenty numbers to a decade, with any rise that floats can see.
    Fine,
}

/// Tenths and powers of ten, the plainest first.
fn numbers(effort: Effort) -> Vec<(f64, i32)> {
    let tenths: &[u8] = match effort {
        Effort::Round => &[10, 20, 50],
        Effort::Fine => &[10, 20, 50, 30, 40, 60, 70, 80, 90, 15, 25, 35, 45, 11, 12, 13, 17, 22, 28, 55],
    };
    let powers = [0, 1, -1, 2, -2, 3, -3, 4, 5, -4, 6, 7, 8];
    powers
        .into_iter()
        .flat_map(|power| tenths.iter().map(move |&tenths| (f64::from(tenths) / 10.0, power)))
        .collect()
}

/// The plainest example with G″ = `second` at this κ.
pub(crate) fn scalar_example(
    form: &Form,
    curvature: &Curvature,
    (kappa, second): (&Real, &Real),
    effort: Effort,
) -> Option<(Counterexample, Equation)> {
    // Rates are tried in a power of ten near the sizes at hand.
    let size = Some(kappa.abs().max(second.abs()).to_f64()).filter(|size| size.is_normal())?;
    let unit = size.log10().floor() as i32;
    let float = |(mantissa, power): (f64, i32), unit: i32| mantissa * 10_f64.powi(power + unit);
    let steps: Vec<f64> = numbers(effort).into_iter().map(|number| float(number, -unit)).collect();
    let rates: Vec<f64> =
        [0.0].into_iter().chain(numbers(effort).into_iter().map(|x| float(x, unit))).collect();
    let by_plainness = (0..steps.len() + rates.len()).flat_map(|sum| (0..=sum).map(move |i| (i, sum - i)));
    let pairs = by_plainness.filter_map(|(i, j)| Some((*steps.get(i)?, *rates.get(j)?)));

    let starts: &[Start] = match (second.is_zero(), form.drifts()) {
        (false, _) => &[Start::Pushed],
        (true, false) => &[Start::Displaced],
        (true, true) => &[Start::AtRest, Start::Displaced],
    };
    let (floats, [float_kappa, float_second]) = (form.floats(), [kappa, second].map(Real::to_f64));
    let push = 10_f64.powi(unit);
    let seems_to_rise = |&(tau, l, start): &(f64, f64, Start)| {
        let [force, u] = start.force_and_value(&l, &push);
        Equation::stepped(&floats, [tau, float_kappa, l, float_second, force, u]).is_some_and(|step| {
            let (before, after) = (step.energies[0], step.energies[form.end()]);
            let size = step.energies.iter().fold(0.0, |size, energy| energy.abs().max(size));
            match (effort, start) {
                (Effort::Fine, Start::AtRest) => l > 0.0 && (step.stages[form.end()] - 1.0).abs() > 1e-14,
                (Effort::Fine, _) => after - before > 1e-12 * size,
                (Effort::Round, _) => after - before > 1e-2 * before.abs().max(size / 1e4),
            }
        })
    };
    let candidates = pairs.flat_map(|(tau, l)| starts.iter().map(move |&start| (tau, l, start)));
    candidates.filter(seems_to_rise).take(20).find_map(|(tau, l, start)| {
        let [tau, l, push] = [tau, l, push].map(|x| significant(x, 2));
        let [force, u] = start.force_and_value(&l, &push);
        let equation = Equation::stepped(form, [tau, kappa.clone(), l, second.clone(), force, u])?;
        let example = equation.counterexample();
        check_counterexample(form, &example, curvature).is_ok().then_some((example, equation))
    })
}
