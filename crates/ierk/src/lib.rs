//! Verify and design energy-stable implicit-explicit Runge-Kutta methods for gradient flows, in exact arithmetic.
//!
//! Check a method, given a catalogue name or a file in any format that the command line reads:
//!
//! ```
//! use ierk::{CheckOptions, Verdict, check, load};
//!
//! let mut method = load("ierk3-1")?;
//! method.set("a55", "0.8")?;
//! let report = check(&method, &CheckOptions::default())?;
//! assert_eq!((report.order.found.exact, report.energy.verdict), (3, Verdict::Stable));
//! # Ok::<(), ierk::Error>(())
//! ```
//!
//! Get the complete energy verdict, with its proofs and the least κ in units of ℓ:
//!
//! ```
//! use ierk::{CertifyOptions, Real, Stability, certify, load};
//!
//! let found = certify(&load("ars443")?, &CertifyOptions::default())?;
//! assert_eq!((found.verdict, found.kappa()), (Stability::Stable, Some(&Real::ratio(7, 2))));
//! # Ok::<(), ierk::Error>(())
//! ```
//!
//! Find the values for which a family passes the paper's test:
//!
//! ```
//! use ierk::{RangeOptions, load, range};
//!
//! let found = range(&load("ierk2-2")?, &RangeOptions::default())?;
//! let lower = found.intervals[0].lower.as_ref().unwrap();
//! assert_eq!(lower.exact.as_ref().unwrap().to_string(), "(1+sqrt(2))/4");
//! # Ok::<(), ierk::Error>(())
//! ```
//!
//! Design a method with exact coefficients:
//!
//! ```
//! use ierk::design::{FinishOptions, Outcome, Request, Search};
//!
//! let mut search = Search::new(Request::new(3, 5))?;
//! search.run(0..8);
//! let Outcome::Found { best } = search.outcome(&FinishOptions::default()) else { panic!("nothing found") };
//! assert_eq!(best.method.assessment.exact_order, 3);
//! # Ok::<(), ierk::design::Error>(())
//! ```
//!
//! The modules hold everything else that the command line does. Options and results are `#[non_exhaustive]`: start
//! options from `default()` or `new`, then set their fields.

#[cfg(feature = "cli")]
pub mod cli;

#[doc(no_inline)]
pub use {
    ierk_analysis as analysis, ierk_certify as certify, ierk_design as design, ierk_exact as exact,
    ierk_export as export, ierk_flow as flow, ierk_report as report, ierk_tableau as tableau,
};

pub use ierk_analysis::{CheckOptions, RangeOptions, Verdict, check, range};
pub use ierk_certify::{CertifyOptions, Stability, certify};
pub use ierk_exact::Real;
pub use ierk_tableau::{Error, Family, Tableau};

/// Reads a catalogue name, a file, or `-` for standard input. [`tableau::load`] takes options for ambiguous files.
pub fn load(method: &str) -> Result<Family, Error> {
    ierk_tableau::load(method, &ierk_tableau::ReadOptions::default())
}
