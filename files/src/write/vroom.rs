//! A solution as VROOM answers, with the bound and the reasons in fields that its clients ignore.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::json::ride_time;
use crate::Input;
use crate::json::values::Name;
use crate::origin::{Origin, TaskKind, Timeline};
use crate::plan::schema::Step;
use tourcut::{Array, Order, Problem, Solution, Solver, Terminal, Timetable, Visit, VisitKind};

#[derive(Serialize)]
struct Document {
    code: u8,
    summary: Summary,
    unassigned: Vec<Step>,
    routes: Vec<Route>,
}

#[derive(Serialize)]
struct Summary {
    cost: f64,
    routes: usize,
    unassigned: usize,
    #[serde(flatten)]
    totals: Totals,
    computing_times: Value,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    certified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound_is_partial: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    notice: Option<&'static str>,
}

#[derive(Serialize)]
struct Route {
    vehicle: Name,
    #[serde(skip_serializing_if = "Option::is_none")]
    vehicle_name: Option<Name>,
    cost: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<String>,
    #[serde(flatten)]
    totals: Totals,
    steps: Vec<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    geometry: Option<String>,
}

/// The sums that a route and the summary both have.
#[derive(Clone, Default, Serialize)]
struct Totals {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    delivery: Vec<f64>,
    /// The old name of `delivery`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    amount: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pickup: Vec<f64>,
    setup: f64,
    service: f64,
    duration: f64,
    waiting_time: f64,
    priority: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<f64>,
    violations: [u8; 0],
}

impl Totals {
    fn add(&mut self, other: &Self) {
        self.add_loads(&other.delivery, &other.pickup);
        (self.setup, self.service) = (self.setup + other.setup, self.service + other.service);
        (self.duration, self.waiting_time) = (self.duration + other.duration, self.waiting_time + other.waiting_time);
        self.priority += other.priority;
        self.distance = self.distance.zip(other.distance).map(|(a, b)| a + b);
    }

    fn add_loads(&mut self, delivery: &[f64], pickup: &[f64]) {
        for (sums, amounts) in
            [(&mut self.delivery, delivery), (&mut self.amount, delivery), (&mut self.pickup, pickup)]
        {
            sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
        }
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
    /// The totals of no steps, which show which loads and distances there are.
    nothing: Totals,
}

/// A failure, with VROOM's code: 1 for an internal one, 2 for the input and 3 for a routing server.
pub fn error(out: &mut dyn Write, code: u8, text: &str) -> io::Result<()> {
    writeln!(out, "{}", json!({"code": code, "error": text}))
}

/// What `solve` found. `geometry` is empty, or has each route's encoded line.
pub fn solution(
    out: &mut dyn Write,
    input: &Input,
    problem: &Problem<'_>,
    solution: &Solution,
    geometry: &[String],
) -> io::Result<()> {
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
    let zeros = vec![0.0; problem.array_indices(Array::Demand).max(problem.array_indices(Array::Pickup))];
    let distance = input.data.profiles.iter().all(|profile| !profile.is_time).then_some(0.0);
    let nothing =
        Totals { delivery: zeros.clone(), amount: zeros.clone(), pickup: zeros, distance, ..Totals::default() };
    let timeline = Timeline::of(input.sheet());
    let answer = Answer { input, solution, timetable, origin, orders, pickups, timeline, nothing };

    let names = input.vehicle_names(&solution.routes).into_iter().enumerate();
    let routes: Vec<_> = names
        .map(|(index, name)| Route { geometry: geometry.get(index).cloned(), ..answer.route(index, name) })
        .collect();
    let unassigned = solution.unserved().iter().map(|order| Step {
        reason: Some(order.reason.name()),
        message: Some(order.message.with_names(input).to_string()),
        ..answer.task(order.client)
    });
    let summary = answer.summary(&routes);
    crate::json::write(out, &Document { code: 0, summary, unassigned: unassigned.collect(), routes })
}

impl Answer<'_> {
    /// On a file's matrices VROOM cuts a fraction off, so we do too, though not the noise in a sum.
    fn whole(&self, value: f64) -> f64 {
        libm::floor(value + if self.origin.is_some() && self.input.data.has_matrix() { 1e-4 } else { 0.5 })
    }

    /// VROOM's clients expect whole numbers. A problem from elsewhere may cost too little for that.
    fn cost(&self, cost: f64) -> f64 {
        if self.origin.is_some() && self.timeline.seconds == Some(1.0) { self.whole(cost) } else { cost }
    }

    fn summary(&self, routes: &[Route]) -> Summary {
        let (solution, mut totals) = (self.solution, self.nothing.clone());
        routes.iter().for_each(|route| totals.add(&route.totals));
        let cut_off: f64 = routes.iter().zip(solution.prices()).map(|(route, price)| price.cost - route.cost).sum();
        let cost = self.cost(solution.cost - cut_off);
        Summary {
            cost,
            routes: routes.len(),
            unassigned: solution.unserved().len(),
            totals,
            computing_times: json!({"loading": 0, "solving": (1000.0 * solution.seconds) as u64, "routing": 0}),
            lower_bound: solution.lower_bound.map(|bound| self.cost(bound).min(cost)),
            gap: solution.gap(),
            certified: solution.certified,
            bound_is_partial: solution.is_bound_partial.then_some(true),
            notice: super::notices::straight_lines(self.input),
        }
    }

    fn site(&self, node: usize, kind: &'static str) -> Step {
        let on_globe = || self.input.is_on_globe().then(|| self.input.degrees(node)).map(|[lat, lon]| [lon, lat]);
        let own = self.origin.map(|origin| &origin.nodes[node]);
        let (location, location_index) = own.map_or_else(|| (on_globe(), None), |own| (own.location, own.index));
        Step { r#type: Some(kind), location, location_index, ..Step::default() }
    }

    fn task(&self, client: u32) -> Step {
        let node = self.input.client_node(client);
        let kind = match (self.orders[client as usize].deliver_to, self.pickups[client as usize]) {
            (Some(_), _) => TaskKind::Pickup,
            (_, Some(_)) => TaskKind::Delivery,
            _ => TaskKind::Job,
        };
        let own = self.origin.and_then(|origin| Some(&origin.nodes[node].task.as_ref()?.1));
        let id = own.map_or_else(|| self.input.json_id(node), |own| Name::Number(own.id));
        Step { id: Some(id), description: own.and_then(|own| own.description.clone()), ..self.site(node, kind.name()) }
    }

    fn route(&self, index: usize, name: Option<Name>) -> Route {
        let (route, visits) = (self.solution.routes.route(index), self.timetable.route(index));
        let mut totals = self.nothing.clone();
        let mut steps: Vec<_> = visits.iter().map(|visit| self.step(visit, route, &mut totals)).collect();
        for (rank, step) in steps.iter_mut().enumerate().filter(|_| !totals.delivery.is_empty()) {
            step.load = Some(self.timetable.load(index, rank)[..totals.delivery.len()].to_vec());
        }
        self.add_open_ends(visits, &mut steps);
        let (name, own) = (name.unwrap_or(Name::Number(index as u64 + 1)), self.input.vroom_vehicle(route));
        let vehicle = own.map_or(name.clone(), |own| Name::Number(own.own.id));
        Route {
            vehicle_name: (name != vehicle).then_some(name),
            vehicle,
            cost: self.cost(self.solution.prices()[index].cost),
            description: own.and_then(|own| own.own.description.clone()),
            totals,
            steps,
            geometry: None,
        }
    }

    /// VROOM gives a route with no start or no end such a step all the same, at its first or its last task.
    fn add_open_ends(&self, visits: &[Visit], steps: &mut Vec<Step>) {
        let mut clients = visits.iter().filter(|visit| visit.kind.is_client());
        let (Some(first), Some(last)) = (clients.clone().next(), clients.next_back()) else { return };
        let end = |client: &Visit, kind, beside: &Step, time: f64| Step {
            arrival: Some(self.timestamp(time)),
            load: beside.load.clone(),
            duration: beside.duration,
            distance: beside.distance,
            violations: Some(Vec::new()),
            setup: Some(0.0),
            service: Some(0.0),
            waiting_time: Some(0.0),
            ..self.site(self.input.client_node(client.index), kind)
        };
        if let Some(visit) = visits.last().filter(|visit| visit.kind != VisitKind::End) {
            steps.push(end(last, "end", &steps[steps.len() - 1], visit.departure));
        }
        if visits[0].kind != VisitKind::Start {
            let mut start = end(first, "start", &steps[0], visits[0].arrival);
            // A step's load is that on leaving.
            let order = &self.orders[first.index as usize];
            for (at, load) in start.load.iter_mut().flatten().enumerate().filter(|_| visits[0].kind.is_client()) {
                *load += order.demand.get(at).unwrap_or(&0.0) - order.pickup.get(at).unwrap_or(&0.0);
            }
            steps.insert(0, start);
        }
    }

    fn length(&self, time: f64) -> f64 {
        self.timeline.seconds.map_or(time, |seconds| self.whole(time * seconds))
    }

    fn timestamp(&self, time: f64) -> f64 {
        self.length(time) + self.timeline.origin
    }

    /// What a step is, without its times.
    fn what(&self, visit: &Visit, route: tourcut::Route<'_>) -> Step {
        let (at, plain) = (visit.index as usize, Step { r#type: Some(visit.kind.name()), ..Step::default() });
        match visit.kind {
            VisitKind::Break => {
                let own = self.input.vroom_vehicle(route).map(|vehicle| &vehicle.breaks[at]);
                let id = Name::Number(own.map_or(at as u64 + 1, |own| own.id));
                Step { id: Some(id), description: own.and_then(|own| own.description.clone()), ..plain }
            }
            VisitKind::Transfer => {
                Step { task: Some(self.input.json_id(self.input.client_node(visit.index))), ..plain }
            }
            VisitKind::Start | VisitKind::Reload | VisitKind::End => {
                let kind = self.input.data.types.get(route.vehicle_type as usize);
                let own = kind.map(|kind| if visit.kind == VisitKind::Start { kind.start } else { kind.end });
                let is_implied = visit.kind != VisitKind::Reload && own == Some(Terminal::Depot(visit.index));
                Step { depot: (!is_implied).then(|| self.input.json_id(at)), ..self.site(at, visit.kind.name()) }
            }
            kind if kind.is_client() => {
                let step = self.task(visit.index);
                Step { job: step.id.clone().filter(|_| self.origin.is_some()), ..step }
            }
            _ => plain,
        }
    }

    fn step(&self, visit: &Visit, route: tourcut::Route<'_>, totals: &mut Totals) -> Step {
        if let Some(order) = self.orders.get(visit.index as usize).filter(|_| visit.kind.is_client()) {
            let pickup = self.pickups[visit.index as usize].map(|pickup| &self.orders[pickup]);
            totals.add_loads(pickup.map_or(&order.demand, |pickup| &pickup.pickup), &order.pickup);
            totals.priority += f64::from(order.priority);
        }
        let [arrival, start] = [visit.arrival, visit.start].map(|time| self.timestamp(time));
        let [setup, service, duration] =
            [visit.setup, visit.departure - visit.start - visit.setup, visit.travel_time].map(|time| self.length(time));
        (totals.setup, totals.service) = (totals.setup + setup, totals.service + service);
        (totals.waiting_time, totals.duration) = (totals.waiting_time + start - arrival, duration);
        let unit = self.input.sheet().distance_unit;
        let metres = unit.map_or(visit.distance, |unit| libm::round(visit.distance * unit.metres()));
        totals.distance = totals.distance.map(|_| metres);
        let delay = (visit.lateness > 0.0).then(|| json!({"cause": "delay", "duration": self.length(visit.lateness)}));
        Step {
            setup: Some(setup),
            service: Some(service),
            waiting_time: Some(start - arrival),
            arrival: Some(arrival),
            duration: Some(duration),
            violations: Some(delay.into_iter().collect()),
            distance: totals.distance,
            ride_time: ride_time(self.input, visit)
                .filter(|_| self.input.data.has_array(&[Array::MaxRideTime]))
                .map(|time| self.length(time)),
            ..self.what(visit, route)
        }
    }
}
