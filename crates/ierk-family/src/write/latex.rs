//! LaTeX that needs no package and fits the page: arrays where they have room, and otherwise a list of entries.

use super::{Spelled, tables};
use crate::{Family, FileFormat, Role};

/// The text width of the class `article`. All lengths are points, at a font size of 10.
const PAGE: f64 = 345.0;
/// No run of digits in a list is longer than this.
const DIGITS: usize = 20;

/// A font size as a share of the normal one, the space between two columns, and the commands that set them.
const SIZES: [(f64, f64, &str); 2] =
    [(1.0, 10.0, ""), (0.87, 4.0, "\\footnotesize\\setlength{\\arraycolsep}{2pt}")];

/// The inside of the group that starts `tex`, and what follows it.
fn group(tex: &str) -> (&str, &str) {
    let mut depth = 0;
    let end = tex.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    end.filter(|&end| end > 0).map_or(("", tex), |end| (&tex[1..end], &tex[end + 1..]))
}

/// An upper estimate of the typeset width.
fn width(mut tex: &str) -> f64 {
    const SCRIPT: f64 = 0.8;
    let mut total = 0.0;
    while let Some(c) = tex.chars().next() {
        let rest = &tex[c.len_utf8()..];
        let (points, rest) = match c {
            _ if let Some(rest) = tex.strip_prefix("\\frac") => {
                let (above, rest) = group(rest);
                let (below, rest) = group(rest);
                (2.4 + SCRIPT * width(above).max(width(below)), rest)
            }
            '_' | '^' => (0.5 + SCRIPT * width(group(rest).0), group(rest).1),
            '\\' => (8.5, rest.trim_start_matches(|c: char| c.is_ascii_alphabetic())),
            '+' | '-' if total > 0.0 => (12.3, rest),
            '-' => (7.8, rest),
            '{' | '}' | ' ' => (0.0, rest),
            '0'..='9' | '.' | '(' | ')' => (5.0, rest),
            _ => (7.0, rest),
        };
        (total, tex) = (total + points, rest);
    }
    total
}

fn array_width(part: &Spelled, scale: f64, gap: f64) -> f64 {
    let rows = tables::rows(part);
    let column =
        |j: usize| rows.iter().filter_map(|row| row.get(j)).map(|cell| width(cell)).fold(0.0, f64::max);
    (0..=part.a.len()).map(|j| scale * column(j) + gap).sum()
}

fn array(part: &Spelled) -> String {
    let mut lines: Vec<String> =
        tables::rows(part).iter().map(|row| format!("    {} \\\\", row.join(" & "))).collect();
    lines.insert(part.a.len(), "    \\hline".to_owned());
    let (role, columns) = (part.role.name(), "c".repeat(part.a.len()));
    format!("  \\begin{{array}}{{c|{columns}}} % {role}\n{}\n  \\end{{array}}\n", lines.join("\n"))
}

/// Side by side or one above the other, in the largest size that fits.
fn arrays(parts: &[Spelled]) -> Option<String> {
    let widths = |scale, gap| parts.iter().map(move |part| array_width(part, scale, gap));
    let display = |body: &str| format!("\\[\n  \\renewcommand{{\\arraystretch}}{{1.3}}\n{body}\\]\n");
    let (scale, gap, size) =
        SIZES.into_iter().find(|&(scale, gap, _)| widths(scale, gap).all(|width| width <= PAGE))?;
    let arrays: Vec<String> = parts.iter().map(array).collect();
    let text = match widths(scale, gap).sum::<f64>() + 20.0 <= PAGE {
        true => display(&arrays.join("  \\qquad\n")),
        false => arrays.iter().map(|array| display(array)).collect(),
    };
    Some(if size.is_empty() { text } else { format!("{{{size}\n{text}}}\n") })
}

/// The formula with slashes for fractions, so that a line can end inside it.
fn on_one_level(tex: &str) -> String {
    let Some((before, rest)) = tex.split_once("\\frac") else {
        return tex.replace("\\left", "").replace("\\right", "");
    };
    let (above, rest) = group(rest);
    let (below, rest) = group(rest);
    let side = |tex: &str| match tex.bytes().all(|byte| byte.is_ascii_digit()) {
        true => tex.to_owned(),
        false => format!("({})", on_one_level(tex)),
    };
    let quotient = format!("{}/\\allowbreak{}", side(above), side(below));
    match rest.is_empty() && before.trim_start_matches('-').is_empty() {
        true => format!("{before}{quotient}"),
        false => format!("{}({quotient}){}", on_one_level(before), on_one_level(rest)),
    }
}

/// `$name = value$`, which may break anywhere if it is too long for a line.
fn equation(name: &str, value: &str) -> String {
    if width(value) < PAGE - 60.0 {
        return format!("${name} = {value}$");
    }
    let mut run = 0;
    let breakable = |c: char| {
        run = if c.is_ascii_digit() { run + 1 } else { 0 };
        if run > DIGITS && run % DIGITS == 1 { format!("\\allowbreak{c}") } else { c.to_string() }
    };
    format!("${name} = {}$", on_one_level(value).chars().map(breakable).collect::<String>())
}

fn list(part: &Spelled, stores_c: bool) -> String {
    let mark = if part.role == Role::Implicit { "^\\mathrm{I}" } else { "^\\mathrm{E}" };
    let matrix = part.a.iter().zip(1..).map(|(row, i)| (format!("a{mark}_{{{i},"), row, false));
    let weights = ["b", "\\hat{b}"].into_iter().zip(&part.weights);
    let vectors = weights.chain(stores_c.then_some(("c", &part.c)));
    let vectors = vectors.map(|(name, row)| (format!("{name}{mark}_{{"), row, name == "c"));
    let line = |(k, (start, row, in_full)): (usize, (String, &Vec<String>, bool))| {
        // From the last row on, the last entry shows the size.
        let is_shown = |(entry, j): &(&String, usize)| {
            in_full || *entry != "0" || (*j == row.len() && k + 1 >= row.len())
        };
        let shown = row.iter().zip(1..).filter(is_shown);
        let equations: Vec<String> =
            shown.map(|(entry, j)| equation(&format!("{start}{j}}}"), entry)).collect();
        (!equations.is_empty()).then(|| equations.join(",\n"))
    };
    let lines: Vec<String> = matrix.chain(vectors).enumerate().filter_map(line).collect();
    paragraph(&format!("The {} part is zero but for\\\\\n{}.", part.role.name(), lines.join(",\\\\\n")))
}

fn paragraph(text: &str) -> String {
    format!(
        "\\begin{{flushleft}}\\setlength{{\\lineskip}}{{3pt}}\\setlength{{\\lineskiplimit}}{{3pt}}\n{text}\n\\end{{flushleft}}\n"
    )
}

/// One formula of any width, without the comments and the spacing commands that a notebook would show as text.
pub(super) fn for_notebook(family: &Family) -> String {
    let bare = |part: &Spelled| array(part).replacen(&format!(" % {}", part.role.name()), "", 1);
    let mut lines: Vec<String> = family.spelled(FileFormat::Latex).iter().map(bare).collect();
    let definitions = family.spelled_definitions(FileFormat::Latex);
    lines.extend(definitions.iter().map(|(name, value)| format!("  {name} = {value}\n")));
    format!("$$\\begin{{array}}{{l}}\n{}\\end{{array}}$$", lines.join("  \\\\[1ex]\n"))
}

pub(super) fn latex(family: &Family) -> String {
    let parts = family.spelled(FileFormat::Latex);
    let stores_c = |part: &Spelled| family.entries.part(part.role).is_some_and(|part| part.c.is_some());
    let text =
        arrays(&parts).unwrap_or_else(|| parts.iter().map(|part| list(part, stores_c(part))).collect());
    let definitions: Vec<String> = family
        .spelled_definitions(FileFormat::Latex)
        .iter()
        .map(|(name, value)| equation(name, value))
        .collect();
    let sentence = format!("where\n{}.", definitions.join(",\n"));
    match definitions.iter().map(|equation| width(equation) + 15.0).sum::<f64>() {
        _ if definitions.is_empty() => text,
        total if total < PAGE - 30.0 => format!("{text}{sentence}\n"),
        _ => text + &paragraph(&sentence),
    }
}
