//! Floats with a rigorous error bound.

use crate::{Enclosure, Field, Ring};
use std::cmp::Ordering;

/// Covers the rounding of the few operations that compute a radius.
const INFLATE: f64 = 1.0 + 8.0 * f64::EPSILON;
/// Covers underflow, and is large enough that products of radii are not subnormal.
const FLOOR: f64 = 1e-140;

/// A float and a bound on its distance from the true value. Overflow gives a ball that decides nothing.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    middle: f64,
    radius: f64,
}

impl Ball {
    /// A ball that contains every number.
    pub const UNKNOWN: Self = Self { middle: f64::NAN, radius: f64::INFINITY };

    /// The ball that holds this float alone.
    #[inline]
    pub fn point(value: f64) -> Self {
        Self { middle: value, radius: 0.0 }
    }

    /// The ball with this estimate and this error bound.
    #[inline]
    pub fn from_parts([middle, radius]: [f64; 2]) -> Self {
        Self { middle, radius }
    }

    /// What [`Self::from_parts`] takes, so that many balls can be stored as two arrays.
    #[inline]
    pub fn into_parts(self) -> [f64; 2] {
        [self.middle, self.radius]
    }

    /// The result of one rounded operation whose inputs were uncertain by `spread` in all.
    #[inline]
    pub(crate) fn rounded(middle: f64, spread: f64) -> Self {
        Self { middle, radius: (spread + middle.abs() * f64::EPSILON) * INFLATE + FLOOR }
    }

    /// The best estimate of the value.
    #[inline]
    pub fn middle(self) -> f64 {
        self.middle
    }

    /// The error bound; infinite when nothing is known.
    #[inline]
    pub fn radius(self) -> f64 {
        if self.radius.is_nan() || !self.middle.is_finite() { f64::INFINITY } else { self.radius }
    }

    /// The square root; unknown unless the ball is certainly positive.
    #[inline]
    pub fn sqrt(self) -> Self {
        let root = self.middle.sqrt();
        if self.middle > self.radius { Self::rounded(root, self.radius / root) } else { Self::UNKNOWN }
    }
}

impl Ring for Ball {
    #[inline]
    fn integer(value: i64) -> Self {
        if value.unsigned_abs() < 1 << 53 {
            Self::point(value as f64)
        } else {
            Self::rounded(value as f64, 0.0)
        }
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.middle == 0.0 && self.radius == 0.0
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        Self::rounded(self.middle + other.middle, self.radius + other.radius)
    }
    #[inline]
    fn minus(&self, other: &Self) -> Self {
        Self::rounded(self.middle - other.middle, self.radius + other.radius)
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        let spread = self.middle.abs() * other.radius + self.radius * (other.middle.abs() + other.radius);
        Self::rounded(self.middle * other.middle, spread)
    }
    /// One bound covers the rounding of the whole sum, which is quicker than one for each term.
    #[inline]
    fn dot(left: &[Self], right: &[Self]) -> Self {
        let (mut middle, mut spread, mut sizes, mut terms) = (0.0, 0.0, 0.0, 0.0);
        for (x, y) in left.iter().zip(right).filter(|(x, y)| !x.is_zero() && !y.is_zero()) {
            let product = x.middle * y.middle;
            spread += x.middle.abs() * y.radius + x.radius * (y.middle.abs() + y.radius);
            (middle, sizes, terms) = (middle + product, sizes + product.abs(), terms + 1.0);
        }
        let rounding = (sizes + spread) * terms * f64::EPSILON;
        if terms > 0.0 { Self::rounded(middle, spread + rounding) } else { Self::zero() }
    }
}

impl Field for Ball {
    #[inline]
    fn over(&self, divisor: &Self) -> Self {
        let quotient = self.middle / divisor.middle;
        let clearance = divisor.middle.abs() - divisor.radius;
        // A divisor that may be zero has no clearance, and the radius becomes infinite or NaN.
        let clearance = if clearance > FLOOR { clearance } else { 0.0 };
        Self::rounded(quotient, (self.radius + quotient.abs() * divisor.radius) / clearance)
    }
}

impl Enclosure for Ball {
    #[inline]
    fn sign(&self) -> Option<Ordering> {
        if self.middle > self.radius {
            Some(Ordering::Greater)
        } else if -self.middle > self.radius {
            Some(Ordering::Less)
        } else {
            self.is_zero().then_some(Ordering::Equal)
        }
    }
}
