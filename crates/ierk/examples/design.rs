//! Designs an exact, stable method of order 4 in 7 stages, and prints its file: `cargo run --example design`.

use ierk::design::{FinishOptions, Outcome, Request, Search};

fn main() -> Result<(), ierk::design::Error> {
    let mut search = Search::new(Request::new(4, 7))?;
    search.run(0..16);
    match search.outcome(&FinishOptions::default()) {
        Outcome::Found { best } => print!("{}", best.method.family.to_json()),
        _ => eprintln!("nothing found; try more starts"),
    }
    Ok(())
}
