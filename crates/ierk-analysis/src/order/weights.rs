//! The elementary weights Φ(t), over any ring.

use crate::Trees;
use ierk_exact::Ring;
use ierk_family::Tableau;

/// Computes Φ(t) tree by tree, and each subtree only once.
#[derive(Clone, Debug)]
pub struct ElementaryWeights<T> {
    /// Per colour: the rows of the matrix, without the zeros at their ends, and the weights.
    parts: Vec<(Vec<Vec<T>>, Vec<T>)>,
    /// Per tree: its part's matrix times the product of its forest. Empty until needed.
    branches: Vec<Vec<T>>,
    /// Per forest: the elementwise product of its branches. Empty until needed.
    products: Vec<Vec<T>>,
}

impl<T: Ring> ElementaryWeights<T> {
    /// Starts with nothing computed. All later calls must pass the same trees, with one colour per part.
    pub fn new(tableau: Tableau<T>) -> Self {
        let ones = vec![T::one(); tableau.stages()];
        let trimmed =
            |row: &Vec<T>| row[..row.iter().rposition(|x| !x.is_zero()).map_or(0, |last| last + 1)].to_vec();
        let parts =
            tableau.parts().map(|(_, part)| (part.a.iter().map(trimmed).collect(), part.b.clone())).collect();
        Self { parts, branches: Vec::new(), products: vec![ones] }
    }

    /// Φ(t) for the tree with this index. The order condition is Φ(t) = 1/γ(t).
    pub fn weight(&mut self, trees: &Trees, index: usize) -> T {
        let tree = trees.tree(index);
        // Most forests belong to the highest order and are never a subtree, so this one is not kept.
        let product = self.product(trees, tree.forest);
        self.parts.get(tree.colour).map_or_else(T::zero, |(_, weights)| T::dot(weights, &product))
    }

    /// The vector over the stages that the weights multiply, for a tree with this forest below its root.
    pub fn product(&mut self, trees: &Trees, forest: usize) -> Vec<T> {
        let Some((first, rest)) = trees.split(forest) else { return self.products[0].clone() };
        self.keep_branch(trees, first);
        if rest == 0 {
            return self.branches[first].clone();
        }
        self.keep_product(trees, rest);
        let times = |(x, y): (&T, &T)| if x.is_zero() { T::zero() } else { x.times(y) };
        self.branches[first].iter().zip(&self.products[rest]).map(times).collect()
    }

    fn keep_product(&mut self, trees: &Trees, forest: usize) {
        if slot(&mut self.products, forest).is_empty() {
            self.products[forest] = self.product(trees, forest);
        }
    }

    fn keep_branch(&mut self, trees: &Trees, index: usize) {
        if slot(&mut self.branches, index).is_empty() {
            let tree = trees.tree(index);
            self.keep_product(trees, tree.forest);
            let rows = self.parts.get(tree.colour).map_or(&[][..], |(rows, _)| rows).iter();
            self.branches[index] = rows.map(|row| T::dot(row, &self.products[tree.forest])).collect();
        }
    }
}

fn slot<T: Clone>(store: &mut Vec<Vec<T>>, index: usize) -> &[T] {
    if store.len() <= index {
        store.resize(index + 1, Vec::new());
    }
    &store[index]
}
