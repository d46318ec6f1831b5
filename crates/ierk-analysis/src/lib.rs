//! Order, energy stability and admissible ranges of IMEX Runge-Kutta methods.
//!
//! Every verdict is decided in exact arithmetic, or by floats whose error bound leaves no doubt.

mod characteristic;
mod check;
mod claim;
mod energy;
mod family_formulas;
mod fault;
mod formula;
mod linear;
mod order;
mod range;
mod repair;
mod scan;
mod size;
mod summary;
mod symbolic;
mod tolerance;
mod trees;

pub use check::{Check, CheckOptions, FamilyReport, Setting, check};
pub use claim::{ClaimedOrder, WrongAbscissa};
pub use energy::{
    Definiteness, EnergyReport, Kernels, Ldl, Matrix, MatrixReport, Pace, Rate, Reason, Verdict,
};
pub use energy::{energy, verdict};
pub use family_formulas::{FamilyFormulas, MatrixFormulas};
pub use fault::{Change, Finding, Loss, Mistake, Suspect, losses};
pub use formula::Formula;
pub use ierk_family::Error;
pub use linear::{Orders, PartReport, StabilityFunction, StabilityLimits};
pub use order::{Condition, FailedCondition, OrderOptions, OrderReport};
pub use order::{conditions, order};
pub use range::{
    Band, Best, Boundary, Cause, Choice, End, Interval, MatrixRange, Optimum, Range, RangeOptions,
};
pub use range::{Region, Value, range};
pub use repair::Repair;
pub use scan::{BestPoint, Grid, Outcome, Scan, ScanPoint, ScanSummary};
pub use summary::{Kind, Summary, summarise};
pub use tolerance::{Holds, ToleranceSource};

// For the other ierk crates only, and free to change.
#[doc(hidden)]
pub use {
    characteristic::characteristic,
    check::settings,
    energy::{Wording, energy_matrices},
    order::ElementaryWeights,
    repair::{RepairedFamily, repaired, repaired_family, repaired_tableau, repairs},
    tolerance::tolerance_for,
    trees::{Tree, Trees},
};

#[cfg(test)]
mod testing;
