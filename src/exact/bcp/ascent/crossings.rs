//! Finds shipments whose way the master's solution does not drive.
//!
//! Split the clients that there is time to serve between a shipment's ends in two, one part with each end. A route that
//! serves the shipment has an arc from the first part to the second.

use super::master::Master;
use super::tuning::{LEAST_VIOLATION, NEW_CROSSINGS};
use crate::error::Result;
use crate::exact::bcp::network::Network;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// How much the way from the pickup, and the way to the delivery, count in the orders that are tried.
const SLANTS: [[f64; 2]; 3] = [[0.5, 0.5], [1.0, 0.0], [0.0, 1.0]];

/// Sets `order` to the shipment's ends, and between them the clients that may lie there, each with its place on the way.
fn line_up(network: &Network<'_>, class: usize, ends: [u32; 2], slant: [f64; 2], order: &mut Buf<'_, (f64, u32)>) {
    let ([first, last], stop) = (ends.map(|end| end as usize), |client: usize| network.stop(class, client));
    let way = |from: usize, to: usize| network.quickest[network.arc(class, from, to)];
    order.clear();
    for client in (0..network.depot()).filter(|&client| client != first && client != last) {
        let (there, on, own) = (way(first, client), way(client, last), stop(client));
        let start = (stop(first).window[0] + stop(first).service + there).max(own.window[0]);
        if (there + on).is_finite() && start <= own.window[1] && start + own.service + on <= stop(last).window[1] {
            order.push((slant[0] * there - slant[1] * on, client as u32));
        }
    }
    let direct = way(first, last);
    order.iter_mut().for_each(|it| it.0 = it.0.min(slant[0] * direct).max(-slant[1] * direct));
    order.extend([(-slant[1] * direct, ends[0]), (slant[0] * direct, ends[1])]);
    let rank = |client: u32| i32::from(client == ends[1]) - i32::from(client == ends[0]);
    order.order_by(|a, b| rank(a.1).cmp(&rank(b.1)).then(a.0.total_cmp(&b.0)).then(a.1.cmp(&b.1)));
}

/// Adds the cuts that lack the most flow over the widest gap, under the numbers in `free`.
pub fn separate(
    master: &mut Master<'_>,
    network: &Network<'_>,
    free: &mut Buf<'_, usize>,
    workspace: &Workspace,
    meter: &mut Meter<'_>,
) -> Result<()> {
    if network.quickest.is_empty() {
        return Ok(());
    }
    let n = network.depot();
    let (mut order, mut found) = (workspace.with_capacity(n)?, workspace.with_capacity(0)?);
    let (mut places, mut changes) = (workspace.filled(n + 1, usize::MAX)?, workspace.filled(n, 0.0)?);
    for class in 0..network.unserved.unwrap_or(network.classes.len()) {
        let (mut arcs, mut visits) = (workspace.with_capacity(0)?, workspace.filled(n + 1, 0.0)?);
        for (path, value) in master.solution().filter(|it| it.0.class == class) {
            path.arcs().try_for_each(|arc| arcs.try_push((arc, value)))?;
            path.clients().iter().for_each(|&client| visits[client as usize] += value);
        }
        arcs.order_by_key(|it| (it.0, it.1.to_bits()));
        let merged = |same: &[((usize, usize), f64)]| (same[0].0, same.iter().map(|it| it.1).sum::<f64>());
        let arcs = workspace.collect(arcs.chunk_by(|a, b| a.0 == b.0).map(merged))?;
        for &ends in network.shipments.iter().filter(|ends| visits[ends[0] as usize] > LEAST_VIOLATION) {
            let mut best = (0.0, SLANTS[0], 0);
            for slant in SLANTS {
                meter.spend(30 * n + 4 * arcs.len())?;
                line_up(network, class, ends, slant, &mut order);
                order.iter().enumerate().for_each(|(place, it)| places[it.1 as usize] = place);
                changes.fill(0.0);
                for &((from, to), flow) in arcs.iter() {
                    if places[from] < places[to] && places[to] < n {
                        changes[places[from]] += flow;
                        changes[places[to]] -= flow;
                    }
                }
                let mut lack = visits[ends[0] as usize];
                for (place, pair) in order.windows(2).enumerate() {
                    lack -= changes[place];
                    let merit = lack * (pair[1].0 - pair[0].0);
                    best = if lack > LEAST_VIOLATION && merit > best.0 { (merit, slant, place + 1) } else { best };
                }
                order.iter().for_each(|it| places[it.1 as usize] = usize::MAX);
            }
            if best.0 > 0.0 {
                found.try_push((best, class, ends))?;
            }
        }
    }
    found.order_by(|a, b| b.0.0.total_cmp(&a.0.0).then((a.1, a.2).cmp(&(b.1, b.2))));
    for &((_, slant, split), class, ends) in found.iter().take(NEW_CROSSINGS) {
        let Some(cut) = free.pop() else { break };
        line_up(network, class, ends, slant, &mut order);
        let parts = [&order[..split], &order[split..]].map(|part| part.iter().map(|it| it.1 as usize));
        master.cuts.add_crossing(cut, (class, ends[0] as usize), parts);
    }
    Ok(())
}
