//! GeoJSON (RFC 7946): a line for each route, and a point for each depot and client.

use std::collections::HashSet;
use std::io::{self, Write};

use super::cell::Cell;
use super::itinerary::{Itinerary, Kind, Row};
use super::json::{Json, or_null, route_fields};
use super::projection::COLOURS;
use super::view::View;
use crate::{Input, JSON_VERSION};

/// Longitude, within 180 of 0, and latitude.
type Position = [f64; 2];

fn position([latitude, longitude]: [f64; 2]) -> Position {
    [if longitude.abs() > 180.0 { longitude - 360f64.copysign(longitude) } else { longitude }, latitude]
}

/// A line in pieces that don't cross the date line, or maps would draw it the long way round.
fn pieces(positions: impl Iterator<Item = Position>) -> Vec<Vec<Position>> {
    let (mut pieces, mut piece) = (Vec::new(), Vec::<Position>::new());
    for to in positions {
        if let Some(&from) = piece.last().filter(|from| (to[0] - from[0]).abs() > 180.0) {
            let edge = 180f64.copysign(from[0]);
            let span = to[0] + 2.0 * edge - from[0];
            let latitude = from[1] + (to[1] - from[1]) * if span == 0.0 { 0.0 } else { (edge - from[0]) / span };
            piece.push([edge, latitude]);
            pieces.push(std::mem::replace(&mut piece, vec![[-edge, latitude]]));
        }
        piece.push(to);
    }
    pieces.push(piece);
    // A node right on the line leaves a piece of no length.
    if pieces.iter().any(|piece| piece.iter().any(|&position| position != piece[0])) {
        pieces.retain(|piece| piece.iter().any(|&position| position != piece[0]));
    }
    pieces
}

fn pair([longitude, latitude]: Position) -> String {
    format!("[{}, {}]", Json(longitude), Json(latitude))
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// The nodes must be [on the globe](Input::is_on_globe).
pub fn geojson(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let (input, bound) = (view.input, view.solution.and_then(|solution| solution.lower_bound));
    let (cost, bound, gap) = (Json(view.cost), or_null(bound), or_null(view.gap()));
    write!(out, "{{\"type\": \"FeatureCollection\", \"version\": {JSON_VERSION}, ")?;
    if let Some(credit) = view.shapes.credit() {
        write!(out, "\"attribution\": {}, ", Json(credit))?;
    }
    write!(out, "\"cost\": {cost}, \"lower_bound\": {bound}, \"gap\": {gap}, \"features\": [")?;
    let mut separator = "";
    let mut begin = |out: &mut dyn Write, geometry: &str, coordinates: String, kind: &str| {
        write!(out, "{}\n{{\"type\": \"Feature\", ", std::mem::replace(&mut separator, ","))?;
        write!(out, "\"geometry\": {{\"type\": \"{geometry}\", \"coordinates\": {coordinates}}}, ")?;
        write!(out, "\"properties\": {{\"type\": \"{kind}\", ")
    };
    for (index, (route, price)) in view.routes.iter().zip(view.prices).enumerate() {
        let line = |piece: &Vec<Position>| array(piece.iter().copied().map(pair));
        let mut places = view.line(index);
        // A line needs two positions, and a vehicle with no depots may have one stop.
        places.extend(places.first().copied().filter(|_| places.len() == 1));
        match &pieces(places.into_iter().map(position))[..] {
            [whole] => begin(out, "LineString", line(whole), "route")?,
            pieces => begin(out, "MultiLineString", array(pieces.iter().map(line)), "route")?,
        }
        write!(out, "\"route\": {}, ", index + 1)?;
        if let Some(vehicle) = view.vehicle(index) {
            write!(out, "\"vehicle\": {}, ", Json(vehicle.as_str()))?;
        }
        route_fields(out, input, route, price)?;
        write!(out, ", \"stroke\": \"{}\"}}}}", COLOURS[index % COLOURS.len()])?;
    }
    let keys = carried_keys(input);
    let end_point = |out: &mut dyn Write, node: usize| {
        let mut cells = keys.iter().zip(input.sheet().carried.row(node));
        cells.try_for_each(|(key, cell)| write!(out, ", {}: {}", Json(key.as_str()), Json(cell)))?;
        write!(out, "}}}}")
    };
    for depot in 0..input.depots() {
        begin(out, "Point", pair(position(input.degrees(depot))), "depot")?;
        write!(out, "\"id\": {}", Json(input.id(depot)))?;
        end_point(out, depot)?;
    }
    let mut order = |out: &mut dyn Write, route: Option<&Itinerary>, row: &Row| {
        let Some(node) = row.node.filter(|_| row.kind.is_order()) else { return Ok(()) };
        begin(out, "Point", pair(position(input.degrees(node))), row.kind.name())?;
        write!(out, "\"id\": {}", Json(input.id(node)))?;
        order_fields(out, view, route, row)?;
        end_point(out, node)
    };
    for route in view.itineraries() {
        route.rows.iter().try_for_each(|row| order(out, Some(&route), row))?;
    }
    view.unserved.iter().try_for_each(|row| order(out, None, row))?;
    writeln!(out, "\n]}}")
}

const ORDER_KEYS: [&str; 15] = [
    "type",
    "id",
    "route",
    "stop",
    "demand",
    "pickup",
    "vehicle",
    "arrival",
    "start",
    "departure",
    "time",
    "window",
    "reason",
    "message",
    "stroke",
];

fn order_fields(out: &mut dyn Write, view: &View<'_>, route: Option<&Itinerary>, row: &Row) -> io::Result<()> {
    let text = |out: &mut dyn Write, key: &str, text: &str| match text {
        "" => Ok(()),
        _ => write!(out, ", \"{key}\": {}", Json(text)),
    };
    if let Some(route) = route {
        write!(out, ", \"route\": {}, \"stop\": {}", route.number, row.number)?;
        text(out, "vehicle", route.vehicle.as_deref().unwrap_or_default())?;
    }
    write!(out, ", \"demand\": {}", Json(row.delivery[0]))?;
    if view.has_pickups {
        write!(out, ", \"pickup\": {}", Json(row.pickup[0]))?;
    }
    if view.is_timed && row.kind != Kind::Unserved {
        let [arrival, start, departure] = [row.arrival, row.start, row.departure].map(Json);
        write!(out, ", \"arrival\": {arrival}, \"start\": {start}, \"departure\": {departure}")?;
        text(out, "time", &view.units.show(&Cell::Moment(row.start).when(view.units.clock.is_some())))?;
    }
    text(out, "window", &view.units.windows(&row.windows, "-"))?;
    let Some((reason, message)) = row.reason.as_deref() else { return Ok(()) };
    text(out, "reason", reason)?;
    text(out, "message", message)
}

/// The headers of the input's other columns. One that is taken gets a prefix.
fn carried_keys(input: &Input) -> Vec<String> {
    let mut taken: HashSet<_> = ORDER_KEYS.map(String::from).into();
    let key = |(header, _): &(String, _)| {
        let mut key = header.clone();
        while !taken.insert(key.clone()) {
            key.insert_str(0, "input_");
        }
        key
    };
    input.sheet().carried.columns.iter().map(key).collect()
}
