//! Exact first and second derivatives of recorded formulas.
//!
//! A formula is recorded once, as a flat list of sums of products. Derivatives along [`LANES`] inputs travel
//! through that list together, which is what vector instructions are good at.

mod expression;
mod sweep;

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

pub(crate) use expression::Expression;
use expression::{Function, Operation};
pub(crate) use sweep::{LANES, Sweep};

enum Node {
    Sum { constant: f64, multiples: Range<usize>, products: Range<usize> },
    Apply(Function, usize),
}

/// A recorded function. Slots hold first the inputs, then one value for each node.
pub(crate) struct Tape {
    inputs: usize,
    nodes: Vec<Node>,
    multiples: Vec<(f64, usize)>,
    products: Vec<(u32, u32)>,
    /// The slot of each output.
    outputs: Vec<usize>,
    /// How many nodes it takes to compute all outputs up to each one.
    nodes_needed: Vec<usize>,
    /// For each slot, a bit for each block of inputs that its value depends on.
    varies: Vec<u64>,
    /// The same for its adjoint, or for those that it passes on. A sweep skips the slots without its bit.
    bends: Vec<u64>,
}

/// The bit of the block of this input. Blocks may share one.
fn block_bit(input: usize) -> u64 {
    1 << (input / LANES % 64)
}

impl Tape {
    /// Records the outputs. A caller that wants only the earlier ones does not pay for the later ones.
    pub(crate) fn record(inputs: usize, outputs: &[Expression]) -> Self {
        let mut tape = Self {
            inputs,
            nodes: Vec::new(),
            multiples: Vec::new(),
            products: Vec::new(),
            outputs: Vec::new(),
            nodes_needed: Vec::new(),
            varies: (0..inputs).map(block_bit).collect(),
            bends: Vec::new(),
        };
        let mut slots = HashMap::new();
        for output in outputs {
            let slot = tape.slot(output, &mut slots);
            tape.outputs.push(slot);
            tape.nodes_needed.push(tape.nodes.len());
        }
        let mut bends = tape.varies.clone();
        for (index, node) in tape.nodes.iter().enumerate().rev() {
            tape.arguments(node).into_iter().for_each(|argument| bends[argument] |= bends[inputs + index]);
        }
        Self { bends, ..tape }
    }

    fn arguments(&self, node: &Node) -> Vec<usize> {
        match node {
            Node::Apply(_, argument) => vec![*argument],
            Node::Sum { multiples, products, .. } => {
                let factors =
                    self.products[products.clone()].iter().flat_map(|&(x, y)| [x as usize, y as usize]);
                self.multiples[multiples.clone()].iter().map(|&(_, x)| x).chain(factors).collect()
            }
        }
    }

    fn slot(&mut self, expression: &Expression, slots: &mut HashMap<*const Operation, usize>) -> usize {
        let key = Rc::as_ptr(&expression.0);
        if let Some(&slot) = slots.get(&key) {
            return slot;
        }
        let node = match &*expression.0 {
            Operation::Input(index) => return *index,
            Operation::Apply(function, argument) => Node::Apply(*function, self.slot(argument, slots)),
            Operation::Sum { constant, multiples, products } => {
                let multiples = multiples.iter().map(|(factor, x)| (*factor, self.slot(x, slots))).collect();
                let mut slot = |x| self.slot(x, slots) as u32;
                let products = products.iter().map(|(x, y)| (slot(x), slot(y))).collect();
                Node::Sum {
                    constant: *constant,
                    multiples: append(&mut self.multiples, multiples),
                    products: append(&mut self.products, products),
                }
            }
        };
        let slot = self.inputs + self.nodes.len();
        self.varies
            .push(self.arguments(&node).into_iter().fold(0, |bits, argument| bits | self.varies[argument]));
        self.nodes.push(node);
        slots.insert(key, slot);
        slot
    }

    pub(crate) fn inputs(&self) -> usize {
        self.inputs
    }

    /// Fills `slots` as far as the output `last` needs.
    pub(crate) fn evaluate(&self, point: &[f64], last: usize, slots: &mut Vec<f64>) {
        slots.clear();
        slots.extend_from_slice(point);
        for node in &self.nodes[..self.nodes_needed[last]] {
            let value = match node {
                Node::Apply(function, argument) => function.at(slots[*argument])[0],
                Node::Sum { constant, multiples, products } => {
                    let mut sum = *constant;
                    for &(factor, x) in &self.multiples[multiples.clone()] {
                        sum += factor * slots[x];
                    }
                    for &(x, y) in &self.products[products.clone()] {
                        sum += slots[x as usize] * slots[y as usize];
                    }
                    sum
                }
            };
            slots.push(value);
        }
    }

    /// One output, from the slots that [`Self::evaluate`] filled.
    pub(crate) fn output(&self, index: usize, slots: &[f64]) -> f64 {
        slots[self.outputs[index]]
    }

    /// All outputs.
    pub(crate) fn values(&self, point: &[f64]) -> Vec<f64> {
        let mut slots = Vec::new();
        self.evaluate(point, self.outputs.len() - 1, &mut slots);
        self.outputs.iter().map(|&slot| slots[slot]).collect()
    }
}

fn append<T>(list: &mut Vec<T>, items: Vec<T>) -> Range<usize> {
    let start = list.len();
    list.extend(items);
    start..list.len()
}

#[cfg(test)]
mod tests {
    use ierk_exact::{Field, Ring};

    use super::*;

    #[test]
    fn derivatives_match_the_closed_forms_across_lane_blocks() {
        // f = x²/y + sqrt(y) - 3x, with x the first input and y one in the second block of lanes.
        let (x, y) = (Expression::input(0), Expression::input(LANES));
        let f = x.times(&x).over(&y).plus(&y.sqrt()).minus(&x.times(&Expression::integer(3)));
        let tape = Tape::record(LANES + 1, &[f]);
        let mut point = vec![3.0; LANES + 1];
        point[LANES] = 4.0;
        assert_eq!(tape.values(&point), [-4.75]);

        let (mut slots, mut sweep) = (Vec::new(), Sweep::new(&tape, vec![0]));
        tape.evaluate(&point, 0, &mut slots);
        sweep.run(&tape, &slots, Some(&[2.0]));
        assert_eq!(
            [sweep.gradient(0)[0], sweep.gradient(0)[1], sweep.gradient(0)[LANES]],
            [-1.5, 0.0, -0.3125]
        );
        let hessian = |row: usize, column: usize| sweep.hessian_row(row)[column] / 2.0;
        assert_eq!([hessian(0, 0), hessian(0, LANES), hessian(LANES, 0)], [0.5, -0.375, -0.375]);
        assert_eq!(hessian(LANES, LANES), 0.25);
    }
}
