//! The cheapest routes for a few clients: Held–Karp prices a route for every subset, then the set is partitioned.

mod duals;
mod held_karp;
mod partition;
mod subsets;
mod timed;

use super::encoding::arc;
use super::part::{Exact, is_crowded};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result, unless_interrupted};
use crate::meter::Meter;
use crate::model::{Instance, Job, RouteEnds, Routes};
use crate::workspace::Buf;
use duals::Fleet;
use held_karp::HeldKarp;
use subsets::{Set, Subsets};
use timed::TimedPaths;

/// The most clients, whatever the work.
pub(crate) const MOST: usize = 20;
/// The most steps of Held–Karp that the cap allows.
const PLANNED_WORK: f64 = 1e9;
/// The most steps of any kind. Only binding fleets and duration matrices come near it.
const MOST_WORK: u64 = 3_000_000_000;
/// The most entries in the tables that fleets need.
const MOST_ENTRIES: usize = 1 << 24;

/// The most clients of this problem that it can route.
pub(crate) fn cap(instance: &Instance<'_>) -> usize {
    let lightest = instance.demands.iter().copied().reduce(f64::min).unwrap_or(1.0);
    let stops = ((instance.load_limit / lightest).min(MOST as f64) as usize).min(instance.max_stops);
    let work = |clients: usize| {
        let passes = if instance.route_ends == RouteEnds::Own { instance.depots.min(clients * clients) } else { 1 };
        let mut subsets = 1.0;
        let steps = (1..=stops.min(clients)).map(|size| {
            subsets *= (clients + 1 - size) as f64 / size as f64;
            subsets * (size * size) as f64
        });
        passes as f64 * steps.sum::<f64>()
    };
    (0..=MOST.min(instance.clients)).rev().find(|&clients| work(clients) <= PLANNED_WORK).unwrap_or(0)
}

/// Routes `clients`, who are within the cap, as if there were no others. Only routes below `ceiling` are of interest.
pub(crate) fn solve<'w>(job: &Job<'w>, clients: &[u32], ceiling: f64, budget: Budget<'_>) -> Result<Exact<'w>> {
    let instance = job.instance;
    if clients.is_empty() {
        return Ok(Exact::Optimal(Routes::new()));
    }
    let mut meter = Meter::capped(budget, MOST_WORK);
    // The costly constraints are left out until the answer breaks them.
    let (mut model, mut bound) = (Model::default(), 0.0);
    loop {
        let routes = match unless_interrupted(cheapest(job, clients, model, ceiling, &mut meter))? {
            None => return Ok(Exact::AtLeast(bound)),
            Some(None) => return Ok(Exact::NoneBelowCeiling),
            Some(Some(routes)) => routes,
        };
        let overloaded = routes.iter().any(|route| instance.price(route).load > instance.load_limit);
        let slow = routes.iter().any(|route| instance.price(route).duration > instance.duration_limit);
        let crowded = is_crowded(instance, &routes);
        if !(overloaded || slow || crowded) {
            return Ok(Exact::Optimal(routes));
        }
        bound = instance.cost(&routes) * (1.0 - partition::TIE);
        let stricter = Model { timed: model.timed || slow, fleets: model.fleets || crowded };
        if stricter == model {
            // A sum lies within a rounding error of its limit.
            return Ok(Exact::AtLeast(bound));
        }
        model = stricter;
    }
}

/// Which of the costly constraints are enforced.
#[derive(Clone, Copy, Default, PartialEq)]
struct Model {
    /// The limit on duration, where times have a matrix of their own.
    timed: bool,
    fleets: bool,
}

fn too_much() -> Error {
    Error::new(ErrorKind::Interrupted, "too much work", [])
}

/// The depot that routes leave, or `None` for the nearest to their first client.
type Base = Option<u32>;

/// The cheapest single routes from one base.
trait Paths {
    /// Finds them for every subset of `within`, which is all the clients or a set that fits a vehicle.
    fn fill(&mut self, base: Base, within: Set, meter: &mut Meter<'_>) -> Result<()>;

    /// The cost of a set that fits a vehicle, with the fixed cost; infinite if no route may serve it.
    fn cost(&self, set: Set) -> f64;

    /// Appends the route that has that cost.
    fn trace(&self, set: Set, routes: &mut Routes<'_>) -> Result<()>;
}

fn cheapest<'w>(
    job: &Job<'w>,
    clients: &[u32],
    model: Model,
    ceiling: f64,
    meter: &mut Meter<'_>,
) -> Result<Option<Routes<'w>>> {
    let (instance, workspace) = (job.instance, job.workspace);
    let subsets = Subsets::new(instance, clients, workspace, meter)?;
    let (mut plain, mut timed);
    let paths: &mut dyn Paths = if model.timed {
        timed = TimedPaths::new(job, &subsets)?;
        &mut timed
    } else {
        plain = HeldKarp::new(job, &subsets)?;
        &mut plain
    };

    // Depots with fleets of their own each get a table of routes. Otherwise one table holds the best of all.
    let apart = model.fleets && !instance.depot_vehicles.is_empty();
    let bases = bases(job, clients, apart || model.timed, meter)?;
    let (size, tables) = (subsets.count(), if apart { bases.len() } else { 1 });
    if tables.saturating_mul(size) > MOST_ENTRIES {
        return Err(too_much());
    }
    let mut costs = workspace.filled(tables * size, f64::INFINITY)?;
    let mut best_base = workspace.filled(if bases.len() > tables { size } else { 0 }, 0u32)?;
    for (index, &base) in bases.iter().enumerate() {
        paths.fill(base, subsets.all(), meter)?;
        let table = &mut costs[if apart { index * size } else { 0 }..][..size];
        for &set in subsets.fitting() {
            meter.spend(if model.timed { 16 + instance.depots } else { 8 })?;
            let cost = paths.cost(set);
            if cost < table[set as usize] {
                table[set as usize] = cost;
                best_base.get_mut(set as usize).into_iter().for_each(|best| *best = index as u32);
            }
        }
    }

    let owned = |base: &Base| base.map_or(0, |depot| instance.vehicles_at(depot));
    let vehicles = workspace.collect(bases.iter().filter(|_| apart).map(owned))?;
    let fleet = model.fleets.then_some(Fleet { total: instance.vehicles, each: &vehicles });
    let Some(parts) = partition::cheapest(&subsets, &costs, fleet, ceiling, workspace, meter)? else { return Ok(None) };
    let mut routes = Routes::with_capacity(clients.len(), parts.len(), workspace)?;
    for &(table, set) in parts.iter() {
        if bases.len() > 1 {
            paths.fill(bases[best_base.get(set as usize).map_or(table, |&index| index as usize)], set, meter)?;
        }
        paths.trace(set, &mut routes)?;
    }
    Ok(Some(routes))
}

/// The bases that can matter. With `each`, that is every depot with vehicles.
fn bases<'w>(job: &Job<'w>, clients: &[u32], each: bool, meter: &mut Meter<'_>) -> Result<Buf<'w, Base>> {
    let instance = job.instance;
    let staffed = (0..instance.depots as u32).filter(|&depot| instance.vehicles_at(depot) > 0);
    if each {
        return job.workspace.collect(staffed.map(Some));
    }
    if instance.route_ends != RouteEnds::Own || instance.depots == 1 {
        return job.workspace.filled(1, None);
    }
    // A depot matters only if it is the cheapest for some first and last client.
    let count = clients.len();
    let mut best = job.workspace.filled(count * count, (f64::INFINITY, 0))?;
    let mut backs = [0.0; MOST];
    for depot in staffed {
        meter.spend(count * (count + 16))?;
        let home = instance.depot_node(depot);
        backs.iter_mut().zip(clients).for_each(|(back, &last)| *back = arc(instance, last, home));
        for (row, &first) in best.chunks_mut(count).zip(clients) {
            let out = arc(instance, home, first);
            for (best, back) in row.iter_mut().zip(&backs).filter(|(best, back)| out + *back < best.0) {
                *best = (out + back, depot);
            }
        }
    }
    let mut bases = job.workspace.with_capacity(best.len())?;
    for &(cost, depot) in best.iter() {
        if cost.is_finite() && !bases.contains(&Some(depot)) {
            bases.push(Some(depot));
        }
    }
    Ok(bases)
}
