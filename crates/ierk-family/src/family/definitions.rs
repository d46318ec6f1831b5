//! The order in which named values depend on each other.

use crate::error::{Error, Result, listed};
use crate::expr::Expr;
use std::collections::HashMap;

/// Reorders definitions, no more than needed, so that each uses only earlier ones.
pub fn sorted(definitions: &[(String, Expr)]) -> Result<Vec<(String, Expr)>> {
    let index: HashMap<&str, usize> =
        definitions.iter().enumerate().map(|(k, (name, _))| (name.as_str(), k)).collect();
    let uses =
        |k: usize| definitions[k].1.names().into_iter().filter_map(|(name, _)| index.get(name).copied());
    let (mut entered, mut done) = (vec![false; definitions.len()], vec![false; definitions.len()]);
    let mut sorted = Vec::with_capacity(definitions.len());
    for first in 0..definitions.len() {
        if std::mem::replace(&mut entered[first], true) {
            continue;
        }
        // A stack of our own, since a chain of definitions can be as long as the file.
        let mut path = vec![(first, uses(first))];
        while let Some((current, pending)) = path.last_mut() {
            match pending.find(|&k| !done[k]) {
                None => {
                    done[*current] = true;
                    sorted.push(definitions[*current].clone());
                    path.pop();
                }
                Some(next) if entered[next] => {
                    let circle = path.iter().map(|&(k, _)| k).skip_while(|&k| k != next);
                    let names = listed(circle.map(|k| definitions[k].0.as_str()));
                    let error =
                        Error::at(definitions[next].1.span(), format!("circular definition of {names}"));
                    return Err(error.with_hint("a definition cannot use its own name, even through others"));
                }
                Some(next) => {
                    entered[next] = true;
                    path.push((next, uses(next)));
                }
            }
        }
    }
    Ok(sorted)
}
