//! Column generation at one node, over single arcs, ng-routes or a pool of enumerated routes; and what its duals rule out.

use super::duals::Duals;
use super::master::Master;
use super::network::remove;
use super::paths::{Path, Paths};
use super::pricing::{Effort, Pricer};
use super::rows::{Kind, Row};
use crate::error::Result;
use crate::exact::simplex::{OPTIMALITY, Sense};
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

/// Heuristic pricing looks this far from the program's duals towards the centre of stability, until it finds nothing.
const SMOOTHING: [f64; 3] = [0.85, 0.5, 0.0];
/// With this many new columns, no dearer pricing is tried.
pub const ENOUGH: usize = 8;
/// The most columns from the pool at a time.
const BATCH: usize = 150;

pub struct Relaxation<'a> {
    pub master: Master<'a>,
    pub duals: Duals<'a>,
    /// `None` where the columns are single arcs.
    pub pricer: Option<Pricer<'a>>,
    /// The enumerated routes, and those of them that the node may still use.
    pool: Paths<'a>,
    pub alive: Buf<'a, u32>,
    /// The bound that the present duals prove, scaled; minus infinity unless they were priced exactly.
    pub proven: f64,
    /// The bound that heuristic pricing suggests for the centre.
    pub promise: f64,
    found: Paths<'a>,
    least: Buf<'a, f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(master: Master<'a>, pricer: Option<Pricer<'a>>) -> Result<Self> {
        let (workspace, duals) = (master.workspace, Duals::new(&master)?);
        let (pool, found, alive) = (Paths::new(workspace)?, Paths::new(workspace)?, workspace.with_capacity(0)?);
        let least = workspace.filled(master.network.classes.len(), 0.0)?;
        Ok(Self {
            master,
            duals,
            pricer,
            pool,
            alive,
            proven: f64::NEG_INFINITY,
            promise: f64::NEG_INFINITY,
            found,
            least,
        })
    }

    /// Makes the present duals the centre of stability.
    pub fn recentre(&mut self, promise: f64) {
        self.master.rows.list.iter_mut().zip(self.duals.values.iter()).for_each(|(row, &dual)| row.centre = dual);
        self.promise = promise;
    }

    /// Prices routes by the quickest heuristic, and returns how many it added.
    pub fn price_quickly(&mut self, meter: &mut Meter<'_>) -> Result<usize> {
        self.proven = f64::NEG_INFINITY;
        let routes: f64 = self.master.solution().map(|used| used.1).sum();
        let routes = routes.max(self.master.network.fewest_routes());
        let mut added = 0;
        for smoothing in SMOOTHING {
            self.duals.set(&self.master, smoothing, meter)?;
            added += self.price_routes(Effort::Quick, meter)?;
            let promise = self.duals.base + routes * self.least.iter().copied().fold(0.0, f64::min);
            if promise > self.promise {
                self.recentre(promise);
            }
            if added >= ENOUGH {
                break;
            }
        }
        Ok(added)
    }

    /// Prices routes over the cheapest few arcs, at the duals that quick pricing ended with.
    pub fn price_narrowly(&mut self, meter: &mut Meter<'_>) -> Result<usize> {
        self.price_routes(Effort::Narrow, meter)
    }

    fn price_routes(&mut self, effort: Effort, meter: &mut Meter<'_>) -> Result<usize> {
        let Some(pricer) = &self.pricer else { return Ok(0) };
        self.found.clear();
        for (class, least) in self.least.iter_mut().enumerate() {
            *least = pricer.price((&self.master, &self.duals), class, effort, &mut self.found, meter)?;
        }
        self.found.iter().try_fold(0, |added, path| Ok(added + usize::from(self.master.add_path(path, true, meter)?)))
    }

    /// Prices every column at the program's duals, which proves a bound. Returns how many it added.
    pub fn price_exactly(&mut self, pooled: bool, meter: &mut Meter<'_>) -> Result<usize> {
        self.proven = f64::NEG_INFINITY;
        self.duals.set(&self.master, 0.0, meter)?;
        if self.pricer.is_none() {
            return self.price_arcs(meter);
        }
        let added = if pooled { self.price_pool(meter)? } else { self.price_routes(Effort::Exact, meter)? };
        if self.least.iter().all(|least| least.is_finite()) {
            self.proven = self.duals.bound(&self.master, &self.least);
        }
        Ok(added)
    }

    /// Adds the three most underpriced arcs from each node.
    fn price_arcs(&mut self, meter: &mut Meter<'_>) -> Result<usize> {
        let (network, mut added, mut loss) = (self.master.network, 0, 0.0);
        let mut underpriced = self.master.workspace.with_capacity(network.size())?;
        for (from, costs) in self.duals.arcs.chunks_exact(network.size()).enumerate() {
            meter.spend(2 * costs.len())?;
            underpriced.clear();
            let arcs = costs.iter().copied().zip(0u32..).skip(if network.symmetric { from } else { 0 });
            underpriced.extend(arcs.filter(|arc| arc.0 < 0.0));
            // Only an edge at the depot can be used twice.
            let uses = |to: u32| if network.symmetric && to as usize == network.depot() { 2.0 } else { 1.0 };
            loss += underpriced.iter().map(|&(cost, to)| uses(to) * cost).sum::<f64>();
            underpriced.order_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for &(_, to) in underpriced.iter().take(3).filter(|arc| arc.0 < -OPTIMALITY) {
                added += usize::from(self.master.add_path(
                    Path { class: 0, nodes: &[from as u32, to], extra: 0.0 },
                    true,
                    meter,
                )?);
            }
        }
        self.proven = self.duals.base + loss * (1.0 + 1e-9);
        Ok(added)
    }

    fn price_pool(&mut self, meter: &mut Meter<'_>) -> Result<usize> {
        let mut underpriced = self.master.workspace.with_capacity(self.alive.len())?;
        self.least.fill(0.0);
        for &index in self.alive.iter() {
            let route = self.pool.get(index as usize);
            meter.spend(6 * route.nodes.len())?;
            let cost = self.duals.reduced_cost(&self.master, route, 0.0);
            self.least[route.class] = self.least[route.class].min(cost);
            underpriced.extend((cost < -OPTIMALITY).then_some((cost, index)));
        }
        underpriced.order_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut routes = underpriced.iter().take(BATCH).map(|route| self.pool.get(route.1 as usize));
        routes.try_fold(0, |added, route| Ok(added + usize::from(self.master.add_path(route, true, meter)?)))
    }

    /// Forbids the single arcs whose reduced cost is above the gap.
    pub fn reduce_arcs(&mut self, gap: f64) {
        let dear = self.duals.arcs.iter().enumerate().filter(|arc| *arc.1 > gap);
        dear.for_each(|(arc, _)| remove(&mut self.master.allowed, arc));
        self.master.bar(|_, _| false);
    }

    /// Drops the pool's routes whose reduced cost is above the gap.
    pub fn reduce_pool(&mut self, gap: f64, meter: &mut Meter<'_>) -> Result<()> {
        let mut kept = 0;
        for index in 0..self.alive.len() {
            let route = self.pool.get(self.alive[index] as usize);
            meter.spend(8 * route.nodes.len())?;
            self.alive[kept] = self.alive[index];
            kept += usize::from(self.duals.reduced_cost(&self.master, route, gap) < gap);
        }
        self.alive.truncate(kept);
        self.master.bar(|_, reduced| reduced > gap);
        Ok(())
    }

    /// Forbids the arcs that lie on no route within the gap. Then it enumerates those routes if that takes no more
    /// than `most` labels, and returns whether it did.
    pub fn reduce_routes(&mut self, gap: f64, mut most: usize, meter: &mut Meter<'_>) -> Result<bool> {
        let Some(pricer) = &self.pricer else { return Ok(false) };
        let mut allowed = self.master.workspace.copied(&self.master.allowed)?;
        self.pool.clear();
        for class in 0..self.least.len() {
            let listed = pricer.reduce(
                (&self.master, &self.duals),
                class,
                (gap, most),
                (&mut allowed, &mut self.pool),
                meter,
            )?;
            most = if listed && self.pool.len() < most { most } else { 0 };
        }
        self.master.allowed = allowed;
        let (pooled, repeats) =
            (most > 0, |clients: &[u32]| (1..clients.len()).any(|i| clients[..i].contains(&clients[i])));
        // The columns at hand have only the network's prices.
        let is_relaxed = self.master.referee.is_some();
        self.master.bar(|path, reduced| pooled && (is_relaxed || reduced > gap || repeats(path.clients())));
        if pooled {
            self.alive = self.master.workspace.collect(0..self.pool.len() as u32)?;
            let network = self.master.network;
            for (index, fleet) in (0..).zip(network.fleets.iter()).filter(|fleet| fleet.1.vehicles < fleet.1.paths) {
                self.master.rows.push(Row::new(Kind::Vehicles(index), Sense::AtMost, fleet.vehicles as f64), &[])?;
            }
            self.master.add_rows(meter)?;
        }
        Ok(pooled)
    }

    /// Grows the ng-neighbourhoods against the cycles in the solution, and returns whether it could.
    pub fn forbid_cycles(&mut self) -> bool {
        let Some(pricer) = &mut self.pricer else { return false };
        let grown = self.master.solution().filter(|(path, _)| pricer.ng.forbid_cycle(path.clients())).count() > 0;
        self.master.bar(|path, _| !pricer.ng.allows(path.clients()));
        grown
    }
}
