//! Keeps a user's text as text in each output format.

/// The text on one line, without characters that would steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
        .collect()
}

pub fn markdown(text: &str) -> String {
    let characters: Vec<char> = printable(text).chars().collect();
    let is_word = |index: usize| characters.get(index).is_some_and(|c| c.is_alphanumeric());
    let mut escaped = String::new();
    for (index, &character) in characters.iter().enumerate() {
        let inside_word = index > 0 && is_word(index - 1) && is_word(index + 1);
        if r"\`*[]<>|&~$".contains(character) || (character == '_' && !inside_word) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// A CSV field, quoted where its characters require it.
pub fn csv(text: &str) -> String {
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

/// A CSV field that no spreadsheet evaluates as a formula.
pub fn csv_text(text: &str) -> String {
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number;
    if is_formula { csv(&format!("'{text}")) } else { csv(text) }
}

/// Text that pdflatex sets without any package. A character that it lacks is shown by its code point.
pub fn latex(text: &str) -> String {
    let mut escaped = String::new();
    let text = printable(text);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let math = latex_symbol(character);
        if let Some(mark) = characters.next_if(|c| matches!(c, '\u{302}'..='\u{304}')) {
            let accent = ["hat", "tilde", "bar"][mark as usize - 0x302];
            let base = math.unwrap_or_else(|| format!(r"\mbox{{{}}}", latex_letter(character)));
            escaped += &format!(r"$\{accent}{{{base}}}$");
        } else if let Some(math) = math {
            escaped += &format!("${math}$");
        } else {
            escaped += &latex_letter(character);
            if character == '-' && characters.peek() == Some(&'-') {
                escaped += "{}";
            }
        }
    }
    escaped
}

fn latex_letter(character: char) -> String {
    match character {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{character}"),
        // After the `\\` that ends a row, these would be read as its options.
        '[' | ']' | '*' => format!("{{{character}}}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '`' => r"\`{}".into(),
        '"' => r#"\texttt{"}"#.into(),
        '\u{a0}' => "~".into(),
        ' '..='}' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' => character.into(),
        'À'..='ž' if !"ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character) => {
            character.into()
        }
        _ => format!("{{[}}U+{:04X}{{]}}", character as u32),
    }
}

/// The math-mode spelling of a character that has no text-mode one.
fn latex_symbol(character: char) -> Option<String> {
    const SMALL_GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda
        \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
    const CAPITAL_GREEK: &str = r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega";
    const SYMBOLS: &str = r"|| << >> −- ≤\le ≥\ge ≠\ne ≈\approx ∞\infty ·\cdot ×\times ÷\div ±\pm √\surd ∪\cup
        ∈\in ∅\emptyset →\to ∂\partial µ\mu ϵ\epsilon ϑ\vartheta ϕ\phi ℓ\ell";
    let nth =
        |names: &'static str, first: char| names.split_whitespace().nth(character as usize - first as usize);
    match character {
        'α'..='ω' => nth(SMALL_GREEK, 'α').map(str::to_owned),
        'Α'..='Ω' => nth(CAPITAL_GREEK, 'Α').map(str::to_owned),
        '₀'..='₉' => Some(format!("_{}", character as u32 - '₀' as u32)),
        _ => match "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == character) {
            Some(digit) => Some(format!("^{digit}")),
            None => {
                SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(character)).map(str::to_owned)
            }
        },
    }
}
