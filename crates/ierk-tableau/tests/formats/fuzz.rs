//! Random input. `PROPTEST_CASES=100000 cargo test -p ierk-tableau fuzz` runs longer, from a new seed.

use crate::writing::{assert_round_trips, written_formats};
use crate::{family, with};
use ierk_tableau::{FileFormat, catalogue};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use std::sync::LazyLock;

fn config(cases: u32) -> Config {
    let quick = Config { cases, rng_seed: RngSeed::Fixed(1), ..Config::default() };
    Config {
        failure_persistence: None,
        ..if std::env::var_os("PROPTEST_CASES").is_some() { Config::default() } else { quick }
    }
}

const PIECES: &str = r##"( ) [ ] { } [[ ]] , ; : :: ;; = += .= << + - * / // ^ ** ' " """ \ \\ & | $ % # ! _ . ... @ √ ½ ² − γ é 0 1 -1 2.5 1e 1d0
    9223372036854775807 A b c Ai x end for if else do function def case return in data double real(8) sqrt zeros reshape sum range
    \frac \sqrt \hline \hat \sum \over \def \multicolumn \begin{array} \end{array} {c|c} \[ (/ /) (* /* #define #if --- ```
    &x *x <<: !! ? > a_{21}= b_0= a_{i,j} ^{I} \allowbreak %% ,0,1"##;

/// Every input of the other tests that is long enough to hold a tableau, and a method in each written format.
static SEEDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let sources = [
        include_str!("code.rs"),
        include_str!("libraries.rs"),
        include_str!("tables.rs"),
        include_str!("latex.rs"),
        include_str!("json.rs"),
        include_str!("documents.rs"),
    ];
    let literals = sources
        .iter()
        .flat_map(|source| source.lines())
        .map(str::trim)
        .filter(|line| line.starts_with(['"', 'r']) && line.len() > 30);
    let unquoted = |line: &str| match line.strip_prefix('r') {
        Some(raw) => raw.trim_matches(['#', '"', ',']).to_owned(),
        None => line
            .trim_matches(['"', ','])
            .replace("\\n", "\n")
            .replace("\\t", "\t")
            .replace("\\\"", "\"")
            .replace("\\\\", "\\"),
    };
    let written = written_formats().map(|format| catalogue::get("ierk2-2").unwrap().write(format).unwrap());
    let cells = r#"{"cells": [{"cell_type": "code", "source": ["%time A = [[0], [1]]\n", "b = [0.5, 0.5]"]}], "metadata": {}}"#;
    literals.map(unquoted).chain(written).chain([cells.to_owned()]).collect()
});

fn piece() -> impl Strategy<Value = &'static str> {
    select(PIECES.split_whitespace().chain(["", "", " ", " ", "\n", "\n", "\n\n", "\t"]).collect::<Vec<_>>())
}

/// Reading gives a method or a short message, and a method can be written.
fn survives(text: &str, format: Option<FileFormat>) {
    match with(text, |options| options.format = format) {
        Ok(method) => written_formats().for_each(|format| drop(method.write(format).unwrap())),
        Err(error) => assert!(error.to_string().starts_with("input") && error.to_string().len() < 2000),
    }
}

fn formula() -> impl Strategy<Value = String> {
    let leaves = select(vec!["0", "1", "2", "17", "0.25", "3e-2", "x", "ahat21", "gamma", "sqrt(2)"])
        .prop_map(str::to_owned);
    leaves.prop_recursive(4, 12, 2, |inner| {
        (
            inner.clone(),
            select(vec![
                "(X)+(Y)",
                "(X)-(Y)",
                "(X)*(Y)",
                "(X)/(1+(Y)^2)",
                "-(X)",
                "(X)^2",
                "(X)/(-3)",
                "2^-2*(X)",
            ]),
            inner,
        )
            .prop_map(|(x, form, y)| form.replace('X', &x).replace('Y', &y))
    })
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn damaged_files_never_panic(seed: Index, edits in prop::collection::vec((any::<Index>(), 0..6_usize, piece()), 1..5)) {
        let mut text: Vec<char> = seed.get(&SEEDS).chars().collect();
        for (place, removed, inserted) in edits {
            let at = place.index(text.len() + 1);
            text.splice(at..(at + removed).min(text.len()), inserted.chars());
        }
        survives(&text.into_iter().collect::<String>(), None);
    }

    #[test]
    fn soup_never_panics(pieces in prop::collection::vec(piece(), 0..24), format in select(FileFormat::ALL)) {
        survives(&pieces.concat(), Some(format));
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn any_formula_survives_every_format(first in formula(), second in formula()) {
        let parameters = r#""parameters": {"x": "1/3", "ahat21": -2, "gamma": 0.7}"#;
        assert_round_trips(&family(&format!(r#"{{{parameters}, "implicit": {{"A": [[1], ["{first}", "{second}"]]}}}}"#)));
    }
}
