//! Telling the format from the content, and reading it.

use super::code::{self, Language};
use super::gather::choose;
use super::json::syntax::past_comments;
use super::{FileFormat, ReadOptions, header, json, latex, text};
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

/// The formats to try in turn. Those of one group are equally likely, and must agree.
fn candidates(text: &str, extension: &str) -> impl Iterator<Item = Vec<(i32, FileFormat)>> {
    let code_first = is_code(text) && !text::has_bars(text);
    let first = match () {
        () if is_json(text) => Some(FileFormat::Json),
        // Code may show its tableau in a comment.
        () if is_latex(text) && is_only_documented(text) => None,
        () if is_latex(text) => Some(FileFormat::Latex),
        () => None,
    };
    let order = match first {
        Some(format) => vec![Some(format)],
        None if code_first => vec![None, Some(FileFormat::Text)],
        None => vec![Some(FileFormat::Text), None],
    };
    order.into_iter().map(move |format| {
        format.map_or_else(|| code::likeliest(text, extension), |format| vec![(0, format)])
    })
}

fn is_only_documented(text: &str) -> bool {
    let is_comment = |line: &str| line.trim_start().starts_with(['%', '#', '*', '!', '/']);
    let in_strings = text
        .split("\"\"\"")
        .step_by(2)
        .all(|outside| !outside.lines().any(|line| line.contains("\\begin") && !is_comment(line)));
    in_strings && is_code(text)
}

/// The text with only its fenced blocks left, at their places.
fn fenced(text: &str) -> Option<String> {
    let mut inside = false;
    let line = |line: &str| {
        let is_fence = line.trim_start().starts_with("```");
        inside ^= is_fence;
        if inside && !is_fence { line.to_owned() } else { " ".repeat(line.len()) }
    };
    text.contains("```").then(|| text.split('\n').map(line).collect::<Vec<_>>().join("\n"))
}

fn read_as(format: FileFormat, text: &str, source: &Source, options: &ReadOptions) -> Result<Option<Family>> {
    let sheets = match (format, Language::of(format)) {
        (_, Some(language)) => code::read(text, language)?,
        (FileFormat::Json, _) => json::read(text)?,
        (FileFormat::Latex, _) => latex::read(text)?,
        _ => text::read(text)?,
    };
    let Some(mut draft) = choose(&sheets, text, options)? else { return Ok(None) };
    if format != FileFormat::Json && !draft.among_others {
        header::apply(&mut draft, text, format == FileFormat::Text);
    }
    Family::from_draft(draft, source.clone()).map(Some)
}

/// Reads as each of some equally likely formats.
fn agreed(
    formats: &[(i32, FileFormat)],
    text: &str,
    source: &Source,
    options: &ReadOptions,
) -> Result<Option<Family>> {
    let mut readings: Vec<_> = formats
        .iter()
        .map(|&(score, format)| ((score, format), read_as(format, text, source, options)))
        .collect();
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

pub(super) fn read(source: &Source, options: &ReadOptions) -> Result<Family> {
    if source.text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let extension =
        source.origin.rsplit_once('.').map_or(String::new(), |(_, extension)| extension.to_lowercase());
    let stated = source
        .text
        .lines()
        .take(3)
        .filter_map(|line| header::field(line, false))
        .find(|&(key, _)| key == "format");
    let stated =
        FileFormat::ALL.iter().copied().find(|format| stated.is_some_and(|(_, name)| name == format.name()));
    let fenced = fenced(&source.text).filter(|_| !is_json(&source.text));
    for text in fenced.as_deref().into_iter().chain([&*source.text]) {
        let groups: Box<dyn Iterator<Item = _>> = match options.format.or(stated) {
            Some(format) => Box::new([vec![(0, format)]].into_iter()),
            None => Box::new(candidates(text, &extension)),
        };
        for formats in groups {
            if let Some(family) = agreed(&formats, text, source, options)? {
                return Ok(family);
            }
        }
    }
    let hint = match is_json(&source.text) {
        true => r#"a part looks like "explicit": {"A": [["0"], ["1"]]}"#,
        false => "ierk reads JSON, LaTeX, plain tables, CSV and array code",
    };
    Err(Error::new("there is no tableau here").with_hint(hint))
}
