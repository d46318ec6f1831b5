//! One random start, from its number to a local minimum.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Measures;
use crate::model::Model;
use crate::solver::{Optimiser, Stop};

/// A start is optimised when least squares has brought it this close to the constraints.
const PROMISING: f64 = 1e-5;

/// The weights that this start minimises with.
pub(crate) fn weights(model: &Model, start: u64) -> Measures {
    draw_weights(model, &mut generator(model, start))
}

/// The minimum that this start leads to, or else how far from the constraints it ended.
pub(crate) fn run(model: &Model, start: u64, stop: Stop) -> Result<Vec<f64>, f64> {
    let mut random = generator(model, start);
    let weights = draw_weights(model, &mut random);
    let optimiser = Optimiser::new(&model.tape).stopping(stop);
    let (consistency, constraints) = (model.constraints(1), model.constraints(model.request.order));
    let terms = model.terms(&weights);
    let descend = |point: &[f64]| {
        // Order 1 and the bounds come first: else the large residuals of high orders drive all weights to zero.
        let near = optimiser.satisfy(&constraints, &optimiser.satisfy(&consistency, point).point);
        if near.violation > PROMISING {
            return Err(near.violation);
        }
        let solution = optimiser.minimise(&terms, &near.point);
        let violation = solution.violation;
        solution.feasible().ok_or(violation)
    };
    let objective = |point: &[f64]| model.request.objective(&model.measures(point), &weights);

    let mut best = descend(&draw_point(model, &mut random))?;
    for _ in (0..model.request.hops).take_while(|_| !stop()) {
        let reach = random.random_range(0.05..0.5);
        let jump: Vec<f64> = best.iter().map(|x| x + random.random_range(-reach..reach)).collect();
        if let Ok(point) = descend(&jump)
            && objective(&point) < objective(&best)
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

fn draw_weights(model: &Model, random: &mut ChaCha8Rng) -> Measures {
    let Measures { constant, slope, error_norm } = model.request.weights;
    // A fourth power spreads the ratios over decades without calling the platform's `exp`.
    let mut vary = |weight: f64| {
        let factor: f64 = random.random_range(0.2..1.0);
        if model.request.vary_weights { weight * (factor * factor) * (factor * factor) } else { weight }
    };
    Measures { constant: vary(constant), slope: vary(slope), error_norm: vary(error_norm) }
}

/// A random point, on the scale of good methods.
pub(crate) fn draw_point(model: &Model, random: &mut ChaCha8Rng) -> Vec<f64> {
    let size = model.request.stages - 1;
    let spread = random.random_range(0.1..0.7);
    // Equal Euler substeps have D_E = m·I; good methods lie between that and the ideal, I.
    let scale = random.random_range(0.17..0.33) * (size as f64).sqrt();
    let mut point = Vec::new();
    for diagonal in [scale..2.7 * scale, 0.2..1.0] {
        for row in 0..size {
            point.extend((0..row).map(|_| random.random_range(-spread..spread)));
            point.push(random.random_range(diagonal.clone()));
        }
    }
    point.truncate(model.tape.inputs());
    point
}
