//! Opening the files that flags name.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::failure::Failure;
use super::flags::given;
use tourcut_files::{FileError, Lines};

/// Reads the file that the flag `name` names, if it was given.
pub fn read<T>(
    matches: &ArgMatches,
    name: &str,
    reader: impl FnOnce(Lines<'_>) -> Result<T, FileError>,
) -> Result<Option<T>, Failure> {
    let open = |path: &Path| match path.to_str() {
        Some("-") => Lines::new(std::io::stdin().lock()),
        _ => Lines::new(File::open(path)?),
    };
    let read = |path: &PathBuf| open(path).and_then(reader).map_err(|error| Failure::in_file(path, error));
    given(matches, name).map(read).transpose()
}
