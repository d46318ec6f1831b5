//! Summaries, curves and plots of simulations.

use std::io::{self, Write};

use ierk_flow::{Example, Indicators, Run, Setup, Simulation};
use serde::Serialize;

use crate::certify::answer_cell;
use crate::number::{compact, lossless};
use crate::{Axis, Cell, Format, Plot, Series, Table, escape, json, significant};

/// Writes the result of `simulate`: the energy curves as CSV, everything as JSON, otherwise a summary.
pub fn write(
    setup: &Setup,
    simulation: &Simulation,
    format: Format,
    writer: &mut dyn Write,
) -> io::Result<()> {
    let text = match format {
        Format::Csv => {
            let time = all_runs(simulation).map(|run| &run.time).max_by_key(|time| time.len());
            return write_columns(
                ("time", time.map_or(&[], |time| time)),
                simulation,
                |run| &run.energy,
                writer,
            );
        }
        Format::Json => with_problem(setup, simulation),
        Format::Text => text(setup, simulation),
        _ => summary(simulation, true).render(format),
    };
    writer.write_all(text.as_bytes())
}

/// Writes the final solutions as CSV: x, then a column per run.
pub fn write_solutions(simulation: &Simulation, writer: &mut dyn Write) -> io::Result<()> {
    write_columns(("x", &simulation.x), simulation, |run| &run.solution, writer)
}

/// The energy of each run over time.
pub fn energy_plot(title: &str, simulation: &Simulation) -> String {
    let energies = || all_runs(simulation).flat_map(|run| run.energy.iter().copied());
    let mut axis = Axis::linear("energy");
    if let Some(start) =
        energies().next().filter(|_| simulation.runs.iter().any(|run| run.blew_up_at.is_some()))
    {
        // A blow-up leaves through the top instead of flattening everything else.
        axis = axis.range(energies().fold(0.0, f64::min), start + start.abs());
    }
    let plot = Plot::new(title, Axis::linear("time t"), axis);
    curves(plot, simulation, |run| {
        let escape = run.blew_up_at.map(|time| (time, 1e100));
        run.time.iter().copied().zip(run.energy.iter().copied()).chain(escape).collect()
    })
}

/// The solution of each run at the final time.
pub fn solution_plot(title: &str, simulation: &Simulation) -> String {
    let label = format!("u at t = {}", compact(simulation.final_time, 6));
    let plot = Plot::new(title, Axis::linear("x"), Axis::linear(&label));
    curves(plot, simulation, |run| simulation.x.iter().copied().zip(run.solution.iter().copied()).collect())
}

fn curves(mut plot: Plot, simulation: &Simulation, points: impl Fn(&Run) -> Vec<(f64, f64)>) -> String {
    for run in &simulation.runs {
        let fate = if run.blew_up_at.is_some() { " (blew up)" } else { "" };
        plot.add(Series::line(&format!("{}{fate}", run.method), points(run)));
    }
    if let Some(reference) = &simulation.reference {
        plot.add(Series::line("reference", points(reference)).dashed().grey());
    }
    plot.to_svg()
}

fn all_runs(simulation: &Simulation) -> impl Iterator<Item = &Run> {
    simulation.runs.iter().chain(&simulation.reference)
}

fn write_columns(
    (heading, first): (&str, &[f64]),
    simulation: &Simulation,
    column: impl Fn(&Run) -> &Vec<f64>,
    writer: &mut dyn Write,
) -> io::Result<()> {
    let names = simulation.runs.iter().map(|run| escape::csv_text(&run.method));
    let names: Vec<String> =
        names.chain(simulation.reference.iter().map(|_| "reference".to_owned())).collect();
    writeln!(writer, "{heading},{}", names.join(","))?;
    for (row, &value) in first.iter().enumerate() {
        write!(writer, "{}", lossless(value))?;
        for run in all_runs(simulation) {
            write!(writer, ",{}", column(run).get(row).map(|&value| lossless(value)).unwrap_or_default())?;
        }
        writeln!(writer)?;
    }
    Ok(())
}

/// A result as JSON, with the problem that it belongs to.
pub(crate) fn with_problem(problem: &Setup, result: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Document<'a, T> {
        problem: &'a Setup,
        #[serde(flatten)]
        result: &'a T,
    }
    json(&Document { problem, result })
}

pub(crate) fn describe(setup: &Setup) -> String {
    let forced = if setup.example == Example::Forced { " with a source term" } else { "" };
    let [epsilon, lower, upper] =
        [setup.epsilon, setup.domain.0, setup.domain.1].map(|value| compact(value, 5));
    format!("{}{forced}, ε = {epsilon}, {} points on [{lower}, {upper})", setup.equation.name(), setup.points)
}

fn text(setup: &Setup, simulation: &Simulation) -> String {
    let mut lines: Vec<String> = simulation.runs.iter().flat_map(trouble).collect();
    let falling: Vec<&Run> = simulation.runs.iter().filter(|run| run.first_rise.is_none()).collect();
    match falling[..] {
        [] => {}
        [only] => lines.push(format!("{}: the energy never rose, at any stage", only.method)),
        _ if lines.is_empty() => lines.push("The energy never rose, at any stage of any method".into()),
        _ => lines.push("The energy never rose at any stage of the other methods".into()),
    }
    if let Some(best) = simulation.runs.iter().find(|run| run.rank == Some(1) && simulation.runs.len() > 1) {
        lines.push(format!("Closest to the reference: {}", best.method));
    }
    if setup.example == Example::Forced && falling.len() < simulation.runs.len() {
        lines.push("The source term can raise the energy, whatever the method".into());
    }
    lines.extend(simulation.runs.iter().filter_map(|run| past_the_bound(run, simulation.bound?)));
    let sizes = |tau: f64, kappa: f64| format!("τ = {}, κ = {}", compact(tau, 6), compact(kappa, 6));
    let (steps, end) = (simulation.steps, compact(simulation.final_time, 6));
    lines.extend([String::new(), describe(setup)]);
    let plural = if steps == 1 { "" } else { "s" };
    lines.push(format!("{}, {steps} step{plural} up to t = {end}", step_and_kappa(simulation)));
    lines.extend(
        simulation
            .reference
            .iter()
            .map(|run| format!("Reference: {}, {}", run.method, sizes(run.tau, run.kappa))),
    );
    let lines: String = lines.iter().map(|line| escape::printable(line) + "\n").collect();
    format!("{lines}\n{}", summary(simulation, false).render(Format::Text))
}

/// The step size, and the stabiliser or where it comes from.
pub fn step_and_kappa(simulation: &Simulation) -> String {
    let kappa = simulation.bound.map_or(format!("= {}", compact(simulation.kappa, 6)), |bound| {
        format!("certified for |u| ≤ {bound}")
    });
    format!("τ = {}, κ {kappa}", compact(simulation.tau, 6))
}

fn past_the_bound(run: &Run, bound: f64) -> Option<String> {
    let largest = run.largest_u.filter(|&largest| largest > bound)?;
    let shown = (4..17).map(|digits| compact(largest, digits)).find(|text| text.parse() != Ok(bound))?;
    Some(format!(
        "{}: |u| reached {shown}, past the bound {bound} that its certificate assumes; raise --bound",
        run.method
    ))
}

fn trouble(run: &Run) -> Vec<String> {
    let Some(rise) = run.first_rise else { return Vec::new() };
    let outcome = match run.blew_up_at {
        Some(time) => format!("blew up at t = {}", compact(time, 6)),
        None if run.monotone => "the energy rose within a step, but never from step to step".into(),
        None => "the energy rose".into(),
    };
    let (time, amount) = (compact(rise.time, 6), significant(rise.amount, 3));
    vec![
        format!("{}: {outcome}", run.method),
        format!("  first rise: by {amount} at stage {} of the step from t = {time}", rise.stage),
    ]
}

/// The rate as `constant + slope·τλ̄`, where the theory applies.
#[doc(hidden)]
pub fn rate_cell(indicators: &Indicators) -> Cell {
    let Some((constant, slope)) = indicators.constant.zip(indicators.slope) else { return Cell::empty() };
    let rate = format!("{constant:.3} {} {:.3}", if slope < 0.0 { '-' } else { '+' }, slope.abs());
    Cell::math(format!("{rate}·τλ̄"), format!(r"{rate}\,\tau\bar\lambda"))
}

/// A row per run, best first where they are ranked. A terminal has no room for the rate.
fn summary(simulation: &Simulation, with_rate: bool) -> Table {
    let ranked = simulation.runs.iter().any(|run| run.rank.is_some());
    let outcome = if ranked { &["Rank", "Method", "Deviation"][..] } else { &["Method", "Final energy"] };
    let rate = if with_rate { &["Rate"][..] } else { &[] };
    let certified = if simulation.bound.is_some() { &["κ", "Largest |u|"][..] } else { &[] };
    let mut table =
        Table::new([outcome, certified, &["Order", "Stable", "Reach", "Error norm"], rate].concat());
    let mut runs: Vec<&Run> = simulation.runs.iter().collect();
    runs.sort_by_key(|run| run.rank.unwrap_or(usize::MAX));
    for run in runs {
        let (value, digits) = if ranked { (run.deviation, 4) } else { (run.final_energy, 8) };
        let mut cells: Vec<Cell> =
            ranked.then(|| run.rank.map_or(Cell::empty(), Cell::number)).into_iter().collect();
        cells.extend([
            Cell::text(&run.method),
            value.map_or(Cell::text("blew up"), |v| Cell::float(v, digits)),
        ]);
        if simulation.bound.is_some() {
            cells.extend([Cell::number(lossless(run.kappa)), Cell::optional(run.largest_u, 4)]);
        }
        if let Some(known) = &run.indicators {
            let is_stable = known.complete.as_ref().is_some_and(|answer| answer.kappa.is_some());
            cells.extend([
                Cell::number(known.order),
                answer_cell(known.complete.as_ref()),
                Cell::optional(known.reach.filter(|_| is_stable), 3),
                Cell::optional(known.error_norm, 3),
            ]);
            cells.extend(with_rate.then(|| rate_cell(known)));
        }
        table.row(cells);
    }
    table
}
