//! The file formats.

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
    /// YAML with the keys of the tableau file. It is read but not written.
    Yaml,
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
        Self::Yaml,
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
            Self::Yaml => "yaml",
        }
    }
}
