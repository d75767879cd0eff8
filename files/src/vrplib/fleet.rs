//! The sections with a row for each vehicle. Vehicles that are alike become one type.

use std::collections::HashMap;

use super::header::Header;
use super::rows::{Count, Known, ListRow, Table};
use super::sections::Sections;
use crate::dataset::Dataset;
use crate::error::{Result, fail};
use crate::labels::{TypeLabels, VehicleId};
use crate::number;
use crate::sort::Sort;
use tourcut::{Array, Terminal, VehicleType, limits};

/// A vehicle, and the nodes that it may serve if the file limits them.
type Vehicle = (VehicleType, Option<Vec<usize>>);

/// `ids` is sorted, and the depots and orders are read.
pub(super) fn read(sections: &mut Sections, header: &Header, ids: &[u64], data: &mut Dataset) -> Result<()> {
    let Some(first) = sections.first_count("vehicle") else {
        if header.every_vehicle != VehicleType::default() {
            data.types = vec![header.every_vehicle.clone()];
        }
        return require_capacities(1, data);
    };
    let count = header.rules.vehicles.map_or(first, |vehicles| (vehicles, "VEHICLES", header.vehicles_line));
    let only_depots = sections.names().map(|(name, _)| name).eq(["VEHICLES_DEPOT_SECTION"]);
    if data.depots.len() > 1 && sections.names().all(|(name, _)| name != "VEHICLES_DEPOT_SECTION") {
        data.notes.push("there is no VEHICLES_DEPOT_SECTION, so every vehicle starts at the first depot".into());
    }
    let mut tables = VehicleTables { sections, count, known: None, header };
    let vehicles = tables.read(ids, data)?;
    let numbers = tables.known.map(|(numbers, _)| numbers).unwrap_or_default();
    require_capacities(vehicles.first().map_or(0, |(kind, _)| kind.capacity.len()).max(1), data)?;
    if only_depots && !data.is_rich() && header.every_vehicle == VehicleType::default() {
        // Counts at the depots say as much, and every method takes those.
        data.vehicles = vec![0; ids.len()];
        for ((kind, _), number) in vehicles.iter().zip(numbers) {
            if let Terminal::Depot(node) = kind.start {
                data.vehicles[node as usize] += 1;
                data.depot_fleet.push((number, node as usize));
            }
        }
        return Ok(());
    }
    data.rules.vehicles = None;
    merge(vehicles, &numbers, ids, first.2, data)
}

fn require_capacities(capacities: usize, data: &Dataset) -> Result<()> {
    let loads = data.load_dimensions();
    if loads != capacities {
        fail!(
            None,
            "a node has {loads} loads, and a vehicle {capacities} capacities; CAPACITY_SECTION must give one for each"
        );
    }
    Ok(())
}

struct VehicleTables<'a> {
    sections: &'a mut Sections,
    header: &'a Header,
    count: Count,
    known: Known,
}

impl VehicleTables<'_> {
    fn take(&mut self, name: &str, width: Option<usize>) -> Result<Option<Table>> {
        let Some(rows) = self.sections.table(name) else { return Ok(None) };
        let is_duration = name == "VEHICLES_MAX_DURATION_SECTION" && self.header.rules.max_duration.is_finite();
        let synonym = self.header.line_of("DISTANCE").filter(|_| is_duration);
        if let Some(line) = self.header.line_of(name.trim_end_matches("_SECTION")).or(synonym) {
            fail!(line, "there is a {name} too; give only one of the two");
        }
        rows.finish(self.count, width, &mut self.known).map(Some)
    }

    fn take_list(&mut self, name: &str) -> Result<Vec<ListRow>> {
        self.sections.list(name).map_or(Ok(Vec::new()), |lists| lists.finish(self.count, &mut self.known))
    }

    fn read(&mut self, ids: &[u64], data: &Dataset) -> Result<Vec<Vehicle>> {
        type Setter = fn(&mut VehicleType, f64);
        let setters: [(&str, Setter); 5] = [
            ("VEHICLES_FIXED_COST_SECTION", |kind, cost| kind.fixed_cost = Some(cost)),
            ("VEHICLES_UNIT_DISTANCE_COST_SECTION", |kind, cost| kind.distance_cost = cost),
            ("VEHICLES_MAX_DISTANCE_SECTION", |kind, most| kind.max_distance = Some(most)),
            ("VEHICLES_MAX_DURATION_SECTION", |kind, most| kind.max_duration = Some(most)),
            ("VEHICLES_MAX_RELOADS_SECTION", |kind, most| kind.max_trips = super::header::trips(most as u64)),
        ];
        let mut columns = Vec::new();
        for (name, set) in setters {
            columns.extend(self.take(name, Some(1))?.map(|table| (table.values, set)));
        }
        let (capacities, starts) =
            (self.take("CAPACITY_SECTION", None)?, self.take("VEHICLES_DEPOT_SECTION", Some(1))?);
        let reloads = self.take_list("VEHICLES_RELOAD_DEPOT_SECTION")?;
        let allowed = self.take_list("VEHICLES_ALLOWED_CLIENTS_SECTION")?;

        let depot = |id: u64| ids.binary_search(&id).ok().filter(|node| data.depots.contains(node));
        let vehicle = |row: usize| {
            let mut kind = self.header.every_vehicle.clone();
            columns.iter().for_each(|(values, set)| set(&mut kind, values[row]));
            if let Some(table) = &capacities {
                kind.capacity = table.values[row * table.width..][..table.width].to_vec();
            }
            if let Some((id, line)) = starts.as_ref().map(|table| (table.values[row] as u64, table.rows[row].1)) {
                let Some(node) = depot(id) else {
                    fail!(line, "VEHICLES_DEPOT_SECTION puts a vehicle at node {id}, which is no depot")
                };
                kind.start = Terminal::Depot(node as u32);
            } else if data.depots.len() > 1 {
                // So it is in PyVRP, whose sections these are.
                kind.start = Terminal::Depot(data.depots[0] as u32);
            }
            if let Some(row) = reloads.get(row) {
                kind.reload_depots = nodes(row, depot, "depot")?.into_iter().map(|node| node as u32).collect();
            }
            let clients = allowed.get(row).map(|row| nodes(row, |id| ids.binary_search(&id).ok(), "node"));
            Ok((kind, clients.transpose()?))
        };
        (0..self.count.0).map(vehicle).collect()
    }
}

/// The nodes that a vehicle's row names, sorted.
fn nodes(row: &ListRow, find: impl Fn(u64) -> Option<usize>, role: &str) -> Result<Vec<usize>> {
    let node = |&id: &u64| match find(id) {
        Some(node) => Ok(node),
        None => fail!(row.line, "vehicle {} names {id}, which is no {role}", row.id),
    };
    let mut nodes = row.nodes.iter().map(node).collect::<Result<Vec<_>>>()?;
    nodes.order();
    nodes.dedup();
    Ok(nodes)
}

fn merge(vehicles: Vec<Vehicle>, numbers: &[u64], ids: &[u64], line: usize, data: &mut Dataset) -> Result<()> {
    let (mut kinds, mut allowed) = (HashMap::new(), Vec::new());
    for ((kind, clients), &number) in vehicles.into_iter().zip(numbers) {
        let at = *kinds.entry((format!("{kind:?}"), clients.clone())).or_insert(data.types.len());
        if at == data.types.len() {
            number::at_most(at as u64 + 1, limits::VEHICLE_TYPES, "kinds of vehicle", line)?;
            data.types.push(kind);
            data.labels.types.push(TypeLabels::default());
            allowed.extend(clients);
        }
        data.labels.types[at].vehicles.push(VehicleId::Number(number));
        data.types[at].count = Some(data.labels.types[at].vehicles.len() as u32);
    }
    if allowed.is_empty() {
        return Ok(());
    }
    let (mut rows, depots) = (Vec::new(), data.depots.clone());
    for node in (0..ids.len()).filter(|node| !depots.contains(node)) {
        let types: Vec<_> = (0..allowed.len()).filter(|&at| allowed[at].binary_search(&node).is_ok()).collect();
        if types.is_empty() {
            // No row would allow every type. A skill that no vehicle has allows none.
            data.labels.skills = vec!["in VEHICLES_ALLOWED_CLIENTS_SECTION".into()];
            data.extend_array(Array::ClientSkills, [node as f64, 0.0]);
        } else if types.len() < allowed.len() {
            rows.extend(types.into_iter().flat_map(|at| [node as f64, at as f64]));
        }
    }
    data.set_array(Array::AllowedTypes, 0, rows);
    Ok(())
}
