//! Turns the caller's routes into a flat plan for a rich problem, and a flat plan into routes with their vehicles.

use super::idle::IdleVehicles;
use super::plan::{FlatPlan, RouteHead, Unlisted};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::rich::{Itinerary, NOBODY, Rich, Role};
use crate::model::{Job, Route, Routes};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// On a longer route that breaks a rule, stops are dropped from its end rather than one by one.
const MOST_TRIED_SINGLY: usize = 400;

/// What can stay of the routes to start from, with every other request unserved.
pub fn first_plan<'w>(job: &Job<'w>, rich: &Rich<'_>, start: Option<&Routes<'_>>) -> Result<FlatPlan<'w>> {
    let workspace = job.workspace;
    let mut plan = FlatPlan::for_rich(rich, workspace)?;
    let mut trimmer = Trimmer {
        rich,
        unserved: Unlisted::new(rich.clients, workspace)?,
        nodes: workspace.with_capacity(0)?,
        given: workspace.with_capacity(0)?,
    };
    (0..rich.clients as u32).for_each(|client| trimmer.unserved.add(client));
    let mut idle = IdleVehicles::new(job.instance, workspace)?;
    let class_of = |index: usize, route: Route<'_>| match route.vehicle {
        None => rich.start_classes.get(index).copied().unwrap_or(route.vehicle_type),
        named => rich.fleet.class_of(route.vehicle_type, named),
    };
    let routes = start
        .iter()
        .flat_map(|routes| routes.iter().enumerate())
        .map(|(index, route)| (index, route, class_of(index, route)));
    let is_kept = |class: u32| rich.class(class).kept.nodes.len > 0 || rich.class(class).kept.departure.is_some();
    // The routes that can't change take their vehicles first.
    for (index, route, class) in
        routes.clone().filter(|route| is_kept(route.2)).chain(routes.filter(|route| !is_kept(route.2)))
    {
        let own = rich.class(class);
        let starts = rich.starts(own).filter(|&start| idle.has(class, rich.depot_at(start)));
        let start = starts.clone().find(|&start| start == rich.node_of(route.start())).or(starts.clone().next());
        let ends = start.into_iter().flat_map(|start| rich.ends(own, start));
        let end = ends.clone().find(|&end| end == rich.node_of(route.end_depot)).or(ends.clone().next());
        let is_valid = match start.zip(end) {
            Some((start, end)) => trimmer.trim(route, Itinerary { class, start, end, nodes: &[] })?,
            None => false,
        };
        if !is_valid && rich.kept(own).iter().any(|&node| rich.is_client(node)) {
            let text = "what has started or is locked on route {} breaks a rule, or leaves no way to end it; a check names which";
            return Err(Error::new(ErrorKind::NoneFound, text, [Arg::Index(index)]));
        }
        let nodes = &trimmer.nodes;
        if let Some((start, end)) =
            start.zip(end).filter(|_| is_valid && nodes.iter().any(|&node| rich.is_client(node)))
        {
            let head = RouteHead::new(class, rich.depot_at(start), rich.depot_at(end));
            plan.routed = plan.write_nodes(rich, plan.routed, head, nodes.iter().copied());
            nodes.iter().filter(|&&node| rich.is_client(node)).for_each(|&client| trimmer.unserved.remove(client));
            idle.take_vehicle(class, rich.depot_at(start));
        }
    }
    for client in 0..rich.clients as u32 {
        let first = plan.routed;
        plan.routed = trimmer.unserved.write(rich, &mut plan, first, client);
    }
    Ok(plan)
}

struct Trimmer<'r, 'w> {
    rich: &'r Rich<'r>,
    unserved: Unlisted<'w>,
    nodes: Buf<'w, u32>,
    given: Buf<'w, u32>,
}

impl Trimmer<'_, '_> {
    /// Leaves in `nodes` as much of a route as is valid on this vehicle. False if not even what it must keep is.
    fn trim(&mut self, route: Route<'_>, vehicle: Itinerary<'_>) -> Result<bool> {
        let (rich, class) = (self.rich, self.rich.class(vehicle.class));
        let (kept, reloads) = (rich.kept(class), class.reload_depots.of(&rich.fleet.reload_depots));
        let is_valid = |nodes: &[u32]| rich.feasible_price(&Itinerary { nodes, ..vehicle }).is_some();
        self.given.clear();
        rich.append_nodes(route, &mut self.given)?;
        self.nodes.assign(kept)?;
        self.nodes.reserve(self.given.len())?;
        for &node in self.given.iter().skip(kept.len()) {
            let is_wanted = || {
                let is_rival = |&other: &u32| {
                    other != rich.orders.head(node) && (!self.unserved.contains(other) || self.nodes.contains(&other))
                };
                rich.may_serve(vehicle.class, node) && !rich.orders.group_of(node).iter().any(is_rival)
            };
            if if rich.is_client(node) { is_wanted() } else { reloads.contains(&(node - rich.clients as u32)) } {
                self.nodes.push(node);
            }
        }
        self.tidy(kept.len(), is_valid);
        while self.nodes.len() > kept.len() + MOST_TRIED_SINGLY && !is_valid(&self.nodes) {
            self.nodes.truncate(self.nodes.len() - (self.nodes.len() - kept.len()) / 4);
            self.tidy(kept.len(), is_valid);
        }
        if !is_valid(&self.nodes) {
            self.given.assign(&self.nodes)?;
            self.nodes.truncate(kept.len());
            for &node in &self.given[kept.len()..] {
                self.nodes.push(node);
                if !is_valid(&self.nodes) {
                    self.nodes.pop();
                }
            }
            self.tidy(kept.len(), is_valid);
        }
        if !is_valid(&self.nodes) {
            self.nodes.truncate(kept.len());
        }
        Ok(is_valid(&self.nodes))
    }

    /// Drops, after the first `kept` nodes, the shipments and relations that are not whole, and then the reloads that
    /// another follows. So does the last one, unless the route needs it.
    fn tidy(&mut self, kept: usize, is_valid: impl Fn(&[u32]) -> bool) {
        let (rich, nodes) = (self.rich, &mut self.nodes);
        for place in (kept..nodes.len()).chain(kept..nodes.len()) {
            let Some(task) = rich.is_client(nodes[place]).then(|| rich.task(nodes[place])) else { continue };
            let is_on_trip = |node: &&u32| **node == NOBODY || rich.is_client(**node);
            let is_whole = match task.role {
                Role::Pickup => nodes[place..].iter().take_while(is_on_trip).any(|&node| node == task.partner),
                Role::Delivery => nodes[..place].iter().rev().take_while(is_on_trip).any(|&node| node == task.partner),
                _ => true,
            };
            if !is_whole || !rich.related(nodes[place]).iter().all(|other| nodes.contains(other)) {
                nodes[place] = NOBODY;
            }
        }
        nodes.retain(|&node| node != NOBODY);
        for place in kept + 1..nodes.len() {
            if !rich.is_client(nodes[place - 1]) && !rich.is_client(nodes[place]) {
                nodes[place - 1] = NOBODY;
            }
        }
        nodes.retain(|&node| node != NOBODY);
        if let [others @ .., last] = &nodes[..]
            && others.len() >= kept
            && !rich.is_client(*last)
            && (is_valid(others) || !is_valid(nodes))
        {
            nodes.pop();
        }
    }
}

/// A plan's routes by vehicle type and number. Where it can, a route has the vehicle that its clients had in `start`.
pub fn to_routes<'w>(
    rich: &Rich<'_>,
    plan: &FlatPlan<'_>,
    start: Option<&Routes<'_>>,
    workspace: &'w Workspace,
) -> Result<Routes<'w>> {
    let mut had = workspace.filled(if start.is_some() { rich.clients } else { 0 }, None)?;
    for route in start.iter().flat_map(|routes| routes.iter()) {
        let vehicle = route.vehicle.map(|number| (route.vehicle_type, number));
        route.clients.iter().for_each(|&client| had[client as usize] = vehicle);
    }
    let mut vehicles = workspace.with_capacity(plan.served().count())?;
    vehicles.extend(plan.served().map(|(place, route)| {
        let (class, middle) = (rich.class(plan.heads[place].class), route.clients[route.clients.len() / 2]);
        let kind = class.vehicle_type;
        let is_free = |&(own, number): &(u32, u32)| {
            own == kind && rich.fleet.class_of(kind, Some(number)) == kind && rich.has_vehicle(kind, number)
        };
        let wanted = had.get(middle as usize).copied().flatten().filter(is_free);
        (kind, class.vehicle.or(wanted.map(|vehicle| vehicle.1)).unwrap_or(NOBODY), place)
    }));
    vehicles.order();
    for index in (1..vehicles.len()).rev() {
        if (vehicles[index].0, vehicles[index].1) == (vehicles[index - 1].0, vehicles[index - 1].1) {
            vehicles[index].1 = NOBODY;
        }
    }
    vehicles.order();
    for typed in vehicles.chunk_by_mut(|a, b| a.0 == b.0) {
        let (kind, named) = (typed[0].0, typed.partition_point(|vehicle| vehicle.1 != NOBODY));
        let (named, unnamed) = typed.split_at_mut(named);
        let is_free = |&number: &u32| {
            rich.fleet.class_of(kind, Some(number)) == kind
                && named.binary_search_by_key(&number, |vehicle| vehicle.1).is_err()
        };
        unnamed.iter_mut().zip((0..).filter(is_free)).for_each(|(vehicle, number)| vehicle.1 = number);
    }
    vehicles.order();

    let mut routes = Routes::with_capacity(rich.clients, vehicles.len(), workspace)?;
    let mut nodes = workspace.with_capacity(0)?;
    for &(_, number, place) in vehicles.iter() {
        let head = plan.heads[place];
        nodes.clear();
        plan.nodes(rich, place).try_for_each(|node| nodes.try_push(node))?;
        let itinerary = Itinerary {
            class: head.class,
            start: rich.node_of(head.start()),
            end: rich.node_of(head.end_depot),
            nodes: &nodes,
        };
        rich.push_route(&itinerary, number, &mut routes, workspace)?;
    }
    Ok(routes)
}
