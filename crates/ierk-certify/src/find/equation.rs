//! A gradient flow with one unknown, which a user can type in.

use crate::Counterexample;
use crate::form::Form;
use ierk_exact::{Field, Real, Ring};
use serde::Serialize;

/// The flow u′ = −l·u − G′(u) with G′(u) = `curvature`·u + `force` + `fold`·|u − `kink`|, and one step of it. The
/// method takes (l + κ)·u implicitly and G′(u) − κ·u explicitly.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Equation<T = Real> {
    /// The step size.
    pub tau: T,
    /// The stabiliser.
    pub kappa: T,
    /// The coefficient of the implicit term.
    pub l: T,
    /// G″, or its mean on the two sides of the kink.
    pub curvature: T,
    /// The constant term of G′.
    pub force: T,
    /// Half the jump of G″ at the kink.
    pub fold: T,
    /// Where G″ jumps.
    pub kink: T,
    /// The value of u at each stage, from the start to the one at which the energy has risen.
    pub stages: Vec<T>,
    /// The energy at each of them.
    pub energies: Vec<T>,
}

impl<T: Field + PartialOrd> Equation<T> {
    /// The step, unless a stage has no unique solution.
    pub(super) fn stepped(
        form: &Form<T>,
        [tau, kappa, l, curvature, force, fold, kink, start]: [T; 8],
    ) -> Option<Self> {
        let mut step =
            Self { tau, kappa, l, curvature, force, fold, kink, stages: vec![start], energies: Vec::new() };
        let (stiff, mut soft) = (step.l.plus(&step.kappa), Vec::new());
        for (i, (a, explicit)) in form.implicit.iter().zip(&form.explicit).enumerate().skip(1) {
            let u = &step.stages;
            soft.push(step.gradient(&u[i - 1]).minus(&step.kappa.times(&u[i - 1])));
            let slope = stiff.times(&T::dot(a, u)).plus(&T::dot(explicit, &soft));
            let pivot =
                Some(T::one().plus(&step.tau.times(&a[i]).times(&stiff))).filter(|pivot| !pivot.is_zero())?;
            step.stages.push(u[0].minus(&step.tau.times(&slope)).over(&pivot));
        }
        let energy = |u: &T| step.l.times(u).times(u).over(&T::integer(2)).plus(&step.value(u));
        step.energies = step.stages.iter().map(energy).collect();
        Some(step)
    }

    fn folded(&self, u: &T) -> T {
        self.fold.times(&if *u < self.kink { self.kink.minus(u) } else { u.minus(&self.kink) })
    }

    fn gradient(&self, u: &T) -> T {
        self.curvature.times(u).plus(&self.force).plus(&self.folded(u))
    }

    fn value(&self, u: &T) -> T {
        let doubled = self.curvature.times(u).times(u).plus(&self.folded(u).times(&u.minus(&self.kink)));
        doubled.over(&T::integer(2)).plus(&self.force.times(u))
    }
}

impl Equation {
    pub(super) fn counterexample(&self) -> Counterexample {
        Counterexample {
            kappa: self.kappa.clone(),
            n: vec![vec![Real::one() / &self.tau]],
            l: vec![vec![self.l.clone()]],
            start: self.stages[..1].to_vec(),
            gradients: self.stages.iter().map(|u| vec![self.gradient(u)]).collect(),
            values: self.stages.iter().map(|u| self.value(u)).collect(),
        }
    }
}
