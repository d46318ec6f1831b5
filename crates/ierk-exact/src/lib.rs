//! Exact real numbers for ierk, and the polynomials and real roots behind its verdicts.

mod ball;
mod elimination;
mod interval;
mod notation;
mod poly;
mod rational;
mod real;
mod ring;
mod roots;

pub use notation::Notation;
pub use real::{Real, Rounding};
pub use ring::{Field, Ring};

// For the other ierk crates only, and free to change.
#[doc(hidden)]
pub use {
    ball::Ball,
    elimination::{Elimination, leading_minors},
    interval::Interval,
    poly::{Poly, Ratio},
    ring::Enclosure,
    roots::Point,
};

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
