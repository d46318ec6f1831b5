//! Polynomials over the integers modulo a small prime.

use super::Poly;
use crate::{Real, Ring};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// Coefficients from the constant term up, with no leading zero.
pub(super) type Residues = Vec<u64>;

/// A prime below 2^31, so that a product and a sum of residues fit a word.
#[derive(Clone, Copy)]
pub(super) struct Prime(pub(super) u64);

/// Primes of the form 4k + 3, modulo which a square root is one power.
pub(super) fn primes() -> impl Iterator<Item = Prime> {
    let is_prime = |&n: &u64| (3..).step_by(2).take_while(|d| d * d <= n).all(|d| !n.is_multiple_of(d));
    (65_539..).step_by(4).filter(is_prime).map(Prime)
}

fn trimmed(mut poly: Residues) -> Residues {
    while poly.last() == Some(&0) {
        poly.pop();
    }
    poly
}

impl Prime {
    fn power(self, base: u64, exponent: u64) -> u64 {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(1, |x, bit| x * x % self.0 * if exponent >> bit & 1 == 1 { base } else { 1 } % self.0)
    }

    fn inverse(self, value: u64) -> u64 {
        if value == 1 { 1 } else { self.power(value, self.0 - 2) }
    }

    pub(super) fn of_integer(self, value: &BigInt) -> u64 {
        value.mod_floor(&self.0.into()).to_u64().unwrap_or(0)
    }

    /// The image under a homomorphism, where this prime gives one.
    fn of_number(self, value: &Real) -> Option<u64> {
        let Some(radical) = value.top_radical() else {
            let value = value.as_rational()?;
            let denominator = Some(self.of_integer(value.denom())).filter(|&residue| residue != 0)?;
            return Some(self.of_integer(value.numer()) * self.inverse(denominator) % self.0);
        };
        let square = self.of_number(&radical.radicand).filter(|_| value.has_independent_roots())?;
        let root =
            Some(self.power(square, (self.0 + 1) / 4)).filter(|root| root * root % self.0 == square)?;
        let (a, b) = value.split(radical);
        Some((self.of_number(&a)? + self.of_number(&b)? * root) % self.0)
    }

    /// The value at a fixed, arbitrary point.
    fn of_value(self, poly: &Poly) -> Option<u64> {
        let Some(variable) = poly.top() else { return self.of_number(poly.as_constant()?) };
        let x = self.power(7919, variable as u64 + 2);
        let mut coefficients = poly.coefficients(variable).iter().rev();
        coefficients.try_fold(0, |sum, next| Some((sum * x + self.of_value(next)?) % self.0))
    }

    /// The image in one variable, if it keeps its degree.
    pub(super) fn of_poly(self, poly: &Poly, variable: usize) -> Option<Residues> {
        let image: Option<Residues> =
            poly.coefficients(variable).iter().map(|inner| self.of_value(inner)).collect();
        image.filter(|image| image.last() != Some(&0))
    }

    pub(super) fn minus(self, a: &[u64], b: &[u64]) -> Residues {
        let term = |k: usize| (a.get(k).unwrap_or(&0) + self.0 - b.get(k).unwrap_or(&0)) % self.0;
        trimmed((0..a.len().max(b.len())).map(term).collect())
    }

    pub(super) fn times(self, a: &[u64], b: &[u64]) -> Residues {
        let mut product = vec![0; a.len() + b.len()];
        for (i, x) in a.iter().enumerate() {
            for (slot, y) in product[i..].iter_mut().zip(b) {
                *slot = (*slot + x * y) % self.0;
            }
        }
        trimmed(product)
    }

    /// Quotient and remainder; the divisor is not zero.
    pub(super) fn divide(self, dividend: &[u64], divisor: &[u64]) -> (Residues, Residues) {
        let degree = divisor.len() - 1;
        let inverse = self.inverse(divisor[degree]);
        let mut rest = dividend.to_vec();
        let mut quotient = vec![0; dividend.len().saturating_sub(degree)];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = rest[shift + degree] * inverse % self.0;
            for (slot, y) in rest[shift..].iter_mut().zip(divisor) {
                *slot = (*slot + (self.0 - quotient[shift]) * y) % self.0;
            }
        }
        (quotient, trimmed(rest))
    }

    /// The monic gcd `g`, and `s` with `s·a = g` modulo `b`. One of the two is not zero.
    pub(super) fn gcd(self, a: &[u64], b: &[u64]) -> (Residues, Residues) {
        let (mut older, mut newer) = ((a.to_vec(), vec![1]), (b.to_vec(), Vec::new()));
        while !newer.0.is_empty() {
            let (quotient, rest) = self.divide(&older.0, &newer.0);
            let cofactor = self.minus(&older.1, &self.times(&quotient, &newer.1));
            older = std::mem::replace(&mut newer, (rest, cofactor));
        }
        let scale = [self.inverse(older.0[older.0.len() - 1])];
        (self.times(&older.0, &scale), self.times(&older.1, &scale))
    }

    pub(super) fn power_modulo(self, base: &[u64], exponent: &BigInt, modulus: &[u64]) -> Residues {
        let product = |a: &[u64], b: &[u64]| self.divide(&self.times(a, b), modulus).1;
        (0..exponent.bits()).rev().fold(vec![1], |x, bit| {
            let square = product(&x, &x);
            if exponent.bit(bit) { product(&square, base) } else { square }
        })
    }
}

/// Whether the two certainly have no common factor that holds the variable. False proves nothing.
pub(super) fn coprime(a: &Poly, b: &Poly, variable: usize) -> bool {
    let images = |prime: Prime| Some((prime, prime.of_poly(a, variable)?, prime.of_poly(b, variable)?));
    let coprime = |(prime, a, b): (Prime, Residues, Residues)| prime.gcd(&a, &b).0.len() == 1;
    !a.is_zero() && !b.is_zero() && primes().take(64).filter_map(images).take(2).any(coprime)
}
