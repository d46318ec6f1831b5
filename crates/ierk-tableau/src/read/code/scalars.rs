//! Tableaux that are written as variables such as `a21`, `b3` and `ahat43`.

use super::{row, with_way_out};
use crate::error::{Error, Span};
use crate::expr::Expr;
use crate::family::draft::Row;
use crate::read::gather::estimate::near;
use crate::read::gather::names::{Name, Shape};
use crate::read::gather::{Content, Estimator, Found, Sheet};
use ierk_source::Content as Value;
use std::collections::BTreeMap;

/// The array, row and column that a name stands for. A vector has only row 0, and `a1103` is in row 11.
pub(super) fn place(name: &str) -> Option<(&str, usize, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let digits = name[stem.len()..].replace('_', "");
    let cut = match (Name::of(stem).shape, digits.len()) {
        (Some(Shape::Matrix), 2) => 1,
        (Some(Shape::Matrix), 3 | 4) => 2,
        (Some(Shape::Matrix), _) | (_, 0 | 3..) => return None,
        _ => 0,
    };
    Some((stem, digits[..cut].parse().unwrap_or(0), digits[cut..].parse().ok()?))
}

/// `None` if there is no entry of a matrix among the variables.
pub(super) fn arrays(variables: &[(String, Value, Span)], sheet: &Sheet) -> Option<Vec<Found>> {
    let mut entries = BTreeMap::<&str, Vec<(usize, usize, &Value, Span)>>::new();
    for (name, value, span) in variables.iter().filter(|(_, value, _)| !matches!(value, Value::Vector(_))) {
        if let Some((stem, i, j)) = place(name) {
            entries.entry(stem).or_default().push((i, j, value, *span));
        }
    }
    let side = |&(i, j, ..): &(usize, usize, &Value, Span)| if i > 0 { i.max(j) } else { 0 };
    let stages = entries.values().flatten().map(side).max().filter(|&stages| stages > 1)?;
    let mut found: Vec<Found> =
        entries.iter().filter_map(|(stem, entries)| array(stem, entries, stages)).collect();
    let doubts: Vec<Option<&str>> = found.iter().map(|one| doubt(one, &found, variables, sheet)).collect();
    for (one, doubt) in found.iter_mut().zip(doubts) {
        if let Some(doubt) = doubt {
            let error = Error::at(one.span, format!("these variables are not a whole tableau: {doubt}"));
            one.content = Content::Unknown { error: with_way_out(error), whole: false };
        }
    }
    Some(found)
}

fn array(stem: &str, entries: &[(usize, usize, &Value, Span)], stages: usize) -> Option<Found> {
    let (is_matrix, span) = (entries[0].0 > 0, entries[0].3);
    let width = entries.iter().map(|entry| entry.1).fold(stages, usize::max);
    let mut rows = vec![vec![Expr::zero(); width]; if is_matrix { stages } else { 1 }];
    let found = |content| Some(Found { name: stem.to_owned(), content, span });
    for &(i, j, value, at) in entries {
        let error = match value {
            Value::Number(expr, _) if j > 0 && (i > 0) == is_matrix => {
                rows[i.max(1) - 1][j - 1] = expr.clone();
                continue;
            }
            Value::Unknown(error) => error.clone(),
            _ => Error::at(at, "the entries of a tableau are numbers, counted from 1"),
        };
        return found(Content::Unknown { error: with_way_out(error), whole: !is_matrix });
    }
    let mut rows: Vec<_> = rows.into_iter().map(|entries| row(entries, span)).collect();
    match Name::of(stem).shape {
        // Codes number the abscissae from either of the first two stages, and leave out those that are 1.
        Some(Shape::Abscissae) if entries.len() < stages => None,
        // Such as the predictors `α21`.
        None if width > stages + 1 => None,
        _ => found(if is_matrix { Content::Matrix(rows) } else { Content::Vector(rows.remove(0)) }),
    }
}

/// Codes leave out whatever equals another variable, which must not pass for zero.
fn doubt(
    one: &Found,
    all: &[Found],
    variables: &[(String, Value, Span)],
    sheet: &Sheet,
) -> Option<&'static str> {
    let Content::Matrix(rows) = &one.content else { return None };
    let estimator = Estimator::new(sheet);
    let has_diagonal = |found: &Found| match &found.content {
        Content::Matrix(rows) => {
            let diagonal = rows.iter().enumerate().map(|(i, row)| &row.entries[i]);
            diagonal.clone().any(|entry| !entry.is_zero())
                && diagonal.skip(1).all(|entry| entry.span() != Span::NONE)
        }
        _ => false,
    };
    let is_gamma = |name: &str| matches!(name.rsplit('.').next(), Some("γ" | "gamma"));
    let is_weights = |found: &Found| match &found.content {
        Content::Vector(row) => {
            Name::of(&found.name).shape == Some(Shape::Weights) && estimator.sum(&row.entries) > 0.5
        }
        _ => Name::of(&found.name).shape == Some(Shape::Weights),
    };
    let is_abscissa = |sum: f64| {
        let mut numbers = variables.iter().filter(|(name, ..)| {
            place(name).is_some_and(|(stem, ..)| Name::of(stem).shape == Some(Shape::Abscissae))
        });
        numbers.any(|(_, value, _)| matches!(value, Value::Number(c, _) if near(estimator.value(c), sum)))
    };
    let leaves_out_ones = |rows: &[Row]| {
        let has_gap =
            |(i, row): &(usize, &Row)| row.entries[..*i].iter().any(|entry| entry.span() == Span::NONE);
        let mut sums = rows.iter().enumerate().filter(has_gap).map(|(_, row)| estimator.sum(&row.entries));
        sums.any(|sum| !is_abscissa(sum) && !near(sum, 1.0) && is_abscissa(sum + 1.0))
    };
    match () {
        () if variables.iter().any(|(name, ..)| is_gamma(name)) && !all.iter().any(has_diagonal) => {
            Some("γ may be its diagonal")
        }
        () if rows.iter().skip(1).any(|row| row.entries.iter().all(|entry| entry.span() == Span::NONE)) => {
            Some("a row is missing")
        }
        () if leaves_out_ones(rows) => Some("the abscissae show that an entry which is 1 may be left out"),
        () if !all.iter().any(is_weights) && !near(estimator.sum(&rows.last()?.entries), 1.0) => {
            Some("the weights are missing")
        }
        () => None,
    }
}
