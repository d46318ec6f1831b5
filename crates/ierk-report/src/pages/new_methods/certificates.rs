//! What the exact check says about each method.

use ierk_analysis::{CheckOptions, Definiteness, MatrixReport, Verdict, check};
use ierk_design::digits_to_keep;

use super::{NEW, PAPER};
use crate::pages::{PageError, catalogued};
use crate::{Cell, Format, Table, escape};

pub(super) fn section() -> Result<String, PageError> {
    let mut rates =
        Table::new(["Method", "Stages", "Order", "Largest residual", "Constant", "Slope", "Error norm"]);
    let mut certificates = Table::new(["Method", "Stable", "D_E", "D_EI", "Digits to keep"]);
    let mut advice = String::new();
    for name in PAPER.into_iter().chain(NEW) {
        let family = catalogued(name)?;
        let report = check(&family, &CheckOptions::default())?;
        let (order, energy) = (&report.order.found, &report.energy);
        let residual = order.max_residual.iter().take(order.attained).copied().fold(0.0, f64::max);
        let rate = energy.rate.as_ref().map(|rate| (rate.constant.to_f64(), rate.slope.to_f64())).unzip();
        rates.row([
            Cell::text(family.name()),
            Cell::number(report.stages),
            Cell::number(order.attained),
            Cell::float(residual, 2),
            Cell::optional(rate.0, 4),
            Cell::optional(rate.1, 4),
            Cell::optional(order.error_norm, 3),
        ]);
        let digits = digits_to_keep(&family.tableau()?);
        if let Some(note) = family.note().filter(|_| digits.is_none() && NEW.contains(&name)) {
            advice += &format!("\n{}: {}\n", family.name(), escape::markdown(note));
        }
        certificates.row([
            Cell::text(family.name()),
            Cell::yes_no(energy.verdict == Verdict::Stable),
            energy.d_e.as_ref().map_or(Cell::empty(), describe),
            energy.d_ei.as_ref().map_or(Cell::empty(), describe),
            digits.map_or(Cell::text("all"), Cell::number),
        ]);
    }
    Ok(format!(
        "## Rates and certificates\n\n\
         The rate is constant + slope·τλ̄, and the ideal is 1 + 0. The residual is the largest up to the order\n\
         shown, so 0 means that the order is exact. Error norms compare only within one order. The paper's\n\
         families are at its best parameters.\n\n{}\n\
         Definiteness is decided in exact arithmetic; the smallest eigenvalue of the symmetric part shows the\n\
         margin. `ierk check METHOD --verbose` prints the matrices, minors and LDLᵀ factors.\n\n\
         Rounded to the significant digits in the last column, or to any more up to 17, a method stays stable;\n\
         its order then holds only up to the rounding. \"All\" marks one that lies on the boundary of stability\n\
         and that 17 digits can push over it.\n\n{}{advice}",
        rates.render(Format::Markdown),
        certificates.render(Format::Markdown)
    ))
}

fn describe(matrix: &MatrixReport) -> Cell {
    Cell::text(match matrix.definiteness {
        Definiteness::PositiveDefinite => format!("definite, {:.1e}", matrix.eigenvalues[0]),
        _ if matrix.matrix.iter().flatten().all(|entry| entry.sign().is_eq()) => "zero".to_owned(),
        Definiteness::PositiveSemidefinite => "semi-definite, 0".to_owned(),
        _ => "not semi-definite".to_owned(),
    })
}
