//! GeoJSON (RFC 7946): a line for each route, and a point for each depot and client.

use std::collections::HashSet;
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::cell::Cell;
use super::itinerary::{Itinerary, Kind, Row};
use super::projection::COLOURS;
use super::view::View;
use crate::json::Streamed;
use crate::json::object::Entries;
use crate::plan::schema::Route;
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

#[derive(Serialize)]
struct Collection<F> {
    r#type: &'static str,
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notice: Option<&'static str>,
    cost: f64,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    features: F,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature {
    geometry: Geometry,
    properties: Properties,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
}

#[derive(Serialize)]
struct Properties {
    r#type: &'static str,
    #[serde(flatten)]
    route: Option<Box<Route>>,
    #[serde(flatten)]
    others: Entries<Value>,
}

/// The nodes must be [on the globe](Input::is_on_globe).
pub fn geojson(out: &mut dyn Write, view: &View<'_>) -> io::Result<()> {
    let (input, keys) = (view.input, carried_keys(view.input));
    let point = |node: usize, r#type, fields: Vec<(&str, Value)>| {
        let carried = keys.iter().cloned().zip(input.sheet().carried.row(node).map(Value::from));
        let fields = [("id", json!(input.json_id(node)))].into_iter().chain(fields);
        let others = Entries(fields.map(|(key, value)| (key.into(), value)).chain(carried).collect());
        let geometry = Geometry::Point(position(input.degrees(node)));
        Feature { geometry, properties: Properties { r#type, route: None, others } }
    };
    let order = |route: Option<&Itinerary>, row: &Row| {
        Some(point(row.node.filter(|_| row.kind.is_order())?, row.kind.name(), order_fields(view, route, row)))
    };
    let served = |route: Itinerary| route.rows.iter().filter_map(|row| order(Some(&route), row)).collect::<Vec<_>>();
    let features = (0..view.routes.len())
        .map(|index| line(view, index))
        .chain((0..input.depots()).map(|depot| point(depot, "depot", Vec::new())))
        .chain(view.itineraries().flat_map(served))
        .chain(view.unserved.iter().filter_map(|row| order(None, row)));
    let collection = Collection {
        r#type: "FeatureCollection",
        version: JSON_VERSION,
        attribution: view.shapes.credit(),
        notice: super::notices::straight_lines(input),
        cost: view.cost,
        lower_bound: view.solution.and_then(|solution| solution.lower_bound),
        gap: view.gap(),
        features: Streamed::new(features),
    };
    crate::json::write(out, &collection)
}

fn line(view: &View<'_>, index: usize) -> Feature {
    let mut places = view.line(index);
    // A line needs two positions, and a vehicle with no depots may have one stop.
    places.extend(places.first().copied().filter(|_| places.len() == 1));
    let mut pieces = pieces(places.into_iter().map(position));
    let geometry =
        if pieces.len() == 1 { Geometry::LineString(pieces.remove(0)) } else { Geometry::MultiLineString(pieces) };
    let route = super::json::route(view.input, view.routes.route(index), &view.prices[index]);
    let route = Some(Route { vehicle: view.vehicle(index).map(crate::VehicleId::Text), ..route }.into());
    let others = vec![("route".into(), (index + 1).into()), ("stroke".into(), COLOURS[index % COLOURS.len()].into())];
    Feature { geometry, properties: Properties { r#type: "route", route, others: Entries(others) } }
}

const ORDER_KEYS: [&str; 17] = [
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
    "lateness",
    "ride_time",
    "time",
    "window",
    "reason",
    "message",
    "stroke",
];

/// Those that apply to an order.
fn order_fields(view: &View<'_>, route: Option<&Itinerary>, row: &Row) -> Vec<(&'static str, Value)> {
    let is_timed = view.is_timed && row.kind != Kind::Unserved;
    let (time, reason) = (|time: f64| is_timed.then_some(time).into(), row.reason.as_deref());
    let fields = [
        ("route", route.map(|route| route.number).into()),
        ("stop", route.map(|_| row.number).into()),
        ("vehicle", route.and_then(|route| route.vehicle.as_deref()).into()),
        ("demand", row.delivery[0].into()),
        ("pickup", view.has_pickups.then(|| row.pickup[0]).into()),
        ("arrival", time(row.arrival)),
        ("start", time(row.start)),
        ("departure", time(row.departure)),
        ("lateness", (row.late > 0.0).then_some(row.late).into()),
        ("ride_time", row.max_ride.filter(|_| is_timed).map(|_| row.ride).into()),
        ("time", view.units.show(&Cell::Moment(row.start).when(is_timed && view.units.clock.is_some())).into()),
        ("window", view.units.windows(&row.windows, "-").into()),
        ("reason", reason.map(|reason| reason.0).into()),
        ("message", reason.map(|reason| reason.1.as_str()).into()),
    ];
    fields.into_iter().filter(|(_, value): &(_, Value)| !value.is_null() && value != "").collect()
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
