//! Embedded weights.

use ierk_design::{EmbedOptions, Embedded, embed};
use ierk_exact::Real;
use ierk_tableau::{Family, ReadOptions, Role, catalogue, read};

use crate::oracle::sound;

fn weights(family: &Family, order: Option<usize>) -> Option<Embedded> {
    let mut options = EmbedOptions::default();
    options.order = order;
    embed(family, &options).unwrap().embedded
}

fn explicit(rows: &str, b: &str) -> Family {
    let text = format!(r#"{{"explicit": {{"A": {rows}, "b": {b}}}}}"#);
    read("method.json", text.as_bytes(), &ReadOptions::default()).unwrap()
}

/// The estimate for one step of u′ = λu from u = 1, with z = λτ in the implicit part.
fn estimate(family: &Family, z: &Real) -> f64 {
    let tableau = family.tableau().unwrap();
    let (part, mut stages) = (tableau.part(Role::Implicit).unwrap(), Vec::<Real>::new());
    for (index, row) in part.a.iter().enumerate() {
        let known = row.iter().zip(&stages).fold(Real::from(1), |sum, (a, u)| sum + z * a * u);
        stages.push(known / (Real::from(1) - z * &row[index]));
    }
    let terms = part.b.iter().zip(part.b_embedded.as_ref().unwrap()).zip(&stages);
    terms.fold(Real::from(0), |sum, ((b, lower), u)| sum + z * (b - lower) * u).to_f64()
}

#[test]
fn every_catalogue_method_keeps_its_step_and_gets_weights_of_a_lower_order() {
    for name in catalogue::names() {
        let family = catalogue::get(name).unwrap();
        let result = embed(&family, &EmbedOptions::default()).unwrap();
        let Some(found) = result.embedded else {
            assert_eq!(result.order, 1, "{name}");
            continue;
        };
        assert!(found.order < result.order && found.error_norm > 1e-4, "{name}");
        assert_eq!(found.family.embedded_order(), Some(found.order), "{name}");
        sound(&found.family);
        let [old, new] = [&family, &found.family].map(|family| family.tableau().unwrap());
        assert!(old.parts().zip(new.parts()).all(|((_, x), (_, y))| x.a == y.a && x.b == y.b), "{name}");
    }
}

#[test]
fn the_stiff_limit_is_that_of_a_very_stiff_step() {
    for name in ["ars443", "ierk3-2", "es4-8"] {
        let found = weights(&catalogue::get(name).unwrap(), None).unwrap();
        let stiff = estimate(&found.family, &Real::from(-1_000_000_000_000_i64));
        assert!(
            (stiff.abs() - found.stiff_estimate.unwrap().abs()).abs() < 1e-6 && stiff.abs() < 1.05,
            "{name}"
        );
    }
}

#[test]
fn the_classical_method_has_weights_of_order_two_and_none_of_three() {
    let rk4 = explicit("[[0], [0.5], [0, 0.5], [0, 0, 1]]", r#"["1/6", "1/3", "1/3", "1/6"]"#);
    assert_eq!(weights(&rk4, None).unwrap().order, 2);
    assert_eq!(weights(&rk4, Some(1)).unwrap().order, 1);
    assert!(weights(&rk4, Some(3)).is_none());
}

#[test]
fn the_measures_of_heuns_method_are_those_found_by_hand() {
    // Weights (1/2 + d, 1/2 − d) miss the one tree of order 2 by d. Heun's error terms are 1/12 and −1/6.
    let found = weights(&explicit("[[0], [1]]", "[0.5, 0.5]"), None).unwrap();
    let tableau = found.family.tableau().unwrap();
    let d = tableau.part(Role::Explicit).unwrap().b_embedded.as_ref().unwrap()[0].to_f64() - 0.5;
    let next = f64::hypot(1.0 / 12.0 - d / 2.0, 1.0 / 6.0);
    let expected = [d.abs(), next / d.abs(), 0.5, f64::hypot(1.0 / 12.0, 1.0 / 6.0) / d.abs()];
    let measures = [found.error_norm, found.b, found.c, found.e];
    assert!(measures.iter().zip(expected).all(|(x, y)| (x - y).abs() < 1e-12), "{measures:?}");
}
