//! The entries that a fit keeps.

use std::str::FromStr;

use ierk_exact::{Real, Ring};
use ierk_family::{Entry, Role, parse_number};

use crate::Error;
use crate::coefficients::{Coefficients, Place, places};

/// An entry to keep, read from text such as `implicit.a[4][3]`, `b[2]`, `c[3]` or `explicit.a[2][1]=1/2`.
///
/// Indices count from 1. Without a part, the entry is kept in both. The paper's `a43` and `ahat43` name an implicit
/// and an explicit entry. Without a value, the entry keeps the one it has.
#[derive(Clone, Debug)]
pub struct Fixed {
    text: String,
    role: Option<Role>,
    entry: Entry,
    value: Option<Real>,
}

impl std::fmt::Display for Fixed {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl FromStr for Fixed {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, value) = text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
        let expected = "expected an entry such as implicit.a[4][3], explicit.b[2] or c[3], counted from 1";
        let (role, entry) =
            read_name(&name.trim().to_lowercase()).ok_or_else(|| Error::Request(expected.to_owned()))?;
        Ok(Self { text: text.to_owned(), role, entry, value: value.map(parse_number).transpose()? })
    }
}

fn read_name(name: &str) -> Option<(Option<Role>, Entry)> {
    let named =
        |role: Role| Some((Some(role), name.strip_prefix(role.name())?.trim_start_matches(['.', ':', ' '])));
    let (role, name) = named(Role::Implicit).or(named(Role::Explicit)).unwrap_or((None, name));
    let (letters, rest) = name.split_at(name.find(|x: char| !x.is_ascii_alphabetic())?);
    let numbers: Vec<&str> = rest.split(['[', ']', ',', ' ']).filter(|number| !number.is_empty()).collect();
    let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
    let entry = match (letters, &numbers[..]) {
        ("a", [row, column]) => Entry::A(index(row)?, index(column)?),
        ("b", [column]) => Entry::B(index(column)?),
        ("c", [row]) => Entry::C(index(row)?),
        ("a" | "ahat", [both]) if both.len() == 2 && *both == rest && role.is_none() => {
            let role = if letters == "a" { Role::Implicit } else { Role::Explicit };
            return Some((Some(role), Entry::A(index(both.get(..1)?)?, index(both.get(1..)?)?)));
        }
        _ => return None,
    };
    Some((role, entry))
}

impl Fixed {
    /// The values to keep, by their index among the coefficients and then the inner abscissae. `method` has `shift`
    /// more stages in front than the user's, which has `stages`.
    pub(super) fn resolve(
        &self,
        method: &Coefficients<Real>,
        stages: usize,
        shift: usize,
    ) -> Result<Vec<(usize, Real)>, Error> {
        let refuse = |why: String| Err(Error::Request(format!("cannot fix {self}: {why}")));
        let last = method.stages() - 1;
        let (row, column) = match self.entry {
            Entry::A(row, column) if row.max(column) < stages => (row + shift, Some(column + shift)),
            Entry::B(column) if column < stages => (last, Some(column + shift)),
            Entry::C(row) if row < stages => (row + shift, None),
            _ => return refuse(format!("the method has {stages} stages")),
        };
        let value = |present: &Real| self.value.clone().unwrap_or_else(|| present.clone());
        let Some(column) = column else {
            let forced = Real::from(i64::from(row > 0));
            return match &self.value {
                _ if 0 < row && row < last => {
                    Ok(vec![(places(last + 1).count() + row - 1, value(&method.abscissae()[row]))])
                }
                Some(value) if *value != forced => refuse(format!("this abscissa is always {forced}")),
                _ => Ok(Vec::new()),
            };
        };
        let named = |place: &Place| {
            (place.row, place.column) == (row, column) && self.role.is_none_or(|role| role == place.role)
        };
        let named = places(last + 1).enumerate().filter(|(_, place)| named(place));
        let kept: Vec<(usize, Real)> = named.map(|(index, place)| (index, value(method.at(place)))).collect();
        if kept.is_empty() && !value(&Real::zero()).is_zero() {
            return refuse("the energy theorem needs a zero there".to_owned());
        }
        Ok(kept)
    }
}
