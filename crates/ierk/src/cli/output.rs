//! `--format`, `-o` and `--plot`, and writing files without ever leaving half of one.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use ierk_report::Format;
use tempfile::TempPath;

use super::Failure;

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
        self.plot.is_some()
    }

    /// Calls `draw` and saves its picture, if one was asked for.
    pub(super) fn save(&self, draw: impl FnOnce() -> String) -> Result<(), Failure> {
        self.plot.as_deref().map_or(Ok(()), |path| write_file(path, &draw()))
    }
}

/// Refuses a path that cannot be written before the work starts, not after it.
pub(super) fn writable_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match folder_of(&path) {
        _ if path.is_dir() => Err("it is a folder".to_owned()),
        folder if !folder.is_dir() => Err(format!("there is no folder {}", folder.display())),
        _ => Ok(path),
    })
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
    let write = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            // A device or a pipe is written to, not replaced.
            return buffered(File::create(path)?, produce);
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        // Resolving links replaces the file behind one and keeps the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let (file, temporary) = temporary_beside(&target)?;
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        buffered(&file, produce)?;
        file.sync_all()?;
        Ok(temporary.persist(target)?)
    };
    explain(write(), path.display())
}

/// A new file with the usual permissions, which is removed unless it is persisted.
fn temporary_beside(target: &Path) -> io::Result<(File, TempPath)> {
    let created =
        tempfile::Builder::new().prefix(".ierk-").make_in(folder_of(target), |path| File::create_new(path));
    Ok(created?.into_parts())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn buffered(sink: impl Write, produce: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    produce(&mut writer)?;
    writer.flush()
}

fn explain(written: io::Result<()>, target: impl std::fmt::Display) -> Result<(), Failure> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write {target}: {error}")))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.csv");
        write_file(&path, "old").unwrap();
        let interrupted = stream_file(&path, |writer| {
            writer.write_all(&[b'x'; 1 << 17])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(interrupted.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
