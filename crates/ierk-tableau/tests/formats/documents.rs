//! Lists of entries, blank margins, pandas, YAML, notebooks and pages; and how the format is told.

use crate::writing::assert_round_trips;
use crate::{HEUN, all_read_as, all_refused, family, shown, with};
use ierk_tableau::{FileFormat, ReadOptions, catalogue, read};
use serde_json::json;

/// The method of a file with this name, or the refusal.
fn named(name: &str, contents: impl AsRef<[u8]>) -> String {
    let tableau = read(name, contents.as_ref(), &ReadOptions::default()).and_then(|family| family.tableau());
    tableau.map_or_else(|error| error.to_string(), |tableau| shown(&tableau))
}

#[test]
fn a_blank_first_row_is_a_stage() {
    all_read_as(
        HEUN,
        &[
            r"\begin{array}{c|ccc} & & & \\ 1/3 & 1/3 \\ 2/3 & & 2/3 \\ \hline & 1/4 & 0 & 3/4 \end{array}",
            r"\begin{array}{c|ccc} \\ 1/3 & 1/3 \\ 2/3 & & 2/3 \\ \hline & 1/4 & 0 & 3/4 \end{array}",
            r"$A = \begin{pmatrix} & & \\ 1/3 & & \\ & 2/3 & \end{pmatrix}$, $b = (1/4, 0, 3/4)$",
            r"\begin{array}{c|ccc} & & & \\[-2ex] 0 \\ 1/3 & 1/3 \\ 2/3 & & 2/3 \\ \hline & 1/4 & 0 & 3/4 \end{array}",
            ",,,\n1/3,1/3,,\n2/3,,2/3,\n,1/4,0,3/4",
            ",,,\n,1/3,,\n,0,2/3,\n,1/4,0,3/4",
            "    |\n1/3 | 1/3\n2/3 | 0   2/3\n----+--------\n    | 1/4 0 3/4",
        ],
    );
    all_read_as(
        "explicit 0 0 0; 1/2 0 0; 0 1 0; b 0 1 0",
        &[
            r"\begin{array}{c|ccc} &&& \\ 1/2 & 1/2 && \\ 1 && 1 & \\ \hline && 1 & \end{array}",
            "    |\n1/2 | 1/2\n  1 | 0   1\n----+------\n    | 0   1",
        ],
    );
}

#[test]
fn a_blank_margin_stays_a_margin_around_a_sound_method() {
    all_read_as(
        "implicit 1/4 0; 1/2 1/4; b 1/2 1/2",
        &[
            r"\begin{array}{c|cc} && \\ 1/4 & 1/4 \\ 3/4 & 1/2 & 1/4 \\ \hline & 1/2 & 1/2 \end{array}",
            ",,,\n,1/4,0,\n,1/2,1/4,\n,1/2,1/2,",
        ],
    );
    all_read_as("implicit 0 0 0; 0 1/3 0; 0 3/4 1/4; b 0 3/4 1/4", &[",0,0\n,1/3,0\n,3/4,1/4"]);
}

#[test]
fn tables_from_data_frames() {
    all_read_as(
        HEUN,
        &[
            ",0,1,2\n0,0,0,0\n1,1/3,0,0\n2,0,2/3,0\n3,0.25,0.0,0.75\n",
            ",c,a1,a2,a3\n0,0,0,,\n1,1/3,1/3,,\n2,2/3,0,2/3,\n3,,0.25,0.0,0.75\n",
            "0,1,2\n0.0,0.0,0.0\n1/3,0.0,0.0\n0.0,2/3,0.0\n0.25,0.0,0.75\n",
            "\t0\t1\t2\n0\t0\t0\t0\n1\t1/3\t0\t0\n2\t0\t2/3\t0\nb\t0.25\t0\t0.75\n",
            "|    |   0 |   1 |   2 |\n|---:|---:|---:|---:|\n| 0 | 0 | 0 | 0 |\n| 1 | 1/3 | 0 | 0 |\n| 2 | 0 | 2/3 | 0 |\n| 3 | 0.25 | 0 | 0.75 |",
            "     0    1    2\n0  0.00  0.0  0.00\n1  1/3  0.0  0.00\n2  0.00  2/3  0.00\n3  0.25  0.0  0.75\n",
        ],
    );
    all_read_as(
        "explicit 0 0; 1 0; b 1/2 1/2",
        &[
            ",0,1\n0,0.0,0.0\n1,1.0,0.0\n2,0.5,0.5\n",
            "0,1\n0.0,0.0\n1.0,0.0\n0.5,0.5\n",
            ",1,2\n0,0,0\n1,1,0\n,1/2,1/2\n",
            ",0.0,1.0\n0.0,0.0,0.0\n1.0,1.0,0.0\n2.0,0.5,0.5\n",
            ";0,00;1,00;\n0,00;0,00;0,00;\n1,00;1,00;0,00;\n2,00;0,50;0,50;\n",
            ",0,1\nk1,0.0,0.0\nk2,1.0,0.0\nb,0.5,0.5\n",
            "Unnamed: 0,0,1\n0,0.0,0.0\n1,1.0,0.0\n2,0.5,0.5\n",
            ",Unnamed: 0,0,1\n0,0,0.0,0.0\n1,1,1.0,0.0\n2,2,0.5,0.5\n",
            "     0    1\n0  0.0  0.0\n1  1.0  0.0\n2  0.5  0.5\n",
            "     1    2\n1  0.0  0.0\n2  1.0  0.0\n3  0.5  0.5\n",
            "|    |   0 |   1 |\n|---:|---:|---:|\n| 0 | 0 | 0 |\n| 1 | 1 | 0 |\n| 2 | 0.5 | 0.5 |",
            r"\begin{tabular}{lrr} \toprule & 0 & 1 \\ \midrule 0 & 0.0 & 0.0 \\ 1 & 1.0 & 0.0 \\ 2 & 0.5 & 0.5 \\ \bottomrule \end{tabular}",
            r"\begin{tabular}{l|rr} & $1$ & $2$ \\ \hline 1 & 0 & 0 \\ 2 & 1 & 0 \\ \hline $b$ & 0.5 & 0.5 \end{tabular}",
        ],
    );
    all_read_as(
        "implicit 1/4 0; 3/4 1/4; b 3/4 1/4",
        &["a | a\n1 | 1-a  a\n--+-------\n  | 1-a  a\n\na = 1/4"],
    );
}

#[test]
fn a_row_that_holds_only_its_index_is_zero() {
    all_read_as(HEUN, &[",0,1,2\n0\n1,1/3\n2,0,2/3\n3,0.25,0,0.75\n"]);
}

#[test]
fn latex_keeps_parts_that_structure_does_not_tell() {
    for method in [
        r#"{"implicit": {"A": [[0], [1]]}}"#,
        r#"{"explicit": {"A": [[0], [0.5, 0.5]]}}"#,
        r#"{"implicit": {"A": [[0, 1], [0, 1]]}, "explicit": {"A": [[0, 1], [0]]}}"#,
        r#"{"let": {"a": "1/4"}, "implicit": {"A": [["a"], ["1-a", "a"]]}}"#,
    ] {
        let written = family(method).write(FileFormat::Latex).unwrap();
        all_read_as(&shown(&family(method).tableau().unwrap()), &[&written]);
    }
}

#[test]
fn lists_of_entries() {
    all_read_as(
        HEUN,
        &[
            r"with $a_{21} = \frac13$, $a_{3,2} = 2a_{21}$, $b_1 = 1/4$ and $b_3 = 1 - b_1$, where $c_i = \sum_j a_{ij}$.",
            r"\begin{align} a_{1,0} &= 1/3 & a_{2,1} &= 2/3 \\ b_0 &= 1/4 & b_2 &= 3/4 \end{align}",
            r"\[ c_2 = a_{21} = 1/3, \quad c_3 = a_{32} = 2/3, \quad b = (1/4, 0, 3/4) \]",
        ],
    );
    all_read_as(
        "ars122",
        &[
            r"\begin{align*} \hat a_{21} = a_{22} &= 1/2, \quad \hat b_2 = b_2 = 1 \end{align*}",
            r"\[ a^{E}_{21} = \tfrac12, \quad a^{I}_{22} = \tfrac12, \quad b_2 = 1 \]",
        ],
    );
    assert_eq!(family(r"$a_{21} = 1$, $a_{31} = 1 - a_{32}$, $b_3 = 1$").parameters(), ["a32"]);
    all_refused(&[
        (r"\[ a_{21} = 1/2, \quad a_{ii} = 1/2, \quad b_2 = 1 \]", "which entry"),
        (r"\[ a_{21} = 1/2, \quad b_j = a_{2j} \]", "which entry"),
        (r"\[ a_{21} = 1/2, \quad a_{101} = 1 \]", "which entry"),
        (r"\[ a_{21} = 1/2, \quad b_2 = 1 \] \[ a_{21} = 1 \]", "two different values"),
        (r"\[ a_{21} = 1/2, \quad a_{9999999,1} = 1 \]", "stages"),
    ]);
}

#[test]
fn a_table_with_a_row_for_each_entry_is_no_matrix() {
    all_read_as(
        HEUN,
        &[
            r"\begin{tabular}{l|l} Coefficient & Value \\ \hline $a_{21}$ & $1/3$ \\ $a_{32}$ & $2a_{21}$ \\ $b_1$ & 0.25 \\ $b_3$ & 0.75 \end{tabular}",
            r"\begin{array}{cccc} a_{21} & 1/3 & b_1 & 1/4 \\ a_{31} & 0 & b_3 & 3/4 \\ a_{32} & 2/3 & & \end{array}",
            // These names are a first column.
            r"\begin{array}{ccc} a_{11} & 0 & 0 \\ a_{21} & 0 & 0 \\ a_{31} & 2/3 & 0 \\ \hline b_1 & 0 & 3/4 \end{array} $a_{11}=0$, $a_{21}=1/3$, $a_{31}=0$, $b_1=1/4$",
        ],
    );
    all_refused(&[
        (r"\begin{array}{ccc} a_{21} & 1 & 1/2 \\ b_1 & 1/2 & 0 \\ b_2 & 1/2 & 1 \end{array}", "one by one"),
        ("name,value\na21,0.5\nb1,0\nb2,1\n", "one by one"),
        ("row,col,value\n2,1,0.5\n3,1,-1\n3,2,2\n", "one by one"),
    ]);
}

#[test]
fn wide_methods_are_written_as_lists() {
    let text = catalogue::get("es5").unwrap().write(FileFormat::Latex).unwrap();
    let longest_run = text
        .lines()
        .filter(|line| !line.starts_with('%'))
        .flat_map(|line| line.split(|c: char| !c.is_ascii_digit()));
    assert!(!text.contains("{array}") && longest_run.map(str::len).max() < Some(75), "{text}");
    let (long, wide) = ("7".repeat(90), "3".repeat(89));
    assert_round_trips(&family(&format!(
        r#"{{"parameters": {{"a21": 2}}, "let": {{"a32": "0.{long}", "b1": "1/3"}}, "explicit": {{"b": ["b1"], "b_embedded": [0, 1],
            "A": [[0], ["-{long}/{wide}1*a21+sqrt(2/{long})"], ["(1/{long})^2", "a32"], [0]]}}}}"#
    )));
}

#[test]
fn a_vector_elsewhere_on_the_page_is_no_weight() {
    all_read_as(
        HEUN,
        &[
            r"\begin{array}{c|ccc} 0 \\ 1/3 & 1/3 \\ 2/3 & 0 & 2/3 \\ \hline & 1/4 & 0 & 3/4 \end{array} from \begin{pmatrix} 1 \\ 0 \\ 0 \end{pmatrix}",
        ],
    );
}

#[test]
fn yaml() {
    all_read_as(
        HEUN,
        &[
            "# é\n---\nname: Heun\nA:\n  - []\n  - [1/3]\n  - [0, \"2/3\"]  # last\nb: [0.25, 0, 7.5e-1]\n",
            "explicit:\n  A:\n  - - 0\n  - - third\n  - - 0\n    - 2*third\n  b:\n  - &w 0.25\n  - 0\n  - 3/4\nlet:\n  third: 1/3\n",
            "_shared: &rows\n  A: [[0], [1/3], [0, 2/3]]\n  b: [1]\nexplicit:\n  <<: *rows\n  b: [1/4, 0, 3/4]\nimplicit: ~\n",
        ],
    );
    assert_eq!(family("order: 1\nA: [[0.1000000000000000000001]]").order(), Some(1));
    assert!(named("m.yml", "A: [[0.1000000000000000000001]]").contains("1000000000000000000001/1"));
    let laughs: String = (1..30).map(|k| format!("_{k}: &a{k} [*a{0}, *a{0}]\n", k - 1)).collect();
    for (text, cause) in [
        ("name: é\nA: [[0], [1/0, 0]]".to_owned(), "m.yaml:2:11: explicit a[2][1]: division by zero"),
        ("A: [[0], [1]\nb: [1]".to_owned(), "broken YAML"),
        ("A: [[0]]\nA: [[1]]".to_owned(), "twice"),
        ("A: !!python/object/apply:numpy.array [[0]]".to_owned(), "tag"),
        ("A: &a [*a]".to_owned(), "alias"),
        (format!("_0: &a0 [1]\n{laughs}"), "alias"),
        ("- ".repeat(100_000), "m.yaml"),
    ] {
        assert!(named("m.yaml", &text).contains(cause), "{}", named("m.yaml", &text));
    }
}

fn notebook(language: &str, cells: &[(&str, &str)]) -> String {
    let cell = |&(kind, source): &(&str, &str)| json!({"cell_type": kind, "source": source.split_inclusive('\n').collect::<Vec<_>>(), "outputs": [{"text": "A = [[7]]"}]});
    let cells: Vec<_> = cells.iter().map(cell).collect();
    serde_json::to_string_pretty(&json!({"cells": cells, "metadata": {"kernelspec": {"language": language}}}))
        .unwrap()
}

const HEUN_LATEX: &str =
    r"\begin{array}{c|ccc} 0 \\ 1/3 & 1/3 \\ 2/3 & 0 & 2/3 \\ \hline & 1/4 & 0 & 3/4 \end{array}";
const HEUN_PYTHON: &str = "A = [[0, 0, 0], [1/3, 0, 0], [0, 2/3, 0]]\nb = [1/4, 0, 3/4]\n";
const EULER_LATEX: &str = r"\begin{array}{c|c} 1 & 1 \\ \hline & 1 \end{array}";

#[test]
fn notebooks() {
    let start = ("code", "%matplotlib inline\n!ls\nA = [[0, 0, 0], [1/3, 0, 0], [0, 0, 0]]");
    let rest = ("code", "A[2][1] = 2/3\n%time b = [1/4, 0, 3/4]");
    all_read_as(
        HEUN,
        &[
            &notebook(
                "python",
                &[("markdown", EULER_LATEX), start, ("code", "%%bash\nA=1"), ("raw", "A = 0"), rest],
            ),
            &notebook(
                "julia",
                &[("code", "A = [0 0 0; 1//3 0 0; 0 2//3 0]"), ("code", "b = [1//4, 0, 3//4]")],
            ),
            &notebook("python", &[("code", "x = 1"), ("markdown", HEUN_LATEX)]),
        ],
    );
    let broken = notebook("python", &[start, ("code", "\nb = [1/0, 0, 1]")]);
    let line = broken.lines().position(|line| line.contains("1/0")).unwrap() + 1;
    all_refused(&[
        (&broken, &format!("input:{line}:")),
        (&notebook("python", &[start, ("code", "%run other.py")]), "may set variables"),
        (&notebook("R", &[start]), "is in `r`"),
        (&notebook("python", &[("code", "x = 1")]), "no tableau in this notebook"),
    ]);
}

#[test]
fn a_page_counts_methods_on_both_sides_of_a_fence() {
    let page = |outside: &str| format!("See\n$${outside}$$\n\n```python\n{HEUN_PYTHON}```\n");
    all_read_as(HEUN, &[&page(HEUN_LATEX), &page("x\n\n| Name | Speed |\n|---|---|\n| one | fast |\n")]);
    all_refused(&[(&page(EULER_LATEX), "--pick")]);
    let picked = |number: &str| {
        with(&page(EULER_LATEX), |options| options.pick = Some(number.to_owned())).unwrap().stages()
    };
    assert_eq!([picked("1"), picked("2")], [1, 3]);
}

#[test]
fn an_extension_outranks_comments() {
    for shown in [EULER_LATEX, "1 | 1\n--+--\n  | 1", "```\nA = [[1]]\n```", "pub fn x <- c("] {
        assert_eq!(named("m.py", format!("'''\n{shown}\n'''\n{HEUN_PYTHON}")), HEUN);
        let arrays = "double A[3][3] = {{0}, {1./3}, {0, 2./3}}, b[3] = {.25, 0, .75};";
        assert_eq!(named("M.C", format!("/*\n{shown}\n*/\n{arrays}")), HEUN);
    }
}

#[test]
fn other_formats_are_named() {
    for (name, contents, format) in [
        ("m.rs", &b"A = [[1/2]]"[..], "Rust"),
        ("input", b"const A: [[f64; 1]; 1] = [[0.5]];", "Rust"),
        ("input", b"A <- matrix(c(0, 1, 0, 0), 2)", "this is R,"),
        ("input", b"     [,1] [,2]\n[1,]  0.0  0.0\n[2,]  1.0  0.0", "this is R,"),
        ("input", b"{| class=x\n| 1 || 1\n|}", "MediaWiki"),
        ("m.xml", b"<A>1</A>", "XML"),
        ("m.xlsx", b"PK\x03\x04\0", "xlsx"),
        ("m.mat", b"MATLAB 5.0 MAT-file", "MAT file"),
    ] {
        assert!(named(name, contents).contains(format), "{}", named(name, contents));
    }
    assert_eq!(named("m.html", format!("<html><p>$${HEUN_LATEX}$$")), HEUN);
}

#[test]
fn utf_32_needs_no_mark() {
    for bytes in [u32::to_le_bytes, u32::to_be_bytes] {
        assert_eq!(
            named("input", HEUN_PYTHON.chars().flat_map(|c| bytes(c.into())).collect::<Vec<u8>>()),
            HEUN
        );
    }
}
