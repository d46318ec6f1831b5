//! The admissible set of two parameters, as pieces between curves.

use super::boundary::{Boundary, Branch};
use super::interval::{Describer, Interval};
use super::line::{Edge, Line, is_gap, runs};
use super::plane::Arrangement;
use super::system::System;
use crate::characteristic::characteristic;
use ierk_exact::{Point, Poly};
use serde::Serialize;
use std::ops::Range;

/// The values of the second parameter between two bounds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Band {
    /// `None` is −∞.
    pub lower: Option<Boundary>,
    /// `None` is +∞.
    pub upper: Option<Boundary>,
}

/// Values of the first parameter, and for each of them all admissible values of the second.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Region {
    /// The values of the first parameter.
    pub first: Interval,
    /// The admissible values of the second, ascending.
    pub second: Vec<Band>,
}

/// A vertical line, and the edges of its admissible runs.
#[derive(Clone)]
struct Fibre {
    line: Line,
    edges: Vec<[Option<Edge>; 2]>,
}

type Bands = Vec<[Option<Branch>; 2]>;

impl Fibre {
    fn is_described_by(&self, bands: &Bands) -> bool {
        let agrees = |(edge, branch): (&Option<Edge>, &Option<Branch>)| match (edge, branch) {
            (Some(edge), Some(branch)) => branch.reaches(&self.line.0[edge.root], edge.closed),
            _ => edge.is_none() && branch.is_none(),
        };
        self.edges.len() == bands.len() && self.edges.iter().flatten().zip(bands.iter().flatten()).all(agrees)
    }
}

fn printed(bands: &Bands) -> Vec<Band> {
    let bound = |branch: &Option<Branch>| branch.as_ref().map(|branch| branch.boundary.clone());
    bands.iter().map(|[lower, upper]| Band { lower: bound(lower), upper: bound(upper) }).collect()
}

/// The values of the first parameter that have an admissible partner, as runs of cells, and the regions above them.
pub(super) fn regions(
    system: &System,
    arrangement: &Arrangement,
    axis: &Describer,
) -> (Vec<Range<usize>>, Vec<Region>) {
    let cells = &axis.line.0;
    let fibre = |base: &Point| {
        let (line, admissible) = arrangement.fibre(system, base, &[]);
        Fibre { edges: runs(admissible).iter().map(|run| line.edges(run)).collect(), line }
    };
    let above_gaps: Vec<Fibre> = cells.iter().step_by(2).map(fibre).collect();
    let any_cell = |(index, base): (usize, &Point)| match &above_gaps[index / 2..=index.div_ceil(2)] {
        [gap] => gap.clone(),
        sides if sides.iter().all(|side| side.edges.is_empty()) && arrangement.only_turns_at(base) => {
            sides[0].clone()
        }
        _ => fibre(base),
    };
    let fibres: Vec<Fibre> = cells.iter().enumerate().map(any_cell).collect();
    let describe = |index: usize| -> Bands {
        let gap =
            is_gap(index).then(|| [index.checked_sub(1).map(|below| &cells[below]), cells.get(index + 1)]);
        let branch = |edge: Edge| {
            let through = |curves: &[Poly]| {
                Branch::through(&fibres[index].line.0[edge.root], edge.closed, curves, gap, axis.names)
            };
            let substitutes = || {
                system.matrices.iter().flat_map(|matrix| characteristic(&matrix.matrix)).collect::<Vec<_>>()
            };
            through(&arrangement.curves)
                .or_else(|| through(&substitutes()))
                .expect("every root lies on a curve")
        };
        fibres[index].edges.iter().map(|edges| edges.map(|edge| edge.map(branch))).collect()
    };

    // A root takes a neighbouring gap's description when that is true of it too.
    let gaps: Vec<Bands> = (0..cells.len()).step_by(2).map(describe).collect();
    let mut pieces: Vec<(Range<usize>, Vec<Band>)> = Vec::new();
    for index in (0..cells.len()).filter(|&index| !fibres[index].edges.is_empty()) {
        let mut neighbours = gaps[index / 2..=index.div_ceil(2)].iter();
        let shared = neighbours.find(|bands| is_gap(index) || fibres[index].is_described_by(bands));
        let bands = shared.map_or_else(|| printed(&describe(index)), printed);
        match pieces.last_mut() {
            Some((run, last)) if run.end == index && *last == bands => run.end += 1,
            _ => pieces.push((index..index + 1, bands)),
        }
    }
    let region = |(run, second)| Region { first: axis.interval(&run, |_| Vec::new()), second };
    (runs(fibres.iter().map(|fibre| !fibre.edges.is_empty())), pieces.into_iter().map(region).collect())
}
