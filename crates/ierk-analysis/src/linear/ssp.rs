//! The SSP coefficient: the radius of absolute monotonicity (Kraaijevanger, BIT 31, 1991).
//!
//! Let K be A with b as one more row and a column of zeros. The method is absolutely monotonic at r when
//! W = (I + rK)⁻¹ has W ≤ I entry by entry and W·1 ≥ 0. That holds on an interval from 0, whose end is the coefficient.

use crate::Matrix;
use crate::energy::quotient::{map, matrix};
use ierk_exact::{Ball, Enclosure, Field, Interval, Real, Ring};
use ierk_family::Part;
use std::cell::LazyCell;
use std::cmp::Ordering;

/// The precision of the intervals that stand between floats and fractions.
const BITS: u64 = 192;

/// An entry that the pattern of the matrix makes zero is `None`: it costs nothing and gains no rounding error.
type Sparse<T> = Option<T>;

fn sparse<T>(rows: &Matrix<Real>, convert: impl Fn(&Real) -> T) -> Matrix<Sparse<T>> {
    map(rows, |entry| (!entry.is_zero()).then(|| convert(entry)))
}

fn subtract_product<T: Ring>(target: &mut Sparse<T>, left: &Sparse<T>, right: &Sparse<T>) {
    if let (Some(left), Some(right)) = (left, right) {
        let difference = target.take().unwrap_or_else(T::zero).minus(&left.times(right));
        *target = Some(difference).filter(|value| !value.is_zero());
    }
}

/// The LU factors of a matrix, and how to take a sign in its arithmetic.
struct Factors<T> {
    /// `Err(Some(false))` at a pivot that is not positive, which no absolutely monotonic method has, since W is an
    /// M-matrix. `Err(None)` at one in doubt.
    entries: Result<Matrix<Sparse<T>>, Option<bool>>,
    sign: fn(&T) -> Option<Ordering>,
}

impl<T: Field> Factors<T> {
    fn new(mut rows: Matrix<Sparse<T>>, sign: fn(&T) -> Option<Ordering>) -> Self {
        for k in 0..rows.len() {
            let (above, below) = rows.split_at_mut(k + 1);
            let pivot = above[k][k].clone().unwrap_or_else(T::zero);
            if sign(&pivot) != Some(Ordering::Greater) {
                return Self { entries: Err(sign(&pivot).map(|_| false)), sign };
            }
            let others: Vec<usize> = (k + 1..above[k].len()).filter(|&j| above[k][j].is_some()).collect();
            for row in below {
                let factor = row[k].take().map(|entry| entry.over(&pivot));
                others.iter().for_each(|&j| subtract_product(&mut row[j], &factor, &above[k][j]));
                row[k] = factor;
            }
        }
        Self { entries: Ok(rows), sign }
    }

    /// Whether column `j` of the inverse is at most that of I, or without `j`, whether no row sum is negative.
    /// `slack` is added to each difference.
    fn meets(&self, j: Option<usize>, bound_diagonal: bool, slack: &Sparse<T>) -> Option<bool> {
        let rows = match &self.entries {
            Ok(rows) => rows,
            Err(answer) => return *answer,
        };
        let mut x: Vec<Sparse<T>> = (0..rows.len()).map(|i| j.is_none_or(|j| i == j).then(T::one)).collect();
        for (i, row) in rows.iter().enumerate() {
            let (earlier, later) = x.split_at_mut(i);
            row.iter().zip(earlier).for_each(|(entry, known)| subtract_product(&mut later[0], entry, known));
        }
        // In a triangular matrix, the diagonal of W is 1/(1 + r·K_ii).
        let bound_diagonal =
            bound_diagonal && rows.iter().zip(1..).any(|(row, i)| row[i..].iter().any(Option::is_some));
        let mut answer = Some(true);
        for (i, row) in rows.iter().enumerate().rev() {
            let (earlier, later) = x.split_at_mut(i + 1);
            row[i + 1..]
                .iter()
                .zip(later)
                .for_each(|(entry, known)| subtract_product(&mut earlier[i], entry, known));
            x[i] = x[i].take().zip(row[i].as_ref()).map(|(value, pivot)| value.over(pivot));
            let margin = match (&x[i], j) {
                (Some(value), None) => value.clone(),
                (Some(value), Some(j)) if i != j => value.negated(),
                (Some(value), Some(_)) if bound_diagonal => T::one().minus(value),
                _ => continue,
            };
            match (self.sign)(&slack.iter().fold(margin, |sum, slack| sum.plus(slack))) {
                Some(Ordering::Less) => return Some(false),
                Some(_) => {}
                None => answer = None,
            }
        }
        answer
    }
}

/// The row sums, then each column.
fn conditions(size: usize) -> impl Iterator<Item = Option<usize>> {
    [None].into_iter().chain((0..size).map(Some))
}

/// I + rK.
fn shifted<T: Ring>(k: &Matrix<Sparse<T>>, r: &T) -> Matrix<Sparse<T>> {
    let scaled = |i: usize, j: usize| k[i][j].as_ref().map(|entry| entry.times(r));
    matrix(k.len(), |i, j| match i == j {
        true => Some(scaled(i, j).map_or_else(T::one, |entry| entry.plus(&T::one()))),
        false => scaled(i, j),
    })
}

/// Whether the inverse of a matrix meets every condition. It is given in three precisions, and each condition gets
/// the first that decides it.
fn decide(
    balls: Matrix<Sparse<Ball>>,
    intervals: impl FnOnce() -> Matrix<Sparse<Interval>>,
    numbers: impl FnOnce() -> Matrix<Sparse<Real>>,
    bound_diagonal: bool,
) -> bool {
    let mut open: Vec<Option<usize>> = conditions(balls.len()).collect();
    let mut passes = |meets: &dyn Fn(Option<usize>) -> Option<bool>| {
        let answers = std::mem::take(&mut open).into_iter().map(|j| (j, meets(j)));
        answers
            .inspect(|&(j, answer)| open.extend(answer.is_none().then_some(j)))
            .all(|(_, answer)| answer != Some(false))
    };
    let balls = Factors::new(balls, Ball::sign);
    let intervals = LazyCell::new(|| Factors::new(intervals(), Interval::sign));
    let numbers = LazyCell::new(|| Factors::new(numbers(), |value| Some(value.sign())));
    passes(&|j| balls.meets(j, bound_diagonal, &None))
        && passes(&|j| intervals.meets(j, bound_diagonal, &None))
        && passes(&|j| numbers.meets(j, bound_diagonal, &None))
}

/// The largest float from `low` to `high` at which `holds`, which is true at `low` and false at `high`.
fn bisect(low: f64, high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (low.to_bits(), high.to_bits());
    while high - low > 1 {
        let middle = low.midpoint(high);
        if holds(f64::from_bits(middle)) { low = middle } else { high = middle }
    }
    f64::from_bits(low)
}

struct Method {
    k: Matrix<Real>,
    balls: Matrix<Sparse<Ball>>,
}

impl Method {
    /// Entries within the tolerance count as zero.
    fn new(part: &Part, tolerance: &Real) -> Self {
        let rows: Vec<&Vec<Real>> = part.a.iter().chain([&part.b]).collect();
        let is_kept = |entry: &&Real| tolerance.is_zero() || entry.abs() > *tolerance;
        let k = matrix(rows.len(), |i, j| rows[i].get(j).filter(is_kept).cloned().unwrap_or_else(Real::zero));
        Self { balls: sparse(&k, Real::to_ball), k }
    }

    /// Exactly when K ≥ 0 and K² has no entry where K has none.
    fn has_positive_radius(&self) -> bool {
        let has = |i: usize, j: usize| self.balls[i][j].is_some();
        let all = || 0..self.k.len();
        self.k.iter().flatten().all(|entry| entry.sign().is_ge())
            && all().all(|i| all().all(|j| has(i, j) || !all().any(|l| has(i, l) && has(l, j))))
    }

    /// The conditions in the limit of large r. They ask that no stage without a diagonal entry is used, and are then
    /// conditions on the inverse of K with ones in those places.
    fn has_no_limit(&self) -> bool {
        let size = self.k.len();
        if (0..size).any(|j| self.k[j][j].is_zero() && self.k.iter().any(|row| !row[j].is_zero())) {
            return false;
        }
        let k =
            matrix(
                size,
                |i, j| if i == j && self.k[i][i].is_zero() { Real::one() } else { self.k[i][j].clone() },
            );
        decide(
            sparse(&k, Real::to_ball),
            || sparse(&k, |x| x.to_interval(BITS)),
            || sparse(&k, Real::clone),
            false,
        )
    }

    fn holds_at(&self, r: &Real) -> bool {
        let intervals = || shifted(&sparse(&self.k, |x| x.to_interval(BITS)), &r.to_interval(BITS));
        decide(
            shifted(&self.balls, &r.to_ball()),
            intervals,
            || shifted(&sparse(&self.k, Real::clone), r),
            true,
        )
    }

    /// A float at which floats with error bounds show a condition to fail by more than `slack`, just after one at
    /// which they do not.
    fn refuted_from(&self, slack: Sparse<Ball>) -> f64 {
        let may_hold = |r: f64| {
            let factors = Factors::new(shifted(&self.balls, &Ball::point(r)), Ball::sign);
            conditions(self.k.len()).all(|j| factors.meets(j, true, &slack) != Some(false))
        };
        // At a huge r the error bounds decide nothing, so the search comes from below.
        let high = (0..=1000).step_by(4).map(|power| 2_f64.powi(power)).find(|&r| !may_hold(r));
        high.map_or(f64::INFINITY, |high| bisect(0.0, high, may_hold).next_up())
    }

    fn radius(&self) -> f64 {
        let exactly = |r: f64| Real::from_f64(r).expect("a finite float");
        let high = self.refuted_from(None);
        if high.is_infinite() {
            return bisect(0.0, high, |r| self.holds_at(&exactly(r)));
        }
        // A short fraction is quickly decided, and in optimal methods it is the radius itself.
        let below = |gap: f64| {
            Real::simplest_between(&exactly(high * (1.0 - gap)), &exactly(high * (1.0 - gap / 1e3)))
        };
        let first = Real::simplest_between(&exactly(high * (1.0 - 1e-12)), &exactly(high));
        let mut tries = [first].into_iter().chain([1e-11, 1e-7, 1e-3].into_iter().map(below));
        let known = tries.find(|r| self.holds_at(r)).unwrap_or_else(Real::zero);
        let nearest = known.to_f64();
        let low = if exactly(nearest) <= known { nearest } else { nearest.next_down() };
        let holds = |r: f64| self.holds_at(&exactly(r));
        if holds(low.next_up()) { bisect(low.next_up(), high, holds) } else { low }
    }

    fn coefficient(&self, radius: impl FnOnce() -> f64) -> Option<f64> {
        if !self.has_positive_radius() {
            return Some(0.0);
        }
        (!self.has_no_limit()).then(radius).filter(|&radius| radius < f64::MAX)
    }
}

/// The largest double that is not above the coefficient; `None` where that is past every double.
pub(super) fn ssp_coefficient(part: &Part) -> Option<f64> {
    let method = Method::new(part, &Real::zero());
    method.coefficient(|| method.radius())
}

/// The same when entries and violations within the tolerance count as zero.
pub(super) fn ssp_coefficient_within(part: &Part, tolerance: &Real) -> Option<f64> {
    let method = Method::new(part, tolerance);
    method.coefficient(|| method.refuted_from(Some(tolerance.to_ball())))
}
