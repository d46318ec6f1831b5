//! The paper's question c: does any indicator rank methods of different orders by their deviation?

use ierk_flow::{Indicators, Scheme};
use ierk_tableau::{ReadOptions, catalogue, read};
use serde_json::value::RawValue;

use super::CASES;
use super::statistics::rank_correlation;
use crate::pages::trial::{SCENES, Trial, figure, scene_name, scheme};
use crate::pages::{PageError, ReportFile};
use crate::{Axis, Cell, Format, Plot, Series, Table};

const SCENE: (f64, f64) = SCENES[1];

/// τλ̄ at which the rate is taken. The mean eigenvalue is of this size on the Cahn-Hilliard problems.
const STIFFNESS: f64 = 1e4;

/// A stable method's indicators, and its deviation on each problem.
struct Sample {
    known: Indicators,
    deviations: Vec<f64>,
}

/// A name, and a value of which more should mean farther from the reference.
type Predictor = (&'static str, fn(&Indicators) -> Option<f64>);

const PREDICTORS: [Predictor; 5] = [
    ("1 / reach", |known| Some(1.0 / known.reach?)),
    ("1 / order", |known| Some(1.0 / known.order as f64)),
    ("error norm", |known| known.error_norm),
    ("rate at τλ̄ = 10⁴", |known| Some(known.constant? + STIFFNESS * known.slope?)),
    ("rate at τλ̄ = 1", |known| Some(known.constant? + known.slope?)),
];

/// The rank correlation on each problem.
fn correlations((_, value): Predictor, samples: &[&Sample]) -> Vec<Option<f64>> {
    let values: Option<Vec<f64>> = samples.iter().map(|sample| value(&sample.known)).collect();
    let measured = |case: usize| samples.iter().map(|sample| sample.deviations[case]).collect::<Vec<_>>();
    (0..CASES.len()).map(|case| rank_correlation(values.as_ref()?, &measured(case))).collect()
}

/// Methods designed with a spread of orders, stages and weights. Each records its command.
fn designed() -> Result<Vec<Scheme>, PageError> {
    let files: Vec<&RawValue> = serde_json::from_str(include_str!("../../../data/sample.json"))?;
    let load = |file: &RawValue| read("sample.json", file.get().as_bytes(), &ReadOptions::default());
    files.into_iter().map(|file| Ok(Scheme::from_family(&load(file)?)?)).collect()
}

pub(super) fn section(trials: &[Trial], files: &mut Vec<ReportFile>) -> Result<String, PageError> {
    let mut schemes = catalogue::names().into_iter().map(scheme).collect::<Result<Vec<_>, _>>()?;
    // The scene's κ is ℓ, and every predictor must have a value.
    let is_comparable = |known: &Indicators| {
        let kappa = known.complete.as_ref().and_then(|answer| answer.kappa.as_ref());
        kappa.is_some_and(|kappa| kappa.to_f64() <= 1.0)
            && PREDICTORS.iter().all(|(_, value)| value(known).is_some())
    };
    schemes.retain(|scheme| scheme.indicators().is_some_and(is_comparable));
    let catalogued = schemes.len();
    schemes.extend(designed()?);
    let columns =
        trials.iter().map(|trial| trial.deviations(&schemes, SCENE)).collect::<Result<Vec<_>, _>>()?;
    let sample = |(index, scheme): (usize, &Scheme)| {
        let deviations: Vec<f64> = columns.iter().map(|column| column[index]).collect();
        let finite = deviations.iter().all(|deviation| deviation.is_finite());
        finite.then_some(Sample { known: scheme.indicators()?.clone(), deviations })
    };
    let samples: Vec<Sample> = schemes.iter().enumerate().filter_map(sample).collect();
    let all: Vec<&Sample> = samples.iter().collect();
    let fourth: Vec<&Sample> = samples.iter().filter(|sample| sample.known.order == 4).collect();

    let mean =
        |values: &[Option<f64>]| Some(values.iter().copied().sum::<Option<f64>>()? / values.len() as f64);
    let mut table = Table::new(
        [&["Predictor"][..], &CASES.map(|case| case.name), &["Mean", "Mean, order 4 alone"]].concat(),
    );
    for predictor in PREDICTORS {
        let each = correlations(predictor, &all);
        let summary = [mean(&each), mean(&correlations(predictor, &fourth))];
        let cell = |value: &Option<f64>| value.map_or(Cell::empty(), |v| Cell::number(format!("{v:.2}")));
        table.row([Cell::text(predictor.0)].into_iter().chain(each.iter().chain(&summary).map(cell)));
    }
    let dropped = match schemes.len() - samples.len() {
        0 => String::new(),
        count => format!(" Left out because a run blew up: {count}."),
    };
    Ok(format!(
        "## What predicts the deviation\n\n\
         The paper asks for an indicator that compares methods of different orders. This table has the rank\n\
         correlation (Spearman's; 1 is a perfect ranking) of the [reach](../docs/theory.md#reach) and its rivals with the deviation at {}.\n\
         The methods are the {catalogued} of the catalogue that are certified at κ = ℓ and have a rate, and {} designed ones; {} have order 4.{dropped}\n\
         Each predictor is read from the tableau, with nothing fitted. The figures hold for this step size and these problems.\n\n{}\n{}{}",
        scene_name(SCENE),
        schemes.len() - catalogued,
        fourth.len(),
        table.render(Format::Markdown),
        scatter("reach", ("reach", |known| known.reach), &all, files),
        scatter("rate", PREDICTORS[3], &all, files),
    ))
}

/// The deviation on the paper's example against one indicator.
fn scatter(
    name: &str,
    (label, value): Predictor,
    samples: &[&Sample],
    files: &mut Vec<ReportFile>,
) -> String {
    let title = format!("The paper's example, {}", scene_name(SCENE));
    let mut plot = Plot::new(&title, Axis::log(label), Axis::log("deviation"));
    for order in samples.iter().map(|sample| sample.known.order).collect::<std::collections::BTreeSet<_>>() {
        let of_order = samples.iter().filter(|sample| sample.known.order == order);
        let points = of_order.filter_map(|sample| Some((value(&sample.known)?, sample.deviations[0])));
        plot.add(Series::markers(&format!("order {order}"), points));
    }
    figure(files, &format!("predictor-{name}"), &format!("Deviation against the {name}"), plot.to_svg())
}
