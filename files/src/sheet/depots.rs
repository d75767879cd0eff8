//! Depots that the table of orders lacks, and the choice among all.

use super::nodes::{Kind, coordinate};
use super::roles::{Evidence, Role};
use super::table::{Column, Table};
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::ids::{Id, Ids};
use crate::options::ReadOptions;

/// A depot from `--depot-at`, a sheet of depots or a vehicle's row.
#[derive(Clone, Debug, Default)]
pub(super) struct Added {
    pub id: String,
    pub point: Vec<f64>,
    /// Its other cells, each as a column of one row.
    pub cells: Vec<Column>,
}

pub(super) fn from_flags(settings: &ReadOptions, data: &Dataset) -> Result<Vec<Added>> {
    let mut added = Vec::new();
    for (index, point) in settings.depots_at.iter().enumerate() {
        if point.len() != data.dim {
            fail!(None, "--depot-at gives {} coordinates, but the rows have {}", point.len(), data.dim);
        } else if data.on_earth && (point[0].abs() > 90.0 || point[1].abs() > 360.0) {
            fail!(None, "--depot-at must be a latitude from -90 to 90, and then a longitude");
        }
        let id = if index == 0 { "depot".into() } else { format!("depot-{}", index + 1) };
        added.push(Added { id, point: point.clone(), cells: Vec::new() });
    }
    Ok(added)
}

pub(super) fn from_sheet(mut table: Table, settings: &ReadOptions, data: &Dataset) -> Result<Vec<Added>> {
    let (axes, on_earth) = super::axes::find(&mut table, settings)?;
    if (axes.len(), on_earth) != (data.dim, data.on_earth) {
        fail!(table.header_line, "the depots must have the same coordinates as the orders");
    }
    table.parse_numbers(&axes, settings)?;
    let id = table.all(Role::Id).into_iter().chain(table.all(Role::IsDepot)).next();
    let others = (0..table.columns.len()).filter(|&column| Some(column) != id && !axes.contains(&column));
    let depot = |row: usize| {
        let cell = |index: usize| {
            let (mut column, source) = (Column::new(&table.header(index).text), &table.columns[index]);
            column.role = source.role;
            column.cells.set(0, source.cells.get(row), source.cells.is_exact(row)).map(|()| column)
        };
        let id = id.map(|column| table.cell(column, row).to_owned()).filter(|id| !id.is_empty());
        Ok(Added {
            id: id.unwrap_or_else(|| format!("depot-{}", row + 1)),
            point: axes.iter().map(|&column| coordinate(&table, column, row)).collect::<Result<_>>()?,
            cells: others.clone().map(cell).collect::<Result<_>>()?,
        })
    };
    (0..table.rows()).map(depot).collect()
}

/// Gives each added depot a row at the table's end.
pub(super) fn append(
    added: &[Added],
    table: &mut Table,
    axes: &[usize],
    kinds: &mut Vec<Kind>,
    data: &mut Dataset,
) -> Result<()> {
    if added.is_empty() {
        return Ok(());
    }
    let mut ids = match std::mem::take(&mut data.ids) {
        Ids::Text(ids) => ids,
        Ids::Numbers(numbers) => numbers.iter().map(|number| number.to_string().into()).collect(),
    };
    let mut taken: std::collections::HashSet<_> = ids.iter().cloned().collect();
    for depot in added {
        if !taken.insert(depot.id.as_str().into()) {
            fail!(None, "a depot is added as {}, but a row has that id already", quoted(&depot.id));
        }
        let row = table.rows();
        for (&column, value) in axes.iter().zip(&depot.point) {
            table.columns[column].cells.set(row, &value.to_string(), true)?;
        }
        for cell in depot.cells.iter().filter(|cell| !cell.cells.is_empty()) {
            let is_twin = |column: &Column| column.header.text == cell.header.text && column.cells.get(row).is_empty();
            let column = table.columns.iter().position(is_twin).unwrap_or_else(|| {
                table.columns.push(Column::new(&cell.header.text));
                table.columns.len() - 1
            });
            let column = &mut table.columns[column];
            column.role = column.role.or(cell.role.filter(|own| own.0 != Role::Id && own.1 != Evidence::Flag));
            column.cells.set(row, cell.cells.get(0), cell.cells.is_exact(0))?;
        }
        table.lines.push(table.header_line);
        kinds.push(Kind::Depot);
        ids.push(depot.id.as_str().into());
    }
    data.ids = Ids::Text(ids);
    Ok(())
}

/// Settles the depots: those of `--depot`, or the marked ones, or those that the fleet names, or a guess.
pub(super) fn choose(
    settings: &ReadOptions,
    added: &[Added],
    named_by_fleet: Vec<usize>,
    data: &mut Dataset,
) -> Result<()> {
    let is_named = |&node: &usize| matches!(data.ids.get(node), Id::Text(id) if id.eq_ignore_ascii_case("depot"));
    let so_named = (0..data.ids.len()).find(is_named);
    let mut named = settings.depots.clone();
    if !named.is_empty() {
        named.extend(added.iter().map(|depot| depot.id.clone()).filter(|id| !settings.depots.contains(id)));
    } else if data.depots.len() == added.len() {
        data.depots.extend(named_by_fleet);
        // Beside other depots, the row called "depot" is still no order.
        data.depots.extend(so_named.filter(|_| !data.depots.is_empty()));
        data.depots.sort_unstable();
        data.depots.dedup();
    }
    if named.is_empty() && data.depots.is_empty() && so_named.is_none() {
        let other = if data.dim > 0 && !data.has_matrix() { ", and --depot-at adds one" } else { "" };
        let first = data.ids.get(0);
        data.warnings.push(format!("no depot is marked, so the first row ({first}) is the depot and is not served; --depot ID names the depot{other}"));
        data.depots.push(0);
    }
    data.choose_depots(&named)?;
    data.depots_settled = true;
    Ok(())
}
