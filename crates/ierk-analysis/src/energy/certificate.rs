//! Evidence for a definiteness verdict that a reader can check by hand.

use super::quotient::{Matrix, Quotient, matrix};
use ierk_exact::{Elimination, Enclosure, Real, Ring};
use serde::Serialize;

/// `S(D) = L · diag(pivots) · Lᵀ` with no negative pivot, which shows that D is semi-definite.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ldl {
    /// L: lower triangular, with ones on the diagonal.
    pub lower: Matrix<Real>,
    /// The diagonal factor.
    pub pivots: Vec<Real>,
}

fn entry(elimination: &Elimination, i: usize, j: usize) -> Real {
    elimination.entry(i, j).as_constant().cloned().expect("the matrix holds numbers")
}

/// In a semi-definite matrix a zero pivot has a zero row, so the elimination skipped it and exchanged nothing.
pub(super) fn ldl(quotient: &Quotient<Real>, elimination: &Elimination) -> Ldl {
    let (size, divisor) = (quotient.size(), &quotient.divisor);
    let taken = |k: usize| elimination.pivots().contains(&k);
    let columns = matrix(size, |i, k| match taken(k) {
        true if i >= k => entry(elimination, i, k),
        _ => Real::from(i64::from(i == k)),
    });
    let unscaled = Quotient { divisor: divisor.clone(), dividend: columns }.solved();
    let mut previous = Real::one();
    let pivot = |k: usize| {
        if !taken(k) {
            return Real::zero();
        }
        let minor = entry(elimination, k, k);
        &minor / (std::mem::replace(&mut previous, minor.clone()) * divisor[k][k].power(2) * Real::from(2))
    };
    Ldl {
        lower: matrix(size, |i, k| &unscaled[i][k] / &unscaled[k][k]),
        pivots: (0..size).map(pivot).collect(),
    }
}

/// xᵀDx.
pub(super) fn quadratic_form<T: Ring>(d: &[Vec<T>], x: &[T]) -> T {
    T::dot(x, &d.iter().map(|row| T::dot(row, x)).collect::<Vec<_>>())
}

/// A vector with xᵀDx < 0 from what the elimination left: a negative diagonal entry, or a zero one beside a non-zero.
fn eliminated_witness(quotient: &Quotient<Real>, elimination: &Elimination) -> Vec<Real> {
    let size = quotient.size();
    let mut y = vec![Real::zero(); size];
    if let Some(&i) = elimination.remaining().iter().find(|&&i| entry(elimination, i, i).sign().is_lt()) {
        y[i] = Real::one();
    } else if let Some((i, j)) = elimination.rest().find(|&(i, j)| !elimination.entry(i, j).is_zero()) {
        (y[i], y[j]) = (Real::one(), Real::from(-(entry(elimination, i, j).sign() as i64)));
    }
    for &pivot in elimination.pivots().iter().rev() {
        let row: Vec<Real> = (0..size).map(|i| entry(elimination, i, pivot)).collect();
        y[pivot] = -Real::dot(&row, &y) / &row[pivot];
    }
    (0..size)
        .map(|j| Real::dot(&y, &quotient.divisor.iter().map(|row| row[j].clone()).collect::<Vec<_>>()))
        .collect()
}

/// A vector of integers with xᵀDx < 0, as small as rounding a direction of descent makes them.
pub(super) fn witness(
    d: &Matrix<Real>,
    quotient: &Quotient<Real>,
    elimination: &Elimination,
    eigenvector: &[f64],
) -> Vec<Real> {
    if let Some(k) = (0..d.len()).find(|&k| d[k][k].sign().is_lt()) {
        return (0..d.len()).map(|i| Real::from(i64::from(i == k))).collect();
    }
    let balls = super::quotient::map(d, Real::to_ball);
    let rounded = |direction: &[Real], scale: Real| {
        let largest = direction.iter().map(Real::abs).max()?;
        let leading = direction.iter().find(|entry| entry.abs() * Real::from(4) > largest)?;
        let factor = scale.checked_div(&largest)? * Real::from(leading.sign() as i64);
        let x: Vec<Real> =
            direction.iter().map(|entry| (entry * &factor + Real::ratio(1, 2)).floor().into()).collect();
        let quick = quadratic_form(&balls, &x.iter().map(Real::to_ball).collect::<Vec<_>>()).sign();
        quick.unwrap_or_else(|| quadratic_form(d, &x).sign()).is_lt().then_some(x)
    };
    let direction: Option<Vec<Real>> = eigenvector.iter().map(|&x| Real::from_f64(x)).collect();
    let mut scales = [1, 2, 3, 5, 10, 20, 100, 1000, 100_000].into_iter().map(Real::from);
    direction.and_then(|direction| scales.find_map(|scale| rounded(&direction, scale))).unwrap_or_else(|| {
        let direction = eliminated_witness(quotient, elimination);
        let mut scales = std::iter::successors(Some(Real::from(10)), |scale| Some(scale * scale));
        scales.find_map(|scale| rounded(&direction, scale)).unwrap_or(direction)
    })
}
