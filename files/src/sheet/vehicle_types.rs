//! The rows of a fleet as vehicle types, in the problem's units.

use super::amounts;
use super::fleet::Fleet;
use super::header::{lists, plain};
use super::loads::Load;
use super::measures::Measures;
use super::moments::is_open;
use super::nodes::id_fault;
use super::numbers::is_number;
use super::orders::rate;
use super::roles::Role;
use super::table::Column;
use super::vehicles::{Roster, items, skills};
use super::windows;
use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::matrix::Labelled;
use crate::number::Range;
use crate::units::{DistanceUnit, Quantity, Unit};
use tourcut::{Terminal, VehicleType, limits};

const NO: &str = "no false 0 none open n";
const YES: &str = "yes true any all y x";

impl Fleet {
    /// Sets the vehicle types. Vehicles that are alike share one if they `may_join`.
    pub fn resolve(
        &mut self,
        loads: &[Load],
        may_join: bool,
        measures: &mut Measures<'_>,
        data: &mut Dataset,
    ) -> Result<Roster> {
        let mut types = vec![VehicleType { count: Some(1), ..VehicleType::default() }; self.table.rows()];
        self.read_counts(loads, data.rules.capacity, &mut types)?;
        self.read_times(measures, &mut types)?;
        self.read_rates(measures, &mut types)?;
        self.read_depots(data, &mut types)?;
        let table = &mut self.table;
        if let Some(column) = table.filled(Role::Skills)? {
            table.columns[column]
                .cells
                .filled()
                .for_each(|(row, cell)| types[row].skills = skills(cell, &mut data.labels));
            table.record(column, "skills");
        }
        let class = table.filled(Role::Type)?;
        let is_unique = |&column: &usize| id_fault(|row| table.cell(column, row), &table.lines).is_ok();
        let id = table.filled(Role::Id)?.or(class.filter(is_unique));
        id.map_or(Ok(()), |column| id_fault(|row| table.cell(column, row), &table.lines))?;
        let mut roster = Roster::default();
        for (row, kind) in types.into_iter().enumerate() {
            let class = class.map_or("", |column| table.cell(column, row));
            let id = id.map_or_else(
                || format!("{}{}", if class.is_empty() { "vehicle" } else { class }, row + 1),
                |column| table.cell(column, row).into(),
            );
            roster.add(kind, [&id, class], may_join, &mut data.types, &mut data.labels);
            crate::number::at_most(
                data.types.len() as u64,
                limits::VEHICLE_TYPES,
                "kinds of vehicle",
                table.lines[row],
            )?;
        }
        class.into_iter().for_each(|column| table.record(column, "type"));
        id.into_iter().for_each(|column| table.record(column, "id"));
        let could_bind = |column: &Column| {
            column.role.is_none_or(|own| !matches!(own.0, Role::Ignore | Role::Id | Role::Type))
                && !column.header.has("phone tel mobile year id no nr number code")
                && (column.role.is_some() && !column.cells.is_empty()
                    || column.cells.mostly(|cell| is_number(cell) || windows::is_time(cell)))
        };
        let unread = table.indices(|column| column.reading.is_none() && could_bind(column));
        if !unread.is_empty() {
            data.warnings.push(format!("the fleet's {} can't be matched to a limit or to a load of the orders; pass --column fleet.ROLE=HEADER, or --column fleet.ignore=HEADER", table.listed(&unread)));
        }
        Ok(roster)
    }

    /// Hands each number of a role's column to `set`. A cell such as "unlimited" is infinite.
    fn each(&mut self, role: Role, what: &str, range: Range, mut set: impl FnMut(usize, f64)) -> Result<()> {
        let Some(column) = self.table.filled(role)? else { return Ok(()) };
        for (row, cell) in self.table.columns[column].cells.filled() {
            let is_unlimited = range == Range::Count && lists("unlimited inf any", &cell.to_lowercase());
            let value = if is_unlimited {
                Some(f64::INFINITY)
            } else if is_open(cell) {
                None
            } else {
                self.table.number(column, row, range)?
            };
            value.into_iter().for_each(|value| set(row, value));
        }
        self.table.columns[column].reading.get_or_insert_with(|| what.into());
        Ok(())
    }

    fn read_counts(&mut self, loads: &[Load], usual_capacity: f64, types: &mut [VehicleType]) -> Result<()> {
        let count = |value: f64| (value < f64::from(u32::MAX)).then_some(value as u32);
        self.each(Role::Count, "count", Range::Count, |row, value| types[row].count = count(value))?;
        self.each(Role::MaxStops, "most stops", Range::Count, |row, value| types[row].max_stops = count(value))?;
        self.each(Role::MaxTrips, "most trips", Range::Count, |row, value| types[row].max_trips = count(value))?;
        self.each(Role::FixedCost, "fixed cost", Range::Amount, |row, value| types[row].fixed_cost = Some(value))?;
        for (dimension, load) in loads.iter().enumerate() {
            let usual = load.capacity.unwrap_or(if dimension == 0 { usual_capacity } else { f64::INFINITY });
            let mut is_used = false;
            for (row, kind) in types.iter_mut().enumerate() {
                let column = load.in_fleet.filter(|&(column, _)| !is_open(self.table.cell(column, row)));
                let own = column.map(|(column, ratio)| {
                    amounts::cell(&self.table, column, row).map(|value| value.map(|value| ratio * value))
                });
                let own = own.transpose()?.flatten();
                if let (None, Some((column, _)), true) =
                    (own, load.in_fleet, usual.is_infinite() && load.capacity.is_none())
                    && self.table.cell(column, row).is_empty()
                {
                    return Err(self.table.fault(column, row, "a number, or inf for no limit"));
                }
                is_used |= own.is_none();
                kind.capacity.push(own.unwrap_or(usual));
            }
            if load.capacity.is_some() && !is_used {
                fail!(None, "--capacity can't be honoured: every row of the fleet has its own");
            }
        }
        Ok(())
    }

    fn read_times(&mut self, measures: &mut Measures<'_>, types: &mut [VehicleType]) -> Result<()> {
        type Setter = fn(&mut VehicleType, f64);
        let lengths: [(Role, &str, Setter); 4] = [
            (Role::MaxDuration, "longest route", |kind, time| {
                kind.max_duration = Some(time).filter(|&time| time > 0.0)
            }),
            (Role::MaxDriving, "most driving", |kind, time| {
                kind.max_travel_time = Some(time).filter(|&time| time > 0.0)
            }),
            (Role::RegularDuration, "time before overtime", |kind, time| kind.regular_duration = Some(time)),
            (Role::ReloadTime, "time to reload", |kind, time| kind.reload_time = time),
        ];
        for (role, what, set) in lengths {
            let Some(column) = self.table.filled(role)? else { continue };
            let times = measures.durations(&mut self.table, column, what)?;
            types.iter_mut().zip(times).filter(|(_, time)| !time.is_nan()).for_each(|(kind, time)| set(kind, time));
        }
        for shift in &self.shifts {
            types[shift.row].shift = Some(measures.window(&self.table, shift)?);
        }
        for rest in &self.breaks {
            types[rest.row].breaks.push(rest.resolve(&self.table, measures)?);
        }
        Ok(())
    }

    fn read_rates(&mut self, measures: &mut Measures<'_>, types: &mut [VehicleType]) -> Result<()> {
        type Setter = fn(&mut VehicleType, f64);
        let rates: [(Role, &str, Setter); 3] = [
            (Role::TimeCost, "cost", |kind, cost| kind.duration_cost = cost),
            (Role::DrivingCost, "cost of driving", |kind, cost| kind.travel_time_cost = cost),
            (Role::OvertimeCost, "further cost of overtime", |kind, cost| kind.overtime_cost = cost),
        ];
        for (role, what, set) in rates {
            let Some(column) = self.table.filled(role)? else { continue };
            let per_time = rate(&mut self.table, column, what, measures);
            self.each(role, what, Range::Amount, |row, cost| set(&mut types[row], cost * per_time))?;
        }
        if let Some(row) = types.iter().position(|kind| kind.overtime_cost > 0.0 && kind.regular_duration.is_none()) {
            measures.warnings.push(format!(
                "the cost of overtime on line {} of the fleet is never charged, as it has no overtime_after",
                self.table.lines[row]
            ));
        }
        if let Some(column) = self.table.filled(Role::DistanceCost)? {
            let header = self.table.header(column);
            let by_word = [("km", DistanceUnit::Kilometre), ("mile", DistanceUnit::Mile)]
                .into_iter()
                .find(|(word, _)| header.has(word));
            let unit = header.unit.and_then(Unit::distance).or(by_word.map(|found| found.1));
            // A blank would cost 1, which is far from what the other rows do.
            if let Some(row) = (0..types.len()).find(|&row| is_open(self.table.cell(column, row))) {
                return Err(self.table.fault(column, row, "a number, as other rows give one"));
            }
            let ratio = measures.distance_ratio(unit);
            let what = format!("cost per {}", unit.or(measures.distance).map_or("distance", DistanceUnit::symbol));
            self.each(Role::DistanceCost, &what, Range::Amount, |row, cost| types[row].distance_cost = cost / ratio)?;
        }
        if self.table.filled(Role::DistanceCost)?.is_none()
            && types.iter().any(|kind| kind.duration_cost + kind.travel_time_cost > 0.0)
        {
            measures.warnings.push("the fleet has costs for time and none for distance, so each unit of distance costs 1 too; add a column distance_cost, or name it with --column fleet.distance_cost=HEADER".into());
        }
        for (role, what) in [(Role::MaxDistance, "longest distance"), (Role::Speed, "speed")] {
            let Some(column) = self.table.filled(role)? else { continue };
            let table = &self.table;
            for (row, cell) in table.columns[column].cells.filled().filter(|(_, cell)| !is_open(cell)) {
                let bare = Some(table.value(column, row)).filter(|value| !value.is_nan());
                let quantity = bare
                    .map(|value| Quantity { value, unit: table.header(column).unit })
                    .or_else(|| Quantity::parse(cell));
                match (role, quantity.filter(|quantity| quantity.value > 0.0 && quantity.value < 1e90)) {
                    (Role::Speed, Some(speed @ Quantity { unit: None | Some(Unit::Speed(..)), .. })) => {
                        types[row].speed = Some(measures.speed(speed))
                    }
                    (Role::MaxDistance, Some(Quantity { value, unit: unit @ (None | Some(Unit::Distance(_))) })) => {
                        types[row].max_distance = Some(value * measures.distance_ratio(unit.and_then(Unit::distance)));
                    }
                    _ => {
                        return Err(table.fault(
                            column,
                            row,
                            if role == Role::Speed { "a speed such as 30km/h" } else { "a distance such as 200km" },
                        ));
                    }
                }
            }
            self.table.record(column, what);
        }
        Ok(())
    }

    fn read_depots(&mut self, data: &Dataset, types: &mut [VehicleType]) -> Result<()> {
        let (table, nodes, is_depot) = (&mut self.table, Labelled::new(&data.ids), data.depot_marks());
        // A depot goes by its id, or by any other cell of its row.
        let by_cell = |name: &str| {
            let mut named = data
                .depots
                .iter()
                .filter(|&&depot| data.sheet.carried.row(depot).any(|cell| cell.eq_ignore_ascii_case(name)));
            named.next().copied().filter(|_| named.next().is_none())
        };
        let only = |name: &str| {
            data.depots.first().copied().filter(|_| data.depots.len() == 1 && name.eq_ignore_ascii_case("depot"))
        };
        let depot = |name: &str| {
            nodes
                .find(name)
                .filter(|&node| is_depot[node])
                .or_else(|| by_cell(name))
                .or_else(|| only(name))
                .map(|node| node as u32)
        };
        let some: Vec<_> = data.depots.iter().take(5).map(|&depot| data.ids.get(depot).to_string()).collect();
        let must = format!("none, any, or a depot such as {}", some.join(", "));
        for (end, role) in [Role::Start, Role::End].into_iter().enumerate() {
            let column = table.filled(role)?;
            for (row, kind) in types.iter_mut().enumerate() {
                let cell = self.homes[row][end]
                    .as_deref()
                    .or(column.map(|column| table.cell(column, row)))
                    .unwrap_or_default();
                *[&mut kind.start, &mut kind.end][end] = match depot(cell).filter(|_| !cell.is_empty()) {
                    Some(node) => Terminal::Depot(node),
                    None if lists(NO, &plain(cell)) => Terminal::None,
                    None if is_open(cell) || lists(YES, &plain(cell)) => Terminal::Any,
                    None => return Err(table.fault(column.unwrap_or(0), row, &must)),
                };
            }
            column.into_iter().for_each(|column| table.record(column, ["start", "end"][end]));
        }
        let column = table.filled(Role::Reload)?;
        for (row, kind) in types.iter_mut().enumerate() {
            let cell = column.map_or("", |column| table.cell(column, row));
            let own = if let Terminal::Depot(start) = kind.start {
                vec![start]
            } else {
                data.depots.iter().map(|&node| node as u32).collect()
            };
            kind.reload_depots =
                match items(cell).map(depot).collect::<Option<Vec<_>>>().filter(|depots| !depots.is_empty()) {
                    Some(depots) => depots,
                    None if lists("any all", &plain(cell)) => data.depots.iter().map(|&node| node as u32).collect(),
                    None if lists(YES, &plain(cell))
                        || (cell.is_empty() && kind.max_trips.map_or(kind.reload_time > 0.0, |trips| trips > 1)) =>
                    {
                        own
                    }
                    None if is_open(cell) || lists(NO, &plain(cell)) => Vec::new(),
                    None => return Err(table.fault(column.unwrap_or(0), row, &format!("yes, {must}"))),
                };
        }
        column.into_iter().for_each(|column| table.record(column, "reloads"));
        Ok(())
    }
}
