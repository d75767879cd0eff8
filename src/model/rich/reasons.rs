//! Why an order is left out, and proofs that one can't be served at all.

use smallvec::SmallVec;

use super::compiled::Rich;
use super::itinerary::{Itinerary, Timing};
use super::tasks::{NOBODY, Task};
use super::time::with_tolerance;
use super::travel::{Leg, NOWHERE};
use super::vehicles::{Class, End};
use crate::budget::Budget;
use crate::error::{Arg, Message, Result};
use crate::model::arrays::Array;
use crate::model::features::Feature;
use crate::model::limits::TOLERANCE;
use crate::model::records::Terminal;
use crate::model::routes::Routes;
use crate::model::timetable::{Reason, Unserved};
use crate::workspace::{Buf, Workspace};

/// Shortest paths take time quadratic in the nodes. Past this many, an order that no direct route serves stays in doubt.
const MOST_NODES_FOR_PATHS: usize = 5000;

/// The depots that are nearest to come from and to go to, for a client. They are tried first.
pub(crate) type Nearest<'n> = &'n dyn Fn(u32) -> [u32; 2];

impl Rich<'_> {
    /// Lists the clients that the routes leave out, each with its reason.
    pub fn explain(
        &self,
        routes: &Routes<'_>,
        nearest: Nearest<'_>,
        workspace: &Workspace,
        unserved: &mut Buf<'_, Unserved>,
    ) -> Result<()> {
        let mut is_served = workspace.filled(self.clients, false)?;
        routes.order().iter().for_each(|&client| is_served[client as usize] = true);
        let mut nodes = workspace.with_capacity(0)?;
        unserved.clear();
        for client in (0..self.clients as u32).filter(|&client| !is_served[client as usize]) {
            let chosen = self.orders.group_of(client).iter().find(|&&other| is_served[other as usize]);
            let (reason, message) = match (chosen, self.task(client).is_optional) {
                (Some(&other), _) => {
                    (Reason::Group, Message::new("client {} is served for its group", [Arg::Client(other as usize)]))
                }
                (None, is_optional) => self.obstacle(client, nearest, &mut nodes)?.unwrap_or(match is_optional {
                    true => (Reason::Prize, Message::new("the plan has no place for it that is worth its prize", [])),
                    false => (Reason::Fleet, Message::new("the fleet has no room for it beside the orders served", [])),
                }),
            };
            unserved.try_push(Unserved { client, reason, message })?;
        }
        Ok(())
    }

    /// Lists the clients that must be served and are proven not to be servable.
    pub fn find_unservable(
        &self,
        nearest: Nearest<'_>,
        workspace: &Workspace,
        budget: Budget<'_>,
        unservable: &mut Buf<'_, Unserved>,
    ) -> Result<()> {
        let mut nodes = workspace.with_capacity(0)?;
        unservable.clear();
        for client in (0..self.clients as u32).filter(|&client| !self.task(client).is_optional) {
            if client % 64 == 63 && budget.expired() {
                break;
            }
            if let Some((reason, message)) = self.obstacle(client, nearest, &mut nodes)? {
                unservable.try_push(Unserved { client, reason, message })?;
            }
        }
        self.retain_proven(unservable, workspace, budget)?;
        // A group needs only one order that can be served.
        let mut is_listed = workspace.filled(self.clients, false)?;
        unservable.iter().for_each(|order| is_listed[order.client as usize] = true);
        unservable.retain(|order| self.orders.group_of(order.client).iter().all(|&other| is_listed[other as usize]));
        Ok(())
    }

    /// Keeps the orders that no route at all can serve. Without the triangle inequality, the direct one need not be best.
    pub fn retain_proven(
        &self,
        orders: &mut Buf<'_, Unserved>,
        workspace: &Workspace,
        budget: Budget<'_>,
    ) -> Result<()> {
        let is_of_time = |order: &Unserved| matches!(order.reason, Reason::Reach | Reason::Window);
        orders.retain(|order| order.reason <= Reason::Window);
        let is_direct_best = self.travel.is_metric()
            && self.fleet.break_loads.is_empty()
            && self.features.iter().all(direct_route_is_best)
            && !(self.has(Feature::Reloads) && self.has(Feature::ReleaseTimes));
        if is_direct_best || !orders.iter().any(is_of_time) {
            return Ok(());
        }
        let mut is_possible = workspace.filled(self.clients, self.clients + self.depots > MOST_NODES_FOR_PATHS)?;
        for (class, number) in self.fleet.classes.iter().zip(0..).filter(|(class, _)| class.count > 0) {
            let is_open = |order: &&Unserved| is_of_time(order) && !is_possible[order.client as usize];
            if !orders.iter().filter(is_open).any(|order| self.may_serve(number, order.client)) {
                continue;
            }
            let paths = [true, false].map(|outward| self.shortest_paths(class, outward, workspace, budget));
            let [there, back] = paths.map(crate::error::unless_interrupted);
            let paths = there?.zip(back?);
            for order in orders.iter().filter(|order| is_of_time(order) && self.may_serve(number, order.client)) {
                let fits = |(there, back): &(Buf<'_, Leg>, Buf<'_, Leg>)| {
                    let fits = |half: u32| self.might_serve(class, half, [there[half as usize], back[half as usize]]);
                    self.orders.request(order.client).all(fits)
                };
                is_possible[order.client as usize] |= paths.as_ref().is_none_or(fits);
            }
        }
        orders.retain(|order| !is_of_time(order) || !is_possible[order.client as usize]);
        Ok(())
    }

    /// Whether a class could serve a client, if these were the legs there and back.
    fn might_serve(&self, class: &Class<'_>, client: u32, [there, back]: [Leg; 2]) -> bool {
        let (task, service) = (self.task(client), class.service_time(client));
        let travel = (there.time + back.time) * class.pace;
        let fits = |amount: f64, limit: f64| amount.is_finite() && amount <= limit * (1.0 + 2.0 * TOLERANCE);
        // What has happened may have been quicker than the model says.
        if class.kept.departure.is_some() {
            return task.is_bound
                || task.lateness_cost.is_finite()
                || self.now <= with_tolerance(task.windows.late, self.origin);
        }
        let opens = self.starts(class).map(|start| self.depot_window(start)[0]).fold(f64::INFINITY, f64::min);
        let ends = self.starts(class).flat_map(|start| self.ends(class, start));
        let closes = ends.map(|end| self.depot_window(end)[1]).fold(f64::NEG_INFINITY, f64::max);
        let start = (opens.max(class.shift[0]).max(self.now) + there.time * class.pace).max(task.windows.early);
        let start = start.max(task.release);
        let is_by = |time: f64, late: f64| time - TOLERANCE * time.abs() <= with_tolerance(late, self.origin);
        (task.lateness_cost.is_finite() || is_by(start, task.windows.late))
            && is_by(start + service + back.time * class.pace, closes.min(class.shift[1]))
            && fits(travel + service, class.max_duration)
            && fits(travel, class.max_travel_time)
            && fits(there.distance + back.distance, class.max_distance)
    }

    /// The least distance and the least time from a class's starts to each node, or from each to its ends.
    fn shortest_paths<'w>(
        &self,
        class: &Class<'_>,
        outward: bool,
        workspace: &'w Workspace,
        budget: Budget<'_>,
    ) -> Result<Buf<'w, Leg>> {
        let nodes = self.clients + self.depots;
        if if outward { class.start == Terminal::None } else { class.end == End::Open } {
            return workspace.filled(nodes, Leg::default());
        }
        let mut paths = workspace.filled(nodes, Leg { distance: f64::INFINITY, time: f64::INFINITY, charged: 0.0 })?;
        for start in self.starts(class) {
            let sources = self.ends(class, start).filter(|_| !outward).chain(outward.then_some(start));
            sources.for_each(|source| paths[source as usize] = Leg::default());
        }
        let measures: [fn(&mut Leg) -> &mut f64; 2] = [|leg| &mut leg.distance, |leg| &mut leg.time];
        for measure in measures {
            let mut open = workspace.collect(0..nodes as u32)?;
            let length = |paths: &[Leg], node: u32| *measure(&mut { paths[node as usize] });
            while let Some(node) = open.take_least(|node| length(&paths, node)) {
                budget.check()?;
                let so_far = length(&paths, node);
                for &other in open.iter() {
                    let (from, to) = if outward { (node, other) } else { (other, node) };
                    let mut leg = self.travel.leg(&class.profile, from, to);
                    if !leg.is_forbidden() {
                        let known = measure(&mut paths[other as usize]);
                        *known = known.min(so_far + *measure(&mut leg));
                    }
                }
            }
        }
        Ok(paths)
    }

    /// What keeps every vehicle from serving a request on a route of its own, or after what it has to keep.
    pub(super) fn obstacle(
        &self,
        client: u32,
        nearest: Nearest<'_>,
        nodes: &mut Buf<'_, u32>,
    ) -> Result<Option<(Reason, Message)>> {
        let request = self.orders.request(client);
        let (head, mut reason) = (self.orders.head(client), Reason::Skills);
        if self.task(client).is_bound {
            return Ok(None);
        }
        let allowed =
            |class: &u32| self.class(*class).count > 0 && request.clone().all(|half| self.may_serve(*class, half));
        let classes = (0..self.fleet.classes.len() as u32).filter(allowed);
        let amount =
            |dimension: usize| self.orders.delivered(head)[dimension].max(self.orders.collected(head)[dimension]);
        for number in classes.clone() {
            let class = self.class(number);
            reason = reason.max(Reason::Capacity);
            if self.load_limits(class).iter().enumerate().any(|(dimension, &limit)| amount(dimension) > limit) {
                continue;
            }
            reason = reason.max(Reason::Reach);
            if self.serves_alone(number, client, nearest, false, nodes)? {
                return Ok(None);
            } else if reason < Reason::Window && self.serves_alone(number, client, nearest, true, nodes)? {
                reason = Reason::Window;
            }
        }
        let message = match reason {
            Reason::Skills => self.missing_skill(client),
            Reason::Capacity => {
                let capacity = |class: u32, dimension: usize| {
                    self.fleet.capacities[self.class(class).vehicle_type as usize * self.orders.dimensions + dimension]
                };
                let most = |dimension| classes.clone().map(|class| capacity(class, dimension)).fold(0.0, f64::max);
                let found = (0..self.orders.dimensions).find(|&dimension| amount(dimension) > most(dimension));
                match found.map(|dimension| (dimension, Arg::Number(amount(dimension)), Arg::Number(most(dimension)))) {
                    None => Message::new("no vehicle that may serve it holds its load in every dimension", []),
                    Some((_, load, most)) if self.orders.dimensions == 1 => Message::new(
                        "its load is {}, and no vehicle that may serve it holds more than {}",
                        [load, most],
                    ),
                    Some((dimension, load, most)) => Message::new(
                        "its load is {} in dimension {}, and no vehicle that may serve it holds more than {}",
                        [load, Arg::Dimension(dimension), most],
                    ),
                }
            }
            Reason::Reach if classes.clone().any(|class| self.class(class).breaks.len > 0) => Message::new(
                "no vehicle can get there and back within its shift and its limits, and take its breaks",
                [],
            ),
            Reason::Reach => Message::new("no vehicle can get there and back within its shift and its limits", []),
            _ if self.task(client).partner != NOBODY => {
                Message::new("no vehicle can meet the windows of its shipment and be back in time", [])
            }
            _ => Message::new("no vehicle can start it within its window and be back in time", []),
        };
        Ok(Some((reason, message)))
    }

    fn missing_skill(&self, client: u32) -> Message {
        let needs = self.problem.rows::<2>(Array::ClientSkills).iter();
        let mut needs = needs.filter(|row| self.orders.request(client).any(|half| f64::from(half) == row[0]));
        let held = self.problem.rows::<2>(Array::VehicleSkills);
        let is_held =
            |skill: f64| held.iter().any(|row| row[1] == skill && self.problem.vehicle_count(row[0] as usize) > 0);
        let needs_any = needs.clone().next().is_some();
        match (needs.find(|row| !is_held(row[1])), self.task(client).pin) {
            (Some(row), _) => Message::new("no vehicle has the skill {}", [Arg::Skill(row[1] as u32)]),
            (None, Task::BARRED) => Message::new("another order of its group can't be given up", []),
            (None, NOBODY) if needs_any => Message::new("no vehicle that may serve it has all its skills", []),
            (None, NOBODY) => Message::new("no vehicle may serve it", []),
            (None, _) => Message::new("the vehicle that it is pinned to may not serve it", []),
        }
    }

    fn serves_alone(
        &self,
        number: u32,
        client: u32,
        nearest: Nearest<'_>,
        ignores_windows: bool,
        nodes: &mut Buf<'_, u32>,
    ) -> Result<bool> {
        let class = self.class(number);
        if class.kept.is_over {
            return Ok(false);
        }
        let timing = Timing { ignores_windows, ..self.timing(class) };
        let [near_start, near_end] = nearest(client).map(|depot| self.node_of(Some(depot)));
        let first_start = (class.start == Terminal::Any).then_some(near_start);
        let first_end = (class.end == End::Any).then_some(near_end);
        let reloads = class.reload_depots.of(&self.fleet.reload_depots).iter().map(|&depot| self.node_of(Some(depot)));
        let request: SmallVec<[u32; 2]> = self.orders.request(client).collect();
        for reload in std::iter::once(NOWHERE).chain(reloads.filter(|_| class.kept.nodes.len > 0)) {
            nodes.assign(self.kept(class))?;
            nodes.reserve(3)?;
            nodes.extend((reload != NOWHERE).then_some(reload).into_iter().chain(request.iter().copied()));
            for start in first_start.into_iter().filter(|_| self.depots > 1).chain(self.starts(class)) {
                for end in first_end.into_iter().filter(|_| self.depots > 1).chain(self.ends(class, start)) {
                    if self
                        .schedule_rides(
                            &Itinerary { class: number, start, end, nodes },
                            &timing,
                            &mut Default::default(),
                        )
                        .is_some()
                    {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}

/// Whether, with this feature and the triangle inequality, an order that fails on a route of its own fails on every route.
fn direct_route_is_best(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        // Another order at the location may pay the set-up, and a vehicle under way has its other stops.
        NonMetric | Asymmetry | ForbiddenArcs | SetupTimes | Underway | Traffic | RideTimes | Cargo | Relations
        | Rests => false,
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Fleet | FixedCost | MaxDuration | MaxStops | Locations
        | Windows | SeveralWindows | SoftWindows | ReleaseTimes | TypeServiceTimes | VehicleTypes | NoStart
        | Profiles | TravelTimeCost | DurationCost | ServiceTimeCost | MaxDistance | Skills | Pins | LoadDimensions
        | Pickups | Backhauls | Shipments | Reloads | Breaks | Prizes | Groups | AllowUnserved | MoveCost | Balance => {
            true
        }
    }
}
