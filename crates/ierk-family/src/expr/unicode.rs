//! The typographic spellings of signs, digits and names.

/// The names of the small Greek letters, in the order of their code points.
pub const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu",
    "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The ASCII sign that a typographic one stands for; any other character as it is.
pub fn plain_sign(c: char) -> char {
    match c {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' => '*',
        '÷' | '⁄' | '∕' => '/',
        '\u{ff01}'..='\u{ff5e}' => char::from((c as u32 - 0xfee0) as u8),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ' ',
        _ if c != '\n' && c != '\t' && c.is_whitespace() => ' ',
        _ => c,
    }
}

/// The digit or minus sign that a superscript stands for.
pub fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
        .chars()
        .zip("0123456789-".chars())
        .find_map(|(raised, plain)| (raised == c).then_some(plain))
}

/// The numerator and denominator of a character such as `½`.
pub fn vulgar_fraction(c: char) -> Option<(u32, u32)> {
    let mut all = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞".chars().zip("121323143415253545165618385878".as_bytes().chunks(2));
    all.find(|&(known, _)| known == c).map(|(_, pair)| (u32::from(pair[0] - b'0'), u32::from(pair[1] - b'0')))
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || matches!(c, '₀'..='₉' | '\u{302}'..='\u{305}')
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name) && !text.eq_ignore_ascii_case("sqrt")
}

/// A name without its typography: `â₄₃` is `ahat43`, and `γ` is `gamma`.
pub fn plain_name(name: &str) -> String {
    let mut plain = String::new();
    for c in name.chars() {
        match c {
            _ if c.is_ascii() => plain.push(c),
            'α'..='ω' => plain += GREEK[c as usize - 'α' as usize],
            'Α'..='Ω' => {
                let small = GREEK[c as usize - 'Α' as usize];
                plain += &(small[..1].to_uppercase() + &small[1..]);
            }
            '₀'..='₉' => plain.push(char::from(b'0' + (c as u32 - '₀' as u32) as u8)),
            _ => plain += spelled_out(c).unwrap_or(c.encode_utf8(&mut [0; 4])),
        }
    }
    plain
}

fn spelled_out(c: char) -> Option<&'static str> {
    Some(match c {
        'ϵ' => "epsilon",
        'ϑ' => "theta",
        'ϕ' => "phi",
        'µ' => "mu",
        '\u{302}' => "hat",
        '\u{303}' => "tilde",
        '\u{304}' | '\u{305}' => "bar",
        'â' => "ahat",
        'Â' => "Ahat",
        'ĉ' => "chat",
        'ã' => "atilde",
        'Ã' => "Atilde",
        'ā' => "abar",
        'Ā' => "Abar",
        'ᵢ' | 'ᴵ' => "_i",
        'ₑ' | 'ᴱ' => "_e",
        _ => return None,
    })
}
