//! How often each `ec` method wins, and every case that it loses.

use super::Field;
use super::contest::{Contest, Entrant, Kind, Measure, works};
use crate::{Cell, Format, Table, significant};

pub(super) fn section(field: &Field, contests: &[Contest]) -> String {
    let rivals = field.those(Entrant::is_rival);
    let opponents = [("ETDRK4", vec![field.etdrk4()]), ("the best rival", rivals.clone())];
    let mut text = format!(
        "## Wins and losses\n\nThere are {} cases: {} problems at {} amounts of work. The best rival is chosen for each case.\n",
        contests.len() * works().len(),
        contests.len(),
        works().len()
    );
    for measure in Measure::BOTH {
        let mut table = Table::new(["Method", "Against", "Won", "Tied", "Lost", "Least gain", "Median gain"]);
        for (label, others) in &opponents {
            for own in field.of_kind(Kind::Certified) {
                let row = [field.name(own), label].map(Cell::text);
                table.row(row.into_iter().chain(summary(contests, own, others, measure)));
            }
        }
        text += &format!(
            "\n### By {}\n\n{}\nEvery lost case, by evaluations in a unit of time, with the winner and the gain:\n\n{}",
            measure.name(),
            table.render(Format::Markdown),
            losses(field, contests, &rivals, measure).render(Format::Markdown)
        );
    }
    text
}

fn summary(contests: &[Contest], own: usize, others: &[usize], measure: Measure) -> Vec<Cell> {
    let gain =
        |contest: &Contest, work| contest.gain(own, contest.best(others, work, measure), work, measure);
    let mut gains: Vec<f64> =
        contests.iter().flat_map(|contest| (0..works().len()).map(move |work| gain(contest, work))).collect();
    gains.sort_by(f64::total_cmp);
    let (lost, unwon) =
        (gains.partition_point(|&gain| gain < 1.0), gains.partition_point(|&gain| gain <= 1.0));
    let counts = [gains.len() - unwon, unwon - lost, lost].map(Cell::number);
    counts.into_iter().chain([0, gains.len() / 2].map(|place| Cell::float(gains[place], 2))).collect()
}

fn losses(field: &Field, contests: &[Contest], rivals: &[usize], measure: Measure) -> Table {
    let headings = ["Method", "Problem"].map(str::to_owned);
    let mut table = Table::new(headings.into_iter().chain(works().map(|work| format!("{work:.0}"))));
    for own in field.of_kind(Kind::Certified) {
        for contest in contests {
            let loss = |work: usize| {
                let winner = contest.best(rivals, work, measure);
                let gain = contest.gain(own, winner, work, measure);
                (gain < 1.0).then(|| Cell::text(format!("{} ({})", field.name(winner), significant(gain, 2))))
            };
            let cells: Vec<Option<Cell>> = (0..works().len()).map(loss).collect();
            if cells.iter().any(Option::is_some) {
                let place = [field.name(own), contest.case.name].map(Cell::text);
                table.row(
                    place.into_iter().chain(cells.into_iter().map(|cell| cell.unwrap_or_else(Cell::empty))),
                );
            }
        }
    }
    table
}
