//! A method whose entries may depend on parameters.

mod definitions;
mod domain;
pub mod draft;
mod program;
mod rounding;

pub use definitions::sorted;
pub use domain::Domain;
pub use program::constant;

use crate::error::{Error, Result, Source, Span, closest, listed, quoted};
use crate::expr::{Expr, unicode::plain_name};
use crate::{Entry, Role, Tableau, limits};
use draft::{About, Draft};
use ierk_exact::Real;
use program::{Compiler, Program, Slot};
use std::collections::HashSet;

/// What a tableau file holds: a method with symbolic entries, and the claims made for it.
#[derive(Clone)]
pub struct Family {
    pub(crate) about: About,
    input: Source,
    /// The free parameters and their defaults.
    pub(crate) parameters: Vec<(String, Option<Real>)>,
    /// Each uses only earlier ones.
    pub(crate) definitions: Vec<(String, Expr)>,
    pub(crate) entries: Tableau<Expr>,
    rounding: Option<Real>,
    #[doc(hidden)]
    pub warnings: Vec<Error>,
    assumed: Vec<String>,
    program: Program,
    outputs: Tableau<Slot>,
}

/// The exact value of a formula without names, such as `1/2+sqrt(2)` or `1e-9`.
pub fn parse_number(text: &str) -> Result<Real> {
    let value = Expr::parse(text, |_, _| Span::NONE).and_then(|expr| constant(&expr));
    value.map_err(|error| error.in_place(quoted(text)))
}

impl Family {
    #[doc(hidden)]
    pub fn from_draft(draft: Draft, input: Source) -> Result<Self> {
        let entries = draft::joined(draft.implicit, draft.explicit)?;
        let formulas = || draft.definitions.iter().map(|(_, expr)| expr).chain(entries.entries());
        if formulas().map(Expr::size).sum::<usize>() > limits::TOKENS {
            return Err(Error::new(format!(
                "the entries hold more than {} numbers and operators",
                limits::TOKENS
            )));
        }
        let mut defaults = Compiler::default();
        let mut parameters = Vec::new();
        for (name, default) in &draft.parameters {
            let place = || format!("the default of {}", quoted(name));
            let value = match default.as_ref().map(|expr| (defaults.compile(expr, place), expr)) {
                None => None,
                Some((Err(error), _)) => return Err(error),
                Some((Ok(Slot::Known(value)), _)) => Some(value),
                Some((Ok(Slot::Step(_)), expr)) => {
                    Some(constant(expr).map_err(|error| error.in_place(place()))?)
                }
            };
            parameters.push((name.clone(), value));
        }
        let mut family = Self::unbuilt(draft.about, input, entries.clone());
        (family.rounding, family.parameters) = (rounding::suggested(formulas()), parameters);
        (family.definitions, family.assumed) = (draft.definitions, draft.assumed);
        family.warnings = draft.warnings.into_iter().map(|warning| warning.within(&family.input)).collect();
        family.built()
    }

    fn unbuilt(about: About, input: Source, entries: Tableau<Expr>) -> Self {
        let (parameters, definitions, program) = Default::default();
        let outputs = entries.map(|_| Slot::Step(0));
        Self {
            about,
            input,
            parameters,
            definitions,
            entries,
            rounding: None,
            warnings: Vec::new(),
            assumed: Vec::new(),
            program,
            outputs,
        }
    }

    /// Finds the names without a value, and compiles the formulas.
    fn built(mut self) -> Result<Self> {
        self.definitions = definitions::sorted(&self.definitions)?;
        let mut known: HashSet<&str> = self.defined_names().collect();
        known.extend(self.parameters.iter().map(|(name, _)| name.as_str()));
        let formulas = self.entries.entries().chain(self.definitions.iter().map(|(_, expr)| expr));
        let free = formulas.flat_map(Expr::names).filter(|(name, _)| known.insert(name));
        let free: Vec<_> = free.map(|(name, _)| (name.to_owned(), None)).collect();
        self.parameters.extend(free);
        if self.parameters.len() > limits::PARAMETERS {
            return Err(Error::new(format!("this method has more than {} parameters", limits::PARAMETERS)));
        }

        let mut compiler = Compiler::default();
        for (name, default) in &self.parameters {
            default.iter().for_each(|value| compiler.set_default(name, value.clone()));
        }
        for (name, expr) in &self.definitions {
            compiler.define(name, expr)?;
        }
        self.outputs = self
            .entries
            .try_map(|role, entry, expr| compiler.compile(expr, || format!("{} {entry}", role.name())))?;
        self.program = compiler.program;
        Ok(self)
    }

    /// A family without parameters that holds this method.
    pub fn from_tableau(name: &str, tableau: &Tableau) -> Self {
        let about = About { name: Some(name.to_owned()), ..About::default() };
        let entries = tableau.map(|value| Expr::number(value.clone(), Span::NONE));
        let outputs = tableau.map(|value| Slot::Known(value.clone()));
        Self { outputs, ..Self::unbuilt(about, Source::new(name, ""), entries) }
    }

    /// The name that the file gives, or else the file's own name.
    pub fn name(&self) -> &str {
        let file = || std::path::Path::new(self.origin()).file_stem().and_then(|stem| stem.to_str());
        self.about
            .name
            .as_deref()
            .map(str::trim)
            .filter(|name| !name.is_empty())
            .or_else(file)
            .unwrap_or(self.origin())
    }

    /// The path or catalogue name that it was read from.
    pub fn origin(&self) -> &str {
        &self.input.origin
    }

    /// Its authors and publication.
    pub fn source(&self) -> Option<&str> {
        self.about.source.as_deref()
    }

    /// A remark that goes with it wherever it is listed.
    pub fn note(&self) -> Option<&str> {
        self.about.note.as_deref()
    }

    /// The command that made it.
    pub fn command(&self) -> Option<&str> {
        self.about.command.as_deref()
    }

    /// The order that is claimed.
    pub fn order(&self) -> Option<usize> {
        self.about.order
    }

    /// The order that is claimed for the embedded weights.
    pub fn embedded_order(&self) -> Option<usize> {
        self.about.embedded_order
    }

    /// The tolerance that the file states.
    pub fn tolerance(&self) -> Option<&Real> {
        self.about.tolerance.as_ref()
    }

    /// The rounding error of an entry that its long decimals suggest: half a unit in their last place.
    pub fn rounding(&self) -> Option<Real> {
        self.rounding.clone()
    }

    /// What was read as its language demands, but may not be what its author meant: `1/2` in C.
    /// An encoding that had to be inferred is named here too.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// What the file left open and the reader decided: weights that were defaulted, or a layout that was inferred.
    pub fn assumptions(&self) -> &[String] {
        &self.assumed
    }

    /// The line of its file, from 1, where each entry stands; `None` for one that is not written there.
    pub fn lines(&self) -> Tableau<Option<usize>> {
        let ends: Vec<usize> = self.input.text.match_indices('\n').map(|(end, _)| end).collect();
        self.entries
            .map(|entry| entry.span().range().map(|range| ends.partition_point(|&end| end < range.start) + 1))
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        self.entries.stages()
    }

    /// The free parameters: those declared, then the other names without a value as they appear.
    pub fn parameters(&self) -> Vec<String> {
        self.parameters.iter().map(|(name, _)| name.clone()).collect()
    }

    /// The default of a free parameter.
    pub fn default(&self, name: &str) -> Option<Real> {
        self.parameters.iter().find(|(known, _)| known == name)?.1.clone()
    }

    /// The names that the file defines, or that have been set.
    pub fn definitions(&self) -> Vec<String> {
        self.defined_names().map(str::to_owned).collect()
    }

    fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|(name, _)| name.as_str())
    }

    fn all_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.iter().map(|(name, _)| name.as_str()).chain(self.defined_names())
    }

    /// Whether [`set`](Self::set) accepts the name: it is a parameter, or the file defines it.
    pub fn has_name(&self, name: &str) -> bool {
        self.all_names().any(|known| known == plain_name(name))
    }

    /// Fixes a parameter, which is then no longer free, or replaces a definition.
    /// The formula may use the family's other names.
    pub fn set(&mut self, name: &str, expression: &str) -> Result<()> {
        let place =
            |error: Error| error.in_place(format!("the value of {}", quoted(name))).within(&self.input);
        let expr = Expr::parse(expression, |_, _| Span::NONE).map_err(place)?;
        for (used, _) in expr.names() {
            self.require(used).map_err(place)?;
        }
        self.define(name, expr)
    }

    /// Fixes a parameter at a number.
    pub fn set_value(&mut self, name: &str, value: Real) -> Result<()> {
        self.define(name, Expr::number(value, Span::NONE))
    }

    /// Makes a parameter of a name that the file defines. Its present value becomes the default.
    pub fn free(&mut self, name: &str) -> Result<()> {
        self.require(name)?;
        let (name, mut changed) = (plain_name(name), self.clone());
        let Some(index) = self.definitions.iter().position(|(known, _)| *known == name) else {
            return Ok(());
        };
        let mut compiler = Compiler::default();
        self.definitions[..index].iter().try_for_each(|(name, expr)| compiler.define(name, expr))?;
        let default = compiler.slot(&changed.definitions.remove(index).1)?.known();
        changed.parameters.push((name, default));
        *self = changed.built().map_err(|error| error.within(&self.input))?;
        Ok(())
    }

    fn require(&self, name: &str) -> Result<()> {
        if self.has_name(name) {
            return Ok(());
        }
        let hint = match closest(name, self.all_names()) {
            Some(known) => format!("did you mean {}?", quoted(known)),
            None if self.parameters.is_empty() => "this method has no parameters".to_owned(),
            None => format!(
                "its parameters are {}",
                listed(self.parameters.iter().map(|(name, _)| name.as_str()))
            ),
        };
        Err(Error::new(format!("there is no parameter {}", quoted(name))).with_hint(hint).within(&self.input))
    }

    fn define(&mut self, name: &str, expr: Expr) -> Result<()> {
        self.require(name)?;
        let (name, mut changed) = (plain_name(name), self.clone());
        changed.parameters.retain(|(known, _)| *known != name);
        changed.definitions.retain(|(known, _)| *known != name);
        changed.definitions.insert(0, (name, expr));
        *self = changed.built().map_err(|error| error.within(&self.input))?;
        Ok(())
    }

    /// The method at the defaults of its parameters.
    pub fn tableau(&self) -> Result<Tableau> {
        self.evaluate(&mut domain::Exact::default())
    }

    /// The method over another kind of number. Whatever is free of parameters is computed exactly first.
    #[doc(hidden)]
    pub fn evaluate<D: Domain>(&self, domain: &mut D) -> Result<Tableau<D::Value>> {
        let defaulted = self.parameters.iter().filter(|(_, default)| default.is_some());
        let valued = self.defined_names().chain(defaulted.map(|(name, _)| name.as_str()));
        self.program.run(&self.outputs, domain, valued).map_err(|error| error.within(&self.input))
    }

    /// The method at the defaults of its parameters, with each entry rounded to so many significant digits.
    pub fn rounded(&self, digits: usize) -> Result<Self> {
        let decimal = |_, _, value: &Real| Expr::parse(&value.to_decimal(digits), |_, _| Span::NONE);
        let entries = self.tableau()?.try_map(decimal).map_err(|error| error.within(&self.input))?;
        let rounding = rounding::suggested(entries.entries());
        Self { rounding, ..Self::unbuilt(self.about.clone(), self.input.clone(), entries) }.built()
    }

    /// The family with new formulas in its implicit part, and then its last rows as weights if that is asked.
    #[doc(hidden)]
    pub fn repaired(
        &self,
        implicit: impl Iterator<Item = (Entry, String)>,
        ends_at_last_stage: bool,
    ) -> Result<Self> {
        let (mut changed, last) = (self.clone(), self.stages() - 1);
        let mut put = |role, entry, expr: Expr| {
            changed.entries.get_mut(role, entry).into_iter().for_each(|place| *place = expr.clone());
        };
        for (role, part) in self.entries.parts().filter(|_| ends_at_last_stage) {
            (0..=last).for_each(|j| put(role, Entry::B(j), part.a[last][j].clone()));
        }
        for (entry, formula) in implicit {
            let expr = Expr::parse(&formula, |_, _| Span::NONE)?;
            if ends_at_last_stage && entry == Entry::A(last, 0) {
                put(Role::Implicit, Entry::B(0), expr.clone());
            }
            put(Role::Implicit, entry, expr);
        }
        changed.built()
    }

    /// Renames it.
    pub fn with_name(mut self, name: &str) -> Self {
        self.about.name = Some(name.to_owned());
        self
    }

    /// Claims an order.
    pub fn with_order(mut self, order: usize) -> Self {
        self.about.order = Some(order);
        self
    }

    /// Claims an order for the embedded weights.
    pub fn with_embedded_order(mut self, order: usize) -> Self {
        self.about.embedded_order = Some(order);
        self
    }

    /// Credits its authors.
    pub fn with_source(mut self, source: &str) -> Self {
        self.about.source = Some(source.to_owned());
        self
    }

    /// Adds a remark.
    pub fn with_note(mut self, note: &str) -> Self {
        self.about.note = Some(note.to_owned());
        self
    }

    /// States the tolerance that its order holds within.
    pub fn with_tolerance(mut self, tolerance: Real) -> Self {
        self.about.tolerance = Some(tolerance);
        self
    }

    /// Records the command that made it.
    pub fn with_command(mut self, command: &str) -> Self {
        self.about.command = Some(command.to_owned());
        self
    }
}

impl std::fmt::Debug for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.to_json())
    }
}
