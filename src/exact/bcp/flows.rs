//! The master's solution as flows on arcs, and the routes that whole flows make.

use super::master::{ARTIFICIAL, Master};
use super::paths::{Path, Paths};
use crate::error::Result;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

/// A value this near to a whole number counts as one.
pub const WHOLE: f64 = 1e-5;

pub struct Flows<'w> {
    /// From, to and flow, in order. A symmetric network's edges are listed once, from the lower node.
    pub arcs: Buf<'w, (u32, u32, f64)>,
    /// The same from both ends, and where each node's begin.
    both: Buf<'w, (u32, u32, f64)>,
    starts: Buf<'w, u32>,
    /// Client, class and flow, in order; empty with one class.
    pub assigned: Buf<'w, (u32, u32, f64)>,
    /// Whether the artificial column is in use, so that the flows fall short.
    pub partial: bool,
}

fn merge(flows: &mut Buf<'_, (u32, u32, f64)>) {
    flows.order_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(a.2.total_cmp(&b.2)));
    for index in 1..flows.len() {
        let (from, to, flow) = flows[index - 1];
        if (from, to) == (flows[index].0, flows[index].1) {
            (flows[index - 1].2, flows[index].2) = (0.0, flows[index].2 + flow);
        }
    }
    flows.retain(|flow| flow.2 > 0.0);
}

impl<'w> Flows<'w> {
    pub fn new(master: &Master<'w>, meter: &mut Meter<'_>) -> Result<Self> {
        let (network, workspace) = (master.network, master.workspace);
        let steps = master.solution().map(|(path, _)| path.nodes.len()).sum();
        meter.spend(100 * steps)?;
        let (mut arcs, mut assigned) = (workspace.with_capacity(steps)?, workspace.with_capacity(steps)?);
        for (path, value) in master.solution() {
            let ends =
                path.arcs().map(|(from, to)| if network.symmetric && to < from { (to, from) } else { (from, to) });
            arcs.extend(ends.map(|(from, to)| (from as u32, to as u32, value)));
            if network.classes.len() > 1 {
                let clients = path.clients().iter().filter(|&&node| node as usize != network.depot());
                assigned.extend(clients.map(|&client| (client, path.class as u32, value)));
            }
        }
        merge(&mut arcs);
        merge(&mut assigned);
        let mut both = workspace.with_capacity(2 * arcs.len())?;
        both.extend(arcs.iter().flat_map(|&(from, to, flow)| [(from, to, flow), (to, from, flow)]));
        merge(&mut both);
        let start = |node: usize| both.partition_point(|arc| (arc.0 as usize) < node) as u32;
        let starts = workspace.collect((0..network.size() + 1).map(start))?;
        let partial = master.lp.solution().any(|(tag, value)| tag == ARTIFICIAL && value > WHOLE);
        Ok(Self { arcs, both, starts, assigned, partial })
    }

    /// A node's neighbours, with the flow both ways.
    #[inline]
    pub fn around(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let arcs = &self.both[self.starts[node] as usize..self.starts[node + 1] as usize];
        arcs.iter().map(|&(_, other, flow)| (other as usize, flow))
    }

    pub fn are_whole(&self) -> bool {
        !self.partial && self.arcs.iter().chain(self.assigned.iter()).all(|flow| fraction(flow.2) < WHOLE)
    }

    /// Forbids every arc that has no flow.
    pub fn forbid_others(&self, master: &mut Master<'_>) {
        let size = master.network.size();
        for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
            if self.around(from).all(|(other, _)| other != to) {
                master.forbid(from, to);
            }
        }
    }

    /// The routes that whole flows make. They may leave clients out, or break a limit.
    pub fn routes(&self, master: &Master<'w>) -> Result<Paths<'w>> {
        let (network, workspace, depot) = (master.network, master.workspace, master.network.depot());
        let (mut routes, mut nodes) = (Paths::new(workspace)?, workspace.with_capacity(depot + 2)?);
        if master.solution().all(|(path, value)| path.nodes.len() > 2 && fraction(value) < WHOLE) {
            return master
                .solution()
                .filter(|used| used.1 > 0.5)
                .try_for_each(|used| routes.push(used.0))
                .map(|()| routes);
        }
        let mut visited = workspace.filled(depot, false)?;
        for &(from, to, _) in self.arcs.iter().filter(|arc| arc.2 > 0.5) {
            let (start, first) = if network.symmetric { (to, from) } else { (from, to) };
            if start as usize != depot || visited[first as usize] {
                continue;
            }
            nodes.clear();
            nodes.push(start);
            let mut next = Some(first as usize);
            while let Some(client) = next {
                visited[client] = true;
                nodes.push(client as u32);
                next =
                    self.around(client).find(|&(to, flow)| flow > 0.5 && to != depot && !visited[to]).map(|arc| arc.0);
            }
            nodes.push(start);
            let class = self.assigned.iter().find(|flow| flow.0 == first && flow.2 > 0.5).map_or(0, |flow| flow.1);
            routes.push(Path { class: class as usize, nodes: &nodes, extra: 0.0 })?;
        }
        Ok(routes)
    }
}

/// The distance to the nearest whole number.
pub fn fraction(value: f64) -> f64 {
    (value - libm::round(value)).abs()
}
