//! Finds where a family is stable: `cargo run --example range -- ierk3-1`.

use ierk::{RangeOptions, analysis::End, load, range};

fn main() -> Result<(), ierk::Error> {
    let family = load(&std::env::args().nth(1).unwrap_or("ierk3-1".to_owned()))?;
    let found = range(&family, &RangeOptions::default())?;
    let shown =
        |end: Option<End>| end.map_or("no end".to_owned(), |end| end.inward.unwrap_or(end.value.to_string()));
    for interval in found.intervals {
        println!("{} from {} to {}", found.parameters[0], shown(interval.lower), shown(interval.upper));
    }
    Ok(())
}
