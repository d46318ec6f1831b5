//! The pages of the `reports` directory, each computed by the library.

mod cases;
mod certificates;
mod comparison;
mod conditions;
mod experiments;
mod inputs;
mod methods;
mod new_methods;
mod paper_values;
mod ranges;
mod searches;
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
pub const PAGES: &[Page] = &[
    Page { name: "order-conditions", slow: false, build: conditions::build },
    Page { name: "methods", slow: false, build: methods::build },
    Page { name: "certificates", slow: false, build: certificates::build },
    Page { name: "ranges", slow: false, build: ranges::build },
    Page { name: "paper-values", slow: false, build: paper_values::build },
    Page { name: "searches", slow: false, build: searches::build },
    Page { name: "experiments", slow: true, build: experiments::build },
    Page { name: "new-methods", slow: true, build: new_methods::build },
    Page { name: "comparison", slow: true, build: comparison::build },
];

fn catalogued(name: &str) -> Result<ierk_tableau::Family, PageError> {
    Ok(ierk_tableau::catalogue::get(name).ok_or_else(|| format!("{name} is not in the catalogue"))?)
}
