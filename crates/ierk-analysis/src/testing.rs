//! Small tools for the tests of this crate.

use ierk_exact::Real;
use ierk_tableau::{Family, Part, ReadOptions, Tableau, parse_number, read};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub(crate) fn number(text: &str) -> Real {
    parse_number(text).unwrap()
}

pub(crate) fn catalogued(name: &str) -> Family {
    ierk_tableau::catalogue::get(name).unwrap()
}

/// A part from rows separated by `;` and entries by `,`. Weights may follow a `|`.
fn part_json(text: &str) -> String {
    let row = |text: &str| format!("[\"{}\"]", text.replace(',', "\",\""));
    let (rows, weights) =
        text.split_once('|').map_or((text, String::new()), |(a, b)| (a, format!(",\"b\":{}", row(b))));
    format!("{{\"A\":[{}]{weights}}}", rows.split(';').map(row).collect::<Vec<_>>().join(","))
}

/// A family from its parts; an empty text leaves a part out.
pub(crate) fn family(implicit: &str, explicit: &str) -> Family {
    let parts =
        [("implicit", implicit), ("explicit", explicit)].into_iter().filter(|(_, text)| !text.is_empty());
    let parts: Vec<String> = parts.map(|(role, text)| format!("\"{role}\":{}", part_json(text))).collect();
    read("test", format!("{{{}}}", parts.join(",")).as_bytes(), &ReadOptions::default()).unwrap()
}

pub(crate) fn tableau(implicit: &str, explicit: &str) -> Tableau {
    family(implicit, explicit).tableau().unwrap()
}

/// The family with D_E = E and this lower triangle for D_EI, its rows separated by `;` and entries by `,`.
pub(crate) fn with_d_ei(lower: &str) -> Family {
    let d: Vec<Vec<&str>> = lower.split(';').map(|row| row.split(',').collect()).collect();
    let (mut implicit, mut explicit) = ("0".to_owned(), "0".to_owned());
    for (i, row) in d.iter().enumerate() {
        // With A_E = I, the rows of A_I·E are those of D_EI + E − I/2.
        let tail = |j: usize| {
            row.get(j).map_or("0".to_owned(), |x| format!("({x})+{}", if j == i { "1/2" } else { "1" }))
        };
        implicit += &format!(";1-({})", tail(0));
        (0..=i).for_each(|j| implicit += &format!(",({})-({})", tail(j), tail(j + 1)));
        explicit += &format!(";{}1", "0,".repeat(i));
    }
    family(&implicit, &explicit)
}

/// Pairs that the energy theorem covers, with small entries so that singular matrices occur.
pub(crate) fn covered_pairs() -> impl Strategy<Value = Tableau> {
    let entry = || (-2_i64..5, 1_i64..3).prop_map(|(p, q)| Real::ratio(p, q));
    let rows = (2_usize..6)
        .prop_flat_map(move |s| prop::collection::vec(prop::collection::vec((entry(), entry()), s), s));
    rows.prop_map(|rows| {
        let (mut implicit, mut explicit) = (vec![Vec::new()], vec![Vec::new()]);
        for (i, row) in rows.iter().enumerate().skip(1) {
            let (mut a, mut e): (Vec<Real>, Vec<Real>) = row[..=i].iter().cloned().unzip();
            e.pop();
            e[i - 1] = e[i - 1].abs() + Real::from(1);
            a[i] = a[i].abs() + &e[i - 1] / Real::from(2);
            a[0] = <Real as ierk_exact::Ring>::sum(&e) - <Real as ierk_exact::Ring>::sum(&a[1..]);
            implicit.push(a);
            explicit.push(e);
        }
        Tableau::new(Some(Part::from_rows(implicit)), Some(Part::from_rows(explicit))).unwrap()
    })
}
