//! The one table of keyed arrays, which state all of a problem beyond its points, its matrices and its rules.
//!
//! An array is row-major doubles. Clients, depots, vehicle types and breaks are numbered from 0. Times count from any
//! origin, such as midnight or the epoch.
//!
//! ```
//! use tourcut::{Array, Problem};
//!
//! let mut problem = Problem::from_points(1, &[2.0, 5.0], &[0.0])?;
//! problem.set_array(Array::TimeWindow, 0, &[10.0, 12.0, 0.0, 6.0])?;
//! problem.set_array(Array::Capacity, 0, &[4.0, 9.0])?;
//! assert_eq!(problem.vehicle_types(), 2);
//! assert!(problem.set_array(Array::TimeWindow, 0, &[10.0, 9.0, 0.0, 6.0]).is_err());
//! # Ok::<(), tourcut::Error>(())
//! ```

use super::limits::{self, MAGNITUDE};
use crate::error::{Arg, Error, ErrorKind, Result};

/// In [`Array::Start`], [`Array::End`] and [`Array::Group`]: there is none.
pub const NONE: f64 = -1.0;
/// In [`Array::Start`]: any depot. In [`Array::End`]: as the rule `route-ends` says.
pub const ANY: f64 = -2.0;
/// In the arrays that have a rule of their name (capacity, max-duration, max-stops, fixed-cost and speed): this vehicle
/// type follows the rule. No mistyped amount comes near it.
pub const UNSET: f64 = -1e300;

/// What an array has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rows {
    /// Each client.
    Clients,
    /// Each depot.
    Depots,
    /// Each vehicle type. The length of these arrays is the number of types, and they must agree.
    VehicleTypes,
    /// Each row of [`Array::Breaks`].
    Breaks,
    /// Any number of rows, in any order unless the array's help gives one.
    List,
}

/// What the index beside an array's key means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Index {
    /// It must be 0.
    Unused,
    /// A dimension of the load.
    Dimension,
    /// A vehicle type.
    VehicleType,
}

/// What one column of an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// A number from 0 to 1e100.
    Amount,
    /// An amount, or infinity.
    Limit,
    /// The end of a window: a limit that is not below the column before it.
    Latest,
    /// A number from 1e-100 to 1e100.
    Rate,
    /// A whole number from 0, or infinity.
    Count,
    /// A whole number from 0 that means nothing but itself, such as a skill.
    Label,
    /// A label, or [`NONE`].
    OptionalLabel,
    /// A client.
    Client,
    /// A depot.
    Depot,
    /// A depot, [`NONE`] or [`ANY`].
    OptionalDepot,
    /// A vehicle type.
    VehicleType,
    /// A vehicle's number within the type in the column before it.
    Vehicle,
    /// A row of [`Array::Breaks`].
    Break,
    /// A row of the matrices.
    Location,
    /// A set of matrices.
    Profile,
    /// A limit above 0.
    PositiveLimit,
    /// The number of a relation. The numbers need not be consecutive.
    Relation,
    /// A number from -1e100 to 1e100.
    Coordinate,
}

impl Column {
    /// Whether a value from 0 up is a position, which a caller who counts from 1 must shift.
    pub fn is_position(self) -> bool {
        use Column::*;
        matches!(self, Client | Depot | OptionalDepot | VehicleType | Vehicle | Break | Location | Profile | Relation)
    }

    /// What a value must be, if this one is not that.
    fn refusal(self, value: f64) -> Option<&'static str> {
        let amount = (0.0..=MAGNITUDE).contains(&value);
        let whole = (0.0..f64::from(u32::MAX)).contains(&value) && value == f64::from(value as u32);
        let (valid, range) = match self {
            Self::Amount => (amount, "a number from 0 to 1e100"),
            Self::Limit | Self::Latest => (amount || value == f64::INFINITY, "a number from 0 to 1e100, or infinite"),
            Self::Rate => (amount && value >= 1.0 / MAGNITUDE, "a number from 1e-100 to 1e100"),
            Self::PositiveLimit => (amount && value > 0.0 || value == f64::INFINITY, "a number above 0, or infinite"),
            Self::Coordinate => (value.abs() <= MAGNITUDE, "a number from -1e100 to 1e100"),
            Self::Count => (whole || value == f64::INFINITY, "a whole number, 0 or more, or infinite"),
            Self::OptionalLabel => (whole || value == NONE, "a whole number, 0 or more, or -1 for none"),
            Self::OptionalDepot => (whole || value == NONE || value == ANY, "a depot, -1 for none or -2 for any"),
            _ => (whole, "a whole number, 0 or more"),
        };
        (!valid).then_some(range)
    }
}

/// One array.
#[derive(Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The array. As a number it is the key in C, which never changes its meaning.
    pub array: Array,
    /// Its name in messages.
    pub name: &'static str,
    /// What it has a row for.
    pub rows: Rows,
    /// What its index means.
    pub index: Index,
    /// What each row holds.
    pub columns: &'static [Column],
    /// What it says, and what holds without it.
    pub help: &'static str,
}

macro_rules! arrays {
    ($($key:literal $array:ident $name:literal $rows:ident $index:ident [$($column:ident),+] $help:literal)+) => {
        /// The key of an array. [`Array::entry`] has its shape.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Array {
            $(#[doc = $help] $array = $key),+
        }

        /// Every array, by rising key.
        pub static ENTRIES: &[Entry] = &[$(Entry {
            array: Array::$array,
            name: $name,
            rows: Rows::$rows,
            index: Index::$index,
            columns: &[$(Column::$column),+],
            help: $help,
        }),+];
    };
}

arrays! {
    301 Demand "demand" Clients Dimension [Amount]
        "What each client gets, on board from the start of its trip. With no loads at all, each client counts 1"
    302 ServiceTime "service-time" Clients Unused [Amount] "The time spent at each client"
    2202 Pickup "pickup" Clients Dimension [Amount]
        "What each client hands over, on board until the end of the trip or the shipment's delivery"
    2204 SetupTime "setup-time" Clients Unused [Amount]
        "Time spent before the service, unless the stop before was at the same location. The window holds for its start"
    2205 TypeServiceTime "type-service-time" Clients VehicleType [Amount] "The service times for one vehicle type"
    2206 TypeSetupTime "type-setup-time" Clients VehicleType [Amount] "The set-up times for one vehicle type"
    2207 TimeWindow "time-window" Clients Unused [Amount, Latest]
        "The earliest and the latest start of each client's service. A vehicle that is early waits"
    2208 LatenessCost "lateness-cost" Clients Unused [Limit]
        "The cost for each unit of time that a service starts after its last window. Infinite, the default, forbids that"
    2209 ReleaseTime "release-time" Clients Unused [Amount] "The trip that serves the client can't leave before this"
    2210 Prize "prize" Clients Unused [Limit]
        "What it costs to leave each client out. Infinite, the default, means that it must be served"
    2211 Priority "priority" Clients Unused [Label] "Under allow-unserved, plans rank first by the sum of these served"
    2212 Group "group" Clients Unused [OptionalLabel] "Of the orders with one label, exactly one is served"
    2213 ClientLocation "client-location" Clients Unused [Location]
        "Each client's row in the matrices. With this and the depots' rows, many may share one"
    2214 MaxRideTime "max-ride-time" Clients Unused [Limit]
        "The most time on board: from leaving the depot, or from the end of a shipment's pickup, to the start of the delivery. Either half of a shipment may state it"
    2215 Cargo "cargo" Clients Unused [OptionalLabel]
        "Orders with different labels never share a trip. One with none goes with any"
    2251 DepotLocation "depot-location" Depots Unused [Location] "Each depot's row in the matrices"
    2252 DepotWindow "depot-window" Depots Unused [Amount, Latest] "When vehicles may leave, reload and end at each depot"
    2301 Count "count" VehicleTypes Unused [Count] "How many vehicles each type has. By default there is no limit"
    2302 Start "start" VehicleTypes Unused [OptionalDepot]
        "The depot that each type leaves: by default any. With none, a route begins at its first client"
    2303 End "end" VehicleTypes Unused [OptionalDepot]
        "The depot where each type ends: by default as route-ends says. With none, a route ends at its last client"
    2304 Capacity "capacity" VehicleTypes Dimension [Limit]
        "What each type holds. By default, the rule capacity in the first dimension and no limit in the others"
    2305 Shift "shift" VehicleTypes Unused [Amount, Latest] "The earliest departure and the latest return"
    2306 MaxDuration "max-duration" VehicleTypes Unused [Limit]
        "The longest time from leaving to returning, waiting included. By default, the rule of that name"
    2307 MaxDistance "max-distance" VehicleTypes Unused [Limit] "The longest distance"
    2308 MaxTravelTime "max-travel-time" VehicleTypes Unused [Limit] "The longest time spent driving"
    2309 MaxStops "max-stops" VehicleTypes Unused [Count] "The most clients. By default, the rule of that name"
    2310 FixedCost "fixed-cost" VehicleTypes Unused [Amount] "The cost of using a vehicle. By default, the rule of that name"
    2311 DistanceCost "distance-cost" VehicleTypes Unused [Amount]
        "The cost for each unit of distance, or of the profile's cost matrix where it has one. By default 1"
    2312 DurationCost "duration-cost" VehicleTypes Unused [Amount] "The cost for each unit of time from leaving to returning"
    2313 TravelTimeCost "travel-time-cost" VehicleTypes Unused [Amount] "The cost for each unit of time spent driving"
    2314 ServiceTimeCost "service-time-cost" VehicleTypes Unused [Amount]
        "The cost for each unit of time spent on set-up, service, reloads and breaks"
    2315 RegularDuration "regular-duration" VehicleTypes Unused [Limit] "The duration past which time is overtime"
    2316 OvertimeCost "overtime-cost" VehicleTypes Unused [Amount] "The further cost for each unit of overtime"
    2317 Speed "speed" VehicleTypes Unused [Rate]
        "Divides the distances, or the duration matrix where there is one, to give times. By default, the rule of that name"
    2318 Profile "profile" VehicleTypes Unused [Profile] "Which matrices each type drives on. By default the first"
    2319 MaxTrips "max-trips" VehicleTypes Unused [Count] "The most trips on a route: one more than its reloads"
    2320 ReloadTime "reload-time" VehicleTypes Unused [Amount] "The time that a reload takes"
    2321 Rest "rest" VehicleTypes Unused [PositiveLimit, Amount]
        "The most driving without a rest, and the length of that rest. A break at least as long counts as one"
    2401 ClientWindows "client-windows" List Unused [Client, Amount, Latest]
        "A client and a window, for clients that have several. They add to time-window where that is set"
    2402 ClientSkills "client-skills" List Unused [Client, Label] "A client, and a skill that its vehicle must have"
    2403 VehicleSkills "vehicle-skills" List Unused [VehicleType, Label] "A vehicle type, and a skill that it has"
    2404 AllowedTypes "allowed-types" List Unused [Client, VehicleType]
        "A client, and a type that may serve it. A client with no row may be served by any"
    2405 Pins "pins" List Unused [Client, VehicleType, Vehicle] "A client, and the one vehicle that may serve it"
    2406 Shipments "shipments" List Unused [Client, Client]
        "Two clients served in this order on one trip, or not at all. The second gets what the first hands over"
    2407 ReloadDepots "reload-depots" List Unused [VehicleType, Depot] "A vehicle type, and a depot where it may reload"
    2408 Breaks "breaks" List Unused [VehicleType, Amount]
        "A vehicle type, and the length of a break. A route takes those that it owes, in this order, anywhere along a leg"
    2409 BreakWindows "break-windows" List Unused [Break, Amount, Latest]
        "A break, and a window in which it may start. A break with none may start at any time"
    2410 Periods "periods" List Unused [Amount, Rate]
        "When a period of traffic starts, and what it multiplies travel times by. It lasts until the next row's start, which must be later"
    2411 SameVehicle "same-vehicle" List Unused [Relation, Client]
        "A relation, and one of its clients. One route serves all the clients of a relation, or none is served"
    2412 InOrder "in-order" List Unused [Relation, Client]
        "As same-vehicle, and a relation's clients are served in the order of their rows, perhaps with others between"
    2413 Delays "delays" List Unused [VehicleType, Vehicle, Amount]
        "A vehicle, and how much later than planned it goes on from the time now"
    2414 VehicleLocations "vehicle-locations" List Unused [VehicleType, Vehicle, Location]
        "A vehicle, and the row of the matrices where it is at the time now"
    2415 VehiclePoints "vehicle-points" List Unused [VehicleType, Vehicle, Coordinate]
        "A vehicle, and a coordinate of the point where it is at the time now. It has a row for each axis, in order"
    2416 OutOfService "out-of-service" List Unused [VehicleType, Vehicle]
        "A vehicle that goes no further from the time now. Others collect its goods where it stands"
    2451 BreakMaxLoad "break-max-load" Breaks Dimension [Limit] "The most that may be on board during each break"
}

/// The array with this key.
pub fn by_key(key: i32) -> Option<&'static Entry> {
    ENTRIES.binary_search_by_key(&key, |entry| entry.array as i32).ok().map(|found| &ENTRIES[found])
}

/// The array with this name.
pub fn by_name(name: &str) -> Option<&'static Entry> {
    ENTRIES.iter().find(|entry| entry.name == name)
}

impl Array {
    /// Its row of the table.
    pub fn entry(self) -> &'static Entry {
        by_key(self as i32).expect("every array has an entry")
    }

    /// Whether a rule gives its default, so that it takes [`UNSET`].
    pub fn has_rule(self) -> bool {
        matches!(self, Self::Capacity | Self::MaxDuration | Self::MaxStops | Self::FixedCost | Self::Speed)
    }
}

impl Entry {
    /// The two arguments of "client 3" or "row 0".
    pub(super) fn row_name(&self, row: usize) -> (Arg, Arg) {
        match self.rows {
            Rows::Clients => (Arg::Text("client"), Arg::Client(row)),
            Rows::Depots => (Arg::Text("depot"), Arg::Depot(row)),
            Rows::VehicleTypes => (Arg::Text("vehicle type"), Arg::VehicleType(row)),
            Rows::Breaks => (Arg::Text("break"), Arg::Index(row)),
            Rows::List if self.array == Array::Periods => (Arg::Text("period"), Arg::Index(row)),
            Rows::List => (Arg::Text("row"), Arg::Index(row)),
        }
    }

    /// Checks what can be checked without the rest of the problem.
    pub(super) fn check(&self, index: usize, values: &[f64]) -> Result<()> {
        let (name, width) = (Arg::Text(self.name), self.columns.len());
        let indices = match self.index {
            Index::Unused => 1,
            Index::Dimension => limits::LOAD_DIMENSIONS,
            Index::VehicleType => limits::VEHICLE_TYPES,
        };
        if index >= indices {
            let args = [name, Arg::Index(index), Arg::Index(indices - 1)];
            return Err(Error::new(ErrorKind::BadValue, "{} has the index {}; the last is {}", args));
        }
        if !values.len().is_multiple_of(width) {
            let args = [name, Arg::Count(values.len()), Arg::Count(width)];
            return Err(Error::new(ErrorKind::BadSize, "{} has {} numbers, which are no whole rows of {}", args));
        }
        if self.rows == Rows::VehicleTypes {
            limits::at_most(values.len() / width, limits::VEHICLE_TYPES, "vehicle types")?;
        }
        let is_load = matches!(self.array, Array::Demand | Array::Pickup);
        for (row, values) in values.chunks_exact(width).enumerate() {
            let (role, owner) = self.row_name(row);
            for (place, (&column, &value)) in self.columns.iter().zip(values).enumerate() {
                if let Some(range) = column.refusal(value).filter(|_| value != UNSET || !self.array.has_rule()) {
                    let kind = if is_load { ErrorKind::BadDemand } else { ErrorKind::BadValue };
                    let args = [role, owner, Arg::Number(value), name, Arg::Text(range)];
                    return Err(Error::new(kind, "{} {} has {} in {}; it must be {}", args));
                } else if column == Column::Latest && value < values[place - 1] {
                    let args = [role, owner, name, Arg::Number(value), Arg::Number(values[place - 1])];
                    let text = "{} {} has a window in {} that ends at {}, before it starts at {}";
                    return Err(Error::new(ErrorKind::BadValue, text, args));
                }
            }
        }
        if self.array == Array::Periods { check_periods(values.as_chunks().0) } else { Ok(()) }
    }
}

fn check_periods(periods: &[[f64; 2]]) -> Result<()> {
    limits::at_most(periods.len(), limits::PERIODS, "periods")?;
    let Some(before) = periods.windows(2).position(|pair| pair[1][0] <= pair[0][0]) else { return Ok(()) };
    let args = [Arg::Index(before + 1), Arg::Time(periods[before + 1][0]), Arg::Time(periods[before][0])];
    Err(Error::new(ErrorKind::BadValue, "period {} starts at {}, which is not after the one before it, at {}", args))
}
