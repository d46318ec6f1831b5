//! The options of `ierk design` that say what is wanted.

use ierk_design::{Measures, Request, Structure};

use crate::cli::made::{float, structure};

#[derive(clap::Args)]
#[group(id = "request", conflicts_with = "merge")]
#[command(allow_negative_numbers = true)]
pub(super) struct RequestArgs {
    /// The order, 1 to 5
    #[arg(long, value_name = "P", required_unless_present = "merge")]
    order: Option<usize>,
    /// The number of stages, 2 to 20; the explicit first stage counts
    #[arg(long, value_name = "S", required_unless_present = "merge")]
    stages: Option<usize>,
    /// Keep a structure: one diagonal value, a zero first column, or D_EI = 0
    #[arg(long, value_parser = structure(), ignore_case = true, value_delimiter = ',')]
    structure: Vec<Structure>,
    /// Accept any method with a certificate at K·ℓ, and not only those that pass the paper's test
    #[arg(long, value_name = "K", value_parser = float, conflicts_with_all = ["weights", "target_constant"])]
    kappa: Option<f64>,

    /// The smallest abscissa [default: 0]
    #[arg(long, value_name = "C", value_parser = float, help_heading = "Bounds", allow_hyphen_values = true)]
    min_abscissa: Option<f64>,
    /// The largest abscissa [default: 2]
    #[arg(long, value_name = "C", value_parser = float, help_heading = "Bounds")]
    max_abscissa: Option<f64>,
    /// The largest magnitude of a coefficient [default: 4]
    #[arg(long, value_name = "A", value_parser = float, help_heading = "Bounds")]
    max_coefficient: Option<f64>,
    /// The least eigenvalue of D_E and D_EI, or of the certificate [default: 0.001]
    #[arg(long, value_name = "M", value_parser = float, help_heading = "Bounds")]
    margin: Option<f64>,

    /// The weights of |constant - 1|, slope and error norm [default: 0.5,1,2]
    #[arg(long, value_name = "C,S,E", value_parser = weights, help_heading = "Objective")]
    weights: Option<Measures>,
    /// Aim at this constant and not at 1; 0 seeks the smallest
    #[arg(long, value_name = "X", value_parser = float, help_heading = "Objective")]
    target_constant: Option<f64>,
    /// Cap the rate's constant; 1 makes it exactly 1
    #[arg(long, value_name = "X", value_parser = float, help_heading = "Objective")]
    max_constant: Option<f64>,
    /// Cap the rate's slope; 0 makes it exactly 0
    #[arg(long, value_name = "X", value_parser = float, help_heading = "Objective")]
    max_slope: Option<f64>,
    /// Cap the error norm
    #[arg(long, value_name = "X", value_parser = float, help_heading = "Objective")]
    max_error: Option<f64>,
    /// With --kappa, the least reach
    #[arg(long, value_name = "R", value_parser = float, requires = "kappa", help_heading = "Objective")]
    min_reach: Option<f64>,
    /// With --kappa, minimise error norm / reach^W [default: 0 with --min-reach, else the order]
    #[arg(long, value_name = "W", value_parser = float, requires = "kappa", help_heading = "Objective")]
    reach_weight: Option<f64>,
    /// With --kappa, cap the pace within the reach [default: 1.1]
    #[arg(long, value_name = "X", value_parser = float, requires = "kappa", help_heading = "Objective")]
    max_pace: Option<f64>,
    /// Vary the weights from start to start, and list the Pareto front
    #[arg(long, help_heading = "Objective")]
    pareto: bool,

    /// The seed of the random starts [default: 0]
    #[arg(long, value_name = "N", help_heading = "Starts")]
    seed: Option<u64>,
    /// Let each start jump so often to look for a better minimum nearby [default: 0]
    #[arg(long, value_name = "N", help_heading = "Starts")]
    hops: Option<u32>,
}

fn weights(text: &str) -> Result<Measures, String> {
    match text.split(',').map(float).collect::<Result<Vec<_>, _>>()?[..] {
        [constant, slope, error_norm] => Ok(Measures { constant, slope, error_norm }),
        _ => Err("expected three numbers, as in 0.5,1,2".to_owned()),
    }
}

impl RequestArgs {
    /// `None` when the request is to come from checkpoints.
    pub(super) fn request(self) -> Option<Request> {
        let mut request = Request::new(self.order?, self.stages?);
        request.structures = self.structure;
        request.min_abscissa = self.min_abscissa.unwrap_or(request.min_abscissa);
        request.max_abscissa = self.max_abscissa.unwrap_or(request.max_abscissa);
        request.max_coefficient = self.max_coefficient.unwrap_or(request.max_coefficient);
        request.margin = self.margin.unwrap_or(request.margin);
        request.weights = self.weights.unwrap_or(request.weights);
        request.target_constant = self.target_constant.unwrap_or(request.target_constant);
        request.caps =
            Measures { constant: self.max_constant, slope: self.max_slope, error_norm: self.max_error };
        (request.kappa, request.min_reach) = (self.kappa, self.min_reach);
        (request.reach_weight, request.max_pace) = (self.reach_weight, self.max_pace);
        request.vary_weights = self.pareto;
        request.seed = self.seed.unwrap_or(request.seed);
        request.hops = self.hops.unwrap_or(request.hops);
        Some(request)
    }
}
