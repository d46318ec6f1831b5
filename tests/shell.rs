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

#[cfg(unix)]
#[test]
fn a_dangling_link_gets_its_file() {
    let scratch = Scratch::new();
    for (link, target) in [("link", "script"), ("loop", "loop"), ("astray", "missing/script")] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
    }
    scratch.ierk("completions fish -o link").exits(0);
    assert!(scratch.path("link").is_symlink() && scratch.read("script").contains("complete"));
    scratch.ierk("completions fish -o loop").refused("circle");
    scratch.ierk("completions fish -o astray").refused("no folder");
    scratch.ierk("check ars222 -o ./script --plot link").refused("same file");
}

#[cfg(unix)]
#[test]
fn output_that_is_appended_to_a_file_keeps_its_contents() {
    let scratch = Scratch::new();
    for line in ["-o /dev/stdout >> log", "-o log >> log", "-o /dev/stderr 2>> log", "-o /dev/fd/3 3>> log"] {
        scratch.write("log", "earlier\n");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &format!("\"$0\" check ars222 {line}"), env!("CARGO_BIN_EXE_ierk")]);
        assert!(shell.current_dir(scratch.path("")).status().unwrap().success());
        assert!(scratch.read("log").starts_with("earlier\nARS"), "{line}");
    }
}

#[test]
fn two_outputs_cannot_share_a_file() {
    ierk("scan ierk3-1 --grid a55=0:2:5 -o both.svg --plot ./both.svg").refused("--output and --plot");
    ierk("simulate ierk1 --plot u.svg --solution u.svg").refused("same file");
    ierk("design --order 2 --stages 3 --checkpoint c -o c").exits(2);
}

/// Sends the signal as soon as the command is ready for it.
#[cfg(unix)]
fn signalled(
    scratch: &Scratch,
    line: &str,
    signal: &str,
    is_ready: impl Fn() -> bool,
) -> std::process::Output {
    let mut child = scratch.command().args(line.split(' ')).spawn().unwrap();
    while !is_ready() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -{signal} {}", child.id())])
        .status()
        .unwrap();
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_the_old_file_and_nothing_else() {
    for signal in ["INT", "TERM"] {
        let scratch = Scratch::new();
        scratch.write("points.csv", "old");
        let files = || std::fs::read_dir(scratch.path("")).unwrap().count();
        let line = "scan ierk3-1 --grid a55=0:2:100000000 --format csv -o points.csv";
        assert_eq!(signalled(&scratch, line, signal, || files() > 1).status.code(), None);
        assert_eq!((files(), scratch.read("points.csv")), (1, "old".to_owned()));
    }
}

#[cfg(unix)]
#[test]
fn termination_saves_the_checkpoint() {
    let scratch = Scratch::new();
    let line = "design --order 2 --stages 3 --starts 100000000 --threads 1 --checkpoint c";
    let output = signalled(&scratch, line, "TERM", || scratch.path("c").exists());
    let said = String::from_utf8(output.stderr).unwrap();
    let starts =
        said.split_once("Stopped after ").unwrap_or_else(|| panic!("{said}")).1.split(' ').next().unwrap();
    let saved = ierk::design::Search::from_checkpoint(&scratch.read("c")).unwrap();
    assert_eq!(saved.starts().to_string(), starts);
}

#[cfg(unix)]
#[test]
fn a_read_only_checkpoint_is_resumed_and_left_alone() {
    use std::os::unix::fs::PermissionsExt;
    let (scratch, search) = (Scratch::new(), "design --order 2 --stages 3 --checkpoint kept.json --starts");
    scratch.ierk(&format!("{search} 2")).exits(0);
    let before = scratch.read("kept.json");
    std::fs::set_permissions(scratch.path("kept.json"), std::fs::Permissions::from_mode(0o444)).unwrap();
    assert!(scratch.ierk(&format!("{search} 4")).exits(0).stderr.contains("read-only"));
    assert_eq!(scratch.read("kept.json"), before);
}
