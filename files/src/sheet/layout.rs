//! The first half of reading: each column's role, the nodes, and which of them are depots.

use std::collections::HashSet;

use super::doubts::Reading;
use super::files::Files;
use super::header::{lists, plain};
use super::loads::{self, Load};
use super::roles::Role;
use super::table::Table;
use super::unsettled::{self, Others};
use super::words::{self, DEPOTS, Kind};
use super::{depots, earlier_ids, fleet, mapping, nodes, orders, rows, shipments};
use crate::error::{Result, fail};
use crate::ids::Ids;
use crate::matrix::Labelled;
use crate::options::Purpose;
use crate::records::UNCALCULATED;
use tourcut::{Metric, VehicleType};

/// What is known before any unit of time is.
#[derive(Default)]
pub(super) struct Layout {
    /// Of each row of the orders.
    pub kinds: Vec<Kind>,
    /// The rows of each shipment.
    pub pairs: Vec<[usize; 2]>,
    /// The columns of the coordinates.
    pub axes: Vec<usize>,
    pub loads: Vec<Load>,
    /// Each node's label in the matrices, where that is not its id.
    pub keys: Option<Vec<String>>,
    /// One for each row of the fleet.
    pub types: Vec<VehicleType>,
}

pub(super) fn read(files: &mut Files, reading: &mut Reading<'_>) -> Result<Layout> {
    assign_roles(files, reading)?;
    let (options, mut layout) = (reading.options, Layout::default());
    let location = match &mut files.orders {
        Some(table) => {
            layout.kinds = nodes::kinds(table)?;
            let labels =
                files.matrices.iter().flatten().find_map(|(matrix, _)| matrix.labels.as_ref()).map(Ids::from_iter);
            let found = || nodes::find_location(table, &Labelled::new(labels.as_ref()?));
            let location = table.one(Role::Location).or_else(found);
            nodes::choose_id(table, &layout.kinds, location, reading);
            location.inspect(|&column| _ = table.columns[column].role.get_or_insert(Role::Location))
        }
        None => None,
    };
    if let Some(table) = &mut files.depots {
        nodes::choose_id(table, &vec![Kind::Depot; table.rows()], None, reading);
    }
    judge(files, &layout.kinds, reading);
    let Files { orders: Some(table), depots: depot_table, fleet, matrices, .. } = files else {
        layout.loads.push(loads::without_table(files.fleet.as_ref(), options)?);
        if let Some(fleet) = &mut files.fleet {
            fleet.parse_numbers(options)?;
            layout.types = fleet::add_homes(fleet, reading.data.ids.len(), &mut reading.data)?;
        }
        return Ok(layout);
    };
    // The columns move from here on, so that of the locations is told by its role or its header.
    let is_id = location.is_some_and(|column| table.columns[column].role == Some(Role::Id));
    let location = location.map(|column| table.header(column).text.clone());
    if location.is_some() && !is_id && matrices.iter().all(Option::is_none) {
        fail!(None, "a column of locations names rows of a matrix, but there is no --matrix or --durations");
    } else if reading.doubts.has_guesses {
        layout.kinds = nodes::kinds(table)?;
    }
    nodes::settle_pickups(table, &mut layout.kinds, reading);
    nodes::split_degrees(table)?;
    layout.pairs = shipments::pair(table, &mut layout.kinds)?;
    let loaded = depots::loaded_rows(table);
    if options.purpose != Purpose::Tour {
        layout.loads = loads::choose(table, fleet.as_mut(), reading)?;
    }
    layout.axes = read_nodes(table, &layout.kinds, reading)?;
    depots::add_from_options(reading)?;
    if let Some(table) = depot_table {
        add_depots(table, reading)?;
    }
    let mut starts = Vec::new();
    if let Some(fleet) = fleet {
        fleet.parse_numbers(options)?;
        layout.types = fleet::add_homes(fleet, table.rows(), &mut reading.data)?;
        starts = fleet::named_depots(fleet, &reading.data);
    }
    let location = location.and_then(|header| table.called(&header));
    earlier_ids::note(table, depot_table.as_ref(), location, fleet.is_some(), &mut reading.data);
    if let Some(column) = location.filter(|_| !is_id) {
        let key = |node: usize| Some(table.cell(column, node).to_owned()).filter(|cell| !cell.is_empty());
        let ids = &reading.data.ids;
        layout.keys = Some((0..ids.len()).map(|node| key(node).unwrap_or_else(|| ids.get(node).text())).collect());
    }
    if options.purpose != Purpose::Tour {
        depots::choose(table, &layout.kinds, &loaded, &starts, reading)?;
        reading.data.depots_settled = true;
        if fleet.is_none() {
            orders::refuse_vehicles(table, reading);
        }
    }
    Ok(layout)
}

/// Gives the columns their roles, and drops the rows that are not to be planned.
fn assign_roles(files: &mut Files, reading: &mut Reading<'_>) -> Result<()> {
    let Reading { options, data, .. } = reading;
    let is_tour = options.purpose == Purpose::Tour;
    let groups =
        [files.orders.iter_mut().chain(&mut files.depots).collect::<Vec<_>>(), files.fleet.iter_mut().collect()];
    for (mut tables, in_fleet) in groups.into_iter().zip([false, true]) {
        if tables.is_empty() {
            if options.columns.iter().any(|named| named.in_fleet == in_fleet) && !(in_fleet && is_tour) {
                let lacking = if in_fleet { "there is no fleet" } else { "this file is no table of orders" };
                fail!(None, "--column can't be honoured: {lacking}");
            }
            continue;
        }
        for table in &mut tables {
            rows::take_units(table)?;
            mapping::assign(table);
        }
        mapping::name_columns(&mut tables, options)?;
        for (table, is_of_depots) in tables.into_iter().zip([false, true]) {
            nodes::prefer_places(table);
            rows::drop_totals(table, &mut data.notes)?;
            rows::drop_by_status(table, &mut data.notes)?;
            for column in &mut table.columns {
                let is_of_places = |role: Role| role.is_place() || matches!(role, Role::Id | Role::Location);
                let is_of_depot =
                    |role: Role| role.is_window() || role.is_duration() || matches!(role, Role::Count | Role::Capacity);
                let is_idle = |role: Role| {
                    let is_replaced = role == Role::ServiceTime && options.service_time.is_some();
                    is_replaced
                        || (!is_of_places(role)
                            && !role.is_label()
                            && (is_tour || (is_of_depots && !is_of_depot(role))))
                };
                column.role = column.role.map(|role| if is_idle(role) { Role::Ignore } else { role });
            }
            refuse_unfit_cells(table)?;
        }
    }
    if let (Some(orders), Some(fleet)) = (&mut files.orders, &mut files.fleet) {
        mapping::pair_loads(orders, fleet);
    }
    Ok(())
}

/// Refuses what a workbook shows in another way than it would be read.
fn refuse_unfit_cells(table: &Table) -> Result<()> {
    for column in
        table.columns.iter().filter(|column| table.origin.has_rows && column.role.is_some_and(|role| !role.is_label()))
    {
        let name = column.header.quoted();
        if let Some((row, _)) = column.cells.filled().find(|(_, cell)| *cell == UNCALCULATED) {
            let text = format!(
                "the formula under {name} has no stored result; open the workbook, calculate it and save it again"
            );
            return Err(table.refusal(row, text));
        }
        let adds_up =
            matches!(column.role, Some(Role::Demand | Role::Pickup | Role::ServiceTime | Role::Prize | Role::Count));
        if let Some(row) = column.merged_line.filter(|_| adds_up).and_then(|line| table.lines.binary_search(&line).ok())
        {
            return Err(table.refusal(
                row,
                format!("{name} is merged with the row above, and may be for each row or for all; give each its own"),
            ));
        }
    }
    Ok(())
}

/// Refuses the columns that are left over and could change the plan.
fn judge(files: &mut Files, kinds: &[Kind], reading: &mut Reading<'_>) {
    let Files { orders, depots, fleet, .. } = files;
    let lower = |table: &Table, column: usize| {
        table.columns[column].stated().map(|(_, cell)| cell.to_lowercase()).collect::<Vec<_>>()
    };
    let mut others = Others::default();
    others.depots.extend(reading.options.depots.iter().map(|id| id.to_lowercase()));
    others
        .depots
        .extend(depots.iter().flat_map(|table| table.all(Role::Id).into_iter().flat_map(|id| lower(table, id))));
    others.depots.extend(reading.data.depots.iter().map(|&depot| reading.data.ids.get(depot).text().to_lowercase()));
    if let Some(table) = orders {
        let is_depot = |row: usize, id: &str| {
            matches!(kinds[row], Kind::Depot | Kind::Warehouse)
                || (id.len() < 10 && id.ends_with(char::is_alphabetic) && lists(DEPOTS, &plain(id)))
        };
        others
            .depots
            .extend(table.stated(Role::Id).filter(|&(_, row, id)| is_depot(row, id)).map(|(.., id)| id.to_lowercase()));
    }
    if let Some(fleet) = fleet {
        let columns = [fleet::name_columns(fleet), fleet.all(Role::Type)].concat();
        others.vehicles = columns.into_iter().flat_map(|column| lower(fleet, column)).collect::<HashSet<_>>();
        others.compare_with(fleet);
    }
    if let Some(table) = orders {
        // In a tour, only a missed coordinate could matter.
        let has_both = table.indices(|column| column.role.is_some_and(Role::is_place)).len() != 1
            || table.one(Role::LatLon).is_some();
        if reading.options.purpose != Purpose::Tour || !has_both {
            unsettled::judge(table, kinds, &others, reading);
        }
        if fleet.is_some() {
            others.compare_with(table);
        }
    }
    fleet.iter_mut().for_each(|fleet| unsettled::judge(fleet, &[], &others, reading));
    for table in depots.iter_mut().filter(|_| reading.options.purpose != Purpose::Tour).collect::<Vec<_>>() {
        unsettled::judge(table, &vec![Kind::Delivery; table.rows()], &Others::default(), reading);
    }
}

/// Sets the ids and the coordinates of the orders' rows, and gives the columns of the coordinates.
fn read_nodes(
    table: &mut Table,
    kinds: &[Kind],
    Reading { options, data, .. }: &mut Reading<'_>,
) -> Result<Vec<usize>> {
    let axes;
    (axes, data.on_earth) = nodes::axes(table)?;
    if data.on_earth && !options.has("metric") {
        data.rules.metric = Metric::GreatCircle;
    }
    data.ids = match table.one(Role::Id) {
        Some(column) => (0..table.rows()).map(|row| nodes::id(table, column, row, kinds)).collect(),
        None => table.row_numbers(),
    };
    table.parse_numbers(options)?;
    (data.dim, data.sheet.dialect) = (axes.len(), table.dialect);
    nodes::read_coordinates(table, &axes, &mut data.coords)?;
    data.notes.extend((axes.len() == 1).then(|| "there is no column y, so the nodes lie on a line".into()));
    let others = crate::sort::distinct(table.stated(Role::Type).take(10_000).map(|(.., cell)| cell));
    let others: Vec<_> =
        others.into_iter().take(100).filter(|cell| words::kind(cell).is_none()).map(crate::error::quoted).collect();
    if !others.is_empty() {
        data.notes
            .push(format!("types that are read as clients, not depots: {}", crate::error::listed(others.into_iter())));
    }
    Ok(axes)
}

/// Appends the rows of a workbook's sheet of depots to the nodes.
fn add_depots(table: &mut Table, Reading { options, data, .. }: &mut Reading<'_>) -> Result<()> {
    nodes::split_degrees(table)?;
    let (axes, on_earth) = nodes::axes(table)?;
    if (axes.len(), on_earth) != (data.dim, data.on_earth) {
        return Err(table.refusal(None, "the depots must have the same coordinates as the orders".into()));
    }
    table.parse_numbers(options)?;
    table.first = data.ids.len();
    for row in 0..table.rows() {
        let id = table.one(Role::Id).map(|column| table.cell(column, row).to_owned()).filter(|id| !id.is_empty());
        depots::add_node(&id.unwrap_or_else(|| format!("depot-{}", row + 1)), data)?;
    }
    nodes::read_coordinates(table, &axes, &mut data.coords)
}
