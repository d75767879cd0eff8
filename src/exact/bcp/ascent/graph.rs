//! The arcs that a labelling may use, at their reduced costs: all of them, or a few candidates from each client.

use super::prices::Prices;
use super::resources::{Arc, Resources};
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

const NONE: u32 = u32::MAX;
/// The candidates from each client.
pub const WIDTH: usize = 14;

/// The arcs of a class that heuristic pricing uses. One that is not used makes way for a new one.
pub struct Candidates<'a> {
    /// Where each leads, and the round in which it was last of use.
    arcs: Buf<'a, [(u32, u32); WIDTH]>,
}

impl<'a> Candidates<'a> {
    pub fn new(clients: usize, workspace: &'a Workspace) -> Result<Self> {
        Ok(Self { arcs: workspace.filled(clients, [(NONE, 0); WIDTH])? })
    }

    pub fn has(&self, from: u32, to: u32) -> bool {
        self.arcs[from as usize].iter().any(|arc| arc.0 == to)
    }

    pub fn take(&mut self, from: u32, to: u32, round: u32) {
        if let Some(arc) = self.arcs[from as usize].iter_mut().min_by_key(|arc| (arc.0 != to, arc.0 != NONE, arc.1)) {
            *arc = (to, if arc.0 == to { arc.1.max(round) } else { round });
        }
    }

    /// Takes the `count` arcs from a client that have the least rank.
    pub fn take_best(&mut self, from: u32, ranks: &mut [(f64, u32)], count: usize, round: u32) {
        if ranks.len() > count {
            ranks.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        ranks.iter().take(count).for_each(|&(_, to)| self.take(from, to, round));
    }
}

/// The arcs to clients in one direction.
pub struct Graph<'a> {
    arcs: Buf<'a, Arc>,
    starts: Buf<'a, u32>,
}

impl<'a> Graph<'a> {
    #[inline]
    pub fn from(&self, node: usize) -> &[Arc] {
        &self.arcs[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// The candidates and the arcs at the depot, forwards and backwards.
    pub fn sparse(
        resources: &Resources<'_>,
        candidates: &Candidates<'_>,
        prices: &Prices<'_>,
        workspace: &'a Workspace,
    ) -> Result<[Self; 2]> {
        let n = resources.network.depot();
        let (mut arcs, mut starts) = (workspace.with_capacity((WIDTH + 1) * n)?, workspace.filled(n + 2, 0)?);
        for (from, own) in candidates.arcs.iter().enumerate() {
            let heads = own.iter().filter(|arc| arc.0 != NONE);
            arcs.extend(heads.filter_map(|arc| resources.arc(from, arc.0 as usize, prices)));
            starts[from + 1] = arcs.len() as u32;
        }
        let forward = Self { arcs, starts };
        let (mut arcs, mut starts) = (workspace.with_capacity((WIDTH + 1) * n)?, workspace.filled(n + 3, 0)?);
        arcs.extend_from_slice(&forward.arcs);
        forward.arcs.iter().for_each(|arc| starts[arc.to as usize + 2] += 1);
        (2..n + 3).for_each(|node| starts[node] += starts[node - 1]);
        for (from, arc) in (0..n).flat_map(|from| forward.from(from).iter().map(move |arc| (from, arc))) {
            let place = &mut starts[arc.to as usize + 1];
            (arcs[*place as usize], *place) = (Arc { to: from as u32, ..*arc }, *place + 1);
        }
        let mut graphs = [forward, Self { arcs, starts }];
        for (side, Self { arcs, starts }) in graphs.iter_mut().enumerate() {
            arcs.extend(resources.clients.iter().filter_map(|&to| resources.leaving(side, n, to as usize, prices)));
            starts[n + 1] = arcs.len() as u32;
        }
        Ok(graphs)
    }

    /// All the arcs of one side between the clients that can be reached by `end` of the main resource.
    pub fn complete(
        resources: &Resources<'_>,
        (side, end): (usize, i32),
        prices: &Prices<'_>,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let n = resources.network.depot();
        let is_reached = |&client: &u32| resources.spots[side][client as usize].least[resources.key] <= end;
        let clients = workspace.collect(resources.clients.iter().copied().filter(is_reached))?;
        let mut arcs = workspace.with_capacity(clients.len() * (clients.len() + 1))?;
        let mut starts = workspace.filled(n + 2, 0)?;
        for from in 0..=n {
            if from == n || clients.binary_search(&(from as u32)).is_ok() {
                meter.spend(12 * clients.len())?;
                arcs.extend(clients.iter().filter_map(|&to| resources.leaving(side, from, to as usize, prices)));
            }
            starts[from + 1] = arcs.len() as u32;
        }
        Ok(Self { arcs, starts })
    }
}
