//! Shares the work between a tree over single arcs, which suits long routes, and one over routes.

use super::ascent::{Limit, MOST_CLASSES, Outcome, ascend};
use super::master::{Master, Scale};
use super::network::{Network, Referee};
use super::paths::{Path, Paths};
use super::pricing::{Neighbourhoods, Pricer};
use super::relaxation::Relaxation;
use super::rows::{Kind, Row};
use super::tree::{Tree, Tuning, spent};
use crate::budget::certifies;
use crate::error::{ErrorKind, Result};
use crate::exact::simplex::Sense;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Workspace;

/// Costs that differ by less than this share count as equal: the allowance for rounding errors lies within it.
pub const TIE: f64 = 1e-10;

/// Rounds of cuts over single arcs, where they only prepare the root over routes.
const ARC_ROUNDS: usize = 40;

/// The ascent prepares the root for up to so many clients, with so much work for each, and at most this share of all.
const MOST_PREPARED: usize = 100;
const PREPARING_WORK: f64 = 3e7;
const PREPARING_SHARE: f64 = 0.3;

/// Holds the best plan.
pub trait Best {
    /// Infinite while there is none.
    fn cost(&self) -> f64;

    /// Appends its routes.
    fn routes(&self, paths: &mut Paths<'_>) -> Result<()>;

    /// Takes these routes if they meet every constraint and are cheaper.
    fn offer(&mut self, routes: &Paths<'_>) -> Result<()>;

    /// Hears of a higher bound.
    fn note_bound(&mut self, _bound: f64) {}
}

pub struct Prover<'a> {
    network: &'a Network<'a>,
    referee: Option<Referee<'a>>,
    workspace: &'a Workspace,
    epsilon: f64,
    tuning: Tuning,
    /// Above the cost of any plan, for as long as none is known. That is only so where the arcs are the whole cost.
    beyond: f64,
    scale: Option<Scale>,
    arcs: Option<Tree<'a>>,
    routes: Option<Tree<'a>>,
    /// Proven, not scaled, and infinite if there is no plan.
    pub bound: f64,
}

impl<'a> Prover<'a> {
    pub fn new(
        network: &'a Network<'a>,
        referee: Option<Referee<'a>>,
        epsilon: f64,
        tuning: Tuning,
        workspace: &'a Workspace,
    ) -> Self {
        let dearest = network.dearest();
        let beyond = if dearest > 0.0 { (1.01 * dearest).next_up() } else { 1.0 };
        Self { network, referee, workspace, epsilon, tuning, beyond, scale: None, arcs: None, routes: None, bound: 0.0 }
    }

    /// The least bound that proves epsilon of this cost, and the most that a plan which refutes it can cost.
    fn target(&self, cost: f64) -> (f64, f64) {
        if cost == f64::INFINITY {
            return (f64::INFINITY, self.beyond);
        }
        let mut target = cost / (1.0 + self.epsilon);
        while !certifies(cost, Some(target), self.epsilon) {
            target = target.next_up();
        }
        let target = if self.network.whole { libm::ceil(target) } else { target };
        (target, (target - f64::from(self.network.whole)).min(cost * (1.0 - TIE)))
    }

    /// Works for about `work` units. Returns whether there is nothing left to do. The bound outlasts an error.
    pub fn advance(&mut self, work: f64, best: &mut dyn Best, meter: &mut Meter<'_>) -> Result<bool> {
        let end = spent(meter) + work;
        while spent(meter) < end {
            let (target, cutoff) = self.target(best.cost());
            if self.bound >= target {
                return Ok(true);
            }
            // The tolerances of the linear program suit costs near the ceiling, so a far better plan starts it afresh.
            let ceiling = if best.cost().is_finite() { best.cost() } else { self.beyond };
            let Some(scale) = self.scale.filter(|scale| scale.down(ceiling) > scale.ceiling / 8.0) else {
                (self.arcs, self.routes, self.scale) = (None, None, Some(Scale::new(ceiling, self.network.depot())));
                continue;
            };
            let tree = self.next_tree(scale, best, meter)?;
            if let Some(routes) = tree.step(scale.down(cutoff), meter)? {
                best.offer(&routes)?;
            }
            let bound = tree.bound();
            // A node is closed once its only plan is offered, so the bound holds only beside the best cost after that.
            let (target, cutoff) = self.target(best.cost());
            let bound = scale.up(bound);
            let bound = if bound > cutoff {
                target
            } else if self.network.whole {
                libm::ceil(bound)
            } else {
                bound
            };
            if bound > self.bound {
                self.bound = bound;
                best.note_bound(bound);
            }
            if self.routes.as_ref().is_some_and(Tree::is_over) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The share of the work for the tree over arcs, which knows neither time nor classes.
    fn arc_share(&self) -> f64 {
        let stops = self.network.depot() as f64 / self.network.fewest_routes();
        self.tuning.arc_share.unwrap_or(match stops {
            _ if self.network.is_timed() || self.referee.is_some() => 0.0,
            28.0.. => 0.9,
            18.0.. => 0.3,
            _ => 0.0,
        })
    }

    /// The tree whose turn it is. The root over arcs comes first: its cuts and duals start the root over routes.
    fn next_tree(&mut self, scale: Scale, best: &dyn Best, meter: &mut Meter<'_>) -> Result<&mut Tree<'a>> {
        let share = self.arc_share();
        if self.arcs.is_none() && self.routes.is_none() && self.network.classes.len() == 1 {
            self.arcs = Some(self.arc_tree(scale, meter)?);
        }
        let has_served =
            |arcs: &Tree<'_>| arcs.branched || arcs.is_over() || share == 0.0 && arcs.rounds() >= ARC_ROUNDS;
        if self.routes.is_none() && self.arcs.as_ref().is_none_or(has_served) {
            self.routes = Some(self.route_tree(scale, best, meter)?);
            self.arcs.take_if(|_| share == 0.0);
        }
        let is_behind = |arcs: &Tree<'_>, routes: &Tree<'_>| (1.0 - share) * arcs.work <= share * routes.work;
        let routes = self.routes.as_ref();
        let arcs =
            self.arcs.as_mut().filter(|arcs| routes.is_none_or(|routes| !arcs.is_over() && is_behind(arcs, routes)));
        Ok(arcs.or(self.routes.as_mut()).expect("one tree was just made"))
    }

    fn arc_tree(&self, scale: Scale, meter: &mut Meter<'_>) -> Result<Tree<'a>> {
        let mut master = Master::new(self.network, self.referee, scale, self.workspace)?;
        master.rows.push_first(self.network, !self.network.symmetric)?;
        master.restart(meter)?;
        // Each client's two cheapest arcs out, and those at the depot, nearly always hold a solution.
        let (network, depot) = (self.network, self.network.depot());
        let mut near = self.workspace.with_capacity(depot)?;
        for from in 0..depot {
            meter.spend(20 * depot)?;
            near.clear();
            near.extend((0..depot).map(|to| (network.costs()[network.arc(0, from, to)], to)));
            near.order_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let arcs = near.iter().take(2).map(|arc| [from, arc.1]).chain([[from, depot], [depot, from]]);
            for nodes in arcs.filter(|arc| !network.symmetric || arc[0] < arc[1]) {
                let path = Path { class: 0, nodes: &nodes.map(|node| node as u32), extra: 0.0 };
                if master.allows(path) {
                    master.add_path(path, false, meter)?;
                }
            }
        }
        Tree::new(Relaxation::new(master, None)?, 0.0, self.tuning)
    }

    fn route_tree(&self, scale: Scale, best: &dyn Best, meter: &mut Meter<'_>) -> Result<Tree<'a>> {
        let mut master = Master::new(self.network, self.referee, scale, self.workspace)?;
        let mut bound = 0.0;
        if let Some(arcs) = self.arcs.as_ref().filter(|arcs| !arcs.is_over()) {
            let root = &arcs.relaxation.master;
            for (index, &row) in root.rows.list.iter().enumerate().filter(|row| !matches!(row.1.kind, Kind::Balance(_)))
            {
                master.rows.push(row, root.rows.set(index))?;
            }
            master.allowed.copy_from_slice(&root.allowed);
            bound = arcs.bound();
        } else {
            master.rows.push_first(self.network, false)?;
        }
        let mut first = Paths::new(self.workspace)?;
        best.routes(&mut first)?;
        let Outcome { ranges, paths, ng } = self.prepare(&first, meter)?;
        let ng =
            ng.map_or_else(|| Neighbourhoods::new(self.network, self.tuning.neighbours, self.workspace, meter), Ok)?;
        let pricer = Pricer::new(&master, ng, meter)?;
        let mut tree = Tree::new(Relaxation::new(master, Some(pricer))?, bound, self.tuning)?;
        tree.relaxation.promise = bound;
        for range in ranges.iter() {
            let Relaxation { master, duals, pricer, .. } = &mut tree.relaxation;
            let rows = master.rows.len();
            for &Limit { kind, sign, routes } in range.limits.iter().flatten() {
                let sense = if sign > 0.0 { Sense::AtLeast } else { Sense::AtMost };
                master.rows.push(Row::new(kind, sense, routes), &[])?;
            }
            master.restart(meter)?;
            let found = (range.paths.0..range.paths.1).map(|index| (paths.get(index), None));
            for (path, extra) in first.iter().map(|path| (path, Some(path.extra))).chain(found) {
                let extra = extra.or_else(|| pricer.as_ref()?.extra((master, duals), path));
                if let Some(extra) = extra.filter(|_| master.allows(path)) {
                    master.add_path(Path { extra, ..path }, false, meter)?;
                }
            }
            if range.bound > 0.0 || ranges.len() > 1 {
                tree.defer(bound.max(scale.down(range.bound)))?;
                tree.relaxation.master.rows.retain(|row| row < rows);
            }
        }
        Ok(tree)
    }

    /// With long routes in windows, the simplex method's duals swing so far that pricing is slow. The ascent settles the
    /// numbers of vehicles in a fraction of that time, and finds most of the paths.
    fn prepare(&self, first: &Paths<'_>, meter: &mut Meter<'_>) -> Result<Outcome<'a>> {
        let (network, mut outcome) = (self.network, Outcome::new(self.workspace)?);
        let (clients, classes) = (network.depot(), network.classes.len());
        let is_fit =
            network.windows && network.linked.is_empty() && clients <= MOST_PREPARED && classes <= MOST_CLASSES;
        if is_fit && first.iter().any(|path| network.unserved != Some(path.class)) {
            let work = (PREPARING_WORK * clients as f64).min(PREPARING_SHARE * meter.size());
            let own = &mut Meter::capped(meter.budget(), work as u64);
            match ascend(network, first, (&mut outcome, self.workspace), own, &mut |_| false) {
                Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
                _ => meter.spend(spent(own) as usize)?,
            }
        }
        Ok(outcome)
    }
}
