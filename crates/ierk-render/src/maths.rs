//! Numbers, rates and admissible sets, spelled as plain text or as LaTeX.

use crate::number::compact;
use crate::sheet::{unbroken, width};
use crate::{Cell, escape};
use ierk_analysis::{Band, Best, Boundary, End, Formula, Interval, Rate, Region, Setting, Value};
use ierk_exact::{Notation, Real};

/// Exact forms longer than this give way to decimals, except in verbose output and JSON.
const SHORT_NUMBER: usize = 16;
const SHORT_FORMULA: usize = 44;
const DIGITS: usize = 6;

/// Spells mathematics in one notation.
#[derive(Clone, Copy)]
pub struct Maths(Notation);

pub const TEXT: Maths = Maths(Notation::Text);

/// A cell that holds the same mathematics in both notations.
pub fn cell(spell: impl Fn(Maths) -> String) -> Cell {
    Cell::math(spell(TEXT).replace('\u{a0}', " "), spell(Maths(Notation::Latex)))
}

/// Whether the exact form is short enough to read.
pub fn is_short(number: &Real) -> bool {
    number.bits() < 100 && width(&number.spelled(Notation::Text)) <= SHORT_NUMBER
}

fn has_long_integer(formula: &Formula) -> bool {
    formula.to_string().split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > DIGITS + 2)
}

/// The curve's place among those named so far, from 1; a new one is added.
fn number_of(boundary: &Boundary, named: &mut Vec<Boundary>) -> usize {
    let same = |other: &Boundary| {
        other.polynomial == boundary.polynomial
            && other.root == boundary.root
            && other.formula == boundary.formula
    };
    named.iter().position(same).map(|index| index + 1).unwrap_or_else(|| {
        named.push(boundary.clone());
        named.len()
    })
}

impl Maths {
    fn is_latex(self) -> bool {
        self.0 == Notation::Latex
    }

    fn pick(self, text: &'static str, latex: &'static str) -> &'static str {
        if self.is_latex() { latex } else { text }
    }

    /// Words within mathematics.
    pub fn words(self, text: &str) -> String {
        if self.is_latex() { format!("\\mbox{{{}}}", escape::latex(text)) } else { text.to_owned() }
    }

    pub fn name(self, name: &str) -> String {
        if self.is_latex() { ierk_family::latex_name(name) } else { name.to_owned() }
    }

    pub fn exact(self, number: &Real) -> String {
        number.spelled(self.0)
    }

    /// The exact number if it is short, and a decimal otherwise.
    pub fn number(self, number: &Real) -> String {
        if is_short(number) { self.exact(number) } else { self.0.decimal(&number.to_decimal(DIGITS)) }
    }

    pub fn value(self, value: &Value) -> String {
        value
            .exact
            .as_ref()
            .map_or_else(|| self.0.decimal(&compact(value.value, DIGITS)), |exact| self.number(exact))
    }

    pub fn exact_formula(self, formula: &Formula) -> String {
        formula.spelled(self.0, |name| self.name(name))
    }

    /// The exact formula if it is short, and one with decimals otherwise.
    pub fn formula(self, formula: &Formula) -> String {
        match formula.as_constant() {
            Some(number) => self.number(number),
            None if width(&TEXT.exact_formula(formula)) <= SHORT_FORMULA && !has_long_integer(formula) => {
                self.exact_formula(formula)
            }
            None => formula.spelled_rounded(self.0, |name| self.name(name), DIGITS),
        }
    }

    /// `constant + slope · τλ̄`, where `spell` gives each coefficient.
    pub fn rate<T>(self, rate: &Rate<T>, spell: impl Fn(Self, &T) -> String) -> String {
        let (constant, slope) = (spell(self, &rate.constant), spell(self, &rate.slope));
        let mut depth = 0;
        let is_sum = spell(TEXT, &rate.slope).chars().any(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ' ' && depth == 0
        });
        let times = self.pick("\u{a0}·\u{a0}τλ̄", r"\,\tau\bar{\lambda}");
        match slope.strip_prefix('-') {
            _ if slope == "0" => constant,
            _ if is_sum => format!(
                "{constant} + {}{slope}{}{times}",
                self.pick("(", r"\left("),
                self.pick(")", r"\right)")
            ),
            Some(size) => format!("{constant} {} {size}{times}", self.pick("−", "-")),
            None => format!("{constant} + {slope}{times}"),
        }
    }

    /// An end exactly if that is short, and otherwise rounded inward; with whether what is shown is admissible.
    fn end(self, end: &End, prefer_decimals: bool) -> (String, bool) {
        let exact = end.exact.as_ref().filter(|exact| is_short(exact) && !prefer_decimals);
        match (exact, &end.inward) {
            (Some(exact), _) => (self.exact(exact), end.closed),
            (None, Some(inward)) => (self.0.decimal(inward), true),
            (None, None) => {
                (format!("{}…", compact(end.value, DIGITS)).replace('…', self.pick("…", r"\ldots")), true)
            }
        }
    }

    /// Such as `1 < x ≤ 2`, from each side's text and whether it is included.
    fn between(self, name: &str, lower: Option<(String, bool)>, upper: Option<(String, bool)>) -> String {
        let below = |closed: bool| if closed { self.pick("≤", r"\le") } else { "<" };
        let name = self.name(name);
        unbroken(&match (lower, upper) {
            (None, None) => format!("{}{name}", self.words("every ")),
            (Some(lower), Some(upper)) if lower == upper => format!("{name} = {}", lower.0),
            (Some((low, closed)), None) => {
                format!("{name} {} {low}", if closed { self.pick("≥", r"\ge") } else { ">" })
            }
            (None, Some((high, closed))) => format!("{name} {} {high}", below(closed)),
            (Some(lower), Some(upper)) => {
                format!("{} {} {name} {} {}", lower.0, below(lower.1), below(upper.1), upper.0)
            }
        })
        .replace('\u{a0}', self.pick("\u{a0}", " "))
    }

    pub fn interval(self, name: &str, interval: &Interval, prefer_decimals: bool) -> String {
        let end = |end: &Option<End>| end.as_ref().map(|end| self.end(end, prefer_decimals));
        self.between(name, end(&interval.lower), end(&interval.upper))
    }

    pub fn intervals(self, name: &str, intervals: &[Interval], prefer_decimals: bool) -> String {
        let each: Vec<String> =
            intervals.iter().map(|interval| self.interval(name, interval, prefer_decimals)).collect();
        each.join(&self.words(" or "))
    }

    /// One piece of a region. A bound with no short formula is called r1, r2, … by its place in `named`.
    pub fn region(self, names: &[String], region: &Region, named: &mut Vec<Boundary>) -> String {
        let mut side = |boundary: &Boundary| {
            let short = boundary
                .formula
                .as_ref()
                .filter(|formula| width(&TEXT.exact_formula(formula)) <= SHORT_FORMULA);
            let label = || {
                format!(
                    "{}({})",
                    self.name(&format!("r{}", number_of(boundary, named))),
                    self.name(&names[0])
                )
            };
            (short.map_or_else(label, |formula| self.exact_formula(formula)), boundary.closed)
        };
        let band = |band: &Band| {
            self.between(&names[1], band.lower.as_ref().map(&mut side), band.upper.as_ref().map(&mut side))
        };
        let bands: Vec<String> = region.second.iter().map(band).collect();
        let second =
            if bands.len() == 1 { bands.concat() } else { format!("({})", bands.join(&self.words(" or "))) };
        format!("{}{}{second}", self.interval(&names[0], &region.first, false), self.words(" and "))
    }

    fn assignments<'a>(self, pairs: impl Iterator<Item = (&'a str, String)>) -> String {
        let each: Vec<String> = pairs
            .map(|(name, value)| self.between(name, Some((value.clone(), true)), Some((value, true))))
            .collect();
        each.join(self.pick(", ", r",\ "))
    }

    pub fn settings(self, settings: &[Setting]) -> String {
        self.assignments(settings.iter().map(|setting| (setting.name.as_str(), self.number(&setting.value))))
    }

    /// The best member: exactly if that is short, and otherwise in decimals that are admissible together.
    pub fn member(self, best: &Best) -> String {
        let short = best.member.iter().all(|choice| choice.value.exact.as_ref().is_some_and(is_short));
        self.assignments(best.member.iter().map(|choice| {
            let inward = choice.inward.as_ref().filter(|_| !short).map(|inward| self.0.decimal(inward));
            (choice.name.as_str(), inward.unwrap_or_else(|| self.value(&choice.value)))
        }))
    }
}
