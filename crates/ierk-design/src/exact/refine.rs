//! Long decimals with tiny residuals, for the orders that have no rational route.

use ierk_analysis::Trees;
use ierk_exact::{Field, Real, Ring};
use nalgebra::{DMatrix, DVector};

use super::conditions::Conditions;
use super::linear::Form;
use crate::coefficients::Coefficients;
use crate::model::Model;
use crate::tape::{Expression, Sweep, Tape};

/// The bound on the residuals of a refined method.
pub(crate) const REFINED_TOLERANCE: &str = "1e-40";
const DECIMALS: u32 = 45;
const MOST_STEPS: usize = 12;
/// Singular values below these shares of the largest are taken for redundant conditions; each is tried in turn.
const RANK_CUTS: [f64; 3] = [1e-9, 1e-7, 1e-11];

/// Refines the method at `point` by steps of least norm, with exact residuals and one Jacobian in floats.
/// Row sums, structures and `fixed` coefficients hold exactly throughout.
pub(crate) fn refine(model: &Model, point: &[f64], fixed: &[(usize, Real)]) -> Option<Coefficients<Real>> {
    let (stages, trees) = (model.request.stages, Trees::new(2, true, model.request.order));
    let conditions = Conditions::new(model, 1, fixed);
    let mut progress = conditions.begin();
    conditions.propagate(&mut progress, |index, _| !conditions.entries.contains(&index))?;
    let forms = &progress.system.forms[conditions.entries.clone()];
    let start = model.method(point).entries();
    let decomposition = jacobian(forms, &start, stages, &trees).try_svd(true, true, f64::EPSILON, 10_000)?;

    let scale = Real::from(10).power(DECIMALS);
    let goal = Real::from_decimal(REFINED_TOLERANCE)?.to_f64() / 100.0;
    RANK_CUTS.into_iter().find_map(|cut| {
        let mut unknowns = vec![Real::zero(); start.len()];
        let (mut change, mut previous) = (DVector::from_column_slice(&start), f64::INFINITY);
        for _ in 0..MOST_STEPS {
            for (unknown, change) in unknowns.iter_mut().zip(&change) {
                let units = (Real::from_f64(*change)? * &scale + Real::ratio(1, 2)).floor();
                *unknown = &*unknown + Real::from(units).over(&scale);
            }
            let entries: Vec<Real> = forms.iter().map(|form| form.at(Real::clone, &unknowns)).collect();
            let method = Coefficients::from_entries(stages, &entries);
            let residuals =
                DVector::from_vec(method.residuals(&trees).iter().flatten().map(Real::to_f64).collect());
            if residuals.amax() < goal {
                return Some(method);
            }
            if residuals.amax() > 0.1 * std::mem::replace(&mut previous, residuals.amax()) {
                break;
            }
            change = -decomposition.solve(&residuals, cut * decomposition.singular_values.max()).ok()?;
        }
        None
    })
}

/// The derivatives of the residuals with respect to the unknowns of the `forms`.
fn jacobian(forms: &[Form], unknowns: &[f64], stages: usize, trees: &Trees) -> DMatrix<f64> {
    let inputs: Vec<Expression> = (0..unknowns.len()).map(Expression::input).collect();
    let entries: Vec<_> =
        forms.iter().map(|form| form.at(|x| Expression::constant(x.to_f64()), &inputs)).collect();
    let residuals = Coefficients::from_entries(stages, &entries).residuals(trees).concat();
    let tape = Tape::record(inputs.len(), &residuals);
    let (mut slots, mut sweep) = (Vec::new(), Sweep::new(&tape, (0..residuals.len()).collect()));
    tape.evaluate(unknowns, residuals.len() - 1, &mut slots);
    sweep.run(&tape, &slots, None);
    DMatrix::from_fn(residuals.len(), inputs.len(), |row, column| sweep.gradient(row)[column])
}
