//! Which arrays are tableaux, and which vectors belong to each.

use super::estimate::{Estimator, near};
use super::grid::Grid;
use super::names::{Name, Shape, role_in_title};
use super::{Content, Found, Sheet, Table};
use crate::error::{Error, Result, quoted};
use crate::expr::{Expr, Operator};
use crate::family::draft::{DraftPart, Row};
use crate::{ReadOptions, Role, limits};

struct Item<'a> {
    found: &'a Found,
    name: Name,
    is_tableau: bool,
    guessed: bool,
}

struct Attacher<'a> {
    items: Vec<Item<'a>>,
    estimator: &'a Estimator,
    options: &'a ReadOptions,
    is_code: bool,
}

/// The rows of a matrix that is stored flat, row by row.
fn unflattened(row: &Row) -> Option<Vec<Row>> {
    let size = row.entries.len().isqrt();
    let rows = || {
        row.entries.chunks(size).map(|entries| Row { entries: entries.to_vec(), span: row.span }).collect()
    };
    (size > 0 && size * size == row.entries.len()).then(rows)
}

fn length(item: &Item) -> usize {
    if let Content::Vector(row) = &item.found.content { row.entries.len() } else { 0 }
}

fn is_lower(rows: &[Row]) -> bool {
    rows.iter().enumerate().all(|(i, row)| row.entries.iter().skip(i + 1).all(Expr::is_zero))
}

fn item(found: &Found) -> Item<'_> {
    let mut name = Name::of(&found.name);
    let is_tableau = match &found.content {
        Content::Grid(_) | Content::Stated(..) => {
            // A title is prose, unless it is as short as `Ahat`.
            if !(name.is_matrix() && name.stem.is_empty()) {
                name = Name { role: role_in_title(&found.name), ..Name::default() };
            }
            true
        }
        Content::Matrix(_) => name.is_matrix(),
        Content::Vector(row) => {
            name.shape == Some(Shape::Matrix)
                && !name.embedded
                && (name.stem.is_empty() || name.role.is_some() || unflattened(row).is_some())
        }
        Content::Unknown { whole, .. } => {
            name.is_matrix() && (!whole || (name.telling && (name.shape.is_some() || name.stem.is_empty())))
        }
    };
    let guessed = !is_tableau || !name.telling;
    Item { found, name, is_tableau, guessed }
}

pub(super) fn tables(sheet: &Sheet, estimator: &Estimator, options: &ReadOptions) -> Result<Vec<Table>> {
    if sheet.found.len() > limits::ARRAYS {
        return Err(Error::new(format!("the file holds more than {} arrays", limits::ARRAYS)));
    }
    let mut items: Vec<Item> = sheet.found.iter().map(item).collect();
    let asked = |item: &Item| {
        [&options.implicit, &options.explicit].into_iter().flatten().any(|name| *name == item.found.name)
    };
    let none_named = !items.iter().any(|item| item.is_tableau);
    for item in &mut items {
        let is_array =
            matches!(item.found.content, Content::Matrix(_) | Content::Unknown { whole: false, .. });
        item.is_tableau |= is_array && (none_named || asked(item));
    }
    if let [only] = items.iter().filter(|item| item.is_tableau).collect::<Vec<_>>()[..] {
        // A part must not drop out for want of a name that we know.
        let is_explicit =
            |rows: &[Row]| estimator.is_explicit(&DraftPart::new(rows.to_vec(), only.found.span));
        let partner = items.iter().position(|item| {
            let (Content::Matrix(rows), Content::Matrix(own)) = (&item.found.content, &only.found.content)
            else {
                return false;
            };
            let is_identity = estimator.row_sums(rows).iter().all(|&sum| sum == 1.0);
            let fits = rows.len() > 1 && rows.len() == own.len() && is_lower(rows) && !is_identity;
            !item.is_tableau && fits && is_explicit(rows) != is_explicit(own)
        });
        let is_orphan = |item: &&Item| {
            item.name.shape == Some(Shape::Weights)
                && item.name.stem == only.name.stem
                && item.name.role.zip(only.name.role).is_some_and(|(its, own)| its != own)
        };
        match (partner, items.iter().find(is_orphan)) {
            (Some(index), _) => items[index].is_tableau = true,
            (None, Some(orphan))
                if matches!(orphan.found.content, Content::Vector(_)) && sheet.label.is_empty() =>
            {
                let error = Error::at(
                    orphan.found.span,
                    format!("there is no matrix for the weights {}", quoted(&orphan.found.name)),
                );
                return Err(error.with_hint("name the matrices A_implicit and A_explicit"));
            }
            _ => {}
        }
    }
    let attacher = Attacher { items, estimator, options, is_code: sheet.is_code };
    Ok(attacher
        .items
        .iter()
        .enumerate()
        .filter(|(_, item)| item.is_tableau)
        .map(|(k, _)| attacher.table(k))
        .collect())
}

impl Attacher<'_> {
    fn table(&self, index: usize) -> Table {
        let Item { found, name, .. } = &self.items[index];
        let mut table = Table {
            name: found.name.clone(),
            stem: name.stem.clone(),
            named_role: name.role,
            stated: false,
            claims: [None; 2],
            guessed: self.items[index].guessed,
            opaque: matches!(found.content, Content::Unknown { whole: true, .. }),
            loose_weights: false,
            part: Err(Error::new("")),
            span: found.span,
        };
        let has_weights = self
            .items
            .iter()
            .any(|item| item.name.shape == Some(Shape::Weights) || self.is_unnamed_vector(item));
        let plain = |rows: Vec<Row>| Ok((DraftPart::new(rows, found.span), false));
        let part = match &found.content {
            Content::Stated(role, part) => {
                (table.named_role, table.stated) = (Some(*role), true);
                Ok((part.clone(), false))
            }
            Content::Unknown { error, .. } => Err(error.clone()),
            Content::Vector(row) => {
                unflattened(row).filter(|rows| !self.has_weights_for(rows.len() + 2)).map_or_else(
                    || {
                        table.opaque = true;
                        let message = format!(
                            "the {} entries of {} do not make a square matrix",
                            row.entries.len(),
                            quoted(&found.name)
                        );
                        Err(Error::at(found.span, message).with_hint("write it as a list of rows"))
                    },
                    plain,
                )
            }
            Content::Grid(grid) => grid.part(self.estimator, self.options.layout),
            // With no weights of its own, it may be a whole Butcher array.
            Content::Matrix(rows)
                if !has_weights
                    && rows.windows(2).all(|pair| pair[0].entries.len() == pair[1].entries.len()) =>
            {
                let mut grid = Grid::of_rows(rows);
                let corner =
                    |row: &Row| row.entries.first().map_or(0.0, |corner| self.estimator.value(corner));
                let is_weights = |row: &Row| {
                    row.entries.len() + 1 == rows.len()
                        && corner(row) != 0.0
                        && near(self.estimator.sum(&row.entries), 1.0)
                };
                grid.abscissae = rows.last().is_some_and(is_weights).then_some(false);
                grid.part(self.estimator, self.options.layout).inspect(|(part, _)| {
                    // Codes keep the order in the corner before the weights.
                    let order = |row: &Row| {
                        Some(corner(row)).filter(|&order| {
                            order.fract() == 0.0 && order >= 1.0 && order <= limits::ORDER as f64
                        })
                    };
                    let mut orders = rows
                        .iter()
                        .skip(part.a.len())
                        .filter(|row| part.c.is_some() && row.entries.len() > part.a.len())
                        .map(order);
                    table.claims = [0; 2].map(|_| orders.next().flatten().map(|order| order as usize));
                })
            }
            Content::Matrix(rows) => plain(rows.clone()),
        };
        table.part = part.and_then(|(mut part, loose)| {
            // Weights that stand apart show that the last row was a stage after all.
            let is_longer =
                |item: &Item| item.name.shape == Some(Shape::Weights) && length(item) == part.a.len() + 1;
            let has_own = loose && self.items.iter().any(is_longer);
            if has_own {
                part.promote_weights();
            }
            table.loose_weights = loose && !has_own;
            let is_barred = matches!(&found.content, Content::Grid(grid) if grid.abscissae.is_some());
            if part.c.is_some() && !is_barred && !table.stated && self.options.layout.is_none() {
                part.assumed.push("the first column is c".into());
            }
            part.assumed.extend(table.loose_weights.then(|| "the row below the matrix is b".into()));
            if self.options.transpose {
                part.a = Row::transposed(&part.a);
            }
            self.attach(index, &mut part)?;
            if !table.stated && !matches!(found.content, Content::Grid(_)) {
                complete(&mut part);
                self.refuse_shifted(&part)?;
            }
            self.undo_differences(&mut part)?;
            Ok(part)
        });
        table
    }

    /// Whether there are weights, and all are for at least so many stages.
    fn has_weights_for(&self, stages: usize) -> bool {
        let weights = self.items.iter().filter(|item| item.name.shape == Some(Shape::Weights));

        weights.map(length).min().is_some_and(|least| least >= stages)
    }

    fn is_unnamed_vector(&self, item: &Item) -> bool {
        item.found.name.is_empty()
            && matches!(item.found.content, Content::Vector(_) | Content::Unknown { whole: true, .. })
    }

    /// The vectors of one shape that may belong to a matrix, the best match first.
    fn candidates(&self, index: usize, role: Role, shape: Shape) -> Vec<&Item<'_>> {
        let matrix = &self.items[index].name;
        let others = || self.items.iter().enumerate().filter(|&(k, item)| k != index && item.is_tableau);
        let alone = !others().any(|(_, other)| other.name.stem == matrix.stem);
        let mut ranked = Vec::new();
        for (k, item) in self.items.iter().enumerate().filter(|(_, item)| !item.is_tableau) {
            let name = &item.name;
            let own = |matrix: &Name| name.role == matrix.role && name.mark == matrix.mark;
            let is_bare = name.role.is_none() && name.mark.is_empty();
            let stem_fits = name.stem == matrix.stem
                || name.stem.is_empty()
                || (matrix.stem.is_empty() && name.role.is_some());
            let role_fits = alone || name.role.is_none_or(|named| named == matrix.role.unwrap_or(role));
            let anothers = !is_bare
                && !own(matrix)
                && others().any(|(_, other)| other.name.stem == name.stem && own(&other.name));
            let is_vector = !matches!(item.found.content, Content::Matrix(_));
            if name.shape == Some(shape) && is_vector && stem_fits && role_fits && !anothers {
                // Among equal names, a vector goes with the nearest matrix before it.
                let between =
                    others().filter(|&(other, _)| index.min(k) < other && other < index.max(k)).count();
                let unlike = (
                    name.stem != matrix.stem,
                    name.mark != matrix.mark,
                    !own(matrix) && name.role != Some(role),
                );
                ranked.push(((name.embedded, unlike, between + usize::from(k < index), k), item));
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, item)| item).collect()
    }

    fn attach(&self, index: usize, part: &mut DraftPart) -> Result<()> {
        let role = if self.estimator.is_explicit(part) { Role::Explicit } else { Role::Implicit };
        let row = |item: &Item| match &item.found.content {
            Content::Vector(row) => Ok(Some(row.clone())),
            Content::Unknown { error, .. } => Err(error.clone()),
            _ => Ok(None),
        };
        let is_opaque = |item: &Item| matches!(item.found.content, Content::Unknown { whole: true, .. });
        let weights = self.candidates(index, role, Shape::Weights);
        let main = weights.first().filter(|item| !item.name.embedded && part.b.is_none());
        let main = main.filter(|item| item.name.mark.is_empty() || !self.is_difference(item));
        if let Some(item) = main {
            part.b = row(item)?;
            self.refuse_marked(index, item, part)?;
        }
        let is_second = |item: &&&Item| {
            let marked = main.is_some_and(|main| {
                let other_role = item.name.role.is_some() && item.name.role != main.name.role;
                (!item.name.mark.is_empty() && item.name.mark != main.name.mark)
                    || (other_role && main.name.role.is_none())
            });
            item.name.embedded || (marked && !is_opaque(item)) || (main.is_none() && self.is_difference(item))
        };
        if let Some(item) = weights.iter().find(is_second).filter(|_| part.b_embedded.is_none()) {
            part.b_embedded = row(item)?.filter(|row| !row.entries.iter().all(Expr::is_zero));
        }
        // A c that is computed in some way claims nothing.
        if let Some(item) = self
            .candidates(index, role, Shape::Abscissae)
            .first()
            .filter(|item| part.c.is_none() && !is_opaque(item))
        {
            part.c = row(item)?;
        }

        let sums = self.estimator.row_sums(&part.a);
        for item in self.items[index + 1..].iter().take_while(|item| self.is_unnamed_vector(item)) {
            let vector = if part.b.is_some() { row(item).unwrap_or_default() } else { row(item)? };
            let is_c = part.c.is_none()
                && vector.as_ref().is_some_and(|row| self.estimator.agree(&row.entries, &sums));
            *if is_c {
                &mut part.c
            } else if part.b.is_none() {
                &mut part.b
            } else {
                &mut part.b_embedded
            } = vector;
        }
        if part.b.is_none() { self.refuse_stray_weights(part) } else { Ok(()) }
    }

    /// Beside a matrix whose last row could be the weights, `bhat` alone may be the embedded ones.
    fn refuse_marked(&self, index: usize, weights: &Item, part: &DraftPart) -> Result<()> {
        let (Some(last), Some(b)) = (part.a.last(), &part.b) else { return Ok(()) };
        let mut last: Vec<f64> = last.entries.iter().map(|entry| self.estimator.value(entry)).collect();
        last.resize(b.entries.len(), 0.0);
        let is_marked = weights.name.mark == "h" && self.items[index].name.mark.is_empty();
        if self.is_code
            && is_marked
            && b.entries.len() == part.a.len()
            && near(last.iter().sum(), 1.0)
            && !self.estimator.agree(&b.entries, &last)
        {
            let message =
                format!("{} may hold the weights or the embedded ones", quoted(&weights.found.name));
            return Err(Error::at(weights.found.span, message).with_hint("give the weights as b"));
        }
        Ok(())
    }

    /// Differences of weights sum to zero, or with a mistake in them to something near it.
    fn is_difference(&self, item: &Item) -> bool {
        let Content::Vector(row) = &item.found.content else { return false };
        let (sum, name) = (self.estimator.sum(&row.entries), item.found.name.to_lowercase());
        !row.entries.iter().all(Expr::is_zero)
            && (near(sum, 0.0) || (name.contains("err") && sum.abs() < 0.5))
    }

    /// Turns an error vector into embedded weights.
    fn undo_differences(&self, part: &mut DraftPart) -> Result<()> {
        let is_embedded = |item: &&Item| matches!((&item.found.content, &part.b_embedded), (Content::Vector(row), Some(own)) if row.span == own.span);
        let Some(item) = self.items.iter().find(is_embedded).filter(|item| self.is_difference(item)) else {
            return Ok(());
        };
        let Some(mut errors) = part.b_embedded.take() else { return Ok(()) };
        if errors.entries.len() > part.a.len() {
            part.assumed.push("the error vector has a stage of its own, and is left out".into());
            return Ok(());
        }
        // Either sign gives weights of the same order. OrdinaryDiffEq.jl's `btilde` is added.
        let (operator, sign) =
            if item.name.mark == "t" { (Operator::Add, '+') } else { (Operator::Subtract, '−') };
        let weights = part.b.as_ref().or(part.a.last()).map_or(&[][..], |row| &row.entries);
        errors.entries.resize(part.a.len(), Expr::zero());
        for (k, entry) in errors.entries.iter_mut().enumerate() {
            *entry =
                Expr::binary(operator, weights.get(k).cloned().unwrap_or_else(Expr::zero), entry.clone())?;
        }
        part.b_embedded = Some(errors);
        part.assumed.push(format!("the embedded weights are b {sign} the error vector"));
        Ok(())
    }

    /// Without weights, the rows of an explicit method from the second on look like a diagonally implicit method.
    fn refuse_shifted(&self, part: &DraftPart) -> Result<()> {
        let (Some(last), None, true) = (part.a.last(), &part.b, self.is_code) else { return Ok(()) };
        let sums = self.estimator.row_sums(&part.a);
        let moment = |skipped: usize| {
            last.entries.iter().skip(skipped).zip(&sums).map(|(b, c)| self.estimator.value(b) * c).sum()
        };
        if is_lower(&part.a)
            && sums[0] != 0.0
            && near(sums[sums.len() - 1], 1.0)
            && near(moment(1), 0.5)
            && !near(moment(0), 0.5)
        {
            let message = "this may be an implicit method, or an explicit one without its first row and with b as its last";
            return Err(Error::at(part.span, message)
                .with_hint("give b, and for an explicit method the first row of zeros"));
        }
        Ok(())
    }

    /// The last row must not stand in for weights that go by a name we do not know.
    fn refuse_stray_weights(&self, part: &DraftPart) -> Result<()> {
        let last = part.a.last().map_or(&[][..], |row| &row.entries);
        let mut last: Vec<f64> = last.iter().map(|entry| self.estimator.value(entry)).collect();
        last.resize(part.a.len(), 0.0);
        let has_weights = |item: &Item| item.name.shape == Some(Shape::Weights) && item.name.stem.is_empty();
        if self.items.iter().any(has_weights) {
            return Ok(());
        }
        for item in
            self.items.iter().filter(|item| !item.is_tableau && item.name.shape != Some(Shape::Abscissae))
        {
            if let Content::Vector(row) = &item.found.content
                && row.entries.len() == part.a.len()
                && near(self.estimator.sum(&row.entries), 1.0)
                && !self.estimator.agree(&row.entries, &last)
                && !self.estimator.agree(&row.entries, &self.estimator.row_sums(&part.a))
                && !item.found.name.is_empty()
            {
                let message = format!("it is not clear whether {} holds weights", quoted(&item.found.name));
                return Err(Error::at(item.found.span, message)
                    .with_hint("name the weights b, or b_implicit and b_explicit"));
            }
        }
        Ok(())
    }
}

/// Undoes habits of code: leaving out the zeros of an explicit first stage, and declaring arrays larger than needed.
fn complete(part: &mut DraftPart) {
    let weights = part.b.as_ref().map_or(0, |b| b.entries.len());
    let starts_at_once = part.a.first().is_some_and(|row| !row.entries.iter().all(Expr::is_zero));
    if weights == part.a.len() + 1 && is_lower(&part.a) && starts_at_once {
        part.a.insert(0, Row { entries: Vec::new(), span: part.span });
        part.assumed.push("the first row of zeros is left out".into());
    }
    let starts_at_zero = part.a.first().is_some_and(|row| row.entries.iter().all(Expr::is_zero));
    if let Some(c) = part.c.as_mut().filter(|c| {
        starts_at_zero
            && c.entries.len() + 1 == part.a.len()
            && c.entries.first().is_some_and(|first| !first.is_zero())
    }) {
        c.entries.insert(0, Expr::zero());
        part.assumed.push("c starts with the second stage".into());
    }
    if part.b.is_none() {
        return;
    }
    let used = |row: &Row| row.entries.iter().rposition(|entry| !entry.is_zero()).map_or(0, |last| last + 1);
    let rows =
        part.a.iter().enumerate().filter(|(_, row)| used(row) > 0).map(|(i, row)| used(row).max(i + 1));
    let stages =
        rows.chain(part.b.iter().chain(&part.b_embedded).chain(&part.c).map(used)).max().unwrap_or(0);
    // One idle stage may be the other part's; several are spare room.
    if stages > 0 && stages + 1 < part.a.len() {
        part.a.truncate(stages);
        let rows = part.a.iter_mut().chain(&mut part.b).chain(&mut part.b_embedded).chain(&mut part.c);
        rows.for_each(|row| row.entries.truncate(stages));
    }
}
