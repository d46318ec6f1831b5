//! Each value that the paper prints, beside the computed one.

mod computed;
mod printed;

use super::{PageError, ReportFile, catalogued};
use crate::number::compact;
use crate::{Format, Table};
use computed::{Analysis, Computed};
use ierk_analysis::{Verdict, verdict};
use ierk_exact::{Real, Ring};
use ierk_tableau::{Family, parse_number};

/// Something that the paper prints. A number chooses D_E (0) or D_EI (1).
#[derive(Clone, Copy, Debug)]
enum Quantity {
    Entries(usize),
    Minors(usize),
    Determinant(usize),
    Eigenvalues(usize),
    Rate,
    DefaultRate,
    Ends,
    EndsOfDE,
    LowerBoundary,
    Best,
    Stable,
    ImplicitWeights,
    StageLaws,
    ResidualBound,
}

/// Values of each parameter at which two formulas are compared. Their difference has a numerator of lower degree.
const SAMPLES: i64 = 12;

const INTRODUCTION: &str = "\
# The paper's values, recomputed

Each value that Liao, Wang and Wen print for a method stands beside the one computed from its tableau. Formulas are compared
exactly, at more points than their degree; a decimal agrees when it is the computed value correctly rounded.
";

/// Whether a decimal is the value, correctly rounded.
fn rounds_to(printed: &str, value: &Real) -> Result<bool, PageError> {
    let places = printed.split_once('.').map_or(0, |(_, fraction)| fraction.len() as u32);
    Ok((parse_number(printed)? - value).abs() * Real::from(10).power(places) <= Real::ratio(1, 2))
}

fn equals(printed: &str, value: &Real) -> Result<bool, PageError> {
    if printed.contains('.') { rounds_to(printed, value) } else { Ok(parse_number(printed)? == *value) }
}

fn is_admissible(family: &Family, printed: &str) -> Result<bool, PageError> {
    let mut member = family.clone();
    member.set(&family.parameters()[0], printed)?;
    Ok(verdict(&member.tableau()?, &Real::zero()) == Verdict::Stable)
}

/// The computed value as text, and what is wrong with the printed one.
fn compare(
    family: &Family,
    printed: &str,
    computed: &Computed,
) -> Result<(String, Option<&'static str>), PageError> {
    let float = |value: f64| Real::from_f64(value).ok_or("a value is not finite");
    let differs = |agrees: bool| (!agrees).then_some("misprint");
    Ok(match computed {
        Computed::Exact(value) => (
            if printed.contains('.') { value.to_decimal(9) } else { value.to_string() },
            differs(equals(printed, value)?),
        ),
        Computed::Float(value) => (compact(*value, 8), differs(rounds_to(printed, &float(*value)?)?)),
        Computed::Word(word) => ((*word).to_owned(), differs(*word == printed)),
        Computed::Bounded(value) => {
            (compact(*value, 5), (float(*value)? > parse_number(printed)?).then_some("bound exceeded"))
        }
        Computed::End(end) => match end.exact.as_ref().filter(|_| !printed.contains('.')) {
            Some(exact) => (exact.to_string(), differs(equals(printed, exact)?)),
            None => {
                let outward =
                    (!is_admissible(family, printed)?).then_some("rounded outward, so not admissible");
                (compact(end.value, 12), differs(rounds_to(printed, &float(end.value)?)?).or(outward))
            }
        },
        Computed::Function(formula) => {
            let names = family.parameters();
            let mut agrees = true;
            for sample in 0..SAMPLES.pow(names.len() as u32) {
                let values = [sample % SAMPLES + 2, sample / SAMPLES + 2];
                let text = names
                    .iter()
                    .zip(values)
                    .fold(printed.to_owned(), |text, (name, value)| text.replace(name, &value.to_string()));
                agrees &= formula.at(&values.map(Real::from)) == Some(parse_number(&text)?);
            }
            (formula.to_string(), differs(agrees))
        }
    })
}

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let (mut sections, mut total, mut wrong) = (String::new(), 0, Vec::new());
    for (name, quantities) in printed::PRINTED {
        let analysis = Analysis::new(catalogued(name)?)?;
        sections += &format!(
            "\n## {}\n\n| Quantity | Printed | Computed | |\n| --- | --- | --- | --- |\n",
            analysis.family.name()
        );
        let mut faults: Vec<String> = Vec::new();
        for (quantity, texts) in *quantities {
            let texts: Vec<&str> = texts.split([',', ';']).map(str::trim).collect();
            let values = analysis.values(*quantity).filter(|values| values.len() == texts.len());
            for ((label, value), printed) in
                values.ok_or(format!("{name}: {quantity:?} has another shape"))?.iter().zip(texts)
            {
                let (computed, fault) = compare(&analysis.family, printed, value)?;
                let remark = fault.map_or("agrees".to_owned(), |fault| format!("**{fault}**"));
                sections += &format!("| {label} | `{printed}` | `{computed}` | {remark} |\n");
                faults.extend(fault.map(|_| label.clone()));
                total += 1;
            }
        }
        wrong.extend((!faults.is_empty()).then(|| (analysis.family.name().to_owned(), faults)));
    }
    let mut overview = Table::new(["Method", "Printed values that do not hold"]);
    wrong.iter().for_each(|(name, faults)| overview.row([name.as_str().into(), faults.join("; ").into()]));
    let count: usize = wrong.iter().map(|(_, faults)| faults.len()).sum();
    let page = format!(
        "{INTRODUCTION}\nOf {total} values, {} agree.\n\n{}{sections}",
        total - count,
        overview.render(Format::Markdown)
    );
    Ok(vec![ReportFile::new("paper-values.md", page)])
}
