//! What a cell or a line of a table says.

use super::split::{Cell, Separator, cells};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::Expr;
use crate::expr::unicode::{GREEK, continues_name, is_name, plain_name, plain_sign};
use crate::family::draft::Row;
use crate::read::gather::names::{Name, Shape};
use crate::read::gather::{Content, Definition, Found, Sheet};
use crate::read::latex;
use std::collections::HashSet;

const MONTHS: &str = "jan feb mar mär mrz apr may mai jun jul aug sep oct okt nov dec dez";

/// Whether the text starts with a spreadsheet's mark for a missing value.
pub(super) fn is_missing(text: &str) -> bool {
    let first = text.split([',', ';', '\t', ' ']).next().unwrap_or_default().trim_start_matches(['-', '+']);
    let is_error = first.starts_with('#') && first.ends_with(['!', '?']) && first == first.to_uppercase();
    is_error
        || ["#n/a", "n/a", "na", "nan", "inf", "infinity", "null"]
            .iter()
            .any(|mark| first.eq_ignore_ascii_case(mark))
}

impl Cell<'_> {
    pub(super) fn is_blank(&self) -> bool {
        let is_filler = |c| matches!(plain_sign(c), '-' | '.') || c == '·';
        (self.text.chars().count() <= 1 && self.text.chars().all(is_filler)) || self.is_unnamed()
    }

    /// Whether it is what pandas calls an index that it has read back as a column.
    pub(super) fn is_unnamed(&self) -> bool {
        self.text.starts_with("Unnamed: ")
    }

    pub(super) fn may_group_thousands(&self) -> bool {
        let sides = self.text.trim_start_matches(['-', '−']).split_once(',');
        sides.is_some_and(|(high, low)| {
            !high.starts_with('0')
                && high.len() <= 3
                && low.bytes().take_while(u8::is_ascii_digit).count() == 3
        })
    }

    /// Whether a spreadsheet has made a date of it, as of `1/2`.
    fn is_date(&self) -> bool {
        let parts: Vec<&str> =
            self.text.split(['-', '/', '.', ' ']).filter(|part| !part.is_empty()).take(4).collect();
        let is_number = |part: &&str| part.len() <= 4 && part.bytes().all(|byte| byte.is_ascii_digit());
        let is_month = |part: &&str| MONTHS.split(' ').any(|month| part.to_lowercase() == month);
        let is_year = |part: &&str| part.len() == 4 && (part.starts_with("19") || part.starts_with("20"));
        let one_separator =
            ['-', '/', '.'].iter().any(|&c| self.text.matches(c).count() == 2) && !self.text.starts_with('-');
        match parts.iter().copied().filter(is_number).count() {
            3 => parts.len() == 3 && one_separator && parts.iter().any(is_year),
            numbers => numbers > 0 && parts.len() == numbers + 1 && parts.iter().any(is_month),
        }
    }

    pub(super) fn value(&self) -> Result<Expr> {
        if self.is_date() {
            let error = Error::at(self.span, format!("{} is a date", quoted(self.text)));
            return Err(error.with_hint("a spreadsheet may have made it from a fraction; format the cells as text and type them again"));
        }
        if is_missing(self.text) {
            return Err(Error::at(self.span, format!("{} is not a number", quoted(self.text))));
        }
        let bracketed = self.text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        if bracketed.is_some_and(|inner| inner.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))) {
            return Err(Error::at(self.span, "a spreadsheet's brackets may stand for a minus sign")
                .with_hint("write the number without them"));
        }
        if self.text.contains(['\\', '$', '{']) {
            return latex::formula(self.text, self.span);
        }
        let start = self.span.range().map_or(0, |range| range.start);
        Expr::parse(&self.text.replace(',', "."), |from, to| Span::new(start + from, start + to))
    }

    /// Whether it has a word that is no name of a coefficient.
    pub(super) fn is_prose(&self, defined: &HashSet<String>) -> bool {
        let is_prose = |word: &str| {
            let letters = word.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
            let letters = ["hat", "tilde", "bar"]
                .iter()
                .fold(&*letters, |rest, mark| rest.strip_suffix(mark).unwrap_or(rest));
            let letters = letters.trim_start_matches(|c: char| !c.is_alphabetic());
            letters.chars().filter(|c| c.is_alphabetic()).count() > 2
                && letters != "sqrt"
                && !GREEK.contains(&letters)
                && !defined.contains(word)
        };
        let words =
            || self.text.split(|c| !continues_name(c) && c != '\\').filter(|word| !word.contains('\\'));
        !self.is_date() && !is_missing(self.text) && words().any(is_prose)
    }

    /// Whether it is two letters and at most a number, as `RK4` or `DP5(4)`, and no name that a row beside it uses.
    pub(super) fn is_acronym(&self, defined: &HashSet<String>, row: &str) -> bool {
        let rest = self.text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let letters = &self.text[..self.text.len() - rest.len()];
        let word = self.text.split(|c| !continues_name(c)).next().unwrap_or_default();
        letters.len() == 2
            && rest.chars().all(|c| c.is_ascii_digit() || " -(),:".contains(c))
            && !GREEK.contains(&&*letters.to_lowercase())
            && !defined.contains(word)
            && !row.contains(letters)
    }

    /// Whether it numbers an equation, as `(3.12)` and `(2a)` do. A weight `(0.5)` does not.
    pub(super) fn is_equation_number(&self) -> bool {
        let inner = self.text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        inner.is_some_and(|inner| {
            !inner.starts_with(['0', '.'])
                && inner.contains(|c: char| c.is_ascii_digit())
                && inner.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
        })
    }

    /// The name in a cell such as `b`, `b̂:` or `$\hat b^T$`.
    pub(super) fn label(&self) -> Option<(String, Shape)> {
        let text = self.text.trim_end_matches([':', '=', ' ', 'ᵀ']).trim_end_matches("^T");
        let name = match text.contains(['\\', '$']) {
            true => latex::formula(text, self.span).ok()?.to_string(),
            false => plain_name(text).replace('*', "star").replace('\'', "prime"),
        };
        let name = name.trim_end_matches("_j").trim_end_matches("_i");
        let parsed = Name::of(name);
        let is_label = name.len() < 40
            && parsed.stem.is_empty()
            && !name.contains(|c: char| c.is_ascii_digit() || "+-/(".contains(c));
        let shape = parsed.shape.or(parsed.embedded.then_some(Shape::Weights));
        Some((
            if parsed.shape.is_some() { name.to_owned() } else { "b_embedded".to_owned() },
            shape.filter(|_| is_label)?,
        ))
    }
}

/// Reads a line such as `where γ = 1/2 and δ = 1 - γ`, or `b = (1/2, 1/2)`.
pub(super) fn equations(line: &str, offset: usize, separator: Separator, sheet: &mut Sheet) {
    let signs: Vec<(usize, &str)> = line.match_indices(['=', '≈']).take(200).collect();
    let name_start = |sign: usize| {
        let before = line[..sign].trim_end_matches([' ', ':', '\t', '$']);
        before.trim_end_matches(|c: char| continues_name(c) || "\\{}".contains(c)).len()
    };
    for (k, &(sign, mark)) in signs.iter().enumerate() {
        let left = line[name_start(sign)..sign].trim_end_matches([' ', ':', '\t', '$']);
        let name = if left.contains(['\\', '{']) {
            latex::formula(left, Span::NONE).map(|name| name.to_string()).unwrap_or_default()
        } else {
            plain_name(left)
        };
        let from = sign + mark.len();
        // In `x = 1/2 = 0.5` the second sign defines nothing, and in `x = y = 1` the value of x is y.
        let next = signs.get(k + 1).map(|&(next, _)| (next, name_start(next).max(from)));
        let defines = |&(next, start): &(usize, usize)| {
            is_name(
                line[start..next]
                    .trim()
                    .trim_start_matches('\\')
                    .split(['{', ' '])
                    .next()
                    .unwrap_or_default(),
            ) && line[from..start].trim_end().ends_with(|c: char| !"+-*/^−(".contains(c))
        };
        let to = next.map_or(line.len(), |next| if defines(&next) { next.1 } else { next.0 });
        let continues = k > 0
            && line[signs[k - 1].0..name_start(sign).max(signs[k - 1].0)]
                .trim_end()
                .ends_with(['+', '-', '*', '/', '^', '−']);
        let mut right = line[from..to].trim_end_matches([' ', '\t', ',', ';', '.', '$', '"', '|']);
        right = right.strip_suffix(" and").unwrap_or(right).trim_end_matches([' ', ',', '$']);
        right = right.split(['#', '%']).next().unwrap_or(right);
        if !is_name(&name) || continues {
            continue;
        }
        let span = Span::new(offset + from, offset + from + right.len());
        let start = right.len() - right.trim_start_matches([' ', '\t', ';', ',']).len();
        let bare = right[start..].trim_end_matches(['\'', 'ᵀ']).trim_end_matches("^T").trim_end();
        let inner = bare.strip_prefix(['(', '[', '{']).and_then(|rest| rest.strip_suffix([')', ']', '}']));
        let (list, at) = inner.map_or((bare, start), |inner| (inner, start + 1));
        let splitter = if list.contains(", ") || (inner.is_some() && list.contains(',')) {
            Separator::Char(',')
        } else {
            separator
        };
        let items = cells(list, offset + from + at, splitter);
        let whole = Cell {
            text: &right[start..],
            span: Span::new(offset + from + start, offset + from + right.len()),
            columns: 0..0,
        };
        if items.len() > 1 && Name::of(&name).shape.is_some() && whole.value().is_err() {
            sheet.found.push(vector(name, &items, span));
        } else if !right.is_empty() {
            sheet.definitions.push(Definition { name, value: whole.value(), span });
        }
    }
}

pub(super) fn vector(name: String, cells: &[Cell], span: Span) -> Found {
    let used = cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1);
    let content = match cells[..used]
        .iter()
        .map(|cell| if cell.is_blank() { Ok(Expr::zero()) } else { cell.value() })
        .collect()
    {
        Ok(entries) => Content::Vector(Row { entries, span }),
        Err(error) => Content::Unknown { error, whole: false },
    };
    Found { name, content, span }
}
