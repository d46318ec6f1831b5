//! `certify`, and the complete verdict and the reach in the other commands.

use crate::runner::{Scratch, ierk};
use ierk::{Stability, tableau::catalogue};

#[test]
fn the_status_follows_the_verdict() {
    let found = ierk("certify ars443 --format json").exits(0).json();
    assert_eq!(
        [&found["certificate"], &found["counterexample"]].map(|proof| &proof["kappa"]["exact"]),
        ["7/2", "347/100"]
    );
    assert_eq!(
        ierk("certify ars443 --kappa 3.5 --format json").exits(0).json()["counterexample"],
        serde_json::Value::Null
    );
    assert_eq!(ierk("certify ars443 --kappa 3.49 --format json").exits(1).json()["verdict"], "unstable");
    assert_eq!(ierk("certify ars111 ars343 --format json").exits(1).stdout.lines().count(), 2);
    assert_eq!(ierk("certify ars343 --tau 1 --format json").exits(1).json()["verdict"], "undecided");
}

#[test]
fn no_method_of_the_catalogue_is_undecided() {
    for name in catalogue::names() {
        let answer = ierk::certify::quick_answer(&catalogue::get(name).unwrap()).unwrap();
        assert_ne!(answer.verdict, Stability::Undecided, "{name}");
    }
}

#[test]
fn a_saved_proof_is_checked_again() {
    let scratch = Scratch::new();
    for method in ["ierk2-2", "ssp2-222", "ierk3-2 --every-stage", "ars443 --tau 0.05 --points 32"] {
        scratch.ierk(&format!("certify {method} -o proof.json"));
        assert!(
            scratch.ierk("certify --verify proof.json").exits(0).stdout.contains("the proof holds"),
            "{method}"
        );
    }
    let proof = scratch.read("proof.json");
    let in_utf_16: Vec<u8> = format!("\u{feff}{proof}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    scratch.write("wide.json", in_utf_16);
    scratch.ierk("certify --verify wide.json").exits(0);
    scratch.write(
        "altered.json",
        proof.replace(r#""high":{"exact":"2","value":2.0}"#, r#""high":{"exact":"3","value":3.0}"#),
    );
    assert!(scratch.ierk("certify --verify altered.json").exits(1).stdout.contains("does NOT hold"));
    scratch.write("cut.json", &proof[..proof.len() / 2]);
    scratch.ierk("certify --verify cut.json").refused("cut.json: the file is damaged");
}

#[test]
fn a_grid_has_a_row_for_each_value_and_a_plot() {
    let scratch = Scratch::new();
    let rows = scratch.ierk("certify ierk1 --grid theta=0:2:3 --format csv --plot kappa.svg").exits(0).stdout;
    let starts = ["theta,Verdict", "0,unstable,,all", "1,stable,0.500,0.495", "2,stable,0.250,0.248"];
    assert!(
        rows.lines().count() == 4 && rows.lines().zip(starts).all(|(row, start)| row.starts_with(start)),
        "{rows}"
    );
    assert!(scratch.read("kappa.svg").contains("the paper&apos;s range"));
    assert!(ierk("certify ierk2-radau --grid c2=1:2:2").exits(0).stdout.contains("not defined"));
}

#[test]
fn bad_requests_are_refused() {
    for (request, cause) in [
        ("certify ars111 --kappa -1", "negative"),
        ("certify ars111 --curvature 1:1", "not below"),
        ("certify ars111 --tau 0", "positive"),
        ("certify ars111 --epsilon 1", "--tau"),
        ("certify ars111 --grid x=0:1:2", "no free parameter"),
        ("certify ierk1 --grid theta=0:1:10001", "limit"),
        ("certify ars111 ars443 -o proof.json", "one method"),
        ("certify --verify missing.json", "missing.json"),
        ("converge ars111 --kappa auto", "one κ"),
        ("simulate ars343 --tau 1 --kappa auto", "no κ is certified"),
    ] {
        ierk(request).refused(cause);
    }
}

#[test]
fn other_commands_lead_with_the_complete_verdict() {
    let found = ierk("check ars443 --require-stable --format json").exits(1).json();
    assert_eq!([&found["energy"]["verdict"], &found["complete"]["verdict"]], ["not_semidefinite", "stable"]);
    assert!(ierk("check ars443").stdout.lines().next().unwrap().ends_with("energy stable for κ ≥ 3.50·ℓ"));
    let rows = ierk("table ars111 ars343 --format json").json()["rows"].take();
    assert_eq!([&rows[0]["complete"]["kappa"]["value"], &rows[0]["reach"]], [0.5, 1.0 / 9.0]);
    assert_eq!(rows[1]["complete"]["for_every_kappa"], true);
}

#[test]
fn an_automatic_kappa_is_the_certified_one_and_its_bound_is_watched() {
    let problem = "ierk2-2 --tau 0.5 --equation allen-cahn --points 32";
    let certified = ierk(&format!("certify {problem} --bound 2 --format json")).exits(0).json();
    let run = |bound: f64| {
        format!("simulate {problem} --kappa auto --final-time 5 --initial 1.5*sin(x) --bound {bound}")
    };
    let found = ierk(&(run(2.0) + " --format json")).exits(0).json()["runs"][0].take();
    assert_eq!(found["kappa"], certified["certificate"]["kappa"]["value"]);
    assert!(found["monotone"] == true && found["largest_u"] == 1.5);
    assert!(
        !ierk(&run(1.6)).stdout.contains("past the bound")
            && ierk(&run(1.4)).stdout.contains("past the bound")
    );
}
