use super::*;
use crate::testing::{catalogued, covered_pairs, number, seeded, tableau, with_d_ei};
use ierk_tableau::Role;
use proptest::prelude::*;

fn detailed(tableau: &Tableau) -> EnergyReport {
    analyse(tableau, &Real::zero(), true)
}

/// Checks the certificate as a reader would, by multiplying out.
fn assert_certified(report: &MatrixReport) {
    let symmetric = symmetric_part(&report.matrix);
    if let Some(Ldl { lower, pivots }) = &report.ldl {
        let weighted = matrix(pivots.len(), |i, k| &lower[i][k] * &pivots[k]);
        assert_eq!(matrix(pivots.len(), |i, j| Real::dot(&weighted[i], &lower[j])), symmetric);
        let least = pivots.iter().map(Real::sign).min().unwrap();
        assert!(least.is_ge() && least.is_gt() == (report.definiteness == Definiteness::PositiveDefinite));
    } else {
        assert_eq!(report.definiteness, Definiteness::NotSemidefinite);
        assert!(certificate::quadratic_form(&symmetric, report.witness.as_ref().unwrap()).sign().is_lt());
    }
}

#[test]
fn singular_matrices_come_out_right() {
    use Definiteness::*;
    for (d_ei, expected) in [
        ("0;0,-1", NotSemidefinite),
        ("0;0,1", PositiveSemidefinite),
        ("0;1e-300,1", NotSemidefinite),
        ("0;1e-300,0", NotSemidefinite),
        ("1;2,1;2,2,1", PositiveSemidefinite),
        ("1;2,1;2,2+1e-40,1", NotSemidefinite),
        ("1;2*sqrt(2),2", PositiveSemidefinite),
        ("1;2*sqrt(2),2+1e-200", PositiveDefinite),
        ("1;2*sqrt(2),2-1e-200", NotSemidefinite),
    ] {
        let report = detailed(&with_d_ei(d_ei).tableau().unwrap()).d_ei.unwrap();
        assert_eq!(report.definiteness, expected, "{d_ei}");
        assert_certified(&report);
    }
}

#[test]
fn an_eigenvalue_below_rounding_has_its_true_size() {
    let report = detailed(&with_d_ei("1;2,1-1e-40").tableau().unwrap()).d_ei.unwrap();
    assert!((report.eigenvalues[0] / -5e-41 - 1.0).abs() < 1e-12);
}

#[test]
fn the_step_limit_is_where_definiteness_ends() {
    let limit = |tableau: Tableau| energy(&tableau, &Real::zero()).step_limit;
    assert!((limit(catalogued("ierk3-4stage").tableau().unwrap()).unwrap() - 1.864962).abs() < 1e-6);
    assert_eq!(limit(with_d_ei("-1/4").tableau().unwrap()), Some(4.0));
    assert_eq!(limit(with_d_ei("0").tableau().unwrap()), None);
    assert_eq!(limit(tableau("0;0,-1", "0;-1")), Some(0.0));
}

#[test]
fn the_stabiliser_bound_is_rounded_up() {
    let factor =
        |d_ei: &str| energy(&with_d_ei(d_ei).tableau().unwrap(), &Real::zero()).kappa_factor.unwrap();
    assert_eq!([factor("0"), factor("1/2"), factor("2;2,2")], ["1", "1/2", "0.3334"].map(number));
}

#[test]
fn every_reason_is_given() {
    let report = detailed(&tableau("1/2;0,1/2|0,1", "0;0|1/2,1/2"));
    assert!(report.appended_stage);
    let expected = [
        Reason::ImplicitFirstStage,
        Reason::ZeroSubdiagonal(2),
        Reason::RowSumsDiffer(1),
        Reason::RowSumsDiffer(2),
    ];
    assert_eq!(report.reasons, expected);
    assert_eq!(detailed(&tableau("", "0;1")).reasons, [Reason::MissingPart(Role::Implicit)]);
    assert_eq!(detailed(&tableau("0;0,0,1;0,0,1", "0;1;0,1")).reasons, [Reason::NotDiagonallyImplicit(2)]);
}

#[test]
fn row_sums_are_judged_within_the_tolerance() {
    let method = tableau("0;0,1+1e-13", "0;1");
    assert_eq!(verdict(&method, &number("1e-13")), Verdict::Stable);
    assert_eq!(verdict(&method, &number("9e-14")), Verdict::NotApplicable);
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_kernel_recursion_gives_the_matrices(pair in covered_pairs()) {
        let report = detailed(&pair);
        let Kernels { doc, implicit_differences, .. } = report.kernels.unwrap();
        let coupled = matrix(doc.len(), |k, l| {
            let terms = (l..=k).flat_map(|j| (j..=k).map(move |i| (i, j)));
            let sum = terms.fold(Real::zero(), |sum, (i, j)| sum + &doc[k][i] * &implicit_differences[i + 1][j + 1]);
            sum - Real::from(i64::from(l <= k)) + Real::ratio(i64::from(l == k), 2)
        });
        prop_assert_eq!(report.d_e.unwrap().matrix, doc);
        prop_assert_eq!(report.d_ei.unwrap().matrix, coupled);
    }

    #[test]
    fn certificates_minors_and_limits_bear_checking(pair in covered_pairs()) {
        let report = detailed(&pair);
        let [d_e, d_ei] = [report.d_e.unwrap(), report.d_ei.unwrap()];
        for d in [&d_e, &d_ei] {
            assert_certified(d);
            let floats = symmetric_part(&map(&d.matrix, Real::to_f64));
            for (k, minor) in d.leading_minors.iter().enumerate() {
                let determinant = DMatrix::from_fn(k + 1, k + 1, |i, j| floats[i][j]).determinant();
                prop_assert!((determinant - minor.to_f64()).abs() < 1e-8 * (1.0 + determinant.abs()));
            }
        }
        if let Some(limit) = report.step_limit.filter(|&limit| limit > 0.0) {
            let holds = |y: f64| {
                let sum = matrix(d_e.matrix.len(), |i, j| &d_e.matrix[i][j] + &d_ei.matrix[i][j] * Real::from_f64(y).unwrap());
                definiteness::decide(&map(&symmetric_part(&sum), |x| x.clone().into()), &Default::default()).0.is_semidefinite()
            };
            prop_assert!(holds(limit) && !holds(limit.next_up()));
        }
    }
}
