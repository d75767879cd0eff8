//! Routes as a table with a row for each stop, in a CSV file or a workbook.

use std::collections::HashMap;

use super::drivers::Drivers;
use super::naming::{self, Signs, letters};
use super::resolver::{Draft, Plan, PlanStop, Resolver, start_of};
use crate::context::SheetContext;
use crate::error::{FileError, Result, fail, quoted};
use crate::input::Input;
use crate::lines::Lines;
use crate::number::{self, Range};
use crate::sheet;
use crate::sort::Sort;
use tourcut::{HaltKind, Terminal};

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
    axes: [Option<usize>; 2],
    distance: Option<usize>,
    signs: Signs,
}

impl Columns {
    fn of(header: &[&str]) -> Option<Self> {
        let names: Vec<_> = header.iter().map(|cell| letters(cell)).collect();
        let find = |wanted: &str| wanted.split(' ').find_map(|wanted| names.iter().position(|name| name == wanted));
        let (vehicle, id, place) = (find("vehicle vehicleid"), find(IDS)?, find("stop sequence seq position"));
        let others = (0..names.len()).filter(|&column| column != id && Some(column) != place);
        // A carried header that was taken has a prefix.
        let headers = others.map(|column| names[column].trim_start_matches("input").into()).collect();
        Some(Self {
            route: find("route routeid").or(vehicle)?,
            id,
            place,
            axes: ["lat x", "lon y"].map(find),
            distance: find("distance"),
            signs: Signs { id_header: names[id].clone(), headers, ..Signs::default() },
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
    /// Its type, if that says more than its id does.
    kind: &'static str,
    times: [Option<f64>; 3],
    point: [Option<f64>; 2],
    /// How far its route has come.
    distance: Option<f64>,
}

/// The rows of one table so far.
#[derive(Default)]
struct Table {
    /// Each route's vehicle and stops.
    routes: Vec<(Option<String>, Vec<Stop>)>,
    numbers: HashMap<String, usize>,
    /// Its first fault, which counts only if this is the table to read.
    fault: Option<FileError>,
}

impl Table {
    fn push(&mut self, columns: &Columns, line: usize, cells: &[&str], context: &SheetContext) -> Result<()> {
        let cell = |column: Option<usize>| column.and_then(|column| cells.get(column).copied()).unwrap_or("");
        let (route, id) = (cell(Some(columns.route)), cell(Some(columns.id)));
        let is_kind = |name: &str| cell(columns.kind).eq_ignore_ascii_case(name);
        let kinds: &[_] = if id.is_empty() { &["break", "rest", "position", "delay"] } else { &["reload", "transfer"] };
        let kind = kinds.iter().copied().find(|kind| is_kind(kind)).unwrap_or("");
        if route.is_empty() && is_kind("unserved") {
            return Ok(());
        } else if route.is_empty() || (id.is_empty() && kind.is_empty()) {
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
        let times = columns.times.map(|column| time(cell(column)));
        let point = columns.axes.map(|column| number(cell(column)));
        stops.push(Stop { place, line, id: id.into(), kind, times, point, distance: number(cell(columns.distance)) });
        Ok(())
    }
}

pub(super) fn read(lines: Lines<'_>, input: &Input) -> Result<Plan> {
    let (mut tables, mut drivers) = (Vec::<(Option<String>, Columns, Table)>::new(), Drivers::default());
    let is_header = |cells: &[&str]| Columns::of(cells).is_some();
    sheet::each_row(lines, input.sheet().encoding, &is_header, &mut |sheet, line, cells| {
        sheet.inspect(|name| drivers.push(name, cells));
        match tables.last_mut().filter(|table| table.0.as_deref() == sheet) {
            Some((_, columns, table)) if table.fault.is_none() => {
                table.fault = table.push(columns, line, cells, input.sheet()).err();
            }
            Some(_) => {}
            None => tables.extend(Columns::of(cells).map(|columns| (sheet.map(Into::into), columns, Table::default()))),
        }
        Ok(())
    })?;
    if tables.is_empty() {
        fail!(None, "the routes must be JSON, a .sol file, or a CSV or workbook with the columns route and id")
    }
    let is_stops = |name: &Option<String>| name.as_ref().is_some_and(|name| name.eq_ignore_ascii_case("stops"));
    let (name, columns, table) = tables.swap_remove(tables.iter().position(|table| is_stops(&table.0)).unwrap_or(0));
    resolve(table, columns.signs, &drivers, input).map_err(|error| match (name, error.line) {
        (Some(name), Some(row)) => FileError::new(None, format!("sheet {}, row {row}: {}", quoted(&name), error.text)),
        _ => error,
    })
}

fn resolve(mut table: Table, mut signs: Signs, drivers: &Drivers, input: &Input) -> Result<Plan> {
    table.fault.take().map_or(Ok(()), Err)?;
    table.routes.iter_mut().for_each(|(_, stops)| stops.order_by(|a, b| a.place.total_cmp(&b.place)));
    signs.distance = table.routes.iter().map(|(_, stops)| stops.last()?.distance).sum();
    let (plan, naming) = naming::choose(input, &signs, &|resolver| read_routes(&table, resolver))?;
    let ids: Vec<_> = table.routes.iter().map(|(_, stops)| stops.iter().map(|stop| &*stop.id).collect()).collect();
    // With no times, nothing shows that rows were moved and numbered anew.
    let may_be_edited = |stops: &[Stop]| is_edited(stops) || stops[0].times == [None; 3];
    drivers.refuse_edits(&ids, table.routes.iter().any(|(_, stops)| may_be_edited(stops)), naming)?;
    Ok(plan)
}

fn read_routes(table: &Table, mut resolver: Resolver<'_>) -> Result<Plan> {
    let input = resolver.input;
    for (vehicle, stops) in &table.routes {
        let unguarded = |name: &String| {
            name.strip_prefix('\'').filter(|inner| input.find_vehicle(inner).is_some()).unwrap_or(name).into()
        };
        let draft = draft(stops, &mut resolver, input);
        resolver.push(Draft { vehicle: vehicle.as_ref().map(unguarded), is_edited: is_edited(stops), ..draft })?;
        stops.iter().filter(|_| !input.data.earlier_ids.is_empty()).for_each(|stop| compare_point(stop, &mut resolver));
    }
    // Times of day are written to the minute, and others to two decimals.
    resolver.plan.claims.time_slack = input.sheet().clock.map_or(0.01, |clock| 60.0 / clock.unit.seconds());
    Ok(resolver.plan)
}

/// Counts whether an order's row has the coordinates of its node. A spreadsheet may have rounded them.
fn compare_point(stop: &Stop, resolver: &mut Resolver<'_>) {
    let client = resolver.index.find(&stop.id).filter(|&node| node >= resolver.input.depots());
    if let (Some([x, y, ..]), [Some(a), Some(b)]) = (client.map(|node| resolver.input.point(node)), stop.point) {
        let (claims, is_near) = (&mut resolver.plan.claims, (x - a).abs().max((y - b).abs()) <= 1e-5);
        *if is_near { &mut claims.right_points } else { &mut claims.wrong_points } += 1;
    }
}

/// Whether a route's rows were moved, added or deleted, by their numbers or their times.
fn is_edited(stops: &[Stop]) -> bool {
    let follows = |pair: &[Stop]| pair[0].line < pair[1].line && [0.0, 1.0].contains(&(pair[1].place - pair[0].place));
    !(stops.windows(2).all(follows) && stops.iter().filter_map(|stop| stop.times[1].or(stop.times[0])).is_sorted())
}

fn draft(mut stops: &[Stop], resolver: &mut Resolver<'_>, input: &Input) -> Draft {
    let mut draft = Draft { line: Some(stops[0].line), ..Draft::default() };
    let depot = |stop: &Stop, resolver: &Resolver<'_>| resolver.known_depot(resolver.without_guard(&stop.id));
    if let Some(start) = depot(&stops[0], resolver) {
        let departure = stops[0].times.into_iter().flatten().last();
        (draft.start, draft.departure, stops) = (Some(Some(start)), departure, &stops[1..]);
    } else if input.data.types.iter().any(|kind| kind.start == Terminal::None) {
        draft.departure = stops[0].times[0];
    }
    if let Some((last, others)) = stops.split_last()
        && let Some(end) = depot(last, resolver)
    {
        (draft.end, draft.arrival, stops) = (Some(Some(end)), start_of([last.times[0], last.times[1]]), others);
    }
    let may_reload = input.data.types.iter().any(|kind| !kind.reload_depots.is_empty());
    for stop in stops {
        let id = resolver.without_guard(&stop.id);
        let found = match (stop.kind, depot(stop, resolver)) {
            ("rest", _) => continue,
            ("break", _) => Some(PlanStop::Halt(HaltKind::Break)),
            ("position", _) => Some(PlanStop::Halt(HaltKind::Position)),
            ("delay", _) => Some(PlanStop::Halt(HaltKind::Delay)),
            ("transfer", _) => resolver.transfer(id),
            (kind, Some(depot)) if kind == "reload" || may_reload => Some(PlanStop::Halt(HaltKind::Reload(depot))),
            _ => resolver.client(id).map(PlanStop::Client),
        };
        draft.add(found, start_of([stop.times[0], stop.times[1]]));
    }
    draft
}
