//! The step of one dual: along a running mean of its subgradients, scaled by their usual size.

use super::labels::MOST_COST;
use super::tuning::{DUAL_MEMORY, MOST_GAIN, SQUARE_MEMORY, STEADY};
use crate::ascent::MOMENTUM;

#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// How far the dual may sensibly move.
    pub stride: f64,
    /// Running means of the subgradient and of its square.
    pub mean: f64,
    square: f64,
    /// How far the dual is ahead of its own running mean.
    lead: f64,
    /// Multiplies the stride.
    gain: f64,
}

impl Pace {
    pub fn new(stride: f64) -> Self {
        Self { stride, mean: 0.0, square: 1.0, lead: 0.0, gain: 1.0 }
    }

    /// For a dual whose scale is not known: lengthens the steps while they keep one direction.
    pub fn adapt(&mut self, dual: f64) {
        let is_steady = dual > 0.0 && self.mean * self.mean > STEADY * self.square;
        self.gain = (self.gain * if is_steady { 1.1 } else { 0.9 }).clamp(1.0, MOST_GAIN);
    }

    /// Moves a dual by a step of this `size`, but not below `least`.
    #[inline]
    pub fn advance(&mut self, dual: &mut f64, subgradient: f64, size: f64, least: f64) {
        self.mean += MOMENTUM * (subgradient - self.mean);
        self.square += SQUARE_MEMORY * (subgradient * subgradient - self.square);
        let moved = (*dual + size * self.gain * self.stride * self.mean / (self.square + 0.01).sqrt())
            .clamp(least, MOST_COST as f64);
        (self.lead, *dual) = ((1.0 - DUAL_MEMORY) * (self.lead + moved - *dual), moved);
    }

    /// Moves a dual to its running mean, which lies in the middle of its zigzag and so proves more.
    pub fn settle(&mut self, dual: &mut f64, least: f64) {
        *dual = (*dual - std::mem::take(&mut self.lead)).clamp(least, MOST_COST as f64);
    }
}
