//! `ierk convert`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ierk_export::{Solver, export};
use ierk_tableau::{Family, FileFormat};

use super::failure::{note, warn};
use super::method::{Claim, Method};
use super::output::Destination;
use super::{Outcome, Status, host};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ierk convert ierk3-1 --to latex
  ierk convert paper.tex --order 3 --to json -o method.json
  ierk convert ierk3-1 --set a55=0.75 --to c --digits 17
  ierk convert es4-7 --to petsc --name demo -o demo.c")]
pub(super) struct Args {
    /// The format to write, or the solver to write a complete file for
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = target())]
    to: Target,
    /// The name of the method; for a solver, the identifier that the file defines
    #[arg(long)]
    name: Option<String>,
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

#[derive(Clone, Copy, PartialEq)]
enum Target {
    File(FileFormat),
    Solver(Solver),
}

fn target() -> impl TypedValueParser<Value = Target> {
    let all = || {
        let formats = FileFormat::ALL.iter().filter(|format| format.is_written());
        let solvers = Solver::ALL.iter().map(|&solver| (solver.name(), Target::Solver(solver)));
        formats.map(|&format| (format.name(), Target::File(format))).chain(solvers)
    };
    PossibleValuesParser::new(all().map(|(name, _)| name)).try_map(move |given| {
        all()
            .find_map(|(name, target)| name.eq_ignore_ascii_case(&given).then_some(target))
            .ok_or("unknown format")
    })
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
        family = repaired(family, args.to == Target::File(FileFormat::Json));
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
    host::reply(|reply| reply.method = Some(family.clone()));
    args.destination.write(&match args.to {
        Target::File(format) => {
            args.name.as_deref().into_iter().fold(family, Family::with_name).write(format)?
        }
        Target::Solver(solver) => export(&family, solver, args.name.as_deref())?,
    })?;
    Ok(Status::Holds)
}
