//! The commands and their flags. Those that the library's table has come from it.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use tourcut::formats::Decimal;
use tourcut::table::{self, Entry, Kind, Value};
use tourcut::{Method, Options, Rules};

use crate::failure::Failure;

const PROBLEM: &str = "The problem";
const SOLVING: &str = "Solving";
const OUTPUT: &str = "Output";

/// The table's options that a tour by itself reads.
const FOR_TOURS: &[&str] = &[
    "tour",
    "tour-epsilon",
    "epsilon",
    "bound",
    "time-limit",
    "iterations",
    "seed",
    "memory-limit",
    "metric",
    "rounding",
];

const EXAMPLES: &str = "\
Examples:
  tourcut solve town.vrp --time-limit 5 --plot routes.svg
  tourcut solve deliveries.csv --capacity 60 --output routes.csv
  tourcut check deliveries.csv routes.csv --capacity 60

Exit status: 0 if the result was written; 1 if there are no feasible routes, or check found a fault;
2 for bad input or usage.";

/// The library's defaults, but for the method.
pub fn default_options() -> Options {
    let mut options = Options::default();
    options.method = Method::Search;
    options
}

pub fn command() -> Command {
    let entries = |wanted: fn(&Entry) -> bool| table::ENTRIES.iter().filter(move |entry| wanted(entry)).map(table_flag);
    let solve = Command::new("solve")
        .about("Find routes, and prove how far from optimal they can be")
        .args(file_flags())
        .args(routing_flags())
        .args(entries(|_| true))
        .arg(path("start", "SOLUTION", "Routes for the search to start from: JSON, .sol or CSV").help_heading(SOLVING))
        .arg(
            path("tour-file", "FILE", "Your own tour to cut: a list of ids, a TSPLIB tour, or the JSON of `tour`")
                .conflicts_with_all(["tour", "tour-epsilon"])
                .help_heading(SOLVING),
        )
        .args(output_flags(&["text", "json", "sol", "csv", "geojson"]))
        .arg(path("plot", "FILE.svg", "Draw the routes too").help_heading(OUTPUT));
    let tour = Command::new("tour")
        .about("Find one closed tour through all the nodes, with a lower bound on its length")
        .args(file_flags())
        .args(entries(|entry| FOR_TOURS.contains(&entry.name)))
        .args(output_flags(&["text", "json"]));
    let check = Command::new("check")
        .about("Price any routes, and name each constraint that they break")
        .args(file_flags())
        .arg(operand("SOLUTION", "The routes: JSON, .sol or CSV"))
        .args(routing_flags())
        .args(entries(is_rule))
        .args(output_flags(&["text", "json"]));
    Command::new("tourcut")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Plans capacitated vehicle routes, and proves how far from optimal they can be")
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .subcommands([solve, tour, check])
}

fn is_rule(entry: &Entry) -> bool {
    entry.key > 100
}

fn operand(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).required(true).value_parser(value_parser!(PathBuf)).help(help)
}

fn flag(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).help_heading(PROBLEM)
}

fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    flag(name, value, help).value_parser(value_parser!(PathBuf))
}

fn file_flags() -> [Arg; 3] {
    let mark = |name: String| if name == "comma" { Decimal::Comma } else { Decimal::Point };
    [
        operand("FILE", "The problem: CSV, VRPLIB, TSPLIB or Cordeau; - reads standard input"),
        path("matrix", "FILE", "A CSV matrix of costs between FILE's nodes, in place of distances"),
        flag("decimal", "MARK", "The decimal mark in CSV files, where they don't show it")
            .value_parser(PossibleValuesParser::new(["point", "comma"]).map(mark)),
    ]
}

fn routing_flags() -> [Arg; 5] {
    let time = |text: &str| match text.parse() {
        Ok(time) if (0.0..=tourcut::limits::MAGNITUDE).contains(&time) => Ok::<f64, _>(time),
        _ => Err("it must be a number from 0 to 1e100"),
    };
    [
        path("durations", "FILE", "A CSV matrix of travel times, where they differ from the costs"),
        flag("depot", "ID", "A node that is a depot, in place of the file's; repeat it for several")
            .action(ArgAction::Append)
            .allow_negative_numbers(true),
        flag("depot-vehicles", "N[,N...]", "The vehicles at each depot: one count for all, or one for each")
            .value_delimiter(',')
            .value_parser(value_parser!(u32)),
        flag("service-time", "TIME", "The time spent at every client").value_parser(time).allow_negative_numbers(true),
        switch("unit-demands", "Count each client as 1, whatever its demand").help_heading(PROBLEM),
    ]
}

fn switch(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
}

fn output_flags(formats: &'static [&'static str]) -> [Arg; 3] {
    [
        flag("format", "FORMAT", "What to write; unset, what the output's extension says, or else text")
            .value_parser(PossibleValuesParser::new(formats)),
        path("output", "FILE", "Write here, not to standard output").short('o'),
        switch("quiet", "Show no progress and no notes").short('q'),
    ]
    .map(|flag| flag.help_heading(OUTPUT))
}

fn table_flag(entry: &'static Entry) -> Arg {
    let value = match entry.kind {
        Kind::Choice(_) => "NAME",
        Kind::Int(..) => "N",
        _ if entry.name == "time-limit" => "SECONDS",
        _ => "NUMBER",
    };
    let flag = flag(entry.name, value, entry.help).help_heading(if is_rule(entry) { PROBLEM } else { SOLVING });
    // A rule's default is what the file says.
    let default = if is_rule(entry) { Value::Unset } else { entry.get(&Rules::default(), &default_options()) };
    let shown = match (entry.kind, default) {
        (Kind::Choice(names), Value::Int(position)) => format!(" [default: {}]", names[position as usize]),
        (_, Value::Int(value)) => format!(" [default: {value}]"),
        (_, Value::Real(value)) => format!(" [default: {value}]"),
        _ => String::new(),
    };
    let flag = flag.help(format!("{}{shown}", entry.help));
    match entry.kind {
        Kind::Choice(names) => {
            let position = |name: String| Value::Int(names.iter().take_while(|&&other| other != name).count() as i64);
            flag.value_parser(PossibleValuesParser::new(names).map(position))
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

/// Sets what the flags say, over the file's rules.
pub fn apply(matches: &ArgMatches, rules: &mut Rules) -> Result<Options, Failure> {
    let mut options = default_options();
    for entry in table::ENTRIES {
        if let Some(&value) = given(matches, entry.name) {
            entry.set(rules, &mut options, value).map_err(Failure::usage)?;
        }
    }
    Ok(options)
}
