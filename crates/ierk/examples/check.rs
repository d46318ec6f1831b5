//! Checks a catalogue method or a file: `cargo run --example check -- ierk3-2`.

use ierk::{CheckOptions, check, load};

fn main() -> Result<(), ierk::Error> {
    let method = load(&std::env::args().nth(1).unwrap_or("ierk3-2".to_owned()))?;
    let report = check(&method, &CheckOptions::default())?;
    println!("{}: order {}, {:?}", report.name, report.order.found.attained, report.energy.verdict);
    if let Some(rate) = report.energy.rate {
        println!("rate: constant {}, slope {}", rate.constant, rate.slope);
    }
    Ok(())
}
