//! Coloured rooted trees, stored so that equal subtrees are shared.

use std::collections::HashMap;
use std::ops::Range;

/// A root and the forest below it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The root's colour: the index of a part, the implicit one first.
    pub colour: usize,
    /// The index of the forest of its children.
    pub forest: usize,
    /// The density γ.
    pub density: u64,
    /// The symmetry σ.
    pub symmetry: u64,
}

/// A multiset of trees: one tree, and a smaller forest with no later tree. Forest 0 is the empty one.
#[derive(Clone, Copy, Debug)]
struct Forest {
    first: usize,
    rest: usize,
    /// How often `first` occurs.
    repeats: u32,
    nodes: u32,
    density: u64,
    symmetry: u64,
}

/// All coloured rooted trees up to some order. A tree or forest refers only to earlier ones.
///
/// ```
/// let trees = ierk_analysis::Trees::new(2, false, 4);
/// assert_eq!([1, 2, 3, 4].map(|order| trees.of_order(order).len()), [2, 4, 14, 52]);
/// ```
#[derive(Clone, Debug)]
pub struct Trees {
    colours: usize,
    merged: bool,
    forests: Vec<Forest>,
    /// `forest_ends[n]` forests have fewer than `n` nodes.
    forest_ends: Vec<usize>,
}

impl Trees {
    /// The trees with at most `order` nodes. With `merged`, every leaf below a root has colour 0, which loses no
    /// condition when the parts have the same row sums.
    pub fn new(colours: usize, merged: bool, order: usize) -> Self {
        let mut trees = Self { colours, merged, forests: Vec::new(), forest_ends: vec![0] };
        trees.grow_to(order);
        trees
    }

    /// The highest order listed.
    pub fn order(&self) -> usize {
        self.forest_ends.len() - 1
    }

    pub(crate) fn grow_to(&mut self, order: usize) {
        for nodes in self.order()..order {
            if nodes == 0 {
                self.forests.push(Forest {
                    first: 0,
                    rest: 0,
                    repeats: 0,
                    nodes: 0,
                    density: 1,
                    symmetry: 1,
                });
            }
            for size in 1..=nodes {
                let firsts = if size == 1 && self.merged { 0..1 } else { self.of_order(size) };
                for first in firsts {
                    self.add_forests(first, nodes - size, nodes as u32);
                }
            }
            self.forest_ends.push(self.forests.len());
        }
    }

    fn add_forests(&mut self, first: usize, other_nodes: usize, nodes: u32) {
        let tree = self.tree(first);
        for rest in self.forests_with(other_nodes) {
            let others = self.forests[rest];
            if others.first > first {
                break;
            }
            let repeats = if others.first == first { others.repeats + 1 } else { 1 };
            let (density, symmetry) =
                (others.density * tree.density, others.symmetry * tree.symmetry * u64::from(repeats));
            self.forests.push(Forest { first, rest, repeats, nodes, density, symmetry });
        }
    }

    /// The indices of the forests with exactly `nodes` nodes, which is less than [`Self::order`].
    pub fn forests_with(&self, nodes: usize) -> Range<usize> {
        self.forest_ends[nodes]..self.forest_ends[nodes + 1]
    }

    /// The indices of the trees with exactly `order` nodes.
    pub fn of_order(&self, order: usize) -> Range<usize> {
        let forests = self.forests_with(order - 1);
        forests.start * self.colours..forests.end * self.colours
    }

    /// The tree with this index, which is `forest * colours + colour`.
    #[inline]
    pub fn tree(&self, index: usize) -> Tree {
        let (forest, colour) = (index / self.colours, index % self.colours);
        let Forest { nodes, density, symmetry, .. } = self.forests[forest];
        Tree { colour, forest, density: density * u64::from(nodes + 1), symmetry }
    }

    /// A forest as its latest tree and the remaining forest; `None` for the empty one.
    pub fn split(&self, forest: usize) -> Option<(usize, usize)> {
        (forest > 0).then(|| (self.forests[forest].first, self.forests[forest].rest))
    }

    /// The trees of a forest, latest first.
    pub fn members(&self, forest: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.split(forest), |&(_, rest)| self.split(rest)).map(|(first, _)| first)
    }

    /// For each tree of this order, the sum of 1/σ² over the fully coloured trees that it stands for.
    /// The squared error norm is the sum of these weights times the squared residuals.
    pub fn error_weights(&self, order: usize) -> Vec<f64> {
        let weight = |tree: Tree| (tree.symmetry as f64).powi(-2);
        let own = self.of_order(order);
        if !self.merged {
            return own.map(|index| weight(self.tree(index))).collect();
        }
        let forests: HashMap<Vec<usize>, usize> =
            (0..self.forest_ends[order]).map(|forest| (self.members(forest).collect(), forest)).collect();
        let full = Self::new(self.colours, false, order);
        let mut images: Vec<usize> = Vec::new();
        let mut weights = vec![0.0; own.len()];
        for tree in (0..full.of_order(order).end).map(|index| full.tree(index)) {
            let image = |child: usize| if child < self.colours { 0 } else { images[child] };
            let mut children: Vec<usize> = full.members(tree.forest).map(image).collect();
            children.sort_unstable_by(|x, y| y.cmp(x));
            let image = forests[&children] * self.colours + tree.colour;
            images.push(image);
            if own.contains(&image) {
                weights[image - own.start] += weight(tree);
            }
        }
        weights
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(trees: &Trees) -> Vec<usize> {
        (1..=trees.order()).map(|order| trees.of_order(order).len()).collect()
    }

    #[test]
    fn the_counts_are_the_known_ones() {
        assert_eq!(counts(&Trees::new(1, false, 10)), [1, 1, 2, 4, 9, 20, 48, 115, 286, 719]);
        assert_eq!(counts(&Trees::new(2, false, 7)), [2, 4, 14, 52, 214, 916, 4116]);
        assert_eq!(counts(&Trees::new(2, true, 6)), [2, 2, 6, 18, 60, 204]);
    }

    #[test]
    fn labellings_add_up_to_cayleys_formula() {
        let trees = Trees::new(2, false, 6);
        let each = || trees.of_order(6).map(|index| trees.tree(index));
        assert_eq!(each().map(|tree| 720 / tree.symmetry).sum::<u64>(), 64 * 6_u64.pow(5));
        assert_eq!(each().map(|tree| 720 / (tree.symmetry * tree.density)).sum::<u64>(), 64 * 120);
    }

    #[test]
    fn merged_trees_carry_the_weight_of_all_their_colourings() {
        // The bushy tree of order 3 stands for leaf colourings with σ = 2, 1 and 2.
        assert_eq!(Trees::new(2, true, 3).error_weights(3), [1.5, 1.5, 2.0, 2.0, 2.0, 2.0]);
    }
}
