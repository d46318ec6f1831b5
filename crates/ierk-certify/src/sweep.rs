//! The verdict along one parameter of a family.

use crate::{CertifyOptions, Curvature, Stability, certify};
use ierk_analysis::{Grid, Verdict};
use ierk_exact::Real;
use ierk_family::{Error, Family};
use rayon::prelude::*;
use serde::Serialize;
use std::sync::atomic::{AtomicU64, Ordering};

const MAX_POINTS: u64 = 10_000;

/// The verdict at one value of the parameter.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SweepPoint {
    /// The value.
    pub value: Real,
    /// What [`certify`] gives there; `None` where the family has no member.
    #[serde(flatten)]
    pub certification: Option<crate::Certification>,
    /// Why there is no member, such as a division by zero.
    pub undefined: Option<String>,
}

impl SweepPoint {
    /// Whether the member passes the paper's test.
    pub fn passes_papers_test(&self) -> bool {
        self.certification.as_ref().is_some_and(|found| found.paper_verdict == Verdict::Stable)
    }
}

/// The result of [`sweep`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The catalogue name or the path.
    pub method: String,
    /// The family's own name.
    pub name: String,
    /// The values that were tried.
    pub grid: Grid,
    /// The bounds on G″.
    pub curvature: Curvature,
    /// One for each value, ascending.
    pub points: Vec<SweepPoint>,
}

impl Sweep {
    /// The number of members with this verdict.
    pub fn count(&self, verdict: Stability) -> usize {
        self.points
            .iter()
            .filter_map(|point| point.certification.as_ref())
            .filter(|c| c.verdict == verdict)
            .count()
    }
}

/// Certifies the members on a grid, in parallel. `progress` is as in [`crate::certify_with`].
pub fn sweep(
    family: &Family,
    grid: &Grid,
    options: &CertifyOptions,
    progress: &(dyn Fn(f64) -> bool + Sync),
) -> Result<Sweep, Error> {
    if grid.count() > MAX_POINTS {
        return Err(Error::new(format!(
            "the grid has more than the limit of {MAX_POINTS} points for proofs"
        ))
        .with_hint("`ierk scan` applies the paper's test on larger grids"));
    }
    let done = AtomicU64::new(0);
    let examine = |index: u64| {
        let (value, mut member) = (grid.at(index), family.clone());
        let undefined = member.set_value(grid.name(), value.clone()).and_then(|()| member.tableau()).err();
        let certification = undefined.is_none().then(|| certify(&member, options)).transpose()?;
        if !progress((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / grid.count() as f64) {
            return Err(Error::new("the search was interrupted"));
        }
        Ok((value, certification, undefined))
    };
    let examined: Vec<_> = (0..grid.count()).into_par_iter().map(examine).collect::<Result<_, _>>()?;
    if let Some(error) = examined[0].2.clone().filter(|_| examined.iter().all(|point| point.2.is_some())) {
        return Err(error);
    }
    let point = |(value, certification, undefined): (_, _, Option<Error>)| SweepPoint {
        value,
        certification,
        undefined: undefined.map(|error| error.message().to_owned()),
    };
    Ok(Sweep {
        method: family.origin().to_owned(),
        name: family.name().to_owned(),
        grid: grid.clone(),
        curvature: options.curvature.clone(),
        points: examined.into_iter().map(point).collect(),
    })
}
