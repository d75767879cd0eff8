//! The library's keyed arrays in a file's terms: by node, before the depots are chosen.

use super::dataset::Dataset;
use super::error::{Result, fail};
use super::labels::{TypeLabels, VehicleId};
use tourcut::arrays::{Column, ENTRIES, NONE, Rows};
use tourcut::{Array, Order, Problem, Terminal, VehicleType};

/// What a column of an array holds for a node that says nothing.
fn unsaid(column: &Column) -> f64 {
    match column {
        Column::Limit | Column::Latest => f64::INFINITY,
        Column::OptionalLabel => NONE,
        _ => 0.0,
    }
}

/// Every array that a problem has, with its index.
pub(super) fn arrays_of(problem: &Problem<'_>) -> Vec<(Array, usize, Vec<f64>)> {
    let keys =
        ENTRIES.iter().flat_map(|entry| (0..problem.array_indices(entry.array)).map(|index| (entry.array, index)));
    let arrays = keys.map(|(array, index)| (array, index, problem.array(array, index).to_vec()));
    arrays.filter(|entry| !entry.2.is_empty()).collect()
}

impl Dataset {
    /// Sets an array. One that has a row for each client has here a row for each node, and a depot's row of windows or
    /// locations is the depot's own. A column of clients or depots holds nodes.
    pub(super) fn set_array(&mut self, array: Array, index: usize, values: Vec<f64>) {
        self.arrays.retain(|entry| (entry.0, entry.1) != (array, index));
        self.arrays.extend((!values.is_empty()).then_some((array, index, values)));
    }

    /// Sets all that an [`Order`] has a field for, from one for each node. `deliver_to` is a node too.
    pub(super) fn set_orders(&mut self, orders: &[Order]) -> Result<()> {
        let mut problem = Problem::new();
        problem.set_orders(orders)?;
        arrays_of(&problem).into_iter().for_each(|(array, index, values)| self.set_array(array, index, values));
        Ok(())
    }

    /// Sets one node's row of an array. If the array is new, the other nodes say nothing.
    fn set_row(&mut self, array: Array, index: usize, node: usize, row: &[f64]) {
        let at = self.arrays.iter().position(|entry| (entry.0, entry.1) == (array, index)).unwrap_or_else(|| {
            let blank = array.entry().columns.iter().map(unsaid).cycle().take(row.len() * self.ids.len());
            self.arrays.push((array, index, blank.collect()));
            self.arrays.len() - 1
        });
        self.arrays[at].2[node * row.len()..][..row.len()].copy_from_slice(row);
    }

    /// Sets one node's value in an array of one column.
    pub(super) fn set_value(&mut self, array: Array, index: usize, node: usize, value: f64) {
        self.set_row(array, index, node, &[value]);
    }

    pub(super) fn value(&self, array: Array, index: usize, node: usize) -> f64 {
        self.array(array, index).get(node).copied().unwrap_or_else(|| unsaid(&array.entry().columns[0]))
    }

    /// Gives a node its windows, once.
    pub(super) fn set_windows(&mut self, node: usize, windows: &[[f64; 2]]) {
        let Some((first, others)) = windows.split_first() else { return };
        self.set_row(Array::TimeWindow, 0, node, first);
        others.iter().for_each(|&[start, end]| self.extend_array(Array::ClientWindows, [node as f64, start, end]));
    }

    /// A node's first window.
    pub(super) fn window(&self, node: usize) -> [f64; 2] {
        self.array(Array::TimeWindow, 0).as_chunks().0.get(node).copied().unwrap_or([0.0, f64::INFINITY])
    }

    /// When each shift and each node's first window begins.
    pub(super) fn opening_times(&self) -> impl Iterator<Item = f64> {
        let shifts = self.types.iter().filter_map(|kind| Some(kind.shift?[0]));
        shifts.chain(self.array(Array::TimeWindow, 0).iter().copied().step_by(2))
    }

    /// Appends a row to an array with no index.
    pub(super) fn extend_array(&mut self, array: Array, row: impl IntoIterator<Item = f64>) {
        match self.arrays.iter_mut().find(|entry| entry.0 == array) {
            Some(entry) => entry.2.extend(row),
            None => self.set_array(array, 0, row.into_iter().collect()),
        }
    }

    pub(super) fn array(&self, array: Array, index: usize) -> &[f64] {
        self.arrays.iter().find(|entry| (entry.0, entry.1) == (array, index)).map_or(&[], |entry| &entry.2)
    }

    pub(super) fn has_array(&self, arrays: &[Array]) -> bool {
        self.arrays.iter().any(|entry| arrays.contains(&entry.0))
    }

    pub(super) fn has_type_times(&self) -> bool {
        self.has_array(&[Array::TypeServiceTime, Array::TypeSetupTime])
    }

    /// Whether it has more than nodes, demands, service times and rules.
    pub fn is_rich(&self) -> bool {
        let is_plain = |entry: &(Array, usize, _)| matches!(entry, (Array::Demand | Array::ServiceTime, 0, _));
        !(self.arrays.iter().all(is_plain) && self.types.is_empty() && self.states.is_empty())
    }

    /// The number of load dimensions: at least 1.
    pub(super) fn load_dimensions(&self) -> usize {
        let loads = self.arrays.iter().filter(|entry| matches!(entry.0, Array::Demand | Array::Pickup));
        loads.map(|entry| entry.1 + 1).fold(1, usize::max)
    }

    /// Whether the only load is one demand for each client.
    pub fn has_plain_loads(&self) -> bool {
        self.load_dimensions() == 1 && !self.has_array(&[Array::Pickup])
    }

    /// Gives the vehicles that are only counted at their depots a type for each depot, so that each keeps its name.
    pub fn name_depot_vehicles(&mut self) {
        if self.depot_fleet.is_empty() {
            return;
        }
        for &depot in &self.depots {
            let here = self.depot_fleet.iter().filter(|vehicle| vehicle.1 == depot);
            let vehicles: Vec<_> = here.map(|vehicle| VehicleId::Number(vehicle.0)).collect();
            let (count, start) = (Some(vehicles.len() as u32), Terminal::Depot(depot as u32));
            self.types.push(VehicleType { count, start, ..VehicleType::default() });
            self.labels.types.push(TypeLabels { name: String::new(), vehicles });
        }
        (self.depot_fleet, self.vehicles) = Default::default();
    }

    /// Refuses depots that contradict what the file says of its vehicles and orders.
    pub(super) fn check_roles(&self, is_depot: &[bool]) -> Result<()> {
        let ends = self.types.iter().flat_map(|kind| [kind.start, kind.end]);
        let ends = ends.filter_map(|end| if let Terminal::Depot(node) = end { Some(node) } else { None });
        let mut used = ends.chain(self.types.iter().flat_map(|kind| kind.reload_depots.iter().copied()));
        if let Some(node) = used.find(|&node| !is_depot[node as usize]) {
            fail!(None, "a vehicle starts, ends or reloads at {}, so it must be a depot", self.ids.get(node as usize));
        }
        let mut ends = self.array(Array::Shipments, 0).iter().map(|&node| node as usize);
        if let Some(node) = ends.find(|&node| is_depot[node]) {
            fail!(None, "{} is one end of a shipment, so it can't be a depot", self.ids.get(node));
        }
        Ok(())
    }

    /// Turns nodes into the library's depots and clients. Node i was node `order[i]`; the depots are now first, and the
    /// rows of the arrays are in that order.
    pub(super) fn renumber(&mut self, order: &[usize]) {
        let (depots, mut now) = (self.depots.len(), vec![0u32; order.len()]);
        order.iter().zip(0..).for_each(|(&was, node)| now[was] = node);
        let client = |node: u32| now[node as usize].checked_sub(depots as u32);
        for kind in &mut self.types {
            for end in [&mut kind.start, &mut kind.end] {
                if let Terminal::Depot(node) = end {
                    *node = now[*node as usize];
                }
            }
            kind.reload_depots.iter_mut().for_each(|node| *node = now[*node as usize]);
        }
        self.depot_fleet.iter_mut().for_each(|vehicle| vehicle.1 = now[vehicle.1] as usize);

        let mut of_depots = Vec::new();
        for (array, _, values) in &mut self.arrays {
            let columns = array.entry().columns;
            if array.entry().rows == Rows::Clients {
                let rows: Vec<_> = values.drain(..depots * columns.len()).collect();
                match array {
                    Array::TimeWindow => of_depots.push((Array::DepotWindow, 0, rows)),
                    Array::ClientLocation => of_depots.push((Array::DepotLocation, 0, rows)),
                    _ => {}
                }
                continue;
            }
            let entry = |(&value, column): (&f64, &Column)| match column {
                Column::Client => client(value as u32).map(f64::from),
                Column::Depot => Some(now[value as usize].into()),
                _ => Some(value),
            };
            // What a row says of a client does not hold for a depot.
            let rows = values.chunks_exact(columns.len());
            *values = rows
                .filter_map(|row| row.iter().zip(columns).map(entry).collect::<Option<Vec<_>>>())
                .flatten()
                .collect();
        }
        self.arrays.extend(of_depots);
        // An array that binds nobody would make a plain problem rich. Loads of 0 do say something: not to count 1.
        self.arrays.retain(|(array, _, values)| {
            let may_go = matches!(array, Array::TimeWindow | Array::DepotWindow | Array::ServiceTime);
            let mut cells = values.iter().zip(array.entry().columns.iter().cycle());
            cells.any(|(&value, column)| !may_go || value != unsaid(column))
        });
    }
}
