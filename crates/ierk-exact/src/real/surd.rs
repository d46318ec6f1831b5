//! Arithmetic on `a + b·√r`, where `a`, `b` and `r` use only lesser roots.
//!
//! Roots are ordered by their form alone, so numbers from different sources combine with no shared context.
//! Nothing here assumes that the roots are independent: the sign is decided by squaring.

use super::{Kind, Real};
use crate::{Ball, Enclosure, Ring};
use std::cmp::Ordering;
use std::sync::Arc;

/// The square root of a positive number.
pub(crate) struct Radical {
    pub(crate) radicand: Real,
    /// How deeply roots are nested in it.
    depth: u32,
    /// Roots of distinct primes are linearly independent, so a sum of them is zero only term by term.
    prime: bool,
    ball: Ball,
}

impl Radical {
    pub(super) fn root(radicand: Real, prime: bool) -> Real {
        let depth = radicand.top_radical().map_or(0, |inner| inner.depth + 1);
        let radical = Arc::new(Self { ball: radicand.to_ball().sqrt(), radicand, depth, prime });
        Real::join(Real::zero(), Real::one(), &radical)
    }

    pub(crate) fn order(&self, other: &Self) -> Ordering {
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        self.depth.cmp(&other.depth).then_with(|| order_by_form(&self.radicand, &other.radicand))
    }
}

fn order_by_form(x: &Real, y: &Real) -> Ordering {
    match (&x.0, &y.0) {
        (Kind::Rational(_), Kind::Rational(_)) => x.cmp(y),
        (Kind::Rational(_), Kind::Surd(_)) => Ordering::Less,
        (Kind::Surd(_), Kind::Rational(_)) => Ordering::Greater,
        (Kind::Surd(x), Kind::Surd(y)) => x
            .radical
            .order(&y.radical)
            .then_with(|| order_by_form(&x.b, &y.b))
            .then_with(|| order_by_form(&x.a, &y.a)),
    }
}

pub(super) struct Surd {
    pub(super) a: Real,
    /// Not zero.
    pub(super) b: Real,
    pub(super) radical: Arc<Radical>,
    pub(super) ball: Ball,
    /// Whether every root in it is the root of a prime.
    independent: bool,
}

impl Surd {
    /// The product with the conjugate `a − b·√r`.
    pub(super) fn norm(&self) -> Real {
        &self.a * &self.a - &self.b * &self.b * &self.radical.radicand
    }

    pub(super) fn sign(&self) -> Ordering {
        self.ball.sign().unwrap_or_else(|| match (self.a.sign(), self.b.sign()) {
            (a, b) if a == b || a.is_eq() => b,
            (Ordering::Greater, _) => self.norm().sign(),
            _ => self.norm().sign().reverse(),
        })
    }

    pub(super) fn divide(&self, dividend: &Real) -> Real {
        let norm = self.norm();
        if norm.is_zero() {
            // The conjugate vanishes, so b·√r equals a.
            return dividend / (&self.a + &self.a);
        }
        dividend * Real::join(self.a.clone(), -&self.b, &self.radical) / norm
    }
}

impl Real {
    /// `a + b·√r`, where `a` and `b` use only lesser roots.
    pub(super) fn join(a: Self, b: Self, radical: &Arc<Radical>) -> Self {
        if b.is_zero() {
            return a;
        }
        let independent = radical.prime && a.has_independent_roots() && b.has_independent_roots();
        let ball = a.to_ball().plus(&b.to_ball().times(&radical.ball));
        let surd = Surd { a, b, radical: Arc::clone(radical), ball, independent };
        if !independent && surd.sign().is_eq() { Self::zero() } else { Self(Kind::Surd(Arc::new(surd))) }
    }

    pub(crate) fn has_independent_roots(&self) -> bool {
        match &self.0 {
            Kind::Rational(_) => true,
            Kind::Surd(surd) => surd.independent,
        }
    }

    /// The greatest root in the number.
    pub(crate) fn top_radical(&self) -> Option<&Arc<Radical>> {
        match &self.0 {
            Kind::Rational(_) => None,
            Kind::Surd(surd) => Some(&surd.radical),
        }
    }

    /// `(a, b)` with `self = a + b·√r`, for a root no less than any in the number.
    pub(crate) fn split(&self, radical: &Radical) -> (Self, Self) {
        match &self.0 {
            Kind::Surd(surd) if surd.radical.order(radical).is_eq() => (surd.a.clone(), surd.b.clone()),
            _ => (self.clone(), Self::zero()),
        }
    }
}

fn greater_radical<'a>(x: &'a Real, y: &'a Real) -> &'a Arc<Radical> {
    let radicals = x.top_radical().into_iter().chain(y.top_radical());
    radicals.max_by(|x, y| x.order(y)).expect("one operand has a root")
}

pub(super) fn componentwise(x: &Real, y: &Real, combine: fn(&Real, &Real) -> Real) -> Real {
    let radical = greater_radical(x, y);
    let ((a, b), (c, d)) = (x.split(radical), y.split(radical));
    Real::join(combine(&a, &c), combine(&b, &d), radical)
}

pub(super) fn multiply(x: &Real, y: &Real) -> Real {
    let radical = greater_radical(x, y);
    let ((a, b), (c, d)) = (x.split(radical), y.split(radical));
    Real::join(&a * &c + &b * &d * &radical.radicand, &a * &d + &b * &c, radical)
}
