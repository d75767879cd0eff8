//! Why a command failed, and the messages on standard error.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use tourcut::{Error, ErrorKind, Unserved};
use tourcut_files::Input;

pub const SUCCESS: u8 = 0;
/// There are no feasible routes, or the checked ones have a fault.
pub const NO_ROUTES: u8 = 1;
/// The input or the usage is bad.
pub const BAD_INPUT: u8 = 2;

/// Why a command failed.
#[derive(Debug)]
pub struct Failure {
    /// The exit status.
    pub status: u8,
    /// The message.
    pub text: String,
}

impl Failure {
    pub(super) fn usage(text: impl Display) -> Self {
        Self { status: BAD_INPUT, text: text.to_string() }
    }

    pub(super) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::usage(format_args!("{}: {cause}", path.display()))
    }

    /// The library's error, with the file's ids.
    pub(super) fn of(error: Error, input: &Input) -> Self {
        let message = error.message().with_names(input).to_string().replace("; allow-unserved ", "; --allow-unserved ");
        match error.kind() {
            ErrorKind::Infeasible => Self { status: NO_ROUTES, text: format!("proven infeasible: {message}") },
            ErrorKind::NoneFound => Self { status: NO_ROUTES, text: format!("none found: {message}") },
            _ => Self::usage(message),
        }
    }

    /// Adds a line for each order that can't be served.
    pub(super) fn listing(mut self, orders: &[Unserved], input: &Input) -> Self {
        let line = |order: &Unserved| {
            format!(
                "  order {}: {}",
                input.id_text(input.depots() + order.client as usize).escape_debug(),
                order.message.with_names(input)
            )
        };
        if !orders.is_empty() {
            let heading = format!("{} of {} orders could not be served:", orders.len(), input.clients());
            self.text = [self.text, heading].into_iter().chain(orders.iter().map(line)).collect::<Vec<_>>().join("\n");
        }
        self
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(level: &str, text: impl Display) {
    _ = writeln!(std::io::stderr(), "{level}: {text}");
}
