//! String removal (Christiaens and Vanden Berghe, 2020): runs of clients come off the routes that pass near a seed.

use super::arcs::Arcs;
use super::links::{NO_ROUTE, over};
use super::part::{MOST_REMOVED, Part};

/// How many lists of neighbours are read in search of other routes.
const HOPS: usize = 3;

/// The share of strings that are split, and the most clients that stay between their halves.
const SPLIT_RATE: f64 = 0.4;
const MOST_SPARED: usize = 30;

/// How many clients beyond the seed's neighbours are weighed for a pair.
const PAIR_TRIES: usize = 64;

impl Part<'_> {
    #[inline(always)]
    pub fn ruin(&mut self, arcs: impl Arcs, seed: u32) {
        self.removed.clear();
        self.gaps.clear();
        let [fewest, most] = self.tuning.strings;
        let mut strings = (fewest + self.rng.unit() * (most - fewest)) as usize - 1;
        self.remove_string(arcs, seed);
        let mut centre = seed;
        for _ in 0..HOPS {
            for rank in 0..self.tuning.width {
                if strings == 0 || self.removed.len() == MOST_REMOVED {
                    return;
                }
                let client = self.near(centre)[rank].node;
                let route = self.links.route_of[client];
                if route != NO_ROUTE && !self.links.slots[route].touched {
                    self.remove_string(arcs, client);
                    strings -= 1;
                }
            }
            // A long route can fill a whole list, so go on from one of its far entries.
            let rank = self.tuning.width - 1 - self.rng.below(self.tuning.width / 2);
            centre = Some(self.near(centre)[rank].node).filter(|&far| self.links.is_client(far)).unwrap_or(centre);
        }
    }

    /// Removes a client from an overloaded route, and one from another route that it could best change places with.
    /// Strings seldom do this where loads must add up just so, or where the room is far away.
    #[inline(never)]
    pub fn ruin_pair(&mut self, arcs: impl Arcs, seed: u32) {
        let (links, node, route) = (&self.links, self.links.nodes[seed], self.links.route_of[seed]);
        let excess = over(links.slots[route].usage.load, links.limits.load);
        let first = self.rng.below(links.clients as usize) as u32;
        let anywhere = (first..links.clients).chain(0..first).take(PAIR_TRIES);
        let mut best = (f64::INFINITY, None);
        for other in
            self.near(seed).iter().map(|near| near.node).filter(|&other| links.is_client(other)).chain(anywhere)
        {
            let shed = node.demand - links.nodes[other].demand;
            if shed > 0.0 && links.route_of[other] != route {
                let relief = links.overload(route, shed.min(excess));
                let change = over(links.overload(links.route_of[other], shed), 0.0) - relief
                    + arcs.cost(&node, &links.nodes[other]);
                if change < best.0 {
                    best = (change, Some(other));
                }
            }
        }
        self.removed.clear();
        self.gaps.clear();
        for client in [Some(seed), best.1].into_iter().flatten() {
            self.remove_run(arcs, self.links.nodes[client].prev, 1);
        }
    }

    /// Removes a string around `client`. A split string leaves some clients in its middle.
    #[inline(always)]
    fn remove_string(&mut self, arcs: impl Arcs, client: u32) {
        let stops = self.links.slots[self.links.route_of[client]].usage.stops as usize;
        let longest = self.tuning.longest_string.min(stops).min(MOST_REMOVED - self.removed.len());
        let len = 1 + self.rng.below(longest);
        let split = len > 1 && len < stops && self.rng.unit() < SPLIT_RATE;
        let spared = if split { 1 + self.rng.below((stops - len).min(MOST_SPARED)) } else { 0 };
        let mut before = self.string_start(client, len + spared);
        let first = if split { 1 + self.rng.below(len - 1) } else { len };
        self.remove_run(arcs, before, first);
        if split {
            for _ in 0..spared {
                before = self.links.nodes[before].next;
            }
            self.remove_run(arcs, before, len - first);
        }
    }

    /// The node before a random run of `len` clients that holds `client`.
    #[inline(always)]
    fn string_start(&mut self, client: u32, len: usize) -> u32 {
        let links = &self.links;
        let (mut ahead, mut last, mut behind) = (self.rng.below(len), client, len);
        while ahead > 0 && links.is_client(links.nodes[last].next) {
            (ahead, behind, last) = (ahead - 1, behind - 1, links.nodes[last].next);
        }
        let mut before = client;
        while behind > 0 && links.is_client(before) {
            (behind, before) = (behind - 1, links.nodes[before].prev);
        }
        before
    }

    #[inline(always)]
    fn remove_run(&mut self, arcs: impl Arcs, before: u32, len: usize) {
        self.gaps.push(before);
        self.links.remove_after(arcs, before, len, |client| self.removed.push(client));
    }
}
