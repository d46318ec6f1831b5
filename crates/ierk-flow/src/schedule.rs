//! The times of a run with a fixed step.

use crate::Error;
use crate::error::{positive, require};

/// Steps of one size up to a final time; the last is shorter if it has to be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    pub(crate) steps: u64,
    pub(crate) tau: f64,
    final_time: f64,
    last_is_shorter: bool,
}

impl Schedule {
    pub(crate) fn new(tau: f64, final_time: f64) -> Result<Self, Error> {
        positive("the step size tau", tau)?;
        positive("the final time", final_time)?;
        let ratio = final_time / tau;
        require(ratio <= 1e9, "the number of steps", "at most 1e9", ratio.ceil())?;
        let last_is_shorter = ratio < 0.5 || (ratio - ratio.round()).abs() > 1e-12 * ratio;
        let steps = if last_is_shorter { ratio.ceil().max(1.0) } else { ratio.round() } as u64;
        Ok(Self { steps, tau, final_time, last_is_shorter })
    }

    /// The time after `step` steps.
    pub(crate) fn time(&self, step: u64) -> f64 {
        match step {
            _ if step == self.steps => self.final_time,
            _ if self.last_is_shorter => step as f64 * self.tau,
            // This gives 0.3 where 3 × 0.1 gives 0.30000000000000004.
            _ => step as f64 * self.final_time / self.steps as f64,
        }
    }

    /// The size of a step, counted from 1.
    pub(crate) fn size(&self, step: u64) -> f64 {
        if step == self.steps && self.last_is_shorter {
            self.final_time - self.time(step - 1)
        } else {
            self.tau
        }
    }

    /// The sizes and end times of `parts` equal pieces of a step.
    pub(crate) fn pieces(&self, step: u64, parts: u64) -> impl Iterator<Item = (f64, f64)> + use<> {
        let (size, end) = (self.size(step) / parts as f64, self.time(step));
        (0..parts).rev().map(move |left| (size, end - left as f64 * size))
    }
}
