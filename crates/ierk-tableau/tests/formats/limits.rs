//! Both sides of each limit.

use crate::{all_refused, family};
use ierk_tableau::limits::*;

fn one(entry: &str) -> String {
    format!(r#"{{"explicit": {{"A": [["{entry}"]]}}}}"#)
}

fn repeated(count: usize, between: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(between)
}

#[test]
fn each_limit_is_reached_and_not_passed() {
    type Input<'a> = &'a dyn Fn(usize) -> String;
    let cases: [(usize, &str, Input); 12] = [
        (STAGES, "stages", &|n| {
            format!(r#"{{"explicit": {{"A": [{}]}}}}"#, repeated(n, ",", |_| "[0]".into()))
        }),
        (STAGES, "stages", &|n| repeated(n, "\n", |_| repeated(n, ",", |_| "1".into()))),
        (STAGES, "stages", &|n| format!("A = eye({n});")),
        (STAGES, "stages", &|n| {
            format!(
                r"\begin{{array}}{{c|c}} {} \end{{array}}",
                repeated(n, r"\\", |i| format!("1 {} 1", "&".repeat(i + 1)))
            )
        }),
        (ORDER, "whole number", &|n| format!(r#"{{"order": {n}, "explicit": {{"A": [[0]]}}}}"#)),
        (NESTING, "levels deep", &|n| one(&format!("{}1{}", "(".repeat(n), ")".repeat(n)))),
        (CHAIN, "in a row", &|n| one(&repeated(n, "+", |_| "1".into()))),
        (DIGITS, "digits", &|n| one(&format!("{}/{}", "7".repeat(n), "3".repeat(n - 1)))),
        (DIGITS, "digits", &|n| one(&format!("1e-{n}"))),
        (EXPONENT, "exponent", &|n| one(&format!("2^{n}"))),
        (SQUARE_ROOTS, "square roots", &|n| {
            one(&repeated(n, "+", |k| format!("sqrt({})", [2, 3, 5, 7, 11, 13, 17][k])))
        }),
        (FILE_BYTES, "larger than", &|n| one("1") + &" ".repeat(n - one("1").len())),
    ];
    for (limit, cause, input) in cases {
        family(&input(limit)).tableau().unwrap();
        all_refused(&[(&input(limit + 1), cause)]);
    }
}

#[test]
fn small_inputs_that_would_grow_without_bound_are_refused() {
    let squares = repeated(60, ",", |k| format!(r#""x{}": "x{k}*x{k}""#, k + 1));
    let doubling = repeated(7, "", |k| {
        format!(
            r"\def\{}{{{}}}",
            char::from(b'a' + k as u8),
            format!(r"\{}", char::from(b'b' + k as u8)).repeat(30)
        )
    });
    all_refused(&[
        (&format!(r#"{{"let": {{"x0": 10, {squares}}}, "explicit": {{"A": [["x60"]]}}}}"#), "digits"),
        (
            &format!(
                r#"{{"parameters": {{"x0": 10}}, "let": {{{squares}}}, "explicit": {{"A": [["x60"]]}}}}"#
            ),
            "digits",
        ),
        (&one("(10^9999)^9999"), "digits"),
        (&one(&repeated(400, "+", |_| "(7^9000-7^9000)".into())), "too much arithmetic"),
        (&"[".repeat(100_000), "levels deep"),
        (&format!("A = [1]{}", " = a".repeat(1000)), "levels deep"),
        (&"word\n".repeat(TABLE_LINES + 1), "lines"),
        (&"A = [1];".repeat(CODE_TOKENS / 6 + 1), "names and signs"),
        (&format!(r#"{{"a": {}"#, "[".repeat(100_000)), "levels deep"),
        (&format!(r"{doubling} \a \begin{{array}}{{c}} 1 \end{{array}}"), "macros"),
        ("A = [1]; for i = 1:9999\n for j = 1:9999\n A(1,1) = 1;\n end\nend", "steps"),
        ("A = [1]; for i = 1:99\n A(1,1) = A(1,1)*A(1,1);\nend", "operations"),
        (&format!("A = [1];\n{}", "A = [A A; A A];\n".repeat(40)), "stages"),
        ("A = zeros(3); A(1000000,1000000) = 1;", "stages"),
        (
            &format!(
                "#define A0 1 + 1\n{}\ndouble A[1][1] = {{{{A40}}}};",
                repeated(40, "\n", |k| format!("#define A{} A{k} + A{k}", k + 1))
            ),
            "macros",
        ),
        (&format!("A = [1];\n{}", "if x > 0\n".repeat(5000)), "levels deep"),
    ]);
}

#[test]
fn a_long_chain_of_definitions_needs_no_deep_stack() {
    let chain = repeated(20_000, ",", |k| format!(r#""x{k}": "x{}+1""#, k + 1));
    let method = family(&format!(r#"{{"let": {{{chain}, "x20000": 0}}, "explicit": {{"A": [["x0"]]}}}}"#));
    assert_eq!(method.tableau().unwrap().entries().next().unwrap().to_string(), "20000");
}
