//! The one place where errors and warnings are shown.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use annotate_snippets::{Group, Level, Renderer};

const LONGEST_LINE: usize = 400;
const MOST_LINES: usize = 6;

/// Bad input or usage: the command ends with status 2.
#[derive(Debug)]
pub(super) struct Failure {
    message: String,
    hint: Option<String>,
}

impl Failure {
    pub(super) fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), hint: None }
    }

    /// Adds what the user can do about it.
    pub(super) fn hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// Puts the file or method that the message is about in front of it.
    pub(super) fn about(self, subject: impl Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Prints the failure and gives the exit status.
    pub(super) fn report(&self) -> ExitCode {
        let mut group = Group::with_title(Level::ERROR.secondary_title(brief(&self.message)));
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(brief(hint)));
        }
        show(group);
        ExitCode::from(2)
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

/// Prints a warning on standard error.
pub(super) fn warn(message: impl Display) {
    show(Group::with_title(Level::WARNING.secondary_title(brief(&message.to_string()))));
}

/// Prints a line on standard error that is no part of the result.
pub(super) fn note(message: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{message}");
}

fn show(group: Group) {
    let coloured =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    note(if coloured { Renderer::styled() } else { Renderer::plain() }.render(&[group]));
}

/// Messages quote the input, which may be huge or hold control characters.
fn brief(text: &str) -> String {
    let line = |line: &str| -> String {
        let mut characters: Vec<char> = line.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        if characters.len() > LONGEST_LINE {
            characters.splice(LONGEST_LINE / 2..characters.len() - LONGEST_LINE / 2, " … ".chars());
        }
        characters.into_iter().collect()
    };
    text.lines().take(MOST_LINES).map(line).collect::<Vec<_>>().join("\n")
}
