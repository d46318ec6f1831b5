//! From the best minimum of a search to a verified method, and the command that makes it again.

use std::ops::Range;

use ierk_exact::{Real, Ring};
use serde::Serialize;

use crate::coefficients::Coefficients;
use crate::exact::{MAX_EXACT_ORDER, REFINED_TOLERANCE, Rounding, refine};
use crate::gauge::Gauge;
use crate::model::Model;
use crate::request::Objective;
use crate::search::start;
use crate::{Candidate, EmbedOptions, Request, Search, Verified, embed};

/// The share of the objective that shorter fractions may cost.
const ROUNDING_LOSS: f64 = 0.003;

/// How a minimum is turned into a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FinishOptions {
    /// The method's name.
    pub name: Option<String>,
    /// How many roundings are tried, of which the shortest is kept. The default is one for every 8 starts, up to 16.
    pub roundings: Option<u64>,
}

/// A designed method.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Designed {
    /// The number of the start that it came from.
    pub start: u64,
    /// Its objective, with the request's weights.
    pub objective: f64,
    /// How many better minima could not be made exact.
    pub passed_over: usize,
    /// The method. Its file records a command that runs only the winning start. With `kappa` it has
    /// embedded weights, if any exist.
    #[serde(flatten)]
    pub method: Verified,
}

/// What a search came to.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// A verified method.
    Found {
        /// The best one.
        best: Box<Designed>,
    },
    /// No such method exists.
    Impossible {
        /// Why not.
        reason: String,
    },
    /// No start met the request. That is no proof that nothing does.
    NothingFound,
    /// There are minima in floats, but none could be given exact coefficients.
    NotExact,
}

impl Search {
    /// Makes the best minimum exact and verifies it. If that fails, the next best is taken.
    pub fn outcome(&self, options: &FinishOptions) -> Outcome {
        if let Some(reason) = self.request().impossibility() {
            return Outcome::Impossible { reason };
        }
        let finished = |(passed_over, candidate): (usize, &Candidate)| {
            Some(Designed { passed_over, ..self.finish(candidate, options)? })
        };
        let straightened = |(place, candidate)| finished((place, &self.with_parallel_shapes(candidate)?));
        let candidates = || self.best().iter().enumerate();
        let irrational = |(passed_over, candidate)| {
            let designed = self.finish_with(candidate, options, |rounding, _| rounding.with_square_root())?;
            Some(Designed { passed_over, ..designed })
        };
        let last_resort = || match self.request().order {
            2 => candidates().find_map(irrational),
            _ => candidates().find_map(straightened),
        };
        match candidates().find_map(finished).or_else(last_resort) {
            Some(best) => Outcome::Found { best: Box::new(best) },
            None if self.best().is_empty() => Outcome::NothingFound,
            None => Outcome::NotExact,
        }
    }

    /// A minimum nearby of the kind that is easiest to make exact.
    fn with_parallel_shapes(&self, candidate: &Candidate) -> Option<Candidate> {
        let model = (self.request().order == MAX_EXACT_ORDER).then(|| Model::new(self.request()))?;
        let terms =
            [model.terms(start::objective(&model, candidate.start)), model.parallel_shapes()].concat();
        let optimiser = model.optimiser();
        let point =
            optimiser.minimise(&terms, &optimiser.satisfy(&terms, &candidate.point).point).feasible()?;
        Some(Candidate::new(&model, candidate.start, point))
    }

    /// Makes one of this search's minima exact and verifies it.
    pub fn finish(&self, candidate: &Candidate, options: &FinishOptions) -> Option<Designed> {
        self.finish_with(candidate, options, |rounding, attempts| rounding.shortest(attempts))
    }

    fn finish_with(
        &self,
        candidate: &Candidate,
        options: &FinishOptions,
        round: impl Fn(&Rounding, u64) -> Option<Coefficients<Real>>,
    ) -> Option<Designed> {
        let request = self.request();
        let (model, gauge) = (Model::new(request), Gauge::new(request));
        if candidate.point.len() != model.tape.inputs() {
            return None;
        }
        let roundings = options.roundings.unwrap_or((self.starts() / 8).clamp(1, 16));
        let (method, tolerance) = if request.order <= MAX_EXACT_ORDER {
            let objective = start::objective(&model, candidate.start);
            let scale = match objective {
                Objective::Rate(weights) => 0.01 * (weights.constant + weights.slope + weights.error_norm),
                Objective::Reach(_) => 0.0,
            };
            let rounding = Rounding {
                model: &model,
                terms: &model.terms(objective),
                point: &candidate.point,
                order: request.order,
                fixed: &[],
                cost: &|method| request.cost(objective, &gauge.measures(method), gauge.reach(method)),
                allowance: ROUNDING_LOSS
                    * request.cost(objective, &candidate.measures, candidate.reach).max(scale),
                admissible: &|method| gauge.is_admissible(method),
            };
            (round(&rounding, roundings)?, Real::zero())
        } else {
            let refined =
                refine(&model, &candidate.point, &[]).filter(|method| gauge.is_admissible(&method.to_f64()));
            (refined?, Real::from_decimal(REFINED_TOLERANCE)?)
        };

        let default_name = format!("order{}-stages{}", request.order, request.stages);
        let mut method =
            Verified::new(&method, request, options.name.as_ref().unwrap_or(&default_name), &tolerance)
                .filter(|method| method.assessment.attained_order == request.order)?;
        let mut command = request.command(candidate.start..candidate.start + 1);
        if roundings > 1 && request.order <= MAX_EXACT_ORDER {
            command += &format!(" --roundings {roundings}");
        }
        if let Some(name) = &options.name {
            command += &format!(" --name={}", shell_word(name));
        }
        method.family = method.family.with_source("ierk design").with_command(&command);
        if request.kappa.is_some()
            && let Some(embedded) = embed(&method.family, &EmbedOptions::default()).ok()?.embedded
        {
            method.family = embedded.family;
        }
        let objective = request.cost(request.objective(), &method.measures(), method.assessment.reach);
        Some(Designed { start: candidate.start, objective, passed_over: 0, method })
    }
}

impl Request {
    /// The command line that runs these starts.
    pub fn command(&self, starts: Range<u64>) -> String {
        let (usual, weights) = (Self::new(self.order, self.stages), self.weights);
        let mut words = vec![format!("ierk design --order {} --stages {}", self.order, self.stages)];
        words.extend(self.structures.iter().map(|structure| format!("--structure {}", structure.name())));
        let changed = |value: f64, usual: f64| (value != usual).then_some(value);
        let numbers = [
            ("kappa", self.kappa),
            ("min-reach", self.min_reach),
            ("max-pace", self.max_pace),
            ("reach-weight", self.reach_weight),
            ("min-abscissa", changed(self.min_abscissa, usual.min_abscissa)),
            ("max-abscissa", changed(self.max_abscissa, usual.max_abscissa)),
            ("max-coefficient", changed(self.max_coefficient, usual.max_coefficient)),
            ("margin", changed(self.margin, usual.margin)),
            ("target-constant", changed(self.target_constant, usual.target_constant)),
            ("max-constant", self.caps.constant),
            ("max-slope", self.caps.slope),
            ("max-error", self.caps.error_norm),
        ];
        words.extend(numbers.iter().filter_map(|(flag, value)| Some(format!("--{flag} {}", (*value)?))));
        let others = [
            (
                weights != usual.weights,
                format!("--weights {},{},{}", weights.constant, weights.slope, weights.error_norm),
            ),
            (self.vary_weights, "--pareto".to_owned()),
            (self.hops > 0, format!("--hops {}", self.hops)),
            (self.seed != usual.seed, format!("--seed {}", self.seed)),
            (starts.start > 0, format!("--first-start {}", starts.start)),
            (true, format!("--starts {}", starts.end.saturating_sub(starts.start))),
        ];
        words.extend(others.into_iter().filter_map(|(needed, word)| needed.then_some(word)));
        words.join(" ")
    }
}

/// The text as one word of a POSIX shell, for the command that a file records.
pub fn shell_word(text: &str) -> String {
    let plain = !text.is_empty() && text.chars().all(|x| x.is_ascii_alphanumeric() || "-_./=,+:".contains(x));
    if plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
