use super::*;
use crate::testing::{catalogued, family, number, seeded, with_d_ei};
use crate::{Verdict, verdict};
use ierk_exact::{Real, Ring};
use proptest::prelude::*;

fn solved(family: &Family) -> Range {
    range(family, &RangeOptions::default()).unwrap()
}

fn in_x_and_y(d_ei: &str) -> Range {
    range(&with_d_ei(d_ei), &RangeOptions { parameters: vec!["x".into(), "y".into()], digits: 6 }).unwrap()
}

fn brackets(lower: Option<(bool, String)>, upper: Option<(bool, String)>) -> String {
    let lower =
        lower.map_or("(".to_owned(), |(closed, text)| format!("{}{text}", if closed { "[" } else { "(" }));
    format!(
        "{lower}, {}",
        upper.map_or(")".to_owned(), |(closed, text)| format!("{text}{}", if closed { "]" } else { ")" }))
    )
}

fn shown(interval: &Interval) -> String {
    let end =
        |end: &End| (end.closed, end.exact.as_ref().map_or(format!("{:.6}", end.value), Real::to_string));
    brackets(interval.lower.as_ref().map(end), interval.upper.as_ref().map(end))
}

fn set(range: &Range) -> String {
    range.intervals.iter().map(shown).collect::<Vec<_>>().join(" ")
}

fn pieces(range: &Range) -> Vec<String> {
    let bound = |b: &Boundary| {
        (
            b.closed,
            b.formula.as_ref().map_or(format!("root {} of {}", b.root, b.polynomial), Formula::to_string),
        )
    };
    let band = |band: &Band| brackets(band.lower.as_ref().map(bound), band.upper.as_ref().map(bound));
    let piece = |region: &Region| {
        format!("{} × {}", shown(&region.first), region.second.iter().map(band).collect::<Vec<_>>().join(" "))
    };
    range.regions.iter().flatten().map(piece).collect()
}

fn best(range: &Range) -> (Optimum, Vec<Option<Real>>) {
    let best = range.best.as_ref().unwrap();
    (best.optimum, best.member.iter().map(|choice| choice.value.exact.clone()).collect())
}

fn is_stable(family: &Family, values: &[(&str, Real)]) -> bool {
    let mut member = family.clone();
    let set = values.iter().all(|(name, value)| member.set_value(name, value.clone()).is_ok());
    set && member.tableau().is_ok_and(|tableau| verdict(&tableau, &Real::zero()) == Verdict::Stable)
}

#[test]
fn every_shape_of_set_is_found() {
    for (d_ei, expected) in [
        ("(t^2-1)*(9-t^2)", "[-3, -1] [1, 3]"),
        ("-(t^2-5)^2", "[-sqrt(5), -sqrt(5)] [sqrt(5), sqrt(5)]"),
        ("0;t^3-2,1", "[1.259921, 1.259921]"),
        ("0;t^2-4,0;0,0,t", "[2, 2]"),
        ("1/(t-2)", "(2, )"),
        ("t/t", "(, 0) (0, )"),
        ("0;0,-t", "(, 0]"),
        ("t;0,t", "[0, )"),
        ("t^2;2*t,1", "(, )"),
        ("t-sqrt(5);0,sqrt(7)+sqrt(2)-t", "[sqrt(5), sqrt(2)+sqrt(7)]"),
        ("-1-t^2", ""),
    ] {
        assert_eq!(set(&solved(&with_d_ei(d_ei))), expected, "{d_ei}");
    }
}

#[test]
fn the_conditions_of_the_theory_bound_a_range_too() {
    let cause = |range: &Range| range.intervals[0].lower.as_ref().unwrap().causes.clone();
    let subdiagonal = solved(&family("0;0,t", "0;t"));
    assert_eq!(
        (set(&subdiagonal), cause(&subdiagonal)),
        ("(0, )".into(), vec![Cause::Theory(Reason::ZeroSubdiagonal(2))])
    );
    assert_eq!(set(&solved(&family("0;t-3,1", "0;1"))), "[3, 3]");
    assert_eq!(cause(&solved(&family("0;0,1|t,1-t", "0;1"))), [Cause::Weights]);
    assert_eq!(solved(&family("1;t,1-t", "0;1")).reasons[0], Reason::ImplicitFirstStage);
}

#[test]
fn printed_ends_lie_inside() {
    let inward = |d_ei: &str| {
        let interval = solved(&with_d_ei(d_ei)).intervals.remove(0);
        [interval.lower, interval.upper].map(|end| end.and_then(|end| end.inward).unwrap_or_default())
    };
    assert_eq!(inward("1e-30-(t-1/7)^2"), ["0.142857142857142", "0.142857142857143"]);
    assert_eq!(inward("1/(t-1);0,2-t"), ["1.00001", "2"]);
    assert_eq!(inward("-1/t"), ["", "-1e-6"]);
    assert_eq!(inward("-(t-1/1024)^2"), ["0.0009765625"; 2]);
    assert_eq!(inward("-(t-1/3)^2"), [""; 2]);
}

#[test]
fn the_best_member_is_found_or_said_not_to_exist() {
    let at = |text: &str| vec![Some(number(text))];
    assert_eq!(best(&solved(&with_d_ei("t+3/t"))), (Optimum::Attained, at("sqrt(3)")));
    assert_eq!(best(&solved(&with_d_ei("(t-1)^2/(t-1)"))), (Optimum::NotAttained, at("1")));
    assert_eq!(best(&solved(&with_d_ei("1/t"))), (Optimum::NotAttained, vec![]));
    assert_eq!(best(&solved(&with_d_ei("1;t,1"))), (Optimum::RateIsConstant, vec![]));
    // The slope is 1/2 throughout and the constant is 1/t; then the slope is least at both 1/2 and 2.
    assert_eq!(best(&solved(&family("0;0,t", "0;t"))), (Optimum::Attained, at("1")));
    let diagonal = "t*(1/2+(t-2)^2*(t-1/2)^2)";
    assert_eq!(
        best(&solved(&family(&format!("0;t-{diagonal},{diagonal}"), "0;t"))),
        (Optimum::Attained, at("2"))
    );
}

#[test]
fn the_theorem_on_ierk2_1_is_derived() {
    let found = solved(&catalogued("ierk2-1"));
    assert_eq!(pieces(&found), ["(1-sqrt(2)/2, 1+sqrt(2)/2) × [1/(2*(4*c2-2*c2^2-1)), )"]);
    assert_eq!(
        best(&found),
        (Optimum::Attained, vec![Some(number("sqrt(2)/2")), Some(number("(1+sqrt(2))/4"))])
    );
}

#[test]
fn regions_of_every_shape_are_described() {
    for (d_ei, expected) in [
        ("1-x^2-y^2", &["[-1, 1] × [-sqrt(1-x^2), sqrt(1-x^2)]"][..]),
        (
            "-(x^3-2)^2-(y-x)^2",
            &[
                "[1.259921, 1.259921] × [root 1 of y^2-2*x*y+x^6-4*x^3+x^2+4, root 1 of y^2-2*x*y+x^6-4*x^3+x^2+4]",
            ],
        ),
        ("y^3+y-x", &["(, ) × [root 1 of y^3+y-x, )"]),
        ("(y-x)*(y^2+y*x+x^2+1)", &["(, ) × [x, )"]),
        ("x;y-x^2,0", &["[0, ) × [x^2, x^2]"]),
        ("y;2*x,y", &["(, 0] × [-x, )", "(0, ) × [x, )"]),
        ("1/(x*y-1)", &["(, 0) × (, 1/x)", "(0, ) × (1/x, )"]),
        ("0;x-1,y-3", &["[1, 1] × [3, )"]),
    ] {
        assert_eq!(pieces(&in_x_and_y(d_ei)), expected, "{d_ei}");
    }
}

#[test]
fn the_best_member_of_a_region_is_found_or_said_not_to_exist() {
    // The disc of radius 1 around (2, 2), with slope (x + y)/3.
    let disc = in_x_and_y("x-1;2*(y-2),3-x;0,0,x+y-2");
    assert_eq!(best(&disc), (Optimum::Attained, vec![Some(number("2-sqrt(2)/2")); 2]));
    assert_eq!(best(&in_x_and_y("1+(x-1)^2+(y-x)^2")), (Optimum::Attained, vec![Some(number("1")); 2]));
    assert_eq!(best(&in_x_and_y("1/(x*y)")).0, Optimum::NotAttained);
    assert_eq!(best(&in_x_and_y("(x*y-1)^2+x^2")).0, Optimum::NotAttained);
    // Two minima of equal value at (x, ±y), neither with a closed form.
    assert!(in_x_and_y("x^4-x+y^8-y^2*x+9").best.unwrap().lower_bound.is_some());
    let cubic = in_x_and_y("x^4-x+y^2+1").best.unwrap();
    assert!((cubic.member[0].value.value - 0.25f64.cbrt()).abs() < 1e-15 && cubic.lower_bound.is_some());
}

fn contains(interval: &Interval, value: &Real) -> bool {
    let beyond = |end: &Option<End>, side: std::cmp::Ordering| {
        end.as_ref().is_none_or(|end| {
            let order = end
                .exact
                .as_ref()
                .map_or_else(|| value.to_f64().total_cmp(&end.value), |exact| value.cmp(exact));
            order == side || (order.is_eq() && end.closed)
        })
    };
    beyond(&interval.lower, std::cmp::Ordering::Greater) && beyond(&interval.upper, std::cmp::Ordering::Less)
}

fn band_contains(band: &Band, x: &Real, y: &Real) -> bool {
    let beyond = |bound: &Option<Boundary>, side: std::cmp::Ordering| {
        bound.as_ref().is_none_or(|bound| {
            let order = y.cmp(&bound.formula.as_ref().unwrap().at(std::slice::from_ref(x)).unwrap());
            order == side || (order.is_eq() && bound.closed)
        })
    };
    beyond(&band.lower, std::cmp::Ordering::Greater) && beyond(&band.upper, std::cmp::Ordering::Less)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_range_holds_exactly_the_stable_members(c in prop::array::uniform6(-1_i64..3), slopes in prop::array::uniform6(-1_i64..2)) {
        let [a, b, d, e, f, g] = std::array::from_fn(|k| format!("{}+{}*t", c[k], slopes[k]));
        let family = with_d_ei(&format!("{a};{b},{d};{e},{f},{g}"));
        let found = solved(&family);
        for value in (-12..13).map(|k| Real::ratio(k, 4)) {
            prop_assert_eq!(found.intervals.iter().any(|i| contains(i, &value)), is_stable(&family, &[("t", value.clone())]));
        }
        for end in found.intervals.iter().flat_map(|i| [&i.lower, &i.upper]).flatten() {
            prop_assert!(end.inward.as_ref().is_none_or(|text| is_stable(&family, &[("t", number(text))])));
        }
    }

    #[test]
    fn a_region_holds_exactly_the_stable_members(c in prop::array::uniform3(prop::array::uniform3(-1_i64..2))) {
        let [a, b, d] = c.map(|[one, x, y]| format!("{one}+{x}*x+{y}*y"));
        let d_ei = format!("{a};2*({b}),{d}");
        let (family, found) = (with_d_ei(&d_ei), in_x_and_y(&d_ei));
        let slope = |x: &Real, y: &Real| found.rate.as_ref().unwrap().slope.at(&[x.clone(), y.clone()]).unwrap().to_f64();
        for (x, y) in (0..49).map(|k| (Real::ratio(k / 7 - 3, 2), Real::ratio(k % 7 - 3, 2))) {
            let mut above = found.regions.iter().flatten().filter(|region| contains(&region.first, &x));
            let inside = above.any(|region| region.second.iter().any(|band| band_contains(band, &x, &y)));
            prop_assert_eq!(inside, is_stable(&family, &[("x", x.clone()), ("y", y.clone())]), "{} at {}, {}", d_ei, x, y);
            let least = found.best.as_ref().and_then(|best| best.rate.as_ref());
            prop_assert!(!inside || least.is_none_or(|rate| rate.slope.value <= slope(&x, &y)));
        }
    }
}
