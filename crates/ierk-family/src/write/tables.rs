//! Butcher tableaux as plain text.

use super::{Spelled, aligned};
use crate::{Family, FileFormat};

/// The rows with c in front, without the zeros above the diagonal; then the weights, with a blank in front.
pub(super) fn rows(part: &Spelled) -> Vec<Vec<String>> {
    let stage = |(i, (c, row)): (usize, (&String, &Vec<String>))| {
        let last = row.iter().rposition(|entry| entry != "0").unwrap_or(0).max(i);
        [std::slice::from_ref(c), &row[..=last]].concat()
    };
    let weights = part.weights.iter().map(|row| [&[String::new()], &row[..]].concat());
    aligned(&part.c.iter().zip(&part.a).enumerate().map(stage).chain(weights).collect::<Vec<_>>())
}

pub(super) fn text(family: &Family) -> String {
    let mut text = String::new();
    for part in family.spelled(FileFormat::Text) {
        let mut lines: Vec<String> =
            rows(&part).iter().map(|row| format!("{} | {}", row[0], row[1..].join("  "))).collect();
        let weights = &lines[family.stages()];
        let (bar, width) = (weights.find('|').unwrap_or(0), weights.chars().count().min(200));
        lines.insert(family.stages(), format!("{}+{}", "-".repeat(bar), "-".repeat(width - bar - 1)));
        text += &format!("\n{}:\n{}\n", part.role.name(), lines.join("\n"));
    }
    let definitions: String = family
        .spelled_definitions(FileFormat::Text)
        .iter()
        .map(|(name, value)| format!("  {name} = {value}\n"))
        .collect();
    if definitions.is_empty() { text } else { format!("{text}\nwhere\n{definitions}") }
}
