//! What the long searches found. They are recorded in `data/`, by `just searches`, and are not run here.

use ierk_analysis::{CheckOptions, Verdict, check};
use ierk_certify::{CertifyOptions, certify};
use ierk_design::Measures;
use ierk_tableau::{Family, ReadOptions, read};
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::trial::figure;
use super::{PageError, ReportFile, catalogued};
use crate::{Axis, Cell, Format, Plot, Series, Table, significant};

/// Each order, the paper's methods of that order, and the new ones.
const MARKED: [(usize, &[&str], &[&str]); 3] = [
    (2, &["ierk2-1", "ierk2-2", "ierk2-radau"], &[]),
    (3, &["ierk3-1", "ierk3-2", "ierk3-radau"], &["es3-7-unit"]),
    (4, &["ierk4-a1", "ierk4-a2"], &["es4-7", "es4-7-sdirk", "es4-8"]),
];
/// A constant this close to 1 counts as 1.
const IDEAL: f64 = 1e-3;

#[derive(Deserialize)]
struct Record {
    command: String,
    order: usize,
    stages: usize,
    starts: u64,
    converged: u64,
    closest_miss: Option<f64>,
    /// Each is a start's number, then constant, slope and error norm.
    #[serde(default)]
    points: Vec<[f64; 4]>,
    /// The name of the exact method that it ended in, if that is kept.
    method: Option<String>,
}

impl Record {
    fn measures(&self) -> impl Iterator<Item = Measures> + '_ {
        self.points.iter().map(|&[_, constant, slope, error_norm]| Measures { constant, slope, error_norm })
    }
}

const INTRODUCTION: &str = "\
# Recorded searches

The searches on this page are too long to repeat with the reports. `just searches` runs them and stores what they find in
[crates/ierk-report/data](../crates/ierk-report/data), and this page reads that. Each section says what it takes on trust.
";

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let records = serde_json::from_str::<Vec<Record>>;
    let nearest_one = verified(
        include_str!("../../data/constants.json"),
        include_str!("../../data/constants-tableaux.json"),
    )?;
    let least = verified(
        include_str!("../../data/least-constants.json"),
        include_str!("../../data/least-constants-tableaux.json"),
    )?;
    let mut files = Vec::new();
    let parts = [
        INTRODUCTION.to_owned(),
        fronts(&records(include_str!("../../data/fronts.json"))?, &mut files)?,
        constants(&nearest_one)?,
        least_constants(&least, &nearest_one)?,
        six_stages(&records(include_str!("../../data/six-stages.json"))?),
        fewest_certified(&records(include_str!("../../data/fewest-certified.json"))?)?,
    ];
    files.push(ReportFile::new("searches.md", parts.join("\n")));
    Ok(files)
}

/// A search, and the measures of its stored method, which has been checked again.
struct Verified {
    record: Record,
    name: String,
    measures: Measures,
}

fn verified(records: &str, tableaux: &str) -> Result<Vec<Verified>, PageError> {
    let stored = |file: &RawValue| read("stored tableau", file.get().as_bytes(), &ReadOptions::default());
    let methods = serde_json::from_str::<Vec<&RawValue>>(tableaux)?
        .into_iter()
        .map(stored)
        .collect::<Result<Vec<_>, _>>()?;
    let checked = |record: Record| {
        let is_it = |method: &&Family| {
            record.method.as_deref() == Some(method.name())
                && (method.order(), method.stages()) == (Some(record.order), record.stages)
        };
        let (name, measures) =
            measured(methods.iter().find(is_it).ok_or_else(|| format!("{} found nothing", record.command))?)?;
        Ok(Verified { record, name, measures })
    };
    serde_json::from_str::<Vec<Record>>(records)?.into_par_iter().map(checked).collect()
}

fn measured(method: &Family) -> Result<(String, Measures), PageError> {
    let report = check(method, &CheckOptions::default())?;
    let is_sound = report.holds() && report.energy.verdict == Verdict::Stable;
    let found = report.energy.rate.zip(report.order.found.error_norm).filter(|_| is_sound);
    let (rate, error_norm) = found.ok_or_else(|| format!("{} is not stable with its order", report.name))?;
    Ok((report.name, Measures { constant: rate.constant.to_f64(), slope: rate.slope.to_f64(), error_norm }))
}

fn fronts(records: &[Record], files: &mut Vec<ReportFile>) -> Result<String, PageError> {
    let mut table = Table::new([
        "Order",
        "Stages",
        "Points",
        "Least constant",
        "Least slope",
        "Least error norm",
        "Beats",
    ]);
    let mut pictures = String::new();
    for (order, papers, new) in MARKED {
        let [papers, new] = [papers, new].map(|names| {
            names.iter().map(|name| measured(&catalogued(name)?)).collect::<Result<Vec<_>, _>>()
        });
        let (papers, new) = (papers?, new?);
        let own: Vec<&Record> = records.iter().filter(|record| record.order == order).collect();
        for record in &own {
            let least = |of: fn(Measures) -> f64| {
                Cell::float(record.measures().map(of).fold(f64::INFINITY, f64::min), 3)
            };
            let beaten =
                papers.iter().filter(|(_, theirs)| record.measures().any(|own| own.is_no_worse_than(theirs)));
            let beaten: Vec<&str> = beaten.map(|(name, _)| name.as_str()).collect();
            let counts = [order, record.stages, record.points.len()].map(Cell::number);
            let extremes = [least(|x| x.constant), least(|x| x.slope), least(|x| x.error_norm)];
            let beaten = Cell::text(if beaten.is_empty() { "none".to_owned() } else { beaten.join(", ") });
            table.row(counts.into_iter().chain(extremes).chain([beaten]));
        }
        for (index, quantity) in ["constant", "slope"].into_iter().enumerate() {
            let title = format!("Pareto fronts of order {order}, by the {quantity}");
            let mut plot =
                Plot::new(&title, Axis::linear(&format!("{quantity} of the rate")), Axis::log("error norm"));
            let point = |x: Measures| ([x.constant, x.slope][index], x.error_norm);
            for record in &own {
                plot.add(Series::markers(&format!("{} stages", record.stages), record.measures().map(point)));
            }
            for (label, methods) in [("the paper's", &papers), ("es methods", &new)] {
                if !methods.is_empty() {
                    plot.add(Series::markers(label, methods.iter().map(|method| point(method.1))));
                }
            }
            pictures += &figure(files, &format!("front-{order}-{quantity}"), &title, plot.to_svg());
        }
    }
    let example = &records.last().ok_or("no front is recorded")?.command;
    Ok(format!(
        "## Pareto fronts\n\n\
         A front holds the minima that no other beats in |constant − 1|, slope and error norm at once; the pictures\n\
         show it from two sides. Its points are stored floats without tableaux, and are not checked again. They lie\n\
         within the default bounds, and come from commands like\n\
         `{example}`.\n\
         The last column names the paper's methods, at their default parameters, that a single point matches or beats\n\
         in all three. Methods beside a front may have other bounds or stage counts.\n\n{}\n{pictures}",
        table.render(Format::Markdown)
    ))
}

fn constants(records: &[Verified]) -> Result<String, PageError> {
    let mut table = Table::new([
        "Order",
        "Stages",
        "Starts",
        "Method",
        "Constant",
        "Slope",
        "Error norm",
        "Default: constant",
        "Default: error norm",
        "Cost",
    ]);
    let mut ideal: Vec<(usize, String)> = Vec::new();
    for [lean, usual] in records.as_chunks().0 {
        let shown = if usual.measures.costs()[0] < IDEAL { usual } else { lean };
        let (found, balanced, lean) = (shown.measures, usual.measures, &lean.record);
        let cost = found.error_norm / balanced.error_norm;
        let floats = [
            (found.constant, 4),
            (found.slope, 3),
            (found.error_norm, 3),
            (balanced.constant, 4),
            (balanced.error_norm, 3),
            (cost, 2),
        ];
        let counts = [lean.order as u64, lean.stages as u64, lean.starts].map(Cell::number);
        table.row(
            counts
                .into_iter()
                .chain([Cell::text(&shown.name)])
                .chain(floats.map(|(value, digits)| Cell::float(value, digits))),
        );
        if found.costs()[0] < IDEAL && ideal.iter().all(|(order, _)| *order != lean.order) {
            let cost = significant(cost, 2);
            ideal.push((
                lean.order,
                format!(
                    "- order {} from {} stages, at {cost} times the error norm\n",
                    lean.order, lean.stages
                ),
            ));
        }
    }
    let example = &records.first().ok_or("no constant is recorded")?.record.command;
    Ok(format!(
        "## The smallest constant (the paper's question b)\n\n\
         The searches reach the ideal constant, 1, to within {IDEAL}:\n\n{}\n\
         Each row is a method of [constants-tableaux.json](../crates/ierk-report/data/constants-tableaux.json), which\n\
         `--pick` takes by its name. Its order, stability and measures are recomputed from the tableau for this page.\n\
         It comes from a search that weighs little but the constant, such as\n\
         `{example}`.\n\
         These searches aim at 1. The cost is its error norm over that of the method\n\
         which the default weights find; where those reach 1 already, the row shows their method. A tiny error norm\n\
         means that a method nearly has the next order. Other starts may do better.\n\n{}",
        ideal.into_iter().map(|(_, line)| line).collect::<String>(),
        table.render(Format::Markdown)
    ))
}

/// `pairs` holds the searches of [`constants`], of which every second has the default weights.
fn least_constants(records: &[Verified], pairs: &[Verified]) -> Result<String, PageError> {
    let mut table =
        Table::new(["Order", "Stages", "Starts", "Method", "Constant", "Slope", "Error norm", "Cost"]);
    let mut below = 0;
    for (shown, [_, usual]) in records.iter().zip(pairs.as_chunks().0) {
        let (record, found, balanced) = (&shown.record, shown.measures, usual.measures);
        let counts = [record.order as u64, record.stages as u64, record.starts].map(Cell::number);
        let floats = [
            (found.constant, 4),
            (found.slope, 3),
            (found.error_norm, 3),
            (found.error_norm / balanced.error_norm, 2),
        ];
        table.row(
            counts
                .into_iter()
                .chain([Cell::text(&shown.name)])
                .chain(floats.map(|(value, digits)| Cell::float(value, digits))),
        );
        below += usize::from(found.constant < 1.0 - IDEAL);
    }
    Ok(format!(
        "### Below 1\n\n\
         No method of the paper has a constant below 1. In {below} of these {} sizes a verified method has one. The searches aim\n\
         at 0 within the default bounds on abscissae and coefficients, so wider bounds may go lower:\n\
         `{}`.\n\
         The cost is as above. The methods are recomputed likewise, from\n\
         [least-constants-tableaux.json](../crates/ierk-report/data/least-constants-tableaux.json).\n\n{}",
        records.len(),
        records.first().ok_or("no constant is recorded")?.record.command,
        table.render(Format::Markdown)
    ))
}

fn counts(records: &[Record]) -> String {
    let mut table = Table::new(["Order", "Stages", "Starts", "Converged", "Closest miss", "Command"]);
    for record in records {
        let miss = record.closest_miss.map_or_else(Cell::empty, |miss| Cell::float(miss, 2));
        let counts = [record.order as u64, record.stages as u64, record.starts, record.converged];
        table.row(counts.map(Cell::number).into_iter().chain([miss, Cell::text(&record.command)]));
    }
    table.render(Format::Markdown)
}

fn six_stages(records: &[Record]) -> String {
    let total =
        |of: fn(&Record) -> u64| records.iter().filter(|record| record.stages == 6).map(of).sum::<u64>();
    format!(
        "## Order 4 in 6 stages\n\n\
         These counts are stored. Of {} random starts, {} led to order 4 in 6 stages under the paper's test. This is a search result and not a\n\
         proof: a method may lie outside the bounds, or where no start leads. The closest miss is the least amount by\n\
         which a failed start missed its worst order condition or bound. The search in 7 stages is the control.\n\n{}",
        total(|record| record.starts),
        total(|record| record.converged),
        counts(records)
    )
}

fn fewest_certified(records: &[Record]) -> Result<String, PageError> {
    let method =
        read("stored tableau", include_bytes!("../../data/order5-stages10.json"), &ReadOptions::default())?;
    let report = check(&method, &CheckOptions::default())?;
    let proof = certify(&method, &CertifyOptions::default())?.certificate.filter(|_| report.holds());
    let kappa = proof.ok_or("the stored method is not stable with its order")?.kappa;
    Ok(format!(
        "## The fewest stages with a certificate\n\n\
         These counts are stored too, and a count of 0 proves nothing. They are about the certificate, which admits more methods than the\n\
         paper's test. Order 3 in 4 stages needs no search: it [has no certificate at any κ](../docs/design.md#the-fewest-stages).\n\n{}\n\
         One of the minima, refined, is [order5-stages10.json](../crates/ierk-report/data/order5-stages10.json), which holds its command.\n\
         Checked again for this page, it has order {} within 1e-40 in {} stages, and a certificate at κ = {}·ℓ.\n",
        counts(records),
        report.order.found.attained,
        report.stages,
        significant(kappa.to_f64(), 4),
    ))
}
