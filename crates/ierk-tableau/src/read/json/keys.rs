//! The keys of a JSON file that hold no coefficients, with their other common spellings.

use super::syntax::Member;
use crate::error::{Error, closest, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Key {
    Schema,
    Name,
    Source,
    Note,
    Command,
    Order,
    EmbeddedOrder,
    Tolerance,
    Parameters,
    Let,
    /// It describes the method and cannot change it.
    Ignored,
}

/// The keys of the tableau file.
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
pub(super) const PART_KEYS: [&str; 4] = ["A", "b", "b_embedded", "c"];

const DESCRIPTIVE: &str = "description desc comment comments notes remark remarks info meta metadata tag tags type kind \
    family class category keywords year date version url link doi arxiv journal bib bibtex license licence id s stages \
    nstages numstages nbstages numberofstages stagecount stageorder stability properties fsal stifflyaccurate lstable \
    astable ssp sspcoefficient cfl p q shortname longname alias aliases";

pub(super) fn key(key: &str) -> Option<Key> {
    Some(match &*key.replace(['_', '-', ' '], "").to_lowercase() {
        "schema" if key == "schema" => Key::Schema,
        "name" | "label" | "title" | "methodname" => Key::Name,
        "source" | "reference" | "references" | "ref" | "citation" | "author" | "authors" | "paper" => {
            Key::Source
        }
        "note" => Key::Note,
        "command" => Key::Command,
        "order" | "accuracy" | "orderofaccuracy" => Key::Order,
        "embeddedorder" | "orderembedded" | "embeddingorder" | "errororder" => Key::EmbeddedOrder,
        "tolerance" | "tol" => Key::Tolerance,
        "parameters" | "params" => Key::Parameters,
        "let" | "constants" | "definitions" | "where" | "variables" => Key::Let,
        bare if DESCRIPTIVE.split_whitespace().any(|known| known == bare) => Key::Ignored,
        _ if ["_", "$", "#", "//", "x-"].iter().any(|prefix| key.starts_with(prefix)) => Key::Ignored,
        _ => return None,
    })
}

/// The key of the tableau file that this one is most likely a slip for.
pub(super) fn mistyped(key: &str) -> Option<&'static str> {
    closest(key, KEYS.into_iter().chain(PART_KEYS))
}

pub(super) fn unknown(member: &Member) -> Error {
    let hint = match mistyped(&member.key) {
        Some(key) if key == member.key => {
            let error = Error::at(member.json.span, format!("`{key}` holds the wrong kind of value"));
            return error
                .with_hint(r#"a part looks like "explicit": {"A": [["0"], ["1"]], "b": ["1/2", "1/2"]}"#);
        }
        Some(key) => format!("did you mean `{key}`?"),
        None => {
            "a part has `A`, `b`, `b_embedded` and `c`; start a key with `_` to have it ignored".to_owned()
        }
    };
    Error::at(member.key_span, format!("unknown key {}", quoted(&member.key))).with_hint(hint)
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::Value;

    #[test]
    fn the_schema_lists_the_keys_and_limits_of_the_reader() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../schema/tableau.schema.json");
        let schema: Value = serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let keys =
            |object: &Value| object["properties"].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
        assert_eq!(keys(&schema), KEYS);
        assert_eq!(keys(&schema["$defs"]["part"]), PART_KEYS);
        assert!(KEYS[..10].iter().all(|known| key(known).is_some_and(|key| key != Key::Ignored)));
        assert_eq!(schema["properties"]["schema"]["const"], crate::write::json::SCHEMA);
        assert_eq!(schema["$defs"]["order"]["maximum"], crate::limits::ORDER);
        assert_eq!(schema["$defs"]["row"]["maxItems"], crate::limits::STAGES);
        assert_eq!(schema["$defs"]["part"]["properties"]["A"]["maxItems"], crate::limits::STAGES);
    }
}
