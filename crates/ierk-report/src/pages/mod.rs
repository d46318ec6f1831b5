//! The pages of the `reports` directory, each computed by the library.

mod experiments;
mod trial;

/// Why a page could not be made.
pub type PageError = Box<dyn std::error::Error + Send + Sync>;

/// One file of a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReportFile {
    /// Relative to the reports directory, with `/` between folders.
    pub path: String,
    /// The text of the file.
    pub contents: String,
}

impl ReportFile {
    /// A file at this relative path.
    pub fn new(path: impl Into<String>, contents: impl Into<String>) -> Self {
        Self { path: path.into(), contents: contents.into() }
    }
}

/// A report: a Markdown page and its plots.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Page {
    /// A short name for it.
    pub name: &'static str,
    /// Whether it runs simulations that take seconds.
    pub slow: bool,
    /// Computes its files.
    pub build: fn() -> Result<Vec<ReportFile>, PageError>,
}

/// Every report.
pub const PAGES: &[Page] = &[Page { name: "experiments", slow: true, build: experiments::build }];
