//! `ierk._core`: runs the commands of `ierk` for Python, on methods in memory. `python/ierk/` is the package.
#![cfg(feature = "python")]

#[cfg(panic = "abort")]
compile_error!(
    "Ctrl-C stops a command by unwinding it: build with maturin, or set CARGO_PROFILE_RELEASE_PANIC=unwind"
);

mod method;
mod run;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::{
        method::Family,
        run::{Reply, main, run},
    };

    /// The names of the catalogue's methods.
    #[pyo3::pyfunction]
    fn catalogue() -> Vec<String> {
        ierk::tableau::catalogue::names().into_iter().map(Into::into).collect()
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
