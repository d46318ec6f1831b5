//! The coefficients of a method.

use ierk_exact::{Real, Ring};

/// One of the two parts of an additive method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// The part applied to the stiff term.
    Implicit,
    /// The part applied to the remaining terms.
    Explicit,
}

impl Role {
    /// `"implicit"` or `"explicit"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Implicit => "implicit",
            Self::Explicit => "explicit",
        }
    }
}

/// One Butcher tableau.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part<T = Real> {
    /// The coefficient matrix, square, by rows.
    pub a: Vec<Vec<T>>,
    /// The weights.
    pub b: Vec<T>,
    /// The weights of an embedded method.
    pub b_embedded: Option<Vec<T>>,
    /// Abscissae as the source stores them: a claim about the row sums.
    pub c: Option<Vec<T>>,
}

impl<T: Ring> Part<T> {
    /// A part whose weights are its last row. Short rows end in zeros.
    pub fn from_rows(mut a: Vec<Vec<T>>) -> Self {
        let stages = a.len();
        for row in a.iter_mut().filter(|row| row.len() < stages) {
            row.resize(stages, T::zero());
        }
        let b = a.last().cloned().unwrap_or_default();
        Self { a, b, b_embedded: None, c: None }
    }

    /// The row sums of the coefficient matrix.
    pub fn abscissae(&self) -> Vec<T> {
        self.a.iter().map(|row| T::sum(row)).collect()
    }
}

impl<T> Part<T> {
    fn map<U>(&self, convert: &mut impl FnMut(&T) -> U) -> Part<U> {
        let mut row = |values: &Vec<T>| values.iter().map(&mut *convert).collect::<Vec<U>>();
        Part {
            a: self.a.iter().map(&mut row).collect(),
            b: row(&self.b),
            b_embedded: self.b_embedded.as_ref().map(&mut row),
            c: self.c.as_ref().map(&mut row),
        }
    }

    fn has_stages(&self, stages: usize) -> bool {
        let mut rows = self.a.iter().chain([&self.b]).chain(&self.b_embedded).chain(&self.c);
        self.a.len() == stages && rows.all(|row| row.len() == stages)
    }
}

/// A method: an implicit part, an explicit part or both, with the same number of stages.
#[derive(Clone, Debug, PartialEq)]
pub struct Tableau<T = Real> {
    implicit: Option<Part<T>>,
    explicit: Option<Part<T>>,
    stages: usize,
}

impl<T> Tableau<T> {
    /// Joins the parts. `None` when there is no part, no stage, or a row of the wrong length.
    pub fn new(implicit: Option<Part<T>>, explicit: Option<Part<T>>) -> Option<Self> {
        let stages = implicit.as_ref().or(explicit.as_ref())?.a.len();
        let consistent = stages > 0 && implicit.iter().chain(&explicit).all(|part| part.has_stages(stages));
        consistent.then_some(Self { implicit, explicit, stages })
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        self.stages
    }

    /// The part with this role, if the method has it.
    pub fn part(&self, role: Role) -> Option<&Part<T>> {
        match role {
            Role::Implicit => self.implicit.as_ref(),
            Role::Explicit => self.explicit.as_ref(),
        }
    }

    /// The parts that the method has, the implicit one first.
    pub fn parts(&self) -> impl Iterator<Item = (Role, &Part<T>)> {
        [Role::Implicit, Role::Explicit].into_iter().filter_map(|role| Some((role, self.part(role)?)))
    }

    /// The same method over another kind of number.
    pub fn map<U>(&self, mut convert: impl FnMut(&T) -> U) -> Tableau<U> {
        Tableau {
            implicit: self.implicit.as_ref().map(|part| part.map(&mut convert)),
            explicit: self.explicit.as_ref().map(|part| part.map(&mut convert)),
            stages: self.stages,
        }
    }
}
