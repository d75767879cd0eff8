//! Orders, fleets and matrices as dispatchers and routing engines write them.

mod columns;
mod days;
mod fleets;
mod guesses;
mod matrices;
mod rules;
mod times;
mod workbooks;

use tourcut::{Order, VehicleType, table};
use tourcut_files::{Input, Purpose, ReadOption, ReadOptions, Source, Takes};

use crate::support::Folder;

/// Reads the files that a command line names, without solving.
#[track_caller]
fn try_read(folder: &Folder, arguments: &str) -> Result<Input, String> {
    let (mut options, mut words) =
        (ReadOptions { purpose: Purpose::Check, ..Default::default() }, arguments.split_whitespace());
    let file = Source::Path(folder.0.join(words.next().unwrap()));
    while let Some(flag) = words.next() {
        let name = flag.strip_prefix("--").expect(arguments);
        match ReadOption::named(name).map(|option| &option.takes) {
            Some(Takes::Nothing(field)) => *field(&mut options) = true,
            Some(Takes::Source(field)) => {
                *field(&mut options) = Some(Source::Path(folder.0.join(words.next().unwrap())))
            }
            Some(Takes::One(set) | Takes::Many(set)) => set(&mut options, &words.next().unwrap().replace('~', " "))?,
            // The only rules that these tests set are switches.
            None => options.values.push((table::by_name(name).expect(arguments), table::Value::Int(1))),
        }
    }
    tourcut_files::read(&file, &options).map(|read| read.0).map_err(|error| error.to_string())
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

/// The command is refused with these parts, and is read once the flags at the refusal's end are pasted.
#[track_caller]
fn settled(folder: &Folder, arguments: &str, parts: &[&str]) -> Read {
    let refusal = try_read(folder, arguments).map(drop).expect_err(arguments);
    assert_has(&refusal, parts);
    let flags = refusal.rsplit_once(", add: ").expect(&refusal).1.split('"').enumerate();
    let flags: String = flags.map(|(at, piece)| piece.replace(' ', if at % 2 == 1 { "~" } else { " " })).collect();
    read(folder, &format!("{arguments} {flags}"))
}

/// A depot and two orders, with further columns and each order's cells in them.
fn with_columns(headers: &str, [a, b]: [&str; 2]) -> Folder {
    with(&format!("id,type,lat,lon,{headers}\nD,depot,52,5\nA,,52.1,5,{a}\nB,,52.1,5.1,{b}\n"))
}
