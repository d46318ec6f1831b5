//! `check`, `range`, `scan` and `table`, as a user runs them.

use crate::runner::{Scratch, ierk};
use serde_json::json;

/// A first-order pair whose D_EI is the 1 × 1 matrix `diagonal − 1/2`.
fn theta_method(name: &str, diagonal: &str, order: usize) -> String {
    let implicit = json!({"A": [["0"], [format!("1-({diagonal})"), diagonal]]});
    json!({"name": name, "order": order, "implicit": implicit, "explicit": {"A": [["0"], ["1"]]}}).to_string()
}

#[test]
fn the_exit_status_says_whether_the_claims_hold() {
    let scratch = Scratch::new();
    scratch.write("true.json", theta_method("m", "1/4", 1));
    scratch.write("overstated.json", theta_method("m", "1/2", 2));
    scratch.ierk("check true.json").exits(0);
    scratch.ierk("check true.json --require-stable").exits(1);
    assert!(scratch.ierk("check overstated.json").exits(1).stdout.contains("b̂ᵀc = 1/2   residual -1/2"));
    assert_eq!(
        scratch.ierk("check true.json overstated.json --format json").exits(1).stdout.lines().count(),
        2
    );
    scratch.write("c.json", r#"{"explicit": {"A": [[0], [1]], "c": [0, 0.5]}}"#);
    assert!(scratch.ierk("check c.json").exits(1).stdout.contains("c[2] is 1/2, but its row sums to 1"));
}

#[test]
fn the_verdict_changes_exactly_at_the_end_of_the_range() {
    ierk("check ierk2-2 --require-stable --set a33=(1+sqrt(2))/4").exits(0);
    ierk("check ierk2-2 --require-stable --set a33=(1+sqrt(2))/4-1e-300").exits(1);
    ierk("check ierk3-1 --require-stable --set a55=0.717375").exits(0);
    ierk("check ierk3-1 --require-stable --set a55=0.717374").exits(1);
}

#[test]
fn the_tolerance_and_its_source_are_reported() {
    let order = |scratch: &Scratch, line: &str| {
        scratch.ierk(&format!("check {line} --format json")).json()["order"].clone()
    };
    let scratch = Scratch::new();
    scratch.write("heun.json", r#"{"explicit": {"A": [[0], [0.666666667]], "b": [0.25, 0.75]}}"#);
    let rounded = order(&scratch, "heun.json");
    assert_eq!(
        (&rounded["exact"], &rounded["attained"], &rounded["tolerance_source"]),
        (&json!(1), &json!(2), &json!("rounding"))
    );
    assert_eq!(order(&scratch, "heun.json --tol 1e-10")["attained"], 1);
    assert_eq!(order(&scratch, "ierk3-2")["tolerance"], 1e-12);
    assert_eq!(order(&scratch, "ierk3-2 --max-order 6")["max_residual"].as_array().unwrap().len(), 6);
    assert_eq!(order(&scratch, "ierk3-2 --max-order 2")["max_residual"], json!([0.0, 0.0]));
}

#[test]
fn the_recomputed_ranges_are_met() {
    for (method, lower, upper) in [
        ("ierk2-radau", 1.0, 2.18542512466506),
        ("ierk3-1", 0.717374223807949, 1.74727410948572),
        ("ierk3-2", -0.633311678156043, -0.371114042070557),
        ("ierk3-radau", 0.598441786641587, 1.05134326844495),
        ("ierk2-1 --param c2 --set a33=1", 0.5, 1.5),
    ] {
        let found = ierk(&format!("range {method} --format json")).exits(0).json();
        let [interval] = &found["intervals"].as_array().unwrap()[..] else { panic!("{found}") };
        for (end, expected) in [("lower", lower), ("upper", upper)] {
            assert!((interval[end]["value"].as_f64().unwrap() - expected).abs() < 1e-14, "{method}");
        }
    }
    assert!(ierk("range ierk3-4stage").exits(1).stdout.contains("stable for no a22"));
    assert!(ierk("range ierk3-1 --digits 14").stdout.contains("0.71737422380795 ≤ a55 ≤ 1.7472741094857"));
}

#[test]
fn the_papers_misprints_are_corrected() {
    let d_e = ierk("check ierk3-1 --format json").json()["energy"]["d_e"]["matrix"].clone();
    let row = |i: usize| (0..=i).map(|j| d_e[i][j]["exact"].as_str().unwrap()).collect::<Vec<_>>().join(" ");
    let expected =
        ["5/4", "5/16 5/4", "-3515/43008 70715/32256 5/4", "5102845/10838016 17489795/8128512 2105/1008 5/4"];
    assert_eq!([0, 1, 2, 3].map(row), expected);
    assert_eq!(
        ierk("range ierk2-radau --format json").json()["best"]["rate"]["slope"]["exact"],
        "3/2+sqrt(2)"
    );
}

#[test]
fn requests_that_do_not_fit_are_refused() {
    let scratch = Scratch::new();
    scratch.write("three.json", theta_method("m", "x+y+z", 1));
    scratch.write("root.json", theta_method("m", "sqrt(t)", 1));
    scratch.write("steep.json", theta_method("m", "(t^8+1)^9", 1));
    scratch.ierk("range three.json").refused("ierk scan");
    scratch.ierk("range three.json --set x=1").exits(0);
    scratch.ierk("range root.json").refused("under a square root");
    scratch.ierk("range steep.json").refused("degree");
    scratch.ierk("check three.json").refused("--set");
    ierk("range ars443").refused("no free parameter");
    ierk("range ierk3-1 --param a5").refused("a55");
    ierk("range ierk3-1 --digits 0").refused("digits");
    ierk("check ierk1 --max-order 12").refused("limit of 11");
    ierk("check ierk1 --tol -1").refused("negative");
    ierk("scan ierk2-1 --grid c2=0:1:1e5 --grid a33=0:1:1e5").refused("more than 1000000000 points");
    ierk("scan ierk1 --grid theta=0:1:3 --grid theta=0:1:3").refused("twice");
}

#[test]
fn a_scan_writes_a_row_per_point_and_a_picture() {
    let scratch = Scratch::new();
    let rows = scratch.ierk("scan ierk2-radau --grid c2=1:2:3 --format csv --plot p.svg").exits(0).stdout;
    let rows: Vec<Vec<&str>> = rows.lines().map(|line| line.split(',').collect()).collect();
    assert!(rows.len() == 4 && rows.iter().all(|row| row.len() == 10));
    assert_eq!((rows[1][1], rows[3][1]), ("undefined", "stable"));
    // At c2 = 2, D_EI = diag(1/2, 11/2).
    let numbers: Vec<f64> = [3, 5, 9].iter().map(|&k| rows[3][k].parse().unwrap()).collect();
    assert!(
        numbers.iter().zip([0.5, 3.0, 2.75]).all(|(found, expected)| (found - expected).abs() < 1e-12),
        "{rows:?}"
    );
    assert!(scratch.read("p.svg").contains("energy stable"));
    ierk("scan ierk1 --grid theta=0:0.4:5").exits(1);
}

#[test]
fn names_stay_text_in_every_table_format() {
    let scratch = Scratch::new();
    scratch.write("a.json", theta_method("a_b|c & 50%", "my_t", 1));
    scratch.write("b.json", theta_method("=1+1", "1", 1));
    let table =
        |format: &str| scratch.ierk(&format!("table a.json b.json --format {format}")).exits(0).stdout;
    assert!(table("markdown").contains(r"| a_b\|c \& 50% |"));
    assert!(table("latex").contains(r"a\_b$|$c \& 50\% &"));
    assert!(table("csv").contains("\n'=1+1,"));
    assert!(table("text").contains("my_t ≥ 1/2"));
    assert_eq!(scratch.ierk("table a.json --format json").json()["rows"][0]["name"], "a_b|c & 50%");
}

#[test]
fn text_fits_a_terminal() {
    for line in [
        "table --order 3",
        "table",
        "check ierk4-a1 ierk3-4stage ars222",
        "range ierk2-1",
        "range ierk3-radau",
        "check ierk3-1 --verbose",
    ] {
        let (text, limit) =
            (ierk(line).stdout, if line.contains("verbose") || line == "table" { 100 } else { 80 });
        assert!(text.lines().all(|line| line.replace('\u{304}', "").chars().count() <= limit), "{text}");
    }
}
