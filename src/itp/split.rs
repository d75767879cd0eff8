//! The optimal split of a sequence: a shortest path over the places to cut, with a monotone deque (Vidal, 2016).

use std::ops::Range;

use super::limits::{Clock, Scale};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Job;
use crate::workspace::{Buf, Workspace};

/// Places scanned between two looks at the budget.
const POLL: usize = 1 << 18;

/// A tour, the price of a cut before each of its places, and the cuts that were chosen.
pub(super) struct Split<'w> {
    pub order: Buf<'w, u32>,
    pub cuts: Buf<'w, f64>,
    length: f64,
    /// Where each route begins, and then the end.
    edges: Buf<'w, u32>,
    /// Routes that take too long. Each has one client, which no cut could place better.
    overruns: usize,
}

impl<'w> Split<'w> {
    pub fn new(order: Buf<'w, u32>, cuts: Buf<'w, f64>, length: f64, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { edges: workspace.with_capacity(order.len() + 1)?, order, cuts, length, overruns: 0 })
    }

    /// Each route's places in the order.
    pub fn routes(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.edges.windows(2).map(|pair| pair[0] as usize..pair[1] as usize)
    }

    /// Less is better.
    pub fn rank(&self) -> (usize, f64) {
        (self.overruns, self.routes().fold(self.length, |cost, places| cost + self.cuts[places.start]))
    }

    /// Turns the tour to begin at `start`, and chooses the cheapest cuts that include that one.
    pub fn solve(&mut self, job: &Job<'_>, depot: u32, start: usize, budget: Budget<'_>) -> Result<()> {
        self.order.rotate_left(start);
        self.cuts.rotate_left(start);
        let clock = Clock::new(job, depot, &self.order)?;
        let firsts = self.shortest_path(job, clock.as_ref(), budget)?;
        let mut end = self.order.len();
        self.overruns = 0;
        self.edges.clear();
        self.edges.push(end as u32);
        while end > 0 {
            let first = firsts[end - 1] as usize;
            self.overruns += usize::from(clock.as_ref().is_some_and(|clock| !clock.allows(first, end - 1)));
            self.edges.push(first as u32);
            end = first;
        }
        self.edges.reverse();
        Ok(())
    }

    /// For each place, where the last route begins in the best split that ends there.
    fn shortest_path<'j>(&self, job: &Job<'j>, clock: Option<&Clock<'_>>, budget: Budget<'_>) -> Result<Buf<'j, u32>> {
        let (instance, workspace, n) = (job.instance, job.workspace, self.order.len());
        let stops = instance.q().unwrap_or(instance.max_stops);
        let scale = Scale::of_loads(instance);
        let weighed = if instance.demands.is_empty() { &[] } else { &*self.order };
        let loads = workspace.collect(weighed.iter().map(|&client| scale.units(instance.demand(client))))?;
        let load_at = |place: usize| loads.get(place).copied().unwrap_or(0);
        let overrun_penalty = clock.map_or(0.0, |_| self.cuts.iter().fold(1.0, |sum, cut| sum + 2.0 * cut.abs()));

        let mut firsts = workspace.with_capacity(n)?;
        // The cheapest cuts up to and with one before each place.
        let mut labels = workspace.with_capacity::<f64>(n)?;
        // From `front` on: the places in the window whose label no later one matches.
        let mut deque = workspace.with_capacity::<u32>(n)?;
        let (mut front, mut window, mut load, mut so_far) = (0, 0, 0, 0.0);
        let (mut scanned, mut hurried) = (0, false);
        for last in 0..n {
            let label = so_far + self.cuts[last];
            labels.push(label);
            while deque.len() > front && labels[deque[deque.len() - 1] as usize] > label {
                deque.pop();
            }
            deque.push(last as u32);
            load += load_at(last);
            while window < last
                && (last - window >= stops || load > scale.room || clock.is_some_and(|c| c.rules_out(window, last)))
            {
                load -= load_at(window);
                front += usize::from(deque[front] as usize == window);
                window += 1;
            }
            let mut first = deque[front] as usize;
            so_far = labels[first];
            // Under the triangle inequality the whole window is quick enough. Without it, look at each place.
            if let Some(clock) = clock.filter(|clock| !clock.allows(first, last)) {
                (first, so_far) = (last, label + overrun_penalty);
                let from = if hurried { window.max(last.saturating_sub(32)) } else { window };
                for place in (from..=last).filter(|&place| clock.allows(place, last)) {
                    if labels[place] < so_far {
                        (first, so_far) = (place, labels[place]);
                    }
                }
                scanned += last - from;
                if scanned > POLL {
                    (scanned, hurried) = (0, budget.expired());
                }
            }
            firsts.push(first as u32);
        }
        Ok(firsts)
    }
}
