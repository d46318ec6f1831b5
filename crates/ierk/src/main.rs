//! The `ierk` command.

#[allow(dead_code, reason = "the commands that use the shared parts are being added")]
mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
