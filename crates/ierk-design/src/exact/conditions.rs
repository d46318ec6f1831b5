//! The equations that an exact method satisfies, and the order in which their unknowns are settled.

use std::ops::Range;

use ierk_exact::{Real, Ring};
use ierk_family::Role;

use super::linear::{Linear, System};
use crate::coefficients::{Coefficients, places};
use crate::model::Model;

/// The unknowns are the coefficients, the inner abscissae and, at order 4, the shapes u and v.
pub(super) struct Conditions<'a> {
    model: &'a Model,
    order: usize,
    fixed: &'a [(usize, Real)],
    /// For each unknown, the model's output that holds its value.
    pub(super) outputs: Vec<usize>,
    pub(super) entries: Range<usize>,
    pub(super) abscissae: Range<usize>,
    pub(super) shapes: [Range<usize>; 2],
}

/// A system on its way to one solution.
#[derive(Clone)]
pub(super) struct Progress {
    pub(super) system: System,
    imposed: Vec<bool>,
}

impl<'a> Conditions<'a> {
    /// The conditions up to `order`, the model's structures, and coefficients `fixed` by their flat index.
    pub(super) fn new(model: &'a Model, order: usize, fixed: &'a [(usize, Real)]) -> Self {
        let mut outputs = Vec::new();
        let mut add = |range: Range<usize>| {
            outputs.extend(range.clone());
            outputs.len() - range.len()..outputs.len()
        };
        let (entries, abscissae) = (add(model.entries.clone()), add(model.abscissae.clone()));
        let shapes = model.shapes.clone().map(|range| add(if order == 4 { range } else { 0..0 }));
        Self { model, order, fixed, outputs, entries, abscissae, shapes }
    }

    pub(super) fn begin(&self) -> Progress {
        Progress { system: System::new(self.outputs.len()), imposed: Vec::new() }
    }

    /// The unknowns that are weights.
    pub(super) fn weights(&self) -> Vec<usize> {
        let stages = self.model.request.stages;
        places(stages)
            .enumerate()
            .filter(|(_, place)| place.row == stages - 1)
            .map(|(index, _)| index)
            .collect()
    }

    /// The unknowns whose reciprocals add up to m times the rate's constant, if that must be exactly 1.
    pub(super) fn subdiagonal(&self) -> Vec<usize> {
        let places =
            places(self.model.request.stages).enumerate().filter(|_| self.model.request.has_unit_constant());
        places
            .filter(|(_, at)| at.role == Role::Explicit && at.column + 1 == at.row)
            .map(|(index, _)| index)
            .collect()
    }

    /// Imposes every equation that is linear in what is still unknown, until no more become so. `None` on a
    /// contradiction. See [`System::impose`] for `merit`.
    pub(super) fn propagate<M: PartialOrd>(
        &self,
        progress: &mut Progress,
        merit: impl Fn(usize, f64) -> M,
    ) -> Option<()> {
        loop {
            let known = progress.system.known();
            let equations = self.equations(&progress.system.symbols());
            progress.imposed.resize(equations.len(), false);
            for (equation, imposed) in equations.iter().zip(&mut progress.imposed) {
                if let (Some(form), false) = (&equation.0, *imposed) {
                    progress.system.impose(form, &merit)?;
                    *imposed = true;
                }
            }
            if progress.system.known() == known || self.is_linear(progress) {
                return Some(());
            }
        }
    }

    /// Whether any values of the free unknowns now satisfy all equations.
    pub(super) fn is_linear(&self, progress: &Progress) -> bool {
        progress.imposed.iter().all(|&imposed| imposed)
    }

    fn equations(&self, unknowns: &[Linear]) -> Vec<Linear> {
        let request = &self.model.request;
        let method = Coefficients::from_entries(request.stages, unknowns);
        let between = |first: i64, inner: &Range<usize>, last: i64| {
            [&[Linear::integer(first)], &unknowns[inner.clone()], &[Linear::integer(last)]].concat()
        };
        let c = between(0, &self.abscissae, 1);

        let mut equations: Vec<_> =
            self.fixed.iter().map(|(index, x)| unknowns[*index].minus(&x.clone().into())).collect();
        equations.extend(request.defects(&method));
        equations.extend(
            method
                .parts()
                .iter()
                .flat_map(|rows| rows.iter().zip(&c))
                .map(|(row, c)| Linear::sum(row).minus(c)),
        );
        if request.has_unit_constant() {
            // The sum of reciprocals, cleared of denominators so that it is linear in each.
            let (mut numerator, mut denominator) =
                (Linear::integer(1 - request.stages as i64), Linear::one());
            for entry in self.subdiagonal().into_iter().map(|index| &unknowns[index]) {
                (numerator, denominator) =
                    (numerator.times(entry).plus(&denominator), denominator.times(entry));
            }
            equations.push(numerator);
        }

        let times_c = |vector: &[Linear]| vector.iter().zip(&c).map(|(x, c)| x.times(c)).collect::<Vec<_>>();
        let applied = |vector: &[Linear]| {
            method.parts().map(|rows| rows.iter().map(|row| Linear::dot(row, vector)).collect::<Vec<_>>())
        };
        // Each vector, with the reciprocal of the value that both sets of weights must give it; 0 for zero.
        let mut vectors = Vec::new();
        let mut power = c.clone();
        for degree in 2..=self.order as i64 {
            if degree < self.order as i64 && (degree, self.order) != (2, 4) {
                vectors.extend(applied(&power).map(|vector| (vector, degree * (degree + 1))));
            }
            let next = times_c(&power);
            vectors.push((std::mem::replace(&mut power, next), degree));
        }
        if self.order == 4 {
            let shape = |second, inner| [&[Linear::zero()], &between(second, inner, 0)[..]].concat();
            let (u, v) = (shape(1, &self.shapes[0]), shape(0, &self.shapes[1]));
            let [implicit, explicit] = method.stage_defects(&c);
            for stage in 2..request.stages - 1 {
                equations.push(explicit[stage].minus(&explicit[1].times(&u[stage])));
                equations.push(implicit[stage].minus(&implicit[1].times(&u[stage])).minus(&v[stage]));
            }
            for shape in [u, v] {
                let [first, second] = applied(&shape);
                vectors.extend([times_c(&shape), shape, first, second].map(|vector| (vector, 0)));
            }
        }
        for (vector, reciprocal) in &vectors {
            let target =
                Linear::from(if *reciprocal == 0 { Real::zero() } else { Real::ratio(1, *reciprocal) });
            equations.extend(
                method.parts().map(|rows| Linear::dot(&rows[request.stages - 1], vector).minus(&target)),
            );
        }
        equations
    }
}
