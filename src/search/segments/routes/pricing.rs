//! What a route costs, with its penalties.

use std::hint::select_unpredictable;

use super::{Route, Routes, Vehicle};
use crate::model::rich::{Itinerary, Priced, later};
use crate::search::segments::classes::{ClassFacts, DIMENSIONS, Load};
use crate::search::segments::legs::NEVER;
use crate::search::segments::part::Part;
use crate::search::segments::place_cache::Warp;
use crate::search::segments::summary::{Stop, Totals, summarise};

impl Routes<'_> {
    /// The load over a class's limits, in mean demands. It is 0 for a class that reloads.
    #[inline(always)]
    fn overload(part: &Part<'_>, facts: &ClassFacts<'_>, load: &Load) -> f64 {
        let over = |at: usize| later(load[at] - facts.limits[at], 0.0) * part.tuning.per_demand[at % DIMENSIONS];
        if facts.class.reload_depots.len > 0 { 0.0 } else { (over(0) + over(2)) + (over(1) + over(3)) }
    }

    #[inline(always)]
    pub fn penalty(&self, route: &Route, overload: f64) -> f64 {
        select_unpredictable(overload > 0.0, (self.weight + route.overload_cost) * overload, 0.0)
    }

    /// A route's penalty if it had this load, on this class.
    #[inline(always)]
    pub fn penalty_with(&self, part: &Part<'_>, route: &Route, facts: &ClassFacts<'_>, load: &Load) -> f64 {
        self.penalty(route, Self::overload(part, facts, load) + route.overrun)
    }

    /// A route's cost with its penalty.
    #[inline(always)]
    pub fn value(&self, route: &Route) -> f64 {
        route.cost + self.penalty(route, route.overload) + if route.is_used { self.route_price } else { 0.0 }
    }

    /// The time warp that a place on a route can pay for with `slack`.
    #[inline(always)]
    pub fn warp(&self, part: &Part<'_>, route: &Route, slack: f64) -> Warp {
        let price = (self.weight + route.overload_cost) * part.tuning.per_warp;
        if part.tuning.per_warp > 0.0 { Warp { most: slack / price, price } } else { Warp::default() }
    }

    /// How the step has changed the cost, the penalties and the prizes lost.
    #[inline(always)]
    pub fn change(&self) -> f64 {
        let value = |route: &Route| self.value(route) + self.work_price * route.totals.work;
        let routes = self.saved.iter().map(|(slot, before)| value(self.route(*slot)) - value(before));
        routes.fold(self.inflation * self.loss_change.cost, |sum, change| sum + change)
    }

    /// Renews the summaries and the cost of a route that the step has changed. `priced` spares the forward pass.
    /// A route that has lost its last client gives back its vehicle.
    pub fn renew(&mut self, part: &Part<'_>, slot: u32, priced: Option<Priced>) {
        self.break_times.forget(slot);
        if self.route(slot).cargo.clients == 0 {
            self.release(part, slot);
            let route = &mut self.slots[slot as usize];
            (route.cost, route.overload, route.overrun, route.block.len) = (0.0, 0.0, 0.0, 0);
            route.totals.work = 0.0;
            return;
        }
        let route = &mut self.slots[slot as usize];
        let (facts, cargo) = (part.facts(route.vehicle.class), route.cargo);
        let totals = summarise(part, facts, self.store.of_mut(route.block));
        self.store.renew_cache(route.block);
        let is_on_time = totals.warp == 0.0 || part.tuning.per_warp > 0.0 && totals.warp < NEVER;
        let overrun =
            Totals::overrun(totals.duration, facts) * part.tuning.per_time + totals.warp * part.tuning.per_warp;
        route.overrun = if facts.is_summarised && is_on_time { overrun } else { 0.0 };
        (route.totals, route.overload) = (totals, Self::overload(part, facts, &cargo.load) + route.overrun);
        let cost = if facts.is_summarised {
            let is_valid = is_on_time && cargo.clients <= facts.class.max_stops && cargo.backhauls < cargo.clients;
            totals.cost(facts).filter(|_| is_valid)
        } else {
            let priced = priced.or_else(|| self.forward_pass(part, slot, self.route(slot).vehicle.class, &[], true));
            self.slots[slot as usize].totals.duration = priced.map_or(0.0, |priced| priced.duration);
            priced.map(|priced| priced.cost)
        };
        let extra = self.extra(part, slot, cargo.clients, self.route(slot).totals.duration);
        let route = &mut self.slots[slot as usize];
        // A broken route has no cost of its own, and the step can't end until it is mended.
        (route.is_valid, route.cost) = (cost.is_some(), cost.map_or(0.0, |cost| cost + extra));
    }

    /// What imbalance and moves add to a route's cost, were it to have this many clients and this duration.
    #[inline(always)]
    pub fn extra(&self, part: &Part<'_>, slot: u32, clients: u32, duration: f64) -> f64 {
        let imbalance = part.imbalance.of(clients, duration);
        if part.rich.move_cost == 0.0 {
            return imbalance;
        }
        let (class, stops) = (self.route(slot).vehicle.class, self.stops(slot).iter().filter(|stop| stop.is_client()));
        stops.fold(imbalance, |sum, stop| sum + part.rich.cost_of_move(class, stop.location.id))
    }

    /// False if a route's breaks leave no time for `stop` after `place`.
    #[inline(always)]
    pub fn breaks_allow(&mut self, part: &Part<'_>, slot: u32, place: usize, stop: &Stop) -> bool {
        let Route { vehicle, block, .. } = *self.route(slot);
        self.break_times.allow(part, part.facts(vehicle.class), (slot, self.store.of(block)), place, stop)
    }

    /// The forward pass over a route, for this class and with nodes added after some of its stops, in rising order.
    /// Unless `is_timed`, it checks only the loads, and the price means nothing.
    #[inline]
    pub fn forward_pass(
        &mut self,
        part: &Part<'_>,
        slot: u32,
        class: u32,
        added: &[(u32, u32)],
        is_timed: bool,
    ) -> Option<Priced> {
        let Route { vehicle: Vehicle { start, end, .. }, block, .. } = *self.route(slot);
        let (stops, mut done) = (self.store.of(block), 1);
        self.nodes.clear();
        for &(place, node) in added {
            self.nodes.extend(stops[done..place as usize + 1].iter().map(|stop| stop.location.id));
            self.nodes.push(node);
            done = place as usize + 1;
        }
        self.nodes.extend(stops[done..stops.len() - 1].iter().map(|stop| stop.location.id));
        let (rich, itinerary) = (part.rich, Itinerary { class, start, end, nodes: &self.nodes });
        if !(part.has_additive_loads || rich.holds(&itinerary)) {
            None
        } else if is_timed {
            rich.is_in_order(&itinerary).then(|| rich.price(&itinerary))?
        } else {
            Some(Priced::default())
        }
    }

    /// The nodes of the last forward pass.
    #[cfg(debug_assertions)]
    pub fn last_nodes(&self) -> &[u32] {
        &self.nodes
    }
}
