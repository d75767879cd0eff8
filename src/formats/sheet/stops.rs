//! Routes as a table with a row for each stop.

use std::collections::HashMap;

use super::columns::{Role, plain, role_of};
use super::records::{Record, Records, find_header};
use crate::formats::error::{Result, fail};
use crate::formats::input::Input;
use crate::formats::lines::Lines;
use crate::formats::number::{self, Range};
use crate::formats::plan::{Plan, Resolver, usual_end};

/// The columns of the route, the id and, if there is one, the place in the route.
fn columns(header: &Record) -> Option<(usize, usize, Option<usize>)> {
    let names: Vec<_> = header.cells().map(plain).collect();
    let find = |wanted: &[&str]| wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted));
    let route = find(&["route", "routeid", "vehicle", "vehicleid"])?;
    let place = find(&["stop", "sequence", "seq", "position"]);
    let ids =
        (0..names.len()).filter(|&column| Some(column) != place).filter_map(|column| match role_of(&names[column]) {
            Some((Role::Id, rank)) => Some((rank, column)),
            _ => None,
        });
    Some((route, ids.min()?.1, place))
}

struct Stop {
    place: f64,
    line: usize,
    id: String,
}

pub(in crate::formats) fn read_stops(lines: Lines<'_>, input: &Input) -> Result<Plan> {
    let unknown = "the routes must be JSON, a .sol file, or a CSV with the columns route and id";
    let Some(place) = find_header(&lines.head(), |header, _| usize::from(columns(header).is_some())) else {
        fail!(None, "{unknown}")
    };
    let (mut records, header) = Records::at_header(lines, place)?;
    let Some((route, id, place)) = columns(&header) else { fail!(header.line, "{unknown}") };
    records.matched = Some(id);
    let (mut routes, mut numbers, mut record) = (Vec::<Vec<Stop>>::new(), HashMap::new(), Record::default());
    while records.next_under(&header, &mut record)? {
        let line = record.line;
        if record.cell(route).is_empty() || record.cell(id).is_empty() {
            fail!(line, "the route or the id is missing");
        }
        // A planner may slip a stop in as 2.5 or 2,5.
        let read = |cell: &str| Range::Amount.require(number::parse(&cell.replace(',', ".")), cell, "the stop", line);
        let place = place.map_or(Ok(0.0), |column| read(record.cell(column)))?;
        let number = *numbers.entry(record.cell(route).to_owned()).or_insert(routes.len());
        routes.resize_with(routes.len().max(number + 1), Vec::new);
        routes[number].push(Stop { place, line, id: record.cell(id).into() });
    }

    let mut resolver = Resolver::new(input);
    for mut stops in routes {
        stops.sort_by(|a, b| a.place.total_cmp(&b.place));
        let ids: Vec<_> = stops.iter().map(|stop| resolver.without_guard(&stop.id)).collect();
        let mut ids = &ids[..];
        let start = match ids.first().and_then(|id| resolver.known_depot(id)) {
            Some(depot) => {
                ids = &ids[1..];
                depot
            }
            None => resolver.only_depot(Some(stops[0].line))?,
        };
        let end = ids.last().and_then(|id| resolver.known_depot(id));
        let clients: Vec<_> =
            ids[..ids.len() - usize::from(end.is_some())].iter().filter_map(|id| resolver.client(id)).collect();
        resolver.plan.routes.push(start, end.or(usual_end(input, start)), clients)?;
    }
    Ok(resolver.plan)
}
