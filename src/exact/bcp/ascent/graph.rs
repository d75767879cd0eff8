//! The arcs that a labelling may use, at their reduced costs: all of them, or a few candidates from each client.

use super::prices::Prices;
use super::resources::{Arc, Resources, SPAN};
use crate::error::Result;
use crate::meter::Meter;
use crate::screen::{BLOCK, HIGHEST, rounded};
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
}

/// A route's cost, in the units of a [`Complete`] graph.
pub const UNITS: f64 = 2048.0;

/// All the arcs of a class, with their reduced costs rounded for a screen.
pub struct Complete<'a> {
    pub prices: &'a Prices<'a>,
    /// The length of a row.
    pub len: usize,
    /// Forwards and backwards: a row for each node; and the least of the main resource that an arc to each uses.
    rows: [Buf<'a, i16>; 2],
    pub steps: [Buf<'a, i32>; 2],
}

impl<'a> Complete<'a> {
    pub fn new(
        resources: &Resources<'_>,
        prices: &'a Prices<'a>,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (size, clients) = (resources.network.size(), &resources.clients);
        let (len, nodes) = (size.next_multiple_of(BLOCK), || clients.iter().map(|&it| it as usize).chain([size - 1]));
        let mut rows = [workspace.filled(size * len, HIGHEST)?, workspace.filled(size * len, HIGHEST)?];
        let mut steps = [workspace.filled(size, SPAN)?, workspace.filled(size, SPAN)?];
        for from in nodes() {
            meter.spend(8 * clients.len() + len)?;
            let (row, into, mut least) = (&mut rows[0][from * len..][..len], &mut *steps[0], SPAN);
            for to in nodes() {
                let Some(arc) = resources.arc(from, to, prices) else { continue };
                let step = arc.steps[resources.key];
                (row[to], into[to], least) = (rounded(UNITS * arc.cost), into[to].min(step), least.min(step));
            }
            steps[1][from] = least;
        }
        let [forward, backward] = &mut rows;
        for (block, forward) in forward.chunks(BLOCK * len).enumerate() {
            for (to, row) in backward.chunks_exact_mut(len).enumerate() {
                let pairs = row[BLOCK * block..].iter_mut().zip(forward.chunks_exact(len));
                pairs.for_each(|(cost, from)| *cost = from[to]);
            }
        }
        Ok(Self { prices, len, rows, steps })
    }

    #[inline]
    pub fn row(&self, side: usize, node: usize) -> &[i16] {
        &self.rows[side][node * self.len..][..self.len]
    }
}
