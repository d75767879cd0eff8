//! What a check finds: each route's price, and the constraints that are broken.

use crate::error::{Arg, Message};

/// What one route costs, carries and takes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Price {
    /// Its distance plus its vehicle's fixed cost, or what the vehicle's type charges.
    pub cost: f64,
    /// The sum of its arcs' costs.
    pub distance: f64,
    /// The most that it has on board, in the first dimension.
    pub load: f64,
    /// From leaving to returning: travel, service and waiting.
    pub duration: f64,
}

/// The kind of constraint that routes break.
// As a number it is C's value, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ViolationKind {
    /// No route visits a client.
    MissingClient,
    /// A client is visited more than once.
    RepeatedClient,
    /// A route has no clients.
    EmptyRoute,
    /// A route ends where it may not.
    RouteEnd,
    /// A route loads more than the capacity.
    Capacity,
    /// A route takes longer than the limit.
    Duration,
    /// A route has more stops than the limit.
    Stops,
    /// A route uses a forbidden arc.
    ForbiddenArc,
    /// There are more routes than vehicles.
    Vehicles,
    /// More routes leave a depot than it has vehicles.
    DepotVehicles,
    /// A service or a reload starts after its last window.
    Window,
    /// A route leaves or ends too late for its shift or its depot.
    Shift,
    /// A route is longer than the limit.
    Distance,
    /// A route drives for longer than the limit.
    TravelTime,
    /// A route starts where it may not.
    RouteStart,
    /// A vehicle lacks a client's skill, or is not allowed to serve it.
    Skills,
    /// A client is pinned to another vehicle.
    Pin,
    /// A delivery does not follow its pickup on one trip.
    Shipment,
    /// A trip has a backhaul before a delivery, or has no delivery.
    Backhaul,
    /// A vehicle reloads where it may not.
    Reload,
    /// A route has more trips than the limit.
    Trips,
    /// A break is missing, late, or taken with too much on board.
    Break,
    /// Not exactly one order of a group is served.
    Group,
    /// An order is on board for longer than its limit.
    RideTime,
    /// Orders of different cargo share a trip.
    Cargo,
    /// The orders of a relation are on several routes, out of order, or served in part.
    Relation,
    /// A route's times leave no room for the rests that its driving needs.
    Rest,
}

/// One broken constraint.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// Which constraint.
    pub kind: ViolationKind,
    /// The route at fault, where it is one route.
    pub route: Option<usize>,
    /// What is wrong, with the amounts.
    pub message: Message,
}

impl Violation {
    /// The client at fault, where it is one client.
    pub fn client(&self) -> Option<usize> {
        self.message.client()
    }

    /// By how much a limit is passed, where one is: the lateness, the overload, the stops or the vehicles too many.
    pub fn amount(&self) -> Option<f64> {
        let is_lateness = matches!(self.kind, ViolationKind::Window | ViolationKind::Shift | ViolationKind::Break);
        let lateness = self.message.args().find(|arg| is_lateness && matches!(arg, Arg::Duration(_)));
        lateness.and_then(Arg::number).or(self.value().zip(self.limit()).map(|(value, limit)| value - limit))
    }

    /// What passes a limit, where one is passed: the time of a late start, the load, the duration or the count.
    pub fn value(&self) -> Option<f64> {
        self.value_and_limit().map(|pair| pair[0])
    }

    /// That limit: the end of the window, the capacity, or the most that is allowed.
    pub fn limit(&self) -> Option<f64> {
        self.value_and_limit().map(|pair| pair[1])
    }

    fn value_and_limit(&self) -> Option<[f64; 2]> {
        use ViolationKind::*;
        let is_lateness = matches!(self.kind, Window | Shift | Break);
        let args = self.message.args().filter(|arg| self.kind != Rest && (!is_lateness || matches!(arg, Arg::Time(_))));
        let mut numbers = args.filter_map(Arg::number);
        Some([numbers.next()?, numbers.next()?])
    }
}
