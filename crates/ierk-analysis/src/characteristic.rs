//! det(I − zA) over any ring.

use ierk_exact::Ring;

/// `leftᵀ Aᵏ right` for k = 0, 1, …, on the leading block of the size of `right`.
fn moments<'a, T: Ring>(a: &'a [Vec<T>], left: &'a [T], right: Vec<T>) -> impl Iterator<Item = T> + 'a {
    let advance = |x: &Vec<T>| Some(a[..x.len()].iter().map(|row| T::dot(row, x)).collect());
    std::iter::successors(Some(right), advance).map(|x| T::dot(left, &x))
}

/// The first coefficients of a product of power series.
pub(crate) fn truncated_product<T: Ring>(left: &[T], right: &[T], length: usize) -> Vec<T> {
    let term = |k: usize, i: usize| Some(left.get(i)?.times(right.get(k - i)?));
    (0..length).map(|k| T::sum(&(0..=k).filter_map(|i| term(k, i)).collect::<Vec<_>>())).collect()
}

/// The coefficients, constant term first, by Berkowitz's recurrence. It divides nothing, and costs little for a
/// triangular matrix.
pub fn characteristic<T: Ring>(a: &[Vec<T>]) -> Vec<T> {
    (0..a.len()).fold(vec![T::one()], |block, k| {
        let column: Vec<T> = a[..k].iter().map(|row| row[k].clone()).collect();
        let coupled = if column.iter().all(Ring::is_zero) { 0 } else { k };
        let couplings = moments(a, &a[k], column).take(coupled).map(|moment| moment.negated());
        let border: Vec<T> = [T::one(), a[k][k].negated()].into_iter().chain(couplings).collect();
        truncated_product(&block, &border, k + 2)
    })
}
