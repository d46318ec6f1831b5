//! From text to tokens. Comments, strings and continued lines follow each language's own rules.

use super::HIDDEN_CODE;
use super::token::{Kind, Token};
use crate::Language::{self, *};
use crate::among;
use ierk_family::error::{Error, Result, Span};
use ierk_family::expr::unicode::{continues_name, plain_sign, starts_name};
use ierk_family::limits;

/// The signs of more than one character, the longest first.
fn signs(language: Language) -> &'static str {
    match language {
        Matlab => ".*= ./= .^= == ~= != <= >= && || += -= *= /= ^= ++ -- .* ./ .^ .\\ .' **",
        Julia => {
            "=== !== ... .// .+= .-= .*= ./= .^= //= == != <= >= && || += -= *= /= ^= ÷= %= .= .+ .- .* ./ .^ // :: -> => <: >: |> << >>"
        }
        Python => "**= //= >>= <<= ... == != <= >= += -= *= /= %= @= &= |= ^= := ** // -> << >>",
        C => "<<= >>= ... == != <= >= && || += -= *= /= %= &= |= ^= ++ -- -> :: << >> ##",
        Fortran => "== /= <= >= => ** // ::",
        Mathematica => "=== //. ^:= == != <= >= && || += -= *= /= ++ -- := =. -> :> // /. /@ @@ ;; <| |> <>",
    }
}

struct Lexer<'t> {
    text: &'t str,
    at: usize,
    language: Language,
    tokens: Vec<Token>,
    /// Where the line starts, in Fortran's fixed form.
    card: Option<usize>,
    /// Whether a Fortran line ended in `&`.
    continued: bool,
    /// How many of Fortran's `(/` are open.
    lists: usize,
}

pub(crate) fn tokens(text: &str, language: Language, extension: &str) -> Result<Vec<Token>> {
    let card = (language == Fortran && is_fixed_form(text, extension)).then_some(0);
    let mut lexer = Lexer { text, at: 0, language, tokens: Vec::new(), card, continued: false, lists: 0 };
    let mut gap = 0;
    while let Some(first) = text[lexer.at..].chars().next() {
        let blank = lexer.blank();
        if blank > 0 {
            gap = if first == '\t' { gap / 8 * 8 + 8 } else { gap + 1 };
            lexer.at += blank;
            continue;
        }
        let (kind, word, length) = lexer.token(first);
        let span = Span::new(lexer.at, lexer.at + length);
        lexer.at += length;
        let mut token = Token { kind, text: word.into(), span, gap: std::mem::take(&mut gap), skip: 0 };
        if first != '\n' && lexer.card.is_some_and(|start| lexer.at - start > 72) {
            token = token.respelled(Kind::Bad, "text past column 72 of fixed-form Fortran");
        }
        lexer.continued &= first == '\n';
        lexer.tokens.extend((!lexer.continued).then_some(token));
        if lexer.tokens.len() > limits::CODE_TOKENS {
            let message = format!("the code has more than {} numbers, names and signs", limits::CODE_TOKENS);
            return Err(Error::new(message).with_hint("keep only the lines that define the tableau"));
        }
    }
    Ok(lexer.tokens)
}

fn is_card_comment(line: &str) -> bool {
    line.starts_with(['c', 'C', '*', '!']) || line.trim().is_empty()
}

fn continues_card(line: &str) -> bool {
    line.strip_prefix("     ")
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_graphic() && c != '0'))
}

fn is_fixed_form(text: &str, extension: &str) -> bool {
    let has_margin = |line: &str| line.chars().take(5).all(|c| matches!(c, ' ' | '\t' | '0'..='9'));
    let fits = |line: &str| {
        is_card_comment(line)
            || line.starts_with('#')
            || (has_margin(line) && !line.trim_end().ends_with('&'))
    };
    let shows =
        |line: &str| continues_card(line) || (line.starts_with(['c', 'C', '*']) && !line.contains('='));
    text.lines().all(fits)
        && text.lines().any(|line| line.starts_with("      "))
        && (among(extension, "f for f77")
            || (!among(extension, "f90 f95 f03 f08") && text.lines().any(shows)))
}

fn run(text: &str, keep: impl Fn(char) -> bool) -> usize {
    text.find(|c| !keep(c)).unwrap_or(text.len())
}

/// The length of a comment that may hold others.
fn nested(text: &str, open: &str, close: &str) -> usize {
    let (mut depth, mut at) = (0, 0);
    while let Some(c) = text[at..].chars().next() {
        let step = i32::from(text[at..].starts_with(open)) - i32::from(text[at..].starts_with(close));
        (depth, at) = (depth + step, at + if step == 0 { c.len_utf8() } else { 2 });
        if depth == 0 {
            break;
        }
    }
    at
}

/// The length of a MATLAB block comment, whose marks stand alone on their lines.
fn block_comment(text: &str) -> usize {
    let mut depth = 0;
    let is_inside = |line: &&str| {
        let was_inside = depth > 0;
        depth +=
            i32::from(among(line.trim(), "%{ #{")) - i32::from(was_inside && among(line.trim(), "%} #}"));
        was_inside || depth > 0
    };
    text.split_inclusive('\n').take_while(is_inside).map(str::len).sum()
}

impl Lexer<'_> {
    fn join_lines(&mut self) {
        while self.tokens.pop_if(|last| last.is("\n")).is_some() {}
    }

    /// The length of the blank, comment or continuation mark here.
    fn blank(&mut self) -> usize {
        let (rest, starts_line) =
            (&self.text[self.at..], self.at == 0 || self.text[..self.at].ends_with('\n'));
        let line = || run(rest, |c| c != '\n');
        self.card = self.card.map(|start| if starts_line { self.at } else { start });
        match (self.language, rest.as_bytes()) {
            (Matlab, _) if starts_line && block_comment(rest) > 0 => block_comment(rest),
            (Fortran, _) if starts_line && self.card.is_some() && is_card_comment(&rest[..line()]) => line(),
            (Fortran, _) if starts_line && self.card.is_some() && continues_card(rest) => {
                self.join_lines();
                6
            }
            (Fortran, [b'&', ..]) => {
                self.join_lines();
                self.continued = true;
                1
            }
            (Matlab, [b'.', b'.', b'.', ..]) => rest.len().min(line() + 1),
            (Julia, [b'#', b'=', ..]) => nested(rest, "#=", "=#"),
            (Mathematica, [b'(', b'*', ..]) => nested(rest, "(*", "*)"),
            (Matlab, [b'%' | b'#', ..]) | (Julia | Python, [b'#', ..]) | (Fortran, [b'!', ..]) => line(),
            (C, [b'/', b'*', ..]) => rest[2..].find("*/").map_or(rest.len(), |end| end + 4),
            (C, [b'/', b'/', ..]) => {
                let mut ends = rest.match_indices('\n').map(|(end, _)| end);
                ends.find(|&end| !rest[..end].trim_end_matches([' ', '\t']).ends_with('\\'))
                    .unwrap_or(rest.len())
            }
            (C | Python | Fortran, [b'\\', b'\n', ..]) => 2,
            _ => rest.chars().next().filter(|&c| c == '\t' || plain_sign(c) == ' ').map_or(0, char::len_utf8),
        }
    }

    fn token(&mut self, first: char) -> (Kind, String, usize) {
        let (rest, language) = (&self.text[self.at..], self.language);
        let end = self.tokens.last().filter(|last| last.ends_operand()).and_then(|last| last.span.range());
        let transposes = matches!(language, Matlab | Julia) && end.is_some_and(|last| last.end == self.at);
        let dotted = rest.strip_prefix('.').filter(|_| language == Fortran).unwrap_or_default();
        let letters = run(dotted, |c| c.is_ascii_alphabetic());
        match first {
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => {
                self.number(rest)
            }
            _ if starts_name(first) || (language == Mathematica && rest.starts_with("\\[")) => {
                self.name(rest)
            }
            '"' | '\'' if first == '"' || !transposes => self.string(rest),
            _ if among(&dotted[..letters].to_lowercase(), "true false")
                && dotted[letters..].starts_with('.') =>
            {
                (Kind::Name, dotted[..letters].to_lowercase(), letters + 2)
            }
            _ if letters > 0 && dotted[letters..].starts_with('.') => {
                (Kind::Sign, plain(&rest[..letters + 2].to_lowercase()), letters + 2)
            }
            '(' if language == Fortran
                && rest.starts_with("(/")
                && !rest[2..].starts_with([')', '=', '/']) =>
            {
                self.lists += 1;
                (Kind::Sign, "[".into(), 2)
            }
            '/' if self.lists > 0 && rest.starts_with("/)") => {
                self.lists -= 1;
                (Kind::Sign, "]".into(), 2)
            }
            _ => match signs(language).split(' ').find(|sign| rest.starts_with(sign)) {
                Some("/=") if language == Fortran => (Kind::Sign, "!=".into(), 2),
                Some("|>") if language == Mathematica => (Kind::Sign, "}".into(), 2),
                Some(sign) => (Kind::Sign, plain(sign), sign.len()),
                None if language == Fortran && first == '%' => (Kind::Sign, ".".into(), 1),
                None if language == Julia && first == '÷' => (Kind::Sign, first.into(), first.len_utf8()),
                None => (Kind::Sign, plain(&plain_sign(first).to_string()), first.len_utf8()),
            },
        }
    }

    /// A number with a point or an exponent is not an integer.
    fn number(&self, rest: &str) -> (Kind, String, usize) {
        let language = self.language;
        let grouped = |c: char| c == '_' && matches!(language, Python | Julia);
        let digits = |from: usize| from + run(&rest[from..], |c| c.is_ascii_digit() || grouped(c));
        let mut end = digits(0);
        if let Some(after) = rest[end..].strip_prefix('.') {
            let letters = run(after, |c| c.is_ascii_alphabetic());
            let is_operator = language == Fortran && letters > 0 && after[letters..].starts_with('.');
            end = if is_operator || after.starts_with('.') { end } else { digits(end + 1) };
        }
        let mut text = rest[..end].replace('_', "");
        end += if language == Mathematica && rest[end..].starts_with('`') {
            run(&rest[end..], |c| matches!(c, '`' | '.' | '0'..='9'))
        } else {
            0
        };
        let markers = ["e E d D", "e E f", "e E", "e E", "e E d D q Q", "*^"][language as usize];
        if let Some(exponent) = markers.split(' ').find_map(|marker| rest[end..].strip_prefix(marker)) {
            let from = rest.len() - exponent.len();
            let signed = from + usize::from(exponent.starts_with(['+', '-']));
            if digits(signed) > signed {
                (text, end) = (format!("{text}e{}", &rest[from..digits(signed)]), digits(signed));
            }
        }
        let suffix = &rest[end..end + run(&rest[end..], continues_name)];
        let is_radix = rest.starts_with("0x") || rest.starts_with("0b") || rest.starts_with("0o");
        let is_octal = language == C && text.len() > 1 && text.starts_with('0') && !text.contains(['.', 'e']);
        let fits = match language {
            Julia | Mathematica if !is_radix => return (Kind::Number, text, end),
            C if suffix == "_rt" && text.contains('.') => true,
            C => among(&suffix.to_lowercase(), "f l ll q") && !is_octal,
            _ => language == Fortran && suffix.starts_with('_'),
        };
        match fits || (suffix.is_empty() && !is_octal) {
            true => (Kind::Number, text, end + suffix.len()),
            false => (Kind::Bad, "a number of this kind".into(), end + suffix.len()),
        }
    }

    fn name(&self, rest: &str) -> (Kind, String, usize) {
        let (mut name, mut end) = (String::new(), 0);
        loop {
            let length = run(&rest[end..], |c| {
                continues_name(c) && (c != '_' || self.language != Mathematica || end == 0)
            });
            (name, end) = (name + &rest[end..end + length], end + length);
            let letter = rest[end..].strip_prefix("\\[").filter(|_| self.language == Mathematica);
            let Some(letter) = letter.map(|letter| &letter[..run(letter, char::is_alphabetic)]) else {
                break;
            };
            name += &letter.trim_start_matches("Curly").to_lowercase().replace("capital", "Capital");
            end += 2 + letter.len() + usize::from(rest[end + 2 + letter.len()..].starts_with(']'));
        }
        let after = &rest[end..];
        match self.language {
            Python
                if after.starts_with(['"', '\'']) && among(&name.to_lowercase(), "r u b f rb br rf fr") =>
            {
                let (kind, text, length) = self.string(after);
                match name.contains(['f', 'F']) {
                    true if may_assign(&text, '{', '}') => (Kind::Bad, HIDDEN_CODE.into(), end + length),
                    is_formatted => (kind, if is_formatted { "{}".into() } else { text }, end + length),
                }
            }
            C if name == "R"
                && let Some((mark, body)) = after.strip_prefix('"').and_then(|raw| raw.split_once('(')) =>
            {
                let length =
                    body.find(&format!("){mark}\"")).map_or(after.len(), |at| at + 2 * mark.len() + 4);
                (Kind::Text, String::new(), end + length)
            }
            Julia if after.starts_with('!') && !after.starts_with("!=") => (Kind::Name, name + "!", end + 1),
            Python if among(&name, "and or not") => (Kind::Sign, plain(&format!(".{name}.")), end),

            _ => (Kind::Name, name, end),
        }
    }

    fn string(&self, rest: &str) -> (Kind, String, usize) {
        let is_long = matches!(self.language, Python | Julia)
            && (rest.starts_with("\"\"\"") || rest.starts_with("'''"));
        let quote = &rest[..if is_long { 3 } else { 1 }];
        let spans_lines = is_long || (quote == "\"" && matches!(self.language, Julia | Mathematica));
        let doubles = matches!(self.language, Matlab | Fortran);
        let mut characters = rest.char_indices().skip(quote.len());
        while let Some((at, c)) = characters.next().filter(|&(_, c)| c != '\n' || spans_lines) {
            let closes = rest[at..].starts_with(quote);
            if if doubles { closes && rest[at + 1..].starts_with(quote) } else { c == '\\' } {
                characters.next();
            } else if closes {
                let text = &rest[quote.len()..at];
                let is_doubtful = match self.language {
                    // Octave reads on after `\"`, and MATLAB does not.
                    Matlab => quote == "\"" && (text.ends_with('\\') || text.contains("\\\"")),
                    Julia => {
                        !is_long
                            && text
                                .split('$')
                                .skip(1)
                                .any(|code| code.starts_with('(') && may_assign(code, '(', ')'))
                    }
                    _ => false,
                };
                let (kind, text) = if is_doubtful { (Kind::Bad, HIDDEN_CODE) } else { (Kind::Text, text) };
                return (kind, text.to_owned(), at + quote.len());
            }
        }
        (Kind::Bad, "a string that is never closed".into(), quote.len())
    }
}

/// Whether code between brackets in a string looks as if it changed something.
fn may_assign(text: &str, open: char, close: char) -> bool {
    let marks = if open == '{' {
        ":= .pop( .append( .reverse( .sort( .fill( .insert( .extend( .remove( .clear( out="
    } else {
        "= !"
    };
    let mut pieces = text.split(open).skip(1).map(|code| code.split(close).next().unwrap_or(code));
    pieces.any(|code| marks.split(' ').any(|mark| code.contains(mark)))
}

/// One spelling for signs that have several.
fn plain(sign: &str) -> String {
    let pairs =
        ".eq. == .ne. != .lt. < .le. <= .gt. > .ge. >= .and. && .or. || .not. ! ~= != ≤ <= ≥ >= ≠ != <| {";
    let mut words = pairs.split(' ');
    std::iter::from_fn(|| words.next().zip(words.next()))
        .find(|pair| pair.0 == sign)
        .map_or(sign, |pair| pair.1)
        .into()
}
