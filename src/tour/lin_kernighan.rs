//! Lin–Kernighan search whose step is a 3-opt move, which takes in 2-opt and Or-opt, and double-bridge kicks.
//!
//! As in the literature, a step removes the edges (t1, t2), (t3, t4) and (t5, t6), and adds (t2, t3), (t4, t5) and
//! (t6, t1). Every cost is read from an even t to an odd one, so on a tour walked backward the one move that reverses
//! nothing is priced rightly for an asymmetric matrix too.

use super::candidates::Candidates;
use super::two_level::TwoLevel;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Kernel;
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

/// The most steps in a chain.
const DEEPEST: usize = 16;

/// A gain below this share of the sums that it came from may be rounding error.
const NOISE: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(super) struct Settings {
    /// Steps in a chain. 1 is plain 3-opt.
    pub depth: usize,
    /// Whether a path's cost depends on its direction.
    pub directed: bool,
    /// Steps between two looks at the budget.
    pub period: usize,
}

/// How the two paths between the three removed edges are put back.
#[derive(Clone, Copy)]
enum Shape {
    /// t5 and t6 play no part.
    TwoOpt,
    /// A 2-opt move, and another from its closing edge.
    TwoOptTwice,
    /// They change places.
    Swap,
    /// Each is reversed where it is.
    ReverseBoth,
}

#[derive(Clone, Copy)]
struct Step {
    shape: Shape,
    /// t3 to t6.
    sites: [u32; 4],
    /// Of the whole chain; with the closing edge if `closes`.
    gain: f64,
    /// The most that was in hand within the step, which sets the scale of its rounding error.
    peak: f64,
    closes: bool,
}

pub(super) struct Search<'a, K> {
    kernel: K,
    candidates: &'a Candidates<'a>,
    settings: Settings,
    budget: Budget<'a>,
    pub tour: TwoLevel<'a>,
    /// Sites to search from, and a flag on each that is still to be searched from.
    pending: Buf<'a, u32>,
    waiting: Buf<'a, bool>,
    /// The paths reversed since the last tour worth keeping.
    journal: Buf<'a, [u32; 2]>,
    /// t2 to t6 of each step of the present chain.
    chain: Buf<'a, [u32; 5]>,
    steps: usize,
    /// Whether the budget has expired.
    pub stopped: bool,
}

impl<'a, K: Kernel> Search<'a, K> {
    /// `order` has at least four sites.
    pub fn new(
        kernel: K,
        candidates: &'a Candidates<'a>,
        settings: Settings,
        order: &[u32],
        workspace: &'a Workspace,
        budget: Budget<'a>,
    ) -> Result<Self> {
        Ok(Self {
            kernel,
            candidates,
            settings,
            budget,
            tour: TwoLevel::new(order, workspace)?,
            pending: workspace.with_capacity(order.len())?,
            waiting: workspace.filled(order.len(), false)?,
            journal: workspace.with_capacity(1024)?,
            chain: workspace.with_capacity(DEEPEST)?,
            steps: 0,
            stopped: false,
        })
    }

    /// Searches from every site, and again wherever the tour changes.
    pub fn descend(&mut self) -> Result<()> {
        self.waiting.fill(true);
        for site in 0..self.waiting.len() as u32 {
            self.pending.push(site);
            self.settle(false)?;
            if self.stopped {
                break;
            }
        }
        Ok(())
    }

    /// Makes a double bridge among near sites and searches from it. Keeps the result unless it is longer, and returns
    /// the gain.
    pub fn kick(&mut self, rng: &mut Rng) -> Result<f64> {
        self.tick();
        let Some(cuts) = self.pick_cuts(rng) else { return Ok(0.0) };
        let nexts = cuts.map(|site| self.tour.step(site, true));
        let sum = |turn: usize| (0..4).map(|i| self.kernel.between(cuts[i], nexts[(i + turn) % 4])).sum::<f64>();
        let (removed, added) = (sum(0), sum(2));
        self.journal.clear();
        for i in 0..3 {
            self.reverse(nexts[i], cuts[i + 1], true);
        }
        self.reverse(cuts[1], nexts[2], true);
        cuts.into_iter().chain(nexts).for_each(|site| self.wake(site));
        let gain = removed - added + self.settle(true)?;
        // Beside a forbidden arc, rounding error could hide a real loss.
        if gain == 0.0 || gain > NOISE * added {
            return Ok(gain);
        }
        self.undo(0);
        Ok(0.0)
    }

    /// Four different sites from a random walk, in the tour's order.
    fn pick_cuts(&self, rng: &mut Rng) -> Option<[u32; 4]> {
        let mut site = rng.below(self.waiting.len()) as u32;
        let hops = 2 + rng.below(24);
        let mut cuts = [(); 4].map(|()| {
            for _ in 0..hops {
                // Tour edges lead out of a cluster that the candidates never leave.
                let (list, around) = (self.candidates.of(site), self.tour.around(site, true));
                let choice = rng.below(list.len() + 2);
                site = list.get(choice).copied().unwrap_or(around[choice % 2]);
            }
            site
        });
        let origin = self.tour.position(site, true);
        cuts.sort_unstable_by_key(|&site| self.tour.position(site, true).wrapping_sub(origin));
        cuts.is_sorted_by(|a, b| a != b).then_some(cuts)
    }

    #[inline]
    fn tick(&mut self) {
        self.steps += 1;
        if self.steps >= self.settings.period {
            self.steps = 0;
            self.stopped |= self.budget.expired();
        }
    }

    #[inline]
    fn wake(&mut self, site: u32) {
        if !std::mem::replace(&mut self.waiting[site as usize], true) {
            self.pending.push(site);
        }
    }

    /// Searches from the pending sites until none is left, and returns the gain.
    fn settle(&mut self, undoable: bool) -> Result<f64> {
        let mut total = 0.0;
        while let Some(t1) = self.pending.pop() {
            self.waiting[t1 as usize] = false;
            for &forward in if self.settings.directed { &[false][..] } else { &[false, true] } {
                if !undoable {
                    self.journal.clear();
                }
                self.journal.reserve(3 * DEEPEST)?;
                if let Some(gain) = self.improve_from(t1, forward) {
                    total += gain;
                    break;
                }
            }
        }
        Ok(total)
    }

    /// Follows one chain of steps from an edge of t1. Keeps it if it shortens the tour.
    fn improve_from(&mut self, t1: u32, forward: bool) -> Option<f64> {
        let mark = self.journal.len();
        let mut t2 = self.tour.step(t1, forward);
        let mut gain = self.kernel.between(t2, t1);
        let mut peak = gain;
        self.chain.clear();
        while !self.stopped {
            self.tick();
            let may_go_on = self.chain.len() + 1 < self.settings.depth.min(DEEPEST);
            let Some(step) = self.best_step([t1, t2], forward, gain, peak, may_go_on) else { break };
            self.take(t2, step, forward);
            if step.closes {
                self.wake(t1);
                for i in 0..self.chain.len() {
                    self.chain[i].into_iter().for_each(|site| self.wake(site));
                }
                return Some(step.gain);
            }
            (t2, gain, peak) = (step.sites[3], step.gain, peak.max(step.peak));
        }
        self.undo(mark);
        None
    }

    /// The first step that closes with a gain, or else, if the chain `may_go_on`, the one with the most in hand.
    #[inline(always)]
    fn best_step(&self, [t1, t2]: [u32; 2], forward: bool, g0: f64, peak: f64, may_go_on: bool) -> Option<Step> {
        let (kernel, tour, directed) = (self.kernel, &self.tour, self.settings.directed);
        let (p1, p2) = (kernel.point(t1), kernel.point(t2));
        let (after_t2, origin) = (tour.step(t2, forward), tour.position(t2, forward));
        let offset = |site: u32| tour.position(site, forward).wrapping_sub(origin);
        let (mut best, mut most) = (None, if may_go_on { 0.0 } else { f64::INFINITY });
        for &t3 in self.candidates.of(t2) {
            let p3 = kernel.point(t3);
            let g1 = g0 - kernel.distance(p2, p3);
            if g1 <= 0.0 {
                break;
            }
            if t3 == t1 || (t3 == after_t2 && !directed) {
                continue;
            }
            let (around_t3, t3_offset) = (tour.around(t3, forward), offset(t3));
            for (side, &t4) in around_t3.iter().enumerate().skip(usize::from(directed)) {
                let p4 = kernel.point(t4);
                let g2 = g1 + kernel.distance(p4, p3);
                if side == 0 {
                    let gain = g2 - kernel.distance(p4, p1);
                    if gain > NOISE * (peak + g2) {
                        return Some(Step { shape: Shape::TwoOpt, sites: [t3, t4, t3, t4], gain, peak, closes: true });
                    }
                }
                let beyond_t4 = tour.around(t4, forward)[side];
                for &t5 in self.candidates.of(t4) {
                    let p5 = kernel.point(t5);
                    let g3 = g2 - kernel.distance(p4, p5);
                    if g3 <= 0.0 {
                        break;
                    }
                    let inside = offset(t5) < t3_offset;
                    if (t5 == t3) | (t5 == t1) | (t5 == beyond_t4) | ((side == 1) & !inside) {
                        continue;
                    }
                    let around_t5 = tour.around(t5, forward);
                    let mut shape = if side == 0 { Shape::TwoOptTwice } else { Shape::Swap };
                    let mut t6 = around_t5[usize::from(inside)];
                    for _ in 0..1 + side - usize::from(directed) {
                        let p6 = kernel.point(t6);
                        let g4 = g3 + kernel.distance(p6, p5);
                        let (gain, sites) = (g4 - kernel.distance(p6, p1), [t3, t4, t5, t6]);
                        if gain > NOISE * (peak + g2 + g4) && t6 != t1 {
                            return Some(Step { shape, sites, gain, peak, closes: true });
                        }
                        if g4 > most && t6 != t1 && self.may_continue(t5, t6, g4) {
                            (best, most) = (Some(Step { shape, sites, gain: g4, peak: g2.max(g4), closes: false }), g4);
                        }
                        (shape, t6) = (Shape::ReverseBoth, around_t5[0]);
                    }
                }
            }
        }
        best
    }

    /// Whether the gain pays for some edge from t6, and the chain did not add (t5, t6) itself.
    #[inline(always)]
    fn may_continue(&self, t5: u32, t6: u32, gain: f64) -> bool {
        let same = |a: u32, b: u32| (a == t5 && b == t6) || (a == t6 && b == t5);
        gain > self.kernel.between(t6, self.candidates.of(t6)[0])
            && !self.chain.iter().any(|t| same(t[0], t[1]) || same(t[2], t[3]))
    }

    fn take(&mut self, t2: u32, step: Step, forward: bool) {
        let [t3, t4, t5, t6] = step.sites;
        let paths: &[[u32; 2]] = match step.shape {
            Shape::TwoOpt => &[[t2, t4]],
            Shape::TwoOptTwice => &[[t2, t4], [t4, t6]],
            Shape::Swap => &[[t2, t5], [t6, t3], [t5, t6]],
            Shape::ReverseBoth => &[[t2, t6], [t5, t3]],
        };
        paths.iter().for_each(|&[first, last]| self.reverse(first, last, forward));
        self.chain.push([t2, t3, t4, t5, t6]);
    }

    #[inline]
    fn reverse(&mut self, first: u32, last: u32, forward: bool) {
        let (first, last) = if forward { (first, last) } else { (last, first) };
        self.tour.reverse(first, last);
        self.journal.push([first, last]);
    }

    fn undo(&mut self, mark: usize) {
        self.journal[mark..].iter().rev().for_each(|&[first, last]| self.tour.reverse(last, first));
        self.journal.truncate(mark);
    }
}
