//! Simulated annealing over ruin and recreate, on one part for one round.

use super::arcs::Arcs;
#[cfg(debug_assertions)]
use super::audit;
use super::linked_routes::NO_ROUTE;
use super::reconnect::reconnect;
use super::recreate::{force_in, recreate, settle_ends};
use super::ruin::{ruin, ruin_pair};
use super::subproblem::{FIRST_TRIED, LONGEST_RELINKED, Subproblem};
use crate::ascent::decay;
use crate::model::RouteEnds;
use crate::search::task::{AnnealParams, HARD_WEIGHT, LimitMode};
use crate::search::usage::Usage;

/// Steps between two looks at the clock, the temperature and the penalties.
const BATCH: u64 = 64;

/// The shares of steps that are seeded on a route over a limit, if there is one, and on a route with room.
const FOCUS: f64 = 0.25;
const ROOMY: f64 = 0.2;

/// The mean number of changes to the routes' shape that a step tries.
const RECONNECTS: f64 = 1.1;

/// What a unit of a penalty's weight adds to the temperature during repair. Durations fall only as the routes get
/// shorter, so they need a whole cooling: the values at its start and its end.
const REPAIR_HEAT: f64 = 0.005;
const TIME_REPAIR_HEAT: [f64; 2] = [0.16, 0.02];

/// The least temperature, in units of the scale, while a repair has missing arcs left to move.
const SPARSE_REPAIR_HEAT: f64 = 0.5;

/// A smooth penalty's prices move this many times in as many steps as there are client nodes.
const REPRICINGS: u64 = 4;

/// The share by which the penalty on missing arcs changes in a batch, at most.
const MISSING_ADAPT_RATE: f64 = 0.05;

/// What holds for a batch of steps.
#[derive(Clone, Copy)]
struct Batch {
    temperature: f64,
    limits: LimitMode,
    /// Fewer routes could not hold the load, and the way back from there wrecks the routes.
    least_routes: usize,
}

pub struct Annealer<A> {
    pub arcs: A,
    params: AnnealParams,
    /// What `arcs` adds for a missing arc.
    missing_penalty: f64,
}

impl<A: Arcs> Annealer<A> {
    pub fn new(sub: &mut Subproblem<'_>, arcs: A, params: AnnealParams) -> Self {
        let mut annealer = Self { arcs, params, missing_penalty: 0.0 };
        annealer.adapt_missing_penalty(sub, params.progress[0]);
        annealer
    }

    /// Gives a route to each client that has none. False if stopped.
    pub fn complete(&self, sub: &mut Subproblem<'_>, stopped: &dyn Fn() -> bool) -> bool {
        for client in 0..sub.links.clients {
            if sub.links.route_of[client] == NO_ROUTE {
                if stopped() {
                    return false;
                }
                force_in(sub, self.arcs, client);
                if A::SPARSE {
                    sub.missing.note(self.arcs, &sub.links, client);
                }
                sub.commit(self.arcs);
            }
        }
        sub.keep_if_best();
        true
    }

    /// Returns the number of steps made.
    pub fn anneal(&mut self, sub: &mut Subproblem<'_>, planned: u64, stopped: &dyn Fn() -> bool) -> u64 {
        let (AnnealParams { progress: [from, to], limits, .. }, mut done) = (self.params, 0);
        let load: f64 = sub.links.slots.iter().map(|slot| slot.usage.load).sum();
        let least_routes = (libm::ceil(load / sub.links.limits.load * (1.0 - 1e-7)) as usize).min(sub.links.routes());
        let mut next_repricing = 0;
        while done < planned && !(limits == LimitMode::Repair && sub.best.cost < sub.forbidden) && !stopped() {
            let progress = from + (to - from) * done as f64 / planned as f64;
            let mut temperature = sub.tuning.temperature(progress);
            if limits == LimitMode::Repair {
                // The temperature grows with the penalties, or no step that moves the excess on would be accepted.
                let [load, time, stops] = sub.links.weights.over(sub.tuning.unit_weights).to_array();
                let unit = sub.tuning.unit_weights.stops;
                temperature += (REPAIR_HEAT * load.max(stops)
                    + decay(TIME_REPAIR_HEAT[0], TIME_REPAIR_HEAT[1], progress) * time)
                    * unit;
                if !sub.missing.used.is_empty() {
                    temperature = temperature.max(SPARSE_REPAIR_HEAT * sub.tuning.scale);
                }
            }
            if limits == LimitMode::Soft && done >= next_repricing {
                let curvature = sub.tuning.load_spread(progress).map(|spread| temperature / (2.0 * spread * spread));
                let curvature = curvature.filter(|curvature| curvature.is_normal());
                if curvature.is_some() || sub.links.is_smooth() {
                    sub.links.reprice::<A>(curvature.unwrap_or(0.0));
                }
                next_repricing = done + u64::from(sub.links.clients) / REPRICINGS;
            }
            let (steps, arcs) = (BATCH.min(planned - done), self.arcs);
            for _ in 0..steps {
                step(sub, arcs, Batch { temperature, limits, least_routes });
            }
            done += steps;
            self.adapt_missing_penalty(sub, progress);
            let wanted = match limits {
                LimitMode::Hard => continue,
                LimitMode::Soft if sub.links.is_smooth() => continue,
                LimitMode::Soft => sub.tuning.violations(progress, sub.links.routes()),
                LimitMode::Tight => sub.tuning.violations(progress, 0),
                LimitMode::Repair => 0.1,
            };
            adapt_weights(sub, wanted, sub.tuning.least_weight(progress), limits);
        }
        if sub.links.is_smooth() {
            sub.links.reprice::<A>(0.0);
        }
        done
    }

    /// Raises the penalty while the routes use too many missing arcs, and otherwise lowers it.
    fn adapt_missing_penalty(&mut self, sub: &mut Subproblem<'_>, progress: f64) {
        if !A::SPARSE {
            return;
        }
        let is_lenient = matches!(self.params.limits, LimitMode::Soft | LimitMode::Hard);
        let wanted = sub.tuning.missing_arcs(progress, if is_lenient { sub.links.clients as usize } else { 0 });
        let surplus = (sub.missing.used.len() as f64 - wanted) / wanted.max(1.0);
        let penalty = self.missing_penalty * (1.0 + MISSING_ADAPT_RATE * surplus.min(1.0));
        self.missing_penalty = penalty.min(sub.tuning.no_road).max(sub.tuning.least_missing_penalty(progress));
        self.arcs = self.arcs.with_penalty(self.missing_penalty);
        for index in 0..sub.missing.used.len() {
            sub.links.rejoin(self.arcs, sub.missing.used[index].0);
            sub.commit(self.arcs);
        }
    }
}

#[inline(always)]
fn step<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, Batch { temperature, limits, least_routes }: Batch) {
    let (focus, pair_rate) = if limits == LimitMode::Repair { (0.7, 0.7) } else { (FOCUS, 0.05) };
    #[cfg(debug_assertions)]
    let (before, mut booked) = (sub.penalty::<A>(), 0.0);
    let choice = sub.rng.unit();
    let focused = choice < focus && !sub.links.is_smooth() && !sub.totals.violating.is_empty();
    let seed = if sub.links.is_smooth() {
        any_client(sub)
    } else if focused {
        violating_client(sub)
    } else if A::SPARSE && choice < focus + FOCUS && !sub.missing.used.is_empty() {
        client_near_missing_arc(sub)
    } else if choice > 1.0 - ROOMY {
        roomy_client(sub)
    } else {
        any_client(sub)
    };
    let threshold = temperature * sub.client_data[seed].heat * sub.rng.exponential();
    if focused && choice < focus * pair_rate {
        ruin_pair(sub, arcs, seed);
    } else {
        ruin(sub, arcs, seed);
        for _ in 0..(sub.rng.unit() + RECONNECTS) as usize {
            reconnect(sub, arcs, threshold);
        }
    }
    let complete = recreate(sub, arcs, threshold);
    if complete && sub.job.instance.route_ends != RouteEnds::Own && sub.job.instance.depots > 1 {
        settle_ends(sub, arcs);
    }
    if complete && sub.links.routes() >= least_routes && (limits != LimitMode::Hard || sub.links.changes_fit()) {
        #[cfg(debug_assertions)]
        {
            audit::step(sub, arcs);
            booked += sub.links.penalty_change;
        }
        sub.commit(arcs);
        sub.keep_if_best();
    } else {
        sub.links.roll_back(arcs);
    }
    #[cfg(debug_assertions)]
    audit::penalty::<A>(sub, before, booked);
}

#[inline(always)]
fn any_client(sub: &mut Subproblem<'_>) -> u32 {
    sub.rng.below(sub.links.clients as usize) as u32
}

/// A client on a route that is over a limit. Seeding there moves the excess on until it finds room.
fn violating_client(sub: &mut Subproblem<'_>) -> u32 {
    let route = sub.totals.violating[sub.rng.below(sub.totals.violating.len())];
    let rank = sub.rng.below((sub.links.slots[route].len as usize).min(LONGEST_RELINKED));
    sub.links.after(sub.links.start(route)).nth(rank).expect("a route has its stops")
}

/// One end of a missing arc that the routes use, or a neighbour of it.
fn client_near_missing_arc(sub: &mut Subproblem<'_>) -> u32 {
    let (from, _) = sub.missing.used[sub.rng.below(sub.missing.used.len())];
    let to = sub.links.nodes[from].next;
    let end = if !sub.links.is_client(from) || (sub.links.is_client(to) && sub.rng.below(2) == 0) { to } else { from };
    let rank = sub.rng.below(2 * FIRST_TRIED);
    sub.near(end)[..FIRST_TRIED]
        .get(rank)
        .map(|near| near.node)
        .filter(|&node| sub.links.is_client(node))
        .unwrap_or(end)
}

/// Likely a client on a route with room. Seeding there gathers the room, until a route can go.
fn roomy_client(sub: &mut Subproblem<'_>) -> u32 {
    for _ in 0..16 {
        let client = any_client(sub);
        if sub.links.slacks[sub.links.route_of[client]].room >= 0.4 * sub.tuning.mean_demand {
            return client;
        }
    }
    any_client(sub)
}

/// Raises the weight of a limit that more than `wanted` routes are over, and lowers the others to `least`.
fn adapt_weights(sub: &mut Subproblem<'_>, wanted: f64, least: f64, limits: LimitMode) {
    let (weights, units) = (sub.links.weights.to_array(), sub.tuning.unit_weights.to_array());
    // The temperature grows with the weights during repair, so cap them.
    let most = if limits == LimitMode::Repair { 1e4 } else { HARD_WEIGHT };
    sub.links.weights = Usage::from_fn(|limit| {
        let surplus = (f64::from(sub.totals.violations[limit]) - wanted) / wanted.max(1.0);
        let factor = 1.0 + sub.tuning.adapt_rate * surplus.min(2.0);
        (weights[limit] * factor).clamp(units[limit] * least, units[limit] * most)
    });
}
