//! Which language a text is in.

use crate::Language::{self, *};
use crate::syntax::{self, Op};
use ierk_family::FileFormat;

/// Only so much of a file is looked at.
const SAMPLE: usize = 1 << 16;

/// Marks of a language, each after its weight. A line end stands for the start or the end of a line.
fn marks(language: Language) -> &'static str {
    match language {
        Matlab => "4\n%|2 % |4...\n|4(end,|4function [|1];\n|2]';|4syms |1);\n|2sym(",
        Julia => {
            "1\n# |4\nusing |4[end,|3@s|2float64|3√|1\nfunction |1\nconst |3big(|4{t}|4{bigint}|4zeros(t,|4 .= |4convert(t"
        }
        Python => {
            "1\n# |5\nimport |5\nfrom |5np.|3numpy|5\ndef |3math.|3fraction(|1[-1|3self.|1\"\"\"|5torch."
        }
        C => {
            "6#include|6#define|4double |3float |3static |4/*|4\n//|4; //|4] = {|4]={|3petsc|4rconst|5std::|4 << |1->|4void "
        }
        Fortran => {
            "4 :: |5.d0|50d0|55d0|4_dp|4_wp|2_8|4(/|4\n!|4&\n|5subroutine|6implicit none|2real(|6real*8|\
            9double precision|4\nreal |5end do"
        }
        Mathematica => "5(* |5sqrt[|5\\[alpha]|5\\[beta]|5\\[gamma]|5\\[delta]|5\\[theta]|1\\[|4]] =|5[[-1]]",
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
pub fn likeliest(text: &str, extension: &str) -> Vec<(i32, FileFormat)> {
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
        let mut marked: i32 = marks(language)
            .split('|')
            .filter(|mark| lines.contains(&mark[1..]))
            .map(|mark| i32::from(mark.as_bytes()[0] - b'0'))
            .sum();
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
        let failures = crate::with_stack(|| {
            let (file, _) = syntax::parse(&syntax::lex::tokens(sample, language, extension)?, language, &[])?;
            Ok(file.walk().filter(|node| node.op == Op::Opaque).take(4).count())
        });
        marked - failures.unwrap_or(4) as i32
    };
    let scores = Language::ALL.map(|(language, format)| (score(language), format));
    let best = scores.iter().map(|&(score, _)| score).max().unwrap_or(0);
    scores.into_iter().filter(|&(score, _)| score >= best - 1).collect()
}
