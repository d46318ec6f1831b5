//! Refuses a tableau whose exact analysis would not end in reasonable time.

use crate::Error;
use ierk_exact::Real;
use ierk_family::Tableau;

/// In products of machine words: several minutes.
const MAX_WORK: f64 = 4e10;

/// Elimination takes about s³/6 products of minors, and a minor is as long as all rows together once each is
/// cleared of fractions. Each square root doubles that length and the number of terms.
pub(crate) fn require_tractable(tableau: &Tableau) -> Result<(), Error> {
    let rows = || tableau.parts().flat_map(|(_, part)| &part.a);
    let terms = 2_f64.powi(Real::count_radicals(rows().flatten()) as i32);
    let products = (tableau.stages() as f64).powi(3) / 6.0 * terms * terms;
    let mut words = 0.0;
    for row in rows() {
        let longest = row.iter().map(Real::bits).max().unwrap_or(0) as f64 / (2.0 * terms);
        words += terms * longest.max(Real::common_denominator(row).bits() as f64) / 64.0;
        if products * words.powf(1.6) > MAX_WORK {
            let error = Error::new(
                "the stages, digits and square roots together are past the limit for exact analysis",
            );
            return Err(error.with_hint("`ierk convert --digits 17` gives each row one short denominator"));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use ierk_exact::Ring;
    use ierk_family::Part;

    #[test]
    fn many_stages_and_many_digits_are_each_allowed_but_not_both() {
        let method = |stages: usize, digits: u32| {
            let entry = Real::one() / Real::from(10).power(digits);
            Tableau::new(Some(Part::from_rows(vec![vec![entry; stages]; stages])), None).unwrap()
        };
        assert!(require_tractable(&method(128, 17)).is_ok() && require_tractable(&method(16, 5000)).is_ok());
        assert!(require_tractable(&method(128, 1000)).is_err());
    }
}
