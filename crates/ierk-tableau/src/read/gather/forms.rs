//! Other ways to store a method, turned into a matrix and weights.

use super::estimate::{Estimator, near};
use super::names::{Name, Shape};
use super::{Content, Found, Sheet};
use crate::error::{Error, Result};
use crate::expr::unicode::plain_name;
use crate::expr::{Expr, Operator};
use crate::family::draft::Row;
use crate::limits;

pub(super) fn to_butcher(sheet: &mut Sheet) {
    let estimator = Estimator::new(sheet);
    for index in (0..sheet.found.len().min(limits::ARRAYS)).rev() {
        let forms = [with_diagonal, low_storage, two_registers, packed, shu_osher];
        let found = sheet
            .found
            .get(index)
            .and_then(|_| forms.iter().find_map(|form| form(&sheet.found, index, &estimator)));
        let Some(Form { rows, weights, other, assumed }) = found else { continue };
        let span = sheet.found[index].span;
        sheet.found[index].content =
            rows.map_or_else(|error| Content::Unknown { error, whole: false }, Content::Matrix);
        if !Name::of(&sheet.found[index].name).is_matrix() {
            sheet.found[index].name += ".A";
            sheet.found[other].name = sheet.found[index].name.replace(".A", ".b");
        }
        match weights {
            Some(entries) => sheet.found[other].content = Content::Vector(Row { entries, span }),
            None if other != index => sheet.found[other].name = "diagonal".into(),
            None => {}
        }
        sheet.assumed.extend(assumed.map(str::to_owned));
    }
}

/// What an array stands for together with an `other` one, which the weights replace.
struct Form {
    rows: Result<Vec<Row>>,
    weights: Option<Vec<Expr>>,
    other: usize,
    assumed: Option<&'static str>,
}

fn vector(found: &Found) -> Option<&[Expr]> {
    if let Content::Vector(row) = &found.content { Some(&row.entries) } else { None }
}

/// The weights that go with a vector which is named like a matrix.
fn weights_of(all: &[Found], index: usize) -> Option<(usize, &[Expr], &[Expr])> {
    let (matrix, entries) = (Name::of(&all[index].name), vector(&all[index])?);
    let fits = |name: Name| {
        name.shape == Some(Shape::Weights)
            && !name.embedded
            && name.stem == matrix.stem
            && name.role.is_none_or(|role| Some(role) == matrix.role)
    };
    let other =
        all.iter().position(|found| matrix.shape == Some(Shape::Matrix) && fits(Name::of(&found.name)))?;
    Some((other, entries, vector(&all[other]).filter(|weights| weights.len() <= limits::STAGES)?))
}

/// `x + y z`, without the terms that are zero.
fn plus_product(x: Expr, y: &Expr, z: &Expr) -> Result<Expr> {
    if y.is_zero() || z.is_zero() {
        return Ok(x);
    }
    let product = Expr::binary(Operator::Multiply, y.clone(), z.clone())?;
    if x.is_zero() { Ok(product) } else { Expr::binary(Operator::Add, x, product) }
}

/// The rows below the diagonal, and a vector such as `a_diagonal`.
fn with_diagonal(all: &[Found], index: usize, _: &Estimator) -> Option<Form> {
    let (Content::Matrix(rows), matrix) = (&all[index].content, Name::of(&all[index].name)) else {
        return None;
    };
    let is_diagonal = |found: &Found| {
        let stem = ["diagonal", "diag"].iter().find_map(|end| found.name.strip_suffix(end));
        stem.is_some_and(|stem| Name::of(stem) == matrix) && matrix.is_matrix()
    };
    let other = all.iter().position(is_diagonal)?;
    let joined = |diagonal: &[Expr]| {
        let first =
            (rows.len() + 1 == diagonal.len()).then(|| Row { entries: Vec::new(), span: all[other].span });
        let mut rows: Vec<Row> = first.into_iter().chain(rows.iter().cloned()).collect();
        let is_below = rows.iter().enumerate().all(|(i, row)| row.entries.iter().skip(i).all(Expr::is_zero));
        for (i, (row, entry)) in rows.iter_mut().zip(diagonal).enumerate() {
            row.entries.resize(i, Expr::zero());
            row.entries.push(entry.clone());
        }
        (is_below && rows.len() == diagonal.len()).then_some(rows)
    };
    let rows = match &all[other].content {
        Content::Unknown { error, .. } => Err(error.clone()),
        _ => Ok(joined(vector(&all[other])?)?),
    };
    Some(Form { rows, weights: None, other, assumed: None })
}

/// Williamson's form: `du = A[i] du + dt f(u)`, then `u += B[i] du`.
fn low_storage(all: &[Found], index: usize, estimator: &Estimator) -> Option<Form> {
    let (other, a, b) = weights_of(all, index).filter(|(_, a, b)| a.len() == b.len() && a.len() > 1)?;
    let row = |i: usize| {
        let mut entries = vec![Expr::zero(); i];
        for j in (0..i).rev() {
            entries[j] = if j + 1 == i {
                b[j].clone()
            } else {
                plus_product(b[j].clone(), &a[j + 1], &entries[j + 1])?
            };
        }
        Ok(Row { entries, span: all[index].span })
    };
    let mut rows = (0..=a.len()).map(row).collect::<Result<Vec<_>>>().ok()?;
    let weights = rows.pop()?.entries;
    let assumed = Some("the two vectors are Williamson's 2N form");
    (estimator.value(&a[0]) == 0.0 && near(estimator.sum(&weights), 1.0)).then_some(Form {
        rows: Ok(rows),
        weights: Some(weights),
        other,
        assumed,
    })
}

/// Van der Houwen's form: the vector holds the subdiagonal, and below it each column repeats its weight.
fn two_registers(all: &[Found], index: usize, estimator: &Estimator) -> Option<Form> {
    let (_, a, b) = weights_of(all, index).filter(|(_, a, b)| a.len() + 1 == b.len() && b.len() > 2)?;
    let row = |i: usize| {
        let entries = (0..i).map(|j| if j + 1 == i { &a[j] } else { &b[j] }).cloned().collect();
        Row { entries, span: all[index].span }
    };
    let rows: Vec<Row> = (0..b.len()).map(row).collect();
    let moment = b.iter().zip(estimator.row_sums(&rows)).map(|(b, c)| estimator.value(b) * c).sum();
    let assumed = Some("the two vectors are van der Houwen's 2R form");
    (near(estimator.sum(b), 1.0) && near(moment, 0.5)).then_some(Form {
        rows: Ok(rows),
        weights: None,
        other: index,
        assumed,
    })
}

/// A triangle, row after row, with or without its diagonal.
fn packed(all: &[Found], index: usize, estimator: &Estimator) -> Option<Form> {
    let (_, mut entries, b) = weights_of(all, index).filter(|(_, _, b)| b.len() > 1)?;
    let diagonal =
        (0..2).find(|diagonal| entries.len() == b.len() * (b.len() - 1) / 2 + diagonal * b.len())?;
    // Three entries for three stages may be a low-storage form.
    (entries.len() != b.len() || (estimator.value(&entries[0]) != 0.0 && near(estimator.sum(b), 1.0)))
        .then_some(())?;
    let mut row =
        |i| Some(Row { entries: entries.split_off(..i + diagonal)?.to_vec(), span: all[index].span });
    let rows = Ok((0..b.len()).map(&mut row).collect::<Option<_>>()?);
    Some(Form {
        rows,
        weights: None,
        other: index,
        assumed: Some("the matrix is a triangle packed row by row"),
    })
}

/// Shu and Osher's form, in which a stage is `Σ α[i][j] u[j] + dt β[i][j] f(u[j])`.
fn shu_osher(all: &[Found], index: usize, estimator: &Estimator) -> Option<Form> {
    let name = plain_name(&all[index].name).to_lowercase();
    let partner = name.contains("alpha").then(|| name.replace("alpha", "beta"))?;
    let other = all.iter().position(|found| plain_name(&found.name).to_lowercase() == partner)?;
    let failed = |error: &Error| Some(Form { rows: Err(error.clone()), weights: None, other, assumed: None });
    let (alpha, beta) = match (&all[index].content, &all[other].content) {
        (Content::Matrix(alpha), Content::Matrix(beta))
            if alpha.len() == beta.len() && alpha.len() <= limits::STAGES + 1 =>
        {
            (alpha, beta)
        }
        (Content::Unknown { error, whole: false }, _)
        | (Content::Matrix(_), Content::Unknown { error, .. }) => return failed(error),
        _ => return None,
    };
    // The first stage is the old solution, and may be left out.
    let skipped = usize::from(estimator.sum(&alpha.first()?.entries) != 0.0);
    let stages = alpha.len() + skipped - 1;
    let mut rows = vec![Row { entries: vec![Expr::zero(); stages], span: all[index].span }; skipped];
    for (alpha, beta) in alpha.iter().zip(beta) {
        let is_spare = |row: &Row, from: usize| row.entries.iter().skip(from).all(Expr::is_zero);
        if !is_spare(alpha, rows.len()) || !is_spare(beta, stages) {
            return failed(&Error::at(
                alpha.span,
                "this is no Shu-Osher form in which a stage combines earlier ones",
            ));
        }
        let own = |k: usize| beta.entries.get(k).cloned().unwrap_or_else(Expr::zero);
        let entry = |k| {
            alpha
                .entries
                .iter()
                .zip(&rows)
                .try_fold(own(k), |sum, (share, row)| plus_product(sum, share, &row.entries[k]))
        };
        match (0..stages).map(entry).collect() {
            Ok(entries) => rows.push(Row { entries, span: beta.span }),
            Err(error) => return failed(&error),
        }
    }
    let weights = rows.pop().map(|last| last.entries);
    Some(Form { rows: Ok(rows), weights, other, assumed: Some("α and β are a Shu-Osher form") })
}
