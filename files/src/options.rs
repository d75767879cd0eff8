//! What a user says about how to read a problem. One table gives the command line its flags and Python its keywords.

use std::path::PathBuf;
use std::time::Duration;

use encoding_rs::Encoding;
use tourcut::limits::MAGNITUDE;
use tourcut::table::{self, Value};
use tourcut::{Options, Rules};

use crate::moments::{self, DateOrder, Dial, Moment};
use crate::number::Decimal;
use crate::units::{DistanceUnit, Quantity, TimeUnit, Unit};

/// Where a problem, a fleet or a matrix comes from.
#[derive(Clone, Debug)]
pub enum Source {
    /// A file, or standard input for `-`.
    Path(PathBuf),
    /// What to call it in messages, and a file's contents.
    Bytes(String, Vec<u8>),
    /// What to call it in messages, a header that may be empty, and a table's columns.
    Table(String, Vec<String>, Vec<Values>),
}

/// A column of a table in memory.
#[derive(Clone, Debug)]
pub enum Values {
    /// NaN is a blank.
    Numbers(Vec<f64>),
    /// Read as a CSV file's cells are.
    Texts(Vec<String>),
}

impl Source {
    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Bytes(name, _) | Self::Table(name, ..) => name.clone(),
        }
    }
}

/// What a problem is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// To be solved as it is, so something must limit its routes.
    Solve,
    /// For a tour, in which only the places count.
    Tour,
    /// To check routes against it, to store it, or to solve it under further options.
    #[default]
    Check,
}

/// A role that the user gives a column.
#[derive(Clone, Debug)]
pub struct NamedColumn {
    /// Whether it is a column of the fleet.
    pub in_fleet: bool,
    /// The role's name.
    pub role: String,
    /// The column's header.
    pub header: String,
}

/// How to read a problem. Most fields are named after their rows in [`READ_OPTIONS`].
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the table's help says it")]
pub struct ReadOptions {
    pub purpose: Purpose,
    /// Values for the library's table of options. They hold over what the file says.
    pub values: Vec<(&'static table::Entry, Value)>,
    /// Whether a plan's vehicles will be named, so that each must keep its name.
    pub names_vehicles: bool,
    pub matrix: Option<Source>,
    pub durations: Option<Source>,
    pub fleet: Option<Source>,
    /// Each as `URL` or `PROFILE=URL`. They may hold keys, so they are not parsed here, where a refusal quotes its text.
    pub osrm: Vec<String>,
    pub valhalla: Vec<String>,
    pub server_timeout: Option<Duration>,
    /// Whether a server may be named that is not needed, as vroom-express names all that it knows.
    pub servers_may_be_spare: bool,
    pub decimal: Option<Decimal>,
    pub encoding: Option<&'static Encoding>,
    pub sheet: Option<String>,
    pub columns: Vec<NamedColumn>,
    pub depots: Vec<String>,
    pub depots_at: Vec<Vec<f64>>,
    pub depot_vehicles: Vec<u32>,
    pub unit_demands: bool,
    /// Each with the header of its load, if it names one.
    pub capacities: Vec<(Option<String>, Quantity)>,
    pub speed: Option<Quantity>,
    pub max_duration: Option<Quantity>,
    pub service_time: Option<Quantity>,
    pub now: Option<Moment>,
    /// Each as `ORDER=VEHICLE`. Only the ids tell where to part it, as an id may hold an equals sign.
    pub pins: Vec<String>,
    /// Seconds since midnight.
    pub day_start: Option<f64>,
    pub date_order: Option<DateOrder>,
    pub time_unit: Option<TimeUnit>,
    pub distance_unit: Option<DistanceUnit>,
    /// Whether a pair that a list lacks is as its reverse, and not forbidden.
    pub mirror_pairs: Option<bool>,
    pub trust_coordinates: bool,
    pub carry_rest: bool,
    /// Whether a workbook's hidden rows and sheets are read, and not left out.
    pub read_hidden: Option<bool>,
    /// The clock of times such as 2:00.
    pub dial: Option<Dial>,
    /// Each period's start and end, and what multiplies the travel times in it.
    pub traffic: Vec<([Moment; 2], f64)>,
    /// Each with its vehicle's name, as the next has.
    pub late: Vec<(String, Quantity)>,
    /// An id, or coordinates.
    pub vehicles_at: Vec<(String, String)>,
    pub out_of_service: Vec<String>,
}

impl ReadOptions {
    /// Whether this option of the library's table has a value.
    pub fn has(&self, name: &str) -> bool {
        self.values.iter().any(|(entry, _)| entry.name == name)
    }

    /// Whether a routing server is named.
    pub fn has_server(&self) -> bool {
        !self.osrm.is_empty() || !self.valhalla.is_empty()
    }

    /// Sets the values of the library's table over a file's `rules`, and gives the solver's options.
    pub(crate) fn apply(&self, rules: &mut Rules) -> tourcut::Result<Options> {
        let mut options = Options::default();
        self.values.iter().try_for_each(|(entry, value)| entry.set(rules, &mut options, *value))?;
        Ok(options)
    }
}

/// Sets an option from its text, or says what that must be.
pub type Setter = fn(&mut ReadOptions, &str) -> Result<(), String>;

/// What an option takes, and how that is set.
#[derive(Clone, Copy)]
pub enum Takes {
    /// Nothing: it is a switch.
    Nothing(fn(&mut ReadOptions) -> &mut bool),
    /// One value.
    One(Setter),
    /// Any number of values, one at a time.
    Many(Setter),
    /// A file or a table.
    Source(fn(&mut ReadOptions) -> &mut Option<Source>),
}

/// One reading option.
pub struct ReadOption {
    /// Its flag. Its keyword has underscores.
    pub name: &'static str,
    /// What the help calls its value.
    pub value: &'static str,
    /// The heading that the help lists it under.
    pub heading: &'static str,
    /// What it does.
    pub help: &'static str,
    /// Whether it bears on a tour, in which only the places count.
    pub for_tours: bool,
    /// What it takes.
    pub takes: Takes,
}

impl ReadOption {
    /// The option with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        READ_OPTIONS.iter().find(|option| option.name == name)
    }

    const fn for_tours(self) -> Self {
        Self { for_tours: true, ..self }
    }
}

const fn problem(name: &'static str, value: &'static str, help: &'static str, takes: Takes) -> ReadOption {
    ReadOption { name, value, heading: "The problem", help, for_tours: false, takes }
}

const fn sheets(name: &'static str, value: &'static str, help: &'static str, takes: Takes) -> ReadOption {
    ReadOption { heading: "Reading spreadsheets", ..problem(name, value, help, takes) }
}

/// Sets a field from a function that parses its text.
macro_rules! one {
    ($field:ident, $parse:expr) => {
        Takes::One(|options, text| $parse(text).map(|value| options.$field = Some(value)))
    };
}

macro_rules! many {
    ($field:ident, $parse:expr) => {
        Takes::Many(|options, text| $parse(text).map(|value| options.$field.push(value)))
    };
}

/// Every reading option. One that the library's table has too takes a unit here, and is used in its place.
#[rustfmt::skip]
pub static READ_OPTIONS: &[ReadOption] = &[
    problem("matrix", "FILE", "Costs between the nodes: a square table, a list of pairs, or OSRM's or Valhalla's JSON",
        Takes::Source(|options| &mut options.matrix)).for_tours(),
    problem("durations", "FILE", "A matrix of travel times, where they differ from the costs",
        Takes::Source(|options| &mut options.durations)),
    problem("fleet", "FILE", "A table with a row for each vehicle or type, in place of the workbook's sheet \"Fleet\"",
        Takes::Source(|options| &mut options.fleet)),
    problem("osrm", "[PROFILE=]URL", "An OSRM server, for road times and maps; repeat it for each profile, such as bike",
        many!(osrm, text)),
    problem("valhalla", "[PROFILE=]URL", "A Valhalla server, for road times and maps", many!(valhalla, text)),
    problem("server-timeout", "SECONDS", "How long to wait for each of a server's answers [default: 30]",
        one!(server_timeout, timeout)),
    problem("depot", "ID", "A node that is a depot, in place of the file's; repeat it for several", many!(depots, text)),
    problem("depot-at", "LAT,LON", "Add a depot there, or at X,Y; repeat it for several", many!(depots_at, point)),
    problem("depot-vehicles", "N[,N...]", "The vehicles at each depot: one count for all, or one for each",
        Takes::Many(|options, text| counts(text).map(|counts| options.depot_vehicles.extend(counts)))),
    problem("service-time", "TIME", "The time spent at every client",
        one!(service_time, |text| in_range("service-time", Quantity::duration(text), "5min"))),
    problem("unit-demands", "", "Count each client as 1, whatever its demand",
        Takes::Nothing(|options| &mut options.unit_demands)),
    problem("pin", "ORDER=VEHICLE", "Let only this vehicle serve this order; repeat it for several", many!(pins, pin)),
    problem("traffic", "FROM-TO=SLOWDOWN", "Multiply travel times within a period, as in 07:00-09:30=1.5; repeat it",
        many!(traffic, traffic)),
    problem("late", "VEHICLE=TIME", "With --now: a vehicle is behind its plan, as in van-2=20min; repeat it",
        many!(late, late)),
    problem("at", "VEHICLE=PLACE", "With --now: a vehicle is at this order or depot, or at LAT,LON; repeat it",
        many!(vehicles_at, |text: &str| must(pair(text.split_once('=')), "VEHICLE=ID or VEHICLE=LAT,LON"))),
    problem("out-of-service", "VEHICLE", "A vehicle goes no further, and others collect its goods; repeat it",
        many!(out_of_service, text)),
    problem("capacity", "[HEADER=]Q",
        "What a vehicle holds, such as 60 or 900kg; repeat it as HEADER=Q for each column of loads",
        many!(capacities, capacity)),
    problem("speed", "SPEED", "Such as 30km/h or 25mph; a bare number is the distance for each unit of time",
        one!(speed, speed)),
    problem("max-duration", "TIME", "The longest that a route may take: travel, service and waiting",
        one!(max_duration, |text| in_range("max-duration", Quantity::duration(text), "8h"))),
    problem("now", "TIME",
        "The time of day: what the routes to start from began before it stays, and nothing else starts before it",
        one!(now, now)),
    problem("time-limit", "SECONDS", "Wall-clock seconds for the solve, set-up and bound included",
        Takes::One(set_time_limit)),
    sheets("column", "ROLE=HEADER", "Give a column a role, such as demand=Kilos, fleet.count=N or ignore=Notes; repeat it",
        many!(columns, column)).for_tours(),
    sheets("carry-rest", "", "Plan without the columns that have no plain role, and carry them into the results",
        Takes::Nothing(|options| &mut options.carry_rest)).for_tours(),
    sheets("hidden", "read|skip", "Whether a workbook's hidden or filtered rows and sheets are planned",
        one!(read_hidden, |text| either(text, [("read", true), ("skip", false)]))).for_tours(),
    sheets("sheet", "NAME", "The workbook's sheet that holds the orders", one!(sheet, text)).for_tours(),
    sheets("decimal", "point|comma", "The decimal mark in CSV files, where they don't show it",
        one!(decimal, |text| either(text, [("point", Decimal::Point), ("comma", Decimal::Comma)]))).for_tours(),
    sheets("encoding", "NAME", "The encoding of files that are not UTF-8, such as windows-1252",
        one!(encoding, encoding)).for_tours(),
    sheets("missing-pairs", "mirror|forbid", "Whether a pair that a list lacks is as its reverse",
        one!(mirror_pairs, |text| either(text, [("mirror", true), ("forbid", false)]))).for_tours(),
    sheets("trust-coordinates", "", "Take coordinates as they are, though they look wrong or lie far from a road",
        Takes::Nothing(|options| &mut options.trust_coordinates)).for_tours(),
    sheets("time-unit", "s|min|h", "The unit of times that have none",
        one!(time_unit, |text| must(Unit::parse(text).and_then(Unit::time), "s, min or h"))),
    sheets("distance-unit", "m|km|mi", "The unit of x and y, or of a matrix",
        one!(distance_unit, |text| must(Unit::parse(text).and_then(Unit::distance), "m, km or mi"))),
    sheets("clock", "12h|24h", "Whether times from 1:00 to 5:59 with no am or pm are in the afternoon, or at night",
        one!(dial, |text| either(text, [("12h", Dial::Twelve), ("24h", Dial::TwentyFour)]))),
    sheets("day-start", "TIME", "Times of day before this belong to the next day", one!(day_start, time_of_day)),
    sheets("date-order", "dmy|mdy", "Which comes first in a date such as 07/01/2030",
        one!(date_order, |text| either(text, [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)]))),
];

fn must<T>(value: Option<T>, be: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("it must be {be}"))
}

fn text(text: &str) -> Result<String, String> {
    Ok(text.into())
}

fn either<T: Copy>(text: &str, [first, second]: [(&str, T); 2]) -> Result<T, String> {
    let chosen = [first, second].into_iter().find(|choice| choice.0 == text).map(|choice| choice.1);
    must(chosen, &format!("{} or {}", first.0, second.0))
}

fn point(text: &str) -> Result<Vec<f64>, String> {
    let number = |word: &str| word.trim().parse::<f64>().ok().filter(|value| value.abs() <= MAGNITUDE);
    must(text.split(',').map(number).collect(), "numbers with commas between, such as 52.09,5.12")
}

fn counts(text: &str) -> Result<Vec<u32>, String> {
    must(text.split(',').map(|word| word.trim().parse().ok()).collect(), "whole numbers with commas between")
}

fn pin(text: &str) -> Result<String, String> {
    must(text.contains('=').then(|| text.into()), "ORDER=VEHICLE")
}

/// Refuses a number that the library's option of this name would.
fn in_range(name: &str, quantity: Option<Quantity>, example: &str) -> Result<Quantity, String> {
    let entry = table::by_name(name);
    let fits = |quantity: &Quantity| match entry {
        Some(entry) => entry.set(&mut Rules::default(), &mut Options::default(), Value::Real(quantity.value)).is_ok(),
        None => quantity.value <= MAGNITUDE,
    };
    let range = entry.map_or("a number from 0 to 1e100", |entry| entry.range);
    must(quantity.filter(fits), &format!("{range}; a unit may follow, as in {example}"))
}

fn capacity(text: &str) -> Result<(Option<String>, Quantity), String> {
    let (header, amount) =
        text.rsplit_once('=').map_or((None, text), |(header, amount)| (Some(header.trim().into()), amount));
    let is_load = |quantity: &Quantity| quantity.unit.is_none_or(|unit| unit.load_symbol().is_some());
    Ok((header, in_range("capacity", Quantity::parse(amount).filter(is_load), "900kg")?))
}

fn speed(text: &str) -> Result<Quantity, String> {
    let speed = Quantity::parse(text).filter(|speed| matches!(speed.unit, None | Some(Unit::Speed(..))));
    in_range("speed", speed, "30km/h")
}

fn set_time_limit(options: &mut ReadOptions, text: &str) -> Result<(), String> {
    let Quantity { value, unit } = in_range("time-limit", Quantity::duration(text), "2min")?;
    let seconds = Value::Real(value * unit.and_then(Unit::time).map_or(1.0, TimeUnit::seconds));
    options.values.extend(table::by_name("time-limit").map(|entry| (entry, seconds)));
    Ok(())
}

fn timeout(text: &str) -> Result<Duration, String> {
    let seconds =
        Quantity::duration(text).map(|it| it.value * it.unit.and_then(Unit::time).map_or(1.0, TimeUnit::seconds));
    let seconds = seconds.filter(|&seconds| seconds > 0.0 && seconds <= 86_400.0);
    must(seconds.map(Duration::from_secs_f64), "above 0 and at most a day; a unit may follow, as in 2min")
}

fn now(text: &str) -> Result<Moment, String> {
    let number = text.parse().ok().filter(|time| (0.0..=MAGNITUDE).contains(time));
    let moment = Moment::parse(text).or(number.map(|time| Moment::Bare(time, None)));
    must(moment, "a time such as 10:30 or 2030-01-07T10:30, or a number from 0 to 1e100")
}

fn time_of_day(text: &str) -> Result<f64, String> {
    match Moment::parse(text) {
        Some(Moment::Clock(seconds, _)) if seconds < 86_400.0 => Ok(seconds),
        _ => must(None, "a time of day, such as 18:00"),
    }
}

fn pair(parts: Option<(&str, &str)>) -> Option<(String, String)> {
    parts.map(|(first, second)| (first.trim().into(), second.trim().into()))
}

fn late(text: &str) -> Result<(String, Quantity), String> {
    let (vehicle, delay) = must(pair(text.rsplit_once('=')), "VEHICLE=TIME, such as van-2=20min")?;
    Ok((vehicle, in_range("late", Quantity::duration(&delay), "20min")?))
}

fn traffic(text: &str) -> Result<([Moment; 2], f64), String> {
    let spelling = "a period and its slowdown, such as 07:00-09:30=1.5";
    let (period, slowdown) = must(text.rsplit_once('='), spelling)?;
    let Some(&[[Some(start), Some(end)]]) = moments::spans(period).as_deref() else { return must(None, spelling) };
    let is_unclear = |moment| matches!(moment, Moment::Clock(..21_600.0, Dial::Either));
    if is_unclear(start) || is_unclear(end) {
        return must(None, "written as 04:00, 16:00 or 4pm, since 4:00 could be either");
    } else if start == end || start.is_bare() != end.is_bare() {
        return must(None, spelling);
    }
    let slowdown =
        slowdown.trim().replace(',', ".").parse().ok().filter(|value| (1.0 / MAGNITUDE..=MAGNITUDE).contains(value));
    Ok(([start, end], must(slowdown, "a slowdown above 0, such as 07:00-09:30=1.5")?))
}

fn column(text: &str) -> Result<NamedColumn, String> {
    let (role, header) = must(text.split_once('='), "ROLE=HEADER, such as demand=Kilos")?;
    let role = role.trim().to_lowercase().replace('-', "_");
    let own = role.strip_prefix("fleet.");
    Ok(NamedColumn { in_fleet: own.is_some(), role: own.unwrap_or(&role).into(), header: header.trim().into() })
}

fn encoding(name: &str) -> Result<&'static Encoding, String> {
    must(Encoding::for_label_no_replacement(name.as_bytes()), "a name such as windows-1252, iso-8859-2 or shift_jis")
}
