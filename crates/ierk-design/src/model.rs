//! The unknowns of a search, and every quantity of a method as a differentiable function of them.
//!
//! For the paper's test the unknowns are lower triangular matrices L with S(D) = L·Lᵀ + margin·I, for D_E and D_EI. A
//! lower triangular D is fixed by its symmetric part, and the two matrices fix the method, so every point is a stable
//! method. For any certificate they are those of [`crate::certificate`], and the optimiser keeps its matrices
//! semi-definite. Where the reach counts, the last unknown is a number up to which the pace must be near 1.

use std::ops::Range;

use ierk_analysis::Trees;
use ierk_exact::{Field, Ring};

use crate::coefficients::Coefficients;
use crate::gauge::symmetric_part;
use crate::pace::{MAX_REACH, PACE_TOLERANCE};
use crate::request::{Objective, SMALL_ERROR};
use crate::solver::{Cone, Optimiser, Term};
use crate::tape::{Expression, Tape};
use crate::{Measures, Request, Structure, certificate};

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
    /// Of a certificate among the unknowns: its equations, its sizes and its matrices. Otherwise these are empty.
    equations: Range<usize>,
    sizes: Range<usize>,
    cones: Vec<Cone>,
    reach: Option<ReachOutputs>,
}

struct ReachOutputs {
    /// The pace at growing steps up to the last unknown.
    paces: Range<usize>,
    logarithm: usize,
    error_logarithm: usize,
}

const PACE_SAMPLES: usize = 16;
/// The share of the pace's tolerance that is left for what happens between samples.
const PACE_ROOM: f64 = 0.05;
const LARGEST_MULTIPLIER: f64 = 1e3;

/// The stiffness that a spring on an order condition starts with.
pub(crate) const CONDITION_STIFFNESS: f64 = 1e5;
/// The same for a bound or another quantity of size 1.
const BOUND_STIFFNESS: f64 = 1e2;

impl Model {
    pub(crate) fn new(request: &Request) -> Self {
        let (size, margin) = (request.stages - 1, inner_margin(request.margin));
        let inputs: Vec<Expression> = (0..unknowns(request)).map(Expression::input).collect();
        let (method, diagonals) = match request.sought_certificate() {
            Some(_) => {
                let method = certificate::method(request.stages, &inputs);
                let diagonals = method.diagonals();
                (method, diagonals)
            }
            None => {
                let matrices = stable_matrices(size, &inputs, &Expression::constant(margin), request);
                let diagonal =
                    |matrix: &Vec<Vec<_>>| (0..size).map(|k| Expression::clone(&matrix[k][k])).collect();
                (Coefficients::from_matrices(&matrices[0], &matrices[1]), matrices.each_ref().map(diagonal))
            }
        };

        let mut outputs = Vec::new();
        let mut add = |values: &[Expression]| {
            outputs.extend_from_slice(values);
            outputs.len() - values.len()..outputs.len()
        };
        let c = method.abscissae();
        let (entries, abscissae) = (add(&method.entries()), add(&c[1..size]));
        let imposed = request.structures.iter().filter(|&&structure| structure != Structure::Refined);
        let structure = add(&imposed.flat_map(|structure| structure.defects(&method)).collect::<Vec<_>>());

        let (mut equations, mut sizes, mut cones) = (0..0, 0..0, Vec::new());
        if let Some(kappa) = request.sought_certificate() {
            let conditions = certificate::conditions(&method, &inputs, &Expression::constant(kappa));
            (equations, sizes) = (add(&conditions.equations), add(&conditions.sizes));
            cones.extend(conditions.weights.chunks(1).map(|weight| Cone::new(add(weight), margin / 10.0)));
            cones.extend(conditions.matrices.iter().map(|matrix| Cone::new(add(matrix), margin)));
        }

        let trees = Trees::new(2, true, request.order + 1);
        let levels = method.residuals(&trees);
        let residuals = levels[..request.order].iter().map(|level| add(level)).collect();

        let [constant, slope] = diagonals
            .map(|diagonal| add(&[Expression::sum(&diagonal).over(&Expression::integer(size as i64))]).start);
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
        let norm = Expression::dot(&errors, &errors).sqrt();
        let error_norm = add(std::slice::from_ref(&norm)).start;

        let reach = inputs.last().filter(|_| request.kappa.is_some()).map(|claimed| {
            let sample = |k: usize| {
                claimed.times(&Expression::constant((k * k) as f64 / (PACE_SAMPLES * PACE_SAMPLES) as f64))
            };
            ReachOutputs {
                paces: add(&method.paces((1..=PACE_SAMPLES).map(sample))),
                logarithm: add(&[claimed.ln()]).start,
                error_logarithm: add(&[norm.plus(&Expression::constant(SMALL_ERROR)).ln()]).start,
            }
        });

        let tape = Tape::record(unknowns(request), &outputs);
        let measures = Measures { constant, slope, error_norm };
        let request = request.clone();
        Self {
            request,
            tape,
            entries,
            abscissae,
            structure,
            residuals,
            measures,
            shapes,
            equations,
            sizes,
            cones,
            reach,
        }
    }

    pub(crate) fn optimiser(&self) -> Optimiser<'_> {
        Optimiser::new(&self.tape, &self.cones)
    }

    /// The order conditions up to `order`, and the structures.
    fn conditions(&self, order: usize) -> Vec<Term> {
        let outputs = self.residuals[..order].iter().chain([&self.structure]).flat_map(Range::clone);
        // A logarithm of the error norm pulls harder than the norm itself.
        let stiffness = if self.cones.is_empty() { CONDITION_STIFFNESS } else { 100.0 * CONDITION_STIFFNESS };
        outputs.map(|output| Term::equal(output, 0.0, stiffness)).collect()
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
        terms.extend(bounded(&self.sizes, f64::NEG_INFINITY, LARGEST_MULTIPLIER));
        terms.extend(
            self.equations.clone().map(|output| Term::equal(output, 0.0, 10.0 * CONDITION_STIFFNESS)),
        );
        terms
    }

    /// The constraint v = 0, under which the blocks of the rounding leave the most freedom.
    pub(crate) fn parallel_shapes(&self) -> Vec<Term> {
        self.shapes[1].clone().map(|output| Term::equal(output, 0.0, CONDITION_STIFFNESS)).collect()
    }

    /// The whole problem: constraints, caps and the objective.
    pub(crate) fn terms(&self, objective: Objective) -> Vec<Term> {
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
        let weights = match objective {
            Objective::Rate(weights) => weights,
            Objective::Reach(weight) => return [terms, self.reach_terms(weight)].concat(),
        };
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

    /// The bounds on the pace, and the logarithm of the objective.
    fn reach_terms(&self, weight: f64) -> Vec<Term> {
        let Some(reach) = &self.reach else { return Vec::new() };
        let near_one = |output: usize| {
            let room = if output + 1 == reach.paces.end { SLACK } else { PACE_ROOM };
            let tolerance = PACE_TOLERANCE * (1.0 - room);
            let excess = self.request.max_pace.map_or(tolerance, |cap| (cap - 1.0) * (1.0 - 4.0 * PACE_ROOM));
            Term::within(output, 1.0 - tolerance, 1.0 + excess.min(tolerance), 10.0 * BOUND_STIFFNESS)
        };
        let least = self.request.min_reach.unwrap_or(0.0).max(1e-2) * (1.0 + 10.0 * SLACK);
        let share = 1.0 / (1.0 + weight);
        let costs = [
            Term::within(reach.logarithm, libm::log(least), libm::log(MAX_REACH), BOUND_STIFFNESS),
            Term::linear(reach.error_logarithm, share),
            Term::linear(reach.logarithm, share - 1.0),
        ];
        reach.paces.clone().map(near_one).chain(costs).collect()
    }

    /// The point, claiming the reach that its method has.
    pub(crate) fn with_own_reach(&self, mut point: Vec<f64>) -> Vec<f64> {
        if self.reach.is_some() {
            point[self.tape.inputs() - 1] = self.method(&point).reach();
        }
        point
    }

    /// Whether the certificate at `point`, if there is one, keeps half the margin for a `method` nearby.
    pub(crate) fn carries_over(&self, point: &[f64], method: &Coefficients<f64>) -> bool {
        if self.cones.is_empty() {
            return true;
        }
        let mut point = point.to_vec();
        certificate::set_method(&mut point, method);
        let (outputs, room) =
            (self.tape.values(&point), inner_margin(self.request.margin) - self.request.margin / 2.0);
        self.cones.iter().all(|cone| cone.violation(&outputs) <= room)
            && outputs[self.equations.clone()].iter().all(|defect| defect.abs() <= room)
    }

    /// The point with `room` added to the square of each diagonal entry of L. Where such an entry is zero, first-order
    /// steps do not see that its matrix may move away from the boundary.
    pub(crate) fn inflated(&self, point: &[f64], room: f64) -> Vec<f64> {
        if self.reach.is_some() {
            return point.to_vec();
        }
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
        // A zero on the explicit subdiagonal leaves no rate, and a checkpoint holds only finite numbers.
        let finite = |x: f64| if x.is_nan() { f64::MAX } else { x.clamp(f64::MIN, f64::MAX) };
        Measures {
            constant: finite(values[outputs.constant]),
            slope: finite(values[outputs.slope]),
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
    let mut point = point_from_factors(request, &point);
    if request.sought_certificate().is_some() {
        certificate::set_method(&mut point, method);
    }
    Some(point)
}

/// The point of the method that has these two factors L.
pub(crate) fn point_from_factors(request: &Request, factors: &[f64]) -> Vec<f64> {
    let mut point = factors.to_vec();
    if request.sought_certificate().is_some() {
        let [d_e, d_ei] =
            stable_matrices(request.stages - 1, factors, &inner_margin(request.margin), request);
        point = certificate::point(&Coefficients::from_matrices(&d_e, &d_ei), &d_e);
    }
    point.truncate(unknowns(request) - usize::from(request.kappa.is_some()));
    point.extend(request.kappa.map(|_| 1.0));
    point
}

/// The length of a point.
pub(crate) fn unknowns(request: &Request) -> usize {
    let triangle = request.stages * (request.stages - 1) / 2;
    let method = match request.sought_certificate() {
        Some(_) => certificate::unknowns(request.stages),
        None if request.has(Structure::Refined) => triangle,
        None => 2 * triangle,
    };
    method + usize::from(request.kappa.is_some())
}

/// The margin that the search keeps, so that the one asked for survives rounding.
fn inner_margin(margin: f64) -> f64 {
    margin * 1.05 + 1e-7
}

/// D_E and D_EI from their factors.
fn stable_matrices<T: Ring>(size: usize, factors: &[T], margin: &T, request: &Request) -> [Vec<Vec<T>>; 2] {
    let d_ei = match request.has(Structure::Refined) {
        true => vec![vec![T::zero(); size]; size],
        false => stable_matrix(size, &factors[size * (size + 1) / 2..], margin),
    };
    [stable_matrix(size, factors, margin), d_ei]
}

/// The lower triangular D with S(D) = L·Lᵀ + margin·I, where L is given row by row.
fn stable_matrix<T: Ring>(size: usize, factor: &[T], margin: &T) -> Vec<Vec<T>> {
    let row = |row: usize| &factor[row * (row + 1) / 2..][..=row];
    let entry = |down: usize, across: usize| match T::dot(row(down), row(across)) {
        product if down == across => product.plus(margin),
        product if down > across => product.times(&T::integer(2)),
        _ => T::zero(),
    };
    (0..size).map(|down| (0..size).map(|across| entry(down, across)).collect()).collect()
}
