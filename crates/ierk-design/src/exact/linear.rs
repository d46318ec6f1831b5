//! Exact linear forms, and a system of linear equations that grows one equation at a time.

use ierk_exact::{Field, Real, Ring};

/// A constant plus multiples of unknowns, which are listed by ascending index and never with a zero.
#[derive(Clone)]
pub(super) struct Form {
    pub(super) constant: Real,
    pub(super) terms: Vec<(usize, Real)>,
}

impl Form {
    pub(super) fn constant(constant: Real) -> Self {
        Self { constant, terms: Vec::new() }
    }

    fn unknown(index: usize) -> Self {
        Self { constant: Real::zero(), terms: vec![(index, Real::one())] }
    }

    fn add(&mut self, factor: &Real, other: &Self) {
        if !other.constant.is_zero() {
            self.constant = &self.constant + factor * &other.constant;
        }
        for (index, coefficient) in &other.terms {
            let term = factor * coefficient;
            match self.terms.binary_search_by_key(index, |own| own.0) {
                Ok(place) => self.terms[place].1 = &self.terms[place].1 + term,
                Err(place) => self.terms.insert(place, (*index, term)),
            }
        }
        self.terms.retain(|(_, coefficient)| !coefficient.is_zero());
    }

    fn take(&mut self, index: usize) -> Option<Real> {
        let place = self.terms.binary_search_by_key(&index, |own| own.0).ok()?;
        Some(self.terms.remove(place).1)
    }

    /// The value over any kind of number, for given values of the unknowns.
    pub(super) fn at<T: Ring>(&self, convert: impl Fn(&Real) -> T, unknowns: &[T]) -> T {
        let terms =
            self.terms.iter().map(|(index, coefficient)| convert(coefficient).times(&unknowns[*index]));
        T::sum(&terms.chain([convert(&self.constant)]).collect::<Vec<T>>())
    }
}

/// A polynomial in the unknowns as far as it is linear: `None` for anything of higher degree.
#[derive(Clone)]
pub(super) struct Linear(pub(super) Option<Form>);

impl Linear {
    fn combined(&self, factor: i64, other: &Self) -> Self {
        Self(self.0.as_ref().zip(other.0.as_ref()).map(|(own, other)| {
            let mut sum = own.clone();
            sum.add(&factor.into(), other);
            sum
        }))
    }

    fn as_constant(&self) -> Option<&Real> {
        self.0.as_ref().filter(|form| form.terms.is_empty()).map(|form| &form.constant)
    }
}

impl From<Real> for Linear {
    fn from(value: Real) -> Self {
        Self(Some(Form::constant(value)))
    }
}

impl Ring for Linear {
    fn integer(value: i64) -> Self {
        Real::from(value).into()
    }
    fn is_zero(&self) -> bool {
        self.as_constant().is_some_and(Real::is_zero)
    }
    fn plus(&self, other: &Self) -> Self {
        self.combined(1, other)
    }
    fn minus(&self, other: &Self) -> Self {
        self.combined(-1, other)
    }
    fn times(&self, other: &Self) -> Self {
        Self::dot(std::slice::from_ref(self), std::slice::from_ref(other))
    }
    fn dot(left: &[Self], right: &[Self]) -> Self {
        let pairs = left.iter().zip(right).filter(|(x, y)| !x.is_zero() && !y.is_zero());
        let scaled =
            pairs.map(|(x, y)| x.as_constant().zip(y.0.as_ref()).or(y.as_constant().zip(x.0.as_ref())));
        // Collecting first spares the arithmetic when some product is not linear.
        Self(scaled.collect::<Option<Vec<_>>>().map(|terms| {
            let mut sum = Form::constant(Real::zero());
            terms.into_iter().for_each(|(factor, form)| sum.add(factor, form));
            sum
        }))
    }
}

impl Field for Linear {
    fn over(&self, divisor: &Self) -> Self {
        let reciprocal = divisor.as_constant().and_then(|value| Real::one().checked_div(value));
        reciprocal.map_or(Self(None), |reciprocal| self.times(&reciprocal.into()))
    }
}

/// Each unknown as a form in those that are still free.
#[derive(Clone)]
pub(super) struct System {
    pub(super) forms: Vec<Form>,
}

impl System {
    pub(super) fn new(unknowns: usize) -> Self {
        Self { forms: (0..unknowns).map(Form::unknown).collect() }
    }

    pub(super) fn is_free(&self, index: usize) -> bool {
        self.forms[index].terms.iter().any(|term| term.0 == index)
    }

    pub(super) fn known(&self) -> usize {
        self.forms.iter().filter(|form| form.terms.is_empty()).count()
    }

    /// The value of each unknown that has one, and the unknown itself otherwise.
    pub(super) fn symbols(&self) -> Vec<Linear> {
        let symbol = |(index, form): (usize, &Form)| {
            if form.terms.is_empty() { form.clone() } else { Form::unknown(index) }
        };
        self.forms.iter().enumerate().map(|pair| Linear(Some(symbol(pair)))).collect()
    }

    /// Imposes `equation = 0` by solving for the free unknown of highest `merit`, given its index and coefficient.
    /// `None` if that contradicts the earlier equations.
    pub(super) fn impose<M: PartialOrd>(
        &mut self,
        equation: &Form,
        merit: impl Fn(usize, f64) -> M,
    ) -> Option<()> {
        let mut reduced = Form::constant(equation.constant.clone());
        for (index, coefficient) in &equation.terms {
            reduced.add(coefficient, &self.forms[*index]);
        }
        let merits =
            reduced.terms.iter().map(|(index, coefficient)| (merit(*index, coefficient.to_f64()), *index));
        let Some((_, pivot)) = merits.reduce(|best, next| if next.0 > best.0 { next } else { best }) else {
            return reduced.constant.is_zero().then_some(());
        };
        let mut solution = Form::constant(Real::zero());
        solution.add(&Real::from(-1).over(&reduced.take(pivot)?), &reduced);
        self.substitute(pivot, &solution);
        Some(())
    }

    /// Gives free unknowns their values.
    pub(super) fn assign(&mut self, values: impl IntoIterator<Item = (usize, Real)>) {
        for (index, value) in values {
            self.substitute(index, &Form::constant(value));
        }
    }

    /// Replaces a free unknown.
    fn substitute(&mut self, index: usize, value: &Form) {
        for form in &mut self.forms {
            if let Some(coefficient) = form.take(index) {
                form.add(&coefficient, value);
            }
        }
    }
}
