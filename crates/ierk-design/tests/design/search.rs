use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use ierk_design::{Designed, FinishOptions, Measures, Outcome, Request, Search, Structure};
use ierk_exact::{Real, Ring};
use ierk_tableau::Role;

use crate::oracle::{has_one_diagonal_value, measures, rows, stable};

pub(crate) fn searched(request: &Request, starts: Range<u64>) -> Search {
    let mut search = Search::new(request.clone()).unwrap();
    search.run(starts);
    search
}

#[track_caller]
pub(crate) fn designed(request: &Request, starts: u64) -> Designed {
    match searched(request, 0..starts).outcome(&FinishOptions::default()) {
        Outcome::Found { best } => *best,
        other => panic!("{other:?} for {request:?}"),
    }
}

fn structured(order: usize, stages: usize, structures: &[Structure]) -> Request {
    let mut request = Request::new(order, stages);
    request.structures = structures.to_vec();
    request
}

#[test]
fn each_order_holds_exactly_and_the_next_fails() {
    for (order, stages) in [(1, 2), (2, 3), (2, 4), (3, 5), (3, 6), (4, 7), (4, 8)] {
        let best = designed(&Request::new(order, stages), 4).method;
        let report = stable(&best.family);
        assert_eq!(
            (report.order.found.exact, report.order.found.attained, report.stages),
            (order, order, stages)
        );
        assert!((measures(&report)[2] - best.error_norm).abs() < 1e-12);
    }
}

#[test]
fn a_square_root_serves_where_no_fractions_exist() {
    // These structures leave 2γ² − 4γ + 1 = 0 for the diagonal value, and only the larger root is stable.
    let best = designed(&structured(2, 3, &[Structure::Sdirk, Structure::Radau]), 16).method;
    assert_eq!(stable(&best.family).order.found.exact, 2);
    let gamma = Real::one() + Real::ratio(1, 2).sqrt().unwrap();
    assert_eq!(rows(&best.family, Role::Implicit)[2][2], gamma);
}

#[test]
fn order_five_is_refined_past_forty_digits() {
    let report = stable(&designed(&Request::new(5, 12), 1).method.family);
    assert_eq!(report.order.found.attained, 5);
    assert!(report.order.found.max_residual[..5].iter().all(|&residual| residual < 1e-40));
}

#[test]
fn the_least_constant_of_order_two_in_three_stages_is_the_root_of_two() {
    // The constant is c + 1/(2c) for every such method.
    let mut request = Request::new(2, 3);
    request.weights = Measures { constant: 1.0, slope: 0.0, error_norm: 0.0 };
    assert!((searched(&request, 0..2).best()[0].measures.constant - 2_f64.sqrt()).abs() < 1e-7);
}

#[test]
fn the_constant_goes_to_its_target() {
    // In 3 stages it is c + 1/(2c), which takes every value from √2 up.
    let mut request = Request::new(2, 3);
    (request.weights, request.target_constant) =
        (Measures { constant: 1.0, slope: 0.0, error_norm: 0.0 }, 1.6);
    assert!((searched(&request, 0..2).best()[0].measures.constant - 1.6).abs() < 1e-4);
}

#[test]
fn structures_hold_exactly_alone_and_together() {
    use Structure::{Radau, Refined, Sdirk};
    let cases: [(_, _, &[_]); 6] = [
        (4, 7, &[Sdirk]),
        (3, 5, &[Radau]),
        (2, 4, &[Refined]),
        (3, 6, &[Sdirk, Radau]),
        (3, 8, &[Sdirk, Refined]),
        (1, 2, &[Refined]),
    ];
    for (order, stages, structures) in cases {
        let family = designed(&structured(order, stages, structures), 4).method.family;
        let report = stable(&family);
        assert_eq!(report.order.found.exact, order);
        assert!(has_one_diagonal_value(&family) || !structures.contains(&Sdirk));
        assert_eq!(
            rows(&family, Role::Implicit).iter().all(|row| row[0].is_zero()),
            structures.contains(&Radau)
        );
        assert_eq!(
            report.energy.d_ei.unwrap().matrix.concat().iter().all(Real::is_zero),
            structures.contains(&Refined)
        );
    }
}

#[test]
fn bounds_and_caps_hold_where_the_free_optimum_breaks_them() {
    let kept = |request: &Request| {
        let family = designed(request, 12).method.family;
        let (report, tableau) = (stable(&family), family.tableau().unwrap());
        let c: Vec<f64> =
            tableau.part(Role::Explicit).unwrap().abscissae()[1..].iter().map(Real::to_f64).collect();
        let largest =
            tableau.parts().flat_map(|(_, part)| part.a.concat()).map(|entry| entry.abs()).max().unwrap();
        let [constant, slope, error_norm] = measures(&report);
        let matrices = [report.energy.d_e.unwrap(), report.energy.d_ei.unwrap()];
        [
            c.iter().all(|&c| c >= 0.45),
            c.iter().all(|&c| c <= 1.0),
            largest <= Real::ratio(3, 4),
            matrices.iter().all(|matrix| matrix.eigenvalues[0] >= 0.02),
            constant <= 1.7,
            slope <= 0.15,
            error_norm <= 0.2,
        ]
    };
    assert_eq!(kept(&Request::new(3, 5)), [false; 7]);
    let limits: [fn(&mut Request); 7] = [
        |request| request.min_abscissa = 0.45,
        |request| request.max_abscissa = 1.0,
        |request| request.max_coefficient = 0.75,
        |request| request.margin = 0.02,
        |request| request.caps.constant = Some(1.7),
        |request| request.caps.slope = Some(0.15),
        |request| request.caps.error_norm = Some(0.2),
    ];
    for (index, limit) in limits.iter().enumerate() {
        let mut request = Request::new(3, 5);
        limit(&mut request);
        assert!(kept(&request)[index], "{request:?}");
    }
}

#[test]
fn threads_parts_and_interruptions_do_not_change_the_result() {
    let mut request = Request::new(3, 5);
    (request.vary_weights, request.seed) = (true, 11);
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let whole = on(1).install(|| searched(&request, 0..40));
    assert!(whole.front().len() > 5);
    assert_eq!(on(3).install(|| searched(&request, 0..40)), whole);

    let reread = |search: &Search| Search::from_checkpoint(&search.to_checkpoint()).unwrap();
    let mut merged = reread(&searched(&request, 25..40));
    merged.merge(&reread(&searched(&request, 0..25))).unwrap();
    assert_eq!(merged, whole);
    assert!(merged.merge(&searched(&request, 39..41)).unwrap_err().to_string().contains("start 39"));

    let (mut stopped, stop) = (Search::new(request.clone()).unwrap(), AtomicBool::new(false));
    let watch = |search: &Search| stop.store(search.starts() >= 7, Ordering::Relaxed);
    on(2).install(|| stopped.run_watched(0..40, || stop.load(Ordering::Relaxed), watch));
    assert!((7..40).contains(&stopped.starts()));
    let mut resumed = reread(&stopped);
    resumed.run(0..40);
    assert_eq!(resumed, whole);

    request.seed = 12;
    assert_ne!(searched(&request, 0..40).front(), whole.front());
    assert!(merged.merge(&searched(&request, 40..41)).unwrap_err().to_string().contains("seed"));
}

#[test]
fn the_impossible_is_told_from_the_unfound() {
    let outcome = |request: Request| searched(&request, 0..8).outcome(&FinishOptions::default());
    for request in
        [Request::new(3, 4), Request::new(4, 4), structured(1, 5, &[Structure::Radau, Structure::Refined])]
    {
        assert_eq!(searched(&request, 0..8).converged(), 0);
        assert!(matches!(outcome(request), Outcome::Impossible { .. }));
    }
    assert!(matches!(outcome(Request::new(4, 6)), Outcome::NothingFound));
}

#[test]
fn a_checkpoint_of_the_first_release_still_gives_its_method() {
    let text = include_str!("checkpoint-1.json");
    let mut search = Search::from_checkpoint(text).unwrap();
    search.run(0..5);
    assert_eq!((search.starts(), search.request().order), (5, 2));
    let Outcome::Found { best } = search.outcome(&FinishOptions::default()) else { panic!("no method") };
    assert_eq!(stable(&best.method.family).order.found.exact, 2);

    let damages = [
        ("checkpoint\":1", "checkpoint\":2", "version 2"),
        ("\"stages\":3", "\"stages\":4", "damaged"),
        ("\"stages\":3", "\"stages\":0", "damaged"),
        ("[[0,3]]", "[[3,0]]", "damaged"),
        ("\"best\"", "\"worst\"", "missing field"),
    ];
    for (sound, damaged, message) in damages {
        let error = Search::from_checkpoint(&text.replace(sound, damaged)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
