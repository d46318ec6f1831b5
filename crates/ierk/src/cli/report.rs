//! `ierk report`.

use std::fs;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use ierk_report::pages::PAGES;

use super::output::{print, write_file};
use super::{Failure, Outcome, Status, progress};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ierk report -o reports\n  ierk report --page ranges")]
pub(super) struct Args {
    /// The folder to write into
    #[arg(short, long, value_name = "DIRECTORY", default_value = "reports")]
    output: PathBuf,
    /// Write only this page [default: all]
    #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(PAGES.iter().map(|page| page.name)))]
    page: Vec<String>,
}

pub(super) fn run(args: Args) -> Outcome {
    let create = |folder: &std::path::Path| {
        fs::create_dir_all(folder)
            .map_err(|error| Failure::new(format!("cannot create {}: {error}", folder.display())))
    };
    create(&args.output)?;
    let pages: Vec<_> = PAGES
        .iter()
        .filter(|page| args.page.is_empty() || args.page.iter().any(|name| name == page.name))
        .collect();
    let (bar, mut files) = (progress::bar(pages.len() as u64, "computing"), Vec::new());
    for page in pages {
        bar.set_message(page.name);
        files.extend(page.stamped().map_err(|error| Failure::new(error).about(page.name))?);
        bar.inc(1);
    }
    drop(bar);
    for file in &files {
        let path = args.output.join(&file.path);
        path.parent().map_or(Ok(()), create)?;
        write_file(&path, &file.contents)?;
    }
    print(&format!("Wrote {} files to {}\n", files.len(), args.output.display()))?;
    Ok(Status::Holds)
}
