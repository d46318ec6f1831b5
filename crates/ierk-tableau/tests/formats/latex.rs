//! LaTeX.

use crate::{HEUN, all_read_as, all_refused, family, shown, with};

#[test]
fn styles_of_one_tableau() {
    all_read_as(
        HEUN,
        &[
            r"\begin{array}{r|*{3}{c}} 0 \\ \frac13 & \tfrac{1}{3} \\[2pt] {2\over3} & & \dfrac23 \\ \hline & \nicefrac14 & 0 & 0{,}75 \end{array}",
            r"\begin{NiceArray}{c|ccc} 0 \\ 1/3 & 1/3 \\ 2/3 & 0 & 2/3 \\ \Hline & 1/4 & 0 & 3/4 \end{NiceArray}",
            r"\begin{tabularx}{\textwidth}{X|XXX} 0 \\ 1/3 & \smash{1/3} \\ 2/3 & 0 & \mathllap{2/3} \\ \specialrule{1pt}{0pt}{0pt} & 1/4 & 0 & 3/4 \end{tabularx}",
            r"\begin{tabular*}{0.5\linewidth}[t]{c|ccc} 0 \\ 1/3 & 1/3 \\ 2/3 & 0 & 2/3 \\ \hline & 1/4 & 0 & 3/4 \end{tabular*}",
            r"\begin{array}{c|ccc} 0 \\ 1/3 & 1/3 \\ 2/3 & 0 & 2/3 \\ \hline & 2.5\mathrm{e}{-1} & 0e{+}00 & 75\text{E-}02 \end{array}",
            r"\begin{tabular}{l|lll}\toprule $c$ & \multicolumn{3}{c}{$A$} \\ \midrule 0 & & & \\ $1/3$ & $1/3$ & & \\ $2/3$ & 0 & $\phantom{-}2/3$ & \\ \midrule $b^T$ & 0.25 & 0 & $7.5\times10^{-1}$ \\ \bottomrule \end{tabular}",
            r"\newcommand{\third}{\frac{1}{3}}\def\F#1#2{\frac{#1}{#2}} \begin{array}{c|ccc} c_1=0 \\ \third & \third \\ \F23 & 0 & 2\cdot\third \\ \hline \rule{0pt}{3ex} & \F14 & 0 & \F34 \end{array}",
            r"A = \frac13\begin{bmatrix} 0&0&0 \\ 1&0&0 \\ 0&2&0 \end{bmatrix},\quad \mathbf{b} = \begin{pmatrix} 1/4 \\ 0 \\ 3/4 \end{pmatrix}",
            r"\begin{aligned} A &= \left(\begin{array}{ccc} 0&0&0 \\ 1/3&0&0 \\ 0&2/3&0 \end{array}\right) \\ b^\top &= [1/4,\ 0,\ 3/4] \end{aligned}",
            r"\begin{array}{c|c} c & A \\ \hline & b^T \end{array} = \begin{array}{c|ccc} 0 \\ c_2 & a_{2,1} \\ 2c_2 & a_{31} & a_{32} \\ \hline & 1/4 & 0 & 3/4 \end{array}
          where $a_{k,1} = c_k - \sum_{j=2}^{k-1} a_{k,j}$ for $2 \le k \le 3$, and \begin{align*} c_2 =&\, \tfrac13, &\quad& a_{32} = 2c_2. \end{align*}",
        ],
    );
}

#[test]
fn parts_are_told_apart_by_structure() {
    all_read_as(
        "ars233",
        &[
            r"\hat A = \begin{pmatrix} 0&0&0 \\ 0&\gamma&0 \\ 0&1-2\gamma&\gamma \end{pmatrix} \quad A = \begin{pmatrix} 0&0&0 \\ \gamma&0&0 \\ \gamma-1&2(1-\gamma)&0 \end{pmatrix}
          with $b = \hat b = (0, \frac12, \frac12)$ and $\gamma = (3+\sqrt3)/6 \approx 0.7887$.",
            r"Let $\gamma := \frac{3+\sqrt{3}}{6}$. \[ \begin{array}{c|cc} \gamma & \gamma & 0 \\ 1-\gamma & 1-2\gamma & \gamma \\ \hline & 1/2 & 1/2 \end{array} \text{ and }
          \begin{array}{c|ccc} 0 \\ \gamma & \gamma \\ 1-\gamma & \gamma-1 & 2\left(1-\gamma\right) \\ \hline & 0 & 1/2 & 1/2 \end{array} \]",
            r"\begin{array}{c|ccc|ccc} 0 & 0 & & & 0 \\ g & 0 & g & & g \\ 1-g & 0 & 1-2g & g & g-1 & 2-2g \\ \hline & 0 & .5 & .5 & 0 & .5 & .5 \end{array}, \quad g = \frac12 + \frac{1}{2\sqrt3}",
        ],
    );
}

#[test]
fn names_lose_their_markup() {
    let method = family(
        r"\begin{array}{c|ccc} 0 \\ \theta & \theta \\ 1 & \hat{a}_{31} & \widetilde{a_{32}} \\ \hline & b^{E}_1 & \beta_2^2 & \gamma' \end{array} for $\theta \ge 1/2$",
    );
    assert_eq!(method.parameters(), ["theta", "ahat31", "atilde32", "b_E1", "beta2", "gammaprime"]);
}

#[test]
fn each_method_of_a_paper_keeps_its_own_definitions() {
    let method = |label: &str, value: &str| {
        format!(
            "\\begin{{equation}}\\label{{{label}}} \\begin{{array}}{{c|cc}} 0 \\\\ 1 & 1-x & x \\end{{array}} \\begin{{array}}{{c|cc}} 0 \\\\ 1 & 1 \\end{{array}} \\end{{equation}} where $x={value}$.\n"
        )
    };
    for between in ["", "\nOne may also take $x=7$.\n\n"] {
        let paper = method("eq:euler", "1") + between + &method("eq:trapezoid", "1/2");
        all_refused(&[(&paper, "2 `eq:trapezoid`")]);
        let picked = with(&paper, |options| options.pick = Some("trapezoid".to_owned())).unwrap();
        assert_eq!(
            shown(&picked.tableau().unwrap()),
            "implicit 0 0; 1/2 1/2; b 1/2 1/2 | explicit 0 0; 1 0; b 1 0"
        );
    }
}

#[test]
fn what_is_ambiguous_is_refused() {
    let one =
        |entry: &str, after: &str| format!(r"\begin{{array}}{{c|cc}} 0 \\ 1 & {entry} \end{{array}} {after}");
    all_refused(&[
        (&one(r"1/2\gamma", ""), "above or below the line"),
        (&one(r"1\frac12", ""), "mixed number"),
        (&one(r"\half", ""), r"unknown command `\half`"),
        (&one(r"\sqrt[3]{2}", ""), "only square roots"),
        (&one("x", r"$x = 1 \pm \sqrt2$"), "two methods"),
        (&one("x", "$x = 1$ or $x = 2$"), "two different values"),
        (r"\begin{array}{c|cc} 0 \\ 1 & 1", "never ends"),
    ]);
}
