//! Formulas in x, evaluated in floats.

use std::f64::consts::{E, PI};
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::Error;

const LONGEST: usize = 10_000;
const DEEPEST: usize = 100;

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

/// A formula with numbers, `x`, `pi`, `e`, `+ - * / ^ ( )` and the elementary functions.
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
        let plain = text.replace('−', "-").replace(['·', '×'], "*");
        let mut parser = Parser { text: &plain, rest: &plain, program: Vec::new(), depth: 0 };
        parser.sum()?;
        match parser.peek() {
            None => Ok(Self { text: text.to_owned(), program: parser.program }),
            Some(found) => Err(parser.error(format!("expected an operator, found {found:?}"))),
        }
    }
}

/// Recursive descent, emitting operands before their operator.
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    program: Vec<Operation>,
    depth: usize,
}

impl Parser<'_> {
    fn error(&self, cause: impl Into<String>) -> Error {
        Error::Formula {
            position: self.text.chars().count() - self.rest.chars().count() + 1,
            cause: cause.into(),
        }
    }

    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn sum(&mut self) -> Result<(), Error> {
        self.product()?;
        loop {
            let operator: fn(f64, f64) -> f64 = match () {
                () if self.eat("+") => |a, b| a + b,
                () if self.eat("-") => |a, b| a - b,
                () => return Ok(()),
            };
            self.product()?;
            self.program.push(Operation::Binary(operator));
        }
    }

    fn product(&mut self) -> Result<(), Error> {
        self.signed()?;
        let mut after_division = false;
        loop {
            let implied = self.peek().is_some_and(|next| next.is_alphabetic() || next == '(');
            if implied && after_division {
                return Err(self.error("a product after a division is ambiguous: write * or parentheses"));
            }
            after_division = self.eat("/");
            if !(after_division || implied || self.eat("*")) {
                return Ok(());
            }
            self.signed()?;
            self.program.push(Operation::Binary(if after_division { |a, b| a / b } else { |a, b| a * b }));
        }
    }

    /// A power with its signs. Every recursion passes through here.
    fn signed(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.error(format!("it is nested more than {DEEPEST} deep")));
        }
        if self.eat("-") {
            self.signed()?;
            self.program.push(Operation::Unary(|x| -x));
        } else if self.eat("+") {
            self.signed()?;
        } else {
            self.atom()?;
            if self.eat("^") || self.eat("**") {
                self.signed()?;
                self.program.push(Operation::Binary(f64::powf));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<(), Error> {
        match self.peek() {
            Some('(') => self.parenthesised(),
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if letter.is_alphabetic() => self.name(),
            Some(found) => Err(self.error(format!("expected a number, a name or '(', found {found:?}"))),
            None => Err(self.error("it ends where a value is expected")),
        }
    }

    fn parenthesised(&mut self) -> Result<(), Error> {
        if !self.eat("(") {
            return Err(self.error("expected '(' after the function's name"));
        }
        self.sum()?;
        if self.eat(")") { Ok(()) } else { Err(self.error("expected ')'")) }
    }

    fn number(&mut self) -> Result<(), Error> {
        let mut rest = self.rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let exponent =
            rest.strip_prefix(['e', 'E']).map(|tail| tail.strip_prefix(['+', '-']).unwrap_or(tail));
        if let Some(digits) = exponent.filter(|tail| tail.starts_with(|c: char| c.is_ascii_digit())) {
            rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        }
        let value =
            self.rest[..self.rest.len() - rest.len()].parse().map_err(|_| self.error("this is no number"))?;
        self.program.push(Operation::Number(value));
        self.rest = rest;
        Ok(())
    }

    fn name(&mut self) -> Result<(), Error> {
        let (name, rest) =
            self.rest.split_at(self.rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(self.rest.len()));
        let operation = match name.to_lowercase().as_str() {
            "x" => Operation::Variable,
            "pi" | "π" => Operation::Number(PI),
            "e" => Operation::Number(E),
            name => match FUNCTIONS.iter().find(|(known, _)| *known == name) {
                Some(&(_, function)) => Operation::Unary(function),
                None => {
                    let known = FUNCTIONS.map(|(name, _)| name).join(" ");
                    return Err(self.error(format!("unknown name {name:?}\nhint: use x pi e {known}")));
                }
            },
        };
        self.rest = rest;
        if let Operation::Unary(_) = operation {
            self.parenthesised()?;
        }
        self.program.push(operation);
        Ok(())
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
        ];
        for (text, value) in cases {
            assert_eq!(text.parse::<Formula>().unwrap().at(3.0), value, "{text}");
        }
    }

    #[test]
    fn errors_name_the_place() {
        let deep = "(".repeat(5000);
        let cases = [
            ("sin(x", 6),
            ("1 + y", 5),
            ("", 1),
            ("1/2x", 4),
            ("1 2", 3),
            ("1..2", 1),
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
