use super::*;
use crate::testing::{catalogued, covered_pairs, number, seeded, tableau};
use proptest::prelude::*;

const RK4: &str = "0;1/2;0,1/2;0,0,1|1/6,1/3,1/3,1/6";

fn exactly(tableau: &Tableau) -> OrderReport {
    order(tableau, &OrderOptions { list_failures_to: 9, ..OrderOptions::default() })
}

#[test]
fn classical_methods_have_their_textbook_order_and_error_norm() {
    let rk4 = exactly(&tableau("", RK4));
    assert_eq!((rk4.exact, rk4.failed_count), (4, 9));
    assert!((rk4.error_norm.unwrap() - 1745f64.sqrt() / 2880.0).abs() < 1e-15);
    let gauss = "5/36,2/9-sqrt(15)/15,5/36-sqrt(15)/30;5/36+sqrt(15)/24,2/9,5/36-sqrt(15)/24;\
                 5/36+sqrt(15)/30,2/9+sqrt(15)/15,5/36|5/18,4/9,5/18";
    assert_eq!(exactly(&tableau(gauss, "")).exact, 6);
}

#[test]
fn a_tiny_residual_is_not_zero() {
    for tiny in ["1e-20", "1e-300", "1e-500"] {
        let nudged = tableau("", &RK4.replace("0,0,1|", &format!("{tiny},0,1|")));
        let report = order(&nudged, &OrderOptions::within(number("1e-12")));
        assert_eq!((report.exact, report.attained), (1, 4), "{tiny}");
        let expected = (number(tiny) / number("6")).to_f64();
        assert!(
            report.max_residual[1] > 0.0
                && (report.max_residual[1] - expected).abs() <= 1e-9 * expected + 1e-320
        );
    }
}

#[test]
fn the_tolerance_is_compared_exactly() {
    let method = tableau("", "0|1+1/3000");
    assert_eq!(order(&method, &OrderOptions::within(number("1/3000"))).attained, 1);
    assert_eq!(order(&method, &OrderOptions::within(number("1/3000-1e-200"))).attained, 0);
}

#[test]
fn different_row_sums_need_their_own_coupling_conditions() {
    // Each part has order 2 alone.
    let report = exactly(&tableau("0;0,1/2|0,1", "0;1|1/2,1/2"));
    assert_eq!(report.exact, 1);
    let failed: Vec<_> = report.failed.iter().map(|f| (f.condition.text.as_str(), f.residual)).collect();
    assert_eq!(failed, [("b̂ᵀc = 1/2", -0.25), ("bᵀĉ = 1/2", 0.5)]);
}

#[test]
fn the_conditions_are_those_of_the_papers_table() {
    let fourth = conditions(4);
    assert_eq!(fourth.iter().filter(|condition| condition.part.is_none()).count(), 10);
    for text in ["bᵀc³ = 1/4", "b̂ᵀ[c⊙(Ac)] = 1/8", "bᵀÂc² = 1/12", "b̂ᵀÂ²c = 1/24", "b̂ᵀAÂc = 1/24"]
    {
        assert!(fourth.iter().any(|condition| condition.text == text), "{text}");
    }
}

#[test]
fn the_approximate_methods_have_the_recomputed_residuals() {
    for (name, residual) in [("ierk4-a1", 1.9471e-6), ("ierk4-a2", 9.1308e-7)] {
        let report = order(&catalogued(name).tableau().unwrap(), &OrderOptions::within(number("2e-6")));
        assert_eq!((report.exact, report.attained), (2, 4));
        assert!((report.max_residual[3] / residual - 1.0).abs() < 1e-4 && report.max_residual[2] < 1e-24);
    }
}

/// Φ by the definition, with nothing shared or merged.
fn plain_weight(tableau: &Tableau, trees: &Trees, index: usize, row: Option<usize>) -> Real {
    let tree = trees.tree(index);
    let part = tableau.parts().nth(tree.colour).unwrap().1;
    let below = |j: usize| {
        trees
            .members(tree.forest)
            .fold(Real::one(), |x, child| x * plain_weight(tableau, trees, child, Some(j)))
    };
    row.map_or(&part.b, |i| &part.a[i])
        .iter()
        .enumerate()
        .fold(Real::zero(), |sum, (j, x)| sum + x * below(j))
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn the_fast_paths_agree_with_the_definition(pair in covered_pairs(), nudge in 0_u32..90, base in 0_usize..3) {
        // A nudge of any size on a method of some order takes each level of precision in turn.
        let method = [pair, catalogued("ierk3-2").tableau().unwrap(), catalogued("ierk2-2").tableau().unwrap()][base].clone();
        let method = method.map(|x| x + x * x / Real::from(7).power(nudge));
        let tolerance = number("1e-30");
        let report = order(&method, &OrderOptions { max_order: Some(4), ..OrderOptions::within(tolerance.clone()) });
        let trees = Trees::new(2, false, 4);
        let residual = |t: usize| plain_weight(&method, &trees, t, None) - Real::ratio(1, trees.tree(t).density as i64);
        let largest: Vec<Real> = (1..=4).map(|p| trees.of_order(p).map(|t| residual(t).abs()).max().unwrap()).collect();
        prop_assert_eq!(report.attained, largest.iter().take_while(|x| **x <= tolerance).count());
        for (found, exact) in report.max_residual.iter().zip(&largest) {
            prop_assert!((found - exact.to_f64()).abs() <= 1e-8 * exact.to_f64());
        }
        let squares = trees.of_order(report.attained + 1).map(|t| (residual(t).to_f64() / trees.tree(t).symmetry as f64).powi(2));
        prop_assert!((report.error_norm.unwrap() / squares.sum::<f64>().sqrt() - 1.0).abs() < 1e-7);
    }
}
