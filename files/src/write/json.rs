//! JSON for programs. It is streamed, with a line for each route.

use std::fmt::Display;
use std::io::{self, Write};

pub(super) use super::record::{Json, or_null};
use super::record::{Record, lines, list};
use super::{Verdict, stop_name, tour_nodes};
use crate::{Input, JSON_VERSION};
use tourcut::{Options, Price, Report, Route, Routes, Solution, Timetable, TourSolution, Unserved, Visit, VisitKind};

fn begin(out: &mut dyn Write, input: &Input, fields: &[(&str, &dyn Display)]) -> io::Result<()> {
    writeln!(out, "{{\n  \"version\": {JSON_VERSION},\n  \"name\": {},", Json(input.name()))?;
    fields.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))
}

/// A route's fields, without braces.
pub(super) fn route_fields(out: &mut dyn Write, input: &Input, route: Route<'_>, price: &Price) -> io::Result<()> {
    let [start, end] =
        [route.start(), route.end_depot].map(|depot| or_null(depot.map(|depot| input.id(depot as usize))));
    write!(
        out,
        "\"start_depot\": {start}, \"end_depot\": {end}, \"clients\": {}",
        list(route.clients.iter().map(|&client| Json(input.id(input.client_node(client)))))
    )?;
    let [load, cost, distance, duration] = [price.load, price.cost, price.distance, price.duration].map(Json);
    write!(out, ", \"load\": {load}, \"cost\": {cost}, \"distance\": {distance}, \"duration\": {duration}")
}

/// A stop and its times. A break's id is its number on its route, unless a VROOM file gave it one.
pub(super) fn stop(input: &Input, visit: &Visit) -> Record {
    stop_of(input, visit, None)
}

fn stop_of(input: &Input, visit: &Visit, route: Option<Route<'_>>) -> Record {
    let (mut stop, at) = (Record::default(), visit.index as usize);
    let break_id = || {
        let (origin, route) = (input.data.vroom.as_ref()?, route?);
        let vehicles = origin.vehicles.get(route.vehicle_type as usize)?;
        Some(vehicles.get(route.vehicle? as usize).or(vehicles.first())?.breaks.get(at)?.id)
    };
    match visit.kind {
        VisitKind::Break => stop.put("id", break_id().unwrap_or(at as u64 + 1)),
        kind => stop.put("id", Json(input.id(if kind.is_client() { input.client_node(visit.index) } else { at }))),
    };
    stop.put("type", Json(visit.kind.name())).put("arrival", Json(visit.arrival)).put("start", Json(visit.start));
    stop.put("departure", Json(visit.departure)).amount("setup", visit.setup).amount("lateness", visit.lateness);
    stop
}

/// The timetable is empty where the problem has only loads to show.
fn end_with_routes(
    out: &mut dyn Write,
    input: &Input,
    (routes, prices): (&Routes<'_>, &[Price]),
    timetable: &Timetable,
    unserved: &[Unserved],
) -> io::Result<()> {
    if !timetable.is_empty() || !unserved.is_empty() {
        let record = |unserved: &Unserved| {
            let (mut record, message) = (Record::default(), unserved.message.with_names(input).to_string());
            record.put("id", Json(input.id(input.client_node(unserved.client))));
            record.put("reason", Json(unserved.reason.name())).put("message", Json(message.as_str()));
            record
        };
        writeln!(out, "  \"unserved\": {},", lines(unserved.iter().map(record), 2))?;
    }
    write!(out, "  \"routes\": [")?;
    for (index, ((route, price), name)) in routes.iter().zip(prices).zip(input.vehicle_names(routes)).enumerate() {
        write!(out, "{}\n    {{", if index == 0 { "" } else { "," })?;
        name.map_or(Ok(()), |name| write!(out, "\"vehicle\": {}, ", Json(&name)))?;
        route_fields(out, input, route, price)?;
        if index < timetable.len() {
            let stops = timetable.route(index).iter().enumerate().map(|(rank, visit)| {
                let mut stop = stop_of(input, visit, Some(route));
                stop.put("load", Json(timetable.load(index, rank)));
                stop
            });
            write!(out, ", \"stops\": {}", lines(stops, 3))?;
        }
        write!(out, "}}")?;
    }
    writeln!(out, "\n  ]\n}}")
}

/// What `solve` found.
pub fn solution(out: &mut dyn Write, input: &Input, options: &Options, solution: &Solution) -> io::Result<()> {
    let fields: [(&str, &dyn Display); 12] = [
        ("cost", &Json(solution.cost)),
        ("lower_bound", &or_null(solution.lower_bound)),
        ("gap", &or_null(solution.gap())),
        ("epsilon", &Json(options.epsilon)),
        ("certified", &solution.certified),
        ("guarantee", &or_null(solution.guarantee)),
        ("method", &Json(options.method.name())),
        ("tour", &or_null(solution.tour.map(|tour| tour.name()))),
        ("outer", &solution.outer),
        ("iterations", &solution.iterations),
        ("stop", &Json(stop_name(solution.stop))),
        ("seconds", &Json(solution.seconds)),
    ];
    begin(out, input, &fields)?;
    if solution.is_bound_partial {
        writeln!(out, "  \"bound_is_partial\": true,")?;
    }
    if options.now.is_some() || options.move_cost > 0.0 {
        writeln!(out, "  \"moved\": {},", solution.moved)?;
    }
    end_with_routes(out, input, (&solution.routes, solution.prices()), solution.timetable(), solution.unserved())
}

/// What `tour` found.
pub fn tour(out: &mut dyn Write, input: &Input, tour: &TourSolution) -> io::Result<()> {
    let fields: [(&str, &dyn Display); 8] = [
        ("length", &Json(tour.length)),
        ("lower_bound", &or_null(tour.lower_bound)),
        ("gap", &or_null(tour.gap())),
        ("certified", &tour.certified),
        ("guarantee", &or_null(tour.guarantee)),
        ("tour", &Json(tour.tour.name())),
        ("stop", &Json(stop_name(tour.stop))),
        ("seconds", &Json(tour.seconds)),
    ];
    begin(out, input, &fields)?;
    writeln!(out, "  \"order\": {}\n}}", list(tour_nodes(input, tour).map(|node| Json(input.id(node)))))
}

/// What `check` found.
pub fn verdict(out: &mut dyn Write, input: &Input, report: &Report, verdict: &Verdict<'_>) -> io::Result<()> {
    begin(out, input, &[("valid", &verdict.faults.is_empty()), ("cost", &Json(verdict.cost))])?;
    writeln!(out, "  \"faults\": {},", list(verdict.faults.iter().map(|fault| Json(fault.as_str()))))?;
    end_with_routes(out, input, (verdict.routes, verdict.prices), report.timetable(), report.unserved())
}
