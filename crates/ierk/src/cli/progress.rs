//! Progress bars on standard error, shown only on a terminal.

use std::io::{IsTerminal, stderr};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const RESOLUTION: u64 = 1000;

/// A bar that is told the share of the work done, from 0 to 1.
pub(super) fn by_share(message: &str) -> impl Fn(f64) + Sync + use<> {
    let bar = bar(RESOLUTION, message);
    move |share| bar.set_position((share * RESOLUTION as f64) as u64)
}

/// A bar of `length` units that clears itself when dropped. It starts no thread.
pub(super) fn bar(length: u64, message: &str) -> ProgressBar {
    if !stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%  {eta} left")
        .expect("the template is valid");
    ProgressBar::new(length)
        .with_style(style)
        .with_message(message.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
