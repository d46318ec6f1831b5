//! `ierk convert`.

use ierk_tableau::{Family, FileFormat};

use super::failure::{note, warn};
use super::method::{Claim, Method, file_format};
use super::output::Destination;
use super::{Outcome, Status};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ierk convert ierk3-1 --to latex
  ierk convert paper.tex --order 3 --to json -o method.json
  ierk convert ierk3-1 --set a55=0.75 --to c --digits 17")]
pub(super) struct Args {
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = file_format(FileFormat::is_written))]
    to: FileFormat,
    /// Round to N significant digits, with parameters at their defaults [default: exact]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    digits: Option<u16>,
    /// Do not repair weights or row sums that agree only within the tolerance
    #[arg(long)]
    as_written: bool,
    #[command(flatten)]
    claim: Claim,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    method: Method,
}

/// The method that the energy verdict belongs to. Published digits stay where no verdict of stability can rest on
/// the repair, and row sums stay in a tableau file, since ierk repairs them at each use.
fn repaired(family: Family, is_tableau_file: bool) -> Family {
    let found = ierk_analysis::repaired_family(&family).filter(|found| found.ends_at_last_stage);
    let Some((sentence, found)) =
        found.and_then(|found| Some((ierk_report::repair::sentence(&found.repairs)?, found)))
    else {
        return family;
    };
    if is_tableau_file && !found.weights_moved {
        warn(format!("{sentence}; this file keeps the written entries"));
        return family;
    }
    warn(format!("{sentence}, and is the one written; --as-written keeps the entries"));
    found.family
}

pub(super) fn run(args: Args) -> Outcome {
    let mut family = args.claim.apply(args.method.load()?);
    if !args.as_written {
        family = repaired(family, args.to == FileFormat::Json);
    }
    if let Some(digits) = args.digits.map(usize::from) {
        let rounded = family.rounded(digits)?;
        for name in family.parameters() {
            family.default(&name).inspect(|value| note(format!("Rounded at the default {name} = {value}.")));
        }
        for loss in ierk_analysis::losses(&family, &rounded)? {
            warn(ierk_report::convert::warning(&loss, digits));
        }
        family = rounded;
    }
    args.destination.write(&family.write(args.to)?)?;
    Ok(Status::Holds)
}
