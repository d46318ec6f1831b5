//! One step of a diagonally implicit IMEX method.

use crate::error::{positive, require};
use crate::exponential::Exponential;
use crate::fourier::Fourier;
use crate::kernels::{Block, StageEquation, solve};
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
    /// What ETDRK4 uses in place of those two.
    exponential: Option<Exponential>,

    time: f64,
    values: Vec<f64>,
    /// `G'(u) − κu` at the latest stage.
    force: Vec<f64>,
    energies: Vec<f64>,
    /// The spectra of the step's start and of its stages, one after another.
    states: Vec<Block>,
    /// The spectra of their forces.
    forces: Vec<Block>,
}

impl<'a> Stepper<'a> {
    /// Starts at time zero, with the stabiliser `kappa`.
    pub fn new(problem: &'a Problem, scheme: &'a Scheme, kappa: f64) -> Result<Self, Error> {
        require(kappa >= 0.0 && kappa.is_finite(), "the stabiliser kappa", "finite and not negative", kappa)?;
        let (flow, values, spectrum) = (&problem.flow, problem.initial.clone(), &problem.initial_spectrum);
        let (stages, zeros) = (scheme.stages.len(), problem.symbol(|_| 0.0));
        let mut force = values.clone();
        let energy = problem.evaluate(spectrum, &values, kappa, &mut force);
        Ok(Self {
            problem,
            scheme,
            kappa,
            fourier: problem.fourier.clone(),
            implicit: problem.symbol(|k| flow.mobility(k) * (flow.stiffness(k) + kappa)),
            mobility: problem.symbol(|k| flow.mobility(k) / values.len() as f64),
            source: problem.forced.then(|| Source::new(problem, stages)),
            tau: 0.0,
            weights: scheme.stages.iter().map(|stage| stage.weights.clone()).collect(),
            solvers: vec![zeros.clone(); stages],
            exponential: None,
            time: 0.0,
            values,
            force,
            energies: vec![energy; stages],
            states: spectrum.repeat(stages + 1),
            forces: zeros.repeat(stages),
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
        let blocks = self.implicit.len();
        let mut abscissa = 0.0;
        for (index, stage) in self.scheme.stages.iter().enumerate() {
            if let Some(source) = &mut self.source {
                source.add_to_force(self.problem, self.time + abscissa * tau, &mut self.force);
            }
            self.fourier.forward(&mut self.force, &mut self.forces[index * blocks..]);

            let (states, later) = self.states.split_at_mut((index + 1) * blocks);
            let (weights, spectrum) = (&self.weights[index], &mut later[..blocks]);
            let (solver, implicit, mobility) = (&self.solvers[index], &self.implicit, &self.mobility);
            if let Some(exponential) = &self.exponential {
                let (forces, mobility) = (self.forces.as_flattened(), mobility.as_flattened());
                let term = |j: usize, mode: usize| {
                    let source =
                        self.source.as_ref().map(|own| own.linear.as_flattened()[mode] * own.decays[j]);
                    forces[j * mobility.len() + mode] * mobility[mode].re + source.unwrap_or_default()
                };
                exponential.stage(index, states, term, spectrum);
            } else {
                let start = match &mut self.source {
                    Some(source) => source.add_to_start(weights, states),
                    None => &*states,
                };
                let forces = &self.forces;
                solve(
                    &StageEquation { solver, start, implicit, mobility, weights, states, forces },
                    spectrum,
                );
            }

            self.fourier.inverse(spectrum, &mut self.values);
            self.energies[index] = self.problem.evaluate(spectrum, &self.values, self.kappa, &mut self.force);
            observe(&self.values);
            abscissa = stage.abscissa;
        }
        self.states.copy_within(self.scheme.stages.len() * blocks.., 0);
        if let Some(source) = &mut self.source {
            source.decays.clear();
        }
        self.time = time;
    }

    fn prepare(&mut self, tau: f64) {
        self.tau = tau;
        self.exponential = self.scheme.exponential.then(|| Exponential::new(tau, &self.implicit));
        for ((stage, weights), solver) in
            self.scheme.stages.iter().zip(&mut self.weights).zip(&mut self.solvers)
        {
            for (scaled, pair) in weights.iter_mut().zip(&stage.weights) {
                *scaled = pair.map(|weight| tau * weight);
            }
            for (solver, symbol) in solver.as_flattened_mut().iter_mut().zip(self.implicit.as_flattened()) {
                solver.re = 1.0 / (1.0 - tau * stage.diagonal * symbol.re);
                solver.im = solver.re;
            }
        }
    }
}

/// The source `w_t − M L w − M G'(w)` of the exact solution `w = exp(−t) u₀`.
///
/// Its last term rides on the transform of the force; the others are a fixed spectrum times `exp(−t)`.
struct Source {
    linear: Vec<Block>,
    /// `exp(−t)` at the stages of this step so far.
    decays: Vec<f64>,
    start: Vec<Block>,
    exact: Vec<f64>,
    force: Vec<f64>,
}

impl Source {
    fn new(problem: &Problem, stages: usize) -> Self {
        let mut linear = problem.symbol(|k| -1.0 - problem.flow.mobility(k) * problem.flow.stiffness(k));
        for (linear, initial) in
            linear.as_flattened_mut().iter_mut().zip(problem.initial_spectrum.as_flattened())
        {
            *linear = initial * linear.re;
        }
        let (decays, values) = (Vec::with_capacity(stages), &problem.initial);
        Self { start: linear.clone(), linear, decays, exact: values.clone(), force: values.clone() }
    }

    fn add_to_force(&mut self, problem: &Problem, time: f64, force: &mut [f64]) {
        let decay = (-time).exp();
        self.decays.push(decay);
        self.exact.iter_mut().zip(&problem.initial).for_each(|(exact, initial)| *exact = decay * initial);
        problem.flow.evaluate(&self.exact, 0.0, &mut self.force);
        force.iter_mut().zip(&self.force).for_each(|(force, exact)| *force -= exact);
    }

    fn add_to_start(&mut self, weights: &[[f64; 2]], start: &[Block]) -> &[Block] {
        let weight: f64 =
            weights.iter().zip(&self.decays).map(|([_, explicit], decay)| explicit * decay).sum();
        let terms = start.as_flattened().iter().zip(self.linear.as_flattened());
        for (sum, (start, linear)) in self.start.as_flattened_mut().iter_mut().zip(terms) {
            *sum = start + weight * linear;
        }
        &self.start
    }
}

#[cfg(test)]
mod tests;
