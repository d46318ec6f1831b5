//! The diagnosis of a failed claim.

use crate::maths::TEXT;
use crate::sheet::{Sheet, unbroken};
use ierk_analysis::{Change, Check, Finding, Mistake, Suspect};
use ierk_exact::Real;

/// Without `--verbose`, no more suspects or changes than this are shown.
const FEW: usize = 4;

/// A number in full, as a decimal where that is shorter, so that it can be copied into the file.
fn number(value: &Real) -> String {
    let (exact, decimal) = (TEXT.exact(value), value.to_decimal(90));
    let is_better = decimal.len() + 2 < exact.len() && Real::from_decimal(&decimal).as_ref() == Some(value);
    unbroken(&if is_better { decimal } else { exact })
}

fn place(change: &Change) -> String {
    unbroken(&format!("{} {}", change.part.name(), change.entry))
}

fn should_be(current: &Real, suggested: &Real) -> String {
    format!("should be {}, not {}", number(suggested), number(current))
}

fn suspect(Suspect { change, also, .. }: &Suspect) -> String {
    let other =
        |other: &Change| if other.part == change.part { other.entry.to_string() } else { place(other) };
    let also = (!also.is_empty())
        .then(|| format!(" (with {})", also.iter().map(other).collect::<Vec<_>>().join(", ")));
    format!("{}{} {}", place(change), also.unwrap_or_default(), should_be(&change.current, &change.suggested))
}

fn mistake(mistake: Mistake) -> &'static str {
    match mistake {
        Mistake::Shifted => "entries stand one column off",
        Mistake::WeightRowsSwapped => "the weights and the embedded weights are swapped",
        Mistake::WeightsOfOtherPart => "each part has the other's weights",
        Mistake::WeightsNotLastRow => "the weights should be the last row",
        Mistake::WeightDifferences => "the embedded row holds differences from the weights",
        Mistake::Transposed => "the matrix is transposed (see --transpose)",
        Mistake::StoredAbscissae => "the tableau is right, but its stored c is not",
        Mistake::EntryAndAbscissae => "one entry is wrong, and so is the stored c",
        Mistake::Repeated => "one wrong number stands in several places",
        Mistake::Balanced => "an entry is wrong, and the first of its row makes up for it",
        _ => "several entries are wrong",
    }
}

pub(super) fn diagnosis(sheet: &mut Sheet, check: &Check, verbose: bool) {
    let mut labels = ["Fault"].into_iter().chain(std::iter::repeat(""));
    let mut say = |text: &str, items: Vec<String>| {
        sheet.item(labels.next().unwrap_or_default(), text);
        let shown = if verbose || items.len() == FEW + 1 { items.len() } else { items.len().min(FEW) };
        items[..shown].iter().for_each(|item| sheet.hanging("           - ", item));
        if shown < items.len() {
            sheet.item("", &format!("  and {} more; see --verbose", items.len() - shown));
        }
    };
    match &check.suspects[..] {
        [] => {}
        [only] => say(&format!("{}; then every claim holds", suspect(only)), Vec::new()),
        all => say(
            "any one of these changes makes every claim hold, likeliest first:",
            all.iter().map(suspect).collect(),
        ),
    }
    for finding in &check.diagnosis {
        let text = match finding {
            Finding::Repair { mistake: kind, changes } => {
                let line = |change: &Change| {
                    format!("{} {}", place(change), should_be(&change.current, &change.suggested))
                };
                say(
                    &format!("{}; every claim holds after these changes:", mistake(*kind)),
                    changes.iter().map(line).collect(),
                );
                continue;
            }
            Finding::Constant { name, current, suggested } => {
                format!("{name} {}; then every claim holds", should_be(current, suggested))
            }
            Finding::TooFewDigits { tolerance } => {
                format!(
                    "the coefficients may have too few digits: every claim holds with {}",
                    unbroken(&format!("--tol {}", tolerance.to_decimal(1)))
                )
            }
            Finding::Overstated { embedded, claimed, attained } => {
                let which = if *embedded { "embedded order" } else { "order" };
                format!(
                    "the {which} may simply be overstated: this is a consistent method of order {attained}, not {claimed}"
                )
            }
            Finding::NoSmallRepair => {
                "no small repair was found: no single entry, shift or swap mends it".to_owned()
            }
            _ => "the method is too large for every repair to be tried".to_owned(),
        };
        say(&text, Vec::new());
    }
}
