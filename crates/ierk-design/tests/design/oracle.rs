//! Judges results with the crates for analysis and proofs alone, and by the definitions.

use ierk_analysis::{Check, CheckOptions, Verdict, check};
use ierk_certify::{CertifyOptions, Stability, certify};
use ierk_exact::Real;
use ierk_tableau::{Family, ReadOptions, Role, read};

/// The check of the file that `family` is written as. Its claims must hold.
#[track_caller]
pub(crate) fn sound(family: &Family) -> Check {
    let reread = read("result.json", family.to_json().as_bytes(), &ReadOptions::default()).unwrap();
    let report = check(&reread, &CheckOptions::default()).unwrap();
    assert!(report.holds(), "{family:?}");
    report
}

pub(crate) fn is_certified(family: &Family, kappa: &str) -> bool {
    let mut options = CertifyOptions::default();
    options.kappa = Real::from_decimal(kappa);
    certify(family, &options).unwrap().verdict == Stability::Stable
}

/// The same check, for a method that must pass the paper's test.
#[track_caller]
pub(crate) fn stable(family: &Family) -> Check {
    let report = sound(family);
    assert!(!report.energy.within_tolerance, "{family:?}");
    assert_eq!(report.energy.verdict, Verdict::Stable, "{family:?}");
    report
}

/// Constant, slope and error norm.
pub(crate) fn measures(report: &Check) -> [f64; 3] {
    let rate = report.energy.rate.as_ref().unwrap();
    [rate.constant.to_f64(), rate.slope.to_f64(), report.order.found.error_norm.unwrap()]
}

pub(crate) fn rows(family: &Family, role: Role) -> Vec<Vec<Real>> {
    family.tableau().unwrap().part(role).unwrap().a.clone()
}

pub(crate) fn has_one_diagonal_value(family: &Family) -> bool {
    let rows = rows(family, Role::Implicit);
    (2..rows.len()).all(|row| rows[row][row] == rows[1][1])
}
