//! The one table of keyed options. It drives validation, the C setters, the command line and the docs.
//!
//! ```
//! use tourcut::table::{self, Value};
//!
//! let (mut rules, mut options) = Default::default();
//! let entry = table::by_name("time-limit").unwrap();
//! entry.set(&mut rules, &mut options, Value::Real(2.5))?;
//! assert_eq!(options.time_limit, Some(2.5));
//! assert!(entry.set(&mut rules, &mut options, Value::Real(-1.0)).is_err());
//! # Ok::<(), tourcut::Error>(())
//! ```

use super::options::{Method, Options};
use crate::bounds::BoundKind;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::geometry::Rounding;
use crate::model::{Balance, Metric, RouteEnds, Rules, limits};
use crate::tour::TourKind;

/// An option's value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A count, or the position of a choice.
    Int(i64),
    /// An amount.
    Real(f64),
    /// No limit, or left to the solver.
    Unset,
}

/// What values an option takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// One of these names, as its position.
    Choice(&'static [&'static str]),
    /// A whole number from the first to the second.
    Int(i64, i64),
    /// A number from the first to the second.
    Real(f64, f64),
}

/// One option.
#[derive(Debug)]
pub struct Entry {
    /// Its key in C. A key never changes its meaning.
    pub key: i32,
    /// Its name, and its flag on the command line.
    pub name: &'static str,
    /// What values it takes.
    pub kind: Kind,
    /// Those values, in words.
    pub range: &'static str,
    /// What it does.
    pub help: &'static str,
    refusal: ErrorKind,
    read: fn(&Rules, &Options) -> Value,
    write: fn(&mut Rules, &mut Options, Value),
}

impl Entry {
    /// The present value.
    pub fn get(&self, rules: &Rules, options: &Options) -> Value {
        (self.read)(rules, options)
    }

    /// The value before any is set.
    pub fn default_value(&self) -> Value {
        self.get(&Rules::default(), &Options::default())
    }

    /// Sets the value, or refuses it and changes nothing. [`Value::Unset`] restores the default.
    pub fn set(&self, rules: &mut Rules, options: &mut Options, value: Value) -> Result<()> {
        self.check(value)?;
        (self.write)(rules, options, if value == Value::Unset { self.default_value() } else { value });
        Ok(())
    }

    fn check(&self, value: Value) -> Result<()> {
        let shown = match (self.kind, value) {
            (_, Value::Unset) => return Ok(()),
            (Kind::Choice(names), Value::Int(value)) if (0..names.len() as i64).contains(&value) => return Ok(()),
            (Kind::Int(low, high), Value::Int(value)) if (low..=high).contains(&value) => return Ok(()),
            (Kind::Real(low, high), Value::Real(value)) if (low..=high).contains(&value) => return Ok(()),
            (Kind::Real(..), Value::Int(value)) => return self.check(Value::Real(value as f64)),
            (_, Value::Int(value)) => Arg::Integer(value),
            (_, Value::Real(value)) => Arg::Number(value),
        };
        Err(Error::new(self.refusal, "{} is {}; it must be {}", [Arg::Text(self.name), shown, Arg::Text(self.range)]))
    }
}

/// The option with this key.
pub fn by_key(key: i32) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.key == key)
}

/// The option with this name.
pub fn by_name(name: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.name == name)
}

/// Checks values that were written straight into the fields.
pub(super) fn validate(rules: &Rules, options: &Options) -> Result<()> {
    ENTRIES.iter().try_for_each(|entry| entry.check(entry.get(rules, options)))
}

/// A field's type, to and from a value that passed its entry's check.
trait Field: Sized {
    fn to_value(self) -> Value;
    fn from_value(value: Value) -> Self;
}

impl<T: Field> Field for Option<T> {
    fn to_value(self) -> Value {
        self.map_or(Value::Unset, T::to_value)
    }

    fn from_value(value: Value) -> Self {
        (value != Value::Unset).then(|| T::from_value(value))
    }
}

impl Field for f64 {
    fn to_value(self) -> Value {
        Value::Real(self)
    }

    fn from_value(value: Value) -> Self {
        if let Value::Real(real) = value { real } else { u64::from_value(value) as f64 }
    }
}

impl Field for u64 {
    fn to_value(self) -> Value {
        Value::Int(self.try_into().unwrap_or(i64::MAX))
    }

    fn from_value(value: Value) -> Self {
        if let Value::Int(int) = value { int as u64 } else { 0 }
    }
}

impl Field for bool {
    fn to_value(self) -> Value {
        Value::Int(self.into())
    }

    fn from_value(value: Value) -> Self {
        value == Value::Int(1)
    }
}

impl Field for usize {
    fn to_value(self) -> Value {
        (self as u64).to_value()
    }

    fn from_value(value: Value) -> Self {
        u64::from_value(value).try_into().unwrap_or(usize::MAX)
    }
}

/// Gives an enum its names. Their order is the order of the values in C, so a new one goes last.
macro_rules! choices {
    ($type:ident: $($variant:ident $name:literal),+) => {
        impl $type {
            const NAMES: &[&str] = &[$($name),+];
            const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name on the command line and in results.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }

        impl Field for $type {
            fn to_value(self) -> Value {
                Self::ALL.iter().position(|&choice| choice == self).to_value()
            }

            fn from_value(value: Value) -> Self {
                Self::ALL[usize::from_value(value)]
            }
        }
    };
}

choices!(Method: Itp "itp", Citp "citp", Search "search", Exact "exact");
choices!(Balance: None "none", Duration "duration", Stops "stops");
choices!(TourKind: Hilbert "hilbert", Greedy "greedy", Christofides "christofides", DoubleTree "double-tree", Radial "radial");
choices!(BoundKind: None "none", Fast "fast", Strong "strong");
choices!(RouteEnds: Own "own", Any "any", Open "open");
choices!(Rounding: None "none", Nearest "nearest", Up "up", Dimacs "dimacs", Down "down");
choices!(Metric: Euclidean "euclidean", GreatCircle "great-circle", Manhattan "manhattan", Maximum "maximum", Att "att", Geo "geo");

macro_rules! entry {
    ($key:literal, $name:literal, $owner:ident.$field:ident, $values:expr, $refusal:ident, $help:literal) => {
        Entry {
            key: $key,
            name: $name,
            kind: $values.0,
            range: $values.1,
            help: $help,
            refusal: ErrorKind::$refusal,
            read: |rules, options| Owners { rules, options }.$owner.$field.to_value(),
            write: |rules, options, value| {
                let owners = Owners { rules, options };
                owners.$owner.$field = Field::from_value(value);
            },
        }
    };
}

struct Owners<R, O> {
    rules: R,
    options: O,
}

type Values = (Kind, &'static str);

const fn one_of(names: &'static [&'static str]) -> Values {
    (Kind::Choice(names), "one of its named choices")
}

/// The names of the choices of an option that is a switch.
pub const SWITCH: &[&str] = &["no", "yes"];

const FROM_0: Values = (Kind::Int(0, i64::MAX), "a whole number, 0 or more");
const FROM_1: Values = (Kind::Int(1, i64::MAX), "a whole number, 1 or more");
const THREADS: Values = (Kind::Int(1, limits::THREADS as i64), "a whole number from 1 to 256");
const NOT_NEGATIVE: Values = (Kind::Real(0.0, f64::INFINITY), "a number, 0 or more");
const POSITIVE: Values = (Kind::Real(f64::MIN_POSITIVE, f64::INFINITY), "a number above 0");
const AMOUNT: Values = (Kind::Real(0.0, limits::MAGNITUDE), "a number from 0 to 1e100");
const RATE: Values = (Kind::Real(1.0 / limits::MAGNITUDE, limits::MAGNITUDE), "a number from 1e-100 to 1e100");

/// Every option. Keys from 1 say how to solve, and keys from 101 are the problem's rules.
#[rustfmt::skip]
pub static ENTRIES: &[Entry] = &[
    entry!(1, "method", options.method, one_of(Method::NAMES), BadValue, "How routes are found"),
    entry!(2, "tour", options.tour, one_of(TourKind::NAMES), BadValue, "The tour that is cut into routes"),
    entry!(3, "tour-epsilon", options.tour_epsilon, NOT_NEGATIVE, BadEpsilon,
        "Improve the tour until it is proven within 1 + this of the shortest, or time runs out"),
    entry!(4, "epsilon", options.epsilon, NOT_NEGATIVE, BadEpsilon,
        "Stop once the cost is proven within 1 + this of optimal; 0 means as good as can be had"),
    entry!(5, "bound", options.bound, one_of(BoundKind::NAMES), BadValue,
        "How hard to work on the lower bound; unset, it is fast, and strong where that is needed or costs little"),
    entry!(6, "outer", options.outer, FROM_0, BadValue,
        "How many of the farthest clients CITP routes exactly; unset, the certificate decides"),
    entry!(7, "time-limit", options.time_limit, NOT_NEGATIVE, BadValue,
        "Wall-clock seconds for the solve, set-up and bound included"),
    entry!(8, "iterations", options.iterations, FROM_0, BadValue,
        "Steps of the search; with no limit of either kind, the problem's size decides"),
    entry!(9, "seed", options.seed, FROM_0, BadValue, "Starts the random numbers"),
    entry!(10, "threads", options.threads, THREADS, BadValue, "Threads of the search"),
    entry!(11, "memory-limit", options.memory_limit, FROM_1, BadValue,
        "The most bytes of working memory, beside the problem and the result"),
    entry!(12, "anytime", options.anytime, one_of(SWITCH), BadValue,
        "Keep the routes good whenever the search is stopped, at some cost to those at its end"),
    entry!(13, "now", options.now, AMOUNT, BadValue,
        "The time of day: what the routes to start from began before it stays, and nothing else starts before it"),
    entry!(14, "move-cost", options.move_cost, AMOUNT, BadValue,
        "What must be saved to move an order off its vehicle in the routes to start from"),
    entry!(15, "balance", options.balance, one_of(Balance::NAMES), BadValue, "What to even out between the routes"),
    entry!(16, "balance-weight", options.balance_weight, RATE, BadValue,
        "What a unit of imbalance counts, as a multiple of what such a unit costs in the plan"),
    entry!(101, "capacity", rules.capacity, POSITIVE, BadCapacity,
        "What a vehicle holds; without demands, the most clients on a route"),
    entry!(102, "route-ends", rules.route_ends, one_of(RouteEnds::NAMES), BadValue,
        "Where a route ends: at its own depot, at any depot, or open at its last client"),
    entry!(103, "metric", rules.metric, one_of(Metric::NAMES), BadValue, "How coordinates give distances"),
    entry!(104, "rounding", rules.rounding, one_of(Rounding::NAMES), BadValue,
        "How distances from coordinates are rounded"),
    entry!(105, "vehicles", rules.vehicles, FROM_1, BadValue, "The most routes in all"),
    entry!(106, "fixed-cost", rules.fixed_cost, AMOUNT, BadValue, "Added to the cost for each vehicle used"),
    entry!(107, "max-duration", rules.max_duration, POSITIVE, BadValue,
        "The longest that a route may take: travel, service and waiting"),
    entry!(108, "max-stops", rules.max_stops, FROM_1, BadValue, "The most clients on a route"),
    entry!(109, "speed", rules.speed, RATE, BadValue, "Distance for each unit of time"),
    entry!(110, "allow-unserved", rules.allow_unserved, one_of(SWITCH), BadValue,
        "Leave out what can't be served; plans rank by the priority served, the stops served, then the cost"),
    entry!(111, "backhauls", rules.backhauls, one_of(SWITCH), BadValue,
        "A trip makes at least one delivery, and all its deliveries before any pickup"),
    entry!(112, "breaks-always-owed", rules.breaks_always_owed, one_of(SWITCH), BadValue,
        "Every route takes all its breaks, even one that ends before a break's window or starts after it"),
];
