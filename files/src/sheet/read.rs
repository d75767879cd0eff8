//! From the tables and the matrices to one problem.

use super::doubts::{Doubts, Reading};
use super::files::Files;
use super::layout::{self, Layout};
use super::roles::Role;
use super::schedule::{self, Schedule};
use super::table::Table;
use super::{account, days, depots, fleet, geocodes, limits, loads, orders, travel};
use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::ids::Ids;
use crate::matrix::Placement;
use crate::moments::is_open;
use crate::options::{Purpose, ReadOptions};
use crate::records::Opened;
use crate::sort::Sort;
use tourcut::Array;

/// Reads a problem from a table of orders or a matrix, with the fleet and the matrices beside it.
pub(crate) fn read(opened: Opened<'_>, file: &str, options: &ReadOptions) -> Result<Dataset> {
    let (mut reading, mut files) =
        (Reading { options, data: Dataset::default(), doubts: Doubts::default() }, Files::default());
    reading.data.sheet.is_sheet = true;
    files.read_main(opened, file, &mut reading)?;
    for (matrix, _) in files.matrices.iter_mut().flatten().filter(|_| files.orders.is_none()) {
        reading.data.ids = matrix.labels.take().map_or_else(|| Ids::counted(matrix.size), Ids::from_iter);
    }
    finish(files, reading)
}

/// Adds the fleet, the matrices and the options with units to a problem from a file of another format.
pub(crate) fn complete(data: Dataset, options: &ReadOptions) -> Result<Dataset> {
    if options.sheet.is_some() {
        fail!(None, "--sheet can't be honoured: this is no workbook");
    } else if !data.types.is_empty() && options.fleet.is_some() {
        fail!(None, "--fleet can't be honoured: this file has its own vehicles");
    }
    finish(Files::default(), Reading { options, data, doubts: Doubts::default() })
}

fn finish(mut files: Files, mut reading: Reading<'_>) -> Result<Dataset> {
    let outcome = assemble(&mut files, &mut reading);
    // A fault may come of a reading that was only suggested, so the doubts are told first.
    if outcome.is_ok() || reading.doubts.has_guesses {
        reading.doubts.refuse()?;
    }
    outcome.map(|()| reading.data)
}

fn assemble(files: &mut Files, reading: &mut Reading<'_>) -> Result<()> {
    let options = reading.options;
    if files.orders.is_none() && !options.depots_at.is_empty() {
        fail!(None, "--depot-at can't be honoured: this file is no table of orders");
    }
    files.read_others(files.orders.as_ref().map_or(reading.data.ids.len(), Table::rows), options)?;
    // The metric decides the unit of distance, and allow-unserved whether priorities count.
    options.apply(&mut reading.data.rules)?;
    reading.data.sheet.encoding = options.encoding;
    let layout = layout::read(files, reading)?;
    let has_added_depots = files.orders.as_ref().is_some_and(|table| table.rows() < reading.data.ids.len());
    let placement =
        Placement { keys: layout.keys.as_deref(), has_added_depots, trusts_points: options.trust_coordinates };
    let axis_unit =
        files.orders.as_ref().zip(layout.axes.first()).and_then(|(table, &axis)| table.header(axis).unit?.distance());
    let times = travel::attach(files, placement, axis_unit, reading)?;
    if !reading.data.has_costs() {
        fail!(None, "no columns are named x and y, or lat and lon; name them, or pass --matrix");
    }
    files.orders.iter().for_each(|table| geocodes::check(table, &layout.axes, reading));
    if options.purpose == Purpose::Tour {
        return Ok(());
    }
    if files.orders.is_none() && (reading.data.sheet.is_sheet || files.fleet.is_some()) {
        let data = &mut reading.data;
        if data.depots.is_empty() {
            data.depots = files.fleet.as_ref().map(|table| fleet::named_depots(table, data)).unwrap_or_default();
            data.depots.order();
            data.depots.dedup();
        }
        data.choose_depots(&options.depots)?;
        data.depots_settled = true;
    }
    read_routing(files, layout, times, reading)
}

/// Reads all that bears on routes, once the nodes and the ways between them are known.
fn read_routing(files: &mut Files, layout: Layout, times: travel::Times, reading: &mut Reading<'_>) -> Result<()> {
    let (options, Files { orders, depots: depot_table, fleet, .. }) = (reading.options, files);
    let Layout { kinds, pairs, loads, mut types, .. } = layout;
    if let Some(table) = orders {
        loads::read(table, &loads, &kinds, &pairs, &mut reading.data)?;
        orders::read_priorities(table, reading)?;
        orders::read_relations(table, &mut reading.data)?;
    }
    let (orders, depot_table) = (orders.as_ref(), depot_table.as_ref());
    let node_tables: Vec<_> = orders.into_iter().chain(depot_table).collect();
    let mut schedule = Schedule::read([orders, depot_table], fleet.as_mut())?;
    let mut measures = schedule.settle([orders, depot_table, fleet.as_ref()], times.unit, reading)?;
    schedule::convert_matrix(times, &mut measures, &mut reading.data);
    schedule.set_windows([orders, depot_table, None], &mut measures, reading)?;
    node_tables.iter().try_for_each(|table| orders::read_figures(table, &mut measures, &mut reading.data))?;
    let loading = if orders.is_some() { take_loading_times(&mut reading.data) } else { Vec::new() };
    if reading.data.depots_settled {
        limits::read(&node_tables, fleet.is_some(), &mut measures, reading)?;
    }
    limits::apply_options(&loads, fleet.is_some(), &mut measures, reading);
    if orders.is_some() {
        reading.data.sheet.carried = account::carry(&node_tables)?;
    }
    let has_speed = options.speed.is_some() || reading.data.rules.speed != 1.0;
    // A file of another format has travel times of its own, unless a fleet brings units that it lacks.
    let is_own = !reading.data.sheet.is_sheet
        && (reading.data.sheet.time_unit.is_some() || !reading.data.durations().is_empty());
    let mut has_travel_times = has_speed || times.are_given || options.has_server() || is_own;
    if let Some(table) = fleet {
        fleet::read(table, &loads, &mut types, &mut measures, reading)?;
        schedule.set_shifts(table, &mut measures, &mut types)?;
        if let Some(column) = table.one(Role::Speed).filter(|_| !has_travel_times)
            && let Some(row) = (0..table.rows()).find(|&row| is_open(table.cell(column, row)))
        {
            return Err(table.fault(column, row, "a speed, as other rows give one; or pass --speed for the rest"));
        }
        let has = |role| orders.is_some_and(|table| table.one(role).is_some());
        let may_join = !(has(Role::AllowedVehicles) || (has(Role::Vehicle) && measures.calendar.first_day.is_some()));
        let roster = fleet::add_types(table, types, may_join, &mut reading.data)?;
        orders.map_or(Ok(()), |table| orders::read_vehicles(table, &roster, &mut reading.data))?;
    }
    has_travel_times |= !reading.data.types.is_empty() && reading.data.types.iter().all(|kind| kind.speed.is_some());
    limits::refuse_overridden(reading)?;
    let time_binds = schedule::time_binds(reading);
    measures.finish(has_travel_times, time_binds, reading);

    let data = &mut reading.data;
    let account = account::of_all(&node_tables, fleet.as_ref(), &measures, options, data);
    data.notes.splice(0..0, account);
    if orders.is_some() {
        let had_types = !data.types.is_empty();
        days::repeat(&schedule.daily([orders, depot_table, fleet.as_ref()], data)?, data)?;
        data.sheet.has_types_for_days_alone = !had_types && !data.types.is_empty();
    }
    if time_binds { depots::plan_loading(&loading, data) } else { Ok(()) }
}

/// Takes the service and set-up times of the depots' rows, as one time for each depot.
fn take_loading_times(data: &mut Dataset) -> Vec<f64> {
    let mut times = vec![0.0; data.depots.len()];
    for (depot, total) in data.depots.clone().into_iter().zip(&mut times) {
        for array in [Array::ServiceTime, Array::SetupTime] {
            if data.value(array, 0, depot) > 0.0 {
                *total += data.value(array, 0, depot);
                data.set_value(array, 0, depot, 0.0);
            }
        }
    }
    times
}
