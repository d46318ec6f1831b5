//! Fraction-free elimination (Bareiss). Every entry along the way is a minor of the matrix, so none is larger
//! than it must be, and entries may be numbers or polynomials.

use crate::{Poly, Ring};

fn updated(entry: &Poly, pivot: &Poly, left: &Poly, above: &Poly, previous: Option<&Poly>) -> Poly {
    let cross = entry.times(pivot).minus(&left.times(above));
    previous.map(|previous| cross.divided(previous)).unwrap_or(cross)
}

/// Symmetric elimination with diagonal pivots, as far as acceptable ones are found.
#[derive(Clone, Debug)]
pub struct Elimination {
    /// The lower triangle. An entry is frozen once its row or column has been a pivot.
    entries: Vec<Vec<Poly>>,
    pivots: Vec<usize>,
    remaining: Vec<usize>,
}

impl Elimination {
    /// Eliminates a symmetric matrix, each time with the first remaining diagonal entry that `accept` takes.
    pub fn new(matrix: &[Vec<Poly>], accept: impl Fn(&Poly) -> bool) -> Self {
        let entries = matrix.iter().enumerate().map(|(i, row)| row[..=i].to_vec()).collect();
        let mut state = Self { entries, pivots: Vec::new(), remaining: (0..matrix.len()).collect() };
        while let Some(position) = state.remaining.iter().position(|&i| accept(state.entry(i, i))) {
            let pivot = state.remaining.remove(position);
            for (count, &i) in state.remaining.iter().enumerate() {
                for &j in &state.remaining[..=count] {
                    let (left, above) = (state.entry(i, pivot), state.entry(j, pivot));
                    let value = updated(
                        state.entry(i, j),
                        state.entry(pivot, pivot),
                        left,
                        above,
                        state.last_minor(),
                    );
                    state.entries[i][j] = value;
                }
            }
            state.pivots.push(pivot);
        }
        state
    }

    /// The minor on the rows and columns of the earlier pivots, bordered by row `i` and column `j`.
    pub fn entry(&self, i: usize, j: usize) -> &Poly {
        &self.entries[i.max(j)][i.min(j)]
    }

    /// The indices of the pivots, in the order taken.
    pub fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The other indices, ascending.
    pub fn remaining(&self) -> &[usize] {
        &self.remaining
    }

    /// The principal minor on all the pivots, if there is one.
    pub fn last_minor(&self) -> Option<&Poly> {
        self.pivots.last().map(|&pivot| self.entry(pivot, pivot))
    }

    /// All leading minors, if every index was a pivot in its turn.
    pub fn leading_minors(&self) -> Option<Vec<Poly>> {
        let in_turn = self.pivots.iter().copied().eq(0..self.entries.len());
        in_turn.then(|| self.pivots.iter().map(|&k| self.entry(k, k).clone()).collect())
    }

    /// The positions in the lower triangle of what is left: the Schur complement times the last minor.
    pub fn rest(&self) -> impl Iterator<Item = (usize, usize)> {
        self.remaining
            .iter()
            .flat_map(|&i| self.remaining.iter().filter(move |&&j| j <= i).map(move |&j| (i, j)))
    }
}

/// The determinants of the leading blocks of a square matrix, smallest first.
pub fn leading_minors(matrix: &[Vec<Poly>]) -> Vec<Poly> {
    let size = matrix.len();
    let symmetric = (0..size).all(|i| (0..i).all(|j| matrix[i][j] == matrix[j][i]));
    if symmetric && let Some(minors) = Elimination::new(matrix, |entry| !entry.is_zero()).leading_minors() {
        return minors;
    }
    let mut rows = matrix.to_vec();
    let mut minors = vec![Poly::zero(); size];
    let (mut previous, mut negated, mut reach) = (None, false, 0);
    for k in 0..size {
        // Blocks that end above the first usable row have a zero column, and larger ones only change sign.
        let Some(usable) = (k..size).find(|&i| !rows[i][k].is_zero()) else { break };
        rows.swap(k, usable);
        negated ^= usable != k;
        reach = reach.max(usable);
        let pivot_row = std::mem::take(&mut rows[k]);
        if reach == k {
            minors[k] = if negated { pivot_row[k].negated() } else { pivot_row[k].clone() };
        }
        for row in &mut rows[k + 1..] {
            for j in k + 1..size {
                row[j] = updated(&row[j], &pivot_row[k], &row[k], &pivot_row[j], previous.as_ref());
            }
        }
        previous = Some(pivot_row[k].clone());
    }
    minors
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn laplace(rows: &[Vec<i64>], columns: &[usize]) -> i64 {
        let Some((first, others)) = rows.split_first() else { return 1 };
        let term =
            |k: usize| first[columns[k]] * laplace(others, &[&columns[..k], &columns[k + 1..]].concat());
        (0..columns.len()).map(|k| if k % 2 == 0 { term(k) } else { -term(k) }).sum()
    }

    proptest! {
        #![proptest_config(crate::seeded(300))]

        #[test]
        fn minors_agree_with_laplace_expansion(rows in prop::collection::vec(prop::collection::vec(-1_i64..2, 5), 5)) {
            let matrix: Vec<Vec<Poly>> = rows.iter().map(|row| row.iter().map(|&x| Poly::integer(x)).collect()).collect();
            let expected = (1..=5).map(|k| Poly::integer(laplace(&rows[..k], &[0, 1, 2, 3, 4][..k])));
            prop_assert_eq!(leading_minors(&matrix), expected.collect::<Vec<_>>());
        }
    }
}
