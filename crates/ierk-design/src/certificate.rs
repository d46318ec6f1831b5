//! The unknowns of a search among all methods with a certificate: the coefficients, and the certificate itself.
//!
//! The conditions are those of `ierk-certify` for −1 ≤ G″ ≤ 1, written for the differences of neighbouring stages. With
//! E the lower triangular matrix of ones, the multiplier Y becomes P = EᵀYᵀE and a part A becomes E⁻¹AE. The paper's test
//! is then P = D_E with a weight of 1 from each stage to the next, so the matrices are well scaled and a margin means
//! the same in both kinds of search.
//!
//! A point holds the coefficients without the implicit first column, P/4 by rows, and the weights.

use ierk_certify::Certificate;
use ierk_exact::{Field, Real, Ring};
use ierk_family::Role;

use crate::coefficients::{Coefficients, Place, places};
use crate::solver::triangle;

type Matrix<T> = Vec<Vec<T>>;

/// P is larger than the coefficients, and the optimiser damps all unknowns alike.
const MULTIPLIER_UNIT: i64 = 4;

/// What makes a point a certificate.
pub(crate) struct Conditions<T> {
    /// These vanish: Yᵀc = e, and the weights are a unit flow.
    pub(crate) equations: Vec<T>,
    /// The lower triangles of the symmetric parts of Y, Q and Z, which are semi-definite.
    pub(crate) matrices: [Vec<T>; 3],
    /// These are not negative.
    pub(crate) weights: Vec<T>,
    /// The diagonal of P, which bounds the whole certificate.
    pub(crate) sizes: Vec<T>,
}

pub(crate) fn unknowns(stages: usize) -> usize {
    (stages - 1) * (3 * stages - 1)
}

/// The ordered pairs of stages.
fn pairs(stages: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..stages).flat_map(move |from| (0..stages).filter(move |&to| to != from).map(move |to| (from, to)))
}

fn is_unknown(role: Role, column: usize) -> bool {
    role == Role::Explicit || column > 0
}

/// The method at a point. Its row sums are equal.
pub(crate) fn method<T: Ring>(stages: usize, point: &[T]) -> Coefficients<T> {
    let mut unknowns = point.iter().cloned();
    let entry = |at: Place| is_unknown(at.role, at.column).then(|| unknowns.next()).flatten();
    let entries: Vec<T> = places(stages).map(entry).map(|entry| entry.unwrap_or_else(T::zero)).collect();
    let mut method = Coefficients::from_entries(stages, &entries);
    for (implicit, explicit) in method.implicit.iter_mut().zip(&method.explicit) {
        implicit[0] = T::sum(explicit).minus(&T::sum(implicit));
    }
    method
}

/// Puts a method into a point, and keeps the certificate.
pub(crate) fn set_method(point: &mut [f64], method: &Coefficients<f64>) {
    let unknown = places(method.stages()).filter(|at| is_unknown(at.role, at.column));
    point.iter_mut().zip(unknown).for_each(|(value, at)| *value = *method.at(at));
}

/// Puts a proof of `ierk-certify` into a point, unless it is for a form with other stages.
pub(crate) fn set_proof(point: &mut [f64], stages: usize, proof: &Certificate) {
    if proof.weights.len() == stages {
        let (size, y) = (stages - 1, &proof.multiplier);
        let p = |k: usize, l: usize| y[l..].iter().flat_map(|row| &row[k..]).map(Real::to_f64).sum::<f64>();
        let multiplier = (0..size * size).map(|at| p(at / size, at % size) / MULTIPLIER_UNIT as f64);
        let weights = pairs(stages).map(|(from, to)| proof.weights[from][to].to_f64());
        point[stages * size..].iter_mut().zip(multiplier.chain(weights)).for_each(|(x, value)| *x = value);
    }
}

/// The method with nearly the paper's certificate.
pub(crate) fn point(method: &Coefficients<f64>, d_e: &[Vec<f64>]) -> Vec<f64> {
    let stages = method.stages();
    let mut point = vec![0.0; stages * (stages - 1)];
    set_method(&mut point, method);
    point.extend(d_e.concat().iter().map(|entry| entry / MULTIPLIER_UNIT as f64));
    let small = 0.25 / (stages * stages) as f64;
    point.extend(pairs(stages).map(|(from, to)| if to == from + 1 { 1.0 } else { small }));
    point
}

/// E⁻¹AE, for A without its first row and column.
fn in_differences<T: Ring>(part: &[Vec<T>]) -> Matrix<T> {
    let tails: Matrix<T> =
        part.iter().map(|row| (1..row.len()).map(|k| T::sum(&row[k..])).collect()).collect();
    tails.windows(2).map(|rows| rows[1].iter().zip(&rows[0]).map(|(x, y)| x.minus(y)).collect()).collect()
}

fn product<T: Ring>(left: &[&[T]], right: &[Vec<T>]) -> Matrix<T> {
    let columns: Matrix<T> =
        (0..right.len()).map(|k| right.iter().map(|row| row[k].clone()).collect()).collect();
    left.iter().map(|row| columns.iter().map(|column| T::dot(row, column)).collect()).collect()
}

/// For the differences k and l: the sum of `weight(i, j)` over the pairs i < j that span both.
fn spanning<T: Ring>(size: usize, weight: impl Fn(usize, usize) -> T) -> Matrix<T> {
    let mut sums = vec![vec![T::zero(); size]; size];
    for k in 0..size {
        let mut tail = T::zero();
        for l in (k..size).rev() {
            tail = tail.plus(&weight(k, l + 1));
            sums[k][l] = if k == 0 { tail.clone() } else { sums[k - 1][l].plus(&tail) };
            sums[l][k] = sums[k][l].clone();
        }
    }
    sums
}

/// The conditions at the stabiliser `kappa`.
pub(crate) fn conditions<T: Field>(method: &Coefficients<T>, point: &[T], kappa: &T) -> Conditions<T> {
    let (stages, size) = (method.stages(), method.stages() - 1);
    let (multiplier, weights) = point[stages * size..unknowns(stages)].split_at(size * size);
    let multiplier: Vec<T> = multiplier.iter().map(|x| x.times(&T::integer(MULTIPLIER_UNIT))).collect();
    let p: Vec<&[T]> = multiplier.chunks(size).collect();
    let mut w = vec![vec![T::zero(); stages]; stages];
    pairs(stages).zip(weights).for_each(|((from, to), weight)| w[from][to] = weight.clone());
    let both = spanning(size, |i, j| w[i][j].plus(&w[j][i]));
    let net = spanning(size, |i, j| w[i][j].minus(&w[j][i]));

    let steps: Vec<T> = method.abscissae().windows(2).map(|c| c[1].minus(&c[0])).collect();
    let sums = p.iter().map(|row| T::dot(row, &steps)).chain((0..size).map(|k| net[k][k].clone()));
    let equations = sums.map(|sum| sum.minus(&T::one())).collect();

    let [implicit, explicit] = method.parts().map(|part| product(&p, &in_differences(part)));
    let [half, quarter] = [2, 4].map(|divisor| T::one().over(&T::integer(divisor)));
    let mean = |x: &T, y: &T| T::dot(&[x.clone(), y.clone()], &[half.clone(), half.clone()]);
    let symmetric = |matrix: &Matrix<T>, k: usize, l: usize| mean(&matrix[k][l], &matrix[l][k]);
    // With these bounds on G″, q_ij = ⟨d_i + d_j, δ⟩/2 + (‖δ‖² − ‖d_j − d_i‖²)/4 for δ = W_j − W_i.
    let z = |(row, column): (usize, usize)| match (row.checked_sub(size), column.checked_sub(size)) {
        (None, _) => {
            let gap = symmetric(&implicit, row, column).minus(&symmetric(&explicit, row, column));
            kappa.times(&gap).minus(&both[row][column].times(&quarter))
        }
        (Some(l), None) => {
            // The difference l of gradients is in d_j for the pairs that reach it, and in d_i for those beyond it.
            let (own, across) = (&net[column][column], net[column][l].times(&half));
            let flow = if l <= column { own.minus(&across) } else { across };
            explicit[column][l].minus(&flow).times(&half)
        }
        (Some(k), Some(l)) => both[k][l].times(&quarter),
    };
    let matrices = [
        triangle(size).map(|(k, l)| mean(&p[k][l], &p[l][k])).collect(),
        triangle(size).map(|(k, l)| symmetric(&implicit, k, l).minus(&half)).collect(),
        triangle(2 * size).map(z).collect(),
    ];
    Conditions {
        weights: weights.to_vec(),
        equations,
        matrices,
        sizes: (0..size).map(|k| p[k][k].clone()).collect(),
    }
}
