//! The methods that `ierk design` found, beside the paper's.

mod certificates;
mod deviations;
mod orders;
mod predictors;
mod statistics;

use ierk_flow::{Equation, Example, Scheme, Setup};
use rayon::prelude::*;

use super::trial::{Trial, scheme};
use super::{PageError, ReportFile};

const NEW: [&str; 5] = ["es3-7-unit", "es4-7", "es4-7-sdirk", "es4-8", "es5"];
/// The paper's best of orders 2 and 3, and both of its methods of order 4.
const PAPER: [&str; 4] = ["ierk2-2", "ierk3-2", "ierk4-a1", "ierk4-a2"];

/// Every step size on this page is a multiple of the reference's.
const REFERENCE_TAU: f64 = 5e-4;

/// A variation of `coarsening`.
struct Case {
    name: &'static str,
    equation: Equation,
    epsilon: f64,
    /// `None` keeps the paper's.
    initial: Option<&'static str>,
    final_time: f64,
}

/// The first is the paper's example.
const CASES: [Case; 5] = [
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
    fn trial(&self) -> Result<Trial, PageError> {
        let mut setup = Setup::new(Example::Coarsening);
        (setup.equation, setup.epsilon) = (self.equation, self.epsilon);
        if let Some(initial) = self.initial {
            setup.initial = initial.parse()?;
        }
        Trial::new(&setup, self.final_time, REFERENCE_TAU)
    }
}

/// The paper's methods, then the new ones.
fn schemes() -> Result<Vec<Scheme>, PageError> {
    PAPER.into_iter().chain(NEW).map(scheme).collect()
}

fn named<'a>(schemes: &'a [Scheme], name: &str) -> &'a Scheme {
    &schemes
        [PAPER.into_iter().chain(NEW).position(|known| known == name).expect("the page lists this method")]
}

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let schemes = schemes()?;
    let trials = CASES.par_iter().map(Case::trial).collect::<Result<Vec<_>, _>>()?;
    let mut files = Vec::new();
    let page = [
        "# New energy-stable methods\n\n\
         The `es` methods of the catalogue come from `ierk design`, and each file records its command. They take\n\
         up the open problems of Liao, Wang and Wen (arXiv:2410.06463). `ierk report` writes this page.\n"
            .to_owned(),
        deviations::headline(&trials[0], &schemes, &mut files)?,
        certificates::section()?,
        orders::section(&schemes, &mut files)?,
        deviations::section(&trials, &schemes, &mut files)?,
        predictors::section(&trials, &mut files)?,
        "## Searches\n\n\
         The Pareto fronts, the smallest constant (the paper's question b) and order 4 in 6 stages rest on stored\n\
         searches, and have [a page of their own](searches.md).\n"
            .to_owned(),
    ];
    files.push(ReportFile::new("new-methods.md", page.join("\n")));
    Ok(files)
}
