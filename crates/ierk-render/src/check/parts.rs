//! The classical properties of each part.

use crate::CellMap;
use crate::maths::TEXT;
use crate::number::compact;
use crate::sheet::Sheet;
use ierk_analysis::{Check, Holds, Orders, PartReport};
use ierk_exact::Real;

/// Marks what is true only within the tolerance.
const MARK: &str = "*";

fn holds(holds: Holds) -> String {
    match holds {
        Holds::Exactly => "yes".to_owned(),
        Holds::WithinTolerance => format!("yes{MARK}"),
        Holds::No => "no".to_owned(),
    }
}

/// The value within the tolerance, marked if it reads differently from the exact one.
fn marked(exact: String, within_tolerance: String) -> String {
    if exact == within_tolerance { exact } else { within_tolerance + MARK }
}

fn orders(orders: Orders) -> String {
    marked(orders.exact.to_string(), orders.attained.to_string())
}

pub(super) fn table(sheet: &mut Sheet, parts: &[PartReport]) {
    let at_infinity =
        |value: &Option<Real>| value.as_ref().map_or("∞".to_owned(), |value| TEXT.number(value));
    let limit = |limit: Option<f64>| limit.map_or("none".to_owned(), |limit| compact(limit, 5));
    let ssp = |radius: Option<f64>| radius.map_or("∞".to_owned(), |radius| compact(radius, 4));
    let column = |part: &PartReport| {
        [
            part.part.name().to_owned(),
            orders(part.order),
            orders(part.stage_order),
            holds(part.stiffly_accurate),
            marked(at_infinity(&part.at_infinity), at_infinity(&part.at_infinity_within_tolerance)),
            holds(part.a_stable),
            holds(part.l_stable),
            marked(ssp(part.ssp_coefficient), ssp(part.ssp_coefficient_within_tolerance)),
            part.limits.map_or_else(String::new, |limits| limit(limits.real)),
            part.limits.map_or_else(String::new, |limits| {
                marked(limit(limits.imaginary), limit(limits.imaginary_within_tolerance))
            }),
        ]
    };
    let columns: Vec<_> = parts.iter().map(column).collect();
    let labels = [
        "Each part alone",
        "  order",
        "  stage order",
        "  stiffly accurate",
        "  R(∞)",
        "  A-stable",
        "  L-stable",
        "  SSP coefficient",
        "  real stability limit",
        "  imaginary stability limit",
    ];
    let row = |(k, label): (usize, &str)| {
        [label.to_owned()].into_iter().chain(columns.iter().map(|column| column[k].clone())).collect()
    };
    let rows =
        labels.into_iter().enumerate().filter(|(k, _)| columns.iter().any(|column| !column[*k].is_empty()));
    sheet.columns(0, &rows.map(row).collect::<Vec<_>>());
    if columns.iter().flatten().any(|cell| cell.ends_with(MARK)) {
        sheet.line(&format!("{MARK} only within the tolerance"));
    }
}

/// The sets where |R(z)| ≤ 1, for each part, as SVG.
pub fn stability_plot(check: &Check) -> String {
    const CELLS: usize = 240;
    /// The shape of the picture, so that both axes have the same scale.
    const WIDER: f64 = 1.55;
    let limits =
        check.parts.iter().filter_map(|part| part.limits).flat_map(|limits| [limits.real, limits.imaginary]);
    let reach = (1.3 * limits.flatten().fold(4.0, f64::max)).ceil();
    let magnitudes: Vec<_> = check.parts.iter().map(|part| part.stability_function.magnitude()).collect();
    let at = |index: usize| reach * (2.0 * index as f64 / (CELLS - 1) as f64 - 1.0);
    let class = |i: usize, j: usize| {
        let stable =
            magnitudes.iter().enumerate().filter(|(_, magnitude)| magnitude(WIDER * at(i), at(j)) <= 1.0);
        stable.map(|(k, _)| 1_u8 << k).sum::<u8>().checked_sub(1).map(f64::from)
    };
    let alone = format!("{} part stable", check.parts[0].part.name());
    let classes = if check.parts.len() == 1 {
        vec![alone.as_str()]
    } else {
        vec!["implicit part only", "explicit part only", "both parts"]
    };
    let title = format!("{}: where |R(z)| ≤ 1", check.name);
    CellMap::new(
        &title,
        ("Re z", -WIDER * reach, WIDER * reach, CELLS),
        ("Im z", -reach, reach, CELLS),
        class,
    )
    .classes(&classes)
    .blank("unstable")
    .to_svg()
}
