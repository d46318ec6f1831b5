//! Tables and plots of errors over halved steps.

use ierk_flow::{Convergence, ErrorCurve, Setup};

use crate::number::compact;
use crate::simulate::{describe, with_problem};
use crate::{Axis, Cell, Format, Plot, Series, Table, escape, significant};

/// The result of `converge` in this format.
pub fn render(setup: &Setup, convergence: &Convergence, format: Format) -> String {
    match format {
        Format::Json => with_problem(setup, convergence),
        Format::Csv => long_table(convergence).render(format),
        Format::Text => text(setup, convergence),
        _ => wide_table(&convergence.runs).render(format),
    }
}

/// The errors against the step size on logarithmic axes, with a guide for each order.
pub fn plot(title: &str, convergence: &Convergence) -> String {
    let mut plot = Plot::new(title, Axis::log("step size τ"), Axis::log("largest error"));
    let points = |run: &ErrorCurve| -> Vec<(f64, f64)> {
        run.tau.iter().zip(&run.error).map(|(&tau, error)| (tau, error.unwrap_or(f64::NAN))).collect()
    };
    for run in &convergence.runs {
        let fate = if run.error.iter().all(Option::is_none) { " (blew up)" } else { "" };
        plot.add(Series::line(&format!("{}{fate}", run.method), points(run)).with_markers());
    }
    let order = |run: &ErrorCurve| run.indicators.as_ref().map(|indicators| indicators.order);
    for slope in convergence.runs.iter().filter_map(order).collect::<std::collections::BTreeSet<_>>() {
        // The guide runs just above the curves of its order.
        let of_order = convergence.runs.iter().filter(|run| order(run) == Some(slope));
        let marked = of_order.flat_map(|run| points(run).into_iter().zip(&run.rounding));
        let usable: Vec<(f64, f64)> =
            marked.filter_map(|(point, rounding)| (!rounding && point.1 > 0.0).then_some(point)).collect();
        let height =
            usable.iter().map(|(tau, error)| 2.0 * error / tau.powi(slope as i32)).fold(0.0, f64::max);
        let ends = [f64::min, f64::max].map(|pick| usable.iter().map(|point| point.0).reduce(pick));
        let guide = ends.into_iter().flatten().map(|tau| (tau, height * tau.powi(slope as i32)));
        if height > 0.0 {
            plot.add(Series::guide(&format!("slope {slope}"), guide));
        }
    }
    plot.to_svg()
}

fn text(setup: &Setup, convergence: &Convergence) -> String {
    let mut text = String::new();
    for run in &convergence.runs {
        let found = match run.settled_order() {
            Some((order, tau)) => format!("observed order {order:.2} at τ = {}", compact(tau, 4)),
            None if run.error.last() == Some(&None) => "blew up".to_owned(),
            None => "too few errors clear of rounding to see an order".to_owned(),
        };
        let expected =
            run.indicators.as_ref().map(|known| format!("; its tableau has order {}", known.order));
        text += &format!("{}: {found}{}\n", escape::printable(&run.method), expected.unwrap_or_default());
    }
    let truth = if convergence.exact_solution { "the exact solution" } else { "the run with half the step" };
    text += &format!(
        "\n{}\nκ = {}, up to t = {}; largest error against {truth}\n",
        describe(setup),
        compact(convergence.kappa, 6),
        compact(convergence.final_time, 6)
    );
    for runs in convergence.runs.chunks(3) {
        text += &format!("\n{}", wide_table(runs).render(Format::Text));
    }
    if convergence.runs.iter().any(|run| run.rounding.contains(&true)) {
        text += "\nAn order in brackets comes from an error that rounding may have made.\n";
    }
    text
}

fn wide_table(runs: &[ErrorCurve]) -> Table {
    let headings = runs.iter().flat_map(|run| [Cell::text(&run.method), Cell::text("Order")]);
    let mut table = Table::new([Cell::math("τ", r"\tau")].into_iter().chain(headings));
    for (k, &tau) in runs.iter().take(1).flat_map(|run| run.tau.iter().enumerate()) {
        let cells = runs.iter().flat_map(|run| {
            let error =
                run.error[k].map_or(Cell::text("blew up"), |error| Cell::number(format!("{error:.3e}")));
            let shown =
                |order: f64| if run.rounding[k] { format!("({order:.2})") } else { format!("{order:.2}") };
            [error, run.observed_order[k].map(shown).map_or(Cell::empty(), Cell::number)]
        });
        table.row([Cell::number(significant(tau, 4))].into_iter().chain(cells));
    }
    table
}

fn long_table(convergence: &Convergence) -> Table {
    let mut table = Table::new(["method", "tau", "error", "observed_order"]);
    for run in &convergence.runs {
        for (k, &tau) in run.tau.iter().enumerate() {
            let numbers =
                [Some(tau), run.error[k], run.observed_order[k]].map(|value| Cell::optional(value, 17));
            table.row([Cell::text(&run.method)].into_iter().chain(numbers));
        }
    }
    table
}
