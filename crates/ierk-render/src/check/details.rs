//! What `check --verbose` adds: matrices, certificates and formulas.

use crate::maths::TEXT;
use crate::number::compact;
use crate::range::order_for_every_value;
use crate::sheet::Sheet;
use ierk_analysis::{Check, FamilyReport, MatrixReport};
use ierk_exact::{Notation, Poly, Real};

/// The lower triangle.
fn triangle<T>(matrix: &[Vec<T>], spell: impl Fn(&T) -> String) -> Vec<Vec<String>> {
    matrix.iter().enumerate().map(|(i, row)| row[..=i].iter().map(&spell).collect()).collect()
}

fn exact(number: &Real) -> String {
    TEXT.exact(number)
}

fn matrix(sheet: &mut Sheet, name: &str, report: &MatrixReport) {
    sheet.section(name);
    sheet.matrix("the matrix, lower triangle", &triangle(&report.matrix, exact));
    sheet.matrix(
        "leading minors of its symmetric part S",
        &[report.leading_minors.iter().map(exact).collect()],
    );
    sheet.matrix(
        "eigenvalues of S, in floats",
        &[report.eigenvalues.iter().map(|&value| compact(value, 6)).collect()],
    );
    if let Some(ldl) = &report.ldl {
        sheet.matrix("certificate S = L·diag(d)·Lᵀ with d ≥ 0; L", &triangle(&ldl.lower, exact));
        sheet.matrix("d", &[ldl.pivots.iter().map(exact).collect()]);
    }
    if let (Some(witness), Some(value)) = (&report.witness, &report.witness_value) {
        sheet.matrix(
            &format!("certificate xᵀDx = {} < 0; x", exact(value)),
            &[witness.iter().map(exact).collect()],
        );
    }
}

fn family(sheet: &mut Sheet, names: &[String], family: &FamilyReport) {
    sheet.section(&format!("The family: {}", order_for_every_value(family.order, names)));
    let Some(formulas) = &family.formulas else {
        return sheet.hanging(
            "  ",
            "no formulas: D_E and D_EI do not exist, or are too large until --set fixes a parameter",
        );
    };
    for (name, formulas) in [("D_E", &formulas.d_e), ("D_EI", &formulas.d_ei)] {
        sheet.matrix(
            &format!("{name}, lower triangle"),
            &triangle(&formulas.matrix, |entry| TEXT.exact_formula(entry)),
        );
        let minors = formulas.leading_minors.iter().map(|minor| TEXT.exact_formula(minor)).collect();
        sheet.matrix(&format!("leading minors of S({name})"), &[minors]);
    }
    sheet.hanging("  rate  ", &TEXT.rate(&formulas.rate, |maths, formula| maths.exact_formula(formula)));
}

pub(super) fn all(sheet: &mut Sheet, check: &Check) {
    for part in &check.parts {
        sheet.section(&format!("Stability function R = P/Q of the {} part", part.part.name()));
        for (name, all) in
            [("P", &part.stability_function.numerator), ("Q", &part.stability_function.denominator)]
        {
            let poly = Poly::from_coefficients(0, all.iter().cloned().map(Poly::from).collect());
            sheet.hanging(&format!("  {name}(z) = "), &poly.spelled(Notation::Text, &["z".to_owned()]));
        }
    }
    if let Some(kernels) = &check.energy.kernels {
        sheet.section("Difference tableaux and DOC kernels, lower triangles");
        sheet.matrix("implicit rows minus the row above", &triangle(&kernels.implicit_differences, exact));
        sheet.matrix("explicit rows minus the row above", &triangle(&kernels.explicit_differences, exact));
        sheet.matrix("DOC kernels θ", &triangle(&kernels.doc, exact));
    }
    for (name, report) in [("D_E", &check.energy.d_e), ("D_EI", &check.energy.d_ei)] {
        report.iter().for_each(|report| matrix(sheet, name, report));
    }
    if let Some(rate) = &check.energy.rate {
        sheet.verbatim("");
        sheet.item("Rate", &TEXT.rate(rate, |maths, number| maths.exact(number)));
    }
    let names: Vec<String> = check.parameters.iter().map(|setting| setting.name.clone()).collect();
    match &check.family {
        Some(report) => family(sheet, &names, report),
        None if names.is_empty() => {}
        None => sheet
            .section("The family has no formulas: its entries are not rational functions within the limits."),
    }
}
