//! A method as a reader finds it, and the checks on its shape that all formats share.

use crate::error::{Error, Result, Span};
use crate::expr::Expr;
use crate::{Part, Role, Tableau, limits};
use ierk_exact::Real;
use std::collections::HashSet;

/// What a file says about its method.
#[derive(Clone, Debug, Default)]
pub struct About {
    pub name: Option<String>,
    pub source: Option<String>,
    pub note: Option<String>,
    pub command: Option<String>,
    pub order: Option<usize>,
    pub embedded_order: Option<usize>,
    pub tolerance: Option<Real>,
}

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub about: About,
    pub parameters: Vec<(String, Option<Expr>)>,
    pub definitions: Vec<(String, Expr)>,
    pub implicit: Option<DraftPart>,
    pub explicit: Option<DraftPart>,
    pub warnings: Vec<Error>,
    /// What was defaulted or inferred.
    pub assumed: Vec<String>,
    /// Whether its file holds other methods too.
    pub among_others: bool,
}

impl Draft {
    /// The names in its entries and definitions.
    pub fn used_names(&self) -> HashSet<String> {
        let entries =
            self.implicit.iter().chain(&self.explicit).flat_map(DraftPart::rows).flat_map(|row| &row.entries);
        let formulas = entries.chain(self.definitions.iter().map(|(_, expr)| expr));
        formulas.flat_map(Expr::names).map(|(name, _)| name.to_owned()).collect()
    }
}

#[derive(Clone, Debug)]
pub struct DraftPart {
    pub a: Vec<Row>,
    pub b: Option<Row>,
    pub b_embedded: Option<Row>,
    pub c: Option<Row>,
    pub span: Span,
    /// What was inferred about its layout.
    pub assumed: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub entries: Vec<Expr>,
    pub span: Span,
}

impl Row {
    /// The columns of a matrix whose short rows end in zeros.
    pub fn transposed(rows: &[Self]) -> Vec<Self> {
        let width = rows.iter().map(|row| row.entries.len()).max().unwrap_or(0).min(limits::STAGES + 1);
        let rows = &rows[..rows.len().min(limits::STAGES + 1)];
        let column = |j: usize| {
            rows.iter().map(|row| row.entries.get(j).cloned().unwrap_or_else(Expr::zero)).collect()
        };
        (0..width).map(|j| Self { entries: column(j), span: rows[0].span }).collect()
    }
}

pub fn too_many_stages(span: Span) -> Error {
    Error::at(span, format!("this method has more than {} stages", limits::STAGES))
}

impl DraftPart {
    pub fn new(a: Vec<Row>, span: Span) -> Self {
        Self { a, b: None, b_embedded: None, c: None, span, assumed: Vec::new() }
    }

    /// Makes the weights one more stage.
    pub fn promote_weights(&mut self) {
        self.a.extend(self.b.take());
        self.c.iter_mut().for_each(|c| c.entries.push(Expr::number(1.into(), c.span)));
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.a.iter().chain(&self.b).chain(&self.b_embedded).chain(&self.c)
    }

    fn squared(self, role: Role) -> Result<Part<Expr>> {
        let (stages, role) = (self.a.len(), role.name());
        match stages {
            0 => return Err(Error::at(self.span, format!("the {role} matrix has no rows"))),
            _ if stages > limits::STAGES => return Err(too_many_stages(self.span)),
            _ => {}
        }
        let zero = Expr::zero();
        let padded = |Row { mut entries, span }: Row, name: &str| {
            if entries.len() > stages {
                let length = entries.len();
                let message = format!("{role} {name} has {length} entries, but the matrix has {stages} rows");
                let hint = "is a row missing? An explicit first stage needs its row of zeros";
                return Err(Error::at(span, message).with_hint(hint));
            }
            entries.resize(stages, zero.clone());
            Ok(entries)
        };
        if let Some(c) = self.c.as_ref().filter(|c| c.entries.len() < stages) {
            let message =
                format!("{role} c has {} entries, but the matrix has {stages} rows", c.entries.len());
            return Err(Error::at(c.span, message).with_hint("give every abscissa, or leave c out"));
        }
        let rows = self.a.into_iter().enumerate().map(|(i, row)| padded(row, &format!("row {}", i + 1)));
        let a: Vec<Vec<Expr>> = rows.collect::<Result<_>>()?;
        let vector = |row: Option<Row>, name| row.map(|row| padded(row, name)).transpose();
        Ok(Part {
            b: vector(self.b, "b")?.unwrap_or_else(|| a[stages - 1].clone()),
            b_embedded: vector(self.b_embedded, "b_embedded")?,
            c: vector(self.c, "c")?,
            a,
        })
    }
}

/// Pads short rows with zeros, and refuses any other mismatch of sizes.
pub fn joined(implicit: Option<DraftPart>, explicit: Option<DraftPart>) -> Result<Tableau<Expr>> {
    if let Some((first, second)) = implicit.as_ref().zip(explicit.as_ref())
        && first.a.len() != second.a.len()
    {
        let (span, first, second) = (second.span, first.a.len(), second.a.len());
        let message = format!("the implicit part has {first} stages, but the explicit part has {second}");
        let hint = match first + 1 == second {
            true => "if the implicit part leaves out a first stage, add a first row and column of zeros",
            false => "both parts need one row for each stage",
        };
        return Err(Error::at(span, message).with_hint(hint));
    }
    let implicit = implicit.map(|part| part.squared(Role::Implicit)).transpose()?;
    let explicit = explicit.map(|part| part.squared(Role::Explicit)).transpose()?;
    Tableau::new(implicit, explicit).ok_or_else(|| {
        Error::new("there is no tableau here")
            .with_hint(r#"a part looks like "explicit": {"A": [["0"], ["1"]]}"#)
    })
}
