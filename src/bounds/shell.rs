//! The radial plus tree bound: the radial bound inside a radius τ, and a spanning tree in the shell outside it.

use super::radial::{Radii, Rings, crossings, sort_falling};
use crate::ascent::secure;
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::geometry::spanning_tree::find;
use crate::model::Job;
use crate::workspace::Buf;

pub(super) struct Shell {
    /// A safe bound on the distance.
    pub distance: f64,
    /// The best τ.
    pub radius: f64,
}

/// The bound for the best τ, or the radial part alone if the budget allows no tree.
pub(super) fn bound(job: &Job<'_>, radii: &Radii<'_>, budget: Budget<'_>) -> Result<Shell> {
    let (instance, slack) = (job.instance, radii.slack);
    let descents = unless_interrupted(descents(job, &radii.values, budget))?.unwrap_or_default();
    let rings = Rings::new(job, &radii.values)?;
    let radius = if descents.is_empty() || budget.expired() {
        rings.radii.first().copied().unwrap_or(0.0)
    } else {
        best_radius(job, &rings, &descents, slack)?
    };
    let radial = crossings(instance) * rings.steps.iter().map(|step| (step.min(radius) - slack).max(0.0)).sum::<f64>();
    let tree: f64 = descents.iter().map(|client| (client.cost + slack).min((client.radius - radius).max(0.0))).sum();
    let lost = instance.clients as f64 * slack;
    let distance =
        secure(radial + tree - lost, radial + tree + lost, instance.clients, instance.distances().is_whole());
    Ok(Shell { distance, radius })
}

/// A client's radius, and the heaviest edge on the easiest path from it to a client of lower radius.
///
/// Whatever τ is, the tree through the root pays for each client the lesser of that edge and its own root edge.
#[derive(Clone, Copy)]
struct Descent {
    radius: f64,
    cost: f64,
}

fn descents<'w>(job: &Job<'w>, radii: &[f64], budget: Budget<'_>) -> Result<Buf<'w, Descent>> {
    budget.check()?;
    let mut links = job.clients.links(budget)?;
    links.sort_unstable_by_key(|link| link.cost.to_bits());
    let clients = job.clients.sites(budget)?.nodes();
    let unlinked = |&client: &u32| Descent { radius: radii[client as usize], cost: f64::INFINITY };
    let mut descents = job.workspace.collect(clients.iter().map(unlinked))?;
    // Kruskal's merges. Each set is named by its innermost site, and the outer of two names pays for the link.
    let mut parents = job.workspace.collect(0..clients.len() as u32)?;
    for batch in links.chunks(1 << 14) {
        budget.check()?;
        for link in batch {
            let [a, b] = link.ends.map(|end| find(&mut parents, end) as usize);
            let (inner, outer) = if descents[a].radius <= descents[b].radius { (a, b) } else { (b, a) };
            (parents[outer], descents[outer].cost) = (inner as u32, link.cost);
        }
    }
    Ok(descents)
}

/// The bound is piecewise linear in τ. This sweeps τ inward over its corners.
fn best_radius(job: &Job<'_>, rings: &Rings<'_>, descents: &[Descent], slack: f64) -> Result<f64> {
    // A client's share grows as τ falls from its radius to its end.
    let mut ends = job.workspace.collect(descents.iter().map(|client| client.radius - client.cost - slack))?;
    ends.retain(|&end| end > 0.0);
    sort_falling(&mut ends);
    let mut corners = [&*rings.radii, &ends, &rings.steps];
    let turns = [1.0, -1.0, -crossings(job.instance)];
    let mut radius = rings.radii[0];
    let (mut value, mut slope, mut best) = (0.0, 0.0, (0.0, radius));
    while radius > 0.0 {
        let heads = corners.map(|list| list.first().copied().unwrap_or(0.0));
        let kind = usize::from(heads[1] > heads[0]);
        let kind = if heads[2] > heads[kind] { 2 } else { kind };
        value += slope * (radius - heads[kind]);
        (radius, slope) = (heads[kind], slope + turns[kind]);
        corners[kind] = corners[kind].get(1..).unwrap_or_default();
        if value > best.0 {
            best = (value, radius);
        }
    }
    Ok(best.1)
}
