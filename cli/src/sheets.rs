//! The flags for spreadsheets and matrices, and the reading of the problem's files.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches};
use encoding_rs::Encoding;

use super::failure::Failure;
use super::files::read;
use super::flags::{self, PROBLEM, flag, given, is_given, path, switch};
use tourcut::table::{self, Value};
use tourcut::{Options, Rules};
use tourcut_files::sheet::{self, DateOrder, Moment, NamedColumn, Settings};
use tourcut_files::{Dataset, Decimal, MatrixRole};
use tourcut_files::{DistanceUnit, Quantity, TimeUnit, Unit};

const SHEETS: &str = "Reading spreadsheets";

/// The flags here that name a file to read.
pub const INPUTS: &[&str] = &["matrix", "durations", "fleet"];

/// A flag with two values, each of which stands for one of `meanings`.
fn either<T: Copy + Send + Sync + 'static>(flag: Arg, names: [&'static str; 2], meanings: [T; 2]) -> Arg {
    flag.value_parser(PossibleValuesParser::new(names).map(move |name| meanings[usize::from(name == names[1])]))
}

/// For every command.
pub fn file_flags() -> Vec<Arg> {
    let encoding = |name: &str| {
        let known = Encoding::for_label(name.as_bytes()).filter(|encoding| encoding.is_ascii_compatible());
        known.ok_or("it must be a name such as windows-1251, iso-8859-2, shift_jis or gbk; UTF-16 is told by itself")
    };
    let of_sheets = [
        flag(
            "column",
            "ROLE=HEADER",
            "Give a column a role, such as demand=Kilos, fleet.count=N or ignore=Notes; repeat it",
        )
        .value_parser(NamedColumn::parse)
        .action(ArgAction::Append),
        flag("sheet", "NAME", "The workbook's sheet that holds the orders"),
        either(
            flag("decimal", "MARK", "The decimal mark in CSV files, where they don't show it"),
            ["point", "comma"],
            [Decimal::Point, Decimal::Comma],
        ),
        flag("encoding", "NAME", "The encoding of CSV files that are not UTF-8, such as windows-1251")
            .value_parser(encoding),
        either(
            flag("missing-pairs", "RULE", "Whether a pair that a list lacks is as its reverse"),
            ["mirror", "forbid"],
            [true, false],
        ),
        switch("trust-coordinates", "Give no warning of coordinates that look wrong"),
    ];
    let matrix = path(
        "matrix",
        "FILE",
        "Costs between FILE's nodes: a square table, a list of pairs, or OSRM's or Valhalla's JSON",
    );
    [matrix].into_iter().chain(of_sheets.map(|flag| flag.help_heading(SHEETS))).collect()
}

/// For every command but `tour`.
pub fn routing_flags() -> Vec<Arg> {
    let point = |text: &str| {
        let number =
            |word: &str| word.trim().parse::<f64>().ok().filter(|value| value.abs() <= tourcut::limits::MAGNITUDE);
        text.split(',')
            .map(number)
            .collect::<Option<Vec<_>>>()
            .ok_or("it must be numbers with commas between, such as 52.09,5.12")
    };
    let time_unit = |name: &str| Unit::parse(name).and_then(Unit::time).ok_or("it must be s, min or h");
    let distance_unit = |name: &str| Unit::parse(name).and_then(Unit::distance).ok_or("it must be m, km or mi");
    let day_start = |text: &str| match Moment::parse(text) {
        Some(Moment::Clock(seconds)) if seconds < 86_400.0 => Ok(seconds),
        _ => Err("it must be a time of day, such as 18:00"),
    };
    let of_sheets = [
        flag("time-unit", "UNIT", "The unit of times that have none: s, min or h").value_parser(time_unit),
        flag("distance-unit", "UNIT", "The unit of x and y, or of a matrix: m, km or mi").value_parser(distance_unit),
        flag("day-start", "TIME", "Times of day before this belong to the next day").value_parser(day_start),
        either(
            flag("date-order", "ORDER", "Which comes first in a date such as 07/01/2030"),
            ["dmy", "mdy"],
            [DateOrder::DayFirst, DateOrder::MonthFirst],
        ),
    ];
    let of_problem = [
        path("durations", "FILE", "A matrix of travel times, where they differ from the costs"),
        path(
            "fleet",
            "FILE",
            "A table with a row for each vehicle or type, in place of the workbook's sheet \"Fleet\"",
        ),
        flag("depot-at", "LAT,LON", "Add a depot there, or at X,Y; repeat it for several")
            .value_parser(point)
            .action(ArgAction::Append)
            .allow_hyphen_values(true)
            .help_heading(PROBLEM),
    ];
    of_problem.into_iter().chain(of_sheets.map(|flag| flag.help_heading(SHEETS))).collect()
}

/// Refuses a number that the library's option of this name would.
fn in_range(name: &str, quantity: Option<Quantity>, example: &str) -> Result<Quantity, String> {
    let entry = table::ENTRIES.iter().find(|entry| entry.name == name);
    let fits = |quantity: &Quantity| match entry {
        Some(entry) => entry.set(&mut Rules::default(), &mut Options::default(), Value::Real(quantity.value)).is_ok(),
        None => quantity.value <= tourcut::limits::MAGNITUDE,
    };
    let range = entry.map_or("a number from 0 to 1e100", |entry| entry.range);
    quantity.filter(fits).ok_or_else(|| format!("it must be {range}; a unit may follow, as in {example}"))
}

fn capacity(text: &str) -> Result<(Option<String>, Quantity), String> {
    let (header, amount) =
        text.rsplit_once('=').map_or((None, text), |(header, amount)| (Some(header.trim().into()), amount));
    let quantity =
        Quantity::parse(amount).filter(|quantity| quantity.unit.is_none_or(|unit| unit.load_symbol().is_some()));
    Ok((header, in_range("capacity", quantity, "900kg")?))
}

/// Lets a flag take a unit. Such a flag's value is not the table's, and is set here.
pub fn adapt(flag: Arg) -> Arg {
    let duration =
        |name: &'static str, example: &'static str| move |text: &str| in_range(name, Quantity::duration(text), example);
    match flag.get_id().as_str() {
        "capacity" => flag
            .value_name("[HEADER=]Q")
            .help("What a vehicle holds, such as 60 or 900kg; repeat it as HEADER=Q for each column of loads")
            .value_parser(capacity)
            .action(ArgAction::Append),
        "speed" => flag
            .value_name("SPEED")
            .help("Such as 30km/h or 25mph; a bare number is the distance for each unit of time")
            .value_parser(|text: &str| {
                in_range(
                    "speed",
                    Quantity::parse(text).filter(|speed| matches!(speed.unit, None | Some(Unit::Speed(..)))),
                    "30km/h",
                )
            }),
        "max-duration" => flag.value_name("TIME").value_parser(duration("max-duration", "8h")),
        "service-time" => flag.value_parser(duration("service-time", "5min")),
        "time-limit" => flag.value_parser(|text: &str| {
            let Quantity { value, unit } = in_range("time-limit", Quantity::duration(text), "2min")?;
            Ok::<_, String>(Value::Real(value * unit.and_then(Unit::time).map_or(1.0, TimeUnit::seconds)))
        }),
        "now" => flag.value_parser(|text: &str| {
            let number = text.parse().ok().filter(|time| (0.0..=tourcut::limits::MAGNITUDE).contains(time));
            let moment = Moment::parse(text).or(number.map(|time| Moment::Bare(time, None)));
            moment.ok_or("it must be a time such as 10:30 or 2030-01-07T10:30, or a number from 0 to 1e100")
        }),
        _ => flag,
    }
}

fn all<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches.try_get_many(name).ok().flatten().map(|values| values.cloned().collect()).unwrap_or_default()
}

fn settings(matches: &ArgMatches) -> Settings {
    let is_on = |name| given(matches, name) == Some(&true);
    Settings {
        // Only the commands that plan routes have this switch.
        for_tour: given::<bool>(matches, "unit-demands").is_none(),
        beside_matrix: is_given(matches, "matrix"),
        has_durations_file: is_given(matches, "durations"),
        has_fleet_file: is_given(matches, "fleet"),
        has_now: is_given(matches, "now"),
        decimal: given(matches, "decimal").copied(),
        encoding: given(matches, "encoding").copied(),
        sheet: given(matches, "sheet").cloned(),
        columns: all(matches, "column"),
        depots: all(matches, "depot"),
        depots_at: all(matches, "depot-at"),
        unit_demands: is_on("unit-demands"),
        capacities: all(matches, "capacity"),
        speed: given(matches, "speed").copied(),
        max_duration: given(matches, "max-duration").copied(),
        service_time: given(matches, "service-time").copied(),
        day_start: given(matches, "day-start").copied(),
        date_order: given(matches, "date-order").copied(),
        time_unit: given(matches, "time-unit").copied(),
        distance_unit: given::<DistanceUnit>(matches, "distance-unit").copied(),
        mirror_pairs: given(matches, "missing-pairs").copied(),
        trust_coordinates: is_on("trust-coordinates"),
    }
}

/// Reads FILE, in any format, with the fleet and the matrices beside it, and sets the flags that have units.
pub fn read_dataset(matches: &ArgMatches) -> Result<Dataset, Failure> {
    let settings = settings(matches);
    let mut reader = read(matches, "FILE", |lines| tourcut_files::open(lines, &settings))?
        .ok_or_else(|| Failure::usage("name a file"))?;
    read(matches, "fleet", |lines| reader.add_fleet(lines))?;
    for (flag, kind) in [("matrix", MatrixRole::Costs), ("durations", MatrixRole::Durations)] {
        read(matches, flag, |lines| reader.add_matrix(kind, lines))?;
    }
    // The metric decides the unit of distance, and allow-unserved whether priorities count.
    flags::apply(matches, reader.rules())?;
    reader
        .finish()
        .map_err(|(flag, error)| Failure::in_file(&given::<PathBuf>(matches, flag).cloned().unwrap_or_default(), error))
}

/// Sets the options that are in the problem's time.
pub fn apply(matches: &ArgMatches, data: &mut Dataset, options: &mut Options) -> Result<(), Failure> {
    let Some(&now) = given(matches, "now") else { return Ok(()) };
    let unknown =
        "--now can't be placed in the problem's time; give a number in its unit, or name that with --time-unit";
    options.now = Some(sheet::now(data, now, is_given(matches, "time-unit")).ok_or_else(|| Failure::usage(unknown))?);
    Ok(())
}
