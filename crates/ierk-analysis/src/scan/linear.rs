//! An [`Affine`] enclosure in terms of grid indices, which bounds a quantity on any part of its block.

use super::affine::{Affine, FLOOR, INFLATE, ROUNDING};
use super::block::Block;

/// On its block, the quantity is within `rest` of `offset` plus each slope times the index along its axis.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    offset: f64,
    /// It includes the rounding of whatever the methods here compute.
    pub(super) rest: f64,
    slopes: [f64; 4],
}

impl Linear {
    #[inline]
    pub(super) fn new<const P: usize>(form: &Affine<P>, block: &Block) -> Self {
        let (mut offset, mut terms, mut slopes) = (form.0[0], form.0[0].abs(), [0.0; 4]);
        for ((slope, scaled), side) in slopes.iter_mut().zip(&form.0[2..]).zip(block) {
            let [first, last] = side.map(f64::from);
            *slope = if first < last { 2.0 * scaled / (last - first) } else { 0.0 };
            offset -= *slope * first.midpoint(last);
            terms += slope.abs() * last;
        }
        Self { offset, rest: (form.0[1] + 4.0 * ROUNDING * terms) * INFLATE + FLOOR, slopes }
    }

    /// A lower and an upper bound on a part of the block; NaN where nothing is known.
    #[inline]
    pub(super) fn bounds(&self, part: &Block) -> [f64; 2] {
        let (mut least, mut greatest) = (self.offset, self.offset);
        for (slope, side) in self.slopes.iter().zip(part) {
            let [first, last] = side.map(|index| slope * f64::from(index));
            let [low, high] = if first < last { [first, last] } else { [last, first] };
            (least, greatest) = (least + low, greatest + high);
        }
        [least - self.rest, greatest + self.rest]
    }

    /// The axis along which it changes most on a part of the block, if by more than `factor` times the rest.
    #[inline]
    pub(super) fn steepest(&self, part: &Block, factor: f64) -> Option<usize> {
        let (mut found, mut most) = (None, factor * self.rest);
        for (axis, (slope, [first, last])) in self.slopes.iter().zip(part).enumerate() {
            let change = slope.abs() * f64::from(last - first);
            if change > most {
                (found, most) = (Some(axis), change);
            }
        }
        found
    }

    pub(super) fn rises_along(&self, axis: usize) -> bool {
        self.slopes[axis] > 0.0
    }

    /// The index along `axis` at which the quantity can change sign, as a function of the other indices.
    pub(super) fn root(&self, axis: usize) -> Self {
        let divisor = -self.slopes[axis];
        let mut slopes = self.slopes.map(|slope| slope / divisor);
        slopes[axis] = 0.0;
        Self { offset: self.offset / divisor, rest: self.rest / divisor.abs(), slopes }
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

    proptest! {
        #![proptest_config(seeded(400))]

        /// The form has no rest of its own, so that only the allowance for rounding keeps the bounds true.
        #[test]
        fn bounds_and_roots_hold_exactly(
            [middle, s, t] in prop::array::uniform3(-1.0..1.0_f64),
            firsts in prop::array::uniform2(prop_oneof![0..3_u32, 0..1_000_000_000_u32]),
            steps in prop::array::uniform2(1..50_u32),
            picks in prop::array::uniform2(0..50_u32),
        ) {
            let block = [0, 1].map(|k| [firsts[k], firsts[k] + steps[k]]);
            let point = [0, 1].map(|k| [firsts[k] + picks[k].min(steps[k]); 2]);
            let scaled = |k: usize, index: Real| {
                (index - Real::from(i64::from(firsts[k]))) * Real::ratio(2, steps[k].into()) - Real::from(1)
            };
            let index = |k: usize| Real::from(i64::from(point[k][0]));
            let value = |first: Real| exact(middle) + exact(s) * scaled(0, first) + exact(t) * scaled(1, index(1));

            let linear = Linear::new(&Affine([middle, 0.0, s, t]), &block);
            for part in [block, point] {
                let [least, greatest] = linear.bounds(&part).map(exact);
                prop_assert!(least <= value(index(0)) && value(index(0)) <= greatest);
            }
            let [before, after] = linear.root(0).bounds(&point).map(|end| value(exact(end)));
            prop_assert!(before.sign() != after.sign());
            prop_assert_eq!(after.sign().is_gt(), linear.rises_along(0));
        }
    }
}
