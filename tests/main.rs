//! End-to-end tests of the `ierk` binary, a module per area.

mod analysis;
mod certify;
mod design;
mod docs;
mod formats;
mod released;
mod repair;
mod reports;
mod runner;
mod shell;
mod simulation;
