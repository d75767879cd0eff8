//! A table with a row for each vehicle, or for each type of vehicle, as vehicle types in the problem's units.

use super::depots::add_node;
use super::doubts::Reading;
use super::header::{lists, plain};
use super::loads::{self, Load};
use super::measures::Measures;
use super::roles::Role;
use super::roster::{Roster, skills};
use super::table::Table;
use super::unique::id_fault;
use super::unsettled;
use super::words::{self, items};
use crate::dataset::{DEFAULT_PROFILE, Dataset};
use crate::error::{Result, fail, listed};
use crate::matrix::Labelled;
use crate::moments::is_open;
use crate::number::{self, Range};
use crate::sort::Sort;
use crate::units::{DistanceUnit, Quantity, Unit};
use tourcut::{Terminal, VehicleType, limits};

/// The columns that name the vehicles, the likeliest id first.
pub(super) fn name_columns(table: &Table) -> Vec<usize> {
    let rank = |column: usize| match table.columns[column].role {
        Some(Role::Id) => Some(0),
        None => words::vehicle_rank(table.header(column)).map(|rank| rank + 1),
        Some(_) => None,
    };
    let mut columns = table.indices(|column| !column.cells.is_empty());
    columns.retain(|&column| rank(column).is_some());
    columns.order_by_key(|&column| rank(column));
    columns
}

/// Each row's type, so far with the depots that its coordinates add. The nodes from `first_home` on are added depots,
/// and one at the same point is not added again.
pub(super) fn add_homes(table: &Table, first_home: usize, data: &mut Dataset) -> Result<Vec<VehicleType>> {
    let mut types = vec![VehicleType::default(); table.rows()];
    let first_axis = if data.on_earth { 0 } else { 2 };
    for (end, axis) in [Role::StartAxis, Role::EndAxis].into_iter().enumerate() {
        let found = [0, 1, 2, 3].map(|own| table.one(axis(own)));
        let Some(&any) = found.iter().flatten().next() else { continue };
        let ([Some(a), Some(b)], 2, true) = ([found[first_axis], found[first_axis + 1]], data.dim, data.sheet.is_sheet)
        else {
            let text =
                format!("{} needs its other coordinate, and orders in a table with the same kind", table.named(any));
            return Err(table.refusal(None, text));
        };
        for row in (0..table.rows()).filter(|&row| !is_open(table.cell(a, row)) || !is_open(table.cell(b, row))) {
            let point = [table.coordinate(a, row)?, table.coordinate(b, row)?];
            let known = data.coords[2 * first_home..].chunks(2).position(|other| other == point);
            let node = match known {
                Some(home) => first_home + home,
                None => {
                    let owner = name_columns(table)
                        .first()
                        .map_or(format!("vehicle {}", row + 1), |&id| table.cell(id, row).into());
                    data.coords.extend(point);
                    add_node(&format!("{owner} {}", ["start", "end"][end]), data)?
                }
            };
            let kind = &mut types[row];
            *[&mut kind.start, &mut kind.end][end] = Terminal::Depot(node as u32);
        }
    }
    Ok(types)
}

/// The nodes that the rows name as their starts or ends.
pub(super) fn named_depots(table: &Table, data: &Dataset) -> Vec<usize> {
    let names: Vec<_> = table.stated(Role::Start).chain(table.stated(Role::End)).collect();
    let nodes = names.first().map(|_| Labelled::new(&data.ids));
    names.into_iter().filter_map(|(.., cell)| nodes.as_ref()?.find(cell)).collect()
}

/// Reads all but the shifts, the breaks and the rests.
pub(super) fn read(
    table: &mut Table,
    loads: &[Load],
    types: &mut [VehicleType],
    measures: &mut Measures,
    reading: &mut Reading<'_>,
) -> Result<()> {
    read_counts(table, types)?;
    read_capacities(table, loads, reading.data.rules.capacity, types)?;
    let limit = |time: f64| Some(time).filter(|&time| time > 0.0);
    measures.each_duration(table, Role::MaxDuration, |row, time| types[row].max_duration = limit(time))?;
    measures.each_duration(table, Role::MaxDriving, |row, time| types[row].max_travel_time = limit(time))?;
    measures.each_duration(table, Role::RegularDuration, |row, time| types[row].regular_duration = Some(time))?;
    measures.each_duration(table, Role::ReloadTime, |row, time| types[row].reload_time = time)?;
    read_costs(table, types, measures, reading)?;
    read_travel(table, types, measures, reading)?;
    let data = &mut reading.data;
    table.stated(Role::Skills).for_each(|(_, row, cell)| types[row].skills.extend(skills(cell, &mut data.labels)));
    read_depots(table, data, types)
}

/// Adds the types to the problem, with their names. Vehicles that are alike share one if they `may_join`.
pub(super) fn add_types(
    table: &mut Table,
    types: Vec<VehicleType>,
    may_join: bool,
    data: &mut Dataset,
) -> Result<Roster> {
    let (class, names, mut roster) = (table.one(Role::Type), name_columns(table), Roster::default());
    let unique = |column: usize| {
        id_fault(&|row| table.cell(column, row), &table.lines).map_err(|error| table.origin.place(error))
    };
    let id = names.first().copied().or(class.filter(|&column| unique(column).is_ok()));
    id.map_or(Ok(()), unique)?;
    // Orders may name a vehicle by its driver or its plate.
    let others: Vec<_> = names.into_iter().skip(1).filter(|&column| unique(column).is_ok()).collect();
    for (row, kind) in types.into_iter().enumerate() {
        let class = class.map_or("", |column| table.cell(column, row));
        let counted = || format!("{}{}", if class.is_empty() { "vehicle" } else { class }, row + 1);
        let id = id.map_or_else(counted, |column| table.cell(column, row).into());
        let aliases = others.iter().map(|&column| table.cell(column, row));
        roster.add(kind, [&id, class], aliases, may_join, data);
        number::at_most(data.types.len() as u64, limits::VEHICLE_TYPES, "kinds of vehicle", table.lines[row])?;
    }
    id.filter(|&id| Some(id) != class).into_iter().for_each(|id| table.columns[id].role = Some(Role::Id));
    Ok(roster)
}

fn read_counts(table: &Table, types: &mut [VehicleType]) -> Result<()> {
    type Field = fn(&mut VehicleType) -> &mut Option<u32>;
    let fields: [(Role, Field); 3] = [
        (Role::Count, |kind| &mut kind.count),
        (Role::MaxStops, |kind| &mut kind.max_stops),
        (Role::MaxTrips, |kind| &mut kind.max_trips),
    ];
    types.iter_mut().for_each(|kind| kind.count = Some(1));
    for (role, field) in fields {
        let Some(column) = table.one(role) else { continue };
        for (row, cell) in table.columns[column].cells.filled() {
            if lists("unlimited inf any", &cell.to_lowercase()) {
                *field(&mut types[row]) = None;
                // With no limit on its trips, a vehicle reloads.
                types[row].max_trips = types[row].max_trips.or((role == Role::MaxTrips).then_some(u32::MAX));
            } else if !is_open(cell) {
                *field(&mut types[row]) =
                    Some(table.number(column, row, Range::Count)? as u32).filter(|&count| count < u32::MAX);
            }
        }
    }
    Ok(())
}

fn read_capacities(table: &Table, loads: &[Load], usual_capacity: f64, types: &mut [VehicleType]) -> Result<()> {
    for (dimension, load) in loads.iter().enumerate() {
        let usual = load.capacity.unwrap_or(if dimension == 0 { usual_capacity } else { f64::INFINITY });
        let mut is_used = false;
        for (row, kind) in types.iter_mut().enumerate() {
            let own = match load.in_fleet {
                Some((column, _)) if lists("inf unlimited any", &table.cell(column, row).to_lowercase()) => {
                    Some(f64::INFINITY)
                }
                // "n/a" or "none" may as well mean that it carries nothing.
                Some((column, _))
                    if is_open(table.cell(column, row)) && usual.is_infinite() && load.capacity.is_none() =>
                {
                    return Err(table.fault(column, row, "a number, or inf for no limit"));
                }
                Some((column, ratio)) => loads::amount(table, column, row)?.map(|amount| ratio * amount),
                None => None,
            };
            is_used |= own.is_none();
            kind.capacity.push(own.unwrap_or(usual));
        }
        if load.capacity.is_some() && !is_used {
            fail!(None, "--capacity can't be honoured: every row of the fleet has its own");
        }
    }
    Ok(())
}

fn read_costs(
    table: &mut Table,
    types: &mut [VehicleType],
    measures: &mut Measures,
    reading: &mut Reading<'_>,
) -> Result<()> {
    table.each_number(Role::FixedCost, Range::Amount, |row, cost| types[row].fixed_cost = Some(cost))?;
    measures.each_rate(table, Role::TimeCost, |row, cost| types[row].duration_cost = cost)?;
    measures.each_rate(table, Role::DrivingCost, |row, cost| types[row].travel_time_cost = cost)?;
    measures.each_rate(table, Role::OvertimeCost, |row, cost| types[row].overtime_cost = cost)?;
    let idle = match (table.one(Role::OvertimeCost), table.one(Role::RegularDuration)) {
        (Some(cost), None) if types.iter().any(|kind| kind.overtime_cost > 0.0) => Some((cost, "overtime_after")),
        (None, Some(after)) => Some((after, "overtime_cost")),
        (Some(_), Some(after)) => match types
            .iter()
            .position(|kind| kind.overtime_cost > 0.0 && kind.regular_duration.is_none())
        {
            Some(row) => return Err(table.fault(after, row, "a length of time, as this row has a cost of overtime")),
            None => None,
        },
        _ => None,
    };
    if let Some((column, lacking)) = idle {
        unsettled::refuse(table, column, (&format!("has no effect, as there is no {lacking}"), None), reading);
    }
    let Some(column) = table.one(Role::DistanceCost) else {
        let has_time_costs = types.iter().any(|kind| kind.duration_cost + kind.travel_time_cost > 0.0);
        let text = "the fleet has costs for time and no column distance_cost, so each unit of distance costs 1 too";
        reading.data.warnings.extend(has_time_costs.then(|| text.into()));
        return Ok(());
    };
    let (header, words) = (table.header(column), [("km", DistanceUnit::Kilometre), ("mile", DistanceUnit::Mile)]);
    let unit =
        header.unit.and_then(Unit::distance).or(words.into_iter().find(|own| header.has(own.0)).map(|own| own.1));
    // A blank would cost 1, which is far from what the other rows do.
    if let Some(row) = (0..types.len()).find(|&row| is_open(table.cell(column, row))) {
        return Err(table.fault(column, row, "a number, as other rows give one"));
    }
    let ratio = measures.distance_ratio(unit);
    table.each_number(Role::DistanceCost, Range::Amount, |row, cost| types[row].distance_cost = cost / ratio)
}

/// Reads the speeds, the longest distances and the profiles.
fn read_travel(
    table: &mut Table,
    types: &mut [VehicleType],
    measures: &mut Measures,
    reading: &mut Reading<'_>,
) -> Result<()> {
    for role in [Role::Speed, Role::MaxDistance] {
        for (column, row, cell) in table.stated(role) {
            let bare = Some(table.value(column, row)).filter(|value| !value.is_nan());
            let quantity =
                bare.map(|value| Quantity { value, unit: table.header(column).unit }).or_else(|| Quantity::parse(cell));
            match (role, quantity.filter(|quantity| quantity.value > 0.0 && quantity.value < 1e90)) {
                (Role::Speed, Some(speed @ Quantity { unit: None | Some(Unit::Speed(..)), .. })) => {
                    let source = |unit: &str| (table.named(column), table.setting(&format!("speed_{unit}"), column));
                    types[row].speed = Some(measures.speed(speed, source));
                }
                (Role::MaxDistance, Some(Quantity { value, unit: unit @ (None | Some(Unit::Distance(_))) })) => {
                    if unit.is_none() && measures.distance == Some(DistanceUnit::Metre) && value < 2000.0 {
                        return Err(table.fault(column, row, "a distance with its unit, such as 200km"));
                    }
                    types[row].max_distance = Some(value * measures.distance_ratio(unit.and_then(Unit::distance)));
                }
                (Role::Speed, _) => return Err(table.fault(column, row, "a speed such as 30km/h")),
                _ => return Err(table.fault(column, row, "a distance such as 200km")),
            }
        }
    }
    let Some(column) = table.one(Role::Profile) else { return Ok(()) };
    if reading.options.has_server() {
        for (row, kind) in types.iter_mut().enumerate() {
            let name = Some(table.cell(column, row)).filter(|cell| !is_open(cell)).unwrap_or(DEFAULT_PROFILE);
            kind.profile = reading.data.profile_named(&name.to_lowercase());
        }
    } else if unsettled::is_constant(&table.columns[column], table.rows(), |_| false) {
        table.columns[column].role = Some(Role::Ignore);
    } else {
        unsettled::refuse(
            table,
            column,
            ("has no effect without a routing server, which --osrm or --valhalla names", None),
            reading,
        );
    }
    Ok(())
}

fn read_depots(table: &Table, data: &Dataset, types: &mut [VehicleType]) -> Result<()> {
    let all: Vec<_> = data.depots.iter().map(|&node| node as u32).collect();
    let ids = data.depots.iter().map(|&node| data.ids.get(node).text()).collect();
    let by_id = Labelled::new(&ids);
    // A depot goes by its id, or by any other cell of its row.
    let by_cell = |name: &str| {
        let has_it =
            |&&depot: &&u32| data.sheet.carried.row(depot as usize).any(|cell| cell.eq_ignore_ascii_case(name));
        let mut named =
            all.iter().filter(|depot| has_it(depot) || (all.len() == 1 && name.eq_ignore_ascii_case("depot")));
        named.next().copied().filter(|_| named.next().is_none())
    };
    let depot = |name: &str| by_id.find(name).map(|at| all[at]).or_else(|| by_cell(name)).filter(|_| !name.is_empty());
    let must = format!(
        "none, any, or a depot such as {}",
        listed(data.depots.iter().map(|&node| data.ids.get(node).to_string()))
    );
    let answer = |cell: &str| words::yes_or_no(cell).or(lists("none open", &plain(cell)).then_some(false));
    for (end, role) in [Role::Start, Role::End].into_iter().enumerate() {
        let Some(column) = table.one(role) else { continue };
        for (row, cell) in table.columns[column].cells.filled() {
            let kind = &mut types[row];
            let terminal = [&mut kind.start, &mut kind.end].into_iter().nth(end).filter(|own| **own == Terminal::Any);
            // A row's own coordinates hold over the name of that place.
            let Some(terminal) = terminal else { continue };
            *terminal = match (depot(cell), answer(cell)) {
                (Some(node), _) => Terminal::Depot(node),
                (None, Some(false)) => Terminal::None,
                (None, Some(true)) => Terminal::Any,
                _ if is_open(cell) => Terminal::Any,
                _ => return Err(table.fault(column, row, &must)),
            };
        }
    }
    let column = table.one(Role::Reload);
    for (row, kind) in types.iter_mut().enumerate() {
        let cell = column.map_or("", |column| table.cell(column, row));
        let is_implied = cell.is_empty() && kind.max_trips.map_or(kind.reload_time > 0.0, |trips| trips > 1);
        kind.max_trips.take_if(|trips| *trips == u32::MAX);
        let named = items(cell).map(depot).collect::<Option<Vec<_>>>().filter(|depots| !depots.is_empty());
        kind.reload_depots = match (named, answer(cell).or(is_implied.then_some(true)), kind.start) {
            (Some(depots), ..) => depots,
            (None, Some(true), Terminal::Depot(start)) => vec![start],
            (None, Some(true), _) => all.clone(),
            _ if lists("any all", &plain(cell)) => all.clone(),
            (None, answer, _) if answer.is_some() || is_open(cell) => Vec::new(),
            _ => return Err(table.fault(column.unwrap_or(0), row, &format!("yes, {must}"))),
        };
    }
    Ok(())
}
