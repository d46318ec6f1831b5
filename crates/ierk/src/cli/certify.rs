//! `ierk certify`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ierk_analysis::{Grid, RangeOptions, range};
use ierk_certify::{CertifyOptions, Curvature, Stability, certify_with, sweep, verify};
use ierk_exact::Real;
use ierk_flow::Example;
use ierk_report::{Format, certify};
use ierk_tableau::{Family, parse_number};

use super::failure::warn;
use super::method::Methods;
use super::output::{PlotFile, TableOutput, print, write_file};
use super::problem::{FlowArgs, number};
use super::{Failure, Outcome, host, progress};

/// The largest proof that is read.
const PROOF_BYTES: u64 = 16 << 20;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:
  ierk certify ars443 ark436l2sa
  ierk certify ierk3-1 --grid a55=0.5:3:26 --plot kappa.svg
  ierk certify es4-8 --tau 0.05 --epsilon 0.1
  ierk certify my-method.tex -o proof.json
  ierk certify --verify proof.json",
    mut_arg("methods", |methods| methods.required(false).required_unless_present("verify")),
    mut_arg("output", |output| output.help("Save the proofs with their tableau; with --grid, the table")),
    mut_group("FlowArgs", |problem| problem.requires("tau"))
)]
pub(super) struct Args {
    #[command(flatten)]
    methods: Methods,
    /// Decide this κ alone, in place of finding the least
    #[arg(long, value_name = "K", value_parser = parse_number, allow_hyphen_values = true)]
    kappa: Option<Real>,
    /// The bounds on G″ [default: -1:1, so that κ is in units of ℓ; with --tau, from --bound]
    #[arg(long, value_name = "LOW:HIGH", allow_hyphen_values = true)]
    curvature: Option<Curvature>,
    /// Ask that no inner stage raises the energy either
    #[arg(long)]
    every_stage: bool,
    /// Certify COUNT evenly spaced members of a family, ends included
    #[arg(long, value_name = "NAME=LOW:HIGH:COUNT")]
    grid: Option<Grid>,
    /// The largest gap between row sums, or weights and last rows, that is repaired [default: as in check]
    #[arg(long, value_name = "T", value_parser = parse_number, allow_negative_numbers = true)]
    tol: Option<Real>,
    /// Check a saved proof again, without solving anything
    #[arg(long, value_name = "FILE", conflicts_with_all = ["methods", "kappa", "curvature", "every_stage", "grid", "tol", "tau", "output", "plot", "set"])]
    verify: Option<PathBuf>,
    /// Add the matrices of the proofs
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    output: TableOutput,
    #[command(flatten)]
    plot: PlotFile,
    /// Certify for one problem at this step size, which takes a smaller κ
    #[arg(long, value_name = "T", value_parser = number, allow_hyphen_values = true, help_heading = "Problem")]
    tau: Option<f64>,
    /// The bound on |u| that gives the bounds on G″ [default: 1]
    #[arg(long, value_name = "B", value_parser = number, allow_hyphen_values = true, requires = "tau", conflicts_with = "curvature", help_heading = "Problem")]
    bound: Option<f64>,
    #[command(flatten)]
    flow: FlowArgs,
}

impl Args {
    fn options(&self) -> Result<CertifyOptions, Failure> {
        let mut options = CertifyOptions::default();
        (options.kappa, options.tolerance) = (self.kappa.clone(), self.tol.clone());
        options.every_stage = self.every_stage;
        if let Some(tau) = self.tau {
            let setup = self.flow.setup(Example::Coarsening);
            let problem = setup.problem()?;
            options.spectrum = Some(problem.spectrum(&certify::describe_problem(&setup, tau), &[tau])?);
            options.curvature = problem.curvature(self.bound.unwrap_or(1.0))?;
        }
        options.curvature = self.curvature.clone().unwrap_or(options.curvature);
        Ok(options)
    }
}

pub(super) fn run(args: Args) -> Outcome {
    if let Some(path) = &args.verify {
        return check_file(path, args.output.format).map_err(|failure| failure.about(path.display()));
    }
    let (families, options) = (args.methods.load()?, args.options()?);
    let proof_file = args.output.destination.path();
    match (&args.grid, &families[..]) {
        (Some(grid), [family]) => return along(&args, family, grid, &options),
        (Some(_), _) => return Err(Failure::new("--grid follows one family").hint("name only one")),
        _ if args.plot.is_wanted() => {
            return Err(
                Failure::new("--plot draws κ along a parameter").hint("add --grid NAME=LOW:HIGH:COUNT")
            );
        }
        (None, [_, _, ..]) if proof_file.is_some() => {
            return Err(Failure::new("-o saves the proof of one method")
                .hint("name only one, or redirect the output"));
        }
        _ => {}
    }
    let mut results = Vec::new();
    let bar = progress::by_share("Certifying");
    for family in &families {
        let advance = |share: f64| {
            bar((results.len() as f64 + share) / families.len() as f64);
            true
        };
        results.push(certify_with(family, &options, &advance)?);
    }
    drop(bar);
    match proof_file.map(|path| (path, results[0].to_proof())) {
        Some((path, Some(proof))) => write_file(path, &proof)?,
        Some((path, None)) => warn(format!("there is no proof, so {} was not written", path.display())),
        None => {}
    }
    host::describe(|| certify::render(&results, Format::Text, args.verbose));
    print(&certify::render(&results, args.output.format, args.verbose))?;
    Ok(results.iter().all(|result| result.verdict == Stability::Stable).into())
}

fn along(args: &Args, family: &Family, grid: &Grid, options: &CertifyOptions) -> Outcome {
    if !family.parameters().iter().any(|name| name == grid.name()) {
        let failure = Failure::new(format!("--grid: there is no free parameter `{}`", grid.name()));
        let free = family.parameters().join(" or ");
        let hint = if free.is_empty() {
            "--free NAME makes one of a constant".to_owned()
        } else {
            format!("try {free}")
        };
        return Err(failure.about(family.origin()).hint(hint));
    }
    let bar = progress::by_share("Certifying");
    let found = sweep(family, grid, options, &move |share| {
        bar(share);
        true
    })?;
    args.plot.save(|| {
        let mut along = RangeOptions::default();
        along.parameters = vec![grid.name().to_owned()];
        certify::sweep_plot(&found, range(family, &along).ok().as_ref().map(|range| &range.intervals[..]))
    })?;
    host::describe(|| certify::sweep(&found, Format::Text));
    args.output.destination.write(&certify::sweep(&found, args.output.format))?;
    Ok((found.count(Stability::Stable) > 0).into())
}

fn check_file(path: &Path, format: Format) -> Outcome {
    let source: Box<dyn Read> =
        if path.as_os_str() == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    if source.take(PROOF_BYTES + 1).read_to_end(&mut bytes)? as u64 > PROOF_BYTES {
        return Err(Failure::new(format!(
            "the file is past the limit of {} MiB for a proof",
            PROOF_BYTES >> 20
        )));
    }
    let found = verify(&ierk_tableau::decode(&bytes)?.0)?;
    host::describe(|| certify::verification(&found, Format::Text));
    print(&certify::verification(&found, format))?;
    Ok(found.failures.is_empty().into())
}
