//! `ierk completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::output::Destination;
use super::{Cli, Outcome, Status};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  ierk completions bash -o ~/.local/share/bash-completion/completions/ierk"
)]
pub(super) struct Args {
    /// The shell to complete for
    #[arg(ignore_case = true)]
    shell: Shell,
    #[command(flatten)]
    destination: Destination,
}

pub(super) fn run(args: Args) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "ierk", &mut script);
    args.destination.write(&String::from_utf8_lossy(&script))?;
    Ok(Status::Holds)
}
