//! How long coefficients are, and how far they may be shortened.

use ierk_analysis::{Verdict, verdict};
use ierk_exact::{Real, Ring, Rounding};
use ierk_family::Tableau;

use crate::coefficients::Coefficients;

/// Enough significant digits to tell any two doubles apart.
const DOUBLE_DIGITS: usize = 17;

/// The fewest significant digits that a stable method may be rounded to and stay stable.
///
/// Every coefficient is rounded to nearest, and D_E and D_EI are decided exactly, for the number returned and for each
/// larger one up to 17. `None` when the method is not stable or even 17 digits are too few, as for a method on the
/// boundary. The order holds only up to the rounding error.
///
/// ```
/// let tableau = ierk_tableau::catalogue::get("ierk4-a2").unwrap().tableau()?;
/// assert!(ierk_design::digits_to_keep(&tableau).is_some_and(|digits| digits > 3));
/// # Ok::<(), ierk_family::Error>(())
/// ```
pub fn digits_to_keep(tableau: &Tableau) -> Option<usize> {
    let stable = verdict(tableau, &Real::ratio(1, 1_000_000_000_000)) == Verdict::Stable;
    fewest(|digits| tableau.map(|entry| entry.round_digits(digits, Rounding::Nearest))).filter(|_| stable)
}

/// The same for a method with D_EI = 0, when only its explicit part is rounded and the other is computed from that.
pub(crate) fn explicit_digits_to_keep(method: &Coefficients<Real>) -> Option<usize> {
    fewest(|digits| {
        let entries: Vec<Real> =
            method.entries().iter().map(|x| x.round_digits(digits, Rounding::Nearest)).collect();
        let mut rounded = Coefficients::from_entries(method.stages(), &entries);
        rounded.implicit = rounded.refined_implicit();
        rounded.tableau()
    })
}

fn fewest(rounded: impl Fn(usize) -> Tableau) -> Option<usize> {
    // Rounding parts the row sums, which does not change the two matrices.
    let any_gap = Real::from(10).power(30);
    (1..=DOUBLE_DIGITS)
        .rev()
        .take_while(|&digits| verdict(&rounded(digits), &any_gap) == Verdict::Stable)
        .last()
}

/// The most digits in a row when the number is written out: those of its numerator or its denominator.
pub(crate) fn length(value: &Real) -> usize {
    value.to_string().split(|character: char| !character.is_ascii_digit()).map(str::len).max().unwrap_or(0)
}
