//! JSON for programs. It is streamed, with a line for each route and each stop.

use std::io::{self, Write};

use serde::Serialize;

use super::notices::straight_lines;
use super::{Verdict, stop_name, tour_nodes};
use crate::json::values::Name;
use crate::json::{self, Streamed};
use crate::plan::schema::{self, Stop};
use crate::{Input, JSON_VERSION};
use tourcut::{
    Array, Options, Price, Report, Route, Routes, Solution, Timetable, TourSolution, Unserved, Visit, VisitKind,
};

/// Writes what every file begins with, then its `head`, and then its `body`.
pub(super) fn document(
    out: &mut dyn Write,
    input: &Input,
    head: impl Serialize,
    body: impl Serialize,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a, H, B> {
        version: u32,
        name: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        notice: Option<&'a str>,
        #[serde(flatten)]
        head: H,
        #[serde(flatten)]
        body: B,
    }
    json::write(out, &Document { version: JSON_VERSION, name: input.name(), notice: straight_lines(input), head, body })
}

/// A route, without its vehicle and its stops.
pub(super) fn route(input: &Input, route: Route<'_>, price: &Price) -> schema::Route {
    let depot = |depot: Option<u32>| Some(depot.map(|depot| input.json_id(depot as usize)));
    schema::Route {
        start_depot: depot(route.start()),
        end_depot: depot(route.end_depot),
        clients: Some(route.clients.iter().map(|&client| input.json_id(input.client_node(client))).collect()),
        load: Some(price.load),
        cost: Some(price.cost),
        distance: Some(price.distance),
        duration: Some(price.duration),
        ..schema::Route::default()
    }
}

/// A stop and its times. A pause's id is its number on its route, unless a VROOM file gave it one.
pub(super) fn stop(input: &Input, visit: &Visit, route: Option<Route<'_>>) -> Stop {
    let at = visit.index as usize;
    let break_id = || Some(input.vroom_vehicle(route?)?.breaks.get(at)?.id);
    Stop {
        id: match visit.kind {
            VisitKind::Position | VisitKind::Delay => None,
            VisitKind::Break => Some(Name::Number(break_id().unwrap_or(at as u64 + 1))),
            VisitKind::Rest => Some(Name::Number(at as u64 + 1)),
            VisitKind::Start | VisitKind::Reload | VisitKind::End => Some(input.json_id(at)),
            _ => Some(input.json_id(input.client_node(visit.index))),
        },
        r#type: Some(visit.kind.name()),
        arrival: Some(visit.arrival),
        start: Some(visit.start),
        departure: Some(visit.departure),
        setup: Some(visit.setup).filter(|&time| time != 0.0),
        lateness: Some(visit.lateness).filter(|&time| time != 0.0),
        ride_time: ride_time(input, visit),
        load: None,
    }
}

/// The time on board, where it is of interest: for a shipment, or an order that limits it.
pub(super) fn ride_time(input: &Input, visit: &Visit) -> Option<f64> {
    let is_limited = || input.data.value(Array::MaxRideTime, 0, visit.index as usize).is_finite();
    (visit.kind == VisitKind::Delivery || (visit.kind == VisitKind::Client && is_limited())).then_some(visit.ride_time)
}

/// Why an order is left out, or does not fit.
#[derive(Serialize)]
pub(super) struct Refusal {
    reason: &'static str,
    message: String,
}

impl Refusal {
    pub fn new(input: &Input, unserved: &Unserved) -> Self {
        Self { reason: unserved.reason.name(), message: unserved.message.with_names(input).to_string() }
    }
}

/// The timetable is empty where the problem has only loads to show.
fn plan<'a>(
    input: &'a Input,
    (routes, prices): (&'a Routes<'_>, &'a [Price]),
    timetable: &'a Timetable,
    unserved: &[Unserved],
) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct LeftOut {
        id: Name,
        #[serde(flatten)]
        refusal: Refusal,
    }
    #[derive(Serialize)]
    struct Plan<R> {
        #[serde(skip_serializing_if = "Option::is_none")]
        unserved: Option<Vec<LeftOut>>,
        routes: R,
    }
    let left_out = |order: &Unserved| LeftOut {
        id: input.json_id(input.client_node(order.client)),
        refusal: Refusal::new(input, order),
    };
    let unserved = (!timetable.is_empty() || !unserved.is_empty()).then(|| unserved.iter().map(left_out).collect());
    let route = move |(index, vehicle)| {
        let own = routes.route(index);
        let stop =
            |(rank, visit)| Stop { load: Some(timetable.load(index, rank).to_vec()), ..stop(input, visit, Some(own)) };
        let stops = (index < timetable.len()).then(|| timetable.route(index).iter().enumerate().map(stop).collect());
        schema::Route { vehicle, stops, ..route(input, own, &prices[index]) }
    };
    Plan { unserved, routes: Streamed::new(input.vehicle_names(routes).into_iter().enumerate().map(route)) }
}

/// What `solve` found.
pub fn solution(out: &mut dyn Write, input: &Input, options: &Options, solution: &Solution) -> io::Result<()> {
    #[derive(Serialize)]
    struct Head {
        cost: f64,
        lower_bound: Option<f64>,
        gap: Option<f64>,
        epsilon: f64,
        certified: bool,
        guarantee: Option<f64>,
        method: &'static str,
        tour: Option<&'static str>,
        outer: u64,
        iterations: u64,
        stop: &'static str,
        seconds: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        bound_is_partial: Option<bool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        moved: Option<usize>,
    }
    let head = Head {
        cost: solution.cost,
        lower_bound: solution.lower_bound,
        gap: solution.gap(),
        epsilon: options.epsilon,
        certified: solution.certified,
        guarantee: solution.guarantee,
        method: options.method.name(),
        tour: solution.tour.map(|tour| tour.name()),
        outer: solution.outer as u64,
        iterations: solution.iterations,
        stop: stop_name(solution.stop),
        seconds: solution.seconds,
        bound_is_partial: solution.is_bound_partial.then_some(true),
        moved: (options.now.is_some() || options.move_cost > 0.0).then_some(solution.moved),
    };
    let found = (&solution.routes, solution.prices());
    document(out, input, head, plan(input, found, solution.timetable(), solution.unserved()))
}

/// What `tour` found.
pub fn tour(out: &mut dyn Write, input: &Input, tour: &TourSolution) -> io::Result<()> {
    #[derive(Serialize)]
    struct Tour<O> {
        length: f64,
        lower_bound: Option<f64>,
        gap: Option<f64>,
        certified: bool,
        guarantee: Option<f64>,
        tour: &'static str,
        stop: &'static str,
        seconds: f64,
        order: O,
    }
    let &TourSolution { length, lower_bound, certified, guarantee, seconds, .. } = tour;
    let order = Streamed::new(tour_nodes(input, tour).map(|node| input.json_id(node)));
    let (gap, stop, tour) = (tour.gap(), stop_name(tour.stop), tour.tour.name());
    document(out, input, Tour { length, lower_bound, gap, certified, guarantee, tour, stop, seconds, order }, ())
}

/// What `check` found.
pub fn verdict(out: &mut dyn Write, input: &Input, report: &Report, verdict: &Verdict<'_>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Head<'a> {
        valid: bool,
        cost: f64,
        faults: &'a [String],
    }
    let head = Head { valid: verdict.faults.is_empty(), cost: report.cost, faults: verdict.faults };
    document(out, input, head, plan(input, (verdict.routes, report.prices()), report.timetable(), report.unserved()))
}
