//! One step of a diagonally implicit IMEX method.

use crate::error::{positive, require};
use crate::fourier::Fourier;
use crate::kernels::{Block, accumulate, multiply};
use crate::{Error, Problem, Scheme};

/// Advances a problem by one method. A stage costs two real FFTs, and a step allocates nothing.
///
/// See [`GradientFlow`](crate::GradientFlow) for an example.
pub struct Stepper<'a> {
    problem: &'a Problem,
    scheme: &'a Scheme,
    kappa: f64,
    fourier: Fourier,
    /// The symbol of `M (L + κ)`.
    implicit: Vec<Block>,
    /// The symbol of `M`, with the factor of the forward transform.
    mobility: Vec<Block>,
    source: Option<Source>,

    /// The step size that `weights` and `solvers` were made for.
    tau: f64,
    /// Per stage, τ times its implicit and explicit coefficients for the earlier stages.
    weights: Vec<Vec<[f64; 2]>>,
    /// Per stage, the symbol of `(1 − τ a_ii M (L + κ))⁻¹`.
    solvers: Vec<Vec<Block>>,

    time: f64,
    spectrum: Vec<Block>,
    values: Vec<f64>,
    /// `G'(u) − κu` at the latest stage.
    force: Vec<f64>,
    energies: Vec<f64>,
    start: Vec<Block>,
    work: Vec<Block>,
    /// Per stage, the spectra of its implicit and its explicit term.
    terms: Vec<Block>,
}

impl<'a> Stepper<'a> {
    /// Starts at time zero, with the stabiliser `kappa`.
    pub fn new(problem: &'a Problem, scheme: &'a Scheme, kappa: f64) -> Result<Self, Error> {
        require(kappa >= 0.0 && kappa.is_finite(), "the stabiliser kappa", "finite and not negative", kappa)?;
        let (flow, values, spectrum) =
            (&problem.flow, problem.initial.clone(), problem.initial_spectrum.clone());
        let (stages, zeros) = (scheme.stages.len(), problem.symbol(|_| 0.0));
        let mut force = values.clone();
        let energy = problem.evaluate(&spectrum, &values, kappa, &mut force);
        Ok(Self {
            problem,
            scheme,
            kappa,
            fourier: problem.fourier.clone(),
            implicit: problem.symbol(|k| flow.mobility(k) * (flow.stiffness(k) + kappa)),
            mobility: problem.symbol(|k| flow.mobility(k) / values.len() as f64),
            source: problem.forced.then(|| Source::new(problem)),
            tau: 0.0,
            weights: scheme.stages.iter().map(|stage| stage.weights.clone()).collect(),
            solvers: vec![zeros.clone(); stages],
            time: 0.0,
            spectrum,
            values,
            force,
            energies: vec![energy; stages],
            start: zeros.clone(),
            terms: zeros.repeat(2 * stages),
            work: zeros,
        })
    }

    /// Takes one step. Its size may differ from the last one's.
    pub fn step(&mut self, tau: f64) -> Result<(), Error> {
        positive("the step size tau", tau)?;
        self.step_to(tau, self.time + tau);
        Ok(())
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The solution on the grid.
    pub fn solution(&self) -> &[f64] {
        &self.values
    }

    /// The energy of the solution.
    pub fn energy(&self) -> f64 {
        self.energies[self.energies.len() - 1]
    }

    /// The energy at each stage that the last step computed. The last one is the new solution's.
    pub fn stage_energies(&self) -> &[f64] {
        &self.energies
    }

    /// The caller names the new time, so that rounding does not pile up in it.
    pub(crate) fn step_to(&mut self, tau: f64, time: f64) {
        self.step_observed(tau, time, |_| ());
    }

    /// Shows `observe` the solution at each stage.
    pub(crate) fn step_observed(&mut self, tau: f64, time: f64, mut observe: impl FnMut(&[f64])) {
        if tau != self.tau {
            self.prepare(tau);
        }
        self.start.copy_from_slice(&self.spectrum);
        let mut abscissa = 0.0;
        for (index, stage) in self.scheme.stages.iter().enumerate() {
            self.store_terms(index, self.time + abscissa * tau);
            self.work.copy_from_slice(&self.start);
            accumulate(&self.weights[index], &self.terms, &mut self.work);
            multiply(&self.solvers[index], &self.work, &mut self.spectrum);
            self.fourier.inverse(&self.spectrum, &mut self.values);
            self.energies[index] =
                self.problem.evaluate(&self.spectrum, &self.values, self.kappa, &mut self.force);
            observe(&self.values);
            abscissa = stage.abscissa;
        }
        self.time = time;
    }

    fn prepare(&mut self, tau: f64) {
        self.tau = tau;
        for ((stage, weights), solver) in
            self.scheme.stages.iter().zip(&mut self.weights).zip(&mut self.solvers)
        {
            for (scaled, pair) in weights.iter_mut().zip(&stage.weights) {
                *scaled = pair.map(|weight| tau * weight);
            }
            for (solver, symbol) in solver.as_flattened_mut().iter_mut().zip(self.implicit.as_flattened()) {
                *solver = 1.0 / (1.0 - tau * stage.diagonal * symbol);
            }
        }
    }

    /// Puts both terms of the right-hand side at the latest stage into a slot of `terms`.
    fn store_terms(&mut self, slot: usize, time: f64) {
        let blocks = self.spectrum.len();
        let (implicit, explicit) = self.terms[2 * slot * blocks..][..2 * blocks].split_at_mut(blocks);
        multiply(&self.implicit, &self.spectrum, implicit);
        if let Some(source) = &mut self.source {
            source.add_to_force(self.problem, time, &mut self.force);
        }
        self.fourier.forward(&mut self.force, &mut self.work);
        multiply(&self.mobility, &self.work, explicit);
        if let Some(source) = &self.source {
            source.add_to_term(time, explicit);
        }
    }
}

/// The source `w_t − M L w − M G'(w)` of the exact solution `w = exp(−t) u₀`.
///
/// Its last term rides on the transform of the force; the others are a fixed spectrum times `exp(−t)`.
struct Source {
    linear: Vec<Block>,
    exact: Vec<f64>,
    force: Vec<f64>,
}

impl Source {
    fn new(problem: &Problem) -> Self {
        let symbol = problem.symbol(|k| -1.0 - problem.flow.mobility(k) * problem.flow.stiffness(k));
        let mut linear = symbol.clone();
        multiply(&symbol, &problem.initial_spectrum, &mut linear);
        Self { linear, exact: problem.initial.clone(), force: problem.initial.clone() }
    }

    fn add_to_force(&mut self, problem: &Problem, time: f64, force: &mut [f64]) {
        let decay = (-time).exp();
        self.exact.iter_mut().zip(&problem.initial).for_each(|(exact, initial)| *exact = decay * initial);
        problem.flow.evaluate(&self.exact, 0.0, &mut self.force);
        force.iter_mut().zip(&self.force).for_each(|(force, exact)| *force -= exact);
    }

    fn add_to_term(&self, time: f64, term: &mut [Block]) {
        let decay = (-time).exp();
        let pairs = term.as_flattened_mut().iter_mut().zip(self.linear.as_flattened());
        pairs.for_each(|(term, linear)| *term += decay * linear);
    }
}

#[cfg(test)]
mod tests;
