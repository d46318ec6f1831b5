//! The tokens of source code, without comments.

use super::Language::{self, *};
use crate::error::{Error, Result, Span};
use crate::expr::number_length;
use crate::expr::unicode::{continues_name, plain_name, plain_sign, starts_name};
use crate::limits;
use std::sync::LazyLock;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// In the file syntax, and whether its type is an integer.
    Number(String, bool),
    /// With its qualifiers, joined by points: `np.sqrt`, `table.A`.
    Name(String),
    Text(String),
    Sign(&'static str),
    Newline,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
    /// Whether space comes before it.
    pub(super) spaced: bool,
    /// The indentation of its line.
    pub(super) indent: usize,
}

/// Longer ones come first. Any other character is `?`.
const SIGNS: &str = "**= //= .// <<= >>= .*= ./= .+= .-= .^= === ** // << >> == != ~= <= >= += -= *= /= ^= %= |= &= := ++ -- && || \
    :: ;; -> => .= .* ./ .^ .+ .- .' ( ) [ ] { } , ; : = + - * / ^ ' . < > & @ # ! % ÷ √ ∈";
static SIGN_LIST: LazyLock<Vec<&str>> = LazyLock::new(|| SIGNS.split_whitespace().collect());
const ASSIGNMENTS: &str = "= := += -= *= /= ^= %= |= &= **= //= <<= >>= .= .*= ./= .+= .-= .^= ++ --";

impl Token {
    /// The name or sign; empty for any other token.
    pub(super) fn word(&self) -> &str {
        match &self.kind {
            Kind::Name(word) => word,
            Kind::Sign(word) => word,
            _ => "",
        }
    }

    pub(super) fn name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// 1 for an opening bracket, −1 for a closing one.
    pub(super) fn nesting(&self) -> i32 {
        match self.kind {
            Kind::Sign("(" | "[" | "{") => 1,
            Kind::Sign(")" | "]" | "}") => -1,
            _ => 0,
        }
    }

    pub(super) fn assigns(&self) -> bool {
        matches!(self.kind, Kind::Sign(sign) if sign.ends_with(['=', '+', '-']) && ASSIGNMENTS.split(' ').any(|known| known == sign))
    }
}

pub(super) fn span_of(tokens: &[Token]) -> Span {
    tokens.first().zip(tokens.last()).map_or(Span::NONE, |(first, last)| first.span.to(last.span))
}

/// The first token outside all brackets that `fits`.
pub(super) fn find(tokens: &[Token], fits: impl Fn(&Token) -> bool) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        let outside = depth <= 0;
        depth += token.nesting();
        outside && fits(token)
    })
}

/// Splits at a sign outside all brackets.
pub(super) fn split<'a>(tokens: &'a [Token], sign: &str) -> Vec<&'a [Token]> {
    let mut depth = 0;
    let pieces = tokens.split(|token| {
        depth += token.nesting();
        depth <= 0 && token.word() == sign
    });
    pieces.collect()
}

/// The inside of the bracket that starts `tokens`, and what follows it.
pub(super) fn bracketed(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    tokens.first().filter(|first| first.nesting() > 0)?;
    let end = 1 + find(&tokens[1..], |token| token.nesting() < 0)?;
    Some((&tokens[1..end], &tokens[end + 1..]))
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

struct Lexer<'a> {
    text: &'a str,
    language: Language,
    fixed_form: bool,
    tokens: Vec<Token>,
}

pub(super) fn tokens(text: &str, language: Language) -> Result<Vec<Token>> {
    let is_fixed = |line: &str| {
        line.trim().is_empty()
            || line.starts_with(['c', 'C', '*', '!']) && !line.contains('=')
            || line.bytes().take(5).all(|byte| byte == b' ' || byte.is_ascii_digit())
            || line.starts_with(['*', '!'])
            || line.starts_with("C ")
            || line.starts_with("c  ")
    };
    let fixed_form =
        language == Fortran && text.lines().all(|line| is_fixed(line) && !line.trim_end().ends_with('&'));
    let mut lexer = Lexer { text, language, fixed_form, tokens: Vec::new() };
    let (mut at, mut spaced, mut indent) = (0, true, text.len() - text.trim_start_matches([' ', '\t']).len());
    while at < text.len() {
        if let Some(length) = lexer.ignored(at) {
            (at, spaced) = (at + length, true);
            continue;
        }
        let (kind, length) = lexer.token(&text[at..], spaced);
        let span = Span::new(at, at + length);
        at += length;
        if kind == Kind::Newline {
            indent = text[at..].bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        }
        let starts_line = kind == Kind::Newline;
        lexer.push(Token { kind, span, spaced, indent });
        spaced = starts_line;
        if lexer.tokens.len() > limits::CODE_TOKENS {
            return Err(Error::new(format!(
                "the code holds more than {} numbers, names and signs",
                limits::CODE_TOKENS
            )));
        }
    }
    Ok(lexer.tokens)
}

impl Lexer<'_> {
    /// The length of the space, comment or line continuation at this place.
    fn ignored(&self, at: usize) -> Option<usize> {
        let rest = &self.text[at..];
        let c = rest.chars().next()?;
        let until = |end: &str| rest[2..].find(end).map_or(rest.len(), |length| length + 2 + end.len());
        let starts_line = at == 0 || self.text[..at].ends_with('\n');
        let is_remark = |line: &str| {
            line.trim().is_empty()
                || line.trim_start().starts_with('!')
                || (self.fixed_form && line.starts_with(['c', 'C', '*']))
        };
        let next_code = || {
            let skipped = rest.split_inclusive('\n').skip(1).take(100).take_while(|line| is_remark(line));
            (line_length(rest) + 1 + skipped.map(str::len).sum::<usize>()).min(rest.len())
        };
        Some(match (self.language, c) {
            _ if c != '\n' && plain_sign(c).is_whitespace() => c.len_utf8(),
            (Matlab, '%') if rest[..line_length(rest)].trim_end() == "%{" => until("%}"),
            (Julia, '#') if rest.starts_with("#=") => until("=#"),
            (C, '/') if rest.starts_with("/*") => until("*/"),
            (Mathematica, '(') if rest.starts_with("(*") => until("*)"),
            (Matlab, '%' | '#') | (Julia | Python, '#') | (Fortran, '!') => line_length(rest),
            (C, '/') if rest.starts_with("//") => line_length(rest),
            (Matlab, '.') if rest.starts_with("...") => (line_length(rest) + 1).min(rest.len()),
            (Python | C | Mathematica, '\\') if rest[1..].trim_start_matches(' ').starts_with('\n') => {
                line_length(rest) + 1
            }
            (Fortran, 'c' | 'C' | '*') if self.fixed_form && starts_line => line_length(rest),
            (Fortran, '\n') if self.fixed_form => {
                let next = rest[next_code()..].strip_prefix("     ")?;
                next.starts_with(|c: char| c.is_ascii_graphic() && c != '0').then(|| next_code() + 6)?
            }
            (Fortran, '&') => {
                let next = rest[next_code()..].trim_start_matches([' ', '\t']);
                rest.len() - next.strip_prefix('&').unwrap_or(next).len()
            }
            _ => return None,
        })
    }

    fn token(&self, rest: &str, spaced: bool) -> (Kind, usize) {
        let c = rest.chars().next().unwrap_or(' ');
        let follows_value = !spaced
            && self.tokens.last().is_some_and(|last| {
                !matches!(last.kind, Kind::Sign(_) | Kind::Newline)
                    || last.nesting() < 0
                    || last.word() == "'"
            });
        let is_transpose = matches!(self.language, Matlab | Julia | Mathematica) && follows_value;
        match c {
            '\n' => (Kind::Newline, 1),
            _ if number_length(rest, b"") > 0 => self.number(rest),
            _ if starts_name(c) || (self.language == Mathematica && rest.starts_with("\\[")) => {
                self.name(rest)
            }
            '"' => text(rest, self.language),
            '\'' if !is_transpose => text(rest, self.language),
            '(' if self.language == Fortran && rest.starts_with("(/") => (Kind::Sign("["), 2),
            '/' if self.language == Fortran && rest.starts_with("/)") => (Kind::Sign("]"), 2),
            '<' if self.language == Mathematica && rest.starts_with("<|") => (Kind::Sign("{"), 2),
            '|' if self.language == Mathematica && rest.starts_with("|>") => (Kind::Sign("}"), 2),
            _ => {
                let counts =
                    |sign: &&str| !["++", "--"].contains(sign) || matches!(self.language, C | Mathematica);
                let exact = SIGN_LIST.iter().copied().filter(|sign| rest.starts_with(sign)).find(counts);
                let typographic = || SIGN_LIST.iter().copied().find(|sign| sign.chars().eq([plain_sign(c)]));
                exact.map_or_else(
                    || (Kind::Sign(typographic().unwrap_or("?")), c.len_utf8()),
                    |sign| (Kind::Sign(sign), sign.len()),
                )
            }
        }
    }

    fn name(&self, rest: &str) -> (Kind, usize) {
        let (mut name, mut length) = (String::new(), 0);
        loop {
            let tail = &rest[length..];
            let run = tail.find(|c| !continues_name(c)).unwrap_or(tail.len());
            let named = tail.strip_prefix("\\[").filter(|_| self.language == Mathematica);
            match named.map(|tail| tail.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default())
            {
                Some(letter) => {
                    name += &letter.trim_start_matches("Curly").to_lowercase().replace("capital", "Capital");
                    length += 2 + letter.len() + usize::from(tail[2 + letter.len()..].starts_with(']'));
                }
                None if run > 0 => (name, length) = (name + &plain_name(&tail[..run]), length + run),
                None if self.language == Julia && tail.starts_with("!(") => {
                    (name, length) = (name + "!", length + 1)
                }
                None => break,
            }
        }
        (Kind::Name(if self.language == Fortran { name.to_lowercase() } else { name }), length)
    }

    fn number(&self, rest: &str) -> (Kind, usize) {
        let grouped =
            |c: char| c.is_ascii_digit() || c == '.' || (c == '_' && matches!(self.language, Julia | Python));
        let mut length = rest.find(|c| !grouped(c)).unwrap_or(rest.len());
        if let Some(second) = rest[..length].match_indices('.').nth(1) {
            length = second.0 - usize::from(rest[..second.0].ends_with('.'));
        }
        let mut digits = rest[..length].replace('_', "");
        let tail = &rest[length..];
        let tail = match self.language {
            Mathematica if tail.starts_with('`') => tail.trim_start_matches(|c: char| c == '`' || grouped(c)),
            _ => tail,
        };
        let markers: &[&str] = match self.language {
            Mathematica => &["*^"],
            Fortran | Matlab => &["e", "E", "d", "D", "q", "Q"],
            Julia => &["e", "E", "f"],
            Python | C => &["e", "E"],
        };
        let power = markers.iter().find_map(|marker| tail.strip_prefix(marker)).unwrap_or_default();
        let unsigned = power.strip_prefix(['+', '-', '−']).unwrap_or(power);
        let after = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
        let has_exponent = after.len() < unsigned.len();
        if has_exponent {
            digits += &format!("e{}", &power[..power.len() - after.len()]).replace('−', "-");
        }
        let tail = if has_exponent { after } else { tail };
        let tail = match self.language {
            C | Fortran if tail.starts_with('_') => tail.trim_start_matches(continues_name),
            C => tail.trim_start_matches(['f', 'F', 'l', 'L', 'u', 'U', 'q', 'Q']),
            _ => tail,
        };
        let integer = digits.bytes().all(|byte| byte.is_ascii_digit());
        let other_base = integer
            && digits.starts_with('0')
            && (tail.starts_with('x') || (self.language == C && digits.len() > 1));
        (if other_base { Kind::Sign("?") } else { Kind::Number(digits, integer) }, rest.len() - tail.len())
    }

    /// Adds a token, joining qualified names.
    fn push(&mut self, token: Token) {
        let joiners: &[&str] = match self.language {
            C => &[".", "->", "::"],
            Fortran => &["%"],
            Mathematica => &[],
            _ => &["."],
        };
        if let (Kind::Name(member), [.., owner, joiner]) = (&token.kind, &mut self.tokens[..])
            && joiners.contains(&joiner.word())
            && let Kind::Name(name) = &mut owner.kind
            && name.len() < 200
        {
            name.push('.');
            name.push_str(member);
            owner.span = owner.span.to(token.span);
            self.tokens.pop();
        } else {
            self.tokens.push(token);
        }
    }
}

fn text(rest: &str, language: Language) -> (Kind, usize) {
    let triple = ["\"\"\"", "'''"]
        .into_iter()
        .find(|quote| rest.starts_with(quote) && matches!(language, Python | Julia));
    let quote = triple.unwrap_or(&rest[..1]);
    let mut escaped = false;
    for (at, c) in rest.char_indices().skip(quote.len()) {
        let closes = !escaped && rest[at..].starts_with(quote);
        if closes || (c == '\n' && triple.is_none()) {
            return (Kind::Text(rest[quote.len()..at].to_owned()), at + if closes { quote.len() } else { 0 });
        }
        escaped = !escaped && c == '\\' && !matches!(language, Matlab | Fortran);
    }
    (Kind::Sign("?"), rest.len())
}
