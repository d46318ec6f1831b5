//! Between exact numbers, decimals and short fractions.

use super::{Kind, Real};
use crate::{Interval, Ring, rational};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

/// Decimal exponents past this are refused, since the power of ten is formed in full.
const MAX_EXPONENT: i64 = 100_000;

/// Which way to round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// Towards −∞.
    Down,
    /// Towards +∞.
    Up,
    /// To the nearest, halves away from zero.
    Nearest,
}

fn shifted(digits: BigInt, exponent: i64) -> Real {
    let power = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { rational::reduced(digits, power).into() } else { (digits * power).into() }
}

impl Real {
    /// The exact value of a decimal such as `-1.5e-3`; `None` for other text or an exponent past 100,000.
    pub fn from_decimal(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent = exponent.parse::<i64>().ok().filter(|e| (-MAX_EXPONENT..=MAX_EXPONENT).contains(e))?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let digits: BigInt =
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok())??;
        let digits = if mantissa.starts_with('-') { -digits } else { digits };
        Some(shifted(digits, exponent - fraction.len() as i64))
    }

    /// The greatest integer that is not above the number.
    pub fn floor(&self) -> BigInt {
        match &self.0 {
            Kind::Rational(value) => value.numer().div_floor(value.denom()),
            Kind::Surd(_) => {
                let narrow = |around: &Interval| around.ends().filter(|(low, high)| high - low < Self::one());
                let above = self.refined(narrow).1.floor();
                if Self::from(above.clone()) <= *self { above } else { above - 1 }
            }
        }
    }

    /// The `e` with `10^e ≤ |self| < 10^(e + 1)`, for a number that is not zero.
    fn decimal_exponent(&self) -> i64 {
        let near = self.nearby();
        let bits = near.as_rational().map_or(0, |x| x.numer().bits() as i64 - x.denom().bits() as i64);
        let mut exponent = ((bits + 2) as f64 * std::f64::consts::LOG10_2).ceil() as i64;
        let size = self.abs();
        while size < shifted(1.into(), exponent) {
            exponent -= 1;
        }
        exponent
    }

    /// The rounded digits, and the power of ten that the last one stands for.
    fn digits(&self, significant: usize, rounding: Rounding) -> (BigInt, i64) {
        if self.is_zero() {
            return (BigInt::ZERO, 0);
        }
        let unit = self.decimal_exponent() + 1 - significant.max(1) as i64;
        let scaled = self * shifted(1.into(), -unit);
        let digits = match rounding {
            Rounding::Down => scaled.floor(),
            Rounding::Up => -(-scaled).floor(),
            Rounding::Nearest => (scaled.abs() + Self::ratio(1, 2)).floor() * (scaled.sign() as i8),
        };
        (digits, unit)
    }

    /// The number rounded to so many significant decimal digits.
    pub fn round_digits(&self, significant: usize, rounding: Rounding) -> Self {
        let (digits, unit) = self.digits(significant, rounding);
        shifted(digits, unit)
    }

    /// The nearest decimal of so many significant digits, without trailing zeros: `0.717374`, `1.5e-26`.
    pub fn to_decimal(&self, significant: usize) -> String {
        let (digits, unit) = self.digits(significant, Rounding::Nearest);
        let sign = if digits.is_negative() { "-" } else { "" };
        let all = digits.magnitude().to_string();
        let exponent = unit + all.len() as i64 - 1;
        let kept = all.trim_end_matches('0');
        let with_point = |whole: usize| match kept.split_at_checked(whole) {
            Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
            _ => format!("{kept}{}", "0".repeat(whole - kept.len())),
        };
        match exponent {
            -4..0 => format!("{sign}0.{}{kept}", "0".repeat((-exponent - 1) as usize)),
            0..15 => format!("{sign}{}", with_point(exponent as usize + 1)),
            _ => format!("{sign}{}e{exponent}", with_point(1)),
        }
    }

    /// The fraction with the smallest denominator from `low` to `high`, ends included.
    pub fn simplest_between(low: &Self, high: &Self) -> Self {
        if low > high {
            return Self::simplest_between(high, low);
        }
        if low == high {
            return low.clone();
        }
        if high.sign().is_lt() {
            return -Self::simplest_between(&-high, &-low);
        }
        if low.sign().is_le() {
            return Self::zero();
        }
        // The continued fraction that the two ends share, closed by the smallest term that fits.
        let (mut low, mut high) = (low.clone(), high.clone());
        let (mut numerators, mut denominators) = ([Self::zero(), Self::one()], [Self::one(), Self::zero()]);
        loop {
            let floor = Self::from(low.floor());
            let ceiling = if floor == low { floor.clone() } else { &floor + Self::one() };
            let last = ceiling <= high;
            let term = if last { &ceiling } else { &floor };
            for pair in [&mut numerators, &mut denominators] {
                *pair = [pair[1].clone(), term * &pair[1] + &pair[0]];
            }
            if last {
                return &numerators[1] / &denominators[1];
            }
            (low, high) = (Self::one() / (high - &floor), Self::one() / (low - &floor));
        }
    }
}
