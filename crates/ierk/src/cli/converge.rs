//! `ierk converge`.

use ierk_flow::{ConvergeOptions, Example, converge};
use ierk_report::converge::{plot, render};

use super::method::Methods;
use super::output::{PlotFile, TableOutput};
use super::problem::{Members, ProblemArgs, Scene, number};
use super::{Failure, Outcome, Status, progress};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ierk converge ierk2-2 ierk3-2 --plot errors.svg
  ierk converge ierk3-1 --vary a55=0.8,1.7 --kappa 2 --format latex")]
pub(super) struct Args {
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    members: Members,
    /// The largest step size τ
    #[arg(long, value_name = "T", default_value = "0.1", value_parser = number, allow_hyphen_values = true)]
    tau: f64,
    /// How often to halve the step
    #[arg(long, value_name = "N", default_value_t = 9)]
    halvings: u32,
    #[command(flatten)]
    output: TableOutput,
    #[command(flatten)]
    plot: PlotFile,
    #[command(flatten)]
    problem: ProblemArgs,
}

pub(super) fn run(args: Args) -> Outcome {
    let Scene { setup, kappa, final_time } = args.problem.scene(Example::Forced)?;
    let kappa = kappa.ok_or_else(|| {
        Failure::new("--kappa auto changes with the step, and an order needs one κ")
            .hint("`ierk certify --tau T` gives one")
    })?;
    let schemes = args.members.schemes(&args.methods.load()?)?;
    let convergence = {
        let bar = progress::by_share("Stepping");
        let mut options = ConvergeOptions::new(args.tau, kappa, final_time, args.halvings);
        options.progress = Some(&bar);
        converge(&setup.problem()?, &schemes, &options)?
    };
    args.output.destination.write(&render(&setup, &convergence, args.output.format))?;
    args.plot.save(|| plot(&format!("{}, κ = {kappa}", setup.equation.name()), &convergence))?;
    Ok(Status::Holds)
}
