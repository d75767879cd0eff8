//! A rich problem as a network that relaxes what it does not know. The model's forward pass has the last word.

mod aim;
mod breaks;
mod network;
mod orders;
mod referee;
mod shortcuts;
mod vehicle;

use std::cell::RefCell;

pub(crate) use self::aim::{Aim, COST, Losses};
pub(in crate::exact) use self::network::Size;
use self::orders::Orders;
use self::referee::{RELOAD, Referee};
use self::vehicle::Vehicle;
use super::Encoding;
use crate::budget::Budget;
use crate::error::Result;
use crate::exact::bcp::{Network, Path, Paths};
use crate::meter::Meter;
use crate::model::rich::{Itinerary, NOBODY, Rich};
use crate::model::{Feature, Routes, any_rule};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// Whether the network knows all of a feature. The others may only forbid routes, or add to what they cost there.
fn is_exact(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops | Locations | Windows | TypeServiceTimes | VehicleTypes | NoStart | Profiles
        | TravelTimeCost | DurationCost | ServiceTimeCost | Skills | Pins | Prizes | Groups | AllowUnserved
        | MoveCost | Balance => true,
        SeveralWindows
        | SoftWindows
        | ReleaseTimes
        | SetupTimes
        | MaxDistance
        | LoadDimensions
        | Pickups
        | Backhauls
        | Shipments
        | Reloads
        | Breaks
        | Underway
        | Traffic
        | any_rule!() => false,
    }
}

pub(in crate::exact) struct Relaxed<'a, 'w> {
    rich: &'a Rich<'a>,
    workspace: &'w Workspace,
    level: usize,
    orders: Orders<'w>,
    /// Whether each node is left out of every path, at no cost.
    is_passed: Buf<'w, bool>,
    /// Each class of the network has an equal run of these: one, unless its size made them share.
    vehicles: Buf<'w, Vehicle<'a>>,
    network: Network<'w>,
    /// The referee, and the trips that it is asked about.
    scratch: RefCell<(Referee<'a, 'w>, Buf<'w, u32>)>,
}

impl<'a, 'w> Relaxed<'a, 'w> {
    /// `None` if the network would be too large, or have no client.
    pub fn new(
        rich: &'a Rich<'a>,
        aim: &Aim<'_>,
        size: Size<'_>,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>> {
        let Some(mut vehicles) = network::vehicles(rich, workspace)? else { return Ok(None) };
        let orders = Orders::new(rich, &vehicles, workspace)?;
        let routes = match size {
            Size::Arcs(_, routes) if aim.level == COST => Some(routes),
            _ => None,
        };
        let is_passed = shortcuts::passed(rich, &orders, routes, workspace)?;
        let Some(network) = network::build(rich, aim, (&orders, &mut vehicles), (size, &is_passed), workspace, meter)?
        else {
            return Ok(None);
        };
        let scratch = RefCell::new((Referee::new(rich, workspace)?, workspace.with_capacity(0)?));
        Ok(Some(Self { rich, workspace, level: aim.level, orders, is_passed, vehicles, network, scratch }))
    }

    /// The classes of the network that have vehicles.
    fn classes(&self) -> usize {
        self.network.unserved.unwrap_or(self.network.classes.len())
    }

    fn arcs(&self, path: Path<'_>) -> f64 {
        path.arcs().map(|(from, to)| self.network.costs()[self.network.arc(path.class, from, to)]).sum()
    }
}

impl<'w> Encoding<'w> for Relaxed<'_, 'w> {
    fn network(&self) -> &Network<'w> {
        &self.network
    }

    fn is_relaxed(&self) -> bool {
        !self.rich.features.iter().all(is_exact)
    }

    fn price(&self, class: usize, nodes: &[u32], meter: &mut Meter<'_>) -> Result<Option<f64>> {
        let path = Path { class, nodes, extra: 0.0 };
        if self.network.unserved == Some(class) {
            return Ok(Some(self.arcs(path)));
        }
        let (referee, trips) = &mut *self.scratch.borrow_mut();
        trips.assign(path.clients())?;
        trips.iter_mut().for_each(|node| *node = self.orders.clients.get(*node as usize).copied().unwrap_or(RELOAD));
        let cost = referee.price(&self.vehicles[class], trips, meter)?;
        Ok(cost.map(|cost| if self.level == COST { cost } else { 0.0 }))
    }

    fn encode(&self, routes: &Routes<'_>, paths: &mut Paths<'_>) -> Result<()> {
        let (rich, workspace, depot) = (self.rich, self.workspace, self.network.depot() as u32);
        let (mut stops, mut nodes) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        let mut is_served = workspace.filled(depot as usize, false)?;
        for route in routes.iter() {
            let (start, end) = (rich.node_of(route.start()), rich.node_of(route.end_depot));
            let own = rich.fleet.class_of(route.vehicle_type, route.vehicle);
            let found = self.vehicles.iter().position(|it| (it.class, it.start, it.end) == (own, start, end));
            let Some(vehicle) = found else { continue };
            let class = ((vehicle + 1) * self.classes() - 1) / self.vehicles.len();
            stops.clear();
            rich.append_nodes(route, &mut stops)?;
            let cost = rich.price(&Itinerary { class: own, start, end, nodes: &stops }).map_or(0.0, |it| it.cost);
            nodes.assign(&[depot])?;
            for node in
                stops.iter().map(|&stop| self.orders.nodes.get(stop as usize).copied().unwrap_or(depot)).chain([depot])
            {
                if node != NOBODY && self.is_passed.get(node as usize) != Some(&true) && nodes.last() != Some(&node) {
                    nodes.try_push(node)?;
                    is_served.get_mut(node as usize).into_iter().for_each(|is_served| *is_served = true);
                }
            }
            let arcs = self.arcs(Path { class, nodes: &nodes, extra: 0.0 });
            debug_assert!(arcs <= cost * (1.0 + 1e-9) + 1e-9, "a route of cost {cost} is relaxed to {arcs}");
            // Each trip pays all that the arcs lack, until pricing finds it for less.
            let extra = if self.level == COST { (cost - arcs).max(0.0) } else { 0.0 };
            let mut first = 0;
            for last in (1..nodes.len()).filter(|&place| nodes[place] == depot) {
                paths.push(Path { class, nodes: &nodes[std::mem::replace(&mut first, last)..=last], extra })?;
            }
        }
        let Some(class) = self.network.unserved else { return Ok(()) };
        let mut left_out = (0..depot).filter(|&node| !is_served[node as usize]);
        left_out.try_for_each(|node| paths.push(Path { class, nodes: &[depot, node, depot], extra: 0.0 }))
    }

    fn decode(&self, paths: &Paths<'_>) -> Result<Option<Routes<'w>>> {
        let (rich, workspace, meter) = (self.rich, self.workspace, &mut Meter::capped(Budget::UNLIMITED, u64::MAX));
        let driven = paths.iter().enumerate().filter(|(_, path)| path.class < self.classes());
        let mut order = workspace.collect(driven.map(|(index, path)| (self.vehicles[path.class].class, 0, index)))?;
        order.order();
        for alike in order.chunk_by_mut(|a, b| a.0 == b.0) {
            let (class, kind) = (alike[0].0, rich.class(alike[0].0));
            if alike.len() > kind.count as usize {
                return Ok(None);
            }
            let free = (0..).filter(|&number| rich.fleet.class_of(kind.vehicle_type, Some(number)) == class);
            alike.iter_mut().zip(free).for_each(|(route, number)| (route.0, route.1) = (kind.vehicle_type, number));
        }
        order.order();
        let mut routes = Routes::with_capacity(rich.clients, order.len(), workspace)?;
        for &(_, number, index) in order.iter() {
            let path = paths.get(index);
            self.price(path.class, path.nodes, meter)?;
            let (Vehicle { class, start, end, .. }, referee) = (self.vehicles[path.class], &self.scratch.borrow().0);
            if referee.cost.is_none() {
                return Ok(None);
            }
            rich.push_route(&Itinerary { class, start, end, nodes: &referee.best }, number, &mut routes, workspace)?;
        }
        Ok(Some(routes))
    }
}
