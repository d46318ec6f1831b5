//! The paper's summary tables, and the rest of the catalogue.

use super::{PageError, ReportFile, catalogued};
use crate::number::compact;
use crate::{Cell, Format, Table, escape, summary};
use ierk_analysis::{CheckOptions, check, summarise};
use ierk_tableau::catalogue;

const SECOND: &[&str] = &["ierk2-1", "ierk2-2", "ierk2-radau", "shin-lee-lee-2", "ars222"];
const THIRD: &[&str] = &[
    "ierk3-1",
    "ierk3-2",
    "ierk3-4stage",
    "cooper-sayfy-3",
    "lz453",
    "ierk3-radau",
    "fu-tang-yang-3",
    "shin-lee-lee-3",
    "ars443",
];
const FOURTH: &[&str] = &["ierk4-a1", "ierk4-a2"];

const INTRODUCTION: &str = "\
# Methods

Ranges and verdicts are decided exactly, and decimal ends are rounded inward. The rate is constant + slope · τλ̄; the best
choice has the least slope. Error norms and step limits are those at the default parameters. \"Not guaranteed\" is the
paper's NPD: the theorem says nothing beyond the step limit, which is no proof that the energy rises.
[Certificates](certificates.md) has the complete verdict of each method.
";

fn section(title: &str, names: &[&str]) -> Result<String, PageError> {
    let families = names.iter().map(|name| catalogued(name)).collect::<Result<Vec<_>, _>>()?;
    let rows = families.iter().map(summarise).collect::<Result<Vec<_>, _>>()?;
    let notes = families.iter().filter_map(|family| {
        Some(format!("\n{}: {}\n", escape::markdown(family.name()), escape::markdown(family.note()?)))
    });
    Ok(format!("\n## {title}\n\n{}{}", summary::render(&rows, Format::Markdown), notes.collect::<String>()))
}

fn residuals() -> Result<String, PageError> {
    let header = [
        "Method",
        "Exact order",
        "Largest residual, order 3",
        "Largest residual, order 4",
        "λ_min of S(D_E)",
        "λ_min of S(D_EI)",
    ];
    let mut table = Table::new(header);
    for name in FOURTH {
        let report = check(&catalogued(name)?, &CheckOptions::default())?;
        let smallest = [&report.energy.d_e, &report.energy.d_ei]
            .into_iter()
            .flatten()
            .map(|matrix| matrix.eigenvalues[0]);
        let numbers = report.order.found.max_residual[2..4]
            .iter()
            .copied()
            .chain(smallest)
            .map(|value| Cell::number(compact(value, 5)));
        table.row(
            [Cell::text(&report.name), Cell::number(report.order.found.exact)].into_iter().chain(numbers),
        );
    }
    Ok(format!("\n{}", table.render(Format::Markdown)))
}

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let others: Vec<&str> = catalogue::names()
        .into_iter()
        .filter(|name| ![SECOND, THIRD, FOURTH].concat().contains(name))
        .collect();
    let page = [
        INTRODUCTION.to_owned(),
        section("Order 2 (the paper's Table 2)", SECOND)?,
        "\nThe paper's table also has a 3-stage method of Cooper and Sayfy, which is not in the catalogue.\n"
            .to_owned(),
        section("Order 3 (the paper's Table 3)", THIRD)?,
        section("Order 4 within a tolerance", FOURTH)?,
        residuals()?,
        section("The rest of the catalogue", &others)?,
    ];
    Ok(vec![ReportFile::new("methods.md", page.concat())])
}
