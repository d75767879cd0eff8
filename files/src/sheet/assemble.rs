//! From the tables and matrices that were read to one problem.

use super::measures::Measures;
use super::moments::is_open;
use super::nodes::Kind;
use super::parts::{Assembly, Parts, Rows};
use super::roles::Role;
use super::source::Origin;
use super::table::Table;
use super::windows::Written;
use super::{account, breaks, depots, geocodes, limits, loads, orders};
use crate::dataset::Dataset;
use crate::error::{FileError, Result, fail};
use crate::options::ReadOptions;
use crate::units::TimeUnit;

/// An error, and the flag that named the file at fault: FILE, fleet, matrix or durations.
pub type Fault = (&'static str, FileError);

pub(super) fn assemble(parts: Parts, settings: &ReadOptions) -> std::result::Result<Dataset, Fault> {
    let mut assembly = Assembly { settings, parts, rows: Rows::default(), origin: Origin::default() };
    match assembly.run() {
        Ok(()) => Ok(assembly.parts.data),
        Err(error) => Err((
            Some(assembly.origin.flag).filter(|flag| !flag.is_empty()).unwrap_or("FILE"),
            assembly.origin.place(error),
        )),
    }
}

impl Assembly<'_> {
    fn run(&mut self) -> Result<()> {
        let settings = self.settings;
        if self.parts.fleet.is_none()
            && settings.columns.iter().any(|named| named.in_fleet)
            && settings.purpose != crate::Purpose::Tour
        {
            fail!(None, "--column names a column of the fleet, but there is no fleet");
        }
        let mut table = self.parts.orders.take();
        let is_sheet = self.parts.data.sheet.is_sheet;
        match &mut table {
            Some(table) => self.read_rows(table)?,
            None => self.check_without_table()?,
        }
        let matrix_unit = self.attach_matrices(table.as_ref())?;
        let (data, fleet) = (&mut self.parts.data, self.parts.fleet.as_ref());
        if settings.purpose == crate::Purpose::Tour || !data.has_costs() {
            data.warnings.extend(geocodes::warning(data).filter(|_| is_sheet && !settings.trust_coordinates));
            return Ok(());
        }
        // Shipments may yet fill a blank demand, so those are checked later.
        let (blanks, named) = (std::mem::take(&mut data.blank_demands), fleet.map(|fleet| fleet.named_depots(data)));
        if is_sheet || fleet.is_some() {
            self.origin = Origin::default();
            depots::choose(settings, &self.rows.added, named.unwrap_or_default(), data)?;
        }
        data.blank_demands = blanks;
        self.read_times(table.as_mut(), matrix_unit, is_sheet)?;
        let data = &mut self.parts.data;
        data.warnings.extend(breaks::warning(data));
        data.warnings.extend(geocodes::warning(data).filter(|_| is_sheet && !settings.trust_coordinates));
        Ok(())
    }

    fn check_without_table(&mut self) -> Result<()> {
        let (settings, data) = (self.settings, &self.parts.data);
        let flags = [
            ("column", settings.columns.iter().any(|named| !named.in_fleet)),
            ("depot-at", !settings.depots_at.is_empty()),
        ];
        if let Some((flag, _)) = flags.into_iter().find(|flag| flag.1) {
            fail!(None, "--{flag} can't be honoured: this file is no table of orders");
        } else if settings.sheet.is_some() && !data.sheet.is_sheet {
            fail!(None, "--sheet can't be honoured: this is no workbook");
        } else if !data.types.is_empty() && self.parts.fleet.is_some() {
            fail!(None, "--fleet can't be honoured: this file has its own vehicles");
        }
        self.rows.loads =
            vec![loads::without_table(self.parts.fleet.as_mut().map(|fleet| &mut fleet.table), settings)?];
        if let Some(fleet) = &mut self.parts.fleet {
            self.origin = fleet.table.origin.clone();
            fleet.parse(&self.rows.loads, settings)?;
        }
        Ok(())
    }

    /// Settles the units, and reads all that is in them.
    fn read_times(
        &mut self,
        mut table: Option<&mut Table>,
        (matrix_unit, costs_are_times): (Option<TimeUnit>, bool),
        is_sheet: bool,
    ) -> Result<()> {
        let (settings, rows, data, fleet) = (self.settings, &self.rows, &mut self.parts.data, &mut self.parts.fleet);
        let shifts = fleet.as_ref().map_or(&[][..], |fleet| &fleet.shifts);
        let rests: Vec<_> =
            fleet.iter().flat_map(|fleet| &fleet.breaks).flat_map(|rest| &rest.windows).copied().collect();
        let tables: Vec<_> = table.as_deref().into_iter().chain(fleet.as_ref().map(|fleet| &fleet.table)).collect();
        let mut measures =
            Measures::new(settings, &tables, &[&rows.windows, &rows.releases, shifts, &rests], matrix_unit, data);
        let (of_depots, of_orders): (Vec<Written>, Vec<_>) =
            rows.windows.iter().partition(|window| rows.kinds[window.row] == Kind::Depot);
        measures.find_day_start(if shifts.is_empty() { &of_depots } else { shifts }, &of_orders);
        let is_scheduled = !rows.windows.is_empty() || !rows.releases.is_empty() || !shifts.is_empty();

        let ratio = measures.time_in(1.0, matrix_unit);
        if let Some(profile) = data.profiles.first_mut().filter(|_| ratio != 1.0) {
            if costs_are_times {
                profile.durations.clone_from(&profile.distances);
            }
            profile.durations.iter_mut().for_each(|time| *time = measures.time_in(*time, matrix_unit));
        }
        if matrix_unit.is_none() && (costs_are_times || !data.durations().is_empty()) {
            measures.note_bare(|| "the matrix of travel times".into());
        }
        if let Some(time) = settings.service_time {
            data.set_service_time(measures.duration(time, "--service-time"));
        }
        let mut roster = None;
        if let Some(table) = table.as_deref_mut() {
            self.origin = table.origin.clone();
            orders::read(table, &rows.kinds, &mut measures, data)?;
            limits::read_windows(table, &rows.windows, &rows.releases, &mut measures, data)?;
            limits::read(table, fleet.is_some(), &mut measures, data)?;
            let is_depot = data.depot_marks();
            if let Some(&(node, line)) = data.blank_demands.iter().find(|&&(node, _)| !is_depot[node]) {
                fail!(line, "the demand of client {} is missing; write 0 if it has none", data.ids.get(node));
            }
            data.sheet.carried = account::carry(table, &rows.replaced);
        }
        limits::apply_flags(&rows.loads, fleet.is_some(), settings, &mut measures, data);
        if let Some(fleet) = fleet {
            self.origin = fleet.table.origin.clone();
            let names_vehicles = table.as_ref().is_some_and(|table| !table.all(Role::AllowedVehicles).is_empty());
            roster = Some(fleet.resolve(&rows.loads, !names_vehicles, &mut measures, data)?);
        }
        if let Some(table) = table.as_deref_mut() {
            self.origin = table.origin.clone();
            orders::read_vehicles(table, roster.as_ref(), data)?;
        }
        self.origin = Origin::default();
        let has_speed = settings.speed.is_some() || data.rules.speed != 1.0;
        let all_have_speeds = !data.types.is_empty() && data.types.iter().all(|kind| kind.speed.is_some());
        let has_travel_times = has_speed
            || settings.has_server()
            || all_have_speeds
            || costs_are_times
            || !data.durations().is_empty()
            || data.sheet.time_unit.is_some();
        let time_binds = is_scheduled
            || data.rules.max_duration.is_finite()
            || data
                .types
                .iter()
                .any(|kind| kind.max_duration.or(kind.max_travel_time).is_some() || kind.duration_cost > 0.0);
        if let Some(fleet) = fleet.as_ref().filter(|_| !has_travel_times && measures.calendar.is_clock)
            && let Some(column) = fleet.table.filled(Role::Speed)?
            && let Some(row) = (0..fleet.table.rows()).find(|&row| is_open(fleet.table.cell(column, row)))
        {
            self.origin = fleet.table.origin.clone();
            return Err(fleet.table.fault(
                column,
                row,
                "a speed, as other rows give one; or pass --speed for the rest",
            ));
        }
        measures.finish(has_travel_times, time_binds, data)?;

        let mut lines = Vec::new();
        if let Some(table) = table {
            lines.push(account::of_nodes(data, data.sheet.loads.is_empty()));
            lines.extend(account::of_columns(table, "orders"));
        } else if is_sheet {
            lines.push(account::of_nodes(data, true));
        }
        lines.extend(fleet.iter().flat_map(|fleet| account::of_columns(&fleet.table, "fleet")));
        if !lines.is_empty() {
            lines.extend([account::of_fleet(&measures, data), account::of_travel(&measures, has_speed, data)]);
        }
        data.notes.splice(0..0, lines);
        Ok(())
    }
}
