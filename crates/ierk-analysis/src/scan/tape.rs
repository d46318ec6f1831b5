//! Compiles a formula once into a list of operations, to run it on many points.

use ierk_exact::{Ball, Field, Real, Ring};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy, Debug)]
enum Operation {
    Constant(Ball),
    Input(usize),
    Plus(usize, usize),
    Minus(usize, usize),
    Times(usize, usize),
    Over(usize, usize),
    Sqrt(usize),
}

/// Writes down the operations that are applied to its [`Traced`] values.
#[derive(Clone, Default)]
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
    fn record(&self, operation: Operation) -> usize {
        self.0.borrow_mut().push(operation);
        self.0.borrow().len() - 1
    }

    pub(super) fn input(&self, index: usize) -> Traced {
        Traced::Slot(self.clone(), self.record(Operation::Input(index)))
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
        // Enough points at once to fill the vector units, and few enough to stay in the cache.
        Tape { lanes: (16_384 / operations.len().max(1)).clamp(1, 64), operations }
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
    /// How many points one run takes.
    pub(super) lanes: usize,
}

#[inline(always)]
fn each(out: &mut [Ball], left: &[Ball], right: &[Ball], operation: impl Fn(&Ball, &Ball) -> Ball) {
    for ((out, x), y) in out.iter_mut().zip(left).zip(right) {
        *out = operation(x, y);
    }
}

impl Tape {
    /// Room for [`Self::run`], with the constants in place. Slot `s` of lane `l` is at `s * lanes + l`.
    pub(super) fn registers(&self) -> Vec<Ball> {
        let initial = |operation: &Operation| {
            if let Operation::Constant(value) = operation { *value } else { Ball::UNKNOWN }
        };
        self.operations
            .iter()
            .flat_map(|operation| std::iter::repeat_n(initial(operation), self.lanes))
            .collect()
    }

    /// `inputs` is laid out as the registers are.
    pub(super) fn run(&self, inputs: &[Ball], registers: &mut [Ball]) {
        run(&self.operations, self.lanes, inputs, registers);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn run(operations: &[Operation], lanes: usize, inputs: &[Ball], registers: &mut [Ball]) {
    for (slot, operation) in operations.iter().enumerate() {
        let (earlier, later) = registers.split_at_mut(slot * lanes);
        let (out, at) = (&mut later[..lanes], |slot: usize| &earlier[slot * lanes..][..lanes]);
        match *operation {
            Operation::Constant(_) => {}
            Operation::Input(index) => out.copy_from_slice(&inputs[index * lanes..][..lanes]),
            Operation::Plus(x, y) => each(out, at(x), at(y), Ball::plus),
            Operation::Minus(x, y) => each(out, at(x), at(y), Ball::minus),
            Operation::Times(x, y) => each(out, at(x), at(y), Ball::times),
            Operation::Over(x, y) => each(out, at(x), at(y), Ball::over),
            Operation::Sqrt(x) => each(out, at(x), at(x), |x, _| x.sqrt()),
        }
    }
}
