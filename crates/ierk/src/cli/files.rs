//! Writing a file without ever leaving half of one, or damaging another.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::interrupt;

const MOST_LINKS: usize = 40;

/// What a path leads to.
#[derive(PartialEq)]
pub(super) enum Target {
    /// A file to create or replace, with all links resolved.
    File(PathBuf),
    /// A device, a pipe or an open descriptor, which is written to and never replaced.
    Stream,
}

impl Target {
    /// Follows links one by one, since the last may dangle and any may name a descriptor.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let given = folder_of(&path);
            let missing = || io::Error::other(format!("there is no folder {}", given.display()));
            let folder = fs::canonicalize(given).ok().filter(|folder| folder.is_dir()).ok_or_else(missing)?;
            if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
                return Err(io::Error::other("it is a folder"));
            }
            let is_descriptor =
                folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
            if is_descriptor || fs::metadata(&path).is_ok_and(|found| !found.is_file()) {
                return Ok(Self::Stream);
            }
            path = match fs::read_link(&path) {
                Ok(next) => folder.join(next),
                Err(_) => return Ok(Self::File(folder.join(path.file_name().unwrap_or_default()))),
            };
        }
        Err(io::Error::other("its links lead in a circle"))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Standard output or standard error, if it already goes to this path. Replacing the file would lose what they wrote.
#[cfg(unix)]
fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let identity = |found: fs::Metadata| (found.dev(), found.ino());
    let wanted = identity(fs::metadata(path).ok()?);
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let mut files = streams.into_iter().flatten().map(File::from);
    files.find(|file| file.metadata().is_ok_and(|found| identity(found) == wanted))
}

#[cfg(not(unix))]
fn standard_stream(_: &Path) -> Option<File> {
    None
}

pub(super) fn write(path: &Path, produce: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    match (standard_stream(path), Target::of(path)?) {
        (Some(stream), _) => buffered(stream, produce),
        (None, Target::Stream) => buffered(File::options().append(true).open(path)?, produce),
        (None, Target::File(target)) => replace(&target, produce),
    }
}

fn replace(target: &Path, produce: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let permissions = fs::metadata(target).ok().map(|existing| existing.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Without the watch, a signal leaves the temporary file, and still does no harm to the target.
    let _ = interrupt::watch();
    let temporary = {
        let mut noted = interrupt::temporary_file();
        let created = tempfile::Builder::new()
            .prefix(".ierk-")
            .make_in(folder_of(target), |path| File::create_new(path))?;
        *noted = Some(created.path().to_owned());
        created
    };
    permissions.map_or(Ok(()), |permissions| temporary.as_file().set_permissions(permissions))?;
    buffered(temporary.as_file(), produce)?;
    temporary.as_file().sync_all()?;
    let mut noted = interrupt::temporary_file();
    *noted = None;
    Ok(temporary.into_temp_path().persist(target)?)
}

pub(super) fn buffered(
    sink: impl Write,
    produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    produce(&mut writer)?;
    writer.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.csv");
        write(&path, |writer| writer.write_all(b"old")).unwrap();
        let interrupted = write(&path, |writer| {
            writer.write_all(&[b'x'; 1 << 17])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(interrupted.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
