//! The running totals of a part, the requests that it is missing, and the best routes that it has passed through.

use std::ops::Range;

use super::classes::members;
use super::part::Part;
use super::routes::{Routes, UNROUTED, Vehicle};
use crate::error::Result;
use crate::model::rich::{NOBODY, NOWHERE, Role};
use crate::search::objective::Score;
use crate::search::plan::{FlatPlan, RouteHead};
use crate::search::route_log::RouteLog;
use crate::workspace::Buf;

/// Routes as linked lists, which can be renewed one route at a time.
pub struct Snapshot<'w> {
    /// For each slot, its vehicle and its first client.
    heads: Buf<'w, (Vehicle, u32)>,
    /// For each client, the next one and the reload before it.
    links: Buf<'w, (u32, u32)>,
    is_served: Buf<'w, bool>,
}

impl<'w> Snapshot<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        let workspace = part.job.workspace;
        Ok(Self {
            heads: workspace.with_capacity(0)?,
            links: workspace.with_capacity(0)?,
            is_served: workspace.with_capacity(0)?,
        })
    }

    pub fn reset(&mut self, clients: usize, slots: usize) -> Result<()> {
        self.heads.refill(slots, (Vehicle::default(), NOBODY))?;
        self.links.refill(clients, (NOBODY, NOWHERE))?;
        self.is_served.refill(clients, false)
    }

    pub fn copy_route(&mut self, part: &Part<'_>, routes: &Routes<'_>, slot: u32) {
        let (vehicle, stops, mut next) = (routes.route(slot).vehicle, routes.stops(slot), NOBODY);
        let kept = part.facts(vehicle.class).class.kept.nodes.len as usize;
        for (place, pair) in stops.windows(2).enumerate().rev().filter(|(_, pair)| pair[1].is_client()) {
            let reload = if place > kept && !pair[0].is_client() { pair[0].location.id } else { NOWHERE };
            self.links[pair[1].client as usize] = (next, reload);
            next = pair[1].client;
        }
        self.heads[slot as usize] = (vehicle, next);
    }

    fn clients(&self, first: u32) -> impl Iterator<Item = u32> {
        let known = |client: u32| (client != NOBODY).then_some(client);
        std::iter::successors(known(first), move |&client| known(self.links[client as usize].0))
    }

    /// Notes who is served. It must come before [`Self::store`].
    pub fn finish(&mut self) {
        self.is_served.fill(false);
        for slot in 0..self.heads.len() {
            let mut client = self.heads[slot].1;
            while client != NOBODY {
                (self.is_served[client as usize], client) = (true, self.links[client as usize].0);
            }
        }
    }

    /// Writes the routes and then the unserved requests to `places`.
    pub fn store(&self, part: &Part<'_>, plan: &mut FlatPlan<'_>, places: Range<usize>) {
        let (rich, mut place) = (part.rich, places.start);
        let id = |client: u32| part.client(client).location.id;
        for &(Vehicle { class, start, end }, first) in self.heads.iter().filter(|head| head.1 != NOBODY) {
            let head = RouteHead::new(class, rich.depot_at(start), rich.depot_at(end));
            place = plan.write_stops(
                place,
                head,
                self.clients(first).map(|client| (id(client), self.links[client as usize].1)),
            );
        }
        let is_out = |client: &u32| *client != NOBODY && !self.is_served[*client as usize];
        for head in (0..part.clients.len() as u32).filter(is_out) {
            let own = part.client(head);
            if own.role == Role::Delivery && is_out(&own.partner) {
                continue;
            }
            // A group that is wholly unserved stays in one piece, so that some part can serve it.
            let group = part.alternatives(head);
            let is_together = group.clone().all(|other| is_out(&other));
            if !is_together || group.clone().all(|other| other >= head) {
                let requests = group.take(if is_together { usize::MAX } else { 1 });
                let clients = requests.flat_map(|first| [first, part.client(first).partner]).filter(is_out);
                place = plan.write_stops(place, RouteHead::UNSERVED, clients.map(|client| (id(client), NOWHERE)));
            }
        }
        assert_eq!(place, places.end, "the search lost a client");
    }
}

pub struct Record<'w> {
    /// Of the present routes, without penalties.
    pub score: Score,
    /// The slots of the routes that are over their capacity.
    pub overloaded: Buf<'w, u32>,
    /// The requests that should be served and are not, each by one client.
    pub missing: Buf<'w, u32>,
    place_in_missing: Buf<'w, u32>,
    pub best_score: Score,
    pub best: Snapshot<'w>,
    /// The slots that have changed since the best was kept.
    changed: Buf<'w, u32>,
    is_changed: Buf<'w, bool>,
    pub log: RouteLog<'w>,
}

impl<'w> Record<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        let workspace = part.job.workspace;
        Ok(Self {
            score: Score::default(),
            overloaded: workspace.with_capacity(0)?,
            missing: workspace.with_capacity(0)?,
            place_in_missing: workspace.with_capacity(0)?,
            best_score: Score::NONE,
            best: Snapshot::new(part)?,
            changed: workspace.with_capacity(0)?,
            is_changed: workspace.with_capacity(0)?,
            log: RouteLog::new(workspace)?,
        })
    }

    /// Starts over, for routes that serve nobody yet.
    pub fn reset(&mut self, part: &Part<'_>, routes: &Routes<'_>) -> Result<()> {
        let (clients, slots) = (part.clients.len(), routes.slots.len());
        (self.score, self.best_score) = (Score::default(), Score::NONE);
        part.clients.iter().for_each(|client| self.score += client.loss);
        for (list, len) in [(&mut self.overloaded, slots), (&mut self.changed, slots), (&mut self.missing, clients)] {
            list.clear();
            list.ensure(len)?;
        }
        self.is_changed.refill(slots, false)?;
        self.place_in_missing.refill(clients, NOBODY)?;
        (0..clients as u32).for_each(|client| self.review(part, routes, client));
        self.best.reset(clients, slots)
    }

    /// Lists a client as missing if it stands for a request or a group that is, and strikes it off otherwise.
    fn review(&mut self, part: &Part<'_>, routes: &Routes<'_>, client: u32) {
        let (own, is_out) = (part.client(client), |client: u32| routes.slot_of(client) == UNROUTED);
        let mut open = part.alternatives(client).filter(|&other| !part.client(other).is_inert);
        let is_missing = own.is_required
            && !own.is_inert
            && part.alternatives(client).all(is_out)
            && (own.role != Role::Delivery || !is_out(own.partner))
            && open.all(|other| other >= client);
        let place = self.place_in_missing[client as usize];
        if is_missing && place == NOBODY {
            self.place_in_missing[client as usize] = self.missing.len() as u32;
            self.missing.push(client);
        } else if !is_missing && place != NOBODY {
            let last = self.missing[self.missing.len() - 1];
            (self.missing[place as usize], self.place_in_missing[last as usize]) = (last, place);
            self.place_in_missing[client as usize] = NOBODY;
            self.missing.pop();
        }
    }

    /// Books the present step, and commits it.
    pub fn commit(&mut self, part: &Part<'_>, routes: &mut Routes<'_>) {
        self.score += routes.loss_change;
        for &(slot, ref before) in routes.saved.iter() {
            let route = routes.route(slot);
            self.score.cost += route.cost - before.cost;
            if self.log.is_open() && route.is_used && route.overload == 0.0 && route.cost != before.cost {
                self.note(part, routes, slot);
            }
            match (before.overload > 0.0, route.overload > 0.0) {
                (false, true) => self.overloaded.push(slot),
                (true, false) => self.overloaded.retain(|&other| other != slot),
                _ => {}
            }
            if !std::mem::replace(&mut self.is_changed[slot as usize], true) {
                self.changed.push(slot);
            }
        }
        if !self.missing.is_empty() || (routes.loss_change.stops, routes.loss_change.priority) != (0.0, 0.0) {
            for &(client, _) in routes.moved.iter() {
                let partner = Some(part.client(client).partner).filter(|&partner| partner != NOBODY);
                part.alternatives(client).chain(partner).for_each(|other| self.review(part, routes, other));
            }
        }
        routes.commit();
    }

    /// Logs a route, for its own class and for each scarce one that could drive it.
    #[inline(never)]
    fn note(&mut self, part: &Part<'_>, routes: &Routes<'_>, slot: u32) {
        let (rich, route, stops) = (part.rich, routes.route(slot), routes.stops(slot));
        let Vehicle { class, start, end } = route.vehicle;
        let is_scarce = rich.class(class).count < rich.clients as u32 / 2;
        let holds =
            |peer: &u32| route.cargo.load.iter().zip(part.facts(*peer).limits).all(|(&load, limit)| load <= limit);
        let peers = members(if is_scarce { part.facts(class).peers & route.cargo.classes } else { 0 });
        for class in peers.filter(holds).chain([class]) {
            let head = RouteHead::new(class, rich.depot_at(start), rich.depot_at(end));
            self.log.note(head, route.cost, stops[1..stops.len() - 1].iter().map(|stop| stop.location.id));
        }
    }

    /// Keeps the present routes if they are within their capacities and the best so far.
    pub fn keep_if_best(&mut self, part: &Part<'_>, routes: &Routes<'_>) {
        if self.score < self.best_score && self.overloaded.is_empty() {
            self.best_score = self.score;
            while let Some(slot) = self.changed.pop() {
                self.best.copy_route(part, routes, slot);
                self.is_changed[slot as usize] = false;
            }
        }
    }
}
