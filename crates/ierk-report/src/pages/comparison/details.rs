//! The plots and the values of one problem.

use super::Field;
use super::contest::{Contest, Kind, Measure, Score, works};
use crate::pages::ReportFile;
use crate::pages::trial::figure;
use crate::{Axis, Cell, Format, Plot, Series, Table, significant};

pub(super) fn section(field: &Field, contest: &Contest, files: &mut Vec<ReportFile>) -> String {
    let case = contest.case;
    let shown: Vec<&str> = field.of_kind(Kind::Certified).into_iter().map(|own| field.name(own)).collect();
    let mut text = format!("## On {}\n", case.name);
    for measure in Measure::BOTH {
        let mut table =
            Table::new(["Method".to_owned()].into_iter().chain(works().map(|work| format!("{work:.0}"))));
        for entrant in 0..field.0.len() {
            let cells = (0..works().len()).map(|work| cell(contest.score(entrant, work, measure)));
            table.row([Cell::text(field.name(entrant))].into_iter().chain(cells));
        }
        let name = format!("work-{}-{}", case.name, measure.name().replace(' ', "-"));
        let description = format!("The {} against work on {}", measure.name(), case.name);
        text += &format!(
            "\n{}\nThe {} by evaluations in a unit of time, with κ in brackets and ↑ where the energy rose. The resolution is {}.\n\n{}",
            figure(files, &name, &description, plot(field, contest, measure, &shown)),
            measure.name(),
            significant(contest.resolution(measure), 1),
            table.render(Format::Markdown)
        );
    }
    text
}

fn cell(score: &Score) -> Cell {
    let (value, mark) = (significant(score.value, 3), if score.monotone { "" } else { " ↑" });
    Cell::text(match score.value.is_finite() {
        true => format!("{value} ({}){mark}", (100.0 * score.kappa).round() / 100.0),
        false => "blew up".to_owned(),
    })
}

/// The `shown` methods, the lower envelopes of the `es` methods and of the paper's, and the established ones.
pub(super) fn plot(field: &Field, contest: &Contest, measure: Measure, shown: &[&str]) -> String {
    let case = contest.case;
    let title = format!("{} {}, at equal work", case.equation.name(), case.name);
    let mut plot =
        Plot::new(&title, Axis::log("evaluations of the nonlinear term"), Axis::log(measure.name()));
    let curve = |label: &str, among: &[usize]| {
        let value = |work| contest.score(contest.best(among, work, measure), work, measure).value;
        let points =
            works().into_iter().enumerate().map(|(work, rate)| (rate * case.final_time, value(work)));
        let is_lost = (0..works().len()).all(|work| !value(work).is_finite());
        Series::line(&format!("{label}{}", if is_lost { " (blew up)" } else { "" }), points).with_markers()
    };
    for own in field.those(|entrant| shown.contains(&entrant.scheme.name())) {
        plot.add(curve(field.name(own), &[own]));
    }
    plot.add(curve("best es method", &field.of_kind(Kind::Sufficient)));
    plot.add(curve("the paper's best", &field.of_kind(Kind::Paper)).dashed());
    for own in field.of_kind(Kind::Established) {
        let series = curve(field.name(own), &[own]).dashed();
        plot.add(if own == field.etdrk4() { series.grey() } else { series });
    }
    plot.to_svg()
}
