//! The order conditions up to order 4, generated from the trees.

use super::{PageError, ReportFile};
use ierk_analysis::{Trees, conditions};
use ierk_tableau::Role;

const INTRODUCTION: &str = "\
# Order conditions

A pair has order p when Φ(t) = 1/γ(t) for every two-coloured rooted tree t with at most p nodes. These are the
conditions up to order 4 when both parts have the same row sums c, as in Table 1 of Liao, Wang and Wen.
A hat marks the explicit part, ⊙ is the elementwise product, and a power of c is elementwise too.

| Order | Implicit part | Explicit part | Coupling |
| ---: | --- | --- | --- |
";

pub(super) fn build() -> Result<Vec<ReportFile>, PageError> {
    let mut page = INTRODUCTION.to_owned();
    for order in 1..=4 {
        let all = conditions(order);
        let cell = |part: Option<Role>| {
            let own = all.iter().filter(|condition| condition.part == part);
            own.map(|condition| format!("`{}`", condition.text)).collect::<Vec<_>>().join("<br>")
        };
        page += &format!(
            "| {order} | {} |\n",
            [Some(Role::Implicit), Some(Role::Explicit), None].map(cell).join(" | ")
        );
    }
    page += "\n## How many there are\n\n";
    let mut counts = crate::Table::new(
        ["Order"].map(String::from).into_iter().chain((1..=8).map(|order| order.to_string())),
    );
    for (label, colours, merged) in
        [("One part", 1, false), ("A pair with equal row sums", 2, true), ("Any pair", 2, false)]
    {
        let trees = Trees::new(colours, merged, 8);
        counts.row(
            [label.into()]
                .into_iter()
                .chain((1..=8).map(|order| crate::Cell::number(trees.of_order(order).len()))),
        );
    }
    Ok(vec![ReportFile::new("order-conditions.md", page + &counts.render(crate::Format::Markdown))])
}
