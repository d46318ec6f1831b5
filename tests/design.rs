//! `ierk design`, `ierk fit` and `ierk embed`.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::runner::{Scratch, ierk};

const SEARCH: &str = "design --order 3 --stages 5 --pareto --seed 3 --starts 30";

/// What the command recorded in a tableau file writes.
fn replayed(scratch: &Scratch, file: &str) -> String {
    let file: Value = serde_json::from_str(file).unwrap();
    let command = file["command"].as_str().unwrap().strip_prefix("ierk ").unwrap();
    scratch.ierk(&format!("{command} -o -")).exits(0).stdout
}

#[test]
fn a_designed_file_passes_check_and_its_command_makes_it_again() {
    let scratch = Scratch::new();
    let options = "--structure sdirk --min-abscissa -0.5 --max-abscissa 3/2 --max-coefficient 3 --margin 0.002 \
                   --max-constant 3 --max-slope 1 --max-error 0.9 --weights 1,2,3 --hops 1 --name mine";
    let run = scratch.ierk(&format!("{SEARCH} {options} -o m.json --plot front.svg")).exits(0);
    assert!(run.stdout.starts_with("Found") && run.stdout.lines().all(|line| line.chars().count() <= 80));
    assert!(scratch.read("front.svg").contains("error norm"));
    assert_eq!(
        scratch.ierk("check m.json --require-stable --format json").exits(0).json()["order"]["exact"],
        3
    );
    assert_eq!(replayed(&scratch, &scratch.read("m.json")), scratch.read("m.json"));
}

#[test]
fn the_catalogues_designed_methods_come_from_their_commands() {
    let scratch = Scratch::new();
    for name in [
        "es3-7-unit",
        "es4-7",
        "es4-7-sdirk",
        "es4-8",
        "es5",
        "ec3-5",
        "ec4-7",
        "ec4-7-sdirk",
        "ec4-8",
        "ec5",
    ] {
        let file = ierk(&format!("convert {name} --to json")).exits(0).stdout;
        assert_eq!(replayed(&scratch, &file), file, "{name}");
    }
}

#[test]
fn parts_merge_into_what_one_run_gives() {
    let scratch = Scratch::new();
    let whole = scratch.ierk(&format!("{SEARCH} --threads 1 --format json")).exits(0).json();
    let part = |number: &str| format!("{SEARCH} --part {number}/4 --checkpoint part{number}.json");
    let mut parallel = Command::new("parallel");
    parallel.args(["--will-cite", "-q", env!("CARGO_BIN_EXE_ierk")]).args(part("{}").split(' '));
    parallel.args([":::", "1", "2", "3", "4"]).current_dir(scratch.path("")).stdout(Stdio::null());
    match parallel.status() {
        Ok(status) => assert!(status.success()),
        // Without GNU parallel, the parts run one after another.
        Err(_) => {
            ["1", "2", "3", "4"].into_iter().for_each(|number| drop(scratch.ierk(&part(number)).exits(0)))
        }
    }
    let merged =
        scratch.ierk("design --format json --merge part3.json part1.json part4.json part2.json").exits(0);
    assert_eq!((merged.json(), merged.stderr.as_str()), (whole, ""));
    assert!(scratch.ierk("design --merge part1.json part3.json").exits(0).stderr.contains("starts 7 to 14"));
    scratch.ierk("design --merge part1.json --checkpoint part2.json").refused("would lose");
    scratch.ierk("design --merge part1.json part1.json").refused("part1.json: start 0");
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_and_the_checkpoint_resumes() {
    let scratch = Scratch::new();
    let line = "design --order 2 --stages 4 --checkpoint state.json";
    scratch.ierk(&format!("{line} --starts 3")).exits(0);
    let endless = format!("{line} --starts 1000000000 -o best.json");
    let mut child = scratch.command().args(endless.split(' ')).spawn().unwrap();
    // The note that it resumes comes after the signal handler is in place.
    std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut [0; 8]).unwrap();
    assert!(Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success());
    assert!(child.wait_with_output().unwrap().status.success());
    scratch.ierk("check best.json --require-stable").exits(0);

    let state: Value = serde_json::from_str(&scratch.read("state.json")).unwrap();
    let starts = state["finished"].as_array().unwrap().last().unwrap()[1].as_u64().unwrap() + 5;
    let finish =
        |line: &str| scratch.ierk(&format!("{line} --starts {starts} --format json")).exits(0).json();
    assert_eq!(finish(line), finish("design --order 2 --stages 4"));
}

#[test]
fn a_failure_says_which_kind_it_is_and_spares_existing_files() {
    let scratch = Scratch::new();
    scratch.write("m.json", "old");
    assert!(scratch.ierk("design --order 3 --stages 4 -o m.json").exits(1).stdout.starts_with("Impossible"));
    assert!(
        scratch
            .ierk("design --order 4 --stages 6 --time-limit 0.05 -o m.json")
            .exits(1)
            .stdout
            .contains("not a proof")
    );
    assert!(scratch.ierk("fit ierk3-2 --order 4 -o m.json").exits(1).stdout.contains("best residual"));
    scratch
        .ierk("design --order 2 --stages 3 --checkpoint m.json")
        .refused("m.json: not a readable checkpoint");
    assert_eq!(scratch.read("m.json"), "old");

    scratch.ierk("design --order 2 --stages 3 --starts 2 --checkpoint state.json").exits(0);
    scratch
        .ierk("design --order 2 --stages 3 --seed 1 --checkpoint state.json")
        .refused("seed setting is 0, not 1");
    scratch.ierk("design --merge state.json -o ./state.json").refused("overwrite");
}

#[test]
fn senseless_options_are_refused() {
    let refusals = [
        ("--order 6 --stages 12", "from 1 to 5"),
        ("--order 2 --stages 21", "from 2 to 20"),
        ("--order 2 --stages 3 --weights 0,0,0", "positive"),
        ("--order 2 --stages 3 --weights 1,2", "three numbers"),
        ("--order 2 --stages 3 --max-abscissa 0.5", "the last one is 1"),
        ("--order 2 --stages 3 --margin -1", "margin"),
        ("--order 2 --stages 3 --time-limit 0", "positive"),
        ("--order 2 --stages 3 --starts 8 --part 5/4", "K/N"),
        ("--order 2 --stages 3 --first-start 18446744073709551615", "2^64"),
        ("--order 2 --merge a.json", "cannot be used with"),
    ];
    for (options, cause) in refusals {
        ierk(&format!("design {options}")).refused(cause);
    }
    ierk("fit ierk2-2 --order 7").refused("from 1 to 6");
    ierk("fit ierk2-2 --order 2 --fix a[9][1]").refused("ierk2-2: cannot fix a[9][1]");
}

#[test]
fn a_fitted_file_passes_check_and_records_its_command() {
    let scratch = Scratch::new();
    let report = scratch.ierk("fit ierk4-a2 -o m.json --order 4 --exact --format json").exits(0).json();
    assert!(
        report["before"]["max_residual"][3].as_f64().unwrap() > 9e-7
            && report["after"]["max_residual"][3] == 0.0
    );
    assert_eq!(
        scratch.ierk("check m.json --require-stable --format json").exits(0).json()["order"]["exact"],
        4
    );
    assert_eq!(report["after"]["tableau"]["command"], "ierk fit ierk4-a2 --order 4 --exact --format json");
    assert_eq!(
        replayed(&scratch, &scratch.read("m.json")).lines().skip(5).collect::<String>(),
        scratch.read("m.json").lines().skip(5).collect::<String>()
    );
}

#[test]
fn a_certified_design_is_made_again_and_its_options_need_kappa() {
    let scratch = Scratch::new();
    let search = "design --order 3 --stages 5 --kappa 3/2 --min-reach 2 --max-pace 1.05 --pareto --starts 4";
    let run = scratch.ierk(&format!("{search} -o m.json --plot front.svg")).exits(0);
    assert!(run.stdout.lines().all(|line| line.chars().count() <= 80));
    assert!(scratch.read("front.svg").contains("reach"));
    scratch.ierk("certify m.json --kappa 1.5").exits(0);
    assert_eq!(replayed(&scratch, &scratch.read("m.json")), scratch.read("m.json"));
    ierk("design --order 3 --stages 5 --min-reach 2").refused("--kappa");
    ierk("design --order 3 --stages 5 --kappa 0").refused("kappa must be");
    ierk("design --order 3 --stages 18 --kappa 1").refused("at most 17 stages");
}

#[test]
fn embed_writes_a_file_only_where_weights_exist() {
    let scratch = Scratch::new();
    scratch.ierk("embed ars443 -o pair.json").exits(0);
    assert!(scratch.read("pair.json").contains("\"embedded_order\": 2"));
    scratch.ierk("check pair.json").exits(0);
    assert!(scratch.ierk("embed ars111 -o none.json").exits(1).stdout.contains("no embedded weights"));
    assert!(!scratch.path("none.json").exists());
    ierk("embed ars443 --order 3").refused("below the method's 3");
}
