//! The command line: a file per command, and the parts that they share.

mod check;
mod completions;
mod converge;
mod convert;
mod design;
mod failure;
mod fit;
mod list;
mod made;
mod method;
mod output;
mod problem;
mod progress;
mod range;
mod report;
mod scan;
mod simulate;
mod table;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::Failure;

/// Verify and design energy-stable IMEX Runge-Kutta methods in exact arithmetic
#[derive(Parser)]
#[command(name = "ierk", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  ierk check ierk3-2          order and energy stability of a catalogue method
  ierk range my-method.tex    the parameter values for which a family is stable

Exit status: 0 if what was claimed or asked for holds, 1 if it does not,
2 for bad input or usage.";

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Range(range::Args),
    Scan(scan::Args),
    Table(table::Args),
    Converge(converge::Args),
    Simulate(simulate::Args),
    Fit(fit::Args),
    Design(design::Args),
    Convert(convert::Args),
    List(list::Args),
    Report(report::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Check(args) => check::run(args),
            Self::Range(args) => range::run(args),
            Self::Scan(args) => scan::run(args),
            Self::Table(args) => table::run(args),
            Self::Report(args) => report::run(args),
            Self::Converge(args) => converge::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Fit(args) => fit::run(args),
            Self::Design(args) => design::run(args),
            Self::Convert(args) => convert::run(args),
            Self::List(args) => list::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// Whether what was claimed or asked for holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Holds,
    Fails,
}

impl From<bool> for Status {
    fn from(holds: bool) -> Self {
        if holds { Self::Holds } else { Self::Fails }
    }
}

/// What every command returns. `?` turns any error into a [`Failure`].
type Outcome = Result<Status, Failure>;

pub(crate) fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(Status::Holds) => ExitCode::SUCCESS,
        Ok(Status::Fails) => ExitCode::from(1),
        Err(failure) => failure.report(),
    }
}
