//! Runs the searches of `reports/searches.md`, and records each with its command.
//!
//! Usage: `searches FOLDER [NAME]...`, where a name is that of a data file. `just searches` runs all of them.

use std::error::Error;
use std::path::{Path, PathBuf};

use ierk_design::{FinishOptions, Measures, Outcome, Request, Search, Structure};
use serde_json::{Value, json};

type Records = Result<Vec<Value>, Box<dyn Error>>;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = PathBuf::from(arguments.next().ok_or("usage: searches FOLDER [NAME]...")?);
    let wanted: Vec<String> = arguments.collect();
    let files = [
        ("sample", sample as fn() -> Records),
        ("fronts", fronts),
        ("constants", constants),
        ("least-constants", least_constants),
        ("six-stages", six_stages),
        ("fewest-certified", fewest_certified),
    ];
    for (name, search) in
        files.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        let mut records = search()?;
        let tableaux: Vec<Value> =
            records.iter_mut().filter_map(|record| record.as_object_mut()?.shift_remove("tableau")).collect();
        write(&folder.join(format!("{name}.json")), &records)?;
        if !tableaux.is_empty() {
            write(&folder.join(format!("{name}-tableaux.json")), &tableaux)?;
        }
    }
    Ok(())
}

fn write(path: &Path, values: &[Value]) -> std::io::Result<()> {
    let lines: Vec<String> = values.iter().map(Value::to_string).collect();
    std::fs::write(path, format!("[\n{}\n]\n", lines.join(",\n")))
}

fn weighted(order: usize, stages: usize, [constant, slope, error_norm]: [f64; 3]) -> Request {
    let mut request = Request::new(order, stages);
    request.weights = Measures { constant, slope, error_norm };
    request
}

/// The search, and a record of it to add its findings to.
fn run(request: Request, starts: u64) -> Result<(Search, Value), Box<dyn Error>> {
    let command = request.command(0..starts);
    eprintln!("{command}");
    let mut search = Search::new(request)?;
    search.run(0..starts);
    let record = json!({
        "command": command,
        "order": search.request().order,
        "stages": search.request().stages,
        "starts": search.starts(),
        "converged": search.converged(),
        "closest_miss": search.closest_miss(),
    });
    Ok((search, record))
}

/// A start's number, constant, slope and error norm.
fn point(start: u64, measures: Measures) -> Value {
    let short = |value: f64| (value * 1e6).round() / 1e6;
    json!([start, short(measures.constant), short(measures.slope), short(measures.error_norm)])
}

fn fronts() -> Records {
    let front = |(order, stages)| {
        let mut request = weighted(order, stages, [1.0, 1.0, 4.0]);
        request.vary_weights = true;
        let (search, mut record) = run(request, 1000)?;
        record["points"] = search.front().iter().map(|kept| point(kept.start, kept.measures)).collect();
        Ok(record)
    };
    [(2, 3), (2, 4), (3, 5), (3, 6), (4, 7), (4, 8)].into_iter().map(front).collect()
}

/// The best verified method of each search that `requests` asks for, for each order and number of stages.
fn by_size<const N: usize>(aims: [&str; N], requests: impl Fn(usize, usize) -> [Request; N]) -> Records {
    let mut records = Vec::new();
    for (order, sizes, starts) in [(2, 3..=6, 200), (3, 5..=8, 200), (4, 7..=10, 200), (5, 11..=12, 24)] {
        for (aim, request) in sizes.flat_map(|stages| aims.into_iter().zip(requests(order, stages))) {
            let mut options = FinishOptions::default();
            options.name = Some(format!("{order}-{}-{aim}", request.stages));
            let (search, mut record) = run(request, starts)?;
            if let Outcome::Found { best } = search.outcome(&options) {
                record["method"] = json!(options.name);
                record["tableau"] = serde_json::from_str(&best.method.family.to_json())?;
            }
            records.push(record);
        }
    }
    Ok(records)
}

/// Weights that leave little but the constant in the objective.
const CONSTANT_ALONE: [f64; 3] = [1.0, 0.002, 0.004];

/// For each size, a search for the constant nearest 1 and then one with the default weights.
fn constants() -> Records {
    by_size(["one", "default"], |order, stages| {
        [weighted(order, stages, CONSTANT_ALONE), Request::new(order, stages)]
    })
}

fn least_constants() -> Records {
    by_size(["least"], |order, stages| {
        let mut request = weighted(order, stages, CONSTANT_ALONE);
        request.target_constant = 0.0;
        [request]
    })
}

fn six_stages() -> Records {
    let mut wide = Request::new(4, 6);
    (wide.min_abscissa, wide.max_abscissa, wide.max_coefficient, wide.margin) = (-2.0, 4.0, 20.0, 0.0);
    let control = Request::new(4, 7);
    [(Request::new(4, 6), 100_000), (wide, 100_000), (control, 1000)]
        .into_iter()
        .map(|(request, starts)| Ok(run(request, starts)?.1))
        .collect()
}

/// Sizes around the fewest stages of each order. A large κ asks for least.
fn fewest_certified() -> Records {
    let search = |(order, stages, starts)| {
        let mut request = Request::new(order, stages);
        (request.min_abscissa, request.max_abscissa, request.max_coefficient) = (-1.0, 3.0, 10.0);
        (request.kappa, request.margin) = (Some(20.0), 1e-4);
        Ok(run(request, starts)?.1)
    };
    [(4, 6, 6000), (4, 7, 40), (5, 9, 400), (5, 10, 1000), (5, 11, 150)].into_iter().map(search).collect()
}

/// Methods that differ in rate and error norm as much as their order allows, as tableau files.
fn sample() -> Records {
    const LEANINGS: [(&str, [f64; 3], Option<Structure>); 5] = [
        ("constant", [1.0, 0.05, 0.05], None),
        ("slope", [0.02, 1.0, 0.05], None),
        ("error", [0.03, 0.03, 1.0], None),
        ("balanced", [0.5, 1.0, 2.0], None),
        ("sdirk", [0.1, 0.3, 1.0], Some(Structure::Sdirk)),
    ];
    let mut files = Vec::new();
    for (order, stages) in [(2, 3), (2, 4), (3, 5), (3, 6), (4, 7), (4, 8)] {
        for (leaning, weights, structure) in LEANINGS {
            let mut request = weighted(order, stages, weights);
            request.structures.extend(structure);
            let mut options = FinishOptions::default();
            options.name = Some(format!("{order}-{stages}-{leaning}"));
            let Outcome::Found { best } = run(request, 24)?.0.outcome(&options) else {
                return Err(format!("no method for {order}-{stages}-{leaning}").into());
            };
            files.push(serde_json::from_str(&best.method.family.to_json())?);
        }
    }
    Ok(files)
}
