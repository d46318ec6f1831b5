//! `ierk check`.

use ierk_analysis::{Check, CheckOptions, Verdict, check};
use ierk_exact::Real;
use ierk_report::Format;
use ierk_tableau::{Family, parse_number};

use super::failure::note;
use super::method::{Claim, Methods};
use super::output::{Output, PlotFile};
use super::pace::PacePlot;
use super::{Failure, Outcome, host};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ierk check ierk3-2
  ierk check my-method.tex --order 3 --require-stable
  ierk check ierk3-1 --set a55=0.7 --verbose")]
pub(super) struct Args {
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    claim: Claim,
    /// The largest residual that counts as zero [default: the file's, or 1e-12, or what the rounding of its decimals explains]
    #[arg(long, value_name = "T", value_parser = parse_number, allow_negative_numbers = true)]
    tol: Option<Real>,
    /// Examine the orders up to this one, and not those up to the first that fails
    #[arg(long, value_name = "P")]
    max_order: Option<usize>,
    /// Exit with status 1 unless the method passes the paper's test
    #[arg(long)]
    require_stable: bool,
    /// Add matrices, certificates, all failed conditions and a family's formulas
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: PlotFile,
    #[command(flatten)]
    pace: PacePlot,
}

pub(super) fn run(args: Args) -> Outcome {
    let families = args.methods.load()?;
    if args.plot.is_wanted() && families.len() > 1 {
        return Err(Failure::new("--plot draws the stability regions of one method").hint("name only one"));
    }
    let mut options = CheckOptions::default();
    (options.tolerance, options.max_order, options.details) = (args.tol, args.max_order, args.verbose);
    let checks = families.iter().map(|family| check(&args.claim.apply(family.clone()), &options));
    let checks = checks.collect::<Result<Vec<_>, _>>()?;

    let format = args.output.format;
    let report = |(check, family): (&Check, &Family)| {
        let is_open = check.energy.verdict != Verdict::Stable;
        let complete = is_open.then(|| ierk_certify::answer(family, options.tolerance.as_ref())).flatten();
        let as_read = ierk_report::check::as_read(family, check).unwrap_or_default();
        if format == Format::Json && !as_read.is_empty() {
            note(as_read.trim_end());
        }
        let render = |format| {
            let before = if format == Format::Json { "" } else { &as_read };
            before.to_owned()
                + &ierk_report::check::render_complete(check, complete.as_ref(), format, args.verbose)
        };
        host::describe(|| render(Format::Text));
        render(format)
    };
    let reports: Vec<String> = checks.iter().zip(&families).map(report).collect();
    args.pace.save(families.iter().map(|family| (family.name(), family)))?;
    args.plot.save(|| ierk_report::check::stability_plot(&checks[0]))?;
    args.output.destination.write(&reports.join(if format == Format::Json { "" } else { "\n" }))?;
    let stable = !args.require_stable || checks.iter().all(|check| check.energy.verdict == Verdict::Stable);
    Ok((stable && checks.iter().all(|check| check.holds())).into())
}
