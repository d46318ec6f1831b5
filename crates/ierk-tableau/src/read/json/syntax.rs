//! JSON with spans, comments and trailing commas. Numbers stay as their digits.
//!
//! The crates for JSON with comments refuse what people paste: `#` comments, Python's `None`, curly quotes, JSON Lines.

use crate::error::{Error, Result, Span, quoted};
use crate::expr::number_length;
use crate::limits;
use std::borrow::Cow;
use std::collections::HashSet;

#[derive(Clone, Debug)]
pub(crate) struct Json<'a> {
    pub(crate) value: Value<'a>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Null,
    Boolean,
    Number(&'a str),
    /// Borrowed exactly when it holds no escape.
    Text(Cow<'a, str>),
    List(Vec<Json<'a>>),
    Object(Vec<Member<'a>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member<'a> {
    pub(crate) key: Cow<'a, str>,
    pub(crate) key_span: Span,
    pub(crate) json: Json<'a>,
}

/// The documents in `text`: one, or several as in JSON Lines.
pub(crate) fn parse(text: &str) -> Result<Vec<Json<'_>>> {
    let mut parser = Parser { text, at: 0, values: 0 };
    let mut documents = vec![parser.value(0)?];
    while let Some(next) = parser.peek() {
        if next != '{' {
            return Err(parser.expected("the end of the file"));
        }
        documents.push(parser.value(0)?);
    }
    Ok(documents)
}

/// `text` from its first character that is neither space nor comment.
pub(crate) fn past_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        text = match text.strip_prefix("/*") {
            Some(rest) => rest.split_once("*/").map_or("", |(_, rest)| rest),
            None if text.starts_with("//") || text.starts_with('#') => {
                text.split_once('\n').map_or("", |(_, rest)| rest)
            }
            None => return text,
        };
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    values: usize,
}

impl<'a> Parser<'a> {
    fn peek(&mut self) -> Option<char> {
        let rest = past_comments(&self.text[self.at..]);
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn take(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn expected(&mut self, what: &str) -> Error {
        let Some(found) = self.peek() else {
            let end = self.text.trim_end().len();
            let error = Error::at(
                Span::new(end, end),
                format!("broken JSON: the file ends where {what} should follow"),
            );
            return error.with_hint("is the file cut short, or a bracket not closed?");
        };
        let message = format!("broken JSON: expected {what}, but found {}", quoted(&found.to_string()));
        let error = Error::at(Span::new(self.at, self.at + found.len_utf8()), message);
        match found {
            '/' | '*' | '^' | '(' | '√' | '−' => {
                error.with_hint(r#"a formula goes in quotes, as in "1/2""#)
            }
            _ if found.is_alphabetic() => error.with_hint("a name or a formula goes in quotes"),
            '"' | '[' | '{' | '0'..='9' if what.starts_with("`,`") => {
                error.with_hint("is a comma missing before this?")
            }
            _ => error,
        }
    }

    fn value(&mut self, depth: usize) -> Result<Json<'a>> {
        let next = self.peek();
        let (start, rest) = (self.at, &self.text[self.at..]);
        self.values += 1;
        if depth >= limits::NESTING || self.values > limits::TOKENS {
            let (levels, values) = (limits::NESTING, limits::TOKENS);
            let message = match depth >= levels {
                true => format!("this is nested more than {levels} levels deep"),
                false => format!("the file holds more than {values} values"),
            };
            return Err(Error::at(Span::new(start, start), message));
        }
        let sign = usize::from(matches!(next, Some('-' | '+')));
        let digits = number_length(&rest[sign..], b"eE");
        let word = ["null", "None", "true", "True", "false", "False"]
            .into_iter()
            .find(|word| rest.starts_with(word));
        let value = match (next, word) {
            (Some('['), _) => Value::List(self.items(']', |parser| parser.value(depth + 1))?),
            (Some('{'), _) => self.object(depth)?,
            (Some('"' | '\'' | '“'), _) => Value::Text(self.string()?),
            (_, Some(word)) => {
                self.at += word.len();
                if word.starts_with(['n', 'N']) { Value::Null } else { Value::Boolean }
            }
            _ if digits > 0 => {
                self.at += sign + digits;
                Value::Number(&rest[..sign + digits])
            }
            _ => return Err(self.expected("a value")),
        };
        Ok(Json { value, span: Span::new(start, self.at) })
    }

    fn items<T>(&mut self, close: char, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.at += 1;
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if !self.take(',') && self.peek() != Some(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn object(&mut self, depth: usize) -> Result<Value<'a>> {
        let mut seen = HashSet::new();
        let members = self.items('}', |parser| {
            let (next, start) = (parser.peek(), parser.at);
            let rest = &parser.text[start..];
            let key = match rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()) {
                _ if matches!(next, Some('"' | '\'' | '“')) => parser.string()?,
                0 => return Err(parser.expected("a key")),
                length => {
                    parser.at += length;
                    Cow::Borrowed(&rest[..length])
                }
            };
            let key_span = Span::new(start, parser.at);
            if !seen.insert(key.clone()) {
                return Err(Error::at(key_span, format!("the key {} appears twice", quoted(&key))));
            }
            if !parser.take(':') {
                return Err(parser.expected("`:`"));
            }
            Ok(Member { key, key_span, json: parser.value(depth + 1)? })
        })?;
        Ok(Value::Object(members))
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        let start = self.at;
        let mut chars = self.text[start..].char_indices();
        let open = chars.next().map_or('"', |(_, c)| c);
        let close = if open == '“' { '”' } else { open };
        while let Some((offset, c)) = chars.next().filter(|&(_, c)| c != '\n') {
            if c == '\\' {
                chars.next();
            } else if c == close {
                self.at = start + offset + close.len_utf8();
                let inner = &self.text[start + open.len_utf8()..start + offset];
                if !inner.contains('\\') {
                    return Ok(Cow::Borrowed(inner));
                }
                return serde_json::from_str(&format!("\"{inner}\"")).map(Cow::Owned).map_err(|_| {
                    let error =
                        Error::at(Span::new(start, self.at), "broken JSON: this text has an unknown escape");
                    error.with_hint(r"write a backslash as `\\`")
                });
            }
        }
        let error =
            Error::at(Span::new(start, start + open.len_utf8()), "broken JSON: this quote is never closed");
        Err(error.with_hint("is the file cut short?"))
    }
}
