//! Counts a grid by blocks: one run of the tape on enclosures of a whole block often decides all of its points.
//!
//! A block in doubt is halved until one nearly linear pivot alone decides it. The zeros of that pivot then cut it,
//! and only the points that are too near to them need another run.

use super::affine::Affine;
use super::block::{Block, Blocks, Need, halve, length, longest, size};
use super::linear::Linear;
use super::program::{Doubt, Subject};
use super::summary::{TIE, Tally};
use super::tape::LANES;
use super::{Outcome, Scan, ScanPoint};
use ierk_exact::Ball;
use rayon::prelude::*;

/// The blocks that one task examines before it hands back the rest.
const BLOCKS_PER_TASK: usize = 4096;
/// An exact decision counts as this many blocks.
const EXACT_COST: usize = 32;
/// Fixed, so that the result does not depend on the number of threads.
const TASKS_PER_ROUND: usize = 16;
/// Each line of points can leave a block in doubt, so this limits the memory that a cut takes.
const LINES_PER_CUT: u64 = 1024;

/// Where the outcome changes on each line of points along an axis.
struct Cut {
    axis: usize,
    root: Linear,
    /// Before the root and after it.
    outcomes: [Outcome; 2],
    merit: Linear,
}

struct Task<'a> {
    scan: &'a Scan,
    blocks: Blocks,
    /// Blocks that may hold the best point. They wait for the counting, which lowers the bound.
    postponed: Blocks,
    tally: Tally,
    /// Some stable point has a [`Program::merit`](super::program::Program::merit) of at most this.
    bound: f64,
    work: usize,
    point: ScanPoint,
}

impl<'a> Task<'a> {
    fn run<const P: usize, const L: usize>(scan: &'a Scan, blocks: Blocks, bound: f64) -> Self {
        let (postponed, tally) = Default::default();
        let mut task = Self { scan, blocks, postponed, tally, bound, work: 0, point: ScanPoint::new() };
        let tape = &scan.program.tape;
        let (mut registers, mut batch) = (tape.registers::<P, L>(), Blocks::default());
        while task.blocks.len() > 0 && task.work < BLOCKS_PER_TASK {
            task.blocks.move_top(L, &mut batch);
            for (lane, (block, _)) in batch.iter_mut().enumerate() {
                for (axis, (grid, side)) in scan.grids.iter().zip(block).enumerate() {
                    registers.set_input(axis, lane, grid.span(side.map(u64::from)));
                }
            }
            tape.run(&mut registers);
            for (lane, (block, need)) in batch.iter_mut().enumerate() {
                task.examine(block, need, |slot| registers.get(slot, lane));
            }
            task.work += batch.len();
            if task.blocks.len() == 0 {
                task.resume_postponed();
            }
        }
        task.resume_postponed();
        task
    }

    fn resume_postponed(&mut self) {
        for (block, need) in std::mem::take(&mut self.postponed).iter_mut() {
            if !matches!(need, Need::Best(least) if self.is_beaten(least)) {
                self.blocks.push(block, need);
            }
        }
    }

    #[inline]
    fn examine<const P: usize>(&mut self, block: &mut Block, need: Need, form: impl Fn(usize) -> Affine<P>) {
        let (program, at) = (&self.scan.program, |slot: usize| form(slot).ball());
        let outcome = match need {
            Need::Count => program.outcome(at).inspect(|&outcome| self.count(block, outcome)),
            Need::Best(_) => Ok(Outcome::Stable),
        };
        match outcome {
            Ok(Outcome::Stable) => self.seek_best(block, &Linear::new(&program.merit(&form), block), at),
            Ok(_) => {}
            Err(doubt) => match self.cut(block, doubt, &form) {
                Some(cut) => self.sweep(block, &cut),
                None => match form(doubt.slot).steepest(|axis| axis < block.len() && length(block[axis]) > 1)
                {
                    Some(axis) => self.push_halves(block, axis),
                    None => self.resolve(block, doubt),
                },
            },
        }
    }

    #[inline]
    fn count(&mut self, block: &Block, outcome: Outcome) {
        self.tally.counts[outcome as usize] += size(block);
        if outcome == Outcome::Stable {
            self.tally.widen(block.iter().map(|side| side.map(u64::from)));
        }
    }

    fn push_halves(&mut self, block: &mut Block, axis: usize) {
        halve(block, axis, |half| self.blocks.push(half, Need::Count));
    }

    /// The cut of a block whose outcome hangs on the sign of one nearly linear pivot.
    #[inline]
    fn cut<const P: usize>(
        &self,
        block: &Block,
        doubt: Doubt,
        form: impl Fn(usize) -> Affine<P>,
    ) -> Option<Cut> {
        let (program, pivot) = (&self.scan.program, Linear::new(&form(doubt.slot), block));
        // A sweep leaves twice the rest in doubt for each slope. So it gains something, and all its floats are finite.
        let axis = pivot.steepest(block, (2 * (P - 2) + 1) as f64)?;
        if doubt.subject != Subject::Pivot || size(block) > LINES_PER_CUT * length(block[axis]) {
            return None;
        }
        let given = |sign: f64| {
            let at = |slot: usize| if slot == doubt.slot { Ball::point(sign) } else { form(slot).ball() };
            program.definiteness(at).ok()
        };
        let after = if pivot.rises_along(axis) { 1.0 } else { -1.0 };
        let outcomes = [given(-after)?, given(after)?];
        Some(Cut { axis, root: pivot.root(axis), outcomes, merit: Linear::new(&program.merit(form), block) })
    }

    /// Counts the points on both sides of the root. Lines of points are taken together for as long as that leaves
    /// no more in doubt.
    fn sweep(&mut self, part: &mut Block, cut: &Cut) {
        let ([least, greatest], [first, last]) = (cut.root.bounds(part), part[cut.axis]);
        let start = (least.ceil() as u32).clamp(first, last + 1);
        let end = ((greatest + 1.0) as u32).clamp(start, last + 1);
        if start < end
            && let Some(across) = cut.root.steepest(part, 2.0)
        {
            return halve(part, across, |half| self.sweep(half, cut));
        }
        let [before, after] = cut.outcomes.map(Some);
        for (from, to, outcome) in [(first, start, before), (start, end, None), (end, last + 1, after)] {
            if from == to {
                continue;
            }
            part[cut.axis] = [from, to - 1];
            match outcome {
                Some(outcome) => self.count(part, outcome),
                None => self.blocks.push(part, Need::Count),
            }
            if outcome == Some(Outcome::Stable) {
                self.postpone(part, &cut.merit);
            }
        }
        part[cut.axis] = [first, last];
    }

    fn is_beaten(&self, merit: f64) -> bool {
        merit > self.bound + 2.0 * TIE * (1.0 + self.bound.abs())
    }

    /// The least merit that a stable block can have, unless a known point beats that.
    #[inline]
    fn prospect(&mut self, block: &Block, merit: &Linear) -> Option<f64> {
        let [least, _] = merit.bounds(block);
        // The linear part is least at a corner, which is a point of the grid.
        self.bound = self.bound.min(least + 2.0 * merit.rest);
        (!self.is_beaten(least)).then_some(least)
    }

    #[inline]
    fn postpone(&mut self, block: &Block, merit: &Linear) {
        if let Some(least) = self.prospect(block, merit) {
            self.postponed.push(block, Need::Best(least));
        }
    }

    /// Halves a stable block for as long as it may hold a better point than any that is known.
    #[inline]
    fn seek_best(&mut self, block: &mut Block, merit: &Linear, at: impl Fn(usize) -> Ball) {
        if self.prospect(block, merit).is_none() {
            return;
        }
        let program = &self.scan.program;
        match longest(block, program.merit_axes()).or_else(|| longest(block, program.rate_axes())) {
            Some(axis) => halve(block, axis, |half| self.postpone(half, merit)),
            None => self.tally.offer(self.first_number(block), &program.rate(at)),
        }
    }

    /// Halves along an axis that the doubtful quantity depends on, and decides single points exactly.
    fn resolve(&mut self, block: &mut Block, doubt: Doubt) {
        if let Some(axis) = longest(block, self.scan.program.tape.inputs_of(doubt.slot)) {
            return self.push_halves(block, axis);
        }
        let number = self.first_number(block);
        match longest(block, u64::MAX) {
            Some(_) if doubt.subject == Subject::Pole && self.is_undefined(block, number) => {
                self.count(block, Outcome::Undefined);
                self.tally.decided_exactly += size(block);
            }
            Some(axis) => self.push_halves(block, axis),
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
    whole.push(&scan.grids.iter().map(|grid| [0, grid.count() as u32 - 1]).collect::<Vec<_>>(), Need::Count);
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
        for mut task in done {
            advance(task.tally.counts.iter().sum());
            total.absorb(task.tally);
            bound = bound.min(task.bound);
            // Dealt out in turn, so that each part gets large blocks and small ones.
            let mut dealt: Vec<Blocks> =
                (0..parts.min(task.blocks.len())).map(|_| Blocks::default()).collect();
            for (k, (block, need)) in task.blocks.iter_mut().enumerate() {
                dealt[k % parts].push(block, need);
            }
            waiting.extend(dealt);
        }
    }
    total
}
