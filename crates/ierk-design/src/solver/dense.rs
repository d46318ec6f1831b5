//! The dense linear algebra of a Newton step, on columns that are padded to whole blocks of lanes.
//!
//! Every sum runs in a fixed order and no multiplication is fused, so every instruction set gives the same bits.

use std::array::from_fn;

use multiversion::multiversion;
use nalgebra::{Cholesky, DMatrix, Dyn};

use crate::tape::LANES;

type Block = [f64; LANES];

/// The scalar product over the length of `right`, in four interleaved sums.
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left_blocks, left_rest), (right_blocks, right_rest)) =
        (left[..right.len()].as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (x, y) in left_blocks.iter().zip(right_blocks) {
        sums = from_fn(|lane| sums[lane] + x[lane] * y[lane]);
    }
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(x, y)| x * y).sum::<f64>()
}

#[inline(always)]
fn add(sums: &mut Block, factor: f64, block: &Block) {
    for (sum, entry) in sums.iter_mut().zip(block) {
        *sum += factor * entry;
    }
}

/// The sum of the vectors times their factors.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn combine(factors: &[f64], vectors: &[&[f64]]) -> Vec<f64> {
    let mut result = vec![0.0; vectors[0].len()];
    for (block, entries) in result.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let mut sums = [0.0; LANES];
        for (&factor, vector) in factors.iter().zip(vectors) {
            add(&mut sums, factor, &vector.as_chunks::<LANES>().0[block]);
        }
        *entries = sums;
    }
    result
}

/// Adds `weight·v·vᵀ` to the lower triangle, for each pair.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn add_outer_products(matrix: &mut [f64], width: usize, vectors: &[(f64, &[f64])]) {
    /// So many vectors stay in the first cache together.
    const BATCH: usize = 64;
    let (blocks, columns) = (width / LANES, matrix.len() / width);
    let matrix = matrix.as_chunks_mut::<LANES>().0;
    let mut packed: Vec<Block> = Vec::new();
    let mut factors: Vec<Block> = Vec::new();
    for batch in vectors.chunks(BATCH) {
        packed.clear();
        for block in 0..blocks {
            packed.extend(batch.iter().map(|(_, vector)| vector.as_chunks::<LANES>().0[block]));
        }
        let panel = |block: usize| &packed[block * batch.len()..][..batch.len()];
        let filled: Vec<bool> =
            (0..blocks).map(|block| panel(block).as_flattened().iter().any(|&x| x != 0.0)).collect();
        for across in (0..blocks).filter(|&block| filled[block]) {
            factors.clear();
            factors.extend(batch.iter().zip(panel(across)).map(|((weight, _), own)| own.map(|x| weight * x)));
            for down in (across..blocks).filter(|&block| filled[block]) {
                for lane in 0..LANES.min(columns - across * LANES) {
                    let entries = &mut matrix[(across * LANES + lane) * blocks + down];
                    let mut sums = *entries;
                    for (factors, block) in factors.iter().zip(panel(down)) {
                        add(&mut sums, factors[lane], block);
                    }
                    *entries = sums;
                }
            }
        }
    }
}

/// The factor of `matrix + damping·I`, of which only the lower triangle is read. `None` unless that is definite.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn cholesky(matrix: &[f64], width: usize, damping: f64) -> Option<Cholesky<f64, Dyn>> {
    let size = matrix.len() / width;
    // One panel holds a block of rows of the factor, column by column.
    let mut panels: Vec<Vec<Block>> = (0..width / LANES).map(|_| Vec::with_capacity(size)).collect();
    let (mut factor, mut row) = (DMatrix::zeros(size, size), Vec::new());
    for (index, column) in matrix.chunks(width).enumerate() {
        let (first, lane) = (index / LANES, index % LANES);
        row.clear();
        row.extend(panels[first].iter().map(|block| -block[lane]));
        let mut pivot = 0.0;
        for (block, panel) in panels.iter_mut().enumerate().skip(first) {
            let mut sums = column.as_chunks::<LANES>().0[block];
            if block == first {
                sums[..lane].fill(0.0);
                sums[lane] += damping;
            }
            for (&factor, earlier) in row.iter().zip(panel.iter()) {
                add(&mut sums, factor, earlier);
            }
            if block == first {
                sums[..lane].fill(0.0);
                pivot = Some(sums[lane].sqrt()).filter(|&root| root > 0.0)?;
            }
            panel.push(sums.map(|sum| sum / pivot));
        }
        panels[first][index][lane] = pivot;
        for (down, entry) in factor.column_mut(index).as_mut_slice().iter_mut().enumerate().skip(index) {
            *entry = panels[down / LANES][index][down % LANES];
        }
    }
    Some(Cholesky::pack_dirty(factor))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outer_products_and_their_factor_match_nalgebra_across_blocks_and_batches() {
        let (size, width) = (LANES + 3, 2 * LANES);
        let entry =
            |k: usize, i: usize| if i < size { ((k * k + 7 * i * k + i) % 11) as f64 - 5.0 } else { 0.0 };
        let vectors: Vec<Vec<f64>> = (0..70).map(|k| (0..width).map(|i| entry(k, i)).collect()).collect();
        let mut matrix = vec![0.0; size * width];
        add_outer_products(&mut matrix, width, &vectors.iter().map(|v| (2.0, &v[..])).collect::<Vec<_>>());

        let rows = DMatrix::from_fn(70, size, entry);
        let expected = rows.tr_mul(&rows) * 2.0 + DMatrix::identity(size, size) * 3.0;
        assert_eq!(cholesky(&matrix, width, 3.0).unwrap().l(), expected.cholesky().unwrap().l());
        assert!(cholesky(&matrix, width, -1e6).is_none());
    }
}
