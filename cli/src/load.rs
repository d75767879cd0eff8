//! From the files and flags of a command to its problem.

use clap::ArgMatches;
use tourcut::Options;
pub use tourcut_files::Purpose;
use tourcut_files::roads::Watch;
use tourcut_files::{Input, READ_OPTIONS, Source, Takes};

use super::failure::{Failure, say};
use super::flags::given;
use super::{progress, sheets};

/// The flags that name a file to read, and that no output may replace. `--start` is not one: a plan may be updated.
pub fn inputs() -> impl Iterator<Item = &'static str> {
    let sources = READ_OPTIONS.iter().filter(|option| matches!(option.takes, Takes::Source(_)));
    ["FILE", "SOLUTION", "tour-file"].into_iter().chain(sources.map(|option| option.name))
}

/// Loads the problem, and shows what the user should hear of it.
pub fn load(matches: &ArgMatches, purpose: Purpose) -> Result<(Input, Options), Failure> {
    let source = Source::Path(given(matches, "FILE").cloned().unwrap_or_default());
    let (options, is_quiet) = (sheets::read_options(matches, purpose)?, matches.get_flag("quiet"));
    let read = |watch: Watch<'_>| tourcut_files::read_watched(&source, &options, watch);
    let (input, options) = progress::asking(is_quiet, "asking for road times", read).map_err(Failure::usage)?;
    input.notes().iter().filter(|_| !is_quiet).for_each(|note| say("note", note));
    input.warnings().iter().for_each(|warning| say("warning", warning));
    Ok((input, options))
}
