//! The admissible range of each of the paper's families, with a picture.

use super::{PageError, ReportFile, catalogued};
use crate::{Format, range, scan};
use ierk_analysis::{RangeOptions, Scan};

/// Each family and the window in which it is drawn.
const FAMILIES: [(&str, &[&str]); 8] = [
    ("ierk1", &["theta=0:1.5:301"]),
    ("ierk2-1", &["c2=0:2:161", "a33=0:2.5:161"]),
    ("ierk2-2", &["a33=0:1.5:301"]),
    ("ierk2-radau", &["c2=0.1:3:581"]),
    ("ierk3-4stage", &["a22=-1:3:401"]),
    ("ierk3-1", &["a55=0.4:2:321"]),
    ("ierk3-2", &["a43=-0.9:-0.1:321"]),
    ("ierk3-radau", &["ahat43=0.4:1.3:361"]),
];

const INTRODUCTION: &str = "\
# Admissible ranges

Each range is the complete set on the real line, found by algebra. The pictures come from `ierk scan --plot`: the curves are
floats, and the shading is the exact set.
";

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let (mut page, mut files) = (INTRODUCTION.to_owned(), Vec::new());
    for (name, grids) in FAMILIES {
        let family = catalogued(name)?;
        let found = ierk_analysis::range(&family, &RangeOptions::default())?;
        let scanned = Scan::new(&family, grids.iter().map(|grid| grid.parse()).collect::<Result<_, _>>()?)?;
        let picture = if grids.len() == 1 {
            scan::curves(&scanned, Some(&found.intervals))
        } else {
            scan::map(&scanned)
        };
        let (title, path, text) =
            (family.name(), format!("plots/range-{name}.svg"), range::render(&found, Format::Text));
        page += &format!(
            "\n## {title}\n\n```text\n$ ierk range {name}\n{text}```\n\n![Where {title} is energy stable]({path})\n"
        );
        files.push(ReportFile::new(path, picture));
    }
    files.push(ReportFile::new("ranges.md", page));
    Ok(files)
}
