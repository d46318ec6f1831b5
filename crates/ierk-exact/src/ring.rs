//! The arithmetic that generic formulas are written against.

/// Numbers that add and multiply: floats, exact reals, intervals, polynomials.
///
/// The operations take references, so that one formula serves big numbers without copies.
pub trait Ring: Clone {
    /// The integer as a member of the ring.
    fn integer(value: i64) -> Self;
    /// Whether the value is certainly zero.
    fn is_zero(&self) -> bool;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The difference.
    fn minus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;

    /// Zero.
    fn zero() -> Self {
        Self::integer(0)
    }

    /// One.
    fn one() -> Self {
        Self::integer(1)
    }

    /// The value with the other sign.
    fn negated(&self) -> Self {
        Self::zero().minus(self)
    }

    /// The power, by repeated squaring.
    fn power(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::one(),
            1 => self.clone(),
            _ => {
                let half = self.power(exponent / 2);
                let square = half.times(&half);
                if exponent % 2 == 1 { square.times(self) } else { square }
            }
        }
    }

    /// The sum of all values.
    fn sum(values: &[Self]) -> Self {
        values.iter().filter(|value| !value.is_zero()).fold(Self::zero(), |sum, value| sum.plus(value))
    }

    /// The scalar product, over the shorter length.
    fn dot(left: &[Self], right: &[Self]) -> Self {
        let terms = left.iter().zip(right).filter(|(x, y)| !x.is_zero() && !y.is_zero());
        terms.map(|(x, y)| x.times(y)).reduce(|sum, term| sum.plus(&term)).unwrap_or_else(Self::zero)
    }
}

/// A ring whose members also divide.
pub trait Field: Ring {
    /// The quotient. Exact types panic when `divisor` is zero.
    fn over(&self, divisor: &Self) -> Self;
}

impl Ring for f64 {
    fn integer(value: i64) -> Self {
        value as f64
    }
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

impl Field for f64 {
    fn over(&self, divisor: &Self) -> Self {
        self / divisor
    }
}

/// A set of numbers that certainly contains the true value of whatever was computed with it.
pub trait Enclosure: Field {
    /// The sign that all members share, if they share one.
    fn sign(&self) -> Option<std::cmp::Ordering>;
}
