//! `tourcut._native`: what the Python package needs of the library. `python/tourcut/_native.pyi` declares it.
//!
//! It takes values that the Python side has put in shape, and returns dictionaries, tuples and arrays.

mod draft;
mod errors;
mod fleet;
mod hooks;
mod names;
mod plan;
mod problem;
mod reading;
mod records;
mod solving;
mod tables;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// Runs a command line, and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = tourcut_cli::run(words);
        // Python's exit knows nothing of Rust's buffer.
        _ = std::io::stdout().flush();
        status
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        draft::Draft,
        hooks::CancelToken,
        plan::Plan,
        problem::Problem,
        reading::reading_table,
        run_command,
        solving::{Solution, check, format_of, quote, solve, tour},
        tables::{array_table, option_table},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
