//! What the name of an array says about it: `A_exp`, `bhat`, `erkC`, `ARK34_Aex`, `tableau.weights`.

use crate::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Matrix,
    Weights,
    Abscissae,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Name {
    pub(crate) shape: Option<Shape>,
    pub(crate) role: Option<Role>,
    /// Hats, tildes and numbers, which tell arrays apart without saying how.
    pub(crate) mark: String,
    pub(crate) embedded: bool,
    /// Whether its letters alone say what it is, as `A` and `explicit` do, but `E` and `tableau` do not.
    pub(crate) telling: bool,
    /// The remaining words.
    pub(crate) stem: String,
}

const IMPLICIT: [&str; 10] =
    ["implicit", "impl", "imp", "im", "i", "esdirk", "sdirk", "dirk", "irk", "stiff"];
const EXPLICIT: [&str; 7] = ["explicit", "expl", "exp", "ex", "e", "erk", "nonstiff"];
const EMBEDDED: [&str; 8] = ["embedded", "embedding", "embed", "emb", "error", "err", "low", "est"];
const MARKS: [&str; 12] = ["tilde", "tild", "til", "hat", "bar", "prime", "star", "t", "h", "p", "s", "alt"];
const MATRIX: [&str; 10] =
    ["a", "aa", "aij", "matrix", "mat", "butcher", "tableau", "tableaux", "coefficients", "coeffs"];
const WEIGHTS: [&str; 7] = ["b", "bb", "bj", "w", "weights", "weight", "wts"];
const ABSCISSAE: [&str; 6] = ["c", "cc", "nodes", "abscissae", "abscissa", "abscissas"];
const FILLERS: [&str; 11] =
    ["self", "this", "obj", "rk", "part", "vec", "vector", "table", "the", "sol", "lower"];
/// Arrays that come with a method and are no part of its tableau.
const AUXILIARY: [&str; 6] = ["predictor", "interp", "dense", "extra", "mid", "diagonal"];

/// Splits at punctuation, at digits, and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for c in name.chars().take(200) {
        let joined = previous.is_alphanumeric()
            && previous.is_ascii_digit() == c.is_ascii_digit()
            && !(previous.is_lowercase() && c.is_uppercase());
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if joined => word.extend(c.to_lowercase()),
            _ => words.push(c.to_lowercase().collect()),
        }
        previous = c;
    }
    words
}

fn shape_of(word: &str) -> Option<Shape> {
    let lists: [(&[&str], Shape); 3] =
        [(&MATRIX, Shape::Matrix), (&WEIGHTS, Shape::Weights), (&ABSCISSAE, Shape::Abscissae)];
    lists.into_iter().find_map(|(words, shape)| words.contains(&word).then_some(shape))
}

fn affixes() -> impl Iterator<Item = &'static str> {
    IMPLICIT.into_iter().chain(EXPLICIT).chain(EMBEDDED).chain(MARKS).chain(["rk", "vec", "mat"])
}

/// Splits text that is nothing but at most `most` affixes.
fn affixes_of(text: &str, most: usize) -> Option<Vec<&'static str>> {
    match (text, most) {
        ("", _) => Some(Vec::new()),
        (_, 0) => None,
        _ => affixes()
            .find_map(|affix| Some([vec![affix], affixes_of(text.strip_prefix(affix)?, most - 1)?].concat())),
    }
}

/// The shape and affixes of a word such as `bhat`, `aex` or `tildea`.
fn compound(word: &str) -> Option<(Shape, Vec<&'static str>)> {
    if let Some(shape) = shape_of(word) {
        return Some((shape, Vec::new()));
    }
    [("a", Shape::Matrix), ("b", Shape::Weights), ("c", Shape::Abscissae)].into_iter().find_map(
        |(letter, shape)| {
            // Two single letters, or one in front, would match ordinary words such as `bit` and `pc`.
            let after = word
                .strip_prefix(letter)
                .and_then(|rest| affixes_of(rest, if rest.len() > 3 { 2 } else { 1 }));
            let before = || {
                word.strip_suffix(letter).filter(|rest| rest.len() > 1).and_then(|rest| affixes_of(rest, 1))
            };
            Some((shape, after.or_else(before)?))
        },
    )
}

impl Name {
    pub(crate) fn of(name: &str) -> Self {
        let words = words(name);
        let is_auxiliary = words.last().is_some_and(|last| AUXILIARY.contains(&last.as_str()))
            || words.iter().any(|word| word == "interpolation");
        if words.len() > 1 && is_auxiliary {
            return Self { stem: words.concat(), ..Self::default() };
        }
        let candidates = || {
            words
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, word)| *word != "bar")
                .filter_map(|(k, word)| Some((k, compound(word)?)))
        };
        // In `butcher_b` and `b_coeffs` the letter decides.
        let is_generic = |k: usize| MATRIX[3..].contains(&words[k].as_str());
        let key = candidates().find(|&(k, _)| !is_generic(k)).or_else(|| candidates().next());
        let mut parsed = Self { shape: key.as_ref().map(|(_, (shape, _))| *shape), ..Self::default() };
        parsed.telling = key.as_ref().is_some_and(|&(k, _)| !is_generic(k)) || role_in_title(name).is_some();
        for (k, word) in words.iter().enumerate() {
            match &key {
                Some((at, (_, affixes))) if *at == k => affixes.iter().for_each(|affix| parsed.add(affix)),
                Some((at, _))
                    if *at + 1 == k && word.len() == 1 && word.starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    parsed.mark += word
                }
                _ => parsed.add(word),
            }
        }
        parsed
    }

    fn add(&mut self, word: &str) {
        match word {
            _ if IMPLICIT.contains(&word) => self.role = Some(Role::Implicit),
            _ if EXPLICIT.contains(&word) => self.role = Some(Role::Explicit),
            _ if EMBEDDED.contains(&word) => self.embedded = true,
            _ if MARKS.contains(&word) => self.mark += &word[..1],
            _ if FILLERS.contains(&word) || MATRIX[3..].contains(&word) => {}
            _ => self.stem += word,
        }
    }

    /// Whether it names a coefficient matrix: `Ae`, or just `explicit`.
    pub(crate) fn is_matrix(&self) -> bool {
        !self.embedded && self.shape.map_or(self.telling, |shape| shape == Shape::Matrix)
    }
}

/// The role that a title states in so many words, if it states just one.
pub(crate) fn role_in_title(title: &str) -> Option<Role> {
    let words = words(title);
    let has = |list: &[&str]| words.iter().any(|word| word.len() > 2 && list.contains(&word.as_str()));
    match (has(&IMPLICIT), has(&EXPLICIT)) {
        (true, false) => Some(Role::Implicit),
        (false, true) => Some(Role::Explicit),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_shape_role_and_mark() {
        let (implicit, explicit) = (Some(Role::Implicit), Some(Role::Explicit));
        for (name, shape, role, mark, stem) in [
            ("A_exp", Some(Shape::Matrix), explicit, "", ""),
            ("AI", Some(Shape::Matrix), implicit, "", ""),
            ("bimplicit", Some(Shape::Weights), implicit, "", ""),
            ("erkC", Some(Shape::Abscissae), explicit, "", ""),
            ("tildeA", Some(Shape::Matrix), None, "t", ""),
            ("bt", Some(Shape::Weights), None, "t", ""),
            ("b2", Some(Shape::Weights), None, "2", ""),
            ("ARK34_Aex", Some(Shape::Matrix), explicit, "", "ark34"),
            ("this.butcher_b", Some(Shape::Weights), None, "", ""),
            ("amat", Some(Shape::Matrix), None, "", ""),
            ("bvec", Some(Shape::Weights), None, "", ""),
            ("bhatvec", Some(Shape::Weights), None, "h", ""),
            ("alpha", None, None, "", "alpha"),
            ("bit", None, None, "", "bit"),
        ] {
            let got = Name::of(name);
            assert_eq!((got.shape, got.role, &*got.mark, &*got.stem), (shape, role, mark, stem), "{name}");
        }
    }
}
