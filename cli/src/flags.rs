//! The kinds of flag, and their values. Those that the library's table has come from it.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use tourcut::table::{self, Entry, Kind, Value};
use tourcut::{Options, Rules};

pub const PROBLEM: &str = "The problem";
pub const SOLVING: &str = "Solving";

pub fn is_rule(entry: &Entry) -> bool {
    entry.key > 100
}

pub fn operand(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).required(true).value_parser(value_parser!(PathBuf)).help(help)
}

pub fn flag(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).help_heading(PROBLEM)
}

pub fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    flag(name, value, help).value_parser(value_parser!(PathBuf))
}

pub fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

pub fn table_flag(entry: &'static Entry) -> Arg {
    let value = match entry.kind {
        Kind::Choice(names) if names == table::SWITCH => "yes|no",
        Kind::Choice(_) => "NAME",
        _ if entry.name == "now" => "TIME",
        Kind::Int(..) => "N",
        _ if entry.name == "time-limit" => "SECONDS",
        _ => "NUMBER",
    };
    let flag = flag(entry.name, value, entry.help).help_heading(if is_rule(entry) { PROBLEM } else { SOLVING });
    // A rule's default is what the file says.
    let default = if is_rule(entry) { Value::Unset } else { entry.get(&Rules::default(), &Options::default()) };
    let shown = match (entry.kind, default) {
        (Kind::Choice(names), _) if names == table::SWITCH => String::new(),
        (Kind::Choice(names), Value::Int(position)) => format!(" [default: {}]", names[position as usize]),
        (_, Value::Int(value)) => format!(" [default: {value}]"),
        (_, Value::Real(value)) => format!(" [default: {value}]"),
        _ => String::new(),
    };
    let flag = flag.help(format!("{}{shown}", entry.help));
    match entry.kind {
        Kind::Choice(names) => {
            let position = |name: String| Value::Int(names.iter().take_while(|&&other| other != name).count() as i64);
            let flag = flag.value_parser(PossibleValuesParser::new(names).map(position));
            match names == table::SWITCH {
                true => {
                    flag.num_args(0..=1).require_equals(true).default_missing_value("yes").hide_possible_values(true)
                }
                false => flag,
            }
        }
        _ => flag.allow_negative_numbers(true).value_parser(move |text: &str| parse_number(entry, text)),
    }
}

fn parse_number(entry: &Entry, text: &str) -> Result<Value, String> {
    let value = match (entry.kind, text.parse(), text.parse::<f64>()) {
        (Kind::Int(..), Ok(int), _) => Some(Value::Int(int)),
        (Kind::Int(..), _, Ok(real)) if real.fract() == 0.0 && real.abs() < 9e15 => Some(Value::Int(real as i64)),
        (_, _, real) => real.ok().map(Value::Real),
    };
    let accepted = |&value: &Value| entry.set(&mut Rules::default(), &mut Options::default(), value).is_ok();
    value.filter(accepted).ok_or_else(|| format!("it must be {}", entry.range))
}

/// A flag's value, if the command has that flag and it was given.
pub fn given<'a, T: Clone + Send + Sync + 'static>(matches: &'a ArgMatches, name: &str) -> Option<&'a T> {
    matches.try_get_one(name).ok().flatten()
}

/// Whether the command has that flag and it was given, whatever the type of its value.
pub fn is_given(matches: &ArgMatches, name: &str) -> bool {
    matches.try_contains_id(name).unwrap_or(false) && matches.value_source(name) == Some(ValueSource::CommandLine)
}
