//! GeoJSON (RFC 7946): a line for each route, and a point for each depot and client.

use std::io::{self, Write};

use super::json::{Json, or_null, route_fields};
use crate::Solution;
use crate::formats::{Input, JSON_VERSION};

/// Longitude, within 180 of 0, and latitude.
type Position = [f64; 2];

fn position(input: &Input, node: usize) -> Position {
    let [latitude, longitude] = input.degrees(node);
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
pub fn geojson(out: &mut dyn Write, input: &Input, solution: &Solution) -> io::Result<()> {
    let (cost, bound, gap) = (Json(solution.cost), or_null(solution.lower_bound), or_null(solution.gap()));
    write!(out, "{{\"type\": \"FeatureCollection\", \"version\": {JSON_VERSION}, ")?;
    write!(out, "\"cost\": {cost}, \"lower_bound\": {bound}, \"gap\": {gap}, \"features\": [")?;
    let mut separator = "";
    let mut begin = |out: &mut dyn Write, geometry: &str, coordinates: String, kind: &str| {
        write!(out, "{}\n{{\"type\": \"Feature\", ", std::mem::replace(&mut separator, ","))?;
        write!(out, "\"geometry\": {{\"type\": \"{geometry}\", \"coordinates\": {coordinates}}}, ")?;
        write!(out, "\"properties\": {{\"type\": \"{kind}\", ")
    };
    for (index, (route, price)) in solution.routes.iter().zip(solution.prices()).enumerate() {
        let line = |piece: &Vec<Position>| array(piece.iter().copied().map(pair));
        match &pieces(input.stops(route).map(|node| position(input, node)))[..] {
            [whole] => begin(out, "LineString", line(whole), "route")?,
            pieces => begin(out, "MultiLineString", array(pieces.iter().map(line)), "route")?,
        }
        write!(out, "\"route\": {}, ", index + 1)?;
        route_fields(out, input, route, price)?;
        write!(out, "}}}}")?;
    }
    for depot in 0..input.depots() {
        begin(out, "Point", pair(position(input, depot)), "depot")?;
        write!(out, "\"id\": {}}}}}", Json(input.id(depot)))?;
    }
    for (index, route) in solution.routes.iter().enumerate() {
        for (stop, node) in route.clients.iter().map(|&client| input.client_node(client)).enumerate() {
            begin(out, "Point", pair(position(input, node)), "client")?;
            let (id, demand) = (Json(input.id(node)), Json(input.data.demands.get(node).copied().unwrap_or(1.0)));
            write!(out, "\"id\": {id}, \"route\": {}, \"stop\": {}, \"demand\": {demand}}}}}", index + 1, stop + 1)?;
        }
    }
    writeln!(out, "\n]}}")
}
