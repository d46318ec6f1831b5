use crate::{Field, Notation, Poly, Ratio, Real, Ring};
use proptest::prelude::*;

fn poly(coefficients: &[i64]) -> Poly {
    Poly::from_coefficients(0, coefficients.iter().map(|&c| Poly::integer(c)).collect())
}

#[test]
fn factors_are_the_known_irreducible_ones() {
    // x⁴ − 10x² + 1 splits modulo every prime, and not over the rationals.
    let known = [
        poly(&[-7, 3]),
        poly(&[0, 1]),
        poly(&[-2, 0, 5]),
        poly(&[1, 0, -10, 0, 1]),
        poly(&[-1, -1, 0, 0, 0, 123_456_789_011]),
    ];
    let found = known.iter().fold(Poly::one(), |product, factor| product.times(factor)).rational_factors(0);
    assert_eq!(found.len(), known.len());
    assert!(known.iter().all(|factor| found.contains(factor)), "{found:?}");
}

#[test]
fn the_resultant_of_a_circle_and_a_line_is_their_intersection() {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    let circle = x.power(2).plus(&y.power(2)).minus(&Poly::one());
    assert_eq!(circle.resultant(&y.minus(&x), 1).primitive(), poly(&[-1, 0, 2]));
    assert_eq!(circle.resultant(&y.power(4).minus(&x), 1).primitive(), poly(&[1, -1, -2, 0, 1]).power(2));
}

#[test]
fn formulas_are_spelled_as_people_write_them() {
    let names = ["c2".to_owned()];
    let bound = Ratio::new(&Poly::one(), &poly(&[-2, 8, -4]));
    assert_eq!(bound.spelled(Notation::Text, &names), "1/(2(4·c2 − 2·c2² − 1))");
    assert_eq!(
        Ratio::new(&poly(&[-1, 0, 2]), &poly(&[0, 2])).spelled(Notation::Text, &names),
        "c2 − 1/(2·c2)"
    );
    assert_eq!(
        Ratio::new(&poly(&[1, 2]), &poly(&[0, 3])).spelled_rounded(Notation::Text, &names, 3),
        "0.667 + 0.333/c2"
    );
    assert_eq!(bound.spelled(Notation::File, &names), "1/(2*(4*c2-2*c2^2-1))");
    assert_eq!(
        poly(&[-2, 5]).scaled(&Real::ratio(1, 4)).spelled(Notation::Latex, &names),
        r"\frac{5 c2 - 2}{4}"
    );
    assert_eq!(
        Ratio::new(&poly(&[1, 0, 2]), &poly(&[0, 2])).spelled(Notation::File, &names),
        "(2*c2^2+1)/(2*c2)"
    );
}

fn bivariate() -> impl Strategy<Value = Poly> {
    (prop::collection::vec(prop::collection::vec(-4_i64..5, 1..4), 1..4), any::<bool>()).prop_map(
        |(rows, surd)| {
            let plain = Poly::from_coefficients(1, rows.iter().map(|row| poly(row)).collect());
            if surd { plain.plus(&Real::from(2).sqrt().unwrap().into()) } else { plain }
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn the_gcd_finds_a_planted_factor(a in bivariate(), b in bivariate(), factor in bivariate()) {
        prop_assume!(!a.is_zero() && !b.is_zero() && !factor.is_zero());
        let (a, b) = (a.times(&factor), b.times(&factor));
        let common = a.gcd(&b);
        prop_assert!(common.checked_div(&factor).is_some());
        // The resultant does not take the modular short cut.
        prop_assert!(!a.divided(&common).resultant(&b.divided(&common), 1).is_zero());
    }

    #[test]
    fn rational_functions_have_one_form(a in bivariate(), b in bivariate(), c in bivariate()) {
        prop_assume!(!b.is_zero() && !c.is_zero());
        let (f, g) = (Ratio::new(&a, &b), Ratio::new(&b, &c));
        prop_assert_eq!(f.plus(&g).minus(&g), f.clone());
        prop_assert_eq!(f.times(&g), Ratio::new(&a, &c));
        prop_assert_eq!(f.times(&g).over(&g), f);
    }
}
