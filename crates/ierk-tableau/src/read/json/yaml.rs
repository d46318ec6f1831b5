//! YAML, as the same tree as JSON. Numbers stay as their digits.

use super::syntax::{Json, Member, Value};
use crate::error::{Error, Result, Span, quoted};
use crate::limits;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput};
use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

struct Builder<'a> {
    text: &'a str,
    parser: Parser<'a, StrInput<'a>>,
    /// Where each character starts, since the parser counts those.
    offsets: Vec<u32>,
    /// Each anchored value, with the number of values in it.
    anchors: HashMap<usize, (Json<'a>, usize)>,
    values: usize,
}

/// The documents in `text`.
pub(crate) fn parse(text: &str) -> Result<Vec<Json<'_>>> {
    let offsets = text.char_indices().map(|(at, _)| at as u32).collect();
    let mut builder =
        Builder { text, parser: Parser::new_from_str(text), offsets, anchors: HashMap::new(), values: 0 };
    let mut documents = Vec::new();
    loop {
        match builder.next()? {
            (Event::StreamEnd, _) => return Ok(documents),
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            event => documents
                .extend(Some(builder.value(event, 0)?).filter(|json| !matches!(json.value, Value::Null))),
        }
    }
}

impl<'a> Builder<'a> {
    fn offset(&self, marker: &Marker) -> usize {
        self.offsets.get(marker.index()).map_or(self.text.len(), |&at| at as usize)
    }

    fn next(&mut self) -> Result<(Event<'a>, Span)> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => {
                Ok((event, Span::new(self.offset(&span.start), self.offset(&span.end))))
            }
            Some(Err(error)) => {
                let at = self.offset(error.marker());
                Err(Error::at(Span::new(at, at), format!("broken YAML: {}", error.info())))
            }
            None => Err(Error::new("broken YAML: the file is cut short")),
        }
    }

    fn count(&mut self, values: usize, span: Span) -> Result<()> {
        self.values += values;
        match self.values > limits::TOKENS {
            true => Err(Error::at(span, format!("the file holds more than {} values", limits::TOKENS))),
            false => Ok(()),
        }
    }

    fn value(&mut self, (event, span): (Event<'a>, Span), depth: usize) -> Result<Json<'a>> {
        if depth >= limits::NESTING {
            return Err(Error::at(span, format!("this is nested more than {} levels deep", limits::NESTING)));
        }
        let before = self.values;
        self.count(1, span)?;
        let (anchor, json) = match event {
            Event::Alias(anchor) => return self.alias(anchor, span),
            Event::Scalar(.., Some(tag))
            | Event::SequenceStart(_, Some(tag))
            | Event::MappingStart(_, Some(tag))
                if !(tag.is_yaml_core_schema()
                    && ["str", "float", "int", "seq", "map", "python/tuple"].contains(&&*tag.suffix)) =>
            {
                let error =
                    Error::at(span, format!("the YAML tag {} is not understood", quoted(&tag.suffix)));
                return Err(error.with_hint("write plain lists, as `tolist()` gives for a NumPy array"));
            }
            Event::Scalar(text, style, anchor, _) => {
                self.count(text.len() / 64, span)?;
                (anchor, Json { value: self.scalar(text, style, span), span })
            }
            Event::SequenceStart(anchor, _) => {
                let (items, span) = self.items(span, depth)?;
                (anchor, Json { value: Value::List(items), span })
            }
            Event::MappingStart(anchor, _) => {
                let (items, span) = self.items(span, depth)?;
                (anchor, Json { value: Value::Object(members(items)?), span })
            }
            _ => return Err(Error::at(span, "broken YAML: a value is missing")),
        };
        if anchor > 0 {
            let size = self.values - before;
            self.count(size, span)?;
            self.anchors.insert(anchor, (json.clone(), size));
        }
        Ok(json)
    }

    /// Copies count against the limit, and are no deeper than a matrix within a method.
    fn alias(&mut self, anchor: usize, span: Span) -> Result<Json<'a>> {
        let known = self.anchors.get(&anchor).filter(|(json, _)| height(json) <= 4).cloned();
        let (json, size) =
            known.ok_or_else(|| Error::at(span, "this alias holds itself, or is nested too deeply"))?;
        self.count(size, span).map(|()| json)
    }

    fn items(&mut self, start: Span, depth: usize) -> Result<(Vec<Json<'a>>, Span)> {
        let (mut items, mut span) = (Vec::new(), start);
        loop {
            match self.next()? {
                (Event::SequenceEnd | Event::MappingEnd, _) => return Ok((items, span)),
                event => {
                    span = span.to(event.1);
                    items.push(self.value(event, depth + 1)?);
                }
            }
        }
    }

    fn scalar(&self, text: Cow<'a, str>, style: ScalarStyle, span: Span) -> Value<'a> {
        let is_plain = style == ScalarStyle::Plain;
        let written = span.range().and_then(|range| self.text.get(range)).filter(|written| *written == text);
        match (&*text.to_lowercase(), written) {
            ("" | "~" | "null", _) if is_plain => Value::Null,
            ("true" | "false", _) if is_plain => Value::Boolean,
            (_, Some(written))
                if is_plain
                    && written.bytes().all(|byte| byte.is_ascii_digit() || b"+-./".contains(&byte)) =>
            {
                Value::Number(written)
            }
            _ => Value::Text(Cow::Owned(text.trim_end().to_owned())),
        }
    }
}

fn height(json: &Json) -> usize {
    let below = match &json.value {
        Value::List(items) => items.iter().map(height).max(),
        Value::Object(members) => members.iter().map(|member| height(&member.json)).max(),
        _ => None,
    };
    below.map_or(0, |below| below + 1)
}

/// Keys and values in turn. `<<` brings in the members of another mapping that this one lacks.
fn members(items: Vec<Json<'_>>) -> Result<Vec<Member<'_>>> {
    let (mut own, mut merged, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let mut items = items.into_iter();
    while let Some((Json { value, span: key_span }, json)) = items.next().zip(items.next()) {
        let key = match value {
            Value::Text(key) => key,
            Value::Number(digits) => digits.into(),
            _ => return Err(Error::at(key_span, "a key must be a name")),
        };
        if !seen.insert(key.clone()) {
            return Err(Error::at(key_span, format!("the key {} appears twice", quoted(&key))));
        }
        match json.value {
            Value::Object(members) if key == "<<" => merged = members,
            _ => own.push(Member { key, key_span, json }),
        }
    }
    own.extend(merged.into_iter().filter(|member| !seen.contains(&member.key)));
    Ok(own)
}
