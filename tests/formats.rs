//! `convert`, `list`, and the options that settle how a file is read.

use crate::runner::{Scratch, ierk};

const TWO: &str = "euler_A = [0 0; 1 0]; euler_b = [1 0];\nmid_A = [0 0; 1/2 0]; mid_b = [0 1];";

#[test]
fn pasted_latex_keeps_its_range() {
    let latex = ierk("convert ierk3-1 --to latex").exits(0).stdout;
    let pasted: String = latex.lines().filter(|line| !line.starts_with('%')).collect::<Vec<_>>().join("\n");
    assert!(
        Scratch::new().run(&["range", "-"], &pasted).exits(0).stdout.contains("0.717375 ≤ a55 ≤ 1.74727")
    );
}

#[test]
fn a_file_of_several_methods_needs_a_choice_and_takes_a_claim() {
    let scratch = Scratch::new();
    scratch.write("two.m", TWO);
    scratch.ierk("check two.m").refused("--pick");
    scratch.ierk("check two.m --pick mid --order 2").exits(0);
    scratch.ierk("check two.m --pick euler --order 2").exits(1);
}

#[test]
fn a_setting_applies_to_the_methods_that_have_it() {
    ierk("check ierk3-1 ars222 --set a55=0.7").exits(0);
    ierk("check ierk3-1 ierk1 --set a55=0.7 --require-stable").exits(1);
    ierk("check ierk1 ars222 --set a55=0.7").refused("none of these methods");
    ierk("check ierk3-1 --set a56=0.7").refused("did you mean `a55`");
}

#[test]
fn a_constant_of_a_program_can_be_varied() {
    let scratch = Scratch::new();
    scratch.write("theta.m", "theta = 0.7;\nAi = [0 0; 1-theta theta];\nAe = [0 0; 1 0];");
    assert_eq!(
        scratch.ierk("range theta.m --free theta --format json").exits(0).json()["intervals"][0]["lower"]["value"],
        0.5
    );
}

#[test]
fn rounding_warns_only_of_what_it_loses() {
    assert!(!ierk("convert ierk3-2 --to c --digits 17").exits(0).stderr.contains("warning"));
    assert!(ierk("convert ierk3-2 --to c --digits 6").exits(0).stderr.contains("order falls from 3"));
    assert!(
        ierk("convert ierk3-1 --set a55=0.71737423 --to c --digits 6")
            .exits(0)
            .stderr
            .contains("stability is lost")
    );
}

#[test]
fn integer_division_is_pointed_out() {
    let run = Scratch::new().run(&["check", "-"], "double A[2][2] = {{0, 0}, {1/2, 0}}, b[2] = {0, 1};");
    assert!(run.exits(0).stderr.contains("1/2 is 0 in C"));
}

#[test]
fn the_list_credits_every_method() {
    let listing = ierk("list --format json").exits(0).json();
    let methods = listing["methods"].as_array().unwrap();
    assert!(methods.len() >= 30 && methods.iter().all(|method| method["source"].is_string()));
    assert!(ierk("list").stdout.contains("Not compared with the original article"));
}
