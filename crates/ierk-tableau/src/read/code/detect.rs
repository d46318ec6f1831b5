//! Which language a text is in.

use super::Language::{self, *};
use super::blocks;
use crate::FileFormat;

/// Only so much of a file is looked at.
const SAMPLE: usize = 1 << 16;

/// Marks of a language, each with its weight. A line end stands for the start or the end of a line.
fn marks(language: Language) -> &'static [(&'static str, i32)] {
    match language {
        Matlab => &[
            ("\n%", 4),
            (" % ", 2),
            ("...\n", 4),
            ("(end,", 4),
            ("function [", 4),
            ("];\n", 1),
            ("]';", 2),
            ("syms ", 4),
            (");\n", 1),
            ("sym(", 2),
        ],
        Julia => &[
            ("\n# ", 1),
            ("\nusing ", 4),
            ("[end,", 4),
            ("@s", 3),
            ("float64", 2),
            ("√", 3),
            ("\nfunction ", 1),
            ("\nconst ", 1),
            ("big(", 3),
            ("{t}", 4),
            ("zeros(t,", 4),
            (" .= ", 4),
        ],
        Python => &[
            ("\n# ", 1),
            ("\nimport ", 5),
            ("\nfrom ", 5),
            ("np.", 5),
            ("numpy", 3),
            ("\ndef ", 5),
            ("math.", 3),
            ("fraction(", 3),
            ("[-1", 1),
            ("self.", 3),
            ("\"\"\"", 1),
        ],
        C => &[
            ("#include", 6),
            ("#define", 6),
            ("double ", 4),
            ("float ", 3),
            ("static ", 3),
            ("/*", 4),
            ("\n//", 4),
            ("; //", 4),
            ("] = {", 4),
            ("]={", 4),
            ("petsc", 3),
            ("rconst", 4),
            ("std::", 5),
            (" << ", 4),
            ("->", 1),
            ("void ", 4),
        ],
        Fortran => &[
            (" :: ", 4),
            (".d0", 5),
            ("0d0", 5),
            ("5d0", 5),
            ("_dp", 4),
            ("_wp", 4),
            ("_8", 2),
            ("(/", 4),
            ("\n!", 4),
            ("&\n", 4),
            ("subroutine", 5),
            ("implicit none", 6),
            ("real(", 2),
            ("real*8", 6),
            ("double precision", 9),
            ("\nreal ", 4),
            ("end do", 5),
        ],
        Mathematica => &[("(* ", 5), ("sqrt[", 5), ("\\[", 5), ("]] =", 4), ("[[-1]]", 5)],
    }
}

fn extensions(language: Language) -> &'static [&'static str] {
    match language {
        Matlab => &["m"],
        Julia => &["jl"],
        Python => &["py"],
        C => &["c", "h", "cc", "cpp", "cxx", "hh", "hpp", "cu", "def"],
        Fortran => &["f", "for", "f77", "f90", "f95", "f03", "f08"],
        Mathematica => &["wl", "wls", "nb", "m"],
    }
}

/// The languages that fit best, scored by their marks, the file's extension, and how much of the text they can parse.
pub(crate) fn likeliest(text: &str, extension: &str) -> Vec<(i32, FileFormat)> {
    let sample = &text[..text.floor_char_boundary(SAMPLE)];
    let lines: String =
        sample.lines().flat_map(|line| ["\n", line.trim()]).chain(["\n"]).collect::<String>().to_lowercase();
    let between_digits = |sign: &str| {
        lines.match_indices(sign).any(|(at, _)| {
            lines[..at].ends_with(|c: char| c.is_ascii_digit())
                && lines[at + sign.len()..].starts_with(|c: char| c.is_ascii_digit())
        })
    };
    let has_kind = lines.match_indices(".0_").any(|(at, _)| lines[at + 3..].starts_with(char::is_alphabetic));
    let score = |language: Language| {
        let mut marked: i32 =
            marks(language).iter().filter(|(mark, _)| lines.contains(mark)).map(|(_, weight)| weight).sum();
        marked += if extensions(language).contains(&extension) { 5 } else { 0 };
        marked += match language {
            Julia if between_digits("//") => 3,
            C if lines.contains("][") && lines.contains(";\n") => 2,
            Fortran if has_kind => 4,
            Python if lines.contains("],[") || lines.contains("], [") || lines.contains("],\n[") => 2,
            Mathematica if lines.contains("{{") || lines.contains("{\n{") => 2,
            _ => 0,
        };
        // Where integers divide differently, a reading needs evidence.
        if marked == 0 && matches!(language, C | Fortran | Mathematica) {
            return i32::MIN;
        }
        let tokens = language.tokens(sample).unwrap_or_default();
        let Ok(file) = blocks::parse(&tokens, language) else { return marked - 4 };
        let failures = file.statements().iter().filter(|simple| simple.actions.is_err()).count();
        marked - failures.min(4) as i32
    };
    let scores = Language::ALL.map(|(language, format, _)| (score(language), format));
    let best = scores.iter().map(|&(score, _)| score).max().unwrap_or(0);
    scores.into_iter().filter(|&(score, _)| score >= best - 1).collect()
}
