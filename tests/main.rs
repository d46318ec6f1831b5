//! End-to-end tests of the `ierk` binary, a module per area.

#[allow(dead_code, reason = "the tests that use all of it are being added")]
mod runner;
mod shell;
mod simulation;
