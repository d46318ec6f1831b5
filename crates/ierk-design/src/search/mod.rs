//! Many random starts, in parallel, with a state that can be saved, resumed and merged.

mod archive;
mod checkpoint;
pub(crate) mod start;
mod starts;

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::{Error, Request};
use archive::Archive;
pub use archive::Candidate;
use starts::StartSet;

/// A request, the starts that were run for it, and what they found.
///
/// The state depends only on the request and on which starts were run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Search {
    request: Request,
    finished: StartSet,
    converged: u64,
    closest_miss: Option<f64>,
    #[serde(flatten)]
    archive: Archive,
}

impl Search {
    /// A search that has run no start yet.
    pub fn new(mut request: Request) -> Result<Self, Error> {
        request.validate()?;
        request.structures.sort();
        request.structures.dedup();
        Ok(Self {
            request,
            finished: StartSet::default(),
            converged: 0,
            closest_miss: None,
            archive: Archive::default(),
        })
    }

    /// Runs those of `starts` that have not run yet, on rayon's threads.
    pub fn run(&mut self, starts: Range<u64>) {
        self.run_watched(starts, || false, |_| {});
    }

    /// As [`Self::run`], calling `progress` after each start. Once `stop` returns true, and keeps doing so, the starts
    /// under way are dropped and the call returns.
    pub fn run_watched(
        &mut self,
        starts: Range<u64>,
        stop: impl Fn() -> bool + Sync,
        progress: impl FnMut(&Self) + Send,
    ) {
        let model = Model::new(&self.request);
        let waiting = self.finished.missing(starts.clone()).into_iter().flatten().take_while(|_| !stop());
        let shared = Mutex::new((self, progress));
        let work = |number: u64| {
            let outcome = start::run(&model, number, &stop);
            if !stop() {
                let found = outcome.map(|point| Candidate::new(&model, number, point));
                let (search, progress) = &mut *shared.lock().expect("no other start has panicked");
                search.record(number, found);
                progress(search);
            }
        };
        if starts.end.saturating_sub(starts.start) > 1 {
            waiting.par_bridge().for_each(work)
        } else {
            waiting.for_each(work)
        }
    }

    fn record(&mut self, number: u64, found: Result<Candidate, f64>) {
        self.finished.insert(number..number + 1);
        match found {
            Ok(candidate) => {
                self.converged += 1;
                self.archive.offer(&candidate, &self.request);
            }
            Err(miss) => self.record_miss(miss),
        }
    }

    fn record_miss(&mut self, miss: f64) {
        self.closest_miss = Some(self.closest_miss.map_or(miss, |closest| closest.min(miss)));
    }

    /// Adds what another part of the same search found. The two must have no start in common.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        if let Some(difference) = checkpoint::difference(&other.request, &self.request) {
            return Err(Error::Checkpoint(format!("it belongs to another search: {difference}")));
        }
        if let Some(start) = self.finished.overlap(&other.finished) {
            return Err(Error::Checkpoint(format!("start {start} is in another part too")));
        }
        other.finished.ranges().for_each(|range| self.finished.insert(range));
        self.converged += other.converged;
        other.closest_miss.into_iter().for_each(|miss| self.record_miss(miss));
        other.archive.all().for_each(|candidate| self.archive.offer(candidate, &self.request));
        Ok(())
    }

    /// What is searched for.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// How many starts have run.
    pub fn starts(&self) -> u64 {
        self.finished.len()
    }

    /// The parts of `starts` that have not run.
    pub fn missing(&self, starts: Range<u64>) -> Vec<Range<u64>> {
        self.finished.missing(starts)
    }

    /// The numbers of the starts that have run, ascending.
    pub fn finished(&self) -> Vec<Range<u64>> {
        self.finished.ranges().collect()
    }

    /// How many starts ended at a method that meets the request, in floats.
    pub fn converged(&self) -> u64 {
        self.converged
    }

    /// Over the starts that failed, the least amount by which the worst condition or bound was missed.
    pub fn closest_miss(&self) -> Option<f64> {
        self.closest_miss
    }

    /// The best distinct minima, best first.
    pub fn best(&self) -> &[Candidate] {
        &self.archive.best
    }

    /// The minima that no other beats in |constant − 1|, slope and error norm at once, compared to about 1 %.
    /// With `kappa`, the front is that of the error norm and the reach.
    pub fn front(&self) -> &[Candidate] {
        &self.archive.front
    }
}
