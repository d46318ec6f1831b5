//! The tableau file.

pub(crate) mod syntax;

use crate::error::{Error, Result, Span, closest, quoted};
use crate::expr::Expr;
use crate::expr::unicode::{continues_name, plain_name, starts_name};
use crate::family::constant;
use crate::family::draft::{Draft, DraftPart, Row};
use crate::limits;
use std::borrow::Cow;
use syntax::{Json, Member, Value};

const KEYS: [&str; 12] = [
    "schema",
    "name",
    "source",
    "note",
    "command",
    "order",
    "embedded_order",
    "tolerance",
    "parameters",
    "let",
    "implicit",
    "explicit",
];
const PART_KEYS: [&str; 4] = ["A", "b", "b_embedded", "c"];

pub(crate) fn read(text: &str) -> Result<Draft> {
    let documents = syntax::parse(text)?;
    let mut draft = Draft::default();
    for member in object(&documents[0])? {
        let json = &member.json;
        match &*member.key {
            "schema" if whole(json, usize::MAX)? == crate::write::json::SCHEMA => {}
            "schema" => return Err(Error::at(json.span, "this file was written by a later version of ierk")),
            "name" => draft.about.name = Some(words(json)?),
            "source" => draft.about.source = Some(words(json)?),
            "note" => draft.about.note = Some(words(json)?),
            "command" => draft.about.command = Some(words(json)?),
            "order" => draft.about.order = Some(whole(json, limits::ORDER)?),
            "embedded_order" => draft.about.embedded_order = Some(whole(json, limits::ORDER)?),
            "tolerance" => draft.about.tolerance = Some(constant(&formula(json)?)?),
            "parameters" => {
                for member in object(json)? {
                    let default = (!matches!(member.json.value, Value::Null)).then(|| formula(&member.json));
                    draft.parameters.push((name(member)?, default.transpose()?));
                }
            }
            "let" => {
                for member in object(json)? {
                    draft.definitions.push((name(member)?, formula(&member.json)?));
                }
            }
            "implicit" => draft.implicit = Some(part(json)?),
            "explicit" => draft.explicit = Some(part(json)?),
            _ => return Err(unknown_key(member, &KEYS)),
        }
    }
    Ok(draft)
}

fn part(json: &Json) -> Result<DraftPart> {
    let mut part = DraftPart::new(Vec::new(), json.span);
    for member in object(json)? {
        match &*member.key {
            "A" => part.a = list(&member.json)?.iter().map(row).collect::<Result<_>>()?,
            "b" => part.b = Some(row(&member.json)?),
            "b_embedded" => part.b_embedded = Some(row(&member.json)?),
            "c" => part.c = Some(row(&member.json)?),
            _ => return Err(unknown_key(member, &PART_KEYS)),
        }
    }
    Ok(part)
}

fn unknown_key(member: &Member, keys: &[&str]) -> Error {
    let hint = match closest(&member.key, keys.iter().copied()) {
        Some(key) => format!("did you mean `{key}`?"),
        None => format!("the keys here are {}", keys.join(", ")),
    };
    Error::at(member.key_span, format!("unknown key {}", quoted(&member.key))).with_hint(hint)
}

fn name(member: &Member) -> Result<String> {
    match member.key.starts_with(starts_name) && member.key.chars().all(continues_name) {
        true => Ok(plain_name(&member.key)),
        false => Err(Error::at(member.key_span, format!("{} cannot be a name", quoted(&member.key)))),
    }
}

fn object<'a>(json: &'a Json<'a>) -> Result<&'a [Member<'a>]> {
    let Value::Object(members) = &json.value else {
        return Err(Error::at(json.span, "expected an object, `{…}`"));
    };
    Ok(members)
}

fn list<'a>(json: &'a Json<'a>) -> Result<&'a [Json<'a>]> {
    let Value::List(items) = &json.value else {
        return Err(Error::at(json.span, "expected a list, `[…]`"));
    };
    Ok(items)
}

fn row(json: &Json) -> Result<Row> {
    Ok(Row { entries: list(json)?.iter().map(formula).collect::<Result<_>>()?, span: json.span })
}

fn words(json: &Json) -> Result<String> {
    let Value::Text(text) = &json.value else { return Err(Error::at(json.span, "expected text in quotes")) };
    Ok(text.to_string())
}

fn whole(json: &Json, most: usize) -> Result<usize> {
    let value = formula(json)?.to_string().parse().ok().filter(|&value| value <= most);
    value.ok_or_else(|| Error::at(json.span, format!("expected a whole number up to {most}")))
}

fn formula(json: &Json) -> Result<Expr> {
    let start = json.span.range().unwrap_or_default().start;
    match &json.value {
        Value::Number(text) => Expr::parse(text, |from, to| Span::new(start + from, start + to)),
        Value::Text(Cow::Borrowed(text)) => {
            Expr::parse(text, |from, to| Span::new(start + 1 + from, start + 1 + to))
        }
        Value::Text(text) => Expr::parse(text, |_, _| json.span),
        _ => Err(Error::at(json.span, "expected a number, or a formula in quotes")),
    }
}
