//! Finds a positive definite member of a space of block-diagonal matrices, or one of its orthogonal complement.
//! At most one of the two exists.
//!
//! The programme is: maximise t with S = F(x) − tI ⪰ 0 and trace F(x) = 1. Its dual minimises λ over X ⪰ 0 of trace
//! 1 with X − λI orthogonal to the space. Both start strictly feasible, and follow the central path with the scaling
//! of Nesterov and Todd and the corrector of Mehrotra. The space itself is rescaled at each step, so that X and S
//! are one diagonal matrix and no system is ill-conditioned, however small the margin.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use std::f64::consts::SQRT_2;

/// Margins below this are rounding noise.
const NOISE: f64 = 1e-15;
const MAX_STEPS: usize = 70;

pub(crate) type Blocks = Vec<DMatrix<f64>>;

pub(crate) enum Separation {
    /// Coordinates of a positive definite member.
    Inside(DVector<f64>),
    /// A positive definite matrix that is orthogonal to every member.
    Outside(Blocks),
    /// Neither has a margin that floats can see. The coordinates are those of the most nearly definite member.
    Edge(DVector<f64>),
}

/// The lower triangles as one vector, weighted so that scalar products are kept.
fn packed(blocks: &[DMatrix<f64>]) -> DVector<f64> {
    let mut entries = Vec::with_capacity(blocks.iter().map(DMatrix::len).sum());
    for block in blocks {
        triangle(block.nrows())
            .for_each(|(i, j)| entries.push((block[(i, j)] + block[(j, i)]) * weight(i, j) / 2.0));
    }
    DVector::from_vec(entries)
}

fn unpacked(vector: &DVector<f64>, sizes: &[usize]) -> Blocks {
    let mut entries = vector.iter();
    let block = |&size: &usize| {
        let mut block = DMatrix::zeros(size, size);
        for ((i, j), entry) in triangle(size).zip(&mut entries) {
            (block[(i, j)], block[(j, i)]) = (entry / weight(i, j), entry / weight(i, j));
        }
        block
    };
    sizes.iter().map(block).collect()
}

fn triangle(size: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)))
}

fn weight(i: usize, j: usize) -> f64 {
    if i == j { 1.0 } else { SQRT_2 }
}

/// B ↦ GᵀBG as a matrix that acts on packed blocks of this size.
fn on_packed(g: &DMatrix<f64>, size: usize) -> DMatrix<f64> {
    let transposed = g.transpose();
    let rows: Vec<&[f64]> = transposed.as_slice().chunks(g.nrows()).collect();
    let mut entries = Vec::with_capacity(size * size);
    for (p, q) in triangle(g.nrows()) {
        for i in 0..g.nrows() {
            let (left, right, scale) = (rows[p][i], rows[q][i], weight(p, q) / 2.0);
            let below = rows[q][..i].iter().zip(&rows[p][..i]);
            entries.extend(below.map(|(x, y)| (left * x + right * y) * SQRT_2 * scale));
            entries.push(2.0 * left * right * scale);
        }
    }
    DMatrix::from_vec(size, size, entries)
}

/// The least eigenvalue of the symmetric part.
pub(crate) fn least_eigenvalue(block: &DMatrix<f64>) -> f64 {
    match block.iter().all(|entry| entry.is_finite()) {
        true if block.len() == 1 => block[0],
        true => ((block + block.transpose()) / 2.0).symmetric_eigenvalues().min(),
        false => f64::NEG_INFINITY,
    }
}

/// The directions in which S may move.
struct Directions {
    /// Packed and scaled, a column each.
    columns: DMatrix<f64>,
    /// What each column changes in x and, in the last row, in t.
    effects: DMatrix<f64>,
}

impl Directions {
    /// The Cholesky factor of the columns' Gram matrix, after they have been made orthonormal if they need it.
    fn factor(&mut self) -> Option<Cholesky<f64, Dyn>> {
        for _ in 0..3 {
            let gram = self.columns.transpose() * &self.columns;
            let lengths = gram.diagonal().map(f64::sqrt);
            let factor = gram.clone().cholesky();
            let independence =
                factor.as_ref().map_or(0.0, |l| l.l_dirty().diagonal().component_div(&lengths).min());
            let change = match factor {
                Some(factor) if independence > 2e-3 => return Some(factor),
                Some(factor) if independence > 1e-7 => factor
                    .l()
                    .solve_lower_triangular(&DMatrix::identity(gram.nrows(), gram.nrows()))?
                    .transpose(),
                // Some directions change nothing, and are dropped.
                _ => {
                    let eigen = gram.try_symmetric_eigen(f64::EPSILON, 100 * lengths.len())?;
                    let least = 1e-14 * eigen.eigenvalues.max();
                    let kept: Vec<_> = (0..lengths.len()).filter(|&k| eigen.eigenvalues[k] > least).collect();
                    eigen.eigenvectors.select_columns(&kept)
                }
            };
            (self.columns, self.effects) = (&self.columns * &change, &self.effects * &change);
        }
        None
    }

    /// The combination of the columns that is nearest to the target, refined once.
    fn nearest(&self, factor: &Cholesky<f64, Dyn>, target: &DVector<f64>) -> DVector<f64> {
        let rough = factor.solve(&self.columns.tr_mul(target));
        factor.solve(&self.columns.tr_mul(&(target - &self.columns * &rough))) + rough
    }

    /// Replaces each block B of each column by GᵀBG.
    fn transform(&mut self, changes: &[DMatrix<f64>]) {
        let mut first = 0;
        for g in changes {
            let size = g.nrows() * (g.nrows() + 1) / 2;
            let mut rows = self.columns.rows_mut(first, size);
            match size {
                1 => rows *= g[0] * g[0],
                _ => rows.copy_from(&(on_packed(g, size) * &rows)),
            }
            first += size;
        }
    }
}

struct Path {
    sizes: Vec<usize>,
    directions: Directions,
    /// x, and then t.
    position: DVector<f64>,
    /// The diagonal of V = RᵀSR, block by block.
    diagonal: Vec<DVector<f64>>,
    /// R, with X = RVRᵀ.
    scaling: Blocks,
}

impl Path {
    fn start(basis: &[Blocks]) -> Option<Self> {
        let sizes: Vec<usize> = basis.first()?.iter().map(DMatrix::nrows).collect();
        let scaling: Blocks = sizes.iter().map(|&size| DMatrix::identity(size, size)).collect();
        let members = DMatrix::from_columns(&basis.iter().map(|blocks| packed(blocks)).collect::<Vec<_>>());
        let (identity, count) = (packed(&scaling), basis.len());
        let traces = members.tr_mul(&identity);
        let pivot = members.iter().all(|entry| entry.is_finite()).then(|| traces.iamax())?;
        // The pivot's member restores the trace along the other directions, and its own column moves t.
        let mut effects = DMatrix::identity(count + 1, count);
        effects.set_row(pivot, &(traces.transpose() / -traces[pivot]));
        (effects[(pivot, pivot)], effects[(count, pivot)]) = (0.0, 1.0);
        let members = members.insert_column(count, 0.0)
            - &identity * DVector::from_fn(count + 1, |k, _| f64::from(k == count)).transpose();
        let mut directions = Directions { columns: &members * &effects, effects };
        let mut position = DVector::zeros(count + 1);
        position[pivot] = Some(1.0 / traces[pivot]).filter(|size| size.is_finite())?;

        let factor = directions.factor()?;
        position -= &directions.effects * directions.nearest(&factor, &(&members * &position));
        let slack = |position: &DVector<f64>| unpacked(&(&members * position), &sizes);
        let share = 1.0 / sizes.iter().sum::<usize>() as f64;
        position[count] += 2.0 * slack(&position).iter().map(least_eigenvalue).fold(-0.01 * share, f64::min);
        let (s, x): (Blocks, Blocks) = (slack(&position), scaling.iter().map(|unit| unit * share).collect());
        let mut path = Self { sizes, directions, position, diagonal: Vec::new(), scaling };
        path.rescale(&s, x).map(|()| path)
    }

    /// Changes the basis of each block so that S and X become the same diagonal matrix.
    fn rescale(&mut self, s: &Blocks, x: Blocks) -> Option<()> {
        let balance = |(s, mut x): (&DMatrix<f64>, DMatrix<f64>)| {
            // Most blocks are single numbers.
            if x.len() == 1 {
                let root = x[0].sqrt();
                let diagonal = Some((root * s[0] * root).sqrt()).filter(|v| v.is_finite() && *v > 0.0)?;
                x[0] = root * diagonal.powf(-0.5);
                return Some((x, DVector::from_element(1, diagonal)));
            }
            let root = x.cholesky()?.unpack();
            let product = Some(root.tr_mul(s) * &root).filter(|all| all.iter().all(|x| x.is_finite()))?;
            let eigen = product.try_symmetric_eigen(f64::EPSILON, 100 * s.nrows())?;
            let diagonal = (eigen.eigenvalues.min() > 0.0).then(|| eigen.eigenvalues.map(f64::sqrt))?;
            Some((
                root * eigen.eigenvectors * DMatrix::from_diagonal(&diagonal.map(|v| v.powf(-0.5))),
                diagonal,
            ))
        };
        let changes: Blocks;
        (changes, self.diagonal) = s.iter().zip(x).map(balance).collect::<Option<_>>()?;
        self.directions.transform(&changes);
        self.scaling.iter_mut().zip(changes).for_each(|(scaling, change)| *scaling *= change);
        Some(())
    }

    /// V after this share of the longest step along `change` that keeps it definite, at most the whole step.
    fn moved(&self, change: &Blocks, share: f64) -> (Blocks, f64) {
        let pairs = || self.diagonal.iter().zip(change);
        let relative = pairs().map(|(v, block)| block.map_with_location(|i, j, x| x / (v[i] * v[j]).sqrt()));
        let length = -share / relative.map(|block| least_eigenvalue(&block)).fold(-share, f64::min);
        let moved = pairs().map(|(v, block)| {
            block.map_with_location(|i, j, x| x * length + if i == j { v[i] } else { 0.0 })
        });
        (moved.collect(), length)
    }

    fn gap(&self) -> f64 {
        self.diagonal.iter().map(DVector::norm_squared).sum()
    }

    fn step(&mut self) -> Option<()> {
        let factor = self.directions.factor()?;
        // The changes of S and X are the two orthogonal parts of the wanted change of their sum.
        let split = |wanted: Blocks| {
            let wanted = packed(&wanted);
            let amounts = self.directions.nearest(&factor, &wanted);
            let along = &self.directions.columns * &amounts;
            (unpacked(&along, &self.sizes), unpacked(&(wanted - along), &self.sizes), amounts)
        };
        let (ds, dx, _) = split(self.diagonal.iter().map(|v| -DMatrix::from_diagonal(v)).collect());
        let left = packed(&self.moved(&ds, 1.0).0).dot(&packed(&self.moved(&dx, 1.0).0)) / self.gap();
        let target = left.powi(2).clamp(0.02, 1.0) * self.gap() / self.sizes.iter().sum::<usize>() as f64;
        let corrected = self.diagonal.iter().zip(ds.iter().zip(&dx)).map(|(v, (ds, dx))| {
            (ds * dx + dx * ds).map_with_location(|i, j, second_order| {
                (if i == j { 2.0 * (target - v[i] * v[i]) } else { 0.0 } - second_order) / (v[i] + v[j])
            })
        });
        let (ds, dx, amounts) = split(corrected.collect());
        let ((s, length), (x, _)) = (self.moved(&ds, 0.9), self.moved(&dx, 0.9));
        self.position += &self.directions.effects * amounts * length;
        self.rescale(&s, x)
    }
}

/// Separates the span of `basis` from the cone, and stops as soon as one side has a fair share of its best margin.
pub(crate) fn separate(basis: &[Blocks]) -> Separation {
    let count = basis.len();
    let Some(mut path) = Path::start(basis) else { return Separation::Edge(DVector::zeros(count)) };
    for _ in 0..MAX_STEPS {
        let (lower, gap) = (path.position[count], path.gap());
        if lower > NOISE.max(gap / 4.0) {
            return Separation::Inside(path.position.remove_row(count));
        } else if -(lower + gap) > NOISE.max(gap / 4.0) {
            let block = |(r, v): (&DMatrix<f64>, &DVector<f64>)| {
                r * DMatrix::from_diagonal(v) * r.transpose()
                    - DMatrix::identity(v.len(), v.len()) * (lower + gap)
            };
            return Separation::Outside(path.scaling.iter().zip(&path.diagonal).map(block).collect());
        } else if gap < NOISE || path.step().is_none() {
            break;
        }
    }
    Separation::Edge(path.position.remove_row(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The span of [[1, s], [s, 1]] and diag(1, −1) has a definite member exactly when |s| < 1.
    fn pencil(s: f64) -> Vec<Blocks> {
        let member = |square: [f64; 4], single: f64| {
            vec![DMatrix::from_row_slice(2, 2, &square), DMatrix::from_element(1, 1, single)]
        };
        vec![member([1.0, s, s, 1.0], 2.0), member([1.0, 0.0, 0.0, -1.0], 0.5)]
    }

    #[test]
    fn both_sides_of_a_narrow_boundary_are_told_apart() {
        for margin in [0.5, 1e-6, 1e-12] {
            let basis = pencil(1.0 - margin);
            let Separation::Inside(x) = separate(&basis) else { panic!("no member at {margin}") };
            assert!((0..2).all(|k| least_eigenvalue(&(&basis[0][k] * x[0] + &basis[1][k] * x[1])) > 0.0));

            let basis = pencil(1.0 + margin);
            let Separation::Outside(dual) = separate(&basis) else { panic!("no separator at {margin}") };
            assert!(dual.iter().all(|block| least_eigenvalue(block) > 0.0));
            assert!(basis.iter().all(|member| packed(member).dot(&packed(&dual)).abs() < 1e-14));
        }
        assert!(matches!(separate(&pencil(1.0)), Separation::Edge(_)));
    }

    #[test]
    fn repeated_members_and_bad_numbers_do_no_harm() {
        assert!(matches!(separate(&[pencil(0.5), pencil(0.5)].concat()), Separation::Inside(_)));
        assert!(matches!(separate(&pencil(f64::NAN)), Separation::Edge(_)));
    }
}
