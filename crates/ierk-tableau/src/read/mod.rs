//! From the bytes of a file to a method.

mod code;
pub(crate) mod decode;
mod detect;
mod foreign;
mod gather;
mod header;
mod json;
mod labels;
pub(crate) mod latex;
mod notebook;
mod options;
mod text;

use ierk_family::FileFormat;
pub use options::{Layout, ReadOptions};

use crate::error::{Error, Result, Source};
use crate::{Family, limits};

/// Reads a method from the contents of a file. `origin` names it in messages.
pub fn read(origin: &str, bytes: &[u8], options: &ReadOptions) -> Result<Family> {
    let text = match bytes.len() > limits::FILE_BYTES {
        true => Err(Error::new(format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20))),
        false => decode::decode(bytes),
    };
    let (text, warning) = text.map_err(|error| error.with_origin(origin))?;
    let source = Source::new(origin, &text);
    let mut family = match notebook::pages(&text).map_err(|error| error.within(&source))? {
        Some(pages) => read_notebook(origin, pages, options)?,
        None => read_source(source, options)?,
    };
    family.warnings.extend(warning.map(|warning| warning.with_origin(origin)));
    Ok(family)
}

pub(crate) fn read_source(source: Source, options: &ReadOptions) -> Result<Family> {
    let found = detect::read(&source, &detect::extension(&source.origin), options);
    found
        .and_then(|found| found.ok_or_else(|| detect::no_tableau(&source.text)))
        .map_err(|error| error.within(&source))
}

/// The code of a notebook, or failing that its text.
fn read_notebook(origin: &str, pages: [notebook::Page; 2], options: &ReadOptions) -> Result<Family> {
    for page in pages.iter().filter(|page| !page.text.trim().is_empty()) {
        let source = Source::new(origin, &page.text);
        if let Some(family) =
            detect::read(&source, page.extension, options).map_err(|error| error.within(&source))?
        {
            return Ok(family);
        }
    }
    Err(Error::new("there is no tableau in this notebook").with_origin(origin))
}
