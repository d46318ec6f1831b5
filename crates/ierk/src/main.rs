//! The `ierk` command.

fn main() -> std::process::ExitCode {
    ierk::cli::run(std::env::args_os()).into()
}
