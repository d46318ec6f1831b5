//! Square roots, in the simplest form that is cheap to find.

use super::{Kind, Radical, Real};
use crate::Ring;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::cmp::Ordering;

/// Factors up to here are found by trial division.
const TRIAL_LIMIT: u32 = 2000;

impl Real {
    /// The non-negative square root, or `None` for a negative number.
    pub fn sqrt(&self) -> Option<Self> {
        match self.sign() {
            Ordering::Less => None,
            Ordering::Equal => Some(Self::zero()),
            Ordering::Greater => Some(self.positive_root()),
        }
    }

    fn positive_root(&self) -> Self {
        let surd = match &self.0 {
            Kind::Rational(value) => {
                return integer_root(value.numer().clone()) / integer_root(value.denom().clone());
            }
            Kind::Surd(surd) => surd,
        };
        // √(a + b√r) = √((a + n)/2) ± √((a − n)/2), which is simpler when n² = a² − b²r is a rational square.
        let rational_norm = Some(surd.norm()).filter(|norm| norm.as_rational().is_some());
        let norm_root =
            rational_norm.and_then(|norm| norm.sqrt()).filter(|root| root.as_rational().is_some());
        if let Some(n) = norm_root {
            let half = |value: Self| (value / Self::from(2)).sqrt();
            if let Some((first, second)) = half(&surd.a + &n).zip(half(&surd.a - &n)) {
                return if surd.b.sign().is_gt() { first + second } else { first - second };
            }
        }
        let content = Self::content([self]);
        content.positive_root() * Radical::root(self / &content, false)
    }
}

/// The root of a positive integer, as an integer times roots of distinct primes and of what resists factoring.
fn integer_root(mut rest: BigInt) -> Real {
    let exact_root = |n: &BigInt| Some(n.sqrt()).filter(|root| root * root == *n);
    if let Some(root) = exact_root(&rest) {
        return root.into();
    }
    let mut root = Real::one();
    for prime in (2..TRIAL_LIMIT).filter(|&n| n == 2 || n % 2 == 1) {
        let mut exponent = 0;
        while (&rest % prime).is_zero() {
            rest /= prime;
            exponent += 1;
        }
        if exponent > 0 {
            let prime = Real::from(i64::from(prime));
            root = root * prime.power(exponent / 2);
            if exponent % 2 == 1 {
                root = root * Radical::root(prime, true);
            }
        }
        if rest.is_one() {
            return root;
        }
    }
    let prime = rest < BigInt::from(TRIAL_LIMIT * TRIAL_LIMIT);
    root * exact_root(&rest).map_or_else(|| Radical::root(rest.into(), prime), Real::from)
}
