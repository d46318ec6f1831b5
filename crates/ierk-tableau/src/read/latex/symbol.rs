//! Typeset names, and the markup that means nothing.

use super::tokens::{Tex, Tokens, argument, group, letters, trimmed};
use crate::expr::unicode::{GREEK, continues_name, plain_name};

const INVISIBLE: &str = ", ; : ! > / ( ) left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr quad qquad \
    displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits small footnotesize scriptsize tiny normalsize \
    strut mathstrut bigstrut notag nonumber enspace thinspace hfill centering rm bf it allowbreak relax Tstrut Bstrut \
    noindent medskip smallskip ensuremath vline";
const FONTS: [&str; 15] = [
    "mathbf",
    "boldsymbol",
    "bm",
    "pmb",
    "mathrm",
    "mathit",
    "mathsf",
    "mathcal",
    "vec",
    "text",
    "textbf",
    "textrm",
    "textit",
    "operatorname",
    "mbox",
];

/// What follows the spacing, sizing and colouring at the start of `tokens`.
pub(super) fn visible<'t, 'a>(mut tokens: &'t Tokens<'a>) -> &'t Tokens<'a> {
    loop {
        tokens = match trimmed(tokens) {
            [(Tex::Char('$'), _), rest @ ..] => rest,
            [(Tex::Command("left" | "right"), _), (Tex::Char('.'), _), rest @ ..] => rest,
            [(Tex::Command(name), _), rest @ ..] => {
                let arguments = match *name {
                    "phantom" | "hphantom" | "vphantom" | "hspace" | "vspace" | "color" | "textcolor"
                    | "cellcolor" | "rowcolor" | "label" | "tag" | "noalign" => 1,
                    "rule" => 2,
                    _ if name.trim().is_empty() || INVISIBLE.split(' ').any(|known| known == *name) => 0,
                    _ => return trimmed(tokens),
                };
                let rest = if arguments > 0 && rest.first().is_some_and(|(next, _)| *next == Tex::Char('*')) {
                    &rest[1..]
                } else {
                    rest
                };
                let rest = group(rest, '[', ']').filter(|_| arguments > 0).map_or(rest, |(_, rest)| rest);
                (0..arguments).fold(rest, |rest, _| argument(rest).1)
            }
            tokens => return tokens,
        };
    }
}

/// A name as it is typeset: `\hat{a}_{4,3}` has the base `ahat` and the indices `4` and `3`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Symbol {
    pub(super) base: String,
    pub(super) indices: Vec<String>,
}

impl Symbol {
    /// The name without its markup.
    pub(super) fn name(&self) -> String {
        let indices = self.indices.concat().replace('-', "m").replace('+', "p");
        let joiner = if indices.starts_with(|c: char| c.is_alphabetic()) { "_" } else { "" };
        format!("{}{joiner}{indices}", self.base)
    }
}

/// `ij` and `21` as two indices each.
pub(super) fn separate(indices: &[String]) -> Vec<String> {
    match indices {
        [both] if both.len() == 2 && both.chars().all(|c| c.is_ascii_alphanumeric()) => {
            both.chars().map(String::from).collect()
        }
        _ => indices.to_vec(),
    }
}

fn greek(command: &str) -> Option<&str> {
    let letter = command.strip_prefix("var").unwrap_or(command);
    GREEK.iter().any(|known| known.eq_ignore_ascii_case(letter)).then_some(letter)
}

fn plain(tokens: &Tokens) -> String {
    let piece = |(token, _): &(Tex, _)| match *token {
        Tex::Command(command) => greek(command).unwrap_or_default().to_owned(),
        Tex::Char(c) if c.is_alphanumeric() || ",+-".contains(c) => plain_name(&c.to_string()),
        _ => String::new(),
    };
    tokens.iter().map(piece).collect()
}

/// The name that starts `tokens`, and what follows it.
pub(super) fn symbol<'t, 'a>(tokens: &'t Tokens<'a>, depth: usize) -> Option<(Symbol, &'t Tokens<'a>)> {
    let whole = |inner: &Tokens| {
        symbol(inner, depth + 1).filter(|(_, rest)| visible(rest).is_empty()).map(|(symbol, _)| symbol)
    };
    let named = |base: &str| Symbol { base: base.to_owned(), indices: Vec::new() };
    let tokens = visible(tokens);
    let (mut symbol, mut rest) = match tokens {
        _ if depth > 6 => return None,
        [(Tex::Char('{'), _), ..] => {
            group(tokens, '{', '}').and_then(|(inner, rest)| Some((whole(inner)?, rest)))?
        }
        [(Tex::Char(c), _), rest @ ..] if c.is_alphabetic() => {
            let marks = rest.iter().take_while(|(next, _)| matches!(next, Tex::Char(c) if continues_name(*c) && !c.is_ascii() && !c.is_alphabetic()));
            let (word, rest) = tokens.split_at(1 + marks.count());
            (named(&plain_name(&letters(word))), rest)
        }
        [(Tex::Command(command), _), rest @ ..] => {
            let accent = command.trim_start_matches("wide").replace("overline", "bar");
            let (inner, after) = argument(rest);
            if let Some(letter) = greek(command) {
                (named(letter), rest)
            } else if ["hat", "tilde", "bar", "check"].contains(&&*accent) {
                // `\hat\mathbf{b}` takes the font with its own argument.
                let (mut symbol, after) =
                    whole(inner).map(|symbol| (symbol, after)).or_else(|| self::symbol(rest, depth + 1))?;
                symbol.base += &accent;
                (symbol, after)
            } else if FONTS.contains(command) {
                let word = letters(inner);
                let word = Some(word.trim())
                    .filter(|word| word.starts_with(char::is_alphabetic) && word.chars().all(continues_name));
                let escaped = inner.iter().any(|(token, _)| *token == Tex::Command("_"));
                let spelled = || {
                    inner
                        .iter()
                        .map(|(token, _)| if let Tex::Char(c) = token { *c } else { '_' })
                        .collect::<String>()
                };
                (
                    whole(inner)
                        .or_else(|| word.map(|word| if escaped { named(&spelled()) } else { named(word) }))?,
                    after,
                )
            } else {
                return None;
            }
        }
        _ => return None,
    };
    loop {
        rest = match trimmed(rest) {
            [(Tex::Char('\''), _), after @ ..] => {
                symbol.base += "prime";
                after
            }
            [(Tex::Char('_'), _), after @ ..] => {
                let digits =
                    after.iter().take_while(|(token, _)| matches!(token, Tex::Char('0'..='9'))).count();
                let (index, after) = if digits > 0 { after.split_at(digits) } else { font_argument(after) };
                symbol.indices.extend(plain(index).split(',').map(str::to_owned));
                after
            }
            [(Tex::Char('^'), _), after @ ..] => {
                let (raised, after) = font_argument(after);
                let (text, word) = (letters(raised), plain(raised));
                let has = |commands: &[&str]| {
                    raised
                        .iter()
                        .any(|(token, _)| matches!(token, Tex::Command(name) if commands.contains(name)))
                };
                match text.trim() {
                    _ if word == "T" || has(&["top", "intercal"]) => {}
                    _ if text.trim() == "*" || has(&["ast", "star"]) => symbol.base += "star",
                    _ if has(&["prime"]) => symbol.base += "prime",
                    label
                        if !word.is_empty()
                            && (word.chars().all(char::is_alphabetic)
                                || (label.starts_with(['(', '['])
                                    && word.chars().all(char::is_alphanumeric)
                                    && !label.contains('/'))) =>
                    {
                        symbol.base += &format!("_{word}");
                    }
                    _ => return Some((symbol, rest)),
                }
                after
            }
            _ => return Some((symbol, rest)),
        };
    }
}

/// The argument of `_` or `^`, which may be a font command with its own argument.
fn font_argument<'t, 'a>(tokens: &'t Tokens<'a>) -> (&'t Tokens<'a>, &'t Tokens<'a>) {
    match argument(tokens) {
        ([(Tex::Command(font), _)], rest) if FONTS.contains(font) => argument(rest),
        plain => plain,
    }
}
