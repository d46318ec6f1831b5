//! The methods that a solver cannot take, or would run wrongly.

use crate::Solver;
use crate::method::Method;
use ierk_exact::{Real, Ring};
use ierk_family::{Error, Part, Role};

/// diffrax asserts that the weights sum to 1 within this.
const DIFFRAX_SLACK: f64 = 1e-5;

pub(crate) fn require_fit(method: &Method, solver: Solver) -> Result<(), Error> {
    let refuse = |reason: String, hint: &str| {
        Err(Error::new(format!("{} cannot take this method: {reason}", solver.name())).with_hint(hint))
    };
    if let Some(reason) = unfit_for_all(method) {
        return refuse(reason, "`ierk check` shows what was read");
    }
    let others = Solver::ALL.iter().filter(|&&other| unfit_for(method, other).is_none());
    let others: Vec<&str> = others.map(|other| other.name()).collect();
    match unfit_for(method, solver) {
        Some(reason) if others.is_empty() => refuse(reason, "`ierk check` shows what was read"),
        Some(reason) => refuse(reason, &format!("it runs in {}", others.join(", "))),
        None => Ok(()),
    }
}

fn unfit_for_all(method: &Method) -> Option<String> {
    for (role, part) in method.tableau.parts() {
        let (skipped, place) = if role == Role::Implicit { (1, "above") } else { (0, "on or above") };
        if let Some(i) = (0..part.a.len()).find(|&i| !part.a[i][i + skipped..].iter().all(Ring::is_zero)) {
            return Some(format!("{} row {} has an entry {place} the diagonal", role.name(), i + 1));
        }
    }
    let sums: Vec<Real> = method.tableau.parts().flat_map(|(_, part)| part.abscissae()).collect();
    // Half the range, so that a difference of weights is a double too.
    if method.tableau.entries().chain(&sums).any(|entry| entry.to_f64().abs() > f64::MAX / 2.0) {
        return Some("an entry is too large for a double".to_owned());
    }
    (method.order == 0).then(|| "its weights do not sum to 1, so it has order 0".to_owned())
}

fn unfit_for(method: &Method, solver: Solver) -> Option<String> {
    let missing =
        [Role::Implicit, Role::Explicit].into_iter().find(|&role| method.tableau.part(role).is_none());
    match (solver, missing) {
        (Solver::Arkode, _) => arkode(method),
        (_, Some(role)) => Some(format!("it has no {} part", role.name())),
        (Solver::Petsc, None) => petsc(method.part(Role::Implicit)),
        (Solver::Dedalus, None) => dedalus(method),
        (Solver::Diffrax, None) => diffrax(method),
    }
}

fn arkode(method: &Method) -> Option<String> {
    let diagonal = method.diagonal();
    let is_explicit = !diagonal.is_empty() && diagonal.iter().all(Ring::is_zero);
    is_explicit.then(|| "the diagonal of its implicit part is zero".to_owned())
}

/// After the first stage, PETSc recovers the implicit term from the stage's solve, and so has none without one.
fn petsc(implicit: &Part) -> Option<String> {
    let rows = || implicit.a.iter().chain([&implicit.b]).chain(&implicit.b_embedded);
    let is_lost = |&j: &usize| implicit.a[j][j].is_zero() && rows().any(|row| !row[j].is_zero());
    let stage = (1..implicit.a.len()).find(is_lost)? + 1;
    Some(format!("stage {stage} has a zero on the implicit diagonal, and its implicit term is used later"))
}

fn dedalus(method: &Method) -> Option<String> {
    let [implicit, explicit] = [Role::Implicit, Role::Explicit].map(|role| method.part(role));
    if !implicit.a[0][0].is_zero() {
        return Some("its first stage is implicit".to_owned());
    }
    if let Some((role, _)) = method.tableau.parts().find(|(_, part)| part.a.last() != Some(&part.b)) {
        return Some(format!("its {} weights are not the last row", role.name()));
    }
    let sums = implicit.abscissae().into_iter().zip(explicit.abscissae());
    let mut gaps = sums.map(|(one, other)| (one - other).abs());
    let stage = gaps.position(|gap| gap > method.tolerance)? + 1;
    Some(format!("the row sums of its two parts differ in stage {stage}"))
}

fn diffrax(method: &Method) -> Option<String> {
    if method.tableau.stages() == 1 {
        return Some("it has only one stage".to_owned());
    }
    let is_off = |part: &Part| (Real::sum(&part.b).to_f64() - 1.0).abs() > DIFFRAX_SLACK;
    let (role, _) = method.tableau.parts().find(|(_, part)| is_off(part))?;
    Some(format!("its {} weights miss a sum of 1 by more than {DIFFRAX_SLACK:e}", role.name()))
}
