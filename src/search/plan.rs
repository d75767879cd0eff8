//! All the routes in one array, so that any run of routes can be replaced in place.

use std::ops::Range;

use crate::error::Result;
use crate::model::{Instance, Route, Routes};
use crate::workspace::{Buf, Workspace};

/// What begins at a place in the plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Head {
    /// The number of clients on the route.
    pub len: u32,
    pub start_depot: u32,
    pub end_depot: Option<u32>,
}

pub struct Plan<'w> {
    /// Each client once: the routes one after another, then the clients that have no route yet.
    pub clients: Buf<'w, u32>,
    /// Meaningful at the first place of each route.
    pub heads: Buf<'w, Head>,
    /// How many clients have a route.
    pub routed: usize,
}

impl<'w> Plan<'w> {
    /// The routes must not be empty or repeat a client.
    pub fn new(routes: &Routes<'_>, clients: usize, workspace: &'w Workspace) -> Result<Self> {
        let heads = workspace.filled(clients, Head { len: 0, start_depot: 0, end_depot: None })?;
        let mut plan = Self { clients: workspace.filled(clients, 0)?, heads, routed: 0 };
        let mut routed = workspace.filled(clients, false)?;
        plan.routed = routes.iter().fold(0, |place, route| plan.write(place, route));
        routes.order().iter().for_each(|&client| routed[client as usize] = true);
        let left_out = (0..clients as u32).filter(|&client| !routed[client as usize]);
        plan.clients[plan.routed..].iter_mut().zip(left_out).for_each(|(place, client)| *place = client);
        Ok(plan)
    }

    pub fn duplicate(&self, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            clients: workspace.copied(&self.clients)?,
            heads: workspace.copied(&self.heads)?,
            routed: self.routed,
        })
    }

    pub fn copy_from(&mut self, other: &Plan<'_>) {
        self.clients.copy_from_slice(&other.clients);
        self.heads.copy_from_slice(&other.heads);
        self.routed = other.routed;
    }

    /// Puts a route at `place`, and returns the place after it.
    pub fn write(&mut self, place: usize, route: Route<'_>) -> usize {
        let Route { start_depot, end_depot, clients } = route;
        self.heads[place] = Head { len: clients.len() as u32, start_depot, end_depot };
        self.clients[place..][..clients.len()].copy_from_slice(clients);
        place + clients.len()
    }

    pub fn route_at(&self, place: usize) -> Route<'_> {
        let Head { len, start_depot, end_depot } = self.heads[place];
        Route { start_depot, end_depot, clients: &self.clients[place..][..len as usize] }
    }

    /// The routes in a run of places, each with its first place.
    pub fn routes_in(&self, places: Range<usize>) -> impl Iterator<Item = (usize, Route<'_>)> + Clone {
        let (mut place, end) = (places.start, places.end.min(self.routed));
        std::iter::from_fn(move || {
            let found = (place < end).then(|| (place, self.route_at(place)))?;
            place += found.1.clients.len();
            Some(found)
        })
    }

    pub fn routes(&self) -> impl Iterator<Item = Route<'_>> + Clone {
        self.routes_in(0..self.routed).map(|(_, route)| route)
    }

    /// The cost, if every client has a route and every route is within its limits. The search keeps to the fleet.
    pub fn feasible_cost(&self, instance: &Instance<'_>) -> Option<f64> {
        let start = (self.routed == instance.clients).then_some(0.0)?;
        self.routes().try_fold(start, |sum, route| Some(sum + instance.feasible_price(route)?.cost))
    }

    pub fn to_routes<'r>(&self, workspace: &'r Workspace) -> Result<Routes<'r>> {
        let mut routes = Routes::with_capacity(self.routed, self.routes().count(), workspace)?;
        for route in self.routes() {
            routes.push(route.start_depot, route.end_depot, route.clients.iter().copied())?;
        }
        Ok(routes)
    }
}
