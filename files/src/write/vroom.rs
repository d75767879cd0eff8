//! A solution as VROOM answers, with the bound and the reasons in fields that its clients ignore.

use std::io::{self, Write};

use super::record::{Json, Record, lines, or_null};
use crate::origin::{Named, Origin, TaskKind, Timeline, VehicleOrigin};
use crate::{Input, VehicleId};
use tourcut::{Array, Order, Problem, Route, Solution, Solver, Terminal, Timetable, Visit, VisitKind};

/// The sums that a route and the summary both have.
#[derive(Clone, Default)]
struct Totals {
    delivery: Vec<f64>,
    pickup: Vec<f64>,
    setup: f64,
    service: f64,
    duration: f64,
    waiting_time: f64,
    priority: f64,
    distance: f64,
}

fn add(sums: &mut Vec<f64>, amounts: &[f64]) {
    sums.resize(sums.len().max(amounts.len()), 0.0);
    sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
}

impl Totals {
    fn add(&mut self, other: &Self) {
        add(&mut self.delivery, &other.delivery);
        add(&mut self.pickup, &other.pickup);
        (self.setup, self.service) = (self.setup + other.setup, self.service + other.service);
        (self.duration, self.waiting_time) = (self.duration + other.duration, self.waiting_time + other.waiting_time);
        (self.priority, self.distance) = (self.priority + other.priority, self.distance + other.distance);
    }
}

struct Answer<'a> {
    input: &'a Input,
    solution: &'a Solution,
    timetable: &'a Timetable,
    origin: Option<&'a Origin>,
    orders: Vec<Order>,
    /// For each client that is a shipment's delivery, its pickup.
    pickups: Vec<Option<usize>>,
    timeline: Timeline,
    /// 0 where there are no loads.
    dimensions: usize,
    has_distances: bool,
}

/// What `solve` found.
pub fn solution(out: &mut dyn Write, input: &Input, problem: &Problem<'_>, solution: &Solution) -> io::Result<()> {
    // A plain problem is solved without its timetable.
    let mut solver = Solver::new();
    let timetable = match solution.timetable() {
        own if own.len() == solution.routes.len() => own,
        _ => solver.timetable(problem, &solution.routes).map_err(io::Error::other)?,
    };
    let (origin, orders) = (input.data.vroom.as_deref(), problem.orders());
    let mut pickups = vec![None; orders.len()];
    for (pickup, order) in orders.iter().enumerate() {
        order.deliver_to.into_iter().for_each(|delivery| pickups[delivery as usize] = Some(pickup));
    }
    let dimensions = problem.array_indices(Array::Demand).max(problem.array_indices(Array::Pickup));
    let has_distances = input.data.profiles.iter().all(|profile| !profile.is_time);
    let answer = Answer {
        input,
        solution,
        origin,
        orders,
        pickups,
        timeline: Timeline::of(input.sheet()),
        dimensions,
        has_distances,
        timetable,
    };

    let (mut totals, names) = (Totals::default(), input.vehicle_names(&solution.routes));
    let routes: Vec<_> = solution
        .routes
        .iter()
        .zip(names)
        .enumerate()
        .map(|(index, (route, name))| answer.route(index, route, name, &mut totals))
        .collect();
    let unassigned = solution.unserved().iter().map(|unserved| {
        let mut record = Record::default();
        answer.task(unserved.client, &mut record);
        let message = unserved.message.with_names(input).to_string();
        record.put("reason", Json(unserved.reason.name())).put("message", Json(message.as_str()));
        record
    });
    let mut summary = Record::default();
    summary.put("cost", answer.cost(solution.cost)).put("routes", routes.len()).put("unassigned", unassigned.len());
    answer.totals(&totals, &mut summary);
    let solving = libm::round(1000.0 * solution.seconds);
    summary.put("computing_times", Record::default().put("loading", 0).put("solving", Json(solving)).put("routing", 0));
    let bound = solution.lower_bound.map(|bound| if answer.has_whole_costs() { libm::floor(bound) } else { bound });
    summary.put("lower_bound", or_null(bound)).put("gap", or_null(solution.gap())).put("certified", solution.certified);
    summary.some("bound_is_partial", solution.is_bound_partial.then_some(true));
    writeln!(out, "{{\n  \"code\": 0,\n  \"summary\": {summary},\n  \"unassigned\": {},", lines(unassigned, 2))?;
    writeln!(out, "  \"routes\": {}\n}}", lines(routes, 2))
}

impl Answer<'_> {
    /// VROOM's clients expect whole numbers. A problem from elsewhere may cost too little for that.
    fn has_whole_costs(&self) -> bool {
        self.origin.is_some() && self.timeline.seconds == Some(1.0)
    }

    fn cost(&self, cost: f64) -> Json<f64> {
        Json(if self.has_whole_costs() { libm::round(cost) } else { cost })
    }

    fn metres(&self, distance: f64) -> f64 {
        self.input.sheet().distance_unit.map_or(distance, |unit| libm::round(distance * unit.metres()))
    }

    fn totals(&self, totals: &Totals, record: &mut Record) {
        for (key, sums) in [("delivery", &totals.delivery), ("amount", &totals.delivery), ("pickup", &totals.pickup)] {
            record.items(key, (0..self.dimensions).map(|at| Json(sums.get(at).copied().unwrap_or(0.0))));
        }
        record
            .put("setup", Json(totals.setup))
            .put("service", Json(totals.service))
            .put("duration", Json(totals.duration));
        record.put("waiting_time", Json(totals.waiting_time)).put("priority", Json(totals.priority));
        record.some("distance", self.has_distances.then_some(Json(totals.distance))).put("violations", "[]");
    }

    fn site(&self, node: usize, record: &mut Record) {
        let on_globe = || self.input.is_on_globe().then(|| self.input.degrees(node)).map(|[lat, lon]| [lon, lat]);
        let (location, index) = self
            .origin
            .map_or_else(|| (on_globe(), None), |origin| (origin.nodes[node].location, origin.nodes[node].index));
        record.some("location", location.as_ref().map(|both| Json(&both[..]))).some("location_index", index);
    }

    fn task(&self, client: u32, record: &mut Record) {
        let node = self.input.client_node(client);
        let kind = match (self.orders[client as usize].deliver_to, self.pickups[client as usize]) {
            (Some(_), _) => TaskKind::Pickup,
            (_, Some(_)) => TaskKind::Delivery,
            _ => TaskKind::Job,
        };
        record.put("type", Json(kind.name()));
        match self.origin.and_then(|origin| origin.nodes[node].task.as_ref()) {
            // VROOM still repeats the id under its old name.
            Some((_, task)) => named(task, "id", record.put("job", task.id)),
            None => _ = record.put("id", Json(self.input.id(node))),
        }
        self.site(node, record);
    }

    fn route(&self, index: usize, route: Route<'_>, name: Option<VehicleId>, all: &mut Totals) -> Record {
        let (mut record, mut totals) = (Record::default(), Totals::default());
        let name = name.unwrap_or(VehicleId::Number(index as u64 + 1));
        let of_type = self.origin.and_then(|origin| origin.vehicles.get(route.vehicle_type as usize));
        let vehicle =
            of_type.and_then(|vehicles| vehicles.get(route.vehicle.unwrap_or(0) as usize).or(vehicles.first()));
        match vehicle {
            Some(VehicleOrigin { own, .. }) => {
                named(own, "vehicle", &mut record);
                record.some("vehicle_name", (name != VehicleId::Number(own.id)).then_some(Json(&name)));
            }
            None => _ = record.put("vehicle", Json(&name)),
        }
        let timetable = self.timetable;
        let steps = timetable.route(index).iter().enumerate().map(|(rank, visit)| {
            let mut step = self.step(visit, route, vehicle, &mut totals);
            step.items("load", timetable.load(index, rank).iter().take(self.dimensions).map(|&load| Json(load)));
            step
        });
        let steps = lines(steps, 3);
        self.totals(&totals, record.put("cost", self.cost(self.solution.prices()[index].cost)));
        record.put("steps", steps);
        all.add(&totals);
        record
    }

    fn step(&self, visit: &Visit, route: Route<'_>, vehicle: Option<&VehicleOrigin>, totals: &mut Totals) -> Record {
        let (mut step, at) = (Record::default(), visit.index as usize);
        if visit.kind.is_client() {
            self.task(visit.index, &mut step);
            let order = &self.orders[at];
            add(&mut totals.delivery, self.pickups[at].map_or(&order.demand, |pickup| &self.orders[pickup].pickup));
            add(&mut totals.pickup, &order.pickup);
            totals.priority += f64::from(order.priority);
        } else if visit.kind == VisitKind::Break {
            let numbered = Named { id: u64::from(visit.index) + 1, description: None };
            named(vehicle.map_or(&numbered, |vehicle| &vehicle.breaks[at]), "id", step.put("type", Json("break")));
        } else {
            self.site(at, step.put("type", Json(visit.kind.name())));
            let kind = self.input.data.types.get(route.vehicle_type as usize);
            let own = kind.map(|kind| if visit.kind == VisitKind::Start { kind.start } else { kind.end });
            let is_implied = visit.kind != VisitKind::Reload && own == Some(Terminal::Depot(visit.index));
            step.some("depot", (!is_implied).then(|| Json(self.input.id(at))));
        }
        let [arrival, start] = [visit.arrival, visit.start].map(|time| self.timeline.timestamp(time));
        let [setup, service, duration] = [visit.setup, visit.departure - visit.start - visit.setup, visit.travel_time]
            .map(|time| self.timeline.length(time));
        (totals.setup, totals.service, totals.waiting_time) =
            (totals.setup + setup, totals.service + service, totals.waiting_time + start - arrival);
        (totals.duration, totals.distance) = (duration, self.metres(visit.distance));
        step.put("setup", Json(setup)).put("service", Json(service)).put("waiting_time", Json(start - arrival));
        step.put("arrival", Json(arrival)).put("duration", Json(duration));
        step.some("distance", self.has_distances.then_some(Json(totals.distance)));
        let delay = || {
            format!(
                "[{}]",
                Record::default()
                    .put("cause", Json("delay"))
                    .put("duration", Json(self.timeline.length(visit.lateness)))
            )
        };
        step.put("violations", if visit.lateness > 0.0 { delay() } else { "[]".into() });
        step
    }
}

fn named(named: &Named, key: &str, record: &mut Record) {
    record.put(key, named.id).some("description", named.description.as_deref().map(Json));
}
