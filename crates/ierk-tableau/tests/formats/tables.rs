//! Plain tables, Markdown and spreadsheets.

use crate::{HEUN, all_read_as, all_refused, family, shown, with};
use ierk_tableau::{Layout, ReadOptions, read};

#[test]
fn plain_tables() {
    all_read_as(
        HEUN,
        &[
            "0 |\n1/3 | 1/3\n2/3 | 0 2/3\n----+---\n | 1/4 0 3/4",
            "Table 2: Heun's 3rd order method\n\n 0  │\n ⅓  │ ⅓\n ⅔  │     ⅔\n────┼──────────\n    │ ¼   0   ¾",
            "0 | 0\n1/3 | 1 - 2/3\n2/3 | 0 (1 - 1/3)\n\nb | 0,25 0 0,75",
            "0 0 0\n1/3 0 0\n0 2/3 0\n1/4 0 3/4",
            "0\n1/3  1/3\n2/3  0    2/3\n-----------\n     1/4  0  3/4",
            "A =\n  0 0 0\n  1/3 0 0\n  0 2/3 0\n\nb =\n  0.25 0 0.75\n\nc =\n  0\n  1/3\n  2/3",
            "0 0 0\nx 0 0\n0 2x 0\nb = (1/4, 0, 3/4)\nwhere x = 1/3.",
            "+-----+-----+---+-----+\n| 0   |     |   |     |\n| 1/3 | 1/3 |   |     |\n| 2/3 | 0   |2/3|     |\n+-----+-----+---+-----+\n|     | 1/4 | 0 | 3/4 |\n+-----+-----+---+-----+",
        ],
    );
    all_read_as(
        "ars233",
        &[
            "implicit                 explicit\n0   | 0                  0   | 0\nγ   | 0 γ                γ   | γ\n1−γ | 0 1−2γ γ           1−γ | γ−1 2(1−γ)\n----+---------           ----+------------\n    | 0 1/2  1/2             | 0   1/2    1/2\nwith γ = (3 + √3)/6 ≈ 0.79",
            "γ = 1/2 + √3/6\n\nγ   | γ\n1-γ | 1-2γ γ\n    | 1/2 1/2\n\n0 | 0\nγ | γ\n1-γ | γ-1 2-2γ\n | 0 1/2 1/2",
        ],
    );
    all_read_as(
        "explicit 0 0; 1 0; b 1/2 1/2; embedded 1 0",
        &["0 |\n1 | 1\n--+--\n  | 1/2 1/2\n  | 1 0", "0,0\n1,0\nb,0.5,0.5\nbhat,1,0"],
    );
}

#[test]
fn a_short_title_is_no_entry() {
    let barred = "0 |\n1/3 | 1/3\n2/3 | 0 2/3\n----+---\n | 1/4 0 3/4";
    let bare = "0 0 0\n1/3 0 0\n0 2/3 0\n1/4 0 3/4";
    for title in ["RK3", "rk3:", "RK-3", "HN3(2)", "RK3\n", "RK3\n==="] {
        for table in [barred, bare, &bare.replace(' ', ";"), &bare.replace(' ', "\t")] {
            all_read_as(HEUN, &[&format!("{title}\n{table}")]);
        }
    }
    all_read_as(HEUN, &[&format!("M 1\n{barred}"), &format!("RK 3 (1900)\n{barred}")]);
    for label in ["(3.12)", "(2a)", "RK3"] {
        all_read_as(
            HEUN,
            &[&format!("{label}\n{barred}"), &format!("{barred}\n{label}"), &format!("{barred}\n\n{label}")],
        );
    }
    // A parameter alone in the first row is an entry.
    for table in [
        "a11\na21 a22\n1/2 1/2",
        "mu\n1/2 1/2\n1/2 1/2",
        "gg\n1-gg gg\n1/2 1/2",
        "gg\n1 0\n1/2 1/2\ngg = 1/4",
    ] {
        assert_eq!(family(table).stages(), 2, "{table}");
        assert!(family(table).name() != table.lines().next().unwrap(), "{table}");
    }
}

#[test]
fn markdown() {
    all_read_as(
        HEUN,
        &[
            "# Heun\n\n| c | a1 | a2 | a3 |\n|---|:-:|---|---|\n| 0 | | | |\n| 1/3 | 1/3 | | |\n| 2/3 | 0 | 2/3 | |\n| **b** | 1/4 | 0 | 3/4 |",
            "| 0 | 0 | 0 | 0 |\n|---|---|---|---|\n| $\\frac13$ | $\\frac{1}{3}$ | 0 | 0 |\n| `2/3` | 0 | $1 - \\frac13$ | 0 |\n|  | 1/4 | 0 | 3/4 |",
            "| $c_i$ | $a_{i1}$ | $a_{i2}$ | $a_{i3}$ |\n|---|---|---|---|\n| 0 | – | – | – |\n| 1/3 | 1/3 | – | – |\n| 2/3 | 0 | 2/3 | – |\n| $b_j$ | 1/4 | 0 | 3/4 |",
            "| | | |\n|-|-|-|\n|0|0|0|\n|1/3|0|0|\n|0|2/3|0|\n|1/4|0|3/4|",
            "We use 3 stages (see below):\n```python\nA = [[0, 0, 0], [1/3, 0, 0], [0, 2/3, 0]]\nb = [1/4, 0, 3/4]\n```\nIt's of order 3.",
        ],
    );
}

#[test]
fn spreadsheets() {
    all_read_as(
        HEUN,
        &[
            "c,a1,a2,a3\n0,0,0,0\n1/3,1/3,0,0\n2/3,0,2/3,0\nb,0.25,0,0.75",
            "0,0,0,0\n1/3,1/3,0,0\n2/3,0,2/3,0\n,0.25,0,0.75\nTotal,7/12,2/3,3/4",
            "sep=;\nHeun (3 stages);;\n;;\n0;0;0\n=1/3;0;0\n0;2/3;0\n0,25;0;0,75",
            "\"0\",\"0\",\"0\"\n\"1/3\",\"0\",\"0\"\n\"0\",\"2/3\",\"0\"\n\"0,25\",\"0\",\"7,5E-01\"",
            "\t\t\t\n\t0\t\t\n\t1/3\t\t\n\t0\t2/3\t\n\t\t\t\nb\t0.25\t0\t0.75",
            "stage,c,a1,a2,a3\n1,0,0,0,0\n2,1/3,1/3,0,0\n3,2/3,0,2/3,0\nb,,1/4,0,3/4",
            "A,0,0,0\n,1/3,0,0\n,0,2/3,0\nb,1/4,0,3/4\nc,0,1/3,2/3",
            "A\n0,0,0\n1/3,0,0\n0,2/3,0\nweights\n1/4,0,3/4",
            "0, 0, 0\n\n1/3, 0, 0\n\n0, 2/3, 0\n\n1/4, 0, 3/4",
            "0,0,0,0\n1/3,1/3,0,0\n2/3,0,2/3,0\n1/4,0,3/4",
        ],
    );
    all_read_as(
        "ars122",
        &[
            "Explicit,,,Implicit,\n0,0,,0,0\n0.5,0,,0,0.5\n0,1,,0,1",
            "EXPLICIT;;\n0;0;0\n0,5;0,5;0\nB;0;1\nIMPLICIT;;\n0;0;0\n0,5;0;0,5\nB;0;1",
            "A_E\n0\t0\n0.5\t0\n\nA_I\n0\t0\n0\t0.5\n\nb\n0\t1",
        ],
    );
    all_refused(&[
        ("0,0\n2-Jan,0", "is a date"),
        ("0;0\n01.02.2024;0", "is a date"),
        ("0 |\n1 | 1 0 0\n  | 1/2 1/2", "does not make a tableau"),
        ("0,0\n1/2),0", "2:4: this bracket closes nothing"),
        ("0;0\n1,234;0.5", "decimal"),
        ("0,0\n(1),0", "minus sign"),
        ("0,0,0\n#DIV/0!,0,0\n0,1,0", "is not a number"),
        ("0,0\nNaN,0", "is not a number"),
        ("a1,c,a2\n0,0,0\n1,1,0", "headings"),
        ("just some words", "no tableau"),
    ]);
}

#[test]
fn the_layout_can_be_stated() {
    let stated = with("0 0 0\n1 1 0\n0 1/2 1/2", |options| {
        options.layout = Some(Layout { abscissae: false, weights: false })
    });
    assert_eq!(stated.unwrap().stages(), 3);
    assert_eq!(family("0 0 0\n1 1 0\n0 1/2 1/2").stages(), 2);
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let text = "0 |\n1/3 | 1/3\n2/3 | 0 1–1/3\n | 1/4 0 3/4\n";
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let legacy = text.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect();
    let utf_32 = marked.chars().flat_map(|c| (c as u32).to_le_bytes()).collect();
    let old_mac = text.replace('\n', "\r").into_bytes();
    for bytes in [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        marked.into_bytes(),
        legacy,
        utf_32,
        old_mac,
    ] {
        assert_eq!(shown(&read("input", &bytes, &ReadOptions::default()).unwrap().tableau().unwrap()), HEUN);
    }
    assert!(
        read("input", b"PK\x03\x04\x14\0\x06\0\x08\x01\x02\x03", &ReadOptions::default())
            .unwrap_err()
            .message()
            .contains("zip archive")
    );
}
