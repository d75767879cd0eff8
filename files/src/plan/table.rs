//! Routes as a table with a row for each stop, in a CSV file or a workbook.

use std::collections::HashMap;

use super::resolver::{Draft, Plan, PlanStop, Resolver};
use crate::context::SheetContext;
use crate::error::{Result, fail};
use crate::input::Input;
use crate::lines::Lines;
use crate::number::{self, Range};
use crate::sheet;
use tourcut::HaltKind;

/// The headers of the orders' ids, the surest first.
const IDS: &str = "id orderid order orderno ordernumber stopid jobid job clientid customerid nodeid node client \
    customer reference ref name";

struct Columns {
    route: usize,
    id: usize,
    place: Option<usize>,
    kind: Option<usize>,
    vehicle: Option<usize>,
    /// The arrival, the start and the departure.
    times: [Option<usize>; 3],
}

impl Columns {
    fn of(header: &[&str]) -> Option<Self> {
        let plain = |cell: &&str| cell.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let names: Vec<_> = header.iter().map(plain).collect();
        let find = |wanted: &str| wanted.split(' ').find_map(|wanted| names.iter().position(|name| name == wanted));
        let vehicle = find("vehicle vehicleid");
        Some(Self {
            route: find("route routeid").or(vehicle)?,
            id: find(IDS)?,
            place: find("stop sequence seq position"),
            kind: find("type"),
            vehicle,
            times: ["arrival", "start", "departure"].map(find),
        })
    }
}

struct Stop {
    place: f64,
    line: usize,
    id: String,
    is_break: bool,
    is_reload: bool,
    times: [Option<f64>; 3],
}

/// The rows of one table so far.
#[derive(Default)]
struct Table {
    /// Each route's vehicle and stops.
    routes: Vec<(Option<String>, Vec<Stop>)>,
    numbers: HashMap<String, usize>,
}

impl Table {
    fn push(&mut self, columns: &Columns, line: usize, cells: &[&str], context: &SheetContext) -> Result<()> {
        let cell = |column: Option<usize>| column.and_then(|column| cells.get(column).copied()).unwrap_or("");
        let (route, id) = (cell(Some(columns.route)), cell(Some(columns.id)));
        let is_kind = |name: &str| cell(columns.kind).eq_ignore_ascii_case(name);
        if route.is_empty() && is_kind("unserved") {
            return Ok(());
        } else if route.is_empty() || (id.is_empty() && !is_kind("break")) {
            fail!(line, "the route or the id is missing");
        }
        // A planner may slip a stop in as 2.5 or 2,5.
        let number = |cell: &str| number::parse(&cell.replace(',', "."));
        let place = match cell(columns.place) {
            _ if columns.place.is_none() => 0.0,
            place => Range::Amount.require(number(place), place, "the stop", line)?,
        };
        let time = |cell: &str| match number(cell) {
            Some(time) => {
                (context.clock.is_none() && number::is_matrix_entry(time) && time.is_finite()).then_some(time)
            }
            None => sheet::time_of(cell, context),
        };
        let at = *self.numbers.entry(route.to_owned()).or_insert(self.routes.len());
        self.routes.resize_with(self.routes.len().max(at + 1), Default::default);
        let (vehicle, stops) = &mut self.routes[at];
        // A row that was moved to another route may still name its old vehicle, so the first row decides.
        if !cell(columns.vehicle).is_empty() && (vehicle.is_none() || stops.iter().all(|stop| place < stop.place)) {
            *vehicle = Some(cell(columns.vehicle).into());
        }
        let (is_break, is_reload) = (is_kind("break") && id.is_empty(), is_kind("reload"));
        let times = columns.times.map(|column| time(cell(column)));
        stops.push(Stop { place, line, id: id.into(), is_break, is_reload, times });
        Ok(())
    }
}

pub(super) fn read(lines: Lines<'_>, input: &Input) -> Result<Plan> {
    let mut tables = Vec::<(Option<String>, Columns, Table)>::new();
    let is_header = |cells: &[&str]| Columns::of(cells).is_some();
    sheet::each_row(lines, input.sheet().encoding, &is_header, &mut |sheet, line, cells| {
        match tables.last_mut().filter(|table| table.0.as_deref() == sheet) {
            Some((_, columns, table)) => table.push(columns, line, cells, input.sheet())?,
            None => tables.extend(Columns::of(cells).map(|columns| (sheet.map(Into::into), columns, Table::default()))),
        }
        Ok(())
    })?;
    let is_stops = |name: &Option<String>| name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("stops"));
    if tables.is_empty() {
        fail!(None, "the routes must be JSON, a .sol file, or a CSV or workbook with the columns route and id")
    }
    let (.., table) = tables.swap_remove(tables.iter().position(|table| is_stops(&table.0)).unwrap_or(0));

    let mut resolver = Resolver::new(input);
    for (vehicle, mut stops) in table.routes {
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
