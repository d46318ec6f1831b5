//! The claims made for the designed methods of the catalogue.

use ierk_analysis::{Verdict, verdict};
use ierk_design::digits_to_keep;
use ierk_exact::{Real, Rounding};
use ierk_tableau::{Family, catalogue};

use crate::oracle::{has_one_diagonal_value, is_certified, measures, sound, stable};

fn method(name: &str) -> Family {
    catalogue::get(name).unwrap()
}

#[test]
fn the_fourth_order_methods_are_exact_and_within_their_bounds() {
    let claims = [
        ("es4-7", 7, [1.85, 0.37, 0.19]),
        ("es4-7-sdirk", 7, [2.7, 0.65, 0.09]),
        ("es4-8", 8, [3.1, 0.15, 0.06]),
    ];
    for (name, stages, bounds) in claims {
        let report = stable(&method(name));
        assert_eq!((report.order.found.exact, report.stages), (4, stages), "{name}");
        assert!(measures(&report).iter().zip(bounds).all(|(value, bound)| *value <= bound), "{name}");
    }
    assert!(has_one_diagonal_value(&method("es4-7-sdirk")) && !has_one_diagonal_value(&method("es4-7")));
}

#[test]
fn es4_7_beats_the_papers_best_fourth_order_method_on_all_three() {
    let [own, papers] = ["es4-7", "ierk4-a2"].map(|name| measures(&stable(&method(name))));
    assert!(own.iter().zip(papers).all(|(own, papers)| *own < papers));
}

#[test]
fn es3_7_unit_has_the_ideal_rate() {
    let report = stable(&method("es3-7-unit"));
    let rate = report.energy.rate.unwrap();
    assert_eq!(
        (report.order.found.exact, report.stages, rate.constant, rate.slope),
        (3, 7, 1.into(), 0.into())
    );
}

#[test]
fn es5_has_order_five_to_forty_digits() {
    let report = stable(&method("es5"));
    assert!(
        report.stages <= 12 && report.order.found.max_residual[..5].iter().all(|&residual| residual < 1e-40)
    );
    assert!(measures(&report).iter().zip([2.78, 0.8, 0.2]).all(|(value, bound)| *value <= bound));
}

#[test]
fn the_exact_methods_have_fractions_of_at_most_forty_digits() {
    for name in ["es4-7", "es4-7-sdirk", "es4-8", "es3-7-unit"] {
        let file = method(name).to_json();
        assert!(
            file.split(|character: char| !character.is_ascii_digit()).all(|digits| digits.len() <= 40),
            "{name}"
        );
    }
}

#[test]
fn each_file_says_how_many_digits_to_keep_and_one_fewer_is_too_few() {
    for name in ["es4-7", "es4-7-sdirk", "es4-8", "es5"] {
        let (family, tableau) = (method(name), method(name).tableau().unwrap());
        let digits = digits_to_keep(&tableau).unwrap();
        assert!(family.note().unwrap().contains(&format!(" {digits} or more")), "{name}");
        let rounded =
            |digits| verdict(&tableau.map(|x| x.round_digits(digits, Rounding::Nearest)), &Real::from(1));
        assert_eq!(
            [rounded(digits - 1), rounded(digits)],
            [Verdict::NotSemidefinite, Verdict::Stable],
            "{name}"
        );
    }
    assert_eq!(digits_to_keep(&method("es3-7-unit").tableau().unwrap()), None);
    assert_eq!(digits_to_keep(&method("ierk3-4stage").tableau().unwrap()), None);
}

#[test]
fn the_certified_methods_are_within_their_bounds() {
    let claims = [
        ("ec3-5", 3, 5, 0.12, 3.4),
        ("ec4-7", 4, 7, 0.1, 7.0),
        ("ec4-7-sdirk", 4, 7, 0.05, 4.4),
        ("ec4-8", 4, 8, 0.02, 12.0),
        ("ec5", 5, 12, 0.02, 15.0),
    ];
    for (name, order, stages, error_norm, reach) in claims {
        let (family, report) = (method(name), sound(&method(name)));
        let found = &report.order.found;
        assert_eq!(
            (found.attained, report.stages, family.embedded_order()),
            (order, stages, Some(order - 1))
        );
        assert!(found.exact == order || found.max_residual[..5].iter().all(|&x| x < 1e-40), "{name}");
        assert!(found.error_norm.unwrap() <= error_norm && report.energy.reach.unwrap() >= reach, "{name}");
        assert!(is_certified(&family, "1"), "{name}");
        assert_eq!(has_one_diagonal_value(&family), name.ends_with("sdirk"));
    }
}
