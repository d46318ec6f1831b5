//! The commands shown in the manual print what it shows.
//!
//! A `console` block holds `$ ierk …` lines, each followed by its output, in which a line `...` stands for any lines.
//! A block marked `title=FILE` is saved as that file first. Each page has a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};

use crate::runner::{Scratch, repository};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([repository().join("README.md")])
        .collect()
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line.trim() == "..." => {
            (0..=printed.len()).any(|skip| matches(rest, &printed[skip..]))
        }
        Some((line, rest)) => {
            printed.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && matches(rest, &printed[1..])
        }
    }
}

/// Splits at spaces outside quotes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut quote) = (vec![String::new()], None);
    for character in command.chars() {
        match (character, quote) {
            ('\'' | '"', None) => quote = Some(character),
            (_, Some(open)) if open == character => quote = None,
            (' ', None) => words.push(String::new()),
            _ => words.last_mut().unwrap().push(character),
        }
    }
    words.into_iter().filter(|word| !word.is_empty()).collect()
}

/// Runs one page, and gives the number of commands and a message for each that differs.
fn run_page(path: &Path) -> (usize, Vec<String>) {
    let (text, scratch) = (fs::read_to_string(path).unwrap(), Scratch::new());
    let (mut count, mut faults) = (0, Vec::new());
    for block in text.split("\n```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap_or((block, ""));
        if let Some((_, name)) = info.split_once("title=") {
            scratch.write(name.trim(), format!("{body}\n"));
        }
        for example in
            format!("\n{body}").replace(" \\\n", " ").split("\n$ ").skip(1).filter(|_| info == "console")
        {
            let lines: Vec<&str> = example.trim_end().lines().collect();
            let command = lines[0].strip_prefix("ierk ").or(lines[0].strip_prefix("cargo run --release -- "));
            let words =
                words(command.unwrap_or_else(|| panic!("{}: cannot run {}", path.display(), lines[0])));
            let run = scratch.run(&words.iter().map(String::as_str).collect::<Vec<_>>(), "");
            let printed = run.stderr + &run.stdout;
            if !matches(&lines[1..], &printed.trim_end().lines().collect::<Vec<_>>()) {
                faults.push(format!("{}: `{}` prints\n{printed}", path.display(), lines[0]));
            }
            count += 1;
        }
    }
    (count, faults)
}

#[test]
fn the_manual_shows_real_output() {
    let (counts, faults): (Vec<usize>, Vec<Vec<String>>) = pages().iter().map(|page| run_page(page)).unzip();
    assert!(faults.concat().is_empty(), "{}", faults.concat().join("\n"));
    assert!(counts.iter().sum::<usize>() >= 15);
}

#[test]
fn links_lead_to_files() {
    let reports = fs::read_dir(repository().join("reports")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages().into_iter().chain(reports.filter(|path| path.is_file())) {
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.contains("://") || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
