//! Numbers and operators.

use super::memory::{Array, Flavour, Number, Role, Type, Value};
use super::{Machine, not_known, unmodelled};
use crate::Language::*;
use crate::among;
use crate::syntax::{Node, Op};
use ierk_family::error::{Error, Result, Span, quoted};
use ierk_family::expr::unicode::is_name;
use ierk_family::expr::{Expr, Kind, Operator};

pub(super) fn real(expr: Expr) -> Number {
    Number { expr, whole: None, kind: Type::Real }
}

impl<'a> Machine<'a> {
    pub(super) fn literal(&mut self, digits: &str, span: Span) -> Result<Value<'a>> {
        let is_integer = !digits.contains(['.', 'e']) && !matches!(self.language, Matlab | Mathematica);
        let digits = digits.replace(".e", "e");
        let expr = Expr::literal(digits.trim_end_matches('.'), span)?;
        let whole = if let Kind::Number(value) = expr.kind() { value.to_string().parse().ok() } else { None };
        Ok(Value::Number(Number { expr, whole, kind: if is_integer { Type::Integer } else { Type::Real } }))
    }

    /// A name in formulas for one more value of a variable: `g`, then `g_2`.
    pub(super) fn fresh(&mut self, name: &str) -> String {
        let last = name.rsplit(['.', '?']).next().unwrap_or(name).trim_end_matches(['!', '_']);
        let (base, versions) =
            (if is_name(last) { last.to_owned() } else { format!("x{last}") }, &mut self.symbols.versions);
        loop {
            let version = *versions.entry(base.clone()).and_modify(|version| *version += 1).or_insert(1);
            let name = if version == 1 { return base } else { format!("{base}_{version}") };
            if !versions.contains_key(&name) {
                versions.insert(name.clone(), 1);
                return name;
            }
        }
    }

    /// Gives a number its variable's name, by which `--set` and `--free` know it.
    pub(super) fn defined(&mut self, name: &str, value: Value<'a>, span: Span) -> Value<'a> {
        let (Value::Number(number), true) = (&value, self.doubt.is_none()) else { return value };
        let symbol = self.fresh(name);
        self.symbols.definitions.push((symbol.clone(), number.expr.clone()));
        Value::Number(Number { expr: Expr::name(&symbol, span), ..number.clone() })
    }

    /// A macro keeps its name as long as it expands to the same formula.
    pub(super) fn constant(&mut self, name: &str, body: &'a Node) -> Value<'a> {
        let value = self.value(body);
        let Value::Number(number) = value else { return value };
        let key = format!("{name}={}", number.expr);
        if !self.symbols.free.contains_key(&*key) {
            let symbol = self.fresh(name);
            self.symbols.definitions.push((symbol.clone(), number.expr.clone()));
            self.symbols.free.insert(key.as_str().into(), symbol);
        }
        Value::Number(Number { expr: Expr::name(&self.symbols.free[&*key], body.span), ..number })
    }

    pub(super) fn number(&mut self, value: &Value<'a>, span: Span) -> Result<Number> {
        match value.clone().known()? {
            Value::Number(number) => Ok(number),
            Value::Blank => {
                self.assume("entries that are never assigned are 0".into());
                Ok(Number { whole: Some(0), ..real(Expr::zero()) })
            }
            Value::Outside(name, at)
                if matches!(self.language, Fortran | C | Python)
                    && let Some(known) = super::vocabulary::numeral(&name) =>
            {
                self.assume(
                    "`one`, `half` and the like, which the file does not define, are those numbers".into(),
                );
                Expr::parse(known, |_, _| at).map(|expr| Number { whole: known.parse().ok(), ..real(expr) })
            }
            Value::Outside(name, at)
                if (name.starts_with('?') || !name.contains('.')) && !among(&name, "None nothing NULL") =>
            {
                let name = name.trim_start_matches('?');
                let symbol = self.symbols.free.get(name).cloned().unwrap_or_else(|| self.fresh(name));
                self.symbols.free.insert(name.into(), symbol.clone());
                Ok(real(Expr::name(&symbol, at)))
            }
            Value::Outside(name, at) => Err(not_known(at, &name)),
            Value::Array(id)
                if self.language == Matlab
                    && let [only] = self.arrays[id].cells[..]
                    && !matches!(self.at(only), Value::Array(_)) =>
            {
                self.number(&self.at(only), span)
            }
            _ => Err(Error::at(span, "a number is needed here")),
        }
    }

    pub(super) fn integer(&mut self, value: &Value<'a>, span: Span) -> Result<i64> {
        self.number(value, span)?
            .whole
            .filter(|whole| whole.unsigned_abs() < 1 << 31)
            .ok_or_else(|| Error::at(span, "this is not known to be a small whole number"))
    }

    /// Applies `convert` to a number, or to each entry of an array.
    pub(super) fn mapped(
        &mut self,
        value: &Value<'a>,
        span: Span,
        mut convert: impl FnMut(&mut Self, Number) -> Result<Number>,
    ) -> Result<Value<'a>> {
        let grid = self.grid(value, span)?;
        let mut entry = |machine: &mut Self, value: Value<'a>| match value {
            Value::Blank => Ok(value),
            _ => machine.number(&value, span).and_then(|number| convert(machine, number)).map(Value::Number),
        };
        let values = self
            .contents(&grid.cells)
            .into_iter()
            .map(|value| entry(self, value).unwrap_or_else(|error| self.unknown(error, &[])))
            .collect();
        Ok(self.shaped(values, &grid, span))
    }

    fn shaped(&mut self, mut values: Vec<Value<'a>>, like: &Array, span: Span) -> Value<'a> {
        let flavour = if like.flavour == Flavour::Matrix { Flavour::Matrix } else { Flavour::Dense };
        if like.shape.is_empty() { values.remove(0) } else { self.array(values, &like.shape, flavour, span) }
    }

    pub(super) fn unary(&mut self, sign: &str, operand: &'a Node, span: Span) -> Result<Value<'a>> {
        if sign == "!" || (sign == "~" && self.language == Matlab) {
            return self
                .truth(operand)
                .map(|truth| Value::Truth(!truth))
                .ok_or_else(|| unmodelled(span, "this condition"));
        }
        let value = self.value(operand);
        let root = self.lookup(&operand.root().word).filter(|_| operand.root().op == Op::Name);
        let is_first = operand.op == Op::Index
            && operand.walk().skip(1).all(|part| {
                matches!(part.op, Op::Index) || std::ptr::eq(part, operand.root()) || &*part.word == "0"
            });
        match (sign, &value, root.map(|place| self.at(place))) {
            ("-", ..) => self.mapped(&value, span, |_, number| {
                let whole = number.whole.and_then(i64::checked_neg);
                let kind = Some(number.kind)
                    .filter(|&kind| kind != Type::Unsigned)
                    .ok_or_else(|| unmodelled(span, "minus an unsigned number"))?;
                Ok(Number { expr: Expr::new(Kind::Negate(number.expr), span)?, whole, kind })
            }),
            ("+", Value::Array(_), _) if self.language == Julia => Ok(self.doubtful_copy(value, true)),
            ("+", ..) => self.mapped(&value, span, |_, number| Ok(number)),
            ("√", ..) => self.root(&value, span),
            ("'" | ".'", ..) => self.transposed(&value, span),
            (".", Value::Outside(..), _) => Ok(value),
            // `&A[0][0]` is the whole array as one row.
            ("&", _, Some(Value::Array(id)))
                if is_first && self.arrays[id].flavour == Flavour::Raw && !self.arrays[id].open =>
            {
                Ok(self.view(Array { shape: vec![self.arrays[id].cells.len()], ..self.arrays[id].clone() }))
            }
            _ => {
                let error =
                    unmodelled(span, if among(sign, "& *") { "this pointer".into() } else { quoted(sign) });
                Ok(self.unknown(
                    error,
                    &[value, root.filter(|_| sign == "&").map_or(Value::Blank, Value::Pointer)],
                ))
            }
        }
    }

    pub(super) fn root(&mut self, value: &Value<'a>, span: Span) -> Result<Value<'a>> {
        match value {
            Value::Array(id) if self.arrays[*id].shape.len() > 1 && self.language != Matlab => {
                Err(unmodelled(span, "the root of a matrix"))
            }
            _ => self.mapped(value, span, |_, number| Expr::new(Kind::Root(number.expr), span).map(real)),
        }
    }

    pub(super) fn binary(
        &mut self,
        node: &'a Node,
        sign: &str,
        left: &'a Node,
        right: &'a Node,
    ) -> Result<Value<'a>> {
        if among(sign, "&& ||") {
            let first = self.value(left);
            return Ok(match self.truth_of(&first) {
                Some(truth) if truth == (sign == "||") && matches!(self.language, Python | Julia) => first,
                Some(truth) if truth == (sign == "||") => Value::Truth(truth),
                Some(_) if matches!(self.language, Python | Julia) => self.value(right),
                Some(_) => {
                    Value::Truth(self.truth(right).ok_or_else(|| unmodelled(node.span, "this condition"))?)
                }
                None => self.doubting("under a condition", false, |machine| {
                    let second = machine.value(right);
                    machine.unknown(Error::new(""), &[first.clone(), second])
                }),
            });
        }
        if sign == "<<" && self.language == C && left.op == Op::Name && self.lookup(&left.word).is_some() {
            return Ok(self.havoc(node, unmodelled(node.span, "`<<`")));
        }
        let (mut x, y) = (self.value(left), self.value(right));
        let name = if matches!(left.op, Op::Call | Op::Index) { &left.items[0].word } else { &left.word };
        if sign == "*"
            && &**name == "dt"
            && self.language == Fortran
            && !matches!(x, Value::Number(_))
            && matches!(y, Value::Array(_))
        {
            self.assume("the step `dt` that scales the arrays is 1".into());
            x = Value::whole(1, Type::Real, left.span);
        }
        // An object defines its own operators.
        if !among(sign, "is is not == != === !==")
            && [&x, &y]
                .iter()
                .any(|side| matches!(side, Value::Record(id) if self.records[*id].role != Role::Handed))
        {
            [&x, &y]
                .into_iter()
                .for_each(|side| self.spoil(side, &unmodelled(node.span, quoted(sign)), false));
        }
        let may_hold = |value: &Value| matches!(value, Value::Unknown(_)) || self.is_list(value);
        // Arithmetic makes a new array, but lists share their members, and a pointer still points.
        let shares = among(sign, "+ -") && self.language == C
            || self.language == Python
                && may_hold(&x)
                && may_hold(&y)
                && (sign == "+" || (sign == "*" && (left.op == Op::List || right.op == Op::List)))
            || !among(sign, "+ - * / ^ ** @ .* ./ .+ .- < > <= >= == != <<");
        Ok(self
            .combine(sign, &x, &y, node.span)
            .unwrap_or_else(|error| self.unknown(error, &[x, y][..if shares { 2 } else { 0 }])))
    }

    pub(super) fn combine(
        &mut self,
        sign: &str,
        x: &Value<'a>,
        y: &Value<'a>,
        span: Span,
    ) -> Result<Value<'a>> {
        let list = |value: &Value| match *value {
            Value::Array(id) if self.is_list(value) && self.language != Mathematica => Some(id),
            _ => None,
        };
        let is_none = |value: &Value| matches!(value, Value::Outside(name, _) if among(name, "None nothing"));
        let is_plain = |value: &Value| {
            is_none(value) || matches!(value, Value::Array(_) | Value::Number(_) | Value::Text(_))
        };
        match (sign, x, y) {
            ("is" | "is not" | "===" | "!==", ..) if is_none(y) && is_plain(x) => {
                return Ok(Value::Truth(is_none(x) == among(sign, "is ===")));
            }
            ("==" | "!=", Value::Text(x), Value::Text(y))
                if self.language != C && (self.language != Matlab || sign == "==") =>
            {
                let is_equal = x == y || (self.language == Fortran && x.trim_end() == y.trim_end());
                return Ok(Value::Truth(is_equal == (sign == "==")));
            }
            ("==" | "!=" | "<" | ">" | "<=" | ">=", ..) => {
                let (x, y) = (self.integer(x, span)?, self.integer(y, span)?);
                return Ok(Value::Truth(crate::compares(sign, x.cmp(&y))));
            }
            _ => {}
        }
        let (id, count, more) = match (list(x), list(y), sign) {
            (Some(id), Some(more), "+") => (id, 1, self.intact(more, span)?.cells.clone()),
            (Some(id), None, "*") if !matches!(y, Value::Array(_)) => {
                (id, self.integer(y, span)?, Vec::new())
            }
            (None, Some(id), "*") if !matches!(x, Value::Array(_)) => {
                (id, self.integer(x, span)?, Vec::new())
            }
            (Some(_), None, _) if !matches!(y, Value::Array(_)) && self.language == Python => {
                return Err(unmodelled(span, "this arithmetic on a plain list"));
            }
            _ => return self.elementwise(sign, x, y, span),
        };
        let Array { cells, flavour, .. } = self.intact(id, span)?.clone();
        self.size(&[cells.len() * count.max(0) as usize + more.len()], span)?;
        let values = self.contents(&[cells.repeat(count.max(0) as usize), more].concat());
        if self.language == Python {
            Ok(self.list(values, flavour, span))
        } else {
            Err(unmodelled(span, "this arithmetic on a list"))
        }
    }

    fn elementwise(&mut self, sign: &str, x: &Value<'a>, y: &Value<'a>, span: Span) -> Result<Value<'a>> {
        let plain = if sign.len() > 1 { sign.trim_start_matches('.') } else { sign };
        if !matches!((x, y), (Value::Array(_), _) | (_, Value::Array(_))) {
            let (x, y) = (self.number(x, span)?, self.number(y, span)?);
            return self.arithmetic(plain, x, y, span).map(Value::Number);
        }
        let (x, y) = (self.grid(x, span)?, self.grid(y, span)?);
        let is_scalar =
            |grid: &Array| grid.shape.is_empty() || (self.language == Matlab && grid.cells.len() == 1);
        let scalars = (is_scalar(&x), is_scalar(&y));
        let is_algebra = (matches!(self.language, Matlab | Julia)
            || x.flavour == Flavour::Matrix
            || y.flavour == Flavour::Matrix)
            && plain == sign;
        let fits = match (sign, scalars) {
            ("@" | ".", (false, false)) => return self.product(&x, &y, span),
            ("*", (false, false)) if is_algebra => return self.product(&x, &y, span),
            ("+" | "-", (true, _) | (_, true)) if is_algebra => self.language == Matlab,
            ("^" | "**", _) | ("/" | "//", (_, false)) if is_algebra => false,
            _ => {
                x.flavour != Flavour::Raw
                    && y.flavour != Flavour::Raw
                    && (scalars != (false, false) || x.shape == y.shape)
            }
        };
        let like = Some(if scalars.0 && !y.shape.is_empty() { &y } else { &x })
            .filter(|_| fits)
            .ok_or_else(|| unmodelled(span, format!("{} between arrays of these shapes", quoted(sign))))?;
        let mut entry = |k: usize| {
            let [x, y] = [&x, &y].map(|grid| self.number(&self.at(grid.cells[k % grid.cells.len()]), span));
            x.and_then(|x| self.arithmetic(plain, x, y?, span))
                .map_or_else(|error| self.unknown(error, &[]), Value::Number)
        };
        let values = (0..like.cells.len()).map(&mut entry).collect();
        Ok(self.shaped(values, like, span))
    }

    pub(super) fn product(&mut self, x: &Array, y: &Array, span: Span) -> Result<Value<'a>> {
        let (rows, columns) = (x.shape.split_last(), y.shape.split_first());
        let ((&inner, rows), (_, columns)) = rows
            .zip(columns)
            .filter(|(x, y)| x.0 == y.0)
            .ok_or_else(|| Error::at(span, "the sizes of these matrices do not fit"))?;
        let (shape, width) = ([rows, columns].concat(), columns.first().map_or(1, |&width| width));
        let mut values = Vec::new();
        for k in 0..self.size(&shape, span)? {
            let mut sum = Value::whole(0, Type::Integer, span);
            for j in 0..if self.is_spent() { 0 } else { inner } {
                let term = self.combine(
                    "*",
                    &self.at(x.cells[k / width * inner + j]),
                    &self.at(y.cells[j * width + k % width]),
                    span,
                )?;
                sum = self.combine("+", &sum, &term, span)?;
            }
            self.steps += inner;
            values.push(sum);
        }
        Ok(self.shaped(values, &Array { shape, ..x.clone() }, span))
    }

    pub(super) fn arithmetic(&mut self, sign: &str, x: Number, y: Number, span: Span) -> Result<Number> {
        let (language, mut kind, wholes) = (self.language, x.kind.max(y.kind), x.whole.zip(y.whole));
        let is_exact = wholes.is_some_and(|(x, y)| x.checked_rem(y) == Some(0));
        let (operator, whole) = match (sign, language) {
            ("+", _) => (Operator::Add, wholes.and_then(|(x, y)| x.checked_add(y))),
            ("-", _) => (Operator::Subtract, wholes.and_then(|(x, y)| x.checked_sub(y))),
            ("*", _) => (Operator::Multiply, wholes.and_then(|(x, y)| x.checked_mul(y))),
            ("/", C | Fortran) if kind != Type::Real => {
                return self.quotient(sign, wholes.filter(|_| is_exact || kind != Type::Unsure), kind, span);
            }
            ("//" | "%", Python) | ("÷" | "%", Julia | C) => return self.quotient(sign, wholes, kind, span),
            ("/", _) | ("//", Julia) => {
                kind = Type::Real;
                (Operator::Divide, wholes.filter(|_| is_exact).map(|(x, y)| x / y))
            }
            ("^", Python | C) => {
                return Err(Error::at(span, "`^` is not a power in this language")
                    .with_hint("write `**` in Python, and `pow` in C"));
            }
            ("^" | "**", _)
                if language != Fortran || kind == Type::Real || y.whole.is_some_and(|y| y >= 0) =>
            {
                kind = if y.whole.is_some_and(|y| y >= 0) { kind } else { Type::Real };
                (Operator::Power, wholes.and_then(|(x, y)| x.checked_pow(y.try_into().ok()?)))
            }
            _ => return Err(unmodelled(span, format!("{} between these numbers", quoted(sign)))),
        };
        let fits = |whole: i64| {
            if kind == Type::Unsigned {
                u32::try_from(whole).is_ok()
            } else {
                language == Julia || i32::try_from(whole).is_ok()
            }
        };
        if kind != Type::Real
            && language != Python
            && wholes.is_some_and(|(x, y)| kind == Type::Unsigned || (fits(x) && fits(y)))
            && !whole.is_some_and(fits)
        {
            return Err(
                Error::at(span, "this integer may overflow").with_hint("write a number with a decimal point")
            );
        }
        let expr = match (operator, x.expr.is_zero(), y.expr.is_zero()) {
            (Operator::Add | Operator::Subtract, _, true) | (Operator::Multiply, true, _) => x.expr,
            (Operator::Add, true, _) | (Operator::Multiply, _, true) => y.expr,
            (Operator::Divide, true, _) if y.whole.is_some_and(|y| y != 0) => x.expr,
            _ => Expr::new(Kind::Binary(operator, x.expr, y.expr), span)?,
        };
        Ok(Number { expr, whole, kind })
    }

    /// Division and remainder of integers.
    fn quotient(&mut self, sign: &str, wholes: Option<(i64, i64)>, kind: Type, span: Span) -> Result<Number> {
        let (x, y) = wholes
            .filter(|&(x, y)| x.checked_div(y).is_some() && (kind != Type::Unsigned || x.min(y) >= 0))
            .ok_or_else(|| {
                Error::at(span, "this may be a division of integers, whose value is not known")
                    .with_hint("write one side with a decimal point")
            })?;
        let quotient = x / y - i64::from(self.language == Python && x % y != 0 && (x < 0) != (y < 0));
        if x % y != 0 && among(sign, "/ //") && self.symbols.warnings.len() < 100 {
            let message = format!(
                "{x}{sign}{y} is {quotient} in {:?}, which divides integers without a remainder",
                self.language
            );
            self.symbols.warnings.push(Error::at(span, message));
        }
        let whole = if sign == "%" { x.wrapping_sub(quotient.wrapping_mul(y)) } else { quotient };
        self.number(&Value::whole(whole, kind, span), span)
    }
}
