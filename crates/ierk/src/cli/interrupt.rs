//! Ctrl-C and SIGTERM: a search stops and saves its work, and nothing leaves a temporary file behind.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fs, io};

static TEMPORARY_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);
static CAN_STOP: AtomicBool = AtomicBool::new(false);
static STOP_ASKED: AtomicBool = AtomicBool::new(false);

/// The file that a signal removes. While this is locked, no signal ends the process.
pub(super) fn temporary_file() -> MutexGuard<'static, Option<PathBuf>> {
    TEMPORARY_FILE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes over the signals, once, unless they belong to a host.
pub(super) fn watch() -> &'static io::Result<()> {
    static WATCHING: OnceLock<io::Result<()>> = OnceLock::new();
    if super::host::is_present() { &Ok(()) } else { WATCHING.get_or_init(install) }
}

/// From now on a signal only sets [`stop_asked`]. A second Ctrl-C still ends the process.
pub(super) fn stop_gently() -> &'static io::Result<()> {
    STOP_ASKED.store(false, Ordering::Relaxed);
    CAN_STOP.store(true, Ordering::Relaxed);
    watch()
}

pub(super) fn stop_asked() -> bool {
    STOP_ASKED.load(Ordering::Relaxed)
}

fn respond(is_ctrl_c: bool, end: impl FnOnce()) {
    // A supervisor may send SIGTERM twice at once: to the process and to its group.
    if CAN_STOP.load(Ordering::Relaxed) && !(STOP_ASKED.swap(true, Ordering::Relaxed) && is_ctrl_c) {
        return;
    }
    let temporary = temporary_file();
    // It may be gone already.
    let _ = temporary.as_ref().map(fs::remove_file);
    end();
}

#[cfg(unix)]
fn install() -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::low_level::emulate_default_handler;
    // SIGHUP is left alone, so that `nohup` keeps working.
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    let listen = move || {
        for signal in &mut signals {
            respond(signal == SIGINT, || drop(emulate_default_handler(signal)));
        }
    };
    std::thread::Builder::new().spawn(listen).map(drop)
}

#[cfg(not(unix))]
fn install() -> io::Result<()> {
    ctrlc::set_handler(|| respond(true, || std::process::exit(130))).map_err(io::Error::other)
}
