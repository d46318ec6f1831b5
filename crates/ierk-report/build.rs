//! Takes a digest of each page's source and of the stored sample of methods, so that a slow page can show what it was computed from.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

include!("src/digest.rs");

fn children(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.is_dir() || path.extension().is_some_and(|kind| kind == "rs" || kind == "json"));
    paths.sort();
    Ok(paths)
}

fn text(path: &Path) -> io::Result<String> {
    if path.is_dir() {
        children(path)?.iter().map(|child| text(child)).collect()
    } else {
        fs::read_to_string(path)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/pages\ncargo::rerun-if-changed=data");
    let mut code = String::from("&[\n");
    for module in children(Path::new("src/pages"))?.into_iter().chain(["data/sample.json".into()]) {
        writeln!(code, "    ({:?}, {}),", module.file_stem().unwrap_or_default(), digest(&text(&module)?))?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("sources.rs"), code + "]\n")?)
}
