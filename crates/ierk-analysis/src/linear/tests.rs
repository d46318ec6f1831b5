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
