//! The command line. This module serves the `tourcut` program and the Python package, and is no stable API.

mod check;
mod command;
mod failure;
mod files;
mod flags;
mod live;
mod load;
mod memory;
mod output;
mod progress;
mod quote;
mod results;
mod sheets;
mod solve;
mod vroom;

use std::ffi::OsString;

use failure::{Failure, say};
pub use memory::Allocator;

/// Runs a command line, whose first word is the program's name, and returns its exit status.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let args: Vec<OsString> = args.into_iter().map(Into::into).collect();
    let matches = match command::command().try_get_matches_from(&args) {
        Ok(matches) => matches,
        Err(error) if error.use_stderr() && args.get(1).is_some_and(|word| word == "vroom") => {
            return vroom::refuse(&error);
        }
        Err(error) => {
            _ = error.print();
            return if error.use_stderr() { failure::BAD_INPUT } else { failure::SUCCESS };
        }
    };
    let outcome = match matches.subcommand() {
        Some(("solve", matches)) => solve::solve(matches),
        Some(("tour", matches)) => solve::tour(matches),
        Some(("quote", matches)) => quote::quote(matches),
        Some(("convert", matches)) => quote::convert(matches),
        Some(("vroom", matches)) => Ok(vroom::vroom(matches)),
        Some((_, matches)) => check::check(matches),
        None => Err(Failure::usage("name a command")),
    };
    outcome.unwrap_or_else(|failure| {
        results::answer_failure(matches.subcommand().map_or(&matches, |(_, matches)| matches), &failure);
        say("error", failure.text);
        failure.status
    })
}
