//! What settles how a file is read.

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// The tableau file, and JSON with other key names.
    Json,
    /// LaTeX arrays and matrices.
    Latex,
    /// Plain Butcher tables, Markdown tables, CSV and TSV.
    Text,
    /// MATLAB and Octave.
    Matlab,
    /// Julia.
    Julia,
    /// Python, with or without NumPy.
    Python,
    /// C and C++.
    C,
    /// Fortran, in free or fixed form. It is read but not written.
    Fortran,
    /// The Wolfram Language. It is read but not written.
    Mathematica,
}

impl FileFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Latex,
        Self::Text,
        Self::Matlab,
        Self::Julia,
        Self::Python,
        Self::C,
        Self::Fortran,
        Self::Mathematica,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Latex => "latex",
            Self::Text => "text",
            Self::Matlab => "matlab",
            Self::Julia => "julia",
            Self::Python => "python",
            Self::C => "c",
            Self::Fortran => "fortran",
            Self::Mathematica => "mathematica",
        }
    }
}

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
