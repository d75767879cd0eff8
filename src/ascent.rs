//! Raises a Lagrangian bound: many steps on a sparse graph, and now and then a proof on the complete one.

use crate::error::Result;
use crate::meter::Meter;

/// The weight of the newest subgradient in the running mean that a step follows. Less than 1 damps the zigzag.
pub(crate) const MOMENTUM: f64 = 0.3;

/// More than any sum of distances is off by because their squares underflow. Costs this small are not metric.
pub(crate) const UNDERFLOW: f64 = 1e-140;

/// A relaxation with its present multipliers.
pub(crate) trait Relaxation {
    /// The bound that the multipliers prove on the complete graph. The sparse graph learns what it lacked.
    fn prove(&mut self, meter: &mut Meter<'_>) -> Result<f64>;

    /// Moves the multipliers once. `phase` runs from 0 to 1 over the ascent, and the steps shrink with it.
    fn step(&mut self, phase: f64, meter: &mut Meter<'_>) -> Result<()>;
}

/// Where an ascent ends: at the first of these.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    /// The meter's progress.
    pub until: f64,
    /// More steps than this gain next to nothing.
    pub steps: usize,
}

/// Passes each proven value to `proven`, which says whether it is enough. Returns whether one was.
pub(crate) fn ascend(
    relaxation: &mut dyn Relaxation,
    plan: Plan,
    meter: &mut Meter<'_>,
    proven: &mut dyn FnMut(f64) -> bool,
) -> Result<bool> {
    let start = meter.progress();
    let (mut steps, mut phase, mut best) = (0, 0.0, 0.0f64);
    loop {
        let before = meter.progress();
        let value = relaxation.prove(meter)?;
        if proven(value) {
            return Ok(true);
        }
        let after = meter.progress();
        let price = after - before;
        // The last proof must fit, even if it is slower than this one.
        let end = plan.until - 1.3 * price - 0.02 * (plan.until - start);
        if after >= end || (phase >= 1.0 && (steps < plan.steps || value <= best * (1.0 + 1e-4))) {
            return Ok(false);
        }
        if phase >= 1.0 {
            // The sparse graph is still learning, and there is time to follow it.
            (steps, phase) = (plan.steps * 4 / 5, 0.8);
        }
        best = best.max(value);
        // Proofs take about a third of the work.
        let next = if after + 4.0 * price < end { after + 2.0 * price } else { end };
        let (mut now, first) = (after, steps);
        while phase < 1.0 && (now < next || steps < first + 10) {
            relaxation.step(phase, meter)?;
            (now, steps) = (meter.progress(), steps + 1);
            phase = ((now - start) / (end - start)).max(steps as f64 / plan.steps as f64);
        }
    }
}

/// Falls geometrically from `first` to `last` as `phase` goes from 0 to 1.
pub(crate) fn decay(first: f64, last: f64, phase: f64) -> f64 {
    first * libm::pow(last / first, phase)
}

/// A computed bound on a sum of costs, made safe. It came from a few sums over `terms` numbers, whose magnitudes add
/// up to about `magnitude` at most. Where every cost is `whole`, so is the optimum.
pub(crate) fn secure(value: f64, magnitude: f64, terms: usize, whole: bool) -> f64 {
    let value = (value - 4.0 * (terms + 16) as f64 * f64::EPSILON * magnitude - UNDERFLOW).max(0.0);
    if whole { libm::ceil(value) } else { value }
}
