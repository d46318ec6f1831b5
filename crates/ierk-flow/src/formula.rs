//! Formulas in x, evaluated in floats.

use std::f64::consts::{E, PI};
use std::str::FromStr;

use ierk_family::error::{self as syntax, Span, quoted};
use ierk_family::expr::{Builder, Expr, Kind, Operator, parse_with, tokens_with};
use serde::{Serialize, Serializer};

use crate::Error;

const LONGEST: usize = 10_000;

type Function = fn(f64) -> f64;

const FUNCTIONS: [(&str, Function); 16] = [
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("sech", |x| x.cosh().recip()),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("ln", f64::ln),
    ("sqrt", f64::sqrt),
    ("abs", f64::abs),
    ("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
];

/// One instruction of a stack machine.
#[derive(Clone, Copy, Debug)]
enum Operation {
    Number(f64),
    Variable,
    Unary(Function),
    Binary(fn(f64, f64) -> f64),
}

/// A formula in the syntax of tableau files, with `x`, `pi`, `e` and the elementary functions.
///
/// ```
/// let formula: ierk_flow::Formula = "-x^2 + 2cos(pi*x)".parse()?;
/// assert_eq!(formula.at(3.0), -11.0);
/// # Ok::<(), ierk_flow::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    program: Vec<Operation>,
}

impl Formula {
    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        let mut stack: Vec<f64> = Vec::new();
        for operation in &self.program {
            let mut pop = || stack.pop().expect("the parser puts operands first");
            let value = match *operation {
                Operation::Number(value) => value,
                Operation::Variable => x,
                Operation::Unary(function) => function(pop()),
                Operation::Binary(function) => {
                    let right = pop();
                    function(pop(), right)
                }
            };
            stack.push(value);
        }
        stack[0]
    }

    /// The value, unless the formula holds `x`.
    pub fn constant(&self) -> Option<f64> {
        (!self.program.iter().any(|operation| matches!(operation, Operation::Variable))).then(|| self.at(0.0))
    }

    /// The text that it was read from.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.text.serialize(serializer)
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.chars().count() > LONGEST {
            return Err(Error::Formula { position: LONGEST + 1, cause: "the formula is too long".into() });
        }
        let mut program = Program(Vec::new());
        let tokens = tokens_with(text, &Span::new, Some(|name| function(name).is_some()));
        match tokens.and_then(|tokens| parse_with(&mut program, &tokens, Span::new(0, 0))) {
            Ok(()) => Ok(Self { text: text.to_owned(), program: program.0 }),
            Err(error) => {
                let before = error.raw_span().range().and_then(|range| text.get(..range.start));
                let position = before.unwrap_or_default().chars().count() + 1;
                Err(Error::Formula { position, cause: error.to_string() })
            }
        }
    }
}

fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, function)| function)
}

fn unknown(name: &str, span: Span) -> syntax::Error {
    let known = FUNCTIONS.map(|(name, _)| name).join(" ");
    syntax::Error::at(span, format!("unknown name {}", quoted(name))).with_hint(format!("use x pi e {known}"))
}

struct Program(Vec<Operation>);

impl Program {
    fn emit(&mut self, operation: Operation) -> syntax::Result<()> {
        self.0.push(operation);
        Ok(())
    }
}

impl Builder for Program {
    type Node = ();

    fn number(&mut self, number: &Expr) {
        self.0.push(Operation::Number(match number.kind() {
            Kind::Number(value) | Kind::Decimal(value, _) => value.to_f64(),
            _ => f64::NAN,
        }));
    }

    fn name(&mut self, name: &str, span: Span) -> syntax::Result<()> {
        self.emit(match &*name.to_lowercase() {
            "x" => Operation::Variable,
            "pi" => Operation::Number(PI),
            "e" => Operation::Number(E),
            _ => return Err(unknown(name, span)),
        })
    }

    fn negate(&mut self, (): (), _: Span) -> syntax::Result<()> {
        self.emit(Operation::Unary(|x| -x))
    }

    fn call(&mut self, name: &str, (): (), whole: Span) -> syntax::Result<()> {
        self.emit(Operation::Unary(function(name).ok_or_else(|| unknown(name, whole))?))
    }

    fn binary(&mut self, operator: Operator, (): (), (): ()) -> syntax::Result<()> {
        self.emit(Operation::Binary(match operator {
            Operator::Add => |a, b| a + b,
            Operator::Subtract => |a, b| a - b,
            Operator::Multiply => |a, b| a * b,
            Operator::Divide => |a, b| a / b,
            Operator::Power => f64::powf,
        }))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn precedence_is_that_of_mathematics() {
        let cases = [
            ("2^3^2", 512.0),
            ("-x**2", -9.0),
            ("2^-1x", 1.5),
            ("1-2-x", -4.0),
            ("12/2/X", 2.0),
            ("2e1−x", 17.0),
            ("√16/2 + ½x²", 6.5),
            ("x(1-x) abs(-2)", -12.0),
            ("2e^0 cos(π x)", -2.0),
            ("0.1 + 25e−1", 2.6),
        ];
        for (text, value) in cases {
            assert_eq!(text.parse::<Formula>().unwrap().at(3.0), value, "{text}");
        }
    }

    #[test]
    fn errors_name_the_place() {
        let deep = "(".repeat(5000);
        let cases = [
            ("sin(x", 4),
            ("2 sin x", 3),
            ("1 + y", 5),
            ("", 1),
            ("1/2x", 4),
            ("1 2", 3),
            ("1..2", 3),
            ("π$", 2),
            (&deep, 101),
        ];
        for (text, place) in cases {
            let error = text.parse::<Formula>().unwrap_err();
            assert!(matches!(error, Error::Formula { position, .. } if position == place), "{text}: {error}");
        }
    }

    proptest! {
        #[test]
        fn no_text_panics(text in "(sin|[-+*/^() xeπ.0-9]){0,12}") {
            if let Ok(formula) = text.parse::<Formula>() {
                formula.at(0.5);
            }
        }
    }
}
