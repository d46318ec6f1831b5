//! `--plot-pace`, which `check`, `table` and `simulate` share.

use std::path::PathBuf;

use ierk_analysis::{Pace, repaired_tableau};
use ierk_tableau::Family;

use super::Failure;
use super::failure::warn;
use super::output::{svg_path, write_file};

#[derive(clap::Args)]
pub(super) struct PacePlot {
    /// Draw each method's pace, from which its reach is read, into this SVG file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path())]
    plot_pace: Option<PathBuf>,
}

impl PacePlot {
    pub(super) fn save<'a>(
        &self,
        methods: impl IntoIterator<Item = (&'a str, &'a Family)>,
    ) -> Result<(), Failure> {
        let Some(path) = &self.plot_pace else { return Ok(()) };
        let mut paces = Vec::new();
        for (name, family) in methods {
            match Pace::of(&repaired_tableau(family)?) {
                Some(pace) => paces.push((name.to_owned(), pace)),
                None => {
                    warn(format!("{name} has no pace: it is no diagonally implicit pair with equal row sums"))
                }
            }
        }
        match paces.is_empty() {
            true => Err(Failure::new("--plot-pace has nothing to draw")),
            false => write_file(path, &ierk_report::pace::plot(&paces)),
        }
    }
}
