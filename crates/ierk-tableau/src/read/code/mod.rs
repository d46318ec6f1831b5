//! Array literals and assignments in source code. The code is parsed, never run: a variable holds a formula,
//! or the reason why its value is not known, and that reason is an error only if the tableau depends on it.

mod blocks;
mod detect;
mod doubt;
mod effects;
mod evaluate;
mod export;
mod follow;
mod functions;
mod index;
mod lex;
mod machine;
mod node;
mod preprocess;
mod statement;
mod syntax;
mod value;

pub(crate) use detect::likeliest;

use super::gather::Sheet;
use crate::FileFormat;
use crate::error::{Error, Result};
use blocks::{Block, Statement};
use lex::{Kind, Token, find};
use machine::Machine;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Matlab,
    Julia,
    Python,
    C,
    Fortran,
    Mathematica,
}

impl Language {
    const ALL: [(Self, FileFormat, &str); 6] = [
        (Self::Matlab, FileFormat::Matlab, "MATLAB"),
        (Self::Julia, FileFormat::Julia, "Julia"),
        (Self::Python, FileFormat::Python, "Python"),
        (Self::C, FileFormat::C, "C"),
        (Self::Fortran, FileFormat::Fortran, "Fortran"),
        (Self::Mathematica, FileFormat::Mathematica, "Mathematica"),
    ];

    pub(crate) fn of(format: FileFormat) -> Option<Self> {
        Self::ALL.into_iter().find_map(|(language, known, _)| (known == format).then_some(language))
    }

    fn title(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    fn tokens(self, text: &str) -> Result<Vec<Token>> {
        let tokens = lex::tokens(text, self)?;
        blocks::joined(if self == Self::C { preprocess::preprocessed(&tokens)? } else { tokens }, self)
    }
}

/// A sheet for the file itself, then one for each function or branch that writes a matrix.
pub(crate) fn read(text: &str, language: Language) -> Result<Vec<Sheet>> {
    let tokens = language.tokens(text)?;
    let file = blocks::parse(&tokens, language)?;
    let (mut paths, mut functions) = (vec![Vec::new()], HashMap::new());
    survey(&file, &mut Vec::new(), &mut paths, &mut functions);
    if paths.len() > crate::limits::ARRAYS {
        return Err(Error::new(format!("the file holds more than {} methods", crate::limits::ARRAYS)));
    }
    let (mut sheets, mut steps) = (Vec::new(), 0);
    for path in paths {
        let mut machine = Machine::new(language, &functions, steps);
        machine.follow(&file, &path, &mut follow::History::default())?;
        let (last, label) =
            (machine.sheet(), path.iter().rev().find_map(|block| label(block)).unwrap_or_default());
        machine.spend(0)?;
        sheets.extend(
            machine.earlier.into_iter().chain([last]).map(|sheet| Sheet { label: label.to_owned(), ..sheet }),
        );
        steps = machine.steps;
    }
    Ok(sheets)
}

/// Finds the way into each block that writes a matrix, and the functions by name.
fn survey<'a>(
    block: &'a Block<'a>,
    path: &mut Vec<&'a Block<'a>>,
    paths: &mut Vec<Vec<&'a Block<'a>>>,
    functions: &mut HashMap<&'a str, &'a Block<'a>>,
) {
    for statement in block.body.iter().filter(|statement| !matches!(statement, Statement::Loop(_))) {
        for inner in statement.blocks() {
            functions.extend(
                label(inner)
                    .filter(|_| matches!(statement, Statement::Function(_)))
                    .map(|name| (name, inner)),
            );
            path.push(inner);
            paths.extend(inner.writes_matrix().then(|| path.clone()));
            survey(inner, path, paths, functions);
            path.pop();
        }
    }
}

/// What a block goes by: the text that its condition compares with, its case, or its function's name.
fn label<'a>(block: &Block<'a>) -> Option<&'a str> {
    let header = block.header;
    let last_name = |tokens: &'a [Token]| tokens.iter().rev().find_map(Token::name);
    let text = || {
        header.iter().find_map(|token| if let Kind::Text(text) = &token.kind { Some(&**text) } else { None })
    };
    match header.first().map(Token::word) {
        Some("if" | "else" | "elif" | "elseif" | "case") => text()
            .or_else(|| last_name(&header[1..]).filter(|name| !["then", "if"].contains(name)))
            .filter(|&text| text != "__main__"),
        // A bare block of C often ends by registering its method under a name in capitals.
        None => {
            let last = block.body.iter().rev().find_map(|statement| {
                if let Statement::Simple(simple) = statement { Some(simple) } else { None }
            })?;
            last.tokens
                .iter()
                .filter_map(Token::name)
                .find(|name| name.len() > 4 && *name == name.to_uppercase())
        }
        Some(first) if first.len() > 1 && first == first.to_uppercase() => {
            header.get(2).and_then(Token::name)
        }
        // Julia's `tableau(::Name)`.
        _ if let [_, _, _, colons, name, close] = header
            && colons.word() == "::"
            && close.word() == ")" =>
        {
            name.name()
        }
        _ => last_name(&header[..find(header, |token| token.word() == "(").unwrap_or(header.len())]),
    }
}
