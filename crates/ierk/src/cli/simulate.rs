//! `ierk simulate`.

use std::path::PathBuf;

use ierk_flow::{Error, Example, Reference, Scheme, SimulateOptions, simulate};
use ierk_report::Format;
use ierk_report::simulate::{energy_plot, solution_plot, step_and_kappa, write, write_solutions};
use ierk_tableau::ReadOptions;

use super::method::Methods;
use super::output::{PlotFile, TableOutput, stream_file, writable_path, write_file};
use super::pace::PacePlot;
use super::problem::{Members, ProblemArgs, Scene, number};
use super::{Failure, Outcome, Status, host, progress};

/// A plot needs no more of a curve than this.
const PLOTTED_STEPS: f64 = 20_000.0;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ierk simulate ierk2-2 ierk3-2 --tau 0.05 --reference --plot energy.svg
  ierk simulate es4-8 ars443 --tau 0.05 --kappa auto --bound 1.1
  ierk simulate ierk3-1 --vary a55=0.8,1.7 --format csv -o energy.csv
  ierk simulate ierk3-2 --equation allen-cahn --initial \"sin(3*x)/10\"")]
pub(super) struct Args {
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    members: Members,
    /// The step size τ
    #[arg(long, value_name = "T", default_value = "0.01", value_parser = number, allow_hyphen_values = true)]
    tau: f64,
    /// Rank the methods by their deviation from a run of this one [default: ierk4-a2]
    #[arg(long, value_name = "METHOD", num_args = 0..=1, default_missing_value = "ierk4-a2")]
    reference: Option<String>,
    /// The reference's step size [default: τ/10, and at most 0.001]
    #[arg(long, value_name = "T", requires = "reference", value_parser = number, allow_hyphen_values = true)]
    reference_tau: Option<f64>,
    /// The reference's stabiliser [default: 0]
    #[arg(long, value_name = "K", requires = "reference", value_parser = number, allow_hyphen_values = true)]
    reference_kappa: Option<f64>,
    #[command(flatten)]
    output: TableOutput,
    /// Keep only every N-th step of the energy curves
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    every: Option<u64>,
    #[command(flatten)]
    plot: PlotFile,
    /// Write the final solutions: as a plot if FILE ends in .svg, otherwise as CSV
    #[arg(long, value_name = "FILE", value_parser = writable_path())]
    solution: Option<PathBuf>,
    #[command(flatten)]
    pace: PacePlot,
    #[command(flatten)]
    problem: ProblemArgs,
    /// With --kappa auto, the bound on |u| that the certificate assumes [default: 1]
    #[arg(long, value_name = "B", value_parser = number, allow_hyphen_values = true)]
    bound: Option<f64>,
}

pub(super) fn run(args: Args) -> Outcome {
    let Scene { setup, kappa, final_time } = args.problem.scene(Example::Coarsening)?;
    if kappa.is_some() && args.bound.is_some() {
        return Err(Failure::new("--bound is for a certified κ").hint("add --kappa auto"));
    }
    let schemes = args.members.schemes(&args.methods.load()?)?;
    let reference = match &args.reference {
        Some(method) => Some(Scheme::from_family(&host::load(method, &ReadOptions::default())?)?),
        None => None,
    };
    let simulation = {
        let bar = progress::by_share("Stepping");
        let mut options = SimulateOptions::new(args.tau, kappa.unwrap_or(0.0), final_time);
        options.auto_kappa = kappa.is_none().then(|| args.bound.unwrap_or(1.0));
        options.progress = Some(&bar);
        options.keep_every = match args.output.format {
            Format::Json | Format::Csv => args.every.or(Some(1)),
            _ if args.plot.is_wanted() => {
                args.every.or(Some(1 + (final_time / args.tau / PLOTTED_STEPS) as u64))
            }
            _ => None,
        };
        options.reference = reference.as_ref().map(|scheme| Reference::Computed {
            scheme,
            tau: args.reference_tau.unwrap_or((args.tau / 10.0).min(1e-3)),
            kappa: args.reference_kappa.unwrap_or(0.0),
        });
        simulate(&setup.problem()?, &schemes, &options).map_err(with_remedy)?
    };

    host::describe(|| {
        let mut text = Vec::new();
        write(&setup, &simulation, Format::Text, &mut text).expect("memory takes any text");
        String::from_utf8_lossy(&text).into_owned()
    });
    args.output.destination.stream(|writer| write(&setup, &simulation, args.output.format, writer))?;
    let title = format!("{}, {}", setup.equation.name(), step_and_kappa(&simulation));
    args.pace.save(schemes.iter().filter_map(|scheme| Some((scheme.name(), scheme.family()?))))?;
    args.plot.save(|| energy_plot(&title, &simulation))?;
    match &args.solution {
        Some(path) if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) => {
            write_file(path, &solution_plot(&title, &simulation))?;
        }
        Some(path) => stream_file(path, |writer| write_solutions(&simulation, writer))?,
        None => {}
    }
    Ok(Status::Holds)
}

fn with_remedy(error: Error) -> Failure {
    match error {
        Error::ReferenceEnds { .. } => {
            Failure::from(error).hint("it blew up: lower --reference-tau or raise --reference-kappa")
        }
        Error::CurvesTooLong { .. } => Failure::from(error).hint("thin the curves with --every"),
        _ => error.into(),
    }
}
