//! A number as a sum of rational multiples of products of roots.

use super::{Kind, Radical, Real};
use crate::{Ring, rational};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// A rational coefficient and the roots that it multiplies, in ascending order.
pub(crate) type Term<'a> = (&'a BigRational, Vec<&'a Radical>);

impl Real {
    pub(crate) fn terms(&self) -> Vec<Term<'_>> {
        match &self.0 {
            Kind::Rational(value) if value.is_zero() => Vec::new(),
            Kind::Rational(value) => vec![(value, Vec::new())],
            Kind::Surd(surd) => {
                let mut multiples = surd.b.terms();
                for (_, radicals) in &mut multiples {
                    radicals.push(&surd.radical);
                }
                [surd.a.terms(), multiples].concat()
            }
        }
    }

    fn visit_coefficients(&self, visit: &mut impl FnMut(&BigRational)) {
        match &self.0 {
            Kind::Rational(value) => visit(value),
            Kind::Surd(surd) => {
                [&surd.a, &surd.b].into_iter().for_each(|part| part.visit_coefficients(visit))
            }
        }
    }

    /// The smallest positive integer whose product with each value has no denominator.
    #[doc(hidden)]
    pub fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut common = BigInt::one();
        for value in values {
            value.visit_coefficients(&mut |x| common = rational::lcm(&common, x.denom()));
        }
        common.into()
    }

    /// The largest positive rational that leaves only integers when the values are divided by it; 1 for zeros.
    #[doc(hidden)]
    pub fn content<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut numerator, mut denominator) = (BigInt::ZERO, BigInt::one());
        for value in values {
            value.visit_coefficients(&mut |x| {
                numerator = rational::gcd(&numerator, x.numer());
                denominator = rational::lcm(&denominator, x.denom());
            });
        }
        if numerator.is_zero() { Self::one() } else { BigRational::new_raw(numerator, denominator).into() }
    }

    /// How many independent square roots the number needs. Arithmetic costs grow as a power of this.
    #[doc(hidden)]
    pub fn radicals(&self) -> usize {
        Self::count_radicals([self])
    }

    /// How many independent square roots the values need together: √2, √3 and √6 need two.
    #[doc(hidden)]
    pub fn count_radicals<'a>(values: impl IntoIterator<Item = &'a Self>) -> usize {
        let mut pending: Vec<&Self> =
            values.into_iter().filter(|value| value.as_rational().is_none()).collect();
        let mut known: Vec<&Radical> = Vec::new();
        // Each product of roots is a vector over GF(2), and the count is their rank.
        let mut basis: Vec<BigInt> = Vec::new();
        while let Some(value) = pending.pop() {
            for (_, radicals) in value.terms() {
                let mut vector = BigInt::ZERO;
                for radical in radicals {
                    let index =
                        known.iter().position(|seen| seen.order(radical).is_eq()).unwrap_or_else(|| {
                            known.push(radical);
                            pending.push(&radical.radicand);
                            known.len() - 1
                        });
                    vector.set_bit(index as u64, true);
                }
                let rest = basis.iter().fold(vector, |rest, base| (&rest ^ base).min(rest));
                basis.extend((!rest.is_zero()).then_some(rest));
            }
        }
        basis.len()
    }
}
