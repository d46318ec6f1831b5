//! A method in standard form: stage 0 is the start of the step, and stage m its end.

use crate::{Matrix, matrix};
use ierk_exact::{Real, Ring};
use ierk_family::{Error, Part, Role, Tableau};

/// Two lower triangular matrices of size m + 1 whose row 0 is zero.
#[derive(Clone, Debug)]
pub(crate) struct Form<T = Real> {
    pub(crate) implicit: Matrix<T>,
    pub(crate) explicit: Matrix<T>,
}

impl Form {
    /// Weights that differ from the last rows become one more stage, and a row of zeros goes before an implicit
    /// first stage.
    pub(crate) fn of(tableau: &Tableau) -> Result<Self, Error> {
        let part = |role: Role| {
            let missing = format!("there is no {} part, and the energy verdict needs a pair", role.name());
            tableau.part(role).ok_or_else(|| Error::new(missing))
        };
        let parts = [part(Role::Implicit)?, part(Role::Explicit)?];
        for (part, (diagonal, name)) in parts.iter().zip([(1, "implicit"), (0, "explicit")]) {
            let is_full = |&i: &usize| !part.a[i][i + diagonal..].iter().all(Ring::is_zero);
            if let Some(i) = (0..tableau.stages()).find(is_full) {
                let place = if diagonal == 1 { "above" } else { "on or above" };
                return Err(Error::new(format!("{name} row {} has an entry {place} the diagonal", i + 1))
                    .with_hint("the energy verdict is for diagonally implicit pairs"));
            }
        }
        let appended = parts.iter().any(|part| part.a.last() != Some(&part.b));
        let shift = usize::from(!parts[0].a[0][0].is_zero());
        let size = shift + tableau.stages() + usize::from(appended);
        if size == 1 {
            return Err(Error::new("all coefficients are zero, so the method takes no step"));
        }
        let [implicit, explicit] = parts.map(|part| {
            let entry = |i: usize, j: usize| {
                part.a.get(i.checked_sub(shift)?).unwrap_or(&part.b).get(j.checked_sub(shift)?).cloned()
            };
            matrix(size, size, |i, j| entry(i, j).unwrap_or_else(Real::zero))
        });
        Ok(Self { implicit, explicit })
    }

    pub(crate) fn floats(&self) -> Form<f64> {
        let float = |part: &Matrix| matrix(part.len(), part.len(), |i, j| part[i][j].to_f64());
        Form { implicit: float(&self.implicit), explicit: float(&self.explicit) }
    }

    pub(crate) fn has_equal_sums(&self, stage: usize) -> bool {
        Real::sum(&self.implicit[stage]) == Real::sum(&self.explicit[stage])
    }

    /// Whether the row sums differ in some stage, which then leaves even a state of rest.
    pub(crate) fn drifts(&self) -> bool {
        !(1..=self.end()).all(|stage| self.has_equal_sums(stage))
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Real> {
        self.implicit.iter().chain(&self.explicit).flatten()
    }

    /// The methods that need a proof: this one, after those that end at an inner stage other than the start itself.
    pub(crate) fn cuts(&self, every_stage: bool) -> Vec<Self> {
        let moves = |&i: &usize| !self.implicit[i].iter().chain(&self.explicit[i]).all(Ring::is_zero);
        let inner = (1..self.end()).filter(|_| every_stage).filter(moves);
        inner.chain([self.end()]).map(|stage| self.cut(stage)).collect()
    }

    /// The same method without the stages that repeat an earlier one, if it has any.
    pub(crate) fn without_repeats(&self) -> Option<Tableau> {
        let mut parts = [self.implicit.clone(), self.explicit.clone()];
        let mut i = 1;
        // The end stays, even as a repeat.
        while i + 1 < parts[0].len() {
            let moved = |row: &[Real], j: usize| {
                let mut row = row.to_vec();
                row[j] = &row[j] + &row[i];
                row.remove(i);
                row
            };
            // With stage j put for stage i, the equation of stage i must turn into that of stage j.
            let repeats = |&j: &usize| parts.iter().all(|part| moved(&part[i], j) == moved(&part[j], j));
            match (0..i).find(repeats) {
                Some(j) => {
                    for part in &mut parts {
                        part.remove(i);
                        *part = part.iter().map(|row| moved(row, j)).collect();
                    }
                }
                None => i += 1,
            }
        }
        let [implicit, explicit] = parts.map(|rows| Some(Part::from_rows(rows)));
        Tableau::new(implicit, explicit).filter(|tableau| tableau.stages() <= self.end())
    }

    /// Stage 0 and the stages on which the end depends, ascending.
    pub(crate) fn live_stages(&self) -> Vec<usize> {
        let mut live = vec![self.end()];
        for j in (0..self.end()).rev() {
            let uses = |&i: &usize| !self.implicit[i][j].is_zero() || !self.explicit[i][j].is_zero();
            if j == 0 || live.iter().any(uses) {
                live.insert(0, j);
            }
        }
        live
    }
}

impl<T: Ring> Form<T> {
    /// m, the number of the last stage.
    pub(crate) fn end(&self) -> usize {
        self.implicit.len() - 1
    }

    /// c: the explicit row sums of stages 1 to m.
    pub(crate) fn abscissae(&self) -> Vec<T> {
        self.explicit[1..].iter().map(|row| T::sum(row)).collect()
    }

    pub(crate) fn select(&self, stages: &[usize]) -> Self {
        let size = stages.len();
        let select = |part: &Matrix<T>| matrix(size, size, |i, j| part[stages[i]][stages[j]].clone());
        Self { implicit: select(&self.implicit), explicit: select(&self.explicit) }
    }

    /// The method that ends at this stage.
    pub(crate) fn cut(&self, stage: usize) -> Self {
        self.select(&(0..=stage).collect::<Vec<_>>())
    }
}
