//! When each stop is made and what is on board, and why an order is left out.

use crate::error::{Message, Result};
use crate::workspace::Buf;

/// What happens at a stop.
// As a number it is C's value, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VisitKind {
    /// The vehicle leaves its depot.
    Start,
    /// It serves a client.
    Client,
    /// It takes a shipment on board.
    Pickup,
    /// It hands a shipment over.
    Delivery,
    /// It ends one trip at a depot and starts the next.
    Reload,
    /// The driver rests, somewhere on the way to the next stop.
    Break,
    /// It ends at a depot.
    End,
    /// The driver rests from driving, somewhere on the way to the next stop.
    Rest,
    /// It is at the place that was given for it at the time `now`.
    Position,
    /// A vehicle that is out of service hands over a client's goods, or another takes them on board.
    Transfer,
    /// It goes on after a delay, somewhere on the way to the next stop.
    Delay,
}

impl VisitKind {
    /// Its name in results.
    pub fn name(self) -> &'static str {
        ["start", "client", "pickup", "delivery", "reload", "break", "end", "rest", "position", "transfer", "delay"]
            [self as usize]
    }

    /// Whether a client is served there.
    pub fn is_client(self) -> bool {
        matches!(self, Self::Client | Self::Pickup | Self::Delivery)
    }

    /// Whether it falls along a leg, and not at one of its ends.
    pub(super) fn is_pause(self) -> bool {
        matches!(self, Self::Break | Self::Rest)
    }
}

/// One stop. The vehicle waits from `arrival` to `start`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Visit {
    /// What happens there.
    pub kind: VisitKind,
    /// The client, the depot, or the break's rank among those of its vehicle type. A transfer has the client whose
    /// goods change vehicles, a rest its rank on the route, and a position 0.
    pub index: u32,
    /// When the vehicle gets there.
    pub arrival: f64,
    /// When the set-up, or else the service, begins.
    pub start: f64,
    /// When it leaves.
    pub departure: f64,
    /// The time after `start` that is set-up.
    pub setup: f64,
    /// How long after its last window it starts or, in a live plan, after its limit on the ride.
    pub lateness: f64,
    /// The distance driven on the route so far.
    pub distance: f64,
    /// The time spent driving on the route so far.
    pub travel_time: f64,
    /// At a client: the time since its trip left, or since the end of its shipment's pickup. Otherwise 0.
    pub ride_time: f64,
}

impl Visit {
    /// One that takes no time, before anything is driven.
    pub(super) fn at(kind: VisitKind, index: u32, time: f64) -> Self {
        let ([arrival, start, departure], [setup, lateness, distance, travel_time, ride_time]) = ([time; 3], [0.0; 5]);
        Self { kind, index, arrival, start, departure, setup, lateness, distance, travel_time, ride_time }
    }
}

/// The stops of each route. A route with no start or no end has no such stop.
#[derive(Clone, Debug, Default)]
pub struct Timetable {
    visits: Buf<'static, Visit>,
    /// One past each route's last visit.
    ends: Buf<'static, usize>,
    loads: Buf<'static, f64>,
    dimensions: usize,
}

impl Timetable {
    /// The number of routes.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether it has no routes.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The number of load dimensions.
    pub fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// The stops of all the routes, one route after another.
    pub fn visits(&self) -> &[Visit] {
        &self.visits
    }

    /// For each of [`Self::visits`], the load on leaving in each dimension.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// Where a route's stops lie in [`Self::visits`].
    pub fn span(&self, route: usize) -> std::ops::Range<usize> {
        route.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[route]
    }

    /// A route's stops.
    pub fn route(&self, route: usize) -> &[Visit] {
        &self.visits[self.span(route)]
    }

    /// The load on leaving one of a route's stops, in each dimension.
    pub fn load(&self, route: usize, stop: usize) -> &[f64] {
        &self.loads[(self.span(route).start + stop) * self.dimensions..][..self.dimensions]
    }

    /// Becomes empty, with room for this many stops.
    pub(crate) fn reset(&mut self, dimensions: usize, visits: usize) -> Result<()> {
        self.clear();
        self.dimensions = dimensions;
        self.visits.ensure(visits)?;
        self.loads.ensure(visits * dimensions)
    }

    pub(crate) fn clear(&mut self) {
        self.visits.clear();
        self.ends.clear();
        self.loads.clear();
    }

    pub(super) fn visits_mut(&mut self) -> &mut [Visit] {
        &mut self.visits
    }

    pub(super) fn push(&mut self, visit: Visit, load: &[f64]) -> Result<()> {
        self.loads.reserve(load.len())?;
        self.loads.extend_from_slice(load);
        self.visits.try_push(visit)
    }

    pub(super) fn end_route(&mut self) -> Result<()> {
        self.ends.try_push(self.visits.len())
    }
}

/// Why an order is left out. See [`Reason::is_proven`].
// As a number it is C's value, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Reason {
    /// No vehicle has its skills, or is allowed to serve it.
    Skills,
    /// None of those that may serve it can hold it.
    Capacity,
    /// None of those can get there and back within its shift and limits, whatever the order's windows.
    Reach,
    /// None of those can meet its windows.
    Window,
    /// A vehicle could serve it alone, but all such are in use, and no place was found on their routes.
    Fleet,
    /// Serving it would cost more than its prize.
    Prize,
    /// Another order of its group is served.
    Group,
    /// No way to it is as quick as its limit on the ride.
    Ride,
    /// It is in a relation whose orders no vehicle can all serve.
    Relation,
    /// No place was found for it, though nothing proves that it has none.
    NotFound,
    /// The search ended before it was placed: an idle vehicle could serve it.
    Time,
    /// The routes that were checked leave it out, and nothing shows that they must.
    Omitted,
}

impl Reason {
    /// Its name in results.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    /// Whether it is proven that no plan serves the order.
    pub fn is_proven(self) -> bool {
        !self.words().1.is_empty()
    }

    /// Its name and, if it is proven, the cause that a refusal gives.
    pub(super) fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Skills => ("skills", "no vehicle has its skills or may serve it"),
            Self::Capacity => ("capacity", "no vehicle has the capacity for it"),
            Self::Reach => ("reach", "no vehicle can reach it within its shift and its limits"),
            Self::Window => ("window", "no vehicle can meet its window"),
            Self::Fleet => ("fleet", ""),
            Self::Prize => ("prize", ""),
            Self::Group => ("group", ""),
            Self::Ride => ("ride", "no vehicle can keep its limit on the ride"),
            Self::Relation => ("relation", "no vehicle can serve all the orders of its relation"),
            Self::NotFound => ("not-found", ""),
            Self::Time => ("time", ""),
            Self::Omitted => ("omitted", ""),
        }
    }
}

/// A client that no route visits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unserved {
    /// The client.
    pub client: u32,
    /// Why.
    pub reason: Reason,
    /// The same in words, with the amounts.
    pub message: Message,
}
