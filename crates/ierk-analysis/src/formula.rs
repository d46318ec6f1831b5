//! Functions of the parameters, ready to be written out.

use ierk_exact::{Notation, Poly, Ratio, Real, Ring};
use std::sync::Arc;

/// A rational function of the parameters, or one plus a multiple of a square root.
/// In JSON it is a string in the expression syntax of tableau files.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    rational: Ratio,
    /// A factor and the radicand that it multiplies.
    root: Option<(Ratio, Poly)>,
    names: Arc<[String]>,
}

impl Formula {
    pub(crate) fn rational(rational: Ratio, names: &Arc<[String]>) -> Self {
        Self { rational, root: None, names: Arc::clone(names) }
    }

    pub(crate) fn plus_root(self, factor: Ratio, radicand: Poly) -> Self {
        match radicand.as_constant().and_then(Real::sqrt) {
            Some(root) => Self { rational: self.rational.plus(&factor.times(&root.into())), ..self },
            None => Self { root: Some((factor, radicand)), ..self },
        }
    }

    /// The value, if no parameter occurs.
    pub fn as_constant(&self) -> Option<&Real> {
        self.rational.as_constant().filter(|_| self.root.is_none())
    }

    /// The exact value at these values of the parameters, in their order; `None` where it has none.
    pub fn at(&self, values: &[Real]) -> Option<Real> {
        let value = |poly: &Poly| poly.evaluate(&Real::clone, &|variable| values[variable].clone());
        let quotient = |ratio: &Ratio| value(ratio.numerator()).checked_div(&value(ratio.denominator()));
        let root = match &self.root {
            Some((factor, radicand)) => quotient(factor)? * value(radicand).sqrt()?,
            None => Real::zero(),
        };
        Some(quotient(&self.rational)? + root)
    }

    /// As [`Self::spelled`], with coefficients as decimals of so many digits. A formula with a root stays exact.
    pub fn spelled_rounded(
        &self,
        notation: Notation,
        rename: impl Fn(&str) -> String,
        digits: usize,
    ) -> String {
        match self.root {
            Some(_) => self.spelled(notation, rename),
            None => self.rational.spelled_rounded(notation, &self.renamed(rename), digits),
        }
    }

    fn renamed(&self, rename: impl Fn(&str) -> String) -> Vec<String> {
        self.names.iter().map(|name| rename(name)).collect()
    }

    /// The formula as text, with each parameter's name passed through `rename`.
    pub fn spelled(&self, notation: Notation, rename: impl Fn(&str) -> String) -> String {
        let names = self.renamed(rename);
        match &self.root {
            Some((factor, radicand)) => self.rational.spelled_with_root(factor, radicand, notation, &names),
            None => self.rational.spelled(notation, &names),
        }
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.spelled(Notation::File, str::to_owned))
    }
}

impl serde::Serialize for Formula {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
