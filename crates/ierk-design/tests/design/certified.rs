//! Searches and fits among all methods with a certificate.

use ierk_analysis::Verdict;
use ierk_design::{FinishOptions, FitOptions, Outcome, Request, Search, Structure, fit};
use ierk_exact::Ring;
use ierk_tableau::{Role, catalogue};

use crate::oracle::{has_one_diagonal_value, is_certified, rows, sound};
use crate::search::{designed, searched};

fn at(kappa: f64, order: usize, stages: usize) -> Request {
    let mut request = Request::new(order, stages);
    request.kappa = Some(kappa);
    request
}

#[test]
fn results_are_exact_and_certified_with_embedded_weights() {
    for (kappa, order, stages) in [("1", 2, 3), ("0.6", 3, 5), ("3", 3, 5), ("1", 4, 7)] {
        let family = designed(&at(kappa.parse().unwrap(), order, stages), 2).method.family;
        let report = sound(&family);
        assert_eq!((report.order.found.exact, family.embedded_order()), (order, Some(order - 1)));
        assert!(is_certified(&family, kappa), "{family:?}");
    }
}

#[test]
fn an_optimum_uses_its_whole_stabiliser_and_fails_the_papers_test() {
    let family = designed(&at(2.0, 3, 5), 4).method.family;
    assert_eq!([is_certified(&family, "2"), is_certified(&family, "1.5")], [true, false]);
    assert_eq!(sound(&family).energy.verdict, Verdict::NotSemidefinite);
}

#[test]
fn the_least_reach_and_the_caps_hold_where_the_free_optimum_breaks_them() {
    let measured = |request: &Request| {
        let report = sound(&designed(request, 12).method.family);
        (report.energy.reach.unwrap(), report.order.found.error_norm.unwrap())
    };
    let mut request = at(1.0, 3, 5);
    request.reach_weight = Some(0.0);
    assert!(measured(&request).0 < 3.0);
    request.min_reach = Some(3.0);
    assert!((3.0..3.1).contains(&measured(&request).0));

    (request.reach_weight, request.min_reach) = (Some(20.0), None);
    assert!(measured(&request).1 > 0.15);
    request.caps.error_norm = Some(0.15);
    assert!(measured(&request).1 <= 0.15);
}

#[test]
fn structures_hold_exactly() {
    let structured = |structure, order, stages| {
        let mut request = at(1.0, order, stages);
        request.structures = vec![structure];
        let family = designed(&request, 4).method.family;
        assert!(is_certified(&family, "1") && sound(&family).order.found.exact == order);
        family
    };
    assert!(has_one_diagonal_value(&structured(Structure::Sdirk, 3, 5)));
    assert!(rows(&structured(Structure::Radau, 3, 5), Role::Implicit).iter().all(|row| row[0].is_zero()));
    let refined = sound(&structured(Structure::Refined, 2, 4));
    assert!(refined.energy.d_ei.unwrap().matrix.concat().iter().all(Ring::is_zero));
}

#[test]
fn parts_merge_into_a_front_on_which_reach_costs_error() {
    let mut request = at(1.0, 3, 5);
    request.vary_weights = true;
    let whole = searched(&request, 0..10);
    let mut merged = Search::from_checkpoint(&searched(&request, 4..10).to_checkpoint()).unwrap();
    merged.merge(&searched(&request, 0..4)).unwrap();
    assert_eq!(merged, whole);
    assert!(whole.front().len() > 2);
    assert!(
        whole.front().is_sorted_by(|x, y| x.measures.error_norm < y.measures.error_norm && x.reach < y.reach)
    );
    request.kappa = Some(2.0);
    assert!(merged.merge(&searched(&request, 10..11)).unwrap_err().to_string().contains("kappa"));
}

#[test]
fn the_impossible_is_told_from_the_unfound() {
    let outcome = |request: Request| searched(&request, 0..4).outcome(&FinishOptions::default());
    assert!(matches!(outcome(at(1.0, 4, 6)), Outcome::NothingFound));
    assert!(matches!(outcome(at(1.0, 4, 4)), Outcome::Impossible { .. }));
    assert!(matches!(outcome(at(100.0, 3, 4)), Outcome::Impossible { .. }));
}

#[test]
fn a_fit_moves_only_a_method_that_needs_more_than_the_stabiliser() {
    // ARS(4,4,3) is stable from 3.5·ℓ on.
    let change = |kappa: &str| {
        let mut options = FitOptions::new(3);
        (options.kappa, options.exact) = (kappa.parse().ok(), true);
        let result = fit(&catalogue::get("ars443").unwrap(), &options).unwrap();
        let family = result.after.unwrap().family;
        assert!(result.reached && is_certified(&family, kappa) && sound(&family).order.found.exact == 3);
        result.largest_change.unwrap()
    };
    let [none, small, large] = ["4", "3", "1"].map(change);
    assert!(none == 0.0 && none < small && small < 0.1 && small < large, "{small} {large}");
}
