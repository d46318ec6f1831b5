//! A line cut into roots and the gaps between them.

use ierk_exact::{Point, Poly};
use std::ops::Range;

/// A point of each cell in order: a gap at each even index, a root at each odd one.
#[derive(Clone)]
pub(super) struct Line(pub(super) Vec<Point>);

/// An end of a run of cells.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// The index of the root at which it lies.
    pub(super) root: usize,
    pub(super) closed: bool,
    /// The index of the first cell outside the run.
    pub(super) outside: usize,
}

pub(super) fn is_gap(index: usize) -> bool {
    index.is_multiple_of(2)
}

/// The maximal runs of cells that are marked.
pub(super) fn runs(marks: impl IntoIterator<Item = bool>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (index, _) in marks.into_iter().enumerate().filter(|(_, marked)| *marked) {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

impl Line {
    /// The line of the next variable above `base`, cut at the roots of the polynomials.
    pub(super) fn new<'a>(base: &Point, polys: impl IntoIterator<Item = &'a Poly>) -> Self {
        let mut cells: Vec<Point> = Vec::new();
        for root in base.roots(polys) {
            cells.push(base.with(Point::between(cells.last(), Some(&root))));
            cells.push(root);
        }
        cells.push(base.with(Point::between(cells.last(), None)));
        Self(cells)
    }

    /// The index of the cell that holds a point of the same line.
    pub(super) fn locate(&self, point: &Point) -> usize {
        let roots: Vec<&Point> = self.0.iter().skip(1).step_by(2).collect();
        roots.binary_search_by(|root| root.compare(point)).map_or_else(|below| 2 * below, |root| 2 * root + 1)
    }

    /// The lower and the upper edge of a run; `None` at infinity.
    pub(super) fn edges(&self, run: &Range<usize>) -> [Option<Edge>; 2] {
        let edge = |last: usize, outside: usize| Edge {
            root: if is_gap(last) { outside } else { last },
            closed: !is_gap(last),
            outside,
        };
        [
            (run.start > 0).then(|| edge(run.start, run.start - 1)),
            (run.end < self.0.len()).then(|| edge(run.end - 1, run.end)),
        ]
    }
}
