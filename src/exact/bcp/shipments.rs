//! Narrows the windows of shipments, and forbids the arcs that leave no time for their other halves.

use super::network::Network;
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::Workspace;

/// The most steps for finding the quickest ways between all clients.
const MOST_STEPS: usize = 1 << 27;

/// Two clients that a route serves in this order, or neither.
#[derive(Clone, Copy)]
pub struct Shipment {
    pub ends: [u32; 2],
    /// From the end of the first service to the start of the second.
    pub max_ride: f64,
}

impl<'w> Network<'w> {
    /// Floyd and Warshall's method. Without the triangle inequality, a way through other clients may be quicker.
    fn find_quickest(&mut self, workspace: &'w Workspace, meter: &mut Meter<'_>) -> Result<()> {
        let (n, size) = (self.depot(), self.size());
        let direct =
            |arc: usize| if self.costs[arc].is_finite() { self.time(arc) * (1.0 - 1e-9) } else { f64::INFINITY };
        let (mut all, mut onward) =
            (workspace.collect((0..self.costs.len()).map(direct))?, workspace.filled(size, 0.0)?);
        for (class, times) in all.chunks_exact_mut(size * size).enumerate() {
            for via in (0..n).filter(|_| self.unserved != Some(class)) {
                meter.spend(size * size / 2)?;
                onward.copy_from_slice(&times[via * size..][..size]);
                for row in times.chunks_exact_mut(size).take(n).filter(|row| row[via].is_finite()) {
                    let there = row[via] + self.stop(class, via).service * (1.0 - 1e-9);
                    let rest = row.iter_mut().zip(onward.iter());
                    rest.for_each(|(time, on)| *time = if there + on < *time { there + on } else { *time });
                }
            }
        }
        self.quickest = all;
        Ok(())
    }

    /// No way of a class between two clients is quicker than `least` says.
    pub fn tighten(
        &mut self,
        shipments: &[Shipment],
        least: impl Fn(usize, u32, u32) -> f64,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let (n, size) = (self.depot(), self.size());
        self.shipments = workspace.collect(shipments.iter().map(|shipment| shipment.ends))?;
        self.symmetric &= shipments.is_empty();
        if shipments.is_empty() || !self.windows {
            return Ok(());
        } else if self.costs.len() * n <= MOST_STEPS {
            self.find_quickest(workspace, meter)?;
        }
        // Each client's other half if that comes before it, and after it; and its longest ride.
        let mut halves = workspace.filled(n, ([None; 2], f64::INFINITY))?;
        for &Shipment { ends: [first, second], max_ride } in shipments {
            let max_ride = max_ride * (1.0 + 1e-8);
            halves[first as usize] = ([None, Some(second as usize)], max_ride);
            halves[second as usize] = ([Some(first as usize), None], max_ride);
        }
        for class in (0..self.classes.len()).filter(|&class| self.unserved != Some(class)) {
            let way = |from: usize, to: usize| {
                let known = self.quickest.get((class * size + from) * size + to).copied();
                known.unwrap_or_else(|| least(class, from as u32, to as u32))
            };
            let stops = &mut self.stops[class * n..][..n];
            for (first, &([_, second], ride)) in halves.iter().enumerate() {
                let Some(second) = second else { continue };
                let (pickup, delivery) = (stops[first], stops[second]);
                let [least, most] = [way(first, second).min(f64::MAX), ride].map(|time| pickup.service + time);
                let noise = 1e-9
                    * pickup
                        .window
                        .into_iter()
                        .chain(delivery.window)
                        .filter(|time| time.is_finite())
                        .fold(0.0, |most: f64, time| most.max(time.abs()));
                let ([a, b], [c, d]) = (pickup.window, delivery.window);
                stops[first].window = [a.max(c - most - noise), b.min(d - least + noise)];
                stops[second].window = [c.max(a + least - noise), d.min(b + most + noise)];
            }
            for (from, to) in (0..n).flat_map(|from| (0..n).map(move |to| (from, to))) {
                let arc = (class * size + from) * size + to;
                if self.costs[arc].is_infinite() {
                    continue;
                }
                meter.spend(30)?;
                let (([before, after], ride), ([earlier, later], other_ride)) = (halves[from], halves[to]);
                let (before, after) =
                    ([before, earlier.filter(|&it| it != from)], [after.filter(|&it| it != to), later]);
                let ready = |node: usize| stops[node].window[0] + stops[node].service;
                let start = before
                    .into_iter()
                    .flatten()
                    .fold(stops[from].window[0], |time, it| time.max(ready(it) + way(it, from)));
                let step = self.times[arc];
                let start = (start + stops[from].service + step).max(stops[to].window[0]);
                let is_late = |it: usize| start + stops[to].service + way(to, it) > stops[it].window[1];
                if start > stops[to].window[1]
                    || after.into_iter().flatten().any(is_late)
                    || after[0].is_some_and(|it| step + stops[to].service + way(to, it) > ride)
                    || before[1].is_some_and(|it| way(it, from) + stops[from].service + step > other_ride)
                {
                    self.costs[arc] = f64::INFINITY;
                }
            }
        }
        Ok(())
    }
}
