//! Finding a method and reading it.

mod code;
mod decode;
mod detect;
mod gather;
mod header;
mod json;
pub(crate) mod latex;
mod options;
mod text;

use ierk_family::FileFormat;
pub use options::{Layout, ReadOptions};

use crate::error::{Error, Result, Source, closest};
use crate::{Family, catalogue, limits};
use std::io::{self, Read};

/// Reads a method from the catalogue, from a file, or from standard input for `-`.
pub fn load(method: &str, options: &ReadOptions) -> Result<Family> {
    if let Some(family) = catalogue::get(method) {
        return Ok(family);
    }
    let origin = if method == "-" { "<stdin>" } else { method };
    let bytes =
        if method == "-" { bounded(io::stdin()) } else { std::fs::File::open(method).and_then(bounded) };
    match bytes {
        Ok(bytes) => read(origin, &bytes, options),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            catalogue::respelled(method).and_then(catalogue::get).ok_or_else(|| not_found(method))
        }
        Err(error) => Err(Error::new(format!("cannot read it: {error}")).with_origin(origin)),
    }
}

fn bounded(input: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn not_found(method: &str) -> Error {
    let hint = match closest(method, catalogue::names()) {
        Some(name) => format!("did you mean `{name}`? `ierk list` shows the catalogue"),
        None => "`ierk list` shows the catalogue".to_owned(),
    };
    Error::new("there is no such file, and no such method in the catalogue")
        .with_hint(hint)
        .with_origin(method)
}

/// Reads a method from the contents of a file. `origin` names it in messages.
pub fn read(origin: &str, bytes: &[u8], options: &ReadOptions) -> Result<Family> {
    let text = match bytes.len() > limits::FILE_BYTES {
        true => Err(Error::new(format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20))),
        false => decode::decode(bytes),
    };
    let (text, warning) = text.map_err(|error| error.with_origin(origin))?;
    let mut family = read_source(Source::new(origin, &text), options)?;
    family.warnings.extend(warning.map(|warning| warning.with_origin(origin)));
    Ok(family)
}

pub(crate) fn read_source(source: Source, options: &ReadOptions) -> Result<Family> {
    detect::read(&source, options).map_err(|error| error.within(&source))
}
