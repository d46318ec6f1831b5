//! The minima worth keeping: the best few, and the Pareto front.
//!
//! What is kept depends only on the set of minima offered, not on their order. That is why threads, interruptions and
//! merges do not change a result.

use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::request::Objective;
use crate::{Measures, Request};

/// A local minimum, in floats.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The number of the start that led to it.
    pub start: u64,
    /// Its rate and error norm, before the coefficients are made exact.
    #[serde(flatten)]
    pub measures: Measures,
    /// In a search with `kappa`, an estimate of its reach.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach: Option<f64>,
    pub(crate) point: Vec<f64>,
}

impl Candidate {
    pub(crate) fn new(model: &Model, start: u64, point: Vec<f64>) -> Self {
        let reach = model.request.kappa.map(|_| model.method(&point).reach());
        Self { start, measures: model.measures(&point), reach, point }
    }

    /// What the front keeps low.
    fn costs(&self) -> [f64; 3] {
        self.reach.map_or(self.measures.costs(), |reach| [self.measures.error_norm, 1.0 / reach, 0.0])
    }
}

/// More than one, because a minimum may resist being made exact.
const BEST_KEPT: usize = 16;
/// Objectives count as equal when so many leading bits agree. Then the earlier start wins.
const OBJECTIVE_BITS: u32 = 14;
/// The same for the costs on the front, which would otherwise fill with copies of one minimum.
const FRONT_BITS: u32 = 7;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Archive {
    /// By ascending objective.
    pub(super) best: Vec<Candidate>,
    /// By ascending costs.
    pub(super) front: Vec<Candidate>,
}

impl Archive {
    pub(super) fn offer(&mut self, candidate: &Candidate, request: &Request) {
        let objective = request.objective();
        let total = match objective {
            Objective::Rate(weights) => weights.constant + weights.slope + weights.error_norm,
            Objective::Reach(_) => 1.0,
        };
        let level = |kept: &Candidate| {
            coarse(request.cost(objective, &kept.measures, kept.reach) / total, OBJECTIVE_BITS)
        };
        self.best.push(candidate.clone());
        self.best.sort_by_key(|kept| (level(kept), kept.start));
        self.best.dedup_by_key(|kept| level(kept));
        self.best.truncate(BEST_KEPT);

        let cell = |kept: &Candidate| kept.costs().map(|cost| coarse(cost, FRONT_BITS));
        let beats = |x: &Candidate, y: &Candidate| {
            let (own, other) = (cell(x), cell(y));
            if own == other {
                x.start <= y.start
            } else {
                own.iter().zip(other).all(|(own, other)| *own <= other)
            }
        };
        if !self.front.iter().any(|kept| beats(kept, candidate)) {
            self.front.retain(|kept| !beats(candidate, kept));
            let place = self.front.partition_point(|kept| cell(kept) < cell(candidate));
            self.front.insert(place, candidate.clone());
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Candidate> {
        self.best.iter().chain(&self.front)
    }
}

/// An integer that grows with `value` and sees only its leading bits.
fn coarse(value: f64, bits: u32) -> u64 {
    (value + 1e-4).to_bits() >> (52 - bits)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn parts_merge_into_the_whole(costs in prop::collection::vec([0..6_u8, 0..6, 0..6], 1..60), cut in 0..60_usize) {
            let weights = Measures { constant: 1.0, slope: 1.7, error_norm: 2.3 };
            let candidate = |(start, [x, y, z]): (u64, [u8; 3])| {
                let measures = Measures { constant: 1.0 + f64::from(x), slope: y.into(), error_norm: z.into() };
                Candidate { start, measures, reach: None, point: Vec::new() }
            };
            let all: Vec<Candidate> = (0..).zip(costs).map(candidate).collect();
            let archive = |candidates: &mut dyn Iterator<Item = &Candidate>| {
                let mut archive = Archive::default();
                candidates.for_each(|candidate| archive.offer(candidate, &Request { weights, ..Request::new(2, 3) }));
                archive
            };
            let (whole, (early, late)) = (archive(&mut all.iter()), all.split_at(cut.min(all.len())));
            let (early, late) = (archive(&mut early.iter().rev()), archive(&mut late.iter()));
            prop_assert_eq!(&archive(&mut late.all().chain(early.all())), &whole);
            for offered in &all {
                let covering = whole.front.iter().filter(|kept| kept.measures.is_no_worse_than(&offered.measures));
                let count = covering.count();
                let on_front = whole.front.contains(offered);
                prop_assert!(count == 1 || (count > 1 && !on_front));
            }
        }
    }
}
