//! The one place where errors and warnings are shown.

use std::any::Any;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::host;

const LONGEST_LINE: usize = 400;
const MOST_LINES: usize = 6;
/// How many characters of the input are shown on each side of the start of a fault.
const CONTEXT: usize = 36;

/// Bad input or usage: the command ends with status 2.
#[derive(Debug)]
pub(super) struct Failure {
    message: String,
    hint: Option<String>,
    excerpt: Option<Excerpt>,
}

/// The piece of an input line around a fault.
#[derive(Debug)]
struct Excerpt {
    line: usize,
    text: String,
    fault: Range<usize>,
}

impl Excerpt {
    fn of(error: &ierk_tableau::Error) -> Option<Self> {
        let (span, (line, _)) = (error.span()?, error.position()?);
        let (before, after) = error.text().split_at(span.start);
        let side = |characters: &mut dyn Iterator<Item = char>| -> Vec<char> {
            let mut on_line = characters.take_while(|c| !matches!(c, '\n' | '\r')).fuse();
            let mut shown: Vec<char> = on_line.by_ref().take(CONTEXT).collect();
            shown.extend(on_line.next().map(|_| '…'));
            shown.into_iter().map(visible).collect()
        };
        let before: String = side(&mut before.chars().rev()).into_iter().rev().collect();
        let after = side(&mut after.chars());
        let marked: usize = after.iter().take(error.text()[span].chars().count()).map(|c| c.len_utf8()).sum();
        let fault = before.len()..before.len() + marked;
        Some(Self { line, text: before.chars().chain(after).collect(), fault })
    }
}

impl Failure {
    pub(super) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), hint: None, excerpt: None }
    }

    /// Adds what the user can do about it.
    pub(super) fn hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// Puts the file or method that the message is about in front of it.
    pub(super) fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// The message and the hint, without the excerpt.
    pub(super) fn plain(&self) -> String {
        let hint = self.hint.as_ref().map(|hint| format!("\nhint: {}", brief(hint)));
        brief(&self.message) + &hint.unwrap_or_default()
    }

    /// Prints the failure and gives the exit status.
    pub(super) fn report(&self) -> u8 {
        let mut group = Group::with_title(Level::ERROR.secondary_title(brief(&self.message)));
        if let Some(Excerpt { line, text, fault }) = &self.excerpt {
            let mark = AnnotationKind::Primary.span(fault.clone());
            group = group.element(Snippet::source(text).line_start(*line).annotation(mark));
        }
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(brief(hint)));
        }
        show(group);
        2
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let any: &dyn Any = &error;
        let input = match (any.downcast_ref(), any.downcast_ref()) {
            (Some(ierk_flow::Error::Tableau(error)), _) | (_, Some(ierk_design::Error::Input(error))) => {
                Some(error)
            }
            _ => any.downcast_ref(),
        };
        let text = error.to_string();
        let (message, hint) =
            text.split_once("\nhint: ").map_or((&*text, None), |(message, hint)| (message, Some(hint)));
        Self {
            message: message.to_owned(),
            hint: hint.map(str::to_owned),
            excerpt: input.and_then(Excerpt::of),
        }
    }
}

/// Prints a warning on standard error.
pub(super) fn warn(message: impl Display) {
    let message = brief(&message.to_string());
    if !host::reply(|reply| reply.warnings.push(message.clone())) {
        show(Group::with_title(Level::WARNING.secondary_title(message)));
    }
}

/// Prints a line on standard error that is no part of the result.
pub(super) fn note(message: impl Display) {
    if !host::reply(|reply| reply.warnings.push(message.to_string())) {
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(io::stderr(), "{message}");
    }
}

fn show(group: Group) {
    let coloured =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    note(if coloured { Renderer::styled() } else { Renderer::plain() }.render(&[group]));
}

/// Messages quote the input, which may be huge or hold control characters.
fn brief(text: &str) -> String {
    let line = |line: &str| -> String {
        let mut characters: Vec<char> = line.chars().map(visible).collect();
        if characters.len() > LONGEST_LINE {
            characters.splice(LONGEST_LINE / 2..characters.len() - LONGEST_LINE / 2, " … ".chars());
        }
        characters.into_iter().collect()
    };
    text.lines().take(MOST_LINES).map(line).collect::<Vec<_>>().join("\n")
}

fn visible(character: char) -> char {
    if character.is_control() { ' ' } else { character }
}
