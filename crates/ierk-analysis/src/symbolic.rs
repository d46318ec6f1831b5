//! A family's coefficients as rational functions of its parameters.

use crate::energy::class::{weight_gaps, with_final_stage};
use crate::order::highest_order;
use crate::order::row_sum_gaps;
use crate::{ElementaryWeights, Error, Formula, Orders, Trees};
use ierk_exact::{Field, Poly, Ratio, Real, Ring};
use ierk_family::{Domain, Family, Tableau};
use std::sync::Arc;

/// An entry may have no higher degree than this in a parameter.
const MAX_DEGREE: usize = 64;
/// Nor more terms, nor more bits in all of them.
const MAX_TERMS: usize = 2000;
const MAX_BITS: u64 = 200_000;

struct Functions<'a> {
    names: &'a [String],
    poles: Vec<Poly>,
}

impl Domain for Functions<'_> {
    type Value = Ratio;

    fn constant(&mut self, value: &Real) -> Ratio {
        value.clone().into()
    }

    fn parameter(&mut self, name: &str) -> Option<Ratio> {
        self.names.iter().position(|known| known == name).map(|variable| Poly::variable(variable).into())
    }

    fn divide(&mut self, dividend: &Ratio, divisor: &Ratio) -> Result<Ratio, String> {
        if divisor.is_zero() {
            return Err("division by zero".to_owned());
        }
        // Kept even where it cancels: t/t has no value at 0.
        let pole = divisor.numerator().primitive();
        if pole.top().is_some() && !self.poles.contains(&pole) {
            self.poles.push(pole);
        }
        Ok(dividend.over(divisor))
    }

    fn sqrt(&mut self, radicand: &Ratio) -> Result<Ratio, String> {
        let number = radicand.as_constant().ok_or(
            "a parameter stands under a square root, so the entry is no rational function of it; \
             make the root the parameter, or use `scan`",
        )?;
        Ok(number.sqrt().ok_or("square root of a negative number")?.into())
    }

    fn admit(&mut self, value: &Ratio) -> Result<(), String> {
        for poly in [value.numerator(), value.denominator()] {
            let numbers = poly.numbers();
            if (0..self.names.len()).any(|variable| poly.degree(variable) > MAX_DEGREE) {
                return Err(format!("its degree in a parameter is above {MAX_DEGREE}"));
            }
            if numbers.len() > MAX_TERMS || numbers.iter().map(|number| number.bits()).sum::<u64>() > MAX_BITS
            {
                return Err("it is too large as a formula in the parameters".to_owned());
            }
        }
        Ok(())
    }
}

/// A family as a function of some of its parameters; the others stand at their defaults.
pub(crate) struct Symbolic {
    pub(crate) names: Arc<[String]>,
    pub(crate) tableau: Tableau<Ratio>,
    /// The family has no value where one of these vanishes.
    pub(crate) poles: Vec<Poly>,
    pub(crate) tolerance: Real,
    /// The tolerance per unit of a member's size, where it comes from rounded decimals.
    rounding: Option<Real>,
}

impl Symbolic {
    pub(crate) fn new(family: &Family, names: &[String], tolerance: &Real) -> Result<Self, Error> {
        let mut functions = Functions { names, poles: Vec::new() };
        let tableau = family.evaluate(&mut functions)?;
        let rounding = family.rounding().filter(|_| family.tolerance().is_none());
        let rounding = rounding.map(|error| error * Real::from(family.stages() as i64));
        Ok(Self {
            names: names.into(),
            tableau,
            poles: functions.poles,
            tolerance: tolerance.clone(),
            rounding,
        })
    }

    pub(crate) fn formula(&self, function: impl Into<Ratio>) -> Formula {
        Formula::rational(function.into(), &self.names)
    }

    /// Whether every coefficient of the numerator is within the tolerance, relative to the denominator.
    fn is_small(&self, numerator: &Poly, denominator: &Poly) -> bool {
        let largest =
            |poly: &Poly| poly.numbers().into_iter().map(Real::abs).max().unwrap_or_else(Real::zero);
        numerator.is_zero() || largest(numerator) <= &self.tolerance * largest(denominator)
    }

    /// Whether the function is zero but for what the rounding of coefficients leaves.
    pub(crate) fn is_negligible(&self, function: &Ratio) -> bool {
        self.is_small(function.numerator(), function.denominator())
    }

    /// A negligible gap may still grow with the parameters. It is within the tolerance wherever one of these is
    /// not negative.
    pub(crate) fn margins(&self, gap: &Ratio) -> Vec<Poly> {
        // The tolerance of rounded decimals grows with the largest row, which is at least the root mean square.
        let grown = self.rounding.as_ref().map(|rounding| {
            let rows: Vec<_> =
                self.tableau.parts().flat_map(|(_, part)| part.a.iter().chain([&part.b])).collect();
            let squares: Vec<Ratio> = rows.iter().map(|row| Ratio::dot(row, row)).collect();
            Ratio::sum(&squares).times(&(rounding.power(2) / Real::from(rows.len() as i64)).into())
        });
        let margins =
            grown.into_iter().chain([self.tolerance.power(2).into()]).map(|bound| bound.minus(&gap.power(2)));
        margins.map(|margin| margin.numerator().times(margin.denominator())).collect()
    }

    /// The differences between weights and last rows that are more than rounding.
    pub(crate) fn weight_gaps(&self) -> Vec<Ratio> {
        let gaps = self.tableau.parts().flat_map(|(_, part)| weight_gaps(part));
        gaps.filter(|gap| !self.is_negligible(gap)).collect()
    }

    /// The tableau that the energy theorem is applied to at almost every value.
    pub(crate) fn covered_form(&self) -> Tableau<Ratio> {
        if self.weight_gaps().is_empty() { self.tableau.clone() } else { with_final_stage(&self.tableau) }
    }

    /// The order that holds for every value of the parameters.
    pub(crate) fn order(&self) -> Orders {
        let entries: Vec<&Ratio> =
            self.tableau.parts().flat_map(|(_, part)| part.a.iter().flatten().chain(&part.b)).collect();
        let denominator = Ratio::common_denominator(entries.iter().copied());
        let mut weights = ElementaryWeights::new(self.tableau.map(|entry| entry.cleared(&denominator)));
        let colours = self.tableau.parts().count();
        let mut trees =
            Trees::new(colours, colours > 1 && row_sum_gaps(&self.tableau).iter().all(Ring::is_zero), 0);
        let mut found = Orders { exact: 0, attained: 0 };
        for order in 1..=highest_order(&self.tableau) {
            trees.grow_to(order);
            let (scale, mut exact) = (denominator.power(order as u32), found.exact + 1 == order);
            for index in trees.of_order(order) {
                let density = Real::from(trees.tree(index).density as i64);
                let residual = weights.weight(&trees, index).scaled(&density).minus(&scale);
                if !self.is_small(&residual, &scale.scaled(&density)) {
                    return found;
                }
                exact &= residual.is_zero();
            }
            found = Orders { exact: found.exact + usize::from(exact), attained: order };
        }
        found
    }
}
