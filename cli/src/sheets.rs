//! The reading options as flags.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use tourcut::table;
use tourcut_files::{Purpose, READ_OPTIONS, ReadOption, ReadOptions, Source, Takes};

use super::failure::Failure;
use super::flags::{given, is_given};

/// Those that the library's table lacks, for every command.
pub fn file_flags() -> impl Iterator<Item = Arg> {
    own_flags(true)
}

/// The same for every command but `tour`.
pub fn routing_flags() -> impl Iterator<Item = Arg> {
    own_flags(false)
}

fn own_flags(for_tours: bool) -> impl Iterator<Item = Arg> {
    let is_own = move |option: &&ReadOption| option.for_tours == for_tours && table::by_name(option.name).is_none();
    READ_OPTIONS.iter().filter(is_own).map(|option| flag(option).help_heading(option.heading))
}

/// Lets a flag of the library's table take a unit, if it is a reading option too.
pub fn adapt(plain: Arg) -> Arg {
    match ReadOption::named(plain.get_id().as_str()).filter(|option| table::by_name(option.name).is_some()) {
        Some(option) => flag(option).help_heading(plain.get_help_heading().map(|heading| match heading {
            super::flags::SOLVING => super::flags::SOLVING,
            _ => option.heading,
        })),
        None => plain,
    }
}

pub fn flag(option: &'static ReadOption) -> Arg {
    let flag = Arg::new(option.name).long(option.name).help(option.help);
    let (set, action) = match option.takes {
        Takes::Nothing(_) => return flag.action(ArgAction::SetTrue),
        Takes::Source(_) => return flag.value_name(option.value).value_parser(value_parser!(PathBuf)),
        Takes::One(set) => (set, ArgAction::Set),
        Takes::Many(set) => (set, ArgAction::Append),
    };
    let checked = move |text: &str| set(&mut ReadOptions::default(), text).map(|()| text.to_owned());
    let flag = flag.value_name(option.value).action(action).value_parser(checked);
    // A place may lie south or west, and two numbers with a comma between are no number.
    flag.allow_negative_numbers(true).allow_hyphen_values(option.value == "LAT,LON")
}

/// All that the flags say about the problem and how to solve it.
pub fn read_options(matches: &ArgMatches, purpose: Purpose) -> Result<ReadOptions, Failure> {
    let mut options = ReadOptions { purpose, names_vehicles: is_given(matches, "lock"), ..ReadOptions::default() };
    options.values = table::ENTRIES.iter().filter_map(|entry| Some((entry, *given(matches, entry.name)?))).collect();
    set_options(matches, &mut options)?;
    Ok(options)
}

/// Sets the reading options that the command has and that were given.
pub fn set_options(matches: &ArgMatches, options: &mut ReadOptions) -> Result<(), Failure> {
    for option in READ_OPTIONS.iter().filter(|option| is_given(matches, option.name)) {
        match option.takes {
            Takes::Nothing(field) => *field(options) = true,
            Takes::Source(field) => *field(options) = given(matches, option.name).cloned().map(Source::Path),
            Takes::One(set) | Takes::Many(set) => {
                let mut texts = matches.get_many::<String>(option.name).into_iter().flatten();
                texts.try_for_each(|text| set(options, text)).map_err(Failure::usage)?;
            }
        }
    }
    Ok(())
}
