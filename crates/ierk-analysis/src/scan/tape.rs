//! Compiles a formula once into a list of operations, to run it on many points.

use super::affine::Affine;
use ierk_exact::{Ball, Field, Real, Ring};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
enum Operation {
    Constant(Ball),
    Input,
    Plus(usize, usize),
    Minus(usize, usize),
    Times(usize, usize),
    Over(usize, usize),
    Sqrt(usize),
}

/// Writes down the operations that are applied to its [`Traced`] values.
#[derive(Clone)]
pub(super) struct Recorder(Rc<RefCell<Vec<Operation>>>);

/// A number that is known exactly, or the result of a recorded operation.
#[derive(Clone)]
pub(super) enum Traced {
    Known(Real),
    /// The quotient of a known number by zero.
    Undefined,
    Slot(Recorder, usize),
}

impl Recorder {
    pub(super) fn new(inputs: usize) -> Self {
        Self(Rc::new(RefCell::new(vec![Operation::Input; inputs])))
    }

    fn record(&self, operation: Operation) -> usize {
        self.0.borrow_mut().push(operation);
        self.0.borrow().len() - 1
    }

    pub(super) fn input(&self, index: usize) -> Traced {
        Traced::Slot(self.clone(), index)
    }

    pub(super) fn sqrt(&self, radicand: &Traced) -> Traced {
        Traced::Slot(self.clone(), self.record(Operation::Sqrt(self.slot(radicand))))
    }

    /// Where the value will be found after a run.
    pub(super) fn slot(&self, value: &Traced) -> usize {
        match value {
            Traced::Known(number) => self.record(Operation::Constant(number.to_ball())),
            Traced::Undefined => self.record(Operation::Constant(Ball::UNKNOWN)),
            Traced::Slot(_, slot) => *slot,
        }
    }

    pub(super) fn finish(&self) -> Tape {
        let operations = self.0.take();
        let mut inputs: Vec<u64> = Vec::new();
        for (slot, operation) in operations.iter().enumerate() {
            use Operation::*;
            inputs.push(match *operation {
                Constant(_) => 0,
                Input => 1 << slot.min(63),
                Plus(x, y) | Minus(x, y) | Times(x, y) | Over(x, y) => inputs[x] | inputs[y],
                Sqrt(x) => inputs[x],
            });
        }
        Tape { operations, inputs }
    }
}

impl Traced {
    pub(super) fn known(&self) -> Option<&Real> {
        if let Self::Known(number) = self { Some(number) } else { None }
    }

    fn is_one(&self) -> bool {
        self.known().is_some_and(|number| *number == Real::one())
    }

    fn apply(
        &self,
        other: &Self,
        exact: fn(&Real, &Real) -> Option<Real>,
        operation: fn(usize, usize) -> Operation,
    ) -> Self {
        match (self, other) {
            (Self::Known(x), Self::Known(y)) => exact(x, y).map_or(Self::Undefined, Self::Known),
            (Self::Slot(recorder, _), _) | (_, Self::Slot(recorder, _)) => Self::Slot(
                recorder.clone(),
                recorder.record(operation(recorder.slot(self), recorder.slot(other))),
            ),
            _ => Self::Undefined,
        }
    }
}

impl Ring for Traced {
    fn integer(value: i64) -> Self {
        Self::Known(value.into())
    }
    fn is_zero(&self) -> bool {
        self.known().is_some_and(Ring::is_zero)
    }
    fn plus(&self, other: &Self) -> Self {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => self.apply(other, |x, y| Some(x + y), Operation::Plus),
        }
    }
    fn minus(&self, other: &Self) -> Self {
        match (self, other) {
            _ if other.is_zero() => self.clone(),
            (Self::Slot(_, x), Self::Slot(_, y)) if x == y => Self::zero(),
            _ => self.apply(other, |x, y| Some(x - y), Operation::Minus),
        }
    }
    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            _ if self.is_zero() || other.is_one() => self.clone(),
            _ if other.is_zero() || self.is_one() => other.clone(),
            _ => self.apply(other, |x, y| Some(x * y), Operation::Times),
        }
    }
}

impl Field for Traced {
    fn over(&self, divisor: &Self) -> Self {
        match divisor.known().and_then(|divisor| Real::one().checked_div(divisor)) {
            Some(inverse) => self.times(&Self::Known(inverse)),
            None => self.apply(divisor, Real::checked_div, Operation::Over),
        }
    }
}

/// The points that one run takes: enough to fill the vector units.
pub(super) const LANES: usize = 16;

/// The recorded operations.
#[derive(Debug)]
pub(super) struct Tape {
    operations: Vec<Operation>,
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
    pub(super) fn set_input(&mut self, axis: usize, lane: usize, range: Ball) {
        store(&mut self.0[axis], lane, Affine::input(axis, range));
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
        let register = |operation: &Operation| {
            let value = if let Operation::Constant(value) = *operation { value } else { Ball::zero() };
            Affine::constant(value).0.map(|part| [part; L])
        };
        Registers(self.operations.iter().map(register).collect())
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
            Operation::Constant(_) | Operation::Input => {}
            Operation::Plus(x, y) => each(out, [at(x), at(y)], Affine::plus),
            Operation::Minus(x, y) => each(out, [at(x), at(y)], Affine::minus),
            Operation::Times(x, y) => each(out, [at(x), at(y)], Affine::times),
            Operation::Over(x, y) => each(out, [at(x), at(y)], Affine::over),
            Operation::Sqrt(x) => each(out, [at(x), at(x)], |x, _| x.sqrt()),
        }
    }
}
