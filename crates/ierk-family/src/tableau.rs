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

/// A place in a [`Part`]. Indices count from 0, and are displayed from 1: `a[5][3]`, `b[2]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Entry {
    /// A row and a column of the matrix.
    A(usize, usize),
    /// A weight.
    B(usize),
    /// An embedded weight.
    BEmbedded(usize),
    /// A stored abscissa.
    C(usize),
}

impl std::fmt::Display for Entry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::A(i, j) => write!(f, "a[{}][{}]", i + 1, j + 1),
            Self::B(j) => write!(f, "b[{}]", j + 1),
            Self::BEmbedded(j) => write!(f, "b_embedded[{}]", j + 1),
            Self::C(i) => write!(f, "c[{}]", i + 1),
        }
    }
}

impl serde::Serialize for Entry {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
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
    /// The coefficient at this place, if the part has one there.
    pub fn get(&self, entry: Entry) -> Option<&T> {
        match entry {
            Entry::A(i, j) => self.a.get(i)?.get(j),
            Entry::B(j) => self.b.get(j),
            Entry::BEmbedded(j) => self.b_embedded.as_ref()?.get(j),
            Entry::C(i) => self.c.as_ref()?.get(i),
        }
    }

    fn get_mut(&mut self, entry: Entry) -> Option<&mut T> {
        match entry {
            Entry::A(i, j) => self.a.get_mut(i)?.get_mut(j),
            Entry::B(j) => self.b.get_mut(j),
            Entry::BEmbedded(j) => self.b_embedded.as_mut()?.get_mut(j),
            Entry::C(i) => self.c.as_mut()?.get_mut(i),
        }
    }

    fn map<U>(&self, convert: &mut impl FnMut(&T) -> U) -> Part<U> {
        let mut row = |values: &Vec<T>| values.iter().map(&mut *convert).collect::<Vec<U>>();
        Part {
            a: self.a.iter().map(&mut row).collect(),
            b: row(&self.b),
            b_embedded: self.b_embedded.as_ref().map(&mut row),
            c: self.c.as_ref().map(&mut row),
        }
    }

    fn try_map<U, E>(&self, mut convert: impl FnMut(Entry, &T) -> Result<U, E>) -> Result<Part<U>, E> {
        let mut row = |values: &Vec<T>, entry: &dyn Fn(usize) -> Entry| {
            values
                .iter()
                .enumerate()
                .map(|(j, value)| convert(entry(j), value))
                .collect::<Result<Vec<U>, E>>()
        };
        let a = self.a.iter().enumerate().map(|(i, values)| row(values, &|j| Entry::A(i, j)));
        Ok(Part {
            a: a.collect::<Result<_, E>>()?,
            b: row(&self.b, &Entry::B)?,
            b_embedded: self.b_embedded.as_ref().map(|values| row(values, &Entry::BEmbedded)).transpose()?,
            c: self.c.as_ref().map(|values| row(values, &Entry::C)).transpose()?,
        })
    }

    fn rows(&self) -> impl Iterator<Item = &Vec<T>> {
        self.a.iter().chain([&self.b]).chain(&self.b_embedded).chain(&self.c)
    }

    fn has_stages(&self, stages: usize) -> bool {
        self.a.len() == stages && self.rows().all(|row| row.len() == stages)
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

    /// The coefficient at this place, to be changed, if the method has one there.
    pub fn get_mut(&mut self, role: Role, entry: Entry) -> Option<&mut T> {
        match role {
            Role::Implicit => self.implicit.as_mut()?.get_mut(entry),
            Role::Explicit => self.explicit.as_mut()?.get_mut(entry),
        }
    }

    /// Every coefficient, part by part: the matrix, the weights, the embedded weights and the stored abscissae.
    pub fn entries(&self) -> impl Iterator<Item = &T> {
        self.parts().flat_map(|(_, part)| part.rows().flatten())
    }

    /// Converts each coefficient, given its place, and stops at the first error.
    pub fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(Role, Entry, &T) -> Result<U, E>,
    ) -> Result<Tableau<U>, E> {
        let mut part =
            |role| self.part(role).map(|part| part.try_map(|entry, value| convert(role, entry, value)));
        let implicit = part(Role::Implicit).transpose()?;
        Ok(Tableau { implicit, explicit: part(Role::Explicit).transpose()?, stages: self.stages })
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
