//! Counts a grid by blocks: one run of the tape on enclosures of a whole block often decides all of its points.
//!
//! A block in doubt is halved, down to single points, so the work follows the boundary of the stable set.

use super::affine::Affine;
use super::program::Doubt;
use super::summary::{TIE, Tally};
use super::tape::LANES;
use super::{Outcome, Scan, ScanPoint};
use ierk_exact::Ball;
use rayon::prelude::*;

/// The blocks that one task examines before it hands back the rest.
const BLOCKS_PER_TASK: usize = 2048;
/// An exact decision counts as this many blocks.
const EXACT_COST: usize = 16;
/// Fixed, so that the result does not depend on the number of threads.
const TASKS_PER_ROUND: usize = 16;

/// The first and the last index along each grid.
type Block = [[u32; 2]];

fn length([first, last]: [u32; 2]) -> u64 {
    u64::from(last - first) + 1
}

fn size(block: &Block) -> u64 {
    block.iter().map(|&side| length(side)).product()
}

/// A stack of blocks.
#[derive(Default)]
struct Blocks {
    sides: Vec<[u32; 2]>,
    /// Whether each is already counted as stable, and is kept only because it may hold the best point.
    counted: Vec<bool>,
}

impl Blocks {
    fn len(&self) -> usize {
        self.counted.len()
    }

    fn iter(&self, axes: usize) -> impl Iterator<Item = (&Block, bool)> {
        self.counted.iter().enumerate().map(move |(k, &counted)| (&self.sides[k * axes..][..axes], counted))
    }

    /// Gives the copy, to be changed.
    fn push(&mut self, block: &Block, counted: bool) -> &mut Block {
        let start = self.sides.len();
        self.sides.extend_from_slice(block);
        self.counted.push(counted);
        &mut self.sides[start..]
    }

    fn push_halves(&mut self, block: &Block, axis: usize, counted: bool) {
        let middle = block[axis][0].midpoint(block[axis][1]);
        self.push(block, counted)[axis][0] = middle + 1;
        self.push(block, counted)[axis][1] = middle;
    }

    /// Moves up to `count` blocks from the top into `other`, in place of what it held.
    fn move_top(&mut self, count: usize, axes: usize, other: &mut Self) {
        let kept = self.len().saturating_sub(count);
        other.sides.splice(.., self.sides.drain(kept * axes..));
        other.counted.splice(.., self.counted.drain(kept..));
    }
}

/// The longest side of more than one point, among the axes whose bit is set.
fn longest(block: &Block, axes: u64) -> Option<usize> {
    let open = (0..block.len()).filter(|&axis| axes >> axis.min(63) & 1 == 1 && length(block[axis]) > 1);
    open.max_by_key(|&axis| length(block[axis]))
}

struct Task<'a> {
    scan: &'a Scan,
    blocks: Blocks,
    tally: Tally,
    /// Some stable point has a [`Program::merit`](super::program::Program::merit) of at most this.
    bound: f64,
    work: usize,
    point: ScanPoint,
}

impl<'a> Task<'a> {
    fn run<const P: usize, const L: usize>(scan: &'a Scan, blocks: Blocks, bound: f64) -> Self {
        let mut task =
            Self { scan, blocks, tally: Tally::default(), bound, work: 0, point: ScanPoint::new() };
        let (tape, axes) = (&scan.program.tape, scan.grids.len());
        let (mut registers, mut batch) = (tape.registers::<P, L>(), Blocks::default());
        while task.blocks.len() > 0 && task.work < BLOCKS_PER_TASK {
            task.blocks.move_top(L, axes, &mut batch);
            for (lane, (block, _)) in batch.iter(axes).enumerate() {
                for (axis, (grid, &[first, last])) in scan.grids.iter().zip(block).enumerate() {
                    registers.set_input(axis, lane, grid.hull(first.into(), last.into()));
                }
            }
            tape.run(&mut registers);
            for (lane, (block, counted)) in batch.iter(axes).enumerate() {
                task.examine(block, counted, |slot| registers.get(slot, lane));
            }
            task.work += batch.len();
        }
        task
    }

    #[inline]
    fn examine<const P: usize>(&mut self, block: &Block, counted: bool, form: impl Fn(usize) -> Affine<P>) {
        let at = |slot: usize| form(slot).ball();
        let outcome = if counted { Ok(Outcome::Stable) } else { self.scan.program.outcome(at) };
        match outcome {
            Ok(Outcome::Stable) => {
                if !counted {
                    self.count_stable(block);
                }
                self.seek_best(block, at);
            }
            Ok(other) => self.tally.counts[other as usize] += size(block),
            Err(doubt) => {
                match form(doubt.slot).steepest(|axis| axis < block.len() && length(block[axis]) > 1) {
                    Some(axis) => self.blocks.push_halves(block, axis, false),
                    None => self.resolve(block, doubt),
                }
            }
        }
    }

    fn count_stable(&mut self, block: &Block) {
        self.tally.counts[Outcome::Stable as usize] += size(block);
        self.tally.widen(block.iter().map(|side| side.map(u64::from)));
    }

    /// Halves a stable block for as long as it may hold a better point than any that is known.
    #[inline]
    fn seek_best(&mut self, block: &Block, at: impl Fn(usize) -> Ball + Copy) {
        let program = &self.scan.program;
        let merit = program.merit(at);
        if merit.middle() - merit.radius() > self.bound + 2.0 * TIE * (1.0 + self.bound.abs()) {
            return;
        }
        self.bound = self.bound.min(merit.middle() + merit.radius());
        match longest(block, program.merit_axes()).or_else(|| longest(block, program.rate_axes())) {
            Some(axis) => self.blocks.push_halves(block, axis, true),
            None => self.tally.offer(self.first_number(block), &program.rate(at)),
        }
    }

    /// Halves along an axis that the doubtful quantity depends on, and decides single points exactly.
    fn resolve(&mut self, block: &Block, doubt: Doubt) {
        if let Some(axis) = longest(block, self.scan.program.tape.inputs_of(doubt.slot)) {
            return self.blocks.push_halves(block, axis, false);
        }
        let number = self.first_number(block);
        match longest(block, u64::MAX) {
            Some(_) if doubt.is_pole && self.is_undefined(block, number) => {
                self.tally.counts[Outcome::Undefined as usize] += size(block);
                self.tally.decided_exactly += size(block);
            }
            Some(axis) => self.blocks.push_halves(block, axis, false),
            None => {
                self.work += EXACT_COST;
                self.scan.decide_exactly(number, false, &mut self.point);
                self.tally.decided_exactly += 1;
                self.tally.count(number, &self.scan.indices(number), &self.point);
            }
        }
    }

    /// Whether the parameters that are constant on the block already leave a coefficient without a value.
    fn is_undefined(&mut self, block: &Block, number: u64) -> bool {
        self.work += EXACT_COST;
        let settings = self.scan.member(number).into_iter().zip(block);
        let inputs =
            settings.map(|(setting, &side)| (setting.name, (length(side) == 1).then_some(setting.value)));
        super::program::is_undefined(&self.scan.family, &inputs.collect::<Vec<_>>())
    }

    fn first_number(&self, block: &Block) -> u64 {
        let grids = self.scan.grids.iter().zip(block);
        grids.fold(0, |number, (grid, side)| number * grid.count() + u64::from(side[0]))
    }
}

/// The tally of the whole grid. `advance` is told how many more points are done.
pub(super) fn cover(scan: &Scan, advance: &mut dyn FnMut(u64)) -> Tally {
    let mut whole = Blocks::default();
    whole.push(&scan.grids.iter().map(|grid| [0, grid.count() as u32 - 1]).collect::<Vec<_>>(), false);
    let (mut waiting, mut total, mut bound) = (vec![whole], Tally::default(), f64::INFINITY);
    while !waiting.is_empty() {
        let round = waiting.split_off(waiting.len().saturating_sub(TASKS_PER_ROUND));
        let run = |blocks: Blocks| match scan.grids.len() {
            _ if scan.program.tape.is_long() => Task::run::<2, 1>(scan, blocks, bound),
            ..=2 => Task::run::<4, LANES>(scan, blocks, bound),
            _ => Task::run::<6, LANES>(scan, blocks, bound),
        };
        let done: Vec<Task> = match round.len() {
            1 => round.into_iter().map(run).collect(),
            _ => round.into_par_iter().map(run).collect(),
        };
        let parts = TASKS_PER_ROUND.saturating_sub(waiting.len()).div_ceil(done.len()).clamp(1, 4);
        for task in done {
            advance(task.tally.counts.iter().sum());
            total.absorb(task.tally);
            bound = bound.min(task.bound);
            // Dealt out in turn, so that each part gets large blocks and small ones.
            let mut dealt: Vec<Blocks> =
                (0..parts.min(task.blocks.len())).map(|_| Blocks::default()).collect();
            for (k, (block, counted)) in task.blocks.iter(scan.grids.len()).enumerate() {
                dealt[k % parts].push(block, counted);
            }
            waiting.extend(dealt);
        }
    }
    total
}
