//! The observed orders of the new methods.

use ierk_flow::{ConvergeOptions, Equation, Example, Scheme, Setup, converge};

use super::PAPER;
use crate::pages::trial::figure;
use crate::pages::{PageError, ReportFile};
use crate::{Cell, Format, Table};

/// The equation, the largest step and the halvings that take the errors down to rounding.
const RUNS: [(Equation, f64, u32); 2] = [(Equation::CahnHilliard, 0.1, 8), (Equation::AllenCahn, 0.25, 7)];
const KAPPA: f64 = 2.0;

pub(super) fn section(schemes: &[Scheme], files: &mut Vec<ReportFile>) -> Result<String, PageError> {
    let shown = &schemes[PAPER.len() - 1..];
    let mut rows: Vec<Vec<Cell>> = shown
        .iter()
        .map(|scheme| {
            vec![Cell::text(scheme.name()), Cell::number(scheme.indicators().map_or(0, |known| known.order))]
        })
        .collect();
    let mut headings = vec!["Method".to_owned(), "Order".to_owned()];
    let mut figures = String::new();
    for (equation, tau, halvings) in RUNS {
        let mut setup = Setup::new(Example::Forced);
        setup.equation = equation;
        let options = ConvergeOptions::new(tau, KAPPA, Example::Forced.final_time(), halvings);
        let result = converge(&setup.problem()?, shown, &options)?;
        headings.extend([format!("Observed, {}", equation.name()), "At τ".to_owned()]);
        for (row, run) in rows.iter_mut().zip(&result.runs) {
            let (order, tau) = run.settled_order().unzip();
            row.extend([Cell::optional(order, 3), Cell::optional(tau, 3)]);
        }
        let title = format!("Forced {}, κ = {KAPPA}", equation.name());
        let name = format!("new-errors-{}", equation.name().to_lowercase());
        figures += &figure(files, &name, &title, crate::converge::plot(&title, &result));
    }
    let mut table = Table::new(headings);
    rows.into_iter().for_each(|row| table.row(row));
    Ok(format!(
        "## Convergence\n\n\
         The `forced` problem with κ = {KAPPA}, for both equations. The observed order belongs to the last halving\n\
         whose error is clear of rounding.\n\n{}\n{figures}",
        table.render(Format::Markdown)
    ))
}
