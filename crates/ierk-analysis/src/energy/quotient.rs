//! D_E and D_EI, held as quotients of triangular matrices so that most work needs no division.

use ierk_exact::{Field, Poly, Ratio, Real, Ring};
use ierk_family::{Role, Tableau};

/// A square matrix, by rows.
pub type Matrix<T> = Vec<Vec<T>>;

pub(crate) fn matrix<T>(size: usize, mut entry: impl FnMut(usize, usize) -> T) -> Matrix<T> {
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

pub(crate) fn map<T, U>(rows: &[Vec<T>], convert: impl Fn(&T) -> U) -> Matrix<U> {
    rows.iter().map(|row| row.iter().map(&convert).collect()).collect()
}

/// `(D + Dᵀ)/2` for a lower triangular D.
pub(crate) fn symmetric_part<T: Field>(d: &[Vec<T>]) -> Matrix<T> {
    matrix(d.len(), |i, j| if i == j { d[i][i].clone() } else { d[i.max(j)][i.min(j)].over(&T::integer(2)) })
}

/// No minor of the matrix has a higher total degree than this.
pub(crate) fn degree_bound(matrix: &[Vec<Poly>]) -> usize {
    matrix.iter().filter_map(|row| row.iter().map(Poly::total_degree).max()).sum()
}

/// The mean of the diagonal: the rate's constant for D_E, and its slope for D_EI.
pub(crate) fn mean_diagonal<T: Field>(quotient: &Quotient<T>) -> T {
    let diagonal: Vec<T> =
        (0..quotient.size()).map(|k| quotient.dividend[k][k].over(&quotient.divisor[k][k])).collect();
    T::sum(&diagonal).over(&T::integer(diagonal.len() as i64))
}

/// The lower triangular matrix `divisor⁻¹ · dividend`.
#[derive(Clone, Debug)]
pub(crate) struct Quotient<T> {
    pub(crate) divisor: Matrix<T>,
    pub(crate) dividend: Matrix<T>,
}

/// `D_E = A_E⁻¹ E` and `D_EI = A_E⁻¹ (A_I − A_E) E + I/2`, for a pair with at least two stages.
pub(crate) fn quotients<T: Ring>(tableau: &Tableau<T>) -> [Quotient<T>; 2] {
    let [implicit, explicit] =
        [Role::Implicit, Role::Explicit].map(|role| &tableau.part(role).expect("a pair").a);
    let size = tableau.stages() - 1;
    let twice = |x: &T| if x.is_zero() { T::zero() } else { x.plus(x) };
    let a_e = matrix(size, |i, j| if j <= i { explicit[i + 1][j].clone() } else { T::zero() });
    let mut coupled = matrix(size, |_, _| T::zero());
    for (i, row) in coupled.iter_mut().enumerate() {
        let mut tail = T::zero();
        for j in (0..=i).rev() {
            tail = tail.plus(&implicit[i + 1][j + 1]).minus(&a_e[i][j]);
            row[j] = twice(&tail).plus(&a_e[i][j]);
        }
    }
    let ones = matrix(size, |i, j| T::integer(i64::from(j <= i)));
    let doubled = map(&a_e, twice);
    [Quotient { divisor: a_e, dividend: ones }, Quotient { divisor: doubled, dividend: coupled }]
}

/// `[D_E, D_EI]` over any field, for a pair that the energy theorem covers; see [`crate::energy()`].
///
/// # Panics
/// When a part is missing, or when exact arithmetic meets a zero on the explicit subdiagonal.
pub fn energy_matrices<T: Field>(tableau: &Tableau<T>) -> [Matrix<T>; 2] {
    quotients(tableau).map(|quotient| quotient.solved())
}

impl<T: Ring> Quotient<T> {
    pub(crate) fn size(&self) -> usize {
        self.divisor.len()
    }

    /// `2 · divisor · S(D) · divisorᵀ`, which is as definite as S(D) and polynomial in the coefficients.
    pub(crate) fn congruent(&self) -> Matrix<T> {
        let half = matrix(self.size(), |i, j| T::dot(&self.dividend[i], &self.divisor[j]));
        matrix(self.size(), |i, j| half[i][j].plus(&half[j][i]))
    }

    /// The same quotient, with each pair of rows passed through `scale` as one.
    fn rescaled<U>(&self, scale: impl Fn(Vec<&T>) -> Vec<U>) -> Quotient<U> {
        let rows = self.divisor.iter().zip(&self.dividend).map(|(left, right)| {
            let mut scaled = scale(left.iter().chain(right).collect());
            let right = scaled.split_off(self.size());
            (scaled, right)
        });
        let (divisor, dividend) = rows.unzip();
        Quotient { divisor, dividend }
    }

    /// What a leading minor of [`Self::congruent`] must be divided by to give that of S(D), smallest first.
    pub(crate) fn minor_scales(&self) -> Vec<T> {
        let grow = |scale: &mut T, k: usize| {
            *scale = scale.times(&self.divisor[k][k].power(2).times(&T::integer(2)));
            Some(scale.clone())
        };
        (0..self.size()).scan(T::one(), grow).collect()
    }
}

impl<T: Field> Quotient<T> {
    /// The matrix itself, by forward substitution that divides only once per entry.
    pub(crate) fn solved(&self) -> Matrix<T> {
        let mut solved = vec![Vec::new(); self.size()];
        for j in 0..self.size() {
            let (mut numerators, mut denominator): (Vec<T>, T) = (Vec::new(), T::one());
            solved[..j].iter_mut().for_each(|row| row.push(T::zero()));
            for (i, row) in self.divisor.iter().enumerate().skip(j) {
                let step = |sum: T, (k, earlier): (usize, &T)| {
                    sum.times(&self.divisor[k][k]).minus(&row[k].times(earlier))
                };
                let numerator = (j..).zip(&numerators).fold(self.dividend[i][j].clone(), step);
                denominator = denominator.times(&row[i]);
                solved[i].push(numerator.over(&denominator));
                numerators.push(numerator);
            }
        }
        solved
    }
}

impl Quotient<Real> {
    /// The same quotient without fractions.
    pub(crate) fn cleared(&self) -> Self {
        self.rescaled(|row| {
            let content = Real::content(row.iter().copied());
            row.into_iter().map(|entry| entry / &content).collect()
        })
    }
}

impl Quotient<Ratio> {
    /// The same quotient without fractions, wherever the coefficients are defined.
    pub(crate) fn cleared(&self) -> Quotient<Poly> {
        self.rescaled(|row| {
            let multiple = Ratio::common_denominator(row.iter().copied());
            row.into_iter().map(|entry| entry.cleared(&multiple)).collect()
        })
    }
}
