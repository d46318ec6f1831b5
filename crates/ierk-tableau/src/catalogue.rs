//! The methods that are built in: every file of `tableaux/`, named by its stem.

use crate::error::Source;
use crate::{Family, ReadOptions};

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/catalogue.rs"));

/// The names, in alphabetical order.
pub fn names() -> Vec<&'static str> {
    FILES.iter().map(|&(name, _)| name).collect()
}

/// The method of this name. Only that one file is parsed.
pub fn get(name: &str) -> Option<Family> {
    let (name, text) = FILES.iter().find(|&&(known, _)| known == name)?;
    let family = crate::read::read_source(Source::new(name, text), &ReadOptions::default());
    Some(family.expect("the tests read every file of the catalogue"))
}

/// The name that differs from `name` only in letter case and punctuation: `ars222` for `ARS(2,2,2)`.
pub(crate) fn respelled(name: &str) -> Option<&'static str> {
    let bare = |name: &str| name.replace([' ', '-', '_', ',', '(', ')', '[', ']'], "").to_lowercase();
    names().into_iter().find(|known| bare(known) == bare(name))
}
