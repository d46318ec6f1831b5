//! The names and conventions of particular libraries.

use crate::Role;
use crate::error::{Error, Span};
use crate::expr::Expr;
use crate::family::draft::Row;
use crate::read::gather::names::{Name, Shape, role_in_title};
use crate::read::gather::{Content, Estimator, Found, Sheet};
use ierk_source::{Content as Value, INHERITED};

/// Where the first name is present, these are other names for ours.
const DIALECTS: [(&str, &[(&str, &str)]); 6] = [
    // torchdiffeq
    ("c_sol", &[("beta", "A"), ("alpha", "c"), ("c_sol", "b"), ("c_error", "b_error")]),
    // OrdinaryDiffEq.jl
    ("α", &[("α", "b")]),
    ("αEEst", &[("αEEst", "b_embedded")]),
    // MagIC assembles the step from these.
    ("butcher_ass_imp", &[("butcher_ass_imp", "b_imp"), ("butcher_ass_exp", "b_exp")]),
    // SciPy
    ("E", &[("E", "b_error")]),
    // SUNDIALS
    ("d", &[("d", "b_embedded")]),
];

fn last(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn is_zero(found: &Found) -> bool {
    match &found.content {
        Content::Vector(row) => row.entries.iter().all(Expr::is_zero),
        Content::Matrix(rows) => rows.iter().flat_map(|row| &row.entries).all(Expr::is_zero),
        _ => false,
    }
}

/// `context` names the base classes, or the function that takes the arrays.
pub(super) fn translate(sheet: &mut Sheet, context: &str, variables: &[(String, Value, Span)]) {
    rename(sheet);
    // SUNDIALS starts from zeros, and OrdinaryDiffEq.jl passes zeros for a part that a method lacks.
    let is_room = |found: &Found| {
        found.name.ends_with(".c") || found.name.ends_with(".b_embedded") || context == "ESDIRKIMEXTableau"
    };
    let has_several_stages = |found: &Found| {
        !matches!(&found.content, Content::Vector(row) if row.entries.len() == 1)
            || context == "ESDIRKIMEXTableau"
    };
    sheet.found.retain(|found| !(is_zero(found) && is_room(found) && has_several_stages(found)));
    if context.ends_with("Register") || context.ends_with("_Create") {
        let stages = variables.iter().find_map(|(name, value, _)| match value {
            Value::Number(_, whole) if name == "s" => usize::try_from((*whole)?).ok(),
            _ => None,
        });
        sheet.found.iter_mut().for_each(|found| take_stages(found, stages));
    }
    if context == "TSARKIMEXRegister" {
        share_petsc_weights(sheet);
    }
    if role_in_title(context) == Some(Role::Explicit) {
        unshift(sheet);
    }
    inherit(sheet);
}

/// The last row must not stand in for the weights of a lone matrix, if a base class in another file may hold them.
fn inherit(sheet: &mut Sheet) {
    let is_square = |found: &Found| match &found.content {
        Content::Matrix(rows) => rows.iter().any(|row| row.entries.len() == rows.len()),
        _ => false,
    };
    let has_weights = sheet.found.iter().any(|found| Name::of(&found.name).shape == Some(Shape::Weights));
    if !has_weights && sheet.found.iter().filter(|found| is_square(found)).count() == 1 {
        sheet
            .found
            .iter_mut()
            .filter(|found| found.name == INHERITED)
            .for_each(|found| found.name = "b".into());
    }
}

fn rename(sheet: &mut Sheet) {
    let estimator = Estimator::new(sheet);
    let has_weights = sheet.found.iter().any(|found| matches!(last(&found.name), "b" | "B"));
    let fits = |found: &Found| match (last(&found.name), &found.content) {
        ("α", Content::Vector(_) | Content::Unknown { .. }) => !has_weights,
        ("E", Content::Vector(row)) => has_weights && estimator.sum(&row.entries).abs() < 0.5,
        ("d", _) => found.name.contains('.'),
        (name, _) => name != "α" && name != "E",
    };
    let present = |key: &str| sheet.found.iter().any(|found| last(&found.name) == key && fits(found));
    let pairs: Vec<_> =
        DIALECTS.iter().filter(|(key, _)| present(key)).flat_map(|(_, pairs)| *pairs).collect();
    for found in &mut sheet.found {
        if let Some((theirs, ours)) = pairs.iter().find(|(theirs, _)| *theirs == last(&found.name)) {
            found.name = format!("{}{ours}", &found.name[..found.name.len() - theirs.len()]);
        }
    }
}

/// A C library reads as many entries as it is told to, whatever the array holds.
fn take_stages(found: &mut Found, stages: Option<usize>) {
    let (Content::Vector(row), shape) = (&mut found.content, Name::of(&found.name).shape) else { return };
    let Some(stages) = stages.filter(|&stages| stages < 1 << 16) else { return };
    let needed = if shape == Some(Shape::Matrix) { stages * stages } else { stages };
    if row.entries.len() < needed {
        let error = Error::at(found.span, format!("{stages} stages need more entries than this array has"));
        found.content = Content::Unknown { error, whole: false };
    } else {
        row.entries.truncate(needed);
    }
}

/// PETSc's arrays, without the call that registers them.
pub(super) fn petsc_excerpt(sheet: &mut Sheet) {
    let names =
        [("At", "A_implicit"), ("A", "A_explicit"), ("bt", "b_implicit"), ("bembedt", "b_implicit_embedded")];
    let has = |name: &str| sheet.found.iter().any(|found| found.name == name);
    if has("A") && has("At") && !has("b") && !has("bembed") {
        for found in &mut sheet.found {
            found.name =
                names.iter().find(|pair| pair.0 == found.name).map_or(&*found.name, |pair| pair.1).into();
        }
        share_petsc_weights(sheet);
    }
}

/// Without explicit weights PETSc takes the implicit ones, and without those the last implicit row.
fn share_petsc_weights(sheet: &mut Sheet) {
    let find = |sheet: &Sheet, name: &str| sheet.found.iter().position(|found| found.name == name);
    let last_row = find(sheet, "A_implicit").and_then(|at| match &sheet.found[at].content {
        Content::Matrix(rows) => rows.last().cloned(),
        Content::Vector(Row { entries, span }) => {
            Some(super::row(entries[entries.len() - entries.len().isqrt()..].to_vec(), *span))
        }
        _ => None,
    });
    if let (None, Some(row)) = (find(sheet, "b_implicit"), last_row) {
        sheet.found.push(Found { name: "b_implicit".into(), span: row.span, content: Content::Vector(row) });
        sheet.assumed.push("NULL weights are the last row of the implicit matrix, as in PETSc".into());
    }
    for (from, to) in [("b_implicit", "b_explicit"), ("b_implicit_embedded", "b_explicit_embedded")] {
        if let (Some(at), None, Some(_)) = (find(sheet, from), find(sheet, to), find(sheet, "A_explicit")) {
            sheet.found.push(Found { name: to.into(), ..sheet.found[at].clone() });
        }
    }
}

/// Gusto's explicit methods hold the rows from the second on, and then the weights, in one square matrix.
fn unshift(sheet: &mut Sheet) {
    if sheet.found.iter().any(|found| Name::of(&found.name).shape == Some(Shape::Weights)) {
        return;
    }
    for found in sheet.found.iter_mut().filter(|found| Name::of(&found.name).is_matrix()) {
        let Content::Matrix(rows) = &mut found.content else { continue };
        let is_square = rows.iter().all(|row| row.entries.len() == rows.len());
        if is_square && rows.first().is_some_and(|first| !first.entries[0].is_zero()) {
            rows.insert(0, Row { entries: vec![Expr::zero(); rows.len()], span: found.span });
            sheet.assumed.push("the first row of zeros is left out, since the class is explicit".into());
        }
    }
}
