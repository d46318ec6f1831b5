//! Arrays in MATLAB, Julia, Python and C.

use super::{Spelled, aligned};
use crate::error::Span;
use crate::expr::{Expr, print};
use crate::{Family, FileFormat};

/// The name and entries of each vector of a part.
fn vectors(part: &Spelled) -> impl Iterator<Item = (String, &Vec<String>)> {
    let role = part.role.name();
    [format!("b_{role}"), format!("b_{role}_embedded")]
        .into_iter()
        .zip(&part.weights)
        .chain([(format!("c_{role}"), &part.c)])
}

/// The parts as Julia's fractions, if all entries are fractions. Their sums overflow unless they are of `BigInt`.
fn julia_rationals(family: &Family) -> Option<Vec<Spelled>> {
    let mut parts = family.spelled(FileFormat::Text);
    let rows =
        parts.iter_mut().flat_map(|part| part.a.iter_mut().chain(&mut part.weights).chain([&mut part.c]));
    for entry in rows.flatten() {
        let mut sides = entry.trim_start_matches('-').splitn(2, '/');
        sides.all(|side| side.bytes().all(|byte| byte.is_ascii_digit())).then_some(())?;
        *entry = entry.replace('/', "//");
    }
    (family.stages() > 1).then_some(parts)
}

pub(super) fn script(family: &Family, format: FileFormat) -> String {
    let defaults = family.parameters.iter().filter_map(|(name, default)| {
        Some((print::name(name, format), Expr::number(default.clone()?, Span::NONE).written(format)))
    });
    let end = if format == FileFormat::Matlab { ";" } else { "" };
    let assignment = |(name, value): (String, String)| format!("{name} = {value}{end}\n");
    let scalars: String = defaults.chain(family.spelled_definitions(format)).map(assignment).collect();
    let mut text = if scalars.is_empty() { scalars } else { format!("\n{scalars}") };
    let exact = (format == FileFormat::Julia).then(|| julia_rationals(family)).flatten();
    let of_type = if exact.is_some() { "Rational{BigInt}" } else { "" };
    for part in exact.unwrap_or_else(|| family.spelled(format)) {
        let rows = |between: &str, form: fn(String) -> String| {
            aligned(&part.a).iter().map(|row| form(row.join(between))).collect::<String>()
        };
        let matrix = match format {
            FileFormat::Python => {
                format!("np.array([\n{}], dtype=float)", rows(", ", |row| format!("    [{row}],\n")))
            }
            FileFormat::Julia if family.stages() == 1 => format!("hcat({})", part.a[0][0]),
            FileFormat::Julia => format!("{of_type}[\n{}]", rows("  ", |row| format!("    {row}\n"))),
            _ => format!("[\n{}]", rows(", ", |row| format!("    {row}\n"))),
        };
        text += &format!("\nA_{} = {matrix}{end}\n", part.role.name());
        for (name, entries) in vectors(&part) {
            let list = format!("{of_type}[{}]", entries.join(", "));
            text += &if format == FileFormat::Python {
                format!("{name} = np.array({list}, dtype=float)\n")
            } else {
                format!("{name} = {list}{end}\n")
            };
        }
    }
    match format {
        FileFormat::Python if text.contains("sqrt(") => {
            format!("from math import sqrt\n\nimport numpy as np\n{text}")
        }
        FileFormat::Python => format!("import numpy as np\n{text}"),
        _ => text,
    }
}

/// Constant arrays where C allows that, and otherwise a function that fills them.
pub(super) fn c(family: &Family) -> String {
    let (parts, stages) = (family.spelled(FileFormat::C), family.stages());
    let definitions = family.spelled_definitions(FileFormat::C);
    let mut entries =
        parts.iter().flat_map(|part| part.a.iter().chain(&part.weights).chain([&part.c])).flatten();
    if family.parameters.is_empty()
        && definitions.is_empty()
        && !entries.any(|entry| entry.contains("sqrt") || entry.contains("pow"))
    {
        let arrays = |part: &Spelled| {
            let rows: String =
                aligned(&part.a).iter().map(|row| format!("    {{{}}},\n", row.join(", "))).collect();
            let vector = |(name, entries): (String, &Vec<String>)| {
                format!("static const double {name}[{stages}] = {{{}}};\n", entries.join(", "))
            };
            format!(
                "\nstatic const double A_{}[{stages}][{stages}] = {{\n{rows}}};\n{}",
                part.role.name(),
                vectors(part).map(vector).collect::<String>()
            )
        };
        return parts.iter().map(arrays).collect();
    }

    let mut arguments: Vec<String> = family
        .parameters
        .iter()
        .map(|(name, _)| format!("double {}", print::name(name, FileFormat::C)))
        .collect();
    let mut body: String =
        definitions.iter().map(|(name, value)| format!("    const double {name} = {value};\n")).collect();
    for part in &parts {
        let matrix = format!("A_{}", part.role.name());
        arguments.push(format!("double {matrix}[{stages}][{stages}]"));
        arguments.extend(vectors(part).map(|(name, _)| format!("double {name}[{stages}]")));
        let rows =
            part.a.iter().enumerate().map(|(i, row)| (format!("{matrix}[{i}]"), row)).chain(vectors(part));
        body += "\n";
        for (name, entries) in rows {
            body.extend(entries.iter().enumerate().map(|(j, entry)| format!("    {name}[{j}] = {entry};\n")));
        }
    }
    format!(
        "#include <math.h>\n\nstatic void fill_tableau(\n    {})\n{{\n{}}}\n",
        arguments.join(",\n    "),
        body.trim_start_matches('\n')
    )
}
