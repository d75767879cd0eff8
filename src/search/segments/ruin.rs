//! String removal (Christiaens and Vanden Berghe, 2020): runs of stops come off the routes that pass near a seed.

use super::part::Part;
use super::routes::{Routes, UNROUTED};
use crate::error::Result;
use crate::model::rich::{NOBODY, Role};
use crate::rng::Rng;
use crate::workspace::Buf;

/// The most requests that one step places.
pub const MOST_PENDING: usize = 160;

/// The share of strings that are split, and the most stops that stay between their halves.
const SPLIT_RATE: f64 = 0.4;
const MOST_SPARED: usize = 30;

/// How often a string is widened to whole addresses, where those are shared.
const WHOLE_ADDRESS_RATE: f64 = 0.9;

/// How often a reload within a string goes too, where the trips then fit in one.
const MERGE_RATE: f64 = 0.5;

pub struct Ruin<'w> {
    /// The requests to place, each by its first client.
    pub pending: Buf<'w, u32>,
    /// Where stops came off: a slot, and the place before the gap.
    pub gaps: Buf<'w, (u32, u32)>,
}

impl<'w> Ruin<'w> {
    pub fn new(part: &Part<'w>) -> Result<Self> {
        let workspace = part.job.workspace;
        Ok(Self { pending: workspace.with_capacity(MOST_PENDING)?, gaps: workspace.with_capacity(MOST_PENDING)? })
    }

    pub fn clear(&mut self) {
        self.pending.clear();
        self.gaps.clear();
    }

    /// Removes strings around a seed, which need not be on a route.
    pub fn strings(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, rng: &mut Rng, seed: u32) {
        let [fewest, most] = part.tuning.strings;
        let mut strings = (fewest + rng.unit() * (most - fewest)) as usize;
        let mut centre = seed;
        for _ in 0..3 {
            let near = part.near(centre);
            for client in std::iter::once(centre).chain(near.iter().map(|near| near.client)) {
                let slot = routes.slot_of(client);
                if slot != UNROUTED && !routes.route(slot).is_touched {
                    self.string(part, routes, rng, client, part.tuning.longest_string);
                    strings -= 1;
                    if strings == 0 || self.pending.len() > MOST_PENDING / 2 {
                        return;
                    }
                }
            }
            // A long route can fill a whole list, so go on from one of its far entries.
            let far = near.len().saturating_sub(1 + rng.below(near.len() / 2));
            centre = near.get(far).map_or(centre, |near| near.client);
        }
    }

    /// Removes a string around a client, of up to `longest` stops. A split string leaves some in its middle.
    pub fn string(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, rng: &mut Rng, client: u32, longest: usize) {
        let slot = routes.slot_of(client);
        let (stops, kept) =
            (routes.stops(slot), part.facts(routes.route(slot).vehicle.class).class.kept.nodes.len as usize);
        let free = stops.len() - 2 - kept;
        if free == 0 {
            // Nothing can come off, but the route may still get another end.
            return self.remove(part, routes, rng, slot, std::iter::empty());
        }
        let place = stops[kept + 1..].iter().position(|stop| stop.client == client).unwrap_or(0);
        let len = 1 + rng.below(longest.min(free));
        let is_split = len > 1 && len < free && rng.unit() < SPLIT_RATE;
        let spared = if is_split { 1 + rng.below((free - len).min(MOST_SPARED)) } else { 0 };
        let (lowest, highest) = ((place + 1).saturating_sub(len + spared), place.min(free - len - spared));
        let first = kept + 1 + lowest + rng.below(highest - lowest + 1);
        let cut = first + if is_split { 1 + rng.below(len - 1) } else { len };
        let mut bounds = [first, cut, cut + spared, first + len + spared];
        if part.tuning.addresses.clients > 0.0 && rng.unit() < WHOLE_ADDRESS_RATE {
            let is_inside = |bound: usize| {
                (kept + 2..stops.len() - 1).contains(&bound) && stops[bound - 1].leg[0] <= part.tuning.addresses.within
            };
            let [down, up]: [fn(usize) -> usize; 2] = [|bound: usize| bound - 1, |bound: usize| bound + 1];
            for (bound, outward) in bounds.iter_mut().zip([down, up, down, up]) {
                while is_inside(*bound) {
                    *bound = outward(*bound);
                }
            }
            bounds[2] = bounds[2].max(bounds[1]);
        }
        self.remove(part, routes, rng, slot, (bounds[0]..bounds[1]).chain(bounds[2]..bounds[3]));
    }

    /// Removes all of a route that can be, or as much as a step can place.
    pub fn route(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, rng: &mut Rng, slot: u32) {
        let kept = part.facts(routes.route(slot).vehicle.class).class.kept.nodes.len as usize;
        self.remove(part, routes, rng, slot, kept + 1..routes.stops(slot).len() - 1);
    }

    /// Removes the stops at these places, with the other halves of their shipments.
    fn remove(
        &mut self,
        part: &Part<'_>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        slot: u32,
        places: impl Iterator<Item = usize>,
    ) {
        if !routes.begin_removal(slot) {
            return;
        }
        let (facts, mut merged) = (part.facts(routes.route(slot).vehicle.class), None);
        for place in places {
            match routes.stops(slot)[place].client {
                NOBODY => merged = Some(place),
                client => self.take(part, routes, client),
            }
        }
        let stops = routes.stops(slot);
        let stays = |place: &usize| stops[*place].is_client() && routes.slot_of(stops[*place].client) == slot;
        let fits = |&reload: &usize| {
            let before = (0..reload).rev().take_while(|&place| stops[place].is_client());
            let both =
                before.chain((reload + 1..stops.len()).take_while(|&place| stops[place].is_client())).filter(stays);
            both.map(|place| part.client(stops[place].client).load[0]).sum::<f64>() <= facts.limits[0]
        };
        if self.gaps.len() < MOST_PENDING
            && stops.len() == facts.class.kept.nodes.len as usize + 2
            && !facts.class.kept.is_over
        {
            self.gaps.push((slot, stops.len() as u32 - 2));
        }
        let merged = merged.filter(|reload| rng.unit() < MERGE_RATE && fits(reload));
        routes.close_up(part, slot, merged, |place| {
            if self.gaps.len() < MOST_PENDING {
                self.gaps.push((slot, place));
            }
        });
    }

    #[inline(always)]
    fn take(&mut self, part: &Part<'_>, routes: &mut Routes<'_>, client: u32) {
        if routes.slot_of(client) == UNROUTED || self.pending.len() == MOST_PENDING {
            return;
        }
        let own = part.client(client);
        routes.unassign(part, client);
        // A pickup that can't be undone stays, and its delivery goes by itself.
        if own.partner == NOBODY || own.role == Role::Delivery && part.rich.task(own.location.id).is_bound {
            self.pending.push(client);
        } else {
            routes.unassign(part, own.partner);
            self.pending.push(part.head(client));
        }
    }

    /// Adds a request that is unserved, unless it or another of its group is served or pending.
    pub fn add_unserved(&mut self, part: &Part<'_>, routes: &Routes<'_>, client: u32) -> bool {
        if routes.slot_of(client) != UNROUTED || part.client(client).is_inert || self.pending.len() == MOST_PENDING {
            return false;
        }
        let head = Some(part.head(client)).filter(|&head| routes.slot_of(head) == UNROUTED).unwrap_or(client);
        let is_open =
            part.alternatives(head).all(|other| routes.slot_of(other) == UNROUTED && !self.pending.contains(&other));
        if is_open {
            self.pending.push(head);
        }
        is_open
    }
}
