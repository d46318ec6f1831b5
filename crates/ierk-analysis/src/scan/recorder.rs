//! Compiles a formula into a [`Tape`], by running it on numbers that write down what is done to them.

use super::tape::{Operation, Tape};
use ierk_exact::{Ball, Field, Real, Ring};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Default)]
struct Record {
    axes: usize,
    operations: Vec<Operation>,
    constants: Vec<(usize, Ball)>,
    /// The slots that are read after a run.
    outputs: Vec<usize>,
    results: HashMap<Operation, usize>,
    /// By the bits of their floats, which different numbers can share.
    numbers: HashMap<u64, (Real, usize)>,
}

impl Record {
    fn operation(&mut self, operation: Operation) -> usize {
        *self.results.entry(operation).or_insert_with(|| {
            self.operations.push(operation);
            self.operations.len() - 1
        })
    }

    fn constant(&mut self, value: Ball) -> usize {
        self.constants.push((self.operations.len(), value));
        self.operations.push(Operation::Given);
        self.operations.len() - 1
    }

    fn number(&mut self, number: &Real) -> usize {
        let ball = number.to_ball();
        match self.numbers.get(&ball.middle().to_bits()) {
            Some((known, slot)) if known == number => *slot,
            _ => {
                let slot = self.constant(ball);
                self.numbers.insert(ball.middle().to_bits(), (number.clone(), slot));
                slot
            }
        }
    }
}

/// Writes down the operations that are applied to its [`Traced`] values, each only once.
#[derive(Clone)]
pub(super) struct Recorder(Rc<RefCell<Record>>);

/// A number that is known exactly, or the result of a recorded operation.
#[derive(Clone)]
pub(super) enum Traced {
    Known(Real),
    /// The quotient of a known number by zero.
    Undefined,
    Slot(Recorder, usize),
}

impl Recorder {
    pub(super) fn new(axes: usize) -> Self {
        Self(Rc::new(RefCell::new(Record {
            axes,
            operations: vec![Operation::Given; axes],
            ..Record::default()
        })))
    }

    fn record(&self, operation: Operation) -> Traced {
        Traced::Slot(self.clone(), self.0.borrow_mut().operation(operation))
    }

    pub(super) fn input(&self, index: usize) -> Traced {
        Traced::Slot(self.clone(), index)
    }

    pub(super) fn sqrt(&self, radicand: &Traced) -> Traced {
        self.record(Operation::Sqrt(self.operand(radicand)))
    }

    fn operand(&self, value: &Traced) -> usize {
        match value {
            Traced::Known(number) => self.0.borrow_mut().number(number),
            Traced::Undefined => self.0.borrow_mut().constant(Ball::UNKNOWN),
            Traced::Slot(_, slot) => *slot,
        }
    }

    /// Where the value will be found after a run.
    pub(super) fn slot(&self, value: &Traced) -> usize {
        let slot = self.operand(value);
        self.0.borrow_mut().outputs.push(slot);
        slot
    }

    /// The operations that lead to some [`Self::slot`].
    pub(super) fn finish(&self) -> Tape {
        let Record { axes, mut operations, constants, outputs, .. } = self.0.take();
        let mut is_read = vec![false; operations.len()];
        outputs.into_iter().for_each(|slot| is_read[slot] = true);
        for (slot, operation) in operations.iter_mut().enumerate().rev() {
            match is_read[slot] {
                true => operation.operands().for_each(|operand| is_read[operand] = true),
                false => *operation = Operation::Given,
            }
        }
        Tape::new(axes, operations, constants)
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
            (Self::Slot(recorder, _), _) | (_, Self::Slot(recorder, _)) => {
                recorder.record(operation(recorder.operand(self), recorder.operand(other)))
            }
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
            (Self::Known(_), Self::Slot(..)) => other.times(self),
            (_, Self::Known(_)) => self.apply(other, |x, y| Some(x * y), Operation::Scaled),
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
