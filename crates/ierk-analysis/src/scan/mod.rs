//! The verdict at every point of a grid. Floats decide where their error bound allows, and exact arithmetic elsewhere.

mod affine;
mod block;
mod cover;
mod grid;
mod linear;
mod point;
mod program;
mod recorder;
mod summary;
mod tape;
#[cfg(test)]
mod tests;

pub use grid::Grid;
pub use point::{Outcome, ScanPoint};
pub use summary::{BestPoint, ScanSummary};

use crate::check::settings;
use crate::range::resolve;
use crate::{Error, Setting, tolerance};
use ierk_exact::Real;
use ierk_family::{Domain, Family};
use program::Program;
use rayon::prelude::*;
use std::ops::{ControlFlow, Range};
use summary::Tally;

const MAX_POINTS: u64 = 1_000_000_000;
/// The exact value of an entry at a point may have no more bits than this.
const MAX_BITS: u64 = 200_000;
/// Points per task, when each has a row of output.
const CHUNK: u64 = 320;
/// Tasks whose output is held at one time.
const CHUNKS_HELD: u64 = 32;

fn too_many_points() -> Error {
    Error::new(format!("the grid has more than {MAX_POINTS} points"))
        .with_hint("take fewer; `ierk range` needs no grid")
}

fn admit(value: &Real) -> Result<(), String> {
    if value.bits() > MAX_BITS { Err("this number is too large".to_owned()) } else { Ok(()) }
}

/// Exact numbers, with the scanned parameters at one point.
struct Member(Vec<Setting>);

impl Domain for Member {
    type Value = Real;

    fn constant(&mut self, value: &Real) -> Real {
        value.clone()
    }
    fn parameter(&mut self, name: &str) -> Option<Real> {
        self.0.iter().find(|setting| setting.name == name).map(|setting| setting.value.clone())
    }
    fn divide(&mut self, dividend: &Real, divisor: &Real) -> Result<Real, String> {
        dividend.checked_div(divisor).ok_or_else(String::new)
    }
    fn sqrt(&mut self, radicand: &Real) -> Result<Real, String> {
        radicand.sqrt().ok_or_else(String::new)
    }
    fn admit(&mut self, value: &Real) -> Result<(), String> {
        admit(value)
    }
}

/// A family compiled for a grid. Points are numbered from 0, and the last grid varies fastest.
///
/// ```
/// use ierk_analysis::Scan;
/// let scan = Scan::new(&ierk_tableau::catalogue::get("ierk1").unwrap(), vec!["theta=0:1:11".parse()?])?;
/// assert_eq!(scan.summary(|_| {}).admissible, 6);
/// # Ok::<(), ierk_analysis::Error>(())
/// ```
pub struct Scan {
    family: Family,
    grids: Vec<Grid>,
    points: u64,
    tolerance: Real,
    program: Program,
}

impl Scan {
    /// Compiles the family. Parameters without a grid keep their defaults.
    pub fn new(family: &Family, mut grids: Vec<Grid>) -> Result<Self, Error> {
        let names: Vec<String> = grids.iter().map(|grid| grid.name.clone()).collect();
        let names = resolve(family, &names).map_err(|error| error.with_origin(family.origin()))?;
        grids.iter_mut().zip(&names).for_each(|(grid, name)| grid.name.clone_from(name));
        let points = grids.iter().try_fold(1_u64, |points, grid| points.checked_mul(grid.count()));
        let points = points.filter(|&points| points <= MAX_POINTS).ok_or_else(too_many_points)?;
        let tolerance = tolerance::of_family(family);
        Ok(Self {
            program: Program::new(family, &names, &tolerance)?,
            family: family.clone(),
            grids,
            points,
            tolerance,
        })
    }

    /// The family.
    pub fn family(&self) -> &Family {
        &self.family
    }

    /// The grids.
    pub fn grids(&self) -> &[Grid] {
        &self.grids
    }

    /// The number of points.
    pub fn points(&self) -> u64 {
        self.points
    }

    /// The most leading minors that a matrix can have.
    pub fn matrix_size(&self) -> usize {
        self.program.matrix_size()
    }

    /// The index along each grid of the point with this number.
    fn indices(&self, mut number: u64) -> Vec<u64> {
        let mut indices = vec![0; self.grids.len()];
        for (index, grid) in indices.iter_mut().zip(&self.grids).rev() {
            (*index, number) = (number % grid.count(), number / grid.count());
        }
        indices
    }

    fn member(&self, number: u64) -> Vec<Setting> {
        let setting =
            |(grid, index): (&Grid, u64)| Setting { name: grid.name.clone(), value: grid.at(index) };
        self.grids.iter().zip(self.indices(number)).map(setting).collect()
    }

    fn decide_exactly(&self, number: u64, with_values: bool, point: &mut ScanPoint) {
        match self.family.evaluate(&mut Member(self.member(number))) {
            Ok(tableau) => point.decide(&tableau, &self.tolerance, with_values),
            Err(_) => point.reset(Outcome::Undefined),
        }
    }

    /// Moves on to the next point.
    fn step(&self, indices: &mut [u64]) {
        for (index, grid) in indices.iter_mut().zip(&self.grids).rev() {
            *index = if *index + 1 == grid.count() { 0 } else { *index + 1 };
            if *index > 0 {
                return;
            }
        }
    }

    /// Not generic, so that the loop is compiled here and not at a caller's lower optimisation.
    fn visit(&self, numbers: Range<u64>, each: &mut dyn FnMut(&ScanPoint)) -> Tally {
        match self.program.tape.is_long() {
            true => self.visit_in_lanes::<1>(numbers, each),
            false => self.visit_in_lanes::<{ tape::LANES }>(numbers, each),
        }
    }

    fn visit_in_lanes<const L: usize>(&self, numbers: Range<u64>, each: &mut dyn FnMut(&ScanPoint)) -> Tally {
        let tape = &self.program.tape;
        let mut registers = tape.registers::<2, L>();
        let (mut tally, mut point, mut constant) = (Tally::default(), ScanPoint::new(), [None; 2]);
        let [mut loaded, mut indices] = [(); 2].map(|()| self.indices(numbers.start));
        point.values.resize(self.grids.len(), 0.0);
        for first in numbers.clone().step_by(L) {
            for lane in 0..L {
                for (axis, (&index, grid)) in loaded.iter().zip(&self.grids).enumerate() {
                    registers.set_input(axis, lane, grid.span([index; 2]));
                }
                self.step(&mut loaded);
            }
            tape.run(&mut registers);
            for (lane, number) in (first..numbers.end).take(L).enumerate() {
                let at = |slot: usize| registers.get(slot, lane).ball();
                point.values.iter_mut().enumerate().for_each(|(axis, value)| *value = at(axis).middle());
                if let Ok(outcome) = self.program.outcome(at) {
                    point.reset(outcome);
                    point.read(&self.program, at, &mut constant);
                } else {
                    tally.decided_exactly += 1;
                    self.decide_exactly(number, true, &mut point);
                }
                tally.count(number, &indices, &point);
                self.step(&mut indices);
                each(&point);
            }
        }
        tally
    }

    /// The point with this number.
    pub fn point(&self, number: u64) -> ScanPoint {
        let mut found = ScanPoint::new();
        self.visit(number..number + 1, &mut |point| found = point.clone());
        found
    }

    /// The counts alone, for which one verdict often covers a whole block of points. `advance` is told how many
    /// more points are done.
    pub fn summary(&self, mut advance: impl FnMut(u64)) -> ScanSummary {
        self.summarise(cover::cover(self, &mut advance))
    }

    /// Scans in parallel, in constant memory. `collect` adds each point to the output of its stretch of the grid.
    /// `consume` gets those outputs in order, each with its number of points, and may stop the scan.
    pub fn stream<T: Default + Send>(
        &self,
        collect: impl Fn(&mut T, &ScanPoint) + Sync,
        mut consume: impl FnMut(T, u64) -> ControlFlow<()>,
    ) -> ScanSummary {
        // A row of output grows with the matrices, so a chunk of large ones has fewer points.
        let chunk = CHUNK / (self.matrix_size() as u64).div_ceil(4).max(1);
        let task = |start: u64| {
            let (mut output, end) = (T::default(), self.points.min(start + chunk));
            let tally = self.visit(start..end, &mut |point| collect(&mut output, point));
            (output, end - start, tally)
        };
        let mut total = Tally::default();
        'scan: for first in (0..self.points).step_by((chunk * CHUNKS_HELD) as usize) {
            let starts: Vec<u64> =
                (first..self.points).step_by(chunk as usize).take(CHUNKS_HELD as usize).collect();
            let done: Vec<_> = if starts.len() == 1 {
                vec![task(first)]
            } else {
                starts.into_par_iter().map(task).collect()
            };
            for (output, points, tally) in done {
                total.absorb(tally);
                if consume(output, points).is_break() {
                    break 'scan;
                }
            }
        }
        self.summarise(total)
    }

    fn summarise(&self, total: Tally) -> ScanSummary {
        let ends = |(grid, ends): (&Grid, [u64; 2])| ends.map(|index| grid.span([index; 2])[0].middle());
        let [admissible, not_semidefinite, not_applicable, undefined] = total.counts;
        ScanSummary {
            method: self.family.origin().to_owned(),
            name: self.family.name().to_owned(),
            grids: self.grids.clone(),
            fixed: settings(
                &self.family,
                &self.grids.iter().map(|grid| grid.name.clone()).collect::<Vec<_>>(),
            ),
            points: total.counts.iter().sum(),
            admissible,
            not_semidefinite,
            not_applicable,
            undefined,
            decided_exactly: total.decided_exactly,
            extent: self.grids.iter().zip(total.extent).map(ends).collect(),
            best: total.best.map(|(number, rate)| BestPoint { member: self.member(number), rate }),
        }
    }
}
