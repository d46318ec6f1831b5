use super::*;
use crate::testing::{catalogued, family, seeded, with_d_ei};
use crate::{CheckOptions, check};
use proptest::prelude::*;

fn scan(family: &Family, grids: &[&str]) -> Scan {
    Scan::new(family, grids.iter().map(|grid| grid.parse().unwrap()).collect()).unwrap()
}

/// Compares every point with `check` of that member, and gives the counts.
fn compared(scan: &Scan) -> ScanSummary {
    let mut points: Vec<ScanPoint> = Vec::new();
    let keep = |stretch: Vec<ScanPoint>, _| {
        points.extend(stretch);
        ControlFlow::Continue(())
    };
    let summary = scan.stream(|stretch: &mut Vec<ScanPoint>, point| stretch.push(point.clone()), keep);
    for (number, point) in (0..).zip(&points) {
        let mut member = scan.family.clone();
        let set = scan
            .member(number)
            .into_iter()
            .all(|setting| member.set_value(&setting.name, setting.value).is_ok());
        let report =
            check(&member, &CheckOptions::default()).ok().filter(|_| set).map(|report| report.energy);
        assert_eq!(
            point.outcome,
            report.as_ref().map_or(Outcome::Undefined, |report| report.verdict.into()),
            "{point:?}"
        );
        for (k, matrix) in
            report.into_iter().flat_map(|report| [report.d_e, report.d_ei]).flatten().enumerate()
        {
            let close = |found: f64, wanted: f64| (found - wanted).abs() <= 1e-6 * (1.0 + wanted.abs());
            assert!(close(point.smallest_eigenvalues[k], matrix.eigenvalues[0]), "{point:?}");
            assert!(
                matrix
                    .leading_minors
                    .iter()
                    .enumerate()
                    .all(|(i, minor)| close(point.leading_minors[k][i], minor.to_f64()))
            );
        }
    }
    assert_eq!(summary.admissible, scan.summary(|_| {}).admissible);
    summary
}

#[test]
fn poles_and_boundary_points_are_decided_as_check_decides_them() {
    let summary = compared(&scan(&catalogued("ierk2-1"), &["c2=0:2:9", "a33=0:2:9"]));
    // From a33 ≥ 1/(2(4·c2 − 2·c2² − 1)): 5, 6, 7, 6 and 5 points at c2 = 1/2, …, 3/2.
    assert_eq!((summary.undefined, summary.admissible), (9, 29));
    assert_eq!(summary.extent, [[0.5, 1.5], [0.5, 2.0]]);
}

#[test]
fn a_grid_finer_than_floats_still_finds_the_boundary() {
    let summary = compared(&scan(&catalogued("ierk1"), &["theta=1/2-1e-30:1/2+1e-30:21"]));
    assert_eq!((summary.admissible, summary.decided_exactly), (11, 21));
}

#[test]
fn roots_weights_and_row_sums_may_depend_on_the_parameter() {
    assert_eq!(compared(&scan(&with_d_ei("sqrt(t)-1"), &["t=-1:3:9"])).undefined, 2);
    assert_eq!(compared(&scan(&family("0;0,1|t,1-t", "0;1"), &["t=-1:1:5"])).admissible, 1);
    assert_eq!(compared(&scan(&family("0;t,1", "0;1"), &["t=-1:1:5"])).not_applicable, 4);
    assert_eq!(compared(&scan(&family("0;0,t", "0;t"), &["t=-1:1:5"])).not_applicable, 1);
    assert_eq!(compared(&scan(&with_d_ei("0;0,t/t"), &["t=-1:1:3"])).undefined, 1);
}

#[test]
fn many_chunks_add_up() {
    // 0.7173742… ≤ a55 ≤ 1.7472741… holds the points 71738 to 174727.
    let summary = scan(&catalogued("ierk3-1"), &["a55=0:2:200001"]).summary(|_| {});
    assert_eq!(summary.admissible, 174_727 - 71_738 + 1);
    assert_eq!(summary.best.unwrap().member[0].value, Real::ratio(71_738, 100_000));
}

#[test]
fn bad_grids_are_refused() {
    for text in ["t", "t=0:1", "t=1:0:5", "t=0:1:1", "t=0:1:0", "t=0:1:2.5", "t=0:1:1e30", "t=0:x:3"] {
        assert!(text.parse::<Grid>().is_err(), "{text}");
    }
    let grids = ["c2=0:1:1e5", "a33=0:1:1e5"].map(|grid| grid.parse().unwrap());
    assert!(Scan::new(&catalogued("ierk2-1"), grids.to_vec()).is_err());
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_scan_never_disagrees_with_check(c in prop::array::uniform6(-2_i64..3), slopes in prop::array::uniform6(-1_i64..2)) {
        let [a, b, d, e, f, g] = std::array::from_fn(|k| format!("{}+{}*t/3", c[k], slopes[k]));
        compared(&scan(&with_d_ei(&format!("2+t+{a};{b},2+{d};{e},{f},2+{g}")), &["t=-6:6:13"]));
    }
}
