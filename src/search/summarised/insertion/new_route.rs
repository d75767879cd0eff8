//! Tries a request on a route of its own, by opening one and trying its one place.

use super::Search;
use crate::model::Terminal;
use crate::model::rich::{End, Role};
use crate::search::summarised::routes::Vehicle;

/// Up to this many classes, a new route tries them all; and the same for depots.
const FEW_CLASSES: usize = 24;
const FEW_DEPOTS: usize = 4;

impl Search<'_, '_> {
    /// Tries the idle vehicles: a few, or all if `is_thorough`.
    #[inline(always)]
    pub fn try_new_routes(&mut self, is_thorough: bool) {
        let (tuning, client) = (&self.facts.tuning, self.facts.client(self.request));
        let share = tuning.solo[1] - if self.inserter.is_constructing { tuning.opening_discount } else { 0.0 };
        let least = tuning.solo[0] + self.routes.prices.route + share * client.round_trip_cost;
        if self.limit > least && client.stop.role != Role::Delivery {
            self.try_idle_vehicles(is_thorough);
        }
    }

    #[inline(never)]
    fn try_idle_vehicles(&mut self, is_thorough: bool) {
        let (facts, rich, id) = (self.facts, self.facts.rich, self.facts.client(self.request).stop.id);
        let (classes, limit) = (facts.classes.len(), self.limit);
        let pin = Some(rich.task(id).pin as usize).filter(|&pin| pin < classes);
        let (first, count) = (pin.unwrap_or(self.rng.below(classes)), if is_thorough { classes } else { FEW_CLASSES });
        let near = [facts.job.nearest_start(id), facts.job.nearest_end(id)].map(|depot| rich.node_of(Some(depot)));
        for class in (first..classes).chain(0..first).take(if pin.is_some() { 1 } else { count }) {
            let (own, class) = (facts.classes[class].class, class as u32);
            let may_serve = || facts.halves(self.request).all(|half| facts.may_serve(class, facts.client(half)));
            if self.routes.idle.of_class[class as usize] == 0 || !may_serve() {
                continue;
            }
            let (other, has_many) = (rich.node_of(Some(self.rng.below(rich.depots) as u32)), rich.depots > FEW_DEPOTS);
            let (picks_start, picks_end) = (has_many && own.start == Terminal::Any, has_many && own.end == End::Any);
            let likely = [near[0], other].into_iter().filter(|_| picks_start);
            for (rank, start) in likely.chain(rich.starts(own)).enumerate() {
                if picks_start && rank >= 2 && !(is_thorough && self.limit == limit) {
                    break;
                }
                let ends = rich.ends(own, start).filter(|_| !picks_end);
                ends.chain([near[1], other].into_iter().filter(|_| picks_end))
                    .for_each(|end| self.try_vehicle(Vehicle { class, start, end }));
            }
        }
    }

    fn try_vehicle(&mut self, vehicle: Vehicle) {
        let (facts, own, limit) = (self.facts, self.facts.class(vehicle.class), self.limit);
        let [first, last] =
            [self.request, facts.halves(self.request).last().unwrap_or(self.request)].map(|half| facts.client(half));
        let cost = |from: u32, to: u32| {
            let leg = facts.rich.travel.leg(&own.class.profile, from, to);
            own.cost(leg.charged, leg.time * own.class.pace)
        };
        let legs = cost(vehicle.start, first.stop.id) + cost(last.stop.id, vehicle.end);
        let is_direct = !(facts.has_missing_arcs || facts.tuning.is_small || self.inserter.is_constructing);
        if own.class.fixed_cost + self.routes.prices.route + if is_direct { legs } else { 0.0 } >= limit
            && !facts.tuning.is_steered
        {
            return;
        }
        // The vehicle of the best new route so far is still idle for this one.
        let held = self.opened.map(|slot| (slot, self.routes.slots[slot].vehicle));
        held.iter().for_each(|&(slot, _)| self.routes.give_vehicle(facts, slot));
        let slot = self.routes.open_empty(facts, vehicle, held.is_some());
        if let Some(slot) = slot {
            (self.inserter.offers[slot].serial, self.inserter.scanned[slot]) = (0, 0);
            self.inserter.tried[self.routes.slots[slot].anchor] = 0;
            self.routes.publish(facts, slot);
            self.try_route_now(slot);
        }
        let is_better = self.limit < limit;
        slot.filter(|_| !is_better).into_iter().for_each(|slot| self.routes.close(facts, slot));
        if let Some((held, vehicle)) = held {
            if is_better {
                self.routes.free_slot(held);
            } else {
                self.routes.take_vehicle(facts, held, vehicle);
            }
        }
        self.opened = if is_better { slot } else { self.opened };
    }
}
