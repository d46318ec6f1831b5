//! Telling the format from the extension and the content, and reading it.

use super::code::{self, Language};
use super::gather::{Sheet, choose};
use super::json::syntax::past_comments;
use super::{FileFormat, ReadOptions, foreign, header, json, latex, text};
use crate::Family;
use crate::error::{Error, Result, Source};

fn is_json(text: &str) -> bool {
    let text = past_comments(text);
    let Some(inside) =
        text.strip_prefix('[').map_or(text, past_comments).strip_prefix('{').map(past_comments)
    else {
        return false;
    };
    let after_key = inside.trim_start_matches(|c: char| c.is_alphabetic() || c == '_');
    inside.is_empty() || inside.starts_with(['"', '\'', '“', '}']) || after_key.trim_start().starts_with(':')
}

fn is_latex(text: &str) -> bool {
    let environment = |rest: &str| {
        rest.trim_start().strip_prefix('{').and_then(|rest| rest.split('}').next().map(latex::is_array))
    };
    text.split("\\begin").skip(1).any(|rest| environment(rest) == Some(true))
}

/// Whether something is assigned a bracket, an indexed place is assigned, or an array is filled as in Eigen and Fortran.
fn is_code(text: &str) -> bool {
    let assigns = |line: &str| {
        line.split_once('=').is_some_and(|(left, right)| {
            left.trim_end().ends_with([')', ']']) || right.contains(['[', '{', '('])
        })
    };
    let fills = |line: &str| {
        let mut words = line.split_whitespace();
        let is_data = words.next().is_some_and(|first| first.eq_ignore_ascii_case("data"))
            && words.next().is_some_and(|name| name.starts_with(char::is_alphabetic));
        (is_data && line.contains('/') && line.starts_with(' '))
            || (line.contains("<<") && line.contains(','))
    };
    text.lines().any(|line| assigns(line) || fills(line)) || past_comments(text).starts_with(['[', '{'])
}

/// Whether a key is followed by a list of lists, in either of YAML's ways.
fn is_yaml(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')).peekable();
    let mut has_matrix = false;
    while let Some(line) = lines.next() {
        let next = lines.peek().copied().unwrap_or_default();
        let value = line
            .split_once(':')
            .filter(|(key, _)| !key.contains(['=', '(', '[']))
            .map(|(_, value)| value.trim_start());
        has_matrix |= match value {
            Some("") => next.starts_with("- [") || next.starts_with("- -") || next.starts_with("[["),
            Some("[") => next.starts_with('['),
            Some(value) => value.replace(' ', "").starts_with("[["),
            None => false,
        };
    }
    has_matrix
        && json::yaml::parse(text).is_ok_and(|documents| {
            documents.iter().all(|one| !matches!(one.value, json::syntax::Value::Text(_)))
        })
}

/// Formats that are about equally likely, each with its score. They must agree.
type Group = Vec<(i32, FileFormat)>;

/// The languages that have this extension.
fn languages(extension: &str) -> &'static [FileFormat] {
    match extension {
        "m" => &[FileFormat::Matlab, FileFormat::Mathematica],
        "jl" => &[FileFormat::Julia],
        "py" => &[FileFormat::Python],
        "c" | "h" | "cc" | "cpp" | "cxx" | "hh" | "hpp" | "cu" => &[FileFormat::C],
        "f" | "for" | "f77" | "f90" | "f95" | "f03" | "f08" => &[FileFormat::Fortran],
        "wl" | "wls" => &[FileFormat::Mathematica],
        _ => &[],
    }
}

/// The formats to try in turn; `None` stands for the likeliest languages. A language's extension settles it.
fn candidates(text: &str, extension: &str) -> Result<Vec<Option<FileFormat>>> {
    use FileFormat::{Json, Latex, Text, Yaml};
    let has_formulas = text.contains('_') && text.contains(['\\', '$']) && !text::has_bars(text);
    // Code may show its tableau in a comment.
    let has_arrays = is_latex(text) && !is_only_documented(text);
    Ok(match extension {
        "yaml" | "yml" => vec![Some(Yaml)],
        _ if is_json(text) => vec![Some(Json)],
        _ if !languages(extension).is_empty() => vec![None],
        _ if has_arrays => foreign::refuse_text(text, extension, true).map(|()| vec![Some(Latex)])?,
        "tex" if has_formulas => vec![Some(Latex), Some(Text), None],
        "csv" | "tsv" => vec![Some(Text), None],
        _ => {
            foreign::refuse_text(text, extension, false)?;
            let is_typeset =
                has_formulas && ["\\begin{", "\\[", "$a", "$\\"].iter().any(|mark| text.contains(mark));
            let first = if is_yaml(text) {
                Some(Yaml)
            } else {
                (is_typeset && !is_only_documented(text)).then_some(Latex)
            };
            let rest =
                if is_code(text) && !text::has_bars(text) { [None, Some(Text)] } else { [Some(Text), None] };
            first.map(Some).into_iter().chain(rest).collect()
        }
    })
}

fn group(format: Option<FileFormat>, text: &str, extension: &str) -> Group {
    match (format, languages(extension)) {
        (Some(only), _) | (None, &[only]) => vec![(0, only)],
        (None, []) => code::likeliest(text, extension),
        (None, named) => {
            let mut likely = code::likeliest(text, extension);
            likely.retain(|(_, format)| named.contains(format));
            if likely.is_empty() { vec![(0, named[0])] } else { likely }
        }
    }
}

fn is_only_documented(text: &str) -> bool {
    let is_comment = |line: &str| line.trim_start().starts_with(['%', '#', '*', '!', '/']);
    let is_typeset = |line: &str| (line.contains("\\begin") || line.contains("_{")) && !is_comment(line);
    let in_strings = text.split("\"\"\"").step_by(2).all(|outside| !outside.lines().any(is_typeset));
    in_strings && is_code(text)
}

/// The text with only its fenced blocks left, at their places, and the text without them.
fn fenced(text: &str) -> [String; 2] {
    [true, false].map(|wanted| {
        let mut inside = false;
        let line = |line: &str| {
            let is_fence = line.trim_start().starts_with("```");
            inside ^= is_fence;
            if inside == wanted && !is_fence { line.to_owned() } else { " ".repeat(line.len()) }
        };
        text.split('\n').map(line).collect::<Vec<_>>().join("\n")
    })
}

fn sheets(format: FileFormat, text: &str, source: &Source) -> Result<Vec<Sheet>> {
    match (format, Language::of(format)) {
        (_, Some(language)) => code::read(text, language, &extension(&source.origin)),
        (FileFormat::Json, _) => json::read(&json::syntax::parse(text)?),
        (FileFormat::Yaml, _) => json::read(&json::yaml::parse(text)?),
        (FileFormat::Latex, _) => latex::read(text),
        _ => text::read(text),
    }
}

/// A text to read, which is as long as the file.
#[derive(Clone, Copy)]
struct Reading<'a> {
    text: &'a str,
    /// The rest of a page, where that holds methods too.
    beside: Option<(FileFormat, &'a str)>,
    source: &'a Source,
    options: &'a ReadOptions,
}

fn read_as(format: FileFormat, Reading { text, beside, source, options }: Reading) -> Result<Option<Family>> {
    let mut all = sheets(format, text, source)?;
    if let Some((format, rest)) = beside {
        if let Ok(None) = choose(&all, text, options) {
            return Ok(None);
        }
        all.extend(sheets(format, rest, source)?);
        all.sort_by_key(|sheet| sheet.found.first().and_then(|found| Some(found.span.range()?.start)));
    }
    let Some(mut draft) = choose(&all, text, options)? else { return Ok(None) };
    if !matches!(format, FileFormat::Json | FileFormat::Yaml) && !draft.among_others {
        header::apply(&mut draft, text, format == FileFormat::Text);
    }
    Family::from_draft(draft, source.clone()).map(Some)
}

fn differ(one: &Family, other: &Family) -> bool {
    let coefficients = |family: &Family| {
        let tableau = family.tableau().ok()?;
        Some(tableau.parts().map(|(role, part)| (role, part.a.clone(), part.b.clone())).collect::<Vec<_>>())
    };
    coefficients(one) != coefficients(other) || one.parameters() != other.parameters()
}

/// Reads as each of some equally likely formats.
fn agreed(formats: &Group, reading: Reading) -> Result<Option<Family>> {
    let mut readings: Vec<_> =
        formats.iter().map(|&(score, format)| ((score, format), read_as(format, reading))).collect();
    let mut methods = readings
        .iter()
        .filter_map(|((_, format), reading)| Some((format.name(), reading.as_ref().ok()?.as_ref()?)));
    if let Some((one, first)) = methods.next()
        && let Some((other, _)) = methods.find(|(_, family)| {
            family.tableau().ok() != first.tableau().ok() || family.parameters() != first.parameters()
        })
    {
        let error = Error::new(format!("this gives one method as {one} and another as {other}"));
        return Err(error.with_hint(format!("give --from {one} or --from {other}")));
    }
    // A less likely reading must not hide what the likeliest does not understand.
    readings.sort_by_key(|((score, _), reading)| (matches!(reading, Ok(None)), -score, reading.is_err()));
    readings.into_iter().next().map_or(Ok(None), |(_, reading)| reading)
}

fn first_found(reading: Reading, extension: &str, format: Option<FileFormat>) -> Result<Option<Family>> {
    let formats = if format.is_some() { vec![format] } else { candidates(reading.text, extension)? };
    let mut found =
        formats.into_iter().map(|format| agreed(&group(format, reading.text, extension), reading));
    found.find(|found| !matches!(found, Ok(None))).unwrap_or(Ok(None))
}

/// A page with fenced blocks. A method outside them counts too, unless it only repeats the one inside.
fn read_page(whole: Reading, format: Option<FileFormat>) -> Result<Option<Family>> {
    let [inside, outside] = fenced(whole.text);
    let inside = Reading { text: &inside, ..whole };
    let within = first_found(inside, "", format);
    if let Ok(None) = within {
        return first_found(whole, "", format);
    }
    let rest_format = match () {
        () if is_latex(&outside) => FileFormat::Latex,
        () if text::has_bars(&outside) => FileFormat::Text,
        () => return within,
    };
    let unchosen = ReadOptions::default();
    let is_more =
        match (read_as(rest_format, Reading { text: &outside, options: &unchosen, ..whole }), &within) {
            (Ok(Some(other)), Ok(Some(one))) => differ(one, &other),
            (Ok(other), _) => other.is_some(),
            // A table that is no tableau is about something else.
            (Err(error), _) => {
                rest_format == FileFormat::Latex || error.hint().is_some_and(|hint| hint.contains("--pick"))
            }
        };
    if is_more {
        first_found(Reading { beside: Some((rest_format, &outside)), ..inside }, "", format)
    } else {
        within
    }
}

pub(super) fn extension(origin: &str) -> String {
    origin.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase())
}

/// `None` if the text holds no tableau.
pub(super) fn read(source: &Source, extension: &str, options: &ReadOptions) -> Result<Option<Family>> {
    let text = &*source.text;
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let stated =
        text.lines().take(3).filter_map(|line| header::field(line, false)).find(|&(key, _)| key == "format");
    let stated =
        FileFormat::ALL.iter().copied().find(|format| stated.is_some_and(|(_, name)| name == format.name()));
    let (reading, format) = (Reading { text, beside: None, source, options }, options.format.or(stated));
    let first_line = text.trim_start();
    let is_source = (!languages(extension).is_empty() || ["yaml", "yml", "rs"].contains(&extension))
        && !first_line.starts_with("```");
    match text.lines().any(|line| line.trim_start().starts_with("```")) && !is_json(text) && !is_source {
        true => read_page(reading, format),
        false => first_found(reading, extension, format),
    }
}

pub(super) fn no_tableau(text: &str) -> Error {
    let hint = match is_json(text) {
        true => r#"a part looks like "explicit": {"A": [["0"], ["1"]]}"#,
        false => {
            "ierk reads JSON, YAML, LaTeX, plain tables, CSV, notebooks and array code; --from names the format"
        }
    };
    Error::new("there is no tableau here").with_hint(hint)
}
