//! Real root isolation by bisection with Descartes' rule of signs (Collins and Akritas).

use super::{Coordinate, Defining, Isolated, Point};
use crate::{Poly, Real, Ring};
use std::cmp::Ordering;
use std::rc::Rc;

/// The coefficients of `p(x + 1)`.
fn shifted(mut coefficients: Vec<Poly>) -> Vec<Poly> {
    for done in 0..coefficients.len() {
        for k in (done..coefficients.len() - 1).rev() {
            coefficients[k] = coefficients[k].plus(&coefficients[k + 1]);
        }
    }
    coefficients
}

/// The coefficients of `p(factor · x)`.
fn stretched<'a>(coefficients: impl Iterator<Item = &'a Poly>, factor: &Real) -> Vec<Poly> {
    let powers = std::iter::successors(Some(Real::one()), |power| Some(power * factor));
    coefficients.zip(powers).map(|(coefficient, power)| coefficient.scaled(&power)).collect()
}

/// The roots on one side of zero, nearest first, found only as far as they are asked for.
struct Ray<'a> {
    base: &'a Point,
    poly: Rc<Defining>,
    pending: Vec<Piece>,
}

enum Piece {
    Root(Real),
    /// The open stretch from `start` to `start + length`, and the polynomial with that mapped to (0, 1).
    Stretch {
        start: Real,
        length: Real,
        mapped: Vec<Poly>,
    },
}

impl<'a> Ray<'a> {
    fn new(base: &'a Point, poly: &Rc<Defining>, direction: i64) -> Self {
        let mut length = Real::from(2 * direction);
        loop {
            let mapped = stretched(poly.coefficients(base.dimension()).iter(), &length);
            let beyond = shifted(mapped.clone());
            if base.sign(&beyond[0]).is_ne() && base.variations(&beyond) == 0 {
                let pending = vec![Piece::Stretch { start: Real::zero(), length, mapped }];
                return Self { base, poly: Rc::clone(poly), pending };
            }
            length = &length * length.abs();
        }
    }
}

impl Iterator for Ray<'_> {
    type Item = Point;

    fn next(&mut self) -> Option<Point> {
        loop {
            let (start, length, mapped) = match self.pending.pop()? {
                Piece::Root(value) => return Some(self.base.with(value)),
                Piece::Stretch { start, length, mapped } => (start, length, mapped),
            };
            let unfolded = shifted(mapped.iter().rev().cloned().collect());
            let variations = self.base.variations(&unfolded);
            if variations == 0 {
                continue;
            }
            let (first, last) = (self.base.sign(&mapped[0]), self.base.sign(&unfolded[0]));
            if variations == 1 && first.is_ne() && last.is_ne() {
                let end = &start + &length;
                let (low, high, sign_below) =
                    if start < end { (start, end, first) } else { (end, start, last) };
                let root = Isolated::new(&self.poly, low, high, sign_below);
                return Some(self.base.extended(Coordinate::Root(root)));
            }
            let length = length / Real::from(2);
            let middle = &start + &length;
            let mut near = stretched(mapped.iter().rev(), &Real::from(2));
            near.reverse();
            let far = shifted(near.clone());
            let hit = self.base.sign(&far[0]).is_eq().then(|| Piece::Root(middle.clone()));
            self.pending.push(Piece::Stretch { start: middle, length: length.clone(), mapped: far });
            self.pending.extend(hit);
            self.pending.push(Piece::Stretch { start, length, mapped: near });
        }
    }
}

impl Point {
    fn variations(&self, coefficients: &[Poly]) -> usize {
        let signs: Vec<Ordering> =
            coefficients.iter().map(|x| self.sign(x)).filter(|sign| sign.is_ne()).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    fn roots_of(&self, poly: &Poly) -> Vec<Self> {
        let variable = self.dimension();
        let poly = self.trimmed(&self.substituted(poly));
        if poly.degree(variable) == 0 {
            return Vec::new();
        }
        if poly.coefficients(variable).iter().all(|inner| inner.top().is_none()) {
            return self.simple_roots(Defining::new(poly.square_free()));
        }
        let repeated = self.common_factor(&poly, &poly.derivative(variable));
        let roots = self.simple_roots(Defining::new(poly.pseudo_divide(&repeated, variable).0.primitive()));
        // That quotient has huge coefficients. Each root is also a simple root of something much smaller.
        let (multiple, poly) = (self.roots_of(&repeated), Defining::new(poly));
        let redefined = |point: Self| {
            let Coordinate::Root(root) = point.coordinate(variable) else { return point };
            let is_inside = |other: &&Self| {
                other.against(variable, &root.low).is_gt() && other.against(variable, &root.high).is_lt()
            };
            multiple.iter().find(is_inside).cloned().unwrap_or_else(|| {
                let sign_below = self.with(root.low.clone()).sign(&poly);
                self.extended(Coordinate::Root(Isolated {
                    poly: Rc::clone(&poly),
                    sign_below,
                    ..root.clone()
                }))
            })
        };
        roots.into_iter().map(redefined).collect()
    }

    /// The roots of a polynomial that is square-free here and has no vanishing leading coefficient.
    fn simple_roots(&self, poly: Rc<Defining>) -> Vec<Self> {
        if let [constant, slope] = poly.coefficients(self.dimension())
            && let (Some(constant), Some(slope)) = (constant.as_constant(), slope.as_constant())
        {
            return vec![self.with(-constant / slope)];
        }
        let mut roots: Vec<Self> = Ray::new(self, &poly, -1).collect();
        roots.reverse();
        roots.extend(Some(self.with(Real::zero())).filter(|origin| origin.sign(&poly).is_eq()));
        roots.extend(Ray::new(self, &poly, 1));
        roots
    }

    /// This point extended by each distinct real root of the polynomials in the next variable, ascending.
    /// A polynomial that is constant here, zero included, adds none.
    pub fn roots<'a>(&self, polys: impl IntoIterator<Item = &'a Poly>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for root in polys.into_iter().flat_map(|poly| self.roots_of(poly)) {
            match all.binary_search_by(|other| other.compare(&root)) {
                Ok(index) if root.is_known() => all[index] = root,
                Ok(_) => {}
                Err(index) => all.insert(index, root),
            }
        }
        all
    }

    /// The positive roots of a polynomial in the next variable alone, ascending. Those not taken cost nothing.
    pub fn positive_roots(&self, poly: &Poly) -> impl Iterator<Item = Self> {
        poly.top().map(|_| Ray::new(self, &Defining::new(poly.square_free()), 1)).into_iter().flatten()
    }
}
