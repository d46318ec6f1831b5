//! A formula in the syntax of each format, with no more brackets than it needs.

use super::unicode::GREEK;
use super::{Expr, Kind, Operator};
use crate::FileFormat::{self, *};
use crate::error::Span;
use ierk_exact::Real;
use std::fmt;

/// How tightly the outermost operation of a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Product,
    Power,
    Atom,
}

/// Floats end near 1e308.
const FLOAT_DIGITS: usize = 300;

/// Names that some language or the written code has a use for.
const RESERVED: &str = "lambda np pow pi Pi end if else elif for while do in is as or and not def del let try case int long short \
    float double const static void auto char enum return break class from import global local function begin module struct \
    true false True False None order embedded_order inf Inf nan NaN hcat switch otherwise with pass yield default signed";

/// A name that is safe in the format. Readers of code drop the underscore that this may add.
pub fn name(name: &str, format: FileFormat) -> String {
    let is_array = |role: &str| {
        ["A_", "b_", "c_"]
            .iter()
            .any(|start| name.strip_prefix(start).is_some_and(|rest| rest.starts_with(role)))
    };
    match format {
        Json | Text => name.to_owned(),
        Latex => latex_name(name),
        _ if RESERVED.split_whitespace().any(|word| word == name)
            || is_array("implicit")
            || is_array("explicit") =>
        {
            format!("{name}_")
        }
        _ => {
            let ascii =
                name.chars().map(|c| if c.is_ascii() { c.to_string() } else { format!("u{:x}", c as u32) });
            if name.starts_with('_') { "x" } else { "" }.to_owned() + &ascii.collect::<String>()
        }
    }
}

/// A parameter's name as LaTeX mathematics: `ahat43` is `\hat{a}_{43}`.
pub fn latex_name(name: &str) -> String {
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let accented =
        ["hat", "tilde", "bar"].into_iter().find_map(|accent| Some((letters.strip_suffix(accent)?, accent)));
    let (base, accent) = accented.unwrap_or((letters, ""));
    let base = match base {
        _ if base.len() == 1 && base != "_" => base.to_owned(),
        _ if GREEK.contains(&base) && !["omicron", "pi"].contains(&base) => format!("\\{base}"),
        _ => return format!("\\mathit{{{}}}", name.replace('_', "\\_")),
    };
    let base = if accent.is_empty() { base } else { format!("\\{accent}{{{base}}}") };
    if letters == name { base } else { format!("{base}_{{{}}}", &name[letters.len()..]) }
}

fn whole(expr: &Expr) -> Option<String> {
    let Kind::Number(value) = expr.kind() else { return None };
    Some(value.to_string()).filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()))
}

/// A computed number as the formula that spells it.
fn spelled_out(value: &Real) -> Option<Expr> {
    let number = |value: Real| Expr::number(value, Span::NONE);
    match value.as_rational() {
        Some(_) if value.sign().is_lt() => Expr::new(Kind::Negate(number(value.abs())), Span::NONE).ok(),
        Some(x) => {
            Expr::binary(Operator::Divide, number(x.numer().clone().into()), number(x.denom().clone().into()))
                .ok()
        }
        None => Expr::parse(&value.to_string(), |_, _| Span::NONE).ok(),
    }
}

struct Printer(FileFormat);

impl Printer {
    fn operand(&self, expr: &Expr, least: Level, first: bool) -> String {
        match self.spelled(expr) {
            (text, level) if level >= least && (first || !text.starts_with('-')) => text,
            (text, _) if self.0 == Latex && text.contains("frac") => format!("\\left({text}\\right)"),
            (text, _) => format!("({text})"),
        }
    }

    fn spelled(&self, expr: &Expr) -> (String, Level) {
        match expr.kind() {
            Kind::Number(value) => match (whole(expr), self.0) {
                (Some(digits), C) => (digits + ".0", Level::Atom),
                (Some(digits), _) => (digits, Level::Atom),
                (None, _) => spelled_out(value)
                    .map_or_else(|| (value.to_string(), Level::Sum), |expr| self.spelled(&expr)),
            },
            Kind::Decimal(_, text) => match text.split_once(['e', 'E']) {
                Some((mantissa, exponent)) if self.0 == Latex => {
                    (format!("{mantissa}\\times10^{{{exponent}}}"), Level::Product)
                }
                _ => (text.to_string(), Level::Atom),
            },
            Kind::Name(text) => (name(text, self.0), Level::Atom),
            Kind::Negate(x) => (format!("-{}", self.operand(x, Level::Product, false)), Level::Product),
            Kind::Root(x) if self.0 == Latex => (format!("\\sqrt{{{}}}", self.spelled(x).0), Level::Power),
            Kind::Root(x) => (format!("sqrt({})", self.spelled(x).0), Level::Atom),
            Kind::Binary(Operator::Add, x, y) => {
                (format!("{}+{}", self.spelled(x).0, self.operand(y, Level::Sum, false)), Level::Sum)
            }
            Kind::Binary(Operator::Subtract, x, y) => {
                (format!("{}-{}", self.spelled(x).0, self.operand(y, Level::Product, false)), Level::Sum)
            }
            Kind::Binary(Operator::Multiply, x, y) => {
                let (x, y) = (self.operand(x, Level::Product, true), self.operand(y, Level::Power, false));
                let needs_dot =
                    y.starts_with(|c: char| c.is_ascii_digit() || c == '.') || y.starts_with("\\frac");
                (
                    format!(
                        "{x}{}{y}",
                        if self.0 != Latex {
                            "*"
                        } else if needs_dot {
                            " \\cdot "
                        } else {
                            " "
                        }
                    ),
                    Level::Product,
                )
            }
            Kind::Binary(Operator::Divide, x, y) => self.quotient(x, y),
            Kind::Binary(Operator::Power, x, y) => {
                let (base, exponent) =
                    (self.operand(x, Level::Atom, false), self.operand(y, Level::Atom, false));
                let text = match self.0 {
                    C => format!("pow({}, {})", self.spelled(x).0, self.spelled(y).0),
                    Python => format!("{base}**{exponent}"),
                    // A letter in the exponent would read as part of the name.
                    Latex if y.names().is_empty() => format!("{base}^{{{}}}", self.spelled(y).0),
                    Latex => format!("({base})^{{{}}}", self.spelled(y).0),
                    // Julia's integers overflow.
                    Julia if whole(x).is_some() => format!("{base}.0^{exponent}"),
                    _ => format!("{base}^{exponent}"),
                };
                (text, Level::Power)
            }
        }
    }

    fn quotient(&self, x: &Expr, y: &Expr) -> (String, Level) {
        match (self.0, x.kind(), whole(x).zip(whole(y))) {
            (Latex, Kind::Negate(x), _) => {
                (format!("-{}", self.quotient(x, y).0).replace("--", ""), Level::Product)
            }
            (Latex, ..) => {
                (format!("\\frac{{{}}}{{{}}}", self.spelled(x).0, self.spelled(y).0), Level::Power)
            }
            (Matlab | C, Kind::Negate(x), _) if whole(x).is_some() => {
                (format!("-{}", self.quotient(x, y).0), Level::Product)
            }
            // The same fraction, with both sides scaled into the range of a float.
            (Matlab | C, _, Some((x, y))) if x.len().max(y.len()) > FLOAT_DIGITS => {
                (format!("{x}e-{0}/{y}e-{0}", y.len()), Level::Product)
            }
            _ => (
                format!("{}/{}", self.operand(x, Level::Product, true), self.operand(y, Level::Power, false)),
                Level::Product,
            ),
        }
    }
}

impl Expr {
    pub fn written(&self, format: FileFormat) -> String {
        let text = Printer(format).spelled(self).0;
        let is_fraction = text
            .trim_start_matches('-')
            .split_once('/')
            .is_some_and(|sides| [sides.0, sides.1].concat().bytes().all(|byte| byte.is_ascii_digit()));
        if format == Julia && is_fraction { text.replace('/', "//") } else { text }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(Json))
    }
}
