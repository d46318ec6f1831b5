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

/// The greatest size that one of the residuals certainly has.
fn largest(balls: &[Ball]) -> f64 {
    balls.iter().map(|ball| ball.middle().abs() - ball.radius()).fold(0.0, f64::max)
}

/// Whether a residual is within the tolerance, if its enclosure says so and is narrow beside the largest residual.
fn settled(ball: Ball, tolerance: Ball, largest: f64) -> Option<bool> {
    let [above, below] = [ball, ball.negated()].map(|side| side.minus(&tolerance).sign());
    Some(above?.is_le() & below?.is_le()).filter(|_| ball.radius() < ACCURACY * largest)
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
        let tolerance = self.tolerance.to_ball();
        let ball =
            |index| self.balls.weight(trees, index).minus(&Ball::one().over(&Ball::integer(density(index))));
        let mut balls: Vec<Ball> = indices.clone().map(ball).collect();

        let mut size = largest(&balls);
        if !self.are_short(order) {
            let to_intervals = || ElementaryWeights::new(self.tableau.map(|x| x.to_interval(INTERVAL_BITS)));
            let is_open = |(ball, _): &(&mut Ball, usize)| settled(**ball, tolerance, size).is_none();
            for (ball, index) in balls.iter_mut().zip(indices.clone()).filter(is_open) {
                let wanted = Real::ratio(1, density(index)).to_interval(INTERVAL_BITS);
                *ball = self
                    .intervals
                    .get_or_insert_with(to_intervals)
                    .weight(trees, index)
                    .minus(&wanted)
                    .to_ball();
            }
            size = size.max(largest(&balls));
        }
        let residual = |(ball, index): (Ball, usize)| match settled(ball, tolerance, size) {
            Some(within) => Residual::Near(ball.middle(), within),
            None => Residual::Exact(Box::new(self.exact(trees, index, order))),
        };
        balls.into_iter().zip(indices).map(residual).collect()
    }
}
