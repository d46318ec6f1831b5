//! The numerical experiments of Liao, Wang and Wen, run again.

mod conclusions;

use ierk_analysis::{RangeOptions, range};
use ierk_flow::{ConvergeOptions, Example, Scheme, Setup, SimulateOptions, Simulation, converge, simulate};

use super::trial::{SCENES, Trial, deviation, figure, scene_name, scheme};
use super::{PageError, ReportFile, catalogued};
use crate::simulate::rate_cell;
use crate::simulate::{energy_plot, solution_plot};
use crate::{Axis, Cell, Format, Plot, Series, Table};

/// A catalogue name, the parameter that is varied and its values; the first one is the paper's choice.
const FAMILIES: [(&str, &str, &[&str]); 7] = [
    ("ierk1", "theta", &["0.5", "1"]),
    ("ierk2-1", "a33", &["0.5", "1", "2"]),
    ("ierk2-2", "a33", &["(1+sqrt(2))/4", "1", "2"]),
    ("ierk2-radau", "c2", &["1.5", "1+sqrt(2)/2", "2"]),
    ("ierk3-1", "a55", &["0.8", "1.2", "1.7"]),
    ("ierk3-2", "a43", &["-0.6", "-0.5", "-0.4"]),
    ("ierk3-radau", "ahat43", &["1", "0.8", "0.6"]),
];

const REFERENCE_TAU: f64 = 1e-3;

/// Methods that share a convergence plot.
struct Group {
    name: &'static str,
    kappa: f64,
    schemes: Vec<Scheme>,
}

/// A method with its deviation in each scene.
struct Measured {
    group: &'static str,
    /// Whether the paper picks it for the comparison across families.
    chosen: bool,
    scheme: Scheme,
    deviations: [f64; 3],
}

impl Measured {
    fn order(&self) -> usize {
        self.scheme.indicators().map_or(0, |known| known.order)
    }
}

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let mut groups = Vec::new();
    for (name, parameter, values) in FAMILIES {
        let family = catalogued(name)?;
        let schemes = values.iter().map(|value| Scheme::member(&family, parameter, value));
        groups.push(Group { name, kappa: 4.0, schemes: schemes.collect::<Result<_, _>>()? });
    }
    groups.push(Group {
        name: "ierk4-a",
        kappa: 2.0,
        schemes: vec![scheme("ierk4-a1")?, scheme("ierk4-a2")?],
    });

    let trial =
        Trial::new(&Setup::new(Example::Coarsening), Example::Coarsening.final_time(), REFERENCE_TAU)?;
    let schemes: Vec<Scheme> = groups.iter().flat_map(|group| group.schemes.clone()).collect();
    let scenes = SCENES.iter().map(|&scene| trial.run(&schemes, scene)).collect::<Result<Vec<_>, _>>()?;
    let members = groups.iter().flat_map(|group| (0..group.schemes.len()).map(|k| (group.name, k)));
    let measure = |(index, ((group, place), scheme)): (usize, ((&'static str, usize), Scheme))| {
        let deviations = [0, 1, 2].map(|scene| deviation(&scenes[scene].runs[index]));
        Measured { group, chosen: place == 0 || group == "ierk4-a", scheme, deviations }
    };
    let measured: Vec<Measured> = members.zip(schemes).enumerate().map(measure).collect();

    let mut files = Vec::new();
    let page = [
        "# The paper's experiments\n\n\
         `ierk report` runs the two examples of Liao, Wang and Wen (arXiv:2410.06463) and writes this page.\n\
         [Simulation](../docs/simulation.md) defines the problems, the error and the deviation.\n"
            .to_owned(),
        conclusions::section(&measured),
        convergence(&groups, &mut files)?,
        energy(&measured, &scenes, &mut files),
        four_stages(&trial, &mut files)?,
    ];
    files.push(ReportFile::new("experiments.md", page.join("\n")));
    Ok(files)
}

fn convergence(groups: &[Group], files: &mut Vec<ReportFile>) -> Result<String, PageError> {
    let problem = Setup::new(Example::Forced).problem()?;
    let mut table = Table::new([
        "Method",
        "κ",
        "Error at τ = 0.1",
        "At τ = 2⁻⁹/10",
        "Observed order",
        "At τ",
        "Mean order",
    ]);
    let mut figures = String::new();
    for group in groups {
        let options = ConvergeOptions::new(0.1, group.kappa, Example::Forced.final_time(), 9);
        let result = converge(&problem, &group.schemes, &options)?;
        for run in &result.runs {
            let (order, tau) = run.settled_order().unzip();
            let last: Vec<f64> = run.clear_orders().rev().take(5).map(|(order, _)| order).collect();
            let mean = (last.len() == 5).then(|| last.iter().sum::<f64>() / 5.0);
            let numbers = [(run.error[0], 3), (run.error[9], 2), (order, 3), (tau, 3), (mean, 3)];
            let numbers = numbers.map(|(value, digits)| Cell::optional(value, digits));
            table.row([Cell::text(&run.method), Cell::number(group.kappa)].into_iter().chain(numbers));
        }
        let plot = crate::converge::plot(&format!("Forced Cahn-Hilliard, κ = {}", group.kappa), &result);
        figures +=
            &figure(files, &format!("errors-{}", group.name), &format!("Errors of {}", group.name), plot);
    }
    Ok(format!(
        "## Convergence\n\n\
         The `forced` problem, with τ halved from 0.1 to 2⁻⁹/10. The observed order belongs to the last halving\n\
         whose error is clear of rounding. The mean is over the last five such halvings, which evens\n\
         out curves that fall irregularly. IERK2-1 has c2 = 1.\n\n{}\n{figures}",
        table.render(Format::Markdown)
    ))
}

fn energy(measured: &[Measured], scenes: &[Simulation], files: &mut Vec<ReportFile>) -> String {
    let mut table =
        Table::new(["Method".to_owned(), "Rate".to_owned()].into_iter().chain(SCENES.map(scene_name)));
    for method in measured {
        let rate = method.scheme.indicators().map_or(Cell::empty(), rate_cell);
        let deviations = method.deviations.map(|value| Cell::number(format!("{value:.3}")));
        table.row([Cell::text(method.scheme.name()), rate].into_iter().chain(deviations));
    }
    let runs = || scenes.iter().flat_map(|scene| &scene.runs);
    let mut text = format!(
        "## Energy\n\n\
         The deviation on the `coarsening` problem, from IERK4-A2 with τ = {REFERENCE_TAU} and κ = 0. The paper takes\n\
         other references and compares curves by eye. Of the {} runs, {} never raise the energy from step to\n\
         step, and {} at no stage either.\n\n{}",
        runs().count(),
        runs().filter(|run| run.monotone).count(),
        runs().filter(|run| run.first_rise.is_none()).count(),
        table.render(Format::Markdown)
    );
    for (order, lower) in [(2, "ierk1"), (3, "ierk2-2"), (4, "ierk3-2")] {
        text += &format!(
            "\n### Order {order}\n\nThe paper's choice from each family, and from the order below.\n\n"
        );
        for (index, scene) in scenes.iter().enumerate() {
            let mut shown = scene.clone();
            let mut methods = measured.iter();
            shown.runs.retain(|_| {
                methods.next().is_some_and(|m| m.chosen && (m.order() == order || m.group == lower))
            });
            let title = format!("Order {order}: {}", scene_name(SCENES[index]));
            text += &figure(
                files,
                &format!("energy-order{order}-{}", index + 1),
                &title,
                energy_plot(&title, &shown),
            );
            if (order, index) == (2, 0) {
                text +=
                    &figure(files, "solution-order2", "The final solutions", solution_plot(&title, &shown));
            }
        }
    }
    text
}

fn four_stages(trial: &Trial, files: &mut Vec<ReportFile>) -> Result<String, PageError> {
    let family = catalogued("ierk3-4stage")?;
    let schemes = ["1", "2", "3"]
        .iter()
        .map(|a22| Scheme::member(&family, "a22", a22))
        .collect::<Result<Vec<_>, _>>()?;
    let mut table =
        Table::new(["Method", "τ", "First rise in the step from t =", "At stage", "Blew up at t ="]);
    let mut plot =
        Plot::new("Four stages, order 3: κ = 4", Axis::linear("step"), Axis::log("energy").range(0.5, 1e6));
    let stable = if range(&family, &RangeOptions::default())?.intervals.is_empty() { "No" } else { "Some" };
    let (mut runs, mut blown) = (0, 0);
    for (colour, tau) in [0.01, 0.005, 0.001].into_iter().enumerate() {
        let result = simulate(&trial.problem, &schemes, &SimulateOptions::new(tau, 4.0, trial.final_time))?;
        for (member, run) in result.runs.iter().enumerate() {
            let (time, stage) = run.first_rise.map(|rise| (rise.time, rise.stage as f64)).unzip();
            let numbers = [Some(tau), time, stage, run.blew_up_at]
                .map(|value| value.map_or("never".into(), Cell::number));
            table.row([Cell::text(&run.method)].into_iter().chain(numbers));
            (runs, blown) = (runs + 1, blown + usize::from(run.blew_up_at.is_some()));
            if member == 0 {
                let energies = run.energy.iter().copied().chain(run.blew_up_at.map(|_| 1e100));
                let points = energies.enumerate().map(|(step, energy)| (step as f64, energy));
                plot.add(Series::line(&format!("a22 = 1, τ = {tau}"), points).with_markers().colour(colour));
            }
        }
    }
    Ok(format!(
        "## Four stages lose the decay\n\n\
         {stable} member of the four-stage family of order 3 is energy stable. On `coarsening` with κ = 4, {blown} of\n\
         these {runs} runs blow up.\n\n{}\n{}",
        table.render(Format::Markdown),
        figure(files, "energy-four-stages", "The energy of the four-stage method", plot.to_svg())
    ))
}
