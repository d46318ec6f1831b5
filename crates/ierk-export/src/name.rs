//! The identifier that a file defines.

use ierk_family::Error;
use ierk_family::error::quoted;

const LONGEST: usize = 60;
/// The keywords of Python, and the names that the Python files use.
const TAKEN: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield \
    Any ClassVar RungeKuttaIMEX diffrax eqx float int jnp np optx range super tuple";

/// The name that was asked for, or else one made from the method's.
pub(crate) fn identifier(asked: Option<&str>, method: &str) -> Result<String, Error> {
    match asked {
        None => Ok(made_from(&method.to_lowercase())),
        Some(name) if is_usable(name) => Ok(name.to_owned()),
        Some(name) => Err(Error::new(format!("{} cannot name a function or a class", quoted(name)))
            .with_hint(format!("take a letter and then letters, digits or _, such as {}", made_from(name)))),
    }
}

fn is_usable(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.len() <= LONGEST
        && !TAKEN.split_whitespace().any(|taken| taken == name)
}

fn made_from(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("_");
    if !is_usable(&name[..name.len().min(LONGEST)]) {
        name = format!("imex_{name}");
    }
    name.truncate(LONGEST);
    name.trim_end_matches('_').to_owned()
}
