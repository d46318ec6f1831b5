//! `ierk table`.

use ierk_analysis::summarise;
use rayon::prelude::*;

use super::Outcome;
use super::method::MethodsOrCatalogue;
use super::output::TableOutput;
use super::pace::PacePlot;

#[derive(clap::Args)]
#[command(
    after_help = "The least κ, the reach, error norms and step limits are those at the default parameters.

Examples:
  ierk table --order 3
  ierk table ierk3-2 my-method.json --format latex -o table.tex"
)]
pub(super) struct Args {
    #[command(flatten)]
    methods: MethodsOrCatalogue,
    /// Keep only the methods of this order
    #[arg(long, value_name = "P")]
    order: Option<usize>,
    #[command(flatten)]
    output: TableOutput,
    #[command(flatten)]
    pace: PacePlot,
}

pub(super) fn run(args: Args) -> Outcome {
    let families = args.methods.load()?;
    let rows: Vec<_> = families.par_iter().map(summarise).collect();
    let rows = rows.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().zip(families);
    let (rows, families): (Vec<_>, Vec<_>) =
        rows.filter(|(row, _)| args.order.is_none_or(|order| row.order == order)).unzip();
    let answers: Vec<_> =
        families.par_iter().with_max_len(1).map(|family| ierk_certify::answer(family, None)).collect();
    args.pace.save(families.iter().map(|family| (family.name(), family)))?;
    args.output.destination.write(&ierk_report::summary::render_complete(
        &rows,
        &answers,
        args.output.format,
    ))?;
    Ok((!rows.is_empty()).into())
}
