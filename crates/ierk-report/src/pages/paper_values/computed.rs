//! The library's value for each quantity that the paper prints.

use super::Quantity;
use crate::pages::PageError;
use ierk_analysis::{
    Check, CheckOptions, End, Formula, Interval, Range, RangeOptions, Verdict, check, range,
};
use ierk_exact::Real;
use ierk_tableau::{Family, Role};

pub(super) enum Computed {
    Exact(Real),
    Float(f64),
    Function(Box<Formula>),
    /// An end of the admissible range.
    End(Box<End>),
    /// What the printed value is meant to bound.
    Bounded(f64),
    Word(&'static str),
}

pub(super) struct Analysis {
    pub(super) family: Family,
    check: Check,
    range: Option<Range>,
}

fn ends(intervals: &[Interval]) -> impl Iterator<Item = (&'static str, &End)> {
    let both = intervals.iter().flat_map(|interval| [("lower", &interval.lower), ("upper", &interval.upper)]);
    both.filter_map(|(side, end)| Some((side, end.as_ref()?)))
}

impl Analysis {
    pub(super) fn new(family: Family) -> Result<Self, PageError> {
        let mut options = CheckOptions::default();
        options.details = true;
        let range = (!family.parameters().is_empty())
            .then(|| range(&family, &RangeOptions::default()))
            .transpose()?;
        Ok(Self { check: check(&family, &options)?, range, family })
    }

    /// A label and a value for each printed item, in the paper's order.
    pub(super) fn values(&self, quantity: Quantity) -> Option<Vec<(String, Computed)>> {
        let (energy, range) = (&self.check.energy, self.range.as_ref());
        let name = |matrix: usize| ["D_E", "D_EI"][matrix];
        let formulas = |matrix: usize| {
            Some(&self.check.family.as_ref()?.formulas)
                .and_then(Option::as_ref)
                .map(|all| [&all.d_e, &all.d_ei][matrix])
        };
        let function =
            |label: String, formula: &Formula| (label, Computed::Function(Box::new(formula.clone())));
        let exact = |label: String, number: &Real| (label, Computed::Exact(number.clone()));
        Some(match quantity {
            Quantity::Entries(k) => {
                let rows = formulas(k)?.matrix.iter().zip(1..);
                let entries =
                    rows.flat_map(|(row, i)| row.iter().zip(1..=i).map(move |(entry, j)| (entry, i, j)));
                entries.map(|(entry, i, j)| function(format!("{}({i}, {j})", name(k)), entry)).collect()
            }
            Quantity::Minors(k) => formulas(k)?
                .leading_minors
                .iter()
                .zip(1..)
                .map(|(minor, i)| function(format!("minor {i} of S({})", name(k)), minor))
                .collect(),
            Quantity::Determinant(k) => {
                vec![function(format!("det S({})", name(k)), formulas(k)?.leading_minors.last()?)]
            }
            Quantity::Eigenvalues(k) => {
                let descending = [&energy.d_e, &energy.d_ei][k].as_ref()?.eigenvalues.iter().rev().zip(1..);
                descending
                    .map(|(value, i)| (format!("eigenvalue {i} of S({})", name(k)), Computed::Float(*value)))
                    .collect()
            }
            Quantity::Rate => {
                let rate = range?.rate.as_ref()?;
                vec![
                    function("rate constant".into(), &rate.constant),
                    function("rate slope".into(), &rate.slope),
                ]
            }
            Quantity::DefaultRate => {
                let (rate, at) = (energy.rate.as_ref()?, crate::maths::TEXT.settings(&self.check.parameters));
                let at = if at.is_empty() { at } else { format!(" at {}", at.replace('\u{a0}', " ")) };
                vec![
                    exact(format!("rate constant{at}"), &rate.constant),
                    exact(format!("rate slope{at}"), &rate.slope),
                ]
            }
            Quantity::Ends => {
                let parameter = &range?.parameters[0];
                ends(&range?.intervals)
                    .map(|(side, end)| {
                        (format!("{side} end of {parameter}"), Computed::End(Box::new(end.clone())))
                    })
                    .collect()
            }
            Quantity::EndsOfDE => {
                // The paper does not mention the pole between them.
                let all: Vec<_> = ends(&range?.d_e.as_ref()?.intervals).collect();
                [all.first()?, all.last()?]
                    .map(|(side, end)| (format!("{side} end for D_E alone"), Computed::Float(end.value)))
                    .into()
            }
            Quantity::LowerBoundary => {
                let boundary = range?.regions.as_ref()?.first()?.second.first()?.lower.as_ref()?;
                vec![function(format!("least {}", range?.parameters[1]), boundary.formula.as_ref()?)]
            }
            Quantity::Best => {
                let member = range?.best.as_ref()?.member.iter();
                member
                    .map(|choice| Some(exact(format!("best {}", choice.name), choice.value.exact.as_ref()?)))
                    .collect::<Option<_>>()?
            }
            Quantity::Stable => vec![(
                "energy stable".into(),
                Computed::Word(if energy.verdict == Verdict::Stable { "yes" } else { "no" }),
            )],
            Quantity::ImplicitWeights => {
                let weights = self.family.tableau().ok()?.part(Role::Implicit)?.b.clone();
                weights
                    .iter()
                    .zip(1..)
                    .map(|(weight, i)| exact(format!("implicit weight {i}"), weight))
                    .collect()
            }
            Quantity::StageLaws => vec![exact(
                "stages with an energy law".into(),
                &Real::from(energy.d_e.as_ref()?.matrix.len() as i64),
            )],
            Quantity::ResidualBound => {
                vec![(
                    "largest residual of order 4".into(),
                    Computed::Bounded(*self.check.order.found.max_residual.get(3)?),
                )]
            }
        })
    }
}
