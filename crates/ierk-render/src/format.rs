//! The output formats, and the envelope of every JSON document.

use serde::Serialize;

/// The version of the JSON output. Fields may be added without changing it.
const SCHEMA: u32 = 1;

/// How a result is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For reading in a terminal.
    #[default]
    Text,
    /// One JSON object on one line.
    Json,
    /// A GitHub-style table.
    Markdown,
    /// A `tabular` environment that needs the `booktabs` package.
    Latex,
    /// Comma-separated values with a header row.
    Csv,
}

/// A result of the analysis, with the complete verdict as one more field.
#[derive(Serialize)]
pub(crate) struct Completed<'a, T> {
    #[serde(flatten)]
    pub(crate) result: &'a T,
    pub(crate) complete: Option<&'a ierk_certify::Answer>,
}

impl<T> std::ops::Deref for Completed<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.result
    }
}

/// A result as one line of JSON, with `"schema": 1` before its own fields and a final newline.
///
/// # Panics
/// When `result` does not serialise to an object.
pub(crate) fn json(result: &impl Serialize) -> String {
    #[derive(Serialize)]
    struct Document<'a, T> {
        schema: u32,
        #[serde(flatten)]
        result: &'a T,
    }
    serde_json::to_string(&Document { schema: SCHEMA, result }).expect("a result is a JSON object") + "\n"
}
