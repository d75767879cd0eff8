//! A whole problem in VROOM's JSON. What VROOM has no field for goes under our own key.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::stored_fleet::{Fleet, filled, nonzero};
use crate::dataset::{Profile, UNLIMITED};
use crate::json::object::{Entries, Object};
use crate::json::values::Name;
use crate::json::{self, Square, Streamed};
use crate::origin::TaskKind;
use crate::vroom::schema::{self, RELATIONS, TOP_PRIORITY, VERSION};
use crate::{CarriedKind, Input};
use tourcut::table::{self, Kind, Value};
use tourcut::{Array, Options, Order, Problem, RelationKind};

/// The fields of [`schema::Document`], with the tasks made one by one.
#[derive(Serialize)]
struct Document<'a, J> {
    tourcut: schema::Settings<'a>,
    vehicles: Vec<schema::Vehicle>,
    jobs: J,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    shipments: Vec<schema::Shipment>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matrices: Option<Entries<schema::Matrices<'a>>>,
}

/// Writes a file that reads back as the same problem.
pub fn problem(out: &mut dyn Write, input: &Input, problem: &Problem<'_>) -> io::Result<()> {
    let (orders, fleet) = (problem.orders(), Fleet::new(input, problem));
    let mut kinds = vec![TaskKind::Job; orders.len()];
    let pairs = (0..orders.len()).filter_map(|client| Some([client, orders[client].deliver_to? as usize]));
    pairs.clone().for_each(|[from, to]| (kinds[from], kinds[to]) = (TaskKind::Pickup, TaskKind::Delivery));
    let jobs = (0..orders.len()).filter(|&client| kinds[client] == TaskKind::Job);
    let is_in_order = jobs.clone().chain(pairs.clone().flatten()).eq(0..orders.len());
    let tasks = Tasks { input, problem, orders: &orders, kinds: &kinds, fleet: &fleet, is_in_order };
    let profiles = input.data.profiles.iter().map(|profile| (profile.name.clone(), matrices(profile, input)));
    let document = Document {
        tourcut: schema::Settings { relations: filled(tasks.relations()), ..settings(input, problem, &fleet) },
        vehicles: fleet.vehicles(),
        jobs: Streamed::new(jobs.map(|client| tasks.job(client))),
        shipments: pairs.map(|pair| tasks.shipment(pair)).collect(),
        matrices: fleet.has_matrices.then(|| Entries(profiles.collect())),
    };
    json::write(out, &document)
}

/// A profile with no matrices of its own has those of the first.
fn matrices<'a>(profile: &'a Profile, input: &'a Input) -> schema::Matrices<'a> {
    let (first, square) =
        (&input.data.profiles[0], |values: &'a [f64]| (!values.is_empty()).then(|| Square(values.into())));
    let measured = if profile.distances.is_empty() { first } else { profile };
    let durations = if profile.durations.is_empty() && input.data.has_matrix() { measured } else { profile };
    let (durations, distances) = match measured.is_time && durations.durations.is_empty() {
        true => (&measured.distances, None),
        false => (&durations.durations, square(&measured.distances)),
    };
    schema::Matrices { durations: square(durations), distances, costs: square(&profile.costs) }
}

fn rules(problem: &Problem<'_>) -> Map<String, Json> {
    let rule = |entry: &table::Entry| {
        let value = entry.get(&problem.rules, &Options::default());
        let is_stated = match entry.name {
            "allow-unserved" | "route-ends" | "breaks-always-owed" => true,
            "metric" => !problem.has_matrix(),
            _ => value != entry.default_value(),
        };
        let value = match (entry.kind, value) {
            (Kind::Choice(["no", "yes"]), Value::Int(on)) => (on == 1).into(),
            (Kind::Choice(names), Value::Int(position)) => names[position as usize].into(),
            (_, Value::Int(int)) => int.into(),
            (_, Value::Real(real)) => real.into(),
            _ => return None,
        };
        is_stated.then(|| (entry.name.into(), value))
    };
    table::ENTRIES.iter().filter(|entry| entry.key > 100).filter_map(rule).collect()
}

fn settings<'a>(input: &'a Input, problem: &Problem<'_>, fleet: &Fleet<'_>) -> schema::Settings<'a> {
    let (sheet, labels) = (input.sheet(), input.labels());
    let has_loads = problem.array_indices(Array::Demand) + problem.array_indices(Array::Pickup) > 0;
    let headers = sheet.loads.iter().map(|load| &load.header).filter(|_| labels.loads.is_empty());
    let skills = labels.skills.iter().enumerate().map(|(skill, name)| (skill.to_string(), name.clone()));
    let depot = |depot: usize| schema::Depot {
        name: Some(input.json_id(depot)),
        location: fleet.location(input.point(depot)),
        location_index: fleet.row(depot),
        point: fleet.point(input.point(depot)),
        time_window: problem.array(Array::DepotWindow, 0).as_chunks().0.get(depot).copied(),
        vehicles: problem.depot_vehicles().get(depot).copied().filter(|&count| count != UNLIMITED),
    };
    let period = |(at, period): (usize, tourcut::Period)| {
        let own = |profile: &'a Profile| {
            Some((profile.name.clone(), Square(profile.periods.iter().find(|own| own.0 == at)?.1[..].into())))
        };
        let durations = filled(input.data.profiles.iter().filter_map(own).collect()).map(Entries);
        schema::Period { from: Some(period.from), slowdown: Some(period.slowdown), durations }
    };
    let state = |state: tourcut::VehicleState| schema::State {
        vehicle: fleet.labels.vehicle(state.vehicle_type as usize, state.vehicle as usize),
        delay: nonzero(state.delay),
        location: fleet.location(&state.point),
        location_index: state.location,
        point: fleet.point(&state.point),
        out_of_service: state.is_out_of_service.then_some(true),
    };
    schema::Settings {
        version: Some(VERSION),
        name: Some(input.name().into()),
        rules: Some(rules(problem)),
        time_unit: Some(sheet.time_unit.map_or("none", |unit| unit.symbol())),
        distance_unit: Some(sheet.distance_unit.map_or("none", |unit| unit.symbol())),
        clock: Some(sheet.clock.and_then(|clock| clock.day).map_or(sheet.clock.is_some().into(), Json::from)),
        unit_demands: (!has_loads).then_some(true),
        loads: filled(labels.loads.iter().chain(headers).cloned().collect()),
        skills: (fleet.skill_numbers.is_none() && !labels.skills.is_empty()).then(|| skills.collect()),
        depots: Some((0..input.depots()).map(depot).collect()),
        relations: None,
        states: filled(problem.vehicle_states().into_iter().map(state).collect()),
        periods: filled(problem.periods().into_iter().enumerate().map(period).collect()),
    }
}

struct Tasks<'a> {
    input: &'a Input,
    problem: &'a Problem<'a>,
    orders: &'a [Order],
    kinds: &'a [TaskKind],
    fleet: &'a Fleet<'a>,
    /// Whether the jobs, and then the shipments' ends, are the clients in their order.
    is_in_order: bool,
}

impl Tasks<'_> {
    fn id(&self, client: usize) -> u64 {
        let node = self.input.depots() + client;
        match (
            self.input.data.vroom.as_ref().and_then(|origin| origin.nodes[node].task.as_ref()),
            self.input.json_id(node),
        ) {
            (Some((_, task)), _) => task.id,
            (None, Name::Number(number)) => number,
            (None, Name::Text(_)) => client as u64 + 1,
        }
    }

    fn relations(&self) -> Vec<schema::Relation> {
        let (relations, mut uses) = (self.problem.relations(), HashMap::new());
        (0..self.orders.len())
            .filter(|_| !relations.is_empty())
            .for_each(|client| *uses.entry(self.id(client)).or_insert(0) += 1);
        let task = |&client: &u32| match self.id(client as usize) {
            id if uses[&id] == 1 => Name::Number(id),
            id => Name::Text(format!("{}-{id}", self.kinds[client as usize].name())),
        };
        let relation = |relation: &tourcut::Relation| schema::Relation {
            r#type: Some(RELATIONS[usize::from(relation.kind == RelationKind::InOrder)]),
            tasks: Some(relation.clients.iter().map(task).collect()),
        };
        relations.iter().map(relation).collect()
    }

    fn job(&self, client: usize) -> schema::Task {
        let order = &self.orders[client];
        schema::Task {
            delivery: self.fleet.load(&order.demand, 0.0),
            pickup: self.fleet.load(&order.pickup, 0.0),
            skills: filled(self.fleet.skills(&order.skills)),
            priority: priority(order),
            ..self.task(client, order)
        }
    }

    fn shipment(&self, [pickup, delivery]: [usize; 2]) -> schema::Shipment {
        let first = &self.orders[pickup];
        schema::Shipment {
            amount: self.fleet.load(&first.pickup, 0.0),
            skills: filled(self.fleet.skills(&first.skills)),
            priority: priority(first),
            pickup: Some(self.task(pickup, first)),
            delivery: Some(self.task(delivery, first)),
        }
    }

    /// All but the loads, skills and priority that VROOM has fields for, which are those of `shared`.
    fn task(&self, client: usize, shared: &Order) -> schema::Task {
        let (input, fleet, order) = (self.input, self.fleet, &self.orders[client]);
        let (id, node, kind) = (self.id(client), input.depots() + client, self.kinds[client]);
        let carried = &input.sheet().carried;
        let name = carried.columns.iter().position(|column| column.1 == CarriedKind::Name);
        let per_type = |array, usual: f64| {
            let own = |(at, name): (usize, &str)| Some((name.to_owned(), *self.problem.array(array, at).get(client)?));
            let mut times = BTreeMap::new();
            times.extend(fleet.distinct_names().filter_map(own).filter(|own| own.1 != usual));
            (!times.is_empty()).then_some(times)
        };
        let extra =
            |load: &[f64], applies: bool| fleet.load(load, 0.0).filter(|_| applies && load.iter().any(|&x| x > 0.0));
        let cargo = |cargo: u32| {
            input.labels().cargo.get(cargo as usize).cloned().map_or(Name::Number(cargo.into()), Name::Text)
        };
        let own = schema::OwnTask {
            name: Some(input.json_id(node)).filter(|name| *name != Name::Number(id)),
            point: fleet.point(input.point(node)),
            delivery: extra(&order.demand, kind != TaskKind::Job),
            pickup: extra(&order.pickup, kind == TaskKind::Delivery),
            skills: (order.skills != shared.skills).then(|| fleet.skills(&order.skills)),
            priority: (order.priority != shared.priority.min(TOP_PRIORITY)).then_some(order.priority),
            lateness_cost: order.lateness_cost,
            release_time: nonzero(order.release_time),
            prize: order.prize,
            group: order.group,
            max_ride_time: order.max_ride_time,
            cargo: order.cargo.map(cargo),
            vehicles: filled(order.allowed_types.iter().flat_map(|&kind| fleet.ids[kind as usize].clone()).collect()),
            pin: order.pin.and_then(|(kind, number)| fleet.labels.vehicle(kind as usize, number as usize)),
            position: (!self.is_in_order).then_some(client as u64),
        };
        schema::Task {
            id: Some(id),
            description: name.map(|column| carried.cell(node, column).to_owned()).filter(|name| !name.is_empty()),
            location: fleet.location(input.point(node)),
            location_index: fleet.row(node),
            setup: nonzero(order.setup_time),
            service: nonzero(order.service_time),
            time_windows: filled(order.windows.clone()),
            setup_per_type: per_type(Array::TypeSetupTime, order.setup_time),
            service_per_type: per_type(Array::TypeServiceTime, order.service_time),
            tourcut: (!own.is_empty()).then(|| own.into()),
            ..schema::Task::default()
        }
    }
}

fn priority(order: &Order) -> Option<u32> {
    Some(order.priority.min(TOP_PRIORITY)).filter(|&priority| priority > 0)
}
