//! The class of gradient flows that a verdict speaks of.

use ierk_exact::{Real, Ring};
use ierk_family::{Error, parse_number};
use serde::Serialize;

/// Bounds low ≤ G″ ≤ high on the explicit part of the energy. The default, −1 and 1, measures κ in units of ℓ.
///
/// ```
/// let bounds: ierk_certify::Curvature = "-1:2".parse()?;
/// assert_eq!(bounds.lipschitz().to_string(), "2");
/// # Ok::<(), ierk_analysis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Curvature<T = Real> {
    pub(crate) low: T,
    pub(crate) high: T,
}

impl Default for Curvature {
    fn default() -> Self {
        Self { low: Real::from(-1), high: Real::one() }
    }
}

impl Curvature {
    /// The bounds, of which `low` must be the smaller.
    pub fn new(low: Real, high: Real) -> Result<Self, Error> {
        if low >= high {
            return Err(Error::new("the lower bound of the curvature is not below the upper")
                .with_hint("write LOW:HIGH, such as -1:2"));
        }
        let bounds = Self { low, high };
        match (1e-100..1e100).contains(&bounds.lipschitz().to_f64()) {
            true => Ok(bounds),
            false => Err(Error::new("the size of the curvature is past the limits of 1e-100 and 1e100")),
        }
    }

    /// The least G″.
    pub fn low(&self) -> &Real {
        &self.low
    }

    /// The greatest G″.
    pub fn high(&self) -> &Real {
        &self.high
    }

    /// ℓ, the greatest |G″|.
    pub fn lipschitz(&self) -> Real {
        self.low.abs().max(self.high.abs())
    }

    /// Whether a linear G is in the class. Then a flow scaled down is too, so a counterexample serves smaller κ.
    pub fn admits_zero(&self) -> bool {
        self.low.sign().is_le() && self.high.sign().is_ge()
    }
}

impl std::str::FromStr for Curvature {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = || Error::new("the curvature is not LOW:HIGH").with_hint("write, for example, -1:2");
        let (low, high) = text.split_once(':').ok_or_else(malformed)?;
        Self::new(parse_number(low)?, parse_number(high)?)
    }
}

/// The eigenvalues of N = −M⁻¹/τ and of L on an eigenvector that they share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Mode<T = Real> {
    /// The eigenvalue of N.
    pub n: T,
    /// The eigenvalue of L.
    pub l: T,
}

/// All flows with this curvature or, with `modes`, those whose modes lie in their convex hull.
#[derive(Clone, Debug)]
pub(crate) struct Flows<T = Real> {
    pub(crate) curvature: Curvature<T>,
    pub(crate) modes: Option<Vec<Mode<T>>>,
}

impl Flows {
    /// The same class in floats, with ℓ as the unit.
    pub(crate) fn normalised(&self) -> Flows<f64> {
        let unit = self.curvature.lipschitz();
        let float = |value: &Real| (value / &unit).to_f64();
        let mode = |mode: &Mode| Mode { n: float(&mode.n), l: float(&mode.l) };
        Flows {
            curvature: Curvature { low: float(&self.curvature.low), high: float(&self.curvature.high) },
            modes: self.modes.as_ref().map(|modes| modes.iter().map(mode).collect()),
        }
    }
}
