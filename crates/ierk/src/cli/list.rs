//! `ierk list`.

use ierk_tableau::catalogue;
use rayon::prelude::*;

use super::output::TableOutput;
use super::{Outcome, Status};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ierk list\n  ierk list --format markdown -o catalogue.md")]
pub(super) struct Args {
    #[command(flatten)]
    output: TableOutput,
}

pub(super) fn run(args: Args) -> Outcome {
    let families: Vec<_> = catalogue::names().into_iter().filter_map(catalogue::get).collect();
    let answers: Vec<_> = families.par_iter().with_max_len(1).map(ierk_certify::quick_answer).collect();
    args.output.destination.write(&ierk_report::list::render_complete(
        &families,
        &answers,
        args.output.format,
    ))?;
    Ok(Status::Holds)
}
