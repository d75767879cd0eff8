//! Branch and bound over one relaxation, in short steps, so that the caller can do other work in between.

use super::branching::{self, Branch};
use super::duals::BLOCK;
use super::flows::Flows;
use super::open_nodes::{Node, OpenNodes};
use super::paths::Paths;
use super::relaxation::{ENOUGH, Relaxation};
use super::rows::{Kind, Row};
use super::{capacity_cuts, subset_cuts};
use crate::error::Result;
use crate::exact::simplex::Sense;
use crate::meter::Meter;

/// Which parts of the method run. The tests turn some off, to force the others to work.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Clients in an ng-neighbourhood at first.
    pub neighbours: usize,
    pub cuts: bool,
    /// The most labels of an enumeration.
    pub labels: usize,
    /// The share of the work for the tree over single arcs. By default the length of the routes decides.
    pub arc_share: Option<f64>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { neighbours: 8, cuts: true, labels: 400_000, arc_share: None }
    }
}

/// A round of cuts that closes less than this share of the gap is weak, and a node has so many before it branches.
const WEAK_ROUND: f64 = 0.02;
const WEAK_ROUNDS: usize = 3;
/// Arcs are fixed again, and enumeration tried again, when the gap has shrunk to this share.
const FIX_AGAIN: f64 = 0.8;
const ENUMERATE_AGAIN: f64 = 0.65;
/// No subset-row cuts are added once exact pricing takes this much work.
const SLOW_PRICING: f64 = 1.5e8;
const POOL_CUTS: usize = 250;
/// Whatever the gap, enumeration is tried again so many branches after it failed.
const RETRY_DEPTH: usize = 3;
/// The most labels of an enumeration that no branching can spare.
const MOST_LABELS: usize = 1 << 21;

/// What has been done at the present node.
#[derive(Clone, Copy, Default)]
struct Effort {
    rounds: usize,
    weak_rounds: usize,
    /// The objective after the last round.
    objective: f64,
    /// Solves in a row that new columns did not move.
    stalls: usize,
    solves: usize,
    /// The objective when capacity cuts were last added ahead of exact pricing.
    cut_early_at: f64,
}

impl Effort {
    /// Whether to go on with the columns at hand, so that a fault in the linear program can't make a loop.
    fn is_stalled(&self, rows: usize) -> bool {
        self.stalls > 4 || self.solves > 100 * rows
    }
}

pub struct Tree<'a> {
    pub relaxation: Relaxation<'a>,
    tuning: Tuning,
    open: OpenNodes<'a>,
    node: Option<Node>,
    effort: Effort,
    /// The least bound of the nodes that could be neither closed nor split.
    abandoned: f64,
    /// The work of the last exact pricing.
    pricing_work: f64,
    pub branched: bool,
    pub work: f64,
}

pub fn spent(meter: &Meter<'_>) -> f64 {
    meter.progress() * meter.size()
}

impl<'a> Tree<'a> {
    /// The master must be ready to solve.
    pub fn new(relaxation: Relaxation<'a>, bound: f64, tuning: Tuning) -> Result<Self> {
        let (open, never) = (OpenNodes::new(relaxation.master.workspace)?, f64::INFINITY);
        let (node, effort) = (Some(Node::root(bound)), Effort::default());
        Ok(Self {
            relaxation,
            tuning,
            open,
            node,
            effort,
            abandoned: never,
            pricing_work: 0.0,
            branched: false,
            work: 0.0,
        })
    }

    /// Stores the master as one of several roots, which together take the place of the first.
    pub fn defer(&mut self, bound: f64) -> Result<()> {
        self.node = None;
        self.open.push(Node::root(bound), &self.relaxation.master, &[])
    }

    /// Every plan costs at least this, or more than some cutoff that a step was given. It is scaled.
    pub fn bound(&self) -> f64 {
        self.node.map_or(f64::INFINITY, |node| node.bound).min(self.open.least_bound()).min(self.abandoned)
    }

    /// The rounds of cuts so far at the present node.
    pub fn rounds(&self) -> usize {
        self.effort.rounds
    }

    pub fn is_over(&self) -> bool {
        // Nodes above one that was abandoned can't raise the bound.
        self.node.is_none() && (self.open.is_empty() || self.open.least_bound() > self.abandoned * (1.0 + 1e-9))
    }

    /// Looks for plans that cost no more than `cutoff`, which must never rise. It may return routes, unchecked.
    pub fn step(&mut self, cutoff: f64, meter: &mut Meter<'_>) -> Result<Option<Paths<'a>>> {
        let before = spent(meter);
        let step = self.advance(cutoff, meter);
        self.work += spent(meter) - before;
        step
    }

    fn advance(&mut self, cutoff: f64, meter: &mut Meter<'_>) -> Result<Option<Paths<'a>>> {
        let Some(node) = self.node.filter(|node| node.bound <= cutoff) else {
            let Relaxation { master, alive, promise, .. } = &mut self.relaxation;
            self.node = self.open.pop(cutoff, master, alive, meter)?;
            (self.effort, *promise) = (Effort::default(), self.node.map_or(0.0, |node| node.bound));
            return Ok(None);
        };
        if !self.generate(node, cutoff, meter)? || self.node.is_some_and(|node| node.bound > cutoff) {
            return Ok(None);
        }
        let flows = Flows::new(&self.relaxation.master, meter)?;
        let found = if flows.are_whole() { Some(flows.routes(&self.relaxation.master)?) } else { None };
        if !self.tighten(&flows, cutoff, meter)? {
            self.branch(&flows, meter)?;
        }
        Ok(found)
    }

    /// One round of column generation. Returns whether it is over.
    fn generate(&mut self, node: Node, cutoff: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let relaxation = &mut self.relaxation;
        let master = &mut relaxation.master;
        self.effort.stalls = if master.lp.solve(meter)? == 0 { self.effort.stalls + 1 } else { 0 };
        let (rows, objective, stalled) =
            (master.rows.len(), master.lp.objective(), self.effort.is_stalled(master.rows.len()));
        self.effort.solves += 1;
        if master.lp.columns.len() > 5 * rows + 200 {
            master.prune(2 * rows + 100, false)?;
        }
        if relaxation.pricer.is_some() && !node.pooled && !stalled {
            let added = relaxation.price_quickly(meter)?;
            if added >= ENOUGH || self.cut_early(cutoff, meter)? || added + self.relaxation.price_narrowly(meter)? > 0 {
                return Ok(false);
            }
        }
        let relaxation = &mut self.relaxation;
        let before = spent(meter);
        let added = relaxation.price_exactly(node.pooled, meter)?;
        self.pricing_work = spent(meter) - before;
        let bound = node.bound.max(relaxation.proven);
        self.node = Some(Node { bound, ..node });
        // Columns that are barely underpriced matter only where the node may close.
        let near = objective - relaxation.proven < 0.01 * (cutoff - objective);
        Ok(added == 0 || stalled || near)
    }

    /// Adds capacity cuts before the dearer pricing, for as long as they raise the objective. Returns whether it did.
    fn cut_early(&mut self, cutoff: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let objective = self.relaxation.master.lp.objective();
        let gains = objective - self.effort.cut_early_at > WEAK_ROUND * (cutoff - objective);
        if !self.tuning.cuts || objective >= cutoff || !gains {
            return Ok(false);
        }
        self.effort.cut_early_at = objective;
        let master = &mut self.relaxation.master;
        let flows = Flows::new(master, meter)?;
        if !flows.partial {
            capacity_cuts::separate(master, &flows, self.effort.solves, meter)?;
        }
        Ok(master.add_rows(meter)? > 0)
    }

    /// Rules out what the duals allow, and adds cuts. Returns whether that is worth another round.
    fn tighten(&mut self, flows: &Flows<'_>, cutoff: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let (Some(node), relaxation, effort) = (&mut self.node, &mut self.relaxation, &mut self.effort) else {
            return Ok(true);
        };
        let (gap, objective) = (cutoff - relaxation.proven, relaxation.master.lp.objective());
        let (network, routes) = (relaxation.master.network, relaxation.pricer.is_some());
        relaxation.recentre(objective);
        let weak = objective - effort.objective < WEAK_ROUND * (cutoff - objective).min(0.05 * objective) + 1e-9;
        (effort.rounds, effort.objective, effort.stalls) = (effort.rounds + 1, objective, 0);
        effort.weak_rounds += usize::from(weak);

        // Where a relaxation's solution is whole, neither cuts nor its prices can raise the bound.
        let is_whole = flows.are_whole() && relaxation.master.referee.is_some();
        let is_last_plan = is_whole && branching::unforced(&relaxation.master, flows).is_none();
        let is_stuck = is_whole && node.depth >= node.retry_at;
        let (is_due, mut changed) = (gap < FIX_AGAIN * node.fixed_at || is_stuck, false);
        if !routes {
            relaxation.reduce_arcs(gap);
        } else if node.pooled {
            relaxation.reduce_pool(gap, meter)?;
        } else if is_last_plan {
            // Only a pool can tell what that plan costs, and it has few routes once all other arcs are gone.
            flows.forbid_others(&mut relaxation.master);
            relaxation.duals.set(&relaxation.master, 0.0, meter)?;
            node.pooled = relaxation.reduce_routes(gap, MOST_LABELS, meter)?;
            return Ok(node.pooled);
        } else if is_due && (gap < 0.1 * objective || network.size() < 30 || is_stuck) {
            let is_worth_trying = gap < ENUMERATE_AGAIN * node.failed_at || is_stuck;
            let labels = if is_worth_trying { self.tuning.labels } else { 0 };
            node.pooled = relaxation.reduce_routes(gap, labels, meter)?;
            (node.fixed_at, node.failed_at) = (gap, if labels > 0 { gap } else { node.failed_at });
            node.retry_at = if labels > 0 { node.depth + RETRY_DEPTH } else { node.retry_at };
            changed = node.pooled;
            if changed && relaxation.master.referee.is_some() {
                (effort.weak_rounds, effort.objective) = (0, 0.0);
                return Ok(true);
            }
            effort.weak_rounds *= usize::from(!changed);
        }
        let patience = if routes {
            WEAK_ROUNDS
        } else if node.depth == 0 {
            4 * WEAK_ROUNDS
        } else {
            2
        };
        let whole = flows.are_whole() && effort.rounds < 100;
        if !self.tuning.cuts || flows.partial || effort.weak_rounds >= patience && !whole {
            return Ok(changed);
        }
        let master = &mut relaxation.master;
        master.prune(3 * master.rows.len() + 200, true)?;
        let first = master.rows.len();
        capacity_cuts::separate(master, flows, effort.rounds, meter)?;
        if routes && master.rows.len() < first + 5 {
            let most = if node.pooled {
                POOL_CUTS
            } else if self.pricing_work < SLOW_PRICING {
                BLOCK
            } else {
                0
            };
            let room = most.saturating_sub(master.rows.subset_cuts()).min(if node.pooled { 60 } else { 30 });
            if room > 0 {
                subset_cuts::separate(master, room, !node.pooled, meter)?;
            }
        }
        changed |= master.add_rows(meter)? > 0;
        Ok(routes && !node.pooled && self.pricing_work < SLOW_PRICING && relaxation.forbid_cycles() || changed)
    }

    fn branch(&mut self, flows: &Flows<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let (Some(node), Relaxation { master, alive, pricer, .. }) = (self.node, &mut self.relaxation) else {
            return Ok(());
        };
        master.lp.solve(meter)?;
        master.prune(2 * master.rows.len(), true)?;
        let tries = if pricer.is_some() && !node.pooled || node.depth < 4 { 16 } else { 8 };
        let chosen = branching::choose(master, flows, (tries, node.pooled), meter)?;
        let Some(Branch { kind, set, floor, estimates }) = chosen.or_else(|| branching::unforced(master, flows)) else {
            if !flows.are_whole() || master.referee.is_some() {
                self.abandoned = self.abandoned.min(node.bound);
            }
            self.node = None;
            return Ok(());
        };
        let (last, pool) = (master.rows.len(), if node.pooled { &alive[..] } else { &[] });
        let allowed = master.workspace.copied(&master.allowed)?;
        for (sense, rhs, estimate) in
            [(Sense::AtLeast, floor + 1.0, estimates[1]), (Sense::AtMost, floor, estimates[0])]
        {
            master.allowed.copy_from_slice(&allowed);
            master.rows.push(Row::new(kind, sense, rhs), &set)?;
            match kind {
                Kind::Arc(from, to) if rhs == 0.0 => master.forbid(from as usize, to as usize),
                Kind::Arc(from, to) if sense == Sense::AtLeast => master.force(from as usize, to as usize),
                _ => {}
            }
            self.open.push(Node { estimate, depth: node.depth + 1, ..node }, master, pool)?;
            master.rows.retain(|row| row != last);
        }
        // The master is left as it was, since the root over arcs starts the root over routes.
        (self.node, self.branched, master.allowed) = (None, true, allowed);
        Ok(())
    }
}
