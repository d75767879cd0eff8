//! Lin–Kernighan moves and double-bridge kicks on long routes, which ruin and recreate alone leaves 3% too long.

use super::arcs::Arcs;
use super::node::OPEN;
use super::subproblem::Subproblem;
use crate::budget::Budget;
use crate::error::Result;
use crate::tour::path::Path;

/// A kick takes about as long as this many steps.
const STEPS_PER_KICK: f64 = 50.0;

fn is_long(sub: &Subproblem<'_>, route: u32) -> bool {
    sub.links.slots[route].len >= sub.tuning.long_route
}

/// The share of the clients that are on long routes.
pub fn share(sub: &Subproblem<'_>) -> f64 {
    let long = (1..sub.links.slots.len() as u32).filter(|&route| is_long(sub, route));
    f64::from(long.map(|route| sub.links.slots[route].len).sum::<u32>()) / f64::from(sub.links.clients)
}

/// Spends the time of `steps` steps on the long routes.
pub fn shorten<A: Arcs>(sub: &mut Subproblem<'_>, arcs: A, steps: u64, budget: Budget<'_>) -> Result<()> {
    let (workspace, distances) = (sub.job.workspace, sub.job.instance.distances());
    let kicks_per_client = steps as f64 / STEPS_PER_KICK / (share(sub) * f64::from(sub.links.clients));
    for route in 1..sub.links.slots.len() as u32 {
        if !is_long(sub, route) {
            continue;
        }
        let (links, [start, end]) = (&sub.links, sub.links.slots[route].ends);
        let mut clients = workspace.with_capacity(links.slots[route].len as usize)?;
        clients.extend(links.after(links.start(route)));
        let ids = clients.iter().map(|&client| links.nodes[client].id);
        let other_end = Some(end).filter(|&end| end != start && end != OPEN);
        let nodes = workspace.collect([start].into_iter().chain(ids).chain(other_end))?;
        let kicks = (kicks_per_client * clients.len() as f64) as u64;
        let path = Path { distances, nodes: &nodes, is_closed: start == end };
        let order = path.shorten(kicks, &mut sub.rng, workspace, budget)?;

        sub.links.unlink(route);
        sub.links.relink(arcs, route, order[1..].iter().filter_map(|&place| clients.get(place as usize - 1).copied()));
        // A shorter route may take longer, where durations have a matrix of their own.
        if sub.links.change() < 0.0 && (sub.links.penalty_change <= 0.0 || sub.links.changes_fit()) {
            sub.commit(arcs);
            sub.keep_if_best();
        } else {
            sub.links.roll_back(arcs);
        }
    }
    Ok(())
}
