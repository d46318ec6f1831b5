//! The equations.

use serde::Serialize;

/// The flow `u_t = M (L u + G'(u))` of the energy `E = ∫ u·Lu/2 + G(u) dx`.
///
/// `M` and `L` are given by their Fourier symbols. With the stabiliser κ, the implicit part of a
/// method takes `M (L + κ) u` and the explicit part `M (G'(u) − κu)`.
///
/// ```
/// use ierk_flow::{GradientFlow, Grid, Problem, Scheme, Stepper};
///
/// struct SwiftHohenberg;
/// impl GradientFlow for SwiftHohenberg {
///     fn mobility(&self, _: f64) -> f64 { -1.0 }
///     fn stiffness(&self, k: f64) -> f64 { (1.0 - k * k).powi(2) }
///     fn potential(&self, u: f64) -> f64 { u.powi(4) / 4.0 - u * u / 8.0 }
///     fn potential_derivative(&self, u: f64) -> f64 { u.powi(3) - u / 4.0 }
/// }
///
/// let grid = Grid::new(0.0, 32.0, 128)?;
/// let problem = Problem::new(SwiftHohenberg, grid, |x| 0.5 * (-(x - 16.0).powi(2)).exp())?;
/// let scheme = Scheme::from_family(&ierk_tableau::catalogue::get("ierk2-2").unwrap())?;
/// let mut stepper = Stepper::new(&problem, &scheme, 2.0)?;
/// for tau in [0.01, 0.1, 1.0, 10.0] {
///     let before = stepper.energy();
///     stepper.step(tau)?;
///     assert!(stepper.energy() < before);
/// }
/// # Ok::<(), ierk_flow::Error>(())
/// ```
pub trait GradientFlow: Send + Sync + 'static {
    /// The symbol of `M` at this wavenumber; not positive.
    fn mobility(&self, wavenumber: f64) -> f64;
    /// The symbol of `L` at this wavenumber; not negative.
    fn stiffness(&self, wavenumber: f64) -> f64;
    /// `G(u)`.
    fn potential(&self, u: f64) -> f64;
    /// `G'(u)`.
    fn potential_derivative(&self, u: f64) -> f64;
    /// The least and greatest `G''(u)` for `|u| ≤ bound`. Only a certified κ needs them.
    fn curvature(&self, _bound: f64) -> Option<(f64, f64)> {
        None
    }
}

/// A flow of the Ginzburg-Landau energy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Equation {
    /// `u_t = (−ε² u_xx − u + u³)_xx`, which conserves mass.
    CahnHilliard,
    /// `u_t = ε² u_xx + u − u³`.
    AllenCahn,
}

impl Equation {
    /// Its name in prose.
    pub fn name(self) -> &'static str {
        match self {
            Self::CahnHilliard => "Cahn-Hilliard",
            Self::AllenCahn => "Allen-Cahn",
        }
    }
}

/// A flow of `E = ∫ ε²/2·u_x² + (u² − 1)²/4 dx`.
#[derive(Clone, Copy, Debug)]
pub struct PhaseField {
    equation: Equation,
    epsilon: f64,
}

impl PhaseField {
    /// The equation with this interface width.
    pub fn new(equation: Equation, epsilon: f64) -> Self {
        Self { equation, epsilon }
    }
}

impl GradientFlow for PhaseField {
    fn mobility(&self, wavenumber: f64) -> f64 {
        match self.equation {
            Equation::CahnHilliard => -wavenumber * wavenumber,
            Equation::AllenCahn => -1.0,
        }
    }

    fn stiffness(&self, wavenumber: f64) -> f64 {
        (self.epsilon * wavenumber).powi(2)
    }

    fn potential(&self, u: f64) -> f64 {
        0.25 * (u * u - 1.0) * (u * u - 1.0)
    }

    fn potential_derivative(&self, u: f64) -> f64 {
        u * (u * u - 1.0)
    }

    fn curvature(&self, bound: f64) -> Option<(f64, f64)> {
        Some((-1.0, 3.0 * bound * bound - 1.0))
    }
}
