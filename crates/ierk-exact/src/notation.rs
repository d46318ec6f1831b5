//! Writing numbers and formulas as text.

use crate::{Real, Ring};
use num_bigint::BigInt;
use num_traits::{One, Signed};
use std::fmt;

/// How a formula is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// The expression syntax of tableau files: `(1+sqrt(2))/4`.
    File,
    /// For reading: `(1 + √2)/4`.
    Text,
    /// LaTeX mathematics: `\frac{1 + \sqrt{2}}{4}`.
    Latex,
}

/// A signed fraction times some factors, which are already spelled.
pub(crate) struct Product {
    pub(crate) numerator: BigInt,
    pub(crate) denominator: BigInt,
    pub(crate) factors: Vec<String>,
}

impl Notation {
    pub(crate) fn brackets(self, text: &str) -> String {
        if self == Self::Latex { format!("\\left({text}\\right)") } else { format!("({text})") }
    }

    /// The base, which needs no brackets, raised to a power.
    #[doc(hidden)]
    pub fn power(self, base: &str, exponent: usize) -> String {
        const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        match self {
            _ if exponent == 1 => base.to_owned(),
            Self::File => format!("{base}^{exponent}"),
            Self::Latex => format!("{base}^{{{exponent}}}"),
            Self::Text => {
                let digits = exponent.to_string();
                base.chars().chain(digits.bytes().map(|digit| RAISED[usize::from(digit - b'0')])).collect()
            }
        }
    }

    /// A decimal such as `1.5e-7`.
    #[doc(hidden)]
    pub fn decimal(self, text: &str) -> String {
        match text.split_once('e') {
            Some((mantissa, exponent)) if self == Self::Latex => {
                format!("{mantissa} \\times 10^{{{exponent}}}")
            }
            _ => text.to_owned(),
        }
    }

    /// A quotient; the flags say which side needs brackets outside LaTeX.
    pub(crate) fn fraction(self, above: (&str, bool), below: (&str, bool)) -> String {
        let side =
            |(text, compound): (&str, bool)| if compound { self.brackets(text) } else { text.to_owned() };
        match self {
            Self::Latex => format!("\\frac{{{}}}{{{}}}", above.0, below.0),
            _ => format!("{}/{}", side(above), side(below)),
        }
    }

    pub(crate) fn root(self, radicand: &str) -> String {
        match self {
            Self::File => format!("sqrt({radicand})"),
            Self::Latex => format!("\\sqrt{{{radicand}}}"),
            Self::Text if radicand.bytes().all(|byte| byte.is_ascii_digit()) => format!("√{radicand}"),
            Self::Text => format!("√({radicand})"),
        }
    }

    pub(crate) fn times(self, factors: &[String]) -> String {
        let mut text = String::new();
        for factor in factors {
            text += match self {
                _ if text.is_empty() => "",
                Self::File => "*",
                Self::Latex => " ",
                Self::Text if factor.starts_with(['√', '(']) && text.bytes().all(|b| b.is_ascii_digit()) => {
                    ""
                }
                Self::Text => "·",
            };
            text += factor;
        }
        text
    }

    pub(crate) fn sign(self, negative: bool, first: bool) -> &'static str {
        match (self, negative, first) {
            (_, false, true) => "",
            (Self::File, false, false) => "+",
            (_, false, false) => " + ",
            (Self::File, true, _) | (_, true, true) => "-",
            (Self::Latex, true, false) => " - ",
            (Self::Text, true, false) => " − ",
        }
    }

    /// A sum, over one denominator when `joined`.
    pub(crate) fn sum(self, mut terms: Vec<Product>, joined: bool) -> String {
        let common =
            terms.iter().fold(BigInt::one(), |common, term| crate::rational::lcm(&common, &term.denominator));
        if joined && terms.len() > 1 && !common.is_one() {
            for term in &mut terms {
                term.numerator *= &common / std::mem::replace(&mut term.denominator, BigInt::one());
            }
            return self.fraction((&self.sum(terms, false), true), (&common.to_string(), false));
        }
        let mut text = String::new();
        for Product { numerator, denominator, mut factors } in terms {
            text += self.sign(numerator.is_negative(), text.is_empty());
            if factors.is_empty() || !numerator.magnitude().is_one() {
                factors.insert(0, numerator.magnitude().to_string());
            }
            let above = self.times(&factors);
            let below = denominator.to_string();
            text +=
                &if denominator.is_one() { above } else { self.fraction((&above, false), (&below, false)) };
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

impl Real {
    pub(crate) fn products(&self, notation: Notation) -> Vec<Product> {
        let product = |(coefficient, radicals): crate::real::Term| {
            let radicands = radicals.iter().map(|radical| &radical.radicand);
            let (plain, nested): (Vec<&Self>, Vec<&Self>) =
                radicands.partition(|x| x.as_rational().is_some());
            let plain = (!plain.is_empty()).then(|| plain.into_iter().fold(Self::one(), |all, x| all * x));
            let factors = plain.iter().chain(nested).map(|x| notation.root(&x.spelled(notation))).collect();
            Product {
                numerator: coefficient.numer().clone(),
                denominator: coefficient.denom().clone(),
                factors,
            }
        };
        self.terms().into_iter().map(product).collect()
    }

    /// The exact number as text.
    pub fn spelled(&self, notation: Notation) -> String {
        let terms = self.products(notation);
        let joined = terms.windows(2).all(|pair| pair[0].denominator == pair[1].denominator);
        notation.sum(terms, joined)
    }
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled(Notation::File))
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
