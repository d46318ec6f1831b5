//! Recognising roots that square roots can express.

use super::{Coordinate, Isolated, Point};
use crate::{Poly, Real, Ring};
use std::cell::OnceCell;
use std::rc::Rc;

/// Polynomials are not factored when their product with all conjugates would pass this degree.
const MAX_FACTORED_DEGREE: usize = 64;

/// The polynomial that some roots share, and what has been found out about it for any of them.
#[derive(Debug)]
pub(super) struct Defining {
    poly: Poly,
    /// Whether it came from factoring, and will split no further.
    is_factor: bool,
    factors: OnceCell<Vec<Rc<Defining>>>,
    radical_roots: OnceCell<Vec<Real>>,
}

impl Defining {
    pub(super) fn new(poly: Poly) -> Rc<Self> {
        Rc::new(Self { poly, is_factor: false, factors: OnceCell::new(), radical_roots: OnceCell::new() })
    }
}

impl std::ops::Deref for Defining {
    type Target = Poly;

    fn deref(&self) -> &Poly {
        &self.poly
    }
}

/// A square-free polynomial in one variable, split along the rational factors of its product with its conjugates.
fn factors(poly: &Poly, variable: usize) -> Vec<Poly> {
    let degree = poly.degree(variable);
    let radicals = Real::count_radicals(poly.numbers());
    if degree == 1 || degree << radicals.min(8) > MAX_FACTORED_DEGREE {
        return vec![poly.clone()];
    }
    if radicals == 0 {
        return poly.rational_factors(variable);
    }
    let shared =
        poly.norm().square_free().rational_factors(variable).into_iter().map(|factor| factor.gcd(poly));
    shared.filter(|factor| factor.top().is_some()).collect()
}

/// The real roots of `x² + p·x + q`.
fn quadratic_roots(p: &Real, q: &Real) -> Vec<Real> {
    let centre = -p / Real::from(2);
    (&centre * &centre - q).sqrt().map_or_else(Vec::new, |offset| vec![&centre - &offset, centre + offset])
}

/// The coefficients of the monic multiple of a polynomial in one variable, without the leading 1.
fn monic(poly: &Poly) -> Vec<Real> {
    let numbers = poly.numbers();
    numbers[..numbers.len() - 1].iter().map(|&number| number / poly.leading_number()).collect()
}

/// Ferrari's solution, which needs only square roots when the resolvent cubic has a root that does.
fn quartic_roots(poly: &Poly) -> Vec<Real> {
    if poly.has_cubic_factor_modulo_a_prime() {
        return Vec::new();
    }
    let centre = -&monic(poly)[3] / Real::from(4);
    let depressed = monic(&poly.composed(&|_| Poly::variable(0).plus(&centre.clone().into())));
    let (r, q, p) = (&depressed[0], &depressed[1], &depressed[2]);
    let offsets: Vec<Real> = if q.is_zero() {
        quadratic_roots(p, r).iter().filter_map(Real::sqrt).flat_map(|root| [-&root, root]).collect()
    } else {
        let resolvent = [-(q * q), p * p - Real::from(4) * r, p + p, Real::one()];
        let resolvent = Poly::from_coefficients(0, resolvent.map(Poly::from).to_vec());
        let known =
            factors(&resolvent.square_free(), 0).into_iter().flat_map(|factor| radical_roots(&factor));
        let known = known.filter(|root| root.sign().is_gt());
        let Some(square) = known.min_by_key(Real::radicals) else { return Vec::new() };
        let roots = |s: Real| quadratic_roots(&s, &((p + &square - q / &s) / Real::from(2)));
        square.sqrt().into_iter().flat_map(|s| [-&s, s]).flat_map(roots).collect()
    };
    offsets.into_iter().map(|offset| offset + &centre).collect()
}

/// Those real roots of a polynomial in one variable that a formula in square roots gives.
fn radical_roots(poly: &Poly) -> Vec<Real> {
    match &monic(poly)[..] {
        [constant] => vec![-constant],
        [q, p] => quadratic_roots(p, q),
        [_, _, _, _] => quartic_roots(poly),
        _ => Vec::new(),
    }
}

impl Point {
    /// Gives each coordinate its closed form where one is found, and otherwise the least polynomial found.
    ///
    /// Found are the roots of every linear, quadratic and quartic factor that square roots can express.
    pub fn simplify(&self) -> &Self {
        for variable in 0..self.dimension() {
            if let Some(root) = self.least_factor(variable) {
                let candidates = root.poly.radical_roots.get_or_init(|| radical_roots(&root.poly));
                let known = candidates.iter().find(|&x| root.low < *x && *x < root.high).cloned();
                self.0[variable].replace(known.map_or(Coordinate::Root(root), Coordinate::Known));
            }
        }
        self
    }

    /// The coordinate as a root of a factor of its polynomial, if that depends on no unknown coordinate.
    fn least_factor(&self, variable: usize) -> Option<Isolated> {
        let Coordinate::Root(root) = self.coordinate(variable) else { return None };
        if root.poly.is_factor {
            return Some(root);
        }
        let base = self.truncated(variable);
        let poly = base.substituted(&root.poly);
        if poly.coefficients(variable).iter().any(|inner| inner.top().is_some()) {
            return None;
        }
        let as_factor = |poly: Poly| {
            Rc::new(Defining {
                poly,
                is_factor: true,
                factors: OnceCell::new(),
                radical_roots: OnceCell::new(),
            })
        };
        let all = root
            .poly
            .factors
            .get_or_init(|| factors(&poly.square_free(), variable).into_iter().map(as_factor).collect());
        let sign_at = |poly: &Poly, end: &Real| base.with(end.clone()).sign(poly);
        let poly =
            Rc::clone(all.iter().find(|factor| sign_at(factor, &root.low) != sign_at(factor, &root.high))?);
        Some(Isolated { sign_below: sign_at(&poly, &root.low), poly, ..root })
    }
}

impl Real {
    /// A polynomial with integer coefficients and this root, in variable 0: the minimal one when it is small.
    pub(super) fn defining_polynomial(&self) -> Poly {
        let linear = Poly::variable(0).minus(&self.clone().into());
        if 1 << self.radicals().min(8) > MAX_FACTORED_DEGREE {
            return linear.primitive();
        }
        let factors = linear.norm().square_free().rational_factors(0);
        factors.into_iter().find(|factor| factor.at(0, self).is_zero()).unwrap_or(linear)
    }
}
