//! Text for a terminal: labelled paragraphs that wrap, and matrices that line up.

use crate::escape;

const WIDTH: usize = 80;
/// A matrix may be this wide before it is listed entry by entry.
const WIDEST: usize = 100;
/// The column in which the text after a label starts.
const MARGIN: usize = 9;

/// The columns that a text fills; a combining accent fills none.
pub(crate) fn width(text: &str) -> usize {
    text.chars().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).count()
}

/// The text with spaces after it, up to a width.
pub(crate) fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

#[derive(Default)]
pub(crate) struct Sheet(String);

impl Sheet {
    /// `lead`, then the text, whose later lines hang below its start. A no-break space keeps words together.
    pub(crate) fn hanging(&mut self, lead: &str, text: &str) {
        let mut line = lead.to_owned();
        for word in escape::printable(text).split(' ') {
            if width(&line) > width(lead) && width(&line) + width(word) > WIDTH {
                self.verbatim(&line);
                line = " ".repeat(width(lead));
            }
            line += word;
            line.push(' ');
        }
        self.verbatim(&line);
    }

    pub(crate) fn verbatim(&mut self, line: &str) {
        self.0 += &line.trim_end().replace('\u{a0}', " ");
        self.0.push('\n');
    }

    pub(crate) fn line(&mut self, text: &str) {
        self.hanging("", text);
    }

    /// A paragraph with a short label, or with none to continue the one before.
    pub(crate) fn item(&mut self, label: &str, text: &str) {
        self.hanging(&padded(label, MARGIN), text);
    }

    /// Paragraphs under one label.
    pub(crate) fn items(&mut self, label: &str, texts: impl IntoIterator<Item = impl ToString>) {
        let labels = [label].into_iter().chain(std::iter::repeat(""));
        labels.zip(texts).for_each(|(label, text)| self.item(label, &text.to_string()));
    }

    /// A heading after an empty line.
    pub(crate) fn section(&mut self, title: &str) {
        self.verbatim("");
        self.line(title);
    }

    /// Rows in aligned columns. `None` if they are too wide.
    fn aligned(rows: &[Vec<String>]) -> Option<Vec<String>> {
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        let widest = |column: usize| {
            rows.iter().filter_map(|row| row.get(column)).map(|cell| width(cell)).max().unwrap_or(0)
        };
        let widths: Vec<usize> = (0..columns).map(|column| widest(column) + 3).collect();
        let line =
            |row: &Vec<String>| row.iter().zip(&widths).map(|(cell, &width)| padded(cell, width)).collect();
        (widths.iter().sum::<usize>() < WIDEST).then(|| rows.iter().map(line).collect())
    }

    /// A titled matrix, whose short rows end in zeros.
    pub(crate) fn matrix(&mut self, title: &str, rows: &[Vec<String>]) {
        self.hanging("  ", title);
        match Self::aligned(rows) {
            Some(lines) => lines.iter().for_each(|line| self.verbatim(&format!("    {line}"))),
            None => {
                for (row, i) in rows.iter().zip(1..) {
                    for (entry, j) in row.iter().zip(1..) {
                        let place = if rows.len() == 1 { format!("[{j}]") } else { format!("[{i}][{j}]") };
                        self.hanging(&format!("    {place} = "), entry);
                    }
                }
            }
        }
    }

    /// A small table.
    pub(crate) fn columns(&mut self, indent: usize, rows: &[Vec<String>]) {
        let lines = Self::aligned(rows).unwrap_or_else(|| rows.iter().map(|row| row.join("   ")).collect());
        lines.iter().for_each(|line| self.verbatim(&format!("{}{line}", " ".repeat(indent))));
    }

    pub(crate) fn finish(self) -> String {
        self.0
    }
}

/// A single paragraph of a [`Sheet::hanging`].
pub(crate) fn folded(lead: &str, text: &str) -> String {
    let mut sheet = Sheet::default();
    sheet.hanging(lead, text);
    sheet.finish()
}

/// The text as one word, which a line break does not split.
pub(crate) fn unbroken(text: &str) -> String {
    if width(text) < WIDTH / 2 { text.replace(' ', "\u{a0}") } else { text.to_owned() }
}

/// "1 stage", "2 stages".
pub(crate) fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
