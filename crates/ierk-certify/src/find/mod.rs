//! Looks for proofs in floats and rounds them. Whatever is returned as a proof has passed its exact checker.

mod certificate;
mod counterexample;
mod equation;
mod face;
mod paper;
mod programme;
mod scalar;

pub(crate) use certificate::{Finder, Lead};
pub(crate) use counterexample::{from_dual, linear_dual};
pub use equation::Equation;
pub(crate) use scalar::{Effort, Shape, scalar_example};

use ierk_exact::{Real, Ring};

/// The nearest multiple of 10^−`places`.
fn to_places(value: f64, places: i32) -> Real {
    let whole = Real::from_f64((value * 10_f64.powi(places)).round()).unwrap_or_else(Real::zero);
    let power = Real::from(10).power(places.unsigned_abs());
    if places < 0 { whole * power } else { whole / power }
}

fn significant(value: f64, digits: i32) -> Real {
    match value.is_normal() {
        true => to_places(value, digits - 1 - value.abs().log10().floor() as i32),
        false => Real::zero(),
    }
}
