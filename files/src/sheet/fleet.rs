//! A table with a row for each vehicle, or for each type of vehicle.

use super::breaks::{self, WrittenBreak};
use super::depots::Added;
use super::header::Header;
use super::loads::Load;
use super::measures::DURATIONS;
use super::nodes::{coordinate, refuse_totals};
use super::numbers::is_number;
use super::records::Record;
use super::roles::{self, Evidence, Role};
use super::table::Table;
use super::windows::{self, WINDOW_ROLES, Written};
use crate::dataset::Dataset;
use crate::error::Result;
use crate::matrix::Labelled;
use crate::options::ReadOptions;

/// The names of a workbook's sheet that holds the fleet.
pub(super) const SHEET_NAMES: &str =
    "fleet vehicles vehicle vehicletypes vans trucks drivers fahrzeuge flotte véhicules";
const NUMERIC: [Role; 10] = [
    Role::Count,
    Role::MaxDistance,
    Role::MaxStops,
    Role::Speed,
    Role::FixedCost,
    Role::DistanceCost,
    Role::TimeCost,
    Role::DrivingCost,
    Role::OvertimeCost,
    Role::MaxTrips,
];

pub(super) fn rate_header(header: &Record, _: &Record) -> usize {
    let known = header.cells().filter(|cell| roles::of_fleet_column(&Header::new(cell)).is_some()).count();
    if known == 0 || header.cells().any(is_number) { 0 } else { 2 * known + usize::from(header.width() > 1) }
}

pub(super) struct Fleet {
    pub table: Table,
    pub shifts: Vec<Written>,
    pub breaks: Vec<WrittenBreak>,
    /// The ids of the depots that each row's coordinates add, for its start and its end.
    pub homes: Vec<[Option<String>; 2]>,
}

impl Fleet {
    pub fn new(mut table: Table, settings: &ReadOptions) -> Result<Self> {
        table.assign_roles(settings, true, roles::of_fleet_column)?;
        refuse_totals(&table)?;
        for column in table.columns.iter_mut().filter(|column| !column.is_flagged()) {
            let is_loose = matches!(column.role, None | Some((Role::Start | Role::End | Role::MaxDuration, _)))
                && !column.header.has("break lunch");
            let part = match column.role {
                Some((Role::Start, _)) => Some(Role::WindowStart),
                Some((Role::End, _)) => Some(Role::WindowEnd),
                None => roles::window_part(&column.header),
                _ => None,
            };
            if is_loose && part.is_some() && column.cells.mostly(windows::is_time) {
                column.role = part.map(|role| (role, Evidence::Hint));
            } else if is_loose && column.cells.mostly(|cell| cell.contains([':', 'm', 'M']) && windows::is_span(cell)) {
                column.role = Some((Role::Window, Evidence::Hint));
            }
        }
        let shifts = windows::read(&mut table, WINDOW_ROLES, "shift")?;
        if let Some(pair) = shifts.windows(2).find(|pair| pair[0].row == pair[1].row) {
            return Err(table.fault(
                pair[1].column,
                pair[1].row,
                "the row's only shift; give a split shift as a break, or as two rows",
            ));
        }
        let breaks = breaks::read(&mut table)?;
        Ok(Self { homes: vec![Default::default(); table.rows()], table, shifts, breaks })
    }

    /// Parses the numbers, once the loads have claimed their columns.
    pub fn parse(&mut self, loads: &[Load], settings: &ReadOptions) -> Result<()> {
        let is_numeric = |role| {
            NUMERIC.contains(&role)
                || DURATIONS.contains(&role)
                || matches!(role, Role::StartAxis(_) | Role::EndAxis(_))
        };
        let mut wanted = self.table.indices(|column| column.role.is_some_and(|own| is_numeric(own.0)));
        wanted.extend(loads.iter().filter_map(|load| Some(load.in_fleet?.0)));
        self.table.parse_numbers(&wanted, settings)
    }

    /// A depot for each place that the rows give by coordinates.
    pub fn add_homes(&mut self, data: &Dataset, added: &mut Vec<Added>) -> Result<()> {
        let table = &mut self.table;
        for (end, axis) in [Role::StartAxis, Role::EndAxis].into_iter().enumerate() {
            let first = if data.on_earth { 0 } else { 2 };
            let columns = [table.filled(axis(first))?, table.filled(axis(first + 1))?];
            let ([Some(a), Some(b)], 2) = (columns, data.dim) else { continue };
            for row in (0..table.rows()).filter(|&row| !table.cell(a, row).is_empty() || !table.cell(b, row).is_empty())
            {
                let point = vec![coordinate(table, a, row)?, coordinate(table, b, row)?];
                let at = added.iter().position(|depot| depot.point == point).unwrap_or_else(|| {
                    let owner = table
                        .all(Role::Id)
                        .first()
                        .map_or(format!("vehicle {}", row + 1), |&column| table.cell(column, row).into());
                    added.push(Added { id: format!("{owner} {}", ["start", "end"][end]), point, cells: Vec::new() });
                    added.len() - 1
                });
                self.homes[row][end] = Some(added[at].id.clone());
            }
            [a, b].into_iter().for_each(|column| table.record(column, ["start", "end"][end]));
        }
        Ok(())
    }

    /// The nodes that the rows name as their starts.
    pub fn named_depots(&self, data: &Dataset) -> Vec<usize> {
        let columns: Vec<_> =
            [Role::Start, Role::End].into_iter().filter_map(|role| self.table.all(role).first().copied()).collect();
        let nodes = Labelled::new(&data.ids);
        columns
            .iter()
            .flat_map(|&column| self.table.columns[column].cells.filled())
            .filter_map(|(_, cell)| nodes.find(cell))
            .collect()
    }
}
