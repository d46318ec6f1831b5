//! Lines such as `% order: 3`, which carry in any format what the tableau file has keys for.

use crate::error::Span;
use crate::expr::Expr;
use crate::expr::unicode::{is_name, plain_name};
use crate::family::draft::Draft;
use crate::{limits, parse_number};

const KEYS: [&str; 9] =
    ["format", "name", "source", "note", "command", "order", "embedded_order", "tolerance", "parameters"];

/// The key and value of a header line. Outside a comment it counts only if `bare` lines do.
pub(crate) fn field(line: &str, bare: bool) -> Option<(&'static str, &str)> {
    let line = line.trim();
    let content = line.trim_start_matches(['%', '#', '/', '*', '!', '(', ' ']);
    let (key, value) =
        content.split_once(':').filter(|(key, _)| key.len() < 20 && (bare || content.len() < line.len()))?;
    let key = KEYS.into_iter().find(|known| key.replace(' ', "_").eq_ignore_ascii_case(known))?;
    Some((key, value.trim_end_matches("*/").trim_end_matches("*)").trim()))
}

/// Fills in what the header says. A value that is not of its key's kind is a remark, and a key that repeats is too.
pub(crate) fn apply(draft: &mut Draft, text: &str, bare: bool) {
    let fields: Vec<(&str, &str)> = text.lines().filter_map(|line| field(line, bare)).collect();
    let once = |key: &str| {
        let mut values = fields.iter().filter(|&&(known, _)| known == key).map(|&(_, value)| value);
        values.next().filter(|value| !value.is_empty() && values.next().is_none())
    };
    let words = |key| once(key).map(|value| serde_json::from_str(value).unwrap_or_else(|_| value.to_owned()));
    let order = |key| once(key)?.parse().ok().filter(|&order| order <= limits::ORDER);
    let about = &mut draft.about;
    about.name = words("name").or(about.name.take());
    (about.source, about.note, about.command) = (words("source"), words("note"), words("command"));
    about.order = about.order.or(order("order"));
    about.embedded_order = about.embedded_order.or(order("embedded_order"));
    about.tolerance =
        once("tolerance").and_then(|value| parse_number(value).ok()).filter(|value| value.sign().is_ge());

    let used = draft.used_names();
    let declared = once("parameters").unwrap_or_default().split(',').take(limits::PARAMETERS + 1);
    for (name, default) in declared.map(|item| item.split_once('=').unwrap_or((item, ""))) {
        let name = plain_name(name.trim());
        let stated = Expr::parse(default, |_, _| Span::NONE).ok().filter(|expr| expr.names().is_empty());
        let assigned =
            draft.definitions.iter().position(|(known, expr)| *known == name && expr.names().is_empty());
        // Code must assign a parameter to run, and then that value is the default.
        let default = assigned.map(|index| draft.definitions.remove(index).1).or(stated);
        let is_taken = draft.definitions.iter().any(|(known, _)| *known == name);
        if is_name(&name) && !is_taken && (default.is_some() || used.contains(&name)) {
            draft.parameters.retain(|(known, _)| *known != name);
            draft.parameters.push((name, default));
        }
    }
}
