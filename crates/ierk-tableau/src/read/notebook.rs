//! Jupyter notebooks: the cells from top to bottom, each line where the file has it, so that messages name the right one.

use super::json::syntax::{self, Json, Value};
use crate::error::{Error, Result, quoted};

/// Commands that touch no variable.
const HARMLESS: &str =
    "matplotlib pip conda config load_ext reload_ext autoreload precision env pwd who whos";
/// Cells that hold no code of the notebook's language.
const FOREIGN_CELLS: &str = "bash sh latex html markdown javascript js svg writefile file";

/// All code cells, or all text cells.
pub(super) struct Page {
    pub(super) text: String,
    /// The extension of a file of this kind.
    pub(super) extension: &'static str,
    lines: usize,
}

impl Page {
    fn add(&mut self, line: &str, number: usize) {
        self.text += &"\n".repeat(number.saturating_sub(self.lines));
        self.lines = self.lines.max(number) + 1;
        self.text += line;
        self.text.push('\n');
    }
}

fn member<'a>(json: &'a Json<'a>, path: &[&str]) -> Option<&'a Json<'a>> {
    path.iter().try_fold(json, |json, key| match &json.value {
        Value::Object(members) => members.iter().find(|member| member.key == *key).map(|member| &member.json),
        _ => None,
    })
}

fn text<'a>(json: &'a Json<'a>) -> Option<&'a str> {
    if let Value::Text(text) = &json.value { Some(text) } else { None }
}

fn extension(notebook: &Json) -> Result<&'static str> {
    let paths = [["metadata", "kernelspec", "language"], ["metadata", "language_info", "name"]];
    let Some(language) = paths.iter().find_map(|path| member(notebook, path)) else { return Ok("") };
    Ok(match &*text(language).unwrap_or_default().to_lowercase() {
        name if name.starts_with("python") => "py",
        "julia" => "jl",
        "octave" | "matlab" => "m",
        "wolfram language" | "mathematica" => "wl",
        "fortran" => "f90",
        name if name == "c" || name.starts_with("c++") => "cpp",
        name => {
            let message = format!("this notebook is in {}, which ierk does not read", quoted(name));
            return Err(Error::at(language.span, message).with_hint("write the arrays out as CSV or JSON"));
        }
    })
}

/// A line without IPython's commands; `None` if one may set a variable.
fn without_magic(line: &str) -> Option<&str> {
    let Some(command) = line.strip_prefix('%').filter(|rest| !rest.starts_with(' ')) else {
        return Some(if line.starts_with('!') { "" } else { line });
    };
    let (name, rest) = command.split_once(' ').unwrap_or((command, ""));
    match name {
        "time" => Some(rest.trim_start()),
        "%time" | "%capture" => Some(""),
        _ => HARMLESS.split(' ').any(|known| known == name).then_some(""),
    }
}

fn add_cell(page: &mut Page, source: &Json, line_of: &impl Fn(&Json) -> usize) -> Result<()> {
    let pieces =
        if let Value::List(items) = &source.value { &items[..] } else { std::slice::from_ref(source) };
    let whole: String = pieces.iter().filter_map(text).collect();
    let has_magic = matches!(page.extension, "py" | "");
    let first_word = whole.split_whitespace().next().and_then(|word| word.strip_prefix("%%"));
    if has_magic && first_word.is_some_and(|word| FOREIGN_CELLS.split(' ').any(|known| known == word)) {
        return Ok(());
    }
    for (k, line) in whole.lines().enumerate() {
        let piece = pieces.get(k).unwrap_or(source);
        let unknown = || {
            Error::at(piece.span, "this command may set variables in a way that is not understood")
                .with_hint("remove it, or paste the cells that define the tableau into a file")
        };
        let line = if has_magic { without_magic(line).ok_or_else(unknown)? } else { line };
        page.add(line, if k == 0 { line_of(piece) } else { 0 });
    }
    page.add("", 0);
    Ok(())
}

/// The code and the text of a notebook; `None` for any other file.
pub(super) fn pages(file: &str) -> Result<Option<[Page; 2]>> {
    if !(file.trim_start().starts_with('{') && file.contains("\"cell_type\"")) {
        return Ok(None);
    }
    let documents = syntax::parse(file)?;
    let Some(Value::List(cells)) = member(&documents[0], &["cells"]).map(|cells| &cells.value) else {
        let error = Error::new("this notebook is older than version 4 of the format");
        return Err(error.with_hint("open and save it in Jupyter"));
    };
    let line_ends: Vec<usize> = file.match_indices('\n').map(|(at, _)| at).collect();
    let line_of =
        |json: &Json| line_ends.partition_point(|&end| end < json.span.range().unwrap_or_default().start);
    let mut pages =
        [extension(&documents[0])?, "md"].map(|extension| Page { text: String::new(), extension, lines: 0 });
    for cell in cells {
        match (member(cell, &["cell_type"]).and_then(text), member(cell, &["source"])) {
            (Some("code"), Some(source)) => add_cell(&mut pages[0], source, &line_of)?,
            (Some("markdown"), Some(source)) => add_cell(&mut pages[1], source, &line_of)?,
            _ => {}
        }
    }
    Ok(Some(pages))
}
