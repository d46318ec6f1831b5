//! A basis of short integer vectors for a rational space, so that its members can have short fractions.

use ierk_exact::{Real, Ring};
use num_bigint::BigInt;

/// A reduced basis of the integer vectors in the span. Each given vector has a 1 where the others have 0.
pub(super) fn short_basis(mut basis: Vec<Vec<Real>>) -> Vec<Vec<Real>> {
    for column in 0..basis[0].len() {
        if basis.iter().any(|vector| Real::common_denominator([&vector[column]]) != Real::one()) {
            make_integral(&mut basis, column);
        }
    }
    let mut integers: Vec<Vec<BigInt>> =
        basis.iter().map(|vector| vector.iter().map(Real::floor).collect()).collect();
    reduce(&mut integers);
    integers.into_iter().map(|vector| vector.into_iter().map(Real::from).collect()).collect()
}

/// Keeps the integer combinations that have an integer in this column. Euclid's algorithm leaves it to one vector.
fn make_integral(basis: &mut [Vec<Real>], column: usize) {
    let Some((first, others)) = basis.split_first_mut() else { return };
    for other in others {
        while !other[column].is_zero() {
            let quotient = Real::from((&first[column] / &other[column]).floor());
            first.iter_mut().zip(&*other).for_each(|(x, y)| *x = &*x - &quotient * y);
            std::mem::swap(first, other);
        }
    }
    let factor = Real::common_denominator([&first[column]]);
    first.iter_mut().for_each(|x| *x = &*x * &factor);
}

/// The reduction of Lenstra, Lenstra and Lovász in de Weger's integer form: `d[k]` is the Gram determinant of the first
/// k vectors, and `lambda[k][j]` is `d[j + 1]` times a Gram-Schmidt coefficient. Every division but the rounding is exact.
fn reduce(basis: &mut [Vec<BigInt>]) {
    let (mut d, mut lambda) = (vec![BigInt::from(1)], Vec::<Vec<BigInt>>::new());
    for k in 0..basis.len() {
        lambda.push(Vec::new());
        for j in 0..=k {
            let product = basis[k].iter().zip(&basis[j]).map(|(x, y)| x * y).sum();
            let entry =
                (0..j).fold(product, |u: BigInt, i| (&d[i + 1] * u - &lambda[k][i] * &lambda[j][i]) / &d[i]);
            if j < k { lambda[k].push(entry) } else { d.push(entry) }
        }
    }
    let mut k = 1;
    while k < basis.len() {
        for j in (0..k).rev() {
            let half = if lambda[k][j] < BigInt::ZERO { -&d[j + 1] } else { d[j + 1].clone() };
            let quotient: BigInt = (&lambda[k][j] * 2 + half) / (&d[j + 1] * 2);
            lambda[k][j] -= &quotient * &d[j + 1];
            for rows in [&mut *basis, &mut lambda] {
                let (earlier, later) = rows.split_at_mut(k);
                later[0].iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= &quotient * y);
            }
        }
        let shared = lambda[k][k - 1].clone();
        let swapped = (&d[k - 1] * &d[k + 1] + &shared * &shared) / &d[k];
        if &swapped * 4 >= &d[k] * 3 {
            k += 1;
            continue;
        }
        basis.swap(k - 1, k);
        let (earlier, later) = lambda.split_at_mut(k);
        earlier[k - 1].swap_with_slice(&mut later[0][..k - 1]);
        for row in &mut later[1..] {
            let old = row[k].clone();
            row[k] = (&d[k + 1] * &row[k - 1] - &shared * &old) / &d[k];
            row[k - 1] = (&swapped * old + &shared * &row[k]) / &d[k + 1];
        }
        d[k] = swapped;
        k = (k - 1).max(1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_of_one_condition_are_shared_among_the_dimensions() {
        let normal = [738_204_915_667, 190_347_226_081, -552_981_040_313, 917_263_548_101];
        let vector = |free: usize| {
            let units = (0..3).map(|index| Real::from(i64::from(index == free)));
            units.chain([Real::ratio(-normal[free], normal[3])]).collect()
        };
        let basis = short_basis((0..3).map(vector).collect());
        assert!(basis.iter().all(|vector| Real::dot(vector, &normal.map(Real::from)).is_zero()));
        assert!(basis.concat().iter().all(|entry| entry.abs() < Real::from(100_000)));
        // A basis of all integer solutions has the normal's entries as its minors.
        let term = |i: usize, j: usize, k: usize| {
            &basis[0][i] * (&basis[1][j] * &basis[2][k] - &basis[1][k] * &basis[2][j])
        };
        assert_eq!((term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1)).abs(), Real::from(normal[3]));
    }
}
