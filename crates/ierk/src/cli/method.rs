//! METHOD, `--set` and the options that settle how a file is read.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use ierk_tableau::{Family, FileFormat, Layout, ReadOptions, catalogue, limits};

use super::failure::{note, warn};
use super::{Failure, host};

// One METHOD.
#[derive(clap::Args)]
pub(super) struct Method {
    /// A catalogue name, a file, or - for standard input
    #[arg(value_name = "METHOD")]
    method: String,
    #[command(flatten)]
    reading: Reading,
}

impl Method {
    pub(super) fn load(&self) -> Result<Family, Failure> {
        Ok(self.reading.load(&[&self.method])?.remove(0))
    }
}

// One METHOD or more.
#[derive(clap::Args)]
pub(super) struct Methods {
    /// Catalogue names, files, or - for standard input
    #[arg(value_name = "METHOD", required = true)]
    methods: Vec<String>,
    #[command(flatten)]
    reading: Reading,
}

impl Methods {
    pub(super) fn load(&self) -> Result<Vec<Family>, Failure> {
        self.reading.load(&self.methods)
    }
}

// Any number of METHODs; none stands for the whole catalogue.
#[derive(clap::Args)]
pub(super) struct MethodsOrCatalogue {
    /// Catalogue names, files, or - for standard input [default: the whole catalogue]
    #[arg(value_name = "METHOD")]
    methods: Vec<String>,
    #[command(flatten)]
    reading: Reading,
}

impl MethodsOrCatalogue {
    pub(super) fn load(&self) -> Result<Vec<Family>, Failure> {
        if self.methods.is_empty() {
            self.reading.load(&catalogue::names())
        } else {
            self.reading.load(&self.methods)
        }
    }
}

// `--order` as a claim, for commands that have no other meaning for it.
#[derive(clap::Args)]
pub(super) struct Claim {
    /// Claim this order, in place of any that the file states
    #[arg(long, value_name = "P", value_parser = order)]
    order: Option<usize>,
    /// Claim this order for the embedded weights
    #[arg(long, value_name = "P", value_parser = order)]
    embedded_order: Option<usize>,
}

impl Claim {
    pub(super) fn apply(&self, family: Family) -> Family {
        let family = self.order.into_iter().fold(family, Family::with_order);
        self.embedded_order.into_iter().fold(family, Family::with_embedded_order)
    }
}

fn order(text: &str) -> Result<usize, String> {
    let order = text.parse().ok().filter(|&order| order <= limits::ORDER);
    order.ok_or_else(|| format!("expected a whole number up to {}", limits::ORDER))
}

#[derive(clap::Args)]
struct Reading {
    /// Fix a parameter, exactly: 0.8 is 4/5
    #[arg(long, value_name = "NAME=EXPRESSION", value_parser = setting)]
    set: Vec<(String, String)>,
    /// Make a parameter of a constant that the file defines
    #[arg(long, value_name = "NAME", help_heading = READING)]
    free: Vec<String>,
    /// The file's format [default: told by its extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = file_format(|_| true), help_heading = READING)]
    from: Option<FileFormat>,
    /// The method to take from a file that holds several
    #[arg(long, value_name = "NAME|NUMBER", conflicts_with_all = ["implicit", "explicit"], help_heading = READING)]
    pick: Option<String>,
    /// The tableau of the file to take as the implicit part
    #[arg(long, value_name = "NAME|NUMBER", help_heading = READING)]
    implicit: Option<String>,
    /// The tableau of the file to take as the explicit part
    #[arg(long, value_name = "NAME|NUMBER", help_heading = READING)]
    explicit: Option<String>,
    /// What a bare table holds: the matrix, with c before it or b below it
    #[arg(long, ignore_case = true, value_parser = ["a", "ab", "ca", "cab"], help_heading = READING)]
    layout: Option<String>,
    /// The file stores its matrices column by column
    #[arg(long, help_heading = READING)]
    transpose: bool,
}

const READING: &str = "Reading a file";

/// The names of the formats that are `wanted`.
pub(super) fn file_format(wanted: fn(FileFormat) -> bool) -> impl TypedValueParser<Value = FileFormat> {
    let formats = move || FileFormat::ALL.iter().copied().filter(move |&format| wanted(format));
    PossibleValuesParser::new(formats().map(FileFormat::name)).try_map(move |given| {
        formats().find(|format| format.name().eq_ignore_ascii_case(&given)).ok_or("unknown format")
    })
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=EXPRESSION, as in a55=0.8")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

impl Reading {
    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.format, options.transpose) = (self.from, self.transpose);
        (options.pick, options.implicit, options.explicit) =
            (self.pick.clone(), self.implicit.clone(), self.explicit.clone());
        let layout = |name: &String| Layout {
            abscissae: name.contains(['c', 'C']),
            weights: name.contains(['b', 'B']),
        };
        options.layout = self.layout.as_ref().map(layout);
        options
    }

    /// Each `--set` applies to the methods that have the name, and at least one must.
    fn load(&self, methods: &[impl AsRef<str>]) -> Result<Vec<Family>, Failure> {
        if methods.iter().filter(|method| method.as_ref() == "-").count() > 1 {
            return Err(Failure::new("standard input can be read only once"));
        }
        let options = self.options();
        let families = methods.iter().map(|method| host::load(method.as_ref(), &options));
        let mut families = families.collect::<Result<Vec<_>, _>>()?;
        families.iter().flat_map(Family::warnings).for_each(warn);
        for family in families.iter().filter(|family| !family.assumptions().is_empty()) {
            let origin = if families.len() > 1 { format!(" in {}", family.origin()) } else { String::new() };
            note(format!("assumed{origin}: {}", family.assumptions().join("; ")));
        }
        for name in &self.free {
            families.iter_mut().try_for_each(|family| family.free(name))?;
        }
        for (name, value) in &self.set {
            // One method's helper name may be another's parameter, and then the parameter is meant.
            let is_free = |family: &Family| family.parameters().contains(name);
            let (free, alone) = (families.iter().any(is_free), families.len() == 1);
            let mut chosen = families
                .iter_mut()
                .filter(|family| if free { is_free(family) } else { alone || family.has_name(name) })
                .peekable();
            if chosen.peek().is_none() {
                return Err(Failure::new(format!("none of these methods has a parameter `{name}`")));
            }
            chosen.try_for_each(|family| family.set(name, value))?;
        }
        Ok(families)
    }
}
