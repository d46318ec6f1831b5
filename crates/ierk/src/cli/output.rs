//! `--format`, `-o` and `--plot`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use ierk_report::Format;

use super::files::{self, Target, buffered};
use super::{Failure, host};

const FORMATS: [(&str, Format); 5] = [
    ("text", Format::Text),
    ("json", Format::Json),
    ("markdown", Format::Markdown),
    ("latex", Format::Latex),
    ("csv", Format::Csv),
];

// `--format` with all formats, and `-o`: for a result that is a table.
#[derive(clap::Args)]
pub(super) struct TableOutput {
    /// How to write the result
    #[arg(long, default_value = "text", ignore_case = true, value_parser = any_format())]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) destination: Destination,
}

// `--format text|json` and `-o`: for any other result.
#[derive(clap::Args)]
pub(super) struct Output {
    /// How to write the result
    #[arg(long, default_value = "text", ignore_case = true, value_parser = format_among(&FORMATS[..2]))]
    pub(super) format: Format,
    #[command(flatten)]
    pub(super) destination: Destination,
}

pub(super) fn any_format() -> impl TypedValueParser<Value = Format> {
    format_among(&FORMATS)
}

fn format_among(formats: &'static [(&'static str, Format)]) -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(formats.iter().map(|(name, _)| name)).map(move |given| {
        formats
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&given))
            .map_or(Format::Text, |entry| entry.1)
    })
}

// `-o` alone.
#[derive(clap::Args)]
pub(super) struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_parser = writable_path())]
    output: Option<PathBuf>,
}

impl Destination {
    /// The file, unless the result goes to standard output.
    pub(super) fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Writes the whole result. A closed pipe is no failure, so the exit status keeps its meaning.
    pub(super) fn write(&self, contents: &str) -> Result<(), Failure> {
        self.stream(|writer| writer.write_all(contents.as_bytes()))
    }

    /// As [`Self::write`], piece by piece. A file is replaced only if `produce` succeeds.
    pub(super) fn stream(
        &self,
        produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        match self.path() {
            Some(path) => stream_file(path, produce),
            None if host::is_present() => {
                let mut output = Vec::new();
                produce(&mut output)?;
                host::reply(|reply| reply.output.append(&mut output));
                Ok(())
            }
            None => explain(buffered(io::stdout().lock(), produce), "standard output"),
        }
    }
}

// `--plot`.
#[derive(clap::Args)]
pub(super) struct PlotFile {
    /// Draw the result into this SVG file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path())]
    plot: Option<PathBuf>,
}

impl PlotFile {
    pub(super) fn is_wanted(&self) -> bool {
        self.plot.is_some() || host::wants_plot()
    }

    /// Calls `draw` and saves its picture, if one was asked for.
    pub(super) fn save(&self, draw: impl FnOnce() -> String) -> Result<(), Failure> {
        let Some(picture) = self.is_wanted().then(draw) else { return Ok(()) };
        host::reply(|reply| reply.plot = Some(picture.clone()));
        self.plot.as_deref().map_or(Ok(()), |path| write_file(path, &picture))
    }
}

/// Refuses a path that cannot be written before the work starts, not after it.
pub(super) fn writable_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| Target::of(&path).map(|_| path))
}

/// Refuses one file for two options of a command, since the second would overwrite the first.
pub(super) fn require_distinct(command: &clap::Command, given: &clap::ArgMatches) -> Result<(), Failure> {
    let mut taken: Vec<(Target, &str)> = Vec::new();
    for option in command.get_arguments().filter(|option| matches!(option.get_action(), clap::ArgAction::Set))
    {
        let path = given.try_get_one::<PathBuf>(option.get_id().as_str()).ok().flatten();
        let Some((path, name)) = path.filter(|path| path.as_os_str() != "-").zip(option.get_long()) else {
            continue;
        };
        let Ok(target @ Target::File(_)) = Target::of(path) else { continue };
        if let Some((_, other)) = taken.iter().find(|(known, _)| *known == target) {
            let failure = Failure::new(format!("--{other} and --{name} name the same file"));
            return Err(failure.about(path.display()).hint("give each a file of its own"));
        }
        taken.push((target, name));
    }
    Ok(())
}

/// As [`writable_path`], for a picture.
pub(super) fn svg_path() -> impl TypedValueParser<Value = PathBuf> {
    writable_path().try_map(|path| match path.extension() {
        Some(extension) if !extension.eq_ignore_ascii_case("svg") => {
            Err("plots are SVG: end the name in .svg")
        }
        _ => Ok(path),
    })
}

/// Writes to standard output, whatever `-o` says.
pub(super) fn print(contents: &str) -> Result<(), Failure> {
    Destination { output: None }.write(contents)
}

/// Replaces or creates a file in one step.
pub(super) fn write_file(path: &Path, contents: &str) -> Result<(), Failure> {
    stream_file(path, |writer| writer.write_all(contents.as_bytes()))
}

/// As [`write_file`], piece by piece.
pub(super) fn stream_file(
    path: &Path,
    produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    explain(files::write(path, produce), path.display())
}

fn explain(written: io::Result<()>, target: impl std::fmt::Display) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write {target}: {error}")))
        }
        _ => Ok(()),
    }
}
