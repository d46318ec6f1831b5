//! What `fit`, `design` and `embed` share: where the method that they made goes.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ierk_design::Structure;
use ierk_report::Format;
use ierk_tableau::Family;

use super::failure::note;
use super::output::{any_format, print, writable_path, write_file};
use super::{Failure, host};

#[derive(clap::Args)]
pub(super) struct MethodOutput {
    /// Write the method's tableau file here; with -, to standard output
    #[arg(short, long, value_name = "FILE", value_parser = writable_path())]
    output: Option<PathBuf>,
    /// How to write the report
    #[arg(long, default_value = "text", ignore_case = true, value_parser = any_format())]
    format: Format,
    /// Print the tableau file below the report
    #[arg(short, long)]
    verbose: bool,
}

impl MethodOutput {
    pub(super) fn path(&self) -> Option<&PathBuf> {
        self.output.as_ref()
    }

    /// Prints the report and saves the method. Without a method, no file is touched.
    pub(super) fn deliver(
        &self,
        render: impl Fn(Format) -> String,
        method: Option<&Family>,
    ) -> Result<(), Failure> {
        host::reply(|reply| (reply.text, reply.method) = (render(Format::Text), method.cloned()));
        let mut report = render(self.format);
        let file = method.map(Family::to_json);
        if self.output.as_ref().is_some_and(|path| path.as_os_str() == "-") {
            note(report.trim_end());
            return file.map_or(Ok(()), |file| print(&file));
        }
        match &file {
            Some(_) if self.format != Format::Text => {}
            Some(file) if self.verbose => report = report + "\n" + file,
            Some(_) if self.output.is_none() => {
                report += "\nAdd -o FILE to save the coefficients, or --verbose to print them.\n"
            }
            _ => {}
        }
        let saved = self.output.as_ref().zip(file).map_or(Ok(()), |(path, file)| write_file(path, &file));
        print(&report).and(saved)
    }
}

pub(super) fn structure() -> impl TypedValueParser<Value = Structure> {
    PossibleValuesParser::new(Structure::ALL.iter().map(|structure| structure.name()))
        .try_map(|name| name.parse())
}

/// A number in the syntax of tableau files, such as `1e-3` or `3/2`, as a float.
pub(super) fn float(text: &str) -> Result<f64, String> {
    let value = ierk_tableau::parse_number(text).map_err(|error| error.to_string())?.to_f64();
    if value.is_finite() { Ok(value) } else { Err("it is too large".to_owned()) }
}
