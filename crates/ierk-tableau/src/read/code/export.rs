//! The variables of a program as arrays and definitions.

use super::machine::{Machine, UNNAMED, Variable};
use super::value::{Array, Value};
use crate::error::Span;
use crate::expr::Expr;
use crate::family::draft::Row;
use crate::limits;
use crate::read::gather::names::{Name, Shape};
use crate::read::gather::{Content, Found, Sheet};
use std::collections::BTreeMap;

fn content(array: &Array, is_matrix: bool, span: Span) -> Content {
    match array.to_rows(span) {
        Err(error) => Content::Unknown { error, whole: false },
        // A column of rows with one entry each is a ragged matrix.
        Ok(rows) if array.is_vector() && !(is_matrix && rows.len() == 2) => {
            Content::Vector(Row { entries: rows.into_iter().flat_map(|row| row.entries).collect(), span })
        }
        // An explicit matrix that grew entry by entry lacks its last column.
        Ok(mut rows) if array.open && rows.len() == array.width() + 1 => {
            rows.iter_mut().for_each(|row| row.entries.push(Expr::zero()));
            Content::Matrix(rows)
        }
        Ok(rows) => Content::Matrix(rows),
    }
}

impl Machine<'_> {
    pub(super) fn sheet(&mut self) -> Sheet {
        self.steps += self.variables.len() + self.definitions.len();
        let mut sheet = Sheet {
            definitions: self.definitions.clone(),
            warnings: self.warnings.clone(),
            ..Sheet::default()
        };
        sheet.arguments = self.parameters.clone();
        let mut variables: Vec<(&String, &Variable)> = self.variables.iter().collect();
        variables.sort_by_key(|&(name, variable)| (variable.span.range().map(|range| range.start), name));
        let mut orders = BTreeMap::<&str, Vec<usize>>::new();
        for &(name, Variable { value, span, time, .. }) in &variables {
            let name = name
                .strip_prefix(UNNAMED)
                .map_or(&**name, |rest| rest.split_once(' ').map_or("", |(_, name)| name));
            // SUNDIALS calls the embedded weights `d`.
            let name = name
                .strip_suffix(".d")
                .map_or_else(|| name.to_owned(), |owner| format!("{owner}.b_embedded"));
            let (parsed, is_local) = (Name::of(&name), *time >= self.entered);
            let content = match value {
                Some(Ok(Value::Array(array))) if array.len() > 0 => content(array, parsed.is_matrix(), *span),
                Some(Err(error)) if parsed.shape.is_some() || parsed.is_matrix() => {
                    Content::Unknown { error: error.clone(), whole: true }
                }
                Some(Ok(Value::Scalar(scalar))) => {
                    let key = ["embedded_order", "order"].into_iter().find(|key| {
                        name.rsplit('.').next().is_some_and(|last| last.eq_ignore_ascii_case(key))
                    });
                    let order = scalar
                        .whole
                        .and_then(|order| usize::try_from(order).ok())
                        .filter(|&order| order <= limits::ORDER);
                    key.zip(order)
                        .into_iter()
                        .for_each(|(key, order)| orders.entry(key).or_default().push(order));
                    continue;
                }
                _ => continue,
            };
            // A function sees the vectors around it, but a matrix out there is another method.
            if is_local || matches!(content, Content::Vector(_) if !parsed.is_matrix()) {
                sheet.found.push(Found { name, content, span: *span });
            }
        }
        let claim = |key| {
            orders
                .get(key)
                .filter(|orders| orders.iter().all(|order| *order == orders[0]))
                .map(|orders| orders[0])
        };
        (sheet.about.order, sheet.about.embedded_order) = (claim("order"), claim("embedded_order"));
        if !sheet
            .found
            .iter()
            .any(|found| matches!(found.content, Content::Matrix(_) | Content::Unknown { whole: false, .. }))
        {
            variables.retain(|(_, variable)| variable.time >= self.entered);
            if let Some(found) = from_scalars(&variables) {
                sheet.found = found;
            }
        }
        self.steps += sheet
            .found
            .iter()
            .map(|found| if let Content::Matrix(rows) = &found.content { rows.len().pow(2) } else { 1 })
            .sum::<usize>();
        sheet
    }
}

/// Arrays from variables such as `a21`, `b3` and `ahat43`, if there is an entry of a matrix among them.
fn from_scalars(variables: &[(&String, &Variable)]) -> Option<Vec<Found>> {
    let mut arrays: BTreeMap<&str, (Array, Span)> = BTreeMap::new();
    for &(name, variable) in variables {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
        let digits: Vec<usize> =
            name[stem.len()..].chars().filter_map(|c| c.to_digit(10)).map(|digit| digit as usize).collect();
        let (i, j) = match (Name::of(stem).shape, &digits[..]) {
            (Some(Shape::Matrix), &[i @ 1..=9, j @ 1..=9]) => (i, j),
            (Some(Shape::Weights | Shape::Abscissae), &[j @ 1..=9]) => (1, j),
            // Ten stages and more have no one spelling.
            (Some(Shape::Matrix), [_, _, _, ..]) => return None,
            _ => continue,
        };
        let Some(value) = variable.value.clone() else { continue };
        let (array, span) = arrays.entry(stem).or_insert((Array::default(), variable.span));
        let size = if digits.len() == 2 { i.max(j) } else { j };
        array.grow(if digits.len() == 2 { size } else { 1 }, size, *span).ok()?;
        *array.rows[i - 1][j - 1].borrow_mut() = value.and_then(|value| value.scalar(*span));
    }
    let stages = arrays.values().map(|(array, _)| array.rows.len()).max().filter(|&stages| stages > 1)?;
    let is_whole = |(stem, (array, _)): &(&str, (Array, Span))| {
        Name::of(stem).shape != Some(Shape::Abscissae) || array.len() >= stages
    };
    let found = |(stem, (array, span)): (&str, (Array, Span))| Found {
        name: stem.to_owned(),
        content: content(&array, false, span),
        span,
    };
    Some(arrays.into_iter().filter(is_whole).map(found).collect())
}
