//! A family's energy test as a tape, and what one run of it proves.

use super::Outcome;
use super::affine::Affine;
use super::recorder::{Recorder, Traced};
use super::tape::Tape;
use crate::energy::class::{Demand, demands, weight_gaps, with_final_stage};
use crate::energy::definiteness::{decide, eliminate};
use crate::energy::quotient::{Quotient, map, quotients, symmetric_part};
use crate::symbolic::Symbolic;
use crate::{Error, Matrix, Rate, Reason};
use ierk_exact::{Ball, Enclosure, Field, Point, Real, Ring};
use ierk_family::{Domain, Family};
use std::cmp::Ordering;

struct Tracing<'a> {
    /// The scanned parameters, each with its value where that is fixed.
    inputs: &'a [(String, Option<Real>)],
    recorder: Recorder,
    /// The family is defined where none of these can be zero.
    guards: Vec<usize>,
}

impl<'a> Tracing<'a> {
    fn new(inputs: &'a [(String, Option<Real>)]) -> Self {
        Self { inputs, recorder: Recorder::new(inputs.len()), guards: Vec::new() }
    }
}

/// Whether these values leave a coefficient without one, whatever the other inputs are.
pub(super) fn is_undefined(family: &Family, inputs: &[(String, Option<Real>)]) -> bool {
    family.evaluate(&mut Tracing::new(inputs)).is_err()
}

/// The quantity whose sign a run of the tape left open.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub(super) slot: usize,
    pub(super) subject: Subject,
}

/// What a doubtful quantity decides.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    /// Whether the family has a value.
    Pole,
    /// Whether the theory covers it, and in which form.
    Class,
    /// Whether a matrix is definite. All else is settled.
    Pivot,
}

impl Domain for Tracing<'_> {
    type Value = Traced;

    fn constant(&mut self, value: &Real) -> Traced {
        Traced::Known(value.clone())
    }

    fn parameter(&mut self, name: &str) -> Option<Traced> {
        let index = self.inputs.iter().position(|(known, _)| known == name)?;
        Some(self.inputs[index].1.clone().map_or_else(|| self.recorder.input(index), Traced::Known))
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

/// The lower triangle of a quotient. Dividing each entry at once keeps enclosures narrower than [`Quotient::solved`].
fn substituted(quotient: &Quotient<Traced>) -> Matrix<Traced> {
    let mut solved: Matrix<Traced> = Vec::new();
    for (i, (divisor, dividend)) in quotient.divisor.iter().zip(&quotient.dividend).enumerate() {
        let entry = |j: usize| {
            let earlier = (j..i).map(|k| divisor[k].times(&solved[k][j]));
            earlier.fold(dividend[j].clone(), |sum, term| sum.minus(&term)).over(&divisor[i])
        };
        solved.push((0..=i).map(entry).collect());
    }
    solved
}

/// Where S(D) and its pivots are found after a run.
pub(super) struct MatrixSlots {
    pub(super) symmetric: Matrix<usize>,
    pub(super) pivots: Vec<usize>,
    /// For each pivot, what a semi-definite matrix cannot have negative once the earlier pivots are positive.
    refuting: Vec<Vec<usize>>,
    /// Whether it is semi-definite, if it is the same matrix at every point.
    pub(super) constant: Option<bool>,
}

impl MatrixSlots {
    fn new(quotient: &Quotient<Traced>, recorder: &Recorder) -> Self {
        let mut symmetric = symmetric_part(&substituted(quotient));
        let known: Option<Matrix<Real>> =
            symmetric.iter().map(|row| row.iter().map(|x| x.known().cloned()).collect()).collect();
        let constant = known
            .map(|known| decide(&map(&known, |x| x.clone().into()), &Point::default()).0.is_semidefinite());
        let entries = map(&symmetric, |value| recorder.slot(value));
        let (mut pivots, mut refuting) = (Vec::new(), Vec::new());
        for k in 0..symmetric.len() {
            let pivot = &symmetric[k][k];
            // This minor needs no division by the pivot, and is negative where that is near zero.
            let minor = symmetric.get(k + 1).map(|next| pivot.times(&next[k + 1]).minus(&next[k].power(2)));
            let diagonal = (k..symmetric.len()).map(|i| &symmetric[i][i]);
            refuting.push(diagonal.chain(&minor).map(|value| recorder.slot(value)).collect());
            pivots.push(recorder.slot(pivot));
            eliminate(&mut symmetric, k);
        }
        Self { symmetric: entries, pivots, refuting, constant }
    }

    #[inline]
    fn is_semidefinite(&self, at: &impl Fn(usize) -> Ball) -> Result<bool, Doubt> {
        if let Some(answer) = self.constant {
            return Ok(answer);
        }
        let has_sign = |slot: usize, sign: Ordering| at(slot).sign() == Some(sign);
        let Some(k) = self.pivots.iter().position(|&slot| !has_sign(slot, Ordering::Greater)) else {
            return Ok(true);
        };
        match self.refuting[k].iter().any(|&slot| has_sign(slot, Ordering::Less)) {
            true => Ok(false),
            false => Err(Doubt { slot: self.pivots[k], subject: Subject::Pivot }),
        }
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
        let inputs: Vec<_> = names.iter().map(|name| (name.clone(), None)).collect();
        let mut tracing = Tracing::new(&inputs);
        let mut tableau = family.evaluate(&mut tracing)?;
        let Tracing { recorder, mut guards, .. } = tracing;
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
        guards.sort_unstable();
        guards.dedup();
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

    /// The outcome at every point of the input balls, if the error bounds leave no doubt. `at` reads a slot.
    #[inline]
    pub(super) fn outcome(&self, at: impl Fn(usize) -> Ball) -> Result<Outcome, Doubt> {
        let is_nonzero = |slot: usize| at(slot).sign().map(|sign| sign.is_ne());
        let is_small = |slot: usize| {
            let [above, below] =
                [at(slot), at(slot).negated()].map(|side| side.minus(&self.tolerance).sign());
            Some(above?.is_le() && below?.is_le())
        };
        if let Some(&slot) = self.guards.iter().find(|&&slot| is_nonzero(slot) != Some(true)) {
            return Err(Doubt { slot, subject: Subject::Pole });
        }
        if self.energy.is_none() {
            return Ok(Outcome::NotApplicable);
        }
        for &(demand, slot) in &self.demands {
            let met = match demand {
                Demand::Zero => is_nonzero(slot).map(|nonzero| !nonzero),
                Demand::NotZero => is_nonzero(slot),
                Demand::WithinTolerance => is_small(slot),
            };
            if !met.ok_or(Doubt { slot, subject: Subject::Class })? {
                return Ok(Outcome::NotApplicable);
            }
        }
        if let Some(&slot) = self.weight_gaps.iter().find(|&&slot| is_small(slot) != Some(true)) {
            return Err(Doubt { slot, subject: Subject::Class });
        }
        self.definiteness(at)
    }

    /// The outcome where the theory applies. It reads only signs.
    #[inline]
    pub(super) fn definiteness(&self, at: impl Fn(usize) -> Ball) -> Result<Outcome, Doubt> {
        let mut outcome = Ok(Outcome::Stable);
        for matrix in self.energy.iter().flat_map(|(both, _)| both) {
            match matrix.is_semidefinite(&at) {
                Ok(true) => {}
                Ok(false) => return Ok(Outcome::NotSemidefinite),
                Err(doubt) => outcome = outcome.and(Err(doubt)),
            }
        }
        outcome
    }

    fn rate_slots(&self) -> &Rate<usize> {
        &self.energy.as_ref().expect("only points with matrices have a rate").1
    }

    #[inline]
    pub(super) fn rate(&self, at: impl Fn(usize) -> Ball) -> Rate<f64> {
        let slots = self.rate_slots();
        Rate { constant: at(slots.constant).middle(), slope: at(slots.slope).middle() }
    }

    /// What the best point has least of: the slope, or where that never changes, the constant's distance from 1.
    #[inline]
    pub(super) fn merit<const P: usize>(&self, form: impl Fn(usize) -> Affine<P>) -> Affine<P> {
        let Rate { constant, slope } = *self.rate_slots();
        match self.tape.inputs_of(slope) {
            0 => form(constant).minus(&Affine::constant(Ball::one())).abs(),
            _ => form(slope),
        }
    }

    /// The inputs of the slope, as in [`Tape::inputs_of`].
    pub(super) fn merit_axes(&self) -> u64 {
        self.tape.inputs_of(self.rate_slots().slope)
    }

    /// The inputs of the slope or the constant.
    pub(super) fn rate_axes(&self) -> u64 {
        self.merit_axes() | self.tape.inputs_of(self.rate_slots().constant)
    }
}
