//! From vehicles to depots and vehicle types. Vehicles that are alike become one type.

use std::collections::{HashMap, HashSet};

use super::parts::{Site, required};
use super::schema;
use super::tasks::Task;
use super::vehicles::{End, Vehicle};
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::json::fault;
use crate::json::values::Name;
use crate::labels::{TypeLabels, VehicleId};
use crate::origin::Origin;
use tourcut::{Array, Terminal, VehicleState, limits};

/// The most service and set-up times, over all the tasks and vehicle types.
const MOST_TYPE_TIMES: usize = 200_000_000;

/// Sets each vehicle's start and end, and adds a depot for each new site among them.
pub(super) fn place_ends(vehicles: &mut [Vehicle], depots: &mut Vec<Site>, has_matrices: bool) -> Result<()> {
    let key = |site: &Site| match site.index.filter(|_| has_matrices) {
        Some(index) => (Some(index), None),
        None => (None, site.location.map(|location| location.map(f64::to_bits))),
    };
    let listed = depots.len() as u32;
    let mut known: HashMap<_, u32> = depots.iter().map(key).zip(0..listed).rev().collect();
    for Vehicle { kind, ends, place, .. } in vehicles {
        let positions = ends.iter().filter_map(|end| if let End::Depot(depot) = end { Some(depot) } else { None });
        if let Some(depot) = positions.chain(&kind.reload_depots).find(|&&depot| depot >= listed) {
            let text = format!("names the depot {depot}, but tourcut.depots lists {listed}, counted from 0");
            return Err(fault(&format!("{place}.tourcut"), text));
        }
        [kind.start, kind.end] = ends.each_ref().map(|end| match end {
            End::Any => Terminal::Any,
            End::None => Terminal::None,
            End::Depot(depot) => Terminal::Depot(*depot),
            End::Site(site) => Terminal::Depot(*known.entry(key(site)).or_insert_with(|| {
                depots.push(site.clone());
                depots.len() as u32 - 1
            })),
        });
    }
    Ok(())
}

/// The type and the number of each vehicle, by its id.
pub(super) type Numbers = HashMap<u64, (u32, u32)>;

/// Sets the types, their names, and all that links a task to them.
pub(super) fn merge(
    vehicles: &[Vehicle],
    tasks: &mut [Task],
    data: &mut Dataset,
    origin: &mut Origin,
) -> Result<Numbers> {
    let mut allowed_to: HashMap<_, _> = vehicles.iter().map(|vehicle| (vehicle.origin.own.id, Vec::new())).collect();
    for (client, task) in tasks.iter().enumerate() {
        for id in task.own(|own| &own.vehicles).into_iter().flatten() {
            let unknown = || fault(&task.place, format_args!("has {id} in tourcut.vehicles, which is no vehicle's id"));
            allowed_to.get_mut(id).ok_or_else(unknown)?.push(client);
        }
    }
    let (mut kinds, mut numbers, mut names) = (HashMap::new(), Numbers::new(), HashSet::new());
    for vehicle in vehicles {
        let id = vehicle.origin.own.id;
        let (clients, apart) = (&allowed_to[&id], vehicle.is_counted.then_some(id));
        let key = (format!("{:?} {}", vehicle.kind, vehicle.slowness), &vehicle.type_name, clients, apart);
        let at = *kinds.entry(key).or_insert(data.types.len());
        if at == limits::VEHICLE_TYPES {
            return Err(fault(&vehicle.place, format_args!("is one kind of vehicle too many; the limit is {at}")));
        } else if at == data.types.len() {
            data.types.push(vehicle.kind.clone());
            data.labels.types.push(TypeLabels { name: vehicle.type_name.clone(), vehicles: Vec::new() });
            origin.vehicles.push(Vec::new());
            origin.slowness.iter_mut().for_each(|slowness| slowness.push(vehicle.slowness));
            clients.iter().for_each(|&client| tasks[client].order.allowed_types.push(at as u32));
        }
        numbers.insert(id, (at as u32, origin.vehicles[at].len() as u32));
        origin.vehicles[at].push(vehicle.origin.clone());
        if !vehicle.is_counted {
            data.labels.types[at].vehicles.push(vehicle.name.clone().map_or(VehicleId::Number(id), VehicleId::Text));
            data.types[at].count = Some(origin.vehicles[at].len() as u32);
        }
    }
    for vehicle in vehicles {
        let (at, number) = numbers[&vehicle.origin.own.id];
        let name = data.labels.vehicle(at as usize, number as usize).map(|name| name.text()).unwrap_or_default();
        if let Some(name) = names.replace(name) {
            let text = format!("would be called {}, as an earlier vehicle is", quoted(&name));
            return Err(fault(&vehicle.place, text));
        }
    }
    for task in tasks.iter_mut() {
        let find = |name| find(name, &format!("{}.tourcut.pin", task.place), &numbers, data);
        task.order.pin = task.own(|own| &own.pin).map(find).transpose()?;
    }
    set_type_times(tasks, data)?;
    Ok(numbers)
}

/// The type and the number of the vehicle that has this name, or else this id.
fn find(name: &Name, place: &str, numbers: &Numbers, data: &Dataset) -> Result<(u32, u32)> {
    let by_id = || if let Name::Number(id) = name { numbers.get(id).copied() } else { None };
    let found = data.labels.find_vehicle(&name.text()).map(|(at, number)| (at as u32, number as u32)).or_else(by_id);
    let exists = |&(at, number): &(u32, u32)| data.types[at as usize].count.is_none_or(|count| number < count);
    found
        .filter(exists)
        .ok_or_else(|| fault(place, format_args!("is {}, which names no vehicle", quoted(&name.text()))))
}

fn set_type_times(tasks: &[Task], data: &mut Dataset) -> Result<()> {
    let mut total = 0;
    for (which, array) in [Array::TypeServiceTime, Array::TypeSetupTime].into_iter().enumerate() {
        let named: HashSet<_> = tasks.iter().flat_map(|task| task.per_type[which].keys()).collect();
        for at in 0..data.types.len() {
            let name = &data.labels.types[at].name;
            if name.is_empty() || !named.contains(name) {
                continue;
            }
            total += tasks.len();
            if total > MOST_TYPE_TIMES {
                fail!(None, "the tasks times the kinds of vehicle with times of their own pass {MOST_TYPE_TIMES}");
            }
            let usual = |task: &Task| [task.order.service_time, task.order.setup_time][which];
            let time = |task: &Task| task.per_type[which].get(name).copied().unwrap_or(usual(task));
            let times = data.depots.iter().map(|_| 0.0).chain(tasks.iter().map(time)).collect();
            data.set_array(array, at, times);
        }
    }
    Ok(())
}

/// Sets what has befallen the vehicles. `size` is that of the matrices, if there are any.
pub(super) fn set_states(
    states: Vec<schema::State>,
    numbers: &Numbers,
    size: Option<usize>,
    data: &mut Dataset,
) -> Result<()> {
    let mut seen = HashSet::new();
    for (at, stated) in states.into_iter().enumerate() {
        let place = format!("tourcut.states[{at}]");
        let (kind, number) =
            find(&required(stated.vehicle, &place, "vehicle")?, &format!("{place}.vehicle"), numbers, data)?;
        if !seen.insert((kind, number)) {
            return Err(fault(&place, "is for the same vehicle as an earlier state"));
        }
        let site = Site::new(format!("{place}.location"), stated.location, stated.location_index, stated.point)?;
        let mut state = VehicleState::new(kind, number);
        (state.delay, state.is_out_of_service) = (stated.delay.unwrap_or(0.0), stated.out_of_service == Some(true));
        state.location = size
            .filter(|_| site.index.is_some() || (site.is_given() && data.has_matrix()))
            .map(|size| site.row(size))
            .transpose()?
            .map(|row| row as u32);
        state.point = site.coordinates(data.on_earth).filter(|_| data.dim > 0).collect();
        if site.is_given() && state.point.len() != data.dim && (size.is_none() || !state.point.is_empty()) {
            return Err(fault(&site.place, "is missing, or unlike those of the tasks"));
        }
        data.states.push(state);
    }
    Ok(())
}
