//! Progress bars on standard error, shown only on a terminal. A host can stop a command where it reports progress.

use std::io::{IsTerminal, stderr};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::host;

const RESOLUTION: u64 = 1000;

/// A bar that is told the share of the work done, from 0 to 1.
pub(super) fn by_share(message: &str) -> impl Fn(f64) + Sync + use<> {
    let (bar, stop_if_asked) = (shown(RESOLUTION, message), host::stopping_point());
    move |share| {
        stop_if_asked();
        bar.iter().for_each(|bar| bar.set_position((share * RESOLUTION as f64) as u64));
    }
}

/// A bar that is told how many more of `length` units are done.
pub(super) fn by_count(length: u64, message: &str) -> impl Fn(u64) + Sync + use<> {
    let (bar, stop_if_asked) = (shown(length, message), host::stopping_point());
    move |units| {
        stop_if_asked();
        bar.iter().for_each(|bar| bar.inc(units));
    }
}

/// A bar of `length` units that clears itself when dropped. It starts no thread.
pub(super) fn bar(length: u64, message: &str) -> ProgressBar {
    shown(length, message).unwrap_or_else(ProgressBar::hidden)
}

fn shown(length: u64, message: &str) -> Option<ProgressBar> {
    if !stderr().is_terminal() || host::is_present() {
        return None;
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%  {eta} left")
        .expect("the template is valid");
    let bar = ProgressBar::new(length).with_style(style).with_message(message.to_owned());
    Some(bar.with_finish(ProgressFinish::AndClear))
}
