//! The designed methods beside those that practitioners use, at equal work.

mod contest;
mod details;
mod tally;

use ierk_flow::Scheme;
use rayon::prelude::*;

use super::cases::CASES;
use super::trial::{figure, scheme};
use super::{PageError, ReportFile};
use crate::{Cell, Format, Table, significant};
use contest::{BOUND, Contest, Entrant, KAPPAS, Kind, Measure, works};

const CATALOGUED: [(Kind, &[&str]); 4] = [
    (Kind::Certified, &["ec3-5", "ec4-7", "ec4-7-sdirk", "ec4-8", "ec5"]),
    (Kind::Sufficient, &["es3-7-unit", "es4-7", "es4-7-sdirk", "es4-8", "es5"]),
    (Kind::Paper, &["ierk2-2", "ierk3-2", "ierk4-a2"]),
    (Kind::Established, &["ars443", "ark436l2sa"]),
];
/// The amount of work in the first table.
const HEADLINE_WORK: usize = 2;

/// Who takes part. ETDRK4 is the last.
struct Field(Vec<Entrant>);

impl Field {
    fn new() -> Result<Self, PageError> {
        let mut entrants = Vec::new();
        for (kind, names) in CATALOGUED {
            for name in names {
                entrants.push(Entrant { scheme: scheme(name)?, kind });
            }
        }
        entrants.push(Entrant { scheme: Scheme::etdrk4(), kind: Kind::Established });
        Ok(Self(entrants))
    }

    fn those(&self, is_wanted: impl Fn(&Entrant) -> bool) -> Vec<usize> {
        (0..self.0.len()).filter(|&index| is_wanted(&self.0[index])).collect()
    }

    fn of_kind(&self, kind: Kind) -> Vec<usize> {
        self.those(|entrant| entrant.kind == kind)
    }

    fn name(&self, entrant: usize) -> &str {
        self.0[entrant].scheme.name()
    }

    fn etdrk4(&self) -> usize {
        self.0.len() - 1
    }
}

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let (field, cases): (_, &'static [_]) = (Field::new()?, &CASES);
    let contests =
        cases.par_iter().map(|case| Contest::run(case, &field.0)).collect::<Result<Vec<_>, _>>()?;
    let mut files = Vec::new();
    let picture = details::plot(&field, &contests[0], Measure::Deviation, &["EC5", "EC4-7-SDIRK", "EC4-8"]);
    let mut page = vec![
        format!(
            "# The designed methods against those in use\n\n\
             The `ec` methods come from `ierk design --kappa 1`, and were [chosen by their tableaux alone](../docs/design.md#the-designed-methods-of-the-catalogue).\n\
             Here they meet the `es` methods and six rivals: the best of orders 2 to 4 of Liao, Wang and Wen, ARS(4,4,3), the pair\n\
             ARK4(3)6L of Kennedy and Carpenter, and ETDRK4 of Cox and Matthews. `ierk report` writes this page.\n\n{}\n\
             The paper's example, with {:.0} evaluations of the nonlinear term for each method:\n\n{}",
            figure(&mut files, "headline", "Energy deviation against work on the paper's example", picture),
            works()[HEADLINE_WORK] * contests[0].case.final_time,
            headline(&field, &contests[0]).render(Format::Markdown)
        ),
        rules(&field, &contests),
        tally::section(&field, &contests),
    ];
    page.extend(contests.iter().map(|contest| details::section(&field, contest, &mut files)));
    files.push(ReportFile::new("comparison.md", page.join("\n")));
    Ok(files)
}

fn headline(field: &Field, contest: &Contest) -> Table {
    let mut table = Table::new([
        "Method",
        "Order",
        "Error norm",
        "Reach",
        "τ",
        "κ",
        "Energy never rose",
        "Energy deviation",
        "Gain over ETDRK4",
    ]);
    for (index, Entrant { scheme, .. }) in field.0.iter().enumerate() {
        let (score, known) = (contest.score(index, HEADLINE_WORK, Measure::Deviation), scheme.indicators());
        table.row([
            Cell::text(scheme.name()),
            Cell::number(known.map_or(4, |known| known.order)),
            Cell::optional(known.and_then(|known| known.error_norm), 3),
            Cell::optional(known.and_then(|known| known.reach), 3),
            Cell::float(score.tau, 3),
            Cell::float(score.kappa, 3),
            Cell::yes_no(score.monotone),
            if score.value.is_finite() { Cell::float(score.value, 3) } else { Cell::text("blew up") },
            Cell::float(contest.gain(index, field.etdrk4(), HEADLINE_WORK, Measure::Deviation), 2),
        ]);
    }
    table
}

fn rules(field: &Field, contests: &[Contest]) -> String {
    let mut certified = Vec::new();
    for (contest, entrant) in contests
        .iter()
        .flat_map(|contest| field.those(|own| !own.is_rival()).into_iter().map(move |own| (contest, own)))
    {
        certified.extend((0..works().len()).map(|work| contest.score(entrant, work, Measure::Deviation)));
    }
    let largest = certified.iter().filter_map(|score| score.largest_u).fold(0.0, f64::max);
    format!(
        "## Rules\n\n\
         - The problems and their reference are those of [the report on the `es` methods](new-methods.md#energy-deviation).\n\
         - *Work* counts evaluations of the nonlinear term. Each costs two Fourier transforms, beside which the linear algebra is\n  \
           small in this basis. The count says nothing of bases in which solves or matrix functions are dear.\n\
         - The [*energy deviation*](../docs/simulation.md#simulate) covers the whole run. The *solution error* is the largest one on the grid at the final time.\n\
         - A rival takes the best κ of {}, chosen with hindsight for each problem, amount of work and measure, even if its energy rises.\n\
         - An `ec` or `es` method takes the least κ that is certified for the problem, its step and |u| ≤ {BOUND}, as `simulate --kappa auto` does.\n  \
           The stages reached |u| = {}; beyond {BOUND} the certificate does not apply. The energy rose in {} of these {} runs.\n\
         - A *gain* is the other method's value over one's own. The *resolution* is the value of the reference's method at twice its step,\n  \
           and in a gain no value counts as less, so two below it tie.\n",
        KAPPAS.map(|kappa| kappa.to_string()).join(", "),
        significant(largest, 3),
        certified.iter().filter(|score| !score.monotone).count(),
        certified.len(),
    )
}
