//! The methods that `ierk design` found, beside the paper's.

mod certificates;
mod deviations;
mod orders;
mod predictors;
mod statistics;

use ierk_flow::Scheme;
use rayon::prelude::*;

use super::cases::{CASES, Case, REFERENCE_TAU};
use super::trial::scheme;
use super::{PageError, ReportFile};

const NEW: [&str; 5] = ["es3-7-unit", "es4-7", "es4-7-sdirk", "es4-8", "es5"];
/// The paper's best of orders 2 and 3, and both of its methods of order 4.
const PAPER: [&str; 4] = ["ierk2-2", "ierk3-2", "ierk4-a1", "ierk4-a2"];

/// The paper's methods, then the new ones.
fn schemes() -> Result<Vec<Scheme>, PageError> {
    PAPER.into_iter().chain(NEW).map(scheme).collect()
}

fn named<'a>(schemes: &'a [Scheme], name: &str) -> &'a Scheme {
    &schemes
        [PAPER.into_iter().chain(NEW).position(|known| known == name).expect("the page lists this method")]
}

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let schemes = schemes()?;
    let trials = CASES.par_iter().map(Case::trial).collect::<Result<Vec<_>, _>>()?;
    let mut files = Vec::new();
    let page = [
        "# New energy-stable methods\n\n\
         The `es` methods of the catalogue come from `ierk design`, and each file records its command. They take\n\
         up the open problems of Liao, Wang and Wen (arXiv:2410.06463). They pass the paper's test;\n\
         the [comparison](comparison.md) adds the `ec` methods, which need not. `ierk report` writes this page.\n"
            .to_owned(),
        deviations::headline(&trials[0], &schemes, &mut files)?,
        certificates::section()?,
        orders::section(&schemes, &mut files)?,
        deviations::section(&trials, &schemes, &mut files)?,
        predictors::section(&trials, &mut files)?,
        "## Searches\n\n\
         The Pareto fronts, the smallest constant (the paper's question b) and order 4 in 6 stages rest on stored\n\
         searches, and have [a page of their own](searches.md).\n"
            .to_owned(),
    ];
    files.push(ReportFile::new("new-methods.md", page.join("\n")));
    Ok(files)
}
