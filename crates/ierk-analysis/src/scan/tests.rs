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
    assert_eq!(essence(&summary), essence(&scan.summary(|_| {})));
    summary
}

/// All that must not depend on whether points were decided one by one or in blocks.
fn essence(summary: &ScanSummary) -> String {
    let counts = [summary.admissible, summary.not_semidefinite, summary.not_applicable, summary.undefined];
    format!("{counts:?} {:?} {:?}", summary.extent, summary.best.as_ref().map(|best| &best.member))
}

fn assert_blocks_agree_with_points(scan: &Scan) {
    let mut reported = 0;
    let by_blocks = scan.summary(|points| reported += points);
    let by_points = scan.stream(|(), _| {}, |(), _| ControlFlow::Continue(()));
    assert_eq!((essence(&by_blocks), reported), (essence(&by_points), scan.points()));
}

#[test]
fn blocks_agree_with_points_at_poles_ties_and_narrow_gaps() {
    assert_blocks_agree_with_points(&scan(&catalogued("ierk2-1"), &["c2=-1:2:151", "a33=0:2:201"]));
    assert_blocks_agree_with_points(&scan(&catalogued("ierk2-1"), &["a33=0:2:21", "c2=0:2:401"]));
    let five = with_d_ei("1+p*q;r/(3+s),1-t*p");
    assert_blocks_agree_with_points(&scan(
        &five,
        &["p=-2:2:7", "q=-1:1:6", "r=-4:4:9", "s=-3:1:5", "t=0:1:8"],
    ));
    let entries = ["(t-1/2)^2-1e-9", "1;s,1+t-t", "1/(s-t);0,1+s*t", "sqrt(s);t,1/(1+t)", "1+s+t;s*t,1-s-t"];
    for lower in entries.map(|lower| format!("0*s+0*t+{lower}")) {
        assert_blocks_agree_with_points(&scan(&with_d_ei(&lower), &["s=-1:1:41", "t=-1:1:81"]));
    }
}

#[test]
fn a_cut_leaves_the_points_on_its_root_to_exact_arithmetic() {
    let counted = |lower: &str, grids: &[&str]| {
        let summary = scan(&with_d_ei(lower), grids).summary(|_| {});
        (summary.admissible, summary.decided_exactly)
    };
    // A triangle with its diagonal, from either side and along either axis.
    for lower in ["s-t", "t-s", "1-s-t", "s+t-1"] {
        assert_eq!(counted(lower, &["s=0:1:101", "t=0:1:101"]), (101 * 102 / 2, 101), "{lower}");
    }
    assert_eq!(counted("s-t-1e-11", &["s=0:1:101", "t=0:1:101"]), (100 * 101 / 2, 0));
    // A simplex: C(10 + 4, 4) points, of which C(10 + 3, 3) are on its face.
    assert_eq!(counted("1-p-q-r-s", &["p=0:1:11", "q=0:1:11", "r=0:1:11", "s=0:1:11"]), (1001, 286));
    // Gauss's circle of radius 100, with 20 points on it.
    assert_eq!(counted("1-s^2-t^2", &["s=-1:1:201", "t=-1:1:201"]), (31_417, 20));
}

#[test]
fn a_zero_of_an_early_pivot_needs_no_exact_arithmetic() {
    // The first pivot vanishes on the diagonal of the grid, where the determinant is negative.
    let summary = scan(&with_d_ei("s-t;4,1"), &["s=0:1:101", "t=0:1:101"]).summary(|_| {});
    assert_eq!((summary.not_semidefinite, summary.decided_exactly), (101 * 101, 0));
}

#[test]
fn numbers_with_the_same_float_are_not_confused() {
    let summary = compared(&scan(&with_d_ei("t*(1/3)-t*(1/3+1e-40)"), &["t=-1:1:5"]));
    assert_eq!(summary.admissible, 3);
}

#[test]
fn a_long_tape_decides_as_a_short_one() {
    // t times a matrix with a dominant diagonal is semi-definite exactly when t ≥ 0.
    let row = |i: usize| (0..i).map(|j| format!("t/{},", 1 + i + j * j)).collect::<String>() + "9*t";
    let rows: Vec<String> = (0..36).map(row).collect();
    let long = scan(&with_d_ei(&rows.join(";")), &["t=-1:1:6"]);
    assert!(long.program.tape.is_long());
    assert_blocks_agree_with_points(&long);
    assert_eq!(long.summary(|_| {}).admissible, 3);
}

#[test]
fn a_billion_points_take_few_blocks() {
    let summary = scan(&catalogued("ierk1"), &["theta=0:1:1e9"]).summary(|_| {});
    assert_eq!(summary.admissible, 500_000_000);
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

    #[test]
    fn blocks_never_disagree_with_points(c in prop::array::uniform9(-3_i64..4)) {
        let [a, b, d] = std::array::from_fn(|k| format!("{}/2+{}*s*t/3+{}*(s-t)/3", c[3 * k], c[3 * k + 1], c[3 * k + 2]));
        assert_blocks_agree_with_points(&scan(&with_d_ei(&format!("2+s+{a};{b},2+t+{d}")), &["s=-3:3:50", "t=-2:2:50"]));
    }
}
