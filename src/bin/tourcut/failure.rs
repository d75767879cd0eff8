//! Why a command failed, and the messages on standard error.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use tourcut::formats::Input;
use tourcut::{Error, ErrorKind};

/// There are no feasible routes, or the checked ones have a fault.
pub const NO_ROUTES: u8 = 1;
/// The input or the usage is bad.
pub const BAD_INPUT: u8 = 2;

pub struct Failure {
    pub status: u8,
    pub text: String,
}

impl Failure {
    pub fn usage(text: impl Display) -> Self {
        Self { status: BAD_INPUT, text: text.to_string() }
    }

    pub fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::usage(format_args!("{}: {cause}", path.display()))
    }

    /// The library's error, with the file's ids.
    pub fn of(error: Error, input: &Input) -> Self {
        let message = error.message().with_names(input);
        match error.kind() {
            ErrorKind::Infeasible => Self { status: NO_ROUTES, text: format!("proven infeasible: {message}") },
            ErrorKind::NoneFound => Self { status: NO_ROUTES, text: format!("none found: {message}") },
            _ => Self::usage(message),
        }
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(level: &str, text: impl Display) {
    _ = writeln!(std::io::stderr(), "{level}: {text}");
}
