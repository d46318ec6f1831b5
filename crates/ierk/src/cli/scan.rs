//! `ierk scan`.

use std::ops::ControlFlow;

use ierk_analysis::{Grid, RangeOptions, Scan, ScanSummary, range};
use ierk_report::{Format, scan};

use super::method::Method;
use super::output::{Destination, PlotFile, TableOutput};
use super::{Failure, Outcome, host, progress};

/// Markdown and LaTeX are for reading, and are not streamed.
const MOST_TABLE_ROWS: u64 = 10_000;

#[derive(clap::Args)]
#[command(after_help = "Text and JSON give the counts; CSV, Markdown and LaTeX give a row per point.

Examples:
  ierk scan ierk3-1 --grid a55=0:2:201 --plot eigenvalues.svg
  ierk scan ierk2-1 --grid c2=0:2:101 --grid a33=0:2:101 --format csv -o points.csv")]
pub(super) struct Args {
    #[command(flatten)]
    method: Method,
    /// COUNT evenly spaced exact values of a parameter, ends included
    #[arg(long, value_name = "NAME=LOW:HIGH:COUNT", required = true)]
    grid: Vec<Grid>,
    #[command(flatten)]
    output: TableOutput,
    #[command(flatten)]
    plot: PlotFile,
}

fn stream_csv(
    scan: &Scan,
    destination: &Destination,
    advance: impl Fn(u64),
) -> Result<Option<ScanSummary>, Failure> {
    let mut summary = None;
    destination.stream(|writer| {
        writer.write_all(scan::csv_header(scan).as_bytes())?;
        let mut written = Ok(());
        let write = |rows: String, points: u64| {
            written = writer.write_all(rows.as_bytes());
            advance(points);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let counts = scan.stream(|rows, point| scan::csv_row(rows, scan, point), write);
        summary = written.is_ok().then_some(counts);
        written
    })?;
    Ok(summary)
}

fn picture(scan: &Scan) -> String {
    let [grid] = scan.grids() else { return scan::map(scan) };
    let mut options = RangeOptions::default();
    options.parameters = vec![grid.name().to_owned()];
    scan::curves(scan, range(scan.family(), &options).ok().as_ref().map(|found| &found.intervals[..]))
}

pub(super) fn run(args: Args) -> Outcome {
    let scan = Scan::new(&args.method.load()?, args.grid)?;
    let (format, destination) = (args.output.format, &args.output.destination);
    let is_table = matches!(format, Format::Markdown | Format::Latex);
    if args.plot.is_wanted() && (scan.grids().len() > 2 || scan.grids().iter().any(|grid| grid.count() < 2)) {
        return Err(Failure::new("--plot needs one or two grids of at least 2 points")
            .hint("fix other parameters with --set"));
    }
    if is_table && scan.points() > MOST_TABLE_ROWS {
        return Err(
            Failure::new(format!("a table has at most {MOST_TABLE_ROWS} rows")).hint("use --format csv")
        );
    }
    args.plot.save(|| picture(&scan))?;
    let bar = progress::by_count(scan.points(), "scanning");
    if format == Format::Csv {
        // A reader that stops early has not asked whether any point is stable.
        return Ok(stream_csv(&scan, destination, &bar)?.is_none_or(|summary| summary.admissible > 0).into());
    }
    let summary = scan.summary(&bar);
    drop(bar);
    host::describe(|| scan::render(&summary, Format::Text));
    destination.write(&if is_table { scan::table(&scan, format) } else { scan::render(&summary, format) })?;
    Ok((summary.admissible > 0).into())
}
