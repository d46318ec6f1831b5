//! The five problems on which methods are compared.

use ierk_flow::{Equation, Example, Setup};

use super::PageError;
use super::trial::Trial;

/// Every step size on these problems is a multiple of the reference's.
pub(super) const REFERENCE_TAU: f64 = 5e-4;

/// A variation of `coarsening`.
pub(super) struct Case {
    pub(super) name: &'static str,
    pub(super) equation: Equation,
    pub(super) epsilon: f64,
    /// `None` keeps the paper's.
    pub(super) initial: Option<&'static str>,
    pub(super) final_time: f64,
}

/// The first is the paper's example.
pub(super) const CASES: [Case; 5] = [
    Case {
        name: "coarsening",
        equation: Equation::CahnHilliard,
        epsilon: 0.1,
        initial: None,
        final_time: 150.0,
    },
    Case {
        name: "waves",
        equation: Equation::CahnHilliard,
        epsilon: 0.1,
        initial: Some("0.1*sin(x) + 0.3*sin(4*x) + 0.2*cos(5*x+1)"),
        final_time: 30.0,
    },
    Case {
        name: "droplets",
        equation: Equation::CahnHilliard,
        epsilon: 0.15,
        initial: Some("0.3 + 0.2*sin(3*x) + 0.2*cos(7*x)"),
        final_time: 30.0,
    },
    Case { name: "fronts", equation: Equation::AllenCahn, epsilon: 0.1, initial: None, final_time: 30.0 },
    Case {
        name: "ripples",
        equation: Equation::AllenCahn,
        epsilon: 0.05,
        initial: Some("0.02 + 0.1*sin(3*x) + 0.05*cos(8*x+1)"),
        final_time: 30.0,
    },
];

impl Case {
    pub(super) fn trial(&self) -> Result<Trial, PageError> {
        let mut setup = Setup::new(Example::Coarsening);
        (setup.equation, setup.epsilon) = (self.equation, self.epsilon);
        if let Some(initial) = self.initial {
            setup.initial = initial.parse()?;
        }
        Trial::new(&setup, self.final_time, REFERENCE_TAU)
    }
}
