//! Small whole sizes that stand in for the demands.

use super::super::radial::generous_limit;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::Job;

/// Sizes that would need less than this share of the vehicles give too weak a bound.
const FIDELITY: f64 = 0.92;

/// Each client's size is at least 1, and those of any feasible route add up to no more than `room`.
#[derive(Clone, Copy)]
pub(in crate::bounds) struct Sizes {
    factor: f64,
    pub room: usize,
}

impl Sizes {
    #[inline]
    pub fn of(&self, demand: f64) -> u32 {
        ((demand * self.factor) as u32).max(1)
    }

    /// The sizes that need the most vehicles, among those with a room up to `most`.
    pub fn choose(job: &Job<'_>, most: usize, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let (instance, limit) = (job.instance, generous_limit(job.instance));
        let mut demands = job.workspace.collect((0..instance.clients as u32).map(|client| instance.demand(client)))?;
        demands.sort_unstable_by(f64::total_cmp);
        // No route has more clients than these, nor lighter ones.
        let mut load = 0.0;
        let fits = |demand: &&f64| {
            load += **demand;
            load <= limit
        };
        let lightest = &demands[..demands.iter().take(instance.max_stops).take_while(fits).count()];

        let by_stops = Self { factor: 0.0, room: lightest.len() };
        let by_load = (1..=most).filter(|_| limit > 1e-100 && !instance.demands.is_empty()).map(|units| {
            // The limit scales to just under the next whole number, which sizes rounded down can't reach.
            let scaled = units as f64 + 0.9999;
            let factor = scaled / limit;
            let raised: f64 = lightest.iter().map(|demand| 1.0 - demand * factor).take_while(|&gain| gain > 0.0).sum();
            Self { factor, room: (scaled + raised + 0.00005) as usize }
        });
        let needed = (demands.len() as f64 / lightest.len() as f64).max(demands.iter().sum::<f64>() / limit);
        let mut best = (0.0, None);
        for sizes in std::iter::once(by_stops).chain(by_load).filter(|sizes| sizes.room <= most) {
            meter.spend(demands.len())?;
            let total: u64 = demands.iter().map(|&demand| u64::from(sizes.of(demand))).sum();
            let fidelity = total as f64 / sizes.room as f64 / needed;
            // A smaller room buys more steps.
            let merit = fidelity.min(1.0) - 0.01 * sizes.room as f64 / most as f64;
            if fidelity >= FIDELITY && merit > best.0 {
                best = (merit, Some(sizes));
            }
        }
        Ok(best.1)
    }
}
