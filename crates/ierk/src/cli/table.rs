//! `ierk table`.

use ierk_analysis::summarise;
use rayon::prelude::*;

use super::Outcome;
use super::method::MethodsOrCatalogue;
use super::output::TableOutput;

#[derive(clap::Args)]
#[command(after_help = "Error norms and step limits are those at the default parameters.

Examples:
  ierk table --order 3
  ierk table ierk3-2 my-method.json --format latex -o table.tex")]
pub(super) struct Args {
    #[command(flatten)]
    methods: MethodsOrCatalogue,
    /// Keep only the methods of this order
    #[arg(long, value_name = "P")]
    order: Option<usize>,
    #[command(flatten)]
    output: TableOutput,
}

pub(super) fn run(args: Args) -> Outcome {
    let rows: Vec<_> = args.methods.load()?.par_iter().map(summarise).collect();
    let mut rows = rows.into_iter().collect::<Result<Vec<_>, _>>()?;
    rows.retain(|row| args.order.is_none_or(|order| row.order == order));
    args.output.destination.write(&ierk_report::summary::render(&rows, args.output.format))?;
    Ok((!rows.is_empty()).into())
}
