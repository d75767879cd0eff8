//! Finds the cheapest place for one request, on the routes near it or on a new one, and puts it there.

mod new_route;
mod on_route;

use super::classes::{Load, MASKED, sum};
use super::legs::Leg;
use super::part::{Part, Request};
use super::place_cache::Query;
use super::places::Place;
use super::routes::{RELOAD, Routes, UNROUTED, Vehicle};
use super::summary::Stop;
use crate::error::Result;
use crate::model::rich::{NOBODY, NOWHERE, Priced};
use crate::rng::Rng;
use crate::workspace::Buf;

/// The most places on one route that wait for the forward pass.
const MOST_PLACES: usize = 64;

/// More than the neighbours whose routes a request tries.
const MOST_QUEUED: usize = 64;

/// The best place so far.
#[derive(Clone, Copy)]
pub struct Choice {
    pub request: Request,
    /// Its cost is what the place adds, with penalties.
    pub place: Place,
    /// [`UNROUTED`] for a new route.
    pub slot: u32,
    pub vehicle: Vehicle,
    priced: Option<Priced>,
}

pub struct Inserter<'w> {
    pub best: Option<Choice>,
    /// What a place must cost less than.
    pub limit: f64,
    pub blink: f64,
    /// Whether a new route may be opened.
    pub may_open: bool,
    /// The share of its driving that a new route counts, as its later stops will share that.
    pub opening_share: f64,
    /// The load of the orders at the same address that are to follow the present request, and that with its own.
    pub following: Load,
    load: Load,
    found: Buf<'w, Place>,
    legs: Buf<'w, [Leg; 2]>,
    /// For each slot, the last request that tried it. One more entry stands for no route.
    tried: Buf<'w, u64>,
    serial: u64,
    /// The last class that the present request was tried on, and its one or two stops there.
    stop_class: u32,
    stops: [Stop; 2],
    queries: [Query; 2],
    /// A place that the present request passes over.
    skipped: usize,
    sequence: Buf<'w, u32>,
}

impl<'w> Inserter<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        let workspace = part.job.workspace;
        Ok(Self {
            best: None,
            limit: 0.0,
            blink: 0.0,
            may_open: true,
            opening_share: 1.0,
            following: Load::default(),
            load: Load::default(),
            found: workspace.with_capacity(MOST_PLACES)?,
            legs: workspace.with_capacity(0)?,
            tried: workspace.with_capacity(0)?,
            serial: 0,
            stop_class: NOBODY,
            stops: Default::default(),
            queries: [Query::default(); 2],
            skipped: usize::MAX,
            sequence: workspace.with_capacity(part.rich.kept_nodes.len() + 3)?,
        })
    }

    pub fn reset(&mut self, part: &Part<'_>, slots: usize) -> Result<()> {
        self.legs.ensure(Routes::most_stops(part))?;
        self.tried.refill(slots + 1, 0)
    }

    /// Looks for a place that costs less than the limit, and lowers the limit to it. It tries every route if `is_thorough`
    /// and none near the request has a place.
    pub fn search(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        request: Request,
        is_thorough: bool,
    ) {
        let (tuning, limit) = (&part.tuning, self.limit);
        (self.serial, self.stop_class) = (self.serial + 1, NOBODY);
        self.load = sum(&part.client(request.first).load, &self.following);
        let mut queue = [(0, 0.0); MOST_QUEUED];
        let (last, tried) = (self.tried.len() - 1, self.serial);
        for index in 0..routes.saved.len() {
            let slot = routes.saved[index].0;
            self.tried[slot as usize] = tried;
            // Only the ruined routes blink: they are where a request would most likely go back.
            let (draw, len) = (rng.unit(), f64::from(routes.route(slot).block.len));
            self.skipped = if draw < self.blink * len { rng.below(len as usize) } else { usize::MAX };
            self.try_slot(part, routes, rng, request, slot);
        }
        (self.skipped, self.tried[last]) = (usize::MAX, tried);
        let mut reach = 0.0;
        for client in request.clients() {
            // A route that comes no nearer than this can seldom beat a cheap place.
            let (near, mut queued) = (part.near(client), 0);
            let (near, farthest) = (&near[..near.len().min(tuning.tried).min(MOST_QUEUED - 1)], self.reach(part));
            for near in near.iter().take_while(|near| near.cost <= farthest) {
                let slot = (routes.slot_of(near.client) as usize).min(last);
                queue[queued % MOST_QUEUED] = (slot as u32, near.cost);
                queued += usize::from(std::mem::replace(&mut self.tried[slot], tried) != tried);
            }
            if part.is_restricted && part.classes.len() <= MASKED {
                // With no branch, as it is a toss-up whether some class may serve both the request and a route.
                for index in 0..std::mem::take(&mut queued) {
                    let (entry, classes) = (queue[index % MOST_QUEUED], part.client(client).classes);
                    queue[queued % MOST_QUEUED] = entry;
                    queued += usize::from(routes.route(entry.0).cargo.classes & classes != 0);
                }
            }
            for &(slot, cost) in &queue[..queued] {
                if cost > self.reach(part) {
                    break;
                }
                self.try_slot(part, routes, rng, request, slot);
            }
            reach = near.last().map_or(0.0, |near| f64::from(near.cost) * tuning.scale);
        }
        let slots = routes.slots.len();
        if self.limit > tuning.far_enough * reach || reach == 0.0 {
            // A leg to or from a depot can pass near a client though its route has no stop there.
            let others = if is_thorough && self.limit == limit { slots } else { tuning.passing.min(slots) };
            let first = rng.below(slots);
            for slot in (first..first + others).map(|slot| if slot < slots { slot } else { slot - slots }) {
                if self.tried[slot] != tried {
                    self.try_slot(part, routes, rng, request, slot as u32);
                }
            }
        }
        if self.may_open
            && self.limit > self.opening_share * part.client(request.first).solo_cost
            && routes.can_open()
            && !self.passes_over(part, rng)
        {
            self.try_new_routes(part, routes, rng, request, is_thorough && self.limit == limit);
        }
    }

    /// The most that a neighbour may cost to reach, for its route to be tried.
    #[inline(always)]
    fn reach(&self, part: &Part<'_>) -> f32 {
        if part.tuning.reach > 0.0 { (self.limit * part.tuning.reach) as f32 } else { f32::INFINITY }
    }

    /// With few clients, greedy insertion may never reach the optimum, so whole routes are passed over too.
    #[inline(always)]
    fn passes_over(&self, part: &Part<'_>, rng: &mut Rng) -> bool {
        part.tuning.blinks_routes && rng.unit() < self.blink
    }

    /// Makes the insertion. False if there is no room for it in this step, which must then be undone.
    pub fn apply(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, choice: &Choice) -> bool {
        let Choice { request, place: Place { after, reloads, .. }, slot, vehicle, priced } = *choice;
        let facts = part.facts(vehicle.class);
        if slot == UNROUTED {
            let depots =
                part.rich.kept(facts.class).iter().copied().chain([reloads[0]]).filter(|&node| node != NOWHERE);
            self.sequence.clear();
            self.sequence.extend(depots.map(|node| node | RELOAD).chain(request.clients()));
            return routes.open(part, vehicle, &self.sequence).is_some();
        }
        let [first, last] = after.map(|place| place as usize);
        // From the back, so that the places stay as they were found.
        let is_done = (vehicle.class == routes.route(slot).vehicle.class || routes.change_class(slot, vehicle.class))
            && (reloads[1] == NOWHERE || routes.insert(part, slot, last, Stop::at_reload(part, facts, reloads[1])))
            && (request.second == NOBODY
                || routes.insert(part, slot, last, Stop::at_client(part, facts, request.second)))
            && routes.insert(part, slot, first, Stop::at_client(part, facts, request.first))
            && (reloads[0] == NOWHERE || routes.insert(part, slot, first, Stop::at_reload(part, facts, reloads[0])));
        if is_done {
            routes.renew(part, slot, priced);
        }
        is_done
    }
}
