//! From columns to roles: by `--column`, by a header with one meaning, or by cells that have one reading.
//!
//! A column's role rests on its own header and cells. What is left over is for `unsettled` to judge.

use super::header::{Header, lists};
use super::numbers::is_number;
use super::roles::{self, Role};
use super::table::{Column, Table};
use super::words::{self, Kind, LIMITS, PICKUPS, is_figure, names_load, window_part};
use crate::error::{FileError, Result, quoted};
use crate::moments::{self, Moment, is_date, is_time, is_window};
use crate::options::{NamedColumn, ReadOptions};
use crate::records::Record;
use crate::sort::Sort;
use crate::units::Unit;

/// Times under these words are no window: they say when nobody is there, or what has happened.
const NO_WINDOW: &str = "closed closure lunch break avoid except unavailable blocked eta actual planned delivered no";

/// The role that has this header as its name or as another.
fn by_header(column: &Column, in_fleet: bool) -> Option<Role> {
    let find = |name: &str| {
        let is_it = |entry: &&roles::Entry| {
            let is_name = entry.name.replace('_', "") == name && !lists(entry.hints, name);
            is_name || lists(entry.headers, name) || (lists(entry.of_figures, name) && column.mostly(holds_figure))
        };
        roles::entries(in_fleet).iter().find(is_it).map(|entry| entry.role)
    };
    // A unit or a number may be added, as in "late_cost_per_min" and "window 2".
    let takes_more = |role: &Role| !matches!(role, Role::Id | Role::Axis(_) | Role::Type | Role::Count);
    find(&column.header.name).or_else(|| find(&column.header.stem("per")).filter(takes_more))
}

fn holds_figure(cell: &str) -> bool {
    is_figure(cell) || Moment::parse(cell).is_some() || is_window(cell)
}

/// The role of a column of times, where its cells or its words leave one reading.
fn of_times(column: &Column) -> Option<Role> {
    let header = &column.header;
    let is_plain = words::is_about_windows(header);
    if header.has(NO_WINDOW) || (header.has("not") && !header.has("before after")) {
        return None;
    } else if column.mostly(if is_plain && header.has("slot slots window windows tw hours") {
        holds_span
    } else {
        is_window
    }) {
        return Some(Role::Window);
    }
    // Under "from" alone, 1400 may as well be a house number.
    let says_time = header.words.len() > 1 && !header.has("from to") || header.has("time window tw open");
    let holds_times = column.mostly(is_time) || (says_time && column.mostly(|cell| Moment::parse(cell).is_some()));
    window_part(header).filter(|_| is_plain && holds_times)
}

fn holds_span(cell: &str) -> bool {
    cell.len() < 400 && Moment::parse(cell).is_none() && moments::spans(cell).is_some()
}

fn of_order(column: &Column) -> Option<Role> {
    let header = &column.header;
    let numbered =
        ["x", "coord", "dim"].iter().find_map(|prefix| header.name.strip_prefix(prefix)?.parse::<u16>().ok());
    let is_timed = header.unit.and_then(Unit::time).is_some();
    let all_kinds = || column.stated().take(200).map(|(_, cell)| words::kind(cell)).collect::<Option<Vec<_>>>();
    let role = numbered.map(|number| Role::NumberedAxis(number.into())).or_else(|| by_header(column, false));
    let role = role.or_else(|| match () {
        () if column.mostly(|cell| words::degrees(cell).is_some()) => Some(Role::LatLon),
        () if header.has("lat latitude") => Some(Role::Latitude),
        () if header.has("lon lng longitude") => Some(Role::Longitude),
        () if header.name == "depot" => column
            .stated()
            .all(|(_, cell)| words::yes_or_no(cell).is_some() || cell.eq_ignore_ascii_case("depot"))
            .then_some(Role::IsDepot),
        () if names_load(header) && !header.has(LIMITS) && column.mostly(is_figure) => {
            Some(if header.has(PICKUPS) { Role::Pickup } else { Role::Demand })
        }
        () if words::is_label(header) || words::id_rank(header).is_some() => None,
        () if header.has("service dwell unload unloading") && is_timed && window_part(header).is_none() => {
            Some(Role::ServiceTime)
        }
        () if all_kinds().is_some_and(|kinds| {
            kinds.contains(&Kind::Delivery) && kinds.iter().any(|&kind| kind != Kind::Delivery)
        }) =>
        {
            Some(Role::Type)
        }
        () => of_times(column),
    })?;
    match role {
        Role::WindowStart | Role::WindowEnd if column.mostly(holds_span) => Some(Role::Window),
        Role::ServiceTime if column.mostly(is_window) => Some(Role::Window),
        // A date alone may be the day of the delivery, or an invoice's.
        Role::WindowStart | Role::WindowEnd if column.stated().all(|(_, cell)| is_date(cell)) => None,
        // Numbers may be a load.
        Role::Cargo if column.mostly(is_figure) => None,
        _ => Some(role),
    }
}

fn of_vehicle(column: &Column) -> Option<Role> {
    let header = &column.header;
    let (is_timed, is_distance) =
        (header.unit.and_then(Unit::time).is_some(), header.unit.and_then(Unit::distance).is_some());
    let is_cost = header.has("cost costs rate price eur usd gbp") || header.text.contains(['€', '$', '£']);
    let is_rate = is_cost || header.stem("") == "per";
    let role = match header.stem("").as_str() {
        _ if is_rate && header.has("overtime") => Some(Role::OvertimeCost),
        _ if is_rate && header.has("waiting wait idle service fuel") => None,
        _ if is_rate && header.has("driving travel") && is_timed => Some(Role::DrivingCost),
        _ if is_rate && (is_timed || header.has("hour")) => Some(Role::TimeCost),
        _ if is_rate && (is_distance || header.has("km mile")) => Some(Role::DistanceCost),
        _ if header.has("hours") && !header.has(NO_WINDOW) && column.mostly(holds_span) => Some(Role::Window),
        "max" | "shift" if is_timed => Some(Role::MaxDuration),
        "max" if is_distance && header.unit != Unit::parse("m") => Some(Role::MaxDistance),
        "reload" if is_timed => Some(Role::ReloadTime),
        _ => by_header(column, true),
    };
    let is_limit = header.has("capacity capacities") && !header.has("fuel tank battery engine");
    let is_load = words::is_plain_load(header) && !header.has("gross");
    match role {
        Some(Role::Start) if column.mostly(is_time) => Some(Role::WindowStart),
        Some(Role::End) if column.mostly(is_time) => Some(Role::WindowEnd),
        Some(_) => role,
        None if (is_limit || is_load) && column.mostly(is_figure) => Some(Role::Capacity),
        None if words::is_label(header) => None,
        None => of_times(column),
    }
}

/// Which half of a shipment a header names, and the header without that: "pickup_lat" is the first half's "lat".
fn half_of(header: &Header) -> Option<(usize, Header)> {
    let is_place = header.words.len() == 2 && header.has("lat lon lng latitude longitude x y address");
    let halves = [
        ["pickup pick collection collect origin sender", "delivery dropoff drop destination dest recipient"],
        if is_place { ["from", "to"] } else { [""; 2] },
    ];
    let (half, own) =
        halves.iter().find_map(|halves| halves.iter().enumerate().find(|(_, words)| header.has(words)))?;
    let rest = header.words.iter().filter(|word| !lists(own, word) && !lists("up off", word));
    Some((half, Header { unit: header.unit, ..Header::new(&rest.cloned().collect::<Vec<_>>().join("_")) }))
}

/// A column's half and its role, if each row holds a whole shipment.
fn as_half(column: &mut Column) -> Option<(usize, Option<Role>)> {
    let (half, rest) = half_of(&column.header)?;
    let whole = std::mem::replace(&mut column.header, rest);
    let role = of_order(column);
    column.header = whole;
    Some((half, role))
}

/// What a header says of a column once its half is dropped.
pub(super) fn without_half(header: &Header) -> Header {
    half_of(header).map(|half| half.1).filter(|rest| !rest.words.is_empty()).unwrap_or_else(|| header.clone())
}

/// How much a row looks like the header of a table of orders, or of a fleet; 0 if not at all.
pub(super) fn rate_header(
    header: &Record,
    next: &Record,
    in_fleet: bool,
    has_matrix: bool,
    options: &ReadOptions,
) -> usize {
    let is_labelled_matrix = header.len() > 2 && !next.cell(0).is_empty() && header.cell(1) == next.cell(0);
    if is_labelled_matrix && !in_fleet {
        return 0;
    }
    let role_of = |(index, cell): (usize, &str)| {
        let mut column = Column::new(cell);
        column.cells.set(0, next.cell(index), false).ok()?;
        let is_it = |named: &&NamedColumn| named.in_fleet == in_fleet && column.header.is_called(&named.header);
        if let Some(named) = options.columns.iter().find(is_it) {
            return Some(parse_role(named).map_or(Role::Ignore, |found| found.0));
        }
        let rank = if in_fleet { words::vehicle_rank } else { words::id_rank };
        let role = match in_fleet {
            true => of_vehicle(&column),
            false => as_half(&mut column).and_then(|half| half.1).or_else(|| of_order(&column)),
        };
        role.or(rank(&column.header).map(|_| Role::Id)).or(hinted(&column.header, in_fleet))
    };
    let is_value = |cell: &str| is_number(cell) || words::degrees(cell).is_some() || is_window(cell) || is_time(cell);
    // A title may have a role's word in it too, among many others.
    let may_be_header = |(_, cell): &(usize, &str)| !cell.is_empty() && cell.len() < 80 && !is_value(cell);
    let mut roles: Vec<_> = header.cells().enumerate().take(400).filter(may_be_header).filter_map(role_of).collect();
    roles.order();
    roles.dedup();
    // A row of data may say "depot" and "x" too, but it also has numbers.
    let has_numbers = header
        .cells()
        .any(|cell| is_number(cell) || words::degrees(cell).is_some() || is_window(cell) || is_time(cell));
    if in_fleet {
        return if has_numbers || roles.is_empty() { 0 } else { 2 * roles.len() + usize::from(header.width() > 1) };
    }
    let axes = roles.iter().filter(|role| role.is_place()).count();
    let is_header = axes > 1 || (!has_numbers && (axes > 0 || has_matrix || roles.contains(&Role::Demand)));
    // Beside a matrix, the ids may have any header.
    let is_plausible = has_matrix && header.width() == next.width();
    if is_header { 2 * (roles.len() + 2 * axes) + usize::from(is_plausible) } else { 0 }
}

/// The role that a header may mean.
pub(super) fn hinted(header: &Header, in_fleet: bool) -> Option<Role> {
    let entries = roles::entries(in_fleet).iter().filter(|entry| !entry.role.is_label());
    entries.filter(|entry| lists(entry.hints, &header.name)).map(|entry| entry.role).next()
}

/// The role in `--column`, which may have a half before it and a unit after it: `pickup_service_time_min`.
fn parse_role(named: &NamedColumn) -> Option<(Role, Option<usize>, Option<Unit>)> {
    let find = |name: &str| Some(roles::entries(named.in_fleet).iter().find(|entry| entry.name == name)?.role);
    let with_unit = |name: &str| match find(name) {
        Some(role) => Some((role, None)),
        None => name.rsplit_once('_').and_then(|(name, unit)| Some((find(name)?, Some(Unit::parse(unit)?)))),
    };
    let of_half = |(half, prefix): (usize, &&str)| Some((with_unit(named.role.strip_prefix(prefix)?)?, Some(half)));
    let halves = || ["pickup_", "delivery_"].iter().enumerate().find_map(of_half);
    let ((role, unit), half) = with_unit(&named.role).map(|found| (found, None)).or_else(halves)?;
    Some((role, half, unit))
}

/// Gives each column the role that its header and its cells show.
pub(super) fn assign(table: &mut Table) {
    for column in &mut table.columns {
        let own_unit = || column.stated().take(200).find_map(|(_, cell)| words::load_unit(cell));
        if column.header.unit.is_none() && column.mostly(|cell| words::load_unit(cell).is_some()) {
            column.header.unit = own_unit();
        }
        column.role = if table.is_fleet { of_vehicle(column) } else { of_order(column) };
    }
}

/// Gives columns the roles that the options name. A name may be that of a column in any of the tables.
pub(super) fn name_columns(tables: &mut [&mut Table], options: &ReadOptions) -> Result<()> {
    let in_fleet = tables[0].is_fleet;
    for named in options.columns.iter().filter(|named| named.in_fleet == in_fleet) {
        let Some((role, half, unit)) = parse_role(named) else {
            let names: Vec<_> = roles::entries(in_fleet).iter().map(|entry| entry.name).collect();
            let others = if in_fleet { "" } else { "; the fleet's begin with \"fleet.\"" };
            return Err(FileError::new(None, format!("the roles of --column are {}{others}", names.join(", "))));
        };
        if tables.iter().all(|table| table.called(&named.header).is_none()) {
            return Err(lacks(tables[0], "--column", &named.header));
        }
        for table in tables.iter_mut() {
            let Some(index) = table.called(&named.header) else { continue };
            let column = &mut table.columns[index];
            if column.is_named && column.role != Some(role) {
                return Err(FileError::new(None, format!("--column gives {} two roles", quoted(&named.header))));
            }
            (column.role, column.is_named, column.half) = (Some(role), true, half);
            column.header.unit = unit.or(column.header.unit);
        }
    }
    for name in options.capacities.iter().filter_map(|capacity| capacity.0.as_ref()).filter(|_| !in_fleet) {
        let index = tables[0].called(name).ok_or_else(|| lacks(tables[0], "--capacity", name))?;
        let column = &mut tables[0].columns[index];
        column.role = column.role.filter(|&role| role == Role::Pickup).or(Some(Role::Demand));
    }
    for table in tables {
        find_halves(table)?;
        let named: Vec<_> = table.columns.iter().filter(|own| own.is_named).map(|own| (own.role, own.half)).collect();
        let has_named_axes = named.iter().any(|own| matches!(own.0, Some(Role::Axis(_))));
        for column in table.columns.iter_mut().filter(|column| !column.is_named) {
            let is_load = matches!(column.role, Some(Role::Demand | Role::Capacity));
            let is_degrees = matches!(column.role, Some(Role::Latitude | Role::Longitude | Role::LatLon));
            if (named.contains(&(column.role, column.half)) && !is_load) || (has_named_axes && is_degrees) {
                column.role = Some(Role::Ignore);
            }
        }
    }
    Ok(())
}

fn lacks(table: &Table, flag: &str, header: &str) -> FileError {
    let headers = table.listed(&table.indices(|_| true));
    table.refusal(None, format!("{flag} names {}, but the columns are {headers}", quoted(header)))
}

/// If a pickup and its delivery each have a place, gives each column its half and its role in that half.
fn find_halves(table: &mut Table) -> Result<()> {
    let split = |column: &mut Column| match (column.is_named, as_half(column)) {
        (true, found) => (column.half.or(found.map(|found| found.0)), column.role),
        (false, Some((half, role)))
            if role.is_some() || !column.header.has(PICKUPS) || column.role != Some(Role::Pickup) =>
        {
            (Some(half), role)
        }
        (false, _) => (None, column.role),
    };
    let halves: Vec<_> = table.columns.iter_mut().map(split).collect();
    let has_place =
        |is_pickup| halves.iter().any(|own| (own.0 == Some(0)) == is_pickup && own.1.is_some_and(Role::is_place));
    let is_split = has_place(true) && has_place(false) && !table.is_fleet;
    if !is_split && table.columns.iter().any(|column| column.half.is_some()) {
        return Err(table.refusal(None, "--column names a half of a shipment, but the rows have only one place".into()));
    }
    for (column, (half, role)) in table.columns.iter_mut().zip(halves) {
        if is_split {
            (column.half, column.role) = (half, role);
        }
        // A time that names the other half, or neither, may be for either.
        let may_be_either = if is_split { half.is_none() } else { half == Some(0) && !table.is_fleet };
        if may_be_either && !column.is_named {
            column.role.take_if(|role| role.is_window());
        }
    }
    Ok(())
}

/// A fleet's "max_widgets" limits the orders' "widgets", though neither is a known word.
pub(super) fn pair_loads(orders: &mut Table, fleet: &mut Table) {
    for limit in fleet.columns.iter_mut().filter(|column| column.header.has(LIMITS) && column.mostly(is_figure)) {
        let stem = words::load_stem(&limit.header);
        let is_twin = |column: &&mut Column| {
            column.role.is_none() && words::load_stem(&column.header) == stem && column.mostly(is_figure)
        };
        if matches!(limit.role, None | Some(Role::Capacity))
            && !stem.is_empty()
            && let Some(load) = orders.columns.iter_mut().find(is_twin)
        {
            (load.role, limit.role) = (Some(Role::Demand), Some(Role::Capacity));
        }
    }
}
