use crate::{Point, Poly, Real, Ring};
use proptest::prelude::*;

fn poly(coefficients: &[i64]) -> Poly {
    Poly::from_coefficients(0, coefficients.iter().map(|&c| Poly::integer(c)).collect())
}

fn root(value: Real) -> Real {
    value.sqrt().unwrap()
}

fn closed_forms(poly: &Poly) -> Vec<Option<Real>> {
    Point::default().roots([poly]).iter().map(|root| root.simplify().known(0)).collect()
}

#[test]
fn closed_forms_are_found_inside_larger_polynomials() {
    let n = Real::from;
    let inner = root(n(1) + n(2) * root(n(2)));
    let nested = [-&inner, inner].map(|inner| Some((n(1) + root(n(2)) + inner) / n(2)));
    let product = poly(&[1, -4, 0, -8, 4]).times(&poly(&[-100, 0, 0, 1])).times(&poly(&[1, 3]).power(2));
    assert_eq!(
        closed_forms(&product),
        [Some(Real::ratio(-1, 3)), nested[0].clone(), nested[1].clone(), None]
    );
    assert_eq!(nested[0].as_ref().unwrap().defining_polynomial(), poly(&[1, -4, 0, -8, 4]));
    assert_eq!(closed_forms(&poly(&[-1, -1, 0, 0, 1])), [None, None]);
    let sum = root(n(2)) + root(n(3)) + root(n(5));
    let with_surds = Poly::variable(0).minus(&sum.clone().into()).times(&poly(&[-2, 0, 0, 1]));
    assert_eq!(closed_forms(&with_surds), [None, Some(sum)]);
}

#[test]
fn a_quartic_with_the_symmetric_group_has_no_closed_form() {
    let quartic = poly(&[-1, -1, 0, 0, 1]);
    assert!(quartic.has_cubic_factor_modulo_a_prime());
    assert_eq!(closed_forms(&quartic), [None, None]);
}

#[test]
fn roots_closer_than_a_float_can_tell_stay_apart() {
    let gap = Real::from_decimal("1e-200").unwrap();
    let near = poly(&[-2, 0, 0, 1]).minus(&gap.into());
    let roots = Point::default().roots([&near.times(&poly(&[-2, 0, 0, 1])), &poly(&[-4, 0, 0, 0, 0, 0, 1])]);
    assert_eq!(roots.len(), 3);
    assert!(roots[1].sign(&near).is_lt() && roots[2].sign(&near).is_eq());
    assert_eq!(roots[1].to_f64(&Poly::variable(0)), 2f64.cbrt());
}

#[test]
fn a_double_root_above_an_algebraic_point_counts_once() {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    let base = &Point::default().roots([&poly(&[-2, 0, 0, 1])])[0];
    // At x = ∛2 this is (y − x)²(y + 2x).
    let cubic = y.power(3).minus(&x.power(2).times(&y).scaled(&3.into())).plus(&Poly::integer(4));
    let roots = base.roots([&cubic, &y.power(3).minus(&Poly::integer(2))]);
    assert_eq!(roots.len(), 2);
    assert!(roots[0].sign(&y.plus(&x).plus(&x)).is_eq() && roots[1].sign(&y.minus(&x)).is_eq());
    assert!(roots[0].joined(&roots[1]).sign(&y.plus(&Poly::variable(3).scaled(&2.into()))).is_eq());
}

proptest! {
    #![proptest_config(crate::seeded(60))]

    #[test]
    fn the_modular_shortcut_spares_quartics_that_square_roots_solve(shift in -9_i64..9, p in 1_i64..40, q in 2_i64..40, nested: bool) {
        let [p, q] = [Real::from(p), root(q.into())];
        let planted = Real::ratio(shift, 7) + if nested { root(p + q) } else { root(p) + q };
        prop_assert!(closed_forms(&planted.defining_polynomial()).contains(&Some(planted)));
    }

    #[test]
    fn signs_from_enclosures_agree_with_exact_evaluation(square in 2_i64..50, factor in prop::collection::vec(-9_i64..9, 1..5), offset in -1_i64..=1, digits in 0_u32..40) {
        // Zero at both roots, but for an offset that floats can see or not.
        let offset = Real::from(offset) / Real::from(10).power(digits);
        let nearly_zero = poly(&[-square, 0, 1]).times(&poly(&factor)).plus(&offset.into());
        let points = Point::default().roots([&poly(&[-square, 0, 1])]);
        for (point, value) in points.iter().zip([-root(square.into()), root(square.into())]) {
            for candidate in [&poly(&factor), &nearly_zero, &poly(&factor)] {
                prop_assert_eq!(point.sign(candidate), candidate.at(0, &value).as_constant().unwrap().sign());
            }
        }
    }

    #[test]
    fn planted_roots_are_found(planted in prop::collection::vec((-40_i64..40, 1_i64..9, 1_u32..3), 1..7), square in 2_i64..30) {
        let mut expected = vec![-root(square.into()), root(square.into())];
        let mut product = poly(&[-square, 0, 1]).times(&poly(&[1, 1, 1]));
        for (p, q, multiplicity) in planted {
            product = product.times(&poly(&[-p, q]).power(multiplicity));
            expected.push(Real::ratio(p, q));
        }
        expected.sort();
        expected.dedup();
        prop_assert_eq!(closed_forms(&product), expected.into_iter().map(Some).collect::<Vec<_>>());
    }
}
