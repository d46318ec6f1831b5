//! Formats that ierk does not read. Naming one beats guessing at it by the rules of another.

use crate::error::{Error, Result};

const AS_CSV: &str = "save the sheet as CSV";
const AS_TEXT: &str = "paste the tableau into a text file";
const PRINTED: &str = "write the arrays out as CSV or JSON";
const AS_CODE: &str = "write the arrays out as CSV or JSON; where syntax and integer division are those of a \
                       language that ierk reads, name that one with --from";

/// How a file starts, what it is, and what to do.
const BINARY: [(&[u8], &str, &str); 11] = [
    (
        b"PK\x03\x04",
        "a zip archive, such as an xlsx, ods, docx or npz file",
        "save a spreadsheet as CSV; from a document, paste the tableau into a text file",
    ),
    (b"\xd0\xcf\x11\xe0", "an Excel or Word file", AS_CSV),
    (b"%PDF", "a PDF file", AS_TEXT),
    (b"{\\rtf", "an RTF file", AS_TEXT),
    (b"\x89PNG", "a PNG image", "type the tableau into a text file"),
    (b"\xff\xd8\xff", "a JPEG image", "type the tableau into a text file"),
    (b"\x1f\x8b", "a gzip archive", "unpack it"),
    (b"\x93NUMPY", "a NumPy npy file", PRINTED),
    (b"MATLAB 5.0 MAT", "a MAT file", PRINTED),
    (b"MATLAB 7.3 MAT", "a MAT file", PRINTED),
    (b"\x89HDF", "an HDF5 file", PRINTED),
];

struct Foreign {
    name: &'static str,
    extensions: &'static str,
    /// Each gives it away, where it starts a line; `…` stands for any text.
    marks: &'static [&'static str],
    hint: &'static str,
}

const fn code(name: &'static str, extensions: &'static str, marks: &'static [&'static str]) -> Foreign {
    Foreign { name, extensions, marks, hint: AS_CODE }
}

const fn markup(name: &'static str, extensions: &'static str, marks: &'static [&'static str]) -> Foreign {
    Foreign { name, extensions, marks, hint: AS_TEXT }
}

const TEXT: [Foreign; 17] = [
    code(
        "Rust",
        "rs",
        &["pub const ", "pub fn ", "let mut ", "const …: [", "static …: [", "let …f64", "let …vec!["],
    ),
    code("R", "r", &["…<- matrix(", "…<- rbind(", "…<- c(", "[,1] "]),
    code("Java", "java", &["import java.", "…double[][] "]),
    code("JavaScript", "js mjs ts", &[]),
    code("C#", "cs", &["…double[,] "]),
    code("Go", "go", &["…[]float64{"]),
    code("Lua", "lua", &[]),
    code("Ruby", "rb", &[]),
    code("Scala", "scala", &[]),
    code("Haskell", "hs", &[]),
    code("Sage", "sage", &[]),
    code("Maple", "mpl mw", &["…:= Matrix(", "…:=Matrix("]),
    code("TOML", "toml", &[]),
    markup("a Mathematica notebook", "", &["Notebook[{"]),
    markup("MediaWiki markup", "wiki mediawiki", &["{|"]),
    markup("HTML", "html htm", &["<!DOCTYPE html", "<html", "<table"]),
    markup("XML", "xml", &["<?xml", "<ParameterList"]),
];

fn refusal(name: &str, hint: &str) -> Error {
    Error::new(format!("this is {name}, which ierk does not read")).with_hint(hint)
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    let known = BINARY.iter().find(|(start, ..)| bytes.starts_with(start));
    known.map_or(Ok(()), |(_, name, hint)| Err(refusal(name, hint)))
}

/// Goes by the extension, or else by the content. Markup that holds LaTeX arrays is read as LaTeX.
pub(super) fn refuse_text(text: &str, extension: &str, holds_latex: bool) -> Result<()> {
    let fits = |line: &str, mark: &str| {
        let (start, later) = mark.split_once('…').unwrap_or((mark, ""));
        line.strip_prefix(start).is_some_and(|rest| rest.contains(later))
    };
    let lines = || {
        text.lines().take(2000).map(str::trim_start).filter(|line| !line.starts_with(['#', '%', '/', '!']))
    };
    let by_extension =
        TEXT.iter().find(|format| format.extensions.split_whitespace().any(|own| own == extension));
    let by_content =
        || TEXT.iter().find(|format| format.marks.iter().any(|mark| lines().any(|line| fits(line, mark))));
    match by_extension.or_else(by_content) {
        Some(format) if !holds_latex || (format.hint == AS_CODE && by_extension.is_some()) => {
            Err(refusal(format.name, format.hint))
        }
        _ => Ok(()),
    }
}
