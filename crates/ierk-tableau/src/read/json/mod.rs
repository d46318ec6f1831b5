//! The tableau file, and JSON or YAML that holds the same under other keys.

mod keys;
pub(crate) mod syntax;
pub(crate) mod yaml;

use super::gather::names::{Name, Shape, role_in_title};
use super::gather::{Content, Definition, Found, Sheet};
use crate::error::{Error, Result, Span, quoted};
use crate::expr::Expr;
use crate::expr::unicode::{is_name, plain_name};
use crate::family::constant;
use crate::family::draft::{DraftPart, Row, too_many_stages};
use crate::write::json::SCHEMA;
use crate::{Role, limits};
use keys::Key;
use std::borrow::Cow;
use std::collections::HashSet;
use syntax::{Json, Member, Value};

pub(crate) fn read(documents: &[Json]) -> Result<Vec<Sheet>> {
    let mut sheets = Vec::new();
    for document in documents {
        methods(document, "", &mut sheets)?;
    }
    Ok(sheets)
}

/// Whether an object has a matrix, as a part has, or a part, as a method has.
fn holds_tableau(members: &[Member]) -> bool {
    members.iter().any(|member| match &member.json.value {
        Value::List(items) => !is_collection(items) && Name::of(&member.key).is_matrix(),
        Value::Object(_) => is_part_key(&member.key),
        _ => false,
    })
}

fn is_part_key(key: &str) -> bool {
    let name = Name::of(key);
    name.stem.is_empty() && (name.role.is_some() || !name.mark.is_empty())
}

fn is_collection(items: &[Json]) -> bool {
    items.first().is_some_and(|item| matches!(item.value, Value::Object(_)))
}

/// Reads a method, or each method of a list or an object of methods.
fn methods(json: &Json, label: &str, sheets: &mut Vec<Sheet>) -> Result<()> {
    if sheets.len() > limits::ARRAYS {
        return Err(Error::at(json.span, format!("the file holds more than {} methods", limits::ARRAYS)));
    }
    let members = match &json.value {
        Value::List(items) if is_collection(items) => {
            return items.iter().try_for_each(|item| methods(item, "", sheets));
        }
        _ => object(json)?,
    };
    let is_nested = |member: &&Member| match &member.json.value {
        Value::Object(inner) => {
            keys::key(&member.key).is_none()
                && (holds_tableau(inner) || Name::of(&member.key).shape.is_none())
        }
        Value::List(items) => is_collection(items) && keys::key(&member.key).is_none(),
        _ => false,
    };
    let is_mistyped = |member: &Member| keys::mistyped(&member.key).is_some();
    let nested: Vec<&Member> = members.iter().filter(is_nested).collect();
    if nested.len()
        > 1 - usize::from(
            members.len() == 1 || nested.iter().any(|member| !Name::of(&member.key).is_matrix()),
        )
        && !holds_tableau(members)
        && !nested.iter().any(|member| is_mistyped(member))
    {
        let first = sheets.len();
        nested.iter().try_for_each(|member| methods(&member.json, &member.key, sheets))?;
        // What stands beside a single method describes it.
        if let [sheet] = &mut sheets[first..] {
            let beside = members.iter().filter(|member| !is_nested(member));
            return fill(sheet, &beside.collect::<Vec<_>>());
        }
        return Ok(());
    }
    let mut sheet = Sheet { keeps_unused: true, ..Sheet::default() };
    fill(&mut sheet, &members.iter().collect::<Vec<_>>())?;
    sheet.label = sheet.about.name.clone().unwrap_or_else(|| label.to_owned());
    sheets.push(sheet);
    Ok(())
}

fn fill(sheet: &mut Sheet, members: &[&Member]) -> Result<()> {
    let mut unknown = Vec::new();
    read_members(sheet, members, "", &mut unknown)?;
    // A plain value under a key of its own is a definition if an entry uses it.
    let values = unknown.iter().filter_map(|member| formula(&member.json).ok());
    let mut formulas: Vec<Expr> =
        values.chain(sheet.definitions.iter().filter_map(|known| known.value.clone().ok())).collect();
    for found in sheet.found.iter().filter(|_| !unknown.is_empty()) {
        let rows: Vec<&Row> = match &found.content {
            Content::Matrix(rows) => rows.iter().collect(),
            Content::Vector(row) => vec![row],
            Content::Stated(_, part) => part.rows().collect(),
            _ => Vec::new(),
        };
        formulas.extend(rows.into_iter().flat_map(|row| row.entries.clone()));
    }
    let used: HashSet<&str> = formulas.iter().flat_map(Expr::names).map(|(name, _)| name).collect();
    for member in unknown {
        if used.contains(&*plain_name(&member.key)) {
            sheet.definitions.push(definition(member)?);
        } else if keys::key(&member.key).is_none() {
            return Err(keys::unknown(member));
        }
    }
    let mut names: HashSet<&str> = sheet.parameters.iter().map(|(name, _)| &**name).collect();
    match sheet.definitions.iter().find(|known| !names.insert(&known.name)) {
        Some(both) => Err(Error::at(both.span, format!("{} is defined twice", quoted(&both.name)))),
        None => Ok(()),
    }
}

fn read_members<'a>(
    sheet: &mut Sheet,
    members: &[&'a Member<'a>],
    prefix: &str,
    unknown: &mut Vec<&'a Member<'a>>,
) -> Result<()> {
    for &member in members {
        let (json, about) = (&member.json, &mut sheet.about);
        let text = || if let Value::Text(text) = &json.value { Some(text.to_string()) } else { None };
        let key = keys::key(&member.key);
        match (key, &json.value) {
            (_, Value::Null | Value::Boolean)
                if key.is_some()
                    || Name::of(&member.key).is_matrix()
                    || Name::of(&member.key).shape.is_some() => {}
            (Some(Key::Ignored), Value::Text(_) | Value::Number(_)) if member.key.len() == 1 => {
                unknown.push(member)
            }
            (Some(Key::Ignored), _) => {}
            // A part's own name and order are not the method's.
            (Some(Key::Name | Key::Source | Key::Note | Key::Order | Key::EmbeddedOrder), _)
                if role_in_title(prefix).is_some() => {}
            (Some(Key::Schema), _) if whole(json, usize::MAX)? == SCHEMA => {}
            (Some(Key::Schema), _) => {
                return Err(Error::at(json.span, "this file needs a later version of ierk"));
            }
            (Some(Key::Name), _) => {
                about.name = about.name.take().filter(|_| member.key != "name").or_else(text)
            }
            (Some(Key::Source), _) => {
                about.source = about.source.take().filter(|_| member.key != "source").or_else(text)
            }
            (Some(Key::Note), _) => about.note = text(),
            (Some(Key::Command), _) => about.command = text(),
            (Some(Key::Order), _) => about.order = Some(whole(json, limits::ORDER)?),
            (Some(Key::EmbeddedOrder), _) => about.embedded_order = Some(whole(json, limits::ORDER)?),
            (Some(Key::Tolerance), _) => {
                let tolerance = Some(constant(&formula(json)?)?).filter(|value| value.sign().is_ge());
                about.tolerance =
                    Some(tolerance.ok_or_else(|| Error::at(json.span, "a tolerance cannot be negative"))?);
            }
            (Some(Key::Parameters), _) => {
                for member in object(json)?.iter().take(limits::PARAMETERS + 1) {
                    let default = (!matches!(member.json.value, Value::Null)).then(|| formula(&member.json));
                    sheet.parameters.push((name(member)?, default.transpose()?));
                }
            }
            (Some(Key::Let), _) => {
                sheet.definitions.extend(object(json)?.iter().map(definition).collect::<Result<Vec<_>>>()?)
            }
            (None, Value::Object(inner)) => match stated_part(member, inner)? {
                Some(found) => sheet.found.push(found),
                None if is_part_key(&member.key)
                    || (holds_tableau(inner) && keys::mistyped(&member.key).is_none()) =>
                {
                    let before = sheet.found.len();
                    read_members(
                        sheet,
                        &inner.iter().collect::<Vec<_>>(),
                        &format!("{prefix}{}.", member.key),
                        unknown,
                    )?;
                    if unknown.is_empty()
                        && !sheet.found[before..].iter().any(|found| Name::of(&found.name).is_matrix())
                    {
                        return Err(Error::at(
                            json.span,
                            format!("{} has no matrix `A`", quoted(&member.key)),
                        ));
                    }
                }
                None => return Err(keys::unknown(member)),
            },
            (None, Value::List(items)) => sheet.found.push(array(member, items, prefix)?),
            (None, Value::Text(_)) if ["method", "scheme"].contains(&&*member.key) => about.name = text(),
            (None, _) => unknown.push(member),
        }
    }
    Ok(())
}

fn array(member: &Member, items: &[Json], prefix: &str) -> Result<Found> {
    // SUNDIALS calls the embedded weights `d`.
    let key = if matches!(&*member.key, "d" | "embedded" | "embedding") { "b_embedded" } else { &member.key };
    let (name, is_matrix) = (Name::of(key), items.iter().any(|item| matches!(item.value, Value::List(_))));
    if !name.stem.is_empty() || !(name.is_matrix() || name.shape.is_some()) {
        return Err(keys::unknown(member));
    }
    let content = match name.shape {
        Some(Shape::Weights | Shape::Abscissae) => Content::Vector(row(&member.json)?),
        _ if is_matrix || items.len().isqrt().pow(2) != items.len() => Content::Matrix(matrix(&member.json)?),
        _ => Content::Vector(row(&member.json)?),
    };
    Ok(Found { name: format!("{prefix}{key}"), content, span: member.json.span })
}

/// A part with exactly the keys of the tableau file.
fn stated_part(member: &Member, inner: &[Member]) -> Result<Option<Found>> {
    let role = [Role::Implicit, Role::Explicit].into_iter().find(|role| role.name() == member.key);
    let field = |key: &str| inner.iter().find(|member| member.key == key).map(|member| &member.json);
    let is_plain = |member: &Member| {
        keys::PART_KEYS.contains(&&*member.key) && !matches!(member.json.value, Value::Null)
    };
    let Some((role, a)) = role.zip(field("A")).filter(|_| inner.iter().all(is_plain)) else {
        return Ok(None);
    };
    let vector = |key| field(key).map(row).transpose();
    let part = DraftPart {
        assumed: Vec::new(),
        a: matrix(a)?,
        b: vector("b")?,
        b_embedded: vector("b_embedded")?,
        c: vector("c")?,
        span: a.span,
    };
    Ok(Some(Found {
        name: member.key.to_string(),
        content: Content::Stated(role, part),
        span: member.json.span,
    }))
}

fn name(member: &Member) -> Result<String> {
    let name = Some(plain_name(&member.key)).filter(|name| is_name(name));
    name.ok_or_else(|| Error::at(member.key_span, format!("{} cannot be a name", quoted(&member.key))))
}

fn definition(member: &Member) -> Result<Definition> {
    Ok(Definition { name: name(member)?, value: Ok(formula(&member.json)?), span: member.key_span })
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

fn matrix(json: &Json) -> Result<Vec<Row>> {
    match list(json)? {
        rows if rows.len() > limits::STAGES + 2 => Err(too_many_stages(json.span)),
        rows => rows.iter().map(row).collect(),
    }
}

fn row(json: &Json) -> Result<Row> {
    Ok(Row { entries: list(json)?.iter().map(formula).collect::<Result<_>>()?, span: json.span })
}

fn whole(json: &Json, most: usize) -> Result<usize> {
    let value =
        formula(json).and_then(|expr| constant(&expr)).ok().and_then(|value| value.to_string().parse().ok());
    value
        .filter(|&value| value <= most)
        .ok_or_else(|| Error::at(json.span, format!("expected a whole number up to {most}")))
}

fn formula(json: &Json) -> Result<Expr> {
    let range = json.span.range().unwrap_or_default();
    let from = |start: usize| move |from, to| Span::new(start + from, start + to);
    match &json.value {
        Value::Number(text) => Expr::parse(text, from(range.start)),
        Value::Text(text) if text.contains('\\') => super::latex::formula(text, json.span),
        Value::Text(Cow::Borrowed(text)) if text.len() + 2 == range.len() => {
            Expr::parse(text, from(range.start + 1))
        }
        Value::Text(text) => Expr::parse(text, |_, _| json.span),
        _ => Err(Error::at(json.span, "expected a number, or a formula in quotes")),
    }
}
