//! Factoring over the rationals: split modulo a prime (Cantor and Zassenhaus), lift (Hensel), recombine.

use super::Poly;
use super::modular::{Prime, Residues, primes};
use crate::{Real, Ring};
use num_bigint::BigInt;
use num_integer::Integer;

/// Recombination is exponential at worst, so it gives up after so many products.
const RECOMBINATION_BUDGET: usize = 2000;

fn integers(poly: &Poly) -> impl Iterator<Item = &BigInt> {
    poly.numbers().into_iter().filter_map(Real::as_integer)
}

/// The monic irreducible factors of a square-free polynomial.
fn modular_factors(prime: Prime, poly: &[u64]) -> Vec<Residues> {
    let mut rest = prime.gcd(poly, &[]).0;
    let (mut factors, mut frobenius) = (Vec::new(), vec![0, 1]);
    let mut degree = 1;
    while rest.len() > 2 * degree {
        frobenius = prime.power_modulo(&frobenius, &prime.0.into(), &rest);
        let product = prime.gcd(&prime.minus(&frobenius, &[0, 1]), &rest).0;
        rest = prime.divide(&rest, &product).0;
        split_equal_degrees(prime, product, degree, &mut factors);
        degree += 1;
    }
    factors.extend((rest.len() > 1).then_some(rest));
    factors
}

/// For each prime that leaves a square-free polynomial square-free: the prime, the factors, and their product.
fn modular_splits(poly: &Poly, variable: usize) -> impl Iterator<Item = (Prime, Vec<Residues>, Residues)> {
    let derivative = poly.derivative(variable);
    primes().filter_map(move |prime| {
        let image = prime.of_poly(poly, variable)?;
        let square_free = prime.gcd(&image, &prime.of_poly(&derivative, variable)?).0.len() == 1;
        square_free.then(|| (prime, modular_factors(prime, &image), image))
    })
}

fn split_equal_degrees(prime: Prime, product: Residues, degree: usize, factors: &mut Vec<Residues>) {
    if product.len() <= degree + 1 {
        factors.extend((product.len() > 1).then_some(product));
        return;
    }
    let exponent = BigInt::from(prime.0).pow(degree as u32) / 2;
    for shift in 0..prime.0 {
        let half = prime.power_modulo(&[shift, 1], &exponent, &product);
        let part = prime.gcd(&prime.minus(&half, &[1]), &product).0;
        if part.len() > 1 && part.len() < product.len() {
            split_equal_degrees(prime, prime.divide(&product, &part).0, degree, factors);
            return split_equal_degrees(prime, part, degree, factors);
        }
    }
}

/// The product times a number, with coefficients reduced to the range nearest zero.
fn product_modulo<'a>(start: &Poly, factors: impl Iterator<Item = &'a Poly>, modulus: &BigInt) -> Poly {
    let half = modulus / 2;
    let reduce = |value: &Real| Real::from(Integer::mod_floor(&(value.floor() + &half), modulus) - &half);
    factors.fold(start.clone(), |product, factor| product.times(factor).map_numbers(&reduce))
}

/// Monic factors modulo a power of the prime that exceeds twice any true factor's coefficients, and that power.
fn lift(
    poly: &Poly,
    variable: usize,
    prime: Prime,
    image: &[u64],
    factors: &[Residues],
) -> (Vec<Poly>, BigInt) {
    let to_poly = |residues: &[u64]| {
        Poly::from_coefficients(variable, residues.iter().map(|&x| Poly::integer(x as i64)).collect())
    };
    let inverses: Vec<Residues> = factors.iter().map(|g| prime.gcd(&prime.divide(image, g).0, g).1).collect();
    let mut lifted: Vec<Poly> = factors.iter().map(|factor| to_poly(factor)).collect();
    let mignotte_bits = integers(poly).map(BigInt::bits).max().unwrap_or(0) + 2 * image.len() as u64 + 2;
    let mut modulus = BigInt::from(prime.0);
    while modulus.bits() <= mignotte_bits {
        let next = &modulus * prime.0;
        let error = poly.minus(&product_modulo(poly.leading(variable), lifted.iter(), &next));
        let error: Residues = integers(&error).map(|x| prime.of_integer(&(x / &modulus))).collect();
        let step = Real::from(modulus);
        for ((factor, inverse), lifted) in factors.iter().zip(&inverses).zip(&mut lifted) {
            *lifted =
                lifted.plus(&to_poly(&prime.divide(&prime.times(&error, inverse), factor).1).scaled(&step));
        }
        modulus = next;
    }
    (lifted, modulus)
}

/// Steps an ascending choice from `0..count` to the next one; false after the last.
fn next_choice(choice: &mut [usize], count: usize) -> bool {
    let size = choice.len();
    let Some(k) = (0..size).rev().find(|&k| choice[k] + size - k < count) else { return false };
    let first = choice[k] + 1;
    choice[k..].iter_mut().zip(first..).for_each(|(slot, index)| *slot = index);
    true
}

fn recombine(mut rest: Poly, variable: usize, mut lifted: Vec<Poly>, modulus: &BigInt) -> Vec<Poly> {
    let (mut found, mut choice) = (Vec::new(), vec![0]);
    for _ in 0..RECOMBINATION_BUDGET {
        if 2 * choice.len() > lifted.len() {
            break;
        }
        let chosen = choice.iter().map(|&index| &lifted[index]);
        let candidate = product_modulo(rest.leading(variable), chosen, modulus).primitive();
        let constant = |poly: &Poly| poly.numbers()[0].floor();
        let plausible = constant(&rest).is_multiple_of(&constant(&candidate));
        if plausible && let Some(quotient) = rest.checked_div(&candidate) {
            choice.iter().rev().for_each(|&index| drop(lifted.remove(index)));
            choice = (0..choice.len()).collect();
            found.push(candidate);
            rest = quotient;
        } else if !next_choice(&mut choice, lifted.len()) {
            choice = (0..=choice.len()).collect();
        }
    }
    found.push(rest);
    found
}

impl Poly {
    /// Whether a rational quartic splits into a linear and an irreducible cubic factor modulo one of a few primes.
    /// Its Galois group then holds a 3-cycle (Dedekind), so its resolvent cubic has no rational root.
    pub(crate) fn has_cubic_factor_modulo_a_prime(&self) -> bool {
        let Some(variable) = self.top().filter(|_| Real::count_radicals(self.numbers()) == 0) else {
            return false;
        };
        modular_splits(self, variable)
            .take(8)
            .any(|(_, factors, _)| factors.iter().any(|factor| factor.len() == 4))
    }

    /// Factors of a square-free polynomial in one variable with rational coefficients. All but the last are
    /// irreducible, and the last is too unless recombination ran out of its budget.
    pub(crate) fn rational_factors(&self, variable: usize) -> Vec<Self> {
        let poly = self.primitive();
        // Bit d is set while every prime has factors whose degrees sum to d, as those of a true factor must.
        let (mut splits, mut possible) = (Vec::new(), BigInt::from(-1));
        for split in modular_splits(&poly, variable).take(3) {
            possible &=
                split.1.iter().fold(BigInt::from(1), |sums, factor| (&sums << (factor.len() - 1)) | sums);
            if possible.magnitude().count_ones() == 2 {
                return vec![poly.clone()];
            }
            splits.push(split);
        }
        let Some((prime, factors, image)) = splits.into_iter().min_by_key(|(_, factors, _)| factors.len())
        else {
            return vec![poly];
        };
        let (lifted, modulus) = lift(&poly, variable, prime, &image, &factors);
        recombine(poly, variable, lifted, &modulus)
    }
}
