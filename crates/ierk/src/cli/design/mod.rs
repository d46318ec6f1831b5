//! `ierk design`.

mod request;
mod running;

use ierk_design::{FinishOptions, Outcome as Found};

use super::made::MethodOutput;
use super::output::PlotFile;
use super::{Failure, Outcome, Status, host};

const EXAMPLES: &str = "\
Examples:
  ierk design --order 4 --stages 7 --kappa 1 --min-reach 5 -o method.json
  ierk design --order 4 --stages 7 -o method.json
  ierk design --order 4 --stages 8 --structure sdirk --max-slope 0.4 --time-limit 10
  ierk design --order 3 --stages 6 --pareto --starts 500 --plot front.svg
  ierk design --order 5 --stages 12 --starts 1000 --part 1/4 --checkpoint part1.json
  ierk design --merge part*.json -o method.json

Ctrl-C stops the search and keeps the best so far. Exit status 1 means that no
method was found. Then no tableau file is written.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    request: request::RequestArgs,
    #[command(flatten, next_help_heading = "Starts")]
    running: running::RunArgs,
    #[command(flatten, next_help_heading = "Output")]
    output: MethodOutput,
    #[command(flatten)]
    plot: PlotFile,
    /// The name in the tableau file
    #[arg(long)]
    name: Option<String>,
    /// Keep the shortest fractions of so many roundings [default: one per 8 starts, up to 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=100_000))]
    roundings: Option<u64>,
}

pub(super) fn run(args: Args) -> Outcome {
    if args.output.path().is_some_and(|path| args.running.uses(path)) {
        return Err(Failure::new("-o names a checkpoint, which the method would overwrite"));
    }
    let search = args.running.search(args.request.request())?;
    host::stopping_point()();
    let mut options = FinishOptions::default();
    (options.name, options.roundings) = (args.name, args.roundings);
    let outcome = search.outcome(&options);
    let method = if let Found::Found { best } = &outcome { Some(&best.method.family) } else { None };
    args.output.deliver(|format| ierk_report::design::render(&search, &outcome, format), method)?;
    if !search.front().is_empty() {
        args.plot.save(|| ierk_report::design::plot(&search))?;
    }
    Ok(Status::from(method.is_some()))
}
