//! The residuals of one order, each computed no more precisely than its verdicts need.
//!
//! A float with an error bound settles most. A 256-bit interval settles the tiny residuals of rounded coefficients.
//! Only what may be zero, or equal to the tolerance, is computed exactly.

use super::ElementaryWeights;
use crate::Trees;
use ierk_exact::{Ball, Enclosure, Field, Interval, Real, Ring};
use ierk_family::Tableau;

const INTERVAL_BITS: u64 = 256;
/// A residual is known to this fraction of the largest one of its order.
const ACCURACY: f64 = 1e-9;

/// One residual.
#[derive(Clone, Debug)]
pub(super) enum Residual {
    /// A float that is close to it, and whether it is certainly within the tolerance or certainly not.
    Near(f64, bool),
    Exact(Box<Real>),
}

impl Residual {
    pub(super) fn to_f64(&self) -> f64 {
        match self {
            Self::Near(value, _) => *value,
            Self::Exact(value) => value.to_f64(),
        }
    }

    /// Whether it is known to be zero. An order whose residuals are all zero has only such.
    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Exact(value) if value.is_zero())
    }

    pub(super) fn is_within(&self, tolerance: &Real) -> bool {
        match self {
            Self::Near(_, within) => *within,
            Self::Exact(value) => value.abs() <= *tolerance,
        }
    }
}

pub(super) struct Residuals<'a> {
    tableau: &'a Tableau,
    tolerance: &'a Real,
    balls: ElementaryWeights<Ball>,
    intervals: Option<ElementaryWeights<Interval>>,
    /// The coefficients times `denominator`, so that no fraction is reduced along the way.
    integers: Option<ElementaryWeights<Real>>,
    denominator: Real,
}

/// Marks each pending residual that its enclosure settles, and returns the others.
fn settle(
    balls: Vec<(usize, Ball)>,
    tolerance: Ball,
    largest: &mut f64,
    settled: &mut [Option<Residual>],
) -> Vec<usize> {
    *largest = balls.iter().map(|(_, ball)| ball.middle().abs() - ball.radius()).fold(*largest, f64::max);
    let mut pending = Vec::new();
    for (position, ball) in balls {
        let outside = [ball.minus(&tolerance), ball.negated().minus(&tolerance)].map(|excess| excess.sign());
        let within = match outside {
            [Some(above), Some(below)] => Some(above.is_le() && below.is_le()),
            _ => None,
        };
        match within.filter(|_| ball.radius() < ACCURACY * *largest) {
            Some(within) => settled[position] = Some(Residual::Near(ball.middle(), within)),
            None => pending.push(position),
        }
    }
    pending
}

impl<'a> Residuals<'a> {
    pub(super) fn new(tableau: &'a Tableau, tolerance: &'a Real) -> Self {
        let entries = tableau.parts().flat_map(|(_, part)| part.a.iter().flatten().chain(&part.b));
        let denominator = Real::common_denominator(entries);
        let balls = ElementaryWeights::new(tableau.map(Real::to_ball));
        Self { tableau, tolerance, balls, intervals: None, integers: None, denominator }
    }

    /// Whether the exact residuals of this order are as cheap as intervals, and short enough to show.
    pub(super) fn are_short(&self, order: usize) -> bool {
        self.denominator.bits() * order as u64 <= INTERVAL_BITS
    }

    pub(super) fn exact(&mut self, trees: &Trees, index: usize, order: usize) -> Real {
        let weights = self
            .integers
            .get_or_insert_with(|| ElementaryWeights::new(self.tableau.map(|x| x * &self.denominator)));
        let (density, scale) =
            (Real::from(trees.tree(index).density as i64), self.denominator.power(order as u32));
        (weights.weight(trees, index) * &density - &scale) / (scale * density)
    }

    pub(super) fn of_order(&mut self, trees: &Trees, order: usize) -> Vec<Residual> {
        let indices = trees.of_order(order);
        let density = |index: usize| trees.tree(index).density as i64;
        let (tolerance, mut largest) = (self.tolerance.to_ball(), 0.0);
        let mut settled = vec![None; indices.len()];

        let ball =
            |index| self.balls.weight(trees, index).minus(&Ball::one().over(&Ball::integer(density(index))));
        let balls = indices.clone().map(ball).enumerate().collect();
        let pending = settle(balls, tolerance, &mut largest, &mut settled);

        if !pending.is_empty() && !self.are_short(order) {
            let to_intervals = || ElementaryWeights::new(self.tableau.map(|x| x.to_interval(INTERVAL_BITS)));
            let weights = self.intervals.get_or_insert_with(to_intervals);
            let narrow = |position: usize| {
                let index = indices.start + position;
                let wanted = Real::ratio(1, density(index)).to_interval(INTERVAL_BITS);
                (position, weights.weight(trees, index).minus(&wanted).to_ball())
            };
            settle(pending.into_iter().map(narrow).collect(), tolerance, &mut largest, &mut settled);
        }
        let mut exact = |index| Residual::Exact(Box::new(self.exact(trees, index, order)));
        settled.into_iter().zip(indices).map(|(known, index)| known.unwrap_or_else(|| exact(index))).collect()
    }
}
