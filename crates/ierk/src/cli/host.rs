//! Running a command inside another program, such as Python, which gives it methods and collects what it prints.
//!
//! The host belongs to the thread that runs the command. Without one, the functions for commands do nothing.

use std::cell::RefCell;
use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ierk_tableau::{Error, Family, ReadOptions};

use super::Status;

/// What a command is given.
#[derive(Default)]
pub struct Call {
    /// The command and its options, without the program's name.
    pub arguments: Vec<OsString>,
    /// Each stands for one METHOD that is its origin, in turn.
    pub methods: Vec<Family>,
    /// Whether to draw what `--plot` would.
    pub plot: bool,
    /// Once this is set, the command ends when it next reports progress.
    pub stop: Arc<AtomicBool>,
}

/// What a command gave.
#[derive(Default)]
pub struct Reply {
    /// Whether the exit status is 0.
    pub holds: bool,
    /// Its standard output.
    pub output: Vec<u8>,
    /// The result as `--format text` shows it, whichever format was asked for.
    pub text: String,
    /// The picture, as SVG.
    pub plot: Option<String>,
    /// The method that it made.
    pub method: Option<Family>,
    /// The warnings.
    pub warnings: Vec<String>,
}

thread_local! {
    static HOST: RefCell<Option<(Call, Reply)>> = const { RefCell::new(None) };
}

/// What a stopped command unwinds with.
struct Stopped;

/// Runs a command without touching the standard streams or the signals. An error is the message for bad input.
pub fn run(call: Call) -> Result<Reply, String> {
    let arguments: Vec<OsString> = ["ierk".into()].into_iter().chain(call.arguments.clone()).collect();
    HOST.set(Some((call, Reply::default())));
    let outcome = catch_unwind(AssertUnwindSafe(|| super::dispatch(&arguments)));
    let reply = HOST.take().map(|(_, reply)| reply).unwrap_or_default();
    match outcome {
        Ok(Ok(Ok(status))) => Ok(Reply { holds: status == Status::Holds, ..reply }),
        Ok(Ok(Err(failure))) => Err(failure.plain()),
        Ok(Err(usage)) => Err(without_usage(&usage.to_string())),
        Err(payload) if payload.is::<Stopped>() => Err("the command was stopped".to_owned()),
        Err(payload) => resume_unwind(payload),
    }
}

fn without_usage(message: &str) -> String {
    let is_cause = |line: &&str| !line.starts_with("Usage:") && !line.starts_with("For more information");
    let lines = message.trim_start_matches("error: ").lines().take_while(is_cause);
    lines.filter(|line| !line.is_empty() && !line.contains("as a value")).collect::<Vec<_>>().join("\n")
}

fn with_call<T>(read: impl FnOnce(&mut Call) -> T) -> Option<T> {
    HOST.with_borrow_mut(|host| host.as_mut().map(|(call, _)| read(call)))
}

/// Adds to the reply, and says whether there is a host to take it.
pub(super) fn reply(add: impl FnOnce(&mut Reply)) -> bool {
    HOST.with_borrow_mut(|host| host.as_mut().map(|(_, reply)| add(reply))).is_some()
}

pub(super) fn is_present() -> bool {
    with_call(|_| ()).is_some()
}

pub(super) fn wants_plot() -> bool {
    with_call(|call| call.plot) == Some(true)
}

/// Gives the host the result as text.
pub(super) fn describe(text: impl FnOnce() -> String) {
    reply(|reply| reply.text = text());
}

/// The host's method of this origin, or else the catalogue's or the file's.
pub(super) fn load(method: &str, options: &ReadOptions) -> Result<Family, Error> {
    let take = |call: &mut Call| {
        let index = call.methods.iter().position(|family| family.origin() == method)?;
        Some(call.methods.remove(index))
    };
    with_call(take).flatten().map_or_else(|| ierk_tableau::load(method, options), Ok)
}

/// Tells any thread whether the host has asked to stop.
pub(super) fn stop_request() -> impl Fn() -> bool + Sync + use<> {
    let flag = with_call(|call| Arc::clone(&call.stop));
    move || flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

/// Ends the command, from any thread, if the host has asked to stop.
pub(super) fn stopping_point() -> impl Fn() + Sync + use<> {
    let is_asked = stop_request();
    move || {
        if is_asked() {
            resume_unwind(Box::new(Stopped));
        }
    }
}
