//! The first pass over a table of orders: all that needs no unit of time.

use super::nodes::{self, Kind};
use super::orders;
use super::parts::{Assembly, Rows};
use super::roles::{Evidence, Role};
use super::table::Table;
use super::windows::{self, WINDOW_ROLES};
use super::{amounts, depots, loads};
use crate::context::{Dialect, LoadName};
use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::ids::Ids;
use crate::matrix::Labelled;
use tourcut::Array;

impl Assembly<'_> {
    /// Reads the ids, places and loads, and finds the windows.
    pub fn read_rows(&mut self, table: &mut Table) -> Result<()> {
        let (settings, rows, parts) = (self.settings, &mut self.rows, &mut self.parts);
        let data = &mut parts.data;
        self.origin = table.origin.clone();
        let has_own_types;
        (rows.kinds, has_own_types) = nodes::read_kinds(table, data)?;
        let labels = [&parts.costs, &parts.durations]
            .into_iter()
            .flatten()
            .find_map(|matrix| matrix.labels.clone())
            .map(Ids::Text);
        let location = nodes::find_location(table, labels.as_ref().map(Labelled::new).as_ref())?;
        let location = location
            .filter(|&column| parts.costs.is_some() || parts.durations.is_some() || table.columns[column].is_flagged());
        if let Some(column) = location {
            table.columns[column].role.get_or_insert((Role::Location, Evidence::Hint));
        }
        if settings.purpose != crate::Purpose::Tour {
            orders::drop_doubtful_roles(table, data.rules.allow_unserved, &mut data.warnings);
            let has_times = settings.speed.is_some()
                || parts.durations.is_some()
                || parts.fleet.is_some()
                || parts.costs.as_ref().is_some_and(|costs| costs.is_time);
            windows::find_by_values(table, has_times, &mut data.warnings);
            rows.loads =
                loads::choose(table, parts.fleet.as_mut().map(|fleet| &mut fleet.table), settings, &mut data.warnings)?;
        }
        let has_windows = table
            .columns
            .iter()
            .any(|column| !column.cells.is_empty() && WINDOW_ROLES.iter().any(|&role| column.has_role(role)));
        let is_rich = has_windows
            || parts.fleet.is_some()
            || parts.depots.is_some()
            || !settings.depots_at.is_empty()
            || table.lines.windows(2).any(|pair| pair[0] == pair[1]);
        let id = nodes::read_ids(table, location, is_rich, data)?;

        self.add_depots(table)?;
        let (rows, parts) = (&mut self.rows, &mut self.parts);
        let data = &mut parts.data;
        if let Some(column) = location.filter(|&column| Some(column) != id) {
            if parts.costs.is_none() && parts.durations.is_none() {
                fail!(None, "--column location names rows of a matrix, but there is no --matrix or --durations");
            }
            let key = |row: usize| {
                Some(table.cell(column, row))
                    .filter(|cell| !cell.is_empty())
                    .map_or_else(|| data.ids.get(row).to_string(), Into::into)
            };
            rows.keys = Some((0..table.rows()).map(key).collect());
            table.record(column, "row of the matrix");
        }

        let amounts: Vec<_> = rows.loads.iter().flat_map(|load| [load.demand, load.pickup]).flatten().collect();
        let mut numeric = [&parts.axes[..], &amounts].concat();
        for role in orders::NUMERIC.into_iter().filter(|_| settings.purpose != crate::Purpose::Tour) {
            numeric.extend(table.one(role)?);
        }
        table.parse_numbers(&numeric, settings)?;
        data.sheet.dialect = Dialect { crlf: data.sheet.dialect.crlf, ..table.dialect };
        nodes::read_coordinates(table, &parts.axes, data)?;
        let roles = [Role::IsDepot, Role::ServiceTime].into_iter().chain((!has_own_types).then_some(Role::Type));
        rows.replaced = roles
            .filter_map(|role| table.all(role).first().copied())
            .chain(id)
            .chain(amounts)
            .chain(parts.axes.iter().copied())
            .collect();
        if settings.purpose == crate::Purpose::Tour {
            return Ok(());
        }
        rows.windows = windows::read(table, WINDOW_ROLES, "window")?;
        windows::apply_dates(table, &mut rows.windows, &mut data.warnings)?;
        rows.releases = windows::read_starts(table, Role::Release, "release time")?;
        read_loads(table, rows, data)
    }

    /// Appends the depots of the flags, of their own sheet and of the fleet, and marks them all.
    fn add_depots(&mut self, table: &mut Table) -> Result<()> {
        let (settings, rows, parts) = (self.settings, &mut self.rows, &mut self.parts);
        let data = &mut parts.data;
        rows.added = depots::from_flags(settings, data)?;
        if let Some(sheet) = parts.depots.take() {
            self.origin = sheet.origin.clone();
            rows.added.extend(depots::from_sheet(sheet, settings, data)?);
        }
        if let Some(fleet) = &mut parts.fleet {
            self.origin = fleet.table.origin.clone();
            fleet.parse(&rows.loads, settings)?;
            fleet.add_homes(data, &mut rows.added)?;
        }
        self.origin = table.origin.clone();
        depots::append(&rows.added, table, &parts.axes, &mut rows.kinds, data)?;
        data.depots = (0..table.rows()).filter(|&row| rows.kinds[row] == Kind::Depot).collect();
        Ok(())
    }
}

fn read_loads(table: &mut Table, rows: &Rows, data: &mut Dataset) -> Result<()> {
    for (dimension, load) in rows.loads.iter().enumerate() {
        let [demands, pickups] = amounts::read(table, load, &rows.kinds, dimension == 0, data)?;
        let has_none = demands.is_empty() && rows.loads.len() > 1;
        data.set_array(Array::Demand, dimension, if has_none { vec![1.0; table.rows()] } else { demands });
        // A dimension with no pickups at all needs no array.
        if pickups.iter().any(|&amount| amount > 0.0) {
            data.set_array(Array::Pickup, dimension, pickups);
        }
        let header = load.column().map(|column| table.header(column));
        if header.is_some() || rows.loads.len() > 1 {
            let (unit, header) =
                (header.and_then(|header| header.unit?.load_symbol()), header.map_or("stops", |header| &header.text));
            data.labels.loads.push(header.into());
            data.sheet.loads.push(LoadName { header: header.into(), unit });
        }
    }
    Ok(())
}
