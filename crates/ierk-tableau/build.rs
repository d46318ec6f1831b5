//! Builds every file of `tableaux/` into the catalogue.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A packaged crate holds a copy of the folder; a checkout without symbolic links has only the original.
    let manifest = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let candidates = [manifest.join("tableaux"), manifest.join("../../tableaux")];
    let folder =
        candidates.iter().find(|path| path.is_dir()).ok_or("tableaux/ is missing")?.canonicalize()?;
    println!("cargo::rerun-if-changed={}", folder.display());

    let mut files = Vec::new();
    for entry in fs::read_dir(&folder)? {
        let path = entry?.path();
        if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".json")) {
            files.push((name.to_owned(), path));
        }
    }
    files.sort();

    let mut code = String::from("&[\n");
    for (name, path) in files {
        writeln!(code, "    ({name:?}, include_str!({path:?})),")?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("catalogue.rs"), code + "]\n")?;
    Ok(())
}
