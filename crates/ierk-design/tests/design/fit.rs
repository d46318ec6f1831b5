use ierk_analysis::Verdict;
use ierk_design::{Fit, FitOptions, Fixed, Structure, fit};
use ierk_exact::{Real, Rounding};
use ierk_tableau::{Family, ReadOptions, Role, catalogue, read};

use crate::oracle::{has_one_diagonal_value, measures, rows, stable};

fn rounded(name: &str, digits: usize) -> Family {
    let tableau = catalogue::get(name).unwrap().tableau().unwrap();
    Family::from_tableau(name, &tableau.map(|entry| entry.round_digits(digits, Rounding::Nearest)))
}

fn options(order: usize, exact: bool, fixed: &[&str]) -> FitOptions {
    let mut options = FitOptions::new(order);
    (options.exact, options.fixed) = (exact, fixed.iter().map(|entry| entry.parse().unwrap()).collect());
    options
}

#[track_caller]
fn reached(result: &Fit) -> &Family {
    assert!(result.reached, "{result:?}");
    &result.after.as_ref().unwrap().family
}

#[test]
fn the_papers_fourth_order_methods_and_rounded_copies_are_fitted() {
    for (name, rate) in [("ierk4-a1", [3.654, 5.016]), ("ierk4-a2", [2.788, 1.839])] {
        for (family, reach) in [(catalogue::get(name).unwrap(), 2e-5), (rounded(name, 3), 1e-2)] {
            for exact in [false, true] {
                let result = fit(&family, &options(4, exact, &[])).unwrap();
                let report = stable(reached(&result));
                assert_eq!(report.order.found.exact, if exact { 4 } else { 3 });
                assert!(report.order.found.max_residual[3] <= 1e-12 && result.before.max_residual[3] > 1e-7);
                assert!(
                    measures(&report).iter().zip(rate).all(|(got, printed)| (got - printed).abs() < 0.05)
                );

                let entries = |family| {
                    [Role::Implicit, Role::Explicit].map(|role| rows(family, role).concat()).concat()
                };
                let changes =
                    entries(&family).into_iter().zip(entries(reached(&result))).map(|(x, y)| (x - y).abs());
                assert_eq!(changes.max().map(|change| change.to_f64()), result.largest_change);
                assert!(result.largest_change.unwrap() < reach);
            }
        }
    }
}

#[test]
fn fixed_entries_keep_their_exact_values() {
    let family = rounded("ierk4-a1", 3);
    for exact in [false, true] {
        let result =
            fit(&family, &options(4, exact, &["implicit.a[3][3]", "ahat43", "b[2]", "c[2]=1/2"])).unwrap();
        let [before, after] = [&family, reached(&result)]
            .map(|family| [Role::Implicit, Role::Explicit].map(|role| rows(family, role)));
        for (part, row, column) in [(0, 2, 2), (1, 3, 2), (0, 6, 1), (1, 6, 1)] {
            assert_eq!(before[part][row][column], after[part][row][column]);
        }
        assert_eq!(after[1][1][0], Real::ratio(1, 2));
        assert_eq!(stable(reached(&result)).order.found.attained, 4);
    }
}

#[test]
fn a_structure_and_a_square_root_can_be_imposed() {
    let mut options = options(2, true, &["c[2]=sqrt(2)/2"]);
    options.structures.push(Structure::Sdirk);
    let result = fit(&rounded("ierk2-2", 2), &options).unwrap();
    assert_eq!(stable(reached(&result)).energy.rate.unwrap().constant, Real::from(2).sqrt().unwrap());
    assert!(has_one_diagonal_value(reached(&result)));
}

#[test]
fn a_method_on_the_boundary_that_meets_the_target_is_left_alone() {
    let family = catalogue::get("ierk2-2").unwrap();
    assert_eq!(
        reached(&fit(&family, &options(2, true, &[])).unwrap()).tableau().unwrap(),
        family.tableau().unwrap()
    );
}

#[test]
fn methods_outside_the_theory_are_brought_into_it() {
    // Ascher, Ruuth and Spiteri's (4,4,3), whose nearest stable neighbour is singular, and Pareschi and Russo's SSP2(3,2,2).
    let ars = r#"{"implicit": {"A": [[0], [0, 0.5], [0, "1/6", 0.5], [0, -0.5, 0.5, 0.5], [0, 1.5, -1.5, 0.5, 0.5]]},
        "explicit": {"A": [[0], [0.5], ["11/18", "1/18"], ["5/6", "-5/6", 0.5], [0.25, 1.75, 0.75, -1.75]]}}"#;
    let ssp = r#"{"implicit": {"A": [[0.5], [-0.5, 0.5], [0, 0.5, 0.5]]}, "explicit": {"A": [[0], [0], [0, 1]], "b": [0, 0.5, 0.5]}}"#;
    for (text, order, grown) in [(ars, 3, false), (ssp, 2, true)] {
        let family = read("pair.json", text.as_bytes(), &ReadOptions::default()).unwrap();
        let result = fit(&family, &options(order, true, &[])).unwrap();
        assert_ne!(result.before.verdict, Verdict::Stable);
        assert_eq!((result.prepended_stage, result.appended_stage), (grown, grown));
        assert_eq!(stable(reached(&result)).order.found.exact, order);
    }
}

#[test]
fn an_order_out_of_reach_gives_the_best_residual_and_claims_no_more() {
    let result = fit(&catalogue::get("ierk3-2").unwrap(), &options(4, false, &[])).unwrap();
    let after = result.after.unwrap();
    assert!(!result.reached && after.family.order() == Some(3));
    let residual = stable(&after.family).order.found.max_residual[3];
    assert!(1e-4 < residual && residual < result.before.max_residual[3] / 2.0, "{residual}");
    assert!(
        fit(&catalogue::get("ierk1").unwrap(), &options(1, false, &["a22=1/4"])).unwrap().after.is_none()
    );
}

#[test]
fn entries_that_do_not_exist_are_refused() {
    for text in ["", "a", "a[0][1]", "a[1]", "d[2]", "a432", "aé", "explicit.a43", "b[2]=x"] {
        assert!(text.parse::<Fixed>().is_err(), "{text}");
    }
    for (entry, cause) in [("a[4][1]", "3 stages"), ("explicit.a[2][2]=1", "zero"), ("c[3]=2", "always 1")] {
        let error = fit(&catalogue::get("ierk2-2").unwrap(), &options(2, false, &[entry])).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn an_exact_fit_takes_a_square_root_where_no_fractions_exist() {
    // ARS(2,2,2) has the unstable root of 2γ² − 4γ + 1, and its structure leaves only the other.
    let mut options = options(2, true, &[]);
    options.structures = vec![Structure::Sdirk, Structure::Radau];
    let result = fit(&catalogue::get("ars222").unwrap(), &options).unwrap();
    assert_eq!(stable(reached(&result)).order.found.exact, 2);
    assert_eq!(
        rows(reached(&result), Role::Implicit)[1][1],
        Real::from(1) + Real::ratio(1, 2).sqrt().unwrap()
    );
}
