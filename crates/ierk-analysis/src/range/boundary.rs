//! The curves that bound a region, solved for the second parameter where that is possible.

use super::plane::{X, Y};
use crate::Formula;
use ierk_exact::{Field, Point, Poly, Ratio, Real, Ring};
use serde::Serialize;
use std::sync::Arc;

/// A bound on the second parameter, as a function of the first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Boundary {
    /// Whether the bound itself is admissible.
    pub closed: bool,
    /// The bound, where the polynomial can be solved for the second parameter.
    pub formula: Option<Formula>,
    /// The bound is a root of this polynomial in the second parameter.
    pub polynomial: Formula,
    /// Which real root it is: from 1, ascending, each counted as often as it is repeated.
    pub root: usize,
}

/// One real root in y of a polynomial in x and y.
#[derive(Clone)]
pub(super) struct Branch {
    poly: Poly,
    index: usize,
    pub(super) boundary: Boundary,
}

/// The real roots above a point, each as often as it is repeated.
fn repeated_roots(base: &Point, poly: &Poly) -> Vec<Point> {
    let repeat = |root: Point| {
        let derivatives = std::iter::successors(Some(poly.derivative(Y)), |last| Some(last.derivative(Y)));
        let multiplicity = 1 + derivatives.take_while(|derivative| root.sign(derivative).is_eq()).count();
        std::iter::repeat_n(root, multiplicity)
    };
    base.roots([poly]).into_iter().flat_map(repeat).collect()
}

/// The root as a rational function of x, if it is one. Its product with the leading coefficient is then a
/// polynomial of bounded degree, which interpolation at a few x in `gap` finds.
fn rational_root(poly: &Poly, index: usize, gap: [Option<&Point>; 2]) -> Option<Ratio> {
    let (mut numerator, mut nodes) = (Poly::zero(), Poly::one());
    let mut below = gap[0].cloned();
    for _ in 0..=poly.degree(X) {
        let x = Point::between(below.as_ref(), gap[1]);
        let base = below.insert(Point::default().with(x.clone()));
        let y = base.roots([poly]).get(index)?.simplify().known(Y)?;
        if Real::count_radicals(poly.numbers().into_iter().chain([&y])) > Real::count_radicals(poly.numbers())
        {
            return None;
        }
        let missing = poly.leading(Y).scaled(&y).minus(&numerator).at(X, &x);
        numerator = numerator.plus(&nodes.times(&missing).divided(&nodes.at(X, &x)));
        nodes = nodes.times(&Poly::variable(X).minus(&x.into()));
    }
    let root = Ratio::new(&numerator, poly.leading(Y));
    poly.checked_div(&linear(&root)).map(|_| root)
}

fn linear(root: &Ratio) -> Poly {
    root.denominator().times(&Poly::variable(Y)).minus(root.numerator()).primitive()
}

/// The root of a quadratic in y near `point`, as a rational part, a factor and a radicand.
fn quadratic_root(poly: &Poly, upper: bool, point: &Point) -> Option<(Ratio, Ratio, Poly)> {
    let [c, b, a] = poly.coefficients(Y) else { return None };
    let (outside, radicand) = b.times(b).minus(&a.times(c).scaled(&Real::from(4))).split_square();
    let content = Real::content(radicand.numbers());
    let whole = content.sqrt().filter(|root| root.as_rational().is_some()).unwrap_or_else(Real::one);
    let sign = point.sign(&outside.times(a)) as i64 * if upper { 1 } else { -1 };
    let twice = Ratio::from(a.plus(a));
    let factor = Ratio::from(outside.scaled(&(&whole * Real::from(sign)))).over(&twice);
    Some((Ratio::from(b.negated()).over(&twice), factor, radicand.scaled(&(Real::one() / (&whole * &whole)))))
}

impl Branch {
    /// The branch of one of the curves through `point`. `gap` holds the ends of the cell of x, if that is a gap.
    pub(super) fn through(
        point: &Point,
        closed: bool,
        curves: &[Poly],
        gap: Option<[Option<&Point>; 2]>,
        names: &Arc<[String]>,
    ) -> Option<Self> {
        let base = point.truncated(Y);
        let position =
            |poly: &Poly| repeated_roots(&base, poly).iter().position(|root| root.compare(point).is_eq());
        let through = curves.iter().filter(|curve| point.sign(curve).is_eq());
        let (mut poly, mut index) = through
            .filter_map(|curve| Some((curve.clone(), position(curve)?)))
            .min_by_key(|(curve, _)| curve.degree(Y))?;
        let solved = match (poly.coefficients(Y), gap) {
            (_, None) if point.simplify().known(Y).is_some() => point.known(Y).map(Ratio::from),
            ([constant, slope], _) => Some(Ratio::new(&constant.negated(), slope)),
            (_, Some(gap)) => rational_root(&poly, index, gap),
            (_, None) => None,
        };
        let mut formula = None;
        if let Some(root) = solved {
            (poly, index, formula) = (linear(&root), 0, Some(Formula::rational(root, names)));
        } else if gap.is_some()
            && let Some((rational, factor, radicand)) = quadratic_root(&poly, index == 1, point)
        {
            formula = Some(Formula::rational(rational, names).plus_root(factor, radicand));
        }
        let polynomial = Formula::rational(poly.clone().into(), names);
        Some(Self { poly, index, boundary: Boundary { closed, formula, polynomial, root: index + 1 } })
    }

    /// Whether the bound, read as it is printed, gives this point at its x.
    pub(super) fn reaches(&self, point: &Point, closed: bool) -> bool {
        let base = point.truncated(Y);
        let defined = self.boundary.formula.is_none() || base.sign(self.poly.leading(Y)).is_ne();
        let passes = || {
            repeated_roots(&base, &self.poly).get(self.index).is_some_and(|root| root.compare(point).is_eq())
        };
        closed == self.boundary.closed && defined && passes()
    }
}
