//! The result of `ierk design`.

use ierk_design::{Candidate, Designed, Outcome, Request, Search, Verified};
use ierk_exact::Real;
use serde::Serialize;

use crate::number::compact;
use crate::sheet::{counted, folded};
use crate::{Axis, Cell, Format, Plot, Series, Table, json, significant};

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    request: &'a Request,
    starts: u64,
    converged: u64,
    closest_miss: Option<f64>,
    front: Vec<FrontPoint>,
}

#[derive(Serialize)]
struct FrontPoint {
    start: u64,
    #[serde(flatten)]
    measures: ierk_design::Measures,
    #[serde(skip_serializing_if = "Option::is_none")]
    reach: Option<f64>,
}

/// The outcome as text or JSON. The formats for tables give the Pareto front alone.
pub fn render(search: &Search, outcome: &Outcome, format: Format) -> String {
    match format {
        Format::Text => text(search, outcome),
        Format::Json => json(&Document {
            outcome,
            request: search.request(),
            starts: search.starts(),
            converged: search.converged(),
            closest_miss: search.closest_miss(),
            front: search
                .front()
                .iter()
                .map(|kept| FrontPoint { start: kept.start, measures: kept.measures, reach: kept.reach })
                .collect(),
        }),
        _ => front_table(search).render(format),
    }
}

fn text(search: &Search, outcome: &Outcome) -> String {
    let request = search.request();
    let structures: String =
        request.structures.iter().map(|structure| format!(", {}", structure.name())).collect();
    let kappa = request.kappa.map_or(String::new(), |kappa| format!(", for κ = {kappa}·ℓ"));
    let wanted = format!("order {} in {} stages{structures}{kappa}", request.order, request.stages);
    let starts = counted(search.starts(), "start");
    let mut text = match outcome {
        Outcome::Found { best } => found(search, best, &wanted, &starts),
        Outcome::Impossible { reason } => {
            let mut certified = request.clone();
            certified.kappa.get_or_insert(1.0);
            let scope = match certified.impossibility() {
                None => " This is about the paper's test; --kappa asks for any certificate.",
                Some(_) => "",
            };
            format!(
                "Impossible: no stable method has {wanted}\n{}",
                folded("  ", &format!("Known: {reason}.{scope}"))
            )
        }
        Outcome::NotExact => format!(
            "Nothing verified for {wanted}\n  {} of {starts} converged in floats, but none could be made exact.\n  \
             Try more --starts, or a larger --margin.\n",
            search.converged()
        ),
        _ => {
            let miss =
                |miss| format!("The closest start missed a condition or bound by {}. ", significant(miss, 2));
            let advice = "This is a search result, not a proof. Try more starts or stages, or wider bounds.";
            let advice = search.closest_miss().map(miss).unwrap_or_default() + advice;
            format!("Nothing found for {wanted}, in {starts}\n{}", folded("  ", &advice))
        }
    };
    if request.vary_weights && !search.front().is_empty() {
        text += "\nPareto front, in floats. For one of its methods, add --first-start N --starts 1.\n";
        text += &front_table(search).render(Format::Text);
    }
    text
}

fn found(search: &Search, best: &Designed, wanted: &str, starts: &str) -> String {
    let (method, measures) = (&best.method, best.method.measures());
    let residual =
        method.assessment.max_residual.iter().fold(0.0, |largest, &value| f64::max(largest, value));
    let residuals =
        if residual == 0.0 { "all zero".to_owned() } else { format!("at most {}", significant(residual, 2)) };
    let [d_e, d_ei] =
        method.assessment.smallest_eigenvalues.unwrap_or_default().map(|value| significant(value, 3));
    let mut origin = format!("start {}, the best of {starts}; {} converged", best.start, search.converged());
    if best.passed_over > 0 {
        origin += &format!("; {} better in floats could not be made exact", best.passed_over);
    }
    let error_norm = ("Error norm", significant(measures.error_norm, 4));
    let particulars = match search.request().kappa {
        None => [
            ("Rate", format!("{} + {} · τλ̄", compact(measures.constant, 5), compact(measures.slope, 4))),
            error_norm,
            ("Eigenvalues", format!("from {d_e} in D_E, from {d_ei} in D_EI")),
        ],
        Some(_) => [
            error_norm,
            ("Reach", method.assessment.reach.map_or("no limit".to_owned(), |reach| significant(reach, 4))),
            (
                "Embedded",
                method.family.embedded_order().map_or("none exist".to_owned(), |q| format!("order {q}")),
            ),
        ],
    };
    let mut rows = vec![("Residuals", residuals)];
    rows.extend(particulars.into_iter().chain([("Coefficients", coefficients(method)), ("Search", origin)]));
    let rows: String = rows.iter().map(|(label, value)| folded(&format!("  {label:14}"), value)).collect();
    format!("Found an energy-stable method of {wanted}\n{rows}")
}

/// How long the coefficients are, and how far they may be rounded.
pub(crate) fn coefficients(method: &Verified) -> String {
    let advice = method.family.note().unwrap_or_default();
    let has_root = method.family.tableau().is_ok_and(|tableau| Real::count_radicals(tableau.entries()) > 0);
    let root = if has_root { ", with a square root" } else { "" };
    format!("fractions of up to {}{root}. {advice}", counted(method.longest_fraction as u64, "digit"))
}

fn front_table(search: &Search) -> Table {
    let front = search.front();
    if search.request().kappa.is_some() {
        let mut table = Table::new(["Start", "Error norm", "Reach"]);
        for Candidate { start, measures, reach, .. } in front {
            table.row([Cell::number(start), Cell::float(measures.error_norm, 4), Cell::optional(*reach, 4)]);
        }
        return table;
    }
    let mut table = Table::new(["Start", "Constant", "Slope", "Error norm"]);
    for Candidate { start, measures, .. } in front {
        let floats =
            [measures.constant, measures.slope, measures.error_norm].map(|value| Cell::float(value, 4));
        table.row([Cell::number(start)].into_iter().chain(floats));
    }
    table
}

/// The Pareto front as SVG: the error norm against the reach, or else against the constant in bands of the slope.
pub fn plot(search: &Search) -> String {
    const SLOPES: [f64; 6] = [0.0, 0.01, 0.1, 0.25, 0.5, f64::INFINITY];
    let Request { order, stages, .. } = search.request();
    let title = format!("Pareto front: order {order} in {stages} stages");
    if search.request().kappa.is_some() {
        let points = search.front().iter().filter_map(|kept| Some((kept.reach?, kept.measures.error_norm)));
        let mut plot = Plot::new(&title, Axis::linear("reach"), Axis::log("error norm"));
        plot.add(Series::markers("", points));
        return plot.to_svg();
    }
    let mut plot = Plot::new(&title, Axis::linear("constant of the rate"), Axis::log("error norm"));
    for (band, ends) in SLOPES.windows(2).enumerate() {
        let label = match ends {
            [0.0, high] => format!("slope below {high}"),
            [low, f64::INFINITY] => format!("slope from {low}"),
            _ => format!("slope {} to {}", ends[0], ends[1]),
        };
        let inside = search
            .front()
            .iter()
            .map(|kept| kept.measures)
            .filter(|point| (ends[0]..ends[1]).contains(&point.slope));
        let points: Vec<_> = inside.map(|point| (point.constant, point.error_norm)).collect();
        if !points.is_empty() {
            plot.add(Series::markers(&label, points).colour(band));
        }
    }
    plot.to_svg()
}

/// The state of a running search, for a progress bar.
pub fn progress(search: &Search) -> String {
    let best =
        search.best().first().map_or("nothing yet".to_owned(), |Candidate { measures, reach, .. }| {
            let rate = || format!("{:.3} + {:.3}·τλ̄", measures.constant, measures.slope);
            let figure = reach.map_or_else(rate, |reach| format!("reach {reach:.2}"));
            format!("best {figure}, error {}", significant(measures.error_norm, 3))
        });
    format!("{} starts, {best}", search.starts())
}
