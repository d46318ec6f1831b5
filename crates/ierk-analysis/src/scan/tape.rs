//! A list of operations, and its runs on enclosures of many blocks at once.

use super::affine::Affine;
use ierk_exact::Ball;

/// Its operands are the slots of earlier operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// An input, a constant, or a result that nothing reads.
    Given,
    Plus(usize, usize),
    Minus(usize, usize),
    Times(usize, usize),
    /// A product whose second factor is a constant.
    Scaled(usize, usize),
    Over(usize, usize),
    Sqrt(usize),
}

impl Operation {
    pub(super) fn operands(self) -> impl Iterator<Item = usize> {
        let both = match self {
            Self::Given => None,
            Self::Plus(x, y)
            | Self::Minus(x, y)
            | Self::Times(x, y)
            | Self::Scaled(x, y)
            | Self::Over(x, y) => Some([x, y]),
            Self::Sqrt(x) => Some([x, x]),
        };
        both.into_iter().flatten()
    }
}

/// The points that one run takes: enough to fill the vector units.
pub(super) const LANES: usize = 16;

/// The recorded operations.
#[derive(Debug)]
pub(super) struct Tape {
    operations: Vec<Operation>,
    constants: Vec<(usize, Ball)>,
    inputs: Vec<u64>,
}

/// An [`Affine`] for each of L lanes. Its parts lie apart, which lets the compiler use vector instructions.
type Register<const P: usize, const L: usize> = [[f64; L]; P];

/// One for each slot.
pub(super) struct Registers<const P: usize, const L: usize>(Vec<Register<P, L>>);

#[inline(always)]
fn load<const P: usize, const L: usize>(register: &Register<P, L>, lane: usize) -> Affine<P> {
    Affine(std::array::from_fn(|part| register[part][lane]))
}

#[inline(always)]
fn store<const P: usize, const L: usize>(register: &mut Register<P, L>, lane: usize, value: Affine<P>) {
    for (lanes, part) in register.iter_mut().zip(value.0) {
        lanes[lane] = part;
    }
}

impl<const P: usize, const L: usize> Registers<P, L> {
    #[inline]
    pub(super) fn get(&self, slot: usize, lane: usize) -> Affine<P> {
        load(&self.0[slot], lane)
    }

    /// Input number k is slot k.
    #[inline]
    pub(super) fn set_input(&mut self, axis: usize, lane: usize, span: [Ball; 2]) {
        store(&mut self.0[axis], lane, Affine::input(axis, span));
    }
}

#[inline(always)]
fn each<const P: usize, const L: usize>(
    out: &mut Register<P, L>,
    [left, right]: [&Register<P, L>; 2],
    operation: impl Fn(&Affine<P>, &Affine<P>) -> Affine<P>,
) {
    for lane in 0..L {
        store(out, lane, operation(&load(left, lane), &load(right, lane)));
    }
}

impl Tape {
    /// The first slots are the `axes` inputs.
    pub(super) fn new(axes: usize, operations: Vec<Operation>, constants: Vec<(usize, Ball)>) -> Self {
        let mut inputs: Vec<u64> = (0..axes).map(|axis| 1 << axis.min(63)).collect();
        for operation in &operations[axes..] {
            inputs.push(operation.operands().fold(0, |all, operand| all | inputs[operand]));
        }
        Self { operations, constants, inputs }
    }

    /// A bit for each input that the slot depends on. The last bit stands for all later inputs too.
    #[inline]
    pub(super) fn inputs_of(&self, slot: usize) -> u64 {
        self.inputs[slot]
    }

    /// Whether registers of more than one ball would take too much memory.
    pub(super) fn is_long(&self) -> bool {
        self.operations.len() > 16_384
    }

    /// Room for [`Self::run`], with the constants in place.
    pub(super) fn registers<const P: usize, const L: usize>(&self) -> Registers<P, L> {
        let mut registers = vec![[[0.0; L]; P]; self.operations.len()];
        for &(slot, value) in &self.constants {
            registers[slot] = Affine::constant(value).0.map(|part| [part; L]);
        }
        Registers(registers)
    }

    pub(super) fn run<const P: usize, const L: usize>(&self, registers: &mut Registers<P, L>) {
        run(&self.operations, &mut registers.0);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn run<const P: usize, const L: usize>(operations: &[Operation], registers: &mut [Register<P, L>]) {
    for (slot, operation) in operations.iter().enumerate() {
        let (earlier, later) = registers.split_at_mut(slot);
        let (out, at) = (&mut later[0], |slot: usize| &earlier[slot]);
        match *operation {
            Operation::Given => {}
            Operation::Plus(x, y) => each(out, [at(x), at(y)], Affine::plus),
            Operation::Minus(x, y) => each(out, [at(x), at(y)], Affine::minus),
            Operation::Times(x, y) => each(out, [at(x), at(y)], Affine::times),
            Operation::Scaled(x, y) => each(out, [at(x), at(y)], Affine::scaled),
            Operation::Over(x, y) => each(out, [at(x), at(y)], Affine::over),
            Operation::Sqrt(x) => each(out, [at(x), at(x)], |x, _| x.sqrt()),
        }
    }
}
