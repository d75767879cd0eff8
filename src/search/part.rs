//! One part of the problem, loaded for a thread to work on: some routes, their clients, and those clients' neighbours.

use std::ops::Range;

use super::arcs::{Arcs, OPEN};
use super::board::Board;
use super::links::{Links, NO_ROUTE};
use super::plan::{Head, Plan};
use super::record::Record;
use super::slab::Slab;
use super::tuning::Tuning;
use crate::error::Result;
use crate::model::Brief;
use crate::rng::Rng;
use crate::workspace::Buf;

/// The most clients that one step removes.
pub const MOST_REMOVED: usize = 48;

/// The most clients on a route that a step walks or relinks whole.
pub const LONGEST_RELINKED: usize = 2048;

/// The neighbours that an insertion tries first, where it takes them one by one.
pub const FIRST_TRIED: usize = 8;

/// A neighbour, and the cost of reaching it in units of [`Tuning::scale`].
#[derive(Clone, Copy)]
pub struct Near {
    pub node: u32,
    pub cost: f32,
}

/// What the search knows of a client beside its node.
#[derive(Clone, Copy)]
pub struct Traits {
    /// The cost of a route to it alone, from its nearest depot.
    pub solo: f64,
    /// The cost of reaching the last of its neighbours that are tried first, and the last of all.
    pub reach: [f64; 2],
    /// Scales the temperature to the distances around it.
    pub heat: f64,
}

pub(super) struct Part<'w> {
    pub job: Brief<'w>,
    pub tuning: Tuning,
    pub links: Links<'w>,
    pub record: Record<'w>,
    pub rng: Rng,
    /// Routes that cost this much use a forbidden arc.
    pub forbidden: f64,
    /// [`Tuning::width`] for each client, nearest first, padded with a node that is on no route.
    near: Slab<'w, Near>,
    pub traits: Slab<'w, Traits>,
    /// The clients that the present step has taken off their routes.
    pub removed: Buf<'w, u32>,
    /// The nodes after which it took them.
    pub gaps: Buf<'w, u32>,
    /// Clients in order, while routes are relinked.
    pub sequence: Buf<'w, u32>,
}

impl<'w> Part<'w> {
    pub fn new(job: Brief<'w>) -> Result<Self> {
        let workspace = job.workspace;
        Ok(Self {
            job,
            tuning: Tuning::default(),
            links: Links::new(job.instance, workspace)?,
            record: Record::new(workspace)?,
            rng: Rng::new(0),
            forbidden: job.instance.distances().forbidden(),
            near: Slab::new(workspace)?,
            traits: Slab::new(workspace)?,
            removed: workspace.with_capacity(MOST_REMOVED)?,
            gaps: workspace.with_capacity(MOST_REMOVED)?,
            sequence: workspace.with_capacity(2 * LONGEST_RELINKED.min(job.instance.clients))?,
        })
    }

    #[inline(always)]
    pub fn near(&self, client: u32) -> &[Near] {
        &(**self.near)[client as usize * self.tuning.width..][..self.tuning.width]
    }

    /// Loads the routes at `places` in the board's plan. The part's idle vehicles must be set. False if stopped.
    pub fn load(
        &mut self,
        arcs: impl Arcs,
        board: &Board<'_>,
        places: Range<usize>,
        stopped: &dyn Fn() -> bool,
    ) -> Result<bool> {
        if stopped() {
            return Ok(false);
        }
        let (plan, instance) = (&board.current, self.job.instance);
        let routes = plan.routes_in(places.clone());
        let (count, unrouted) = (routes.clone().count(), places.end.saturating_sub(plan.routed));
        let spare = (count / 4 + 8 + unrouted).min(self.links.fleet.idle.total);
        // Up to two reconnections relink two routes each.
        let journal = 4 * LONGEST_RELINKED.min(places.len()) + 16 * MOST_REMOVED;
        self.links.reset(arcs, self.tuning.frame, &plan.clients[places.clone()], count + spare, journal)?;
        self.record.reset(&self.links)?;
        for (place, route) in routes {
            let ends = [Some(route.start_depot), route.end_depot]
                .map(|depot| depot.map_or(OPEN, |depot| instance.depot_node(depot)));
            let first = (place - places.start) as u32;
            self.links.fleet.idle.give(route.start_depot);
            let slot = self.links.open(arcs, ends, self.solo(route.clients[route.clients.len() / 2]));
            self.links.relink(arcs, slot, first..first + route.clients.len() as u32);
            self.record.commit(&mut self.links);
        }
        self.load_neighbours(arcs, board, places, stopped)
    }

    fn load_neighbours(
        &mut self,
        arcs: impl Arcs,
        board: &Board<'_>,
        places: Range<usize>,
        stopped: &dyn Fn() -> bool,
    ) -> Result<bool> {
        let Tuning { width, scale, .. } = self.tuning;
        let (links, per_scale) = (&self.links, 1.0 / scale);
        let padding = Near { node: links.start(NO_ROUTE), cost: f32::INFINITY };
        self.near.make_room(places.len() * width)?;
        self.traits.make_room(places.len())?;
        for client in 0..links.clients {
            if client % 256 == 255 && stopped() {
                return Ok(false);
            }
            let (node, listed) = (&links.nodes[client], self.near.len());
            let others = board.neighbours_of(node.id).map(|place| place.wrapping_sub(places.start as u32));
            for other in others.filter(|&other| links.is_client(other)).take(width) {
                self.near.push(Near { node: other, cost: (arcs.cost(node, &links.nodes[other]) * per_scale) as f32 });
            }
            let found = &(**self.near)[listed..];
            let cost_at = |rank: usize| found.iter().take(rank).next_back().map_or(0.0, |near| f64::from(near.cost));
            // Sparse districts freeze at a higher temperature than dense ones.
            let heat = libm::cbrt(cost_at(5).clamp(0.05, 20.0));
            let reach = [FIRST_TRIED, width].map(|rank| cost_at(rank) * scale);
            self.near.resize(listed + width, padding);
            let solo = self.solo(node.id);
            self.traits.push(Traits { solo, reach, heat });
        }
        Ok(true)
    }

    /// The cost of a route to a client alone, from its nearest depot. A forbidden arc says nothing, and counts 0.
    fn solo(&self, client: u32) -> f64 {
        let (instance, depot) = (self.job.instance, self.job.nearest_start(client));
        let arc =
            |from: u32, to: u32| Some(instance.distances().between(from, to)).filter(|&cost| cost < self.forbidden);
        let home = self.job.end_depot(depot, client).and_then(|end| arc(client, instance.depot_node(end)));
        arc(instance.depot_node(depot), client).unwrap_or(0.0) + home.unwrap_or(0.0)
    }

    /// Writes routes back to `places`. `link` gives a node's successor and its number in the whole problem.
    pub fn store(&self, plan: &mut Plan<'_>, places: Range<usize>, link: impl Fn(u32) -> (u32, u32)) {
        let (links, mut place) = (&self.links, places.start);
        let depot =
            |node: u32| Some(link(node).1).filter(|&id| id != OPEN).map(|id| id - self.job.instance.depot_node(0));
        for route in 1..links.slots.len() as u32 {
            let (first, mut node) = (place, link(links.start(route)).0);
            while links.is_client(node) {
                (node, plan.clients[place]) = link(node);
                place += 1;
            }
            if let Some(start_depot) = depot(links.start(route)).filter(|_| place > first) {
                plan.heads[first] =
                    Head { len: (place - first) as u32, start_depot, end_depot: depot(links.end(route)) };
            }
        }
        assert_eq!(place, places.end, "the search lost a client");
        plan.routed = plan.routed.max(place);
    }
}
