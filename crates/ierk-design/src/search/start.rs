//! One random start, from its number to a local minimum.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Model, point_from_factors};
use crate::request::Objective;
use crate::solver::Stop;
use crate::{Candidate, Measures};

/// A start is optimised when least squares has brought it this close to the constraints.
const PROMISING: f64 = 1e-5;
/// The largest weight of the reach on a Pareto front.
const WIDEST_WEIGHT: f64 = 30.0;

/// What this start minimises.
pub(crate) fn objective(model: &Model, start: u64) -> Objective {
    draw_objective(model, &mut generator(model, start))
}

/// The minimum that this start leads to, or else how far from the constraints it ended.
pub(crate) fn run(model: &Model, start: u64, stop: Stop) -> Result<Vec<f64>, f64> {
    let mut random = generator(model, start);
    let objective = draw_objective(model, &mut random);
    let optimiser = model.optimiser().stopping(stop);
    let (consistency, constraints) = (model.constraints(1), model.constraints(model.request.order));
    let terms = model.terms(objective);
    let descend = |point: &[f64]| {
        // Order 1 and the bounds come first: else the large residuals of high orders drive all weights to zero.
        let near = optimiser.satisfy(&constraints, &optimiser.satisfy(&consistency, point).point);
        if near.violation > PROMISING {
            return Err(near.violation);
        }
        let solution = optimiser.minimise(&terms, &model.with_own_reach(near.point));
        let violation = solution.violation;
        solution.feasible().ok_or(violation)
    };
    let cost = |point: &[f64]| {
        let candidate = Candidate::new(model, start, point.to_vec());
        model.request.cost(objective, &candidate.measures, candidate.reach)
    };

    let mut best = descend(&draw_point(model, &mut random))?;
    for _ in (0..model.request.hops).take_while(|_| !stop()) {
        let reach = random.random_range(0.05..0.5);
        let jump: Vec<f64> = best.iter().map(|x| x + random.random_range(-reach..reach)).collect();
        if let Ok(point) = descend(&jump)
            && cost(&point) < cost(&best)
        {
            best = point;
        }
    }
    Ok(best)
}

/// Each start has a stream of its own, so it does not matter which thread or machine runs it.
fn generator(model: &Model, start: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(model.request.seed);
    random.set_stream(start);
    random
}

fn draw_objective(model: &Model, random: &mut ChaCha8Rng) -> Objective {
    // A fourth power spreads the ratios over decades without calling the platform's `exp`.
    let mut vary = |weight: f64| {
        let factor: f64 = random.random_range(0.2..1.0);
        if model.request.vary_weights { weight * (factor * factor) * (factor * factor) } else { weight }
    };
    let Measures { constant, slope, error_norm } = model.request.weights;
    let weights = Measures { constant: vary(constant), slope: vary(slope), error_norm: vary(error_norm) };
    match model.request.objective() {
        Objective::Reach(_) if model.request.vary_weights => Objective::Reach(WIDEST_WEIGHT * weights.slope),
        Objective::Rate(_) => Objective::Rate(weights),
        fixed => fixed,
    }
}

/// A random point, on the scale of good methods.
pub(crate) fn draw_point(model: &Model, random: &mut ChaCha8Rng) -> Vec<f64> {
    let size = model.request.stages - 1;
    // With a certificate among the unknowns, starts from shorter substeps reach better minima, and sooner.
    let widening = if model.request.sought_certificate().is_some() { 2.2 } else { 1.0 };
    let spread = random.random_range(0.1..0.7) * widening;
    // Equal Euler substeps have D_E = m·I; good methods lie between that and the ideal, I.
    let scale = random.random_range(0.17..0.33) * (size as f64).sqrt() * widening;
    let mut point = Vec::new();
    for diagonal in [scale..2.7 * scale, 0.2..1.0] {
        for row in 0..size {
            point.extend((0..row).map(|_| random.random_range(-spread..spread)));
            point.push(random.random_range(diagonal.clone()));
        }
    }
    point_from_factors(&model.request, &point)
}
