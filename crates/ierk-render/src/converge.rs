//! Tables and plots of errors over halved steps.

use ierk_flow::{Convergence, ErrorCurve, Setup};

use crate::number::compact;
use crate::simulate::{describe, with_problem};
use crate::{Axis, Cell, Format, Plot, Series, Table, escape, significant};

/// Errors below this are close enough to rounding to bend the curve.
const ROUNDING_FLOOR: f64 = 1e-12;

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
        let of_order = convergence.runs.iter().filter(|run| order(run) == Some(slope)).flat_map(points);
        let usable: Vec<(f64, f64)> = of_order.filter(|point| point.1 > ROUNDING_FLOOR).collect();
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

/// The observed order at the smallest step whose error is clear of rounding, with that step.
#[doc(hidden)]
pub fn settled_order(run: &ErrorCurve) -> Option<(f64, f64)> {
    let last = (0..run.tau.len()).rfind(|&k| run.error[k].is_some_and(|error| error > ROUNDING_FLOOR))?;
    Some((run.observed_order[last]?, run.tau[last]))
}

fn text(setup: &Setup, convergence: &Convergence) -> String {
    let mut text = String::new();
    for run in &convergence.runs {
        let found = match settled_order(run) {
            Some((order, tau)) => format!("observed order {order:.2} at τ = {}", compact(tau, 4)),
            None if run.error.last() == Some(&None) => "blew up".to_owned(),
            None => format!("too few errors above {ROUNDING_FLOOR:e} to see an order"),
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
    text
}

fn wide_table(runs: &[ErrorCurve]) -> Table {
    let headings = runs.iter().flat_map(|run| [Cell::text(&run.method), Cell::text("Order")]);
    let mut table = Table::new([Cell::math("τ", r"\tau")].into_iter().chain(headings));
    for (k, &tau) in runs.iter().take(1).flat_map(|run| run.tau.iter().enumerate()) {
        let cells = runs.iter().flat_map(|run| {
            let error =
                run.error[k].map_or(Cell::text("blew up"), |error| Cell::number(format!("{error:.3e}")));
            [error, run.observed_order[k].map_or(Cell::empty(), |order| Cell::number(format!("{order:.2}")))]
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
