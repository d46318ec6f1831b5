//! `ierk range`.

use ierk_analysis::{RangeOptions, range};
use ierk_report::Format;

use super::method::Method;
use super::output::Output;
use super::{Outcome, host};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ierk range ierk3-1
  ierk range ierk2-1 --param c2 --param a33
  ierk range ierk2-1 --set c2=1 --digits 12")]
pub(super) struct Args {
    #[command(flatten)]
    method: Method,
    /// Vary this parameter, and keep the others at their defaults [default: all free parameters]
    #[arg(long, value_name = "NAME")]
    param: Vec<String>,
    /// Significant digits of the ends, which are rounded inward
    #[arg(long, value_name = "N", default_value_t = RangeOptions::default().digits)]
    digits: usize,
    #[command(flatten)]
    output: Output,
}

pub(super) fn run(args: Args) -> Outcome {
    let mut options = RangeOptions::default();
    (options.parameters, options.digits) = (args.param, args.digits);
    let found = range(&args.method.load()?, &options)?;
    host::describe(|| ierk_report::range::render(&found, Format::Text));
    args.output.destination.write(&ierk_report::range::render(&found, args.output.format))?;
    Ok((!found.intervals.is_empty()).into())
}
