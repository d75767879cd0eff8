//! Simulated annealing over ruin and recreate, on one part for one round.

use super::arcs::Arcs;
use super::links::{NO_ROUTE, Usage};
use super::part::{LONGEST_RELINKED, Part};
use crate::model::RouteEnds;

/// Steps between two looks at the clock, the temperature and the penalties.
const BATCH: u64 = 64;

/// The shares of steps that are seeded on a route over a limit, if there is one, and on a route with room.
const FOCUS: f64 = 0.25;
const ROOMY: f64 = 0.2;

/// The mean number of changes to the routes' shape that a step tries.
const RECONNECTS: f64 = 1.55;

/// The highest weight of a penalty, in its units. It makes a limit hard.
pub const HARD_WEIGHT: f64 = 1e9;

/// How the limits on routes are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limits {
    /// No step may pass one.
    Hard,
    /// Routes may pass them at a penalty, which adapts so that fewer and fewer do.
    Soft,
    /// As soft, but all the routes are within them much of the time, since the way back is hard to find.
    Tight,
    /// The routes start over their limits, and the round ends once they are within them.
    Repair,
}

/// What holds for all the parts in a round.
#[derive(Clone, Copy)]
pub struct Stint {
    /// How far along the cooling schedule it begins and ends, from 0 to 1.
    pub progress: [f64; 2],
    pub limits: Limits,
}

/// What holds for a batch of steps.
#[derive(Clone, Copy)]
struct Batch {
    temperature: f64,
    limits: Limits,
    /// Fewer routes could not hold the load, and the way back from there wrecks the routes.
    least_routes: usize,
}

impl Part<'_> {
    /// Gives a route to each client that has none. False if stopped.
    pub fn complete(&mut self, arcs: impl Arcs, stopped: &dyn Fn() -> bool) -> bool {
        for client in 0..self.links.clients {
            if self.links.route_of[client] == NO_ROUTE {
                if stopped() {
                    return false;
                }
                self.force_in(arcs, client);
                self.record.commit(&mut self.links);
            }
        }
        self.record.keep_if_best(&self.links);
        true
    }

    /// Returns the number of steps made.
    pub fn anneal<A: Arcs>(&mut self, arcs: A, planned: u64, stint: Stint, stopped: &dyn Fn() -> bool) -> u64 {
        let (Stint { progress: [from, to], limits }, mut done) = (stint, 0);
        let load: f64 = self.links.slots.iter().map(|slot| slot.usage.load).sum();
        let least_routes = (libm::ceil(load / self.links.limits.load * (1.0 - 1e-7)) as usize).min(self.links.routes());
        while done < planned && !(limits == Limits::Repair && self.record.kept_cost < self.forbidden) && !stopped() {
            let progress = from + (to - from) * done as f64 / planned as f64;
            let mut temperature = self.tuning.temperature(progress);
            if limits == Limits::Repair {
                // As the penalties come to outweigh the costs, the heat must follow, or the excess freezes in place.
                let [load, time, stops] = self.links.weights.over(self.tuning.unit_weights).to_array();
                let unit = self.tuning.unit_weights.stops;
                temperature += (0.005 * load.max(stops) + 0.02 * time) * unit;
            }
            let steps = BATCH.min(planned - done);
            for _ in 0..steps {
                self.step(arcs, Batch { temperature, limits, least_routes });
            }
            done += steps;
            let wanted = match limits {
                Limits::Hard => continue,
                Limits::Soft => self.tuning.breaches(progress, self.links.routes()),
                Limits::Tight => self.tuning.breaches(progress, 0),
                Limits::Repair => 0.1,
            };
            self.adapt_weights(wanted, self.tuning.least_weight(progress), limits);
        }
        done
    }

    #[inline(always)]
    fn step<A: Arcs>(&mut self, arcs: A, Batch { temperature, limits, least_routes }: Batch) {
        let (focus, pair_rate) = if limits == Limits::Repair { (0.7, 0.7) } else { (FOCUS, 0.05) };
        let choice = self.rng.unit();
        let focused = choice < focus && !self.record.breaching.is_empty();
        let seed = if focused {
            self.breaching_client()
        } else if choice > 1.0 - ROOMY {
            self.roomy_client()
        } else {
            self.any_client()
        };
        let threshold = temperature * self.traits[seed].heat * self.rng.exponential();
        if focused && choice < focus * pair_rate {
            self.ruin_pair(arcs, seed);
        } else {
            self.ruin(arcs, seed);
            for _ in 0..(self.rng.unit() + RECONNECTS) as usize {
                self.reconnect(arcs, threshold);
            }
        }
        let complete = self.recreate(arcs, threshold);
        if complete && self.job.instance.route_ends != RouteEnds::Own && self.job.instance.depots > 1 {
            self.settle_ends(arcs);
        }
        if complete && self.links.routes() >= least_routes && (limits != Limits::Hard || self.links.changes_fit()) {
            #[cfg(debug_assertions)]
            self.audit_step::<A>();
            self.record.commit(&mut self.links);
            self.record.keep_if_best(&self.links);
        } else {
            self.links.roll_back(arcs);
        }
    }

    #[inline(always)]
    fn any_client(&mut self) -> u32 {
        self.rng.below(self.links.clients as usize) as u32
    }

    /// A client on a route that is over a limit. Seeding there moves the excess on until it finds room.
    fn breaching_client(&mut self) -> u32 {
        let route = self.record.breaching[self.rng.below(self.record.breaching.len()) as u32];
        let rank = self.rng.below((self.links.slots[route].usage.stops as usize).min(LONGEST_RELINKED));
        self.links.after(self.links.start(route)).nth(rank).expect("a route has its stops")
    }

    /// Likely a client on a route with room. Seeding there gathers the room, until a route can go.
    fn roomy_client(&mut self) -> u32 {
        for _ in 0..16 {
            let client = self.any_client();
            if self.links.tolls[self.links.route_of[client]].room >= 0.4 * self.tuning.mean_demand {
                return client;
            }
        }
        self.any_client()
    }

    /// Raises the weight of a limit that more than `wanted` routes are over, and lowers the others to `least`.
    fn adapt_weights(&mut self, wanted: f64, least: f64, limits: Limits) {
        let (weights, units) = (self.links.weights.to_array(), self.tuning.unit_weights.to_array());
        // A repair heats with the weights, and must not boil.
        let most = if limits == Limits::Repair { 1e4 } else { HARD_WEIGHT };
        self.links.weights = Usage::from_fn(|limit| {
            let surplus = (f64::from(self.record.breaches[limit]) - wanted) / wanted.max(1.0);
            let factor = 1.0 + self.tuning.adapt_rate * surplus.min(2.0);
            (weights[limit] * factor).clamp(units[limit] * least, units[limit] * most)
        });
    }
}
