//! A tableau that is given as a list of its entries: `a_{21} = 1/2, \hat a_{3,2} = 1, b_2 = 1`. The others are zero.

use super::definitions::Equation;
use super::symbol::separate;
use crate::error::{Error, Result, Span, quoted};
use crate::expr::Expr;
use crate::family::draft::{Row, too_many_stages};
use crate::limits;
use crate::read::gather::grid::Grid;
use crate::read::gather::names::{Name, Shape};
use crate::read::gather::{Content, Found};
use std::collections::{BTreeMap, HashSet};

/// The equations for the entries of one array.
struct Listed<'e, 'a> {
    base: &'e str,
    name: Name,
    equations: Vec<&'e Equation<'a>>,
}

/// Values by their indices, which are one for a vector and two for a matrix.
type Entries = BTreeMap<Vec<usize>, Expr>;

impl Listed<'_, '_> {
    fn is_matrix(&self) -> bool {
        self.name.shape == Some(Shape::Matrix)
    }

    fn span(&self) -> Span {
        self.equations.iter().fold(Span::NONE, |span, equation| span.to(equation.span))
    }

    fn place(&self, indices: &[String]) -> Option<Vec<usize>> {
        let indices = if self.is_matrix() { separate(indices) } else { indices.to_vec() };
        let place: Vec<usize> = indices.iter().map(|index| index.parse().ok()).collect::<Option<_>>()?;
        (place.len() == 1 + usize::from(self.is_matrix())).then_some(place)
    }

    /// `used` holds the names in all formulas. An entry that is used but never given is a parameter, and not zero.
    fn entries(&self, used: &HashSet<String>) -> Result<Entries> {
        let mut entries = Entries::new();
        for equation in &self.equations {
            let name = quoted(&equation.name.name());
            let Some(place) = self.place(&equation.name.indices) else {
                // `c_i = \sum_j a_{ij}` only says what c is.
                if self.name.shape == Some(Shape::Abscissae) {
                    continue;
                }
                let error = Error::at(equation.span, format!("it is not clear which entry {name} is"));
                return Err(error.with_hint("give each entry by its numbers, as in a_{2,1} and b_2"));
            };
            if place.iter().any(|&index| index > limits::STAGES) {
                return Err(too_many_stages(equation.span));
            }
            let value = equation.definition().value?;
            if entries
                .insert(place, value.clone())
                .is_some_and(|first| first.to_string() != value.to_string())
            {
                let error = Error::at(equation.span, format!("{name} is given two different values"));
                return Err(error.with_hint("keep only the entries of one method"));
            }
        }
        let given: HashSet<String> = self.equations.iter().map(|equation| equation.name.name()).collect();
        for name in used.difference(&given) {
            let place = name.strip_prefix(self.base).and_then(|digits| self.place(&[digits.to_owned()]));
            if let Some(place) = place.filter(|place| place.iter().all(|&index| index <= limits::STAGES)) {
                entries.insert(place, Expr::name(name, self.span()));
            }
        }
        Ok(entries)
    }
}

fn grouped<'e, 'a>(equations: &'e [Equation<'a>]) -> Vec<Listed<'e, 'a>> {
    let mut lists: Vec<Listed> = Vec::new();
    for equation in equations.iter().filter(|equation| !equation.name.indices.is_empty()) {
        let base = &*equation.name.base;
        if let Some(list) = lists.iter_mut().find(|list| list.base == base) {
            list.equations.push(equation);
        } else if let name @ Name { shape: Some(_), .. } = Name::of(base)
            && name.stem.is_empty()
            && lists.len() < limits::ARRAYS
        {
            lists.push(Listed { base, name, equations: vec![equation] });
        }
    }
    lists
}

/// The arrays whose entries the equations give, if a matrix is among them.
pub(super) fn arrays(equations: &[Equation]) -> Vec<Found> {
    let mut lists = grouped(equations);
    let is_numbered =
        |list: &Listed| list.equations.iter().any(|equation| list.place(&equation.name.indices).is_some());
    lists.retain(|list| is_numbered(list) || list.name.shape == Some(Shape::Weights));
    if !lists.iter().any(Listed::is_matrix) {
        return Vec::new();
    }
    let formulas: Vec<Expr> =
        equations.iter().filter_map(|equation| equation.definition().value.ok()).collect();
    let used: HashSet<String> =
        formulas.iter().flat_map(Expr::names).map(|(name, _)| name.to_owned()).collect();
    // Beside `a^I` and `a^E`, a plain `a_{43}` that their entries use is only a name for a number.
    let with_role: Vec<_> = lists.iter().filter_map(|list| list.name.role.and(list.name.shape)).collect();
    let is_helper = |list: &Listed| {
        let is_outranked = list.name.shape.is_some_and(|shape| with_role.contains(&shape))
            || (list.name.shape == Some(Shape::Abscissae) && !with_role.is_empty());
        list.name.role.is_none()
            && is_outranked
            && list.equations.iter().all(|one| used.contains(&one.name.name()))
    };
    lists.retain(|list| !is_helper(list));

    let entries: Vec<Result<Entries>> = lists.iter().map(|list| list.entries(&used)).collect();
    let indices = |k: usize| entries[k].iter().flat_map(Entries::keys).flatten().copied();
    let first = (0..lists.len()).flat_map(indices).min().unwrap_or(1).min(1);
    let found = |(k, list): (usize, &Listed)| {
        let is_kin = |&other: &usize| {
            (lists[other].name.role, &lists[other].name.mark) == (list.name.role, &list.name.mark)
        };
        let last = (0..lists.len()).filter(is_kin).flat_map(indices).max().unwrap_or(first);
        let content = match &entries[k] {
            Ok(entries) => content(list, entries, first..=last)?,
            Err(error) => Content::Unknown { error: error.clone(), whole: false },
        };
        Some(Found { name: list.base.to_owned(), content, span: list.span() })
    };
    lists.iter().enumerate().filter_map(found).collect()
}

/// `None` for a c with gaps, which claims nothing.
fn content(list: &Listed, entries: &Entries, stages: std::ops::RangeInclusive<usize>) -> Option<Content> {
    let row = |before: &[usize]| {
        let entry = |j| entries.get(&[before, &[j]].concat()).cloned().unwrap_or_else(Expr::zero);
        Row { entries: stages.clone().map(entry).collect(), span: list.span() }
    };
    if list.is_matrix() {
        let rows: Vec<Row> = stages.clone().map(|i| row(&[i])).collect();
        return Some(Content::Grid(Grid { abscissae: Some(false), ..Grid::of_rows(&rows) }));
    }
    let is_whole = stages.clone().skip(1).all(|j| entries.contains_key(&vec![j]));
    (is_whole || list.name.shape != Some(Shape::Abscissae)).then(|| Content::Vector(row(&[])))
}
