//! A formula in the file syntax, with no more brackets than it needs.

use super::{Expr, Kind, Operator};
use std::fmt;

const SUM: u8 = 0;
const PRODUCT: u8 = 1;
const POWER: u8 = 2;
const ATOM: u8 = 3;

fn spelled(expr: &Expr) -> (String, u8) {
    let operand = |expr: &Expr, least: u8, first: bool| match spelled(expr) {
        (text, level) if level < least || (!first && text.starts_with('-')) => format!("({text})"),
        (text, _) => text,
    };
    match expr.kind() {
        Kind::Number(value) => {
            let text = value.to_string();
            let level = if text.bytes().all(|byte| byte.is_ascii_digit()) { ATOM } else { SUM };
            (text, level)
        }
        Kind::Decimal(_, text) | Kind::Name(text) => (text.to_string(), ATOM),
        Kind::Negate(x) => (format!("-{}", operand(x, PRODUCT, false)), PRODUCT),
        Kind::Root(x) => (format!("sqrt({x})"), ATOM),
        Kind::Binary(operator, x, y) => {
            let (sign, level, left, right) = match operator {
                Operator::Add => ('+', SUM, SUM, SUM),
                Operator::Subtract => ('-', SUM, SUM, PRODUCT),
                Operator::Multiply => ('*', PRODUCT, PRODUCT, POWER),
                Operator::Divide => ('/', PRODUCT, PRODUCT, POWER),
                Operator::Power => ('^', POWER, ATOM, ATOM),
            };
            (format!("{}{sign}{}", operand(x, left, true), operand(y, right, false)), level)
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spelled(self).0)
    }
}
