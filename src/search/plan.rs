//! All the routes in one array, so that any run of routes can be replaced in place.

use std::ops::Range;

use crate::error::Result;
use crate::model::rich::{NOBODY, NOWHERE, Rich};
use crate::model::{Feature, NO_DEPOT, Route, Routes};
use crate::workspace::{Buf, Workspace};

/// What begins at a place in the plan.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RouteHead {
    /// The number of clients on the route.
    pub len: u32,
    pub start_depot: u32,
    pub end_depot: Option<u32>,
    /// The class of its vehicle; 0 for a plain problem.
    pub class: u32,
    /// What a unit of its load is worth under a smooth penalty, in units of that limit's weight; negative if not known.
    pub load_price: f32,
}

impl RouteHead {
    /// In a rich problem, what is unserved stands in the plan like a route, so that a part takes what is near it.
    pub const UNSERVED: Self = Self { len: 0, start_depot: NO_DEPOT, end_depot: None, class: NOBODY, load_price: -1.0 };

    pub fn new(class: u32, start: Option<u32>, end_depot: Option<u32>) -> Self {
        Self { len: 0, start_depot: start.unwrap_or(NO_DEPOT), end_depot, class, ..Self::UNSERVED }
    }

    pub fn is_served(self) -> bool {
        self.class != NOBODY
    }

    pub fn start(self) -> Option<u32> {
        (self.start_depot != NO_DEPOT).then_some(self.start_depot)
    }
}

pub struct FlatPlan<'w> {
    /// Each client once: the routes one after another, then the clients that have no route yet.
    pub clients: Buf<'w, u32>,
    /// Meaningful at the first place of each route.
    pub heads: Buf<'w, RouteHead>,
    /// How many clients have a route.
    pub routed: usize,
    /// The nodes of the reloads before each place and after the last of a route, or [`NOWHERE`]. Empty where none reloads.
    reloads: Buf<'w, [u32; 2]>,
}

impl<'w> FlatPlan<'w> {
    /// The routes must not be empty or repeat a client.
    pub fn new(routes: &Routes<'_>, clients: usize, workspace: &'w Workspace) -> Result<Self> {
        let heads = workspace.filled(clients, RouteHead::UNSERVED)?;
        let mut plan = Self { clients: workspace.filled(clients, 0)?, heads, routed: 0, reloads: Buf::new() };
        let mut routed = workspace.filled(clients, false)?;
        plan.routed = routes.iter().fold(0, |place, route| plan.write(place, route));
        routes.order().iter().for_each(|&client| routed[client as usize] = true);
        let left_out = (0..clients as u32).filter(|&client| !routed[client as usize]);
        plan.clients[plan.routed..].iter_mut().zip(left_out).for_each(|(place, client)| *place = client);
        Ok(plan)
    }

    /// Room for the clients of a rich problem, none of which has a place yet.
    pub fn for_rich(rich: &Rich<'_>, workspace: &'w Workspace) -> Result<Self> {
        let (clients, heads) =
            (workspace.filled(rich.clients, 0)?, workspace.filled(rich.clients, RouteHead::UNSERVED)?);
        let reloads = workspace.filled(if rich.has(Feature::Reloads) { rich.clients } else { 0 }, [NOWHERE; 2])?;
        Ok(Self { clients, heads, routed: 0, reloads })
    }

    pub fn duplicate<'d>(&self, workspace: &'d Workspace) -> Result<FlatPlan<'d>> {
        Ok(FlatPlan {
            clients: workspace.copied(&self.clients)?,
            heads: workspace.copied(&self.heads)?,
            routed: self.routed,
            reloads: workspace.copied(&self.reloads)?,
        })
    }

    pub fn copy_from(&mut self, other: &FlatPlan<'_>) {
        self.clients.copy_from_slice(&other.clients);
        self.heads.copy_from_slice(&other.heads);
        self.reloads.copy_from_slice(&other.reloads);
        self.routed = other.routed;
    }

    /// Puts a route at `place`, and returns the place after it.
    pub fn write(&mut self, place: usize, route: Route<'_>) -> usize {
        let Route { start_depot, end_depot, clients, .. } = route;
        self.heads[place] =
            RouteHead { len: clients.len() as u32, start_depot, end_depot, class: 0, ..RouteHead::UNSERVED };
        self.clients[place..][..clients.len()].copy_from_slice(clients);
        place + clients.len()
    }

    /// As [`Self::write`], for clients with no reloads.
    pub fn write_clients(&mut self, first: usize, head: RouteHead, clients: impl Iterator<Item = u32>) -> usize {
        let end = first + self.clients[first..].iter_mut().zip(clients).map(|(place, client)| *place = client).count();
        self.reloads.get_mut(first..end).into_iter().for_each(|reloads| reloads.fill([NOWHERE; 2]));
        self.heads[first] = RouteHead { len: (end - first) as u32, ..head };
        end
    }

    /// As [`Self::write`], from the nodes of a rich route. They must hold a client, and no two new reloads in a row.
    pub fn write_nodes(
        &mut self,
        rich: &Rich<'_>,
        first: usize,
        head: RouteHead,
        nodes: impl Iterator<Item = u32>,
    ) -> usize {
        let (kept, mut end, mut reload) = (rich.kept(rich.class(head.class)).len(), first, NOWHERE);
        for (rank, node) in nodes.enumerate() {
            if rich.is_client(node) {
                self.clients[end] = node;
                self.reloads.get_mut(end).into_iter().for_each(|own| *own = [reload, NOWHERE]);
                (end, reload) = (end + 1, NOWHERE);
            } else if rank >= kept {
                reload = node;
            }
        }
        self.reloads.get_mut(end - 1).into_iter().for_each(|own| own[1] = reload);
        self.heads[first] = RouteHead { len: (end - first) as u32, ..head };
        end
    }

    /// Appends the route at a place of another plan.
    pub fn push_from(&mut self, other: &FlatPlan<'_>, place: usize) {
        let (head, first) = (other.heads[place], self.routed);
        self.routed += head.len as usize;
        self.heads[first] = head;
        self.clients[first..self.routed].copy_from_slice(&other.clients[place..][..head.len as usize]);
        if !self.reloads.is_empty() {
            self.reloads[first..self.routed].copy_from_slice(&other.reloads[place..][..head.len as usize]);
        }
    }

    /// The clients and reloads of the rich route at a place.
    pub fn nodes(&self, rich: &Rich<'_>, place: usize) -> impl Iterator<Item = u32> {
        let (head, kept) = (self.heads[place], rich.kept(rich.class(self.heads[place].class)));
        let free = place + kept.iter().filter(|&&node| rich.is_client(node)).count()..place + head.len as usize;
        let (reloads, last) = (|place: usize| self.reloads.get(place).copied().unwrap_or([NOWHERE; 2]), free.end - 1);
        let stops = free.flat_map(move |place| [reloads(place)[0], self.clients[place]]).chain([reloads(last)[1]]);
        kept.iter().copied().chain(stops.filter(|&node| node != NOWHERE))
    }

    /// The routes that have a vehicle, each with its first place.
    pub fn served(&self) -> impl Iterator<Item = (usize, Route<'_>)> + Clone {
        self.routes_in(0..self.routed).filter(|&(place, _)| self.heads[place].is_served())
    }

    pub fn route_at(&self, place: usize) -> Route<'_> {
        let RouteHead { len, start_depot, end_depot, .. } = self.heads[place];
        Route::new(start_depot, end_depot, &self.clients[place..][..len as usize])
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

    pub fn to_routes<'r>(&self, workspace: &'r Workspace) -> Result<Routes<'r>> {
        let mut routes = Routes::with_capacity(self.routed, self.routes().count(), workspace)?;
        for route in self.routes() {
            routes.push(route.start_depot, route.end_depot, route.clients.iter().copied())?;
        }
        Ok(routes)
    }
}

/// The unserved clients of a rich problem that have no place in a plan yet.
pub struct Unlisted<'w> {
    is_unlisted: Buf<'w, bool>,
}

impl<'w> Unlisted<'w> {
    /// None at first.
    pub fn new(clients: usize, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { is_unlisted: workspace.filled(clients, false)? })
    }

    pub fn add(&mut self, client: u32) {
        self.is_unlisted[client as usize] = true;
    }

    pub fn remove(&mut self, client: u32) {
        self.is_unlisted[client as usize] = false;
    }

    pub fn contains(&self, client: u32) -> bool {
        self.is_unlisted[client as usize]
    }

    /// Writes a client at `first` if it is unlisted, in one piece with all that some part would need to serve it: its
    /// shipment, its relations, and its group if that is wholly unserved. Returns the place after them.
    pub fn write(&mut self, rich: &Rich<'_>, plan: &mut FlatPlan<'_>, first: usize, client: u32) -> usize {
        let (mut end, mut done, mut next) = (first, first, client);
        while self.contains(client) || done < end {
            if done < end {
                (next, done) = (plan.clients[done], done + 1);
            }
            let group = rich.orders.group_of(next);
            let is_open = group.iter().all(|other| self.contains(*other) || plan.clients[first..end].contains(other));
            let rivals = group.iter().filter(|_| is_open).copied();
            for other in rich.orders.request(next).chain(rich.related(next).iter().copied()).chain(rivals) {
                if std::mem::take(&mut self.is_unlisted[other as usize]) {
                    (plan.clients[end], end) = (other, end + 1);
                }
            }
        }
        if end > first {
            plan.reloads.get_mut(first..end).into_iter().for_each(|reloads| reloads.fill([NOWHERE; 2]));
            plan.heads[first] = RouteHead { len: (end - first) as u32, ..RouteHead::UNSERVED };
        }
        end
    }
}
