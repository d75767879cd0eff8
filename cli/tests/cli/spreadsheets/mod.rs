//! Orders, fleets and matrices as dispatchers and routing engines write them.

mod columns;
mod fleets;
mod matrices;
mod times;
mod workbooks;

use tourcut::{Order, VehicleType};
use tourcut_files::Input;

use crate::support::Folder;

/// Reads the files that a command line names, without solving.
#[track_caller]
fn try_read(folder: &Folder, arguments: &str) -> Result<Input, String> {
    let in_folder = |word: &str| match folder.0.join(word) {
        path if path.is_file() => path.display().to_string(),
        _ => word.replace('~', " "),
    };
    tourcut_cli::read(arguments.split_whitespace().map(in_folder)).map(|read| read.0).map_err(|failure| failure.text)
}

/// What was read from `a.csv` and the files beside it.
struct Read {
    orders: Vec<Order>,
    types: Vec<VehicleType>,
    warnings: String,
    input: Input,
}

#[track_caller]
fn read(folder: &Folder, arguments: &str) -> Read {
    let input = try_read(folder, arguments).unwrap_or_else(|error| panic!("{arguments}: {error}"));
    let problem = input.problem().unwrap();
    let (orders, types) = (problem.orders(), problem.types());
    Read { orders, types, warnings: input.warnings().join("\n"), input: input.clone() }
}

fn with(orders: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", orders);
    folder
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part:?} is not in {text:?}"));
}

/// The command is refused with a message that has all these parts.
#[track_caller]
fn assert_refused(folder: &Folder, arguments: &str, parts: &[&str]) {
    assert_has(&try_read(folder, arguments).map(drop).expect_err(arguments), parts);
}
