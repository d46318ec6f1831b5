//! The tableau file, its expressions, and other JSON.

use crate::{HEUN, all_read_as, all_refused, family, shown, with};
use ierk_tableau::{ReadOptions, load, parse_number};

/// A file of the first version, which must stay readable.
const VERSION_1: &str = r#"{
  "schema": 1,
  "name": "Theta",
  "source": "A source",
  "note": "A note",
  "command": "ierk fit",
  "order": 1,
  "embedded_order": 0,
  "tolerance": "1e-9",
  "parameters": {
    "theta": "1/2",
    "free": null
  },
  "let": {
    "rest": "1-theta"
  },
  "implicit": {
    "A": [
      ["0"],
      ["rest", "theta"]
    ],
    "b_embedded": ["free", "0.25"],
    "c": ["0", "1"]
  },
  "explicit": {
    "A": [
      ["0"],
      ["1"]
    ],
    "b": ["1/2", "1/2"]
  }
}
"#;

#[test]
fn version_1_is_read_and_written_unchanged() {
    assert_eq!(family(VERSION_1).to_json(), VERSION_1);
}

#[test]
fn expressions_are_exact_and_keep_the_usual_precedence() {
    for (text, value) in [
        ("0.1 + 0.2", "3/10"),
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1", "1/2"),
        ("1-2-3", "-4"),
        ("8/4/2", "1"),
        ("1e−3", "1/1000"),
        ("4**1.5", "8"),
        ("√8/2", "sqrt(2)"),
        ("2(1+2)²", "18"),
        ("sqrt(3+2*sqrt(2))", "1+sqrt(2)"),
        ("½·3", "3/2"),
    ] {
        assert_eq!(parse_number(text).unwrap().to_string(), value, "{text}");
    }
    let tiny = family(r#"{"explicit": {"A": [[0.1000000000000000000001]]}}"#).tableau().unwrap();
    assert_eq!(*tiny.entries().next().unwrap(), parse_number("1/10 + 10^-22").unwrap());
}

#[test]
fn setting_fixes_a_parameter() {
    let mut method = family(VERSION_1);
    method.set("free", "2θ").unwrap();
    method.set("θ", "0.8").unwrap();
    assert!(
        method.parameters().is_empty()
            && shown(&method.tableau().unwrap()).contains("b 1/5 4/5; embedded 8/5 1/4")
    );
    assert_eq!(method.set("thetta", "1").unwrap_err().hint(), Some("did you mean `theta`?"));
    assert!(method.set("theta", "rest").unwrap_err().message().contains("circular"));
}

#[test]
fn long_decimals_suggest_their_rounding() {
    let rounding = |row: &str| {
        family(&format!(r#"{{"explicit": {{"A": [[0], [0], [{row}]]}}}}"#))
            .rounding()
            .map(|error| error.to_decimal(1))
    };
    assert_eq!(rounding(r#"0.25, "123456789.0/987654321.0""#), None);
    assert_eq!(rounding("0.4358665215, 0.644363171").as_deref(), Some("5e-10"));
    assert_eq!(rounding("0.4358665215084590, 0.215625, 0.5529291480359398").as_deref(), Some("5e-17"));
}

#[test]
fn other_keys_comments_and_trailing_commas() {
    all_read_as(
        HEUN,
        &[
            r#"// Heun
           {"method": "x", "p": 3, "A": [[], ["1/3"], [0, "2/3"],], /* weights */ "b": [0.25, 0, 0.75], "doi": "10.1", "stages": 3,}"#,
            r#"{'matrix': [0, 0, 0, '1/3', 0, 0, 0, '2/3', 0], weights: ['\\frac14', 0, 0.75], nodes: [0, 'x', '2*x'], x: '1/3'}"#,
            r#"{"name": "Heun", "tableau": {"a": [[0], ["1/3"], [0, "2/3"]], "B": [0.25, 0, 0.75]}}"#,
            r#"{"implicit": null, "Explicit": {"A": [[0], ["1/3"], [0, "2/3"]], "b": [0.25, 0, 0.75], "order": 3}}"#,
        ],
    );
    all_read_as(
        "ars122",
        &[
            r#"{"A": [[0], [0.5]], "A_tilde": [[0], [0, 0.5]], "b": [0, 1], "b_tilde": [0, 1]}"#,
            r#"{"AI": [[0], [0, 0.5]], "AE": [[0], [0.5]], "b": [0, 1], "c": [0, 0.5]}"#,
            r#"{"erk": {"a": [[0], [0.5]], "b": [0, 1]}, "dirk": {"a": [[0.5]], "b": [1]}}"#,
            r#"{"explicit": [[0], [0.5]], "implicit": [[0], [0, 0.5]], "weights": [0, 1]}"#,
            r#"{"explicit": {"A": [[0], [0.5]]}, "implicit": {"A": [[0], [0, 0.5]]}, "b": [0, 1]}"#,
        ],
    );
    let heun = r#""A": [[0], ["1/3"], [0, "2/3"]], "b": [0.25, 0, 0.75]"#;
    for text in [
        format!(r#"{{"euler": {{"A": [[0]], "b": [1]}}, "heun": {{{heun}}}}}"#),
        format!(r#"{{"methods": [{{"A": [[1]]}}, {{"name": "Heun", {heun}}}]}}"#),
    ] {
        all_refused(&[(&text, "--pick")]);
        assert_eq!(
            shown(&with(&text, |options| options.pick = Some("heun".to_owned())).unwrap().tableau().unwrap()),
            HEUN
        );
    }
}

#[test]
fn bad_input_names_its_place_cause_and_fix() {
    all_refused(&[
        ("", "empty"),
        ("{}", "no tableau"),
        (r#"{"explicit": {"A": [[0], [1]"#, "cut short"),
        (r#"{"explicit": {"A": [[0] [1]]}}"#, "1:25: broken JSON"),
        (r#"{"explicit": {"A": [[0], [1/2]]}}"#, "goes in quotes"),
        (r#"{"explicit": {"A": [[0], [1, 2, 3]]}}"#, "1:26: explicit row 2 has 3 entries"),
        (r#"{"explicit": {"A": [[0], [1]], "c": [0]}}"#, "c has 1 entries"),
        (
            r#"{"explicit": {"A": [[0], [1]]}, "implicit": {"A": [[1]]}}"#,
            "1 stages, but the explicit part has 2",
        ),
        (r#"{"explicit": {"A": [[0], ["1/(1-1)"]]}}"#, "1:28: explicit a[2][1]: division by zero"),
        (
            r#"{"parameters": {"x": 0}, "explicit": {"A": [[0], ["1/x"]]}}"#,
            "explicit a[2][1]: division by zero",
        ),
        (r#"{"explicit": {"A": [[0], ["sqrt(1-sqrt(2))"]]}}"#, "negative"),
        (r#"{"explicit": {"A": [[0], ["2^(1/3)"]]}}"#, "square roots"),
        (r#"{"explicit": {"A": [[0], ["cos(1)"]]}}"#, "unknown function"),
        (r#"{"let": {"gamma": 1}, "explicit": {"A": [[0], ["gama"]]}}"#, "did you mean `gamma`"),
        (r#"{"let": {"a21": "a22/2"}, "explicit": {"A": [[0], ["a21"]]}}"#, "give it one with `--set a22="),
        (r#"{"let": {"x": "y", "y": "x"}, "explicit": {"A": [["x"]]}}"#, "circular definition of `x`, `y`"),
        (r#"{"explict": {"A": [[0]]}}"#, "did you mean `explicit`"),
        (r#"{"oder": 2, "explicit": {"A": [[0]]}}"#, "did you mean `order`"),
        (r#"{"explicit": {"A": [[0]], "b_embeded": [1]}}"#, "did you mean `b_embedded`"),
        (r#"{"explicit": {"b": [1]}}"#, "no matrix"),
        (r#"{"explicit": {"A": [[0]], "A": [[1]]}}"#, "twice"),
        (r#"{"order": 2.5, "explicit": {"A": [[0]]}}"#, "whole number"),
        (r#"{"schema": 2, "explicit": {"A": [[0]]}}"#, "later version"),
    ]);
    assert!(
        load("ierk3-raday", &ReadOptions::default())
            .unwrap_err()
            .to_string()
            .contains("did you mean `ierk3-radau`")
    );
    assert_eq!(load("ARS(2,2,2)", &ReadOptions::default()).unwrap().origin(), "ars222");
}

#[test]
fn a_code_page_is_recognised_and_named() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    let file =
        |name: &str, entry: &str| format!(r#"{{"name": "{name}", "explicit": {{"A": [[0], ["{entry}"]]}}}}"#);
    let cases = [
        (GBK, "二阶能量稳定的显隐格式", "√4/4", 1),
        (SHIFT_JIS, "二次のエネルギー安定な公式の表", "1/2", 1),
        (WINDOWS_1251, "Устойчивый метод второго порядка", "1/2", 1),
        (WINDOWS_1252, "Méthode de Müller", "½", 0),
    ];
    for (encoding, name, entry, warnings) in cases {
        let method =
            ierk_tableau::read("input", &encoding.encode(&file(name, entry)).0, &ReadOptions::default())
                .unwrap();
        assert_eq!((method.name(), method.warnings().len()), (name, warnings));
        assert_eq!(crate::shown(&method.tableau().unwrap()), "explicit 0 0; 1/2 0; b 1/2 0");
    }
    let mut damaged = file("γδε ?", "√4/4").into_bytes();
    *damaged.iter_mut().find(|byte| **byte == b'?').unwrap() = 0xe9;
    assert_eq!(
        ierk_tableau::read("input", &damaged, &ReadOptions::default()).unwrap().name(),
        "γδε \u{fffd}"
    );
    assert_eq!(family(&file(" ", "1")).name(), "input");
}
