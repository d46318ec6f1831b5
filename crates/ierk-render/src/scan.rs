//! The result of `scan`: its counts as text, its points as rows, and its pictures.

use crate::maths::{TEXT, cell};
use crate::number::compact;
use crate::sheet::{Sheet, counted};
use crate::{Axis, Cell, CellMap, Format, Plot, Series, Table, escape, json};
use ierk_analysis::{Grid, Interval, Outcome, Scan, ScanPoint, ScanSummary};

/// A curve is drawn through no more points than this.
const MOST_SAMPLES: u64 = 2000;

/// The counts as one line of JSON, or as text.
pub fn render(summary: &ScanSummary, format: Format) -> String {
    if format == Format::Json {
        return json(summary);
    }
    let mut sheet = Sheet::default();
    sheet.line(&format!(
        "{}: energy stable at {} of {}",
        summary.name,
        summary.admissible,
        counted(summary.points, "point")
    ));
    if !summary.fixed.is_empty() {
        sheet.item("With", &format!("{} (default)", TEXT.settings(&summary.fixed)));
    }
    let extent = |(grid, [low, high]): (&Grid, &[f64; 2])| {
        format!("{} from {} to {}", grid.name(), compact(*low, 10), compact(*high, 10))
    };
    sheet.items("Stable", summary.grids.iter().zip(&summary.extent).map(extent));
    let others = [
        (summary.not_semidefinite, "not semi-definite"),
        (summary.not_applicable, "outside the theory"),
        (summary.undefined, "undefined"),
    ];
    let others: Vec<String> = others
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!("{count} {what}"))
        .collect();
    if !others.is_empty() {
        sheet.item("Others", &others.join(", "));
    }
    if let Some(best) = &summary.best {
        let rate = TEXT.rate(&best.rate, |_, value| compact(*value, 6));
        sheet.item("Best", &format!("{} on this grid, with rate {rate}", TEXT.settings(&best.member)));
    }
    sheet.finish()
}

fn columns(scan: &Scan) -> Vec<String> {
    let fixed = ["verdict", "min_eigenvalue_d_e", "min_eigenvalue_d_ei", "rate_constant", "rate_slope"];
    let minors = ["d_e", "d_ei"]
        .into_iter()
        .flat_map(|name| (1..=scan.matrix_size()).map(move |k| format!("minor_{name}_{k}")));
    scan.grids().iter().map(Grid::name).chain(fixed).map(str::to_owned).chain(minors).collect()
}

/// The numbers that follow the verdict in a row; NaN where there is none.
fn numbers(point: &ScanPoint, size: usize) -> impl Iterator<Item = f64> {
    let minors = point
        .leading_minors
        .iter()
        .flat_map(move |minors| (0..size).map(|k| minors.get(k).copied().unwrap_or(f64::NAN)));
    point.smallest_eigenvalues.into_iter().chain([point.rate.constant, point.rate.slope]).chain(minors)
}

/// The first line of the CSV.
pub fn csv_header(scan: &Scan) -> String {
    columns(scan).iter().map(|name| escape::csv_text(name)).collect::<Vec<_>>().join(",") + "\n"
}

/// Appends one point's line of the CSV.
pub fn csv_row(text: &mut String, scan: &Scan, point: &ScanPoint) {
    let mut buffer = ryu::Buffer::new();
    for &value in &point.values {
        text.push_str(buffer.format(value));
        text.push(',');
    }
    text.push_str(point.outcome.name());
    for number in numbers(point, scan.matrix_size()) {
        text.push(',');
        if !number.is_nan() {
            text.push_str(buffer.format(number));
        }
    }
    text.push('\n');
}

/// A row per point without the minors, for a grid small enough to print.
pub fn table(scan: &Scan, format: Format) -> String {
    let smallest = |matrix: &str| {
        Cell::math(
            format!("λ_min of S(D_{matrix})"),
            format!(r"\lambda_{{\min}}(S(D_{{\mathrm{{{matrix}}}}}))"),
        )
    };
    let fixed = ["Verdict".into(), smallest("E"), smallest("EI"), "Constant".into(), "Slope".into()];
    let mut table =
        Table::new(scan.grids().iter().map(|grid| cell(|maths| maths.name(grid.name()))).chain(fixed));
    for point in (0..scan.points()).map(|number| scan.point(number)) {
        let number =
            |value: f64| if value.is_nan() { Cell::empty() } else { Cell::number(compact(value, 6)) };
        let verdict = Cell::text(point.outcome.name().replace('_', " "));
        table.row(
            point.values.iter().copied().map(number).chain([verdict]).chain(numbers(&point, 0).map(number)),
        );
    }
    table.render(format)
}

/// The smallest eigenvalues along one grid, as SVG. The shading is the exact range where one is given, and
/// otherwise the stable stretches of the grid.
pub fn curves(scan: &Scan, admissible: Option<&[Interval]>) -> String {
    let (last, samples) = (scan.points() - 1, scan.points().min(MOST_SAMPLES));
    let points: Vec<ScanPoint> = (0..samples).map(|k| scan.point(k * last / (samples.max(2) - 1))).collect();
    let ends = [&points[0], &points[points.len() - 1]].map(|point| point.values[0]);
    // Near a pole an eigenvalue runs off, and would flatten everything else.
    let mut sizes: Vec<f64> =
        points.iter().flat_map(|point| point.smallest_eigenvalues).filter(|x| x.is_finite()).collect();
    sizes.sort_by(f64::total_cmp);
    let quantile =
        |share: f64| sizes.get((share * (sizes.len().max(1) - 1) as f64) as usize).copied().unwrap_or(0.0);
    let top = quantile(1.0).min(3.0 * quantile(0.9).abs()).max(0.0);
    let bottom = quantile(0.0).max(-3.0 * top.max(quantile(0.5).abs())).min(0.0);
    let margin = if top > bottom { 0.08 * (top - bottom) } else { 1.0 };

    let title = format!("{}: smallest eigenvalues", scan.family().name());
    let y = Axis::linear("smallest eigenvalue").range(bottom - margin, top + margin);
    let mut plot = Plot::new(&title, Axis::linear(scan.grids()[0].name()), y);
    plot.add(Series::guide("", ends.map(|x| (x, 0.0))));
    for (k, label) in ["S(D_E)", "S(D_EI)"].into_iter().enumerate() {
        plot.add(Series::line(
            label,
            points.iter().map(|point| (point.values[0], point.smallest_eigenvalues[k])),
        ));
    }
    let stretches =
        points.chunk_by(|a, b| a.outcome == b.outcome).filter(|run| run[0].outcome == Outcome::Stable);
    let shaded: Vec<[f64; 2]> = match admissible {
        Some(intervals) => intervals.iter().map(ends_of).collect(),
        None => stretches.map(|run| [run[0].values[0], run[run.len() - 1].values[0]]).collect(),
    };
    shaded.into_iter().for_each(|[from, to]| plot.shade("energy stable", from, to));
    plot.to_svg()
}

pub(crate) fn ends_of(interval: &Interval) -> [f64; 2] {
    [(&interval.lower, f64::NEG_INFINITY), (&interval.upper, f64::INFINITY)]
        .map(|(end, far)| end.as_ref().map_or(far, |end| end.value))
}

/// The stable points of two grids, coloured by the rate at τλ̄ = 1, as SVG.
pub fn map(scan: &Scan) -> String {
    let axis = |k: usize| {
        let grid = &scan.grids()[k];
        (grid.name(), grid.at(0).to_f64(), grid.at(grid.count() - 1).to_f64(), grid.count() as usize)
    };
    let rate = |i: usize, j: usize| {
        let point = scan.point(i as u64 * scan.grids()[1].count() + j as u64);
        (point.outcome == Outcome::Stable).then_some(point.rate.constant + point.rate.slope)
    };
    let title = format!("{}: the energy-stable region", scan.family().name());
    CellMap::new(&title, axis(0), axis(1), rate).colour_bar("rate at τλ̄ = 1").blank("not stable").to_svg()
}
