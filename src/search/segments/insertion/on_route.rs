//! Tries a request on a route that exists: first by a quick estimate, then by the summaries, then by the forward pass.

use std::ops::Range;

use super::{Choice, Inserter};
use crate::model::rich::{NOBODY, NOWHERE};
use crate::rng::Rng;
use crate::search::segments::candidates::{
    added, exact_cost, overrun_cost, places, scan_trips, surcharge, with_totals,
};
use crate::search::segments::classes::ClassFacts;
use crate::search::segments::legs::with_legs;
use crate::search::segments::part::{Part, Request};
use crate::search::segments::place_cache::{Limits, Query, Warp};
use crate::search::segments::places::{Place, Scan, cheapest};
use crate::search::segments::routes::{Route, Routes, Vehicle};
use crate::search::segments::summary::Stop;

impl<'w> Inserter<'w> {
    /// Makes the request's stops for a class.
    #[inline(never)]
    fn ready_stops(&mut self, part: &Part<'_>, request: Request, class: u32) {
        let facts = part.facts(class);
        // Most classes differ in nothing that a stop depends on.
        let is_ready = self.stop_class != NOBODY && part.facts(self.stop_class).twin == facts.twin;
        self.stop_class = class;
        for (half, client) in [request.first, request.second].into_iter().enumerate() {
            if !is_ready && client != NOBODY {
                self.stops[half] = Stop::at_client(part, facts, client);
                let (stop, rate) = (&self.stops[half], facts.cost([1.0; 2]));
                if let Some(chart) = &part.tuning.chart {
                    self.queries[half] = Query::new(chart, stop, rate, facts.class.pace);
                }
            }
        }
    }

    /// Tries the places on one route, on its own class or a peer that holds more.
    #[inline(always)]
    pub(super) fn try_slot(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        request: Request,
        slot: u32,
    ) {
        let route = routes.route(slot);
        if !route.is_used || self.passes_over(part, rng) {
            return;
        }
        let (class, base) = surcharge(part, routes, route, &self.load, request, self.limit);
        if base < self.limit || base < f64::INFINITY && (!route.is_valid || part.imbalance.unit > 0.0) {
            self.try_places(part, routes, rng, request, (slot, class), base);
        }
    }

    /// About the least that one half of the request adds to a route's driving and time warp, and where.
    #[inline(always)]
    fn estimate(
        &self,
        part: &Part<'_>,
        routes: &Routes<'_>,
        route: &Route,
        half: usize,
        limits: Limits,
    ) -> (f64, usize) {
        let (cache, first, query) = (routes.cache(), route.block.first as usize, &self.queries[half]);
        if part.is_timed {
            cache.cheapest::<true>(first, query, limits)
        } else {
            cache.cheapest::<false>(first, query, limits)
        }
    }

    /// Most routes are ruled out here, or give their cheapest place in one scan. `base` is what the load and the class add.
    #[inline(always)]
    fn try_places(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        request: Request,
        (slot, class): (u32, u32),
        base: f64,
    ) {
        if self.stop_class != class {
            self.ready_stops(part, request, class);
        }
        let (route, facts, work) = (routes.route(slot), part.facts(class), self.stops[0].work);
        let is_summarised = facts.is_summarised && route.is_valid;
        let is_cached = is_summarised && part.tuning.chart.is_some() && self.limit < f64::INFINITY;
        let limits = |range: Range<usize>, skipped: usize| Limits {
            range,
            skipped,
            room: route.totals.room(facts, work, routes.weight.is_finite())[1],
            warp: routes.warp(part, route, self.limit - base),
        };
        if request.second != NOBODY {
            // By the triangle inequality, a shipment adds no less than either half would alone.
            let is_dear = |half: usize| {
                base + self.estimate(part, routes, route, half, limits(0..route.block.len as usize - 1, usize::MAX)).0
                    >= self.limit
            };
            let is_far = || {
                let (stops, limits) = (routes.stops(slot), limits(0..route.block.len as usize - 1, usize::MAX));
                let pickup =
                    with_legs!(facts.kernel, |legs| cheapest::<_, true>(legs, facts, stops, &self.stops[0], limits));
                base + pickup.0 >= self.limit
            };
            let may_skip = is_summarised && part.tuning.trusts_triangles && self.limit < f64::INFINITY;
            if may_skip && if is_cached { (0..2).any(is_dear) } else { is_far() } {
                return;
            }
        } else if is_summarised && part.is_basic {
            let busy = route.totals.work + route.totals.legs[1] * facts.class.pace + work;
            if route.cargo.clients >= facts.class.max_stops
                || facts.has_totals && base + overrun_cost(part, routes, route, facts, busy) >= self.limit
            {
                return;
            }
            let (all, mut guess) = (limits(places(facts, route, part.client(request.first).role), self.skipped), None);
            if is_cached {
                let (least, after) = self.estimate(part, routes, route, 0, all.clone());
                if base + least >= self.limit {
                    return;
                }
                guess = Some(after);
            }
            if self.try_cheapest(part, routes, request, (slot, class), base, (all, guess)) {
                return;
            }
        }
        self.try_route(part, routes, rng, request, (slot, class, facts), base);
    }

    /// Tries the place with the cheapest legs, which is at `guess` unless that breaks a limit. False if a place with
    /// dearer legs may be cheaper in all.
    #[inline(never)]
    fn try_cheapest(
        &mut self,
        part: &Part<'w>,
        routes: &Routes<'_>,
        request: Request,
        (slot, class): (u32, u32),
        base: f64,
        (all, guess): (Limits, Option<usize>),
    ) -> bool {
        let (facts, stops, stop) = (part.facts(class), routes.stops(slot), &self.stops[0]);
        let scan = |limits: Limits| {
            with_legs!(facts.kernel, |legs| if part.is_timed {
                cheapest::<_, true>(legs, facts, stops, stop, limits)
            } else {
                cheapest::<_, false>(legs, facts, stops, stop, limits)
            })
        };
        let guessed = guess.map(|after| scan(Limits { range: after..after + 1, ..all }));
        let (detour, after) = guessed.filter(|found| found.0 < f64::INFINITY).unwrap_or_else(|| scan(all));
        let cost = base + facts.class.service_time_cost * stop.work + detour;
        if cost >= self.limit {
            return true;
        }
        let place = Place { cost, after: [after as u32; 2], reloads: [NOWHERE; 2] };
        let exact =
            if facts.has_totals { with_totals(part, facts, routes, slot, stop, place) } else { Some((cost, true)) };
        if let Some((cost, _)) = exact.filter(|exact| exact.0 < self.limit) {
            let (vehicle, place) = (Vehicle { class, ..routes.route(slot).vehicle }, Place { cost, ..place });
            (self.best, self.limit) = (Some(Choice { request, place, slot, vehicle, priced: None }), cost);
        }
        exact.is_some_and(|(_, is_least)| is_least)
    }

    /// Tries the places that the summaries allow, the cheapest first. `base` is what the load and the class add.
    #[inline(never)]
    fn try_route(
        &mut self,
        part: &Part<'w>,
        routes: &mut Routes<'_>,
        rng: &mut Rng,
        request: Request,
        (slot, class, facts): (u32, u32, &ClassFacts<'w>),
        mut base: f64,
    ) {
        let (route, stops, client) = (routes.route(slot), routes.stops(slot), part.client(request.first));
        let (is_pair, clients) = (request.second != NOBODY, route.cargo.clients);
        let grown = clients + 1 + u32::from(is_pair);
        if grown > facts.class.max_stops || facts.class.kept.is_over {
            return;
        }
        let range = places(facts, route, client.role);
        let (stop, second) = (&self.stops[0], is_pair.then_some(&self.stops[1]));
        let work = stop.work + second.map_or(0.0, |second| second.work);
        let room = if route.is_valid {
            route.totals.room(facts, work, routes.weight.is_finite() && facts.is_summarised)
        } else {
            [f64::INFINITY; 2]
        };
        base += facts.class.service_time_cost * work;
        if part.tuning.is_steered {
            let moves: f64 =
                request.clients().map(|half| part.rich.cost_of_move(class, part.client(half).location.id)).sum();
            let longer = stop.work + 2.0 * client.radius / part.tuning.time_cost;
            base += moves + part.imbalance.least_change([clients, grown], route.totals.duration, longer);
        }
        let is_same = class == route.vehicle.class;
        let is_summarised = facts.is_summarised && route.is_valid && (is_same || !part.tuning.is_steered);
        let is_certain = is_summarised && !facts.has_totals && part.has_additive_loads;
        // Mending a broken route comes before all else.
        let limit = if route.is_valid { self.limit } else { f64::INFINITY };
        self.found.clear();
        let warp = if is_pair && is_summarised { routes.warp(part, route, limit - base) } else { Warp::default() };
        let mut scan = Scan {
            facts,
            stops,
            range,
            base,
            limit,
            room,
            warp,
            is_certain,
            blink: self.blink,
            rng,
            found: &mut self.found,
        };
        if facts.class.reload_depots.len > 0 {
            scan_trips(part, &mut scan, request, clients, &mut self.legs);
        } else if let Some(second) = second {
            with_legs!(facts.kernel, |legs| scan.pair(legs, [stop, second], &mut self.legs));
        } else {
            with_legs!(facts.kernel, |legs| scan.single(legs, stop));
        }

        while let Some(index) =
            (0..self.found.len()).reduce(|a, b| if self.found[b].cost < self.found[a].cost { b } else { a })
        {
            let (mut place, last, route) = (self.found[index], self.found.len() - 1, routes.route(slot));
            if place.cost >= self.limit && route.is_valid {
                return;
            }
            self.found.swap(index, last);
            self.found.truncate(last);
            let (vehicle, mut priced) = (Vehicle { class, ..route.vehicle }, None);
            let cost = if is_certain {
                Some(place.cost)
            } else if is_summarised && !(is_pair && facts.has_totals) {
                let cost = if facts.has_totals {
                    with_totals(part, facts, routes, slot, stop, place).map(|exact| exact.0)
                } else {
                    Some(place.cost)
                };
                let fits = |cost: &f64| {
                    *cost < self.limit
                        && (part.has_additive_loads
                            || routes.forward_pass(part, slot, class, &added(part, request, place), false).is_some())
                };
                cost.filter(fits)
            } else if is_same && !is_pair && !routes.breaks_allow(part, slot, place.after[0] as usize, stop) {
                None
            } else {
                priced = routes.forward_pass(part, slot, class, &added(part, request, place), true);
                priced.map(|priced| exact_cost(part, routes, request, (slot, class), priced))
            };
            if let Some(cost) = cost.filter(|&cost| cost < self.limit) {
                (place.cost, self.limit) = (cost, cost);
                self.best = Some(Choice { request, place, slot, vehicle, priced });
                if !routes.route(slot).is_valid {
                    return;
                }
            }
        }
    }
}
