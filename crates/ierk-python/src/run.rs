//! Running a command beside the interpreter, which stays free for other threads and for Ctrl-C.

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ierk::cli::host;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::method::Family;

const SIGNAL_POLL: Duration = Duration::from_millis(50);
/// How long a stopped command gets to save its checkpoint. One that reports no progress is then left to finish alone.
const GRACE: Duration = Duration::from_millis(500);
/// As for the main thread of the command line.
const STACK_BYTES: usize = 8 << 20;

#[pyclass(frozen, get_all, module = "ierk._core")]
pub(crate) struct Reply {
    holds: bool,
    output: String,
    text: String,
    plot: Option<String>,
    method: Option<Py<Family>>,
    warnings: Vec<String>,
}

fn runtime_error(cause: impl ToString) -> PyErr {
    PyRuntimeError::new_err(cause.to_string())
}

/// What the worker sends, unless a signal handler raises first.
fn wait<T: Send>(python: Python<'_>, receiver: Receiver<T>, stop: impl FnOnce()) -> PyResult<T> {
    let receiver = Mutex::new(receiver);
    let receive =
        |time| python.detach(|| receiver.lock().expect("only this thread locks it").recv_timeout(time));
    loop {
        match receive(SIGNAL_POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            received => return received.map_err(|_| runtime_error("ierk has a bug: the command panicked")),
        }
        if let Err(interrupt) = python.check_signals() {
            stop();
            drop(receive(GRACE));
            return Err(interrupt);
        }
    }
}

/// Runs one command. With 0 threads, it takes one per core.
#[pyfunction]
pub(crate) fn run(
    python: Python<'_>,
    arguments: Vec<OsString>,
    methods: Vec<PyRef<'_, Family>>,
    plot: bool,
    threads: u16,
) -> PyResult<Reply> {
    let methods = methods.iter().map(|method| method.0.clone()).collect();
    let call = host::Call { arguments, methods, plot, stop: Arc::default() };
    let (stop, (sender, receiver)) = (Arc::clone(&call.stop), mpsc::channel());
    // A pool for each call, since a lasting one would have no threads in the child of a fork.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).stack_size(STACK_BYTES).build();
    let pool = pool.map_err(runtime_error)?;
    pool.spawn(move || drop(catch_unwind(AssertUnwindSafe(|| sender.send(host::run(call)).is_ok()))));
    let reply = wait(python, receiver, || stop.store(true, Ordering::Relaxed))?;
    let host::Reply { holds, output, text, plot, method, warnings } = reply.map_err(PyValueError::new_err)?;
    let method = method.map(|mut family| {
        // They have been given once, with this reply.
        family.warnings.clear();
        Py::new(python, Family(family))
    });
    let output = String::from_utf8(output).map_err(runtime_error)?;
    Ok(Reply { holds, output, text, plot, method: method.transpose()?, warnings })
}

/// The `ierk` command, with its exit status.
#[pyfunction]
pub(crate) fn main(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| ierk::cli::run(arguments))
}
