//! The options that `converge` and `simulate` share: the methods and the problem.

use clap::ValueEnum;
use ierk_flow::{Equation, Example, Formula, Scheme, Setup};
use ierk_report::repair;
use ierk_tableau::Family;

use super::Failure;
use super::failure::warn;

#[derive(Clone, Copy, ValueEnum)]
enum ExampleName {
    Forced,
    Coarsening,
}

#[derive(Clone, Copy, ValueEnum)]
enum EquationName {
    CahnHilliard,
    AllenCahn,
}

// The equation and its grid.
#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub(super) struct FlowArgs {
    /// The example whose values are the defaults below; forced has an exact solution
    #[arg(long, ignore_case = true)]
    problem: Option<ExampleName>,
    /// The flow [both: cahn-hilliard]
    #[arg(long, ignore_case = true)]
    equation: Option<EquationName>,
    /// The interface width ε [forced: 0.2, coarsening: 0.1]
    #[arg(long, value_name = "E", value_parser = number, allow_hyphen_values = true)]
    epsilon: Option<f64>,
    /// The number of grid points [both: 256]
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// The periodic interval [forced: 0:2*pi, coarsening: -pi:pi]
    #[arg(long, value_name = "LOW:HIGH", value_parser = interval, allow_hyphen_values = true)]
    domain: Option<(f64, f64)>,
}

impl FlowArgs {
    pub(super) fn setup(&self, default: Example) -> Setup {
        let mut setup = Setup::new(self.problem.map_or(default, |name| match name {
            ExampleName::Forced => Example::Forced,
            ExampleName::Coarsening => Example::Coarsening,
        }));
        setup.equation = self.equation.map_or(setup.equation, |name| match name {
            EquationName::CahnHilliard => Equation::CahnHilliard,
            EquationName::AllenCahn => Equation::AllenCahn,
        });
        setup.epsilon = self.epsilon.unwrap_or(setup.epsilon);
        setup.points = self.points.unwrap_or(setup.points);
        setup.domain = self.domain.unwrap_or(setup.domain);
        setup
    }
}

#[derive(Clone, Copy)]
enum Kappa {
    Given(f64),
    Auto,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Problem", mut_arg("points", |points| points.alias("grid")))]
pub(super) struct ProblemArgs {
    #[command(flatten)]
    flow: FlowArgs,
    /// The stabiliser κ, or in simulate `auto` for the least that is certified [forced: 4, coarsening: 2]
    #[arg(long, value_name = "K", value_parser = kappa, allow_hyphen_values = true)]
    kappa: Option<Kappa>,
    /// When to stop [forced: 1, coarsening: 150]
    #[arg(long, value_name = "T", value_parser = number, allow_hyphen_values = true)]
    final_time: Option<f64>,
    /// The initial data, as a formula in x such as "tanh(2*sin(x))/3"
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    initial: Option<String>,
}

/// A problem with its stabiliser and final time.
pub(super) struct Scene {
    pub(super) setup: Setup,
    /// `None` for `auto`.
    pub(super) kappa: Option<f64>,
    pub(super) final_time: f64,
}

impl ProblemArgs {
    pub(super) fn scene(&self, default: Example) -> Result<Scene, Failure> {
        let mut setup = self.flow.setup(default);
        if let Some(text) = &self.initial {
            setup.initial = text.parse().map_err(|error| Failure::from(error).about("--initial"))?;
        }
        let kappa = match self.kappa.unwrap_or(Kappa::Given(setup.example.kappa())) {
            Kappa::Given(kappa) => Some(kappa),
            Kappa::Auto => None,
        };
        Ok(Scene { kappa, final_time: self.final_time.unwrap_or(setup.example.final_time()), setup })
    }
}

fn kappa(text: &str) -> Result<Kappa, String> {
    if text.eq_ignore_ascii_case("auto") { Ok(Kappa::Auto) } else { number(text).map(Kappa::Given) }
}

// `--vary`.
#[derive(clap::Args)]
pub(super) struct Members {
    /// Compare members of a family: run each method that has this parameter at each value
    #[arg(long, value_name = "NAME=VALUE,...", value_parser = values)]
    vary: Option<(String, Vec<String>)>,
}

impl Members {
    pub(super) fn schemes(&self, families: &[Family]) -> Result<Vec<Scheme>, Failure> {
        let varied =
            |family: &Family| self.vary.as_ref().filter(|(name, _)| family.parameters().contains(name));
        if let Some((name, _)) = self.vary.as_ref().filter(|_| families.iter().all(|f| varied(f).is_none())) {
            let free: Vec<String> = families.iter().flat_map(Family::parameters).collect();
            let failure = Failure::new(format!("--vary: no method has a free parameter {name}"));
            return Err(if free.is_empty() {
                failure
            } else {
                failure.hint(format!("try {}", free.join(" or ")))
            });
        }
        let mut schemes = Vec::new();
        for family in families {
            match varied(family) {
                None => schemes.push(Scheme::from_family(family)?),
                Some((name, values)) => {
                    for value in values {
                        schemes.push(Scheme::member(family, name, value)?);
                    }
                }
            }
        }
        for scheme in &schemes {
            let repaired = scheme.indicators().and_then(|known| repair::sentence(&known.repairs));
            repaired
                .inspect(|sentence| warn(format!("{}: {sentence}, and is the one that runs", scheme.name())));
        }
        Ok(schemes)
    }
}

/// A number, which may be written as `1/20` or `2*pi`.
pub(super) fn number(text: &str) -> Result<f64, String> {
    let formula: Formula = text.parse().map_err(|error: ierk_flow::Error| error.to_string())?;
    formula.constant().ok_or_else(|| "a number cannot depend on x".to_owned())
}

fn interval(text: &str) -> Result<(f64, f64), String> {
    let (lower, upper) = text.split_once(':').ok_or("expected LOW:HIGH, such as 0:2*pi")?;
    Ok((number(lower)?, number(upper)?))
}

fn values(text: &str) -> Result<(String, Vec<String>), String> {
    let (name, values) = text.split_once('=').ok_or("expected NAME=VALUE,..., such as a55=0.8,1.2")?;
    Ok((name.trim().to_owned(), values.split(',').map(|value| value.trim().to_owned()).collect()))
}
