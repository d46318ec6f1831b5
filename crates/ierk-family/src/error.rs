//! What went wrong with an input, and where.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Error>;

/// A range of bytes in the text that was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// For what comes from no file.
    pub const NONE: Self = Self { start: u32::MAX, end: 0 };

    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> Option<Range<usize>> {
        (self.start <= self.end).then_some(self.start as usize..self.end as usize)
    }
}

/// A decoded input and what to call it.
#[derive(Clone, Debug)]
pub struct Source {
    pub origin: Arc<str>,
    pub text: Arc<str>,
}

impl Source {
    pub fn new(origin: &str, text: &str) -> Self {
        Self { origin: origin.into(), text: text.into() }
    }
}

/// Bad input: the place, the cause and, where there is one, the likely fix.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    source: Option<Source>,
    span: Span,
    message: String,
    hint: Option<String>,
}

impl Error {
    /// An error with only a cause.
    pub fn new(message: impl Into<String>) -> Self {
        Self::at(Span::NONE, message)
    }

    #[doc(hidden)]
    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new(Details { source: None, span, message: message.into(), hint: None }))
    }

    /// Adds the likely fix.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Names the file or method, unless the error already has an origin.
    pub fn with_origin(self, origin: &str) -> Self {
        self.within(&Source::new(origin, ""))
    }

    #[doc(hidden)]
    pub fn within(mut self, source: &Source) -> Self {
        self.0.source.get_or_insert_with(|| source.clone());
        self
    }

    /// Says which entry or definition the cause lies in.
    #[doc(hidden)]
    pub fn in_place(mut self, place: impl fmt::Display) -> Self {
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    #[doc(hidden)]
    pub fn raw_span(&self) -> Span {
        self.0.span
    }

    /// The file or method, as the user named it; empty where there is none.
    pub fn origin(&self) -> &str {
        self.0.source.as_ref().map_or("", |source| &source.origin)
    }

    /// The decoded text that [`span`](Self::span) refers to.
    pub fn text(&self) -> &str {
        self.0.source.as_ref().map_or("", |source| &source.text)
    }

    /// The bytes of [`text`](Self::text) at fault.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0
            .span
            .range()
            .filter(|range| !self.text().is_empty() && self.text().get(range.clone()).is_some())
    }

    /// The line and column where the span starts, from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        let before = &self.text()[..self.span()?.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Some((before.matches('\n').count() + 1, line.chars().count() + 1))
    }

    /// The cause.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The likely fix.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.origin(), self.position()) {
            ("", _) => {}
            (origin, Some((line, column))) => write!(f, "{origin}:{line}:{column}: ")?,
            (origin, None) => write!(f, "{origin}: ")?,
        }
        f.write_str(self.message())?;
        self.hint().map_or(Ok(()), |hint| write!(f, "\nhint: {hint}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A user's text in backticks, cut short and free of control characters.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let shown: String =
        text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

/// The first few names, for a message.
pub fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let names: Vec<String> = names.into_iter().take(SHOWN + 1).map(quoted).collect();
    if names.len() > SHOWN { names[..SHOWN].join(", ") + ", …" } else { names.join(", ") }
}

/// The candidate that `word` is most likely a mistyping of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let plausible = candidates.into_iter().filter(|name| name.len() < 100 && word.len() < 100);
    let distances = plausible.map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= word.len() / 3).then_some(name)
}
