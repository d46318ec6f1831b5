//! Faults are planted in methods that are known to be right, so the right value is known too.

use super::claims::{at, changed};
use super::*;
use crate::Check;
use crate::{CheckOptions, check};
use ierk_exact::Ring;
use ierk_tableau::{Part, ReadOptions, catalogue, parse_number, read};

const RK4: &str = r#""A": [[0], ["1/2"], [0, "1/2"], [0, 0, 1]], "b": ["1/6", "1/3", "1/3", "1/6"]"#;
/// Bogacki and Shampine's pair of orders 3 and 2.
const MATRIX: &str = r#""A": [[0], ["1/2"], [0, "3/4"], ["2/9", "1/3", "4/9"]]"#;
const THIRD: &str = r#"["2/9", "1/3", "4/9", 0]"#;
const SECOND: &str = r#"["7/24", "1/4", "1/3", "1/8"]"#;

fn checked(family: &Family, tolerance: Option<&str>) -> Check {
    let options = CheckOptions {
        tolerance: tolerance.map(|text| parse_number(text).unwrap()),
        ..CheckOptions::default()
    };
    check(family, &options).unwrap()
}

fn explicit(claims: &str, part: &str) -> Check {
    let text = format!(r#"{{{claims}, "explicit": {{{part}}}}}"#);
    checked(&read("test", text.as_bytes(), &ReadOptions::default()).unwrap(), None)
}

fn planted(name: &str, changes: impl IntoIterator<Item = (Place, Real)>, tolerance: Option<&str>) -> Check {
    let family = catalogue::get(name).unwrap();
    let faulty = Family::from_tableau(name, &changed(&family.tableau().unwrap(), changes));
    checked(&faulty.with_order(family.order().unwrap()), tolerance)
}

fn best(check: &Check) -> String {
    let Change { entry, suggested, .. } = &check.suspects[0].change;
    format!("{entry} = {suggested}")
}

fn mistakes(check: &Check) -> Vec<Mistake> {
    check
        .diagnosis
        .iter()
        .filter_map(
            |finding| if let Finding::Repair { mistake, .. } = finding { Some(*mistake) } else { None },
        )
        .collect()
}

#[test]
fn a_right_method_has_no_suspects() {
    for name in catalogue::names().into_iter().filter(|name| !name.starts_with("es")) {
        let check = checked(&catalogue::get(name).unwrap(), None);
        assert!(
            check.holds() && check.order.claimed == Some(check.order.found.attained) || name == "ierk1",
            "{name}"
        );
        assert!(check.suspects.is_empty() && check.diagnosis.is_empty(), "{name}");
    }
}

#[test]
fn any_one_wrong_entry_is_among_the_first_three_with_its_value() {
    for name in ["ars443", "cooper-sayfy-3", "ierk3-2", "ark436l2sa"] {
        let right = catalogue::get(name).unwrap().tableau().unwrap();
        for (role, part) in right.parts() {
            let matrix = (0..right.stages()).flat_map(|i| (0..=i).map(move |j| Entry::A(i, j)));
            for entry in matrix
                .chain((0..right.stages()).map(Entry::B))
                .filter(|&entry| !part.get(entry).unwrap().is_zero())
            {
                let value = at(&right, (role, entry)).unwrap();
                let check = planted(name, [((role, entry), -value)], None);
                let hit = check
                    .suspects
                    .iter()
                    .take(3)
                    .find(|suspect| (suspect.change.part, suspect.change.entry) == (role, entry));
                // The last row of a part with weights of its own may take no part in the order.
                assert!(
                    check.holds() || hit.is_some_and(|hit| hit.change.suggested == *value),
                    "{name} {role:?} {entry}: {:?}",
                    check.suspects
                );
            }
        }
    }
}

#[test]
fn a_weight_and_its_last_row_count_once() {
    let wrong = Real::ratio(3, 5);
    let check = planted(
        "ars443",
        [Entry::A(4, 2), Entry::B(2)].map(|entry| ((Role::Explicit, entry), wrong.clone())),
        None,
    );
    assert_eq!((best(&check), check.suspects.len()), ("a[5][3] = 3/4".to_owned(), 1));
    assert_eq!(check.suspects[0].also[0].entry, Entry::B(2));
}

#[test]
fn a_fault_too_small_for_floats_is_found() {
    let wrong = parse_number("11/18 + 1e-30").unwrap();
    assert_eq!(
        best(&planted("ars443", [((Role::Explicit, Entry::A(2, 0)), wrong)], Some("0"))),
        "a[3][1] = 11/18"
    );
}

#[test]
fn a_stored_c_is_a_suspect_and_a_witness() {
    assert_eq!(
        best(&explicit(r#""order": 4"#, &format!(r#"{RK4}, "c": [0, "1/2", "1/3", 1]"#))),
        "c[3] = 1/2"
    );
    let unclaimed = explicit(
        r#""name": "x""#,
        &format!(r#"{}, "c": [0, "1/2", "1/2", 1]"#, RK4.replace("0, 0, 1", "0, 0, 7")),
    );
    assert_eq!(best(&unclaimed), "a[4][3] = 1");
}

#[test]
fn mistakes_in_several_entries_are_named() {
    let pair = |b: &str, second: &str| {
        explicit(
            r#""order": 3, "embedded_order": 2"#,
            &format!(r#"{MATRIX}, "b": {b}, "b_embedded": {second}"#),
        )
    };
    assert!(pair(THIRD, SECOND).holds());
    assert!(mistakes(&pair(SECOND, THIRD)).contains(&Mistake::WeightRowsSwapped));
    assert_eq!(mistakes(&pair(THIRD, r#"["-5/72", "1/12", "1/9", "-1/8"]"#)), [Mistake::WeightDifferences]);
    assert_eq!(mistakes(&pair(r#"[0, "2/9", "1/3", "4/9"]"#, SECOND)), [Mistake::WeightsNotLastRow]);
    assert_eq!(mistakes(&explicit(r#""order": 4"#, &RK4.replace("0, 0, 1", "0, 1, 0"))), [Mistake::Shifted]);
    let both = format!(r#"{}, "c": [1, "1/2", "1/2", 1]"#, RK4.replace("0, 0, 1", "0, 0, 2"));
    assert_eq!(mistakes(&explicit(r#""order": 4"#, &both)), [Mistake::EntryAndAbscissae]);
    let turned = r#""A": [[0, "1/2"], [0, 0, "1/2"], [0, 0, 0, 1], [0]], "b": ["1/6", "1/3", "1/3", "1/6"]"#;
    assert_eq!(mistakes(&explicit(r#""order": 4"#, turned)), [Mistake::Transposed]);
    assert_eq!(mistakes(&explicit(r#""order": 4"#, &RK4.replace("1/3", "1/4"))), [Mistake::Repeated]);
}

#[test]
fn a_wrong_constant_is_named() {
    let mut family = catalogue::get("ierk3-radau").unwrap();
    family.set("ahat42", "1/5").unwrap();
    let suggested = parse_number("9690263/12256000 - 93/160").unwrap();
    assert_eq!(
        checked(&family, None).diagnosis,
        [Finding::Constant { name: "ahat42".to_owned(), current: Real::ratio(1, 5), suggested }]
    );
}

#[test]
fn rounding_an_overstated_order_and_nonsense_are_told_apart() {
    let rounded = checked(&catalogue::get("cooper-sayfy-3").unwrap().rounded(8).unwrap(), Some("1e-12"));
    assert!(
        matches!(&rounded.diagnosis[0], Finding::TooFewDigits { tolerance } if tolerance.to_f64() < 1e-7),
        "{:?}",
        rounded.diagnosis
    );
    let overstated = Finding::Overstated { embedded: false, claimed: 5, attained: 4 };
    assert_eq!(explicit(r#""order": 5"#, RK4).diagnosis, [overstated, Finding::NoSmallRepair]);
    let nonsense = explicit(r#""order": 3"#, r#""A": [[0], [2], [3, 5]], "b": [7, 11, 13]"#);
    assert_eq!((nonsense.suspects.len(), nonsense.diagnosis), (0, vec![Finding::NoSmallRepair]));
}

#[test]
fn a_large_tableau_is_searched_in_full() {
    // Sixteen steps of the classical method as one of 64 stages.
    let weight = |j: usize| Real::ratio([1, 2, 2, 1][j % 4], 96);
    let entry = |i: usize, j: usize| match () {
        () if j / 4 < i / 4 => weight(j),
        () if j + 1 == i => Real::ratio([0, 1, 1, 2][i % 4], 32),
        () => Real::zero(),
    };
    let mut part = Part::from_rows((0..64).map(|i| (0..64).map(|j| entry(i, j)).collect()).collect());
    part.b = (0..64).map(weight).collect();
    part.a[41][17] = Real::ratio(1, 84);
    let check =
        checked(&Family::from_tableau("large", &Tableau::new(None, Some(part)).unwrap()).with_order(4), None);
    assert!(
        check.suspects.iter().any(|suspect| suspect.change.entry == Entry::A(41, 17)
            && suspect.change.suggested == Real::ratio(1, 48))
    );
    assert_eq!(check.diagnosis, []);
}

#[test]
fn rounding_is_blamed_only_for_what_it_loses() {
    let family = catalogue::get("ierk3-2").unwrap();
    assert_eq!(losses(&family, &family.rounded(17).unwrap()).unwrap(), []);
    assert!(matches!(
        losses(&family, &family.rounded(8).unwrap()).unwrap()[..],
        [Loss::Order { before: 3, .. }]
    ));
    let mut edge = catalogue::get("ierk1").unwrap();
    edge.set("theta", "1/2").unwrap();
    assert_eq!(losses(&edge, &edge.rounded(1).unwrap()).unwrap(), []);
    let mut edge = catalogue::get("ierk3-1").unwrap();
    edge.set("a55", "0.7173742238079490001+1e-15").unwrap();
    let lost = |digits| {
        losses(&edge, &edge.rounded(digits).unwrap())
            .unwrap()
            .contains(&Loss::Stability(crate::Verdict::NotSemidefinite))
    };
    assert!(lost(6) && !lost(30));
}
