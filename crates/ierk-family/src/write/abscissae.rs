//! The column c, for formats that show it although the file stores none.

use crate::error::Span;
use crate::expr::{Expr, Kind, Operator};
use crate::{Family, Role};
use ierk_exact::{Real, Ring};

/// A row sum longer than this comes from rounded fractions, and is shown as the short fraction that they stand for.
const UNWIELDY: usize = 50;

/// The row sums, each as a number or a parameter where it is that at three unrelated points, and else as a sum.
pub(super) fn row_sums(family: &Family, role: Role) -> Vec<Expr> {
    let names = family.parameters();
    let value =
        |point: i64, k: usize| Real::ratio(1009 * point + 31 * (k as i64 + 1).pow(2), 2003 + 14 * point);
    let sums_at = |point: i64| {
        let mut member = family.clone();
        names.iter().enumerate().try_for_each(|(k, name)| member.set_value(name, value(point, k))).ok()?;
        Some(member.tableau().ok()?.part(role)?.abscissae())
    };
    let points = if names.is_empty() { 1 } else { 3 };
    let samples: Vec<Vec<Real>> =
        (1..=points).filter(|_| names.len() <= 20).map(sums_at).collect::<Option<_>>().unwrap_or_default();
    let rows = family.entries.part(role).map_or(&[][..], |part| &part.a);
    let sum = |(i, row): (usize, &Vec<Expr>)| {
        let terms: Vec<&Expr> = row.iter().filter(|entry| !entry.is_zero()).collect();
        let is_everywhere = |expected: &dyn Fn(i64) -> Real| {
            !samples.is_empty() && samples.iter().zip(1..).all(|(sums, point)| sums[i] == expected(point))
        };
        if terms.len() > 1 && is_everywhere(&|_| samples[0][i].clone()) {
            return number(&samples[0][i], &terms);
        }
        match (0..names.len()).find(|&k| is_everywhere(&|point| value(point, k))) {
            Some(k) => Expr::name(&names[k], Span::NONE),
            None => terms
                .into_iter()
                .cloned()
                .reduce(|sum, term| Expr::binary(Operator::Add, sum.clone(), term).unwrap_or(sum))
                .unwrap_or_else(Expr::zero),
        }
    };
    rows.iter().enumerate().map(sum).collect()
}

fn number(sum: &Real, terms: &[&Expr]) -> Expr {
    let mut has_decimals = false;
    terms.iter().for_each(|term| {
        term.visit_leaves(&mut |leaf| has_decimals |= matches!(leaf.kind(), Kind::Decimal(..)))
    });
    let decimal = has_decimals
        .then(|| sum.to_decimal(100))
        .filter(|text| Real::from_decimal(text).as_ref() == Some(sum));
    let slack = Real::ratio(1, 10).power(22);
    let short =
        (sum.to_string().len() > UNWIELDY).then(|| Real::simplest_between(&(sum - &slack), &(sum + &slack)));
    let short = short.filter(|short| short.bits() < 40).unwrap_or_else(|| sum.clone());
    decimal
        .and_then(|text| Expr::parse(&text, |_, _| Span::NONE).ok())
        .unwrap_or_else(|| Expr::number(short, Span::NONE))
}
