//! One vehicle's day, stop by stop.

use smallvec::SmallVec;

use super::cell::Loads;
use super::handovers::Handover;
use tourcut::{Price, VisitKind};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Start,
    #[default]
    Client,
    Pickup,
    Delivery,
    Reload,
    Break,
    Rest,
    /// Where the vehicle is at the time `now`.
    Position,
    Delay,
    Transfer,
    End,
    Unserved,
}

impl From<VisitKind> for Kind {
    fn from(kind: VisitKind) -> Self {
        match kind {
            VisitKind::Start => Self::Start,
            VisitKind::Pickup => Self::Pickup,
            VisitKind::Delivery => Self::Delivery,
            VisitKind::Reload => Self::Reload,
            VisitKind::Break => Self::Break,
            VisitKind::Rest => Self::Rest,
            VisitKind::Position => Self::Position,
            VisitKind::Delay => Self::Delay,
            VisitKind::Transfer => Self::Transfer,
            VisitKind::End => Self::End,
            _ => Self::Client,
        }
    }
}

impl Kind {
    /// Its name in CSV and GeoJSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Start | Self::End => "depot",
            Self::Client => "client",
            Self::Pickup => "pickup",
            Self::Delivery => "delivery",
            Self::Reload => "reload",
            Self::Break => "break",
            Self::Rest => "rest",
            Self::Position => "position",
            Self::Delay => "delay",
            Self::Transfer => "transfer",
            Self::Unserved => "unserved",
        }
    }

    pub fn is_order(self) -> bool {
        matches!(self, Self::Client | Self::Pickup | Self::Delivery | Self::Unserved)
    }
}

/// A stop of any kind, or an order that is not served.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub kind: Kind,
    /// Where it is: a node, or a vehicle's own point. A break or a rest is somewhere on the way.
    pub place: Option<usize>,
    /// The same, if that is a node of the input.
    pub node: Option<usize>,
    /// Its place among the route's orders, from 1; 0 if it is no order.
    pub number: usize,
    pub arrival: f64,
    pub start: f64,
    pub departure: f64,
    /// How long after its last window it starts.
    pub late: f64,
    /// The distance from the stop before, and from the route's start.
    pub leg: f64,
    pub distance: f64,
    pub delivery: Loads,
    pub pickup: Loads,
    /// The first dimension of the deliveries so far.
    pub delivered: f64,
    /// The load on leaving.
    pub on_board: Loads,
    /// An end that is not finite is open.
    pub windows: SmallVec<[[f64; 2]; 1]>,
    /// The node at the other end of its shipment.
    pub partner: Option<usize>,
    /// How long its goods were on board, and the most that is allowed.
    pub ride: f64,
    pub max_ride: Option<f64>,
    /// The goods of a transfer.
    pub handover: Option<Box<Handover>>,
    /// Why it is not served: a word for programs, and a sentence.
    pub reason: Option<Box<(&'static str, String)>>,
}

impl Row {
    /// The node that it is for, which for a transfer is not where it is.
    pub fn subject(&self) -> Option<usize> {
        match self.kind {
            Kind::Position | Kind::Transfer => self.handover.as_ref().map(|handover| handover.order),
            _ => self.node,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Itinerary {
    /// The route's number, from 1.
    pub number: usize,
    /// What the input calls its vehicle, if it lists vehicles.
    pub vehicle: Option<String>,
    pub price: Price,
    pub rows: Vec<Row>,
    pub capacity: Loads,
    pub shift: Option<[f64; 2]>,
    pub is_out_of_service: bool,
}

pub(super) fn route_name(vehicle: Option<&str>, number: usize) -> String {
    match vehicle {
        Some(name) if name.bytes().all(|c| c.is_ascii_digit() || c == b'-') => format!("Vehicle {name}"),
        Some(name) => name.into(),
        None => format!("Route {number}"),
    }
}

impl Itinerary {
    /// The vehicle's name, or else the route's.
    pub fn name(&self) -> String {
        route_name(self.vehicle.as_deref(), self.number)
    }

    pub fn orders(&self) -> usize {
        self.rows.iter().filter(|row| row.kind.is_order()).count()
    }

    /// When it sets out and when it is done.
    pub fn hours(&self) -> [f64; 2] {
        [self.rows.first().map_or(0.0, |row| row.start), self.rows.last().map_or(0.0, |row| row.departure)]
    }

    /// The most that is ever on board, in one dimension.
    pub fn peak(&self, dimension: usize) -> f64 {
        // A vehicle with no start has its deliveries on board before its first row.
        let on_arrival = |row: &Row| match (row.delivery.get(dimension), row.pickup.get(dimension)) {
            (Some(delivery), Some(pickup)) => row.on_board[dimension] + delivery - pickup,
            _ => 0.0,
        };
        let first = self.rows.first().map_or(0.0, on_arrival);
        self.rows.iter().filter_map(|row| row.on_board.get(dimension).copied()).fold(first, f64::max)
    }

    /// The dimension that comes nearest to its capacity, and the share of it that is used. `None` if nothing is limited.
    pub fn fullest(&self) -> Option<(usize, f64)> {
        let limited = self.capacity.iter().enumerate().filter(|(_, capacity)| capacity.is_finite() && **capacity > 0.0);
        let shares = limited.map(|(dimension, capacity)| (dimension, self.peak(dimension) / capacity));
        shares.rev().max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
