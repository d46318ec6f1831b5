//! Boxes of grid points, and stacks of them.

/// The first and the last index along each grid.
pub(super) type Block = [[u32; 2]];

pub(super) fn length([first, last]: [u32; 2]) -> u64 {
    u64::from(last - first) + 1
}

pub(super) fn size(block: &Block) -> u64 {
    block.iter().map(|&side| length(side)).product()
}

/// The longest side of more than one point, among the axes whose bit is set.
pub(super) fn longest(block: &Block, axes: u64) -> Option<usize> {
    let open = (0..block.len()).filter(|&axis| axes >> axis.min(63) & 1 == 1 && length(block[axis]) > 1);
    open.max_by_key(|&axis| length(block[axis]))
}

/// Visits the upper half and then the lower one. The block is as before when that is done.
#[inline]
pub(super) fn halve(block: &mut Block, axis: usize, mut visit: impl FnMut(&mut Block)) {
    let [first, last] = block[axis];
    let middle = first.midpoint(last);
    for half in [[middle + 1, last], [first, middle]] {
        block[axis] = half;
        visit(block);
    }
    block[axis] = [first, last];
}

/// Why a block is still to be examined.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Count,
    /// It is counted as stable, and may hold the best point: no merit in it is below this.
    Best(f64),
}

/// A stack of blocks with the same number of axes.
#[derive(Default)]
pub(super) struct Blocks {
    sides: Vec<[u32; 2]>,
    needs: Vec<Need>,
}

impl Blocks {
    pub(super) fn len(&self) -> usize {
        self.needs.len()
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = (&mut Block, Need)> {
        let axes = self.sides.len() / self.len().max(1);
        let mut rest = &mut self.sides[..];
        self.needs.iter().map(move |&need| (rest.split_off_mut(..axes).unwrap_or_default(), need))
    }

    pub(super) fn push(&mut self, block: &Block, need: Need) {
        self.sides.extend_from_slice(block);
        self.needs.push(need);
    }

    /// Moves up to `count` blocks from the top into `other`, in place of what it held.
    pub(super) fn move_top(&mut self, count: usize, other: &mut Self) {
        let (kept, axes) = (self.len().saturating_sub(count), self.sides.len() / self.len().max(1));
        other.sides.splice(.., self.sides.drain(kept * axes..));
        other.needs.splice(.., self.needs.drain(kept..));
    }
}
