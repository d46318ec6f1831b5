//! Exact real numbers, polynomials and real roots for ierk.

mod ring;

pub use ring::{Field, Ring};
