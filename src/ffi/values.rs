//! The safe API's enums as C's named values.

use super::keys::*;
use super::result_keys::*;
use crate::{Reason, Stop, TourKind, ViolationKind, VisitKind};

pub(super) fn stop_value(stop: Stop) -> i32 {
    match stop {
        Stop::Finished => TOURCUT_STOP_FINISHED,
        Stop::Proven => TOURCUT_STOP_PROVEN,
        Stop::Time => TOURCUT_STOP_TIME,
        Stop::Iterations => TOURCUT_STOP_ITERATIONS,
        Stop::Cancelled => TOURCUT_STOP_CANCELLED,
        Stop::Callback => TOURCUT_STOP_CALLBACK,
    }
}

pub(super) fn tour_value(kind: TourKind) -> i32 {
    match kind {
        TourKind::Hilbert => TOURCUT_TOUR_HILBERT,
        TourKind::Greedy => TOURCUT_TOUR_GREEDY,
        TourKind::Christofides => TOURCUT_TOUR_CHRISTOFIDES,
        TourKind::DoubleTree => TOURCUT_TOUR_DOUBLE_TREE,
        TourKind::Radial => TOURCUT_TOUR_RADIAL,
    }
}

pub(super) fn violation_value(kind: ViolationKind) -> i32 {
    match kind {
        ViolationKind::MissingClient => TOURCUT_VIOLATION_MISSING_CLIENT,
        ViolationKind::RepeatedClient => TOURCUT_VIOLATION_REPEATED_CLIENT,
        ViolationKind::EmptyRoute => TOURCUT_VIOLATION_EMPTY_ROUTE,
        ViolationKind::RouteEnd => TOURCUT_VIOLATION_ROUTE_END,
        ViolationKind::Capacity => TOURCUT_VIOLATION_CAPACITY,
        ViolationKind::Duration => TOURCUT_VIOLATION_DURATION,
        ViolationKind::Stops => TOURCUT_VIOLATION_STOPS,
        ViolationKind::ForbiddenArc => TOURCUT_VIOLATION_FORBIDDEN_ARC,
        ViolationKind::Vehicles => TOURCUT_VIOLATION_VEHICLES,
        ViolationKind::DepotVehicles => TOURCUT_VIOLATION_DEPOT_VEHICLES,
        ViolationKind::Window => TOURCUT_VIOLATION_WINDOW,
        ViolationKind::Shift => TOURCUT_VIOLATION_SHIFT,
        ViolationKind::Distance => TOURCUT_VIOLATION_DISTANCE,
        ViolationKind::TravelTime => TOURCUT_VIOLATION_TRAVEL_TIME,
        ViolationKind::RouteStart => TOURCUT_VIOLATION_ROUTE_START,
        ViolationKind::Skills => TOURCUT_VIOLATION_SKILLS,
        ViolationKind::Pin => TOURCUT_VIOLATION_PIN,
        ViolationKind::Shipment => TOURCUT_VIOLATION_SHIPMENT,
        ViolationKind::Backhaul => TOURCUT_VIOLATION_BACKHAUL,
        ViolationKind::Reload => TOURCUT_VIOLATION_RELOAD,
        ViolationKind::Trips => TOURCUT_VIOLATION_TRIPS,
        ViolationKind::Break => TOURCUT_VIOLATION_BREAK,
        ViolationKind::Group => TOURCUT_VIOLATION_GROUP,
        ViolationKind::RideTime => TOURCUT_VIOLATION_RIDE_TIME,
        ViolationKind::Cargo => TOURCUT_VIOLATION_CARGO,
        ViolationKind::Relation => TOURCUT_VIOLATION_RELATION,
        ViolationKind::Rest => TOURCUT_VIOLATION_REST,
    }
}

pub(super) fn visit_value(kind: VisitKind) -> i32 {
    match kind {
        VisitKind::Start => TOURCUT_VISIT_START,
        VisitKind::Client => TOURCUT_VISIT_CLIENT,
        VisitKind::Pickup => TOURCUT_VISIT_PICKUP,
        VisitKind::Delivery => TOURCUT_VISIT_DELIVERY,
        VisitKind::Reload => TOURCUT_VISIT_RELOAD,
        VisitKind::Break => TOURCUT_VISIT_BREAK,
        VisitKind::End => TOURCUT_VISIT_END,
        VisitKind::Rest => TOURCUT_VISIT_REST,
        VisitKind::Position => TOURCUT_VISIT_POSITION,
        VisitKind::Transfer => TOURCUT_VISIT_TRANSFER,
    }
}

pub(super) fn reason_value(kind: Reason) -> i32 {
    match kind {
        Reason::Skills => TOURCUT_REASON_SKILLS,
        Reason::Capacity => TOURCUT_REASON_CAPACITY,
        Reason::Reach => TOURCUT_REASON_REACH,
        Reason::Window => TOURCUT_REASON_WINDOW,
        Reason::Fleet => TOURCUT_REASON_FLEET,
        Reason::Prize => TOURCUT_REASON_PRIZE,
        Reason::Group => TOURCUT_REASON_GROUP,
        Reason::Ride => TOURCUT_REASON_RIDE,
        Reason::Relation => TOURCUT_REASON_RELATION,
        Reason::NotFound => TOURCUT_REASON_NOT_FOUND,
        Reason::Time => TOURCUT_REASON_TIME,
        Reason::Omitted => TOURCUT_REASON_OMITTED,
    }
}
