//! The unknowns of a search, and every quantity of a method as a differentiable function of them.
//!
//! The unknowns are lower triangular matrices L with S(D) = L·Lᵀ + margin·I, for D_E and D_EI. A lower triangular D is
//! fixed by its symmetric part, and the two matrices fix the method, so every point is a stable method.

use std::ops::Range;

use ierk_analysis::Trees;
use ierk_exact::{Field, Ring};

use crate::coefficients::Coefficients;
use crate::gauge::symmetric_part;
use crate::solver::Term;
use crate::tape::{Expression, Tape};
use crate::{Measures, Request, Structure};

/// The relative room left inside each bound, for the rounding to exact coefficients.
const SLACK: f64 = 1e-4;
/// Keeps the error norm differentiable where a method happens to reach the next order.
const ERROR_FLOOR: f64 = 1e-5;

/// A tape, and where each quantity stands among its outputs.
pub(crate) struct Model {
    pub(crate) request: Request,
    pub(crate) tape: Tape,
    /// The coefficients, in the order of [`crate::coefficients::places`].
    pub(crate) entries: Range<usize>,
    /// The abscissae of the inner stages.
    pub(crate) abscissae: Range<usize>,
    structure: Range<usize>,
    /// The residuals of each order, from 1.
    pub(crate) residuals: Vec<Range<usize>>,
    measures: Measures<usize>,
    /// The vectors u and v of [`crate::exact`], for the stages from the third to the last but one.
    pub(crate) shapes: [Range<usize>; 2],
}

/// The stiffness that a spring on an order condition starts with.
pub(crate) const CONDITION_STIFFNESS: f64 = 1e5;
/// The same for a bound or another quantity of size 1.
const BOUND_STIFFNESS: f64 = 1e2;

impl Model {
    pub(crate) fn new(request: &Request) -> Self {
        let (size, refined) = (request.stages - 1, request.has(Structure::Refined));
        let triangle = size * (size + 1) / 2;
        let margin = inner_margin(request.margin);
        let d_e = stable_matrix(0, size, margin);
        let d_ei = if refined {
            vec![vec![Expression::zero(); size]; size]
        } else {
            stable_matrix(triangle, size, margin)
        };
        let method = Coefficients::from_matrices(&d_e, &d_ei);

        let mut outputs = Vec::new();
        let mut add = |values: &[Expression]| {
            outputs.extend_from_slice(values);
            outputs.len() - values.len()..outputs.len()
        };
        let c = method.abscissae();
        let (entries, abscissae) = (add(&method.entries()), add(&c[1..size]));
        let imposed = request.structures.iter().filter(|&&structure| structure != Structure::Refined);
        let structure = add(&imposed.flat_map(|structure| structure.defects(&method)).collect::<Vec<_>>());

        let trees = Trees::new(2, true, request.order + 1);
        let levels = method.residuals(&trees);
        let residuals = levels[..request.order].iter().map(|level| add(level)).collect();

        let [constant, slope] = [&d_e, &d_ei].map(|matrix| {
            let diagonal: Vec<Expression> = (0..size).map(|index| matrix[index][index].clone()).collect();
            add(&[Expression::sum(&diagonal).over(&Expression::integer(size as i64))]).start
        });
        let [implicit, explicit] = method.stage_defects(&c);
        let scale = Expression::one().over(&explicit[1]);
        let u: Vec<Expression> = (2..size).map(|stage| explicit[stage].times(&scale)).collect();
        let v: Vec<Expression> =
            u.iter().zip(&implicit[2..]).map(|(u, d)| d.minus(&implicit[1].times(u))).collect();
        let shapes = [add(&u), add(&v)];

        let weighted = levels[request.order].iter().zip(trees.error_weights(request.order + 1));
        let mut errors: Vec<_> =
            weighted.map(|(x, weight)| x.times(&Expression::constant(weight.sqrt()))).collect();
        errors.push(Expression::constant(ERROR_FLOOR));
        let error_norm = add(&[Expression::dot(&errors, &errors).sqrt()]).start;

        let tape = Tape::record(unknowns(request), &outputs);
        let measures = Measures { constant, slope, error_norm };
        Self { request: request.clone(), tape, entries, abscissae, structure, residuals, measures, shapes }
    }

    /// The order conditions up to `order`, and the structures.
    fn conditions(&self, order: usize) -> Vec<Term> {
        let outputs = self.residuals[..order].iter().chain([&self.structure]).flat_map(Range::clone);
        outputs.map(|output| Term::equal(output, 0.0, CONDITION_STIFFNESS)).collect()
    }

    /// The conditions, and the bounds on abscissae and coefficients.
    pub(crate) fn constraints(&self, order: usize) -> Vec<Term> {
        let Request { min_abscissa, max_abscissa, max_coefficient, .. } = self.request;
        let bounded = |outputs: &Range<usize>, low, high| {
            outputs.clone().map(move |output| Term::within(output, low, high, BOUND_STIFFNESS))
        };
        let largest = max_coefficient * (1.0 - SLACK);
        let mut terms = self.conditions(order);
        terms.extend(bounded(&self.abscissae, min_abscissa, max_abscissa));
        terms.extend(bounded(&self.entries, -largest, largest));
        terms
    }

    /// The constraint v = 0, under which the blocks of the rounding leave the most freedom.
    pub(crate) fn parallel_shapes(&self) -> Vec<Term> {
        self.shapes[1].clone().map(|output| Term::equal(output, 0.0, CONDITION_STIFFNESS)).collect()
    }

    /// The whole problem: constraints, caps and the objective with these weights.
    pub(crate) fn terms(&self, weights: &Measures) -> Vec<Term> {
        let (caps, outputs) = (self.request.caps, self.measures);
        let mut terms = self.constraints(self.request.order);
        if let Some(cap) = caps.constant {
            let room = (cap - 1.0) * (1.0 - SLACK);
            terms.push(Term::within(outputs.constant, 1.0 - room, 1.0 + room, BOUND_STIFFNESS));
        }
        for (output, cap) in [(outputs.slope, caps.slope), (outputs.error_norm, caps.error_norm)] {
            let cap = cap.filter(|&cap| cap > 0.0);
            terms.extend(
                cap.map(|cap| {
                    Term::within(output, -1.0, cap * (1.0 - SLACK), BOUND_STIFFNESS / cap.min(1.0))
                }),
            );
        }
        // The solver's tolerances are absolute, so the scale of the weights must not matter.
        let total = weights.constant + weights.slope + weights.error_norm;
        terms.push(Term::absolute(
            outputs.constant,
            self.request.target_constant,
            weights.constant / total,
            BOUND_STIFFNESS,
        ));
        terms.push(Term::linear(outputs.slope, weights.slope / total));
        terms.push(Term::linear(outputs.error_norm, weights.error_norm / total));
        terms
    }

    /// The point with `room` added to the square of each diagonal entry of L. Where such an entry is zero, first-order
    /// steps do not see that its matrix may move away from the boundary.
    pub(crate) fn inflated(&self, point: &[f64], room: f64) -> Vec<f64> {
        let diagonal =
            (0..self.request.stages - 1).flat_map(|row| (0..=row).map(move |column| column == row));
        let inflate = |x: f64| (x * x + room).sqrt().copysign(x);
        point
            .iter()
            .zip(diagonal.cycle())
            .map(|(&x, diagonal)| if diagonal { inflate(x) } else { x })
            .collect()
    }

    pub(crate) fn method(&self, point: &[f64]) -> Coefficients<f64> {
        Coefficients::from_entries(self.request.stages, &self.tape.values(point)[self.entries.clone()])
    }

    pub(crate) fn measures(&self, point: &[f64]) -> Measures {
        let (values, outputs) = (self.tape.values(point), self.measures);
        Measures {
            constant: values[outputs.constant],
            slope: values[outputs.slope],
            error_norm: values[outputs.error_norm],
        }
    }
}

/// A point whose method is near `method`: the same, if that is stable with room to spare.
pub(crate) fn point_near(request: &Request, method: &Coefficients<f64>) -> Option<Vec<f64>> {
    let mut point = Vec::new();
    for matrix in method.matrices()?.map(|matrix| symmetric_part(&matrix)) {
        let mut eigen = matrix.try_symmetric_eigen(f64::EPSILON, 10_000)?;
        // A zero column of L would be a saddle point, which no step leaves.
        let least = 1e-9 * eigen.eigenvalues.amax().max(1.0);
        eigen
            .eigenvalues
            .apply(|value| *value = (*value - inner_margin(request.margin)).max(least - 1e-3 * *value));
        let factor = eigen.recompose().cholesky()?.unpack();
        point.extend(
            (0..factor.nrows())
                .flat_map(|row| (0..=row).map(move |column| (row, column)))
                .map(|at| factor[at]),
        );
    }
    point.truncate(unknowns(request));
    Some(point)
}

/// The length of a point.
pub(crate) fn unknowns(request: &Request) -> usize {
    let triangle = request.stages * (request.stages - 1) / 2;
    if request.has(Structure::Refined) { triangle } else { 2 * triangle }
}

/// The margin that the search keeps, so that the one asked for survives rounding.
fn inner_margin(margin: f64) -> f64 {
    margin * 1.05 + 1e-7
}

/// The lower triangular D with S(D) = L·Lᵀ + margin·I, where L holds the inputs from `first` on, row by row.
fn stable_matrix(first: usize, size: usize, margin: f64) -> Vec<Vec<Expression>> {
    let row = |row: usize| {
        (0..=row).map(|column| Expression::input(first + row * (row + 1) / 2 + column)).collect()
    };
    let factor: Vec<Vec<Expression>> = (0..size).map(row).collect();
    let entry = |row: usize, column: usize| match Expression::dot(&factor[row], &factor[column]) {
        product if row == column => product.plus(&Expression::constant(margin)),
        product if row > column => product.times(&Expression::integer(2)),
        _ => Expression::zero(),
    };
    (0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect()
}
