//! Exact real numbers, polynomials and real roots for ierk.

mod ball;
mod elimination;
mod interval;
mod notation;
mod poly;
mod rational;
mod real;
mod ring;
mod roots;

pub use ball::Ball;
pub use elimination::{Elimination, leading_minors};
pub use interval::Interval;
pub use notation::Notation;
pub use poly::{Poly, Ratio};
pub use real::{Real, Rounding};
pub use ring::{Enclosure, Field, Ring};
pub use roots::Point;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
