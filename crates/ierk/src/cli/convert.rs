//! `ierk convert`.

use super::method::{Claim, Method};
use super::output::Destination;
use super::{Outcome, Status};

/// Write a method in another format
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ierk convert ierk3-1 --to json")]
pub(super) struct Args {
    #[command(flatten)]
    method: Method,
    /// The format to write
    #[arg(long, value_parser = ["json"])]
    to: String,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(args: Args) -> Outcome {
    args.destination.write(&args.claim.apply(args.method.load()?).to_json())?;
    Ok(Status::Holds)
}
