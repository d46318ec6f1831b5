//! Refuses what could not be solved or checked in reasonable time.

use ierk_exact::{Real, Ring};
use ierk_family::Error;

/// The most stages that follow the start of the step, in standard form.
pub const MAX_STAGES: usize = 16;

/// In products of machine words: about a minute.
const MAX_WORK: f64 = 3e10;

/// About how many products of machine words a check takes: it eliminates matrices of size 2m, whose minors are 2m
/// times as long as the numbers once those share a denominator. Each square root doubles the number of terms.
/// Counting stops past `enough`.
pub(crate) fn work<'a>(m: usize, numbers: impl Iterator<Item = &'a Real>, enough: f64) -> f64 {
    let (mut denominator, mut longest, mut surds, mut work) = (Real::one(), 64, Vec::new(), 0.0);
    for number in numbers {
        denominator = &denominator * Real::common_denominator([&(number * &denominator)]);
        longest = longest.max(number.bits());
        if Real::count_radicals(surds.iter().copied().chain([number]))
            > Real::count_radicals(surds.iter().copied())
        {
            surds.push(number);
        }
        let (size, terms) = (2.0 * m as f64, 2_f64.powi(Real::count_radicals(surds.iter().copied()) as i32));
        let words = size * (denominator.bits().max(longest) as f64 / 64.0 + 1.0);
        work = size.powi(4) * terms.powi(3) * words.powf(1.6);
        if work > enough {
            break;
        }
    }
    work
}

pub(crate) fn require_tractable<'a>(
    m: usize,
    numbers: impl Iterator<Item = &'a Real>,
    allowance: f64,
) -> Result<(), Error> {
    if m > MAX_STAGES {
        let message = format!(
            "{m} stages follow the start of the step, which is past the limit of {MAX_STAGES} for a proof"
        );
        return Err(Error::new(message).with_hint("`ierk check` applies the paper's test to longer methods"));
    }
    match work(m, numbers, allowance * MAX_WORK) > allowance * MAX_WORK {
        true => {
            Err(Error::new("the stages, digits and square roots together are past the limit for a proof")
                .with_hint("`ierk convert --digits 17` gives a tableau with shorter numbers"))
        }
        false => Ok(()),
    }
}
