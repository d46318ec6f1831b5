use crate::testing::{family, number};
use crate::{CheckOptions, Holds, PartReport, check};

fn part(rows: &str) -> PartReport {
    check(&family(rows, ""), &CheckOptions::default()).unwrap().parts.remove(0)
}

#[test]
fn the_theta_method_is_a_stable_from_one_half() {
    let theta = |value: &str| part(&format!("{value}|1"));
    assert_eq!((theta("1/2").a_stable, theta("1/2").at_infinity), (Holds::Exactly, Some(number("-1"))));
    assert_eq!(theta("1/2-1e-30").a_stable, Holds::WithinTolerance);
    assert_eq!(theta("1/2-1e-6").a_stable, Holds::No);
    assert_eq!((theta("1").l_stable, theta("0.99").l_stable), (Holds::Exactly, Holds::No));
}

#[test]
fn radau_has_the_pade_function_and_stage_order_two() {
    let radau = part("5/12,-1/12;3/4,1/4");
    assert_eq!(radau.stability_function.numerator, ["1", "1/3"].map(number));
    assert_eq!(radau.stability_function.denominator, ["1", "-2/3", "1/6"].map(number));
    assert_eq!((radau.order.exact, radau.stage_order.exact), (3, 2));
    assert_eq!([radau.l_stable, radau.stiffly_accurate], [Holds::Exactly; 2]);
}

#[test]
fn a_pole_on_the_left_spoils_a_stability_unless_it_cancels() {
    // |R| = 1 on the whole imaginary axis in the first two.
    assert_eq!(part("-1/2|-1").a_stable, Holds::No);
    assert_eq!(part("-1/4,sqrt(3)/6-1/4;-1/4-sqrt(3)/6,-1/4|-1/2,-1/2").a_stable, Holds::No);
    assert_eq!(part("1;0,-1|1,0").a_stable, Holds::Exactly);
}

#[test]
fn two_stage_sdirk_methods_are_a_stable_from_one_quarter() {
    let sdirk = |gamma: &str| part(&format!("{gamma};1-2*({gamma}),{gamma}|1/2,1/2"));
    assert_eq!((sdirk("1/4").a_stable, sdirk("0.2499").a_stable), (Holds::Exactly, Holds::No));
    assert_eq!(sdirk("1-sqrt(2)/2").l_stable, Holds::Exactly);
    assert_eq!(sdirk("0.2928932188134525").l_stable, Holds::WithinTolerance);
}

#[test]
fn explicit_limits_are_the_known_ones() {
    let rk4 = part("0;1/2;0,1/2;0,0,1|1/6,1/3,1/3,1/6").limits.unwrap();
    assert!((rk4.real.unwrap() - 2.785293563405282).abs() < 1e-14);
    assert!((rk4.imaginary.unwrap() - 8f64.sqrt()).abs() < 1e-14);
    // The Chebyshev polynomial 1 + z + z²/8 touches −1 at −4 and goes on to −8.
    let chebyshev = part("0;1/8|0,1").limits.unwrap();
    assert_eq!((chebyshev.real, chebyshev.imaginary), (Some(8.0), Some(0.0)));
    let rounded = part("0;1/2;0,1/2;0,0,1|1/6+1e-17,1/3,1/3,1/6").limits.unwrap();
    assert_eq!(rounded.imaginary, Some(0.0));
    assert!((rounded.imaginary_within_tolerance.unwrap() - 8f64.sqrt()).abs() < 1e-12);
}

fn ssp(rows: &str) -> Option<f64> {
    part(rows).ssp_coefficient
}

/// Whether `found` is the largest double that is not above `exact`.
fn is_rounded_down(found: Option<f64>, exact: &str) -> bool {
    let as_number = |value: f64| ierk_exact::Real::from_f64(value).unwrap();
    found.is_some_and(|found| as_number(found) <= number(exact) && number(exact) < as_number(found.next_up()))
}

/// Euler, the methods of Shu and Osher, Kraaijevanger, Ketcheson, and Ferracina and Spijker, and other classics.
#[test]
fn ssp_coefficients_are_the_published_ones() {
    let published = [
        ("0|1", "1"),
        ("0;1;1/4,1/4|1/6,1/6,2/3", "1"),
        ("0;1/2;1/2,1/2;1/6,1/6,1/6|1/6,1/6,1/6,1/2", "2"),
        ("0;1/2;0,1/2;0,0,1|1/6,1/3,1/3,1/6", "0"),
        ("0;2/3|1/4,3/4", "1/2"),
        ("0;1/2,1/2", "2"),
        ("1/2|1", "2"),
        ("5/12,-1/12;3/4,1/4", "0"),
        ("1/4;1/2,1/4|1/2,1/2", "4"),
        ("(3-sqrt(3))/6;1/sqrt(3),(3-sqrt(3))/6|1/2,1/2", "1+sqrt(3)"),
    ];
    for (rows, coefficient) in published {
        assert!(is_rounded_down(ssp(rows), coefficient), "{rows}: {:?}", ssp(rows));
    }
    let row = |i: usize| {
        let entry = |j: usize| if i >= 5 && j < 5 { "1/15" } else { "1/6" };
        (0..i).map(entry).chain(["0"]).collect::<Vec<_>>().join(",")
    };
    let ten_stages = format!("{}|{}", (0..10).map(row).collect::<Vec<_>>().join(";"), ["1/10"; 10].join(","));
    assert_eq!(ssp(&ten_stages), Some(6.0));
}

#[test]
fn the_ssp_coefficient_has_no_limit_only_exactly_at_implicit_euler() {
    assert_eq!([ssp("1"), ssp("0;0,1"), ssp("1/2;1/2,1/2"), ssp("1/2,1/2;1/2,1/2")], [None; 4]);
    // The θ-method has 1/(1 − θ).
    assert!(is_rounded_down(ssp("0;3/10,7/10"), "10/3"));
    assert!(is_rounded_down(ssp("1-1e-30|1"), "1e30"));
    assert_eq!(ssp("0;-1e-30,1+1e-30"), Some(0.0));
    // Here W₁₁ = (1 + r/8)/det(I + rA) passes 1 at r = 1, before any other condition fails.
    assert_eq!(ssp("1/8,3/8;3/8,1/8|3/8,3/8"), Some(1.0));
}

#[test]
fn rounding_does_not_hide_an_ssp_coefficient() {
    // Spiteri and Ruuth's method of order 4 in 5 stages, with coefficient 1.508.
    let rows = "0;0.39175222700392;0.21766909633821,0.36841059262959;\
        0.08269208670950,0.13995850206999,0.25189177424738;\
        0.06796628370320,0.11503469844438,0.20703489864929,0.54497475021237|\
        0.14681187618661,0.24848290924556,0.10425883036650,0.27443890091960,0.22600748319395";
    assert!((part(rows).ssp_coefficient_within_tolerance.unwrap() - 1.508).abs() < 5e-4);
    let noisy = part("0;0.3333333333333333;0.3333333333333333,0.3333333333333333;-1e-17|1/3,1/3,1/3,0");
    assert_eq!(noisy.ssp_coefficient, Some(0.0));
    assert!((noisy.ssp_coefficient_within_tolerance.unwrap() - 3.0).abs() < 1e-6);
}
