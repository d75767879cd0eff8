//! The evaluator for rich problems. Routes are arrays of stops, with summaries of their prefixes and suffixes.
//!
//! State: `part`, `routes`, `record`. Operators: `ruin`, `reshape`, `vehicles`, `insertion`. `step` joins them and `anneal` accepts.

mod addresses;
mod anneal;
#[cfg(debug_assertions)]
mod audit;
mod breaks;
mod candidates;
mod chart;
mod classes;
mod insertion;
mod legs;
mod part;
mod place_cache;
mod places;
mod proximity;
mod record;
mod reshape;
mod routes;
mod ruin;
mod step;
mod store;
mod summary;
mod tuning;
mod vehicles;

use std::ops::Range;

use super::objective::Score;
use super::plan::FlatPlan;
use super::task::{Aim, AnnealParams, Evaluator, LimitMode, TaskInput, TaskOutcome, Version};
use super::usage::Usage;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Brief;
use crate::workspace::Buf;
pub use addresses::neighbours;
use anneal::Annealer;
use part::Part;
pub use proximity::reorder;
use record::{Record, Snapshot};
use routes::{RELOAD, Routes, Vehicle};
use step::Operators;
pub use tuning::{SegmentTuning, listed};

pub struct SegmentEvaluator<'w> {
    part: Part<'w>,
    routes: Routes<'w>,
    record: Record<'w>,
    operators: Operators<'w>,
    last: Snapshot<'w>,
    weights: Usage,
    /// Room for a number for each stop.
    numbers: Buf<'w, u32>,
}

impl<'w> Evaluator<'w> for SegmentEvaluator<'w> {
    type Tuning = SegmentTuning;

    fn new(job: Brief<'w>) -> Result<Self> {
        let part = Part::new(job, job.instance.rich.as_ref().expect("a rich instance"))?;
        Ok(Self {
            routes: Routes::new(&part)?,
            record: Record::new(&part)?,
            operators: Operators::new(&part)?,
            last: Snapshot::new(&part)?,
            weights: Usage::default(),
            numbers: job.workspace.with_capacity(0)?,
            part,
        })
    }

    fn load(&mut self, input: &TaskInput<'_, SegmentTuning>, stopped: &dyn Fn() -> bool) -> Result<bool> {
        if stopped() || !self.part.load(input, stopped)? {
            return Ok(false);
        }
        let (Self { part, routes, record, numbers, .. }, places) = (&mut *self, input.task.places());
        let (rich, plan) = (part.rich, input.plan);
        let heads = plan.routes_in(places.clone()).map(|(place, _)| (place, plan.heads[place]));
        let served = heads.clone().filter(|(_, head)| head.is_served());
        routes.idle.share(input.idle, input.idle_share.0, input.idle_share.1);
        let (count, others) = (served.clone().count(), heads.count() - served.clone().count());
        // A slot that a step empties is free only after it, so even a fleet that is all in use needs a few more.
        let slots = count + (count / 4 + 8 + others).min(routes.idle.count().max(4)).min(places.len());
        routes.reset(part, slots, 4 * ruin::MOST_PENDING)?;
        record.reset(part, routes)?;
        record.log.reset(input.log_room)?;
        numbers.ensure(Routes::most_stops(part))?;
        for (place, head) in served {
            numbers.clear();
            let local = |id: u32| input.place_of[input.site_of[id as usize] as usize] - places.start as u32;
            numbers.extend(
                plan.nodes(rich, place).map(|node| if rich.is_client(node) { local(node) } else { node | RELOAD }),
            );
            let vehicle =
                Vehicle { class: head.class, start: rich.node_of(head.start()), end: rich.node_of(head.end_depot) };
            routes.idle.give_vehicle(head.class, head.start());
            routes.open(part, vehicle, numbers).ok_or(Error::new(
                ErrorKind::Internal,
                "a route found no room in the search",
                [],
            ))?;
            record.commit(part, routes);
        }
        numbers.resize(places.len(), 0);
        self.weights = input.task.weights;
        self.last.reset(places.len(), slots)?;
        self.operators.reset(&self.part, slots, input.task.seed)?;
        Ok(true)
    }

    fn anneal(&mut self, steps: u64, params: AnnealParams, stopped: &dyn Fn() -> bool) -> Option<TaskOutcome> {
        let Self { part, routes, record, operators, last, numbers, .. } = self;
        routes.weight = if params.limits == LimitMode::Hard { f64::INFINITY } else { self.weights.load };
        (operators.inserter.may_open, routes.inflation, routes.route_price, routes.work_price) = (true, 1.0, 0.0, 0.0);
        let mut annealer = Annealer { part, routes, record, operators, absences: numbers, stopped };
        if params.aim == Aim::Construct {
            annealer.construct();
        }
        annealer.record.keep_if_best(part, annealer.routes);
        let steps = match params.aim {
            Aim::Construct => 0,
            Aim::MakeRoom => annealer.make_room(steps),
            Aim::Improve => annealer.anneal(steps, params),
        };
        (0..routes.slots.len() as u32).for_each(|slot| last.copy_route(part, routes, slot));
        last.finish();
        record.best.finish();
        let penalty: f64 = record
            .overloaded
            .iter()
            .map(|&slot| routes.route(slot))
            .map(|route| routes.penalty(route, route.overload))
            .sum();
        let weights = Usage { load: routes.weight.min(f64::MAX), ..self.weights };
        Some(TaskOutcome {
            steps,
            weights,
            last: Score { cost: record.score.cost + penalty, ..record.score },
            best: record.best_score,
        })
    }

    fn log(&self) -> &[u32] {
        &self.record.log.words
    }

    fn store(&self, version: Version, plan: &mut FlatPlan<'_>, places: Range<usize>) {
        match version {
            Version::Last => self.last.store(&self.part, plan, places),
            Version::Best => self.record.best.store(&self.part, plan, places),
        }
    }
}
