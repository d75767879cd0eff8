//! Rounded capacity cuts: a set of clients is entered at least as often as it needs vehicles.
//!
//! Sets are grown greedily from each client, with a short tabu search wherever they come to need one more vehicle.

use super::flows::Flows;
use super::master::Master;
use super::network::{Network, contains, fewest_routes, insert, remove};
use super::rows::{Kind, Row, Rows};
use crate::error::Result;
use crate::exact::simplex::Sense;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

const LEAST_VIOLATION: f64 = 0.01;
const TABU_MOVES: usize = 24;
const TABU_TENURE: usize = 5;
/// The most clients that sets are grown from in one round.
const SEEDS: usize = 128;

/// A set of clients, with the sums that its cut needs.
pub struct Growth<'a> {
    network: &'a Network<'a>,
    flows: &'a Flows<'a>,
    largest: (f64, f64),
    pub set: Buf<'a, u32>,
    /// The flow between each node and the set.
    links: Buf<'a, f64>,
    /// The move from which each client may move again.
    free_from: Buf<'a, usize>,
    moves: usize,
    pub count: usize,
    load: f64,
    /// Half the flow in and out.
    pub crossing: f64,
}

impl<'a> Growth<'a> {
    pub fn new(master: &'a Master<'a>, flows: &'a Flows<'a>) -> Result<Self> {
        let (network, workspace) = (master.network, master.workspace);
        let (set, links) = (workspace.filled(master.rows.words, 0)?, workspace.filled(network.size(), 0.0)?);
        let (free_from, largest) = (workspace.filled(network.size(), 0)?, network.largest());
        Ok(Self { network, flows, largest, set, links, free_from, moves: 0, count: 0, load: 0.0, crossing: 0.0 })
    }

    pub fn start(&mut self, client: usize) {
        self.set.fill(0);
        self.links.fill(0.0);
        (self.count, self.load, self.crossing) = (0, 0.0, 0.0);
        self.moves += TABU_TENURE;
        self.toggle(client);
    }

    pub fn toggle(&mut self, client: usize) {
        let leaves = contains(&self.set, client);
        let sign = if leaves { -1.0 } else { 1.0 };
        (if leaves { remove } else { insert })(&mut self.set, client);
        self.count = if leaves { self.count - 1 } else { self.count + 1 };
        self.load += sign * self.network.clients[client].demand;
        self.crossing += sign * (1.0 - self.links[client]);
        self.flows.around(client).for_each(|(other, flow)| self.links[other] += sign * flow);
        self.moves += 1;
        self.free_from[client] = self.moves + TABU_TENURE;
    }

    /// The client whose joining, or leaving, raises the crossing least, less `weight` for each vehicle's load gained.
    pub fn best_move(&self, joins: bool, weight: f64, tabu: bool) -> Option<usize> {
        let (sign, weight) = (if joins { 1.0 } else { -1.0 }, weight / self.largest.0);
        let mut best = (f64::NEG_INFINITY, None);
        for (index, (client, link)) in self.network.clients.iter().zip(self.links.iter()).enumerate() {
            let gain = sign * (link + weight * client.demand);
            if gain > best.0 && contains(&self.set, index) != joins && !(tabu && self.free_from[index] > self.moves) {
                best = (gain, Some(index));
            }
        }
        best.1
    }

    fn needs(&self) -> f64 {
        fewest_routes(self.load, self.count, self.largest)
    }
}

/// The most violated set of a stretch of the search, and those of earlier stretches.
struct Found<'a> {
    /// The violation stands in for each row's centre.
    rows: Rows<'a>,
    best: (f64, Buf<'a, u32>),
    total_load: f64,
    routes: f64,
}

impl Found<'_> {
    /// Looks at the set and at its complement.
    fn consider(&mut self, growth: &Growth<'_>) {
        let n = growth.network.depot();
        let violation = growth.needs() - growth.crossing;
        if violation > self.best.0 && growth.count > 0 {
            self.best.0 = violation;
            self.best.1.copy_from_slice(&growth.set);
        }
        let needs = fewest_routes(self.total_load - growth.load, n - growth.count, growth.largest);
        let violation = needs - (growth.crossing + self.routes - growth.links[n]);
        if violation > self.best.0 && growth.count < n {
            self.best.0 = violation;
            self.best.1.fill(0);
            (0..n).filter(|&client| !contains(&growth.set, client)).for_each(|client| insert(&mut self.best.1, client));
        }
    }

    fn flush(&mut self) -> Result<()> {
        let violation = std::mem::replace(&mut self.best.0, LEAST_VIOLATION);
        let row = Row { centre: violation, ..Row::cut(Kind::Crossing, Sense::AtLeast, 0.0) };
        if violation > LEAST_VIOLATION { self.rows.push(row, &self.best.1) } else { Ok(()) }
    }
}

/// Pushes the most violated cuts onto the master's rows. `round` varies the search.
pub fn separate(master: &mut Master<'_>, flows: &Flows<'_>, round: usize, meter: &mut Meter<'_>) -> Result<()> {
    let (network, workspace, n) = (master.network, master.workspace, master.network.depot());
    let mut found = Found {
        rows: Rows::new(network, workspace)?,
        best: (LEAST_VIOLATION, workspace.filled(master.rows.words, 0)?),
        total_load: network.clients.iter().map(|client| client.demand).sum(),
        routes: 0.5 * flows.around(n).map(|arc| arc.1).sum::<f64>(),
    };
    let mut growth = Growth::new(master, flows)?;
    let stride = n.div_ceil(SEEDS);
    for seed in (round % stride..n).step_by(stride) {
        let weight = [1e-3, 1.0, 0.3][(seed / stride + round) % 3];
        growth.start(seed);
        let (mut level, mut searched) = (1.0, 0);
        while let Some(client) = growth.best_move(true, weight, false) {
            meter.spend(2 * n + 40)?;
            growth.toggle(client);
            found.consider(&growth);
            // A cut on a few clients is nearly a bound on an edge, and is worth having by itself.
            if growth.count == 2 || growth.needs() > level {
                found.flush()?;
            }
            if growth.needs() > level {
                searched += 1;
                for _ in 0..if searched <= 8 { TABU_MOVES } else { 0 } {
                    meter.spend(2 * n + 40)?;
                    let Some(client) = growth.best_move(growth.needs() <= level, weight, true) else { break };
                    growth.toggle(client);
                    found.consider(&growth);
                }
                level += 1.0;
            }
        }
        found.flush()?;
    }
    drop(growth);

    let (rows, first, most) = (&found.rows, master.rows.len(), (n / 4).max(10));
    let mut order = workspace.collect(0..rows.len())?;
    order.order_by(|&a, &b| rows.list[b].centre.total_cmp(&rows.list[a].centre).then(a.cmp(&b)));
    for set in order.iter().map(|&index| rows.set(index)) {
        meter.spend(n + most * rows.words)?;
        let members = (0..n).filter(|&client| contains(set, client));
        let count = members.clone().count();
        let differences =
            |other: &[u32]| set.iter().zip(other).map(|(a, b)| (a ^ b).count_ones() as usize).sum::<usize>();
        if (first..master.rows.len()).all(|row| differences(master.rows.set(row)) > count.min(n - count) / 6) {
            // Summed afresh: the running load has the rounding errors of many moves.
            let needs =
                fewest_routes(members.map(|client| network.clients[client].demand).sum(), count, network.largest());
            master.rows.push(Row::cut(Kind::Crossing, Sense::AtLeast, needs), set)?;
        }
        if master.rows.len() == first + most {
            break;
        }
    }
    Ok(())
}
