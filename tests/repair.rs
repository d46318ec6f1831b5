//! Rows that agree only within the tolerance: every command speaks of the same repaired tableau.

use crate::runner::Scratch;

fn with_method(implicit: &str, more: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "m.json",
        format!(r#"{{{more} "implicit": {implicit}, "explicit": {{"A": [["0"], ["1"]]}}}}"#),
    );
    scratch
}

#[test]
fn rounded_weights_become_the_last_row_everywhere() {
    let scratch = with_method(r#"{"A": [["0"], ["0.333333", "0.666667"]], "b": ["1/3", "2/3"]}"#, "");
    let repairs = scratch.ierk("check m.json --format json").exits(0).json()["energy"]["repairs"].clone();
    assert_eq!((&repairs[0]["entry"], &repairs[0]["value"]), (&"b[1]".into(), &"333333/1000000".into()));
    assert_eq!(scratch.ierk("table m.json --format json").json()["rows"][0]["repairs"], repairs);
    assert!(scratch.ierk("check m.json").stdout.contains("energy stable once repaired"));

    let run = scratch.ierk("simulate m.json --tau 0.05 --points 1024 --final-time 5 --format json").exits(0);
    assert!(run.stderr.contains("implicit b[1] by"), "{}", run.stderr);
    assert_eq!(
        (&run.json()["runs"][0]["monotone"], &run.json()["runs"][0]["repairs"]),
        (&true.into(), &repairs)
    );

    for (flags, left) in [("json", 0), ("python", 0), ("json --as-written", 2)] {
        scratch.ierk(&format!("convert m.json -o out --to {flags}")).exits(0);
        let energy = &scratch.ierk("check out --format json").json()["energy"];
        assert_eq!(
            (&energy["verdict"], energy["repairs"].as_array().unwrap().len()),
            (&"stable".into(), left)
        );
    }
}

#[test]
fn a_gap_between_row_sums_goes_into_the_first_column() {
    let scratch = with_method(r#"{"A": [["0"], ["0.333333", "0.666666"]]}"#, "");
    let code = scratch.ierk("convert m.json --to matlab").exits(0).stdout;
    assert!(code.contains("0.333334, 0.666666") && !code.contains("0.333333"), "{code}");
    assert!(scratch.ierk("convert m.json --to json").exits(0).stdout.contains("0.333333"));
    let beyond = with_method(r#"{"A": [["0"], ["0.333333", "0.666661"]]}"#, "");
    let energy = &beyond.ierk("check m.json --format json").json()["energy"];
    assert_eq!((&energy["verdict"], &energy["repairs"]), (&"not_applicable".into(), &serde_json::json!([])));
}

#[test]
fn a_range_ends_where_a_gap_outgrows_the_tolerance() {
    let drifts = [
        r#"{"A": [["0"], ["1-t+t/10^13", "t"]]}"#,
        r#"{"A": [["0"], ["1-t", "t"]], "b": ["1-t+t/10^13", "t"]}"#,
    ];
    for implicit in drifts {
        let scratch = with_method(implicit, r#""parameters": {"t": "1"},"#);
        let range = scratch.ierk("range m.json --format json").exits(0).json();
        assert_eq!(range["intervals"][0]["upper"]["value"], 10.0);
        scratch.ierk("check m.json --require-stable --set t=10").exits(0);
        scratch.ierk("check m.json --require-stable --set t=10.001").exits(1);
        scratch.ierk("convert m.json --to julia -o out").exits(0);
        assert!(scratch.ierk("range out --format json").json()["intervals"][0]["upper"].is_null());
    }
}

#[test]
fn rounded_decimals_in_a_family_leave_its_range_whole() {
    let scratch = with_method(r#"{"A": [["0"], ["1-0.666667*t", "2*t/3"]]}"#, "");
    let range = scratch.ierk("range m.json --format json").exits(0).json();
    assert!(range["intervals"][0]["upper"].is_null() && range["repairs"][0]["entry"] == "a[2][1]", "{range}");
    scratch.ierk("check m.json --require-stable --set t=1e6").exits(0);
}
