//! The built-in problems.

use std::f64::consts::{PI, TAU};

use serde::Serialize;

use crate::error::positive;
use crate::{Equation, Error, Formula, Grid, PhaseField, Problem};

/// The two examples of Liao, Wang and Wen (arXiv:2410.06463).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Example {
    /// A source term makes `exp(−t)` times the initial data the exact solution.
    Forced,
    /// Phases separate and then merge, with long plateaus of the energy in between.
    Coarsening,
}

impl Example {
    /// The stabiliser that goes with it.
    pub fn kappa(self) -> f64 {
        match self {
            Self::Forced => 4.0,
            Self::Coarsening => 2.0,
        }
    }

    /// The final time that goes with it.
    pub fn final_time(self) -> f64 {
        match self {
            Self::Forced => 1.0,
            Self::Coarsening => 150.0,
        }
    }
}

/// A phase-field problem as data: an example, with any of its values changed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Setup {
    /// The example that it starts from, which decides whether there is a source term.
    pub example: Example,
    /// The equation.
    pub equation: Equation,
    /// The interface width ε.
    pub epsilon: f64,
    /// The ends of the periodic interval.
    pub domain: (f64, f64),
    /// The number of grid points.
    pub points: usize,
    /// The initial data.
    pub initial: Formula,
}

impl Setup {
    /// The example as published.
    pub fn new(example: Example) -> Self {
        let (epsilon, domain, initial) = match example {
            Example::Forced => (0.2, (0.0, TAU), "sin(x)"),
            Example::Coarsening => (
                0.1,
                (-PI, PI),
                "tanh(2*sin(x))/3 - exp(-23.5*(abs(x)-1)^2)/10 + exp(-27*(abs(x)-4.2)^2) + exp(-38*(abs(x)-5.4)^2)",
            ),
        };
        let initial = initial.parse().expect("the built-in formulas parse");
        Self { example, equation: Equation::CahnHilliard, epsilon, domain, points: 256, initial }
    }

    /// The problem that it describes.
    pub fn problem(&self) -> Result<Problem, Error> {
        positive("the interface width epsilon", self.epsilon)?;
        let grid = Grid::new(self.domain.0, self.domain.1, self.points)?;
        let problem =
            Problem::new(PhaseField::new(self.equation, self.epsilon), grid, |x| self.initial.at(x))?;
        Ok(if self.example == Example::Forced { problem.forced() } else { problem })
    }
}
