//! Greatest common divisors and resultants, by the subresultant algorithm of Collins and Brown.

use super::{Poly, modular};
use crate::Ring;

/// Euclid's remainders without fractions, each divided by the factor that it is known to have.
pub(crate) struct Remainders {
    pub(crate) previous: Poly,
    pub(crate) current: Poly,
    variable: usize,
    leading: Poly,
    scale: Poly,
}

impl Remainders {
    pub(crate) fn new(a: Poly, b: Poly, variable: usize) -> Self {
        let (previous, current) = if a.degree(variable) < b.degree(variable) { (b, a) } else { (a, b) };
        Self { previous, current, variable, leading: Poly::one(), scale: Poly::one() }
    }

    /// Moves on by one remainder, unless the current one is free of the variable.
    pub(crate) fn advance(&mut self) -> bool {
        let degree = self.current.degree(self.variable);
        if degree == 0 {
            return false;
        }
        let gap = (self.previous.degree(self.variable) - degree) as u32;
        let (_, rest) = self.previous.pseudo_divide(&self.current, self.variable);
        let next = rest.divided(&self.leading.times(&self.scale.power(gap)));
        self.previous = std::mem::replace(&mut self.current, next);
        self.leading = self.previous.leading(self.variable).clone();
        if gap > 0 {
            self.scale = self.leading.power(gap).divided(&self.scale.power(gap - 1));
        }
        true
    }

    fn finished(a: Poly, b: Poly, variable: usize) -> Self {
        let mut remainders = Self::new(a, b, variable);
        while remainders.advance() {}
        remainders
    }
}

impl Poly {
    /// The greatest common divisor, in the form of [`Self::primitive`].
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return self.plus(other).primitive();
        }
        if self == other {
            return self.primitive();
        }
        let (Some(own), Some(others)) = (self.top(), other.top()) else { return Self::one() };
        let variable = own.max(others);
        let common = other.content_with(self.content(variable), variable);
        if own != others || modular::coprime(self, other, variable) {
            return common;
        }
        let end = Remainders::finished(self.primitive(), other.primitive(), variable);
        if !end.current.is_zero() {
            return common;
        }
        end.previous.divided(&end.previous.content(variable)).times(&common).primitive()
    }

    fn content_with(&self, start: Self, variable: usize) -> Self {
        self.coefficients(variable).iter().fold(start, |common, coefficient| common.gcd(coefficient))
    }

    /// The greatest factor that is free of the variable, which is at least [`Self::top`].
    pub fn content(&self, variable: usize) -> Self {
        self.content_with(Self::zero(), variable)
    }

    /// The resultant in the highest variable, up to a numerical factor. It vanishes where the two share a root.
    pub fn resultant(&self, other: &Self, variable: usize) -> Self {
        let end = Remainders::finished(self.primitive(), other.primitive(), variable);
        match end.previous.degree(variable) as u32 {
            0 => Self::one(),
            degree => end.current.power(degree).divided(&end.scale.power(degree - 1)),
        }
    }

    /// The product of the distinct factors that hold the highest variable.
    pub fn square_free(&self) -> Self {
        let Some(variable) = self.top() else { return Self::one() };
        self.divided(&self.gcd(&self.derivative(variable))).primitive()
    }

    /// Square-free polynomials with no common factor, whose zeros together are those of the non-zero inputs.
    /// Each divides an input or is coprime to it.
    pub fn coprime_basis(polys: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut pending: Vec<Self> = polys.into_iter().collect();
        let mut basis: Vec<Self> = Vec::new();
        while let Some(poly) = pending.pop() {
            let Some(variable) = poly.top() else { continue };
            let repeated = poly.gcd(&poly.derivative(variable));
            let mut rest = poly.divided(&repeated).primitive();
            pending.push(repeated);
            for member in std::mem::take(&mut basis) {
                let common = member.gcd(&rest);
                rest = rest.divided(&common);
                basis.extend(
                    [member.divided(&common), common].into_iter().filter(|part| part.top().is_some()),
                );
            }
            basis.extend(rest.top().map(|_| rest));
        }
        basis
    }

    /// The non-zero polynomial as `root² · rest`, where no repeated factor is left in `rest`.
    pub fn split_square(&self) -> (Self, Self) {
        let (mut root, mut rest) = (Self::one(), self.clone());
        for factor in Self::coprime_basis([self.clone()]) {
            while let Some(smaller) = rest.checked_div(&factor.times(&factor)) {
                (root, rest) = (root.times(&factor), smaller);
            }
        }
        (root, rest)
    }
}
