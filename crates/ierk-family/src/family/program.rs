//! A family's formulas as a straight line of steps, with all that is constant already computed.

use super::domain::{Domain, Exact};
use crate::error::{Error, Result, Span, closest, quoted};
use crate::expr::{Expr, Kind, Operator};
use crate::{Tableau, limits};
use ierk_exact::{Real, Ring};
use num_traits::ToPrimitive;
use std::collections::HashMap;

/// One operation on the results of earlier steps.
#[derive(Clone, Debug)]
enum Step {
    Constant(Real),
    Parameter(String, Option<Real>),
    Negate(usize),
    Root(usize),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Divide(usize, usize),
}

impl Step {
    fn apply<D: Domain>(&self, values: &[D::Value], domain: &mut D) -> std::result::Result<D::Value, String> {
        let value = match *self {
            Self::Constant(ref value) => return Ok(domain.constant(value)),
            Self::Parameter(ref name, ref default) => {
                let value = domain.parameter(name).or_else(|| Some(domain.constant(default.as_ref()?)));
                return value.ok_or_else(|| format!("{} has no value", quoted(name)));
            }
            Self::Negate(x) => return Ok(values[x].negated()),
            Self::Root(x) => domain.sqrt(&values[x])?,
            Self::Add(x, y) => values[x].plus(&values[y]),
            Self::Subtract(x, y) => values[x].minus(&values[y]),
            Self::Multiply(x, y) => values[x].times(&values[y]),
            Self::Divide(x, y) => domain.divide(&values[x], &values[y])?,
        };
        domain.admit(&value)?;
        Ok(value)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    steps: Vec<Step>,
    /// For each step: where it was written, and an index into `places`.
    origins: Vec<(Span, usize)>,
    places: Vec<String>,
}

/// The result of a formula: known already, or left to a step.
#[derive(Clone)]
pub(crate) enum Slot {
    Known(Real),
    Step(usize),
}

impl Slot {
    pub(crate) fn known(&self) -> Option<Real> {
        if let Self::Known(value) = self { Some(value.clone()) } else { None }
    }
}

impl Program {
    /// Runs every step. `defined` holds the names that a name without a value may be a mistyping of.
    pub(crate) fn run<'a, D: Domain>(
        &self,
        outputs: &Tableau<Slot>,
        domain: &mut D,
        defined: impl Iterator<Item = &'a str>,
    ) -> Result<Tableau<D::Value>> {
        let mut values = Vec::with_capacity(self.steps.len());
        for (step, &(span, place)) in self.steps.iter().zip(&self.origins) {
            match step.apply(&values, domain) {
                Ok(value) => values.push(value),
                Err(cause) => {
                    let error = Error::at(span, cause).in_place(&self.places[place]);
                    let Step::Parameter(name, _) = step else { return Err(error) };
                    // `a55` beside `a51` is another entry, and no slip of the pen.
                    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
                    let guess = closest(name, defined.filter(|known| letters(known) != letters(name)))
                        .map(|known| format!("did you mean {}? If not, ", quoted(known)));
                    let name = quoted(name).replace('`', "");
                    let fix = format!(
                        "give it one with `--set {name}=VALUE`, or find the stable values with `ierk range`"
                    );
                    return Err(error.with_hint(guess.unwrap_or_default() + &fix));
                }
            }
        }
        Ok(outputs.map(|slot| match slot {
            Slot::Known(value) if value.is_zero() => D::Value::zero(),
            Slot::Known(value) => domain.constant(value),
            Slot::Step(index) => values[*index].clone(),
        }))
    }
}

#[derive(Default)]
pub(crate) struct Compiler {
    pub(crate) program: Program,
    exact: Exact,
    names: HashMap<String, Slot>,
    defaults: HashMap<String, Real>,
}

impl Compiler {
    pub(crate) fn set_default(&mut self, name: &str, value: Real) {
        self.defaults.insert(name.to_owned(), value);
    }

    pub(crate) fn define(&mut self, name: &str, expr: &Expr) -> Result<()> {
        let slot = self.compile(expr, || format!("the value of {}", quoted(name)))?;
        self.names.insert(name.to_owned(), slot);
        Ok(())
    }

    /// Adds the steps of a formula. A name that is not defined becomes a parameter.
    pub(crate) fn compile(&mut self, expr: &Expr, place: impl Fn() -> String) -> Result<Slot> {
        let before = self.program.steps.len();
        let slot = self.slot(expr).map_err(|error| error.in_place(place()))?;
        if self.program.steps.len() > before {
            self.program.places.push(place());
        }
        Ok(slot)
    }

    pub(crate) fn slot(&mut self, expr: &Expr) -> Result<Slot> {
        let span = expr.span();
        match expr.kind() {
            Kind::Number(value) | Kind::Decimal(value, _) => Ok(Slot::Known(value.clone())),
            Kind::Name(name) => Ok(self.names.get(&**name).cloned().unwrap_or_else(|| {
                let step = Step::Parameter(name.to_string(), self.defaults.get(&**name).cloned());
                let slot = Slot::Step(self.push(step, span));
                self.names.insert(name.to_string(), slot.clone());
                slot
            })),
            Kind::Negate(x) => self.slot(x).and_then(|x| self.operate([x], |[x]| Step::Negate(x), span)),
            Kind::Root(x) => self.slot(x).and_then(|x| self.operate([x], |[x]| Step::Root(x), span)),
            Kind::Binary(operator, x, y) => {
                let operands = (self.slot(x)?, self.slot(y)?);
                self.binary(*operator, operands.0, operands.1, span)
            }
        }
    }

    fn binary(&mut self, operator: Operator, x: Slot, y: Slot, span: Span) -> Result<Slot> {
        let step = match (operator, &y) {
            (Operator::Add, _) => Step::Add,
            (Operator::Subtract, _) => Step::Subtract,
            (Operator::Multiply, _) => Step::Multiply,
            (Operator::Divide, Slot::Known(y)) if y.is_zero() => {
                return Err(Error::at(span, "division by zero"));
            }
            (Operator::Divide, _) => Step::Divide,
            (Operator::Power, Slot::Known(exponent)) => return self.power(x, exponent, span),
            (Operator::Power, Slot::Step(_)) => {
                return Err(Error::at(span, "an exponent cannot hold a parameter"));
            }
        };
        self.operate([x, y], |[x, y]| step(x, y), span)
    }

    /// A power as roots and squares, so that the size guard sees it grow.
    fn power(&mut self, mut base: Slot, exponent: &Real, span: Span) -> Result<Slot> {
        let fraction = exponent.as_rational().filter(|x| x.denom().magnitude().count_ones() == 1);
        let fraction = fraction.ok_or_else(|| {
            Error::at(span, "this power cannot be written with square roots")
                .with_hint("use a whole or half-whole exponent, or give the value as a long decimal")
        })?;
        let size = fraction.numer().magnitude().to_usize().filter(|&size| size <= limits::EXPONENT);
        let size = size.filter(|_| fraction.denom().bits() < 16);
        let size = size
            .ok_or_else(|| Error::at(span, format!("this exponent is larger than {}", limits::EXPONENT)))?;
        for _ in 1..fraction.denom().bits() {
            base = self.operate([base], |[x]| Step::Root(x), span)?;
        }
        let mut power = if size == 0 { Slot::Known(Real::one()) } else { base.clone() };
        for bit in (0..size.max(1).ilog2()).rev() {
            power = self.binary(Operator::Multiply, power.clone(), power, span)?;
            if size >> bit & 1 == 1 {
                power = self.binary(Operator::Multiply, power, base.clone(), span)?;
            }
        }
        match exponent.sign().is_lt() {
            true => self.binary(Operator::Divide, Slot::Known(Real::one()), power, span),
            false => Ok(power),
        }
    }

    fn operate<const N: usize>(
        &mut self,
        operands: [Slot; N],
        step: impl Fn([usize; N]) -> Step,
        span: Span,
    ) -> Result<Slot> {
        if let Some(values) = operands.iter().map(Slot::known).collect::<Option<Vec<Real>>>() {
            let value = step(std::array::from_fn(|index| index)).apply(&values, &mut self.exact);
            return value.map(Slot::Known).map_err(|cause| Error::at(span, cause));
        }
        let indices = operands.map(|slot| match slot {
            Slot::Known(value) => self.push(Step::Constant(value), span),
            Slot::Step(index) => index,
        });
        Ok(Slot::Step(self.push(step(indices), span)))
    }

    fn push(&mut self, step: Step, span: Span) -> usize {
        self.program.steps.push(step);
        self.program.origins.push((span, self.program.places.len()));
        self.program.steps.len() - 1
    }
}

/// The value of a formula without names.
pub fn constant(expr: &Expr) -> Result<Real> {
    match (expr.names().first(), Compiler::default().slot(expr)?) {
        (None, Slot::Known(value)) => Ok(value),
        (name, _) => {
            let (name, span) = name.copied().unwrap_or(("", expr.span()));
            Err(Error::at(span, format!("a number is needed here, but {} is a name", quoted(name))))
        }
    }
}
