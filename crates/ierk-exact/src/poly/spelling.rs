//! Polynomials and rational functions as text.

use super::{Poly, Ratio};
use crate::notation::Product;
use crate::{Notation, Real, Ring};
use num_bigint::BigInt;
use num_traits::{One, Signed};

impl Poly {
    /// The terms, from the highest power down.
    fn products(&self, notation: Notation, names: &[String]) -> Vec<Product> {
        self.products_with(notation, names, &|number| number.products(notation))
    }

    fn products_with(
        &self,
        notation: Notation,
        names: &[String],
        spell: &impl Fn(&Real) -> Vec<Product>,
    ) -> Vec<Product> {
        let Some(variable) = self.top() else { return spell(self.leading_number()) };
        let mut terms = Vec::new();
        for (power, coefficient) in self.coefficients(variable).iter().enumerate().rev() {
            for mut term in coefficient.products_with(notation, names, spell) {
                term.factors.extend((power > 0).then(|| notation.power(&names[variable], power)));
                terms.push(term);
            }
        }
        terms
    }

    /// The polynomial as text; `names` spells each variable.
    pub fn spelled(&self, notation: Notation, names: &[String]) -> String {
        if let Some(number) = self.as_constant() {
            return number.spelled(notation);
        }
        let mut terms = self.products(notation, names);
        if let Some(positive) = terms.iter().position(|term| term.numerator.is_positive()) {
            terms[..=positive].rotate_right(1);
        }
        let small = Real::common_denominator(self.numbers()) <= Real::from(100);
        let joined = small && terms.iter().all(|term| !term.denominator.is_one());
        notation.sum(terms, joined)
    }

    fn term_count(&self) -> usize {
        self.numbers().iter().map(|number| number.terms().len()).sum()
    }
}

impl Ratio {
    /// A polynomial plus a proper fraction where division gives both, as people write a rational function.
    fn divided_out(&self, notation: Notation, spell: impl Fn(&Self) -> String) -> String {
        let (above, below) = (self.numerator(), self.denominator());
        let Some(variable) =
            below.top().filter(|&top| Some(top) == above.top() && below.leading(top).top().is_none())
        else {
            return spell(self);
        };
        let whole = above
            .pseudo_divide(&below.scaled(&(Real::one() / below.leading_number())), variable)
            .0
            .divided(below.leading(variable));
        if whole.is_zero() || notation == Notation::File {
            return spell(self);
        }
        let (whole, rest) = (spell(&whole.clone().into()), spell(&self.minus(&whole.into())));
        format!("{whole}{}{}", notation.sign(rest.starts_with('-'), false), rest.trim_start_matches('-'))
    }

    /// The function as text; `names` spells each variable.
    pub fn spelled(&self, notation: Notation, names: &[String]) -> String {
        self.divided_out(notation, |part| part.exact_fraction(notation, names))
    }

    fn exact_fraction(&self, notation: Notation, names: &[String]) -> String {
        let (mut above, mut below) = (self.numerator().clone(), self.denominator().clone());
        if below.top().is_none() {
            return above.spelled(notation, names);
        }
        let negative = |number: &&Real| number.sign().is_lt();
        if above.leading_number().sign().is_lt() && below.numbers().iter().any(negative) {
            (above, below) = (above.negated(), below.negated());
        }
        let scale = Real::common_denominator(above.numbers());
        above = above.scaled(&scale);
        let mut divisor = below.spelled(notation, names);
        if scale.as_integer() != Some(&BigInt::one()) {
            let factor = if below.term_count() > 1 { notation.brackets(&divisor) } else { divisor };
            divisor = notation.times(&[scale.to_string(), factor]);
        }
        let bare = names.contains(&divisor);
        notation.fraction((&above.spelled(notation, names), above.term_count() > 1), (&divisor, !bare))
    }

    /// The function with a leading 1 below, and its other coefficients as decimals of so many digits.
    pub fn spelled_rounded(&self, notation: Notation, names: &[String], digits: usize) -> String {
        self.divided_out(notation, |part| part.rounded_fraction(notation, names, digits))
    }

    fn rounded_fraction(&self, notation: Notation, names: &[String], digits: usize) -> String {
        let decimal = |number: &Real| {
            let factors = Some(notation.decimal(&number.abs().to_decimal(digits))).filter(|text| text != "1");
            let term = Product {
                numerator: (number.sign() as i8).into(),
                denominator: BigInt::one(),
                factors: Vec::from_iter(factors),
            };
            Vec::from_iter((!number.is_zero()).then_some(term))
        };
        let scale = Real::one() / self.denominator().leading_number();
        let [above, below] = [self.numerator(), self.denominator()].map(|poly| {
            let terms = poly.scaled(&scale).products_with(notation, names, &decimal);
            (terms.len() > 1, notation.sum(terms, false))
        });
        match self.denominator().top() {
            Some(_) => notation.fraction((&above.1, above.0), (&below.1, !names.contains(&below.1))),
            None => above.1,
        }
    }

    /// `self + factor · √radicand` as text, over one denominator.
    pub fn spelled_with_root(
        &self,
        factor: &Self,
        radicand: &Poly,
        notation: Notation,
        names: &[String],
    ) -> String {
        let below = Self::common_denominator([self, factor].into_iter());
        let (plain, multiple) = (self.cleared(&below), factor.cleared(&below));
        let mut terms = plain.products(notation, names);
        let mut last = multiple.products(notation, names);
        if last.len() > 1 {
            let factors = vec![notation.brackets(&multiple.spelled(notation, names))];
            last = vec![Product { numerator: BigInt::one(), denominator: BigInt::one(), factors }];
        }
        last.iter_mut().for_each(|term| term.factors.push(notation.root(&radicand.spelled(notation, names))));
        terms.extend(last);
        let compound = terms.len() > 1;
        let above = notation.sum(terms, false);
        match below.as_constant() {
            Some(number) if *number == Real::one() => above,
            number => {
                notation.fraction((&above, compound), (&below.spelled(notation, names), number.is_none()))
            }
        }
    }
}
