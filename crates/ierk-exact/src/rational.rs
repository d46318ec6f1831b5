//! Rational arithmetic that takes as few and as fast gcds as it can.
//!
//! `BigRational` reduces after every operation with a bit-by-bit gcd, which dominates at the sizes met here.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (a, b) = (a.magnitude(), b.magnitude());
    let (large, small) = if a < b { (b, a) } else { (a, b) };
    match small.to_u64() {
        Some(0) => large.clone().into(),
        Some(1) => BigInt::one(),
        Some(word) => (large % word).to_u64().map_or(word, |rest| word.gcd(&rest)).into(),
        None if is_power_of_two(small) || is_power_of_two(large) => {
            BigInt::one() << small.trailing_zeros().min(large.trailing_zeros()).unwrap_or(0)
        }
        None => lehmer(large.to_u64_digits(), small.to_u64_digits()).into(),
    }
}

fn is_power_of_two(value: &BigUint) -> bool {
    value.trailing_zeros().is_some_and(|zeros| zeros + 1 == value.bits())
}

/// Lehmer's algorithm (Knuth, TAOCP 4.5.2 L) on little-endian words, with `a ≥ b`.
fn lehmer(mut a: Vec<u64>, mut b: Vec<u64>) -> BigUint {
    while b.len() > 1 {
        let top = a.len() - 1;
        let shift = 66 - a[top].leading_zeros();
        let leading = |words: &[u64]| {
            let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
            ((word(top) << 64 | word(top - 1)) >> shift) as i64
        };
        let (mut x, mut y) = (leading(&a), leading(&b));
        let (mut p, mut q, mut r, mut s) = (1_i64, 0_i64, 0_i64, 1_i64);
        while y + r > 0 && y + s > 0 {
            let quotient = (x + p) / (y + r);
            // Whether it is also (x + q) / (y + s), without a second division.
            if !quotient.checked_mul(y + s).is_some_and(|product| (0..y + s).contains(&(x + q - product))) {
                break;
            }
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        if q == 0 {
            let rest = (from_words(&a) % from_words(&b)).to_u64_digits();
            a = std::mem::replace(&mut b, rest);
            continue;
        }
        b.resize(a.len(), 0);
        let (mut carry_a, mut carry_b) = (0_i128, 0_i128);
        for (u, v) in a.iter_mut().zip(&mut b) {
            carry_a += i128::from(p) * i128::from(*u) + i128::from(q) * i128::from(*v);
            carry_b += i128::from(r) * i128::from(*u) + i128::from(s) * i128::from(*v);
            (*u, *v) = (carry_a as u64, carry_b as u64);
            (carry_a, carry_b) = (carry_a >> 64, carry_b >> 64);
        }
        for words in [&mut a, &mut b] {
            while words.last() == Some(&0) {
                words.pop();
            }
        }
    }
    gcd(&from_words(&a).into(), &from_words(&b).into()).into_parts().1
}

fn from_words(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

pub(crate) fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    if b.is_one() || a == b { a.clone() } else { a * (b / gcd(a, b)) }
}

/// `numerator / denominator` in lowest terms; the denominator is not zero.
pub(crate) fn reduced(numerator: BigInt, denominator: BigInt) -> BigRational {
    let mut common = gcd(&numerator, &denominator);
    if denominator.is_negative() {
        common = -common;
    }
    if common.is_one() {
        return BigRational::new_raw(numerator, denominator);
    }
    BigRational::new_raw(numerator / &common, denominator / common)
}

/// The sum or difference, as `combine` says (Knuth, TAOCP 4.5.1).
pub(crate) fn add(x: &BigRational, y: &BigRational, combine: fn(&BigInt, &BigInt) -> BigInt) -> BigRational {
    if x.denom() == y.denom() {
        let numerator = combine(x.numer(), y.numer());
        return if x.is_integer() { numerator.into() } else { reduced(numerator, x.denom().clone()) };
    }
    let common = gcd(x.denom(), y.denom());
    if common.is_one() {
        let numerator = combine(&(x.numer() * y.denom()), &(y.numer() * x.denom()));
        return BigRational::new_raw(numerator, x.denom() * y.denom());
    }
    let own = x.denom() / &common;
    let numerator = combine(&(x.numer() * (y.denom() / &common)), &(y.numer() * &own));
    let shared = gcd(&numerator, &common);
    BigRational::new_raw(numerator / &shared, own * (y.denom() / shared))
}

pub(crate) fn multiply(x: &BigRational, y: &BigRational) -> BigRational {
    if x.is_integer() && y.is_integer() {
        return (x.numer() * y.numer()).into();
    }
    let (left, right) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
    if left.is_one() && right.is_one() {
        return BigRational::new_raw(x.numer() * y.numer(), x.denom() * y.denom());
    }
    BigRational::new_raw((x.numer() / &left) * (y.numer() / &right), (x.denom() / right) * (y.denom() / left))
}

pub(crate) fn divide(x: &BigRational, y: &BigRational) -> BigRational {
    if x.is_integer() && y.is_integer() {
        // Fraction-free elimination divides exactly, and then needs no gcd.
        let (quotient, rest) = x.numer().div_rem(y.numer());
        if rest.is_zero() {
            return quotient.into();
        }
    }
    multiply(x, &y.recip())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn integer() -> impl Strategy<Value = BigInt> {
        prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(255)], 0..70)
            .prop_map(|bytes| BigInt::from_signed_bytes_le(&bytes))
    }

    proptest! {
        #![proptest_config(crate::seeded(400))]

        #[test]
        fn lehmer_agrees_with_the_binary_gcd(a in integer(), b in integer(), factor in integer()) {
            let (a, b) = (a * &factor, b * &factor);
            prop_assert_eq!(gcd(&a, &b), a.gcd(&b));
        }

        #[test]
        fn arithmetic_agrees_with_big_rational(n in [integer(), integer()], d in [integer(), integer(), integer()]) {
            prop_assume!(d.iter().all(|d| !d.is_zero()));
            let [x, y] = [0, 1].map(|k| BigRational::new(n[k].clone(), &d[k] * &d[2]));
            prop_assert_eq!(add(&x, &y, |a, b| a - b).into_raw(), (&x - &y).into_raw());
            prop_assert_eq!(multiply(&x, &y).into_raw(), (&x * &y).into_raw());
            if !y.is_zero() {
                prop_assert_eq!(divide(&x, &y).into_raw(), (&x / &y).into_raw());
            }
        }
    }
}
