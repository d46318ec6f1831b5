//! Writing a family out.

mod abscissae;
mod code;
pub mod json;
mod latex;
mod tables;

use crate::error::{Error, Result};
use crate::expr::{Expr, print};
use crate::{Family, FileFormat, Role};

/// A part with every entry spelled.
struct Spelled {
    role: Role,
    a: Vec<Vec<String>>,
    /// The weights, then any embedded ones.
    weights: Vec<Vec<String>>,
    c: Vec<String>,
}

impl FileFormat {
    /// Whether [`Family::write`] can write it.
    pub fn is_written(self) -> bool {
        !matches!(self, Self::Fortran | Self::Mathematica | Self::Yaml)
    }
}

impl Family {
    /// The method in a format that reads back as the same method, with its parameters and claims.
    pub fn write(&self, format: FileFormat) -> Result<String> {
        let (comment, body) = match format {
            FileFormat::Json => return Ok(self.to_json()),
            FileFormat::Latex => ("%", latex::latex(self)),
            FileFormat::Text => ("#", tables::text(self)),
            FileFormat::Matlab => ("%", code::script(self, format)),
            FileFormat::Julia | FileFormat::Python => ("#", code::script(self, format)),
            FileFormat::C => ("//", code::c(self)),
            FileFormat::Fortran | FileFormat::Mathematica | FileFormat::Yaml => {
                return Err(Error::new(format!("{} is read, but not written", format.name())));
            }
        };
        let lines = self
            .header(format)
            .into_iter()
            .filter_map(|(key, value)| Some(format!("{comment} {key}: {}\n", value?)));
        Ok(lines.collect::<String>() + &body)
    }

    #[doc(hidden)]
    pub fn notebook_latex(&self) -> String {
        latex::for_notebook(self)
    }

    fn header(&self, format: FileFormat) -> [(&str, Option<String>); 9] {
        let parameter = |(name, default): &(String, Option<_>)| {
            let name = if matches!(format, FileFormat::Latex | FileFormat::Text) {
                name.clone()
            } else {
                print::name(name, format)
            };
            let name = name.trim_end_matches('_');
            default.as_ref().map_or(name.to_owned(), |value: &ierk_exact::Real| format!("{name} = {value}"))
        };
        let parameters: Vec<String> = self.parameters.iter().map(parameter).collect();
        [
            ("format", Some(format.name().to_owned())),
            ("order", self.order().map(|order| order.to_string())),
            ("embedded_order", self.embedded_order().map(|order| order.to_string())),
            ("tolerance", self.tolerance().map(json::short_number)),
            ("parameters", (!parameters.is_empty()).then(|| parameters.join(", "))),
            ("name", Some(commented(self.name()))),
            ("source", self.source().map(commented)),
            ("note", self.note().map(commented)),
            ("command", self.command().map(commented)),
        ]
    }

    fn spelled(&self, format: FileFormat) -> Vec<Spelled> {
        let row = |row: &Vec<Expr>| row.iter().map(|entry| entry.written(format)).collect::<Vec<_>>();
        let part = |(role, part): (Role, &crate::Part<Expr>)| Spelled {
            role,
            a: part.a.iter().map(row).collect(),
            weights: [&part.b].into_iter().chain(&part.b_embedded).map(row).collect(),
            c: row(&part.c.clone().unwrap_or_else(|| abscissae::row_sums(self, role))),
        };
        self.entries.parts().map(part).collect()
    }

    fn spelled_definitions(&self, format: FileFormat) -> Vec<(String, String)> {
        self.definitions
            .iter()
            .map(|(name, expr)| (print::name(name, format), expr.written(format)))
            .collect()
    }
}

/// A user's text for a comment. Whatever could end the comment or read as code is escaped as in a JSON string.
pub fn commented(text: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || " ,.:;()[]-+/'_=".contains(c);
    // Python takes `coding:` near the top of a file as the file's encoding.
    let is_plain = text.chars().all(is_safe) && text == text.trim() && !text.contains("coding");
    let escaped = |c: char| match is_safe(c) && !":=".contains(c) {
        true => c.to_string(),
        false => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    };
    if is_plain { text.to_owned() } else { format!("\"{}\"", text.chars().map(escaped).collect::<String>()) }
}

/// The cells of each row, padded on the left to the width of their column, unless that is unwieldy.
fn aligned(rows: &[Vec<String>]) -> Vec<Vec<String>> {
    const WIDEST: usize = 60;
    let width = |j: usize| {
        rows.iter()
            .filter_map(|row| Some(row.get(j)?.chars().count()))
            .max()
            .filter(|&width| width <= WIDEST)
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect())
        .collect()
}
