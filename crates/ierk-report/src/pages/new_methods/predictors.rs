//! The paper's question c: does any indicator rank methods of different orders by their deviation?

use ierk_flow::Scheme;
use ierk_tableau::{ReadOptions, catalogue, read};
use serde_json::value::RawValue;

use super::CASES;
use super::statistics::{least_squares, rank_correlation};
use crate::pages::trial::{SCENES, Trial, figure, scene_name, scheme};
use crate::pages::{PageError, ReportFile};
use crate::{Axis, Cell, Format, Plot, Series, Table, significant};

const SCENE: (f64, f64) = SCENES[1];

/// A stable method's indicators, and its deviation on each problem.
struct Sample {
    order: usize,
    constant: f64,
    slope: f64,
    error_norm: f64,
    deviations: Vec<f64>,
}

type Feature = fn(&Sample) -> f64;

const ORDER: Feature = |sample| sample.order as f64;
const ERROR_NORM: Feature = |sample| sample.error_norm.ln();
const CONSTANT: Feature = |sample| sample.constant.ln();
const SLOPE: Feature = |sample| sample.slope.ln_1p();
const ALL: [Feature; 4] = [ORDER, ERROR_NORM, CONSTANT, SLOPE];

enum Predictor {
    /// Larger means farther from the reference.
    Plain(Feature),
    /// A sum of features, weighted to fit the logarithm of the deviation.
    Fitted(&'static [Feature]),
}

/// τλ̄ at which the rate is taken. The mean eigenvalue is of this size on the Cahn-Hilliard problems.
const STIFFNESS: f64 = 1e4;

const PREDICTORS: [(&str, Predictor); 7] = [
    ("rate at τλ̄ = 10⁴", Predictor::Plain(|sample| sample.constant + STIFFNESS * sample.slope)),
    ("rate at τλ̄ = 1", Predictor::Plain(|sample| sample.constant + sample.slope)),
    ("error norm", Predictor::Plain(ERROR_NORM)),
    ("order (higher is better)", Predictor::Plain(|sample| -ORDER(sample))),
    ("order and error norm", Predictor::Fitted(&[ORDER, ERROR_NORM])),
    ("order and rate", Predictor::Fitted(&[ORDER, CONSTANT, SLOPE])),
    ("order, error norm and rate", Predictor::Fitted(&ALL)),
];

impl Predictor {
    /// Its value for each method. A fit sees every problem but `case`.
    fn values(&self, samples: &[&Sample], case: usize) -> Vec<f64> {
        match self {
            Self::Plain(feature) => samples.iter().map(|sample| feature(sample)).collect(),
            Self::Fitted(features) => {
                let weights = fit(features, samples, Some(case));
                samples
                    .iter()
                    .map(|sample| features.iter().zip(&weights).map(|(f, w)| w * f(sample)).sum())
                    .collect()
            }
        }
    }

    fn correlations(&self, samples: &[&Sample]) -> Vec<Option<f64>> {
        let measured = |case: usize| samples.iter().map(|sample| sample.deviations[case]).collect::<Vec<_>>();
        (0..CASES.len()).map(|case| rank_correlation(&self.values(samples, case), &measured(case))).collect()
    }
}

/// Each problem has a factor of its own, so fitting all at once is fitting the mean of the logarithms.
fn fit(features: &[Feature], samples: &[&Sample], left_out: Option<usize>) -> Vec<f64> {
    let cases: Vec<usize> = (0..CASES.len()).filter(|&case| Some(case) != left_out).collect();
    let mean = |sample: &&Sample| {
        cases.iter().map(|&case| sample.deviations[case].ln()).sum::<f64>() / cases.len() as f64
    };
    let columns: Vec<Vec<f64>> =
        features.iter().map(|f| samples.iter().map(|sample| f(sample)).collect()).collect();
    least_squares(&columns, &samples.iter().map(mean).collect::<Vec<_>>())
}

/// Methods designed with a spread of orders, stages and weights. Each records its command.
fn designed() -> Result<Vec<Scheme>, PageError> {
    let files: Vec<&RawValue> = serde_json::from_str(include_str!("../../../data/sample.json"))?;
    let load = |file: &RawValue| read("sample.json", file.get().as_bytes(), &ReadOptions::default());
    files.into_iter().map(|file| Ok(Scheme::from_family(&load(file)?)?)).collect()
}

pub(super) fn section(trials: &[Trial], files: &mut Vec<ReportFile>) -> Result<String, PageError> {
    let mut schemes = catalogue::names().into_iter().map(scheme).collect::<Result<Vec<_>, _>>()?;
    schemes.retain(|scheme| scheme.indicators().is_some_and(|known| known.stable));
    let catalogued = schemes.len();
    schemes.extend(designed()?);
    let columns =
        trials.iter().map(|trial| trial.deviations(&schemes, SCENE)).collect::<Result<Vec<_>, _>>()?;
    let sample = |(index, scheme): (usize, &Scheme)| {
        let known = scheme.indicators()?;
        let (constant, slope, error_norm) = (known.constant?, known.slope?, known.error_norm?);
        let deviations: Vec<f64> = columns.iter().map(|column| column[index]).collect();
        let finite = deviations.iter().all(|deviation| deviation.is_finite());
        finite.then_some(Sample { order: known.order, constant, slope, error_norm, deviations })
    };
    let samples: Vec<Sample> = schemes.iter().enumerate().filter_map(sample).collect();
    let all: Vec<&Sample> = samples.iter().collect();
    let fourth: Vec<&Sample> = samples.iter().filter(|sample| sample.order == 4).collect();

    let mean =
        |values: &[Option<f64>]| Some(values.iter().copied().sum::<Option<f64>>()? / values.len() as f64);
    let mut table = Table::new(
        [&["Predictor"][..], &CASES.map(|case| case.name), &["Mean", "Mean, order 4 alone"]].concat(),
    );
    let mut means = Vec::new();
    for (name, predictor) in &PREDICTORS {
        let correlations = predictor.correlations(&all);
        let summary = [mean(&correlations), mean(&predictor.correlations(&fourth))];
        let cells = correlations
            .iter()
            .chain(&summary)
            .map(|value| value.map_or(Cell::empty(), |v| Cell::number(format!("{v:.2}"))));
        table.row([Cell::text(name)].into_iter().chain(cells));
        means.push(summary[0].unwrap_or(0.0));
    }
    let best = (0..means.len()).max_by(|&a, &b| means[a].total_cmp(&means[b])).unwrap_or(0);
    let weights = fit(&ALL, &all, None);
    let dropped = match schemes.len() - samples.len() {
        0 => String::new(),
        count => format!(" Left out because a run blew up: {count}."),
    };
    Ok(format!(
        "## What predicts the deviation\n\n\
         The paper asks for an indicator that compares methods of different orders. This table has the rank\n\
         correlation (Spearman's; 1 is a perfect ranking) of each candidate with the deviation at {},\n\
         over the {catalogued} stable methods of the catalogue and {} designed ones; {} have order 4.{dropped}\n\
         A combination is fitted by least squares on four problems and scored on the fifth; for the last column,\n\
         with the methods of order 4 alone.\n\n{}\n\
         On average the rate reaches {:.2} on its own and the error norm {:.2}. The best predictor is \"{}\",\n\
         with {:.2}. Fitted on all five problems, the full combination is\n\n    \
         deviation ∝ {}^order × (error norm)^{:.2} × constant^{:.2} × (1 + slope)^{:.2}\n\n\
         This is an empirical fit at one step size, on these methods and problems.\n\n{}",
        scene_name(SCENE),
        schemes.len() - catalogued,
        fourth.len(),
        table.render(Format::Markdown),
        means[0].max(means[1]),
        means[2],
        PREDICTORS[best].0,
        means[best],
        significant(weights[0].exp(), 2),
        weights[1],
        weights[2],
        weights[3],
        figures(&all, files),
    ))
}

/// The deviation on the paper's example against the rate and against the full combination.
fn figures(samples: &[&Sample], files: &mut Vec<ReportFile>) -> String {
    let combination = Predictor::Fitted(&ALL).values(samples, 0).into_iter().map(f64::exp).collect();
    let pictures: [(&str, &str, Vec<f64>); 2] = [
        ("rate", PREDICTORS[0].0, PREDICTORS[0].1.values(samples, 0)),
        ("combination", "order, error norm and rate, fitted on the other problems", combination),
    ];
    let draw = |(name, label, values): (&str, &str, Vec<f64>)| {
        let title = format!("The paper's example, {}", scene_name(SCENE));
        let mut plot = Plot::new(&title, Axis::log(label), Axis::log("deviation"));
        for order in samples.iter().map(|sample| sample.order).collect::<std::collections::BTreeSet<_>>() {
            let of_order = samples.iter().zip(&values).filter(|(sample, _)| sample.order == order);
            plot.add(Series::markers(
                &format!("order {order}"),
                of_order.map(|(sample, &x)| (x, sample.deviations[0])),
            ));
        }
        figure(files, &format!("predictor-{name}"), &format!("Deviation against the {name}"), plot.to_svg())
    };
    pictures.into_iter().map(draw).collect()
}
