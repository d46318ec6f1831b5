//! Values of κ and brief verdicts, worded alike in every command.

use crate::maths::TEXT;
use crate::sheet::unbroken;
use crate::{Cell, significant};
use ierk_certify::{Answer, Certification, Curvature, Stability};
use ierk_exact::Real;

/// The number with nothing lost: as a decimal if it is one.
pub(super) fn in_full(number: &Real) -> String {
    let decimal =
        Some(number.to_decimal(20)).filter(|text| Real::from_decimal(text).as_ref() == Some(number));
    decimal.unwrap_or_else(|| TEXT.exact(number))
}

/// As [`in_full`], with at least three digits, since that many were searched.
fn digits(kappa: &Real) -> String {
    let padded =
        Some(significant(kappa.to_f64(), 3)).filter(|text| Real::from_decimal(text).as_ref() == Some(kappa));
    padded.unwrap_or_else(|| in_full(kappa))
}

/// Whether κ is shown in units of ℓ or, with these bounds on G″, as it is.
#[derive(Default)]
pub(super) struct Unit<'a>(Option<&'a Curvature>);

impl<'a> Unit<'a> {
    pub(super) fn new(curvature: &'a Curvature, for_a_problem: bool) -> Self {
        Self((for_a_problem || *curvature != Curvature::default()).then_some(curvature))
    }

    pub(super) fn of(result: &'a Certification) -> Self {
        Self::new(&result.curvature, result.problem.is_some())
    }

    pub(super) fn is_relative(&self) -> bool {
        self.0.is_none()
    }

    pub(super) fn bounds(&self) -> Option<String> {
        self.0.map(|bounds| {
            format!("For any G with {} ≤ G″ ≤ {}", in_full(bounds.low()), in_full(bounds.high()))
        })
    }

    pub(super) fn amount(&self, kappa: &Real) -> String {
        format!("{}{}", digits(kappa), if self.is_relative() { "·ℓ" } else { "" })
    }

    pub(super) fn relation(&self, sign: &str, kappa: &Real) -> String {
        unbroken(&format!("κ {sign} {}", self.amount(kappa)))
    }

    pub(super) fn from(&self, kappa: &Real, and_larger: bool) -> String {
        if and_larger {
            format!("for {}", self.relation("≥", kappa))
        } else {
            format!("at {}", self.relation("=", kappa))
        }
    }
}

pub(super) fn kappa_cell(kappa: Option<&Real>) -> Cell {
    kappa.map_or_else(Cell::empty, |kappa| Cell::number(digits(kappa)))
}

/// The verdict as the end of a sentence about a method.
pub(crate) fn phrase(answer: &Answer) -> String {
    match (&answer.kappa, &answer.unstable_at) {
        (Some(kappa), _) => format!("energy stable {}", Unit::default().from(kappa, true)),
        (None, Some(_)) if answer.for_every_kappa => "can raise the energy at any κ".to_owned(),
        (None, Some(kappa)) if answer.verdict == Stability::Unstable => {
            format!("can raise the energy at any {}", Unit::default().relation("≤", kappa))
        }
        _ => "energy stability undecided".to_owned(),
    }
}

/// The verdict for a column that asks whether a method is energy stable.
pub(crate) fn answer_cell(answer: Option<&Answer>) -> Cell {
    answer.map_or_else(Cell::empty, |answer| {
        Cell::text(match answer.verdict {
            Stability::Stable => "yes",
            Stability::Unstable if answer.for_every_kappa => "no",
            Stability::Unstable => "no (κ ≤ 100ℓ)",
            Stability::Undecided => "undecided",
        })
    })
}

/// The verdict for a column of the least κ/ℓ.
pub(crate) fn least_kappa_cell(answer: Option<&Answer>) -> Cell {
    let Some(answer) = answer else { return Cell::empty() };
    match (answer.verdict, &answer.unstable_at) {
        (Stability::Stable, _) => kappa_cell(answer.kappa.as_ref()),
        (Stability::Unstable, Some(kappa)) if !answer.for_every_kappa => {
            Cell::math(format!("> {}", digits(kappa)), format!("> {}", digits(kappa)))
        }
        (Stability::Unstable, _) => Cell::text("none"),
        (Stability::Undecided, _) => Cell::text("undecided"),
    }
}
