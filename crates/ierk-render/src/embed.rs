//! The result of `ierk embed`.

use ierk_design::{Embedded, Embedding};

use crate::number::compact;
use crate::sheet::folded;
use crate::{Cell, Format, Table, json, significant};

/// The result as text or JSON. The formats for tables give the measures alone.
pub fn render(embedding: &Embedding, format: Format) -> String {
    match format {
        Format::Text => text(embedding),
        Format::Json => json(embedding),
        _ => measures(embedding.embedded.as_ref()).render(format),
    }
}

fn text(embedding: &Embedding) -> String {
    let Embedding { name, order, wanted_order, .. } = embedding;
    let how = match embedding.tolerance {
        Some(tolerance) => format!("within {}", compact(tolerance, 2)),
        None => "exactly".to_owned(),
    };
    let cause = |lower: usize| {
        format!(
            "Any weights of order {lower} on these stages have order {} too, and so estimate nothing.",
            lower + 1
        )
    };
    let Some(embedded) = &embedding.embedded else {
        return match wanted_order {
            0 => folded(
                "",
                &format!("{name}: no embedded weights, since it has order {order} and they need one less"),
            ),
            _ => {
                let answer = format!("{name}: no embedded weights of order {wanted_order} exist");
                folded("", &answer) + &folded("  ", &cause(*wanted_order))
            }
        };
    };
    let mut notes = Vec::new();
    if embedded.order < *wanted_order {
        notes.push(format!("None of a higher order exist. {}", cause(embedded.order + 1)));
    }
    if embedded.bounded == Some(false) {
        let advice =
            if embedded.order > 1 { format!(" Try --order {}.", embedded.order - 1) } else { String::new() };
        notes.push(format!(
            "With any weights of this order, the estimate grows without bound on stiff modes.{advice}"
        ));
    }
    if embedding.replaces {
        notes.push("They replace the embedded weights that it came with.".to_owned());
    }
    let answer = format!("{name}, of order {order}: embedded weights of order {}, {how}", embedded.order);
    let notes: String = notes.iter().map(|note| folded("  ", note)).collect();
    format!("{}{notes}\n{}", folded("", &answer), measures(Some(embedded)).render(Format::Text))
}

fn measures(embedded: Option<&Embedded>) -> Table {
    let mut table = Table::new(["Measure", "Value", "Best"]);
    let Some(embedded) = embedded else { return table };
    let ratios = [
        ("B: their next error terms, over that", embedded.b, "about 1 or less"),
        ("C: the estimate's next terms, over that", embedded.c, "about 1 or less"),
        ("E: the method's error norm, over that", embedded.e, "about 1"),
    ];
    table.row([Cell::text("error norm of the weights"), Cell::float(embedded.error_norm, 3)]);
    for (label, value, best) in ratios {
        table.row([Cell::text(label), Cell::float(value, 3), Cell::text(best)]);
    }
    if embedded.bounded.is_some() {
        // What is below this is the rounding of an exact zero.
        let size = |limit: f64| significant(if limit.abs() < 1e-12 { 0.0 } else { limit.abs() }, 3);
        let value = embedded.stiff_estimate.map_or("unbounded".to_owned(), size);
        table.row([Cell::text("estimate on the stiffest modes"), Cell::number(value), Cell::text("below 1")]);
    }
    table
}
