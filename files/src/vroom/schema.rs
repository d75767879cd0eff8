//! The fields of a problem in VROOM's JSON, for its reader and its writer. Ours stand under the key `tourcut`.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use crate::json::Square;
use crate::json::object::{Entries, closed, misnamed, near_miss, objects, open, stem};
use crate::json::values::*;

/// The version of what stands under our key. It goes up only if a field changes its meaning or goes away.
pub(crate) const VERSION: u64 = 1;
/// VROOM's highest priority.
pub(crate) const TOP_PRIORITY: u32 = 100;
pub(crate) const UNLIMITED: &str = "unlimited";
pub(crate) const ANY: &str = "any";
/// The types of relation, the looser first.
pub(crate) const RELATIONS: &[&str] = &["same_vehicle", "in_order"];

objects! {
    Document<'a>: owners {
        tourcut: Settings<'a>,
        vehicles: Vec<Vehicle>,
        jobs: Vec<Task>,
        shipments: Vec<Shipment>,
        matrices: Entries<Matrices<'a>>,
        /// The old form of `matrices.car.durations`.
        matrix: Square<'a>,
        options: ServerOptions,
        /// Only a solution has these.
        routes: bool = |routes: &Value| Ok(routes[0].is_object()),
    }
    /// What VROOM's web server takes. Only plan mode asks for other routes.
    ServerOptions: open {
        c: bool = |on: &Value| Ok(on == true || on == "true"),
    }
    Matrices<'a>: owners {
        durations: Square<'a>,
        distances: Square<'a>,
        costs: Square<'a>,
    }
    /// A job, or one end of a shipment.
    Task: owners {
        id: u64 = whole,
        description: String = text,
        location: [f64; 2] = location,
        location_index: u32 = count,
        delivery: Vec<f64> = list(amount),
        /// The old name of `delivery`.
        amount: Vec<f64> = list(amount),
        pickup: Vec<f64> = list(amount),
        skills: Vec<u32> = list(count),
        priority: u32 = up_to(TOP_PRIORITY),
        setup: f64 = amount,
        service: f64 = amount,
        time_windows: Vec<[f64; 2]> = some(window),
        setup_per_type: BTreeMap<String, f64> = keyed(amount),
        service_per_type: BTreeMap<String, f64> = keyed(amount),
        tourcut: Box<OwnTask>,
    }
    Shipment: owners {
        amount: Vec<f64> = list(amount),
        skills: Vec<u32> = list(count),
        priority: u32 = up_to(TOP_PRIORITY),
        pickup: Task,
        delivery: Task,
    }
    Vehicle: owners {
        id: u64 = whole,
        description: String = text,
        r#type: String = text,
        profile: String = text,
        start: [f64; 2] = location,
        start_index: u32 = count,
        end: [f64; 2] = location,
        end_index: u32 = count,
        capacity: Vec<f64> = list(limit),
        skills: Vec<u32> = list(count),
        time_window: [f64; 2] = window,
        max_tasks: u64 = whole,
        max_travel_time: f64 = amount,
        max_distance: f64 = amount,
        breaks: Vec<Break>,
        speed_factor: f64 = |factor: &Value| number(factor, [0.001, 5.0], "a number from 0.001 to 5"),
        costs: Costs,
        steps: Vec<Step>,
        tourcut: OwnVehicle,
    }
    Break: owners {
        id: u64 = whole,
        description: String = text,
        service: f64 = amount,
        time_windows: Vec<[f64; 2]> = some(window),
        max_load: Vec<f64> = list(limit),
    }
    Costs: rates {
        fixed: f64 = amount,
        per_hour: f64 = amount,
        per_task_hour: f64 = amount,
        per_km: f64 = amount,
    }
    /// A step of a route to start from. VROOM too reads its times only in plan mode.
    Step: open {
        r#type: &'static str = one_of(&["start", "job", "pickup", "delivery", "break", "end"]),
        id: u64 = whole,
    }

    Settings<'a>: closed {
        version: u64 = version,
        name: String = text,
        /// By their flags, without the dashes before them.
        rules: Map<String, Value> = keyed(|value| Ok(value.clone())),
        time_unit: &'static str = one_of(&["s", "min", "h", "none"]),
        distance_unit: &'static str = one_of(&["m", "km", "mi", "none"]),
        /// Whether times count from a midnight, or the number of that day since 1970-01-01.
        clock: Value = clock,
        unit_demands: bool = switch,
        loads: Vec<String> = list(text),
        skills: BTreeMap<String, String> = keyed(text),
        depots: Vec<Depot>,
        relations: Vec<Relation>,
        states: Vec<State>,
        periods: Vec<Period<'a>>,
    }
    Depot: closed {
        name: Name = name,
        location: [f64; 2] = location,
        location_index: u32 = count,
        point: Vec<f64> = some(coordinate),
        time_window: [f64; 2] = window,
        vehicles: u32 = count,
    }
    Relation: closed {
        r#type: &'static str = one_of(RELATIONS),
        tasks: Vec<Name> = list(name),
    }
    /// What has befallen a vehicle by the time `now`.
    State: closed {
        vehicle: Name = name,
        delay: f64 = amount,
        location: [f64; 2] = location,
        location_index: u32 = count,
        point: Vec<f64> = some(coordinate),
        out_of_service: bool = switch,
    }
    Period<'a>: closed {
        from: f64 = amount,
        slowdown: f64 = positive,
        durations: Entries<Square<'a>>,
    }
    OwnTask: closed {
        name: Name = name,
        point: Vec<f64> = some(coordinate),
        delivery: Vec<f64> = list(amount),
        pickup: Vec<f64> = list(amount),
        skills: Vec<u32> = list(count),
        priority: u32 = count,
        lateness_cost: f64 = amount,
        release_time: f64 = amount,
        prize: f64 = amount,
        group: u32 = count,
        max_ride_time: f64 = amount,
        cargo: Name = name,
        vehicles: Vec<u64> = some(whole),
        pin: Name = name,
        position: u64 = whole,
    }
    OwnVehicle: closed {
        name: Name = name,
        count: Or<u32> = or(UNLIMITED, count),
        start: Or<u32> = or(ANY, count),
        end: Or<u32> = or(ANY, count),
        speed: f64 = positive,
        distance_cost: f64 = amount,
        travel_time_cost: f64 = amount,
        service_time_cost: f64 = amount,
        max_duration: Or<f64> = or(UNLIMITED, amount),
        duration_cost: f64 = amount,
        regular_duration: f64 = amount,
        overtime_cost: f64 = amount,
        reload_depots: Vec<u32> = list(count),
        max_trips: u32 = count,
        reload_time: f64 = amount,
        rest: Rest,
    }
    Rest: closed {
        after_driving: f64 = positive,
        duration: f64 = amount,
    }
}

fn version(value: &Value) -> Checked<u64> {
    match whole(value)? {
        VERSION => Ok(VERSION),
        other => Err(format!("is {other}, but this tourcut reads version {VERSION}")),
    }
}

fn clock(value: &Value) -> Checked<Value> {
    if !value.is_boolean() {
        number(value, [-3e6, 3e6], "true, false or the number of a day since 1970-01-01")?;
    }
    Ok(value.clone())
}

/// Keys that other programs have for a field, or that belong deeper, and the way to write them.
const MISTAKEN: &[(&str, &str)] = &[
    ("service_time service_duration", "service"),
    ("setup_time", "setup"),
    ("demand", "delivery"),
    ("required_skills", "skills"),
    ("capacities", "capacity"),
    ("shift", "time_window"),
    ("max_stops max_jobs", "max_tasks"),
    ("speed", "speed_factor"),
    ("start_location", "start"),
    ("end_location", "end"),
    ("fixed_cost", "costs.fixed"),
    ("relations", "tourcut.relations"),
    ("periods", "tourcut.periods"),
    ("max_ride_time", "tourcut.max_ride_time"),
    ("release_time", "tourcut.release_time"),
    ("max_duration", "tourcut.max_duration"),
    ("rest", "tourcut.rest"),
    ("time_windows", "pickup.time_windows or delivery.time_windows"),
    ("service", "pickup.service or delivery.service"),
    ("max_ride_time tourcut", "delivery.tourcut"),
];

/// VROOM passes over a field of the file's owner, and so do we, unless it looks like a slip for one that binds.
fn owners(key: &str, keys: &[&'static str], lacking: &[&'static str]) -> Checked<()> {
    let is_meant = |right: &&str| match right.split_once('.') {
        Some((outer, _)) => keys.contains(&outer),
        None => lacking.contains(right),
    };
    let typed = stem(key);
    let known = MISTAKEN.iter().filter(|(names, _)| names.split(' ').any(|name| stem(name) == typed));
    let slip = near_miss(key, lacking).filter(|right| !["id", "description", "options", "routes"].contains(right));
    slip.or_else(|| known.map(|entry| entry.1).find(is_meant)).map_or(Ok(()), |right| Err(misnamed(key, right)))
}

/// A rate that we don't know would be a cost that is not charged.
fn rates(key: &str, keys: &[&'static str], lacking: &[&'static str]) -> Checked<()> {
    if key.starts_with("per") { closed(key, keys, lacking) } else { owners(key, keys, lacking) }
}
