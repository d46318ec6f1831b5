//! IMEX Runge-Kutta time stepping for gradient flows.
//!
//! A [`Problem`] is a [`GradientFlow`] with initial data on a periodic [`Grid`]. A [`Scheme`] is a
//! diagonally implicit method in floats. [`simulate`] follows the energy, [`converge`] measures
//! orders, and a [`Stepper`] takes single steps of any size.
//!
//! ```
//! use ierk_flow::{Example, Scheme, SimulateOptions, Setup, simulate};
//! let method = Scheme::from_family(&ierk_tableau::catalogue::get("ierk3-2").unwrap())?;
//! let problem = Setup::new(Example::Coarsening).problem()?;
//! let simulation = simulate(&problem, &[method], &SimulateOptions::new(0.05, 2.0, 10.0))?;
//! assert!(simulation.runs[0].monotone);
//! # Ok::<(), ierk_flow::Error>(())
//! ```

mod converge;
mod error;
mod exponential;
mod flow;
mod formula;
mod fourier;
mod kernels;
mod problem;
mod run;
mod schedule;
mod scheme;
mod setup;
mod simulate;
mod stabiliser;
mod stepper;

pub use converge::{ConvergeOptions, Convergence, ErrorCurve, converge};
pub use error::Error;
pub use flow::{Equation, GradientFlow, PhaseField};
pub use formula::Formula;
pub use problem::{Grid, Problem};
pub use run::{Rise, Run};
pub use scheme::{Indicators, Scheme};
pub use setup::{Example, Setup};
pub use simulate::{Reference, SimulateOptions, Simulation, simulate};
pub use stepper::Stepper;

/// Told the share of the work that is done, from 0 to 1, possibly from several threads.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);
