//! The tokens of the file syntax.

use super::unicode::{continues_name, plain_name, plain_sign, starts_name, superscript, vulgar_fraction};
use super::{Expr, Operator};
use crate::error::{Error, Result, Span, quoted};
use crate::limits;

/// A piece of a formula. Typeset formulas are translated into the same pieces.
#[derive(Clone, Debug)]
pub enum Token {
    Number(Expr),
    Name(String),
    Operator(Operator),
    /// A root sign, which takes the next operand.
    Root,
    /// A function that the caller knows, which takes the next bracket.
    Function(String),
    Open,
    Close,
}

/// The length of the unsigned decimal that starts `text`, whose exponent follows one of `markers`.
pub fn number_length(text: &str, markers: &[u8]) -> usize {
    let bytes = text.as_bytes();
    let past_digits =
        |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = past_digits(0);
    if bytes.get(end) == Some(&b'.') && past_digits(end + 1) > 1 {
        end = past_digits(end + 1);
    }
    if end > 0 && bytes.get(end).is_some_and(|byte| markers.contains(byte)) {
        let digits = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if past_digits(digits) > digits {
            return past_digits(digits);
        }
    }
    end
}

/// Splits a formula. `locate` turns a range of bytes of `text` into a span.
pub fn tokens(text: &str, locate: &impl Fn(usize, usize) -> Span) -> Result<Vec<(Token, Span)>> {
    tokens_with(text, locate, None)
}

/// As [`tokens`]. A caller that tells which names are functions knows all others too, so any may be a factor.
pub fn tokens_with(
    text: &str,
    locate: &impl Fn(usize, usize) -> Span,
    is_function: Option<fn(&str) -> bool>,
) -> Result<Vec<(Token, Span)>> {
    let mut tokens: Vec<(Token, Span)> = Vec::new();
    let mut start = 0;
    while let Some(c) = text[start..].chars().next() {
        let rest = &text[start..];
        let run = |keep: &dyn Fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
        let number = number_length(rest, b"eEdD");
        let length = match c {
            _ if number > 0 => number,
            _ if starts_name(c) => run(&continues_name),
            _ if superscript(c).is_some() => run(&|c| superscript(c).is_some()),
            _ if rest.starts_with("**") || rest.starts_with("//") => 2,
            _ => c.len_utf8(),
        };
        let (word, after, span) = (&rest[..length], &rest[length..], locate(start, start + length));
        let integer = |digits: &str| Expr::literal(digits, span).map(Token::Number);
        let mut push = |token| tokens.push((token, span));
        match plain_sign(c) {
            // `1e−3` would otherwise read as 1·e − 3.
            _ if number > 0
                && after.starts_with(['e', 'E'])
                && !after[1..].starts_with(continues_name)
                && (is_function.is_none()
                    || after[1..]
                        .strip_prefix(['−', '–'])
                        .is_some_and(|rest| number_length(rest, b"") > 0)) =>
            {
                let exponent = after[1..].strip_prefix(['−', '–']).unwrap_or_default();
                let digits = exponent.bytes().take_while(u8::is_ascii_digit).count();
                if digits == 0 {
                    return Err(Error::at(span, "this number's exponent is missing"));
                }
                let end = text.len() - exponent.len() + digits;
                push(Token::Number(Expr::literal(
                    &format!("{word}e-{}", &exponent[..digits]),
                    locate(start, end),
                )?));
                start = end;
                continue;
            }
            _ if number > 0 => push(integer(&word.replace(['d', 'D'], "e"))?),
            ' ' | '\t' | '\n' => {}
            '+' => push(Token::Operator(Operator::Add)),
            '-' => push(Token::Operator(Operator::Subtract)),
            '*' if length == 2 && c == '*' => push(Token::Operator(Operator::Power)),
            '*' => push(Token::Operator(Operator::Multiply)),
            '/' => push(Token::Operator(Operator::Divide)),
            '^' => push(Token::Operator(Operator::Power)),
            '(' | '[' => push(Token::Open),
            ')' | ']' => push(Token::Close),
            '√' => push(Token::Root),
            _ if word.eq_ignore_ascii_case("sqrt") => push(Token::Root),
            _ if let Some(is_function) = is_function.filter(|_| starts_name(c)) => {
                push(if is_function(word) {
                    Token::Function(word.to_owned())
                } else {
                    Token::Name(plain_name(word))
                })
            }
            _ if starts_name(c) && after.starts_with(['(', '[']) => {
                let hint = "the only function is `sqrt`; write a product with `*`";
                return Err(Error::at(span, format!("unknown function {}", quoted(word))).with_hint(hint));
            }
            _ if starts_name(c) => {
                if let Some((Token::Name(_), _)) = tokens.last() {
                    return Err(Error::at(span, format!("an operator is missing before {}", quoted(word))));
                }
                tokens.push((Token::Name(plain_name(word)), span));
            }
            _ if superscript(c).is_some() => {
                let exponent: String = word.chars().filter_map(superscript).collect();
                push(Token::Operator(Operator::Power));
                push(integer(&exponent)?);
            }
            _ => {
                let (above, below) = vulgar_fraction(c).ok_or_else(|| unexpected(c, span))?;
                if let Some((Token::Number(_), _)) = tokens.last() {
                    return Err(Error::at(span, "a mixed number is ambiguous").with_hint("write `+` or `*`"));
                }
                let (above, below) = (integer(&above.to_string())?, integer(&below.to_string())?);
                let fraction = [Token::Open, above, Token::Operator(Operator::Divide), below, Token::Close];
                tokens.extend(fraction.map(|token| (token, span)));
            }
        }
        if tokens.len() > 2 * limits::ENTRY_SIZE {
            let message = format!("this formula has more than {} numbers and operators", limits::ENTRY_SIZE);
            return Err(Error::at(span, message));
        }
        start += length;
    }
    Ok(tokens)
}

fn unexpected(c: char, span: Span) -> Error {
    let hint = match c {
        ',' => "write decimals with a point",
        _ => "a formula has numbers, names, `+ - * / ^ ( )` and `sqrt`",
    };
    Error::at(span, format!("unexpected {}", quoted(&c.to_string()))).with_hint(hint)
}
