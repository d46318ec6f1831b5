//! Encloses a quantity on a box of parameters: a linear function of them, and a bound on the rest.
//!
//! Unlike a ball, it sees that terms cancel, so only the boxes that touch a boundary stay in doubt.

use ierk_exact::{Ball, Field, Ring};
use std::array::from_fn;

/// Covers the rounding of the operations that compute a bound.
pub(super) const INFLATE: f64 = 1.0 + 16.0 * f64::EPSILON;
/// Times the size of its terms, this covers the rounding of a slope.
pub(super) const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// Covers underflow.
pub(super) const FLOOR: f64 = 1e-140;

/// The middle, the bound on the rest, and P − 2 slopes, each for an input that is scaled to [−1, 1].
/// Without slopes it is a ball.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine<const P: usize>(pub(super) [f64; P]);

impl<const P: usize> Affine<P> {
    #[inline(always)]
    pub(super) fn constant(value: Ball) -> Self {
        let parts = value.into_parts();
        Self(from_fn(|k| if k < 2 { parts[k] } else { 0.0 }))
    }

    /// Input number `axis`, which is `middle + half · x` for its scaled x.
    #[inline(always)]
    pub(super) fn input(axis: usize, [middle, half]: [Ball; 2]) -> Self {
        let [slope, error] = half.into_parts();
        let mut input = Self::constant(middle);
        let unsloped = input.0.get_mut(axis + 2).map_or(slope.abs(), |own| std::mem::replace(own, slope));
        input.0[1] = (input.0[1] + error + unsloped) * INFLATE;
        input
    }

    #[inline(always)]
    fn new([middle, rest]: [f64; 2], more: f64, slope: impl Fn(usize) -> f64) -> Self {
        let parts = [middle, if P == 2 { rest } else { (rest + more) * INFLATE + FLOOR }];
        Self(from_fn(|k| if k < 2 { parts[k] } else { slope(k) }))
    }

    /// What is left without the slopes.
    #[inline(always)]
    fn centre(&self) -> Ball {
        Ball::from_parts([self.0[0], self.0[1]])
    }

    /// The most that the slopes add.
    #[inline(always)]
    fn spread(&self) -> f64 {
        (2..P).map(|k| self.0[k].abs()).reduce(|sum, slope| sum + slope).unwrap_or(0.0)
    }

    /// Holds all of its values.
    #[inline(always)]
    pub(super) fn ball(&self) -> Ball {
        if P == 2 {
            self.centre()
        } else {
            Ball::from_parts([self.0[0], (self.0[1] + self.spread()) * INFLATE])
        }
    }

    /// Among these inputs, the one that moves it most, if that outweighs the rest.
    #[inline]
    pub(super) fn steepest(&self, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        let slope = |axis: usize| self.0[axis + 2].abs();
        let leading = (0..P - 2).filter(|&axis| slope(axis) > self.0[1] && is_open(axis));
        leading.max_by(|&one, &other| slope(one).total_cmp(&slope(other)))
    }

    /// The middle and the slopes are each the result of one rounded operation.
    #[inline(always)]
    fn rounded(part: impl Fn(usize) -> f64, rest: f64) -> Self {
        let mut form = Self(from_fn(part));
        form.0[1] = (rest + f64::EPSILON * (form.0[0].abs() + form.spread())) * INFLATE + FLOOR;
        form
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::rounded(|k| self.0[k] + other.0[k], self.0[1] + other.0[1])
    }

    #[inline(always)]
    pub(super) fn minus(&self, other: &Self) -> Self {
        Self::rounded(|k| self.0[k] - other.0[k], self.0[1] + other.0[1])
    }

    /// The product with a form that has no slopes.
    #[inline(always)]
    pub(super) fn scaled(&self, constant: &Self) -> Self {
        let [factor, error] = constant.centre().into_parts();
        let rest = self.0[1] * (factor.abs() + error) + error * (self.0[0].abs() + self.spread());
        Self::rounded(|k| self.0[k] * factor, rest)
    }

    #[inline(always)]
    pub(super) fn times(&self, other: &Self) -> Self {
        let (x, y) = (&self.0, &other.0);
        let more = self.spread() * (other.spread() + y[1] + ROUNDING * y[0].abs())
            + other.spread() * (x[1] + ROUNDING * x[0].abs());
        Self::new(self.centre().times(&other.centre()).into_parts(), more, |k| x[0] * y[k] + y[0] * x[k])
    }

    /// With z the linear part of x/y, the rest is (x − zy)/y, in whose numerator the linear terms cancel.
    #[inline(always)]
    pub(super) fn over(&self, divisor: &Self) -> Self {
        if P == 2 {
            return Self::constant(self.centre().over(&divisor.centre()));
        }
        let (x, y) = (&self.0, &divisor.0);
        let (middle, inverse) = (x[0] / y[0], 1.0 / y[0]);
        let slope = |k: usize| (x[k] - middle * y[k]) * inverse;
        let spread = Self::new([middle, 0.0], 0.0, slope).spread();
        let rounding = ROUNDING * (x[0].abs() + self.spread() + middle.abs() * divisor.spread());
        let numerator = x[1] + (middle.abs() + spread) * y[1] + spread * divisor.spread() + rounding;
        let clearance = y[0].abs() - divisor.ball().into_parts()[1];
        // A divisor that may be zero has no clearance, and the bound becomes infinite or NaN.
        Self::new([middle, 0.0], numerator / if clearance > FLOOR { clearance } else { 0.0 }, slope)
    }

    #[inline]
    pub(super) fn abs(&self) -> Self {
        let [middle, radius] = self.ball().into_parts();
        match middle.abs() > radius {
            true => Self(from_fn(|k| if k == 1 { self.0[k] } else { middle.signum() * self.0[k] })),
            false => Self::constant(Ball::from_parts([middle.abs(), radius])),
        }
    }

    #[inline(always)]
    pub(super) fn sqrt(&self) -> Self {
        Self::constant(self.ball().sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use ierk_exact::Real;
    use proptest::prelude::*;

    fn exact(value: f64) -> Real {
        Real::from_f64(value).unwrap()
    }

    /// The linear part at a point.
    fn linear(form: &Affine<4>, point: [f64; 2]) -> Real {
        exact(form.0[0]) + exact(form.0[2]) * exact(point[0]) + exact(form.0[3]) * exact(point[1])
    }

    /// Slopes and rests from wide to narrower than rounding.
    fn form() -> impl Strategy<Value = Affine<4>> {
        let small =
            || (-1.0..1.0, prop::sample::select(vec![0.0, 1e-20, 1e-9, 0.3])).prop_map(|(x, y)| x * y);
        (-3.0..3.0, small(), small(), small())
            .prop_map(|(middle, rest, s, t): (f64, f64, f64, f64)| Affine([middle, rest.abs(), s, t]))
    }

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn the_rest_holds_the_exact_result(x in form(), y in form(), corner in prop::array::uniform4(-1..=1)) {
            let [s, t, p, q] = corner.map(f64::from);
            let (a, b) = (linear(&x, [s, t]) + exact(p * x.0[1]), linear(&y, [s, t]) + exact(q * y.0[1]));
            let results = [(x.plus(&y), &a + &b), (x.minus(&y), &a - &b), (x.times(&y), &a * &b), (x.over(&y), &a / &b)];
            let scaled = (x.scaled(&Affine::constant(y.centre())), &a * (exact(y.0[0]) + exact(q * y.0[1])));
            for (form, value) in results.into_iter().chain([scaled]).filter(|(form, _)| form.0[1].is_finite()) {
                prop_assert!((&value - linear(&form, [s, t])).abs() <= exact(form.0[1]));
                prop_assert!((value - exact(form.0[0])).abs() <= exact(form.ball().radius()));
            }
        }
    }

    #[test]
    fn linear_terms_cancel() {
        let t = Affine::<3>::input(0, [2.0, 1e-3].map(Ball::point));
        assert!(t.times(&t).over(&t).minus(&t).ball().radius() < 1e-5);
    }
}
