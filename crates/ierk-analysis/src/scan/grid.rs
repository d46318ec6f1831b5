//! Evenly spaced exact values of one parameter.

use crate::Error;
use ierk_exact::{Ball, Field, Real, Ring};
use ierk_family::parse_number;
use serde::Serialize;

/// `count` evenly spaced values of a parameter, ends included.
///
/// ```
/// let grid: ierk_analysis::Grid = "theta=0:1:11".parse()?;
/// assert_eq!(grid.at(3).to_string(), "3/10");
/// # Ok::<(), ierk_analysis::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
pub struct Grid {
    pub(super) name: String,
    low: Real,
    high: Real,
    count: u64,
    /// Point k is `(offset + k · step) / scale`. These are integers, so for short ends its float is the nearest one.
    #[serde(skip)]
    floats: [Ball; 3],
    #[serde(skip)]
    spacing: Ball,
}

impl Grid {
    /// The grid from `low` to `high`. It has one point exactly when they are equal.
    pub fn new(name: &str, low: Real, high: Real, count: u64) -> Result<Self, Error> {
        let refuse = |cause: &str, hint: &str| {
            Err(Error::new(format!("the grid of `{name}` {cause}")).with_hint(hint))
        };
        if count > super::MAX_POINTS {
            return Err(super::too_many_points());
        } else if low > high {
            return refuse("ends below its start", "write NAME=LOW:HIGH:COUNT with LOW ≤ HIGH");
        } else if count == 0 || (count == 1) != (low == high) {
            return refuse(
                "cannot have that many points",
                "different ends take at least 2, and equal ends take 1",
            );
        }
        let step = (&high - &low) / Real::from(count.max(2) as i64 - 1);
        let scale = Real::common_denominator([&low, &step]);
        let floats = [&low * &scale, &step * &scale, scale].map(|value| value.to_ball());
        Ok(Self { name: name.to_owned(), low, high, count, floats, spacing: step.to_ball() })
    }

    /// The parameter.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of points.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The point with this index, from 0.
    pub fn at(&self, index: u64) -> Real {
        &self.low + (&self.high - &self.low) * Real::ratio(index as i64, self.count.max(2) as i64 - 1)
    }

    /// The middle of the points with these indices, and its distance from them.
    #[inline]
    pub(super) fn span(&self, [first, last]: [u64; 2]) -> [Ball; 2] {
        let [offset, step, scale] = &self.floats;
        let [middle, half] = [first + last, last - first].map(|twice| Ball::point(twice as f64 / 2.0));
        [offset.plus(&step.times(&middle)).over(scale), self.spacing.times(&half)]
    }
}

impl std::str::FromStr for Grid {
    type Err = Error;

    /// Reads `NAME=LOW:HIGH:COUNT`, where each number may be a formula.
    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed =
            |cause: &str| Error::new(cause).with_hint("write NAME=LOW:HIGH:COUNT, such as a55=0:2:201");
        let fields =
            text.split_once('=').map(|(name, rest)| (name.trim(), rest.split(':').collect::<Vec<_>>()));
        let Some((name, &[low, high, count])) = fields.as_ref().map(|(name, numbers)| (*name, &numbers[..]))
        else {
            return Err(malformed("a grid needs a name and three numbers"));
        };
        let count = parse_number(count)?;
        if count.sign().is_le() || Real::from(count.floor()) != count {
            return Err(malformed("the number of points is not a positive integer"));
        }
        Self::new(name, parse_number(low)?, parse_number(high)?, count.to_f64() as u64)
    }
}
