//! Order conditions in the notation of Table 1 of Liao, Wang and Wen, where a hat marks the explicit part.

use crate::Trees;
use ierk_exact::{Notation, Real};
use ierk_family::Role;
use serde::Serialize;

/// The condition of one tree, such as `b̂ᵀ[c⊙(Ac)] = 1/8`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Condition {
    /// The number of nodes of its tree.
    pub order: usize,
    /// The condition as plain text.
    pub text: String,
    /// The condition as LaTeX mathematics.
    pub latex: String,
    /// The only part whose coefficients occur in it; `None` for a coupling condition.
    pub part: Option<Role>,
}

/// The conditions of one order for a pair of parts with the same row sums.
///
/// ```
/// let texts: Vec<String> = ierk_analysis::conditions(2).into_iter().map(|condition| condition.text).collect();
/// assert_eq!(texts, ["bᵀc = 1/2", "b̂ᵀc = 1/2"]);
/// ```
pub fn conditions(order: usize) -> Vec<Condition> {
    let trees = Trees::new(2, true, order);
    let speller = Speller { trees: &trees, roles: &[Role::Implicit, Role::Explicit], shared_abscissae: true };
    trees.of_order(order).map(|index| speller.condition(index, order)).collect()
}

pub(super) struct Speller<'a> {
    pub(super) trees: &'a Trees,
    /// The role of each colour.
    pub(super) roles: &'a [Role],
    /// Whether one c serves both parts.
    pub(super) shared_abscissae: bool,
}

impl Speller<'_> {
    pub(super) fn condition(&self, index: usize, order: usize) -> Condition {
        let tree = self.trees.tree(index);
        let spell = |notation: Notation| {
            let latex = notation == Notation::Latex;
            let operand = match self.factors(tree.forest, notation) {
                factors if factors.is_empty() => if latex { r"\mathbf{1}" } else { "1" }.to_owned(),
                factors => product(&factors, notation),
            };
            let weights = self.symbol(0, tree.colour, notation);
            let value = Real::ratio(1, tree.density as i64).spelled(notation);
            format!("{weights}{}{operand} = {value}", if latex { "^{T} " } else { "ᵀ" })
        };
        let below = self
            .all_below(tree.forest, &|colour, leaf| colour == tree.colour || (leaf && self.shared_abscissae));
        let part = below.then(|| self.roles[tree.colour]);
        Condition { order, text: spell(Notation::Text), latex: spell(Notation::Latex), part }
    }

    /// Whether the tree is the one that stands for all that differ from it only in the colours of leaves.
    pub(super) fn is_representative(&self, index: usize) -> bool {
        !self.shared_abscissae
            || self.all_below(self.trees.tree(index).forest, &|colour, leaf| !leaf || colour == 0)
    }

    fn all_below(&self, forest: usize, holds: &impl Fn(usize, bool) -> bool) -> bool {
        let mut members = self.trees.members(forest).map(|index| self.trees.tree(index));
        members.all(|tree| holds(tree.colour, tree.forest == 0) && self.all_below(tree.forest, holds))
    }

    /// The weights (0), the matrix (1) or the abscissae (2) of a colour.
    fn symbol(&self, kind: usize, colour: usize, notation: Notation) -> &'static str {
        match (notation, colour) {
            (Notation::Latex, 0) => [r"\mathbf{b}", "A", r"\mathbf{c}"][kind],
            (Notation::Latex, _) => [r"\hat{\mathbf{b}}", r"\widehat{A}", r"\hat{\mathbf{c}}"][kind],
            (_, 0) => ["b", "A", "c"][kind],
            _ => ["b̂", "Â", "ĉ"][kind],
        }
    }

    /// The factors of a forest's elementwise product, each with whether it needs brackets beside others.
    fn factors(&self, forest: usize, notation: Notation) -> Vec<(String, bool)> {
        let mut members: Vec<usize> = self.trees.members(forest).collect();
        members.reverse();
        let factor = |equal: &[usize]| {
            let (branch, leaf) = (self.branch(equal[0], notation), self.trees.tree(equal[0]).forest == 0);
            let base = if leaf { branch.clone() } else { format!("({branch})") };
            match equal.len() {
                1 => (branch, !leaf),
                count if notation == Notation::Latex => (format!("{base}^{{.{count}}}"), false),
                count => (notation.power(&base, count), false),
            }
        };
        members.chunk_by(|x, y| x == y).map(factor).collect()
    }

    fn branch(&self, index: usize, notation: Notation) -> String {
        let (mut tree, mut power) = (self.trees.tree(index), 1);
        if tree.forest == 0 {
            return self.symbol(2, tree.colour, notation).to_owned();
        }
        while let Some((only, 0)) = self.trees.split(tree.forest)
            && let child = self.trees.tree(only)
            && (child.colour == tree.colour && child.forest > 0)
        {
            (tree, power) = (child, power + 1);
        }
        let matrix = notation.power(self.symbol(1, tree.colour, notation), power);
        let space = if notation == Notation::Latex { " " } else { "" };
        format!("{matrix}{space}{}", product(&self.factors(tree.forest, notation), notation))
    }
}

fn product(factors: &[(String, bool)], notation: Notation) -> String {
    if let [(only, _)] = factors {
        return only.clone();
    }
    let each =
        factors.iter().map(|(text, compound)| if *compound { format!("({text})") } else { text.clone() });
    let sign = if notation == Notation::Latex { r" \odot " } else { "⊙" };
    format!("[{}]", each.collect::<Vec<_>>().join(sign))
}
