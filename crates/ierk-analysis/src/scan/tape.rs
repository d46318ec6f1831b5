//! Compiles a formula once into a list of operations, to run it on many points.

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
        // Enough points at once to fill the vector units, and few enough to stay in the cache.
        Tape { lanes: (16_384 / operations.len().max(1)).clamp(1, 64), operations, inputs }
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

/// The recorded operations.
#[derive(Debug)]
pub(super) struct Tape {
    operations: Vec<Operation>,
    inputs: Vec<u64>,
    /// How many points one run takes.
    pub(super) lanes: usize,
}

/// A ball per slot and lane. Middles and radii lie apart, which lets the compiler use vector instructions.
pub(super) struct Registers {
    values: Vec<f64>,
    lanes: usize,
}

impl Registers {
    #[inline]
    pub(super) fn get(&self, slot: usize, lane: usize) -> Ball {
        let index = 2 * slot * self.lanes + lane;
        Ball::from_parts([self.values[index], self.values[index + self.lanes]])
    }

    /// Input number k is slot k.
    #[inline]
    pub(super) fn set(&mut self, slot: usize, lane: usize, value: Ball) {
        let index = 2 * slot * self.lanes + lane;
        [self.values[index], self.values[index + self.lanes]] = value.into_parts();
    }
}

#[inline(always)]
fn each(out: &mut [f64], left: &[f64], right: &[f64], operation: impl Fn(&Ball, &Ball) -> Ball) {
    #[inline(always)]
    fn balls(register: &[f64]) -> impl Iterator<Item = Ball> {
        let (middles, radii) = register.split_at(register.len() / 2);
        middles.iter().zip(radii).map(|(&middle, &radius)| Ball::from_parts([middle, radius]))
    }
    let (middles, radii) = out.split_at_mut(left.len() / 2);
    for ((middle, radius), (x, y)) in middles.iter_mut().zip(radii).zip(balls(left).zip(balls(right))) {
        [*middle, *radius] = operation(&x, &y).into_parts();
    }
}

impl Tape {
    /// A bit for each input that the slot depends on. The last bit stands for all later inputs too.
    #[inline]
    pub(super) fn inputs_of(&self, slot: usize) -> u64 {
        self.inputs[slot]
    }

    /// Room for [`Self::run`], with the constants in place.
    pub(super) fn registers(&self) -> Registers {
        let mut registers =
            Registers { values: vec![0.0; 2 * self.operations.len() * self.lanes], lanes: self.lanes };
        for (slot, operation) in self.operations.iter().enumerate() {
            if let Operation::Constant(value) = *operation {
                (0..self.lanes).for_each(|lane| registers.set(slot, lane, value));
            }
        }
        registers
    }

    pub(super) fn run(&self, registers: &mut Registers) {
        run(&self.operations, 2 * self.lanes, &mut registers.values);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn run(operations: &[Operation], width: usize, values: &mut [f64]) {
    for (slot, operation) in operations.iter().enumerate() {
        let (earlier, later) = values.split_at_mut(slot * width);
        let (out, at) = (&mut later[..width], |slot: usize| &earlier[slot * width..][..width]);
        match *operation {
            Operation::Constant(_) | Operation::Input => {}
            Operation::Plus(x, y) => each(out, at(x), at(y), Ball::plus),
            Operation::Minus(x, y) => each(out, at(x), at(y), Ball::minus),
            Operation::Times(x, y) => each(out, at(x), at(y), Ball::times),
            Operation::Over(x, y) => each(out, at(x), at(y), Ball::over),
            Operation::Sqrt(x) => each(out, at(x), at(x), |x, _| x.sqrt()),
        }
    }
}
