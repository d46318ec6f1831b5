//! The admissible member with the least slope; ties go to the constant nearest 1.

mod objective;
mod region;

use super::interval::rounded;
use super::line::{Line, runs};
use super::plane::{Arrangement, X};
use super::system::System;
use crate::Rate;
use ierk_exact::{Point, Poly, Real, Rounding};
use objective::{Objective, at_infinity, compare, excess, value_at};
use serde::Serialize;

/// Whether there is a best member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Optimum {
    /// There is one.
    Attained,
    /// Members come ever closer to an infimum that none has.
    NotAttained,
    /// The rate does not depend on the parameters.
    RateIsConstant,
}

/// A real algebraic number.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Value {
    /// The nearest float.
    pub value: f64,
    /// The number in square roots, where such a form was found.
    #[serde(serialize_with = "super::interval::as_expression")]
    pub exact: Option<Real>,
}

/// One parameter of the best member.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The parameter.
    pub name: String,
    /// Its value.
    #[serde(flatten)]
    pub value: Value,
    /// A decimal near it. Together these are an admissible member; `None` where no short ones are.
    pub inward: Option<String>,
}

/// The best member of a family.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Best {
    /// Whether there is one.
    pub optimum: Optimum,
    /// Whether the slope is the same for all values, so that the constant alone decides.
    pub slope_is_constant: bool,
    /// The member. With one parameter and no minimum, the finite end that is approached; otherwise then empty.
    pub member: Vec<Choice>,
    /// The rate there, or its limit.
    pub rate: Option<Rate<Value>>,
    /// Set only where two parameters give a minimum without a closed form. The member is then the best of all
    /// critical points, and what is proved is that no admissible member is below this, just under the member's value.
    pub lower_bound: Option<Real>,
}

/// The search for the best member of one family.
pub(super) struct Search<'a> {
    pub(super) system: &'a System,
    pub(super) names: &'a [String],
    pub(super) digits: usize,
}

impl Search<'_> {
    /// The point's coordinates, with the shortest decimals next to it that are admissible.
    fn member(&self, point: &Point) -> Vec<Choice> {
        let dimension = point.simplify().dimension();
        let corners = (self.digits..self.digits + 20)
            .flat_map(|digits| (0..1 << dimension).map(move |corner| (digits, corner)));
        let decimals = corners.into_iter().find_map(|(digits, corner): (usize, usize)| {
            let rounding =
                |variable: usize| if corner >> variable & 1 == 0 { Rounding::Up } else { Rounding::Down };
            let near: Vec<Real> = (0..dimension)
                .map(|variable| rounded(point, variable, digits, rounding(variable), false))
                .collect();
            let admitted = self
                .system
                .admits(&near.iter().fold(Point::default(), |point, value| point.with(value.clone())));
            admitted.then(|| near.iter().map(|value| value.to_decimal(digits)).collect::<Vec<_>>())
        });
        let choice = |(variable, name): (usize, &String)| Choice {
            name: name.clone(),
            value: value_at(&Poly::variable(variable).into(), point),
            inward: decimals.as_ref().map(|decimals| decimals[variable].clone()),
        };
        self.names.iter().enumerate().map(choice).collect()
    }

    /// For a non-empty range of one parameter, or of two.
    pub(super) fn best(
        &self,
        line: &Line,
        admissible: &[bool],
        arrangement: Option<&Arrangement>,
    ) -> Option<Best> {
        let objective = Objective::new(self.system.rate.as_ref()?);
        match (objective.keys.is_empty(), arrangement) {
            (true, _) => {
                Some(objective.outcome(Optimum::RateIsConstant, Vec::new(), Some(&Point::default())))
            }
            (false, None) => self.on_line(&objective, line, admissible),
            (false, Some(arrangement)) => self.in_plane(&objective, arrangement, line, admissible),
        }
    }

    /// The infimum of a function of x over runs of cells is at a stationary point or at an end. Gives the best
    /// finite place, whether that belongs to a run, and whether infinity is better still.
    fn infimum(objective: &Objective, line: &Line, admissible: &[bool]) -> Option<(Point, bool, bool)> {
        let key = &objective.keys[0];
        let stationary = Point::default().roots([&key.derivative_numerator(X)]);
        let mut inside: Vec<Point> =
            stationary.into_iter().filter(|point| admissible[line.locate(point)]).collect();
        let (mut open, mut unbounded) = (Vec::new(), false);
        for run in runs(admissible.iter().copied()) {
            let edges = line.edges(&run);
            inside.extend_from_slice(&line.0[run]);
            let finite = |point: &&Point| point.sign(key.denominator()).is_ne();
            open.extend(
                edges
                    .iter()
                    .flatten()
                    .filter(|edge| !edge.closed)
                    .map(|edge| &line.0[edge.root])
                    .filter(finite)
                    .cloned(),
            );
            unbounded |= edges.iter().any(Option::is_none);
        }
        let attained = objective.least(inside)?;
        let lower = open
            .into_iter()
            .filter(|end| compare(key, end, &attained).is_lt())
            .min_by(|a, b| compare(key, a, b));
        let (is_attained, best) = (lower.is_none(), lower.unwrap_or(attained));
        let far = at_infinity(key)
            .filter(|_| unbounded)
            .is_some_and(|limit| best.sign(&excess(key, &limit)).is_gt());
        Some((best, is_attained && !far, far))
    }

    fn on_line(&self, objective: &Objective, line: &Line, admissible: &[bool]) -> Option<Best> {
        Some(match Self::infimum(objective, line, admissible)? {
            (_, _, true) => {
                let limit = |function| {
                    at_infinity(function).map(|limit| Value { value: limit.to_f64(), exact: Some(limit) })
                };
                let rate = limit(&objective.rate.constant)
                    .zip(limit(&objective.rate.slope))
                    .map(|(constant, slope)| Rate { constant, slope });
                Best { rate, ..objective.outcome(Optimum::NotAttained, Vec::new(), None) }
            }
            (point, attained, _) => {
                let optimum = if attained { Optimum::Attained } else { Optimum::NotAttained };
                objective.outcome(optimum, self.member(&point), Some(&point))
            }
        })
    }
}
