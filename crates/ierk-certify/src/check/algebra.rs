//! The exact linear algebra of the checkers. Both routines clear denominators and then eliminate as Bareiss does,
//! dividing by the previous pivot, so that whole numbers stay whole.

use crate::{Matrix, matrix};
use ierk_exact::{Real, Ring};

fn eliminate(row: &mut [Real], pivot_row: &[Real], column: usize, previous: &Real) {
    let factor = row[column].clone();
    for (entry, above) in row.iter_mut().zip(pivot_row) {
        *entry = (&*entry * &pivot_row[column] - &factor * above) / previous;
    }
}

/// The rank of the symmetric part, if it is semi-definite: eliminate while some diagonal entry is positive, and all
/// that is left must be zero.
pub(super) fn semidefinite_rank(square: &Matrix) -> Option<usize> {
    let (size, scale) = (square.len(), Real::common_denominator(square.iter().flatten()));
    let mut rows = matrix(size, size, |i, j| (&square[i][j] + &square[j][i]) * &scale);
    let mut previous = Real::one();
    while let Some(k) = (0..rows.len()).find(|&k| rows[k][k].sign().is_gt()) {
        let mut pivot_row = rows.remove(k);
        for row in &mut rows {
            eliminate(row, &pivot_row, k, &previous);
            row.remove(k);
        }
        previous = pivot_row.swap_remove(k);
    }
    rows.iter().flatten().all(Ring::is_zero).then_some(size - rows.len())
}

/// A vector x and a number s ≠ 0 with `square`·x = s·`right`, unless the matrix is singular.
pub(super) fn solve(square: &Matrix, right: &[Real]) -> Option<(Vec<Real>, Real)> {
    let (size, scale) = (square.len(), Real::common_denominator(square.iter().flatten()));
    let mut rows = matrix(size, size + 1, |i, j| square[i].get(j).unwrap_or(&right[i]) * &scale);
    let mut previous = Real::one();
    for k in 0..size {
        let pivot_row = rows.remove((k..size).find(|&i| !rows[i][k].is_zero())?);
        rows.iter_mut().for_each(|row| eliminate(row, &pivot_row, k, &previous));
        previous = pivot_row[k].clone();
        rows.insert(k, pivot_row);
    }
    Some((rows.into_iter().filter_map(|mut row| row.pop()).collect(), previous))
}
