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

/// Names that some language or the written code has a use for: the keywords of Python, Julia, MATLAB, Octave, C and
/// C++, and the macros of `math.h`.
const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield \
    baremodule begin catch const do elseif end export false function isa let local macro module quote struct true using where \
    abstract mutable outer primitive public ccall cglobal Base Core Main BigInt Rational hcat missing nothing \
    case classdef otherwise parfor persistent spmd switch until unwind_protect unwind_protect_cleanup end_try_catch \
    end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor \
    endproperties endspmd endswitch endwhile \
    alignas alignof asm auto bool char constexpr default double enum extern float goto inline int long nullptr register \
    restrict short signed sizeof static static_assert thread_local typedef typeof typeof_unqual union unsigned void volatile \
    and_eq bitand bitor char8_t char16_t char32_t co_await co_return co_yield compl concept const_cast consteval constinit \
    decltype delete dynamic_cast explicit friend namespace new noexcept not_eq operator or_eq private protected \
    reinterpret_cast requires static_cast template this throw typeid typename virtual wchar_t xor xor_eq \
    linux unix errno math_errhandling INFINITY NAN NULL MAXFLOAT \
    np pow pi Pi order embedded_order inf Inf nan NaN";
const RESERVED_PREFIXES: [&str; 10] = [
    "A_implicit",
    "A_explicit",
    "b_implicit",
    "b_explicit",
    "c_implicit",
    "c_explicit",
    "M_",
    "FP_",
    "HUGE_VAL",
    "MATH_ERR",
];

/// A name that is safe in the format. Readers of code drop the underscore that this may add.
pub fn name(name: &str, format: FileFormat) -> String {
    // With the underscores trimmed, `end` and `end_` stay two names.
    let is_reserved = || {
        RESERVED.split_whitespace().any(|word| word == name.trim_end_matches('_'))
            || RESERVED_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
    };
    match format {
        Json | Text => name.to_owned(),
        Latex => latex_name(name),
        _ if name.is_ascii() && is_reserved() => format!("{name}_"),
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
                // Whole numbers divide in C, and overflow in Julia.
                (Some(digits), C | Julia) => (digits + ".0", Level::Atom),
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
            (Matlab | C | Julia, Kind::Negate(x), _) if whole(x).is_some() => {
                (format!("-{}", self.quotient(x, y).0), Level::Product)
            }
            // The same fraction, with both sides scaled into the range of a float.
            (Matlab | C | Julia, _, Some((x, y))) if x.len().max(y.len()) > FLOAT_DIGITS => {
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
        Printer(format).spelled(self).0
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(Json))
    }
}
