//! A family's energy test as a tape, and what one run of it proves.

use super::Outcome;
use super::tape::{Recorder, Tape, Traced};
use crate::energy::class::{Demand, demands, weight_gaps, with_final_stage};
use crate::energy::definiteness::{decide, pivots, proved};
use crate::energy::quotient::{Quotient, map, quotients, symmetric_part};
use crate::symbolic::Symbolic;
use crate::{Error, Matrix, Rate, Reason};
use ierk_exact::{Ball, Enclosure, Field, Point, Real, Ring};
use ierk_family::{Domain, Family};

struct Tracing<'a> {
    names: &'a [String],
    recorder: Recorder,
    /// The family is defined where none of these can be zero.
    guards: Vec<usize>,
}

impl Domain for Tracing<'_> {
    type Value = Traced;

    fn constant(&mut self, value: &Real) -> Traced {
        Traced::Known(value.clone())
    }

    fn parameter(&mut self, name: &str) -> Option<Traced> {
        self.names.iter().position(|known| known == name).map(|index| self.recorder.input(index))
    }

    fn divide(&mut self, dividend: &Traced, divisor: &Traced) -> Result<Traced, String> {
        match divisor.known() {
            Some(number) if number.is_zero() => return Err("division by zero".to_owned()),
            Some(_) => {}
            None => self.guards.push(self.recorder.slot(divisor)),
        }
        Ok(dividend.over(divisor))
    }

    fn sqrt(&mut self, radicand: &Traced) -> Result<Traced, String> {
        if let Some(number) = radicand.known() {
            return number
                .sqrt()
                .map(Traced::Known)
                .ok_or_else(|| "square root of a negative number".to_owned());
        }
        let root = self.recorder.sqrt(radicand);
        self.guards.push(self.recorder.slot(&root));
        Ok(root)
    }

    fn admit(&mut self, value: &Traced) -> Result<(), String> {
        value.known().map_or(Ok(()), super::admit)
    }
}

/// Where S(D) and its pivots are found after a run.
pub(super) struct MatrixSlots {
    pub(super) symmetric: Matrix<usize>,
    pub(super) pivots: Vec<usize>,
    /// Whether it is semi-definite, if it is the same matrix at every point.
    pub(super) constant: Option<bool>,
}

impl MatrixSlots {
    fn new(quotient: &Quotient<Traced>, recorder: &Recorder) -> Self {
        let symmetric = symmetric_part(&quotient.solved());
        let known: Option<Matrix<Real>> =
            symmetric.iter().map(|row| row.iter().map(|x| x.known().cloned()).collect()).collect();
        let constant = known
            .map(|known| decide(&map(&known, |x| x.clone().into()), &Point::default()).0.is_semidefinite());
        let slot = |value: &Traced| recorder.slot(value);
        Self {
            symmetric: map(&symmetric, slot),
            pivots: pivots(symmetric).iter().map(slot).collect(),
            constant,
        }
    }

    #[inline]
    fn is_semidefinite(&self, at: &impl Fn(usize) -> Ball) -> Option<bool> {
        let diagonal = self.symmetric.iter().enumerate().map(|(k, row)| at(row[k]));
        self.constant.or_else(|| proved(self.pivots.iter().map(|&slot| at(slot)), diagonal))
    }
}

pub(super) struct Program {
    pub(super) tape: Tape,
    guards: Vec<usize>,
    /// The weights are the last rows where these are within the tolerance.
    weight_gaps: Vec<usize>,
    demands: Vec<(Demand, usize)>,
    tolerance: Ball,
    /// `None` when the theory covers no point.
    pub(super) energy: Option<([MatrixSlots; 2], Rate<usize>)>,
}

impl Program {
    pub(super) fn new(family: &Family, names: &[String], tolerance: &Real) -> Result<Self, Error> {
        let mut tracing = Tracing { names, recorder: Recorder::new(names.len()), guards: Vec::new() };
        let mut tableau = family.evaluate(&mut tracing)?;
        let Tracing { recorder, guards, .. } = tracing;
        // Floats cannot see that a difference vanishes identically; algebra can, where it applies.
        let symbolic = Symbolic::new(family, names, &Real::zero()).ok();
        let row_sums = symbolic
            .as_ref()
            .map(|symbolic| crate::order::row_sum_gaps(&symbolic.tableau))
            .unwrap_or_default();

        let mut gaps: Vec<Traced> = tableau.parts().flat_map(|(_, part)| weight_gaps(part)).collect();
        if gaps.iter().filter_map(Traced::known).any(|gap| gap.abs() > *tolerance) {
            (tableau, gaps) = (with_final_stage(&tableau), Vec::new());
        }
        gaps.retain(|gap| {
            gap.known().is_none()
                && symbolic.as_ref().is_none_or(|symbolic| !symbolic.weight_gaps().is_empty())
        });
        let (mut open, mut covered) = (Vec::new(), true);
        for (demand, value, reason) in demands(&tableau) {
            match (value.known(), reason) {
                (Some(number), _) => covered &= demand.is_met(number, tolerance),
                (_, Reason::RowSumsDiffer(stage)) if row_sums.get(stage - 1).is_some_and(Ring::is_zero) => {}
                _ => open.push((demand, recorder.slot(&value))),
            }
        }
        let energy = covered.then(|| quotients(&tableau)).map(|both| {
            let Rate { constant, slope } = Rate::of(&both);
            let rate = Rate { constant: recorder.slot(&constant), slope: recorder.slot(&slope) };
            (both.each_ref().map(|quotient| MatrixSlots::new(quotient, &recorder)), rate)
        });
        let weight_gaps = gaps.iter().map(|gap| recorder.slot(gap)).collect();
        Ok(Self {
            guards,
            weight_gaps,
            demands: open,
            tolerance: tolerance.to_ball(),
            energy,
            tape: recorder.finish(),
        })
    }

    /// One more than on the tape where the weights may become a stage at some points.
    pub(super) fn matrix_size(&self) -> usize {
        self.energy
            .as_ref()
            .map_or(0, |([d_e, _], _)| d_e.pivots.len() + usize::from(!self.weight_gaps.is_empty()))
    }

    /// The outcome at one point, if the error bounds leave no doubt. `at` reads a slot.
    #[inline]
    pub(super) fn outcome(&self, at: impl Fn(usize) -> Ball) -> Option<Outcome> {
        let is_nonzero = |slot: usize| at(slot).sign().map(|sign| sign.is_ne());
        let is_small = |slot: usize| {
            let [above, below] =
                [at(slot), at(slot).negated()].map(|side| side.minus(&self.tolerance).sign());
            Some(above?.is_le() && below?.is_le())
        };
        if !self.guards.iter().all(|&slot| is_nonzero(slot) == Some(true)) {
            return None;
        }
        let Some(([d_e, d_ei], _)) = &self.energy else { return Some(Outcome::NotApplicable) };
        for &(demand, slot) in &self.demands {
            let met = match demand {
                Demand::Zero => !is_nonzero(slot)?,
                Demand::NotZero => is_nonzero(slot)?,
                Demand::WithinTolerance => is_small(slot)?,
            };
            if !met {
                return Some(Outcome::NotApplicable);
            }
        }
        if !self.weight_gaps.iter().all(|&slot| is_small(slot) == Some(true)) {
            return None;
        }
        match [d_e, d_ei].map(|matrix| matrix.is_semidefinite(&at)) {
            [Some(true), Some(true)] => Some(Outcome::Stable),
            [Some(false), _] | [_, Some(false)] => Some(Outcome::NotSemidefinite),
            _ => None,
        }
    }
}
