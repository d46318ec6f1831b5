//! Finding a method: in the catalogue, in a file, or on standard input.

use crate::error::{Error, Result, closest};
use crate::{Family, ReadOptions, catalogue, limits, read};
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
