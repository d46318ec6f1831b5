//! Gradients by a forward sweep over a tape, and a Hessian by a reverse sweep over that.
//!
//! No sum runs across lanes and no multiplication is fused, so every instruction set gives the same bits.

use multiversion::multiversion;

use super::{Node, Tape, block_bit};

/// How many directions are differentiated at once.
pub(crate) const LANES: usize = 16;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

const ZERO: Lanes = Lanes([0.0; LANES]);

impl Lanes {
    #[inline(always)]
    fn add(&mut self, factor: f64, other: &Self) {
        for (sum, term) in self.0.iter_mut().zip(other.0) {
            *sum += factor * term;
        }
    }
}

/// The derivatives of some outputs, and the room to compute them in. Rows are padded to whole blocks of lanes.
pub(crate) struct Sweep {
    outputs: Vec<usize>,
    width: usize,
    jacobian: Vec<f64>,
    hessian: Vec<f64>,
    adjoints: Vec<f64>,
    tangents: Vec<Lanes>,
    adjoint_tangents: Vec<Lanes>,
}

impl Sweep {
    pub(crate) fn new(tape: &Tape, outputs: Vec<usize>) -> Self {
        let width = tape.inputs.next_multiple_of(LANES);
        Self {
            width,
            jacobian: vec![0.0; outputs.len() * width],
            hessian: vec![0.0; tape.inputs * width],
            outputs,
            adjoints: Vec::new(),
            tangents: Vec::new(),
            adjoint_tangents: Vec::new(),
        }
    }

    /// The length of a padded row.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The gradient of the output at this place in the list given to [`Self::new`].
    pub(crate) fn gradient(&self, place: usize) -> &[f64] {
        &self.jacobian[place * self.width..][..self.width]
    }

    pub(crate) fn hessian_row(&self, row: usize) -> &[f64] {
        &self.hessian[row * self.width..][..self.width]
    }

    /// Differentiates at the point that filled `slots`. With `weights`, also finds the Hessian of the weighted sum
    /// of the outputs.
    pub(crate) fn run(&mut self, tape: &Tape, slots: &[f64], weights: Option<&[f64]>) {
        self.tangents.resize(slots.len(), ZERO);
        if let Some(weights) = weights {
            self.find_adjoints(tape, slots, weights);
            self.adjoint_tangents.resize(slots.len(), ZERO);
        }
        for first in (0..self.width).step_by(LANES) {
            self.tangents[..tape.inputs].fill(ZERO);
            for input in first..tape.inputs.min(first + LANES) {
                self.tangents[input].0[input - first] = 1.0;
            }
            forward(tape, block_bit(first), slots, &mut self.tangents);
            for (row, &output) in self.jacobian.chunks_mut(self.width).zip(&self.outputs) {
                row[first..][..LANES].copy_from_slice(&self.tangents[tape.outputs[output]].0);
            }
            if weights.is_some() {
                reverse(
                    tape,
                    block_bit(first),
                    slots,
                    &self.adjoints,
                    &self.tangents,
                    &mut self.adjoint_tangents,
                );
                for (row, lanes) in self.hessian.chunks_mut(self.width).zip(&mut self.adjoint_tangents) {
                    row[first..][..LANES].copy_from_slice(&std::mem::replace(lanes, ZERO).0);
                }
            }
        }
    }

    fn find_adjoints(&mut self, tape: &Tape, slots: &[f64], weights: &[f64]) {
        let adjoints = &mut self.adjoints;
        adjoints.clear();
        adjoints.resize(slots.len(), 0.0);
        for (&output, weight) in self.outputs.iter().zip(weights) {
            adjoints[tape.outputs[output]] += weight;
        }
        for slot in (tape.inputs..slots.len()).rev() {
            let adjoint = adjoints[slot];
            match &tape.nodes[slot - tape.inputs] {
                Node::Apply(function, x) => adjoints[*x] += adjoint * function.at(slots[*x])[1],
                Node::Sum { multiples, products, .. } => {
                    for &(factor, x) in &tape.multiples[multiples.clone()] {
                        adjoints[x] += adjoint * factor;
                    }
                    for &(x, y) in &tape.products[products.clone()] {
                        adjoints[x as usize] += adjoint * slots[y as usize];
                        adjoints[y as usize] += adjoint * slots[x as usize];
                    }
                }
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn forward(tape: &Tape, block: u64, slots: &[f64], tangents: &mut [Lanes]) {
    let tangents = &mut tangents[..slots.len()];
    for (slot, node) in (tape.inputs..slots.len()).zip(&tape.nodes) {
        let (mut sum, mut other) = (ZERO, ZERO);
        match node {
            _ if tape.varies[slot] & block == 0 => {}
            Node::Apply(function, x) => sum.add(function.at(slots[*x])[1], &tangents[*x]),
            Node::Sum { multiples, products, .. } => {
                for &(factor, x) in &tape.multiples[multiples.clone()] {
                    sum.add(factor, &tangents[x]);
                }
                for &(x, y) in &tape.products[products.clone()] {
                    sum.add(slots[y as usize], &tangents[x as usize]);
                    other.add(slots[x as usize], &tangents[y as usize]);
                }
                sum.add(1.0, &other);
            }
        }
        tangents[slot] = sum;
    }
}

/// Leaves a block of the Hessian in the inputs' entries of `result`, and zeros in the others.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn reverse(
    tape: &Tape,
    block: u64,
    slots: &[f64],
    adjoints: &[f64],
    tangents: &[Lanes],
    result: &mut [Lanes],
) {
    let (tangents, result) = (&tangents[..slots.len()], &mut result[..slots.len()]);
    for slot in (tape.inputs..slots.len()).rev() {
        if tape.bends[slot] & block == 0 {
            continue;
        }
        let (adjoint, own) = (adjoints[slot], std::mem::replace(&mut result[slot], ZERO));
        match &tape.nodes[slot - tape.inputs] {
            Node::Apply(function, x) => {
                let [_, first, second] = function.at(slots[*x]);
                result[*x].add(first, &own);
                result[*x].add(second * adjoint, &tangents[*x]);
            }
            Node::Sum { multiples, products, .. } => {
                for &(factor, x) in &tape.multiples[multiples.clone()] {
                    result[x].add(factor, &own);
                }
                for &(x, y) in &tape.products[products.clone()] {
                    for (to, other) in [(x as usize, y as usize), (y as usize, x as usize)] {
                        let mut sum = result[to];
                        sum.add(slots[other], &own);
                        sum.add(adjoint, &tangents[other]);
                        result[to] = sum;
                    }
                }
            }
        }
    }
}
