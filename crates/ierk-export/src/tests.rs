//! The files run in the real solvers in `tests/python/`. These tests need none of them.

use crate::{Solver, export};
use ierk_tableau::{Family, ReadOptions, catalogue, read};

fn method(json: &str) -> Family {
    read("test", json.as_bytes(), &ReadOptions::default()).unwrap()
}

fn catalogued(name: &str) -> Family {
    catalogue::get(name).unwrap()
}

#[test]
fn a_refusal_gives_the_reason() {
    let unequal = method(r#"{"implicit": [[0], [0, 1], [0, 0, 1]], "explicit": [[0], [0.5], [0, 1]]}"#);
    let radau = method(r#"{"implicit": [["5/12", "-1/12"], ["3/4", "1/4"]]}"#);
    let refused = [
        (catalogued("ssp2-222"), Solver::Dedalus, "its first stage is implicit"),
        (catalogued("ark324l2sa"), Solver::Dedalus, "its explicit weights are not the last row"),
        (unequal, Solver::Dedalus, "differ in stage 2"),
        (radau, Solver::Arkode, "implicit row 1 has an entry above the diagonal"),
        (method(r#"{"implicit": [[1]]}"#), Solver::Petsc, "it has no explicit part"),
        (method(r#"{"implicit": [[0], [0, 2]], "explicit": [[0], [2]]}"#), Solver::Diffrax, "order 0"),
        (method(r#"{"implicit": [[0], [1]], "explicit": [[0], [1]]}"#), Solver::Arkode, "diagonal"),
        (
            method(r#"{"implicit": [[0], ["1-1e400", "1e400"]], "explicit": [[0], [1]]}"#),
            Solver::Petsc,
            "double",
        ),
    ];
    for (family, solver, reason) in refused {
        let message = export(&family, solver, None).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn the_comment_states_what_was_found_and_not_what_is_claimed() {
    let file = |family: Family| export(&family, Solver::Petsc, None).unwrap();
    let stable = file(catalogued("ars443").with_order(4));
    assert!(stable.contains("Order: 3, with no error estimate") && stable.contains("kappa >= 3.5 ell"));
    let unstable = file(catalogued("ark324l2sa"));
    assert!(unstable.contains("embedded weights of order 2") && unstable.contains("No kappa makes it"));
}

#[test]
fn names_become_identifiers_or_are_refused() {
    let named = |method: &str, asked| export(&catalogued("ars111").with_name(method), Solver::Dedalus, asked);
    for (method, class) in
        [("ARS(1,1,1)", "ars_1_1_1"), ("2-stage", "imex_2_stage"), ("if", "imex_if"), ("θ", "imex")]
    {
        assert!(named(method, None).unwrap().contains(&format!("class {class}(")), "{method}");
    }
    for asked in ["", "es4-7", "2a", "class", "np", "a\nb", "é"] {
        assert!(named("any", Some(asked)).is_err(), "{asked}");
    }
}

#[test]
fn a_users_text_stays_in_its_comment() {
    let text = "first\nsecond */ \"\"\" @name@ coding: utf-7 \\";
    let lines = |family: Family, solver| export(&family, solver, Some("demo")).unwrap();
    for &solver in Solver::ALL {
        let plain = lines(catalogued("ars111").with_source("plain"), solver);
        let odd = lines(catalogued("ars111").with_name(text).with_source(text), solver);
        assert!(plain.lines().skip(2).eq(odd.lines().skip(2)));
        assert!(odd.lines().take(2).all(|line| !line.ends_with('\\') && !line.contains("coding:")));
    }
}
