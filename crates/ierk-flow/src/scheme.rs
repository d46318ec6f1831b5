//! A method in floats, arranged for the stepper.

use ierk_analysis::{CheckOptions, Repair, Verdict, check, repaired_tableau};
use ierk_certify::{Answer, quick_answer};
use ierk_family::{Family, Role, Tableau};
use serde::Serialize;

use crate::Error;

/// What the analysis says about a method, for comparison with what a run shows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Indicators {
    /// The order that it attains within its tolerance.
    pub order: usize,
    /// Whether it passes the paper's test.
    pub stable: bool,
    /// The complete energy verdict, with a κ/ℓ that suffices.
    pub complete: Option<Answer>,
    /// Its reach; `None` without a meaning or a limit.
    pub reach: Option<f64>,
    /// The constant of its rate; `None` where the energy theory does not apply.
    pub constant: Option<f64>,
    /// The slope of its rate; `None` where the energy theory does not apply.
    pub slope: Option<f64>,
    /// The norm of its leading error coefficients.
    pub error_norm: Option<f64>,
    /// The entries that were moved before the run; empty if that changed no float.
    pub repairs: Vec<Repair>,
}

/// A stage that has to be computed.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    /// Its row in the tableau, from 1.
    pub(crate) row: usize,
    /// The implicit and explicit coefficients of the step's start and of the stages before this one.
    pub(crate) weights: Vec<[f64; 2]>,
    pub(crate) diagonal: f64,
    /// The explicit part's row sum.
    pub(crate) abscissa: f64,
}

/// A diagonally implicit IMEX method, ready to run.
#[derive(Clone, Debug)]
pub struct Scheme {
    name: String,
    indicators: Option<Indicators>,
    pub(crate) family: Option<Family>,
    /// The last one is the new solution.
    pub(crate) stages: Vec<Stage>,
    /// Whether it is ETDRK4, whose stages have no coefficients of their own.
    pub(crate) exponential: bool,
}

impl Scheme {
    /// The family at its default parameters, with its [`Indicators`]. Where rows agree only within the tolerance,
    /// this is the repaired tableau, to which the verdict belongs.
    pub fn from_family(family: &Family) -> Result<Self, Error> {
        let [written, floats] =
            [family.tableau()?, repaired_tableau(family)?].map(|t| t.map(|entry| entry.to_f64()));
        let scheme = Self::new(family.name(), &floats)?;
        let report = check(family, &CheckOptions::default())?;
        let rate = report.energy.rate.as_ref();
        let indicators = Indicators {
            order: report.order.found.attained,
            stable: report.energy.verdict == Verdict::Stable,
            complete: quick_answer(family),
            reach: report.energy.reach,
            constant: rate.map(|rate| rate.constant.to_f64()),
            slope: rate.map(|rate| rate.slope.to_f64()),
            error_norm: report.order.found.error_norm,
            repairs: if floats == written { Vec::new() } else { report.energy.repairs.clone() },
        };
        Ok(Self { indicators: Some(indicators), family: Some(family.clone()), ..scheme })
    }

    /// The member of a family with one parameter set to an expression, named after it.
    pub fn member(family: &Family, parameter: &str, value: &str) -> Result<Self, Error> {
        let mut member = family.clone();
        member.set(parameter, value)?;
        Ok(Self::from_family(&member)?.named(&format!("{} {parameter}={value}", family.name())))
    }

    /// Takes any pair whose implicit part is lower triangular and whose explicit part is strictly so.
    pub fn new(name: &str, tableau: &Tableau<f64>) -> Result<Self, Error> {
        let unsuitable = |cause: String| Error::Unsuitable { method: name.to_owned(), cause };
        let part = |role: Role, first_zero: usize| {
            let role_name = role.name();
            let missing = || unsuitable(format!("it has no {role_name} part, and the stepper needs both"));
            let part = tableau.part(role).ok_or_else(missing)?;
            if !part.a.iter().chain([&part.b]).flatten().all(|entry| entry.is_finite()) {
                return Err(unsuitable(format!("its {role_name} part has an entry too large for a float")));
            }
            for (i, row) in part.a.iter().enumerate() {
                if let Some(j) = (i + first_zero..row.len()).find(|&j| row[j] != 0.0) {
                    let entry = format!("a[{}][{}] of its {role_name} part", i + 1, j + 1);
                    return Err(unsuitable(format!(
                        "it is not a diagonally implicit pair: {entry} is not zero"
                    )));
                }
            }
            Ok(part)
        };
        let (implicit, explicit) = (part(Role::Implicit, 1)?, part(Role::Explicit, 0)?);

        let mut rows: Vec<(&Vec<f64>, &Vec<f64>)> = implicit.a.iter().zip(&explicit.a).collect();
        if rows.last() != Some(&(&implicit.b, &explicit.b)) {
            rows.push((&implicit.b, &explicit.b));
        }
        // An explicit first stage is the step's start; otherwise the start enters no stage's terms.
        let starts_explicitly = rows.len() > 1 && implicit.a[0][0] == 0.0;
        let stage = |(i, (implicit, explicit)): (usize, (&Vec<f64>, &Vec<f64>))| {
            let start = (!starts_explicitly).then_some([0.0; 2]);
            let weights = start.into_iter().chain((0..i).map(|j| [implicit[j], explicit[j]])).collect();
            let diagonal = implicit.get(i).copied().unwrap_or(0.0);
            Stage { row: i + 1, weights, diagonal, abscissa: explicit.iter().sum() }
        };
        let stages = rows.into_iter().enumerate().skip(starts_explicitly.into()).map(stage).collect();
        Ok(Self { name: name.to_owned(), indicators: None, family: None, stages, exponential: false })
    }

    /// The exponential integrator ETDRK4 of Cox and Matthews, for comparison. It integrates the implicit part exactly.
    pub fn etdrk4() -> Self {
        let stage = |(row, abscissa)| Stage { row, weights: Vec::new(), diagonal: 0.0, abscissa };
        let stages = (2..).zip(crate::exponential::ABSCISSAE).map(stage).collect();
        Self { name: "ETDRK4".to_owned(), indicators: None, family: None, stages, exponential: true }
    }

    /// The same method under another name.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the analysis says about it, if it came from a family.
    pub fn indicators(&self) -> Option<&Indicators> {
        self.indicators.as_ref()
    }

    /// The exact method, if it came from a family.
    pub fn family(&self) -> Option<&Family> {
        self.family.as_ref()
    }

    /// The number of times that one step needs the nonlinear term.
    pub fn evaluations(&self) -> usize {
        let is_used = |&j: &usize| self.stages[j..].iter().any(|stage| stage.weights[j][1] != 0.0);
        (0..self.stages.len()).filter(|j| self.exponential || is_used(j)).count()
    }

    /// The number of linear systems that one step solves.
    pub fn implicit_solves(&self) -> usize {
        self.stages.iter().filter(|stage| stage.diagonal != 0.0).count()
    }
}
