//! Exact division, pseudo-division and normal forms.

use super::Poly;
use crate::{Real, Ring};

impl Poly {
    /// The quotient, if the divisor is not zero and leaves no remainder.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if let Some(number) = divisor.as_constant() {
            return (!number.is_zero()).then(|| self.map_numbers(&|value| value / number));
        }
        if self.is_zero() {
            return Some(Self::zero());
        }
        let variable = self.top().max(divisor.top())?;
        let (leading, lower) = divisor.coefficients(variable).split_last()?;
        let mut rest = self.coefficients(variable).to_vec();
        let mut quotient = Vec::new();
        while rest.len() > lower.len() {
            let term = rest.pop()?.checked_div(leading)?;
            for (slot, coefficient) in rest.iter_mut().rev().zip(lower.iter().rev()) {
                *slot = slot.minus(&term.times(coefficient));
            }
            quotient.push(term);
        }
        quotient.reverse();
        rest.iter().all(Ring::is_zero).then(|| Self::from_coefficients(variable, quotient))
    }

    /// The quotient by a known factor. Panics when it is none.
    pub fn divided(&self, factor: &Self) -> Self {
        if factor.is_one() {
            return self.clone();
        }
        self.checked_div(factor).expect("the divisor is a factor")
    }

    /// Quotient and remainder of `self` times the power of the divisor's leading coefficient that avoids fractions.
    pub(crate) fn pseudo_divide(&self, divisor: &Self, variable: usize) -> (Self, Self) {
        let (leading, degree) = (divisor.leading(variable), divisor.degree(variable));
        let lower = &divisor.coefficients(variable)[..degree];
        let mut rest = self.coefficients(variable).to_vec();
        let mut quotient: Vec<Self> = Vec::new();
        while rest.len() > degree
            && let Some(term) = rest.pop()
        {
            for slot in rest.iter_mut().chain(&mut quotient) {
                *slot = slot.times(leading);
            }
            for (slot, coefficient) in rest.iter_mut().rev().zip(lower.iter().rev()) {
                *slot = slot.minus(&term.times(coefficient));
            }
            quotient.push(term);
        }
        quotient.reverse();
        (Self::from_coefficients(variable, quotient), Self::from_coefficients(variable, rest))
    }

    pub(crate) fn leading_number(&self) -> &Real {
        match self.top() {
            Some(variable) => self.leading(variable).leading_number(),
            None => self.numbers()[0],
        }
    }

    /// The multiple with coprime integer coefficients and a positive rational leading one.
    pub fn primitive(&self) -> Self {
        let leading = self.leading_number();
        if leading.as_rational().is_none() {
            return self.scaled(&(Real::one() / leading)).primitive();
        }
        let content = Real::content(self.numbers());
        let content = if leading.sign().is_lt() { -content } else { content };
        self.map_numbers(&|value| value / &content)
    }

    /// A multiple with rational coefficients: the product of the polynomial's conjugates.
    pub(crate) fn norm(&self) -> Self {
        let numbers = self.numbers();
        let Some(radical) = numbers.iter().filter_map(|value| value.top_radical()).max_by(|x, y| x.order(y))
        else {
            return self.clone();
        };
        let (a, b) = (self.map_numbers(&|x| x.split(radical).0), self.map_numbers(&|x| x.split(radical).1));
        let product = a.times(&a).minus(&b.times(&b).scaled(&radical.radicand));
        // A conjugate that vanishes means that the polynomial equals 2a.
        if product.is_zero() { a.norm() } else { product.norm() }
    }
}
