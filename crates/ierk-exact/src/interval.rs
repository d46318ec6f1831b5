//! Fixed-point numbers of any precision with a rigorous error bound.

use crate::{Ball, Enclosure, Field, Real, Ring, rational};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;

/// The numbers within `radius / 2^bits` of `middle / 2^bits`. A result keeps the finer precision of its inputs.
#[derive(Clone, Debug)]
pub struct Interval {
    middle: BigInt,
    radius: BigInt,
    bits: u64,
    /// False after a division by an interval around zero.
    bounded: bool,
}

impl Interval {
    pub(crate) fn of_rational(value: &BigRational, bits: u64) -> Self {
        let exact = value.is_integer();
        let middle = value.numer() << bits;
        let middle = if exact { middle } else { middle / value.denom() };
        Self { middle, radius: u8::from(!exact).into(), bits, bounded: true }
    }

    /// The smallest interval that holds both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        let mut hull = self.clone();
        let gap = other.minus(self);
        hull.radius += ((gap.middle.abs() + gap.radius) >> (gap.bits - self.bits)) + 1;
        hull
    }

    /// The square root of an interval whose true value is not negative.
    pub(crate) fn sqrt(&self) -> Self {
        let root = |end: BigInt| (end.max(BigInt::ZERO) << self.bits).sqrt();
        let low = root(&self.middle - &self.radius);
        let radius = root(&self.middle + &self.radius) - &low + 1;
        Self { middle: low, radius, ..*self }
    }

    fn scaled(&self, numerator: BigInt) -> Real {
        rational::reduced(numerator, BigInt::one() << self.bits).into()
    }

    /// The centre.
    pub fn middle(&self) -> Real {
        self.scaled(self.middle.clone())
    }

    /// The lower and the upper end, unless the interval is unbounded.
    pub fn ends(&self) -> Option<(Real, Real)> {
        let end = |offset: BigInt| self.scaled(&self.middle + offset);
        self.bounded.then(|| (end(-&self.radius), end(self.radius.clone())))
    }

    /// Whether the centre has so many correct significant bits.
    pub(crate) fn is_accurate_to(&self, bits: u64) -> bool {
        self.bounded && (self.radius.is_zero() || self.radius.bits() + bits < self.middle.bits())
    }

    /// A ball that holds the interval.
    pub fn to_ball(&self) -> Ball {
        if !self.bounded {
            return Ball::UNKNOWN;
        }
        let scaled =
            |x: &BigInt| Real::from(BigRational::new_raw(x.clone(), BigInt::one() << self.bits)).to_ball();
        let (middle, radius) = (scaled(&self.middle), scaled(&self.radius));
        Ball::rounded(middle.middle(), middle.radius() + radius.middle() + radius.radius())
    }

    /// 2 to this power is above the middle and the radius. It costs a shift where they would cost a multiplication.
    fn size(&self) -> u64 {
        self.middle.bits().max(self.radius.bits())
    }

    fn combined(&self, other: &Self, combine: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        let bounded = self.bounded && other.bounded;
        let finer = |x: &Self, bits: u64| {
            let shift = bits - x.bits;
            Self { middle: &x.middle << shift, radius: &x.radius << shift, bits, bounded }
        };
        match self.bits.cmp(&other.bits) {
            Ordering::Less => finer(self, other.bits).combined(other, combine),
            Ordering::Greater => self.combined(&finer(other, self.bits), combine),
            Ordering::Equal => {
                let middle = combine(&self.middle, &other.middle);
                Self { middle, radius: &self.radius + &other.radius, bits: self.bits, bounded }
            }
        }
    }
}

impl Ring for Interval {
    fn integer(value: i64) -> Self {
        Self { middle: value.into(), radius: BigInt::ZERO, bits: 0, bounded: true }
    }
    fn is_zero(&self) -> bool {
        self.bounded && self.middle.is_zero() && self.radius.is_zero()
    }
    fn plus(&self, other: &Self) -> Self {
        self.combined(other, |x, y| x + y)
    }
    fn minus(&self, other: &Self) -> Self {
        self.combined(other, |x, y| x - y)
    }
    fn times(&self, other: &Self) -> Self {
        let shift = self.bits.min(other.bits);
        let spread = (&self.radius << (other.size() + 1)) + (&other.radius << self.size());
        Self {
            middle: (&self.middle * &other.middle) >> shift,
            radius: (spread >> shift) + 2,
            bits: self.bits.max(other.bits),
            bounded: self.bounded && other.bounded,
        }
    }
    /// Rounds once, and bounds each error by a power of two, so that a term costs one long product.
    fn dot(left: &[Self], right: &[Self]) -> Self {
        let terms = || left.iter().zip(right).filter(|(x, y)| !x.is_zero() && !y.is_zero());
        let Some(places) = terms().map(|(x, y)| x.bits + y.bits).max() else { return Self::zero() };
        let (mut sum, mut errors) = (Self::zero(), Vec::with_capacity(2 * left.len()));
        for (x, y) in terms() {
            let shift = places - x.bits - y.bits;
            sum.middle += (&x.middle * &y.middle) << shift;
            (sum.bits, sum.bounded) =
                (sum.bits.max(x.bits).max(y.bits), sum.bounded && x.bounded && y.bounded);
            let inexact =
                [(x, y.size() + 1), (y, x.size())].into_iter().filter(|(own, _)| !own.radius.is_zero());
            errors.extend(inexact.map(|(own, size)| own.radius.bits() + size + shift));
        }
        let unit = errors.iter().max().map_or(0, |largest| largest.saturating_sub(8));
        let spread =
            BigInt::from(errors.iter().map(|bits| 1_u64 << bits.saturating_sub(unit)).sum::<u64>()) << unit;
        let shift = places - sum.bits;
        Self { middle: sum.middle >> shift, radius: (spread >> shift) + 2, ..sum }
    }
}

impl Field for Interval {
    fn over(&self, divisor: &Self) -> Self {
        let clearance = divisor.middle.abs() - &divisor.radius;
        if !(self.bounded && divisor.bounded && clearance.is_positive()) {
            return Self { bounded: false, ..Self::integer(0) };
        }
        let bits = self.bits.max(divisor.bits).max(64);
        let shift = bits + divisor.bits - self.bits;
        let middle = (&self.middle << shift) / &divisor.middle;
        let spread = (&self.radius << shift) + (middle.abs() + 1) * &divisor.radius;
        Self { middle, radius: spread / clearance + 2, bits, bounded: true }
    }
}

impl Enclosure for Interval {
    fn sign(&self) -> Option<Ordering> {
        let clear = self.bounded && self.middle.magnitude() > self.radius.magnitude();
        (clear || self.is_zero()).then(|| self.middle.cmp(&BigInt::ZERO))
    }
}
