//! What settles how a file is read.

use ierk_family::FileFormat;

/// What a table without bars, rules or labels holds besides its matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Whether the first column is c.
    pub abscissae: bool,
    /// Whether weights follow the matrix.
    pub weights: bool,
}

/// What settles how a file is read. By default everything is detected from the content.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format.
    pub format: Option<FileFormat>,
    /// The method to take from a file that holds several: its name, or its number from 1.
    pub pick: Option<String>,
    /// The tableau to take as the implicit part: its name, or its number from 1.
    pub implicit: Option<String>,
    /// The tableau to take as the explicit part: its name, or its number from 1.
    pub explicit: Option<String>,
    /// What a bare table holds.
    pub layout: Option<Layout>,
    /// Whether the matrices are stored column by column.
    pub transpose: bool,
}
