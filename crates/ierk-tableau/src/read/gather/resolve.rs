//! The definitions that a tableau depends on.

use super::{Definition, Sheet};
use crate::error::{Error, Result, quoted};
use crate::expr::Expr;
use crate::family::draft::DraftPart;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

fn start(definition: &Definition) -> usize {
    definition.span.range().map_or(0, |range| range.start)
}

fn conflict(name: &str, second: &Expr) -> Error {
    let message = format!("{} is given two different values", quoted(name));
    Error::at(second.span(), message).with_hint("keep only the definition that belongs to this method")
}

/// Of several definitions of a name, those in `own` count: the text from the method to the next one.
/// Failing that, the last one before it does.
fn chosen<'a>(all: &[&'a Definition], own: &Range<usize>) -> Result<&'a Expr> {
    let mut near: Vec<&Definition> =
        all.iter().copied().filter(|known| own.contains(&start(known))).collect();
    if near.is_empty() {
        near.push(all.iter().rfind(|known| start(known) < own.start).unwrap_or(&all[0]));
    }
    let value = near[0].value.as_ref().map_err(Error::clone)?;
    for other in &near[1..] {
        let other = other.value.as_ref().map_err(Error::clone)?;
        if other.to_string() != value.to_string() {
            return Err(conflict(&near[0].name, other));
        }
    }
    Ok(value)
}

/// Adds to `definitions` what `part` uses, in the order of the file.
pub(super) fn add_used(
    definitions: &mut Vec<(String, Expr)>,
    part: &DraftPart,
    sheet: &Sheet,
    own: &Range<usize>,
) -> Result<()> {
    let mut by_name: HashMap<&str, Vec<&Definition>> = HashMap::new();
    sheet.definitions.iter().for_each(|known| by_name.entry(&known.name).or_default().push(known));
    let mut pending: Vec<&Expr> = part.rows().flat_map(|row| &row.entries).collect();
    let (mut seen, mut used) = (HashSet::new(), Vec::new());
    while let Some(expr) = pending.pop() {
        for all in expr
            .names()
            .into_iter()
            .filter(|(name, _)| seen.insert(*name))
            .filter_map(|(name, _)| by_name.get(name))
        {
            let value = chosen(all, own)?;
            pending.push(value);
            used.push((start(all[0]), &all[0].name, value));
        }
    }
    used.sort_by_key(|&(start, ..)| start);
    let earlier: HashMap<String, Expr> = definitions.iter().cloned().collect();
    for (_, name, value) in used {
        match earlier.get(name) {
            Some(known) if known.to_string() != value.to_string() => return Err(conflict(name, value)),
            Some(_) => {}
            None => definitions.push((name.clone(), value.clone())),
        }
    }
    Ok(())
}
