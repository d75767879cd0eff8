//! A relaxation over routes, after the q-routes of Christofides, Mingozzi and Toth, with capacity cuts.
//!
//! Give each client a price, and call a route's cost less its clients' prices its reduced cost. Share that among its
//! clients by size. Any routes then cost the sum of the prices and the shares, and a client's share is no less than
//! on the best walk through it. Walks keep either to the capacity or to the windows.

mod by_load;
mod by_time;
mod complete;
mod cuts;
mod duals;
mod graph;
mod hierarchy;
mod labels;
mod network;
mod pace;
mod separation;
mod sizes;
mod support;
#[cfg(test)]
mod tests;
mod tuning;

use self::by_load::ByLoad;
use self::by_time::{ByTime, Clock};
use self::duals::Duals;
use self::labels::{DEPOT, MOST_LEVELS};
use self::network::Pricing;
use self::sizes::Sizes;
use self::tuning::*;
use super::relaxed::Relaxed;
use crate::ascent::decay;
use crate::error::Result;
use crate::meter::Meter;

/// Good routes, which may break a constraint.
pub(super) struct Start<'a> {
    /// Their arcs between clients.
    pub arcs: &'a [[u32; 2]],
    /// The mean number of clients on one.
    pub stops: f64,
}

/// Takes each bound that is proven, and says whether it is enough.
pub(super) type Proven<'a> = &'a mut dyn FnMut(f64) -> bool;

/// One run of steps and proofs on one dynamic program.
struct Stage {
    /// The meter's progress at which it ends.
    until: f64,
    /// Its part of the ascent, from 0 to 1. The steps shrink along that.
    phases: [f64; 2],
    /// The expected work of a proof, in steps; and the progress that one takes, once that is known.
    proof: f64,
    measured: Option<f64>,
    /// It also ends in time to leave the second number times a proof's progress before the first.
    leaves: (f64, f64),
}

impl Stage {
    fn new(relaxed: &Relaxed<'_>, until: f64) -> Self {
        Self { until, phases: [0.0, 1.0], proof: proof_work(relaxed) / STEP_WORK, measured: None, leaves: (until, 0.0) }
    }
}

/// The work of a pass over the complete graph, for each state.
fn proof_work(relaxed: &Relaxed<'_>) -> f64 {
    let clients = relaxed.clients.len() as f64;
    match relaxed.distances.points() {
        Some(points) if points.dim <= 2 => (40.0 + 6.0 * clients).min(400.0),
        Some(points) if points.dim == 3 => (40.0 + 6.0 * clients).min(1000.0),
        Some(points) => 40.0 + clients * points.dim as f64 / 2.0,
        None => 40.0 + clients,
    }
}

/// The sizes that so much work can afford, if any.
pub(super) struct LoadPlan<'a>(Sizes<'a>);

impl<'a> LoadPlan<'a> {
    pub fn new(relaxed: &Relaxed<'a>, work: f64, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let (clients, largest) = (relaxed.clients.len(), relaxed.largest().0);
        let a_level = clients as f64 * if relaxed.is_symmetric() { 1.0 } else { 2.0 };
        let classes: f64 = relaxed.classes.iter().map(|class| (class.capacity / largest).min(1.0)).sum();
        let affordable = work / (a_level * classes * (LEAST_LOAD_STEPS * STEP_WORK + 1.2 * proof_work(relaxed)));
        let most = (affordable.min(MOST_STATES / a_level) as usize).min(MOST_LEVELS / 2);
        if most == 0 || clients >= DEPOT as usize { Ok(None) } else { Ok(Sizes::safe(relaxed, most, meter)?.map(Self)) }
    }

    /// The share of the vehicles that the demands need which the walks need too.
    pub fn fidelity(&self) -> f64 {
        self.0.fidelity
    }

    /// Raises the bound over walks that keep to the capacity, until the meter's progress is `until`.
    /// Returns whether a bound was enough.
    pub fn ascend(
        &self,
        relaxed: &Relaxed<'_>,
        start: &Start<'_>,
        until: f64,
        meter: &mut Meter<'_>,
        proven: Proven<'_>,
    ) -> Result<bool> {
        let directed = !relaxed.distances.is_symmetric();
        let mut duals = Duals::new(relaxed, start.arcs, start.stops, directed, meter)?;
        let mut exact = ByLoad::new(&duals.network, &self.0)?;
        let mut stage = Stage::new(relaxed, until);
        // Where one proof takes much of the work, the rough stage must leave room for it.
        let (now, sides) = (meter.progress(), if relaxed.is_symmetric() { 1 } else { 2 });
        let states = sides * relaxed.clients.len() * self.0.rooms.iter().sum::<usize>();
        let spare = until - now - PROOF_RESERVE * states as f64 * proof_work(relaxed) / meter.size();
        let share = spare.min(ROUGH_SHARE * (until - now));
        if let Some(rough) = self.0.rough(relaxed, start.stops)?.filter(|_| share >= 0.15 * (until - now)) {
            let mut rough = ByLoad::new(&duals.network, &rough)?;
            duals.charge_trips(|site| rough.portion(site));
            (stage.until, stage.phases) = (now + share, ROUGH_PHASES);
            // A rough proof tells how long an exact one will take on this machine, which must not be cut short.
            let longer = rough.stride as f64 * exact.levels() as f64 / rough.levels().max(1) as f64;
            (stage.proof, stage.leaves) = (stage.proof / rough.stride as f64, (until, LEFT_PROOFS * longer));
            run(&mut duals, &mut rough, &mut stage, meter, &mut |_| false)?;
            (stage.measured, stage.leaves) = (stage.measured.map(|proof| LATER_PROOF * longer * proof), (until, 0.0));
            duals.charge_trips(|site| exact.portion(site) - rough.portion(site));
            (stage.until, stage.phases) = (until, EXACT_PHASES);
        } else {
            duals.charge_trips(|site| exact.portion(site));
        }
        run(&mut duals, &mut exact, &mut stage, meter, proven)
    }
}

/// The ticks that so much work can afford, if any.
pub(super) struct TimePlan<'a>(Clock<'a>);

impl<'a> TimePlan<'a> {
    pub fn new(relaxed: &Relaxed<'a>, work: f64, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        // There are two tables, outward and homeward.
        let most = (work / 2.0 / (LEAST_TIME_STEPS * STEP_WORK + 5.0 * proof_work(relaxed))).min(MOST_STATES / 2.0);
        let wanted = (most / 4.0).min(200.0 * relaxed.clients.len() as f64);
        if relaxed.clients.len() >= DEPOT as usize {
            Ok(None)
        } else {
            Ok(Clock::new(relaxed, wanted, most, meter)?.map(Self))
        }
    }

    /// As [`LoadPlan::ascend`], over walks that keep to the windows and shifts.
    pub fn ascend(
        &self,
        relaxed: &Relaxed<'_>,
        start: &Start<'_>,
        until: f64,
        meter: &mut Meter<'_>,
        proven: Proven<'_>,
    ) -> Result<bool> {
        let mut duals = Duals::new(relaxed, start.arcs, start.stops, true, meter)?;
        duals.charge_trips(|_| 1.0 / start.stops);
        let mut pricing = ByTime::new(&duals.network, self.0)?;
        let mut stage = Stage::new(relaxed, until);
        run(&mut duals, &mut pricing, &mut stage, meter, proven)
    }
}

/// Steps on the sparse graph, and proves now and then. Returns whether a bound was enough.
fn run(
    duals: &mut Duals<'_>,
    pricing: &mut dyn Pricing,
    stage: &mut Stage,
    meter: &mut Meter<'_>,
    proven: Proven<'_>,
) -> Result<bool> {
    let most_steps = (30 * duals.network.len()).min(MOST_STEPS) as f64 * (stage.phases[1] - stage.phases[0]);
    let (start, mut steps, mut done) = (meter.progress(), 0.0, 0.0);
    let mut has_proven = false;
    loop {
        let (round_start, first_step) = (meter.progress(), steps);
        let is_last = loop {
            let phase = stage.phases[0] + done * (stage.phases[1] - stage.phases[0]);
            duals.step(pricing, decay(STEP_SIZES[0], STEP_SIZES[1], phase), meter)?;
            let now = meter.progress();
            steps += 1.0;
            let step = (now - round_start) / (steps - first_step);
            let proof = stage.measured.unwrap_or(stage.proof * step);
            // The last proof must fit, even if it is slower than the others.
            let closing = if pricing.ranks_are_shares() { 1.4 * proof } else { 3.6 * proof + 16.0 * step };
            // The first steps are slow, and would make a later stage's proof look far longer than it is.
            let leaving = (stage.leaves.0 - stage.leaves.1 * proof).max(start + LEAST_STAGE * (stage.until - start));
            let end = stage.until.min(leaving) - closing - 1.5 * step - 0.02 * (stage.until - start);
            done = if now < end { ((now - start) / (end - start)).max(steps / most_steps) } else { 1.0 };
            // The first proof comes early, as the sparse graph has the most to learn.
            let pause = if has_proven { 2.0 } else { 0.3 } * proof;
            let is_due = now - round_start >= pause || steps - first_step >= most_steps / 10.0;
            if done >= 1.0 || (is_due && now + 2.0 * proof < end) {
                break done >= 1.0;
            }
        };
        let before = meter.progress();
        let is_enough = proven(duals.prove(pricing, is_last, meter)?);
        (stage.measured, has_proven) = (Some(meter.progress() - before), true);
        if is_enough || is_last {
            return Ok(is_enough);
        }
    }
}
