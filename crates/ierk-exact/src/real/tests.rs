use crate::{Ball, Enclosure, Field, Interval, Notation, Real, Ring, Rounding};
use proptest::prelude::*;

fn n(value: i64) -> Real {
    value.into()
}

fn root(value: Real) -> Real {
    value.sqrt().unwrap()
}

fn decimal(text: &str) -> Real {
    Real::from_decimal(text).unwrap()
}

#[test]
fn dependent_roots_cancel_exactly() {
    assert_eq!(root(n(2)) * root(n(3)), root(n(6)));
    let (plus, minus) = (root(n(2) + root(n(2))), root(n(2) - root(n(2))));
    assert!((&plus * &minus - root(n(2))).is_zero());
    // The conjugate of this divisor is zero.
    assert_eq!(n(4) / (&plus * &minus + root(n(2))), root(n(2)));
    let (p, q) = (n(1_000_003), n(1_000_033));
    assert!((root(&p * &q) - root(p) * root(q)).is_zero());
}

#[test]
fn a_tiny_difference_keeps_its_sign_and_size() {
    let below = root(n(2)).round_digits(400, Rounding::Down);
    assert!((root(n(2)) - &below).sign().is_gt());
    assert!((root(n(2)) - below - decimal("1e-399")).sign().is_lt());
    let tiny = (root(n(2)) - n(1)).power(700);
    assert!((tiny.to_f64() / (2f64.sqrt() - 1.0).powi(700) - 1.0).abs() < 1e-11);
    assert!(!decimal("1e-400").is_zero());
}

#[test]
fn roots_simplify() {
    assert_eq!(root(Real::ratio(9, 8)).to_string(), "3*sqrt(2)/4");
    assert_eq!(root(n(3) - n(2) * root(n(2))).to_string(), "-1+sqrt(2)");
    assert_eq!(root(n(4) + n(8) * root(n(2))).to_string(), "2*sqrt(1+2*sqrt(2))");
    assert_eq!(n(-1).sqrt(), None);
    assert_eq!(Real::count_radicals(&[root(n(2)), root(n(3)), root(n(6))]), 2);
    assert_eq!(root(n(30030)).radicals(), 1);
    assert_eq!(root(n(1) + root(n(2))).radicals(), 2);
}

#[test]
fn numbers_are_spelled_in_each_notation() {
    let x = (n(1) - n(3) * root(n(6))) / n(4);
    assert_eq!(x.to_string(), "(1-3*sqrt(6))/4");
    assert_eq!(x.spelled(Notation::Text), "(1 − 3√6)/4");
    assert_eq!(x.spelled(Notation::Latex), r"\frac{1 - 3 \sqrt{6}}{4}");
}

#[test]
fn decimals_round_the_way_that_is_asked() {
    assert_eq!(decimal("0.8"), Real::ratio(4, 5));
    assert_eq!(decimal("-.5E+1"), n(-5));
    for bad in ["", ".", "1e", "1_0", "--1", "1e999999999", "1e-9223372036854775808"] {
        assert_eq!(Real::from_decimal(bad), None, "{bad}");
    }
    assert_eq!((-root(n(2))).round_digits(3, Rounding::Down), decimal("-1.42"));
    assert_eq!((-root(n(2))).round_digits(3, Rounding::Up), decimal("-1.41"));
    for (text, printed) in [("0", "0"), ("999.9999", "1000"), ("-0.00012", "-0.00012"), ("15e-27", "1.5e-26")]
    {
        assert_eq!(decimal(text).to_decimal(6), printed);
    }
    assert_eq!(Real::simplest_between(&decimal("3.14159"), &decimal("3.1416")), Real::ratio(355, 113));
    assert_eq!(Real::simplest_between(&decimal("-0.5"), &decimal("-0.4")), Real::ratio(-1, 2));
}

/// A number with several roots, and the same computation in floats.
fn number() -> impl Strategy<Value = (Real, f64)> {
    let leaf = (-9_i64..10, 1_i64..7).prop_map(|(p, q)| (Real::ratio(p, q), p as f64 / q as f64));
    leaf.prop_recursive(3, 6, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|(x, f)| (root(&x * &x + n(1)), (f * f + 1.0).sqrt())),
            (inner.clone(), inner.clone()).prop_map(|((x, f), (y, g))| (x - y, f - g)),
            (inner.clone(), inner).prop_map(|((x, f), (y, g))| (x * y, f * g)),
        ]
    })
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn arithmetic_obeys_the_field_laws((x, f) in number(), (y, _) in number(), (z, _) in number()) {
        prop_assert!((x.to_f64() - f).abs() <= 1e-9 * (1.0 + f.abs()));
        prop_assert_eq!((&x + &y) * &z, &x * &z + &y * &z);
        prop_assert_eq!(root(&x * &x), x.abs());
        if !y.is_zero() {
            prop_assert_eq!(&x / &y * &y, x);
        }
    }

    #[test]
    fn enclosures_contain_the_exact_result((x, _) in number(), (y, _) in number(), bits in 8_u64..90) {
        fn formula<T: Field>(x: &T, y: &T) -> T {
            x.times(y).minus(x).over(&y.times(y).plus(&T::integer(3)))
        }
        let exact = formula(&x, &y);
        let ball = formula(&x.to_ball(), &y.to_ball());
        prop_assert!((Real::from_f64(ball.middle()).unwrap() - &exact).abs() <= Real::from_f64(ball.radius()).unwrap());
        prop_assert!(ball.sign().is_none_or(|sign| sign == exact.sign()));
        if let Some((low, high)) = formula(&x.to_interval(bits), &y.to_interval(bits)).ends() {
            prop_assert!(low <= exact && exact <= high);
        }
    }

    #[test]
    fn enclosed_scalar_products_are_true_and_narrow(
        terms in prop::collection::vec((number(), number(), -2_i64..3), 0..9),
        bits in [40_u64..90, 40_u64..90],
    ) {
        // The last factors are integers, which an interval holds without binary places.
        let left: Vec<Real> = terms.iter().flat_map(|((x, _), (y, _), _)| [x.clone(), y.clone()]).collect();
        let right: Vec<Real> = terms.iter().flat_map(|(_, (y, _), k)| [y.clone(), n(*k)]).collect();
        let exact = Real::dot(&left, &right);
        let size = Real::sum(&left.iter().map(Real::abs).collect::<Vec<_>>()) + n(9);

        let [x, y] = [&left, &right].map(|all| all.iter().map(Real::to_ball).collect::<Vec<_>>());
        let [middle, radius] = Ball::dot(&x, &y).into_parts().map(|part| Real::from_f64(part).unwrap());
        prop_assert!((middle - &exact).abs() <= radius && radius < size.power(2) * decimal("1e-12"));

        let x: Vec<Interval> = left.iter().map(|x| x.to_interval(bits[0])).collect();
        let y: Vec<Interval> = terms.iter().flat_map(|(_, (y, _), k)| [y.to_interval(bits[1]), Interval::integer(*k)]).collect();
        let (low, high) = Interval::dot(&x, &y).ends().unwrap();
        prop_assert!(low <= exact && exact <= high && high - low < size.power(2) * decimal("1e-8"));
    }
}
