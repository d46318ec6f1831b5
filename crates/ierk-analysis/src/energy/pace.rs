//! The pace φ(y) = eᵀ(I + y(A − Â))⁻¹c, by which the stabiliser multiplies a step on a nearly flat mode, and the reach.

use crate::linear::{coefficients, first_descent, poly};
use ierk_exact::{Poly, Real, Ring};
use ierk_family::{Role, Tableau};

/// The pace of a method, as a function of y = κ/N. The exact flow has 1.
#[derive(Clone, Debug)]
pub struct Pace {
    /// Rows of A − Â from stage 1 on, each with its abscissa in the place of column 0.
    rows: Vec<Vec<Real>>,
}

impl Pace {
    /// `None` unless the tableau is a diagonally implicit pair with equal row sums.
    pub fn of(tableau: &Tableau) -> Option<Self> {
        let (implicit, explicit) = (tableau.part(Role::Implicit)?, tableau.part(Role::Explicit)?);
        let weights = (implicit.a.last() != Some(&implicit.b) || explicit.a.last() != Some(&explicit.b))
            .then_some((&implicit.b, &explicit.b));
        let row = |(i, (implicit, explicit)): (usize, (&Vec<Real>, &Vec<Real>))| {
            let (mut above, abscissa) =
                (implicit.iter().skip(i + 1).chain(&explicit[i..]), Real::sum(explicit));
            let entry = |j: usize| implicit.get(j).map_or_else(Real::zero, |entry| entry - &explicit[j]);
            (above.all(Ring::is_zero) && Real::sum(implicit) == abscissa)
                .then(|| [abscissa].into_iter().chain((1..=i).map(entry)).collect())
        };
        let rows = implicit.a.iter().zip(&explicit.a).chain(weights).enumerate().map(row);
        Some(Self { rows: rows.collect::<Option<Vec<_>>>()?.split_off(1) })
            .filter(|pace| !pace.rows.is_empty())
    }

    /// φ(y), in floats.
    pub fn at(&self, y: f64) -> f64 {
        let mut paces: Vec<f64> = Vec::new();
        for row in &self.rows {
            let row: Vec<f64> = row.iter().map(Real::to_f64).collect();
            paces.push((row[0] - y * f64::dot(&row[1..], &paces)) / (1.0 + y * row[row.len() - 1]));
        }
        paces[paces.len() - 1]
    }

    /// P and Q with φ = P/Q and Q(0) > 0, by forward substitution over the common denominator of the stages so far.
    fn fraction(&self) -> [Poly; 2] {
        let (mut numerators, mut pivots): (Vec<Poly>, Vec<Poly>) = Default::default();
        for row in &self.rows {
            let scale = Real::common_denominator(row);
            let mut sum = Poly::from(&row[0] * &scale);
            for ((entry, numerator), pivot) in row[1..].iter().zip(&numerators).zip(&pivots) {
                sum = sum.times(pivot).minus(&numerator.times(&poly(&[Real::zero(), entry * &scale])));
            }
            numerators.push(sum);
            pivots.push(poly(&[scale.clone(), &row[row.len() - 1] * scale]));
        }
        [
            numerators.pop().unwrap_or_else(Poly::zero),
            pivots.iter().fold(Poly::one(), |all, pivot| all.times(pivot)),
        ]
    }

    /// The largest y up to which |φ − 1| ≤ 1/10, by exact root isolation. `None` if there is no limit, or no such y.
    pub fn reach(&self) -> Option<f64> {
        let [mut p, mut q] = self.fraction();
        // Q changes sign only with a negative diagonal. φ leaves the band before such a pole, unless P cancels it.
        if self.rows.iter().any(|row| row[row.len() - 1].sign().is_lt()) {
            let common = p.gcd(&q);
            let common = common.scaled(&(Real::one() / common.numbers()[0]));
            [p, q] = [p, q].map(|poly| poly.divided(&common));
        }
        let [p, low, high] =
            [(&p, 10), (&q, 9), (&q, 11)].map(|(poly, factor)| poly.scaled(&Real::from(factor)));
        let ends = [p.minus(&low), high.minus(&p)].map(|margin| first_descent(&coefficients(&margin)));
        let first = ends.into_iter().flatten().reduce(|a, b| if a.compare(&b).is_le() { a } else { b })?;
        Some(first.to_f64(&Poly::variable(0))).filter(|&reach| reach > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ierk_family::Part;
    use proptest::prelude::*;

    fn pair(implicit: &[&[i64]], explicit: &[&[i64]], denominator: i64) -> Tableau {
        let part = |rows: &[&[i64]]| {
            Some(Part::from_rows(
                rows.iter().map(|row| row.iter().map(|&x| Real::ratio(x, denominator)).collect()).collect(),
            ))
        };
        Tableau::new(part(implicit), part(explicit)).unwrap()
    }

    #[test]
    fn the_theta_method_has_its_closed_form() {
        // φ = 1/(1 + θy) leaves the band at θy = 1/9 or −1/11, and never for θ = 0.
        let reach =
            |theta: i64| Pace::of(&pair(&[&[0], &[4 - theta, theta]], &[&[0], &[4]], 4)).unwrap().reach();
        assert_eq!(
            [reach(4), reach(2), reach(-4), reach(0)],
            [Some(1.0 / 9.0), Some(2.0 / 9.0), Some(1.0 / 11.0), None]
        );
    }

    #[test]
    fn the_pace_has_no_meaning_outside_its_class() {
        assert!(Pace::of(&pair(&[&[0], &[1, 1]], &[&[0], &[1]], 1)).is_none());
        assert!(Pace::of(&pair(&[&[1, -1], &[0, 1]], &[&[0], &[1]], 1)).is_none());
        assert_eq!(Pace::of(&pair(&[&[0], &[0, 1]], &[&[0], &[1]], 2)).unwrap().reach(), None);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn floats_leave_the_band_at_the_reach(x in prop::array::uniform8(-6_i64..9)) {
            let implicit: [&[i64]; 4] = [&[0], &[3 - x[0], x[0]], &[4 - x[1] - x[2], x[1], x[2]], &[7 - x[3] - x[4], 0, x[3], x[4]]];
            let explicit: [&[i64]; 4] = [&[0], &[3], &[4 - x[5], x[5]], &[7 - x[6] - x[7], x[6], x[7]]];
            let pace = Pace::of(&pair(&implicit, &explicit, 7)).unwrap();
            let is_off = |y: f64| (pace.at(y) - 1.0).abs() > 0.1;
            let reach = pace.reach();
            prop_assert!(reach.is_none_or(|reach| is_off(reach * 1.000001)));
            prop_assert!((1..200).all(|k| !is_off(reach.unwrap_or(1e3) * f64::from(k) / 200.001)));
        }
    }
}
