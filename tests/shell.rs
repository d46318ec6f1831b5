//! The conventions that all commands share.

use crate::runner::{Scratch, ierk};

#[test]
fn every_help_has_an_example() {
    let overview = ierk("--help").exits(0).stdout;
    let listed =
        overview.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert!(commands.contains(&"completions"), "{overview}");
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = ierk(&format!("{command} --help")).exits(0).stdout;
        assert!(help.contains("Example") && help.contains(&format!("  ierk {command}")), "{help}");
        assert!(help.lines().all(|line| line.chars().count() <= 100), "{help}");
    }
}

#[test]
fn a_file_gets_what_standard_output_would() {
    let scratch = Scratch::new();
    scratch.write("script", "old");
    assert_eq!(scratch.ierk("completions bash -o script").exits(0).stdout, "");
    assert_eq!(scratch.read("script"), ierk("completions bash").exits(0).stdout);
    scratch.ierk("completions bash -o missing/script").refused("no folder missing");
}

#[cfg(unix)]
#[test]
fn writing_through_a_link_keeps_the_link() {
    let scratch = Scratch::new();
    scratch.write("script", "old");
    std::os::unix::fs::symlink("script", scratch.path("link")).unwrap();
    scratch.ierk("completions fish -o link").exits(0);
    assert!(scratch.path("link").is_symlink() && scratch.read("script").contains("complete"));
}

#[test]
fn a_closed_pipe_is_quiet() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Scratch::new().command().args(["completions", "zsh"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn an_error_shows_its_place_and_stays_short_on_a_huge_line() {
    let scratch = Scratch::new();
    let padding = " ".repeat(100_000);
    scratch.write("bad.json", format!(r#"{{"explicit":{padding}{{"A": [["0"], ["1/(2-2)"]]}}{padding}}}"#));
    let message = scratch.ierk("simulate bad.json").exits(2).stderr;
    assert!(
        message.contains("bad.json:1:") && message.contains("1/(2-2)") && message.contains('^'),
        "{message}"
    );
    assert!(message.len() < 500, "{message}");
}
