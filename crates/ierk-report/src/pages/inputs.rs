//! A stamp of what a slow page was computed from, by which a test can tell that it is stale without computing it.

use ierk_flow::{Equation, Example, Setup, SimulateOptions, simulate};
use ierk_tableau::catalogue;

use super::trial::scheme;
use super::{PAGES, Page, PageError, ReportFile, catalogued};
use crate::digest::digest;

/// A digest of each module of `pages/`, and of the only stored data that a slow page reads.
const SOURCES: &[(&str, u64)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// A few steps of each problem, to fewer digits than processors agree in. They change with the stepper.
fn probe() -> Result<String, PageError> {
    let (mut text, schemes) = (String::new(), [scheme("ierk3-2")?]);
    for example in [Example::Forced, Example::Coarsening] {
        for equation in [Equation::CahnHilliard, Equation::AllenCahn] {
            let mut setup = Setup::new(example);
            setup.equation = equation;
            let run =
                simulate(&setup.problem()?, &schemes, &SimulateOptions::new(0.05, example.kappa(), 0.5))?
                    .runs
                    .remove(0);
            text += &format!("{} {:.6?}", example.final_time(), run.final_energy);
        }
    }
    Ok(text)
}

impl Page {
    /// The last line of a slow page. It changes with the page's code, the stored data, the catalogue and the stepper.
    #[doc(hidden)]
    pub fn stamp(&self) -> Result<String, PageError> {
        let is_anothers = |module: &str| {
            module == "mod"
                || PAGES.iter().any(|page| page.name != self.name && page.name.replace('-', "_") == module)
        };
        let own: Vec<_> = SOURCES.iter().filter(|(module, _)| !is_anothers(module)).collect();
        let mut inputs = format!("{own:?}{}", probe()?);
        for name in catalogue::names() {
            inputs += &catalogued(name)?.to_json();
        }
        Ok(format!("\n<!-- inputs {:016x} -->\n", digest(&inputs)))
    }

    /// The files of [`Self::build`], with the stamp on a slow page.
    #[doc(hidden)]
    pub fn stamped(&self) -> Result<Vec<ReportFile>, PageError> {
        let mut files = (self.build)()?;
        for file in files.iter_mut().filter(|file| self.slow && file.path.ends_with(".md")) {
            file.contents += &self.stamp()?;
        }
        Ok(files)
    }
}
