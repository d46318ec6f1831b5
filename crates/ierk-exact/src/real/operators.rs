//! `+ - * /` on values and references.

use super::Real;
use crate::{Field, Ring};
use std::borrow::Borrow;
use std::ops::{Add, Div, Mul, Neg, Sub};

macro_rules! operator {
    ($name:ident, $method:ident, $operation:ident) => {
        impl<T: Borrow<Real>> $name<T> for Real {
            type Output = Real;
            fn $method(self, other: T) -> Real {
                self.$operation(other.borrow())
            }
        }
        impl<T: Borrow<Real>> $name<T> for &Real {
            type Output = Real;
            fn $method(self, other: T) -> Real {
                self.$operation(other.borrow())
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, over);

impl Neg for Real {
    type Output = Real;
    fn neg(self) -> Real {
        self.negated()
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        self.negated()
    }
}
