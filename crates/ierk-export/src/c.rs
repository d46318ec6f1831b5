//! The files for ARKODE and PETSc.

use crate::method::{Method, embedded_weights};
use crate::{File, doubles};
use ierk_family::Role;

/// The declarations of each part's A (by rows), b, c and embedded weights.
fn arrays(method: &Method, number: &str) -> String {
    let mut text = String::new();
    for (role, part) in method.tableau.parts() {
        let rows: String = part.a.iter().map(|row| format!("\n        {},", doubles(row))).collect();
        let mut arrays =
            vec![("A", rows + "\n    "), ("b", doubles(&part.b)), ("c", doubles(&part.abscissae()))];
        arrays.extend(method.embedded_order.map(|_| ("b_embedded", doubles(embedded_weights(part)))));
        for (name, entries) in arrays {
            text += &format!("    {number} {name}_{}[] = {{{entries}}};\n", role.name());
        }
    }
    text
}

fn embedded(method: &Method, role: Role) -> String {
    method.embedded_order.map_or("NULL".to_owned(), |_| format!("b_embedded_{}", role.name()))
}

fn declared_order(order: usize) -> String {
    let reason = "// Told order 1, ARKODE 6.4 would return the mean of a step's two ends in place of its result.\n    ";
    format!("{}const int order = {}", if order == 1 { reason } else { "" }, order.max(2))
}

pub(crate) fn arkode(method: &Method) -> File {
    let table = |role: Role| {
        let (stages, part, embedded) = (method.tableau.stages(), role.name(), embedded(method, role));
        let arguments = format!("{stages}, order, embedded_order, c_{part}, A_{part}, b_{part}, {embedded}");
        let create = format!("ARKodeButcherTable_Create(\n        {arguments})");
        method.tableau.part(role).map_or("NULL".to_owned(), |_| create)
    };
    let tables: Vec<String> =
        method.tableau.parts().map(|(role, _)| format!("{}_table", role.name())).collect();
    File {
        template: include_str!("../templates/arkode.c"),
        comment: "//",
        advice: match method.embedded_order {
            Some(_) => "Steps may be adaptive or fixed.",
            None => {
                "Set a fixed step with ARKStepSetFixedStep; `ierk embed` adds the weights for adaptive steps."
            }
        },
        fields: vec![
            ("declared_order", declared_order(method.order)),
            ("embedded_order", method.embedded_order.unwrap_or(0).to_string()),
            ("arrays", arrays(method, "sunrealtype")),
            ("implicit_table", table(Role::Implicit)),
            ("explicit_table", table(Role::Explicit)),
            ("tables", tables.join(" && ")),
        ],
    }
}

pub(crate) fn petsc(method: &Method) -> File {
    File {
        template: include_str!("../templates/petsc.c"),
        comment: "//",
        advice: match method.embedded_order {
            Some(_) => "Steps may be adaptive, or fixed with -ts_adapt_type none.",
            None => {
                "Fix the step with -ts_adapt_type none; `ierk embed` adds the weights for adaptive steps."
            }
        },
        fields: vec![
            ("stages", method.tableau.stages().to_string()),
            ("arrays", arrays(method, "static const PetscReal")),
            (
                "embedded_weights",
                [Role::Implicit, Role::Explicit].map(|role| embedded(method, role)).join(", "),
            ),
        ],
    }
}
