//! The readers and writers, through the public interface.

mod code;
mod documents;
mod fuzz;
mod json;
mod latex;
mod libraries;
mod limits;
mod tables;
mod traps;
mod writing;

use ierk_tableau::{Error, Family, ReadOptions, Role, Tableau, catalogue, read};

fn with(text: &str, set: impl FnOnce(&mut ReadOptions)) -> Result<Family, Error> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read("input", text.as_bytes(), &options)
}

#[track_caller]
fn family(text: &str) -> Family {
    with(text, |_| {}).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

/// The matrices and weights, as `implicit 0 0; 0 1; b 0 1`.
fn shown(tableau: &Tableau) -> String {
    let row = |row: &Vec<_>| row.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    let part = |(role, part): (Role, &ierk_tableau::Part)| {
        let embedded = part.b_embedded.iter().map(|weights| format!("embedded {}", row(weights)));
        let rows: Vec<String> =
            part.a.iter().map(row).chain([format!("b {}", row(&part.b))]).chain(embedded).collect();
        format!("{} {}", role.name(), rows.join("; "))
    };
    tableau.parts().map(part).collect::<Vec<_>>().join(" | ")
}

/// Lists each text that is not read as the method, which is a catalogue name or spelled as by [`shown`].
#[track_caller]
fn all_read_as(method: &str, texts: &[&str]) {
    let want = catalogue::get(method).map_or(method.to_owned(), |known| shown(&known.tableau().unwrap()));
    let misread = |text: &&str| {
        let tableau = with(text, |_| {}).and_then(|family| family.tableau());
        let sums = |tableau: &Tableau| {
            tableau.parts().all(|(_, part)| part.c.as_ref().is_none_or(|c| *c == part.abscissae()))
        };
        let got = tableau.map_or_else(
            |error| error.to_string(),
            |tableau| shown(&tableau) + if sums(&tableau) { "" } else { " with a wrong c" },
        );
        (got != want).then(|| format!("{text}\n=> {got}\n"))
    };
    let misread: Vec<String> = texts.iter().filter_map(misread).collect();
    assert!(misread.is_empty(), "want {want}\n\n{}", misread.join("\n"));
}

/// Lists each text that is not refused with its cause.
#[track_caller]
fn all_refused(cases: &[(&str, &str)]) {
    let accepted = |(text, cause): &(&str, &str)| {
        let got = with(text, |_| {})
            .and_then(|family| family.tableau())
            .map_or_else(|error| error.to_string(), |tableau| shown(&tableau));
        (!got.starts_with("input") || !got.contains(cause) || got.len() > 1000)
            .then(|| format!("{text:.300}\nwant {cause}\n=> {got:.1000}\n"))
    };
    let accepted: Vec<String> = cases.iter().filter_map(accepted).collect();
    assert!(accepted.is_empty(), "{}", accepted.join("\n"));
}

const HEUN: &str = "explicit 0 0 0; 1/3 0 0; 0 2/3 0; b 1/4 0 3/4";
