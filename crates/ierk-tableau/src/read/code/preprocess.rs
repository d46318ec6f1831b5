//! C's preprocessor lines, turned into ordinary statements and blocks.

use super::lex::{Kind, Token, bracketed};
use crate::error::{Error, Result};
use crate::limits;
use std::collections::HashMap;

/// A constant becomes a declaration, any other macro without arguments is substituted as text,
/// and `#if` becomes `if`. Line ends are dropped.
pub(super) fn preprocessed(tokens: &[Token]) -> Result<Vec<Token>> {
    let mut macros: HashMap<&str, Vec<Token>> = HashMap::new();
    let mut output: Vec<Token> = Vec::new();
    let mut total = 0;
    for line in tokens.split(|token| token.kind == Kind::Newline) {
        let mut expanded = |tokens: &[Token], macros: &HashMap<&str, Vec<Token>>| {
            let mut expanded = Vec::new();
            for token in tokens {
                let body = token
                    .name()
                    .and_then(|name| macros.get(name))
                    .map_or(std::slice::from_ref(token), Vec::as_slice);
                total += body.len();
                if total > 2 * limits::CODE_TOKENS {
                    return Err(Error::at(
                        token.span,
                        format!("the macros expand to more than {} signs", 2 * limits::CODE_TOKENS),
                    ));
                }
                expanded.extend_from_slice(body);
            }
            Ok(expanded)
        };
        let [hash, directive, rest @ ..] = line else {
            output.extend(expanded(line, &macros)?);
            continue;
        };
        let made = |words: &[&'static str]| {
            let kind = |word: &'static str| {
                if word.starts_with(char::is_alphabetic) {
                    Kind::Name(word.to_owned())
                } else {
                    Kind::Sign(word)
                }
            };
            words.iter().map(|word| Token { kind: kind(word), ..directive.clone() }).collect::<Vec<_>>()
        };
        let condition = || rest.iter().filter(|token| token.name().is_some()).cloned().collect();
        output.extend(match (hash.word(), directive.word(), rest) {
            ("#", "if" | "ifdef" | "ifndef", _) => {
                [made(&["if", "("]), condition(), made(&[")", "{", ";"])].concat()
            }
            ("#", "elif" | "else", _) => {
                [made(&["}", "else", "if", "("]), condition(), made(&[")", "{", ";"])].concat()
            }
            ("#", "endif", _) => made(&["}"]),
            ("#", "define", [name, body @ ..]) if body.first().is_some_and(|first| first.spaced) => {
                let body = expanded(body, &macros)?;
                let operand = &body
                    [usize::from(body.len() > 1 && (body[0].name().is_some() || body[0].word() == "-"))..];
                let is_constant = matches!(operand, [Token { kind: Kind::Number(..), .. }])
                    || bracketed(operand).is_some_and(|(_, after)| after.is_empty());
                if !is_constant {
                    macros.insert(name.word(), body);
                    continue;
                }
                // `auto` keeps the type of the value, as substitution would.
                [made(&["const", "auto"]), vec![name.clone()], made(&["="]), body, made(&[";"])].concat()
            }
            ("#", ..) => continue,
            _ => expanded(line, &macros)?,
        });
    }
    Ok(output)
}
