//! The best member of a two-parameter region.

use super::objective::{Objective, excess, value_at};
use super::{Best, Optimum, Search};
use crate::range::line::Line;
use crate::range::plane::{Arrangement, X, Y, intersect};
use ierk_exact::{Point, Poly, Ratio, Real, Ring, Rounding};

impl Search<'_> {
    /// Every point at which a minimum can lie: corners, and stationary points on curves and off them.
    fn candidates(
        &self,
        objective: &Objective,
        arrangement: &Arrangement,
        in_shadow: impl Fn(&&Point) -> bool,
    ) -> Vec<Point> {
        let gradient = |key: &Ratio| [X, Y].map(|variable| key.derivative_numerator(variable));
        let [along_x, along_y] = gradient(&objective.keys[0]);
        let mut refined = arrangement.with([&along_y]);
        refined.cuts.push(along_x.content(Y));
        for curve in refined.curves.clone() {
            // The next key matters only along a curve on which this one is constant.
            objective.keys.iter().fold(curve, |curve, key| {
                let [along_x, along_y] = gradient(key);
                let tangential =
                    curve.derivative(X).times(&along_y).minus(&curve.derivative(Y).times(&along_x));
                let (level, stationary) = intersect(&curve, &tangential);
                refined.cuts.push(stationary);
                level
            });
        }
        let ties: Vec<Poly> = objective.keys[1..].iter().map(|key| key.derivative_numerator(Y)).collect();
        let admissible = |base: &Point| {
            let (line, marks) = refined.fibre(self.system, base, &ties);
            line.0.into_iter().zip(marks).filter_map(|(point, marked)| marked.then_some(point))
        };
        refined.axis().0.iter().filter(in_shadow).flat_map(admissible).collect()
    }

    pub(super) fn in_plane(
        &self,
        objective: &Objective,
        arrangement: &Arrangement,
        axis: &Line,
        shadow: &[bool],
    ) -> Option<Best> {
        let key = &objective.keys[0];
        let in_shadow = |base: &&Point| shadow[axis.locate(base)];
        let best = objective.least(self.candidates(objective, arrangement, in_shadow))?;
        let (mut lower_bound, of_x_alone) =
            (None, key.numerator().top().max(key.denominator().top()) == Some(X));
        let attained = if of_x_alone {
            Self::infimum(&Objective { keys: vec![key.clone()], ..*objective }, axis, shadow)?.1
        } else {
            let bound = value_at(key, best.simplify()).exact.unwrap_or_else(|| {
                let near = best.approximate(key.numerator(), 96) / best.approximate(key.denominator(), 96);
                lower_bound
                    .insert((&near - near.abs() / Real::from(10).power(24)).round_digits(20, Rounding::Down))
                    .clone()
            });
            let excess = excess(key, &bound);
            let refined = arrangement.with([&excess]);
            let has_lower = |base: &Point| {
                let (line, marks) = refined.fibre(self.system, base, &[]);
                line.0.iter().zip(marks).any(|(point, marked)| marked && point.sign(&excess).is_lt())
            };
            !refined.axis().0.iter().filter(in_shadow).any(has_lower)
        };
        Some(match attained {
            true => {
                Best { lower_bound, ..objective.outcome(Optimum::Attained, self.member(&best), Some(&best)) }
            }
            false => objective.outcome(Optimum::NotAttained, Vec::new(), None),
        })
    }
}
