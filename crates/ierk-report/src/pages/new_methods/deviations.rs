//! How closely each method follows the energy, at equal step size and at equal work.

use ierk_flow::Scheme;
use rayon::prelude::*;

use super::{CASES, PAPER, REFERENCE_TAU, named};
use crate::pages::trial::{SCENES, Trial, deviation, figure, scene_name};
use crate::pages::{PageError, ReportFile};
use crate::{Axis, Cell, Format, Plot, Series, Table, significant};

/// At equal work every method makes as many solves in a unit of time as one with this many a step: IERK3-2.
const BASE_SOLVES: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
enum Footing {
    Step,
    Work,
}

impl Footing {
    const BOTH: [Self; 2] = [Self::Step, Self::Work];

    fn name(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Work => "work",
        }
    }

    fn deviations(
        self,
        trial: &Trial,
        schemes: &[Scheme],
        (tau, kappa): (f64, f64),
    ) -> Result<Vec<f64>, PageError> {
        let run = |scheme: &Scheme| {
            let factor = if self == Self::Work { scheme.implicit_solves() as f64 / BASE_SOLVES } else { 1.0 };
            Ok(trial.deviations(std::slice::from_ref(scheme), (factor * tau, kappa))?[0])
        };
        schemes.par_iter().map(run).collect()
    }
}

/// All methods on one problem in one scene, on one footing.
struct Contest {
    case: usize,
    footing: Footing,
    deviations: Vec<f64>,
}

impl Contest {
    /// The closest of the paper's methods.
    fn rival(&self) -> usize {
        (0..PAPER.len()).min_by(|&a, &b| self.deviations[a].total_cmp(&self.deviations[b])).unwrap_or(0)
    }

    /// How many times closer than that one a method is; below 1 where it loses.
    fn gain(&self, method: usize) -> f64 {
        self.deviations[self.rival()] / self.deviations[method]
    }
}

pub(super) fn headline(
    trial: &Trial,
    schemes: &[Scheme],
    files: &mut Vec<ReportFile>,
) -> Result<String, PageError> {
    let shown = ["es4-8", "ierk3-2", "ierk4-a2", "ierk2-2"].map(|name| named(schemes, name).clone());
    let simulation = trial.run(&shown, SCENES[1])?;
    let title = format!("Cahn-Hilliard coarsening with large steps: {}", scene_name(SCENES[1]));
    let mut plot =
        Plot::new(&title, Axis::linear("time t").range(0.0, 150.0), Axis::linear("energy").range(0.15, 0.65));
    let curve =
        |run: &ierk_flow::Run| run.time.iter().copied().zip(run.energy.iter().copied()).collect::<Vec<_>>();
    for run in &simulation.runs {
        plot.add(Series::line(
            &format!("{}: deviation {}", run.method, significant(deviation(run), 3)),
            curve(run),
        ));
    }
    plot.add(Series::line("reference", curve(&trial.reference)).dashed().grey());
    let [new, third, fourth] = [0, 1, 2].map(|index| deviation(&simulation.runs[index]));
    Ok(format!(
        "{}\nOn the paper's example at {}, the deviation of IERK3-2 from the true energy is {:.1} times\n\
         that of ES4-8, and the deviation of IERK4-A2 is {:.1} times. The tables below also compare at equal work.\n",
        figure(files, "new-energy", "The energy of ES4-8 and of three methods of the paper", plot.to_svg()),
        scene_name(SCENES[1]),
        third / new,
        fourth / new
    ))
}

pub(super) fn section(
    trials: &[Trial],
    schemes: &[Scheme],
    files: &mut Vec<ReportFile>,
) -> Result<String, PageError> {
    let mut contests = Vec::new();
    for (case, trial) in trials.iter().enumerate() {
        for (footing, scene) in
            Footing::BOTH.into_iter().flat_map(|footing| SCENES.map(|scene| (footing, scene)))
        {
            contests.push(Contest { case, footing, deviations: footing.deviations(trial, schemes, scene)? });
        }
    }
    let scenes: Vec<String> =
        (1..).zip(SCENES).map(|(number, scene)| format!("({number}) {}", scene_name(scene))).collect();
    let mut text = format!(
        "## Energy deviation\n\n\
         The [deviation](../docs/simulation.md#simulate) is measured on five problems with 256 points on [−π, π). The\n\
         reference is IERK4-A2 with τ = {REFERENCE_TAU} and κ = 0. The last column is the deviation of a reference with twice\n\
         that step, which estimates how small a difference still means something.\n\n{}\n\
         The scenes are {}. At equal *step* each method takes the\n\
         scene's τ. At equal *work* a method with m implicit solves a step takes mτ/4, so all solve as often as IERK3-2.\n\n\
         ### Wins and losses\n\n\
         In each of the {} cases of a footing, a method's gain is the smallest deviation among the paper's four\n\
         methods over its own. It wins when the gain is above 1.\n\n{}\n{}\n{}",
        problems(trials, named(schemes, "ierk4-a2"))?.render(Format::Markdown),
        scenes.join("; "),
        contests.len() / Footing::BOTH.len(),
        tally(&contests, schemes).render(Format::Markdown),
        losses(&contests, schemes),
        figure(files, "new-work", "Deviation against work", work_plot(&trials[0], schemes)?),
    );
    for (case, contests) in CASES.iter().zip(contests.chunks(Footing::BOTH.len() * SCENES.len())) {
        let columns = Footing::BOTH
            .into_iter()
            .flat_map(|footing| (1..=3).map(move |k| format!("Equal {} ({k})", footing.name())));
        let mut table = Table::new(["Method".to_owned(), "Solves".to_owned()].into_iter().chain(columns));
        for (index, scheme) in schemes.iter().enumerate() {
            let cells = contests.iter().map(|contest| match contest.deviations[index] {
                f64::INFINITY => Cell::text("blew up"),
                value => Cell::float(value, 3),
            });
            table.row(
                [Cell::text(scheme.name()), Cell::number(scheme.implicit_solves())].into_iter().chain(cells),
            );
        }
        text += &format!("\n### Deviations on {}\n\n{}", case.name, table.render(Format::Markdown));
    }
    Ok(text)
}

fn problems(trials: &[Trial], reference: &Scheme) -> Result<Table, PageError> {
    let coarser =
        |trial: &Trial| trial.deviations(std::slice::from_ref(reference), (2.0 * REFERENCE_TAU, 0.0));
    let resolutions = trials.par_iter().map(coarser).collect::<Result<Vec<_>, _>>()?;
    let mut table = Table::new(["Problem", "Equation", "ε", "Initial data", "Final time", "Resolution"]);
    for (case, resolution) in CASES.iter().zip(resolutions) {
        table.row([
            Cell::text(case.name),
            Cell::text(case.equation.name()),
            Cell::number(case.epsilon),
            Cell::text(case.initial.unwrap_or("the paper's")),
            Cell::number(case.final_time),
            Cell::float(resolution[0], 1),
        ]);
    }
    Ok(table)
}

fn tally(contests: &[Contest], schemes: &[Scheme]) -> Table {
    let mut table =
        Table::new(["Method", "At equal", "Wins", "Smallest gain", "Median gain", "Largest gain"]);
    for footing in Footing::BOTH {
        for (index, scheme) in schemes.iter().enumerate().skip(PAPER.len()) {
            let on_footing = contests.iter().filter(|contest| contest.footing == footing);
            let mut gains: Vec<f64> = on_footing.map(|contest| contest.gain(index)).collect();
            gains.sort_by(f64::total_cmp);
            let wins = format!("{} of {}", gains.iter().filter(|&&gain| gain > 1.0).count(), gains.len());
            let spread = [0, gains.len() / 2, gains.len() - 1].map(|place| Cell::float(gains[place], 3));
            table.row(
                [scheme.name().into(), footing.name().into(), Cell::number(wins)].into_iter().chain(spread),
            );
        }
    }
    table
}

fn losses(contests: &[Contest], schemes: &[Scheme]) -> String {
    let mut table = Table::new(["Method", "Problem", "At equal", "Scene 1", "Scene 2", "Scene 3"]);
    let mut any = false;
    for (index, scheme) in schemes.iter().enumerate().skip(PAPER.len()) {
        let lost = |contest: &Contest| contest.gain(index) <= 1.0;
        for scenes in contests.chunks(SCENES.len()).filter(|scenes| scenes.iter().any(lost)) {
            let cells = scenes.iter().map(|contest| match lost(contest) {
                true => {
                    format!("{} ({})", schemes[contest.rival()].name(), significant(contest.gain(index), 2))
                        .into()
                }
                false => Cell::empty(),
            });
            let place = [scheme.name(), CASES[scenes[0].case].name, scenes[0].footing.name()].map(Cell::text);
            table.row(place.into_iter().chain(cells));
            any = true;
        }
    }
    match any {
        true => {
            format!("Every lost case, with the winner and the gain:\n\n{}", table.render(Format::Markdown))
        }
        false => "No case is lost.\n".to_owned(),
    }
}

fn work_plot(trial: &Trial, schemes: &[Scheme]) -> Result<String, PageError> {
    let (taus, kappa) = ([0.1, 0.05, 0.02, 0.01, 0.004], SCENES[0].1);
    let columns = taus.iter().map(|&tau| Footing::Work.deviations(trial, schemes, (tau, kappa)));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    let title = format!("The paper's example at equal work, κ = {kappa}");
    let mut plot = Plot::new(&title, Axis::log("implicit solves"), Axis::log("deviation"));
    for (index, scheme) in schemes.iter().enumerate() {
        let points = taus
            .iter()
            .zip(&columns)
            .map(|(tau, column)| (BASE_SOLVES * trial.final_time / tau, column[index]));
        let series = Series::line(scheme.name(), points).with_markers();
        plot.add(if index < PAPER.len() { series.dashed() } else { series });
    }
    Ok(plot.to_svg())
}
