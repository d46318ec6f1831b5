//! `ierk fit`.

use std::ffi::OsString;

use ierk_design::{Error, FitOptions, Fixed, Structure, fit, shell_word};
use ierk_exact::Real;
use ierk_tableau::parse_number;

use super::made::{MethodOutput, float, structure};
use super::method::Method;
use super::{Failure, Outcome, host};

const EXAMPLES: &str = "\
Examples:
  ierk fit ierk4-a1 --order 4 --exact -o exact.json
  ierk fit ars443 --order 3 --kappa 1 -o certified.json
  ierk fit draft.json --order 3 --fix 'implicit.a[2][2]' --fix 'c[3]=1/2' -o fitted.json

Exit status 1 means that the target was not reached. Then no file is written.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    method: Method,
    /// The order to reach, 1 to 6; the lower orders hold exactly
    #[arg(long, value_name = "P")]
    order: usize,
    /// The largest residual allowed at that order [default: 1e-12]
    #[arg(long, value_name = "T", value_parser = parse_number, allow_hyphen_values = true)]
    tol: Option<Real>,
    /// Remove the last residual too; above order 4, bring all below 1e-40
    #[arg(long)]
    exact: bool,
    #[arg(long, value_name = "ENTRY[=VALUE]")]
    #[arg(help = "Keep an entry: implicit.a[4][3], explicit.b[2], c[3]; without a part, in both")]
    fix: Vec<Fixed>,
    /// Impose a structure: one diagonal value, a zero first column, or D_EI = 0
    #[arg(long, value_parser = structure(), ignore_case = true, value_delimiter = ',')]
    structure: Vec<Structure>,
    /// Accept any method with a certificate at K·ℓ, and not only those that pass the paper's test
    #[arg(long, value_name = "K", value_parser = float, allow_hyphen_values = true)]
    kappa: Option<f64>,
    /// The least eigenvalue allowed in D_E and D_EI [default: 1e-6], or in the certificate [1e-4]
    #[arg(long, value_name = "M", value_parser = float, allow_hyphen_values = true)]
    margin: Option<f64>,
    #[command(flatten)]
    output: MethodOutput,
}

pub(super) fn run(args: Args, arguments: &[OsString]) -> Outcome {
    let family = args.method.load()?;
    let mut options = FitOptions::new(args.order);
    options.tolerance = args.tol.unwrap_or(options.tolerance);
    (options.exact, options.fixed, options.structures, options.margin) =
        (args.exact, args.fix, args.structure, args.margin);
    options.kappa = args.kappa;
    let mut result = fit(&family, &options).map_err(|error| match error {
        Error::Request(_) => Failure::new(error).about(family.origin()),
        _ => error.into(),
    })?;
    // A host's method may be in no file, so no command line would make the result again.
    if let Some(after) = result.after.as_mut().filter(|_| !host::is_present()) {
        after.family = after.family.clone().with_command(&command_line(arguments));
    }
    let method = result.after.as_ref().filter(|_| result.reached).map(|after| &after.family);
    args.output.deliver(|format| ierk_report::fit::render(&result, format), method)?;
    Ok(result.reached.into())
}

/// The command as it was typed, without the file that it writes.
fn command_line(arguments: &[OsString]) -> String {
    let mut words = arguments.iter().skip(1).map(|word| word.to_string_lossy().into_owned());
    let mut line = "ierk".to_owned();
    while let Some(word) = words.next() {
        if word == "-o" || word == "--output" {
            words.next();
        } else if !word.starts_with("-o") && !word.starts_with("--output=") {
            line = line + " " + &shell_word(&word);
        }
    }
    line
}
