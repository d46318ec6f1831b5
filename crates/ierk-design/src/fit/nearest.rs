//! The stable method nearest to given coefficients, in floats and then exactly.

use ierk_certify::{CertifyOptions, certify};
use ierk_exact::{Real, Ring};
use ierk_family::Family;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::coefficients::Coefficients;
use crate::exact::{MAX_EXACT_ORDER, Rounding, refine};
use crate::gauge::Gauge;
use crate::model::{CONDITION_STIFFNESS, Model, point_near};
use crate::search::start::draw_point;
use crate::solver::Term;
use crate::{Request, certificate};

/// In how many steps the start moves to a random point when the user's own coefficients lead nowhere.
const JOLTS: u32 = 24;
/// How far a minimum that resists rounding is moved, in turn.
const SHAKES: [f64; 4] = [0.0, 1e-4, 1e-2, 1e-1];
const ROUNDINGS: u64 = 8;
/// Floats cannot steer a rounding to a residual below this.
const FLOAT_TOLERANCE: f64 = 5e-14;

pub(super) struct Fitter<'a> {
    model: Model,
    gauge: Gauge<'a>,
    fixed: &'a [(usize, Real)],
    original: Vec<f64>,
    start: Vec<f64>,
    /// A certificate needs no positive subdiagonal, so the method itself is a start too.
    own_start: Option<Vec<f64>>,
}

/// A minimum, and the problem that it solves.
struct Minimum {
    terms: Vec<Term>,
    point: Vec<f64>,
}

impl<'a> Fitter<'a> {
    pub(super) fn new(
        request: &'a Request,
        exact: &Coefficients<Real>,
        fixed: &'a [(usize, Real)],
    ) -> Option<Self> {
        let original = exact.to_f64();
        // D_E exists only with a full subdiagonal, and is definite only with a positive one.
        let mut seed = original.clone();
        for row in 1..seed.stages() {
            let entry = &mut seed.explicit[row][row - 1];
            *entry = if *entry < 1e-3 { 1.0 / request.stages as f64 } else { *entry };
        }
        let start = point_near(request, &seed)?;
        let own_start = request.sought_certificate().map(|_| {
            let mut point = start.clone();
            certificate::set_method(&mut point, &original);
            let own = certify(&Family::from_tableau("", &exact.tableau()), &CertifyOptions::default());
            if let Some(proof) = own.ok().and_then(|own| own.certificate) {
                certificate::set_proof(&mut point, request.stages, &proof);
            }
            point
        });
        Some(Self {
            model: Model::new(request),
            gauge: Gauge::new(request),
            fixed,
            original: original.entries(),
            start,
            own_start,
        })
    }

    /// A method within `tolerance` (0 for no residual at all), or else the one with the least residual.
    pub(super) fn run(&self, tolerance: f64) -> Option<Coefficients<Real>> {
        let order = self.model.request.order;
        let reached =
            self.own_start.iter().chain([&self.start]).filter_map(|start| self.reach(start, tolerance));
        let distance = |method: &Coefficients<Real>| self.distance(&method.to_f64());
        reached.min_by(|x, y| distance(x).total_cmp(&distance(y))).or_else(|| {
            (1..order).rev().find_map(|lower| {
                // The least residual may turn out to be zero after all.
                let point = self.approach(lower)?;
                self.reach(&point, tolerance).or_else(|| self.round_approach(&point, lower))
            })
        })
    }

    fn reach(&self, start: &[f64], tolerance: f64) -> Option<Coefficients<Real>> {
        let order = self.model.request.order;
        let settle = |minimum: &Minimum| {
            SHAKES.iter().find_map(|&reach| self.settle(&self.shaken(minimum, reach)?, tolerance))
        };
        let nearest = self.nearest(start, self.constraints(order))?;
        settle(&nearest).or_else(|| {
            if order == 2 {
                return self.round(&nearest, order, &|_| true, |rounding| rounding.with_square_root());
            }
            let terms = (order == MAX_EXACT_ORDER)
                .then(|| [self.constraints(order), self.model.parallel_shapes()])?;
            settle(&self.nearest(start, terms.concat())?)
        })
    }

    /// A feasible point at about this distance. The nearest one is often singular, say with two equal abscissae.
    fn shaken(&self, minimum: &Minimum, reach: f64) -> Option<Minimum> {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let point: Vec<f64> =
            minimum.point.iter().map(|x| x + reach * random.random_range(-1.0..1.0)).collect();
        let point = self.model.optimiser().project(&minimum.terms, &point).feasible()?;
        Some(Minimum { point, terms: minimum.terms.clone() })
    }

    fn settle(&self, minimum: &Minimum, tolerance: f64) -> Option<Coefficients<Real>> {
        let order = self.model.request.order;
        let close = |method: &Coefficients<f64>| {
            self.gauge.residuals(method).iter().all(|x| x.abs() < tolerance / 2.0)
        };
        let may_approximate = tolerance >= FLOAT_TOLERANCE && (2..=MAX_EXACT_ORDER + 1).contains(&order);
        may_approximate
            .then(|| self.round(minimum, order - 1, &close, |rounding| rounding.uniform()))
            .flatten()
            .or_else(|| {
                if order > MAX_EXACT_ORDER {
                    refine(&self.model, &minimum.point, self.fixed)
                } else {
                    self.round(minimum, order, &|_| true, |rounding| rounding.shortest(ROUNDINGS))
                }
            })
    }

    /// The least residuals of the orders above `lower`, with those up to it zero.
    fn approach(&self, lower: usize) -> Option<Vec<f64>> {
        let mut point = self.nearest(&self.start, self.constraints(lower))?.point;
        // The solver's tolerances are absolute, so the squares are scaled anew as they fall.
        for _ in 0..3 {
            let before = self.residual(&point);
            let squares = self.model.residuals[lower..].iter().cloned().flatten();
            let mut terms = self.constraints(lower);
            terms.extend(squares.map(|output| Term::square(output, 0.0, (0.1 / (before * before)).min(1e6))));
            let better = self.model.optimiser().minimise(&terms, &point).feasible();
            point = better.filter(|better| self.residual(better) < before).unwrap_or(point);
        }
        Some(point)
    }

    fn residual(&self, point: &[f64]) -> f64 {
        norm(&self.gauge.residuals(&self.model.method(point)))
    }

    fn round_approach(&self, point: &[f64], lower: usize) -> Option<Coefficients<Real>> {
        let rounding = Rounding {
            model: &self.model,
            terms: &[],
            point,
            order: lower.min(MAX_EXACT_ORDER),
            fixed: self.fixed,
            cost: &|method| norm(&self.gauge.residuals(method)),
            allowance: 1e-3 * self.residual(point) + FLOAT_TOLERANCE,
            admissible: &|method| self.gauge.is_admissible(method),
        };
        rounding.uniform()
    }

    fn round(
        &self,
        minimum: &Minimum,
        order: usize,
        admissible: &(dyn Fn(&Coefficients<f64>) -> bool + Sync),
        route: impl Fn(&Rounding) -> Option<Coefficients<Real>>,
    ) -> Option<Coefficients<Real>> {
        let rounding = Rounding {
            model: &self.model,
            terms: &minimum.terms,
            point: &minimum.point,
            order,
            fixed: self.fixed,
            cost: &|method| self.distance(method),
            allowance: 0.1 * self.distance(&self.model.method(&minimum.point)) + 1e-9,
            admissible: &|method| admissible(method) && self.gauge.is_admissible(method),
        };
        route(&rounding)
    }

    fn constraints(&self, order: usize) -> Vec<Term> {
        // The model's first outputs are the coefficients and the inner abscissae, in the order of their indices.
        let kept =
            self.fixed.iter().map(|(index, value)| Term::equal(*index, value.to_f64(), CONDITION_STIFFNESS));
        self.model.constraints(order).into_iter().chain(kept).collect()
    }

    fn distance(&self, method: &Coefficients<f64>) -> f64 {
        norm(&method.entries().iter().zip(&self.original).map(|(x, y)| x - y).collect::<Vec<_>>())
    }

    /// The point that meets the constraints and moves the coefficients least.
    fn nearest(&self, start: &[f64], mut terms: Vec<Term>) -> Option<Minimum> {
        let (optimiser, mut random) = (self.model.optimiser(), ChaCha8Rng::seed_from_u64(0));
        let point = (0..=JOLTS).find_map(|jolt| {
            let reach = f64::from(jolt * jolt) / f64::from(JOLTS * JOLTS);
            let blend = |(own, drawn): (&f64, f64)| own + reach * (drawn - own);
            let mut point: Vec<f64> =
                start.iter().zip(draw_point(&self.model, &mut random)).map(blend).collect();
            if jolt > 0 {
                point = optimiser.satisfy(&self.constraints(1), &point).point;
            }
            optimiser.satisfy(&terms, &point).feasible()
        })?;
        let distance = |point: &[f64]| self.distance(&self.model.method(point));
        let weight = distance(&point).powi(-2).min(1e3);
        terms.extend(
            self.model
                .entries
                .clone()
                .zip(&self.original)
                .map(|(output, &x)| Term::square(output, x, weight)),
        );
        let nearer = optimiser
            .minimise(&terms, &point)
            .feasible()
            .filter(|nearer| distance(nearer) < distance(&point));
        Some(Minimum { point: nearer.unwrap_or(point), terms })
    }
}

fn norm(vector: &[f64]) -> f64 {
    f64::dot(vector, vector).sqrt()
}
