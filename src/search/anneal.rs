//! Simulated annealing over ruin and recreate, on one part for one round.

use super::arcs::Arcs;
use super::links::{NO_ROUTE, Usage};
use super::part::{LONGEST_RELINKED, Part};
use crate::model::RouteEnds;

/// Steps between two looks at the clock, the temperature and the penalties.
const BATCH: u64 = 64;

/// The range of an adapting weight, in its units.
const WEIGHTS: [f64; 2] = [0.02, 1e4];

/// How the limits on routes are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limits {
    /// No step may pass one.
    Hard,
    /// Routes may pass them at a penalty, which adapts so that all are within them much of the time.
    Soft,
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
        if limits == Limits::Repair {
            (self.tuning.focus, self.tuning.pair_rate) = (0.7, 0.7);
        }
        while done < planned && !(limits == Limits::Repair && self.record.kept_cost < self.forbidden) && !stopped() {
            let progress = from + (to - from) * done as f64 / planned as f64;
            let mut temperature = self.tuning.temperature(progress);
            if limits == Limits::Repair {
                // As the penalties come to outweigh the costs, the heat must follow, or the excess freezes in place.
                let [load, time, stops] = self.links.weights.over(self.tuning.unit_weights).to_array();
                temperature = temperature * (0.1 * time).max(1.0) + 0.005 * load.max(stops) * self.tuning.scale;
            }
            let steps = BATCH.min(planned - done);
            for _ in 0..steps {
                self.step(arcs, temperature, limits);
            }
            done += steps;
            match limits {
                Limits::Hard => {}
                Limits::Soft => self.adapt_weights(self.tuning.breaches(progress, self.links.slots.len())),
                Limits::Repair => self.adapt_weights(0.1),
            }
        }
        done
    }

    #[inline(always)]
    fn step<A: Arcs>(&mut self, arcs: A, temperature: f64, limits: Limits) {
        let focused = !self.record.breaching.is_empty() && self.rng.unit() < self.tuning.focus;
        let seed = if focused { self.breaching_client() } else { self.rng.below(self.links.clients as usize) as u32 };
        let threshold = -temperature * self.traits[seed].heat * libm::log(1.0 - self.rng.unit());
        if focused && self.rng.unit() < self.tuning.pair_rate {
            self.ruin_pair(arcs, seed);
        } else {
            self.ruin(arcs, seed);
            if self.rng.unit() < self.tuning.reconnect_rate {
                self.reconnect(arcs, self.tuning.allowance * (threshold - self.links.change()));
            }
        }
        let complete = self.recreate(arcs, threshold);
        if complete && self.job.instance.route_ends != RouteEnds::Own && self.job.instance.depots > 1 {
            self.settle_ends(arcs);
        }
        if complete && (limits != Limits::Hard || self.links.changes_fit()) {
            #[cfg(debug_assertions)]
            self.audit_step::<A>();
            self.record.commit(&mut self.links);
            self.record.keep_if_best(&self.links);
        } else {
            self.links.roll_back(arcs);
        }
    }

    /// A client on a route that is over a limit. Seeding there moves the excess on until it finds room.
    fn breaching_client(&mut self) -> u32 {
        let route = self.record.breaching[self.rng.below(self.record.breaching.len()) as u32];
        let rank = self.rng.below((self.links.slots[route].usage.stops as usize).min(LONGEST_RELINKED));
        self.links.after(self.links.start(route)).nth(rank).expect("a route has its stops")
    }

    /// Raises the weight of a limit that more than `wanted` routes are over, and lowers the others.
    fn adapt_weights(&mut self, wanted: f64) {
        let (weights, units) = (self.links.weights.to_array(), self.tuning.unit_weights.to_array());
        self.links.weights = Usage::from_fn(|limit| {
            let surplus = (f64::from(self.record.breaches[limit]) - wanted) / wanted.max(1.0);
            let factor = 1.0 + self.tuning.adapt_rate * surplus.min(2.0);
            (weights[limit] * factor).clamp(units[limit] * WEIGHTS[0], units[limit] * WEIGHTS[1])
        });
    }
}
