//! Intervals with algebraic ends, as they are reported.

use super::Cause;
use super::line::{Edge, Line};
use crate::Formula;
use ierk_exact::{Point, Poly, Real, Ring, Rounding};
use serde::Serialize;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// A finite end of an [`Interval`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct End {
    /// The nearest float.
    pub value: f64,
    /// Whether the end itself belongs to the interval.
    pub closed: bool,
    /// A decimal near the end that lies in the interval; `None` for a lone point that has no finite decimal.
    pub inward: Option<String>,
    /// The end in square roots, where it has such a form.
    #[serde(serialize_with = "as_expression")]
    pub exact: Option<Real>,
    /// A polynomial that has the end as a root.
    pub polynomial: Formula,
    /// Two fractions between which the polynomial has no other root.
    pub isolating_interval: [Real; 2],
    /// What fails just beyond the end, or at an open one.
    pub causes: Vec<Cause>,
}

/// Beside a `value`, this gives the same shape as a number that is always exact.
pub(super) fn as_expression<S: serde::Serializer>(
    exact: &Option<Real>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    exact.as_ref().map(Real::to_string).serialize(serializer)
}

/// A maximal interval, which may be a single point.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// `None` is −∞.
    pub lower: Option<End>,
    /// `None` is +∞.
    pub upper: Option<End>,
    /// Whether both ends are the same number.
    pub is_point: bool,
}

/// The number rounded to so many digits in the given direction, moved on by one unit if it is itself `excluded`.
pub(super) fn rounded(
    point: &Point,
    variable: usize,
    digits: usize,
    rounding: Rounding,
    excluded: bool,
) -> Real {
    let (x, wanted) =
        (Poly::variable(variable), if rounding == Rounding::Up { Ordering::Less } else { Ordering::Greater });
    let near = point.approximate(&x, 4 * digits as u64 + 16);
    let unit = Real::from(-(wanted as i64)) / Real::from(10).power(digits as u32);
    let mut candidate = (&near - near.abs() * &unit / Real::from(100)).round_digits(digits, rounding);
    loop {
        match point.sign(&x.minus(&candidate.clone().into())) {
            side if side == wanted || (side.is_eq() && !excluded) => return candidate,
            _ if candidate.is_zero() => return unit,
            _ => {
                candidate =
                    (&candidate + candidate.abs() * &unit / Real::from(100)).round_digits(digits, rounding)
            }
        }
    }
}

/// All digits of a number that has a finite decimal.
fn finite_decimal(value: &Real) -> Option<String> {
    let digits = value.bits() as usize + 1;
    (value.as_rational().is_some() && value.round_digits(digits, Rounding::Nearest) == *value)
        .then(|| value.to_decimal(digits))
}

/// Turns runs of cells on the line of variable 0 into intervals.
pub(super) struct Describer<'a> {
    pub(super) line: &'a Line,
    pub(super) names: &'a Arc<[String]>,
    digits: usize,
    /// The range of both matrices is often that of one of them.
    described: RefCell<HashMap<Range<usize>, Interval>>,
}

impl<'a> Describer<'a> {
    pub(super) fn new(line: &'a Line, names: &'a Arc<[String]>, digits: usize) -> Self {
        Self { line, names, digits, described: RefCell::default() }
    }

    /// `causes` explains the cell with a given index.
    pub(super) fn interval(&self, run: &Range<usize>, causes: impl Fn(usize) -> Vec<Cause>) -> Interval {
        let mut interval = self
            .described
            .borrow_mut()
            .entry(run.clone())
            .or_insert_with(|| self.without_causes(run))
            .clone();
        for (end, edge) in [&mut interval.lower, &mut interval.upper].into_iter().zip(self.line.edges(run)) {
            if let Some((end, edge)) = end.as_mut().zip(edge) {
                end.causes = causes(edge.outside);
            }
        }
        interval
    }

    fn without_causes(&self, run: &Range<usize>) -> Interval {
        let edges = self.line.edges(run);
        let is_point = matches!(edges, [Some(lower), Some(upper)] if lower.root == upper.root);
        for edge in edges.iter().flatten() {
            self.line.0[edge.root].simplify();
        }
        let end = |side: usize, rounding: Rounding| {
            let edge = edges[side]?;
            let point = &self.line.0[edge.root];
            let inward = match is_point {
                true => point.known(0).as_ref().and_then(finite_decimal),
                false => Some(self.inward(edge, rounding, edges[1 - side])),
            };
            Some(self.end(edge, inward))
        };
        Interval { lower: end(0, Rounding::Up), upper: end(1, Rounding::Down), is_point }
    }

    fn inward(&self, edge: Edge, rounding: Rounding, opposite: Option<Edge>) -> String {
        let side = if rounding == Rounding::Up { Ordering::Greater } else { Ordering::Less };
        let mut digits = self.digits;
        loop {
            let candidate = rounded(&self.line.0[edge.root], 0, digits, rounding, !edge.closed);
            let here = Point::default().with(candidate.clone());
            if opposite.is_none_or(|far| self.line.0[far.root].compare(&here) == side) {
                return candidate.to_decimal(digits);
            }
            digits += 1 + digits / 32;
        }
    }

    fn end(&self, edge: Edge, inward: Option<String>) -> End {
        let point = &self.line.0[edge.root];
        let (polynomial, isolating_interval) = point.definition();
        End {
            value: point.to_f64(&Poly::variable(0)),
            closed: edge.closed,
            inward,
            exact: point.known(0),
            polynomial: Formula::rational(polynomial.into(), self.names),
            isolating_interval,
            causes: Vec::new(),
        }
    }
}
