//! What the pages with simulations share: the scenes, and a problem with its reference run.

use ierk_flow::{Problem, Reference, Run, Scheme, Setup, SimulateOptions, Simulation, simulate};

use super::{PageError, ReportFile, catalogued};

/// The step sizes τ and stabilisers κ of the paper's energy plots.
pub(super) const SCENES: [(f64, f64); 3] = [(0.01, 2.0), (0.05, 2.0), (0.05, 3.0)];

pub(super) fn scene_name((tau, kappa): (f64, f64)) -> String {
    format!("τ = {tau}, κ = {kappa}")
}

pub(super) fn scheme(name: &str) -> Result<Scheme, PageError> {
    Ok(Scheme::from_family(&catalogued(name)?)?)
}

/// Adds a plot to a page's files, and gives the Markdown that shows it.
pub(super) fn figure(files: &mut Vec<ReportFile>, name: &str, description: &str, svg: String) -> String {
    let path = format!("plots/{name}.svg");
    let markdown = format!("![{description}]({path})\n");
    files.push(ReportFile::new(path, svg));
    markdown
}

/// A problem with the reference that deviations are measured from: IERK4-A2 without a stabiliser.
pub(super) struct Trial {
    pub(super) problem: Problem,
    pub(super) reference: Run,
    pub(super) final_time: f64,
}

impl Trial {
    pub(super) fn new(setup: &Setup, final_time: f64, reference_tau: f64) -> Result<Self, PageError> {
        let problem = setup.problem()?;
        let options = SimulateOptions::new(reference_tau, 0.0, final_time);
        let reference = simulate(&problem, &[scheme("ierk4-a2")?], &options)?.runs.remove(0);
        Ok(Self { problem, reference, final_time })
    }

    /// The runs, with the reference attached for plotting.
    pub(super) fn run(&self, schemes: &[Scheme], (tau, kappa): (f64, f64)) -> Result<Simulation, PageError> {
        let mut simulation = self.simulate(schemes, SimulateOptions::new(tau, kappa, self.final_time))?;
        simulation.reference = Some(self.reference.clone());
        Ok(simulation)
    }

    /// The deviation of each method; infinite after a blow-up.
    pub(super) fn deviations(
        &self,
        schemes: &[Scheme],
        (tau, kappa): (f64, f64),
    ) -> Result<Vec<f64>, PageError> {
        let mut options = SimulateOptions::new(tau, kappa, self.final_time);
        options.keep_every = None;
        Ok(self.simulate(schemes, options)?.runs.iter().map(deviation).collect())
    }

    pub(super) fn simulate<'a>(
        &'a self,
        schemes: &[Scheme],
        mut options: SimulateOptions<'a>,
    ) -> Result<Simulation, PageError> {
        options.reference = Some(Reference::Recorded(&self.reference));
        Ok(simulate(&self.problem, schemes, &options)?)
    }
}

pub(super) fn deviation(run: &Run) -> f64 {
    run.deviation.unwrap_or(f64::INFINITY)
}
