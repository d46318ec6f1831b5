//! The tableau as it was read, for a result that suggests a misreading.

use ierk_analysis::Check;
use ierk_exact::Real;
use ierk_family::Family;

/// Rows and columns past this number are left out.
const SHOWN: usize = 20;

/// Each row with the lines of the file that it came from, if some weights do not sum to 1.
pub fn as_read(family: &Family, check: &Check) -> Option<String> {
    let is_inconsistent = [&check.order]
        .into_iter()
        .chain(&check.embedded_order)
        .any(|order| order.found.attained == 0 && !order.found.at_least);
    let (tableau, lines) = (family.tableau().ok().filter(|_| is_inconsistent)?, family.lines());
    let mut rows: Vec<Vec<String>> = Vec::new();
    for ((role, part), (_, lines)) in tableau.parts().zip(lines.parts()) {
        let stages = part.a.iter().zip(&lines.a).zip(1..=SHOWN).map(|(row, i)| (format!("row {i}"), row));
        let embedded =
            part.b_embedded.as_ref().zip(lines.b_embedded.as_ref()).map(|row| ("embedded b".to_owned(), row));
        for (name, (entries, lines)) in stages.chain([("b".to_owned(), (&part.b, &lines.b))]).chain(embedded)
        {
            let mut cells = vec![format!("{} {name}", role.name()), origin(lines)];
            cells.extend(entries.iter().take(SHOWN).map(short));
            cells.extend((entries.len() > SHOWN).then(|| "…".to_owned()));
            let sum = || entries.iter().fold(Real::from(0), |sum, entry| &sum + entry);
            cells.extend(name.ends_with('b').then(|| format!("(sum {})", short(&sum()))));
            rows.push(cells);
        }
    }
    let width = |j: usize| {
        rows.iter().filter_map(|row| row.get(j)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().enumerate().map(|(j, cell)| format!("  {cell:0$}", width(j))).collect();
        cells.trim_end().to_owned() + "\n"
    };
    Some(format!(
        "The weights do not sum to 1. This is the tableau as it was read:\n{}\n",
        rows.iter().map(line).collect::<String>()
    ))
}

fn short(number: &Real) -> String {
    Some(number.to_string()).filter(|exact| exact.len() <= 12).unwrap_or_else(|| number.to_decimal(6))
}

fn origin(lines: &[Option<usize>]) -> String {
    match lines.iter().flatten().min().zip(lines.iter().flatten().max()) {
        None => "not written".to_owned(),
        Some((first, last)) if first == last => format!("line {first}"),
        Some((first, last)) => format!("lines {first}-{last}"),
    }
}
