//! A flow on a grid, with its initial data.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::error::{positive, require};
use crate::fourier::Fourier;
use crate::kernels::{Block, Pointwise, quadratic_form};
use crate::{Error, GradientFlow};

/// Evenly spaced points on a periodic interval, from its lower end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Grid {
    lower: f64,
    upper: f64,
    points: usize,
}

impl Grid {
    /// From 2 to 262144 points.
    pub fn new(lower: f64, upper: f64, points: usize) -> Result<Self, Error> {
        positive("the length of the domain", upper - lower)?;
        require(
            (2..=1 << 18).contains(&points),
            "the number of grid points",
            "from 2 to 262144",
            points as f64,
        )?;
        Ok(Self { lower, upper, points })
    }

    /// The grid points.
    pub fn nodes(&self) -> impl Iterator<Item = f64> {
        (0..self.points).map(|index| self.lower + self.spacing() * index as f64)
    }

    pub(crate) fn wavenumbers(self) -> impl Iterator<Item = f64> {
        (0..=self.points / 2).map(move |mode| wavenumber(self, mode))
    }

    pub(crate) fn length(&self) -> f64 {
        self.upper - self.lower
    }

    fn spacing(&self) -> f64 {
        self.length() / self.points as f64
    }
}

/// A gradient flow with initial data, discretised by Fourier collocation without dealiasing.
///
/// Spectra are divided by the number of points, so that the inverse transform needs no factor.
pub struct Problem {
    pub(crate) flow: Box<dyn Pointwise>,
    pub(crate) fourier: Fourier,
    pub(crate) initial_spectrum: Vec<Block>,
    pub(crate) initial: Vec<f64>,
    pub(crate) forced: bool,
    grid: Grid,
    /// Parseval's weights for `∫ u·Lu/2`.
    energy_weights: Vec<Block>,
}

impl Problem {
    /// The flow from `initial(x)`, which must be finite on the grid and have a finite energy.
    pub fn new(flow: impl GradientFlow, grid: Grid, initial: impl Fn(f64) -> f64) -> Result<Self, Error> {
        let initial: Vec<f64> = grid.nodes().map(initial).collect();
        if let Some((x, _)) = grid.nodes().zip(&initial).find(|(_, u)| !u.is_finite()) {
            return Err(Error::InitialData { x });
        }
        let mut fourier = Fourier::new(grid.points);
        let mut initial_spectrum = fourier.symbol(|_| 0.0);
        let mut scratch: Vec<f64> = initial.iter().map(|u| u / grid.points as f64).collect();
        fourier.forward(&mut scratch, &mut initial_spectrum);
        let energy_weights = fourier.symbol(|mode| {
            let without_conjugate = mode == 0 || 2 * mode == grid.points;
            flow.stiffness(wavenumber(grid, mode)) * grid.length() * if without_conjugate { 0.5 } else { 1.0 }
        });
        let flow = Box::new(flow);
        let problem = Self { flow, fourier, initial_spectrum, initial, forced: false, grid, energy_weights };
        let energy = problem.evaluate(&problem.initial_spectrum, &problem.initial, 0.0, &mut scratch);
        require(is_bounded(energy), "the energy of the initial data", "below 1e100", energy)?;
        Ok(problem)
    }

    /// Adds the source term that makes `exp(−t)` times the initial data the exact solution on the grid.
    pub fn forced(self) -> Self {
        Self { forced: true, ..self }
    }

    /// The grid.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// A function of the wavenumber, laid out like a spectrum.
    pub(crate) fn symbol(&self, value: impl Fn(f64) -> f64) -> Vec<Block> {
        self.fourier.symbol(|mode| value(wavenumber(self.grid, mode)))
    }

    /// Writes `G'(u) − κu` and returns the energy, for a state given in both forms.
    pub(crate) fn evaluate(&self, spectrum: &[Block], values: &[f64], kappa: f64, force: &mut [f64]) -> f64 {
        quadratic_form(&self.energy_weights, spectrum)
            + self.grid.spacing() * self.flow.evaluate(values, kappa, force)
    }
}

fn wavenumber(grid: Grid, mode: usize) -> f64 {
    TAU / grid.length() * mode as f64
}

/// A run whose energy fails this has blown up.
pub(crate) fn is_bounded(energy: f64) -> bool {
    energy.abs() < 1e100
}
