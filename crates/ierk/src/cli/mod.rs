//! The command line: a file per command, and the parts that they share.

mod certify;
mod check;
mod completions;
mod converge;
mod convert;
mod design;
mod embed;
mod failure;
mod files;
mod fit;
#[doc(hidden)]
pub mod host;
mod interrupt;
mod list;
mod made;
mod method;
mod output;
mod pace;
mod problem;
mod progress;
mod range;
mod report;
mod scan;
mod simulate;
mod table;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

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
  ierk certify my-method.tex  a proof of energy stability with the least κ, or a counterexample

Exit status: 0 if what was claimed or asked for holds, 1 if it does not,
2 for bad input or usage.";

// Only the command that runs builds its options, which shortens the start. A doc comment on a struct of options
// would then replace the command's description, so those structs have plain comments.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Check a method's order, energy stability and linear stability
    Check(check::Args),
    /// Prove that a method is energy stable, and from which κ on, or that it is not
    Certify(Box<certify::Args>),
    /// Find all values of one or two parameters for which a family passes the paper's test
    Range(range::Args),
    /// Apply the paper's test at every point of a grid of parameters
    Scan(scan::Args),
    /// Tabulate order, admissible range, rate and best choice of several methods
    Table(table::Args),
    /// Measure errors and observed orders over halved steps
    ///
    /// The problem is `forced` unless another is named. Without an exact solution, each run is compared
    /// with the run that takes half its step.
    Converge(converge::Args),
    /// Follow the energy of a gradient flow with each method
    ///
    /// The problem is `coarsening` unless another is named. Text, Markdown and LaTeX give a summary, CSV
    /// the energy curves, and JSON both.
    Simulate(simulate::Args),
    /// Move a method's coefficients to a stable method of a given order nearby
    Fit(fit::Args),
    /// Search for a stable method of a given order and number of stages
    Design(design::Args),
    /// Give a method embedded weights, for a solver with adaptive steps
    Embed(embed::Args),
    /// Write a method as JSON, LaTeX, a plain table, code, or a file for a solver
    Convert(convert::Args),
    /// List the methods of the catalogue
    List(list::Args),
    /// Recompute the reports: the paper's tables and experiments, and the new methods
    Report(report::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self, arguments: &[OsString]) -> Outcome {
        match self {
            Self::Check(args) => check::run(args),
            Self::Certify(args) => certify::run(*args),
            Self::Range(args) => range::run(args),
            Self::Scan(args) => scan::run(args),
            Self::Table(args) => table::run(args),
            Self::Report(args) => report::run(args),
            Self::Converge(args) => converge::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Fit(args) => fit::run(args, arguments),
            Self::Design(args) => design::run(args),
            Self::Embed(args) => embed::run(args),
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

fn dispatch(arguments: &[OsString]) -> Result<Outcome, clap::Error> {
    let mut definition = Cli::command();
    definition.try_get_matches_from_mut(arguments).and_then(|given| {
        let chosen =
            given.subcommand().and_then(|(name, given)| Some((definition.find_subcommand(name)?, given)));
        let distinct = chosen.map_or(Ok(()), |(command, given)| output::require_distinct(command, given));
        Cli::from_arg_matches(&given).map(|cli| distinct.and_then(|()| cli.command.run(arguments)))
    })
}

/// Runs the `ierk` command on these arguments, the first of which names the program, and returns its exit status.
///
/// It writes to the standard streams and may take over Ctrl-C, so it suits a program that does nothing else.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    match dispatch(&arguments) {
        Ok(Ok(Status::Holds)) => 0,
        Ok(Ok(Status::Fails)) => 1,
        Ok(Err(failure)) => failure.report(),
        Err(usage) => {
            // With the stream closed there is nobody left to tell.
            let _ = usage.print();
            if usage.use_stderr() { 2 } else { 0 }
        }
    }
}
