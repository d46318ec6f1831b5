//! What a designed method must satisfy, and what makes one better than another.

use ierk_exact::{Field, Ring};
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::coefficients::Coefficients;
use crate::pace::MAX_REACH;

/// The most stages that a search or a fit takes.
pub(crate) const MAX_STAGES: usize = 20;

/// With `kappa`, error norms far below this count as equal, so that the objective stays finite at the next order.
pub(crate) const SMALL_ERROR: f64 = 1e-3;

/// What one start minimises.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Objective {
    /// The sum of |constant − target|, slope and error norm, with these weights.
    Rate(Measures),
    /// The geometric mean of the error norm and the reciprocal of the reach, with weights 1 and this.
    Reach(f64),
}

/// A pattern that the coefficients keep exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Structure {
    /// One value on the implicit diagonal, so one factorisation serves all stages.
    Sdirk,
    /// The implicit part's first column is zero.
    Radau,
    /// D_EI = 0, so the rate does not depend on the step size.
    Refined,
}

impl std::str::FromStr for Structure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.iter().find(|structure| structure.name().eq_ignore_ascii_case(name));
        known.copied().ok_or_else(|| Error::Request(format!("there is no structure `{name}`")))
    }
}

impl Structure {
    /// Every structure.
    pub const ALL: &[Self] = &[Self::Sdirk, Self::Radau, Self::Refined];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sdirk => "sdirk",
            Self::Radau => "radau",
            Self::Refined => "refined",
        }
    }

    /// Linear forms in the coefficients that vanish when the method has this structure.
    pub(crate) fn defects<T: Field>(self, method: &Coefficients<T>) -> Vec<T> {
        let implicit = &method.implicit;
        let rows = 1..implicit.len();
        match self {
            Self::Sdirk => rows.skip(1).map(|row| implicit[row][row].minus(&implicit[1][1])).collect(),
            Self::Radau => rows.map(|row| implicit[row][0].clone()).collect(),
            Self::Refined => implicit
                .concat()
                .iter()
                .zip(method.refined_implicit().concat())
                .map(|(x, y)| x.minus(&y))
                .collect(),
        }
    }
}

/// One value for each of the three measures of a method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Measures<T = f64> {
    /// For the rate's constant, tr(D_E)/m.
    pub constant: T,
    /// For the rate's slope, tr(D_EI)/m.
    pub slope: T,
    /// For the 2-norm of the leading error terms.
    pub error_norm: T,
}

impl Measures {
    /// The distances from the ideal method: |constant − 1|, slope and error norm.
    pub fn costs(&self) -> [f64; 3] {
        [(self.constant - 1.0).abs(), self.slope, self.error_norm]
    }

    /// Whether no cost is larger than the other's.
    pub fn is_no_worse_than(&self, other: &Self) -> bool {
        self.costs().iter().zip(other.costs()).all(|(own, other)| *own <= other)
    }
}

/// The methods wanted. [`Request::new`] gives defaults that lead to a usable one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// The order, from 1 to 5.
    pub order: usize,
    /// The number of stages, with the explicit first one.
    pub stages: usize,
    /// The structures to keep.
    pub structures: Vec<Structure>,
    /// The smallest abscissa allowed.
    pub min_abscissa: f64,
    /// The largest abscissa allowed.
    pub max_abscissa: f64,
    /// The largest magnitude of a coefficient.
    pub max_coefficient: f64,
    /// The least eigenvalue allowed in the symmetric parts of D_E and, unless it is zero by structure, D_EI.
    pub margin: f64,
    /// The weights of |constant − 1|, slope and error norm in the objective.
    pub weights: Measures,
    /// The constant that the objective aims at, in place of the ideal 1. With 0 it seeks the smallest.
    #[serde(default = "ideal_constant")]
    pub target_constant: f64,
    /// Hard caps. A cap C on the constant means |constant − 1| ≤ C − 1; a cap of 0 on the slope means D_EI = 0.
    pub caps: Measures<Option<f64>>,
    /// Whether each start scales the weights at random, to spread the results along the Pareto front.
    pub vary_weights: bool,
    /// How often each start jumps from its best minimum to look for a better one nearby.
    pub hops: u32,
    /// The seed of the random starts.
    pub seed: u64,
    /// Asks for a certificate at this multiple of ℓ in place of the paper's test. The objective then trades the error
    /// norm against the reach, and `weights` and `target_constant` play no part.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kappa: Option<f64>,
    /// With `kappa`, the least reach allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_reach: Option<f64>,
    /// With `kappa`, the W in the objective, error norm / reach^W. The default is 0 with `min_reach`, and else the order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach_weight: Option<f64>,
    /// With `kappa`, the largest pace allowed within the reach, which by itself allows 1.1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_pace: Option<f64>,
}

fn ideal_constant() -> f64 {
    1.0
}

impl Request {
    /// A request with the default bounds and weights.
    pub fn new(order: usize, stages: usize) -> Self {
        Self {
            order,
            stages,
            structures: Vec::new(),
            min_abscissa: 0.0,
            max_abscissa: 2.0,
            max_coefficient: 4.0,
            margin: 1e-3,
            weights: Measures { constant: 0.5, slope: 1.0, error_norm: 2.0 },
            target_constant: ideal_constant(),
            caps: Measures::default(),
            vary_weights: false,
            hops: 0,
            seed: 0,
            kappa: None,
            min_reach: None,
            reach_weight: None,
            max_pace: None,
        }
    }

    /// Whether the method must have this structure, by name or through a cap.
    pub fn has(&self, structure: Structure) -> bool {
        self.structures.contains(&structure)
            || (structure == Structure::Refined && self.caps.slope == Some(0.0))
    }

    /// How many starts to run when the user names no number. One with `kappa` takes far longer.
    pub fn usual_starts(&self) -> u64 {
        if self.kappa.is_some() { 16 } else { 64 }
    }

    /// The objective that ranks the minima of all starts.
    pub(crate) fn objective(&self) -> Objective {
        let usual = if self.min_reach.is_some() { 0.0 } else { self.order as f64 };
        match self.kappa {
            Some(_) => Objective::Reach(self.reach_weight.unwrap_or(usual)),
            None => Objective::Rate(self.weights),
        }
    }

    /// The value of an objective.
    pub(crate) fn cost(&self, objective: Objective, measures: &Measures, reach: Option<f64>) -> f64 {
        match objective {
            Objective::Rate(weights) => {
                let costs =
                    [(measures.constant - self.target_constant).abs(), measures.slope, measures.error_norm];
                f64::dot(&costs, &[weights.constant, weights.slope, weights.error_norm])
            }
            Objective::Reach(weight) => {
                let share = 1.0 / (1.0 + weight);
                libm::pow(measures.error_norm + SMALL_ERROR, share)
                    * libm::pow(reach.unwrap_or(MAX_REACH), share - 1.0)
            }
        }
    }

    /// The stabiliser, if the certificate is among the unknowns. With D_EI = 0 it has no margin, and the paper's serves.
    pub(crate) fn sought_certificate(&self) -> Option<f64> {
        self.kappa.filter(|_| !self.has(Structure::Refined))
    }

    pub(crate) fn has_unit_constant(&self) -> bool {
        self.caps.constant == Some(1.0)
    }

    /// The defects of all structures asked for.
    pub(crate) fn defects<T: Field>(&self, method: &Coefficients<T>) -> Vec<T> {
        let wanted = Structure::ALL.iter().filter(|&&structure| self.has(structure));
        wanted.flat_map(|structure| structure.defects(method)).collect()
    }

    /// Refuses values that make no sense.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let between = |value: f64, low: f64, high: f64| (low..=high).contains(&value);
        let cap = |cap: Option<f64>, low: f64| cap.is_none_or(|cap| between(cap, low, f64::MAX));
        let weights = [self.weights.constant, self.weights.slope, self.weights.error_norm];
        let stages =
            format!("the number of stages must be from 2 to {MAX_STAGES}; the explicit first stage counts");
        let certified_stages =
            format!("a certificate is found for at most {} stages", ierk_certify::MAX_STAGES + 1);
        let usual = Self::new(self.order, self.stages);
        let rules = [
            ((1..=5).contains(&self.order), "the order must be from 1 to 5"),
            ((2..=MAX_STAGES).contains(&self.stages), &stages),
            (
                between(self.min_abscissa, -1e6, 1.0),
                "the smallest abscissa must be from -1e6 to 1 (the last one is 1)",
            ),
            (
                between(self.max_abscissa, 1.0, 1e6),
                "the largest abscissa must be from 1 to 1e6 (the last one is 1)",
            ),
            (between(self.max_coefficient, 1e-3, 1e6), "the largest coefficient must be from 0.001 to 1e6"),
            (between(self.margin, 0.0, 1e3), "the margin must be from 0 to 1000"),
            (weights.iter().all(|&weight| between(weight, 0.0, 1e6)), "each weight must be from 0 to 1e6"),
            (weights.iter().any(|&weight| weight > 0.0), "at least one weight must be positive"),
            (between(self.target_constant, 0.0, 1e6), "the target constant must be from 0 to 1e6"),
            (cap(self.caps.constant, 1.0), "the cap on the constant must be at least 1, the ideal"),
            (cap(self.caps.slope, 0.0), "the cap on the slope must be at least 0, the ideal"),
            (
                cap(self.caps.error_norm, 1e-4),
                "the cap on the error norm must be at least 1e-4; else raise the order",
            ),
            (
                self.order < 5 || !self.has_unit_constant(),
                "a constant of exactly 1 needs exact output: order 4 at most",
            ),
            (self.kappa.is_none() || self.stages <= ierk_certify::MAX_STAGES + 1, &certified_stages),
            (self.kappa.is_none_or(|kappa| between(kappa, 1e-3, 1e3)), "kappa must be from 0.001 to 1000"),
            (
                self.kappa.is_some() || [self.min_reach, self.reach_weight, self.max_pace] == [None; 3],
                "the reach and the pace count only in a search with kappa",
            ),
            (
                self.kappa.is_none()
                    || (self.weights == usual.weights && self.target_constant == usual.target_constant),
                "with kappa the objective holds the error norm and the reach; cap the rate in place of weighing it",
            ),
            (
                self.kappa.is_none_or(|kappa| kappa >= 1.0) || !self.has(Structure::Refined),
                "D_EI = 0 is searched with the paper's certificate, which needs a kappa of at least 1",
            ),
            (
                self.min_reach.is_none_or(|reach| between(reach, 0.0, 500.0)),
                "the least reach must be from 0 to 500",
            ),
            (
                self.reach_weight.is_none_or(|weight| between(weight, 0.0, 1e3)),
                "the reach's weight must be from 0 to 1000",
            ),
            (
                self.max_pace.is_none_or(|pace| between(pace, 1.001, 1.1)),
                "the cap on the pace must be from 1.001 to 1.1",
            ),
            (self.hops <= 10_000, "a start makes at most 10000 hops"),
        ];
        rules
            .iter()
            .find(|(holds, _)| !holds)
            .map_or(Ok(()), |(_, rule)| Err(Error::Request((*rule).to_owned())))
    }

    /// Why no such method exists, where that is known. `None` does not mean that one does.
    pub fn impossibility(&self) -> Option<String> {
        let (order, stages, refined) = (self.order, self.stages, self.has(Structure::Refined));
        let reason = if stages <= order {
            format!(
                "an explicit part whose weights are its last row needs at least {} stages for order {order}",
                order + 1
            )
        } else if order == 5 && stages == 6 {
            "no explicit method has order 5 with 5 evaluations (Butcher's barrier)".to_owned()
        } else if self.sought_certificate().is_some() && order == 3 && stages == 4 {
            "order 3 in 4 stages forces a[4][4] = 0, so Q has -1/2 on its diagonal, and no κ has a certificate".to_owned()
        } else if self.sought_certificate().is_some() {
            // What follows is about the paper's test.
            return None;
        } else if order == 3 && stages == 4 {
            "order 3 in 4 stages forces a[4][4] = 0, so D_EI has -1/2 on its diagonal (Liao, Wang and Wen)"
                .to_owned()
        } else if refined && self.has(Structure::Radau) {
            "D_EI = 0 makes the implicit a[2][1] half of the explicit one, which must not be zero".to_owned()
        } else if !refined && self.caps.slope.is_some_and(|cap| cap < self.margin) {
            "the slope is the mean eigenvalue of D_EI's symmetric part, so it is at least the margin"
                .to_owned()
        } else if self.caps.constant.is_some_and(|cap| cap < self.margin) {
            "the constant is the mean eigenvalue of D_E's symmetric part, so it is at least the margin"
                .to_owned()
        } else {
            return None;
        };
        Some(reason)
    }
}
