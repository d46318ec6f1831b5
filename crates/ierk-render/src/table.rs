//! One table, written in any of the output formats.

use std::fmt::Display;

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, TableComponent, Width, presets};

use crate::number::lossless;
use crate::{Format, escape, json, significant};

/// Text tables wrap to the first width unless that would split words; then to the second.
const TEXT_WIDTHS: (usize, usize) = (80, 100);
const LONGEST_UNBROKEN_WORD: usize = 32;

/// One entry of a [`Table`]. Strings convert to text cells.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    plain: String,
    kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Text,
    Number(Option<f64>),
    Math(String),
}

impl Cell {
    /// Any text, a user's included. It is escaped for each format.
    pub fn text(text: impl Display) -> Self {
        Self { plain: text.to_string(), kind: Kind::Text }
    }

    /// A number as it should be shown, such as `7`, `-5/4` or `1.9e-6`. It is aligned to the right.
    pub fn number(number: impl Display) -> Self {
        Self { plain: number.to_string(), kind: Kind::Number(None) }
    }

    /// A float shown to `digits` significant digits. CSV gets all of its digits.
    pub fn float(value: f64, digits: usize) -> Self {
        Self { plain: significant(value, digits), kind: Kind::Number(Some(value)) }
    }

    /// As [`Cell::float`], and empty without a value.
    pub fn optional(value: Option<f64>, digits: usize) -> Self {
        value.map_or_else(Self::empty, |value| Self::float(value, digits))
    }

    /// `yes` or `no`.
    pub fn yes_no(holds: bool) -> Self {
        Self::text(if holds { "yes" } else { "no" })
    }

    /// A formula as plain text and as LaTeX math, without dollar signs. The LaTeX is not escaped.
    pub fn math(plain: impl Display, latex: impl Display) -> Self {
        Self { plain: plain.to_string(), kind: Kind::Math(latex.to_string()) }
    }

    /// No entry.
    pub fn empty() -> Self {
        Self::text("")
    }

    fn latex(&self) -> String {
        match &self.kind {
            _ if self.plain.is_empty() => String::new(),
            Kind::Math(latex) => format!("${latex}$"),
            Kind::Number(_) if self.plain.parse::<f64>().is_ok_and(f64::is_finite) => {
                match self.plain.split_once('e') {
                    Some((mantissa, exponent)) => format!(r"${mantissa} \times 10^{{{exponent}}}$"),
                    None => format!("${}$", self.plain),
                }
            }
            Kind::Number(_) => escape::latex(&self.plain.replace('-', "−")),
            Kind::Text => escape::latex(&self.plain),
        }
    }

    fn csv(&self) -> String {
        match self.kind {
            Kind::Number(Some(value)) => lossless(value),
            Kind::Number(None) => escape::csv(&self.plain),
            _ => escape::csv_text(&self.plain),
        }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::text(text)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::text(text)
    }
}

/// Rows of cells under a header.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    header: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with these column headings and no rows.
    pub fn new(header: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        Self { header: header.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Appends a row. A short one ends in empty cells.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let padded = cells.into_iter().chain(std::iter::repeat_with(Cell::empty));
        self.rows.push(padded.take(self.header.len()).collect());
    }

    /// The table in this format, with a final newline. JSON has `columns` and `rows` of displayed text.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => self.text(),
            Format::Markdown => self.markdown(),
            Format::Latex => self.latex(),
            Format::Csv => self.all_rows().map(|row| join(row, Cell::csv, ",") + "\n").collect(),
            Format::Json => {
                let rows: Vec<Vec<&str>> =
                    self.all_rows().map(|row| row.iter().map(|cell| cell.plain.as_str()).collect()).collect();
                json(&serde_json::json!({"columns": rows[0], "rows": rows[1..]}))
            }
        }
    }

    fn all_rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        std::iter::once(&self.header).chain(&self.rows)
    }

    /// Per column, `right` where it holds numbers and `left` elsewhere.
    fn alignments<T: Copy>(&self, left: T, right: T) -> Vec<T> {
        let numeric = |column: usize| self.rows.iter().any(|row| matches!(row[column].kind, Kind::Number(_)));
        (0..self.header.len()).map(|column| if numeric(column) { right } else { left }).collect()
    }

    fn text(&self) -> String {
        let plain =
            |row: &Vec<Cell>| row.iter().map(|cell| escape::printable(&cell.plain)).collect::<Vec<_>>();
        let mut table = comfy_table::Table::new();
        table.load_preset(presets::NOTHING).set_style(TableComponent::HeaderLines, '─');
        table.set_header(plain(&self.header)).add_rows(self.rows.iter().map(plain));

        let gap = |column: usize| if column == 0 { 0 } else { 2 };
        let longest_word = |column: usize| {
            let words = self.all_rows().flat_map(|row| row[column].plain.split(' '));
            words.map(|word| word.chars().count()).max().unwrap_or(0).clamp(1, LONGEST_UNBROKEN_WORD)
        };
        let narrowest: Vec<usize> = (0..self.header.len()).map(|k| longest_word(k) + gap(k)).collect();
        let needed: usize = narrowest.iter().sum();
        let (usual, widest) = TEXT_WIDTHS;
        table.set_width(if needed <= usual { usual } else { widest } as u16);
        table.set_content_arrangement(ContentArrangement::Dynamic);
        let alignments = self.alignments(CellAlignment::Left, CellAlignment::Right);
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_padding((gap(index) as u16, 0)).set_cell_alignment(alignments[index]);
            if needed <= widest {
                column.set_constraint(ColumnConstraint::LowerBoundary(Width::Fixed(narrowest[index] as u16)));
            }
        }
        table.trim_fmt() + "\n"
    }

    fn markdown(&self) -> String {
        let line =
            |row: &Vec<Cell>| format!("| {} |\n", join(row, |cell| escape::markdown(&cell.plain), " | "));
        let rule = self.alignments("---", "---:").join(" | ");
        format!("{}| {rule} |\n{}", line(&self.header), self.rows.iter().map(line).collect::<String>())
    }

    fn latex(&self) -> String {
        let line = |row: &Vec<Cell>| {
            let cells = join(row, Cell::latex, " & ");
            // booktabs reads a parenthesis after a rule as an option.
            format!("{}{cells} \\\\\n", if cells.starts_with('(') { "{}" } else { "" })
        };
        format!(
            "% Needs \\usepackage{{booktabs}}.\n\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n",
            self.alignments("l", "r").concat(),
            line(&self.header),
            self.rows.iter().map(line).collect::<String>()
        )
    }
}

fn join(row: &[Cell], render: impl Fn(&Cell) -> String, separator: &str) -> String {
    row.iter().map(render).collect::<Vec<_>>().join(separator)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(cell: Cell, format: Format) -> String {
        let mut table = Table::new(["h"]);
        table.row([cell]);
        let line = match format {
            Format::Csv => 1,
            Format::Latex => 5,
            _ => 2,
        };
        table.render(format).lines().nth(line).unwrap().to_owned()
    }

    #[test]
    fn formulas_stay_text_in_csv_and_numbers_stay_numbers() {
        assert_eq!(body(Cell::text("=1+1"), Format::Csv), "'=1+1");
        assert_eq!(body(Cell::text("-1+A1"), Format::Csv), "'-1+A1");
        assert_eq!(body(Cell::text("-1.5"), Format::Csv), "-1.5");
        assert_eq!(body(Cell::float(-0.123456, 2), Format::Csv), "-0.123456");
        assert_eq!(body(Cell::text("a,\"b\""), Format::Csv), "\"a,\"\"b\"\"\"");
    }

    #[test]
    fn markup_in_names_is_escaped() {
        assert_eq!(body("a_b|c & 50%".into(), Format::Latex), r"a\_b$|$c \& 50\% \\");
        assert_eq!(body("[τλ̄]中".into(), Format::Latex), r"{[}$\tau$$\bar{\lambda}${]}{[}U+4E2D{]} \\");
        assert_eq!(body(Cell::float(-1.9e-6, 2), Format::Latex), r"$-1.9 \times 10^{-6}$ \\");
        assert_eq!(body("_a_b|<c>\n*".into(), Format::Markdown), r"| \_a_b\|\<c\> \* |");
    }

    #[test]
    fn text_wraps_between_words() {
        let mut table = Table::new(["Method", "Error norm", "Source"]);
        table.row([Cell::text("shin-lee-lee-3"), Cell::float(0.25, 3), Cell::text("word ".repeat(40))]);
        let text = table.render(Format::Text);
        assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
        assert!(text.contains("shin-lee-lee-3") && text.matches("word").count() == 40, "{text}");
    }

    #[test]
    fn csv_holds_the_full_float() {
        let mut table = Table::new(["Method", "Slope"]);
        table.row([Cell::text("IERK3-2"), Cell::float(0.4, 3)]);
        assert_eq!(table.render(Format::Csv), "Method,Slope\nIERK3-2,0.4\n");
    }
}
