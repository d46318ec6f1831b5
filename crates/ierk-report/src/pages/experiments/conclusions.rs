//! The paper's four conclusions, judged by the measured deviations.

use super::Measured;
use crate::pages::trial::{SCENES, scene_name};
use crate::{Cell, Format, Table};

/// "The paper's choice from `group` is closer to the reference than all, or than some, of the rivals."
struct Claim {
    number: &'static str,
    words: &'static str,
    /// The start of the winner's name.
    winner: &'static str,
    rivals_order: usize,
    beats_all: bool,
}

const fn claim(
    number: &'static str,
    words: &'static str,
    winner: &'static str,
    rivals: (usize, bool),
) -> Claim {
    Claim { number, words, winner, rivals_order: rivals.0, beats_all: rivals.1 }
}

const CLAIMS: [Claim; 6] = [
    claim("i", "IERK2-2 at a33 = (1 + √2)/4 leads order 2", "IERK2-2", (2, true)),
    claim("ii", "IERK3-2 at a43 = −0.6 leads order 3", "IERK3-2", (3, true)),
    claim("iii", "IERK4-A2 beats IERK4-A1", "IERK4-A2", (4, true)),
    claim("iv", "IERK1 at θ = 1/2 beats some methods of order 2", "IERK1", (2, false)),
    claim("iv", "that IERK2-2 beats some methods of order 3", "IERK2-2", (3, false)),
    claim("iv", "that IERK3-2 beats both methods of order 4", "IERK3-2", (4, true)),
];

pub(super) fn section(measured: &[Measured]) -> String {
    let headings = ["", "Claim"].map(str::to_owned).into_iter().chain(SCENES.map(scene_name));
    let mut table = Table::new(headings.chain(["Verdict".to_owned()]));
    let mut exceptions = String::new();
    let mut failing = Vec::new();
    for claim in &CLAIMS {
        let is_winner = |method: &&Measured| method.chosen && method.scheme.name().starts_with(claim.winner);
        let winner = measured.iter().find(is_winner).expect("each claim names a measured method");
        let rivals: Vec<_> =
            measured.iter().filter(|m| m.order() == claim.rivals_order && !is_winner(m)).collect();
        let mut cells = vec![Cell::text(claim.number), Cell::text(claim.words)];
        let mut scenes_held = 0;
        for (scene, &own) in winner.deviations.iter().enumerate() {
            let beaten = rivals.iter().filter(|rival| own < rival.deviations[scene]).count();
            cells.push(Cell::text(format!("beats {beaten} of {}", rivals.len())));
            if beaten >= if claim.beats_all { rivals.len() } else { 1 } {
                scenes_held += 1;
                continue;
            }
            let by_deviation =
                |a: &&&Measured, b: &&&Measured| a.deviations[scene].total_cmp(&b.deviations[scene]);
            let rival = if claim.beats_all {
                rivals.iter().min_by(by_deviation)
            } else {
                rivals.iter().max_by(by_deviation)
            };
            exceptions.extend(rival.map(|rival| {
                let (place, theirs) = (scene_name(SCENES[scene]), rival.deviations[scene]);
                let (own_name, rival_name) = (winner.scheme.name(), rival.scheme.name());
                format!(
                    "- ({}) At {place}, {own_name} deviates by {own:.3} and {rival_name} by {theirs:.3}.\n",
                    claim.number
                )
            }));
        }
        cells.push(Cell::text(match scenes_held {
            3 => "holds".to_owned(),
            0 => "does not hold".to_owned(),
            _ => format!("holds in {scenes_held} of 3 scenes"),
        }));
        table.row(cells);
        failing.extend((scenes_held < SCENES.len()).then_some(claim.number));
    }
    failing.dedup();
    let summary = match failing.len() {
        0 => "All four hold in all three scenes.".to_owned(),
        count => {
            format!("{} of the four hold in all three scenes; not so ({}).", 4 - count, failing.join("), ("))
        }
    };
    let exceptions =
        if exceptions.is_empty() { exceptions } else { format!("\nThe exceptions:\n\n{exceptions}") };
    format!(
        "## Its four conclusions\n\n{summary} A method beats another when its deviation is smaller; the\n\
         rivals are the methods listed under [Energy](#energy).\n\n{}{exceptions}",
        table.render(Format::Markdown)
    )
}
