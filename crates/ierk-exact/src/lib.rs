//! Exact real numbers, polynomials and real roots for ierk.

#![allow(dead_code)]

mod ball;
mod interval;
mod notation;
mod rational;
mod real;
mod ring;

pub use ball::Ball;
pub use interval::Interval;
pub use notation::Notation;
pub use real::{Real, Rounding};
pub use ring::{Enclosure, Field, Ring};

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
