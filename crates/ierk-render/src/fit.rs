//! The result of `ierk fit`.

use ierk_certify::Stability;
use ierk_design::{Assessment, Fit};

use crate::design::coefficients;
use crate::number::compact;
use crate::sheet::folded;
use crate::{Cell, Format, Table, json, significant};

/// The fit as text or JSON. The formats for tables give the comparison of before and after alone.
pub fn render(fit: &Fit, format: Format) -> String {
    match format {
        Format::Text => text(fit),
        Format::Json => json(fit),
        _ => comparison(fit).render(format),
    }
}

fn text(fit: &Fit) -> String {
    let (name, order) = (&fit.name, fit.order);
    let target = if fit.tolerance == 0.0 {
        "exactly".to_owned()
    } else {
        format!("within {}", compact(fit.tolerance, 3))
    };
    let stable =
        fit.kappa.map_or("energy stable".to_owned(), |kappa| format!("energy stable for κ ≥ {kappa}·ℓ"));
    let answer = match &fit.after {
        Some(_) if fit.reached && fit.largest_change == Some(0.0) => {
            format!("{name} is already {stable} and has order {order} {target}")
        }
        Some(_) if fit.reached => format!("{name} fitted: {stable}, order {order} {target}"),
        Some(after) => {
            let residual =
                after.assessment.max_residual.iter().fold(0.0, |largest, &value| f64::max(largest, value));
            let residual = significant(residual, 3);
            format!("{name}: order {order} {target} not reached; the best residual is {residual}")
        }
        None => format!("{name}: no stable method was found that keeps the entries and structures asked for"),
    };
    let mut notes = Vec::new();
    notes.extend(fit.impossible.iter().map(|reason| format!("Known to be impossible: {reason}.")));
    if fit.prepended_stage {
        notes.push("An explicit first stage was put in front, as the energy theorem needs.".to_owned());
    }
    if fit.appended_stage {
        notes.push("The weights became one more stage, as the energy theorem needs.".to_owned());
    }
    notes.extend(
        fit.largest_change
            .map(|change| format!("Largest change of a coefficient: {}", significant(change, 3))),
    );
    notes.extend(
        fit.after
            .iter()
            .filter(|_| fit.reached)
            .map(|after| format!("Coefficients: {}", coefficients(after))),
    );
    let notes: String = notes.iter().map(|note| folded("", note)).collect();
    format!("{}\n{}\n{notes}", folded("", &answer), comparison(fit).render(Format::Text))
}

fn comparison(fit: &Fit) -> Table {
    let both = [Some(&fit.before), fit.after.as_ref().map(|after| &after.assessment)];
    let mut table = Table::new(["Quantity", "Before", "After"]);
    let mut add = |label: &str, cell: &dyn Fn(&Assessment) -> Option<Cell>| {
        let cells = both.map(|method| method.and_then(cell).unwrap_or_else(Cell::empty));
        table.row([Cell::text(label)].into_iter().chain(cells));
    };
    for order in 1..=fit.order {
        add(&format!("residual of order {order}"), &|method| {
            Some(Cell::float(*method.max_residual.get(order - 1)?, 3))
        });
    }
    if let Some(kappa) = fit.kappa {
        add("reach", &|method| Some(Cell::float(method.reach?, 4)));
        add(&format!("energy stable at κ = {kappa}·ℓ"), &|method| {
            Some(Cell::number(match method.stability? {
                Stability::Stable => "yes",
                Stability::Unstable => "no",
                Stability::Undecided => "undecided",
            }))
        });
        return table;
    }
    for (index, matrix) in ["D_E", "D_EI"].iter().enumerate() {
        add(&format!("smallest eigenvalue, {matrix}"), &|method| {
            Some(Cell::float(method.smallest_eigenvalues?[index], 3))
        });
    }
    add("rate: constant", &|method| Some(Cell::float(method.rate.as_ref()?.constant.to_f64(), 6)));
    add("rate: slope", &|method| Some(Cell::float(method.rate.as_ref()?.slope.to_f64(), 6)));
    add("energy stable", &|method| Some(Cell::number(method.verdict.wording().answer)));
    table
}
