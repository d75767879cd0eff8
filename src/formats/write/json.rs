//! JSON for programs. It is streamed, with a line for each route.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use super::{Exact, Verdict, stop_name, tour_nodes};
use crate::formats::ids::Id;
use crate::formats::{Input, JSON_VERSION};
use crate::{Options, Price, Route, Routes, Solution, TourSolution};

/// Shows a value as JSON.
pub(super) struct Json<T>(pub T);

impl Display for Json<f64> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.is_finite() { Exact(self.0).fmt(f) } else { f.write_str("null") }
    }
}

impl Display for Json<&str> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        serde_json::Value::from(self.0).fmt(f)
    }
}

impl Display for Json<Id<'_>> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Id::Number(number) => number.fmt(f),
            Id::Text(text) => Json(text).fmt(f),
        }
    }
}

/// Shows a value, or null.
pub(super) fn or_null<T>(value: Option<T>) -> String
where
    Json<T>: Display,
{
    value.map_or_else(|| "null".into(), |value| Json(value).to_string())
}

fn begin(out: &mut dyn Write, input: &Input, fields: &[(&str, &dyn Display)]) -> io::Result<()> {
    writeln!(out, "{{\n  \"version\": {JSON_VERSION},\n  \"name\": {},", Json(input.name()))?;
    fields.iter().try_for_each(|(key, value)| writeln!(out, "  \"{key}\": {value},"))
}

fn list(out: &mut dyn Write, items: impl Iterator<Item = impl Display>) -> io::Result<()> {
    write!(out, "[")?;
    items.enumerate().try_for_each(|(i, item)| write!(out, "{}{item}", if i == 0 { "" } else { ", " }))?;
    write!(out, "]")
}

/// A route's fields, without braces.
pub(super) fn route_fields(out: &mut dyn Write, input: &Input, route: Route<'_>, price: &Price) -> io::Result<()> {
    let (start, end) = (input.id(route.start_depot as usize), route.end_depot.map(|depot| input.id(depot as usize)));
    write!(out, "\"start_depot\": {}, \"end_depot\": {}, \"clients\": ", Json(start), or_null(end))?;
    list(out, route.clients.iter().map(|&client| Json(input.id(input.client_node(client)))))?;
    let [load, cost, distance, duration] = [price.load, price.cost, price.distance, price.duration].map(Json);
    write!(out, ", \"load\": {load}, \"cost\": {cost}, \"distance\": {distance}, \"duration\": {duration}")
}

fn end_with_routes(out: &mut dyn Write, input: &Input, routes: &Routes<'_>, prices: &[Price]) -> io::Result<()> {
    write!(out, "  \"routes\": [")?;
    for (index, (route, price)) in routes.iter().zip(prices).enumerate() {
        write!(out, "{}\n    {{", if index == 0 { "" } else { "," })?;
        route_fields(out, input, route, price)?;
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
    end_with_routes(out, input, &solution.routes, solution.prices())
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
    write!(out, "  \"order\": ")?;
    list(out, tour_nodes(input, tour).map(|node| Json(input.id(node))))?;
    writeln!(out, "\n}}")
}

/// What `check` found.
pub fn verdict(out: &mut dyn Write, input: &Input, verdict: &Verdict<'_>) -> io::Result<()> {
    begin(out, input, &[("valid", &verdict.faults.is_empty()), ("cost", &Json(verdict.cost))])?;
    write!(out, "  \"faults\": ")?;
    list(out, verdict.faults.iter().map(|fault| Json(fault.as_str())))?;
    writeln!(out, ",")?;
    end_with_routes(out, input, verdict.routes, verdict.prices)
}
