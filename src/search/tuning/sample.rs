//! What samples of a problem say about its costs. No figure here hangs on a few outliers.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::rich::Rich;
use crate::model::{Job, Routes};
use crate::rng::Rng;
use crate::sort::Sort;

/// The most clients or arcs in a sample.
const SIZE: usize = 5000;

/// In a mean, a value counts as at most this many times the upper quartile.
const OUTLIER: f64 = 10.0;

/// The largest entry of a matrix stands for "no road" if this many in the sample equal it, and it is this many times
/// the next.
const BIG_NUMBER_TIES: usize = 8;
const BIG_NUMBER_GAP: f64 = 3.0;

/// Clients share addresses if this share of the routes' arcs, or more, are this many times shorter than the median of
/// the others, and together cost at most this share of what the others would at that median.
const SHARED_ARCS: f64 = 0.2;
const ADDRESS_GAP: f64 = 8.0;
const SHARED_COST: f64 = 0.6;

/// A cost from which an arc counts as missing, and the shares that are of the arcs between clients and from depots.
/// One that costs `no_road` is forbidden.
pub fn missing_arcs(job: &Job<'_>, mut no_road: f64, cost: &dyn Fn(u32, u32) -> f64) -> Result<(f64, [f64; 2])> {
    let (instance, clients) = (job.instance, job.instance.clients);
    let has_matrix =
        instance.rich.as_ref().map_or(instance.distances().points().is_none(), |rich| rich.travel.size > 0);
    if !has_matrix || clients < 2 {
        return Ok((no_road, [0.0; 2]));
    }
    // Each client's arcs to a few others, at offsets that differ from one client to the next.
    let (sampled, others) = ((0..clients).step_by(clients.div_ceil(SIZE)), (SIZE / clients).clamp(1, clients - 1));
    let offset = |from: usize, rank: usize| 1 + (from * 7919 + rank * ((clients - 1) / others)) % (clients - 1);
    let arc = |from: usize, rank: usize| cost(from as u32, ((from + offset(from, rank)) % clients) as u32);
    let mut costs = job.workspace.with_capacity(sampled.len() * (others + 1))?;
    costs.extend(sampled.clone().flat_map(|from| (0..others).map(move |rank| arc(from, rank))));
    let between_clients = costs.len();
    costs.extend(sampled.map(|client| from_depot(job, client as u32, cost)));
    let largest_below = |limit: f64| costs.iter().copied().filter(|&cost| cost < limit).fold(0.0, f64::max);
    loop {
        let top = largest_below(no_road);
        let (ties, next) = (costs.iter().filter(|&&cost| cost == top).count(), largest_below(top));
        if ties < BIG_NUMBER_TIES || next == 0.0 || top < BIG_NUMBER_GAP * next {
            break;
        }
        no_road = top;
    }
    let share = |costs: &[f64]| costs.iter().filter(|&&cost| cost >= no_road).count() as f64 / costs.len() as f64;
    Ok((no_road, [&costs[..between_clients], &costs[between_clients..]].map(share)))
}

/// The mean of the values with outliers cut down to size, or `None` if it is 0.
fn robust_mean(values: &mut [f64]) -> Option<f64> {
    values.order_by(f64::total_cmp);
    let positive = &values[values.partition_point(|&value| value <= 0.0)..];
    let most = OUTLIER * positive.get(positive.len().checked_sub(1)? * 3 / 4)?;
    Some(positive.iter().map(|value| value.min(most)).sum::<f64>() / values.len() as f64)
}

fn from_depot(job: &Job<'_>, client: u32, cost: &dyn Fn(u32, u32) -> f64) -> f64 {
    if job.instance.depots == 0 { 0.0 } else { cost(job.instance.depot_node(job.nearest_start(client)), client) }
}

/// The mean costs of reaching a client's fifth neighbour and its depot. The first is never 0. With `mates`, so many
/// neighbours at its own address are passed over, and any that cost nothing.
pub fn spacing(
    job: &Job<'_>,
    (neighbours, mates): (&Neighbours<'_>, Option<usize>),
    no_road: f64,
    cost: &dyn Fn(u32, u32) -> f64,
    budget: Budget<'_>,
) -> Result<[f64; 2]> {
    let sites = job.clients.sites(budget)?;
    let sample = (0..sites.len() as u32).step_by(sites.len().div_ceil(SIZE));
    let mean = |cost: &dyn Fn(u32) -> Option<f64>| {
        let mut costs = job.workspace.collect(sample.clone().filter_map(cost).filter(|&cost| cost < no_road))?;
        budget.check().map(|()| robust_mean(&mut costs))
    };
    let radius = mean(&|site: u32| Some(from_depot(job, sites.nodes()[site as usize], cost)))?;
    let spacing = mean(&|site: u32| {
        let ends = |&other: &u32| [site, other].map(|site| sites.nodes()[site as usize]);
        let costs = neighbours.of(site).iter().map(ends).map(|[a, b]| cost(a, b).min(cost(b, a)));
        let costs = costs.skip(mates.unwrap_or(0)).filter(|&cost| cost > 0.0 || mates.is_none());
        costs.take(5).filter(|&cost| cost < no_road).last()
    })?;
    let spacing = spacing.or(radius.map(|radius| radius / (sites.len() as f64).sqrt()));
    Ok([spacing.unwrap_or(1.0), radius.unwrap_or(0.0)])
}

/// How the clients gather at addresses.
#[derive(Clone, Copy, Debug)]
pub struct Addresses {
    /// Clients that are at most this far apart share an address.
    pub within: f64,
    /// The median cost of an arc from one address to the next.
    pub apart: f64,
    /// The mean number of clients at an address.
    pub clients: f64,
    /// What the arcs within an address cost, in units of `apart`.
    pub inner_cost: f64,
}

/// Finds shared addresses by the arcs of `routes`, which must be fairly short. Lists of neighbours could not show
/// them, since one address may fill a list.
pub fn addresses(job: &Job<'_>, routes: &Routes<'_>, no_road: f64) -> Result<Option<Addresses>> {
    let (distances, stride) = (job.instance.distances(), routes.order().len().div_ceil(4 * SIZE).max(1));
    // One arc from each `stride`, at a place that varies, or the sample could fall in step with the addresses.
    let arcs = routes.iter().flat_map(|route| route.clients.windows(2)).enumerate();
    let sampled = arcs.filter(|(index, _)| index % stride == Rng::new((index / stride) as u64).below(stride));
    let mut costs = job.workspace.with_capacity(routes.order().len().div_ceil(stride))?;
    costs.extend(sampled.map(|(_, arc)| distances.between(arc[0], arc[1])).filter(|&cost| cost < no_road));
    costs.order_by(f64::total_cmp);
    // With fewer arcs between addresses than this, they are the outliers, or whole routes would become single nodes.
    let (len, route_count) = (costs.len(), routes.len() / stride);
    let (fewest_long, mut inner, mut found) = (route_count.div_ceil(2).max(8), 0.0, None);
    for short in 1..len.saturating_sub(fewest_long) {
        inner += costs[short - 1];
        let (long, apart) = ((len - short) as f64, costs[(short + len) / 2]);
        let is_apart = costs[short - 1] * ADDRESS_GAP < apart && inner <= SHARED_COST * long * apart;
        if is_apart && costs[short - 1] < costs[short] && short as f64 >= SHARED_ARCS * len as f64 {
            let clients = (len + route_count) as f64 / (long + route_count as f64);
            found = Some(Addresses { within: costs[short - 1], apart, clients, inner_cost: inner / (long * apart) });
        }
    }
    Ok(found)
}

/// Whether more than a few windows are narrower than half the span of them all.
pub fn has_narrow_windows(rich: &Rich<'_>) -> bool {
    let windows = rich.orders.tasks.iter().map(|task| task.windows);
    let bounds = windows.clone().flat_map(|own| [own.early, own.late]).filter(|time| time.is_finite());
    let [first, last] =
        bounds.fold([f64::INFINITY, f64::NEG_INFINITY], |span, time| [span[0].min(time), span[1].max(time)]);
    50 * windows.filter(|own| 2.0 * (own.late.min(last) - own.early) < last - first).count() > rich.clients
}
