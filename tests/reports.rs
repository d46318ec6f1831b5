//! The committed reports are those that the library computes.

use std::fs;

use crate::runner::repository;
use ierk_report::pages::PAGES;

#[test]
fn the_committed_reports_are_fresh() {
    for page in PAGES.iter().filter(|page| !page.slow) {
        for file in (page.build)().unwrap() {
            let committed =
                fs::read_to_string(repository().join("reports").join(&file.path)).unwrap_or_default();
            assert!(committed == file.contents, "reports/{} is stale: run `just reports`", file.path);
        }
    }
}

#[test]
fn the_slow_reports_were_computed_from_the_present_inputs() {
    for page in PAGES.iter().filter(|page| page.slow) {
        let committed = fs::read_to_string(repository().join(format!("reports/{}.md", page.name))).unwrap();
        assert!(
            committed.ends_with(&page.stamp().unwrap()),
            "reports/{}.md is stale: run `just reports`",
            page.name
        );
    }
}

/// The page compares every range, rate, minor and eigenvalue that the paper prints.
#[test]
fn only_the_known_misprints_differ_from_the_paper() {
    let page =
        (PAGES.iter().find(|page| page.name == "paper-values").unwrap().build)().unwrap().remove(0).contents;
    let overview: Vec<&str> = page
        .lines()
        .take_while(|line| !line.starts_with("##"))
        .filter(|line| line.starts_with("| IERK") || line.contains(", order"))
        .collect();
    let entries = "D_E(1, 1); D_E(2, 1); D_E(2, 2); D_E(3, 1); D_E(3, 2); D_E(3, 3); D_E(4, 1); D_E(4, 2); D_E(4, 3); D_E(4, 4)";
    let weights = "implicit weight 2; implicit weight 3; implicit weight 4; implicit weight 5";
    let expected = [
        "| IERK2-Radau | rate slope; rate slope at c2 = 1 + √2/2 |".to_owned(),
        format!("| IERK3-1 | {entries}; lower end of a55 |"),
        "| IERK3-2 | lower end of a43; upper end of a43 |".to_owned(),
        format!("| IERK3-Radau | {weights}; stages with an energy law |"),
        "| IERK4-A1 | largest residual of order 4 |".to_owned(),
    ];
    assert_eq!(overview, expected);
    assert_eq!(page.matches("**").count(), 2 * 21, "another value differs");
}
