//! Words for the repaired tableau, the same in every command.

use ierk_analysis::Repair;
use ierk_exact::Notation;

const SHOWN: usize = 3;

/// What was repaired, or nothing.
pub fn sentence(repairs: &[Repair]) -> Option<String> {
    let moved = |repair: &Repair| {
        let shift = repair.shift.spelled_rounded(Notation::Text, str::to_owned, 2);
        format!("{} {} by {shift}", repair.part.name(), repair.entry)
    };
    let mut listed: Vec<String> = repairs.iter().take(SHOWN).map(moved).collect();
    listed.extend((repairs.len() > SHOWN).then(|| format!("and {} more", repairs.len() - SHOWN)));
    (!repairs.is_empty()).then(|| {
        format!("rows agree only within the tolerance; the repaired tableau moves {}", listed.join(", "))
    })
}
