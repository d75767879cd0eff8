//! Clarke and Wright's savings on the lists of neighbours: often a cheaper start than a cut tour, where routes are short.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::{Job, Routes};

const NONE: u32 = u32::MAX;

/// A site that is the end of a chain knows the whole chain.
#[derive(Clone, Copy)]
struct Site {
    adjacent: [u32; 2],
    other_end: u32,
    depot: u32,
    radius: f64,
    load: f64,
}

/// Routes within the capacity for a plain problem, each from the depot nearest to all its clients.
pub fn routes<'w>(job: &Job<'w>, neighbours: &Neighbours<'_>, budget: Budget<'_>) -> Result<Routes<'w>> {
    let (instance, workspace) = (job.instance, job.workspace);
    let sites = job.clients.sites(budget)?;
    let (distances, clients) = (sites.distances(), sites.nodes());
    let mut chains = workspace.collect(clients.iter().zip(0..).map(|(&client, site)| {
        let depot = job.nearest_start(client);
        let radius = instance.distances().between(instance.depot_node(depot), client);
        Site { adjacent: [NONE; 2], other_end: site, depot, radius, load: instance.demand(client) }
    }))?;

    let mut savings = workspace.with_capacity(sites.len() * neighbours.width())?;
    for a in 0..sites.len() as u32 {
        if a % 256 == 0 {
            budget.check()?;
        }
        for &b in neighbours.of(a).iter().filter(|&&b| a < b || !neighbours.of(b).contains(&a)) {
            let (at_a, at_b) = (chains[a as usize], chains[b as usize]);
            let saving = at_a.radius + at_b.radius - distances.between(a, b) + instance.fixed_cost;
            if at_a.depot == at_b.depot && saving > 0.0 {
                savings.push((!saving.to_bits(), a, b));
            }
        }
    }
    sort_within(&mut savings, budget)?;

    let limit = instance.q().map_or(instance.load_limit, |q| q as f64);
    for &(_, a, b) in savings.iter() {
        let (at_a, at_b) = (chains[a as usize], chains[b as usize]);
        let load = at_a.load + at_b.load;
        if at_a.adjacent[1] == NONE && at_b.adjacent[1] == NONE && at_a.other_end != b && load <= limit {
            for (site, joined, end, far_end) in
                [(a, b, at_a.other_end, at_b.other_end), (b, a, at_b.other_end, at_a.other_end)]
            {
                chains[site as usize].adjacent = [joined, chains[site as usize].adjacent[0]];
                (chains[end as usize].other_end, chains[end as usize].load) = (far_end, load);
            }
        }
    }

    let mut routes = Routes::with_capacity(sites.len(), 0, workspace)?;
    for (end, first) in chains.iter().zip(0..).filter(|&(end, site)| end.adjacent[1] == NONE && site <= end.other_end) {
        let walk = std::iter::successors(Some((NONE, first)), |&(from, site)| {
            chains[site as usize]
                .adjacent
                .into_iter()
                .find(|&next| next != from && next != NONE)
                .map(|next| (site, next))
        });
        let end_depot = job.end_depot(end.depot, clients[end.other_end as usize]);
        routes.push(end.depot, end_depot, walk.map(|(_, site)| clients[site as usize]))?;
    }
    Ok(routes)
}

/// Sorts in pieces, with a look at the budget between them.
fn sort_within<T: Ord>(items: &mut [T], budget: Budget<'_>) -> Result<()> {
    budget.check()?;
    if items.len() <= 1 << 16 {
        items.sort_unstable();
        return Ok(());
    }
    let (low, _, high) = items.select_nth_unstable(items.len() / 2);
    sort_within(low, budget)?;
    sort_within(high, budget)
}
