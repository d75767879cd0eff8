//! A quick lower bound on the shortest path between two nodes, which stands in for an arc that is no road.

use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

const LANDMARKS: usize = 8;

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
