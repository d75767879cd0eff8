//! A quick lower bound on the shortest path between two nodes, which stands in for an arc that is no road.

use super::task::TaskInput;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Brief;
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

const LANDMARKS: usize = 8;

/// How many times over the way from a route's loose end to an unused arc of the depot counts.
const DEPOT_STRETCH: f64 = 3.0;

/// A node's distance from each landmark. Two nodes are at least as far apart as these differ.
pub type Landmarks = [f64; LANDMARKS];

/// Node 0 is the first landmark, and each next one is the farthest from those before. `arc` is `None` for no road.
pub fn landmarks<'w>(
    nodes: usize,
    arc: impl Fn(u32, u32) -> Option<f64>,
    workspace: &'w Workspace,
    budget: Budget<'_>,
) -> Result<Buf<'w, Landmarks>> {
    let mut table = workspace.filled(nodes, [f64::INFINITY; LANDMARKS])?;
    let (mut waiting, mut source) = (workspace.with_capacity(nodes)?, 0);
    for landmark in 0..LANDMARKS {
        // Dijkstra's algorithm. Nodes that it can't reach count as the farthest that it can.
        waiting.clear();
        waiting.extend((0..nodes as u32).map(|node| (node, f64::INFINITY)));
        let (mut nearest, mut reached) = (source, 0.0);
        while !waiting.is_empty() {
            if waiting.len() % 16 == 0 {
                budget.check()?;
            }
            let (last, (settled, distance)) = (waiting.len() - 1, waiting[nearest]);
            waiting.swap(nearest, last);
            waiting.truncate(last);
            reached = if distance.is_finite() { distance } else { reached };
            table[settled as usize][landmark] = reached;
            let mut least = (0, f64::INFINITY);
            for (index, (node, distance)) in waiting.iter_mut().enumerate() {
                *distance = arc(settled, *node).map_or(*distance, |length| distance.min(reached + length));
                least = if *distance < least.1 { (index, *distance) } else { least };
            }
            nearest = least.0;
        }
        let to_landmarks = |node: usize| table[node].into_iter().fold(f64::INFINITY, f64::min);
        source = (0..nodes).max_by(|&a, &b| to_landmarks(a).total_cmp(&to_landmarks(b))).unwrap_or(0);
    }
    Ok(table)
}

/// No path between two nodes is shorter.
#[inline(always)]
pub fn apart(a: &Landmarks, b: &Landmarks) -> f64 {
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let by_two = |i: usize| larger((a[i] - b[i]).abs(), (a[i + 4] - b[i + 4]).abs());
    larger(larger(by_two(0), by_two(2)), larger(by_two(1), by_two(3)))
}

/// An arc between a client and a depot that no route uses. A missing arc at a depot is priced as the way through it, since
/// the shortest way would draw a route's loose end to the depot, where every arc is taken.
#[derive(Clone, Copy)]
pub struct DepotArc {
    pub client: u32,
    cost: f64,
}

impl DepotArc {
    /// One from a depot and one to a depot, at random among a task's clients. None where the depots lack few arcs.
    pub fn choose(
        job: Brief<'_>,
        input: &TaskInput<'_>,
        is_symmetric: bool,
        arc: impl Fn(u32, u32) -> Option<f64>,
    ) -> Result<[Option<Self>; 2]> {
        let (places, mut rng, mut chosen) = (input.task.places(), Rng::new(!input.task.seed), [None; 2]);
        let mut unused = job.workspace.with_capacity(places.len())?;
        for side in (0..2).filter(|_| input.tuning.has_few_depot_arcs) {
            unused.clear();
            for (_, route) in input.plan.routes_in(places.clone()) {
                let last = route.clients.len() - 1;
                let is_taken = |place: usize| place == side * last || is_symmetric && place == (1 - side) * last;
                for (_, &client) in route.clients.iter().enumerate().filter(|&(place, _)| !is_taken(place)) {
                    let depot = if side == 0 { job.nearest_start(client) } else { job.nearest_end(client) };
                    let ends = [job.instance.depot_node(depot), client];
                    unused.extend(arc(ends[side], ends[1 - side]).map(|cost| Self { client, cost }));
                }
            }
            chosen[side] = unused.get(rng.below(unused.len())).copied();
            if is_symmetric {
                return Ok([chosen[0]; 2]);
            }
        }
        Ok(chosen)
    }

    /// The way through it for another client, by the landmarks of both.
    #[inline]
    pub fn way(&self, own: &Landmarks, other: &Landmarks) -> f64 {
        self.cost + DEPOT_STRETCH * apart(own, other)
    }
}
