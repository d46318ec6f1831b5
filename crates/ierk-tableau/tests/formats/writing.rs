//! What is written reads back as the same method.

use crate::{family, shown};
use ierk_tableau::{Family, FileFormat, catalogue};

pub(crate) fn written_formats() -> impl Iterator<Item = FileFormat> {
    FileFormat::ALL.iter().copied().filter(|format| format.is_written())
}

/// The method at its defaults, and at another point.
fn members(method: &Family) -> [Option<String>; 2] {
    let mut other = method.clone();
    for (name, k) in method.parameters().iter().zip(7..) {
        other.set(name, &format!("{k}/11")).unwrap();
    }
    [method, &other].map(|member| member.tableau().ok().as_ref().map(shown))
}

#[track_caller]
pub(crate) fn assert_round_trips(method: &Family) {
    for format in written_formats() {
        let text = method.write(format).unwrap();
        let again = family(&text);
        assert_eq!((members(&again), again.parameters()), (members(method), method.parameters()), "{text}");
        let claims = |method: &Family| (method.order(), method.embedded_order(), method.tolerance().cloned());
        assert_eq!(
            (claims(&again), again.name(), again.source()),
            (claims(method), method.name(), method.source()),
            "{text}"
        );
    }
}

#[test]
fn the_whole_catalogue() {
    for name in catalogue::names() {
        assert_round_trips(&catalogue::get(name).unwrap());
    }
}

#[test]
fn awkward_methods() {
    let huge = format!("-{}/{}1", "7".repeat(400), "3".repeat(399));
    for text in [
        r#"{"implicit": {"A": [["1/2"]], "b": [1]}}"#,
        r#"{"explicit": {"A": [[0]], "b": [1]}, "implicit": {"A": [[1]]}}"#,
        r#"{"implicit": {"A": [["1/4", "1/4-sqrt(3)/6"], ["1/4+sqrt(3)/6", "1/4"]], "b": [0.5, 0.5]}}"#,
        r#"{"parameters": {"lambda": 2, "long_name": "1/3", "end": null}, "let": {"b": "-lambda^2/(-3)", "x_1": "2^-3*1.5e-7"},
            "explicit": {"A": [[0], ["b"], ["long_name*end", "x_1-(b-1)"]], "b_embedded": ["10^24", "(1/2)^2", "2*(1/3)"]}}"#,
        &format!(r#"{{"explicit": {{"A": [[0], ["{huge}"]]}}}}"#),
    ] {
        assert_round_trips(&family(text));
    }
}

#[test]
fn a_name_stays_text() {
    let name = "a_b|c & 50% */ \\begin{array}\nA = [[9]] \"\"\" ``` coding: x ??/\\";
    let method = catalogue::get("ars122").unwrap().with_name(name);
    assert_round_trips(&method);
    for format in written_formats().filter(|&format| format != FileFormat::Json) {
        let text = method.write(format).unwrap();
        assert!(
            ["\nA = ", "*/", "??/", "coding:", "\\\n#", "\\\n/"].iter().all(|danger| !text.contains(danger)),
            "{text}"
        );
    }
}

#[test]
fn c_never_divides_integers() {
    let text = catalogue::get("ars443").unwrap().write(FileFormat::C).unwrap();
    assert!(text.contains("11.0/18.0") && family(&text).warnings().is_empty());
}

#[test]
fn rounding_keeps_so_many_digits() {
    let rounded = catalogue::get("ars222").unwrap().rounded(8).unwrap();
    assert!(rounded.to_json().contains(r#"["0", "0.70710678", "0.29289322"]"#));
    assert_round_trips(&rounded);
}

#[test]
fn julia_has_no_machine_integers() {
    let fractions = catalogue::get("es4-7").unwrap().write(FileFormat::Julia).unwrap();
    let arrays: Vec<&str> = fractions.lines().filter(|line| line.contains("plicit = ")).collect();
    assert!(
        arrays.len() >= 6 && arrays.iter().all(|line| line.contains("= Rational{BigInt}[")),
        "{fractions}"
    );
    let formulas =
        family(r#"{"parameters": {"t": 3}, "explicit": {"A": [[0], ["t^50/(4000000000*5000000000)"]]}}"#);
    let text = formulas.write(FileFormat::Julia).unwrap();
    assert!(text.contains("t = 3.0") && text.contains("4000000000.0*5000000000.0"), "{text}");
}

#[test]
fn keywords_are_renamed() {
    for word in ["continue", "try", "nonlocal", "quote", "parfor", "endif", "goto", "template", "M_PI"] {
        let method = family(&format!(
            r#"{{"parameters": {{"{word}": 2}}, "explicit": {{"A": [[0], ["1-{word}"]]}}}}"#
        ));
        assert_round_trips(&method);
        for format in [FileFormat::Python, FileFormat::Julia, FileFormat::Matlab, FileFormat::C] {
            assert!(method.write(format).unwrap().contains(&format!("-{word}_")), "{word}");
        }
    }
}
