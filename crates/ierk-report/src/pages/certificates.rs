//! The complete energy verdict of the whole catalogue.

use super::trial::figure;
use super::{PageError, ReportFile, catalogued};
use crate::{Format, certify, pace};
use ierk_analysis::{Pace, RangeOptions, range, repaired_tableau};
use ierk_certify::{CertifyOptions, Stability, certify, sweep};
use ierk_tableau::catalogue;
use rayon::prelude::*;

const PACES: [&str; 5] = ["ars111", "ars443", "ierk3-2", "ierk4-a2", "es4-8"];

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let options = CertifyOptions::default();
    let decide = |name: &&str| Ok(certify(&catalogued(name)?, &options)?);
    let all =
        catalogue::names().par_iter().with_max_len(1).map(decide).collect::<Result<Vec<_>, PageError>>()?;
    let count = |verdict: Stability| all.iter().filter(|found| found.verdict == verdict).count();
    let passing = all.iter().filter(|found| found.paper_verdict == ierk_analysis::Verdict::Stable).count();

    let family = catalogued("ierk3-1")?;
    let along = sweep(&family, &"a55=0.4:5:47".parse()?, &options, &|_| true)?;
    let curve = certify::sweep_plot(&along, Some(&range(&family, &RangeOptions::default())?.intervals));
    let named_pace = |name: &str| {
        let family = catalogued(name)?;
        Ok((family.name().to_owned(), Pace::of(&repaired_tableau(&family)?).ok_or("no pace")?))
    };
    let paces = PACES.into_iter().map(named_pace).collect::<Result<Vec<_>, PageError>>()?;

    let mut files = Vec::new();
    let page = format!(
        "# Certificates\n\n\
         Of the catalogue's {} methods, at their default parameters, {} are energy stable, of which the paper's test shows {passing}.\n\
         {} are unstable and {} undecided. Each verdict rests on a proof that was checked in exact arithmetic\n\
         ([theory](../docs/theory.md#the-complete-verdict)): from the certified κ on no step raises the energy, and at the refuted κ\n\
         there is a flow on which one does. The [reach](../docs/theory.md#reach) ranks the stable methods; more is better.\n\n{}\n\
         ## Along a family\n\nFrom `ierk certify ierk3-1 --grid a55=0.4:5:47 --plot FILE`.\n\n{}\n\
         ## Pace\n\nA method's reach is where its curve leaves the band.\n\n{}",
        all.len(),
        count(Stability::Stable),
        count(Stability::Unstable),
        count(Stability::Undecided),
        certify::render(&all, Format::Markdown, false),
        figure(&mut files, "least-kappa", "The least κ of IERK3-1 against a55", curve),
        figure(&mut files, "pace", "The pace of five methods", pace::plot(&paces)),
    );
    files.push(ReportFile::new("certificates.md", page));
    Ok(files)
}
