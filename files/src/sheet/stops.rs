//! Routes as a table with a row for each stop.

use std::collections::HashMap;

use super::header::{Header, plain};
use super::moments::Moment;
use super::records::Record;
use super::roles::{self, Role};
use super::settings::Settings;
use super::source::{Part, Source};
use crate::error::{Result, fail};
use crate::input::Input;
use crate::lines::Lines;
use crate::number::{self, Range};
use crate::plan::{Draft, Plan, PlanStop, Resolver};
use tourcut::HaltKind;

struct Columns {
    route: usize,
    id: usize,
    place: Option<usize>,
    kind: Option<usize>,
    vehicle: Option<usize>,
    /// The arrival, the start and the departure.
    times: [Option<usize>; 3],
}

fn columns(header: &Record) -> Option<Columns> {
    let names: Vec<_> = header.cells().map(plain).collect();
    let find = |wanted: &[&str]| wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted));
    let vehicle = find(&["vehicle", "vehicleid"]);
    let route = find(&["route", "routeid"]).or(vehicle)?;
    let place = find(&["stop", "sequence", "seq", "position"]);
    let id = |(column, cell)| match roles::of_order_column(&Header::new(cell)) {
        Some((Role::Id, evidence)) if Some(column) != place => Some((evidence, column)),
        _ => None,
    };
    let times = ["arrival", "start", "departure"].map(|name| find(&[name]));
    Some(Columns {
        route,
        id: header.cells().enumerate().filter_map(id).min()?.1,
        place,
        kind: find(&["type"]),
        vehicle,
        times,
    })
}

fn rate_header(header: &Record, _: &Record) -> usize {
    columns(header).is_some().into()
}

struct Stop {
    place: f64,
    line: usize,
    id: String,
    is_break: bool,
    is_reload: bool,
    times: [Option<f64>; 3],
}

pub(crate) fn read_stops(lines: Lines<'_>, input: &Input) -> Result<Plan> {
    let settings = Settings { encoding: input.sheet().encoding, ..Settings::default() };
    let part = Source::open(lines, &settings)?.into_part(&["stops"], &rate_header)?;
    let origin = part.origin("");
    read(part, input).map_err(|error| origin.place(error))
}

fn read(part: Part<'_>, input: &Input) -> Result<Plan> {
    let (mut records, header) = part.at_header(&rate_header)?;
    let Some((columns, header)) = header.and_then(|header| Some((columns(&header)?, header))) else {
        fail!(None, "the routes must be JSON, a .sol file, or a CSV or workbook with the columns route and id")
    };
    // The results carry the input's other columns, whose text may have any look.
    records.trusted = Some(if columns.kind.is_some() && columns.place.is_some() {
        columns.id..usize::MAX
    } else {
        columns.id..columns.id + 1
    });
    let (mut routes, mut numbers, mut record) =
        (Vec::<(Option<String>, Vec<Stop>)>::new(), HashMap::new(), Record::default());
    while records.next_under(&header, &mut record)? {
        let (line, cell) = (record.line, |column: Option<usize>| column.map_or("", |column| record.cell(column)));
        let (route, id) = (record.cell(columns.route), record.cell(columns.id));
        let is_kind = |name: &str| cell(columns.kind).eq_ignore_ascii_case(name);
        if route.is_empty() && is_kind("unserved") {
            continue;
        } else if route.is_empty() || (id.is_empty() && !is_kind("break")) {
            fail!(line, "the route or the id is missing");
        }
        // A planner may slip a stop in as 2.5 or 2,5.
        let read = |cell: &str| Range::Amount.require(number::parse(&cell.replace(',', ".")), cell, "the stop", line);
        let place = columns.place.map_or(Ok(0.0), |column| read(record.cell(column)))?;
        let time = |cell: &str| match number::parse(&cell.replace(',', ".")) {
            Some(time) => Some(time)
                .filter(|time| input.sheet().clock.is_none() && (0.0..=tourcut::limits::MAGNITUDE).contains(time)),
            None => input.sheet().time_of(Moment::parse(cell)?, 0.0),
        };
        let number = *numbers.entry(route.to_owned()).or_insert(routes.len());
        routes.resize_with(routes.len().max(number + 1), Default::default);
        let (vehicle, stops) = &mut routes[number];
        // A row that was moved to another route may still name its old vehicle, so the first row decides.
        if !cell(columns.vehicle).is_empty() && (vehicle.is_none() || stops.iter().all(|stop| place < stop.place)) {
            *vehicle = Some(cell(columns.vehicle).into());
        }
        let (is_break, is_reload) = (is_kind("break") && id.is_empty(), is_kind("reload"));
        stops.push(Stop {
            place,
            line,
            id: id.into(),
            is_break,
            is_reload,
            times: columns.times.map(|column| time(cell(column))),
        });
    }

    let mut resolver = Resolver::new(input);
    for (vehicle, mut stops) in routes {
        stops.sort_by(|a, b| a.place.total_cmp(&b.place));
        let unguarded = |name: String| {
            name.strip_prefix('\'').filter(|inner| input.find_vehicle(inner).is_some()).map_or(name.clone(), Into::into)
        };
        let vehicle =
            vehicle.filter(|_| !input.data.types.is_empty() || !input.data.depot_fleet.is_empty()).map(unguarded);
        let draft = draft(&stops, &mut resolver, input);
        resolver.push(Draft { vehicle, ..draft })?;
    }
    // Times of day are written to the minute, and others to two decimals.
    resolver.plan.allow_time_slack(input.sheet().clock.map_or(0.01, |clock| 60.0 / clock.unit.seconds()));
    Ok(resolver.plan)
}

fn draft(mut stops: &[Stop], resolver: &mut Resolver<'_>, input: &Input) -> Draft {
    let mut draft = Draft { line: Some(stops[0].line), departure: stops[0].times[0], ..Draft::default() };
    // Times that go backwards are those of rows that were moved.
    let is_timed = input.sheet().is_live && stops.iter().map(|stop| stop.times[1]).is_sorted();
    let depot = |stop: &Stop, resolver: &Resolver<'_>| resolver.known_depot(resolver.without_guard(&stop.id));
    if let Some(start) = depot(&stops[0], resolver) {
        (draft.start, draft.departure, stops) = (Some(Some(start)), stops[0].times[2], &stops[1..]);
    }
    if let Some((last, others)) = stops.split_last()
        && let Some(end) = depot(last, resolver)
    {
        (draft.end, draft.arrival, stops) = (Some(Some(end)), last.times[1].or(last.times[0]), others);
    }
    let may_reload = input.data.types.iter().any(|kind| !kind.reload_depots.is_empty());
    for stop in stops {
        let kind = match depot(stop, resolver).filter(|_| stop.is_reload || may_reload) {
            _ if stop.is_break => Some(PlanStop::Halt(HaltKind::Break)),
            Some(depot) => Some(PlanStop::Halt(HaltKind::Reload(depot))),
            None => resolver.client(resolver.without_guard(&stop.id)).map(PlanStop::Client),
        };
        draft.stops.extend(kind.map(|kind| (kind, stop.times[1].filter(|_| is_timed))));
    }
    draft.departure = draft.departure.filter(|_| is_timed);
    draft
}
