//! The files for Dedalus and diffrax.

use crate::method::{Method, embedded_weights};
use crate::{File, doubles};
use ierk_exact::{Real, Ring};
use ierk_family::Role;

fn array(values: &[Real]) -> String {
    format!("np.array([{}])", doubles(values))
}

pub(crate) fn dedalus(method: &Method) -> File {
    let matrix = |role: Role| {
        let rows = method.part(role).a.iter().map(|row| format!("        [{}],\n", doubles(row)));
        format!("np.array([\n{}    ])", rows.collect::<String>())
    };
    File {
        template: include_str!("../templates/dedalus.py.in"),
        comment: "#",
        advice: match method.diagonal()[1..].iter().any(Ring::is_zero) {
            true => {
                "A stage has no implicit solve, so every equation needs a time derivative: no constraints or tau terms."
            }
            false => "Dedalus takes the steps that you give it, and uses no embedded weights.",
        },
        fields: vec![
            ("stages", (method.tableau.stages() - 1).to_string()),
            ("c", array(&method.part(Role::Explicit).abscissae())),
            ("explicit", matrix(Role::Explicit)),
            ("implicit", matrix(Role::Implicit)),
        ],
    }
}

/// The arguments of a `ButcherTableau`.
fn butcher_tableau(method: &Method, role: Role) -> String {
    let part = method.part(role);
    let embedded = method.embedded_order.map_or(&part.b[..], |_| embedded_weights(part));
    let mut error: Vec<Real> = part.b.iter().zip(embedded).map(|(weight, other)| weight - other).collect();
    // diffrax asserts a sum of zero, which rounded weights miss.
    error[0] = -Real::sum(&error[1..]);
    let rows = part.a.iter().enumerate().skip(1).map(|(i, row)| format!("        {},\n", array(&row[..i])));
    let c = part.abscissae();
    let mut arguments = vec![
        format!("a_lower=(\n{}    )", rows.collect::<String>()),
        format!("b_sol={}", array(&part.b)),
        format!("b_error={}", array(&error)),
        format!("c={}", array(&c[1..])),
    ];
    if role == Role::Implicit {
        arguments.extend([
            format!("c1={}", doubles(&c[..1])),
            format!("a_diagonal={}", array(&method.diagonal())),
        ]);
    }
    arguments.iter().map(|argument| format!("    {argument},")).collect::<Vec<_>>().join("\n")
}

/// One Jacobian serves a whole step where the solves share their diagonal value.
fn jacobian(diagonal: &[Real]) -> &'static str {
    match diagonal[1..].iter().all(|value| *value == diagonal[1]) {
        true if diagonal[0].is_zero() => "second_stage",
        true if diagonal[0] == diagonal[1] => "first_stage",
        _ => "every_stage",
    }
}

pub(crate) fn diffrax(method: &Method) -> File {
    let estimated = method.embedded_order.map_or(method.order, |order| order.min(method.order));
    let (advice, error) = match method.embedded_order {
        Some(_) => {
            ("For adaptive steps, add stepsize_controller=diffrax.PIDController(rtol, atol).", "error")
        }
        // Given zeros in place of None, a controller would accept every step.
        None => ("Steps must be fixed; `ierk embed` adds the weights for adaptive steps.", "None"),
    };
    File {
        template: include_str!("../templates/diffrax.py.in"),
        comment: "#",
        advice,
        fields: vec![
            ("stages", method.tableau.stages().to_string()),
            ("explicit", butcher_tableau(method, Role::Explicit)),
            ("implicit", butcher_tableau(method, Role::Implicit)),
            ("jacobian", jacobian(&method.diagonal()).to_owned()),
            ("error_order", (estimated + 1).to_string()),
            ("error", error.to_owned()),
        ],
    }
}
