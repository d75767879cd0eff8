//! From vehicles to depots and vehicle types. Vehicles that are alike become one type.

use std::collections::{HashMap, HashSet};

use super::fields::Site;
use super::settings::Depot;
use super::tasks::Task;
use super::vehicles::{End, Vehicle};
use crate::dataset::{Dataset, UNLIMITED};
use crate::error::{Result, fail, quoted};
use crate::labels::{TypeLabels, VehicleId};
use crate::origin::Origin;
use crate::tree::fault;
use tourcut::{Array, Terminal, limits};

/// The most service and set-up times, over all the tasks and vehicle types.
const MOST_TYPE_TIMES: usize = 200_000_000;

/// Sets each vehicle's start and end, and adds a depot for each new site among them.
pub(super) fn place_ends(vehicles: &mut [Vehicle], depots: &mut Vec<Depot>, has_matrices: bool) -> Result<()> {
    let key = |site: &Site| match site.index.filter(|_| has_matrices) {
        Some(index) => (Some(index), None),
        None => (None, site.location.map(|location| location.map(f64::to_bits))),
    };
    let listed = depots.len() as u32;
    let mut known: HashMap<_, u32> = depots.iter().map(|depot| key(&depot.site)).zip(0..listed).rev().collect();
    let unlisted = |place: &str, depot| {
        let have = if listed == 0 { "none".into() } else { format!("{listed}, counted from 0") };
        fault(place, format_args!("names the depot {depot}, but tourcut.depots lists {have}"))
    };
    for vehicle in vehicles {
        for (end, terminal) in vehicle.ends.iter().zip([&mut vehicle.kind.start, &mut vehicle.kind.end]) {
            *terminal = match end {
                End::Any => Terminal::Any,
                End::None => Terminal::None,
                End::Depot(depot, _) if *depot < listed => Terminal::Depot(*depot),
                End::Depot(depot, place) => return Err(unlisted(place, *depot)),
                End::Site(site) => Terminal::Depot(*known.entry(key(site)).or_insert_with(|| {
                    depots.push(Depot { name: None, site: site.clone(), window: None, vehicles: UNLIMITED });
                    depots.len() as u32 - 1
                })),
            };
        }
        if let Some(&depot) = vehicle.kind.reload_depots.iter().find(|&&depot| depot >= listed) {
            return Err(unlisted(&format!("{}.tourcut.reload_depots", vehicle.place), depot));
        }
    }
    Ok(())
}

/// Sets the types, their names, and all that links a task to them. Returns each vehicle's type and number.
pub(super) fn merge(
    vehicles: &[Vehicle],
    tasks: &mut [Task],
    data: &mut Dataset,
    origin: &mut Origin,
) -> Result<Vec<(u32, u32)>> {
    let positions: HashMap<u64, usize> = vehicles.iter().map(|vehicle| vehicle.origin.own.id).zip(0..).collect();
    let mut allowed_to = vec![Vec::new(); vehicles.len()];
    for (client, task) in tasks.iter().enumerate() {
        for (id, place) in &task.vehicles {
            let Some(&at) = positions.get(id) else {
                return Err(fault(place, format_args!("is {id}, which is no vehicle's id")));
            };
            allowed_to[at].push(client);
        }
    }
    let (mut kinds, mut numbers) = (HashMap::new(), Vec::new());
    for (position, (vehicle, clients)) in vehicles.iter().zip(&allowed_to).enumerate() {
        let apart = vehicle.is_counted.then_some(position);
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
        numbers.push((at as u32, origin.vehicles[at].len() as u32));
        origin.vehicles[at].push(vehicle.origin.clone());
        if !vehicle.is_counted {
            let id = VehicleId::Number(vehicle.origin.own.id);
            data.labels.types[at].vehicles.push(vehicle.name.clone().map_or(id, VehicleId::Text));
            data.types[at].count = Some(origin.vehicles[at].len() as u32);
        }
    }
    let mut names = HashSet::new();
    for (vehicle, &(at, number)) in vehicles.iter().zip(&numbers) {
        let name = data.labels.vehicle(at as usize, number as usize).map(|name| name.text()).unwrap_or_default();
        if let Some(name) = names.replace(name) {
            return Err(fault(
                &vehicle.place,
                format_args!("would be called {}, as an earlier vehicle is", quoted(&name)),
            ));
        }
    }
    for task in tasks.iter_mut() {
        let Some((name, place)) = &task.pin else { continue };
        let Some((at, number)) = data.labels.find_vehicle(name) else {
            return Err(fault(place, format_args!("is {}, which names no vehicle", quoted(name))));
        };
        task.order.pin = Some((at as u32, number as u32));
    }
    set_type_times(tasks, data)?;
    Ok(numbers)
}

fn set_type_times(tasks: &[Task], data: &mut Dataset) -> Result<()> {
    let mut total = 0;
    for (which, array) in [Array::TypeServiceTime, Array::TypeSetupTime].into_iter().enumerate() {
        let named: HashSet<_> = tasks.iter().flat_map(|task| &task.per_type[which]).map(|time| &time.0).collect();
        for at in 0..data.types.len() {
            let name = &data.labels.types[at].name;
            let own = |task: &Task| task.per_type[which].iter().find(|time| time.0 == *name).map(|time| time.1);
            if name.is_empty() || !named.contains(name) {
                continue;
            }
            total += tasks.len();
            if total > MOST_TYPE_TIMES {
                fail!(
                    None,
                    "the tasks times the kinds of vehicle with times of their own pass the limit, {MOST_TYPE_TIMES}"
                );
            }
            let time = |task: &Task| own(task).unwrap_or([task.order.service_time, task.order.setup_time][which]);
            let times = data.depots.iter().map(|_| 0.0).chain(tasks.iter().map(time)).collect();
            data.set_array(array, at, times);
        }
    }
    Ok(())
}
