//! Finds sets of clients that the master's solution enters less often than they need vehicles.

use super::master::Master;
use super::tuning::LEAST_VIOLATION;
use crate::error::Result;
use crate::exact::bcp::network::{NONE, Network, fewest_routes};
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// Grows a set of up to `most` clients from each one that is in no new cut yet, along the largest flow. The caller must
/// then have the columns counted afresh.
pub fn separate(
    master: &mut Master<'_>,
    network: &Network<'_>,
    (most, round): (usize, usize),
    free: &mut Buf<'_, usize>,
    workspace: &Workspace,
    meter: &mut Meter<'_>,
) -> Result<()> {
    let (n, largest) = (network.depot(), network.largest());
    let (mut edges, mut visits) = (workspace.with_capacity(0)?, workspace.filled(n + 1, 0.0)?);
    for (path, value) in master.solution().filter(|it| network.unserved != Some(it.0.class)) {
        edges.reserve(2 * path.nodes.len())?;
        for (from, to) in path.arcs() {
            visits[to] += value;
            edges.extend(
                [(from as u32, to as u32, value), (to as u32, from as u32, value)]
                    .into_iter()
                    .filter(|_| from.max(to) < n),
            );
        }
    }
    meter.spend(40 * edges.len())?;
    edges.order_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    let merged = |same: &[(u32, u32, f64)]| (same[0].0, same[0].1, same.iter().map(|edge| edge.2).sum::<f64>());
    let edges = workspace.collect(edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(merged))?;
    let starts = workspace.collect((0..=n as u32).map(|node| edges.partition_point(|edge| edge.0 < node)))?;

    // The flow between each client and the set, which is minus infinity for its members.
    let (mut links, mut is_covered) = (workspace.filled(n, 0.0)?, workspace.filled(n, false)?);
    let (mut set, mut frontier) = (workspace.with_capacity(n)?, workspace.with_capacity(n)?);
    let (mut found, mut members) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
    for seed in (0..n).map(|seed| (seed + 37 * round) % n) {
        if is_covered[seed] {
            continue;
        }
        let (mut load, mut visited, mut inner, mut best) = (0.0, 0.0, 0.0, (LEAST_VIOLATION, 0, 0.0));
        let (mut choices, mut has_optional) = (0.0, false);
        frontier.push(seed);
        while let Some(client) = frontier.take_least(|client| visits[client] - links[client]) {
            meter.spend(40 + 3 * frontier.len())?;
            (load, visited, inner) =
                (load + network.clients[client].demand, visited + visits[client], inner + links[client]);
            links[client] = f64::NEG_INFINITY;
            let group = network.clients[client].group;
            choices +=
                f64::from(group == NONE || set.iter().all(|&other: &usize| network.clients[other].group != group));
            has_optional |= network.penalty(client).is_finite();
            set.push(client);
            for &(_, other, flow) in &edges[starts[client]..starts[client + 1]] {
                frontier.extend((links[other as usize] == 0.0).then_some(other as usize));
                links[other as usize] += flow;
            }
            // Only a set that is served whole needs the vehicles for all its load.
            let share = if has_optional { 1.0 } else { fewest_routes(load, set.len(), largest) } / choices;
            let violation = share * visited - (visited - inner);
            best = if violation > best.0 { (violation, set.len(), share) } else { best };
            if set.len() == most {
                break;
            }
        }
        if best.1 > 0 {
            found.try_push((best.0, best.2, members.len(), best.1))?;
            set[..best.1].iter().try_for_each(|&client| members.try_push(client))?;
        }
        set[..best.1.max(3).min(set.len())].iter().for_each(|&client| is_covered[client] = true);
        set.iter().chain(frontier.iter()).for_each(|&client| links[client] = 0.0);
        set.clear();
        frontier.clear();
    }
    found.order_by(|a, b| b.0.total_cmp(&a.0).then(a.2.cmp(&b.2)));
    // Sets that mostly overlap a more violated one are passed over.
    is_covered.fill(false);
    for &(_, share, first, len) in found.iter() {
        let set = &members[first..first + len];
        if 2 * set.iter().filter(|&&client| is_covered[client]).count() <= len
            && let Some(cut) = free.pop()
        {
            let classes = network.unserved.unwrap_or(network.classes.len());
            master.cuts.add_set(cut, classes, set, (share * (1.0 - 1e-6)) as f32);
            set.iter().for_each(|&client| is_covered[client] = true);
        }
    }
    Ok(())
}
