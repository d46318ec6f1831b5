use crate::*;
use ierk_exact::Real;
use ierk_family::{Family, Part, Tableau, parse_number};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use serde_json::{Value, json};

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn number(text: &str) -> Real {
    parse_number(text).unwrap()
}

fn catalogued(name: &str) -> Family {
    ierk_tableau::catalogue::get(name).unwrap()
}

/// Rows are separated by semicolons.
fn pair(implicit: &str, explicit: &str) -> Family {
    let part = |text: &str| {
        Some(Part::from_rows(
            text.split(';').map(|row| row.split_whitespace().map(number).collect()).collect(),
        ))
    };
    Family::from_tableau("test", &Tableau::new(part(implicit), part(explicit)).unwrap())
}

fn least(family: &Family) -> Certification {
    certify(family, &CertifyOptions::default()).unwrap()
}

fn at(family: &Family, kappa: &str) -> Certification {
    certify(family, &CertifyOptions { kappa: Some(number(kappa)), ..CertifyOptions::default() }).unwrap()
}

fn theta_method(theta: &str) -> Family {
    pair(&format!("0; 1-{theta} {theta}"), "0; 1")
}

/// The θ-method changes the energy by at most −(κθ − high/2)‖δ‖² − (θ − 1/2)⟨δ, Lδ⟩, with equality for a quadratic G.
#[test]
fn the_theta_method_needs_half_the_curvature_over_theta() {
    for (theta, curvature, kappa) in [
        ("1", "-1:1", "1/2"),
        ("2", "-1:1", "1/4"),
        ("1/2", "-1:1", "1"),
        ("1", "-1:3", "3/2"),
        ("1", "1:4", "2"),
        ("1", "-2:0", "0"),
        ("1", "-1e6:2e6", "1e6"),
    ] {
        let options = CertifyOptions { curvature: curvature.parse().unwrap(), ..CertifyOptions::default() };
        let found = certify(&theta_method(theta), &options).unwrap();
        assert_eq!(found.kappa(), Some(&number(kappa)), "θ = {theta}, {curvature}");
        let bracket = number(kappa) * number("0.99")..number(kappa);
        let below = found.counterexample.map(|example| bracket.contains(&example.kappa));
        assert_eq!(below, (kappa != "0").then_some(true), "θ = {theta}, {curvature}");
    }
    let verdicts = ["0.50001", "1/2", "0.49999", "0"].map(|kappa| at(&theta_method("1"), kappa).verdict);
    assert_eq!(verdicts, [Stability::Stable, Stability::Stable, Stability::Unstable, Stability::Unstable]);
    assert!(least(&theta_method("0.499")).counterexample.unwrap().is_linear());
    assert_eq!(at(&theta_method("1"), "1e30").verdict, Stability::Stable);
}

/// The figures come from the same programme in cvxpy with Clarabel.
#[test]
fn least_kappas_agree_with_another_solver_and_are_sharp() {
    for (name, expected) in [
        ("ars443", 3.498),
        ("ierk2-2", 0.984),
        ("ierk3-2", 0.876),
        ("lz453", 0.840),
        ("ierk4-a2", 0.828),
        ("es3-7-unit", 1.0),
    ] {
        let found = least(&catalogued(name));
        let (above, below) = (found.kappa().unwrap(), &found.counterexample.as_ref().unwrap().kappa);
        assert!((above.to_f64() / expected - 1.0).abs() < 0.003, "{name}: {above}");
        assert!(above * number("0.99") <= *below && below < above && found.holds_for_larger_kappa, "{name}");
    }
}

#[test]
fn unstable_methods_get_the_simplest_kind_of_example() {
    for name in ["ark436l2sa", "ars343", "ssp2-222"] {
        let found = least(&catalogued(name));
        assert!(
            found.verdict == Stability::Unstable
                && found.equation.is_some()
                && Answer::from(&found).for_every_kappa
        );
    }
    assert!(
        at(&catalogued("ars443"), "2").equation.is_some_and(|equation| equation.fold.abs() == number("1"))
    );
    let example = least(&catalogued("ars222")).counterexample.unwrap();
    assert_eq!((example.is_linear(), example.kappa), (false, number("100")));
}

#[test]
fn a_stage_that_the_end_does_not_use_counts_only_when_every_stage_does() {
    // Stage 1 is a forward Euler step, with unequal row sums in the second method.
    for unused in ["1", "3"] {
        let family = pair(&format!("0; {unused} 0; 0 0 1"), "0; 1; 1 0");
        assert_eq!(least(&family).kappa(), Some(&number("1/2")));
        let found =
            certify(&family, &CertifyOptions { every_stage: true, ..CertifyOptions::default() }).unwrap();
        assert_eq!((found.verdict, found.counterexample.unwrap().gradients.len()), (Stability::Unstable, 2));
    }
}

/// Each ends with the trapezoidal rule, so Q is singular, and none passes the paper's test.
#[test]
fn methods_that_do_not_damp_stiff_modes_get_a_sharp_verdict_too() {
    for (implicit, explicit) in [
        ("0; -1/2 1; 1/2 0 1/2", "0; 1/2; 1/2 1/2"),
        ("0; -1 2; 1/2 0 1/2", "0; 1; 0 1"),
        ("0; -1 1+sqrt(2)/2; 1/2 0 1/2", "0; sqrt(2)/2; 1-sqrt(2)/2 sqrt(2)/2"),
    ] {
        let found = least(&pair(implicit, explicit));
        assert!(
            found.counterexample.as_ref().unwrap().kappa >= found.kappa().unwrap() * number("0.99"),
            "{implicit}"
        );
    }
}

#[test]
fn unequal_row_sums_are_refuted_for_a_strongly_convex_g_too() {
    let options = CertifyOptions { curvature: "1:3".parse().unwrap(), ..CertifyOptions::default() };
    let found = certify(&pair("0; 1/2 2", "0; 1/2"), &options).unwrap();
    let energies = found.equation.unwrap().energies;
    assert!(found.verdict == Stability::Unstable && energies[1] > energies[0]);
}

#[test]
fn a_repeated_stage_changes_nothing() {
    for (implicit, explicit) in
        [("0; 0 0; 0 0 1", "0; 0; 1/2 1/2"), ("0; 0 1/2; 0 0 1/2; 0 1/4 1/4 1/2", "0; 1/2; 1/2 0; 1/2 0 1/2")]
    {
        let found = least(&pair(implicit, explicit));
        assert_eq!(found.kappa(), Some(&number("1/2")), "{implicit}");
        assert!(
            found.counterexample.is_some() && verify(&found.to_proof().unwrap()).unwrap().failures.is_empty()
        );
    }
}

#[test]
fn what_is_no_diagonally_implicit_pair_or_too_long_is_refused() {
    let refusal =
        |family: &Family| certify(family, &CertifyOptions::default()).unwrap_err().message().to_owned();
    assert!(refusal(&pair("0 1; 0 1", "0; 1")).contains("above the diagonal"));
    assert!(refusal(&pair("0; 0 1", "0; 0 1")).contains("on or above"));
    let euler = |steps: usize| {
        let rows = |first: &str| {
            (0..=steps).map(|i| format!("{first} {}", "1 ".repeat(i))).collect::<Vec<_>>().join(";")
        };
        pair(&rows("0"), &format!("0{}", rows("")))
    };
    assert_eq!(at(&euler(3), "1").verdict, Stability::Stable);
    assert!(refusal(&euler(MAX_STAGES + 1)).contains("limit"));
}

/// On Allen-Cahn with N = 1/τ and L ≥ 0, backward-forward Euler needs N + κ ≥ high/2.
#[test]
fn a_problem_lends_its_step_to_the_stabiliser() {
    for (tau, expected) in [(0.5, 0.0), (2.0, 0.5), (10.0, 0.9)] {
        let spectrum = Spectrum::new("", &[(-1.0, 0.0), (-1.0, 4.0), (0.0, 0.0)], &[tau]).ok();
        let options =
            CertifyOptions { curvature: "-1:2".parse().unwrap(), spectrum, ..CertifyOptions::default() };
        let found = certify(&theta_method("1"), &options).unwrap();
        let kappa = found.kappa().unwrap().to_f64();
        assert!((expected..=expected * 1.003).contains(&kappa), "τ = {tau}: {kappa}");
        assert!(verify(&found.to_proof().unwrap()).unwrap().failures.is_empty());
    }
}

fn saved(name: &str, every_stage: bool) -> Value {
    let found =
        certify(&catalogued(name), &CertifyOptions { every_stage, ..CertifyOptions::default() }).unwrap();
    serde_json::from_str(&found.to_proof().unwrap()).unwrap()
}

#[test]
fn each_altered_proof_fails_for_its_own_reason() {
    let file = saved("ierk2-2", false);
    let found = verify(&file.to_string()).unwrap();
    assert!(found.failures.is_empty() && found.unstable_at < found.stable_at);
    for (place, value, reason) in [
        ("/certificate/kappa", "0.9", "Z is not"),
        ("/certificate/kappa", "-1", "κ is negative"),
        ("/certificate/multiplier/0/0", "77", "Yᵀc"),
        ("/certificate/weights/0/1", "77", "unit flow"),
        ("/certificate/weights/2/0", "-1", "negative"),
        ("/certificate/weights/1/1", "1", "diagonal"),
        ("/tableau/implicit/A/1/0", "0.1", "row sums"),
        ("/curvature/high", "2", "Z is not"),
        ("/curvature/high", "1/2", "no G within"),
        ("/counterexample/kappa", "2", "counterexample fails"),
        ("/counterexample/n/0/0", "-1", "N is not"),
        ("/counterexample/n/0/1", "77", "N is not"),
        ("/counterexample/l/3/3", "-1", "L is not"),
        ("/counterexample/values/2", "77", "no G within"),
        ("/counterexample/start/0", "1", "counterexample fails"),
    ] {
        let mut altered = file.clone();
        *altered.pointer_mut(place).unwrap() = json!(number(value));
        let failures = verify(&altered.to_string()).unwrap().failures.join("; ");
        assert!(failures.contains(reason), "{place}: {failures}");
    }
}

#[test]
fn a_proof_serves_no_other_claim() {
    let fails =
        |file: &Value, reason: &str| verify(&file.to_string()).unwrap().failures.join("; ").contains(reason);
    let swapped = |from: &str, to: &str, key: &str| {
        let mut file = saved(from, false);
        file[key] =
            serde_json::from_str::<Value>(&least(&theta_method(to)).to_proof().unwrap()).unwrap()[key].take();
        file
    };
    assert!(fails(&swapped("ars111", "0.4", "tableau"), "Y or Q"));
    assert!(fails(&swapped("ars111", "0.4", "counterexample"), "does not rise"));
    assert!(fails(&swapped("ierk2-2", "1", "certificate"), "wrong size"));

    let mut file = saved("ierk3-2", true);
    assert!(verify(&file.to_string()).unwrap().failures.is_empty());
    file["inner_certificates"] = json!([]);
    assert!(fails(&file, "one for each stage"));
}

#[test]
fn a_damaged_file_is_refused() {
    let file = saved("ars111", false);
    let text = file.to_string();
    assert!((0..text.len()).step_by(37).all(|cut| verify(&text[..cut]).is_err()));
    for (place, value) in [
        ("/version", json!(2)),
        ("/certificate/kappa/value", json!(0.1)),
        ("/tableau/implicit/b", json!([])),
        ("/certificate/weights", json!("w")),
        ("/problem", json!({"corners": []})),
    ] {
        let mut altered = file.clone();
        *altered.pointer_mut(place).unwrap() = value;
        assert!(verify(&altered.to_string()).is_err(), "{place}");
    }
}

#[test]
fn a_proof_of_version_1_still_holds() {
    let found = verify(include_str!("../tests/proof-1.json")).unwrap();
    assert_eq!(
        (found.failures.len(), found.stable_at, found.unstable_at),
        (0, Some(number("0.452")), Some(number("0.448")))
    );
}

/// Pairs with two stages after the start, about half of them stable.
fn pairs() -> impl Strategy<Value = Family> {
    (2..12, 2..16, -4..5, 2..16, 1..12).prop_map(|(c, a11, a21, a22, h21)| {
        pair(
            &format!("0; ({c}-{a11})/8 {a11}/8; (8-({a21})-{a22})/8 {a21}/8 {a22}/8"),
            &format!("0; {c}/8; (8-{h21})/8 {h21}/8"),
        )
    })
}

/// The change of the energy in one step, with G = Σ cos u, computed straight from the method's definition.
fn energy_change(family: &Family, kappa: f64, [n, l]: [DMatrix<f64>; 2], start: DVector<f64>) -> f64 {
    let parts: Vec<_> =
        family.tableau().unwrap().map(Real::to_f64).parts().map(|(_, part)| part.a.clone()).collect();
    let (a, explicit, stiff) = (&parts[0], &parts[1], &l + DMatrix::identity(3, 3) * kappa);
    let mut u = vec![start];
    for i in 1..a.len() {
        let term =
            |j: usize| &stiff * &u[j] * a[i][j] - (u[j].map(f64::sin) + &u[j] * kappa) * explicit[i][j];
        u.push(
            (&n + &stiff * a[i][i])
                .lu()
                .solve(&(&n * &u[0] - (0..i).map(term).sum::<DVector<f64>>()))
                .unwrap(),
        );
    }
    let energy = |u: &DVector<f64>| u.dot(&(&l * u)) / 2.0 + u.map(f64::cos).sum();
    energy(&u[u.len() - 1]) - energy(&u[0])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn each_pair_is_decided_and_the_two_proofs_never_overlap(family in pairs(), hundredths in 0_i64..400) {
        let (found, kappa) = (least(&family), Real::ratio(hundredths, 100));
        prop_assert_ne!(found.verdict, Stability::Undecided);
        let flows = flows::Flows { curvature: Curvature::default(), modes: None };
        let form = form::Form::of(&found.tableau).unwrap();
        let is_refuted = find::from_dual(&form, &flows, &kappa).is_some();
        let is_certified = find::Finder::new(form, &flows).lead(&kappa).is_some();
        prop_assert!(!(is_refuted && is_certified));
        prop_assert!(!is_refuted || found.kappa().is_none_or(|least| kappa < *least));
        prop_assert!(!is_certified || found.counterexample.is_none_or(|example| !example.is_linear() && example.kappa < kappa));
    }

    #[test]
    fn certified_methods_lower_the_energy_of_random_flows(
        family in pairs(),
        flows in prop::collection::vec((prop::collection::vec(-1.0..1.0, 21), -3.0..1.0, -3.0..2.0), 50),
    ) {
        let found = least(&family);
        for (entries, mobility, stiffness) in flows.iter().filter(|_| found.verdict == Stability::Stable) {
            let gram = |entries: &[f64], size: f64| {
                let root = DMatrix::from_column_slice(3, 3, &entries[..9]);
                root.tr_mul(&root) * 10_f64.powf(size)
            };
            let operators = [gram(entries, *mobility), gram(&entries[9..], *stiffness)];
            let start = DVector::from_column_slice(&entries[18..]) * 4.0;
            prop_assert!(energy_change(&family, found.kappa().unwrap().to_f64(), operators, start) < 1e-9);
        }
    }
}

#[test]
fn the_flows_of_that_property_can_show_a_rise() {
    let operators = [DMatrix::identity(3, 3) * 0.01, DMatrix::zeros(3, 3)];
    let change =
        |kappa: f64| energy_change(&theta_method("1"), kappa, operators.clone(), DVector::repeat(3, 3.0));
    assert!(change(0.45) > 0.0 && change(0.5) < 0.0);
}
