//! Orders and vehicle types as records: a typed way to set and read a problem's keyed arrays.
//!
//! These allocate as ordinary Rust does. The arrays themselves never abort for want of memory.

use super::arrays::{ANY, Array, ENTRIES, Index, NONE, Rows, UNSET};
use super::problem::Problem;
use crate::error::{Arg, Error, ErrorKind, Result};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

/// What one client asks for. By default: nothing, at any time, and it must be served.
///
/// ```
/// use tourcut::{Order, Problem, VehicleType};
///
/// let mut order = Order::default();
/// (order.demand, order.windows) = (vec![30.0, 0.4], vec![[540.0, 720.0]]);
/// let mut van = VehicleType::default();
/// (van.count, van.capacity) = (Some(2), vec![900.0, 7.0]);
///
/// let mut problem = Problem::from_points(2, &[3.0, 4.0], &[0.0, 0.0])?;
/// problem.set_orders(&[order.clone()])?;
/// problem.set_vehicle_types(&[van])?;
/// assert_eq!(problem.orders(), [order]);
/// # Ok::<(), tourcut::Error>(())
/// ```
///
/// Later releases add fields, so end a literal with `..Order::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Order {
    /// What it gets, in each dimension; empty for nothing. Where no order has a load, each counts 1.
    pub demand: Vec<f64>,
    /// What it hands over, in each dimension; empty for nothing.
    pub pickup: Vec<f64>,
    /// The time spent there.
    pub service_time: f64,
    /// Time spent before the service, unless the stop before was at the same location.
    pub setup_time: f64,
    /// When the service may start; empty for any time.
    pub windows: Vec<[f64; 2]>,
    /// The cost for each unit of time past the last window. With none, the windows are hard.
    pub lateness_cost: Option<f64>,
    /// Its trip can't leave before this.
    pub release_time: f64,
    /// What it costs to leave it out. With none, it must be served. A shipment's two prizes add up.
    pub prize: Option<f64>,
    /// Under `allow_unserved`, plans rank first by the priority served.
    pub priority: u32,
    /// Of the orders with one label, exactly one is served.
    pub group: Option<u32>,
    /// What its vehicle must have.
    pub skills: Vec<u32>,
    /// The vehicle types that may serve it; empty for all.
    pub allowed_types: Vec<u32>,
    /// The one vehicle that may serve it: a type, and a number within the type.
    pub pin: Option<(u32, u32)>,
    /// The client to which its `pickup` goes on the same trip, which makes the two a shipment.
    pub deliver_to: Option<u32>,
    /// The most time on board: from leaving the depot, or from the end of a shipment's pickup, to the start of the
    /// delivery. Either half of a shipment may state it.
    pub max_ride_time: Option<f64>,
    /// Orders with different labels never share a trip. One with none goes with any.
    pub cargo: Option<u32>,
}

/// Where a type's routes start or end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Terminal {
    /// A start at any depot, or an end as [`Rules::route_ends`](crate::Rules::route_ends) says.
    #[default]
    Any,
    /// At the first or the last client.
    None,
    /// At this depot.
    Depot(u32),
}

/// A break that the routes of a type take.
///
/// Later releases add fields, so end a literal with `..Break::default()`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Break {
    /// How long it lasts.
    pub duration: f64,
    /// When it may start; empty for any time.
    pub windows: Vec<[f64; 2]>,
    /// The most that may be on board meanwhile, in each dimension; empty for no limit.
    pub max_load: Vec<f64>,
}

/// A limit on the driving between rests. A break at least as long as the rest counts as one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rest {
    /// The most driving without a rest.
    pub after_driving: f64,
    /// How long the rest lasts.
    pub duration: f64,
}

impl Rest {
    /// A rest of `duration` after at most this much driving.
    pub fn new(after_driving: f64, duration: f64) -> Self {
        Self { after_driving, duration }
    }
}

/// Vehicles that are alike. What is left at `None` or empty is as the problem's [`Rules`](crate::Rules) say, or is not
/// limited. [`Array`] says more on each field.
///
/// Later releases add fields, so end a literal with `..VehicleType::default()`.
#[derive(Clone, Debug, PartialEq)]
pub struct VehicleType {
    /// How many there are.
    pub count: Option<u32>,
    /// Where they start.
    pub start: Terminal,
    /// Where they end.
    pub end: Terminal,
    /// What each holds, in each dimension.
    pub capacity: Vec<f64>,
    /// The earliest departure and the latest return.
    pub shift: Option<[f64; 2]>,
    /// The longest time from leaving to returning.
    pub max_duration: Option<f64>,
    /// The longest distance.
    pub max_distance: Option<f64>,
    /// The longest time spent driving.
    pub max_travel_time: Option<f64>,
    /// The most clients.
    pub max_stops: Option<u32>,
    /// The cost of using one.
    pub fixed_cost: Option<f64>,
    /// The cost for each unit of distance: 1 by default.
    pub distance_cost: f64,
    /// The cost for each unit of time from leaving to returning.
    pub duration_cost: f64,
    /// The cost for each unit of time spent driving.
    pub travel_time_cost: f64,
    /// The cost for each unit of time spent on set-up, service, reloads and breaks.
    pub service_time_cost: f64,
    /// The duration past which time is overtime.
    pub regular_duration: Option<f64>,
    /// The further cost for each unit of overtime.
    pub overtime_cost: f64,
    /// Divides the distances, or the duration matrix, to give times.
    pub speed: Option<f64>,
    /// Which matrices they drive on.
    pub profile: u32,
    /// What they can do.
    pub skills: Vec<u32>,
    /// Their breaks, in order.
    pub breaks: Vec<Break>,
    /// Where they may reload.
    pub reload_depots: Vec<u32>,
    /// The most trips on a route.
    pub max_trips: Option<u32>,
    /// The time that a reload takes.
    pub reload_time: f64,
    /// How long they may drive without a rest.
    pub rest: Option<Rest>,
}

impl Default for VehicleType {
    fn default() -> Self {
        Self {
            count: None,
            start: Terminal::Any,
            end: Terminal::Any,
            capacity: Vec::new(),
            shift: None,
            max_duration: None,
            max_distance: None,
            max_travel_time: None,
            max_stops: None,
            fixed_cost: None,
            distance_cost: 1.0,
            duration_cost: 0.0,
            travel_time_cost: 0.0,
            service_time_cost: 0.0,
            regular_duration: None,
            overtime_cost: 0.0,
            speed: None,
            profile: 0,
            skills: Vec::new(),
            breaks: Vec::new(),
            reload_depots: Vec::new(),
            max_trips: None,
            reload_time: 0.0,
            rest: None,
        }
    }
}

impl Terminal {
    fn to_value(self) -> f64 {
        match self {
            Self::Any => ANY,
            Self::None => NONE,
            Self::Depot(depot) => depot.into(),
        }
    }

    pub(super) fn from_value(value: f64) -> Self {
        match value {
            ANY => Self::Any,
            NONE => Self::None,
            depot => Self::Depot(depot as u32),
        }
    }
}

/// Arrays on their way into a problem, so that none goes in unless all are valid.
#[derive(Default)]
pub(super) struct Batch(pub Vec<(Array, usize, Vec<f64>)>);

impl Batch {
    /// An array that stays unset if no record has a value for it.
    fn column<T>(&mut self, array: Array, records: &[T], default: f64, value: impl Fn(&T) -> Option<f64>) {
        self.indexed(array, 0, records, default, value);
    }

    fn indexed<T>(&mut self, array: Array, index: usize, all: &[T], default: f64, value: impl Fn(&T) -> Option<f64>) {
        if all.iter().any(|record| value(record).is_some()) {
            self.0.push((array, index, all.iter().map(|record| value(record).unwrap_or(default)).collect()));
        }
    }

    /// Rows that each begin with the number of their record.
    fn list<'r, T, const N: usize, R: IntoIterator<Item = [f64; N]>>(
        &mut self,
        array: Array,
        records: &'r [T],
        rows: impl Fn(&'r T) -> R,
    ) {
        let mut values = Vec::new();
        for (owner, record) in records.iter().enumerate() {
            rows(record).into_iter().for_each(|row| values.extend(std::iter::once(owner as f64).chain(row)));
        }
        self.0.push((array, 0, values));
    }

    /// An array for each dimension. Every load that is not empty must have them all.
    fn loads<T>(
        &mut self,
        array: Array,
        records: &[T],
        default: impl Fn(usize) -> f64,
        load: impl Fn(&T) -> &[f64],
    ) -> Result<()> {
        let lengths = || records.iter().map(|record| load(record).len());
        let dimensions = lengths().find(|&len| len > 0).unwrap_or(0);
        if let Some((row, len)) = lengths().enumerate().find(|&(_, len)| len > 0 && len != dimensions) {
            let (role, owner) = array.entry().row_name(row);
            let args = [role, owner, Arg::Count(len), Arg::Text(array.entry().name), Arg::Count(dimensions)];
            return Err(Error::new(ErrorKind::BadSize, "{} {} has {} numbers in {}, where those before have {}", args));
        }
        for index in 0..dimensions {
            self.indexed(array, index, records, default(index), |record| load(record).get(index).copied());
        }
        Ok(())
    }

    /// Unsets the arrays that `replaced` picks, and sets these.
    pub fn store(self, problem: &mut Problem<'_>, replaced: impl Fn(Array) -> bool) -> Result<()> {
        self.0.iter().try_for_each(|(array, index, values)| array.entry().check(*index, values))?;
        for array in ENTRIES.iter().map(|entry| entry.array).filter(|&array| replaced(array)) {
            (0..problem.array_indices(array)).try_for_each(|index| problem.set_array(array, index, &[]))?;
        }
        self.0.iter().try_for_each(|(array, index, values)| problem.set_array(*array, *index, values))
    }
}

fn unless(value: f64, default: f64) -> Option<f64> {
    (value != default).then_some(value)
}

fn labels(labels: &[u32]) -> impl Iterator<Item = [f64; 1]> {
    labels.iter().map(|&label| [label.into()])
}

impl Problem<'_> {
    /// Sets every array that an [`Order`] has a field for, from one order for each client.
    pub fn set_orders(&mut self, orders: &[Order]) -> Result<()> {
        let mut batch = Batch::default();
        batch.loads(Array::Demand, orders, |_| 0.0, |order| &order.demand)?;
        batch.loads(Array::Pickup, orders, |_| 0.0, |order| &order.pickup)?;
        batch.column(Array::ServiceTime, orders, 0.0, |order| unless(order.service_time, 0.0));
        batch.column(Array::SetupTime, orders, 0.0, |order| unless(order.setup_time, 0.0));
        batch.column(Array::LatenessCost, orders, f64::INFINITY, |order| order.lateness_cost);
        batch.column(Array::ReleaseTime, orders, 0.0, |order| unless(order.release_time, 0.0));
        batch.column(Array::Prize, orders, f64::INFINITY, |order| order.prize);
        batch.column(Array::Priority, orders, 0.0, |order| unless(order.priority.into(), 0.0));
        batch.column(Array::Group, orders, NONE, |order| order.group.map(f64::from));
        batch.column(Array::MaxRideTime, orders, f64::INFINITY, |order| order.max_ride_time);
        batch.column(Array::Cargo, orders, NONE, |order| order.cargo.map(f64::from));
        // Checked by client, so that a message names the order and not a row of the list.
        for rank in 0..orders.iter().map(|order| order.windows.len()).max().unwrap_or(0) {
            let windows: Vec<f64> =
                orders.iter().flat_map(|order| *order.windows.get(rank).unwrap_or(&ALWAYS)).collect();
            Array::TimeWindow.entry().check(0, &windows)?;
            if rank == 0 {
                batch.0.push((Array::TimeWindow, 0, windows));
            }
        }
        batch.list(Array::ClientWindows, orders, |order| order.windows.iter().skip(1).copied());
        batch.list(Array::ClientSkills, orders, |order| labels(&order.skills));
        batch.list(Array::AllowedTypes, orders, |order| labels(&order.allowed_types));
        batch.list(Array::Pins, orders, |order| order.pin.map(|(kind, vehicle)| [kind.into(), vehicle.into()]));
        batch.list(Array::Shipments, orders, |order| order.deliver_to.map(|client| [client.into()]));
        batch.store(self, |array| {
            let entry = array.entry();
            entry.rows == Rows::Clients && entry.index != Index::VehicleType && array != Array::ClientLocation
        })
    }

    /// Sets every array that a [`VehicleType`] has a field for. With no types, the rules describe the only one.
    pub fn set_vehicle_types(&mut self, types: &[VehicleType]) -> Result<()> {
        let (mut batch, no_limit) = (Batch::default(), f64::INFINITY);
        let count = |count: Option<u32>| count.map(f64::from);
        batch.column(Array::Count, types, no_limit, |kind| count(kind.count).or(Some(no_limit)));
        batch.column(Array::Start, types, ANY, |kind| unless(kind.start.to_value(), ANY));
        batch.column(Array::End, types, ANY, |kind| unless(kind.end.to_value(), ANY));
        let capacity = |dimension| if dimension == 0 { UNSET } else { no_limit };
        batch.loads(Array::Capacity, types, capacity, |kind| &kind.capacity)?;
        if types.iter().any(|kind| kind.shift.is_some()) {
            batch.0.push((Array::Shift, 0, types.iter().flat_map(|kind| kind.shift.unwrap_or(ALWAYS)).collect()));
        }
        batch.column(Array::MaxDuration, types, UNSET, |kind| kind.max_duration);
        batch.column(Array::MaxDistance, types, no_limit, |kind| kind.max_distance);
        batch.column(Array::MaxTravelTime, types, no_limit, |kind| kind.max_travel_time);
        batch.column(Array::MaxStops, types, UNSET, |kind| count(kind.max_stops));
        batch.column(Array::FixedCost, types, UNSET, |kind| kind.fixed_cost);
        batch.column(Array::DistanceCost, types, 1.0, |kind| unless(kind.distance_cost, 1.0));
        batch.column(Array::DurationCost, types, 0.0, |kind| unless(kind.duration_cost, 0.0));
        batch.column(Array::TravelTimeCost, types, 0.0, |kind| unless(kind.travel_time_cost, 0.0));
        batch.column(Array::ServiceTimeCost, types, 0.0, |kind| unless(kind.service_time_cost, 0.0));
        batch.column(Array::RegularDuration, types, no_limit, |kind| kind.regular_duration);
        batch.column(Array::OvertimeCost, types, 0.0, |kind| unless(kind.overtime_cost, 0.0));
        batch.column(Array::Speed, types, UNSET, |kind| kind.speed);
        batch.column(Array::Profile, types, 0.0, |kind| unless(kind.profile.into(), 0.0));
        batch.column(Array::MaxTrips, types, no_limit, |kind| count(kind.max_trips));
        batch.column(Array::ReloadTime, types, 0.0, |kind| unless(kind.reload_time, 0.0));
        if types.iter().any(|kind| kind.rest.is_some()) {
            let row =
                |kind: &VehicleType| kind.rest.map_or([no_limit, 0.0], |rest| [rest.after_driving, rest.duration]);
            batch.0.push((Array::Rest, 0, types.iter().flat_map(row).collect()));
        }
        batch.list(Array::VehicleSkills, types, |kind| labels(&kind.skills));
        batch.list(Array::ReloadDepots, types, |kind| labels(&kind.reload_depots));
        batch.list(Array::Breaks, types, |kind| kind.breaks.iter().map(|rest| [rest.duration]));
        let breaks: Vec<&Break> = types.iter().flat_map(|kind| &kind.breaks).collect();
        batch.list(Array::BreakWindows, &breaks, |rest| rest.windows.iter().copied());
        batch.loads(Array::BreakMaxLoad, &breaks, |_| no_limit, |rest| &rest.max_load)?;
        batch.store(self, |array| matches!(array.entry().rows, Rows::VehicleTypes | Rows::Breaks))
    }

    /// Each client's order, from the arrays. Rows that name an unknown client are passed over.
    pub fn orders(&self) -> Vec<Order> {
        let order = |client: usize| {
            let (value, load) = (|array| self.value(array, 0, client), |array| self.load(array, client));
            let label = |array| value(array).filter(|&label| label != NONE).map(|label| label as u32);
            let window = self.rows::<2>(Array::TimeWindow).get(client).copied();
            Order {
                demand: load(Array::Demand),
                pickup: load(Array::Pickup),
                service_time: value(Array::ServiceTime).unwrap_or(0.0),
                setup_time: value(Array::SetupTime).unwrap_or(0.0),
                windows: window.into_iter().collect(),
                lateness_cost: value(Array::LatenessCost).filter(|cost| cost.is_finite()),
                release_time: value(Array::ReleaseTime).unwrap_or(0.0),
                prize: value(Array::Prize).filter(|prize| prize.is_finite()),
                priority: value(Array::Priority).unwrap_or(0.0) as u32,
                group: label(Array::Group),
                max_ride_time: value(Array::MaxRideTime).filter(|limit| limit.is_finite()),
                cargo: label(Array::Cargo),
                ..Order::default()
            }
        };
        let mut orders: Vec<Order> = (0..self.clients()).map(order).collect();
        self.distribute(Array::ClientWindows, &mut orders, |order, row| order.windows.push([row[0], row[1]]));
        self.distribute(Array::ClientSkills, &mut orders, |order, row| order.skills.push(row[0] as u32));
        self.distribute(Array::AllowedTypes, &mut orders, |order, row| order.allowed_types.push(row[0] as u32));
        self.distribute(Array::Pins, &mut orders, |order, row| order.pin = Some((row[0] as u32, row[1] as u32)));
        self.distribute(Array::Shipments, &mut orders, |order, row| order.deliver_to = Some(row[0] as u32));
        orders.iter_mut().filter(|order| order.windows.contains(&ALWAYS)).for_each(|order| order.windows.clear());
        orders
    }

    /// Each vehicle type, from the arrays; empty where the rules describe the only one.
    pub fn types(&self) -> Vec<VehicleType> {
        let kind = |row: usize| {
            let value = |array| self.value(array, 0, row);
            let limit = |array| value(array).filter(|limit| limit.is_finite());
            let count = |array| limit(array).map(|count| count as u32);
            let amount = |array| value(array).unwrap_or(0.0);
            let rest = self.rows::<2>(Array::Rest).get(row).filter(|rest| rest[0].is_finite());
            VehicleType {
                rest: rest.map(|rest| Rest::new(rest[0], rest[1])),
                count: count(Array::Count),
                start: Terminal::from_value(value(Array::Start).unwrap_or(ANY)),
                end: Terminal::from_value(value(Array::End).unwrap_or(ANY)),
                capacity: self.load(Array::Capacity, row),
                shift: self.rows::<2>(Array::Shift).get(row).copied().filter(|&shift| shift != ALWAYS),
                max_duration: value(Array::MaxDuration).filter(|&limit| limit != self.rules.max_duration),
                max_distance: limit(Array::MaxDistance),
                max_travel_time: limit(Array::MaxTravelTime),
                max_stops: count(Array::MaxStops),
                fixed_cost: value(Array::FixedCost),
                distance_cost: value(Array::DistanceCost).unwrap_or(1.0),
                duration_cost: amount(Array::DurationCost),
                travel_time_cost: amount(Array::TravelTimeCost),
                service_time_cost: amount(Array::ServiceTimeCost),
                regular_duration: limit(Array::RegularDuration),
                overtime_cost: amount(Array::OvertimeCost),
                speed: value(Array::Speed),
                profile: amount(Array::Profile) as u32,
                max_trips: count(Array::MaxTrips),
                reload_time: amount(Array::ReloadTime),
                ..VehicleType::default()
            }
        };
        let lists = [Array::VehicleSkills, Array::ReloadDepots, Array::Breaks];
        let implied = lists.iter().any(|&array| !self.array(array, 0).is_empty());
        let mut types: Vec<VehicleType> = (0..self.vehicle_types().max(implied.into())).map(kind).collect();
        self.distribute(Array::VehicleSkills, &mut types, |kind, row| kind.skills.push(row[0] as u32));
        self.distribute(Array::ReloadDepots, &mut types, |kind, row| kind.reload_depots.push(row[0] as u32));
        let rest = |(row, &[_, duration]): (usize, &[f64; 2])| Break {
            duration,
            windows: Vec::new(),
            max_load: self.load(Array::BreakMaxLoad, row),
        };
        let mut breaks: Vec<Break> = self.rows(Array::Breaks).iter().enumerate().map(rest).collect();
        self.distribute(Array::BreakWindows, &mut breaks, |rest, row| rest.windows.push([row[0], row[1]]));
        for (rest, row) in breaks.into_iter().zip(self.rows::<2>(Array::Breaks)) {
            types.get_mut(row[0] as usize).into_iter().for_each(|kind| kind.breaks.push(rest.clone()));
        }
        types
    }

    /// A row's amount in each dimension.
    fn load(&self, array: Array, row: usize) -> Vec<f64> {
        let default = |dimension: usize| match array {
            Array::Capacity if dimension == 0 => self.rules.capacity,
            Array::Capacity | Array::BreakMaxLoad => f64::INFINITY,
            _ => 0.0,
        };
        (0..self.array_indices(array)).map(|index| self.value(array, index, row).unwrap_or(default(index))).collect()
    }

    /// Gives each row of a list, without its first column, to the record that this column names.
    fn distribute<T>(&self, array: Array, records: &mut [T], add: impl Fn(&mut T, &[f64])) {
        for row in self.array(array, 0).chunks_exact(array.entry().columns.len()) {
            records.get_mut(row[0] as usize).into_iter().for_each(|record| add(record, &row[1..]));
        }
    }
}
