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

pub use failure::Failure;
use failure::say;
pub use memory::Allocator;
use tourcut::Options;
use tourcut_files::Input;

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

/// Reads a problem as `tourcut solve` does with these arguments, a file and then flags. It prints nothing, and does
/// not insist on a capacity. The input holds the notes and warnings.
pub fn read(args: impl IntoIterator<Item = impl Into<OsString>>) -> Result<(Input, Options), Failure> {
    let words = ["tourcut".into(), "solve".into()].into_iter().chain(args.into_iter().map(Into::<OsString>::into));
    let matches = command::command().try_get_matches_from(words).map_err(Failure::usage)?;
    load::load_silently(matches.subcommand().map_or(&matches, |(_, matches)| matches), load::Purpose::Check)
}
