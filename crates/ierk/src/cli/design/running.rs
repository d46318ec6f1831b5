//! Running the starts of `ierk design`: limits, Ctrl-C, progress and checkpoints.

use std::fs::{self, File};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ierk_design::{Request, Search};

use crate::cli::failure::{note, warn};
use crate::cli::made::float;
use crate::cli::output::{writable_path, write_file};
use crate::cli::{Failure, host, interrupt, progress};

const SAVE_EVERY: Duration = Duration::from_secs(10);
const LARGEST_CHECKPOINT: u64 = 256 << 20;

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// How many starts to run [default: 64, or 16 with --kappa, or with --time-limit as many as fit]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    starts: Option<u64>,
    /// The number of the first start
    #[arg(long, value_name = "N", default_value = "0")]
    first_start: u64,
    /// Run only the K-th of N equal shares of the starts, for --merge
    #[arg(long, value_name = "K/N", value_parser = part, requires = "starts")]
    part: Option<(u64, u64)>,
    /// Stop searching after this long, and keep the best so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// How many threads to use [default: one per core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Save the search here as it goes; if the file exists, resume from it
    #[arg(long, value_name = "FILE", value_parser = writable_path())]
    checkpoint: Option<PathBuf>,
    /// Join the checkpoints of a search's parts, and run no start
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["starts", "first_start", "part", "time_limit"])]
    merge: Vec<PathBuf>,
}

fn part(text: &str) -> Result<(u64, u64), &'static str> {
    let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    numbers
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("expected K/N with K from 1 to N, as in 2/8")
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = Duration::try_from_secs_f64(float(text)?).ok().filter(|duration| !duration.is_zero());
    duration.ok_or_else(|| "expected a positive number of seconds".to_owned())
}

impl RunArgs {
    /// Whether this is one of the checkpoints.
    pub(super) fn uses(&self, path: &Path) -> bool {
        let resolved = |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
        self.merge.iter().chain(&self.checkpoint).any(|own| resolved(own) == resolved(path))
    }

    /// Runs the request, or without one merges the parts.
    pub(super) fn search(&self, request: Option<Request>) -> Result<Search, Failure> {
        if let Some(threads) = self.threads {
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
        }
        let existing = self.checkpoint.iter().filter(|path| path.exists());
        let Some(request) = request else {
            let search = join(read(&self.merge[0])?, &self.merge[1..])?;
            for path in existing {
                let earlier = join(Search::new(search.request().clone())?, [path])?;
                if earlier.finished().into_iter().any(|range| !search.missing(range).is_empty()) {
                    let failure = Failure::new("it holds starts that the merged search would lose");
                    return Err(failure.hint("list it after --merge too").about(path.display()));
                }
            }
            let end = search.finished().last().map_or(0, |range| range.end);
            if let Some(gap) = search.missing(0..end).first() {
                warn(format!("starts {} to {} are in none of the parts", gap.start, gap.end - 1));
            }
            return self.save(&search).map(|()| search);
        };
        let mut search = join(Search::new(request)?, existing)?;
        if let Err(error) = interrupt::stop_gently() {
            warn(format!("Ctrl-C will lose the best so far: {error}"));
        }
        if self.is_read_only() {
            warn("the checkpoint is read-only: the search resumes from it, but will not be saved");
        }
        self.save(&search)?;
        if search.request().impossibility().is_none() {
            let starts = self.range(search.request().usual_starts())?;
            self.run(&mut search, starts);
        }
        // The result is still worth showing when the disk is full.
        self.save_or_warn(&search);
        Ok(search)
    }

    fn range(&self, usual: u64) -> Result<Range<u64>, Failure> {
        if self.starts.is_none() && self.time_limit.is_some() {
            return Ok(self.first_start..u64::MAX);
        }
        let (starts, (index, parts)) = (self.starts.unwrap_or(usual), self.part.unwrap_or((1, 1)));
        self.first_start
            .checked_add(starts)
            .ok_or_else(|| Failure::new("the start numbers must stay below 2^64"))?;
        let boundary = |index: u64| {
            self.first_start + (u128::from(starts) * u128::from(index) / u128::from(parts)) as u64
        };
        Ok(boundary(index - 1)..boundary(index))
    }

    fn run(&self, search: &mut Search, starts: Range<u64>) {
        let (began, earlier) = (Instant::now(), search.starts());
        if earlier > 0 {
            note(format!("Resuming after {earlier} starts."));
        }
        let used = || self.time_limit.map_or(0.0, |limit| began.elapsed().div_duration_f64(limit));
        let waiting = |search: &Search| {
            search.missing(starts.clone()).iter().map(|gap| gap.end - gap.start).sum::<u64>()
        };
        let (total, bar, mut saved) = (waiting(search), progress::bar(1000, "nothing yet"), began);
        let show = |search: &Search| {
            bar.set_position((1000.0 * used().max((search.starts() - earlier) as f64 / total as f64)) as u64);
            bar.set_message(ierk_report::design::progress(search));
            if saved.elapsed() > SAVE_EVERY {
                self.save_or_warn(search);
                saved = Instant::now();
            }
        };
        let host_asks = host::stop_request();
        search.run_watched(starts.clone(), || interrupt::stop_asked() || host_asks() || used() >= 1.0, show);
        drop(bar);
        if waiting(search) > 0 && (starts.end < u64::MAX || used() < 1.0) {
            let resume = if self.checkpoint.is_some() && !self.is_read_only() {
                " The same command resumes."
            } else {
                ""
            };
            note(format!("Stopped after {} starts.{resume}", search.starts()));
        }
    }

    /// A checkpoint from an archive can still be resumed.
    fn is_read_only(&self) -> bool {
        let metadata =
            self.checkpoint.as_ref().filter(|_| self.merge.is_empty()).and_then(|path| path.metadata().ok());
        metadata.is_some_and(|metadata| metadata.permissions().readonly())
    }

    fn save(&self, search: &Search) -> Result<(), Failure> {
        self.checkpoint
            .as_ref()
            .filter(|_| !self.is_read_only())
            .map_or(Ok(()), |path| write_file(path, &search.to_checkpoint()))
    }

    fn save_or_warn(&self, search: &Search) {
        if let Err(failure) = self.save(search) {
            failure.report();
        }
    }
}

fn join<'a>(mut search: Search, paths: impl IntoIterator<Item = &'a PathBuf>) -> Result<Search, Failure> {
    for path in paths {
        search.merge(&read(path)?).map_err(|error| Failure::new(error).about(path.display()))?;
    }
    Ok(search)
}

fn read(path: &Path) -> Result<Search, Failure> {
    let text = File::open(path).and_then(|file| io::read_to_string(file.take(LARGEST_CHECKPOINT)));
    let search = text.map_err(Failure::from).and_then(|text| Ok(Search::from_checkpoint(&text)?));
    search.map_err(|failure| failure.about(path.display()))
}
