//! The verdict along a parameter, as a table and as a picture.

use super::words::{Unit, in_full};
use crate::sheet::Sheet;
use crate::{Axis, Cell, Format, Plot, Series, json};
use ierk_analysis::Interval;
use ierk_certify::{Certification, Stability, Sweep, SweepPoint};

/// A row for each value of the parameter; text has the counts above it. JSON has every proof.
pub fn sweep(sweep: &Sweep, format: Format) -> String {
    let row = |point| {
        let point: &SweepPoint = point;
        let value = Some(in_full(&point.value)).filter(|text| text.len() < 12 || format == Format::Csv);
        (Cell::number(value.unwrap_or_else(|| point.value.to_decimal(6))), point.certification.as_ref())
    };
    let table = || super::table(sweep.grid.name(), sweep.points.iter().map(row)).render(format);
    match format {
        Format::Json => json(sweep),
        Format::Text => summary(sweep) + "\n" + &table(),
        _ => table(),
    }
}

fn members(sweep: &Sweep) -> impl Iterator<Item = &Certification> {
    sweep.points.iter().filter_map(|point| point.certification.as_ref())
}

fn summary(sweep: &Sweep) -> String {
    let mut sheet = Sheet::default();
    let (stable, all) = (sweep.count(Stability::Stable), sweep.points.len());
    let passing = sweep.points.iter().filter(|point| point.passes_papers_test()).count();
    let (name, parameter) = (&sweep.name, sweep.grid.name());
    sheet.line(&format!(
        "{name}: energy stable at {stable} of {all} values of {parameter}; the paper's test shows {passing}"
    ));
    if let Some(first) = members(sweep).next() {
        let problem = first.problem.as_ref().map(|problem| problem.description().to_owned());
        let stages = first.every_stage.then(|| "The verdicts cover every stage".to_owned());
        [problem, Unit::of(first).bounds(), stages]
            .iter()
            .flatten()
            .for_each(|line| sheet.hanging("  ", line));
    }
    sheet.finish()
}

/// The certified κ as SVG. The paper's range is shaded: `admissible` if that was solved, or else as on the grid.
pub fn sweep_plot(sweep: &Sweep, admissible: Option<&[Interval]>) -> String {
    let kappa = |point: &SweepPoint| Some(point.certification.as_ref()?.kappa()?.to_f64());
    let curve: Vec<_> =
        sweep.points.iter().map(|point| (point.value.to_f64(), kappa(point).unwrap_or(f64::NAN))).collect();
    let (low, high) =
        curve.iter().fold((f64::INFINITY, 0.0), |(low, high), point| (point.1.min(low), point.1.max(high)));
    let label =
        if members(sweep).all(|result| Unit::of(result).is_relative()) { "least κ/ℓ" } else { "least κ" };
    // Members without a κ are marked above the curve.
    let (axis, top) = match low > 0.0 && high > 20.0 * low {
        true => (Axis::log(label), 2.0 * high),
        false => {
            let top = if high > 0.0 { 1.1 * high } else { 1.0 };
            (Axis::linear(label).range(-0.03 * top, 1.05 * top), top)
        }
    };
    let mut plot =
        Plot::new(&format!("{}: the least stabiliser", sweep.name), Axis::linear(sweep.grid.name()), axis);
    plot.add(Series::line("certified", curve).with_markers());
    for (label, verdict) in [("unstable", Stability::Unstable), ("undecided", Stability::Undecided)] {
        let has_verdict = |point: &&SweepPoint| {
            point.certification.as_ref().is_some_and(|result| result.verdict == verdict)
        };
        if sweep.count(verdict) > 0 {
            plot.add(Series::markers(
                label,
                sweep.points.iter().filter(has_verdict).map(|point| (point.value.to_f64(), top)),
            ));
        }
    }
    let stretches = sweep.points.chunk_by(|a, b| a.passes_papers_test() == b.passes_papers_test());
    let on_grid = stretches
        .filter(|run| run[0].passes_papers_test())
        .map(|run| [&run[0], &run[run.len() - 1]].map(|point| point.value.to_f64()));
    let shaded: Vec<[f64; 2]> =
        admissible.map_or_else(|| on_grid.collect(), |all| all.iter().map(crate::scan::ends_of).collect());
    shaded.into_iter().for_each(|[from, to]| plot.shade("the paper's range", from, to));
    plot.to_svg()
}
