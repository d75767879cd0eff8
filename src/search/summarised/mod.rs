//! The route store for rich problems: linked stops that keep the summaries of their [resources](super::resources).
//!
//! `facts` and `legs` hold what never changes, and `routes` what a step does. `pricing` says what a route costs,
//! `insertion` finds places, and `store` is what the annealer calls.

#[cfg(debug_assertions)]
mod audit;
mod chart;
mod classes;
mod draft;
mod facts;
mod insertion;
mod legs;
mod pricing;
mod record;
mod removal;
mod routes;
mod store;
mod tails;
mod tally;
mod times;
mod vehicles;

use std::ops::Range;

use super::annealer;
use super::part::{NO_ROUTE, Part};
use super::penalties::{FIRST_PRICE, LOAD};
use super::plan::FlatPlan;
use super::store::{Prices, Store};
use super::task::{Aim, AnnealParams, Evaluator, Task, TaskInput, TaskOutcome, Version};
use crate::budget::{Budget, Poll};
use crate::error::{Error, ErrorKind, Result, unless_interrupted};
use crate::model::Brief;
use crate::rng::Rng;
use facts::Facts;
use insertion::Inserter;
use record::Record;
use routes::{Routes, Vehicle};

pub struct Summarised<'w> {
    part: Part<'w>,
    facts: Facts<'w>,
    routes: Routes<'w>,
    record: Record<'w>,
    inserter: Inserter<'w>,
}

impl Summarised<'_> {
    fn try_load(&mut self, input: &TaskInput<'_>, budget: Budget<'_>) -> Result<()> {
        budget.check()?;
        let (Self { part, facts, routes, record, inserter }, places) = (&mut *self, input.task.places());
        (part.tuning, part.rng) = (*input.tuning, Rng::new(input.task.seed));
        facts.load(part, input, budget)?;
        let (rich, plan) = (facts.rich, input.plan);
        let heads = plan.routes_in(places.clone()).map(|(place, _)| (place, plan.heads[place]));
        let served = heads.clone().filter(|(_, head)| head.is_served());
        routes.idle.share(input.idle, input.idle_share.0, input.idle_share.1);
        let (count, others) = (served.clone().count(), heads.count() - served.clone().count());
        // Two more hold the new routes that an insertion weighs against each other.
        routes.reset(facts, count + (count / 4 + 8 + others).min(routes.idle.count()).min(places.len()) + 2)?;
        routes.set_prices(facts, Prices { weights: input.task.weights, inflation: 1.0, ..Prices::default() });
        record.reset(facts, routes, input.log_room)?;
        inserter.reset(routes, input.params.aim == Aim::Construct)?;
        for (place, head) in served {
            let (start, end) = (rich.node_of(head.start()), rich.node_of(head.end_depot));
            routes.idle.give_vehicle(head.class, head.start());
            let local = |id: u32| input.rank_of(id);
            let Some(slot) =
                routes.load(facts, Vehicle { class: head.class, start, end }, plan.nodes(rich, place), local)
            else {
                return Err(Error::new(ErrorKind::Internal, "a route found no room in the search", []));
            };
            let route = &mut routes.slots[slot];
            route.load_price = match f64::from(head.load_price) {
                known @ 0.0.. => known * part.tuning.unit_weights[LOAD],
                _ => FIRST_PRICE * route.vehicle_cost,
            };
            record.commit(facts, routes);
        }
        // Requests below the round's floor make way.
        for client in 0..self.part.clients {
            if self.facts.client(client).is_below(input.params.floor)
                && self.route_of(client) != NO_ROUTE
                && self.is_stop(client)
            {
                self.part.pending.clear();
                self.part.gaps.clear();
                self.remove_after(self.prev(client), 1);
                self.end_ruin();
                match self.finish(|_, _| true) && self.changes_fit() {
                    true => self.record.commit(&self.facts, &mut self.routes),
                    false => self.roll_back(),
                }
            }
        }
        self.record.keep_if_best(&self.routes);
        Ok(())
    }
}

impl<'w> Evaluator<'w> for Summarised<'w> {
    fn new(job: Brief<'w>) -> Result<Self> {
        Ok(Self {
            part: Part::new(job)?,
            facts: Facts::new(job)?,
            routes: Routes::new(job)?,
            record: Record::new(job)?,
            inserter: Inserter::new(job.workspace)?,
        })
    }

    fn load(&mut self, input: &TaskInput<'_>, stopped: &dyn Fn() -> bool) -> Result<bool> {
        Ok(unless_interrupted(self.try_load(input, Poll(stopped).budget()))?.is_some())
    }

    fn anneal(&mut self, task: Task, params: AnnealParams, stopped: &dyn Fn() -> bool) -> Option<TaskOutcome> {
        Some(annealer::run(self, task, params, stopped))
    }

    fn log(&self) -> &[u32] {
        &self.record.log.words
    }

    fn store(&mut self, version: Version, plan: &mut FlatPlan<'_>, places: Range<usize>) {
        self.record.store(version, (&self.facts, &self.routes), plan, places);
    }
}
