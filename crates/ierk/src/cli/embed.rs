//! `ierk embed`.

use ierk_design::{EmbedOptions, Error, embed};
use ierk_exact::Real;
use ierk_tableau::parse_number;

use super::made::MethodOutput;
use super::method::Method;
use super::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  ierk embed ars443 -o adaptive.json
  ierk embed method.json --order 2 --verbose

Exit status 1 means that no such weights exist. Then no file is written.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    method: Method,
    /// The order of the weights [default: the highest that exists below the method's]
    #[arg(long, value_name = "P")]
    order: Option<usize>,
    /// The largest residual that counts as zero [default: as for check]
    #[arg(long, value_name = "T", value_parser = parse_number, allow_hyphen_values = true)]
    tol: Option<Real>,
    #[command(flatten)]
    output: MethodOutput,
}

pub(super) fn run(args: Args) -> Outcome {
    let family = args.method.load()?;
    let mut options = EmbedOptions::default();
    (options.order, options.tolerance) = (args.order, args.tol);
    let result = embed(&family, &options).map_err(|error| match error {
        Error::Request(_) => Failure::new(error).about(family.origin()),
        _ => error.into(),
    })?;
    let method = result.embedded.as_ref().map(|embedded| &embedded.family);
    args.output.deliver(|format| ierk_report::embed::render(&result, format), method)?;
    Ok(method.is_some().into())
}
