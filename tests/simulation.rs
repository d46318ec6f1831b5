//! `converge` and `simulate`. Reference values come from a separate NumPy implementation.

use serde_json::Value;

use crate::runner::{Scratch, ierk};

fn runs(line: &str) -> Value {
    ierk(&format!("{line} --format json")).exits(0).json()["runs"].take()
}

#[track_caller]
fn assert_close(value: &Value, expected: f64, tolerance: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[test]
fn errors_on_the_forced_problem_match_the_reference_values() {
    let runs = runs("converge ierk2-2 ierk3-2 --problem forced --halvings 5");
    assert_close(&runs[0]["error"][0], 0.039106979, 1e-8);
    assert_close(&runs[1]["error"][5], 1.8609123e-6, 1e-11);
    assert_close(&runs[0]["observed_order"][5], (0.0011237601f64 / 0.00030585545).log2(), 1e-6);
    assert!(runs[0]["observed_order"][0].is_null());
}

#[test]
fn other_problems_show_the_design_order() {
    for problem in [
        "--equation allen-cahn --domain -1:1 --points 45 --initial exp(cos(pi*x))/3",
        "--problem coarsening --equation allen-cahn --final-time 1.01",
    ] {
        let runs =
            runs(&format!("converge ierk1 ierk2-2 ierk3-2 --kappa 1 --tau 1/200 --halvings 2 {problem}"));
        (0..3).for_each(|k| assert_close(&runs[k]["observed_order"][2], k as f64 + 1.0, 0.1));
    }
}

#[test]
fn the_energy_curve_matches_the_reference_values() {
    let run = &runs("simulate ierk3-2 --tau 0.05 --final-time 10")[0];
    assert_close(&run["energy"][0], 1.3576261446, 1e-9);
    assert_close(&run["energy"][200], 0.5644593272, 1e-9);
    assert_eq!((&run["time"][3], &run["monotone"]), (&0.15.into(), &true.into()));
    assert!(run["first_rise"].is_null() && run["blew_up_at"].is_null());
}

#[test]
fn methods_are_ranked_by_deviation() {
    let runs = runs("simulate ierk2-2 ierk3-2 ierk3-4stage --tau 0.05 --reference");
    assert_close(&runs[0]["deviation"], 17.073, 0.001);
    assert_close(&runs[1]["deviation"], 7.0, 0.001);
    assert_eq!([0, 1, 2].map(|k| runs[k]["rank"].as_u64()), [Some(2), Some(1), None]);
    assert_close(&runs[1]["slope"], 0.4, 1e-15);
}

#[test]
fn es4_8_follows_the_energy_better_than_the_best_method_of_order_3() {
    for (scene, factor) in
        [("--tau 0.01 --kappa 2", 1.5), ("--tau 0.05 --kappa 2", 3.0), ("--tau 0.05 --kappa 3", 3.0)]
    {
        let runs =
            runs(&format!("simulate es4-8 ierk3-2 --problem coarsening {scene} --every 1000 --reference"));
        let [new, old] = [0, 1].map(|k| runs[k]["deviation"].as_f64().unwrap());
        assert!(factor * new <= old, "{scene}: {new} against {old}");
    }
}

#[test]
fn a_blow_up_ends_only_its_own_run() {
    let scratch = Scratch::new();
    let line = "simulate ierk3-4stage ierk3-2 --kappa 4 --final-time 1";
    let runs = runs(line);
    assert!(runs[0]["blew_up_at"].as_f64().unwrap() < 0.2 && runs[0]["monotone"] == false);
    assert!(runs[0]["first_rise"]["amount"].as_f64().unwrap() > 0.0);
    assert_eq!(runs[1]["energy"].as_array().unwrap().len(), 101);
    let csv =
        scratch.ierk(&format!("{line} --format csv --plot energy.svg --solution u.csv")).exits(0).stdout;
    assert!(csv.lines().last().unwrap().starts_with("1,,0."), "{csv}");
    assert!(scratch.read("energy.svg").contains("(blew up)"));
    assert_eq!(scratch.read("u.csv").lines().count(), 257);
}

#[test]
fn rounding_at_a_steady_state_is_no_rise() {
    for initial in ["0.9+sin(x)/20", "1", "sin(x)"] {
        let runs =
            runs(&format!("simulate ierk4-a1 --equation allen-cahn --tau 1 --kappa 4 --initial {initial}"));
        assert!(runs[0]["first_rise"].is_null(), "{initial}: {}", runs[0]["first_rise"]);
    }
}

#[test]
fn the_last_step_is_cut_and_always_kept() {
    let run = &runs("simulate ierk1 --tau 0.25 --final-time 1.1 --every 2")[0];
    assert_eq!(run["time"], serde_json::json!([0.0, 0.5, 1.0, 1.1]));
}

#[test]
fn members_of_a_family_run_side_by_side() {
    let varied = runs("simulate ierk3-1 ierk1 --vary a55=0.8,1.7 --final-time 1");
    assert_eq!(varied[1]["method"], "IERK3-1 a55=1.7");
    assert_eq!(varied[1]["energy"], runs("simulate ierk3-1 --set a55=1.7 --final-time 1")[0]["energy"]);
    assert_ne!(varied[1]["energy"], varied[0]["energy"]);
    assert_eq!(varied.as_array().unwrap().len(), 3);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let scratch = Scratch::new();
    let pair = r#"{"implicit": {"A": [["1/4", "-1/4"], ["1/4", "3/4"]]}, "explicit": {"A": [["0"], ["1"]]}}"#;
    scratch.write("full.json", pair);
    scratch.write("single.json", r#"{"implicit": {"A": [["1"]]}}"#);
    for (arguments, cause) in [
        ("ierk1 --tau 0", "tau must be positive"),
        ("ierk1 --tau -0.1", "tau must be positive"),
        ("ierk1 --tau 1e-30", "number of steps"),
        ("ierk1 --kappa -1", "not negative"),
        ("ierk1 --epsilon 0/0", "epsilon must be positive"),
        ("ierk1 --initial sin(x", "character 4"),
        ("ierk1 --initial 1/x", "not finite at x = 0"),
        ("ierk1 --initial 1e90", "energy of the initial data"),
        ("ierk1 --domain 1:0", "length of the domain"),
        ("ierk1 --points 99999999999", "grid points"),
        ("ierk1 --vary a55=1", "no method has a free parameter a55"),
        ("full.json", "a[1][2] of its implicit part"),
        ("single.json", "no explicit part"),
    ] {
        for command in ["converge", "simulate"] {
            scratch.ierk(&format!("{command} {arguments}")).refused(cause);
        }
    }
    scratch.ierk("simulate ierk1 --tau 1e-6 --format csv").refused("--every");
    scratch.ierk("simulate ierk1 --reference ierk3-4stage").refused("--reference-tau");
}

#[test]
fn the_observed_order_is_not_taken_from_rounding_noise() {
    let text = ierk("converge es4-8 --tau 0.003125 --halvings 5 --points 32").exits(0).stdout;
    let order: f64 = text.split_once("observed order ").unwrap().1[..4].parse().unwrap();
    assert!((order - 4.0).abs() < 0.1 && text.contains("An order in brackets"), "{text}");
}
