//! Tries a request on a route of its own.

use super::{Choice, Inserter};
use crate::model::rich::{End, Itinerary, NOWHERE, Role};
use crate::model::{Feature, Terminal};
use crate::rng::Rng;
use crate::search::segments::legs::Location;
use crate::search::segments::part::{Part, Request};
use crate::search::segments::places::Place;
use crate::search::segments::routes::{Routes, UNROUTED, Vehicle};

/// Up to this many classes and depots, a new route tries them all.
const FEW: usize = 24;

impl Inserter<'_> {
    /// Tries the idle vehicles: a few, or all if `is_thorough`.
    pub(super) fn try_new_routes(
        &mut self,
        part: &Part<'_>,
        routes: &Routes<'_>,
        rng: &mut Rng,
        request: Request,
        is_thorough: bool,
    ) {
        let (rich, id, classes) = (part.rich, part.client(request.first).location.id, part.classes.len());
        let pin = Some(rich.task(id).pin).filter(|&pin| (pin as usize) < classes).map(|pin| pin as usize);
        let (first, count) =
            pin.map_or((rng.below(classes), if is_thorough { classes } else { FEW.min(classes) }), |pin| (pin, 1));
        for class in (first..classes).chain(0..first).take(count).filter(|&class| routes.idle.of_class[class] > 0) {
            let own = part.classes[class].class;
            let near = [part.job.nearest_start(id), part.job.nearest_end(id)].map(|depot| rich.node_of(Some(depot)));
            let (mut starts, few_starts) = (rich.starts(own), own.start != Terminal::Any || rich.depots <= 4);
            let other = rich.node_of(Some(rng.below(rich.depots) as u32));
            let attempt = |this: &mut Self, start: u32| {
                let is_any = own.end == End::Any && rich.depots > 4;
                let ends =
                    rich.ends(own, start).filter(|_| !is_any).chain([near[1], other].into_iter().filter(|_| is_any));
                ends.for_each(|end| {
                    this.try_vehicle(part, routes, request, Vehicle { class: class as u32, start, end })
                });
            };
            if few_starts {
                starts.for_each(|start| attempt(self, start));
            } else {
                [near[0], other].into_iter().for_each(|start| attempt(self, start));
                while let Some(start) = starts.next().filter(|_| is_thorough && self.best.is_none()) {
                    attempt(self, start);
                }
            }
        }
    }

    /// Tries a route of its own on this vehicle, if it is idle.
    pub fn try_vehicle(&mut self, part: &Part<'_>, routes: &Routes<'_>, request: Request, vehicle: Vehicle) {
        let (rich, Vehicle { class, start, end }) = (part.rich, vehicle);
        let (facts, ids) = (part.facts(class), request.clients().map(|half| part.client(half).location.id));
        let is_whole = part.client(request.first).role != Role::Delivery;
        let may_serve = || request.clients().all(|half| part.may_serve(class, part.client(half)));
        if !(is_whole && routes.has_idle(part, class, start) && may_serve() && !facts.class.kept.is_over) {
            return;
        }
        let last = &part.client(request.clients().last().unwrap_or(request.first)).location;
        let outward = facts.kernel.leg(&Location::new(rich, start), &part.client(request.first).location);
        let least = facts.class.fixed_cost
            + facts.cost(outward)
            + facts.cost(facts.kernel.leg(last, &Location::new(rich, end)));
        let kept = rich.kept(facts.class);
        if self.opening_share * least >= self.limit && part.imbalance.unit == 0.0
            || kept.iter().any(|&node| rich.is_client(node))
        {
            return;
        }
        // A vehicle that has left with nothing must fetch the goods.
        let reloads =
            facts.class.reload_depots.of(&rich.fleet.reload_depots).iter().map(|&depot| rich.node_of(Some(depot)));
        for reload in std::iter::once(NOWHERE).chain(reloads.filter(|_| rich.has(Feature::ReleaseTimes))) {
            self.sequence.clear();
            self.sequence.extend(kept.iter().copied().chain((reload != NOWHERE).then_some(reload)).chain(ids.clone()));
            let Some(priced) = rich.feasible_price(&Itinerary { class, start, end, nodes: &self.sequence }) else {
                continue;
            };
            let moves: f64 = ids.clone().map(|id| rich.cost_of_move(class, id)).sum();
            let shared = (1.0 - self.opening_share) * (least - facts.class.fixed_cost);
            let cost = priced.cost + routes.route_price - shared
                + moves
                + part.imbalance.of(ids.clone().count() as u32, priced.duration);
            if cost < self.limit {
                let place = Place { cost, after: [0; 2], reloads: [reload, NOWHERE] };
                (self.best, self.limit) =
                    (Some(Choice { request, place, slot: UNROUTED, vehicle, priced: None }), cost);
            }
            return;
        }
    }
}
