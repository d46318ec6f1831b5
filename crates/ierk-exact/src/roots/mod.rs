//! Real algebraic points, and the exact sign of a polynomial at one.
//!
//! Coordinate `k` of a point is the value of variable `k`: a known number, or the only root in an interval of a
//! polynomial whose coefficients depend on the earlier coordinates. Intervals narrow in place as questions need it.

mod closed_form;
mod isolate;
mod refine;
#[cfg(test)]
mod tests;

use crate::poly::Remainders;
use crate::{Ball, Enclosure, Interval, Poly, Real, Ring};
use closed_form::Defining;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

/// The only root strictly between two rationals of a polynomial that is not zero at either. It is a simple root.
#[derive(Clone, Debug)]
struct Isolated {
    poly: Rc<Defining>,
    low: Real,
    high: Real,
    /// The polynomial's sign at `low`.
    sign_below: Ordering,
    /// The ends before any narrowing, which are short fractions.
    first_ends: Rc<[Real; 2]>,
}

impl Isolated {
    fn new(poly: &Rc<Defining>, low: Real, high: Real, sign_below: Ordering) -> Self {
        Self {
            poly: Rc::clone(poly),
            first_ends: Rc::new([low.clone(), high.clone()]),
            low,
            high,
            sign_below,
        }
    }

    /// Where a number within the interval lies relative to the root, given the polynomial's sign at that number.
    fn side(&self, sign: Ordering) -> Ordering {
        match sign {
            Ordering::Equal => Ordering::Equal,
            _ if sign == self.sign_below => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

#[derive(Clone, Debug)]
enum Coordinate {
    Known(Real),
    Root(Isolated),
}

/// A point with real algebraic coordinates. The default has none, and is the base of the real line.
///
/// ```
/// use ierk_exact::{Point, Poly, Ring};
/// let x = Poly::variable(0);
/// let roots = Point::default().roots([&x.power(3).minus(&Poly::integer(2))]);
/// assert!(roots[0].sign(&x.power(6).minus(&Poly::integer(4))).is_eq());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Point(Vec<Rc<RefCell<Coordinate>>>);

impl Point {
    /// The number of coordinates, which is also the number of the next variable.
    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    fn extended(&self, coordinate: Coordinate) -> Self {
        Self(self.0.iter().cloned().chain([Rc::new(RefCell::new(coordinate))]).collect())
    }

    /// The point with one more coordinate.
    pub fn with(&self, value: Real) -> Self {
        self.extended(Coordinate::Known(value))
    }

    /// The point made of the first coordinates.
    pub fn truncated(&self, dimension: usize) -> Self {
        Self(self.0[..dimension].to_vec())
    }

    /// This point's coordinates followed by those of another, so that one polynomial can compare the two.
    pub fn joined(&self, other: &Self) -> Self {
        let shifted = |variable: usize| Poly::variable(variable + self.dimension());
        (0..other.dimension()).fold(self.clone(), |point, variable| match other.coordinate(variable) {
            Coordinate::Known(value) => point.with(value),
            Coordinate::Root(root) => point.extended(Coordinate::Root(Isolated {
                poly: Defining::new(root.poly.composed(&shifted)),
                ..root
            })),
        })
    }

    fn coordinate(&self, variable: usize) -> Coordinate {
        self.0[variable].borrow().clone()
    }

    /// The coordinate, if it is held as a number; [`Self::simplify`] makes that so where it can.
    pub fn known(&self, variable: usize) -> Option<Real> {
        match self.coordinate(variable) {
            Coordinate::Known(value) => Some(value),
            Coordinate::Root(_) => None,
        }
    }

    /// A polynomial that has the first coordinate as a root, and two short fractions between which it has no other.
    pub fn definition(&self) -> (Poly, [Real; 2]) {
        let (poly, own) = match self.coordinate(0) {
            Coordinate::Known(value) => (value.defining_polynomial(), Self::default().with(value)),
            Coordinate::Root(root) => return (Poly::clone(&root.poly), Rc::unwrap_or_clone(root.first_ends)),
        };
        let roots = Self::default().roots([&poly]);
        let below = roots.iter().rfind(|root| root.compare(&own).is_lt());
        let above = roots.iter().find(|root| root.compare(&own).is_gt());
        (poly, [Self::between(below, Some(&own)), Self::between(Some(&own), above)])
    }

    /// The polynomial with the known coordinates put in.
    pub fn substituted(&self, poly: &Poly) -> Poly {
        let occurring = (0..self.dimension()).filter(|&variable| poly.degree(variable) > 0);
        let known = occurring.filter_map(|variable| Some((variable, self.known(variable)?)));
        known.fold(poly.clone(), |poly, (variable, value)| poly.at(variable, &value))
    }

    /// An interval around the polynomial's value, from the coordinates as narrow as they now are.
    fn enclosure(&self, poly: &Poly, bits: u64) -> Interval {
        let around = |variable: usize| match &*self.0[variable].borrow() {
            Coordinate::Known(value) => value.to_interval(bits),
            Coordinate::Root(root) => root.low.to_interval(bits).hull(&root.high.to_interval(bits)),
        };
        poly.evaluate(&|number| number.to_interval(bits), &around)
    }

    /// As [`Self::enclosure`], in floats.
    fn ball(&self, poly: &Poly) -> Ball {
        let around = |variable: usize| match &*self.0[variable].borrow() {
            Coordinate::Known(value) => value.to_ball(),
            Coordinate::Root(root) => {
                let (low, zero_to_one) = (root.low.to_ball(), Ball::from_parts([0.5, 0.5]));
                low.plus(&root.high.to_ball().minus(&low).times(&zero_to_one))
            }
        };
        poly.evaluate(&Real::to_ball, &around)
    }

    /// An interval around the polynomial's value, from coordinates narrowed to `2^-bits`.
    fn enclose(&self, poly: &Poly, bits: u64) -> Interval {
        for variable in (0..self.dimension()).filter(|&variable| poly.degree(variable) > 0) {
            self.narrow(variable, bits);
        }
        self.enclosure(poly, bits + 16)
    }

    /// Two rationals around a coordinate, about `2^-bits` apart.
    fn bounds(&self, variable: usize, bits: u64) -> (Real, Real) {
        self.enclose(&Poly::variable(variable), bits).ends().expect("nothing was divided")
    }

    /// The exact sign of a polynomial in the point's variables.
    pub fn sign(&self, poly: &Poly) -> Ordering {
        if let Some(number) = poly.as_constant() {
            return number.sign();
        }
        if let Some(sign) = self.ball(poly).sign().or_else(|| self.enclosure(poly, 96).sign()) {
            return sign;
        }
        let poly = self.substituted(poly);
        let Some(variable) = poly.top() else { return self.sign(&poly) };
        if matches!(&*self.0[variable].borrow(), Coordinate::Root(root) if **root.poly == poly) {
            return Ordering::Equal;
        }
        let mut bits = 32;
        loop {
            if let Some(sign) = self.enclose(&poly, bits).sign() {
                return sign;
            }
            if bits == 32 && self.vanishes(&poly, variable) {
                return Ordering::Equal;
            }
            bits *= 4;
        }
    }

    /// A fraction that matches the polynomial's value to so many significant bits.
    pub fn approximate(&self, poly: &Poly, significant_bits: u64) -> Real {
        if self.sign(poly).is_eq() {
            return Real::zero();
        }
        // A linear polynomial seldom loses digits to cancellation.
        let mut bits = significant_bits + if poly.total_degree() == 1 { 4 } else { 32 };
        loop {
            let around = self.enclose(poly, bits);
            if around.is_accurate_to(significant_bits) {
                return around.middle();
            }
            bits *= 2;
        }
    }

    /// The polynomial's value as a float, correct to its last digit.
    pub fn to_f64(&self, poly: &Poly) -> f64 {
        self.approximate(poly, 64).to_f64()
    }

    /// A factor of a coordinate's polynomial has that coordinate as a root exactly when it changes sign around it.
    fn vanishes(&self, poly: &Poly, variable: usize) -> bool {
        let Coordinate::Root(root) = self.coordinate(variable) else { return self.sign(poly).is_eq() };
        let base = self.truncated(variable);
        let common = base.common_factor(poly, &root.poly);
        base.with(root.low).sign(&common) != base.with(root.high).sign(&common)
    }

    /// A polynomial in the next variable, without the leading coefficients that vanish here.
    fn trimmed(&self, poly: &Poly) -> Poly {
        let coefficients = poly.coefficients(self.dimension());
        let length =
            coefficients.iter().rposition(|inner| self.sign(inner).is_ne()).map_or(0, |last| last + 1);
        Poly::from_coefficients(self.dimension(), coefficients[..length].to_vec())
    }

    fn is_known(&self) -> bool {
        (0..self.dimension()).all(|variable| self.known(variable).is_some())
    }

    /// The gcd of two polynomials in the next variable, with their coefficients taken at this point.
    fn common_factor(&self, a: &Poly, b: &Poly) -> Poly {
        if self.is_known() {
            return self.substituted(a).gcd(&self.substituted(b));
        }
        let variable = self.dimension();
        let mut remainders = Remainders::new(self.trimmed(a), self.trimmed(b), variable);
        if remainders.previous.is_zero() {
            return remainders.current;
        }
        while remainders.advance() {
            let rest = self.trimmed(&remainders.current);
            if rest != remainders.current {
                // The known factors belong to the sequence with general coefficients, which ends here.
                remainders = Remainders::new(remainders.previous, rest, variable);
            }
        }
        if remainders.current.is_zero() { remainders.previous.primitive() } else { Poly::one() }
    }

    /// Compares a coordinate with a number by one sign, so that a number very near it causes no narrowing.
    fn against(&self, variable: usize, value: &Real) -> Ordering {
        match self.coordinate(variable) {
            Coordinate::Known(own) => own.cmp(value),
            Coordinate::Root(root) if *value <= root.low => Ordering::Greater,
            Coordinate::Root(root) if *value >= root.high => Ordering::Less,
            Coordinate::Root(root) => {
                root.side(self.truncated(variable).with(value.clone()).sign(&root.poly)).reverse()
            }
        }
    }

    /// Compares the last coordinates of two points that agree in the others.
    pub fn compare(&self, other: &Self) -> Ordering {
        let variable = self.dimension() - 1;
        let against = |value: Real| self.against(variable, &value);
        match other.coordinate(variable) {
            Coordinate::Known(value) => against(value),
            Coordinate::Root(root) if against(root.low.clone()).is_le() => Ordering::Less,
            Coordinate::Root(root) if against(root.high.clone()).is_ge() => Ordering::Greater,
            Coordinate::Root(root) => root.side(self.sign(&root.poly)),
        }
    }

    /// A short fraction strictly between the last coordinates of two points in ascending order; `None` is infinity.
    pub fn between(below: Option<&Self>, above: Option<&Self>) -> Real {
        let mut bits = 4;
        loop {
            let low = below.map(|point| point.bounds(point.dimension() - 1, bits).1);
            let high = above.map(|point| point.bounds(point.dimension() - 1, bits).0);
            match (low, high) {
                (None, None) => return Real::zero(),
                (Some(low), None) => return (low.floor() + 1_u8).into(),
                (None, Some(high)) => return (high.floor() - 1_u8).into(),
                (Some(low), Some(high)) if low < high => {
                    let margin = (&high - &low) / Real::from(8);
                    return Real::simplest_between(&(low + &margin), &(high - margin));
                }
                _ => bits *= 2,
            }
        }
    }
}
